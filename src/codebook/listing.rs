//! Beams as they are gathered from rows: one may take several rows, and a pair a row of its own.

use indexmap::IndexMap;

use super::beam::Beam;
use super::weights::check;
use crate::index::BandIndex;
use crate::problem::{Problem, Problems, Result};

/// A row such as `0+128`.
pub(crate) struct PairRow {
    pub band: BandIndex,
    pub ids: [u32; 2],
    pub file: String,
    pub line: usize,
}

/// For a table with a row per port.
pub(super) fn merged(rows: Vec<Beam>, problems: &mut Problems) -> Vec<Beam> {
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

/// A later row may leave out what the first has said of the beam, but not contradict it.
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

/// Checks a beam's weights once it has them all. A table that lists every port for every beam `has_idle_ports`.
pub(super) fn settle(beam: &mut Beam, has_idle_ports: bool) -> Result<()> {
    check(&beam.weights).map_err(|problem| beam.problem(problem.cause, problem.remedy))?;
    if has_idle_ports {
        beam.weights.retain(|weight| weight.relative_power > 0.0);
    }
    let listed = beam.weights.len() as u32;
    match beam.feeds {
        None if listed > 0 => beam.feeds = Some(listed),
        Some(feeds) if feeds == 0 || listed > 0 && listed != feeds => {
            let cause = format!("feeds is {feeds}, but the beam lists {listed} ports");
            return Err(beam.problem(cause, "make them agree"));
        }
        _ => {}
    }
    Ok(())
}

impl PairRow {
    pub fn apply(&self, beams: &mut [Beam]) -> Result<()> {
        let [first, second] = self.ids;
        let refuse = |fault: String| {
            let problem =
                Problem::new(format!("of the pair {first}+{second}, {fault}"), "list each beam, and pair it once");
            problem.in_file(&self.file).at_line(self.line)
        };
        for (own, partner) in [(first, second), (second, first)] {
            let Some(beam) = beams.iter_mut().find(|beam| beam.band == self.band && beam.id == own) else {
                return Err(refuse(format!("beam {own} is not listed")));
            };
            if let Some(other) = beam.paired_with.filter(|&other| other != partner) {
                return Err(refuse(format!("beam {own} is already paired with {other}")));
            }
            beam.paired_with = Some(partner);
        }
        Ok(())
    }
}
