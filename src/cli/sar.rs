//! `pdchar sar`.

use std::path::PathBuf;

use super::console::Console;
use super::status::Finish;
use super::values::{one_of, within};
use crate::sar::{Calculation, Edition, PRINTED_COLUMNS, describes_a_test, summarize};
use crate::table::{Figure, Format, Origin, Sheet};

/// For the general population above 1.5 GHz (47 CFR 1.1310).
const FCC_PD_LIMIT_W_M2: f64 = 10.0;

const AFTER_HELP: &str = "Each prints its table as CSV with the results added. \
                          A column printed_X is checked against the result X, and `agrees` says how that went.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Arguments {
    #[command(subcommand)]
    calculation: Command,
}

#[derive(clap::Args)]
struct Input {
    /// CSV, TSV, XLSX (book.xlsx#Sheet) or Parquet
    table: PathBuf,
}

#[derive(clap::Args)]
struct Summary {
    /// Print only the highest value per exposure and equipment class
    #[arg(long)]
    summary: bool,
    /// Check a report's summary table (exposure, mass_g, equipment_class, printed_sar_w_kg) against those
    #[arg(long, requires = "summary", value_name = "TABLE")]
    printed: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Plimit from power_dbm, duty_cycle, sar_w_kg and mass_g
    Plimit {
        #[command(flatten)]
        input: Input,
        /// The design target for 1 g, in W/kg
        #[arg(long = "target-1g", value_name = "W/KG", value_parser = target, required_unless_present = "target_10g")]
        target_1g: Option<Figure>,
        /// The design target for 10 g, in W/kg
        #[arg(long = "target-10g", value_name = "W/KG", value_parser = target)]
        target_10g: Option<Figure>,
    },
    /// Reported SAR from sar_w_kg, mass_g, power_dbm, tune_up_dbm and any duty_cycle_pct,
    /// and the tests that it calls for
    Reported {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        summary: Summary,
    },
    /// Sums of *_sar_w_kg, separation ratios from distance_mm, and the total exposure ratio with *_pd_w_m2
    Simultaneous {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        summary: Summary,
        /// The limit of power density, in W/m2
        #[arg(long, default_value_t = FCC_PD_LIMIT_W_M2, value_name = "W/M2", value_parser = within(0.1..=1000.0))]
        pd_limit: f64,
    },
    /// Test exclusion from tune_up_dbm, freq_mhz, spacing_mm and mass_g
    Exclusion {
        #[command(flatten)]
        input: Input,
        /// Whose thresholds apply
        #[arg(long, default_value = "fcc", value_parser = one_of::<Edition>())]
        rule: Edition,
    },
    /// A liquid's measured_ and target_ permittivity and conductivity_s_m, to 5 %
    Tissue(Input),
    /// sar_w_kg at input_power_mw against target_sar_1w_w_kg, to 10 %
    SystemCheck(Input),
    /// A dipole's SAR at 1 W in the nominal liquid, or its return loss from resistance_ohm and reactance_ohm
    Dipole(Input),
    /// An uncertainty budget from value_pct, divisor, ci_1g and ci_10g, with k = 2
    Uncertainty(Input),
    /// Test distances from a proximity sensor's trigger_distance_mm
    Proximity(Input),
    /// The sum of the carriers in the *_dbm columns, and the frame-averaged power
    PowerSum(Input),
}

impl Command {
    fn calculation(&self) -> Calculation {
        match *self {
            Self::Plimit { target_1g, target_10g, .. } => Calculation::Plimit { targets_w_kg: [target_1g, target_10g] },
            Self::Reported { .. } => Calculation::Reported,
            Self::Simultaneous { pd_limit, .. } => Calculation::Simultaneous { pd_limit_w_m2: pd_limit },
            Self::Exclusion { rule, .. } => Calculation::Exclusion(rule),
            Self::Tissue(_) => Calculation::Tissue,
            Self::SystemCheck(_) => Calculation::SystemCheck,
            Self::Dipole(_) => Calculation::Dipole,
            Self::Uncertainty(_) => Calculation::Uncertainty,
            Self::Proximity(_) => Calculation::Proximity,
            Self::PowerSum(_) => Calculation::PowerSum,
        }
    }

    fn input(&self) -> &Input {
        match self {
            Self::Plimit { input, .. }
            | Self::Reported { input, .. }
            | Self::Simultaneous { input, .. }
            | Self::Exclusion { input, .. }
            | Self::Tissue(input)
            | Self::SystemCheck(input)
            | Self::Dipole(input)
            | Self::Uncertainty(input)
            | Self::Proximity(input)
            | Self::PowerSum(input) => input,
        }
    }

    /// If one was asked for.
    fn summary(&self) -> Option<&Summary> {
        match self {
            Self::Reported { summary, .. } | Self::Simultaneous { summary, .. } if summary.summary => Some(summary),
            _ => None,
        }
    }
}

/// Keeps the digits as typed, for the check of printed values.
fn target(text: &str) -> Result<Figure, String> {
    let value = within(0.001..=20.0)(text)?;
    Ok(Figure::parse(text).unwrap_or(Figure::exact(value)))
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let command = &arguments.calculation;
    let calculation = command.calculation();
    let sheet = Sheet::read(&Origin::new(&command.input().table), calculation.columns())?;
    let mut findings = calculation.unread(&sheet)?;
    let worked = match command.summary() {
        None => calculation.work(&sheet)?,
        Some(Summary { printed: None, .. }) => summarize(calculation, &sheet, None)?,
        Some(Summary { printed: Some(path), .. }) => {
            let printed = Sheet::read(&Origin::new(path), PRINTED_COLUMNS)?;
            findings.extend(printed.unread(PRINTED_COLUMNS, &describes_a_test)?);
            summarize(calculation, &sheet, Some(&printed))?
        }
    };
    console.result(&worked.table.encode(Format::Csv)?)?;
    findings.extend(worked.findings);
    findings.sort_by_key(|finding| finding.severity);
    Ok(console.findings(&findings))
}
