//! Codebooks that can be used, but look like a slip. The thresholds are our choice.

use std::f64::consts::TAU;

use indexmap::{IndexMap, IndexSet};

use super::beam::Beam;
use super::book::{Codebook, Section};
use crate::finding::Findings;

/// 0.01 dB under full power, for a 1 that a conversion has left at 0.999.
const FULL_POWER: f64 = 0.9977;

/// 1 dB over full power. A port's calibration stays within this.
const MOST_POWER: f64 = 1.26;

/// The last state of a 6-bit phase shifter.
const HIGHEST_CODE: f64 = 63.0;

const NOT_FULL: &str = "No port of these beams is at full power, so their limits are higher by as much. \
    relative_power is 1 for a port at full power: not watts, and not shares of a sum.";
const OVER_FULL: &str = "relative_power is far above 1, which is full power. Give a ratio, not percent or milliwatts.";
const LIKE_CODES: &str =
    "All phases are small whole numbers, as a phase shifter's codes are. They were read as degrees; convert them.";
const LIKE_RADIANS: &str = "No phase is over 2π, as if they were radians. They were read as degrees; convert them.";
const SHARED_PORT: &str = "The two beams of the pair drive the same port, though each has a polarization of its own. \
    Number the ports through both polarizations, as the exports do.";
const NO_PAIRS: &str = "No beam has a partner, so there is no limit for two polarizations at once. \
    Give the partners in the column paired_with.";

/// For a section whose weights are applied to exports per port. `name` is the section's.
pub(crate) fn doubt_weights(codebook: &Codebook, section: &Section, name: &str, findings: &mut Findings) {
    let mut phases_by_file = IndexMap::<&str, Vec<f64>>::new();
    for beam in codebook.beams.within(section.beams).iter().filter(|beam| !beam.weights.is_empty()) {
        let strongest = beam.strongest_relative_power();
        let place = || format!("{name} beam {} (at most {strongest})", beam.id);
        if strongest < FULL_POWER {
            findings.warn("weights-not-full", place(), NOT_FULL);
        } else if strongest > MOST_POWER {
            findings.warn("weights-over-full", place(), OVER_FULL);
        }
        phases_by_file.entry(&beam.file).or_default().extend(beam.weights.iter().map(|weight| weight.phase_deg));
    }
    for (file, phases) in phases_by_file {
        if let Some(message) = other_phase_unit(&phases) {
            findings.warn("phase-unit", format!("{file}, {name}"), message);
        }
    }
    for index in section.entries.iter() {
        let entry = codebook.entries[index];
        let Some(second) = entry.second else { continue };
        if let Some(port) = shared_port(&codebook.beams[entry.first], &codebook.beams[second]) {
            findings.warn("pair-shares-port", format!("{name} {}, port {port}", codebook.label(index)), SHARED_PORT);
        }
    }
}

fn other_phase_unit(phases: &[f64]) -> Option<&'static str> {
    let largest = phases.iter().map(|phase| phase.abs()).fold(0.0, f64::max);
    if largest == 0.0 {
        return None;
    }
    let are_multiples_of = |step: f64| phases.iter().all(|phase| phase % step == 0.0);
    // 0, 30 and 60 are an engineer's degrees; 0, 5 and 15 could well be a 4-bit shifter's codes.
    let are_round_degrees = are_multiples_of(5.0) && largest > 15.0;
    if are_multiples_of(1.0) && largest <= HIGHEST_CODE && !are_round_degrees {
        return Some(LIKE_CODES);
    }
    // Radians that are not wrapped reach a few turns along a row, and are then no shifter's steps in degrees.
    let are_shifter_steps = are_multiples_of(1.0) || are_multiples_of(5.625) || are_multiples_of(2.5);
    (largest <= TAU + 0.02 || largest <= 4.0 * TAU && !are_shifter_steps).then_some(LIKE_RADIANS)
}

fn shared_port<'a>(first: &'a Beam, second: &Beam) -> Option<&'a str> {
    let drives =
        |beam: &Beam, port: &str| beam.weights.iter().any(|weight| weight.port == port && weight.relative_power > 0.0);
    first.weights.iter().map(|weight| weight.port.as_str()).find(|port| drives(first, port) && drives(second, port))
}

/// A module may go without pairs if it has one polarization, or its codebook says of each beam that it has no partner.
pub(crate) fn doubt_pairing(codebook: &Codebook, section: &Section, name: &str, findings: &mut Findings) {
    let beams = codebook.beams.within(section.beams);
    if beams.iter().any(|beam| beam.paired_with.is_some()) {
        return;
    }
    let groups: IndexSet<&str> = beams.iter().map(|beam| beam.group.as_str()).collect();
    let says_nothing = beams.iter().any(|beam| beam.group.is_empty() && !beam.is_pairing_stated);
    if groups.len() > 1 || says_nothing {
        findings.warn("no-pairs", name, NO_PAIRS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn phases_in_other_units_stand_out_and_degrees_do_not() {
        for degrees in [&[0.0, 0.0][..], &[0.0, 45.0], &[0.0, 22.5], &[-20.0, 0.0, 60.0], &[0.0, 3.0, 137.0]] {
            assert_eq!(other_phase_unit(degrees), None, "{degrees:?}");
        }
        for codes in [&[0.0, 3.0, 5.0][..], &[0.0, 5.0, 15.0], &[0.0, 8.0, 56.0]] {
            assert_eq!(other_phase_unit(codes), Some(LIKE_CODES), "{codes:?}");
        }
        for radians in [&[0.0, 2.356, 3.927][..], &[-0.75, 0.5], &[0.0, 4.712, 9.425, 14.137]] {
            assert_eq!(other_phase_unit(radians), Some(LIKE_RADIANS), "{radians:?}");
        }
    }
}
