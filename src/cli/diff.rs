//! `pdchar diff`.

use std::path::PathBuf;

use serde_json::json;

use super::console::{Console, aligned};
use super::{Finish, Status, within};
use crate::finding::counted;
use crate::limits::changes;
use crate::problem::Problems;
use crate::report::{read_limits, tables};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A result folder or a table of limits: what is allowed
    reference: PathBuf,
    /// A result folder or a table of limits: what is to be checked
    other: PathBuf,
    /// How much more power OTHER may allow
    #[arg(long, default_value_t = 0.01, value_name = "DB", value_parser = within(0.0..=100.0))]
    tolerance_db: f64,
    /// Print the changes as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let (both, notes): (Vec<_>, Vec<_>) =
        Problems::gather([&arguments.reference, &arguments.other].map(|path| read_limits(path)))?.into_iter().unzip();
    console.findings(&notes.concat());
    let changes = changes(&both[0], &both[1]);
    let higher =
        changes.iter().filter(|change| change.rise().is_some_and(|rise| rise.0 > arguments.tolerance_db)).count();
    let unmatched = changes.iter().filter(|change| change.rise().is_none()).count();
    let (table, status) =
        (tables::changes(&changes), if higher + unmatched > 0 { Status::Failed } else { Status::Done });
    if arguments.json {
        console.json(&json!({ "changes": table.records(), "higher": higher, "unmatched": unmatched, "exit_status": status as u8 }))?;
    } else if changes.is_empty() {
        console.say(format!("No change in {}.", counted(both[0].len(), "limit")));
    } else {
        console.say(aligned(&table));
        let (changed, tolerance) = (counted(changes.len() - unmatched, "limit"), arguments.tolerance_db);
        console.say(format!("\n{changed} changed; {higher} higher than the reference by over {tolerance} dB; {unmatched} in one table only."));
    }
    Ok(status)
}
