//! Decides which band and which module a codebook's row belongs to.

use indexmap::{IndexMap, IndexSet};

use crate::finding::{Finding, about_codebooks as kinds};
use crate::index::{BandIndex, ModuleIndex, TypedIndex};
use crate::names::{NameKind, name_key};
use crate::problem::{Problem, Result, quoted};
use crate::table::{Row, Sheet};

/// The names of the project's bands and modules, and the band and module that it declares for one codebook file.
pub(crate) struct CodebookScope<'a> {
    pub bands: &'a [&'a str],
    pub modules: &'a [&'a str],
    pub band: Option<BandIndex>,
    pub module: Option<ModuleIndex>,
}

impl CodebookScope<'_> {
    /// Returns the band of a beam whose table has no column for it.
    pub fn default_band(&self) -> Result<BandIndex> {
        declared_or_only(NameKind::Band, self.bands, self.band)
    }

    /// Returns the module of a beam whose table has no column for it. The name of the beam's file of HFSS sources may
    /// tell it, as `Module_1_Beam_3.csv` does.
    pub fn default_module(&self, sources_file: Option<&str>) -> Result<ModuleIndex> {
        let named = sources_file.and_then(|file| self.module_in_file_name(file));
        declared_or_only(NameKind::Module, self.modules, self.module.or(named))
    }

    /// Returns the module that a file name mentions, if it mentions exactly one. A bare number counts only after the
    /// word "module".
    fn module_in_file_name(&self, file: &str) -> Option<ModuleIndex> {
        let words: Vec<&str> = file.split(|character: char| !character.is_alphanumeric()).collect();
        let mut found = IndexSet::new();
        for (index, word) in words.iter().enumerate() {
            let follows_module = index > 0 && words[index - 1].eq_ignore_ascii_case("module");
            if follows_module || word.contains(char::is_alphabetic) {
                found.extend(NameKind::Module.position(word, self.modules.iter().copied()));
            }
        }
        if found.len() == 1 { found.pop().map(ModuleIndex::new) } else { None }
    }

    pub(super) fn band_of(&self, row: Row) -> Result<BandIndex> {
        if !row.sheet.has("band") {
            return self.default_band().map_err(|problem| row.sheet.problem(problem.cause, problem.remedy));
        }
        index_in_row(row, NameKind::Band, self.bands, self.band)
    }

    pub(super) fn module_of(&self, row: Row, sources_file: Option<&str>) -> Result<ModuleIndex> {
        if !row.sheet.has("module") {
            return self
                .default_module(sources_file)
                .map_err(|problem| row.sheet.problem(problem.cause, problem.remedy));
        }
        index_in_row(row, NameKind::Module, self.modules, self.module)
    }

    /// Warns if the file names several modules in one band although the project declares one module for it. The
    /// declared module replaces any unknown name, so the beams of different modules would be merged.
    pub(super) fn check_merged_modules(&self, sheet: &Sheet) -> Option<Finding> {
        let declared = self.modules[self.module?.position()];
        let mut names_by_band = IndexMap::<Option<String>, IndexMap<String, &str>>::new();
        for row in sheet.rows() {
            let name = row.text("module")?;
            let known = NameKind::Module.position(name, self.modules.iter().copied()).map(|index| self.modules[index]);
            let band = row.text("band").map(|band| NameKind::Band.canonical_form(band));
            names_by_band.entry(band).or_default().insert(name_key(known.unwrap_or(name)), name);
        }
        let names = names_by_band.values().find(|names| names.len() > 1)?;
        let names = Vec::from_iter(names.values().map(|name| quoted(name)).collect::<IndexSet<_>>()).join(", ");
        let cause = format!("The file names the modules {names}, and all were read as {declared}.");
        Some(kinds::MODULES_MERGED.at(&sheet.name, cause))
    }
}

/// Returns the band or module that the project declares for the file, or else the project's only one.
fn declared_or_only<I: TypedIndex>(kind: NameKind, names: &[&str], declared: Option<I>) -> Result<I> {
    let only = (names.len() == 1).then(|| I::new(0));
    let column = kind.noun();
    declared.or(only).ok_or_else(|| {
        let cause = format!("the column {column} is missing, and the project has several");
        let declaration = format!("codebook = [{{ path = \"...\", {column} = \"...\" }}]");
        Problem::new(cause, format!("add the column, or state it in the project: {declaration}"))
    })
}

/// Returns the band or module that a row names, which must agree with the one that the project declares.
fn index_in_row<I: TypedIndex>(row: Row, kind: NameKind, names: &[&str], declared: Option<I>) -> Result<I> {
    let column = kind.noun();
    let text = row.name(column)?;
    match (kind.find(text, names.iter().copied()).map(I::new), declared) {
        (Ok(found), Some(declared)) if found != declared => Err(row.problem(
            format!("the {column} is {text}, but the project states {} for this file", names[declared.position()]),
            "correct one of them",
        )),
        // Ansys 5G Wizard uses the module names of the solver's model, which the project need not know.
        (Err(_), Some(declared)) if kind == NameKind::Module => Ok(declared),
        (found, _) => found.map_err(|problem| row.locate(problem)),
    }
}
