//! From a folder of exports to all that a project says of them.

use std::path::Path;

use indexmap::IndexMap;
use rayon::prelude::*;

use super::bands::{self, FoundBand};
use super::cases::{self, Case};
use super::entries::{self, FieldsEntry, FoundModule};
use super::known::Known;
use super::remarks::{BY_HAND, Remarks};
use super::surfaces::{self, FoundSurface};
use super::{columns, family, normals, patterns, scan};
use crate::finding::counted;
use crate::problem::{Problem, Result};

const CST_DRIVE: &str = "These are CST's exports. Its default drive of 1 W is a peak value, \
    so the mean is 0.5 W, or 26.99 dBm.";

pub(crate) struct Discovery {
    pub bands: Vec<FoundBand>,
    pub modules: Vec<FoundModule>,
    pub surfaces: Vec<FoundSurface>,
    /// Their patterns start from the folder of exports.
    pub entries: Vec<FieldsEntry>,
    pub remarks: Remarks,
}

/// The codebook need not exist. If it does, its names are used.
pub(crate) fn discover(folder: &Path, codebook: &Path) -> Result<Discovery> {
    in_steps(folder, codebook).map_err(|problem| problem.in_file(folder.display()))
}

fn in_steps(folder: &Path, codebook: &Path) -> Result<Discovery> {
    let mut remarks = Remarks::default();
    let known = Known::read(codebook, &mut remarks);
    let files = scan::files(folder, codebook, &mut remarks)?;

    let mut families = Vec::new();
    for family in family::families(&files, &known, &mut remarks) {
        families.extend(columns::settle(family, &known, &mut remarks)?);
    }
    let mut cases = cases::cases(&families, folder, &known, &mut remarks)?;
    if cases.is_empty() {
        return Err(nothing_to_use(&remarks));
    }

    let bands = bands::assign(&mut cases, &known, &mut remarks)?;
    surfaces::assign(&mut cases, &mut remarks);
    let file_names = surfaces::file_names(&cases);
    patterns::assign(&mut cases, &file_names);
    entries::drop_strays(&mut cases, &mut remarks)?;
    entries::note_gaps(&cases, &mut remarks);

    let is_from_cst = |case: &Case| case.member.content().is_some_and(|content| content.is_from_cst);
    if cases.iter().any(is_from_cst) {
        remarks.note(CST_DRIVE);
    }
    let named: Vec<(&String, &String)> = file_names.iter().collect();
    Ok(Discovery {
        bands,
        modules: entries::modules(&cases),
        surfaces: named.into_par_iter().map(|(name, file)| normals::surface(name, file, &cases)).collect(),
        entries: entries::entries(&cases),
        remarks,
    })
}

/// Each reason once, with its first file.
fn nothing_to_use(remarks: &Remarks) -> Problem {
    let mut files_by_reason = IndexMap::<&str, Vec<&str>>::new();
    for (file, reason) in &remarks.unused {
        files_by_reason.entry(reason).or_default().push(file);
    }
    let mut cause = "the folder holds no exports that a project could be written for".to_owned();
    for (reason, files) in files_by_reason {
        cause += &format!("\n  {}, as {}: {reason}", counted(files.len(), "file"), files[0]);
    }
    let remedy = format!(
        "give --from a folder with E and H on a plane per port, {BY_HAND} `path`, with `slice` for volumes \
         and `block` for files of several fields"
    );
    Problem::new(cause, remedy)
}
