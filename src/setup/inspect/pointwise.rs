//! The peak local density of points that form no plane.

use super::fields::{Held, check_ratio};
use super::request::Request;
use crate::density::local_density;
use crate::field::{Block, Phasors, Values};
use crate::problem::{Problem, Result};

/// Two positions may each have been rounded by a micrometre. Our choice.
const SAME_PLACE_UM: u64 = 2;

/// Sorts by position, then by its place in the file.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sample {
    position_um: [i64; 3],
    index: usize,
}

impl Sample {
    fn is_at_same_place(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.position_um[axis].abs_diff(other.position_um[axis]) <= SAME_PLACE_UM)
    }
}

fn samples(block: &Block) -> Vec<Sample> {
    let sample = |index| {
        let position_um = block.points.position_mm(index).map(|mm| (mm * 1e3).round() as i64);
        Sample { position_um, index }
    };
    (0..block.points.len()).map(sample).collect()
}

fn sort_without_repeats(samples: &mut Vec<Sample>) {
    samples.sort_unstable();
    samples.dedup_by_key(|sample| sample.position_um);
}

fn largest_part(block: &Block, values: &Values) -> f32 {
    let parts = (0..block.points.len()).flat_map(|index| values.parts(index));
    parts.map(f32::abs).fold(0.0, f32::max)
}

/// E and H are matched by position.
pub(super) fn peak_w_m2(request: &Request, e: &Held, h: &Held) -> Result<f64> {
    let mut e_samples = samples(e.block);
    let mut h_samples = samples(h.block);
    if e.block.points != h.block.points {
        sort_without_repeats(&mut e_samples);
        sort_without_repeats(&mut h_samples);
    }
    let pairs = || e_samples.iter().zip(&h_samples);
    if e_samples.len() != h_samples.len() || !pairs().all(|(of_e, of_h)| of_e.is_at_same_place(of_h)) {
        let cause = format!("E and H lie on different points: {} and {}", e_samples.len(), h_samples.len());
        return Err(h.locate(Problem::new(cause, "export both on one grid")));
    }
    let e_values = e.values()?;
    let h_values = h.values()?;
    check_ratio(e, h, largest_part(e.block, &e_values), largest_part(h.block, &h_values))?;

    let normal = request.normal_of(None)?;
    let mut peak_w_m2 = 0.0f64;
    for (of_e, of_h) in pairs() {
        let local_w_m2 = local_density(e_values.at(of_e.index), h_values.at(of_h.index), request.metric, normal);
        peak_w_m2 = peak_w_m2.max(local_w_m2);
    }
    match request.convention.phasors {
        Phasors::Peak => Ok(peak_w_m2),
        // The peak values of E and of H are each √2 times as large.
        Phasors::Rms => Ok(2.0 * peak_w_m2),
    }
}
