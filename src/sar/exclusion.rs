//! `sar exclusion`: whether a transmitter is weak enough to go without a SAR test.

use super::edition::{Edition, FCC_NEAR_MM, fcc_estimate_w_kg, fcc_value};
use super::estimate::Estimate;
use super::figures::amount;
use super::inputs::{MASS, SPACING, TUNE_UP, mass};
use super::limit::is_over;
use super::line::{Line, yes_or_no};
use super::mass::Mass;
use crate::finding::Severity::Error;
use crate::names::key;
use crate::problem::Result;
use crate::table::{Cell, Column, Row};

pub(super) const COLUMNS: &[Column] = &[
    MASS,
    SPACING,
    TUNE_UP.or_absent(),
    Column::optional("power_mw", &["tuneupmw"]),
    Column::optional("sar_required", &[]),
    Column::optional("freq_mhz", &["frequencymhz"]),
    Column::optional("freq_ghz", &["frequencyghz"]),
];

#[derive(Clone, Copy)]
struct Transmitter {
    mass: Mass,
    mhz: f64,
    distance_mm: f64,
    power_mw: f64,
}

pub(super) fn work(line: &mut Line, edition: Edition) -> Result<()> {
    let row = line.row;
    let mass = mass(row)?;
    let mhz = frequency_mhz(row, edition)?;
    let distance_mm = row.need("spacing_mm", amount(row, "spacing_mm")?)?.value;
    let power_mw = power_mw(line)?;
    let threshold_mw = edition.threshold_mw(mhz, distance_mm, mass);
    line.record("threshold_mw", 2, Estimate::exact(threshold_mw))?;

    let judged_mw = match edition {
        // By our choice, the FCC's rounding may not tip a transmitter into exclusion.
        Edition::Fcc => power_mw.max(fcc_rounded_mw(power_mw)),
        Edition::Ised => power_mw,
    };
    let is_excluded = !is_over(judged_mw, threshold_mw);
    if edition == Edition::Fcc {
        add_fcc_figures(line, Transmitter { mass, mhz, distance_mm, power_mw }, is_excluded)?;
    }
    line.put("excluded", yes_or_no(is_excluded));
    line.put("edition", edition.title());

    let claims_exclusion = row.text("sar_required").is_some_and(|answer| key(answer) == "no");
    if claims_exclusion && !is_excluded {
        let message = format!(
            "The row says that no SAR test is required, \
             but {power_mw:.1} mW is over the threshold of {threshold_mw:.1} mW. Measure SAR."
        );
        line.flag(Error, "not-excluded", message);
    }
    Ok(())
}

fn frequency_mhz(row: Row, edition: Edition) -> Result<f64> {
    let in_mhz = row.positive("freq_mhz")?;
    let from_ghz = row.positive("freq_ghz")?.map(|ghz| 1e3 * ghz);
    let mhz = row.need("freq_mhz", in_mhz.or(from_ghz))?;
    if !edition.covers(mhz) {
        let cause = format!("{mhz} MHz is outside the range of {}", edition.title());
        return Err(row.problem(cause, "check the unit; other frequencies need another procedure"));
    }
    Ok(mhz)
}

/// Is added as a result where the row gives it in dBm.
fn power_mw(line: &mut Line) -> Result<f64> {
    let row = line.row;
    let Some(tune_up) = row.power("tune_up_dbm")? else {
        return row.need("tune_up_dbm", row.positive("power_mw")?);
    };
    line.record("power_mw", 2, Estimate::exact(tune_up.milliwatts()))?;
    Ok(tune_up.milliwatts())
}

/// The FCC rounds to whole milliwatts (KDB 447498 D01 v06). By our choice, never to zero.
fn fcc_rounded_mw(power_mw: f64) -> f64 {
    if power_mw < 0.5 { power_mw } else { power_mw.round() }
}

fn add_fcc_figures(line: &mut Line, transmitter: Transmitter, is_excluded: bool) -> Result<()> {
    let Transmitter { mass, mhz, distance_mm, power_mw } = transmitter;
    // Both columns stand in every row, so that their order does not depend on the first.
    line.put("exclusion_value", Cell::Empty);
    line.put("estimated_sar_w_kg", Cell::Empty);
    if distance_mm <= FCC_NEAR_MM {
        let value = rounded_or_not(power_mw, |mw| fcc_value(mw, mhz, distance_mm));
        line.record("exclusion_value", 3, value)?;
    }
    if is_excluded {
        let sar = rounded_or_not(power_mw, |mw| fcc_estimate_w_kg(mw, mhz, distance_mm, mass));
        line.record("estimated_sar_w_kg", 4, sar)?;
    }
    Ok(())
}

/// The result is that of the rounded power, but a filing may print that of the unrounded one.
fn rounded_or_not(power_mw: f64, formula: impl Fn(f64) -> f64) -> Estimate {
    let rounded_mw = fcc_rounded_mw(power_mw);
    Estimate {
        value: formula(rounded_mw),
        low: formula(rounded_mw.min(power_mw)),
        high: formula(rounded_mw.max(power_mw)),
    }
}
