//! Corrects the matches whose meaning depends on the other columns of the table.

use super::matcher::{ColumnMatch, MatchQuality};
use crate::names::key;
use crate::sar::formulas::Mass;
use crate::table::{KeyValue, PrintedColumn, RoundedNumber};
use crate::units::Unit;

/// A column of the file, with its match so far.
pub(super) struct MatchedColumn<'a> {
    pub raw: &'a PrintedColumn<'a>,
    pub matched: Option<ColumnMatch>,
    /// The mass that the heading names.
    pub mass: Option<Mass>,
    /// The keys that assign the column to one of several tables that stand side by side.
    pub group: Vec<KeyValue>,
}

impl MatchedColumn<'_> {
    pub fn is(&self, name: &str) -> bool {
        self.matched.is_some_and(|matched| matched.column == name)
    }

    /// Changes the match, unless the column has a documented name or one that the user gave.
    fn rename(&mut self, name: &'static str) {
        if let Some(matched) = self.matched.as_mut().filter(|matched| matched.quality != MatchQuality::Named) {
            matched.column = name;
        }
    }

    pub fn is_a_rival_of(&self, other: &Self) -> bool {
        other.matched.is_some_and(|matched| self.is(matched.column)) && self.group == other.group
    }

    /// Ranks rival columns by the quality of their match, and then by whether they need no conversion of units.
    pub fn rank(&self) -> Option<(MatchQuality, bool)> {
        let matched = self.matched?;
        Some((matched.quality, matched.unit.is_some() && matched.unit == Unit::last_in(matched.column)))
    }
}

/// Tells an uncertainty budget's columns for 1 g from those for 10 g, since it has both in one row.
pub(super) fn name_by_mass(columns: &mut [MatchedColumn]) {
    for column in columns {
        match column.mass {
            Some(mass) if column.is("ci") => column.rename(mass.choose(["ci_1g", "ci_10g"])),
            Some(Mass::TenGrams) if column.is("printed_1g_pct") => column.rename("printed_10g_pct"),
            _ => {}
        }
    }
}

/// Assigns columns headed only `Deviation` or `Drift` to the liquid's properties, in the order of those.
pub(super) fn name_deviations(columns: &mut [MatchedColumn]) {
    let mut waiting = Vec::new();
    for column in columns {
        if column.is("measured_permittivity") {
            waiting.push("printed_permittivity_delta_pct");
        } else if column.is("measured_conductivity_s_m") {
            waiting.push("printed_conductivity_delta_pct");
        } else if (column.is("printed_delta_pct") || column.is("liquid_drift_pct")) && !waiting.is_empty() {
            column.rename(waiting.remove(0));
        }
    }
}

/// Reads a power in mW as a printed result if the table also has one in dBm.
/// Reads a column of only 3.0 and 7.5 as the KDB's highest exclusion value.
pub(super) fn name_exclusion_figures(columns: &mut [MatchedColumn]) {
    let is_in_mw =
        |column: &MatchedColumn| column.matched.is_some_and(|matched| matched.unit == Some(Unit::Milliwatts));
    let is_a_power = |column: &MatchedColumn| column.is("tune_up_dbm") || column.is("power_dbm");
    let has_dbm = columns.iter().any(|column| is_a_power(column) && !is_in_mw(column));
    let is_a_threshold = |cell: &str| {
        RoundedNumber::parse(&cell.trim_start_matches(['≤', '<', ' ']).replace(',', "."))
            .is_some_and(|figure| [3.0, 7.5].contains(&figure.value))
    };
    for column in columns {
        if is_a_power(column) && is_in_mw(column) {
            column.rename(if has_dbm { "printed_power_mw" } else { "power_mw" });
        } else if column.is("printed_exclusion_value") && column.raw.values().all(is_a_threshold) {
            column.rename("printed_highest_value");
        }
    }
}

/// Reads a duty factor as a printed result if the table also has a duty cycle.
pub(super) fn name_duty_factor(columns: &mut [MatchedColumn]) {
    let has = |name: &str| columns.iter().any(|column| column.is(name));
    if (has("duty_cycle") || has("duty_cycle_pct")) && !has("printed_duty_scaling_factor") {
        for column in columns.iter_mut().filter(|column| column.is("duty_factor")) {
            column.matched =
                column.matched.map(|matched| ColumnMatch { column: "printed_duty_scaling_factor", ..matched });
        }
    }
}

/// Reads a column headed `MIMO` as the total power if the table also has the power of each antenna.
pub(super) fn name_mimo_total(columns: &mut [MatchedColumn]) {
    let is_mimo =
        |column: &MatchedColumn| column.raw.parts.last().is_some_and(|lowest| key(lowest).starts_with("mimo"));
    let others = columns.iter().filter(|column| column.is("carrier_dbm") && !is_mimo(column)).count();
    let mut mimo = Vec::from_iter(columns.iter_mut().filter(|column| column.is("carrier_dbm") && is_mimo(column)));
    if let [total] = &mut mimo[..]
        && others > 1
        && !total.raw.parts.concat().contains('_')
    {
        total.rename("printed_total_power_dbm");
    }
}
