//! Assembles beams from rows. A beam may take a row per port, and a pair may be declared in a separate row.

use indexmap::IndexMap;

use super::beam::{Beam, Weight};
use crate::index::BandIndex;
use crate::problem::{Problem, Problems, Result};

/// A larger value cannot be a ratio to full power. The threshold is pdchar's choice.
const MAX_RELATIVE_POWER: f64 = 1e6;

/// A row that only declares a pair, such as `0+128`.
pub(crate) struct PairRow {
    pub band: BandIndex,
    pub ids: [u32; 2],
    pub file: String,
    pub line: usize,
}

/// Merges the rows of each beam, for a table with a row per port.
pub(super) fn merge_port_rows(rows: Vec<Beam>, problems: &mut Problems) -> Vec<Beam> {
    let mut beams = IndexMap::<(BandIndex, u32), Beam>::new();
    for row in rows {
        if let Some(beam) = beams.get_mut(&(row.band, row.id)) {
            problems.keep(add_port(beam, row));
        } else {
            beams.insert((row.band, row.id), row);
        }
    }
    beams.into_values().collect()
}

/// Adds the port of a later row to its beam. That row may omit the partner and the feeds, but may not contradict the
/// beam's first row.
fn add_port(beam: &mut Beam, row: Beam) -> Result<()> {
    let differs = |first: Option<u32>, later: Option<u32>| later.is_some() && later != first;
    let is_other_kind = beam.module != row.module || beam.ant_type != row.ant_type || beam.group != row.group;
    if is_other_kind || differs(beam.paired_with, row.paired_with) || differs(beam.feeds, row.feeds) {
        let cause = format!("beam {} has another module, type, group, partner or feeds on line {}", row.id, beam.line);
        return Err(row.problem(cause, "make its rows agree, or give each beam its own ID"));
    }
    beam.weights.extend(row.weights);
    Ok(())
}

/// Checks a beam's complete weights against each other and against `feeds`, which it fills in if it is missing.
/// If the table also lists the ports that a beam does not drive (`lists_idle_ports`), those are removed.
pub(super) fn finish_weights(beam: &mut Beam, lists_idle_ports: bool) -> Result<()> {
    check_ports_and_powers(beam)?;
    if lists_idle_ports {
        beam.weights.retain(|weight| weight.relative_power > 0.0);
    }
    let port_count = beam.weights.len() as u32;
    match beam.feeds {
        None if port_count > 0 => beam.feeds = Some(port_count),
        Some(feeds) if feeds == 0 || port_count > 0 && port_count != feeds => {
            let cause = format!("feeds is {feeds}, but the beam lists {port_count} ports");
            return Err(beam.problem(cause, "make them agree"));
        }
        _ => {}
    }
    Ok(())
}

fn check_ports_and_powers(beam: &Beam) -> Result<()> {
    let weights = &beam.weights;
    for (index, Weight { port, .. }) in weights.iter().enumerate() {
        if port.is_empty() || weights[..index].iter().any(|earlier| earlier.port == *port) {
            return Err(beam.problem(format!("port \"{port}\" is empty or listed twice"), "list each port once"));
        }
    }
    let is_out_of_range = weights.iter().any(|weight| !(0.0..=MAX_RELATIVE_POWER).contains(&weight.relative_power));
    let is_switched_off = !weights.is_empty() && weights.iter().all(|weight| weight.relative_power == 0.0);
    if is_out_of_range || is_switched_off {
        let cause = "relative_power is negative, huge, or zero on every port";
        return Err(beam.problem(cause, "give linear powers, with 1 for full power, or head the column gain (dB)"));
    }
    Ok(())
}

impl PairRow {
    /// Makes the two beams each other's partner.
    pub fn apply(&self, beams: &mut [Beam]) -> Result<()> {
        let [first, second] = self.ids;
        let refuse = |defect: String| {
            let cause = format!("of the pair {first}+{second}, {defect}");
            Problem::new(cause, "list each beam, and pair it once").in_file(&self.file).at_line(self.line)
        };
        for (id, partner) in [(first, second), (second, first)] {
            let Some(beam) = beams.iter_mut().find(|beam| beam.band == self.band && beam.id == id) else {
                return Err(refuse(format!("beam {id} is not listed")));
            };
            if let Some(other) = beam.paired_with.filter(|&other| other != partner) {
                return Err(refuse(format!("beam {id} is already paired with {other}")));
            }
            beam.paired_with = Some(partner);
        }
        Ok(())
    }
}
