//! Holds the conditions of a SAR measurement against each other: its frequency and its drift.
//!
//! No result is worked out from these columns, so a cell that is not understood is never refused.

use super::band::{Band, names_a_further_band};
use super::figures::figure_at;
use super::line::Line;
use crate::finding::Severity::Warning;
use crate::table::{Column, Row, Written};
use crate::units::{Unit, is_small_drift};

const TEST_FREQUENCY: Column = Column::condition("test_freq_mhz", &[]).shared();
const DRIFT_DB: Column = Column::condition("power_drift_db", &["driftdb"]);
const DRIFT_PCT: Column = Column::condition("power_drift_pct", &[]);

pub(super) const COLUMNS: &[Column] = &[TEST_FREQUENCY, DRIFT_DB, DRIFT_PCT];

/// For a row that has a result.
pub(super) fn check(line: &mut Line) {
    if !line.is_for_information {
        check_drift(line);
        check_frequency(line);
    }
}

fn check_drift(line: &mut Line) {
    for (column, unit) in [(DRIFT_DB, Unit::Db), (DRIFT_PCT, Unit::Percent)] {
        for position in line.row.sheet.positions(column.name) {
            match figure_at(line.row, position) {
                Ok(Some(drift)) if !is_small_drift(drift.value, unit) => {
                    line.flag(Warning, "drift", "The power drifted by more than 0.2 dB, or 5 %. Measure again.");
                }
                Ok(_) => {}
                Err(_) => line.flag(Warning, "drift", "The drift is not one number, and was not checked. Correct it."),
            }
        }
    }
}

/// A row under the wrong band leaves the right one without its worst case.
fn check_frequency(line: &mut Line) {
    // Our choice: it lets a band's round name, such as 850 MHz, stand for its channel.
    const MARGIN: f64 = 0.02;
    let row = line.row;
    let Some(name) = row.text("band").filter(|name| !names_a_further_band(name)) else { return };
    let Some((band, uplink)) = Band::named(name).and_then(|band| Some((band, band.uplink_mhz()?))) else { return };
    let (low_mhz, high_mhz) = uplink.into_inner();
    let stated = row.sheet.positions(TEST_FREQUENCY.name).into_iter().filter_map(|at| frequency_mhz(row, at));
    for mhz in stated.filter(|&mhz| mhz < low_mhz * (1.0 - MARGIN) || mhz > high_mhz * (1.0 + MARGIN)) {
        let band = band.name();
        let message = format!("{band} sends from {low_mhz} to {high_mhz} MHz, not at {mhz} MHz. Correct one of them.");
        line.flag(Warning, "frequency-differs", message);
    }
}

/// `None` for a bandwidth or a channel's number, which may stand under the same heading.
fn frequency_mhz(row: Row, position: usize) -> Option<f64> {
    const OF_ANY_BAND_MHZ: std::ops::RangeInclusive<f64> = 400.0..=7200.0;
    let written = Written::parse(row.text_at(position)?)?;
    let unit = written.unit.or(row.sheet.headings[position].unit).unwrap_or(Unit::Mhz);
    unit.convert(written.figure()?.value, Unit::Mhz).filter(|mhz| OF_ANY_BAND_MHZ.contains(mhz))
}
