//! The band and the module that a codebook's row belongs to.

use indexmap::{IndexMap, IndexSet};

use crate::finding::Finding;
use crate::index::{BandIndex, ModuleIndex, TypedIndex};
use crate::names::{Kind, name_key};
use crate::problem::{Problem, Result, quoted};
use crate::table::{Row, Sheet};

/// The project's names, and the band and module that it states for one file.
pub(crate) struct Scope<'a> {
    pub bands: &'a [&'a str],
    pub modules: &'a [&'a str],
    pub band: Option<BandIndex>,
    pub module: Option<ModuleIndex>,
}

impl Scope<'_> {
    /// Where no row names one.
    pub fn own_band(&self) -> Result<BandIndex> {
        stated_or_only(Kind::Band, self.bands, self.band)
    }

    /// Where no row names one. The name of a file of sources may, as in `Module_1_Beam_3.csv`.
    pub fn own_module(&self, sources: Option<&str>) -> Result<ModuleIndex> {
        let named = sources.and_then(|file| self.module_in(file));
        stated_or_only(Kind::Module, self.modules, self.module.or(named))
    }

    fn module_in(&self, file: &str) -> Option<ModuleIndex> {
        let words: Vec<&str> = file.split(|character: char| !character.is_alphanumeric()).collect();
        let mut found = IndexSet::new();
        for (index, word) in words.iter().enumerate() {
            let follows_module = index > 0 && words[index - 1].eq_ignore_ascii_case("module");
            if follows_module || word.contains(char::is_alphabetic) {
                found.extend(Kind::Module.position(word, self.modules.iter().copied()));
            }
        }
        if found.len() == 1 { found.pop().map(ModuleIndex::new) } else { None }
    }

    pub(super) fn band_of(&self, row: Row) -> Result<BandIndex> {
        if !row.sheet.has("band") {
            return self.own_band().map_err(|problem| row.sheet.problem(problem.cause, problem.remedy));
        }
        member(row, Kind::Band, self.bands, self.band)
    }

    pub(super) fn module_of(&self, row: Row, sources: Option<&str>) -> Result<ModuleIndex> {
        if !row.sheet.has("module") {
            return self.own_module(sources).map_err(|problem| row.sheet.problem(problem.cause, problem.remedy));
        }
        member(row, Kind::Module, self.modules, self.module)
    }

    /// The module that the project states stands for any name in the file, so it would stand for two as well.
    pub(super) fn merged_modules(&self, sheet: &Sheet) -> Option<Finding> {
        let stated = self.modules[self.module?.position()];
        let mut names_by_band = IndexMap::<Option<String>, IndexMap<String, &str>>::new();
        for row in sheet.rows() {
            let name = row.text("module")?;
            let known = Kind::Module.position(name, self.modules.iter().copied()).map(|index| self.modules[index]);
            let band = row.text("band").map(|band| Kind::Band.essence(band));
            names_by_band.entry(band).or_default().insert(name_key(known.unwrap_or(name)), name);
        }
        let names: IndexSet<String> =
            names_by_band.values().find(|names| names.len() > 1)?.values().map(|name| quoted(name)).collect();
        let message = format!(
            "The file names the modules {}, and all were read as {stated}. \
             Give each module its own file or its own name.",
            Vec::from_iter(names).join(", ")
        );
        Some(Finding::warning("modules-merged", &sheet.name, message))
    }
}

fn stated_or_only<I: TypedIndex>(kind: Kind, names: &[&str], stated: Option<I>) -> Result<I> {
    let only = (names.len() == 1).then(|| I::new(0));
    let column = kind.noun();
    stated.or(only).ok_or_else(|| {
        Problem::new(
            format!("the column {column} is missing, and the project has several"),
            format!(
                "add the column, or state it in the project: codebook = [{{ path = \"...\", {column} = \"...\" }}]"
            ),
        )
    })
}

fn member<I: TypedIndex>(row: Row, kind: Kind, names: &[&str], stated: Option<I>) -> Result<I> {
    let column = kind.noun();
    let text = row.name(column)?;
    match (kind.find(text, names.iter().copied()).map(I::new), stated) {
        (Ok(found), Some(stated)) if found != stated => Err(row.problem(
            format!("the {column} is {text}, but the project states {} for this file", names[stated.position()]),
            "correct one of them",
        )),
        // Ansys 5G Wizard names modules as the solver's model does.
        (Err(_), Some(stated)) if kind == Kind::Module => Ok(stated),
        (found, _) => found.map_err(|problem| row.locate(problem)),
    }
}
