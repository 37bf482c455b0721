//! What a reviewer should know about a SAR Char.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::band::{Band, band_key, power_class};
use super::char_cell::Plimit;
use super::formulas::frame_average;
use super::inputs::Measurement;
use super::mass::Basis;
use super::names::transmitter_key;
use super::rules::Rules;
use crate::finding::{Finding, Severity};
use crate::names::key;
use crate::units::{Db, Dbm};

/// A value rounded to the nearest 0.1 dB, from inputs that were rounded too, may be this much too high. Our choice.
const ROUNDED_UP: Db = Db(0.055);

const FLOAT_NOISE: Db = Db(1e-9);

/// Holds each chosen value to what the measurements allow.
pub(super) fn review_chosen(cells: &[Plimit]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut rounded_up = Vec::new();
    for cell in cells {
        let Some(chosen) = cell.chosen else { continue };
        let excess = chosen.above(cell.unrounded);
        if excess > ROUNDED_UP {
            let message = format!(
                "The chosen Plimit, {} dBm, is {:.2} dB above what the measurements allow. Choose {:.1} dBm or less.",
                chosen.0, excess.0, cell.rounded.0
            );
            findings.push(Finding::error("plimit-too-high", cell.name(), message));
        } else if excess > FLOAT_NOISE {
            rounded_up.push(cell.name());
        }
    }
    let message =
        "The chosen Plimit was rounded to the nearest 0.1 dB, which here is up. Choose the value in plimit_dbm.";
    if let Some(finding) = Finding::grouped(Severity::Warning, "plimit-rounded-up", &rounded_up, message) {
        findings.push(finding);
    }
    findings
}

/// For a project that has a table of chosen values.
pub(super) fn not_chosen(cells: &[Plimit]) -> Option<Finding> {
    let places: Vec<String> = cells.iter().filter(|cell| cell.chosen.is_none()).map(Plimit::name).collect();
    let message = "The table of chosen values has none for these cells, so nothing was held to them. Add them.";
    Finding::grouped(Severity::Warning, "plimit-not-chosen", &places, message)
}

pub(super) fn exposure_unmeasured(places: &[String]) -> Option<Finding> {
    let message = "The DSI covers this exposure, but the band has no measurement of it. \
                   Add one, or make sure that it is excluded.";
    Finding::grouped(Severity::Warning, "exposure-unmeasured", places, message)
}

pub(super) fn bounding_nothing<'a>(rows: impl Iterator<Item = &'a Measurement>) -> Option<Finding> {
    let places: Vec<String> = rows.map(|row| format!("{} ({}, {})", row.place(), row.band, row.exposure)).collect();
    let message = "These measurements bound no cell: only a fallback covers them, and their band does not need it. \
                   Add their exposure to their own DSI's `covers`.";
    Finding::grouped(Severity::Warning, "row-not-used", &places, message)
}

pub(super) fn not_an_extremity<'a>(rules: &Rules, rows: impl Iterator<Item = &'a Measurement>) -> Option<Finding> {
    let [_, of_an_extremity] = rules.targets_w_kg;
    let lower_w_kg = rules.trunk_target_10g_w_kg.filter(|&own| Some(own) < of_an_extremity)?;
    let is_lowered = |row: &&Measurement| row.basis == Basis::TenGramsElsewhere && !row.is_for_information;
    let places: Vec<String> =
        rows.filter(is_lowered).map(|row| format!("{} ({})", row.place(), row.exposure)).collect();
    let message = format!(
        "These rows are over 10 g, but name no extremity, so their target is {lower_w_kg:.3} W/kg. \
         The FCC asks for 1 g of head and body. For another regime, state limit_10g_w_kg."
    );
    Finding::grouped(Severity::Warning, "not-an-extremity", &places, message)
}

/// Names that may be one band's, whose Plimit would then be split among them.
pub(super) fn bands_alike(cells: &[Plimit]) -> Option<Finding> {
    let mut alike = IndexMap::<_, IndexMap<String, &str>>::new();
    for cell in cells {
        // `B66` and `Band 66` name no system, and are mostly LTE's.
        let without_system = || Band::named(&format!("LTE {}", cell.band)).filter(|_| key(&cell.band).starts_with('b'));
        if let Some(band) = Band::named(&cell.band).or_else(without_system) {
            let names = alike.entry((band, power_class(&cell.band))).or_default();
            names.entry(band_key(&cell.band)).or_insert(&cell.band);
        }
    }
    let spelt_twice = alike.values().filter(|names| names.len() > 1);
    let places: IndexSet<String> =
        spelt_twice.map(|names| Vec::from_iter(names.values().copied()).join(", ")).collect();
    let message = "These names look like one band's, but each got its own Plimit. If they are one, spell them alike.";
    Finding::grouped(Severity::Warning, "bands-alike", &Vec::from_iter(places), message)
}

/// A Plimit rises with the measured power, so one that the transmitter cannot send is a slip that counts.
pub(super) fn over_pmax<'a>(rows: impl Iterator<Item = &'a Measurement>, cells: &[Plimit]) -> Option<Finding> {
    // Our choice: Pmax is a nominal power, and a device may lie over it by its tolerance.
    const TOLERANCE: Db = Db(1.5);
    let mut highest_pmax_dbm = HashMap::new();
    for cell in cells {
        let Some(pmax) = cell.pmax else { continue };
        let highest_dbm = highest_pmax_dbm.entry(transmitter_key(&cell.antenna, &cell.band)).or_insert(pmax.0);
        *highest_dbm = pmax.0.max(*highest_dbm);
    }
    let mut places = Vec::new();
    for row in rows {
        let Some(&pmax_dbm) = highest_pmax_dbm.get(&transmitter_key(&row.antenna, &row.band)) else { continue };
        if frame_average(row.power, row.period).above(Dbm(pmax_dbm)) > TOLERANCE {
            places.push(format!("{} ({} at {} dBm, with a Pmax of {pmax_dbm})", row.place(), row.band, row.power.0));
        }
    }
    let message = "Averaged over time, these powers are over 1.5 dB above Pmax, and Plimit rises with them. \
                   Check the power, the duty cycle and Pmax.";
    Finding::grouped(Severity::Warning, "power-over-pmax", &places, message)
}

/// Each measurement comes with its own Plimit.
pub(super) fn printed_higher(measurements: &[(Measurement, Dbm)]) -> Option<Finding> {
    // A filing rounds its target to two decimals. Our choice.
    const ROUNDED_TARGET: Db = Db(0.025);
    let is_higher = |(row, own): &&(Measurement, Dbm)| {
        row.least_printed_plimit.is_some_and(|printed| printed.above(*own) > ROUNDED_TARGET)
    };
    let places: Vec<String> = measurements.iter().filter(is_higher).map(|(row, _)| row.place()).collect();
    let message = "These rows print a higher Plimit than their inputs give at this project's target. Check both.";
    Finding::grouped(Severity::Warning, "printed-plimit-higher", &places, message)
}
