//! The calculations of `pdchar sar`, and the steps that they all take from an input table to an output table.

use super::exclusion::{EXCLUSION_COLUMNS, Exemption, check_exclusion};
use super::output_table::CheckedTable;
use super::sum_columns::SumColumns;
use super::{equipment, plimit, power_sum, proximity, reported, simultaneous, uncertainty};
use crate::finding::Finding;
use crate::problem::{Problems, Result};
use crate::sar::reading::headings::SarGlossary;
use crate::sar::reading::{CONDITIONS, DUTY_CYCLES, LABELS, RowCheck, duty_cycle, missing_results, table_findings};
use crate::table::{RoundedNumber, Sheet};

/// The columns that the calculations add. They are ignored when an output table is read again as input.
const RESULTS: &[&str] = &[
    "plimit_dbm",
    "min_plimit_dbm",
    "reported_sar_w_kg",
    "scaling_factor",
    "duty_scaling_factor",
    "ratio",
    "sum_w_kg",
    "splsr",
    "total_exposure_ratio",
    "edition",
    "exempt_by",
    "power_mw",
    "judged_mw",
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

/// A subcommand of `pdchar sar`, with its options.
#[derive(Clone, Debug)]
pub(crate) enum Calculation {
    /// The design targets are for 1 g and for 10 g.
    Plimit {
        targets_w_kg: [Option<RoundedNumber>; 2],
    },
    Reported,
    Simultaneous {
        pd_limit_w_m2: f64,
    },
    Exclusion(Exemption),
    Tissue,
    SystemCheck,
    Dipole,
    Uncertainty,
    Proximity,
    PowerSum,
}

impl Calculation {
    /// Returns the glossary for the headings of this calculation's tables.
    pub fn glossary(&self) -> SarGlossary {
        let glossary = match self {
            Self::Plimit { .. } => SarGlossary::new(&[plimit::COLUMNS, CONDITIONS, DUTY_CYCLES, LABELS])
                .skipping(&["tune_up_dbm"], "a Plimit follows from the measured power"),
            Self::Reported => SarGlossary::new(&[reported::COLUMNS, CONDITIONS, DUTY_CYCLES, LABELS]),
            Self::Simultaneous { .. } => SarGlossary::new(&[simultaneous::COLUMNS, LABELS]),
            Self::Exclusion(_) => SarGlossary::new(&[EXCLUSION_COLUMNS, LABELS]),
            Self::Tissue => SarGlossary::new(&[equipment::TISSUE_COLUMNS]),
            Self::SystemCheck => SarGlossary::new(&[equipment::SYSTEM_CHECK_COLUMNS]),
            Self::Dipole => SarGlossary::new(&[equipment::DIPOLE_COLUMNS]),
            Self::Uncertainty => SarGlossary::new(&[uncertainty::COLUMNS]),
            Self::Proximity => SarGlossary::new(&[proximity::COLUMNS]),
            Self::PowerSum => SarGlossary::new(&[power_sum::COLUMNS, DUTY_CYCLES, LABELS]),
        };
        glossary.adding(RESULTS)
    }

    /// Lists the results that have a column even where no row has a value.
    fn results(&self) -> &'static [&'static str] {
        match self {
            Self::Plimit { .. } => &["plimit_dbm"],
            Self::Reported => &["reported_sar_w_kg"],
            Self::Simultaneous { .. } => &["sum_w_kg", "splsr", "total_exposure_ratio"],
            Self::SystemCheck => &["sar_1w_w_kg", "delta_pct"],
            Self::Proximity => &["test_distance_mm", "final_distance_mm"],
            _ => &[],
        }
    }

    fn check_sheet<'a>(&self, sheet: &'a Sheet) -> Result<Vec<RowCheck<'a>>, Problems> {
        let each_row = |check_row: &dyn Fn(&mut RowCheck) -> Result<()>| {
            sheet.each(|row| {
                let mut check = RowCheck::new(row);
                check_row(&mut check)?;
                check.confirm_assumptions();
                Ok(check)
            })
        };
        match self {
            Self::Plimit { targets_w_kg } => {
                let mut checks = each_row(&|check| plimit::check_row(check, *targets_w_kg))?;
                plimit::check_minima(&mut checks)?;
                Ok(checks)
            }
            Self::Reported => each_row(&reported::check_row),
            Self::Simultaneous { pd_limit_w_m2 } => {
                let columns = SumColumns::of(sheet)?;
                each_row(&|check| simultaneous::check_row(check, &columns, *pd_limit_w_m2))
            }
            Self::Exclusion(settings) => each_row(&|check| check_exclusion(check, settings)),
            Self::Tissue => each_row(&equipment::check_tissue),
            Self::SystemCheck => each_row(&equipment::check_system),
            Self::Dipole => each_row(&equipment::check_dipole),
            Self::Uncertainty => each_row(&uncertainty::check_row),
            Self::Proximity => each_row(&proximity::check_row),
            Self::PowerSum => each_row(&power_sum::check_row),
        }
    }

    /// Checks every row of the tables of one file.
    pub(super) fn check_rows<'a>(&self, sheets: &'a [Sheet]) -> Result<Vec<RowCheck<'a>>, Problems> {
        let per_sheet = Problems::gather(sheets.iter().map(|sheet| self.check_sheet(sheet)))?;
        let checks: Vec<RowCheck> = per_sheet.into_iter().flatten().collect();
        // These two have only optional inputs, so the reader may have accepted a table that has none of them.
        let takes_any_table = matches!(self, Self::Dipole | Self::SystemCheck);
        if takes_any_table
            && checks.iter().all(|check| check.results.is_empty())
            && let Some(sheet) = sheets.first()
        {
            let remedy = "check the columns' names against `pdchar sar --help`";
            return Err(sheet.problem("no row has the inputs of this calculation", remedy).into());
        }
        Ok(checks)
    }

    /// Collects the findings about the tables of one file.
    pub(super) fn findings(&self, sheets: &[Sheet], checks: &[RowCheck]) -> Vec<Finding> {
        let mut findings = table_findings(sheets, checks);
        if matches!(self, Self::Plimit { .. } | Self::Reported) {
            findings.extend(sheets.iter().filter_map(duty_cycle::stated_only_in_text));
            let measured = checks.iter().filter(|check| !check.results.is_empty());
            findings.extend(missing_results(checks, &Vec::from_iter(measured.map(|check| check.row))));
        }
        findings
    }

    /// Runs the calculation on the tables of one file.
    pub fn check_tables(&self, sheets: &[Sheet]) -> Result<CheckedTable, Problems> {
        let checks = self.check_rows(sheets)?;
        let mut output = CheckedTable::of_rows(sheets, &checks, self.results(), self.findings(sheets, &checks));
        if matches!(self, Self::Uncertainty) {
            for sheet in sheets {
                uncertainty::add_totals(sheet, &mut output)?;
            }
        }
        Ok(output)
    }
}
