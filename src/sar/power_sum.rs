//! `sar power-sum`: the total power of several carriers, and its average over a frame.

use super::duty;
use super::estimate::Estimate;
use super::figures::{ONE_DECIMAL, known_to, term_positions};
use super::formulas::{frame_average, power_sum};
use super::inputs::{POWER, TUNE_UP};
use super::line::Line;
use crate::problem::Result;
use crate::table::{Column, Figure, Row};

pub(super) const COLUMNS: &[Column] =
    &[POWER.or_absent(), TUNE_UP.or_absent(), duty::RATIO, duty::PERCENT, duty::SLOTS];

pub(super) fn work(line: &mut Line) -> Result<()> {
    let row = line.row;
    let carriers = carriers_dbm(row)?;
    if carriers.is_empty() {
        return Ok(());
    }
    let total = Estimate::of_list(&carriers, |carriers| power_sum(carriers).0);
    line.record("total_power_dbm", 3, total)?;

    if let Some(period) = duty::period(row, duty::FRAME_IN_SLOTS)? {
        let period_and_carriers = [&[period], &carriers[..]].concat();
        let average = Estimate::of_list(&period_and_carriers, |inputs| {
            let period = inputs[0];
            let carriers = &inputs[1..];
            frame_average(power_sum(carriers), period).0
        });
        line.record("frame_power_dbm", 3, average)?;
    }
    if let Some(tune_up) = row.power("tune_up_dbm")? {
        let factor = Estimate::of_list(&carriers, |carriers| tune_up.above(power_sum(carriers)).ratio());
        line.record("scaling_factor", 4, factor)?;
    }
    Ok(())
}

/// A cell may hold a `;`-list of carriers.
fn carriers_dbm(row: Row) -> Result<Vec<Figure>> {
    let mut carriers = Vec::new();
    for position in term_positions(row.sheet, "dbm") {
        if row.sheet.headings[position].column == Some(TUNE_UP.name) {
            continue;
        }
        let Some(list) = row.text_at(position) else { continue };
        for text in list.split(';') {
            let carrier = row.figure_in(position, text.trim())?;
            carriers.push(known_to(carrier, ONE_DECIMAL));
        }
    }
    Ok(carriers)
}
