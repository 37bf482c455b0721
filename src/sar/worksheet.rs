//! The one way from a table in to a table out.

use super::columns::{DUTY_CYCLES, LABELS};
use super::exclusion::{self, Exemption};
use super::findings::findings;
use super::headings::Topic;
use super::line::Line;
use super::worked::Worked;
use super::{conditions, duty, gaps, lab, plimit, power_sum, proximity, reported, simultaneous, uncertainty};
use crate::finding::Finding;
use crate::problem::{Problems, Result};
use crate::table::{Figure, Sheet};

/// The columns that any calculation adds.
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

#[derive(Clone, Debug)]
pub(crate) enum Calculation {
    /// The targets are for 1 g, then 10 g.
    Plimit {
        targets_w_kg: [Option<Figure>; 2],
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
    /// What the headings of its tables may mean.
    pub fn topic(&self) -> Topic {
        let topic = match self {
            Self::Plimit { .. } => Topic::new(&[plimit::COLUMNS, conditions::COLUMNS, DUTY_CYCLES, LABELS])
                .passing_over(&["tune_up_dbm"], "a Plimit follows from the measured power"),
            Self::Reported => Topic::new(&[reported::COLUMNS, conditions::COLUMNS, DUTY_CYCLES, LABELS]),
            Self::Simultaneous { .. } => Topic::new(&[simultaneous::COLUMNS, LABELS]),
            Self::Exclusion(_) => Topic::new(&[exclusion::COLUMNS, LABELS]),
            Self::Tissue => Topic::new(&[lab::TISSUE_COLUMNS]),
            Self::SystemCheck => Topic::new(&[lab::SYSTEM_CHECK_COLUMNS]),
            Self::Dipole => Topic::new(&[lab::DIPOLE_COLUMNS]),
            Self::Uncertainty => Topic::new(&[uncertainty::COLUMNS]),
            Self::Proximity => Topic::new(&[proximity::COLUMNS]),
            Self::PowerSum => Topic::new(&[power_sum::COLUMNS, DUTY_CYCLES, LABELS]),
        };
        topic.adding(RESULTS)
    }

    /// The results that have a column even where no row has a value.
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

    fn lines_of<'a>(&self, sheet: &'a Sheet) -> Result<Vec<Line<'a>>, Problems> {
        let each = |work: &dyn Fn(&mut Line) -> Result<()>| {
            sheet.each(|row| {
                let mut line = Line::new(row);
                work(&mut line)?;
                line.settle_assumptions();
                Ok(line)
            })
        };
        match self {
            Self::Plimit { targets_w_kg } => {
                let mut lines = each(&|line| plimit::work(line, *targets_w_kg))?;
                plimit::check_minima(&mut lines)?;
                Ok(lines)
            }
            Self::Reported => each(&reported::work),
            Self::Simultaneous { pd_limit_w_m2 } => {
                let layout = simultaneous::Layout::of(sheet)?;
                each(&|line| simultaneous::work(line, &layout, *pd_limit_w_m2))
            }
            Self::Exclusion(exemption) => each(&|line| exclusion::work(line, exemption)),
            Self::Tissue => each(&lab::tissue),
            Self::SystemCheck => each(&lab::system_check),
            Self::Dipole => each(&lab::dipole),
            Self::Uncertainty => each(&uncertainty::work),
            Self::Proximity => each(&proximity::work),
            Self::PowerSum => each(&power_sum::work),
        }
    }

    /// Of the tables of one file.
    pub(super) fn lines<'a>(&self, sheets: &'a [Sheet]) -> Result<Vec<Line<'a>>, Problems> {
        let per_sheet = Problems::gather(sheets.iter().map(|sheet| self.lines_of(sheet)))?;
        let lines: Vec<Line> = per_sheet.into_iter().flatten().collect();
        // These require no column, so the reader lets any table through.
        let takes_any_table = matches!(self, Self::Dipole | Self::SystemCheck);
        if takes_any_table
            && lines.iter().all(|line| line.results.is_empty())
            && let Some(sheet) = sheets.first()
        {
            let remedy = "check the columns' names against `pdchar sar --help`";
            return Err(sheet.problem("no row has the inputs of this calculation", remedy).into());
        }
        Ok(lines)
    }

    /// What there is to say about the tables of one file.
    pub(super) fn findings(&self, sheets: &[Sheet], lines: &[Line]) -> Vec<Finding> {
        let mut found = findings(sheets, lines);
        if matches!(self, Self::Plimit { .. } | Self::Reported) {
            found.extend(sheets.iter().filter_map(duty::stated_in_words));
            let measured = lines.iter().filter(|line| !line.results.is_empty());
            found.extend(gaps::missing_results(lines, &Vec::from_iter(measured.map(|line| line.row))));
        }
        found
    }

    pub fn work(&self, sheets: &[Sheet]) -> Result<Worked, Problems> {
        let lines = self.lines(sheets)?;
        let mut worked = Worked::of_lines(sheets, &lines, self.results());
        worked.findings = self.findings(sheets, &lines);
        if matches!(self, Self::Uncertainty) {
            for sheet in sheets {
                uncertainty::conclude(sheet, &mut worked)?;
            }
        }
        Ok(worked)
    }
}
