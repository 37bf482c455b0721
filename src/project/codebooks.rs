//! `codebook`: the files that hold the beams.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::document::{Section, Value};
use super::tables::{self, Declaration, Schema, Tables, portable};
use crate::codebook::{self, Beam, Codebook, PairRow, Scope, Stated};
use crate::device::Device;
use crate::finding::{Finding, Severity};
use crate::index::TypedIndex;
use crate::limits::Rules;
use crate::names::Kind;
use crate::problem::{Problem, Problems, Result};
use crate::table::{Origin, pair_in};

const NO_BEAMS: &str =
    "The codebook has no beams here, so there are no limits. If the module transmits in the band, add its codebook.";

const BEAM_PLACEHOLDER: &str = "{beam}";

/// They may stand under `[pd]`, for every codebook, and in the declaration of one.
pub(super) const WEIGHT_KEYS: [&str; 2] = ["amplitude", "phase_bits"];

/// Our choice. Phase shifters have 2 to 8 bits.
const PHASE_BITS: RangeInclusive<f64> = 1.0..=16.0;

/// Gives the device its codebook. Says whether every beam was read, so that other tables can be held to it.
pub(super) fn read(pd: &Section, device: &mut Device, rules: &Rules, tables: &mut Tables) -> bool {
    let Some(value) = pd.need("codebook", "a path, a pattern, or a list of them") else { return false };
    let for_all = stated_in(pd, Stated::default());
    let problems = Problems::default();
    let mut reader = Reader { device, tables, beams: Vec::new(), pairs: Vec::new(), problems, lacks_a_file: false };
    let mut has_phase_codes = false;
    for item in value.items() {
        let keys = [&tables::KEYS[..], &["band", "module"], &WEIGHT_KEYS].concat();
        let Some(declaration) = Declaration::read(item, &keys) else { return false };
        let stated = declaration.section.as_ref().map_or(for_all, |own| stated_in(own, for_all));
        has_phase_codes |= stated.phase_bits.is_some();
        reader.add(&declaration, stated);
    }
    let Reader { mut beams, pairs, mut problems, lacks_a_file, .. } = reader;
    // A beam that could not be read would be missed again by its pair.
    if !lacks_a_file && problems.is_empty() {
        problems.keep(Problems::gather(pairs.iter().map(|pair| pair.apply(&mut beams))));
    }
    let is_read = !lacks_a_file && problems.is_empty();
    device.codebook = if is_read {
        Codebook::new(beams, &mut problems)
    } else {
        // A row that could not be read would show up again as a missing partner.
        Codebook::new(beams, &mut Problems::default())
    };
    device.codebook.has_phase_codes = has_phase_codes;
    if rules.delta_min_per_group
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

fn stated_in(section: &Section, otherwise: Stated) -> Stated {
    Stated {
        amplitude: section.get("amplitude").and_then(Value::choice).or(otherwise.amplitude),
        phase_bits: section.get("phase_bits").and_then(phase_bits).or(otherwise.phase_bits),
    }
}

fn phase_bits(value: Value) -> Option<u32> {
    let bits = value.within(PHASE_BITS)?;
    if bits.fract() != 0.0 {
        return value.refuse(format!("is {bits}"), "give a whole number");
    }
    Some(bits as u32)
}

struct Reader<'a> {
    device: &'a Device,
    tables: &'a mut Tables,
    beams: Vec<Beam>,
    pairs: Vec<PairRow>,
    problems: Problems,
    /// Its problem is with the document.
    lacks_a_file: bool,
}

impl Reader<'_> {
    fn add(&mut self, declaration: &Declaration, stated: Stated) {
        let device = self.device;
        let bands: Vec<&str> = device.band_names().collect();
        let modules: Vec<&str> = device.module_names().collect();
        let module_choices = choices(declaration, Kind::Module, &modules);
        for band in choices(declaration, Kind::Band, &bands) {
            for &module in &module_choices {
                let mut pattern = declaration.pattern.clone();
                if let Some(band) = band {
                    pattern = pattern.replace("{band}", &device.bands[band].name);
                }
                if let Some(module) = module {
                    pattern = pattern.replace("{module}", &device.modules[module].name);
                }
                let scope = Scope { bands: &bands, modules: &modules, band, module };
                if pattern.contains(BEAM_PLACEHOLDER) {
                    self.add_file_per_beam(declaration, &pattern, &scope, stated);
                } else {
                    self.add_tables(declaration, &pattern, &scope, stated);
                }
            }
        }
    }

    fn add_tables(&mut self, declaration: &Declaration, pattern: &str, scope: &Scope, stated: Stated) {
        let schema = Schema { columns: codebook::COLUMNS, other_use: &codebook::other_use, about: Some(self.device) };
        for sheet in self.tables.read(declaration, pattern, schema) {
            let Some(sheet) = sheet else {
                self.lacks_a_file = true;
                continue;
            };
            let Some(listed) = self.problems.keep(codebook::listed(&sheet, scope, stated)) else { continue };
            self.problems.keep(listed.problems.or(()));
            self.tables.report(listed.findings);
            self.beams.extend(listed.beams);
            self.pairs.extend(listed.pairs);
            // An index names its files from its own folder.
            let folder = sheet.origin.path.parent().unwrap_or(Path::new(""));
            for (beam, sources) in listed.indexed {
                self.add_with_sources(beam, folder.join(portable(&sources)), declaration, stated);
            }
        }
    }

    /// Each file's name holds its beam's ID or, as in `0_128`, a pair's two.
    fn add_file_per_beam(&mut self, declaration: &Declaration, pattern: &str, scope: &Scope, stated: Stated) {
        let Some(paths) = self.tables.matching(declaration.value, &pattern.replace(BEAM_PLACEHOLDER, "*")) else {
            self.lacks_a_file = true;
            return;
        };
        for path in paths {
            match self.problems.keep(named_by(&path, pattern, scope).map_err(|problem| problem.in_file(path.display())))
            {
                Some(NamedBy::Beam(beam)) => self.add_with_sources(beam, path, declaration, stated),
                Some(NamedBy::Pair(pair)) => self.pairs.push(pair),
                None => {}
            }
        }
    }

    fn add_with_sources(&mut self, beam: Beam, path: PathBuf, declaration: &Declaration, stated: Stated) {
        let schema = Schema { columns: codebook::SOURCE_COLUMNS, other_use: &|_, _| None, about: None };
        let origin = Origin { path, ..Origin::default() };
        let Some(sheets) = self.tables.read_file(declaration.value, &origin, schema) else {
            self.lacks_a_file = true;
            return;
        };
        for sheet in &sheets {
            self.beams.extend(self.problems.keep(codebook::with_sources(beam.clone(), sheet, stated)));
        }
    }
}

enum NamedBy {
    Beam(Beam),
    Pair(PairRow),
}

fn named_by(path: &Path, pattern: &str, scope: &Scope) -> Result<NamedBy> {
    let name_pattern = pattern.rsplit(['/', '\\']).next().unwrap_or(pattern);
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    let around = name_pattern.split_once(BEAM_PLACEHOLDER);
    let id_text = around.and_then(|(before, after)| name.strip_prefix(before)?.strip_suffix(after));
    let band = scope.own_band()?;
    let file = path.display().to_string();
    if let Some(ids) = id_text.and_then(pair_in) {
        return Ok(NamedBy::Pair(PairRow { band, ids, file, line: 1 }));
    }
    let Some(id) = id_text.and_then(|text| text.parse().ok()) else {
        let remedy = "put {beam} once in the file's name, with no * beside it, and move other files away";
        return Err(Problem::new("the name has no beam ID in place of {beam}", remedy));
    };
    Ok(NamedBy::Beam(Beam::bare(band, scope.own_module(Some(&name))?, id, file, 1)))
}

/// A file holds the stated band or module, the one that its placeholder stands for, or any (`None`).
fn choices<I: TypedIndex>(declaration: &Declaration, kind: Kind, names: &[&str]) -> Vec<Option<I>> {
    let key = kind.noun();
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
