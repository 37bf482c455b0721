//! Lists the files of a folder, and looks at what each holds.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::remarks::Remarks;
use super::words::{joined, split};
use crate::exports::ExportReader;
use crate::field::{Export, Grid, Placer, Quantity};
use crate::problem::{Problem, Result};

/// The words for a field's real and imaginary part.
const PARTS: [(&str, &str); 9] = [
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

pub(super) struct File {
    /// From the folder of exports, with forward slashes.
    pub name: String,
    pub path: PathBuf,
    pub imaginary: Option<Imaginary>,
    pub content: Result<Content>,
}

/// The twin of a file that holds only a field's real part.
pub(super) struct Imaginary {
    pub name: String,
    pub path: PathBuf,
    pub real_word: &'static str,
    pub word: &'static str,
}

pub(super) struct Content {
    /// As recorded; none for most text formats.
    pub frequencies_ghz: Vec<f64>,
    pub has_e_and_h: bool,
    pub is_from_cst: bool,
    pub grid: Grid,
}

impl File {
    pub fn export(&self) -> Result<Export> {
        let imaginary_path = self.imaginary.as_ref().map(|twin| twin.path.as_path());
        Ok(ExportReader::default().parse(&self.path, imaginary_path)?.export)
    }

    pub fn leave_unused(&self, reason: &str, remarks: &mut Remarks) {
        let names = std::iter::once(&self.name).chain(self.imaginary.as_ref().map(|twin| &twin.name));
        remarks.unused.extend(names.map(|name| (name.clone(), reason.to_owned())));
    }
}

/// In the order of their names, without the codebook.
pub(super) fn files(folder: &Path, codebook: &Path, remarks: &mut Remarks) -> Result<Vec<File>> {
    let names = names(folder, codebook, remarks)?;
    let all: HashSet<&str> = names.iter().map(String::as_str).collect();
    let mut files: Vec<File> = names.par_iter().map(|name| read(folder, name, &all)).collect();
    let twins: HashSet<String> = files.iter().filter_map(|file| Some(file.imaginary.as_ref()?.name.clone())).collect();
    files.retain(|file| !twins.contains(&file.name));
    Ok(files)
}

fn names(folder: &Path, codebook: &Path, remarks: &mut Remarks) -> Result<Vec<String>> {
    if !folder.is_dir() {
        let problem = Problem::new("there is no such folder", "give --from the folder that holds the exports");
        return Err(problem.in_file(folder.display()));
    }
    let codebook = codebook.canonicalize().ok();
    let mut names = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        // What cannot be listed may hold a whole surface, so it is not passed over.
        let entry = entry.map_err(|error| {
            Problem::new(format!("cannot be listed: {error}"), "make it readable, or move it out of the folder")
                .in_file(error.path().unwrap_or(folder).display())
        })?;
        if entry.file_type().is_dir() || codebook.is_some() && entry.path().canonicalize().ok() == codebook {
            continue;
        }
        let inside = entry.path().strip_prefix(folder).unwrap_or(entry.path());
        let name = inside.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        let is_writable = inside.to_str().is_some() && !name.contains(|c: char| c == '\\' || c.is_control());
        if !entry.file_type().is_file() {
            remarks.unused.insert(name, "it is not a plain file".to_owned());
        } else if !is_writable {
            remarks.unused.insert(name, "its name has a character that no path in a project can hold".to_owned());
        } else {
            names.push(name);
        }
    }
    Ok(names)
}

fn read(folder: &Path, name: &str, all: &HashSet<&str>) -> File {
    let path = folder.join(name);
    let imaginary = imaginary_twin(folder, name, all);
    let parsed = ExportReader::default().parse(&path, imaginary.as_ref().map(|twin| twin.path.as_path()));
    let content = parsed.and_then(|parsed| content(&parsed.export));
    File { name: name.to_owned(), path, imaginary, content }
}

fn imaginary_twin(folder: &Path, name: &str, all: &HashSet<&str>) -> Option<Imaginary> {
    for (real_word, word) in PARTS {
        let mut tokens = split(name);
        for token in tokens.iter_mut().filter(|token| token.text == real_word) {
            token.text = word.to_owned();
        }
        let twin = joined(&tokens);
        if twin != name && all.contains(twin.as_str()) {
            return Some(Imaginary { path: folder.join(&twin), name: twin, real_word, word });
        }
    }
    None
}

fn content(export: &Export) -> Result<Content> {
    // To 10 kHz, since some formats record a frequency in 32 bits.
    let tidy = |ghz: f64| (ghz * 1e5).round() / 1e5;
    let mut frequencies_ghz: Vec<f64> = export.blocks.iter().filter_map(|block| block.freq_ghz).map(tidy).collect();
    frequencies_ghz.sort_by(f64::total_cmp);
    frequencies_ghz.dedup();
    let most_of_one_field = Quantity::BOTH.map(|quantity| export.holding(quantity).len()).into_iter().max();
    if most_of_one_field > Some(frequencies_ghz.len().max(1)) {
        let cause = "it holds several fields at one frequency, which only the key `block` can tell apart";
        return Err(Problem::new(cause, "name one with `block` under [[pd.fields]]"));
    }
    let holds = |quantity: Quantity| export.blocks.iter().any(|block| block.quantity == Some(quantity));
    // `formats::parse` gives at least one block.
    let field = Placer::new(None).place(&export.blocks[0])?;
    Ok(Content {
        frequencies_ghz,
        has_e_and_h: holds(Quantity::E) && holds(Quantity::H),
        is_from_cst: export.format.is_cst(),
        grid: field.grid.as_ref().clone(),
    })
}
