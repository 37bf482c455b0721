//! Tables that stand side by side under one header: for 1 g and 10 g, or for several channels or exposures.

use super::claim::Fit;
use super::context::Reading;
use crate::sar::exposure::Exposure;
use crate::sar::mass::Mass;
use crate::table::Key;
use crate::units::{Token, tokens};

/// There is a table for each mass that one of these names.
const MAIN_COLUMNS: [&str; 4] = ["sar_w_kg", "printed_sar_w_kg", "transmitter_w_kg", "target_sar_1w_w_kg"];

/// How the names of the columns end whose figures are for one mass.
const PER_MASS: [&str; 7] =
    ["_w_kg", "printed_delta_pct", "plimit_dbm", "printed_ratio", "splsr", "_value", "threshold_mw"];

pub(super) fn group_by_mass(readings: &mut [Reading]) {
    let masses = masses_of(readings);
    for reading in readings {
        let Some(claim) = reading.claim else { continue };
        let is_per_mass = PER_MASS.iter().any(|end| claim.column.ends_with(end));
        let mass = match reading.mass {
            Some(own) if is_per_mass || reading.is("printed_scaling_factor") => own,
            // A transmitter that names no mass takes part in the sums of both.
            None if is_per_mass && !reading.is("transmitter_w_kg") && !masses.is_empty() => masses[0],
            _ => continue,
        };
        if masses.contains(&mass) {
            reading.group.push(Key { column: "mass_g", value: mass.grams().to_string() });
        } else {
            reading.claim = None;
        }
    }
}

/// Those that the table is for, 1 g first.
fn masses_of(readings: &[Reading]) -> Vec<Mass> {
    let is_main = |reading: &&Reading| MAIN_COLUMNS.iter().any(|column| reading.is(column));
    let mut masses: Vec<Mass> = readings.iter().filter(is_main).filter_map(|reading| reading.mass).collect();
    if masses.is_empty() {
        masses.extend(readings.iter().filter(|reading| reading.claim.is_some()).find_map(|reading| reading.mass));
    }
    masses.sort_by_key(|mass| mass.grams());
    masses
}

pub(super) fn group_by_further_keys(readings: &mut [Reading]) {
    for reading in readings {
        if let Some(claim) = reading.claim.filter(|claim| claim.fit != Fit::Named) {
            reading.group.extend(further_keys(claim.column, &reading.stack.parts));
        }
    }
}

/// What tells columns of one meaning apart, where they are tables side by side and no terms of a sum.
fn further_keys(column: &str, parts: &[String]) -> Vec<Key> {
    let text = parts.join(" ");
    let first_of = |names: &[&str]| {
        tokens(&text).into_iter().find_map(|token| match token {
            Token::Word(word) if names.contains(&word.as_str()) => Some(word),
            _ => None,
        })
    };
    // `lte_mid_dbm` beside `nr_low_dbm` are carriers.
    let is_a_name = matches!(parts, [only] if only.contains('_'));
    let named = match column {
        _ if is_a_name => Vec::new(),
        "carrier_dbm" | "printed_frame_power_dbm" | "printed_total_power_dbm" => {
            vec![("channel", first_of(&["low", "lowest", "mid", "middle", "high"]))]
        }
        "printed_sar_w_kg" => vec![
            ("exposure", Exposure::named(&text).map(|exposure| exposure.name().to_owned())),
            ("equipment_class", first_of(&["licensed", "dts", "dss", "unii", "nii"])),
            ("condition", first_of(&["simultaneous", "standalone"])),
        ],
        _ => Vec::new(),
    };
    named.into_iter().filter_map(|(column, value)| Some(Key { column, value: value? })).collect()
}
