//! A level per direction, and its distribution over the sphere.

use std::sync::Arc;

use crate::field::far::Sphere;
use crate::units::Db;

/// A null counts as this far under the peak, or one direction would decide the mean of the decibels. Our choice.
pub(super) const DEEPEST_NULL_DB: f64 = 60.0;

/// An EIRP in dBm, or a gain in dBi.
#[derive(Clone, Debug)]
pub(crate) struct SphereMap {
    pub sphere: Arc<Sphere>,
    /// Per direction.
    pub levels_db: Vec<f64>,
    pub statistics: Statistics,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Statistics {
    pub peak_db: f64,
    /// Of the decibels.
    pub mean_db: f64,
    pub p20_db: f64,
    pub p50_db: f64,
    pub p85_db: f64,
}

/// A point of the cumulative distribution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub level_db: f64,
    /// Of the sphere, the share that does not exceed this level.
    pub share: f64,
}

impl SphereMap {
    /// From milliwatts, or from ratios.
    pub fn of_linear(sphere: &Arc<Sphere>, values: &[f64]) -> Self {
        let peak_db = Db::from_ratio(values.iter().copied().fold(f64::MIN_POSITIVE, f64::max)).0;
        let level_db = |&value: &f64| Db::from_ratio(value).0.max(peak_db - DEEPEST_NULL_DB);
        let levels_db: Vec<f64> = values.iter().map(level_db).collect();
        let steps = distribution(sphere, &levels_db);
        let statistics = Statistics {
            peak_db,
            mean_db: sphere.mean(levels_db.iter().copied()),
            p20_db: percentile_db(&steps, 20.0),
            p50_db: percentile_db(&steps, 50.0),
            p85_db: percentile_db(&steps, 85.0),
        };
        Self { sphere: sphere.clone(), levels_db, statistics }
    }

    /// A step per direction, by rising level. The last share is 1.
    pub fn distribution(&self) -> Vec<Step> {
        distribution(&self.sphere, &self.levels_db)
    }
}

fn distribution(sphere: &Sphere, levels_db: &[f64]) -> Vec<Step> {
    let own_step = |(&level_db, &share): (&f64, &f64)| Step { level_db, share };
    let mut steps: Vec<Step> = levels_db.iter().zip(&sphere.shares).map(own_step).collect();
    steps.sort_unstable_by(|a, b| a.level_db.total_cmp(&b.level_db));
    let mut share_so_far = 0.0;
    for step in &mut steps {
        share_so_far += step.share;
        step.share = share_so_far;
    }
    steps
}

/// The lowest level that at least this much of the sphere does not exceed.
fn percentile_db(steps: &[Step], percent: f64) -> f64 {
    // So that exactly half of the sphere counts as 50 %, however its shares were rounded.
    const ROUNDING: f64 = 1e-9;
    steps[steps.partition_point(|step| step.share < percent / 100.0 - ROUNDING)].level_db
}

impl Statistics {
    /// The mean of each figure, as over the channels of a band. There is at least one.
    pub fn mean_of(all: &[Self]) -> Self {
        let mean = |figure: fn(&Self) -> f64| all.iter().map(figure).sum::<f64>() / all.len() as f64;
        Self {
            peak_db: mean(|own| own.peak_db),
            mean_db: mean(|own| own.mean_db),
            p20_db: mean(|own| own.p20_db),
            p50_db: mean(|own| own.p50_db),
            p85_db: mean(|own| own.p85_db),
        }
    }
}
