//! The further tests that a measurement calls for.

use std::ops::RangeInclusive;

use super::band::Band;
use super::estimate::{Estimate, values};
use super::formulas::{largest, spread};
use super::limit::is_over;
use super::line::Line;
use super::mass::Basis;
use crate::finding::Severity::{Note, Warning};
use crate::names::key;
use crate::problem::Result;
use crate::table::{Column, Figure, Row};

/// Over this reported SAR for 1 g, the device holder's influence is checked. Our choice, after FCC practice.
const HOLDER_CHECK_W_KG: f64 = 1.2;

// The measured SAR for 1 g, and the scatter, that call for repeats (KDB 865664 D01).
const FIRST_REPEAT_W_KG: f64 = 0.8;
const SECOND_REPEAT_W_KG: f64 = 1.45;
const THIRD_REPEAT_W_KG: f64 = 1.5;
const MOST_SPREAD: f64 = 1.20;

pub(super) struct Repeat {
    pub column: Column,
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
pub(super) const REPEATS: [Repeat; 3] = [FIRST, SECOND, THIRD];

/// `sars` are the original measurement and then its repeats.
pub(super) fn check_repeats(line: &mut Line, sars: &[Figure], basis: Basis) -> Result<()> {
    let made = sars.len() - 1;
    if made > 0 {
        let of_all = Estimate::of_list(sars, spread);
        line.add("ratio", 3, of_all)?;
        // A table may print a ratio beside each repeat.
        let mut ways = vec![of_all];
        for repeat in 1..sars.len() {
            ways.push(Estimate::of_list(&sars[..=repeat], spread));
            ways.push(Estimate::of_list(&[sars[0], sars[repeat]], spread));
        }
        let is_the_only_ratio =
            line.row.sheet.positions("printed_ratio").len() == 1 && !has_ratio_before_last(line.row);
        line.compare("ratio", 3, if is_the_only_ratio { &ways[..1] } else { &ways })?;
    }
    if line.is_for_information {
        return Ok(());
    }
    let needed = repeats_needed(&values(sars), basis);
    for Repeat { column, code, opening } in REPEATS.into_iter().take(needed).skip(made) {
        let message =
            format!("{opening} repeat of the band's highest measurement is needed; give it as {}.", column.name);
        line.flag(Warning, code, message);
    }
    Ok(())
}

/// Whether the printed ratio stands before the second repeat, and so is of the first alone.
fn has_ratio_before_last(row: Row) -> bool {
    row.sheet.position("printed_ratio") < row.sheet.position(SECOND.column.name)
}

/// How many repeats the original measurement, which comes first, and those made so far call for.
pub(super) fn repeats_needed(sars_w_kg: &[f64], basis: Basis) -> usize {
    const FLOAT_NOISE: f64 = 1e-12;
    let reach = |sars: &[f64], threshold: f64| largest(sars) >= threshold * basis.factor() - FLOAT_NOISE;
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

pub(super) fn check_setup(line: &mut Line, reported_w_kg: f64, basis: Basis) -> Result<()> {
    if line.is_for_information {
        return Ok(());
    }
    if is_over(reported_w_kg, HOLDER_CHECK_W_KG * basis.factor()) {
        let message = "Reported SAR is over 1.2 W/kg (3 for an extremity). Check the influence of the device holder.";
        line.flag(Warning, "holder-check", message);
    }
    check_channels(line, reported_w_kg, basis)
}

fn check_channels(line: &mut Line, reported_w_kg: f64, basis: Basis) -> Result<()> {
    let span_mhz = match line.positive("band_span_mhz")? {
        Some(stated) => Some(stated.value),
        None => line.row.text("band").or(line.row.text("mode")).and_then(uplink_span_mhz),
    };
    let possible_spans_mhz: RangeInclusive<f64> = match span_mhz {
        Some(known) => known..=known,
        None => 0.0..=f64::INFINITY,
    };
    let calls_for_more = |&span_mhz: &f64| is_over(reported_w_kg, more_channels_threshold_w_kg(span_mhz, basis));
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
fn more_channels_threshold_w_kg(band_span_mhz: f64, basis: Basis) -> f64 {
    let one_gram = if band_span_mhz <= 100.0 {
        0.8
    } else if band_span_mhz < 200.0 {
        0.6
    } else {
        0.4
    };
    one_gram * basis.factor()
}

fn uplink_span_mhz(band: &str) -> Option<f64> {
    const NARROW_SYSTEMS: [&str; 5] = ["gsm", "gprs", "cdma", "wcdma", "umts"];
    let is_narrow = NARROW_SYSTEMS.iter().any(|system| key(band).starts_with(system));
    if is_narrow { Some(100.0) } else { Band::named(band)?.uplink_span_mhz() }
}
