//! `[[pd.fields]]` and `[pd.surfaces]`: which files make up each unit of work.

use indexmap::{IndexMap, IndexSet};

use super::document::{Section, Value};
use super::power::{Drive, Export};
use super::tables::Tables;
use super::template::{Filling, Placeholder, Template};
use super::unit::{Source, Unit};
use crate::codebook::Beam;
use crate::density::{Metric, Normal};
use crate::field::{Both, Convention, Slice};
use crate::index::{ChannelIndex, Per, SectionIndex, SurfaceIndex, UnitIndex};
use crate::limits::Device;
use crate::names::Kind;
use crate::problem::Problem;

const KEYS: &[&str] = &[
    "path",
    "e_path",
    "h_path",
    "power_dbm",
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

/// The names that an entry is for; none means all.
struct Covered(Vec<String>);

impl Covered {
    fn read<'a>(fields: &Section, key: &str, kind: Kind, names: impl Iterator<Item = &'a str>) -> Self {
        let Some(listed) = fields.get(key) else { return Self(Vec::new()) };
        let names: IndexSet<&str> = names.collect();
        let known = |item: Value| item.keep(kind.find(item.name()?, names.iter().copied()));
        Self(listed.items().into_iter().filter_map(known).map(|position| names[position].to_owned()).collect())
    }

    fn includes(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.iter().any(|own| own == name)
    }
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
                let each = table.entries()?.into_iter().map(|entry| Some((entry.key, Template::read(entry)?)));
                Self::PerChannel(each.collect::<Option<_>>()?)
            }
            Some(all) => Self::Same(Some(Template::read(all)?)),
        })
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
        let per_beam = paths.e.has(Placeholder::Beam);
        let is_of_one_kind =
            |path: &Template| path.has(Placeholder::Beam) == per_beam && path.has(Placeholder::Port) != per_beam;
        if !is_of_one_kind(&paths.e) || !is_of_one_kind(&paths.h) {
            let remedy = "say whether each file holds one port or one beam";
            return value.refuse("needs either {port} or {beam} in its path", remedy);
        }
        let all_surfaces = device.modules.iter().flat_map(|module| module.surface_names());
        Some(Self {
            own: value,
            paths,
            per_beam,
            bands: Covered::read(&section, "bands", Kind::Band, device.band_names()),
            modules: Covered::read(&section, "modules", Kind::Module, device.module_names()),
            surfaces: Covered::read(&section, "surfaces", Kind::Surface, all_surfaces),
            blocks: Blocks::read(section.get("block"))?,
            drive: Drive::read(&section, per_beam, device, tables),
            convention: convention(&section, common),
            slice: section.get("slice").and_then(Value::parsed),
        })
    }

    /// The beams' IDs, or the ports that they use.
    fn source_names(&self, beams: &[Beam]) -> Vec<String> {
        if self.per_beam {
            return beams.iter().map(|beam| beam.id.to_string()).collect();
        }
        if let Some(beam) = beams.iter().find(|beam| beam.weights.is_empty()) {
            let cause = format!("beam {} has no ports, which exports per port need", beam.id);
            let remedy = "give every beam its ports, relative_power and phase_deg, or use exports per {beam}";
            self.own.document.report(beam.problem(cause, remedy));
        }
        let weights = beams.iter().flat_map(|beam| &beam.weights);
        let mut ports: Vec<String> = weights.map(|weight| weight.port.clone()).collect();
        // Shorter names first, so that port 10 follows port 9.
        ports.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        ports.dedup();
        ports
    }

    fn unit(&self, place: Place, channel: ChannelIndex, names: &[String], device: &Device, tables: &Tables) -> Unit {
        let section = &device.codebook.sections[place.section];
        let band = &device.bands[section.band];
        let module = &device.modules[section.module];
        let ghz = band.channels[channel].ghz;
        let filling = Filling {
            band: &band.name,
            module: &module.name,
            surface: &module.surfaces[place.surface].name,
            channel: &band.channels[channel].name,
            freq_ghz: &ghz.to_string(),
            field: "",
            source: "",
        };
        let source = |name: &String| {
            let export = Export { band: section.band, module: section.module, channel, name, per_beam: self.per_beam };
            let incident_w =
                self.drive.as_ref().and_then(|drive| self.own.document.keep(drive.incident_w(device, export)));
            let paths = Both::of(|quantity| {
                tables.resolve(&self.paths[quantity].filled(Filling {
                    field: quantity.letter(),
                    source: name,
                    ..filling
                }))
            });
            Source { name: name.clone(), paths, incident_w: incident_w.unwrap_or(STAND_IN_POWER_W) }
        };
        Unit {
            section: place.section,
            channel,
            surface: place.surface,
            ghz,
            normal: place.geometry.normal,
            slice: place.geometry.slice.or(self.slice),
            block: self.blocks.on(filling.channel).map(|block| block.filled(filling)),
            convention: self.convention,
            per_beam: self.per_beam,
            sources: names.iter().map(source).collect(),
        }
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

/// What a section states, and `otherwise` for the rest.
fn convention(section: &Section, otherwise: Convention) -> Convention {
    Convention {
        phasors: section.get("phasors").and_then(Value::choice).unwrap_or(otherwise.phasors),
        time_factor: section.get("time_factor").and_then(Value::parsed).unwrap_or(otherwise.time_factor),
    }
}

/// What `[pd.surfaces]` says of one.
#[derive(Clone, Copy)]
struct Geometry {
    normal: Option<Normal>,
    slice: Option<Slice>,
}

impl Geometry {
    const UNSTATED: Self = Self { normal: None, slice: None };

    /// A surface is its normal, or a table of its normal and its slice of a volume.
    fn read(value: Value) -> Self {
        if !value.is_table() {
            return Self { normal: value.parsed(), slice: None };
        }
        let Some(table) = value.section(&["normal", "slice"]) else { return Self::UNSTATED };
        Self { normal: table.get("normal").and_then(Value::parsed), slice: table.get("slice").and_then(Value::parsed) }
    }
}

/// One surface of one module in one band.
#[derive(Clone, Copy)]
struct Place {
    section: SectionIndex,
    surface: SurfaceIndex,
    geometry: Geometry,
}

fn places(surfaces: Option<Value>, device: &Device) -> Vec<Place> {
    let mut stated = IndexMap::new();
    if let Some(entries) = surfaces.and_then(Value::entries) {
        stated.extend(entries.into_iter().map(|value| (value.key, Geometry::read(value))));
    }
    let mut places = Vec::new();
    for (section, own) in device.codebook.sections.indexed() {
        for (surface, face) in device.modules[own.module].surfaces.indexed() {
            let position = Kind::Surface.position(&face.name, stated.keys().copied());
            places.push(Place { section, surface, geometry: position.map_or(Geometry::UNSTATED, |at| stated[at]) });
        }
    }
    places
}

pub(super) fn read(
    list: Value,
    pd: &Section,
    metric: Metric,
    device: &Device,
    tables: &mut Tables,
) -> Per<UnitIndex, Unit> {
    let common = convention(pd, Convention::OWN);
    let places = places(pd.get("surfaces"), device);
    // All are read before any failure counts, so that each records its own mistakes.
    let all: Vec<_> = list.items().into_iter().map(|value| Fields::read(value, common, device, tables)).collect();
    let Some(all) = all.into_iter().collect::<Option<Vec<Fields>>>() else { return Per::default() };
    let mut units = Vec::new();
    for place in places {
        let Some(fields) = covering(list, &all, place, device) else { continue };
        let section = &device.codebook.sections[place.section];
        if place.geometry.normal.is_none() && metric.needs_normal() {
            let name = &device.modules[section.module].surfaces[place.surface].name;
            let cause = format!("the metric {metric} needs the outward normal of {name}");
            let remedy = format!("add it under [pd.surfaces], as in {name} = \"-z\"");
            list.document.report(pd.get("surfaces").unwrap_or(list).locate(Problem::new(cause, remedy)));
        }
        let names = fields.source_names(device.codebook.beams.within(section.beams));
        for channel in device.bands[section.band].channels.indices() {
            units.push(fields.unit(place, channel, &names, device, tables));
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
    let module = &device.modules[section.module];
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
