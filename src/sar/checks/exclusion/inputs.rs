//! Reads the frequency, the distance and the powers of a transmitter that may need no SAR test.

use crate::finding::about_sar::FREQUENCY_UNIT;
use crate::problem::Result;
use crate::sar::formulas::{DIPOLE_GAIN, Edition, is_over, relative_difference, smallest};
use crate::sar::reading::{
    FREQUENCY, POWER, RowCheck, SPACING, TUNE_UP, ValueRange, figure_at, printed_value, range_at,
};
use crate::table::{RoundedNumber, Row};
use crate::units::{Db, Dbm};

pub(super) struct ExclusionInputs {
    /// One frequency, or both ends of a range.
    pub frequencies_mhz: Vec<f64>,
    pub distance_mm: f64,
    /// The conducted power with its tune-up tolerance. A table of thresholds alone has none.
    pub power_mw: Option<f64>,
    pub eirp_mw: Option<f64>,
    /// The conducted power as the table prints it in mW. The report may have computed its results from this value.
    pub printed_mw: Option<f64>,
}

impl ExclusionInputs {
    pub fn read(check: &mut RowCheck, edition: Edition) -> Result<Self> {
        let frequencies_mhz = frequencies_mhz(check, edition)?;
        let distance_mm = check.signed(SPACING.name)?.ok_or_else(|| check.missing(SPACING.name))?.value;
        if distance_mm < 0.0 {
            return Err(check.row.problem(format!("spacing_mm is negative: {distance_mm}"), "correct the value"));
        }
        let power_mw = power_mw(check)?;
        let printed_mw = printed_value(check.row, "power_mw")?.map(|printed| printed.value);
        Ok(Self { frequencies_mhz, distance_mm, power_mw, eirp_mw: eirp_mw(check, power_mw)?, printed_mw })
    }

    pub fn erp_mw(&self) -> Option<f64> {
        Some(self.eirp_mw? / DIPOLE_GAIN.ratio())
    }

    /// Returns the lowest threshold over the transmitter's frequencies.
    pub fn strictest(&self, threshold_mw: impl Fn(f64) -> f64) -> f64 {
        smallest(&Vec::from_iter(self.frequencies_mhz.iter().copied().map(threshold_mw)))
    }

    /// Does the same for a threshold by frequency and distance that must cover each of the frequencies.
    pub fn strictest_if_covered(&self, threshold_mw: impl Fn(f64, f64) -> Option<f64>) -> Option<f64> {
        let thresholds_mw = self.frequencies_mhz.iter().map(|&mhz| threshold_mw(mhz, self.distance_mm));
        Some(smallest(&thresholds_mw.collect::<Option<Vec<f64>>>()?))
    }
}

fn frequencies_mhz(check: &mut RowCheck, edition: Edition) -> Result<Vec<f64>> {
    // We chose this tolerance so that a frequency still matches after rounding to three digits.
    const TOLERANCE: f64 = 0.005;
    // A number in this range is more likely an FR2 frequency in GHz than a portable device's frequency in MHz.
    const MMWAVE_GHZ: std::ops::RangeInclusive<f64> = 24.0..=71.0;
    let row = check.row;
    let mut stated = Vec::new();
    for (column, mhz_per_unit) in [(FREQUENCY.name, 1.0), ("freq_ghz", 1e3)] {
        if let Some(position) = row.sheet.position(column) {
            let ends = range_at(check.source_row(column), position)?;
            stated.push(Vec::from_iter(ends.iter().map(|end| mhz_per_unit * end)));
        }
    }
    stated.retain(|frequencies| !frequencies.is_empty());
    let Some(frequencies_mhz) = stated.first() else { return Err(check.missing(FREQUENCY.name)) };
    if stated.iter().any(|other| relative_difference(other[0], frequencies_mhz[0]) > TOLERANCE) {
        return Err(row.problem("the row gives two frequencies that differ", "keep one of them"));
    }
    if let Some(mhz) = frequencies_mhz.iter().find(|mhz| !edition.range_mhz().contains(mhz)) {
        let (lowest, highest) = edition.range_mhz().into_inner();
        let cause = format!("{mhz} MHz is outside the range of {}, {lowest} to {highest} MHz", edition.title());
        return Err(row.problem(cause, "check the unit; other frequencies need another procedure"));
    }
    if frequencies_mhz.iter().any(|mhz| MMWAVE_GHZ.contains(mhz)) {
        check.flag(FREQUENCY_UNIT, "The frequency was read in MHz, but looks like one in GHz.");
    }
    Ok(frequencies_mhz.clone())
}

/// Returns whether the table has a column for the maximum power, which includes the tune-up tolerance.
pub(super) fn has_max_power(row: Row) -> bool {
    row.sheet.has(TUNE_UP.name) || row.sheet.has("power_mw")
}

fn in_milliwatts(power_dbm: RoundedNumber) -> ValueRange {
    ValueRange::of([power_dbm], |[dbm]| Dbm(dbm).milliwatts())
}

/// Returns the highest value among the columns of tune-up power.
fn highest_tune_up(check: &mut RowCheck) -> Result<Option<RoundedNumber>> {
    let row = check.row;
    let mut highest = check.power(TUNE_UP.name)?;
    for position in row.sheet.positions(TUNE_UP.name).into_iter().skip(1) {
        if let Some(other) = figure_at(row, position)?
            && highest.is_none_or(|known| other.value > known.value)
        {
            row.check_power(TUNE_UP.name, other.value)?;
            highest = Some(other);
        }
    }
    Ok(highest)
}

/// Reads the conducted power to judge, and refuses powers that contradict each other.
/// A power that the row gives in dBm is also added as the result `power_mw`.
fn power_mw(check: &mut RowCheck) -> Result<Option<f64>> {
    let row = check.row;
    let tune_up = highest_tune_up(check)?.map(in_milliwatts);
    let measured = check.power(POWER.name)?.map(in_milliwatts);
    let stated_mw = check.positive("power_mw")?;
    if let Some(tune_up) = tune_up
        && let Some(stated_mw) = stated_mw
        && !tune_up.allows(stated_mw)
    {
        let cause = format!("the row gives two powers that differ: {:.2} and {} mW", tune_up.value, stated_mw.value);
        return Err(row.problem(cause, "keep the highest, with its tune-up tolerance"));
    }
    if tune_up.zip(measured).is_some_and(|(tune_up, measured)| is_over(measured.low, tune_up.value)) {
        return Err(row.problem("the measured power is over the tune-up power", "correct one of them"));
    }

    let max_mw = tune_up.map(|tune_up| tune_up.value).or(stated_mw.map(|stated| stated.value));
    if max_mw.is_none() && has_max_power(row) {
        return Err(check.missing(if row.sheet.has("power_mw") { "power_mw" } else { TUNE_UP.name }));
    }
    let Some(power_mw) = max_mw.into_iter().chain(measured.map(|measured| measured.value)).reduce(f64::max) else {
        return if row.sheet.has(POWER.name) { Err(check.missing(POWER.name)) } else { Ok(None) };
    };
    if tune_up.or(measured).is_none() {
        return Ok(Some(power_mw));
    }
    record_power(check, power_mw, measured).map(Some)
}

/// Adds the power in mW, and returns the power to judge. If the printed one disagrees, the higher of the two counts.
fn record_power(check: &mut RowCheck, power_mw: f64, measured: Option<ValueRange>) -> Result<f64> {
    let mut accepted = vec![ValueRange::exact(power_mw)];
    check.add_result("power_mw", 2, accepted[0])?;
    // A table with several columns in mW may convert the measured power too.
    if check.row.sheet.positions("printed_power_mw").len() > 1 {
        accepted.extend(measured);
    }
    check.compare("power_mw", 2, &accepted)?;
    if check.agrees() == Some(false) { check.or_printed_if_worse("power_mw", power_mw) } else { Ok(power_mw) }
}

/// Returns the highest EIRP that follows from the row's EIRP, its ERP, or its power and antenna gain.
fn eirp_mw(check: &mut RowCheck, power_mw: Option<f64>) -> Result<Option<f64>> {
    let stated = check.power("eirp_dbm")?.map(|eirp| Dbm(eirp.value).milliwatts());
    let from_erp = check.power("erp_dbm")?.map(|erp| Dbm(erp.value).plus(DIPOLE_GAIN).milliwatts());
    let from_gain = check.signed("gain_dbi")?.zip(power_mw).map(|(gain, mw)| mw * Db(gain.value).ratio());
    Ok([stated, from_erp, from_gain].into_iter().flatten().reduce(f64::max))
}
