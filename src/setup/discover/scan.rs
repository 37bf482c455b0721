//! Lists the files of a folder, and reads each one to see what it holds.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::log::DiscoveryLog;
use super::tokens::{joined, tokenize};
use crate::exports::ExportReader;
use crate::field::{Export, ExportFrame, FieldKind, Grid, PlaneExtractor, StatedPlane};
use crate::problem::{Problem, Result};

/// The pairs of words that can stand for a field's real and imaginary part in a file's name.
const PART_WORDS: [(&str, &str); 9] = [
    ("re", "im"),
    ("Re", "Im"),
    ("RE", "IM"),
    ("real", "imag"),
    ("Real", "Imag"),
    ("REAL", "IMAG"),
    ("real", "imaginary"),
    ("Real", "Imaginary"),
    ("REAL", "IMAGINARY"),
];

pub(super) struct ScannedFile {
    /// The path relative to the folder of exports, with forward slashes.
    pub name: String,
    pub path: PathBuf,
    /// The file with the imaginary part, if this one holds only the real part.
    pub imaginary: Option<ImaginaryFile>,
    pub content: Result<ExportContent>,
}

/// The file with a field's imaginary part. Its name differs from that of the real part's file in one word.
pub(super) struct ImaginaryFile {
    pub name: String,
    pub path: PathBuf,
    pub real_word: &'static str,
    pub imaginary_word: &'static str,
}

pub(super) struct ExportContent {
    /// The frequencies that the file records, in increasing order. Most text formats record none.
    pub frequencies_ghz: Vec<f64>,
    pub has_e_and_h: bool,
    pub is_from_cst: bool,
    /// The file names a coordinate system, and does not say where that lies.
    pub is_in_unknown_frame: bool,
    pub grid: Grid,
}

impl ScannedFile {
    pub fn read_again(&self) -> Result<Export> {
        parse(&self.path, self.imaginary.as_ref())
    }

    pub fn leave_unused(&self, reason: &str, log: &mut DiscoveryLog) {
        let names = std::iter::once(&self.name).chain(self.imaginary.as_ref().map(|twin| &twin.name));
        log.unused.extend(names.map(|name| (name.clone(), reason.to_owned())));
    }
}

/// Reads every file but the codebook, in the order of their names. A field's two parts count as one file.
pub(super) fn scan_folder(folder: &Path, codebook_path: &Path, log: &mut DiscoveryLog) -> Result<Vec<ScannedFile>> {
    let names = file_names(folder, codebook_path, log)?;
    let all_names: HashSet<&str> = names.iter().map(String::as_str).collect();
    let mut files: Vec<ScannedFile> = names.par_iter().map(|name| scan_file(folder, name, &all_names)).collect();
    let twins: HashSet<String> = files.iter().filter_map(|file| Some(file.imaginary.as_ref()?.name.clone())).collect();
    files.retain(|file| !twins.contains(&file.name));
    Ok(files)
}

fn file_names(folder: &Path, codebook_path: &Path, log: &mut DiscoveryLog) -> Result<Vec<String>> {
    if !folder.is_dir() {
        return Err(Problem::new("there is no such folder", "give --from the folder that holds the exports"));
    }
    let codebook_path = codebook_path.canonicalize().ok();
    let mut names = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        // A folder that cannot be listed may hold a whole surface, so it must not be skipped.
        let entry = entry.map_err(|error| {
            Problem::new(format!("cannot be listed: {error}"), "make it readable, or move it out of the folder")
                .in_file(error.path().unwrap_or(folder).display())
        })?;
        if entry.file_type().is_dir() || codebook_path.is_some() && entry.path().canonicalize().ok() == codebook_path {
            continue;
        }
        let relative = entry.path().strip_prefix(folder).unwrap_or(entry.path());
        let name = relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        let fits_in_project = relative.to_str().is_some() && !name.contains(|c: char| c == '\\' || c.is_control());
        if !entry.file_type().is_file() {
            log.unused.insert(name, "it is not a plain file".to_owned());
        } else if !fits_in_project {
            log.unused.insert(name, "its name has a character that no path in a project can hold".to_owned());
        } else {
            names.push(name);
        }
    }
    Ok(names)
}

fn scan_file(folder: &Path, name: &str, all_names: &HashSet<&str>) -> ScannedFile {
    let path = folder.join(name);
    let imaginary = find_imaginary_file(folder, name, all_names);
    let content = parse(&path, imaginary.as_ref()).and_then(|export| summarize(&export));
    ScannedFile { name: name.to_owned(), path, imaginary, content }
}

fn parse(path: &Path, imaginary: Option<&ImaginaryFile>) -> Result<Export> {
    Ok(ExportReader::default().parse(path, imaginary.map(|twin| twin.path.as_path()))?.export)
}

fn find_imaginary_file(folder: &Path, name: &str, all_names: &HashSet<&str>) -> Option<ImaginaryFile> {
    for (real_word, imaginary_word) in PART_WORDS {
        let mut tokens = tokenize(name);
        for token in tokens.iter_mut().filter(|token| token.text == real_word) {
            token.text = imaginary_word.to_owned();
        }
        let twin = joined(&tokens);
        if twin != name && all_names.contains(twin.as_str()) {
            return Some(ImaginaryFile { path: folder.join(&twin), name: twin, real_word, imaginary_word });
        }
    }
    None
}

fn summarize(export: &Export) -> Result<ExportContent> {
    // Frequencies are rounded to 10 kHz, since some formats record them in 32 bits.
    let round = |ghz: f64| (ghz * 1e5).round() / 1e5;
    let mut frequencies_ghz: Vec<f64> = export.blocks.iter().filter_map(|block| block.freq_ghz).map(round).collect();
    frequencies_ghz.sort_by(f64::total_cmp);
    frequencies_ghz.dedup();
    let max_blocks_per_field = FieldKind::BOTH.map(|quantity| export.holding(quantity).len()).into_iter().max();
    if max_blocks_per_field > Some(frequencies_ghz.len().max(1)) {
        let cause = "it holds several fields at one frequency, which only the key `block` can tell apart";
        return Err(Problem::new(cause, "name one with `block` under [[pd.fields]]"));
    }
    let holds = |quantity: FieldKind| export.blocks.iter().any(|block| block.quantity == Some(quantity));
    // `formats::parse` gives at least one block.
    let field = PlaneExtractor::new(StatedPlane::default()).place(&export.blocks[0])?;
    Ok(ExportContent {
        frequencies_ghz,
        has_e_and_h: holds(FieldKind::E) && holds(FieldKind::H),
        is_from_cst: export.format.is_cst(),
        is_in_unknown_frame: matches!(export.blocks[0].frame, ExportFrame::Local(_)),
        grid: field.grid.as_ref().clone(),
    })
}
