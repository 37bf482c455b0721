//! The directions that the search looks at, about 5° apart on every channel, and EIRP in them.
//!
//! A finer export would only slow the search. What is reported comes from the whole grid.

use std::ops::Range;

use crate::field::far::Sphere;
use crate::units::Dbm;

/// A handset's narrowest beam is about 20° wide. Our choice.
const CELL_DEG: f64 = 5.0;

/// A null counts as 60 dB under an isotropic antenna.
const LEAST_GAIN: f32 = 1e-6;

/// Under any beam's EIRP.
const NO_BEAM_DBM: f32 = -200.0;

pub(super) struct Sample {
    /// Of the sphere.
    pub directions: Vec<usize>,
    /// Channel after channel, what each direction weighs. They add up to 1.
    weights: Vec<f64>,
}

/// A ratio of powers for each of the sample's weights.
pub(super) struct Gains(Vec<f32>);

/// An EIRP in dBm for each of the sample's weights.
#[derive(Clone)]
pub(super) struct Levels(pub Vec<f32>);

/// Of the best level in one direction, on one channel.
pub(super) struct Change {
    at: usize,
    weight: f64,
    before_dbm: f32,
    after_dbm: f32,
}

/// Runs of neighbouring cells, each as near to `CELL_DEG` wide as they allow. A degree of the edges is `scale` wide.
fn merged(edges_deg: &[f64], scale: f64) -> Vec<Range<usize>> {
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

impl Sample {
    /// Each direction stands for a block of the sphere's cells, and weighs as all of them.
    pub fn new(sphere: &Sphere, channels: usize) -> Self {
        let phi_edges_deg = sphere.phi_edges_deg();
        let mut directions = Vec::new();
        let mut shares = Vec::new();
        for zone in merged(&sphere.theta_edges_deg(), 1.0) {
            for sector in merged(&phi_edges_deg, sphere.theta_deg[middle(&zone)].to_radians().sin()) {
                directions.push(sphere.direction(middle(&zone), middle(&sector)));
                let cells = zone.clone().flat_map(|theta| sector.clone().map(move |phi| sphere.direction(theta, phi)));
                let share: f64 = cells.map(|cell| sphere.shares[cell]).sum();
                shares.push(share / channels as f64);
            }
        }
        Self { directions, weights: shares.repeat(channels) }
    }

    /// From a gain per channel and direction of the sphere.
    pub fn gains(&self, per_channel: &[Vec<f64>]) -> Gains {
        let mut gains = Vec::with_capacity(self.weights.len());
        for gain in per_channel {
            gains.extend(self.directions.iter().map(|&direction| gain[direction] as f32));
        }
        Gains(gains)
    }

    pub fn no_beam(&self) -> Levels {
        Levels(vec![NO_BEAM_DBM; self.weights.len()])
    }

    /// By how much the mean over the sphere and the channels rises if a beam joins those that give `best`.
    pub fn rise_db(&self, best: &Levels, beam: &Levels) -> f64 {
        let mut sum = 0.0;
        for ((weight, &best), &own) in self.weights.iter().zip(&best.0).zip(&beam.0) {
            sum += weight * excess_db(own, best);
        }
        sum
    }

    /// Where the best levels differ between two sets of beams.
    pub fn changes(&self, before: &Levels, after: &Levels) -> Vec<Change> {
        let mut changes = Vec::new();
        for (at, (&before_dbm, &after_dbm)) in before.0.iter().zip(&after.0).enumerate() {
            if before_dbm != after_dbm {
                changes.push(Change { at, weight: self.weights[at], before_dbm, after_dbm });
            }
        }
        changes
    }
}

fn excess_db(level_dbm: f32, best_dbm: f32) -> f64 {
    (f64::from(level_dbm) - f64::from(best_dbm)).max(0.0)
}

impl Gains {
    /// The two beams of a pair add their powers.
    pub fn with(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(own, other)| own + other).collect())
    }

    pub fn at(&self, power: Dbm) -> Levels {
        Levels(self.0.iter().map(|gain| power.0 as f32 + 10.0 * gain.max(LEAST_GAIN).log10()).collect())
    }
}

impl Levels {
    /// In each direction, the best of these and of the others.
    pub fn with<'a>(mut self, others: impl IntoIterator<Item = &'a Self>) -> Self {
        for other in others {
            for (best, &level) in self.0.iter_mut().zip(&other.0) {
                *best = best.max(level);
            }
        }
        self
    }

    /// What these changes of the best levels add to this beam's `Sample::rise_db`, which is the plain twin.
    pub fn change_of_rise_db(&self, changes: &[Change]) -> f64 {
        let mut sum = 0.0;
        for change in changes {
            let own_dbm = self.0[change.at];
            sum += change.weight * (excess_db(own_dbm, change.after_dbm) - excess_db(own_dbm, change.before_dbm));
        }
        sum
    }
}
