//! Warns of codebooks that can be used but probably contain a mistake. The thresholds are pdchar's choice.

use std::f64::consts::TAU;

use indexmap::{IndexMap, IndexSet};

use super::beam::{Beam, Weight};
use super::book::{Codebook, ModuleCodebook};
use crate::finding::{Findings, about_codebooks as kinds};

/// A port counts as at full power down to −0.01 dB, since a unit conversion may turn 1 into 0.999.
const MIN_FULL_POWER: f64 = 0.9977;

/// A port counts as at full power up to +1 dB, which covers its calibration.
const MAX_FULL_POWER: f64 = 1.26;

/// The last state of a 6-bit phase shifter.
const HIGHEST_CODE: f64 = 63.0;

const NOT_FULL: &str = "No port of these beams is at full power, so their limits are higher by as much.";
const OVER_FULL: &str = "relative_power is far above 1, which is full power.";
const LIKE_CODES: &str = "All phases are small whole numbers, as a phase shifter's codes are.";
const LIKE_RADIANS: &str = "No phase is over 2π, as if they were radians.";
const SHARED_PORT: &str = "The two beams of the pair drive the same port, though each has a polarization of its own.";
const NO_PARTNER: &str = "No beam has a partner, so there is no limit for two polarizations at once.";

/// Checks the weights of a section that has exports per port. The findings call the section `name`.
pub(crate) fn check_weights(codebook: &Codebook, section: &ModuleCodebook, name: &str, findings: &mut Findings) {
    let mut phases_by_file = IndexMap::<&str, Vec<f64>>::new();
    for beam in codebook.beams.within(section.beams).iter().filter(|beam| !beam.weights.is_empty()) {
        let strongest = beam.strongest_relative_power();
        let place = || format!("{name} beam {} (at most {strongest})", beam.id);
        if strongest < MIN_FULL_POWER {
            findings.record(kinds::WEIGHTS_NOT_FULL, place(), NOT_FULL);
        } else if strongest > MAX_FULL_POWER {
            findings.record(kinds::WEIGHTS_OVER_FULL, place(), OVER_FULL);
        }
        phases_by_file.entry(&beam.file).or_default().extend(beam.weights.iter().map(|weight| weight.phase_deg));
    }
    for (file, phases) in phases_by_file {
        if let Some(cause) = evidence_of_wrong_phase_unit(&phases) {
            findings.record(kinds::PHASE_UNIT, format!("{file}, {name}"), cause);
        }
    }
    for index in section.entries.iter() {
        let entry = codebook.entries[index];
        let Some(second) = entry.second else { continue };
        if let Some(port) = shared_port(&codebook.beams[entry.first], &codebook.beams[second]) {
            let place = format!("{name} {}, port {port}", codebook.label(index));
            findings.record(kinds::PAIR_SHARES_PORT, place, SHARED_PORT);
        }
    }
}

/// Returns the cause of a warning if phases that were read as degrees look like shifter codes or like radians.
fn evidence_of_wrong_phase_unit(phases: &[f64]) -> Option<&'static str> {
    let largest = phases.iter().map(|phase| phase.abs()).fold(0.0, f64::max);
    if largest == 0.0 {
        return None;
    }
    let are_multiples_of = |step: f64| phases.iter().all(|phase| phase % step == 0.0);
    // Phases such as 0, 30 and 60 are most likely degrees, but 0, 5 and 15 could well be the codes of a 4-bit shifter.
    let are_round_degrees = are_multiples_of(5.0) && largest > 15.0;
    if are_multiples_of(1.0) && largest <= HIGHEST_CODE && !are_round_degrees {
        return Some(LIKE_CODES);
    }
    // Unwrapped radians reach a few turns along an array. Unlike small angles in degrees, they are not multiples of a
    // phase shifter's step.
    let are_shifter_steps = are_multiples_of(1.0) || are_multiples_of(5.625) || are_multiples_of(2.5);
    (largest <= TAU + 0.02 || largest <= 4.0 * TAU && !are_shifter_steps).then_some(LIKE_RADIANS)
}

/// Returns the first port that both beams drive.
fn shared_port<'a>(first: &'a Beam, second: &Beam) -> Option<&'a str> {
    let is_driven = |weight: &&Weight| weight.relative_power > 0.0;
    let is_in_second = |port: &&str| second.weights.iter().filter(is_driven).any(|weight| weight.port == *port);
    first.weights.iter().filter(is_driven).map(|weight| weight.port.as_str()).find(is_in_second)
}

/// Warns of a section without pairs, unless it has only one group, and each beam either names that group or comes from
/// a table with a column for partners.
pub(crate) fn check_pairing(codebook: &Codebook, section: &ModuleCodebook, name: &str, findings: &mut Findings) {
    let beams = codebook.beams.within(section.beams);
    if beams.iter().any(|beam| beam.paired_with.is_some()) {
        return;
    }
    let groups: IndexSet<&str> = beams.iter().map(|beam| beam.group.as_str()).collect();
    let is_pairing_unknown = beams.iter().any(|beam| beam.group.is_empty() && !beam.is_pairing_stated);
    if groups.len() > 1 || is_pairing_unknown {
        findings.record(kinds::NO_PAIRS, name, NO_PARTNER);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_and_radians_are_recognized_and_degrees_are_not_suspected() {
        for degrees in [&[0.0, 0.0][..], &[0.0, 45.0], &[0.0, 22.5], &[-20.0, 0.0, 60.0], &[0.0, 3.0, 137.0]] {
            assert_eq!(evidence_of_wrong_phase_unit(degrees), None, "{degrees:?}");
        }
        for codes in [&[0.0, 3.0, 5.0][..], &[0.0, 5.0, 15.0], &[0.0, 8.0, 56.0]] {
            assert_eq!(evidence_of_wrong_phase_unit(codes), Some(LIKE_CODES), "{codes:?}");
        }
        for radians in [&[0.0, 2.356, 3.927][..], &[-0.75, 0.5], &[0.0, 4.712, 9.425, 14.137]] {
            assert_eq!(evidence_of_wrong_phase_unit(radians), Some(LIKE_RADIANS), "{radians:?}");
        }
    }
}
