//! `pdchar sar` computes a table of a SAR report, and checks the values that the report prints.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::console::Console;
use super::sar_terminal;
use super::status::CommandResult;
use super::value_parsers::{one_of, within};
use super::wildcards::one_path;
use crate::finding::Finding;
use crate::problem::{Problem, Problems};
use crate::sar::{Calculation, Edition, Exemption, PowerTable, PowerTableGlossary, summarize, summary_glossary};
use crate::table::{Glossary, NAME_AN_ENCODING, ReadOptions, RoundedNumber, Sheet, TableOrigin, encoding_named};

/// The limit for the general population above 1.5 GHz (47 CFR 1.1310).
const FCC_PD_LIMIT_W_M2: f64 = 10.0;

const AFTER_HELP: &str = "Each takes a table as a report prints it, or with the column names given here, and adds its \
                          results: in short on a terminal, and as CSV in a pipe or a file. The table's own results, \
                          and any column printed_X, are checked, and `agrees` says how that went.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct SarArguments {
    #[command(subcommand)]
    calculation: SarCommand,
}

#[derive(clap::Args)]
struct TableArguments {
    /// CSV, TSV, XLSX (book.xlsx#Sheet) or Parquet
    #[arg(value_parser = one_path())]
    table: PathBuf,
    /// The averaging mass in grams, where the table names none; or the one to read, where it gives both
    #[arg(long, value_parser = ["1", "10"], value_name = "G")]
    mass: Option<String>,
    /// A value for all rows of a column that the table lacks, as in exposure=extremity
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = parse_assignment)]
    values: Vec<(String, String)>,
    /// What a heading means, as in "Pmeas=power_dbm"
    #[arg(long = "column", value_name = "HEADING=NAME", value_parser = parse_assignment)]
    columns: Vec<(String, String)>,
    /// A column or a sheet to pass over
    #[arg(long, value_name = "HEADING")]
    ignore: Vec<String>,
    /// Of a text file that is not Unicode, such as cp949
    #[arg(long, value_parser = parse_encoding)]
    encoding: Option<&'static Encoding>,
}

impl TableArguments {
    fn declared(&self) -> ReadOptions {
        let mass = self.mass.iter().map(|grams| ("mass_g".to_owned(), grams.clone()));
        ReadOptions {
            encoding: self.encoding,
            columns: self.columns.clone(),
            ignore: self.ignore.clone(),
            values: mass.chain(self.values.iter().cloned()).collect(),
        }
    }
}

fn parse_assignment(text: &str) -> Result<(String, String), &'static str> {
    match text.rsplit_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err("give two names with = between them"),
    }
}

fn parse_encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    encoding_named(name).ok_or(NAME_AN_ENCODING)
}

#[derive(clap::Args)]
struct SummaryArguments {
    /// Print only the highest value per exposure and equipment class
    #[arg(long)]
    summary: bool,
    /// Check a report's summary table (exposure, mass_g, equipment_class, printed_sar_w_kg) against those
    #[arg(long, requires = "summary", value_name = "TABLE")]
    printed: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum SarCommand {
    /// Plimit from power_dbm, duty_cycle, sar_w_kg and mass_g
    Plimit {
        #[command(flatten)]
        input: TableArguments,
        /// The design target for 1 g, in W/kg
        #[arg(long = "target-1g", value_name = "W/KG", value_parser = design_target)]
        #[arg(required_unless_present = "target_10g")]
        target_1g: Option<RoundedNumber>,
        /// The design target for 10 g, in W/kg
        #[arg(long = "target-10g", value_name = "W/KG", value_parser = design_target)]
        target_10g: Option<RoundedNumber>,
    },
    /// Reported SAR from sar_w_kg, mass_g, power_dbm, tune_up_dbm and any duty_cycle_pct,
    /// and the tests that it calls for
    Reported {
        #[command(flatten)]
        input: TableArguments,
        #[command(flatten)]
        summary: SummaryArguments,
    },
    /// Sums of *_sar_w_kg, separation ratios from distance_mm, and the total exposure ratio with *_pd_w_m2
    Simultaneous {
        #[command(flatten)]
        input: TableArguments,
        #[command(flatten)]
        summary: SummaryArguments,
        /// The limit of power density, in W/m2
        #[arg(long, default_value_t = FCC_PD_LIMIT_W_M2, value_name = "W/M2", value_parser = within(0.1..=1000.0))]
        pd_limit: f64,
    },
    /// Test exclusion from tune_up_dbm, freq_mhz, spacing_mm, mass_g and any gain_dbi
    Exclusion {
        #[command(flatten)]
        input: TableArguments,
        /// Whose thresholds apply
        #[arg(long, default_value = "fcc", value_parser = one_of::<Edition>())]
        rule: Edition,
        /// For --rule ised: a newer issue's table, with freq_mhz, spacing_mm and threshold_mw, or as it is printed
        #[arg(long, value_name = "TABLE")]
        thresholds: Option<PathBuf>,
    },
    /// A liquid's measured_ and target_ permittivity and conductivity_s_m, to 5 %
    Tissue(TableArguments),
    /// sar_w_kg at input_power_mw against target_sar_1w_w_kg, to 10 %
    SystemCheck(TableArguments),
    /// A dipole's SAR at 1 W in the nominal liquid, or its return loss from resistance_ohm and reactance_ohm
    Dipole(TableArguments),
    /// An uncertainty budget from value_pct, divisor, ci_1g and ci_10g, with k = 2
    Uncertainty(TableArguments),
    /// Test distances from a proximity sensor's trigger_distance_mm
    Proximity(TableArguments),
    /// The sum of the carriers in the *_dbm columns, and the frame-averaged power
    PowerSum(TableArguments),
}

impl SarCommand {
    fn calculation(&self, findings: &mut Vec<Finding>) -> Result<Calculation, Problems> {
        Ok(match *self {
            Self::Plimit { target_1g, target_10g, .. } => Calculation::Plimit { targets_w_kg: [target_1g, target_10g] },
            Self::Reported { .. } => Calculation::Reported,
            Self::Simultaneous { pd_limit, .. } => Calculation::Simultaneous { pd_limit_w_m2: pd_limit },
            Self::Exclusion { rule, ref thresholds, .. } => {
                Calculation::Exclusion(exemption(rule, thresholds.as_deref(), findings)?)
            }
            Self::Tissue(_) => Calculation::Tissue,
            Self::SystemCheck(_) => Calculation::SystemCheck,
            Self::Dipole(_) => Calculation::Dipole,
            Self::Uncertainty(_) => Calculation::Uncertainty,
            Self::Proximity(_) => Calculation::Proximity,
            Self::PowerSum(_) => Calculation::PowerSum,
        })
    }

    fn input(&self) -> &TableArguments {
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

    /// Returns the options of the summary, if one was asked for.
    fn summary(&self) -> Option<&SummaryArguments> {
        match self {
            Self::Reported { summary, .. } | Self::Simultaneous { summary, .. } if summary.summary => Some(summary),
            _ => None,
        }
    }
}

/// Parses a design target. It keeps the number of digits that were typed, which the check of printed values needs.
fn design_target(text: &str) -> Result<RoundedNumber, String> {
    let value = within(0.001..=20.0)(text)?;
    Ok(RoundedNumber::parse(text).unwrap_or(RoundedNumber::exact(value)))
}

fn exemption(edition: Edition, thresholds: Option<&Path>, findings: &mut Vec<Finding>) -> Result<Exemption, Problems> {
    let Some(path) = thresholds else { return Ok(Exemption { edition, table: PowerTable::ised_issue_5() }) };
    if edition != Edition::Ised {
        return Err(Problem::new("the FCC's rules take no table of thresholds", "add --rule ised").into());
    }
    let sheets = read_sheets(path, ReadOptions::default(), &PowerTableGlossary, findings)?;
    findings.extend(sheets.iter().flat_map(|sheet| sheet.findings.clone()));
    Ok(Exemption { edition, table: PowerTable::read(&sheets)? })
}

/// Reads the tables of a file, and adds a warning for anything in it that was not read.
fn read_sheets(
    path: &Path,
    declared: ReadOptions,
    glossary: &dyn Glossary,
    findings: &mut Vec<Finding>,
) -> Result<Vec<Sheet>, Problems> {
    let sheets = Sheet::read_printed(&TableOrigin { declared, ..TableOrigin::new(path) }, glossary)?;
    for sheet in &sheets {
        findings.extend(sheet.unread(glossary.columns(), &|_| None)?);
    }
    Ok(sheets)
}

pub(super) fn run(arguments: &SarArguments, console: &Console) -> CommandResult {
    let command = &arguments.calculation;
    let input = command.input();
    let mut findings = Vec::new();
    let calculation = command.calculation(&mut findings)?;
    let sheets = read_sheets(&input.table, input.declared(), &calculation.glossary(), &mut findings)?;
    let checked = match command.summary() {
        None => calculation.check_tables(&sheets),
        Some(SummaryArguments { printed: None, .. }) => summarize(&calculation, &sheets, None),
        Some(SummaryArguments { printed: Some(path), .. }) => {
            let declared = ReadOptions { encoding: input.encoding, ..ReadOptions::default() };
            let printed = read_sheets(path, declared, &summary_glossary(), &mut findings)?;
            summarize(&calculation, &sheets, Some(&printed))
        }
    };
    // A column that was not read is often why another is missing.
    let checked = checked.inspect_err(|_| _ = console.findings(&distinct(findings.clone())))?;
    match console.terminal_width() {
        Some(width) => console.print_text(sar_terminal::fit_to_width(&checked, width))?,
        None => console.csv(&checked.table)?,
    }
    findings.extend(checked.findings);
    Ok(console.findings(&distinct(findings)))
}

/// Removes repeats and puts errors first. Tables that stand side by side share many of their findings.
fn distinct(mut findings: Vec<Finding>) -> Vec<Finding> {
    let mut seen = HashSet::new();
    findings.retain(|finding| seen.insert((finding.code, finding.place.clone(), finding.message.clone())));
    findings.sort_by_key(|finding| finding.severity);
    findings
}
