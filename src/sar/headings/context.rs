//! Meanings that follow from the other columns of a table.

use super::claim::{Claim, Fit};
use crate::names::key;
use crate::sar::mass::Mass;
use crate::table::{Figure, Key, Stack};
use crate::units::Unit;

/// A column of the file, with what has been made of it so far.
pub(super) struct Reading<'a> {
    pub stack: &'a Stack<'a>,
    pub claim: Option<Claim>,
    pub mass: Option<Mass>,
    pub group: Vec<Key>,
}

impl Reading<'_> {
    pub fn is(&self, column: &str) -> bool {
        self.claim.is_some_and(|claim| claim.column == column)
    }

    /// A name that the user gave, or that pdchar documents, stands.
    fn rename(&mut self, column: &'static str) {
        if let Some(claim) = self.claim.as_mut().filter(|claim| claim.fit != Fit::Named) {
            claim.column = column;
        }
    }

    pub fn is_a_rival_of(&self, other: &Self) -> bool {
        other.claim.is_some_and(|claim| self.is(claim.column)) && self.group == other.group
    }

    /// Its fit, and then whether it needs no conversion.
    pub fn rank(&self) -> Option<(Fit, bool)> {
        let claim = self.claim?;
        Some((claim.fit, claim.unit.is_some() && claim.unit == Unit::last_in(claim.column)))
    }

    fn unit(&self) -> Option<Unit> {
        self.claim?.unit
    }
}

/// A budget has both masses in one row.
pub(super) fn name_by_mass(readings: &mut [Reading]) {
    for reading in readings {
        match reading.mass {
            Some(mass) if reading.is("ci") => reading.rename(mass.choose(["ci_1g", "ci_10g"])),
            Some(Mass::TenGrams) if reading.is("printed_1g_pct") => reading.rename("printed_10g_pct"),
            _ => {}
        }
    }
}

/// Columns headed only `Deviation` or `Drift` follow their properties, and in the same order.
pub(super) fn name_deviations(readings: &mut [Reading]) {
    let mut waiting = Vec::new();
    for reading in readings {
        if reading.is("measured_permittivity") {
            waiting.push("printed_permittivity_delta_pct");
        } else if reading.is("measured_conductivity_s_m") {
            waiting.push("printed_conductivity_delta_pct");
        } else if (reading.is("printed_delta_pct") || reading.is("liquid_drift_pct")) && !waiting.is_empty() {
            reading.rename(waiting.remove(0));
        }
    }
}

/// Beside a power in dBm, one in mW is a result. A column of 3.0 or 7.5 is the rule's own threshold.
pub(super) fn name_exclusion_figures(readings: &mut [Reading]) {
    let is_in_mw = |reading: &Reading| reading.unit() == Some(Unit::Milliwatts);
    let is_a_power = |reading: &Reading| reading.is("tune_up_dbm") || reading.is("power_dbm");
    let has_dbm = readings.iter().any(|reading| is_a_power(reading) && !is_in_mw(reading));
    let is_a_threshold = |cell: &str| {
        Figure::parse(&cell.trim_start_matches(['≤', '<', ' ']).replace(',', "."))
            .is_some_and(|figure| [3.0, 7.5].contains(&figure.value))
    };
    for reading in readings {
        if is_a_power(reading) && is_in_mw(reading) {
            reading.rename(if has_dbm { "printed_power_mw" } else { "power_mw" });
        } else if reading.is("printed_exclusion_value") && reading.stack.values().all(is_a_threshold) {
            reading.rename("printed_highest_value");
        }
    }
}

/// Beside a duty cycle, a duty factor is a result.
pub(super) fn name_duty_factor(readings: &mut [Reading]) {
    let has = |column: &str| readings.iter().any(|reading| reading.is(column));
    if (has("duty_cycle") || has("duty_cycle_pct")) && !has("printed_duty_scaling_factor") {
        for reading in readings.iter_mut().filter(|reading| reading.is("duty_factor")) {
            reading.claim = reading.claim.map(|claim| Claim { column: "printed_duty_scaling_factor", ..claim });
        }
    }
}

/// Beside its antennas, `MIMO` is their sum.
pub(super) fn name_mimo_total(readings: &mut [Reading]) {
    let is_mimo = |reading: &Reading| reading.stack.parts.last().is_some_and(|lowest| key(lowest).starts_with("mimo"));
    let others = readings.iter().filter(|reading| reading.is("carrier_dbm") && !is_mimo(reading)).count();
    let mut mimo: Vec<&mut Reading> = readings.iter_mut().filter(|it| it.is("carrier_dbm") && is_mimo(it)).collect();
    if let [total] = &mut mimo[..]
        && others > 1
        && !total.stack.parts.concat().contains('_')
    {
        total.rename("printed_total_power_dbm");
    }
}
