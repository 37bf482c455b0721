//! `sar reported`: measured SAR scaled to the tune-up power, and the further tests that it calls for.

use std::ops::RangeInclusive;

use super::duty;
use super::estimate::{Estimate, values};
use super::figures::{ONE_DECIMAL, amount, known_to, signed};
use super::formulas::{largest, reported_sar, spread};
use super::inputs::{EXPOSURE, MASS, POWER, SAR, TUNE_UP, mass};
use super::limit::{LIMIT, is_over, limit_w_kg};
use super::line::Line;
use super::mass::Mass;
use crate::finding::Severity::{Error, Note, Warning};
use crate::names::key;
use crate::problem::Result;
use crate::table::{Column, Figure};
use crate::units::Dbm;

/// How far under the tune-up power SAR may be measured (KDB 447498 D01 v06).
const MOST_UNDER_TUNE_UP_DB: f64 = 2.0;

/// Our choice: just inside the 5 % that IEEE 1528 allows.
const MOST_DRIFT_DB: f64 = 0.2;

/// Over this reported SAR for 1 g, the device holder's influence is checked. Our choice, after FCC practice.
const HOLDER_CHECK_W_KG: f64 = 1.2;

// The measured SAR for 1 g, and the scatter, that call for repeats (KDB 865664 D01).
const FIRST_REPEAT_W_KG: f64 = 0.8;
const SECOND_REPEAT_W_KG: f64 = 1.45;
const THIRD_REPEAT_W_KG: f64 = 1.5;
const MOST_SPREAD: f64 = 1.20;

struct Repeat {
    column: Column,
    /// Of the flag that asks for it.
    code: &'static str,
    /// How that flag's message begins.
    opening: &'static str,
}

const FIRST: Repeat = Repeat { column: Column::optional("repeated_sar_w_kg", &[]), code: "repeat", opening: "A" };
const SECOND: Repeat =
    Repeat { column: Column::optional("second_repeated_sar_w_kg", &[]), code: "second-repeat", opening: "A second" };
const THIRD: Repeat =
    Repeat { column: Column::optional("third_repeated_sar_w_kg", &[]), code: "third-repeat", opening: "A third" };
const REPEATS: [Repeat; 3] = [FIRST, SECOND, THIRD];

pub(super) const COLUMNS: &[Column] = &[
    SAR,
    MASS,
    POWER.or_absent(),
    TUNE_UP.or_absent(),
    duty::RATIO,
    duty::PERCENT,
    LIMIT,
    Column::BAND.or_absent(),
    EXPOSURE.or_absent(),
    Column::optional("equipment_class", &["class"]).key(),
    Column::optional("power_drift_db", &["driftdb"]),
    Column::optional("band_span_mhz", &[]),
    FIRST.column,
    SECOND.column,
    THIRD.column,
];

pub(super) fn work(line: &mut Line) -> Result<()> {
    let row = line.row;
    let Some(original) = amount(row, "sar_w_kg")? else { return Ok(()) };
    let mass = mass(row)?;
    let mut sars = vec![original];
    for repeat in REPEATS {
        if let Some(sar) = amount(row, repeat.column.name)? {
            sars.push(sar);
        }
    }
    check_repeats(line, &sars, mass)?;

    let highest_measured = largest(&values(&sars));
    // A table of repeats alone has no powers.
    let is_repeats_alone = row.sheet.has(FIRST.column.name) && !row.sheet.has("tune_up_dbm");
    let highest = if is_repeats_alone { highest_measured } else { scale(line, original, highest_measured)? };

    let limit = limit_w_kg(row, mass)?;
    if is_over(highest, limit) {
        let message = format!("SAR is {highest:.3} W/kg, over the limit of {limit} W/kg. Reduce the power.");
        line.flag(Error, "over-limit", message);
    }
    if let Some(drift_db) = row.number("power_drift_db")?
        && is_over(drift_db.abs(), MOST_DRIFT_DB)
    {
        line.flag(Warning, "drift", "The power drifted by more than 0.2 dB. Measure again.");
    }
    if is_over(highest, HOLDER_CHECK_W_KG * mass.factor()) {
        let message = "Reported SAR is over 1.2 W/kg (3 for 10 g). Check the influence of the device holder.";
        line.flag(Warning, "holder-check", message);
    }
    check_channels(line, highest, mass)
}

/// `sars` are the original measurement and then its repeats.
fn check_repeats(line: &mut Line, sars: &[Figure], mass: Mass) -> Result<()> {
    let made = sars.len() - 1;
    if made > 0 {
        line.record("ratio", 3, Estimate::of_list(sars, spread))?;
    }
    let needed = repeats_needed(&values(sars), mass);
    for Repeat { column, code, opening } in REPEATS.into_iter().take(needed).skip(made) {
        let message =
            format!("{opening} repeat of the band's highest measurement is needed; give it as {}.", column.name);
        line.flag(Warning, code, message);
    }
    Ok(())
}

/// How many repeats the original measurement, which comes first, and those made so far call for.
pub(super) fn repeats_needed(sars_w_kg: &[f64], mass: Mass) -> usize {
    const FLOAT_NOISE: f64 = 1e-12;
    let reach = |sars: &[f64], threshold: f64| largest(sars) >= threshold * mass.factor() - FLOAT_NOISE;
    let scatter = |sars: &[f64]| spread(sars) > MOST_SPREAD + FLOAT_NOISE;
    let original = &sars_w_kg[..sars_w_kg.len().min(1)];
    let first_two = &sars_w_kg[..sars_w_kg.len().min(2)];

    if reach(sars_w_kg, THIRD_REPEAT_W_KG) && scatter(sars_w_kg) {
        3
    } else if reach(first_two, SECOND_REPEAT_W_KG) || (reach(first_two, FIRST_REPEAT_W_KG) && scatter(first_two)) {
        2
    } else if reach(original, FIRST_REPEAT_W_KG) {
        1
    } else {
        0
    }
}

/// Adds the reported SAR of the original measurement, and returns that of the highest.
fn scale(line: &mut Line, original: Figure, highest_w_kg: f64) -> Result<f64> {
    const CONTINUOUS: Figure = Figure { value: 1.0, half_digit: 0.0 };
    let row = line.row;
    let power = row.need("power_dbm", row.power("power_dbm")?)?;
    let tune_up = row.need("tune_up_dbm", row.power("tune_up_dbm")?)?;
    let period = duty::period(row, duty::FRAME_IN_BURSTS)?.unwrap_or(CONTINUOUS);
    // A power printed as 24 was still read to a tenth of a dB.
    let power_as_read = known_to(row.need("power_dbm", signed(row, "power_dbm")?)?, ONE_DECIMAL);

    let reported = Estimate::of([original, power_as_read, period], |[sar_w_kg, power_dbm, period]| {
        reported_sar(sar_w_kg, Dbm(power_dbm), tune_up, period)
    });
    line.record("reported_sar_w_kg", 4, reported)?;

    if is_over(tune_up.above(power).0, MOST_UNDER_TUNE_UP_DB) {
        let message = "The measured power is more than 2 dB under the tune-up power. Measure again nearer to it.";
        line.flag(Warning, "under-tune-up", message);
    } else if power > tune_up {
        let message =
            "The measured power is over the tune-up power, so SAR was not scaled down. Correct the tune-up power.";
        line.flag(Warning, "over-tune-up", message);
    }
    Ok(reported_sar(highest_w_kg, power, tune_up, period.value))
}

fn check_channels(line: &mut Line, reported_w_kg: f64, mass: Mass) -> Result<()> {
    let row = line.row;
    let span_mhz = match row.positive("band_span_mhz")? {
        Some(stated) => Some(stated),
        None => row.text("band").and_then(uplink_span_mhz),
    };
    let possible_spans_mhz: RangeInclusive<f64> = match span_mhz {
        Some(known) => known..=known,
        None => 0.0..=f64::INFINITY,
    };
    let calls_for_more = |&span_mhz: &f64| is_over(reported_w_kg, more_channels_threshold_w_kg(span_mhz, mass));
    if calls_for_more(possible_spans_mhz.start()) {
        let message = "Reported SAR is high enough to call for the band's other channels in this position.";
        line.flag(Warning, "more-channels", message);
    } else if calls_for_more(possible_spans_mhz.end()) {
        let message = "In a band over 100 MHz wide this may call for more channels. Add band_span_mhz to decide.";
        line.flag(Note, "band-span-unknown", message);
    }
    Ok(())
}

/// Reported SAR over this calls for the band's other channels (KDB 447498 D01 v06).
fn more_channels_threshold_w_kg(band_span_mhz: f64, mass: Mass) -> f64 {
    let one_gram = if band_span_mhz <= 100.0 {
        0.8
    } else if band_span_mhz < 200.0 {
        0.6
    } else {
        0.4
    };
    one_gram * mass.factor()
}

/// An upper bound on the width of a common band's uplink, good for choosing among the three thresholds.
fn uplink_span_mhz(band: &str) -> Option<f64> {
    const NARROW_SYSTEMS: [&str; 8] = ["gsm", "gprs", "cdma", "wcdma", "umts", "bluetooth", "wlan24", "wifi24"];
    const BEFORE_BAND_NUMBER: [&str; 5] = ["lteband", "lteb", "nrbandn", "nrn", "n"];
    let name = key(band);
    if NARROW_SYSTEMS.iter().any(|system| name.starts_with(system)) {
        return Some(100.0);
    }
    let number = BEFORE_BAND_NUMBER.iter().find_map(|prefix| name.strip_prefix(prefix)?.parse::<u32>().ok())?;
    match number {
        1..=5 | 7 | 8 | 12..=14 | 17..=20 | 25 | 26 | 28 | 30 | 38..=40 | 66 | 71 => Some(100.0),
        41 => Some(194.0),
        48 => Some(150.0),
        42 | 43 | 77..=79 => Some(f64::INFINITY),
        _ => None,
    }
}
