//! `sar plimit`: computes the power at which each measurement meets the design target.

use crate::finding::about_sar::{
    MINIMUM_OF_MISSING_ROWS, OTHER_TARGET, TARGET_MAY_BE_OVER_LIMIT, TARGET_OVER_LIMIT, TARGET_TOO_HIGH,
};
use crate::problem::Result;
use crate::sar::formulas::plimit_for_target;
use crate::sar::reading::{
    LIMIT, MASS, POWER, PlimitInputs, RowCheck, SAR, SarLimit, TWO_DECIMALS, ValueRange, merged_from, printed_column,
    printed_value, read_plimit_inputs, with_precision,
};
use crate::table::{Column, RoundedNumber};

const PRINTED_TARGET: Column = printed_column("printed_target_w_kg").shared();
const PRINTED_MINIMUM: Column = printed_column("printed_min_plimit_dbm");

pub(super) const COLUMNS: &[Column] =
    &[SAR, MASS, POWER, LIMIT, PRINTED_TARGET, printed_column("printed_plimit_dbm"), PRINTED_MINIMUM];

pub(super) fn check_row(check: &mut RowCheck, targets_w_kg: [Option<RoundedNumber>; 2]) -> Result<()> {
    let row = check.row;
    check.skip_printed(PRINTED_TARGET.name);
    let Some(inputs) = read_plimit_inputs(check)? else { return Ok(()) };
    let Some(target) = inputs.basis.mass().choose(targets_w_kg) else {
        if check.is_for_information {
            return Ok(());
        }
        let grams = inputs.basis.mass().grams();
        return Err(row.problem(format!("there is no target for {grams} g"), format!("give --target-{grams}g")));
    };
    let limit = SarLimit::of(check, inputs.basis)?;
    if !check.is_for_information && limit.is_exceeded(check, target.value) {
        // A row that names no exposure may be of an extremity, for which the target would be right.
        let kind = if row.text("exposure").is_some() { TARGET_OVER_LIMIT } else { TARGET_MAY_BE_OVER_LIMIT };
        check.flag(kind, format!("The target, {} W/kg, is over {limit}.", target.value));
    }
    let mut plimit = plimit_range(inputs, with_precision(target, TWO_DECIMALS));

    // The printed Plimit is compared at the target that the row prints. A wrong target is a separate finding.
    let source = row.sheet.position(PRINTED_TARGET.name).and_then(|at| merged_from(row, at)).unwrap_or(row);
    if let Some(printed_target) = printed_value(source, "target_w_kg")?
        && printed_target.value > 0.0
    {
        plimit = ValueRange { value: plimit.value, ..plimit_range(inputs, printed_target) };
        check_target(check, printed_target, target.value);
    }
    check.add_and_compare("plimit_dbm", 3, plimit)
}

fn check_target(check: &mut RowCheck, printed: RoundedNumber, stated_w_kg: f64) {
    let excess_w_kg = printed.value - stated_w_kg;
    let opening = format!("The row prints a target of {} W/kg", printed.value);
    if excess_w_kg > printed.half_digit {
        check.flag(TARGET_TOO_HIGH, format!("{opening}, above the stated {stated_w_kg}, so its Plimit is too high."));
    } else if -excess_w_kg > printed.half_digit {
        let cause =
            format!("{opening}, and its printed Plimit is checked against that; plimit_dbm uses {stated_w_kg}.");
        check.flag(OTHER_TARGET, cause);
    }
}

fn plimit_range(inputs: PlimitInputs, target_w_kg: RoundedNumber) -> ValueRange {
    ValueRange::of([inputs.period, inputs.sar_w_kg, target_w_kg], |[period, sar_w_kg, target_w_kg]| {
        plimit_for_target(inputs.power, period, sar_w_kg, target_w_kg).0
    })
}

/// Compares each printed minimum Plimit. It may be the minimum of the rows that its merged cell spans, or of its band.
pub(super) fn check_minima(checks: &mut [RowCheck]) -> Result<()> {
    let first_position = checks.first().and_then(|check| check.row.sheet.position(PRINTED_MINIMUM.name));
    let Some(position) = first_position else { return Ok(()) };
    for index in 0..checks.len() {
        let row = checks[index].row;
        let Some(printed) = printed_value(row, "min_plimit_dbm")? else { continue };
        let below = checks[index + 1..].iter().take_while(|other| other.row.verbatim(position).is_empty()).count();
        let of_its_cell = lowest_plimit(checks[index..=index + below].iter());
        let of_its_band = lowest_plimit(checks.iter().filter(|other| other.row.text("band") == row.text("band")));
        let minima: Vec<ValueRange> = of_its_cell.into_iter().chain(of_its_band).collect();
        let Some(&first) = minima.first() else { continue };

        let check = &mut checks[index];
        check.add_result("min_plimit_dbm", 3, first)?;
        if minima.iter().all(|minimum| printed.value + printed.half_digit < minimum.low) {
            let cause = "The printed minimum is lower than any Plimit here, as if rows were missing.";
            check.flag(MINIMUM_OF_MISSING_ROWS, cause);
            check.skipped.push(position);
        } else {
            check.compare_at(position, 3, &minima)?;
        }
    }
    Ok(())
}

fn lowest_plimit<'a>(checks: impl Iterator<Item = &'a RowCheck<'a>>) -> Option<ValueRange> {
    checks.filter_map(|check| check.results.get("plimit_dbm").copied()).reduce(ValueRange::lowest)
}
