//! `codebook`: the files that hold the beams.

use super::document::{Section, Value};
use super::tables::{self, Declaration, Schema, Tables};
use crate::codebook::{self, Beam, Codebook, Scope};
use crate::finding::{Finding, Severity};
use crate::index::TypedIndex;
use crate::limits::Device;
use crate::names::Kind;
use crate::problem::Problems;

const NO_BEAMS: &str =
    "The codebook has no beams here, so there are no limits. If the module transmits in the band, add its codebook.";

const SCHEMA: Schema = Schema { columns: codebook::COLUMNS, other_use: &|_, heading| codebook::other_use(heading) };

/// Gives the device its codebook. Says whether every beam was read, so that other tables can be held to it.
pub(super) fn read(pd: &Section, device: &mut Device, tables: &mut Tables) -> bool {
    let Some(value) = pd.need("codebook", "a path, a pattern, or a list of them") else { return false };
    let mut found = Found { beams: Vec::new(), problems: Problems::default(), lacks_a_file: false };
    for item in value.items() {
        let keys = [&tables::KEYS[..], &["band", "module"]].concat();
        let Some(declaration) = Declaration::read(item, &keys) else { return false };
        found.add(&declaration, device, tables);
    }
    let Found { beams, mut problems, lacks_a_file } = found;
    let is_read = !lacks_a_file && problems.is_empty();
    device.codebook = if is_read {
        Codebook::new(beams, &mut problems)
    } else {
        // A row that could not be read would show up again as a missing partner.
        Codebook::new(beams, &mut Problems::default())
    };
    if device.rules.delta_min_per_group
        && let Some(beam) = device.codebook.beams.iter().find(|beam| beam.group.is_empty())
    {
        problems.push(beam.problem("delta_min_per_group is set, but the beam has no group", "add the column group"));
    }
    let is_whole = value.document.keep(problems.or(())).is_some() && is_read;
    if is_whole {
        check_coverage(value, device, tables);
    }
    is_whole
}

struct Found {
    beams: Vec<Beam>,
    problems: Problems,
    lacks_a_file: bool,
}

impl Found {
    fn add(&mut self, declaration: &Declaration, device: &Device, tables: &mut Tables) {
        let bands: Vec<&str> = device.band_names().collect();
        let modules: Vec<&str> = device.module_names().collect();
        let module_choices = choices(declaration, Kind::Module, "module", &modules);
        for band in choices(declaration, Kind::Band, "band", &bands) {
            for &module in &module_choices {
                let mut pattern = declaration.pattern.clone();
                if let Some(band) = band {
                    pattern = pattern.replace("{band}", &device.bands[band].name);
                }
                if let Some(module) = module {
                    pattern = pattern.replace("{module}", &device.modules[module].name);
                }
                let scope = Scope { bands: &bands, modules: &modules, band, module };
                for sheet in tables.read(declaration, &pattern, SCHEMA) {
                    let Some(sheet) = sheet else {
                        self.lacks_a_file = true;
                        continue;
                    };
                    let findings = &mut tables.account.findings;
                    self.beams.extend(codebook::beams(&sheet, &scope, findings, &mut self.problems));
                }
            }
        }
    }
}

/// A file holds the stated band or module, the one that its placeholder stands for, or any (`None`).
fn choices<I: TypedIndex>(declaration: &Declaration, kind: Kind, key: &str, names: &[&str]) -> Vec<Option<I>> {
    if let Some(stated) = declaration.section.as_ref().and_then(|section| section.get(key)) {
        return match stated.name().and_then(|name| stated.keep(kind.find(name, names.iter().copied()))) {
            Some(position) => vec![Some(I::new(position))],
            None => Vec::new(),
        };
    }
    if declaration.pattern.contains(&format!("{{{key}}}")) {
        return (0..names.len()).map(|position| Some(I::new(position))).collect();
    }
    vec![None]
}

/// A declared band or module without beams hints at a codebook that was left out.
fn check_coverage(value: Value, device: &Device, tables: &mut Tables) {
    if device.codebook.beams.is_empty() {
        value.refuse::<()>("lists no file", "name the codebook");
    }
    let mut empty = Vec::new();
    for band in device.bands.indices() {
        for module in device.modules.indices() {
            if !device.codebook.sections.iter().any(|section| section.band == band && section.module == module) {
                empty.push(format!("{} {}", device.bands[band].name, device.modules[module].name));
            }
        }
    }
    tables.report(Finding::grouped(Severity::Warning, "no-beams", &empty, NO_BEAMS));
}
