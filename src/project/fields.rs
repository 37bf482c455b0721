//! `[[pd.fields]]`: which near-field exports make up each unit of work.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::export_entry::{NameFilter, SectionFilter, convention, refuse_unclear_source, source_names};
use super::incident_power::{ExportId, IncidentPower};
use super::path_template::{PathTemplate, PathVariable, PlaceholderValues, Wildcard};
use super::state_tables::{DECLARE_STATES, NO_STATES};
use super::surfaces::{ModulePlane, SurfaceGeometries, planes};
use super::table_loader::TableLoader;
use super::toml_reader::{TomlSection, TomlValue, all_or_none};
use super::unused_exports::WildcardPath;
use super::work_unit::{NearSource, WorkUnit};
use crate::density::Metric;
use crate::device::Device;
use crate::field::{Both, Convention, Slice, StatedPlane};
use crate::index::{ChannelIndex, Per, UnitIndex};
use crate::names::NameKind;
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
    "states",
    "slice",
    "block",
    "phasors",
    "time_factor",
];

/// This replaces a missing power, which has been recorded as a problem, so that the exports can still be checked.
const FALLBACK_POWER_W: f64 = 1.0;

/// One `[[pd.fields]]`.
struct NearFieldEntry<'a> {
    value: TomlValue<'a>,
    paths: Both<PathTemplate>,
    per_beam: bool,
    power: Option<IncidentPower>,
    convention: Convention,
    sections: SectionFilter,
    surfaces: NameFilter,
    states: NameFilter,
    /// Whether its exports differ by state, since it has `{state}` or lists `states`.
    is_per_state: bool,
    slice: Option<Slice>,
    blocks: BlockTemplates<'a>,
}

/// The key `block`, which picks a field from a file that holds several.
enum BlockTemplates<'a> {
    Same(Option<PathTemplate>),
    PerChannel(IndexMap<&'a str, PathTemplate>),
}

impl<'a> BlockTemplates<'a> {
    fn read(value: Option<TomlValue<'a>>) -> Option<Self> {
        Some(match value {
            None => Self::Same(None),
            Some(table) if table.is_table() => {
                let each = table.entries()?.into_iter().map(|entry| Some((entry.key, Self::template(entry)?)));
                Self::PerChannel(each.collect::<Option<_>>()?)
            }
            Some(block) => Self::Same(Some(Self::template(block)?)),
        })
    }

    fn template(value: TomlValue) -> Option<PathTemplate> {
        let template = PathTemplate::read(value)?;
        if template.has_field() || template.has_part() {
            return value.refuse("cannot hold {field} or {part}", "name what the blocks of E and H have in common");
        }
        Some(template)
    }

    fn has(&self, name: PathVariable) -> bool {
        match self {
            Self::Same(block) => block.iter().any(|block| block.has(name)),
            Self::PerChannel(blocks) => blocks.values().any(|block| block.has(name)),
        }
    }

    fn for_channel(&self, channel: &str) -> Option<&PathTemplate> {
        match self {
            Self::Same(block) => block.as_ref(),
            Self::PerChannel(blocks) => blocks.get(channel),
        }
    }
}

impl<'a> NearFieldEntry<'a> {
    fn read(value: TomlValue<'a>, defaults: Convention, device: &Device, tables: &mut TableLoader) -> Option<Self> {
        let section = value.section(KEYS)?;
        let paths = paths(&section)?;
        let blocks = BlockTemplates::read(section.get("block"))?;
        let per_beam = paths.e.has(PathVariable::Beam) || blocks.has(PathVariable::Beam);
        let has = |path: &PathTemplate, name: PathVariable| path.has(name) || blocks.has(name);
        let has_one_source = |path: &PathTemplate| {
            has(path, PathVariable::Beam) == per_beam && has(path, PathVariable::Port) != per_beam
        };
        if !has_one_source(&paths.e) || !has_one_source(&paths.h) {
            return refuse_unclear_source(value);
        }
        if paths.e.has_part() != paths.h.has_part() {
            return value.refuse("has {part} in only one of e_path and h_path", "export E and H alike");
        }
        let names_the_state = has(&paths.e, PathVariable::State);
        if names_the_state != has(&paths.h, PathVariable::State) {
            return value.refuse("has {state} in only one of e_path and h_path", "export E and H alike");
        }
        if names_the_state && !device.has_states() {
            return value.refuse(NO_STATES, DECLARE_STATES);
        }
        if let Some(listed) = section.get("states").filter(|_| !device.has_states()) {
            return listed.refuse("are listed, but the project has none", DECLARE_STATES);
        }
        let state_names = device.states_with_exports().map(|state| device.states[state].name.as_str());
        let states = NameFilter::read(&section, "states", NameKind::State, state_names);
        let all_surfaces = device.modules.iter().flat_map(|module| module.surface_names());
        Some(Self {
            value,
            paths,
            per_beam,
            sections: SectionFilter::read(&section, device),
            surfaces: NameFilter::read(&section, "surfaces", NameKind::Surface, all_surfaces),
            is_per_state: names_the_state || !states.covers_all(),
            states,
            blocks,
            power: IncidentPower::read(&section, per_beam, device, tables),
            convention: convention(&section, defaults),
            slice: section.get("slice").and_then(TomlValue::parsed),
        })
    }

    fn unit(&self, plane: ModulePlane, channel: ChannelIndex, names: &[String], tables: &TableLoader) -> WorkUnit {
        let device = plane.device;
        let section = &device.codebook.sections[plane.section];
        let placeholders = placeholders(plane, channel);
        let document = self.value.document;
        let source = |name: &String| {
            let export = ExportId { section, channel, name, per_beam: self.per_beam };
            let incident_w = self.power.as_ref().and_then(|power| document.keep(power.incident_w(device, export)));
            let placeholders = PlaceholderValues { source: name, ..placeholders };
            let paths = |is_imaginary: bool| {
                let path = |quantity| {
                    self.paths[quantity].filled(PlaceholderValues { quantity, is_imaginary, ..placeholders })
                };
                Both::of(|quantity| tables.resolve(&path(quantity)))
            };
            // In a block, `{surface}` is the surface's name. The key `file` renames a surface only in paths.
            let in_file = PlaceholderValues { surface: plane.name, ..placeholders };
            NearSource {
                name: name.clone(),
                paths: paths(false),
                imaginary_paths: self.paths.e.has_part().then(|| paths(true)),
                block: self.blocks.for_channel(placeholders.channel).map(|block| block.filled(in_file)),
                incident_w: incident_w.unwrap_or(FALLBACK_POWER_W),
            }
        };
        WorkUnit {
            section: plane.section,
            state: plane.state,
            channel,
            surface: plane.surface,
            ghz: placeholders.ghz,
            normal: plane.geometry.normal,
            plane: StatedPlane { slice: plane.geometry.plane.slice.or(self.slice), ..plane.geometry.plane },
            line: self.value.line(),
            convention: self.convention,
            per_beam: self.per_beam,
            sources: names.iter().map(source).collect(),
        }
    }

    /// Returns the path of a unit's first export with a wildcard, or `None` if the path has no placeholder for that.
    fn wildcard_path(&self, plane: ModulePlane, unit: &WorkUnit, wildcard: Wildcard) -> Option<WildcardPath> {
        let device = plane.device;
        let section = unit.section(device);
        let placeholders =
            PlaceholderValues { source: &unit.sources.iter().next()?.name, ..placeholders(plane, unit.channel) };
        let mut fixed_parts = self.paths.e.filled_around(wildcard, placeholders);
        let state_name = |state| device.state_name(state).map(str::to_owned);
        if wildcard == Wildcard::SpeltState && !self.is_per_state {
            let path = fixed_parts.concat();
            let spelt = device.states.indices().filter_map(state_name).find(|name| has_word(&path, name))?;
            fixed_parts = path.split(&spelt).map(str::to_owned).collect();
        }
        let band = unit.band(device);
        let known_names = match wildcard {
            Wildcard::Surface => device.module_of(section).surface_names().map(str::to_owned).collect(),
            Wildcard::Channel => band.channels.iter().map(|channel| channel.name.clone()).collect(),
            Wildcard::State => device.states_with_exports().filter_map(state_name).collect(),
            Wildcard::SpeltState => device.states.indices().filter_map(state_name).collect(),
        };
        let searched_state = plane.state.filter(|_| wildcard != Wildcard::State);
        (fixed_parts.len() > 1).then(|| WildcardPath {
            section: device.in_state(device.section_name(section), searched_state),
            band: band.clone(),
            wildcard,
            fixed_parts,
            known_names,
            names_the_channel: self.paths.e.has(PathVariable::Channel),
        })
    }

    /// Refuses two ports or beams that would be read from one field. That happens when a placeholder's format spells
    /// their names alike, or when a table of blocks lacks a channel.
    fn check_sources_differ(&self, unit: &WorkUnit) -> Option<()> {
        let mut first_names = HashMap::new();
        for source in &unit.sources {
            if let Some(earlier) = first_names.insert((&source.paths.e, &source.block), &source.name) {
                let noun = unit.source_noun();
                return self.value.refuse(
                    format!("would read {noun}s {earlier} and {} from the same field", source.name),
                    format!("let path or block tell them apart with {{{noun}}}, on every channel"),
                );
            }
        }
        Some(())
    }
}

/// Whether a path has `word` with no letter or digit on either side.
fn has_word(path: &str, word: &str) -> bool {
    let stands_alone = |(start, _): (usize, &str)| {
        !path[..start].ends_with(char::is_alphanumeric)
            && !path[start + word.len()..].starts_with(char::is_alphanumeric)
    };
    path.match_indices(word).any(stands_alone)
}

/// Returns the placeholders' values for one plane and channel.
fn placeholders(plane: ModulePlane, channel: ChannelIndex) -> PlaceholderValues {
    let of_channel = PlaceholderValues::of_channel(
        plane.device,
        &plane.device.codebook.sections[plane.section],
        plane.state,
        channel,
    );
    PlaceholderValues { surface: plane.geometry.file.unwrap_or(plane.name), ..of_channel }
}

fn paths(entry: &TomlSection) -> Option<Both<PathTemplate>> {
    match (entry.get("path"), entry.get("e_path"), entry.get("h_path")) {
        (Some(path), None, None) => PathTemplate::read(path).map(|path| Both { e: path.clone(), h: path }),
        (None, Some(e), Some(h)) => Some(Both { e: PathTemplate::read(e)?, h: PathTemplate::read(h)? }),
        _ => entry.value.refuse(
            "needs either path, or both e_path and h_path",
            "use path with {field} where the two files differ only in E and H",
        ),
    }
}

/// Reads the units of work. `wildcard_paths` receives the patterns by which to search for exports that no unit uses.
pub(super) fn read(
    list: TomlValue,
    pd: &TomlSection,
    metric: Metric,
    device: &Device,
    geometries: &SurfaceGeometries,
    wildcard_paths: &mut Vec<WildcardPath>,
    tables: &mut TableLoader,
) -> Per<UnitIndex, WorkUnit> {
    let defaults = convention(pd, Convention::INTERNAL);
    let planes = planes(geometries, device);
    let read_entry = |value| NearFieldEntry::read(value, defaults, device, tables);
    let entries: Option<Vec<_>> = all_or_none(list.items().into_iter().map(read_entry));
    let Some(entries) = entries else { return Per::default() };
    let mut units = Vec::new();
    for plane in planes.into_iter().flat_map(|plane| in_each_simulation(plane, &entries)) {
        let Some(entry) = entry_for(plane, list, &entries) else { continue };
        let section = &device.codebook.sections[plane.section];
        if plane.geometry.normal.is_none() && metric.needs_normal() {
            let name = plane.name;
            let cause = format!("the metric {metric} needs the outward normal of {name}");
            let remedy = format!("add it under [pd.surfaces], as in {name} = \"-z\"");
            list.document.report(pd.get("surfaces").unwrap_or(list).locate(Problem::new(cause, remedy)));
        }
        let names = source_names(entry.value, device.codebook.beams.within(section.beams), entry.per_beam);
        for channel in device.bands[section.band].channels.indices() {
            let unit = entry.unit(plane, channel, &names, tables);
            for wildcard in [Wildcard::Surface, Wildcard::Channel, Wildcard::State, Wildcard::SpeltState] {
                wildcard_paths.extend(entry.wildcard_path(plane, &unit, wildcard));
            }
            if entry.check_sources_differ(&unit).is_some() {
                units.push(unit);
            }
        }
    }
    units.retain(|unit| !unit.sources.is_empty());
    units.sort_by_key(|unit| (unit.section, unit.state, unit.channel, unit.surface));
    units.into()
}

/// Returns a plane once for each state that has exports of its own, or just once if the states share its module's.
fn in_each_simulation<'a>(plane: ModulePlane<'a>, entries: &[NearFieldEntry]) -> Vec<ModulePlane<'a>> {
    let device = plane.device;
    let section = &device.codebook.sections[plane.section];
    let covers_a_surface = |entry: &NearFieldEntry| {
        entry.sections.includes(section, device)
            && device.module_of(section).surface_names().any(|name| entry.surfaces.includes(name))
    };
    if !entries.iter().any(|entry| entry.is_per_state && covers_a_surface(entry)) {
        return vec![plane];
    }
    device.states_with_exports().map(|state| ModulePlane { state: Some(state), ..plane }).collect()
}

/// Returns the entry that covers a plane. There must be exactly one.
fn entry_for<'a>(plane: ModulePlane, list: TomlValue, entries: &'a [NearFieldEntry]) -> Option<&'a NearFieldEntry<'a>> {
    let ModulePlane { device, name, .. } = plane;
    let section = &device.codebook.sections[plane.section];
    let covers = |entry: &&NearFieldEntry| {
        entry.sections.includes(section, device)
            && entry.surfaces.includes(name)
            && device.state_name(plane.state).is_none_or(|state| entry.states.includes(state))
    };
    let covering: Vec<&NearFieldEntry> = entries.iter().filter(covers).collect();
    let module = device.section_name(section);
    match covering[..] {
        [only] if only.is_per_state == plane.state.is_some() => Some(only),
        [only] => only.value.refuse(
            format!("gives all states the same exports of {module} {name}, whose other surfaces differ by state"),
            "put {state} in this path too, since one simulation gives all of a module's surfaces",
        ),
        _ => {
            let plane_name = device.in_state(format!("{module} {name}"), plane.state);
            let keys = if plane.state.is_some() {
                "bands, modules, surfaces and states"
            } else {
                "bands, modules and surfaces"
            };
            let cause = format!("{} [[pd.fields]] cover {plane_name}", covering.len());
            list.keep(Err(Problem::new(cause, format!("let exactly one cover it, with the keys {keys}"))))
        }
    }
}
