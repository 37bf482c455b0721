//! The frequency, the distance and the powers of a transmitter that may go without a SAR test.

use super::columns::{FREQUENCY, POWER, SPACING, TUNE_UP};
use super::edition::Edition;
use super::estimate::Estimate;
use super::figures::{figure_at, printed, range_at};
use super::limit::is_over;
use super::line::Line;
use crate::finding::Severity::Warning;
use crate::problem::Result;
use crate::table::{Figure, Row};
use crate::units::{Db, Dbm};

/// ERP is EIRP less the gain of a half-wave dipole.
const DIPOLE_GAIN: Db = Db(2.15);

pub(super) struct Transmitter {
    /// One frequency, or both ends of a range.
    pub frequencies_mhz: Vec<f64>,
    pub distance_mm: f64,
    /// Conducted, with its tune-up tolerance. A table of thresholds alone has none.
    pub power_mw: Option<f64>,
    pub eirp_mw: Option<f64>,
    /// The conducted power as the table prints it in mW, from which it may have worked on.
    pub printed_mw: Option<f64>,
}

impl Transmitter {
    pub fn read(line: &mut Line, edition: Edition) -> Result<Self> {
        let frequencies_mhz = frequencies_mhz(line, edition)?;
        let distance_mm = line.signed(SPACING.name)?.ok_or_else(|| line.missing(SPACING.name))?.value;
        if distance_mm < 0.0 {
            return Err(line.row.problem(format!("spacing_mm is negative: {distance_mm}"), "correct the value"));
        }
        let power_mw = power_mw(line)?;
        let printed_mw = printed(line.row, "power_mw")?.map(|printed| printed.value);
        Ok(Self { frequencies_mhz, distance_mm, power_mw, eirp_mw: eirp_mw(line, power_mw)?, printed_mw })
    }

    pub fn erp_mw(&self) -> Option<f64> {
        Some(self.eirp_mw? / DIPOLE_GAIN.ratio())
    }
}

fn frequencies_mhz(line: &mut Line, edition: Edition) -> Result<Vec<f64>> {
    // Our choice: a frequency that was rounded to three digits is still the same.
    const SAME: f64 = 0.005;
    // These are FR2 bands in GHz, and few portable devices' in MHz.
    const MMWAVE_GHZ: std::ops::RangeInclusive<f64> = 24.0..=71.0;
    let row = line.row;
    let mut stated = Vec::new();
    for (column, mhz_per_unit) in [(FREQUENCY.name, 1.0), ("freq_ghz", 1e3)] {
        if let Some(position) = row.sheet.position(column) {
            stated.push(Vec::from_iter(range_at(line.holder(column), position)?.iter().map(|own| mhz_per_unit * own)));
        }
    }
    stated.retain(|frequencies| !frequencies.is_empty());
    let Some(frequencies_mhz) = stated.first() else { return Err(line.missing(FREQUENCY.name)) };
    if stated.iter().any(|other| (other[0] / frequencies_mhz[0] - 1.0).abs() > SAME) {
        return Err(row.problem("the row gives two frequencies that differ", "keep one of them"));
    }
    if let Some(mhz) = frequencies_mhz.iter().find(|mhz| !edition.range_mhz().contains(mhz)) {
        let (lowest, highest) = edition.range_mhz().into_inner();
        let cause = format!("{mhz} MHz is outside the range of {}, {lowest} to {highest} MHz", edition.title());
        return Err(row.problem(cause, "check the unit; other frequencies need another procedure"));
    }
    if frequencies_mhz.iter().any(|mhz| MMWAVE_GHZ.contains(mhz)) {
        line.flag(Warning, "frequency-unit", "The frequency was read in MHz, but looks like one in GHz. Check it.");
    }
    Ok(frequencies_mhz.clone())
}

/// Whether the table has a column for the power with its tune-up tolerance.
pub(super) fn has_the_most(row: Row) -> bool {
    row.sheet.has(TUNE_UP.name) || row.sheet.has("power_mw")
}

fn in_milliwatts(power_dbm: Figure) -> Estimate {
    Estimate::of([power_dbm], |[dbm]| Dbm(dbm).milliwatts())
}

/// Of the columns that each claim to give the most.
fn highest_tune_up(line: &mut Line) -> Result<Option<Figure>> {
    let row = line.row;
    let mut highest = line.power(TUNE_UP.name)?;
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

/// Is added as a result where the row gives it in dBm.
fn power_mw(line: &mut Line) -> Result<Option<f64>> {
    let row = line.row;
    let tune_up = highest_tune_up(line)?.map(in_milliwatts);
    let measured = line.power(POWER.name)?.map(in_milliwatts);
    let stated_mw = line.positive("power_mw")?;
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

    let most_mw = tune_up.map(|tune_up| tune_up.value).or(stated_mw.map(|stated| stated.value));
    if most_mw.is_none() && has_the_most(row) {
        return Err(line.missing(if row.sheet.has("power_mw") { "power_mw" } else { TUNE_UP.name }));
    }
    let Some(power_mw) = most_mw.into_iter().chain(measured.map(|measured| measured.value)).reduce(f64::max) else {
        return if row.sheet.has(POWER.name) { Err(line.missing(POWER.name)) } else { Ok(None) };
    };
    if tune_up.or(measured).is_none() {
        return Ok(Some(power_mw));
    }
    record_power(line, power_mw, measured).map(Some)
}

/// Returns the power to judge: where a printed one disagrees, either may be the wrong one.
fn record_power(line: &mut Line, power_mw: f64, measured: Option<Estimate>) -> Result<f64> {
    let mut ways = vec![Estimate::exact(power_mw)];
    line.add("power_mw", 2, ways[0])?;
    // A table may convert each of its powers.
    if line.row.sheet.positions("printed_power_mw").len() > 1 {
        ways.extend(measured);
    }
    line.compare("power_mw", 2, &ways)?;
    if line.agrees() == Some(false) { line.or_as_printed("power_mw", power_mw) } else { Ok(power_mw) }
}

/// The highest that the row's EIRP, ERP and antenna gain give.
fn eirp_mw(line: &mut Line, power_mw: Option<f64>) -> Result<Option<f64>> {
    let stated = line.power("eirp_dbm")?.map(|eirp| Dbm(eirp.value).milliwatts());
    let from_erp = line.power("erp_dbm")?.map(|erp| Dbm(erp.value).plus(DIPOLE_GAIN).milliwatts());
    let from_gain = line.signed("gain_dbi")?.zip(power_mw).map(|(gain, mw)| mw * Db(gain.value).ratio());
    Ok([stated, from_erp, from_gain].into_iter().flatten().reduce(f64::max))
}
