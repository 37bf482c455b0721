//! `pdchar diff` compares two sets of limits.

use std::path::PathBuf;

use serde_json::json;

use super::console::{Console, table_text};
use super::status::{CommandResult, ExitStatus};
use super::value_parsers::within;
use super::wildcards::one_path;
use crate::finding::counted;
use crate::limits::changes;
use crate::problem::Problems;
use crate::report::{read_limits, tables};
use crate::units::Db;

#[derive(clap::Args)]
pub(super) struct DiffArguments {
    /// A result folder or a table of limits: what is allowed
    #[arg(value_parser = one_path())]
    reference: PathBuf,
    /// A result folder or a table of limits: what is to be checked
    #[arg(value_parser = one_path())]
    other: PathBuf,
    /// How much more power OTHER may allow
    #[arg(long, default_value_t = 0.01, value_name = "DB", value_parser = within(0.0..=100.0))]
    tolerance_db: f64,
    /// Print the changes as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &DiffArguments, console: &Console) -> CommandResult {
    let mut problems = Problems::default();
    let reference = problems.keep(read_limits(&arguments.reference));
    let other = problems.keep(read_limits(&arguments.other));
    let (Some(reference), Some(other)) = (reference, other) else { return Err(problems) };
    console.findings(&reference.findings);
    console.findings(&other.findings);

    let tolerance_db = arguments.tolerance_db;
    let changes = changes(&reference.limits, &other.limits);
    let rises: Vec<Db> = changes.iter().filter_map(|change| change.rise()).collect();
    let higher = rises.iter().filter(|rise| rise.0 > tolerance_db).count();
    let unmatched = changes.len() - rises.len();
    let status = if higher > 0 || unmatched > 0 { ExitStatus::Failed } else { ExitStatus::Done };

    let table = tables::changes(&changes);
    if arguments.json {
        console.json(&json!({
            "changes": table.records(),
            "higher": higher,
            "unmatched": unmatched,
            "exit_status": status as u8,
        }))?;
    } else if changes.is_empty() {
        console.info(format!("No change in {}.", counted(reference.limits.len(), "limit")));
    } else {
        let changed = counted(rises.len(), "limit");
        console.info(table_text(&table));
        console.info(format!(
            "\n{changed} changed; {higher} higher than the reference by over {tolerance_db} dB; \
             {unmatched} in one table only."
        ));
    }
    Ok(status)
}
