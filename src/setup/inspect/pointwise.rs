//! Finds the peak local density of points that do not form a plane.

use super::blocks::{FileBlock, check_field_ratio};
use super::request::InspectRequest;
use crate::density::local_density;
use crate::field::{FieldBlock, FieldValues, Phasors};
use crate::problem::{Problem, Result};

/// Positions count as equal within this distance, since each may have been rounded by a micrometre. It is our choice.
const SAME_PLACE_UM: u64 = 2;

/// A point of an export. Points sort by position, and then by their order in the file.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SamplePoint {
    position_um: [i64; 3],
    index: usize,
}

impl SamplePoint {
    fn is_at_same_place(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.position_um[axis].abs_diff(other.position_um[axis]) <= SAME_PLACE_UM)
    }
}

fn samples(block: &FieldBlock) -> Vec<SamplePoint> {
    let sample = |index| {
        let position_um = block.points.position_mm(index).map(|mm| (mm * 1e3).round() as i64);
        SamplePoint { position_um, index }
    };
    (0..block.points.len()).map(sample).collect()
}

fn sort_without_repeats(samples: &mut Vec<SamplePoint>) {
    samples.sort_unstable();
    samples.dedup_by_key(|sample| sample.position_um);
}

/// Returns the largest magnitude among the real and imaginary parts of all components.
fn largest_part(block: &FieldBlock, values: &FieldValues) -> f32 {
    let parts = (0..block.points.len()).flat_map(|index| values.parts(index));
    parts.map(f32::abs).fold(0.0, f32::max)
}

/// Returns the peak local density. The values of E and H are matched by their positions.
pub(super) fn peak_w_m2(request: &InspectRequest, e: &FileBlock, h: &FileBlock) -> Result<f64> {
    let mut e_samples = samples(e.block);
    let mut h_samples = samples(h.block);
    if e.block.points != h.block.points {
        sort_without_repeats(&mut e_samples);
        sort_without_repeats(&mut h_samples);
    }
    let pairs = || e_samples.iter().zip(&h_samples);
    if e_samples.len() != h_samples.len() || !pairs().all(|(e_sample, h_sample)| e_sample.is_at_same_place(h_sample)) {
        let cause = format!("E and H lie on different points: {} and {}", e_samples.len(), h_samples.len());
        return Err(h.file.locate(Problem::new(cause, "export both on one grid")));
    }
    let e_values = e.values()?;
    let h_values = h.values()?;
    check_field_ratio(e, h, largest_part(e.block, &e_values), largest_part(h.block, &h_values))?;

    let normal = request.normal_of(None)?;
    let fields = pairs().map(|(e_sample, h_sample)| (e_values.at(e_sample.index), h_values.at(h_sample.index)));
    let peak_w_m2 = fields.map(|(e, h)| local_density(e, h, request.metric, normal)).fold(0.0, f64::max);
    match request.convention.phasors {
        Phasors::Peak => Ok(peak_w_m2),
        // A peak phasor is √2 times its RMS value, so E × H* doubles.
        Phasors::Rms => Ok(2.0 * peak_w_m2),
    }
}
