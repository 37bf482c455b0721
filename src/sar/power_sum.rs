//! `sar power-sum`: the total power of several carriers, and its average over a frame.

use super::columns::{TUNE_UP, printed};
use super::duty;
use super::estimate::Estimate;
use super::figures::{ONE_DECIMAL, figure_at, known_to};
use super::formulas::{frame_average, power_sum};
use super::line::Line;
use crate::problem::{Result, quoted};
use crate::table::{Column, Figure};
use crate::units::Dbm;

const CARRIER: Column = Column::required("carrier_dbm", &["powerdbm"]).recurring().shared();

pub(super) const COLUMNS: &[Column] = &[
    CARRIER,
    TUNE_UP,
    printed("printed_total_power_dbm"),
    printed("printed_frame_power_dbm"),
    printed("printed_frame_tune_up_dbm").shared(),
    printed("printed_frame_factor_db").shared(),
    printed("printed_scaling_factor"),
];

pub(super) fn work(line: &mut Line) -> Result<()> {
    let carriers = carriers_dbm(line)?;
    if carriers.is_empty() {
        return Ok(());
    }
    let total = Estimate::of_list(&carriers, |carriers| power_sum(carriers).0);
    line.record("total_power_dbm", 3, total)?;

    if let Some(period) = period(line)? {
        let factor_db = Estimate::of([period], |[period]| frame_average(Dbm(0.0), period).0);
        line.record("frame_power_dbm", 3, total.plus(factor_db))?;
        // Tables print it with either sign.
        line.compare("frame_factor_db", 2, &[factor_db, factor_db.negated()])?;
        if let Some(tune_up) = line.power(TUNE_UP.name)? {
            line.compare("frame_tune_up_dbm", 2, &[Estimate::exact(tune_up.value).plus(factor_db)])?;
        }
    }
    if let Some(tune_up) = line.power(TUNE_UP.name)? {
        let factor = Estimate::of_list(&carriers, |carriers| Dbm(tune_up.value).above(power_sum(carriers)).ratio());
        line.record("scaling_factor", 4, factor)?;
    }
    Ok(())
}

/// Tables of GSM powers give the slots in their modes.
fn period(line: &mut Line) -> Result<Option<Figure>> {
    let in_the_mode = line.row.text("mode").and_then(duty::slots_in);
    let stated = duty::period(line, duty::FRAME_IN_SLOTS)?;
    Ok(stated.or(in_the_mode.map(|slots| Figure::exact(duty::FRAME_IN_SLOTS / slots))))
}

/// A cell may hold a `;`-list of carriers.
fn carriers_dbm(line: &mut Line) -> Result<Vec<Figure>> {
    let row = line.row;
    let mut carriers = Vec::new();
    let mut blank = Vec::new();
    for position in row.sheet.positions(CARRIER.name) {
        match row.text_at(position) {
            Some(list) if list.contains(';') => {
                for text in list.split(';') {
                    carriers.push(known_to(row.figure_in(position, text.trim())?, ONE_DECIMAL));
                }
            }
            Some(_) => {
                line.doubt_unit(row, position, CARRIER.name);
                carriers.extend(figure_at(row, position)?);
            }
            None => blank.push(quoted(&row.sheet.headings[position].text)),
        }
    }
    if !carriers.is_empty() && !blank.is_empty() {
        let message = format!("A carrier has no value, and added nothing. Check {}.", blank.join(", "));
        line.assume("blank-as-zero", message);
    }
    for carrier in &carriers {
        row.check_power("a carrier's power", carrier.value)?;
    }
    Ok(carriers)
}
