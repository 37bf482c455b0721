//! The sample of directions on which the search compares beams, and the gain and EIRP on that sample.
//!
//! The directions are about 5° apart, since a finer export would only slow the search. The reported figures come from
//! the full grid. A *point* of the sample is one direction on one channel.

use std::ops::Range;

use crate::field::far::Sphere;
use crate::units::Dbm;

/// The spacing of the sample is pdchar's choice. A handset's narrowest beam is about 20° wide.
const CELL_DEG: f64 = 5.0;

/// Gains are clipped at −60 dBi, so that a null stays finite in decibels.
const MIN_GAIN: f32 = 1e-6;

/// This EIRP stands for the absence of a beam, and is below that of any beam.
const NO_BEAM_DBM: f32 = -200.0;

pub(super) struct DirectionSample {
    /// The sampled directions, as indices into the full grid.
    pub directions: Vec<usize>,
    /// Each point's weight in the mean, channel after channel. The weights add up to 1.
    weights: Vec<f64>,
}

/// A linear gain for each point of the sample.
pub(super) struct SampledGain(Vec<f32>);

/// An EIRP in dBm for each point of the sample.
#[derive(Clone)]
pub(super) struct SampledEirp(pub Vec<f32>);

/// A change of the best EIRP at one point of the sample.
pub(super) struct EirpChange {
    index: usize,
    weight: f64,
    before_dbm: f32,
    after_dbm: f32,
}

/// Merges neighbouring cells into runs that are as close to `CELL_DEG` wide as possible. One degree of `edges_deg` is
/// `scale` degrees of arc: 1 along θ, and sin θ along φ.
fn merge_cells(edges_deg: &[f64], scale: f64) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = 0;
    for cell in 1..edges_deg.len() - 1 {
        let middle_deg = edges_deg[cell].midpoint(edges_deg[cell + 1]);
        if scale * (middle_deg - edges_deg[start]) > CELL_DEG + 1e-6 {
            runs.push(start..cell);
            start = cell;
        }
    }
    runs.push(start..edges_deg.len() - 1);
    runs
}

fn middle(run: &Range<usize>) -> usize {
    run.start + run.len() / 2
}

impl DirectionSample {
    /// Divides the sphere's cells into blocks. The middle direction of each block is sampled, and is weighted by the
    /// solid angle of the whole block.
    pub fn new(sphere: &Sphere, channels: usize) -> Self {
        let phi_edges_deg = sphere.phi_edges_deg();
        let mut directions = Vec::new();
        let mut shares = Vec::new();
        for zone in merge_cells(&sphere.theta_edges_deg(), 1.0) {
            for sector in merge_cells(&phi_edges_deg, sphere.theta_deg[middle(&zone)].to_radians().sin()) {
                directions.push(sphere.direction(middle(&zone), middle(&sector)));
                let cells = zone.clone().flat_map(|theta| sector.clone().map(move |phi| sphere.direction(theta, phi)));
                let share: f64 = cells.map(|cell| sphere.shares[cell]).sum();
                shares.push(share / channels as f64);
            }
        }
        Self { directions, weights: shares.repeat(channels) }
    }

    /// Samples a gain that is given for each channel and each direction of the full grid.
    pub fn gains(&self, per_channel: &[Vec<f64>]) -> SampledGain {
        let mut gains = Vec::with_capacity(self.weights.len());
        for gain in per_channel {
            gains.extend(self.directions.iter().map(|&direction| gain[direction] as f32));
        }
        SampledGain(gains)
    }

    pub fn without_beams(&self) -> SampledEirp {
        SampledEirp(vec![NO_BEAM_DBM; self.weights.len()])
    }

    /// Returns how much the mean EIRP rises if a beam joins those that give `best`: Σ weight · max(beam − best, 0).
    pub fn improvement_db(&self, best: &SampledEirp, beam: &SampledEirp) -> f64 {
        let mut sum = 0.0;
        for ((weight, &best), &level) in self.weights.iter().zip(&best.0).zip(&beam.0) {
            sum += weight * excess_db(level, best);
        }
        sum
    }

    /// Lists the points at which the best EIRP differs between two sets of beams.
    pub fn changes(&self, before: &SampledEirp, after: &SampledEirp) -> Vec<EirpChange> {
        let mut changes = Vec::new();
        for (index, (&before_dbm, &after_dbm)) in before.0.iter().zip(&after.0).enumerate() {
            if before_dbm != after_dbm {
                changes.push(EirpChange { index, weight: self.weights[index], before_dbm, after_dbm });
            }
        }
        changes
    }
}

fn excess_db(level_dbm: f32, best_dbm: f32) -> f64 {
    (f64::from(level_dbm) - f64::from(best_dbm)).max(0.0)
}

impl SampledGain {
    /// Returns the gain of a pair, whose two beams add in power.
    pub fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(first, second)| first + second).collect())
    }

    pub fn eirp_at(&self, power: Dbm) -> SampledEirp {
        SampledEirp(self.0.iter().map(|gain| power.0 as f32 + 10.0 * gain.max(MIN_GAIN).log10()).collect())
    }
}

impl SampledEirp {
    /// Returns the highest of this EIRP and the others at each point.
    pub fn max_with<'a>(mut self, others: impl IntoIterator<Item = &'a Self>) -> Self {
        for other in others {
            for (best, &level) in self.0.iter_mut().zip(&other.0) {
                *best = best.max(level);
            }
        }
        self
    }

    /// Returns how these changes of the best EIRP alter this beam's improvement. It is the incremental form of
    /// `DirectionSample::improvement_db`, against which it is tested.
    pub fn change_of_improvement_db(&self, changes: &[EirpChange]) -> f64 {
        let mut sum = 0.0;
        for change in changes {
            let level_dbm = self.0[change.index];
            let excess_change_db = excess_db(level_dbm, change.after_dbm) - excess_db(level_dbm, change.before_dbm);
            sum += change.weight * excess_change_db;
        }
        sum
    }
}
