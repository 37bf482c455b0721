//! The project's rules for the SAR Char: the design targets, the measurements of each DSI, and the order among DSIs.

use super::measurement::SarMeasurement;
use crate::names::key;
use crate::problem::{Problem, Result};
use crate::sar::names::{ExposureKind, dsi_key, lists_dsi};
use crate::units::Db;

/// A filter on the measurements. An empty list of positions allows any position.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct MeasurementFilter {
    pub dsi: Option<String>,
    pub exposures: Vec<String>,
    pub positions: Vec<String>,
    pub spacing_mm: Option<f64>,
}

impl MeasurementFilter {
    pub(super) fn includes(&self, row: &SarMeasurement) -> bool {
        let has_exposure = is_among(&self.exposures, &row.exposure);
        let has_position = self.positions.is_empty() || is_among(&self.positions, &row.position);
        let has_spacing = self.spacing_mm.is_none() || self.spacing_mm == row.spacing_mm;
        let has_dsi = match (&self.dsi, &row.dsi) {
            (Some(wanted), Some(listed)) => lists_dsi(listed, wanted),
            // A row that names no DSI counts for every one.
            _ => true,
        };
        has_exposure && has_position && has_spacing && has_dsi
    }
}

fn is_among(names: &[String], name: &str) -> bool {
    names.iter().any(|listed| key(listed) == key(name))
}

/// A device state index: a state of use, such as at the head or as a hotspot, that has a Plimit for each band.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Dsi {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    pub covers: MeasurementFilter,
    /// The measurements to use for a band that has none among `covers`.
    pub fallback: Option<MeasurementFilter>,
    pub same_as: Option<String>,
    pub no_higher_than: Vec<String>,
    /// The line of the project file that declares the DSI.
    #[serde(skip)]
    pub line: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct SarRules {
    /// The exposure limits for 1 g and for 10 g.
    pub limits_w_kg: [f64; 2],
    /// The design targets for 1 g and for 10 g.
    pub targets_w_kg: [Option<f64>; 2],
    /// The design target for 10 g where no extremity is named. It is present whenever the other 10 g target is.
    pub trunk_target_10g_w_kg: Option<f64>,
    pub total_uncertainty: Option<Db>,
    pub reserve_margin: Option<Db>,
    pub dsis: Vec<Dsi>,
    pub file: String,
}

impl Dsi {
    pub fn may_use(&self, row: &SarMeasurement) -> bool {
        self.covers.includes(row) || self.fallback.as_ref().is_some_and(|fallback| fallback.includes(row))
    }
}

impl SarRules {
    /// Translates an exposure into the project's word for it, such as a title's `Phablet` into `limb`.
    /// The exposure stays as it is if the project has two words for it.
    pub(super) fn project_name_for<'a>(&'a self, exposure: &'a str) -> &'a str {
        let selections = self.dsis.iter().flat_map(|dsi| [&dsi.covers].into_iter().chain(&dsi.fallback));
        let listed = selections.flat_map(|selection| &selection.exposures);
        let alike: Vec<&String> = listed.filter(|name| ExposureKind::is_same(name, exposure)).collect();
        match alike.first() {
            Some(first) if key(first) != key(exposure) && alike.iter().all(|other| key(other) == key(first)) => first,
            _ => exposure,
        }
    }

    /// Lists the DSI and every DSI whose Plimit it may not exceed, directly or through others.
    pub(super) fn bounding<'a>(&'a self, dsi: &'a Dsi) -> Result<Vec<&'a Dsi>> {
        let mut found = Vec::new();
        self.follow(dsi, &mut Vec::new(), &mut found)?;
        Ok(found)
    }

    /// Searches depth first along `same_as` and `no_higher_than`. `path` has the DSIs so far, to detect a loop.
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
