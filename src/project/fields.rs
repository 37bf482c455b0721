//! `[[pd.fields]]`: which files make up each unit of work.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::document::{Section, Value};
use super::exports::{Covered, convention, source_names};
use super::power::{Drive, Export};
use super::surfaces::{Place, misspelt_surfaces, places};
use super::tables::Tables;
use super::template::{Filling, Name, Template, Varying};
use super::unit::{Source, Unit, source_noun};
use super::unused_exports::OpenPath;
use crate::density::Metric;
use crate::device::Device;
use crate::field::{Both, Convention, Quantity, Slice};
use crate::index::{ChannelIndex, Per, UnitIndex};
use crate::names::Kind;
use crate::problem::Problem;

const KEYS: &[&str] = &[
    "path",
    "e_path",
    "h_path",
    "power_dbm",
    "power_w",
    "power",
    "bands",
    "modules",
    "surfaces",
    "slice",
    "block",
    "phasors",
    "time_factor",
];

/// For a power that is missing, which has been recorded as a mistake.
const STAND_IN_POWER_W: f64 = 1.0;

/// One `[[pd.fields]]`.
struct Fields<'a> {
    own: Value<'a>,
    paths: Both<Template>,
    per_beam: bool,
    drive: Option<Drive>,
    convention: Convention,
    bands: Covered,
    modules: Covered,
    surfaces: Covered,
    slice: Option<Slice>,
    blocks: Blocks<'a>,
}

enum Blocks<'a> {
    Same(Option<Template>),
    PerChannel(IndexMap<&'a str, Template>),
}

impl<'a> Blocks<'a> {
    fn read(value: Option<Value<'a>>) -> Option<Self> {
        Some(match value {
            None => Self::Same(None),
            Some(table) if table.is_table() => {
                let each = table.entries()?.into_iter().map(|entry| Some((entry.key, Self::template(entry)?)));
                Self::PerChannel(each.collect::<Option<_>>()?)
            }
            Some(all) => Self::Same(Some(Self::template(all)?)),
        })
    }

    fn template(value: Value) -> Option<Template> {
        let template = Template::read(value)?;
        if template.has_field() || template.has_part() {
            return value.refuse("cannot hold {field} or {part}", "name what the blocks of E and H have in common");
        }
        Some(template)
    }

    fn have(&self, name: Name) -> bool {
        match self {
            Self::Same(all) => all.iter().any(|block| block.has(name)),
            Self::PerChannel(each) => each.values().any(|block| block.has(name)),
        }
    }

    fn on(&self, channel: &str) -> Option<&Template> {
        match self {
            Self::Same(all) => all.as_ref(),
            Self::PerChannel(each) => each.get(channel),
        }
    }
}

impl<'a> Fields<'a> {
    fn read(value: Value<'a>, common: Convention, device: &Device, tables: &mut Tables) -> Option<Self> {
        let section = value.section(KEYS)?;
        let paths = paths(&section)?;
        let blocks = Blocks::read(section.get("block"))?;
        let per_beam = paths.e.has(Name::Beam) || blocks.have(Name::Beam);
        let has = |path: &Template, name: Name| path.has(name) || blocks.have(name);
        let is_of_one_kind = |path: &Template| has(path, Name::Beam) == per_beam && has(path, Name::Port) != per_beam;
        if !is_of_one_kind(&paths.e) || !is_of_one_kind(&paths.h) {
            let remedy = "say whether each file holds one port or one beam; if it holds several, put that in block";
            return value.refuse("needs either {port} or {beam} in its path", remedy);
        }
        if paths.e.has_part() != paths.h.has_part() {
            return value.refuse("has {part} in only one of e_path and h_path", "export E and H alike");
        }
        let all_surfaces = device.modules.iter().flat_map(|module| module.surface_names());
        Some(Self {
            own: value,
            paths,
            per_beam,
            bands: Covered::read(&section, "bands", Kind::Band, device.band_names()),
            modules: Covered::read(&section, "modules", Kind::Module, device.module_names()),
            surfaces: Covered::read(&section, "surfaces", Kind::Surface, all_surfaces),
            blocks,
            drive: Drive::read(&section, per_beam, device, tables),
            convention: convention(&section, common),
            slice: section.get("slice").and_then(Value::parsed),
        })
    }

    fn unit(&self, place: Place, channel: ChannelIndex, names: &[String], device: &Device, tables: &Tables) -> Unit {
        let section = &device.codebook.sections[place.section];
        let module = device.module_of(section);
        let filling = filling(place, channel, device);
        let source = |name: &String| {
            let export = Export { band: section.band, module: section.module, channel, name, per_beam: self.per_beam };
            let incident_w =
                self.drive.as_ref().and_then(|drive| self.own.document.keep(drive.incident_w(device, export)));
            let filling = Filling { source: name, ..filling };
            let paths = |is_imaginary: bool| {
                Both::of(|quantity| {
                    tables.resolve(&self.paths[quantity].filled(Filling { quantity, is_imaginary, ..filling }))
                })
            };
            // A block is inside a file, so it goes by the surface's name and not by that of its files.
            let in_file = Filling { surface: &module.surfaces[place.surface].name, ..filling };
            Source {
                name: name.clone(),
                paths: paths(false),
                imaginary_paths: self.paths.e.has_part().then(|| paths(true)),
                block: self.blocks.on(filling.channel).map(|block| block.filled(in_file)),
                incident_w: incident_w.unwrap_or(STAND_IN_POWER_W),
            }
        };
        Unit {
            section: place.section,
            channel,
            surface: place.surface,
            ghz: filling.ghz,
            normal: place.geometry.normal,
            slice: place.geometry.slice.or(self.slice),
            line: self.own.line(),
            convention: self.convention,
            per_beam: self.per_beam,
            sources: names.iter().map(source).collect(),
        }
    }

    /// The path of a unit's first export, with what varies left open; `None` if the path does not say it.
    fn open_path(&self, place: Place, unit: &Unit, varying: Varying, device: &Device) -> Option<OpenPath> {
        let section = unit.section(device);
        let filling = Filling { source: &unit.sources.iter().next()?.name, ..filling(place, unit.channel, device) };
        let fixed_parts = self.paths.e.filled_around(varying, filling);
        let band = unit.band(device);
        let known_names = match varying {
            Varying::Surface => device.module_of(section).surface_names().map(str::to_owned).collect(),
            Varying::Channel => band.channels.iter().map(|channel| channel.name.clone()).collect(),
        };
        (fixed_parts.len() > 1).then(|| OpenPath {
            section: device.section_name(section),
            band: band.clone(),
            varying,
            fixed_parts,
            known_names,
            names_the_channel: self.paths.e.has(Name::Channel),
        })
    }

    /// A format may give two names one spelling, and a table of blocks may lack a channel.
    fn check_sources_differ(&self, unit: &Unit) -> Option<()> {
        let mut first_names = HashMap::new();
        for source in &unit.sources {
            if let Some(earlier) = first_names.insert((&source.paths.e, &source.block), &source.name) {
                let noun = source_noun(self.per_beam);
                return self.own.refuse(
                    format!("would read {noun}s {earlier} and {} from the same field", source.name),
                    format!("let path or block tell them apart with {{{noun}}}, on every channel"),
                );
            }
        }
        Some(())
    }
}

/// For the real part of E, and as yet for no port or beam.
fn filling<'a>(place: Place<'a>, channel: ChannelIndex, device: &'a Device) -> Filling<'a> {
    let section = &device.codebook.sections[place.section];
    let band = &device.bands[section.band];
    let module = device.module_of(section);
    Filling {
        band: &band.name,
        module: &module.name,
        surface: place.geometry.file.unwrap_or(&module.surfaces[place.surface].name),
        channel: &band.channels[channel].name,
        ghz: band.channels[channel].ghz,
        quantity: Quantity::E,
        is_imaginary: false,
        source: "",
    }
}

fn paths(fields: &Section) -> Option<Both<Template>> {
    match (fields.get("path"), fields.get("e_path"), fields.get("h_path")) {
        (Some(path), None, None) => Template::read(path).map(|path| Both { e: path.clone(), h: path }),
        (None, Some(e), Some(h)) => Some(Both { e: Template::read(e)?, h: Template::read(h)? }),
        _ => fields.own.refuse(
            "needs either path, or both e_path and h_path",
            "use path with {field} where the two files differ only in E and H",
        ),
    }
}

/// `open_paths` is given those that may match further exports.
pub(super) fn read(
    list: Value,
    pd: &Section,
    metric: Metric,
    device: &Device,
    open_paths: &mut Vec<OpenPath>,
    tables: &mut Tables,
) -> Per<UnitIndex, Unit> {
    let common = convention(pd, Convention::OWN);
    let places = places(pd.get("surfaces"), device);
    tables.report(misspelt_surfaces(pd.get("surfaces"), device));
    // All are read before any failure counts, so that each records its own mistakes.
    let all: Vec<_> = list.items().into_iter().map(|value| Fields::read(value, common, device, tables)).collect();
    let Some(all) = all.into_iter().collect::<Option<Vec<Fields>>>() else { return Per::default() };
    let mut units = Vec::new();
    for place in places {
        let Some(fields) = covering(list, &all, place, device) else { continue };
        let section = &device.codebook.sections[place.section];
        if place.geometry.normal.is_none() && metric.needs_normal() {
            let name = &device.module_of(section).surfaces[place.surface].name;
            let cause = format!("the metric {metric} needs the outward normal of {name}");
            let remedy = format!("add it under [pd.surfaces], as in {name} = \"-z\"");
            list.document.report(pd.get("surfaces").unwrap_or(list).locate(Problem::new(cause, remedy)));
        }
        let names = source_names(fields.own, device.codebook.beams.within(section.beams), fields.per_beam);
        for channel in device.bands[section.band].channels.indices() {
            let unit = fields.unit(place, channel, &names, device, tables);
            for varying in [Varying::Surface, Varying::Channel] {
                open_paths.extend(fields.open_path(place, &unit, varying, device));
            }
            if fields.check_sources_differ(&unit).is_some() {
                units.push(unit);
            }
        }
    }
    units.retain(|unit| !unit.sources.is_empty());
    units.sort_by_key(|unit| (unit.section, unit.channel, unit.surface));
    units.into()
}

/// The one entry that is for this place.
fn covering<'f, 'a>(list: Value, all: &'f [Fields<'a>], place: Place, device: &Device) -> Option<&'f Fields<'a>> {
    let section = &device.codebook.sections[place.section];
    let band = &device.bands[section.band];
    let module = device.module_of(section);
    let surface = &module.surfaces[place.surface].name;
    let covers = |fields: &&Fields| {
        fields.bands.includes(&band.name) && fields.modules.includes(&module.name) && fields.surfaces.includes(surface)
    };
    let covering: Vec<&Fields> = all.iter().filter(covers).collect();
    if let [only] = covering[..] {
        return Some(only);
    }
    let cause = format!("{} [[pd.fields]] cover {} {surface}", covering.len(), device.section_name(section));
    list.keep(Err(Problem::new(cause, "let exactly one cover it, with the keys bands, modules and surfaces")))
}
