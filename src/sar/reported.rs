//! `sar reported`: measured SAR scaled to the most that the device may send, and held to its limit.

use super::columns::{CLASS, LIMIT, MASS, POWER, SAR, TUNE_UP, printed};
use super::conditions;
use super::estimate::values;
use super::figures::{self, amount};
use super::formulas::largest;
use super::further_tests::{REPEATS, check_repeats, check_setup};
use super::limit::Limit;
use super::line::Line;
use super::scaling::Scaling;
use crate::finding::Severity::{Error, Note, Warning};
use crate::problem::Result;
use crate::table::{Column, Figure};

/// Among a line's results, the reported SAR of its highest repeat.
pub(super) const HIGHEST: &str = "highest";

pub(super) const COLUMNS: &[Column] = &[
    SAR,
    MASS,
    POWER.or_absent(),
    TUNE_UP,
    LIMIT,
    CLASS,
    Column::optional("max_duty_cycle_pct", &[]).shared(),
    Column::optional("band_span_mhz", &[]).shared(),
    REPEATS[0].column,
    REPEATS[1].column,
    REPEATS[2].column,
    printed("printed_reported_sar_w_kg").recurring(),
    printed("printed_scaling_factor").shared(),
    printed("printed_scaling_db").shared(),
    printed("printed_duty_scaling_factor").shared(),
    printed("printed_ratio").recurring(),
];

pub(super) fn work(line: &mut Line) -> Result<()> {
    let row = line.row;
    let mut sars = Vec::from_iter(amount(row, SAR.name)?);
    let has_original = !sars.is_empty();
    for repeat in REPEATS {
        sars.extend(amount(row, repeat.column.name)?);
    }
    if sars.is_empty() {
        line.excuse("printed_scaling_factor");
        line.excuse("printed_scaling_db");
        line.excuse("printed_duty_scaling_factor");
        if figures::printed(row, "reported_sar_w_kg")?.is_none() {
            return Ok(());
        }
    } else if !has_original {
        return Err(line.missing(SAR.name));
    }
    let basis = line.basis_of_either_mass(SAR.name)?;
    let mut highest_w_kg = 0.0;
    if has_original {
        check_repeats(line, &sars, basis)?;
        highest_w_kg = scale(line, &sars)?;
    }

    let held_w_kg = line.or_as_printed("reported_sar_w_kg", highest_w_kg)?;
    let limit = Limit::of(line, basis)?;
    if limit.is_exceeded(line, held_w_kg) {
        let opening = if held_w_kg > highest_w_kg { "The printed SAR" } else { "SAR" };
        line.flag(Error, "over-limit", format!("{opening} is {held_w_kg:.3} W/kg, over {limit}. Reduce the power."));
    }
    conditions::check(line);
    // These tests follow from reported SAR, which a table of repeats alone does not give.
    if line.results.contains_key(HIGHEST) { check_setup(line, highest_w_kg, basis) } else { Ok(()) }
}

/// Adds the reported SAR of the original measurement, which comes first, and returns that of the highest.
fn scale(line: &mut Line, sars: &[Figure]) -> Result<f64> {
    let sheet = line.row.sheet;
    let is_repeats_alone = sheet.has(REPEATS[0].column.name) && !sheet.has(TUNE_UP.name);
    if is_repeats_alone && !sheet.has("printed_scaling_factor") {
        let has_a_power = sheet.has(POWER.name) || sheet.headings.iter().any(|heading| heading.is_unknown());
        let message = "The table has no tune-up power, so SAR was held to its limit as measured. Add tune_up_dbm.";
        line.flag(if has_a_power { Warning } else { Note }, "not-scaled", message);
        return Ok(largest(&values(sars)));
    }
    let scaling = Scaling::of(line)?;
    let reported = scaling.applied_to(sars[0]);
    let highest = sars.iter().fold(reported, |highest, &sar| highest.highest(scaling.applied_to(sar)));
    line.add("reported_sar_w_kg", 4, reported)?;
    line.results.insert(HIGHEST.to_owned(), highest);

    let mut positions = sheet.positions("printed_reported_sar_w_kg");
    if let Some(last) = positions.pop() {
        line.compare_at(last, 4, &[reported, highest])?;
    }
    // Some tables scale in steps, and print each.
    for earlier in positions {
        let [by_power, by_duty] = scaling.steps().map(|step| step.applied_to(sars[0]));
        line.compare_at(earlier, 4, &[reported, by_power, by_duty])?;
    }
    scaling.compare_factors(line)?;
    Ok(highest.value)
}
