//! `codebook`: the files that hold the beams.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::paths::portable;
use super::table_declaration::{DECLARATION_KEYS, TableDeclaration};
use super::table_loader::{TableLoader, TableSchema};
use super::toml_reader::{TomlSection, TomlValue};
use crate::codebook::{self, Beam, Codebook, CodebookScope, PairRow, WeightUnits};
use crate::device::Device;
use crate::finding::about_project::NO_BEAMS;
use crate::index::TypedIndex;
use crate::names::NameKind;
use crate::problem::{Problem, Problems, Result};
use crate::table::{TableOrigin, pair_in};

const BEAM_PLACEHOLDER: &str = "{beam}";

/// These keys may stand under `[pd]`, for every codebook, and in the declaration of one.
pub(super) const WEIGHT_KEYS: [&str; 2] = ["amplitude", "phase_bits"];

/// Phase shifters have 2 to 8 bits. The wider range is our choice.
const PHASE_BITS: RangeInclusive<f64> = 1.0..=16.0;

/// Reads the device's codebook. Returns whether every beam was read, so that other tables can be checked against it.
pub(super) fn read(pd: &TomlSection, device: &mut Device, delta_min_per_group: bool, tables: &mut TableLoader) -> bool {
    let Some(value) = pd.need("codebook", "a path, a pattern, or a list of them") else { return false };
    let common_units = weight_units(pd, WeightUnits::default());
    let mut reader = CodebookReader { device, tables, found: FoundBeams::default() };
    let mut has_phase_codes = false;
    for item in value.items() {
        let keys = [&DECLARATION_KEYS[..], &["band", "module"], &WEIGHT_KEYS].concat();
        let Some(declaration) = TableDeclaration::read(item, &keys) else { return false };
        let units = declaration.section.as_ref().map_or(common_units, |section| weight_units(section, common_units));
        has_phase_codes |= units.phase_bits.is_some();
        reader.add(&declaration, units);
    }
    let FoundBeams { mut beams, pairs, mut problems, has_unread_file } = reader.found;
    // A beam that could not be read would be reported again as missing from its pair.
    if !has_unread_file && problems.is_empty() {
        problems.keep(Problems::gather(pairs.iter().map(|pair| pair.apply(&mut beams))));
    }
    let is_read = !has_unread_file && problems.is_empty();
    // A row that could not be read would be reported again as a missing partner.
    let codebook_problems = if is_read { &mut problems } else { &mut Problems::default() };
    device.codebook = Codebook::new(beams, codebook_problems);
    device.codebook.has_phase_codes = has_phase_codes;
    if delta_min_per_group && let Some(beam) = device.codebook.beams.iter().find(|beam| beam.group.is_empty()) {
        problems.push(beam.problem("delta_min_per_group is set, but the beam has no group", "add the column group"));
    }
    let is_complete = value.document.keep(problems.or(())).is_some() && is_read;
    if is_complete {
        check_every_module_has_beams(value, device, tables);
    }
    is_complete
}

fn weight_units(section: &TomlSection, defaults: WeightUnits) -> WeightUnits {
    WeightUnits {
        amplitude: section.get("amplitude").and_then(TomlValue::choice).or(defaults.amplitude),
        phase_bits: section.get("phase_bits").and_then(phase_bits).or(defaults.phase_bits),
    }
}

fn phase_bits(value: TomlValue) -> Option<u32> {
    let bits = value.within(PHASE_BITS)?;
    if bits.fract() != 0.0 {
        return value.refuse(format!("is {bits}"), "give a whole number");
    }
    Some(bits as u32)
}

struct CodebookReader<'a> {
    device: &'a Device,
    tables: &'a mut TableLoader,
    found: FoundBeams,
}

#[derive(Default)]
struct FoundBeams {
    beams: Vec<Beam>,
    pairs: Vec<PairRow>,
    problems: Problems,
    /// A file could not be found or read. That problem is recorded in the document, and not in `problems`.
    has_unread_file: bool,
}

impl CodebookReader<'_> {
    fn add(&mut self, declaration: &TableDeclaration, units: WeightUnits) {
        let device = self.device;
        let bands: Vec<&str> = device.band_names().collect();
        let modules: Vec<&str> = device.module_names().collect();
        let module_choices = declared_indices(declaration, NameKind::Module, &modules);
        for band in declared_indices(declaration, NameKind::Band, &bands) {
            for &module in &module_choices {
                let mut pattern = declaration.pattern.clone();
                if let Some(band) = band {
                    pattern = pattern.replace("{band}", &device.bands[band].name);
                }
                if let Some(module) = module {
                    pattern = pattern.replace("{module}", &device.modules[module].name);
                }
                let scope = CodebookScope { bands: &bands, modules: &modules, band, module };
                if pattern.contains(BEAM_PLACEHOLDER) {
                    self.add_file_per_beam(declaration, &pattern, &scope, units);
                } else {
                    self.add_tables(declaration, &pattern, &scope, units);
                }
            }
        }
    }

    fn add_tables(&mut self, declaration: &TableDeclaration, pattern: &str, scope: &CodebookScope, units: WeightUnits) {
        let schema =
            TableSchema { columns: codebook::COLUMNS, other_use: &codebook::other_use, device: Some(self.device) };
        for sheet in self.tables.read_pattern(declaration, pattern, schema) {
            let Some(sheet) = sheet else {
                self.found.has_unread_file = true;
                continue;
            };
            let Some(listed) = self.found.problems.keep(codebook::read_codebook_rows(&sheet, scope, units)) else {
                continue;
            };
            self.found.problems.keep(listed.problems.or(()));
            self.tables.report(listed.findings);
            self.found.beams.extend(listed.beams);
            self.found.pairs.extend(listed.pairs);
            // An index names its files from its own folder.
            let folder = sheet.origin.path.parent().unwrap_or(Path::new(""));
            for (beam, sources) in listed.indexed {
                self.add_with_sources(beam, folder.join(portable(&sources)), declaration, units);
            }
        }
    }

    /// Reads one file per beam. Each file's name holds its beam's ID or, as in `0_128`, the two IDs of a pair.
    fn add_file_per_beam(
        &mut self,
        declaration: &TableDeclaration,
        pattern: &str,
        scope: &CodebookScope,
        units: WeightUnits,
    ) {
        let Some(paths) = self.tables.find_files(declaration.value, &pattern.replace(BEAM_PLACEHOLDER, "*")) else {
            self.found.has_unread_file = true;
            return;
        };
        for path in paths {
            let subject = subject_of_file(&path, pattern, scope).map_err(|problem| problem.in_file(path.display()));
            match self.found.problems.keep(subject) {
                Some(FileSubject::Beam(beam)) => self.add_with_sources(beam, path, declaration, units),
                Some(FileSubject::Pair(pair)) => self.found.pairs.push(pair),
                None => {}
            }
        }
    }

    fn add_with_sources(&mut self, beam: Beam, path: PathBuf, declaration: &TableDeclaration, units: WeightUnits) {
        let schema = TableSchema { columns: codebook::SOURCE_COLUMNS, other_use: &|_, _| None, device: None };
        let origin = TableOrigin { path, ..TableOrigin::default() };
        let Some(sheets) = self.tables.read_file(declaration.value, &origin, schema) else {
            self.found.has_unread_file = true;
            return;
        };
        for sheet in &sheets {
            self.found.beams.extend(self.found.problems.keep(codebook::with_sources(beam.clone(), sheet, units)));
        }
    }
}

/// The beam or pair that a file's name stands for.
enum FileSubject {
    Beam(Beam),
    Pair(PairRow),
}

fn subject_of_file(path: &Path, pattern: &str, scope: &CodebookScope) -> Result<FileSubject> {
    let name_pattern = pattern.rsplit(['/', '\\']).next().unwrap_or(pattern);
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    let around = name_pattern.split_once(BEAM_PLACEHOLDER);
    let id_text = around.and_then(|(before, after)| name.strip_prefix(before)?.strip_suffix(after));
    let band = scope.default_band()?;
    let file = path.display().to_string();
    if let Some(ids) = id_text.and_then(pair_in) {
        return Ok(FileSubject::Pair(PairRow { band, ids, file, line: 1 }));
    }
    let Some(id) = id_text.and_then(|text| text.parse().ok()) else {
        let remedy = "put {beam} once in the file's name, with no * beside it, and move other files away";
        return Err(Problem::new("the name has no beam ID in place of {beam}", remedy));
    };
    Ok(FileSubject::Beam(Beam::bare(band, scope.default_module(Some(&name))?, id, file, 1)))
}

/// Returns the bands or the modules to read a declaration for: the stated one, each that a placeholder may stand for,
/// or else `None`, which leaves it to the table.
fn declared_indices<I: TypedIndex>(declaration: &TableDeclaration, kind: NameKind, names: &[&str]) -> Vec<Option<I>> {
    let key = kind.noun();
    if let Some(stated) = declaration.get(key) {
        let position = stated.name().and_then(|name| stated.keep(kind.find(name, names.iter().copied())));
        return position.map_or_else(Vec::new, |position| vec![Some(I::new(position))]);
    }
    if declaration.pattern.contains(&format!("{{{key}}}")) {
        return (0..names.len()).map(|position| Some(I::new(position))).collect();
    }
    vec![None]
}

/// A declared band or module without beams suggests that a codebook was left out.
fn check_every_module_has_beams(value: TomlValue, device: &Device, tables: &mut TableLoader) {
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
    tables.report(NO_BEAMS.at_each(&empty, "The codebook has no beams here, so there are no limits."));
}
