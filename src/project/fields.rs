//! `[[pd.fields]]` and `[pd.surfaces]`: which files make up each unit of work.

use std::path::PathBuf;

use indexmap::IndexSet;

use super::document::{Section, Value};
use super::power::Drive;
use super::tables::Tables;
use crate::codebook;
use crate::density::{Metric, Normal};
use crate::field::{Convention, Slice};
use crate::limits::Device;
use crate::names::{Kind, nearest};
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
const PLACEHOLDERS: [&str; 8] = ["band", "module", "surface", "channel", "freq_ghz", "field", "port", "beam"];

/// The export of one port or beam.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    /// Of E, then H; they may be one file.
    pub paths: [PathBuf; 2],
    pub incident_w: f64,
}

impl Source {
    /// Each of its files once.
    pub fn files(&self) -> &[PathBuf] {
        &self.paths[..if self.paths[0] == self.paths[1] { 1 } else { 2 }]
    }
}

/// One band, module, channel and surface.
#[derive(Clone, Debug)]
pub(crate) struct Unit {
    /// Index into the codebook's sections.
    pub section: usize,
    pub channel: usize,
    pub surface: usize,
    pub ghz: f64,
    pub normal: Option<Normal>,
    pub slice: Option<Slice>,
    pub block: Option<String>,
    pub convention: Convention,
    pub per_beam: bool,
    pub sources: Vec<Source>,
}

impl Unit {
    /// `n261 QTM0 back`.
    pub fn plane_name(&self, device: &Device) -> String {
        let section = &device.codebook.sections[self.section];
        format!("{} {}", device.section_name(section), device.modules[section.module].surfaces[self.surface])
    }

    pub fn channel_name<'a>(&self, device: &'a Device) -> &'a str {
        &device.bands[device.codebook.sections[self.section].band].channels[self.channel].name
    }

    pub fn is_mid(&self, device: &Device) -> bool {
        self.channel == device.bands[device.codebook.sections[self.section].band].mid()
    }

    pub fn source_noun(&self) -> &'static str {
        noun(self.per_beam)
    }
}

fn noun(per_beam: bool) -> &'static str {
    if per_beam { "beam" } else { "port" }
}

/// Text with `{placeholders}`: literal pieces, each followed by an index into `PLACEHOLDERS`.
struct Template(Vec<(String, Option<usize>)>);

impl Template {
    fn read(value: Value) -> Option<Self> {
        let (mut rest, mut pieces) = (value.text()?, Vec::new());
        while let Some((literal, after)) = rest.split_once('{') {
            let (name, tail) =
                after.split_once('}').or_else(|| value.refuse("has a { without its }", "close the placeholder"))?;
            let known = PLACEHOLDERS.iter().position(|known| *known == name).or_else(|| {
                let remedy = nearest(name, PLACEHOLDERS).map_or_else(
                    || format!("use {}", PLACEHOLDERS.join(", ")),
                    |known| format!("did you mean {{{known}}}?"),
                );
                value.refuse(format!("has the unknown placeholder {{{name}}}"), remedy)
            })?;
            pieces.push((literal.to_owned(), Some(known)));
            rest = tail;
        }
        pieces.push((rest.to_owned(), None));
        Some(Self(pieces))
    }

    fn has(&self, placeholder: &str) -> bool {
        self.0.iter().any(|(_, index)| index.is_some_and(|index| PLACEHOLDERS[index] == placeholder))
    }

    fn filled(&self, values: &[&str; 8]) -> String {
        self.0.iter().flat_map(|(literal, index)| [literal.as_str(), index.map_or("", |index| values[index])]).collect()
    }
}

struct Fields<'a> {
    own: Value<'a>,
    paths: [Template; 2],
    per_beam: bool,
    drive: Option<Drive>,
    convention: Convention,
    /// The bands, modules and surfaces that it covers; an empty list is all.
    covers: [Vec<String>; 3],
    slice: Option<Slice>,
    /// For one channel or for all.
    blocks: Vec<(Option<&'a str>, Template)>,
}

impl<'a> Fields<'a> {
    fn read(value: Value<'a>, common: Convention, device: &Device, tables: &mut Tables) -> Option<Self> {
        let fields = value.section(KEYS)?;
        let paths = match (fields.get("path"), fields.get("e_path"), fields.get("h_path")) {
            (Some(path), None, None) => [Template::read(path)?, Template::read(path)?],
            (None, Some(e), Some(h)) => [Template::read(e)?, Template::read(h)?],
            _ => {
                return value.refuse(
                    "needs either path, or both e_path and h_path",
                    "use path with {field} where the two files differ only in E and H",
                );
            }
        };
        let per_beam = paths[0].has("beam");
        if paths.iter().any(|path| path.has("beam") != per_beam || path.has("port") == per_beam) {
            return value.refuse(
                "needs either {port} or {beam} in its path",
                "say whether each file holds one port or one beam",
            );
        }
        let surfaces: IndexSet<&str> = device.modules.iter().flat_map(|module| module.surface_names()).collect();
        let covers = [
            covered(&fields, "bands", Kind::Band, &Vec::from_iter(device.band_names())),
            covered(&fields, "modules", Kind::Module, &Vec::from_iter(device.module_names())),
            covered(&fields, "surfaces", Kind::Surface, &Vec::from_iter(surfaces)),
        ];
        let blocks = match fields.get("block") {
            Some(table) if table.is_table() => table
                .entries()?
                .into_iter()
                .map(|entry| Some((Some(entry.key), Template::read(entry)?)))
                .collect::<Option<_>>()?,
            Some(all) => vec![(None, Template::read(all)?)],
            None => Vec::new(),
        };
        Some(Self {
            own: value,
            paths,
            per_beam,
            drive: Drive::read(&fields, per_beam, device, tables),
            convention: convention(&fields, common),
            covers,
            slice: fields.get("slice").and_then(Value::parsed),
            blocks,
        })
    }

    fn source_names(&self, device: &Device, section: &codebook::Section) -> Vec<String> {
        let beams = &device.codebook.beams[section.beams.clone()];
        if self.per_beam {
            return beams.iter().map(|beam| beam.id.to_string()).collect();
        }
        if let Some(beam) = beams.iter().find(|beam| beam.weights.is_empty()) {
            let remedy = "give every beam its ports, relative_power and phase_deg, or use exports per {beam}";
            self.own
                .document
                .report(beam.problem(format!("beam {} has no ports, which exports per port need", beam.id), remedy));
        }
        let mut ports: Vec<String> =
            beams.iter().flat_map(|beam| &beam.weights).map(|weight| weight.port.clone()).collect();
        ports.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        ports.dedup();
        ports
    }
}

/// What a section states, and `otherwise` for the rest.
fn convention(section: &Section, otherwise: Convention) -> Convention {
    Convention {
        phasors: section.get("phasors").and_then(Value::choice).unwrap_or(otherwise.phasors),
        time_factor: section.get("time_factor").and_then(Value::parsed).unwrap_or(otherwise.time_factor),
    }
}

fn covered(fields: &Section, key: &str, kind: Kind, names: &[&str]) -> Vec<String> {
    let known =
        |item: Value| item.keep(kind.find(item.name()?, names.iter().copied())).map(|index| names[index].to_owned());
    fields.get(key).map(Value::items).unwrap_or_default().into_iter().filter_map(known).collect()
}

/// A surface is its normal, or a table of its normal and its slice of a volume.
fn surface_geometry(value: Value) -> (Option<Normal>, Option<Slice>) {
    if !value.is_table() {
        return (value.parsed(), None);
    }
    let Some(surface) = value.section(&["normal", "slice"]) else { return (None, None) };
    (surface.get("normal").and_then(Value::parsed), surface.get("slice").and_then(Value::parsed))
}

pub(super) fn read(list: Value, pd: &Section, metric: Metric, device: &Device, tables: &mut Tables) -> Vec<Unit> {
    let surfaces = pd.get("surfaces");
    let common = convention(pd, Convention::OWN);
    let geometry: Vec<_> = surfaces
        .and_then(Value::entries)
        .unwrap_or_default()
        .into_iter()
        .map(|value| (value.key, surface_geometry(value)))
        .collect();
    let all: Vec<Option<Fields>> =
        list.items().into_iter().map(|value| Fields::read(value, common, device, tables)).collect();
    let Some(all) = all.into_iter().collect::<Option<Vec<_>>>() else { return Vec::new() };
    let mut units = Vec::new();
    for (index, section) in device.codebook.sections.iter().enumerate() {
        let (band, module) = (&device.bands[section.band], &device.modules[section.module]);
        for (surface, name) in module.surfaces.iter().enumerate() {
            let covers = |fields: &&Fields| {
                fields
                    .covers
                    .iter()
                    .zip([&band.name, &module.name, name])
                    .all(|(names, name)| names.is_empty() || names.contains(name))
            };
            let covering: Vec<&Fields> = all.iter().filter(covers).collect();
            let [fields] = covering[..] else {
                let cause = format!("{} [[pd.fields]] cover {} {name}", covering.len(), device.section_name(section));
                list.keep::<()>(Err(Problem::new(
                    cause,
                    "let exactly one cover it, with the keys bands, modules and surfaces",
                )));
                continue;
            };
            let (normal, slice) = Kind::Surface
                .position(name, geometry.iter().map(|(key, _)| *key))
                .map_or((None, None), |found| geometry[found].1);
            if normal.is_none() && metric.needs_normal() {
                let cause = format!("the metric {metric} needs the outward normal of {name}");
                surfaces
                    .unwrap_or(list)
                    .keep::<()>(Err(Problem::new(cause, format!("add it under [pd.surfaces], as in {name} = \"-z\""))));
            }
            let names = fields.source_names(device, section);
            for (channel, at) in band.channels.iter().enumerate() {
                let ghz = at.ghz.to_string();
                let filled = |template: &Template, field: &str, source: &str| {
                    template.filled(&[&band.name, &module.name, name, &at.name, &ghz, field, source, source])
                };
                let source = |source: &String| {
                    let incident_w = fields.drive.as_ref().and_then(|drive| {
                        list.document.keep(drive.incident_w(
                            device,
                            [section.band, section.module, channel],
                            source,
                            noun(fields.per_beam),
                        ))
                    });
                    let paths = [(0, "E"), (1, "H")]
                        .map(|(which, field)| tables.resolve(&filled(&fields.paths[which], field, source)));
                    Source { name: source.clone(), paths, incident_w: incident_w.unwrap_or(1.0) }
                };
                let block = fields
                    .blocks
                    .iter()
                    .find(|(only, _)| only.is_none_or(|only| only == at.name))
                    .map(|(_, block)| filled(block, "", ""));
                let sources = names.iter().map(source).collect();
                units.push(Unit {
                    section: index,
                    channel,
                    surface,
                    ghz: at.ghz,
                    normal,
                    slice: slice.or(fields.slice),
                    block,
                    convention: fields.convention,
                    per_beam: fields.per_beam,
                    sources,
                });
            }
        }
    }
    units.retain(|unit| !unit.sources.is_empty());
    units.sort_by_key(|unit| (unit.section, unit.channel, unit.surface));
    units
}
