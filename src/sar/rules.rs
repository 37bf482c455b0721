//! The rules of a SAR Char: which measurements each device state (DSI) rests on, and which states bound it.

use super::exposure::Exposure;
use super::inputs::Measurement;
use super::names::{dsi_key, lists_dsi};
use crate::names::key;
use crate::problem::{Problem, Result};
use crate::units::Db;

/// Some of the measurements. An empty list of positions allows any.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct Selection {
    pub dsi: Option<String>,
    pub exposures: Vec<String>,
    pub positions: Vec<String>,
    pub spacing_mm: Option<f64>,
}

impl Selection {
    pub(super) fn holds(&self, row: &Measurement) -> bool {
        let has_exposure = is_among(&self.exposures, &row.exposure);
        let has_position = self.positions.is_empty() || is_among(&self.positions, &row.position);
        let has_spacing = self.spacing_mm.is_none() || self.spacing_mm == row.spacing_mm;
        let has_dsi = match (&self.dsi, &row.dsi) {
            (Some(wanted), Some(own)) => lists_dsi(own, wanted),
            // A row that names no DSI counts for every one.
            _ => true,
        };
        has_exposure && has_position && has_spacing && has_dsi
    }
}

fn is_among(names: &[String], name: &str) -> bool {
    names.iter().any(|listed| key(listed) == key(name))
}

#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Dsi {
    pub name: String,
    pub covers: Selection,
    /// For a band that has no measurement of its own in this state.
    pub fallback: Option<Selection>,
    pub same_as: Option<String>,
    pub no_higher_than: Vec<String>,
    #[serde(skip)]
    pub line: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    /// For 1 g, then 10 g.
    pub targets_w_kg: [Option<f64>; 2],
    /// For 10 g where no extremity is named. It is known if the other for 10 g is.
    pub trunk_target_10g_w_kg: Option<f64>,
    pub total_uncertainty: Option<Db>,
    pub reserve_margin: Option<Db>,
    pub dsis: Vec<Dsi>,
    pub file: String,
}

impl Dsi {
    pub(super) fn may_use(&self, row: &Measurement) -> bool {
        self.covers.holds(row) || self.fallback.as_ref().is_some_and(|fallback| fallback.holds(row))
    }
}

impl Rules {
    /// The project's word for an exposure: its `limb` for a title's `Phablet`, unless it has two such words.
    pub(super) fn own_name_for<'a>(&'a self, exposure: &'a str) -> &'a str {
        let selections = self.dsis.iter().flat_map(|dsi| [&dsi.covers].into_iter().chain(&dsi.fallback));
        let listed = selections.flat_map(|selection| &selection.exposures);
        let alike: Vec<&String> = listed.filter(|name| Exposure::is_same(name, exposure)).collect();
        match alike.first() {
            Some(first) if key(first) != key(exposure) && alike.iter().all(|other| key(other) == key(first)) => first,
            _ => exposure,
        }
    }

    /// The DSI itself and all that bound it, directly or through others.
    pub(super) fn bounding<'a>(&'a self, dsi: &'a Dsi) -> Result<Vec<&'a Dsi>> {
        let mut found = Vec::new();
        self.follow(dsi, &mut Vec::new(), &mut found)?;
        Ok(found)
    }

    /// `path` has the names of the DSIs that led to this one.
    fn follow<'a>(&'a self, dsi: &'a Dsi, path: &mut Vec<&'a str>, found: &mut Vec<&'a Dsi>) -> Result<()> {
        if path.contains(&dsi.name.as_str()) {
            let cause = format!("the DSI rules loop: {} -> {}", path.join(" -> "), dsi.name);
            return Err(self.problem(dsi, cause, "let one of these DSIs stand on its own measurements"));
        }
        if found.iter().any(|known| known.name == dsi.name) {
            return Ok(());
        }
        found.push(dsi);
        path.push(&dsi.name);
        for name in dsi.same_as.iter().chain(&dsi.no_higher_than) {
            let Some(other) = self.dsis.iter().find(|other| dsi_key(&other.name) == dsi_key(name)) else {
                let cause = format!("DSI {} refers to DSI {name}, which is not declared", dsi.name);
                return Err(self.problem(dsi, cause, "declare it, or correct the name"));
            };
            self.follow(other, path, found)?;
        }
        path.pop();
        Ok(())
    }

    fn problem(&self, dsi: &Dsi, cause: String, remedy: &str) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(dsi.line)
    }
}
