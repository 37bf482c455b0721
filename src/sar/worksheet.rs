//! The one way from a table in to a table out.

use super::descriptive::{describes_a_test, shows_working};
use super::edition::Edition;
use super::figures::is_term;
use super::line::Line;
use super::worked::{self, Worked};
use super::{exclusion, lab, plimit, power_sum, proximity, reported, simultaneous, uncertainty};
use crate::finding::Finding;
use crate::problem::{Problems, Result};
use crate::table::{Column, Figure, Heading, OWN_OUTPUT, Row, Sheet, Use};

/// The columns that any calculation adds.
const RESULTS: &[&str] = &[
    "flags",
    "plimit_dbm",
    "reported_sar_w_kg",
    "scaling_factor",
    "ratio",
    "sum_w_kg",
    "splsr",
    "total_exposure_ratio",
    "edition",
    "power_mw",
    "threshold_mw",
    "exclusion_value",
    "excluded",
    "estimated_sar_w_kg",
    "delta_pct",
    "permittivity_delta_pct",
    "conductivity_delta_pct",
    "sar_1w_w_kg",
    "return_loss_db",
    "uncertainty_1g_pct",
    "uncertainty_10g_pct",
    "test_distance_mm",
    "final_distance_mm",
    "total_power_dbm",
    "frame_power_dbm",
];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Calculation {
    /// The targets are for 1 g, then 10 g.
    Plimit {
        targets_w_kg: [Option<Figure>; 2],
    },
    Reported,
    Simultaneous {
        pd_limit_w_m2: f64,
    },
    Exclusion(Edition),
    Tissue,
    SystemCheck,
    Dipole,
    Uncertainty,
    Proximity,
    PowerSum,
}

impl Calculation {
    pub fn columns(self) -> &'static [Column] {
        match self {
            Self::Plimit { .. } => plimit::COLUMNS,
            Self::Reported => reported::COLUMNS,
            Self::Simultaneous { .. } => simultaneous::COLUMNS,
            Self::Exclusion(_) => exclusion::COLUMNS,
            Self::Tissue => lab::TISSUE_COLUMNS,
            Self::SystemCheck => lab::SYSTEM_CHECK_COLUMNS,
            Self::Dipole => lab::DIPOLE_COLUMNS,
            Self::Uncertainty => uncertainty::COLUMNS,
            Self::Proximity => proximity::COLUMNS,
            Self::PowerSum => power_sum::COLUMNS,
        }
    }

    /// The results that have a column even where no row has a value.
    fn results(self) -> &'static [&'static str] {
        match self {
            Self::Plimit { .. } => &["plimit_dbm"],
            Self::Reported => &["reported_sar_w_kg"],
            Self::Simultaneous { .. } => &["sum_w_kg", "splsr", "total_exposure_ratio"],
            Self::SystemCheck => &["sar_1w_w_kg", "delta_pct"],
            Self::Proximity => &["test_distance_mm", "final_distance_mm"],
            _ => &[],
        }
    }

    fn other_use(self, heading: &Heading) -> Option<Use> {
        let term_units: &[&str] = match self {
            Self::Simultaneous { .. } => &["w_kg", "w_m2", "w_cm2"],
            Self::PowerSum => &["dbm"],
            _ => &[],
        };
        if term_units.iter().any(|unit| is_term(&heading.text, unit)) {
            return Some(Use::Read("a term of the sum".into()));
        }
        describes_a_test(heading).or_else(|| shows_working(heading))
    }

    /// Warnings of the columns and sheets that this calculation does not read.
    pub fn unread(self, sheet: &Sheet) -> Result<Vec<Finding>> {
        // pdchar puts `flags` after its results.
        let is_own_output = sheet.has_heading("flags");
        let own_result =
            |heading: &Heading| Use::harmless_among(heading, RESULTS, OWN_OUTPUT).filter(|_| is_own_output);
        sheet.unread(self.columns(), &|heading| self.other_use(heading).or_else(|| own_result(heading)))
    }

    fn line(self, row: Row<'_>) -> Result<Line<'_>> {
        let mut line = Line::new(row);
        match self {
            Self::Plimit { targets_w_kg } => plimit::work(&mut line, targets_w_kg)?,
            Self::Reported => reported::work(&mut line)?,
            Self::Simultaneous { pd_limit_w_m2 } => simultaneous::work(&mut line, pd_limit_w_m2)?,
            Self::Exclusion(edition) => exclusion::work(&mut line, edition)?,
            Self::Tissue => lab::tissue(&mut line)?,
            Self::SystemCheck => lab::system_check(&mut line)?,
            Self::Dipole => lab::dipole(&mut line)?,
            Self::Uncertainty => uncertainty::work(&mut line)?,
            Self::Proximity => proximity::work(&mut line)?,
            Self::PowerSum => power_sum::work(&mut line)?,
        }
        Ok(line)
    }

    pub(super) fn lines(self, sheet: &Sheet) -> Result<Vec<Line<'_>>, Problems> {
        sheet.each(|row| self.line(row))
    }

    pub fn work(self, sheet: &Sheet) -> Result<Worked, Problems> {
        let lines = self.lines(sheet)?;
        // These two require no column, so the reader lets any table through.
        let takes_any_table = matches!(self, Self::Dipole | Self::PowerSum);
        if takes_any_table && lines.iter().all(|line| line.results.is_empty() && line.flags.is_empty()) {
            let remedy = "check the columns' names against `pdchar sar --help`";
            return Err(sheet.problem("no row has the inputs of this calculation", remedy).into());
        }
        let mut table = worked::table(sheet, &lines, self.results());
        if matches!(self, Self::Uncertainty) {
            uncertainty::append_totals(sheet, &mut table)?;
        }
        Ok(Worked { table, findings: worked::findings(sheet, &lines) })
    }
}
