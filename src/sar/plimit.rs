//! `sar plimit`: the power at which each measurement meets the design target.

use super::duty;
use super::estimate::Estimate;
use super::figures::{TWO_DECIMALS, known_to, printed};
use super::formulas;
use super::inputs::{MASS, POWER, Reading, SAR, reading};
use super::line::Line;
use crate::finding::Severity::Warning;
use crate::problem::Result;
use crate::table::{Column, Figure};

pub(super) const COLUMNS: &[Column] =
    &[SAR, MASS, POWER, duty::RATIO, duty::PERCENT, duty::SLOTS, Column::optional("printed_target_w_kg", &[])];

pub(super) fn work(line: &mut Line, targets_w_kg: [Option<Figure>; 2]) -> Result<()> {
    let row = line.row;
    let Some(reading) = reading(row)? else { return Ok(()) };
    let Some(target) = reading.mass.choose(targets_w_kg) else {
        let grams = reading.mass.grams();
        return Err(row.problem(format!("there is no target for {grams} g"), format!("give --target-{grams}g")));
    };
    let mut plimit = estimate(reading, known_to(target, TWO_DECIMALS));

    // The row's arithmetic is held to the target that the row itself prints.
    if let Some(own_target) = printed(row, "target_w_kg")?
        && own_target.value > 0.0
    {
        plimit = Estimate { value: plimit.value, ..estimate(reading, own_target) };
        if (own_target.value - target.value).abs() > own_target.half_digit {
            let message = format!(
                "The row prints a target of {} W/kg, and its printed Plimit is checked against that; \
                 plimit_dbm uses {}.",
                own_target.value, target.value
            );
            line.flag(Warning, "other-target", message);
        }
    }
    line.record("plimit_dbm", 3, plimit)
}

fn estimate(reading: Reading, target_w_kg: Figure) -> Estimate {
    Estimate::of([reading.period, reading.sar_w_kg, target_w_kg], |[period, sar_w_kg, target_w_kg]| {
        formulas::plimit(reading.power, period, sar_w_kg, target_w_kg).0
    })
}
