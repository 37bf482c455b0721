//! `sar reported`: scales measured SAR to the device's maximum power and duty cycle, and compares it with the limit.

use super::further_tests::{REPEAT_COLUMNS, check_holder_and_channels, check_repeats};
use super::scaling::SarScaling;
use crate::finding::about_sar::{NOT_SCALED, OVER_LIMIT, REPEATS_NOT_SCALED};
use crate::problem::Result;
use crate::sar::formulas::largest;
use crate::sar::reading::{
    CLASS, LIMIT, MASS, POWER, RowCheck, SAR, SarLimit, TUNE_UP, check_conditions, non_negative, printed_column,
    printed_value, values_of,
};
use crate::table::{Column, RoundedNumber};

/// The key in a row's results of the highest reported SAR among the original measurement and its repeats.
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
    REPEAT_COLUMNS[0],
    REPEAT_COLUMNS[1],
    REPEAT_COLUMNS[2],
    printed_column("printed_reported_sar_w_kg").recurring(),
    printed_column("printed_scaling_factor").shared(),
    printed_column("printed_scaling_db").shared(),
    printed_column("printed_duty_scaling_factor").shared(),
    printed_column("printed_ratio").recurring(),
];

pub(super) fn check_row(check: &mut RowCheck) -> Result<()> {
    let row = check.row;
    let mut sars = Vec::from_iter(non_negative(row, SAR.name)?);
    let has_original = !sars.is_empty();
    for column in REPEAT_COLUMNS {
        sars.extend(non_negative(row, column.name)?);
    }
    if sars.is_empty() {
        check.skip_printed("printed_scaling_factor");
        check.skip_printed("printed_scaling_db");
        check.skip_printed("printed_duty_scaling_factor");
        if printed_value(row, "reported_sar_w_kg")?.is_none() {
            return Ok(());
        }
    } else if !has_original {
        return Err(check.missing(SAR.name));
    }
    let basis = check.basis_of_either_mass(SAR.name)?;
    let mut highest_w_kg = 0.0;
    if has_original {
        check_repeats(check, &sars, basis)?;
        highest_w_kg = scale(check, &sars)?;
    }

    let worst_w_kg = check.or_printed_if_worse("reported_sar_w_kg", highest_w_kg)?;
    let limit = SarLimit::of(check, basis)?;
    if limit.is_exceeded(check, worst_w_kg) {
        let opening = if worst_w_kg > highest_w_kg { "The printed SAR" } else { "SAR" };
        check.flag(OVER_LIMIT, format!("{opening} is {worst_w_kg:.3} W/kg, over {limit}."));
    }
    check_conditions(check);
    // The holder check and further channels depend on reported SAR, which a table of repeats alone does not give.
    if check.results.contains_key(HIGHEST) { check_holder_and_channels(check, highest_w_kg, basis) } else { Ok(()) }
}

/// Adds the reported SAR of the original measurement, `sars[0]`, and returns the highest reported SAR of all `sars`.
fn scale(check: &mut RowCheck, sars: &[RoundedNumber]) -> Result<f64> {
    let sheet = check.row.sheet;
    let is_repeats_alone = sheet.has(REPEAT_COLUMNS[0].name) && !sheet.has(TUNE_UP.name);
    if is_repeats_alone && !sheet.has("printed_scaling_factor") {
        let has_a_power = sheet.has(POWER.name) || sheet.headings.iter().any(|heading| heading.is_unknown());
        let cause = "The table has no tune-up power, so SAR was held to its limit as measured.";
        check.flag(if has_a_power { NOT_SCALED } else { REPEATS_NOT_SCALED }, cause);
        return Ok(largest(&values_of(sars)));
    }
    let scaling = SarScaling::of(check)?;
    let reported = scaling.applied_to(sars[0]);
    let highest = sars.iter().fold(reported, |highest, &sar| highest.highest(scaling.applied_to(sar)));
    check.add_result("reported_sar_w_kg", 4, reported)?;
    check.results.insert(HIGHEST.to_owned(), highest);

    let mut positions = sheet.positions("printed_reported_sar_w_kg");
    if let Some(last) = positions.pop() {
        check.compare_at(last, 4, &[reported, highest])?;
    }
    // Some tables scale in steps, and print the SAR after each step.
    for earlier in positions {
        let [by_power, by_duty] = scaling.steps().map(|step| step.applied_to(sars[0]));
        check.compare_at(earlier, 4, &[reported, by_power, by_duty])?;
    }
    scaling.compare_factors(check)?;
    Ok(highest.value)
}
