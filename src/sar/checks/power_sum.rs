//! `sar power-sum`: adds the powers of several carriers, and averages the total over a frame.

use crate::finding::about_sar::BLANK_CARRIER;
use crate::problem::{Result, quoted};
use crate::sar::formulas::{GSM_SLOT_PERIOD, frame_average, total_power};
use crate::sar::reading::{
    ONE_DECIMAL, RowCheck, TUNE_UP, ValueRange, duty_cycle, figure_at, printed_column, with_precision,
};
use crate::table::{Column, RoundedNumber};
use crate::units::Dbm;

const CARRIER: Column = Column::required("carrier_dbm", &["powerdbm"]).recurring().shared();

pub(super) const COLUMNS: &[Column] = &[
    CARRIER,
    TUNE_UP,
    printed_column("printed_total_power_dbm"),
    printed_column("printed_frame_power_dbm"),
    printed_column("printed_frame_tune_up_dbm").shared(),
    printed_column("printed_frame_factor_db").shared(),
    printed_column("printed_scaling_factor"),
];

pub(super) fn check_row(check: &mut RowCheck) -> Result<()> {
    let carriers = carriers_dbm(check)?;
    if carriers.is_empty() {
        return Ok(());
    }
    let total = ValueRange::of_list(&carriers, |carriers| total_power(carriers).0);
    check.add_and_compare("total_power_dbm", 3, total)?;

    if let Some(period) = frame_period(check)? {
        let factor_db = ValueRange::of([period], |[period]| frame_average(Dbm(0.0), period).0);
        check.add_and_compare("frame_power_dbm", 3, total.plus(factor_db))?;
        // Tables print the frame factor with either sign.
        check.compare("frame_factor_db", 2, &[factor_db, factor_db.negated()])?;
        if let Some(tune_up) = check.power(TUNE_UP.name)? {
            check.compare("frame_tune_up_dbm", 2, &[ValueRange::exact(tune_up.value).plus(factor_db)])?;
        }
    }
    if let Some(tune_up) = check.power(TUNE_UP.name)? {
        let factor = ValueRange::of_list(&carriers, |carriers| Dbm(tune_up.value).above(total_power(carriers)).ratio());
        check.add_and_compare("scaling_factor", 4, factor)?;
    }
    Ok(())
}

/// Reads the duty cycle's period. A table of GSM powers may give only the slots, in the name of each mode.
fn frame_period(check: &mut RowCheck) -> Result<Option<RoundedNumber>> {
    let in_the_mode = check.row.text("mode").and_then(duty_cycle::slots_in);
    let stated = duty_cycle::read_period(check, GSM_SLOT_PERIOD)?;
    Ok(stated.or(in_the_mode.map(|slots| RoundedNumber::exact(GSM_SLOT_PERIOD / slots))))
}

/// Reads the power of each carrier. One cell may list several, separated by `;`.
fn carriers_dbm(check: &mut RowCheck) -> Result<Vec<RoundedNumber>> {
    let row = check.row;
    let mut carriers = Vec::new();
    let mut blank = Vec::new();
    for position in row.sheet.positions(CARRIER.name) {
        match row.text_at(position) {
            Some(list) if list.contains(';') => {
                for text in list.split(';') {
                    carriers.push(with_precision(row.figure_in(position, text.trim())?, ONE_DECIMAL));
                }
            }
            Some(_) => {
                check.flag_missing_unit(row, position, CARRIER.name);
                carriers.extend(figure_at(row, position)?);
            }
            None => blank.push(quoted(&row.sheet.headings[position].text)),
        }
    }
    if !carriers.is_empty() && !blank.is_empty() {
        check.assume(BLANK_CARRIER.naming(blank.join(", ")), "A carrier has no value, and added nothing.");
    }
    for carrier in &carriers {
        row.check_power("a carrier's power", carrier.value)?;
    }
    Ok(carriers)
}
