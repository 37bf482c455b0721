//! The checks of a finished SAR Char. Each returns the findings that a reviewer should see.

use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::cell::Plimit;
use super::measurement::SarMeasurement;
use super::rules::SarRules;
use crate::finding::Finding;
use crate::finding::about_sar::{
    BANDS_ALIKE, EXPOSURE_UNMEASURED, PLIMIT_NOT_CHOSEN, PLIMIT_ROUNDED_UP, PLIMIT_TOO_HIGH, POWER_OVER_PMAX,
    PRINTED_PLIMIT_HIGHER, ROW_NOT_USED, TRUNK_TARGET_APPLIED,
};
use crate::names::key;
use crate::sar::formulas::{LimitBasis, frame_average};
use crate::sar::names::{RadioBand, band_key, power_class, transmitter_key};
use crate::units::{Db, Dbm};

/// Rounding a Plimit to the nearest 0.1 dB, from inputs that were rounded too, may raise it by this much. We chose it.
const MAX_ROUNDING_UP: Db = Db(0.055);

const FLOAT_NOISE: Db = Db(1e-9);

/// Reports each chosen Plimit that is above what the measurements allow.
pub(super) fn chosen_too_high(cells: &[Plimit]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut rounded_up = Vec::new();
    for cell in cells {
        let Some(chosen) = cell.chosen else { continue };
        let excess = chosen.above(cell.unrounded);
        if excess > MAX_ROUNDING_UP {
            let cause = format!(
                "The chosen Plimit, {} dBm, is {:.2} dB above what the measurements allow.",
                chosen.0, excess.0
            );
            findings.push(PLIMIT_TOO_HIGH.naming(format!("{:.1}", cell.rounded.0)).at(cell.name(), cause));
        } else if excess > FLOAT_NOISE {
            rounded_up.push(cell.name());
        }
    }
    let cause = "The chosen Plimit was rounded to the nearest 0.1 dB, which here is up.";
    findings.extend(PLIMIT_ROUNDED_UP.at_each(&rounded_up, cause));
    findings
}

/// Reports the cells that the project's table of chosen values leaves out.
pub(super) fn not_chosen(cells: &[Plimit]) -> Option<Finding> {
    let places: Vec<String> = cells.iter().filter(|cell| cell.chosen.is_none()).map(Plimit::name).collect();
    let cause = "The table of chosen values has none for these cells, so nothing was held to them.";
    PLIMIT_NOT_CHOSEN.at_each(&places, cause)
}

pub(super) fn exposure_unmeasured(places: &[String]) -> Option<Finding> {
    EXPOSURE_UNMEASURED.at_each(places, "The DSI covers this exposure, but the band has no measurement of it.")
}

pub(super) fn unused_rows<'a>(rows: impl Iterator<Item = &'a SarMeasurement>) -> Option<Finding> {
    let places: Vec<String> = rows.map(|row| format!("{} ({}, {})", row.place(), row.band, row.exposure)).collect();
    let cause = "These measurements bound no cell: only a fallback covers them, and their band does not need it.";
    ROW_NOT_USED.at_each(&places, cause)
}

/// Reports the rows over 10 g that got the lower design target of the head and trunk.
pub(super) fn not_an_extremity<'a>(
    rules: &SarRules,
    rows: impl Iterator<Item = &'a SarMeasurement>,
) -> Option<Finding> {
    let [_, extremity_w_kg] = rules.targets_w_kg;
    let lower_w_kg = rules.trunk_target_10g_w_kg.filter(|&trunk_w_kg| Some(trunk_w_kg) < extremity_w_kg)?;
    let is_lowered = |row: &&SarMeasurement| row.basis == LimitBasis::TenGramsElsewhere && !row.is_for_information;
    let places: Vec<String> =
        rows.filter(is_lowered).map(|row| format!("{} ({})", row.place(), row.exposure)).collect();
    let cause = format!("These rows are over 10 g, but name no extremity, so their target is {lower_w_kg:.3} W/kg.");
    TRUNK_TARGET_APPLIED.at_each(&places, cause)
}

/// Reports different names that may mean one band, since each name gets a Plimit from only a part of the rows.
pub(super) fn bands_alike(cells: &[Plimit]) -> Option<Finding> {
    let mut alike = IndexMap::<_, IndexMap<String, &str>>::new();
    for cell in cells {
        // `B66` and `Band 66` name no system, and usually mean LTE.
        let as_lte = || RadioBand::named_in(&format!("LTE {}", cell.band)).filter(|_| key(&cell.band).starts_with('b'));
        if let Some(band) = RadioBand::named_in(&cell.band).or_else(as_lte) {
            let names = alike.entry((band, power_class(&cell.band))).or_default();
            names.entry(band_key(&cell.band)).or_insert(&cell.band);
        }
    }
    let spelt_twice = alike.values().filter(|names| names.len() > 1);
    let places: IndexSet<String> =
        spelt_twice.map(|names| Vec::from_iter(names.values().copied()).join(", ")).collect();
    BANDS_ALIKE.at_each(&Vec::from_iter(places), "These names look like one band's, but each got its own Plimit.")
}

/// Reports measured powers that the transmitter cannot send. Such a typing error raises Plimit by the same amount.
pub(super) fn over_pmax<'a>(rows: impl Iterator<Item = &'a SarMeasurement>, cells: &[Plimit]) -> Option<Finding> {
    // Pmax is a nominal power, which a device may exceed by its tolerance. We chose this allowance for that.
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
    let cause = "Averaged over time, these powers are over 1.5 dB above Pmax, and Plimit rises with them.";
    POWER_OVER_PMAX.at_each(&places, cause)
}

/// Reports the rows that print a higher Plimit than the one computed for them.
pub(super) fn printed_higher(measurements: &[(SarMeasurement, Dbm)]) -> Option<Finding> {
    // We chose this allowance because a filing rounds its design target to two decimals.
    const ROUNDED_TARGET: Db = Db(0.025);
    let is_higher = |(row, computed): &&(SarMeasurement, Dbm)| {
        row.least_printed_plimit.is_some_and(|printed| printed.above(*computed) > ROUNDED_TARGET)
    };
    let places: Vec<String> = measurements.iter().filter(is_higher).map(|(row, _)| row.place()).collect();
    let cause = "These rows print a higher Plimit than their inputs give at this project's target.";
    PRINTED_PLIMIT_HIGHER.at_each(&places, cause)
}
