//! `sar plimit`: the power at which each measurement meets the design target.

use super::columns::{LIMIT, MASS, POWER, SAR, printed};
use super::estimate::Estimate;
use super::figures::{self, TWO_DECIMALS, known_to};
use super::formulas;
use super::inputs::{Reading, reading};
use super::limit::Limit;
use super::line::Line;
use super::operands::merged_from;
use crate::finding::Severity::{Error, Warning};
use crate::problem::Result;
use crate::table::{Column, Figure};

const PRINTED_TARGET: Column = printed("printed_target_w_kg").shared();
const PRINTED_MINIMUM: Column = printed("printed_min_plimit_dbm");

pub(super) const COLUMNS: &[Column] =
    &[SAR, MASS, POWER, LIMIT, PRINTED_TARGET, printed("printed_plimit_dbm"), PRINTED_MINIMUM];

pub(super) fn work(line: &mut Line, targets_w_kg: [Option<Figure>; 2]) -> Result<()> {
    let row = line.row;
    line.excuse(PRINTED_TARGET.name);
    let Some(reading) = reading(line)? else { return Ok(()) };
    let Some(target) = reading.basis.mass().choose(targets_w_kg) else {
        if line.is_for_information {
            return Ok(());
        }
        let grams = reading.basis.mass().grams();
        return Err(row.problem(format!("there is no target for {grams} g"), format!("give --target-{grams}g")));
    };
    let limit = Limit::of(line, reading.basis)?;
    if !line.is_for_information && limit.is_exceeded(line, target.value) {
        // Without an exposure, the user's target may well be an extremity's.
        let severity = if row.text("exposure").is_some() { Error } else { Warning };
        let message = format!("The target, {} W/kg, is over {limit}. Lower it.", target.value);
        line.flag(severity, "target-over-limit", message);
    }
    let mut plimit = estimate(reading, known_to(target, TWO_DECIMALS));

    // The row's arithmetic is held to the target that the row itself prints.
    let holder = row.sheet.position(PRINTED_TARGET.name).and_then(|at| merged_from(row, at)).unwrap_or(row);
    if let Some(own_target) = figures::printed(holder, "target_w_kg")?
        && own_target.value > 0.0
    {
        plimit = Estimate { value: plimit.value, ..estimate(reading, own_target) };
        check_target(line, own_target, target.value);
    }
    line.record("plimit_dbm", 3, plimit)
}

fn check_target(line: &mut Line, own: Figure, stated_w_kg: f64) {
    let excess_w_kg = own.value - stated_w_kg;
    let own_w_kg = own.value;
    if excess_w_kg > own.half_digit {
        let message = format!(
            "The row prints a target of {own_w_kg} W/kg, above the stated {stated_w_kg}, so its Plimit is too high. \
             Take plimit_dbm, or check the row's mass."
        );
        line.flag(Error, "target-too-high", message);
    } else if -excess_w_kg > own.half_digit {
        let message = format!(
            "The row prints a target of {own_w_kg} W/kg, and its printed Plimit is checked against that; \
             plimit_dbm uses {stated_w_kg}."
        );
        line.flag(Warning, "other-target", message);
    }
}

fn estimate(reading: Reading, target_w_kg: Figure) -> Estimate {
    Estimate::of([reading.period, reading.sar_w_kg, target_w_kg], |[period, sar_w_kg, target_w_kg]| {
        formulas::plimit(reading.power, period, sar_w_kg, target_w_kg).0
    })
}

/// A printed minimum stands in a merged cell: of the rows down to the next one, or of those of its band.
pub(super) fn check_minima(lines: &mut [Line]) -> Result<()> {
    let Some(position) = lines.first().and_then(|line| line.row.sheet.position(PRINTED_MINIMUM.name)) else {
        return Ok(());
    };
    for index in 0..lines.len() {
        let row = lines[index].row;
        let Some(printed) = figures::printed(row, "min_plimit_dbm")? else { continue };
        let below = lines[index + 1..].iter().take_while(|other| other.row.verbatim(position).is_empty()).count();
        let of_its_cell = lowest(lines[index..=index + below].iter());
        let of_its_band = lowest(lines.iter().filter(|other| other.row.text("band") == row.text("band")));
        let ways: Vec<Estimate> = of_its_cell.into_iter().chain(of_its_band).collect();
        let Some(&first) = ways.first() else { continue };

        let line = &mut lines[index];
        line.add("min_plimit_dbm", 3, first)?;
        if ways.iter().all(|way| printed.value + printed.half_digit < way.low) {
            let message = "The printed minimum is lower than any Plimit here, as if rows were missing. Add them.";
            line.flag(Warning, "not-checked", message);
            line.excused.push(position);
        } else {
            line.compare_at(position, 3, &ways)?;
        }
    }
    Ok(())
}

fn lowest<'a>(lines: impl Iterator<Item = &'a Line<'a>>) -> Option<Estimate> {
    lines.filter_map(|line| line.results.get("plimit_dbm").copied()).reduce(Estimate::lowest)
}
