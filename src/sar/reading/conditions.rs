//! Checks the conditions of a SAR measurement: its power drift, and its frequency against its band.
//!
//! No result is computed from these columns, so a cell that cannot be read never stops the calculation.

use super::cells::figure_at;
use super::operands::merged_from;
use super::row_check::RowCheck;
use crate::finding::about_sar::{DRIFT, DRIFT_UNREADABLE, FREQUENCY_DIFFERS};
use crate::sar::names::{RadioBand, is_word, names_a_further_band};
use crate::table::{Column, Heading, PrintedNumber, Row};
use crate::units::{Unit, is_small_drift, tokens};

const TEST_FREQUENCY: Column = Column::condition("test_freq_mhz", &[]).shared();
const DRIFT_DB: Column = Column::condition("power_drift_db", &["driftdb"]);
const DRIFT_PCT: Column = Column::condition("power_drift_pct", &[]);

pub(crate) const CONDITIONS: &[Column] = &[TEST_FREQUENCY, DRIFT_DB, DRIFT_PCT];

/// Checks a row that has a result. A row that gives both masses is checked only once.
pub(crate) fn check_conditions(check: &mut RowCheck) {
    if !check.is_for_information {
        check_drift(check);
        check_frequency(check);
    }
}

fn check_drift(check: &mut RowCheck) {
    for (column, unit) in [(DRIFT_DB, Unit::Db), (DRIFT_PCT, Unit::Percent)] {
        for position in check.row.sheet.positions(column.name) {
            match figure_at(check.row, position) {
                Ok(Some(drift)) if !is_small_drift(drift.value, unit) => {
                    check.flag(DRIFT, "The power drifted by more than 0.2 dB, or 5 %.");
                }
                Ok(_) => {}
                Err(_) => check.flag(DRIFT_UNREADABLE, "The drift is not one number, and was not checked."),
            }
        }
    }
}

/// Flags a frequency outside the band's uplink. A row under the wrong band may be the worst case of the right one.
fn check_frequency(check: &mut RowCheck) {
    // We chose this margin so that a band's round name, such as 850 MHz, may stand for its channel.
    const MARGIN: f64 = 0.02;
    let row = check.row;
    let Some(name) = row.text("band").filter(|name| !names_a_further_band(name)) else { return };
    let Some((band, uplink)) = RadioBand::named_in(name).and_then(|band| Some((band, band.uplink_mhz()?))) else {
        return;
    };
    let (low_mhz, high_mhz) = uplink.into_inner();
    let stated = row.sheet.positions(TEST_FREQUENCY.name).into_iter().filter_map(|at| frequency_mhz(row, at));
    for mhz in stated.filter(|&mhz| mhz < low_mhz * (1.0 - MARGIN) || mhz > high_mhz * (1.0 + MARGIN)) {
        let band = band.name();
        check.flag(FREQUENCY_DIFFERS, format!("{band} sends from {low_mhz} to {high_mhz} MHz, not at {mhz} MHz."));
    }
}

/// The settings that tell a band's tests apart, as the table prints them. No result depends on them.
#[derive(Clone, Debug, Default)]
pub(crate) struct TestSignal {
    pub frequency_mhz: Option<f64>,
    pub bandwidth: String,
    /// The number of resource blocks and their offset, as in `50/0`.
    pub resource_blocks: String,
    /// The service and the modulation.
    pub service: String,
}

impl TestSignal {
    pub fn of(row: Row) -> Self {
        let source = |position: usize| merged_from(row, position).unwrap_or(row);
        let under = |words: &[&str], separator: &str| {
            let has_word = |heading: &Heading| tokens(&heading.text).iter().any(|token| is_word(token, words));
            let is_free = |heading: &Heading| heading.column.is_none_or(|column| column == "service");
            let headings = row.sheet.headings.iter().enumerate();
            let wanted = headings.filter(|(_, heading)| is_free(heading) && !heading.is_ignored && has_word(heading));
            Vec::from_iter(wanted.filter_map(|(position, _)| row.text_at(position))).join(separator)
        };
        let mut frequencies = row.sheet.positions(TEST_FREQUENCY.name).into_iter();
        Self {
            frequency_mhz: frequencies.find_map(|position| frequency_mhz(source(position), position)),
            bandwidth: under(&["bandwidth", "bw"], "/"),
            resource_blocks: under(&["rb", "rbs"], "/"),
            service: under(&["service", "modulation"], ", "),
        }
    }
}

/// Reads a frequency. Returns `None` for a bandwidth or a channel number, which may stand under the same heading.
fn frequency_mhz(row: Row, position: usize) -> Option<f64> {
    const OF_ANY_BAND_MHZ: std::ops::RangeInclusive<f64> = 400.0..=7200.0;
    let written = PrintedNumber::parse(row.text_at(position)?)?;
    let unit = written.unit.or(row.sheet.headings[position].unit).unwrap_or(Unit::Mhz);
    unit.convert(written.figure()?.value, Unit::Mhz).filter(|mhz| OF_ANY_BAND_MHZ.contains(mhz))
}
