//! Splits tables that stand side by side under one header: for 1 g and 10 g, or for several channels or exposures.

use super::context::MatchedColumn;
use super::matcher::MatchQuality;
use crate::sar::formulas::Mass;
use crate::sar::names::{ExposureKind, word_of};
use crate::table::KeyValue;
use crate::units::tokens;

/// A table is split for each mass that the heading of one of these columns names.
const MAIN_COLUMNS: [&str; 4] = ["sar_w_kg", "printed_sar_w_kg", "transmitter_w_kg", "target_sar_1w_w_kg"];

/// The endings of the names of columns whose values belong to one mass.
const PER_MASS: [&str; 7] =
    ["_w_kg", "printed_delta_pct", "plimit_dbm", "printed_ratio", "splsr", "_value", "threshold_mw"];

pub(super) fn group_by_mass(columns: &mut [MatchedColumn]) {
    let masses = masses_of(columns);
    for column in columns {
        let Some(matched) = column.matched else { continue };
        let is_per_mass = PER_MASS.iter().any(|end| matched.column.ends_with(end));
        let mass = match column.mass {
            Some(named) if is_per_mass || column.is("printed_scaling_factor") => named,
            // Other columns without a mass go to the first table, but such a transmitter is in the sums of both.
            None if is_per_mass && !column.is("transmitter_w_kg") && !masses.is_empty() => masses[0],
            _ => continue,
        };
        if masses.contains(&mass) {
            column.group.push(KeyValue { column: "mass_g", value: mass.grams().to_string() });
        } else {
            column.matched = None;
        }
    }
}

/// Lists the masses that the table gives results for, 1 g first.
fn masses_of(columns: &[MatchedColumn]) -> Vec<Mass> {
    let is_main = |column: &&MatchedColumn| MAIN_COLUMNS.iter().any(|name| column.is(name));
    let mut masses: Vec<Mass> = columns.iter().filter(is_main).filter_map(|column| column.mass).collect();
    if masses.is_empty() {
        masses.extend(columns.iter().filter(|column| column.matched.is_some()).find_map(|column| column.mass));
    }
    masses.sort_by_key(|mass| mass.grams());
    masses
}

pub(super) fn group_by_further_keys(columns: &mut [MatchedColumn]) {
    for column in columns {
        if let Some(matched) = column.matched.filter(|matched| matched.quality != MatchQuality::Named) {
            column.group.extend(further_keys(matched.column, &column.raw.parts));
        }
    }
}

/// Returns the keys that tell columns of one meaning apart, such as the channel in `Low`, `Mid` and `High`.
fn further_keys(column: &str, parts: &[String]) -> Vec<KeyValue> {
    let text = parts.join(" ");
    let words = tokens(&text);
    let first_of =
        |names: &[&str]| words.iter().filter_map(word_of).find(|word| names.contains(word)).map(String::from);
    // Names such as `lte_mid_dbm` and `nr_low_dbm` are carriers to be added, not channels.
    let is_a_name = matches!(parts, [only] if only.contains('_'));
    let named = match column {
        _ if is_a_name => Vec::new(),
        "carrier_dbm" | "printed_frame_power_dbm" | "printed_total_power_dbm" => {
            vec![("channel", first_of(&["low", "lowest", "mid", "middle", "high"]))]
        }
        "printed_sar_w_kg" => vec![
            ("exposure", ExposureKind::named_in(&text).map(|exposure| exposure.to_string())),
            ("equipment_class", first_of(&["licensed", "dts", "dss", "unii", "nii"])),
            ("condition", first_of(&["simultaneous", "standalone"])),
        ],
        _ => Vec::new(),
    };
    named.into_iter().filter_map(|(column, value)| Some(KeyValue { column, value: value? })).collect()
}
