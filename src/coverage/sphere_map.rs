//! A level in decibels for each direction, and its cumulative distribution function (CDF) over the sphere.

use std::sync::Arc;

use crate::field::far::Sphere;
use crate::units::Db;

/// Levels are clipped at this depth below the peak, since one null would otherwise dominate the mean in decibels. The
/// depth is pdchar's choice.
pub(super) const DEEPEST_NULL_DB: f64 = 60.0;

/// An EIRP in dBm, or a gain in dBi, for each direction of a sphere.
#[derive(Clone, Debug)]
pub(crate) struct SphereMap {
    pub sphere: Arc<Sphere>,
    pub levels_db: Vec<f64>,
    pub statistics: CoverageStatistics,
}

/// The peak, the mean and three percentiles of a map. Each direction is weighted by its solid angle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CoverageStatistics {
    pub peak_db: f64,
    /// The mean of the levels in decibels, not of the linear values.
    pub mean_db: f64,
    pub p20_db: f64,
    pub p50_db: f64,
    pub p85_db: f64,
}

/// A point of the cumulative distribution function.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CdfPoint {
    pub level_db: f64,
    /// The fraction of the sphere in which the map does not exceed this level.
    pub share: f64,
}

impl SphereMap {
    /// Creates a map from EIRPs in milliwatts, or from linear gains.
    pub fn from_linear(sphere: &Arc<Sphere>, values: &[f64]) -> Self {
        let peak_db = Db::from_ratio(values.iter().copied().fold(f64::MIN_POSITIVE, f64::max)).0;
        let level_db = |&value: &f64| Db::from_ratio(value).0.max(peak_db - DEEPEST_NULL_DB);
        let levels_db: Vec<f64> = values.iter().map(level_db).collect();
        let points = cdf(sphere, &levels_db);
        let statistics = CoverageStatistics {
            peak_db,
            mean_db: sphere.mean(levels_db.iter().copied()),
            p20_db: percentile_db(&points, 20.0),
            p50_db: percentile_db(&points, 50.0),
            p85_db: percentile_db(&points, 85.0),
        };
        Self { sphere: sphere.clone(), levels_db, statistics }
    }

    /// Returns a point per direction, in order of rising level. The last point's share is 1.
    pub fn cdf(&self) -> Vec<CdfPoint> {
        cdf(&self.sphere, &self.levels_db)
    }
}

fn cdf(sphere: &Sphere, levels_db: &[f64]) -> Vec<CdfPoint> {
    let cell = |(&level_db, &share): (&f64, &f64)| CdfPoint { level_db, share };
    let mut points: Vec<CdfPoint> = levels_db.iter().zip(&sphere.shares).map(cell).collect();
    points.sort_unstable_by(|a, b| a.level_db.total_cmp(&b.level_db));
    let mut share_so_far = 0.0;
    for point in &mut points {
        share_so_far += point.share;
        point.share = share_so_far;
    }
    points
}

/// Returns the lowest level that is not exceeded over at least `percent` of the sphere.
fn percentile_db(points: &[CdfPoint], percent: f64) -> f64 {
    // This tolerance lets exactly half of the sphere count as 50 %, however its shares were rounded.
    const ROUNDING: f64 = 1e-9;
    points[points.partition_point(|point| point.share < percent / 100.0 - ROUNDING)].level_db
}

impl CoverageStatistics {
    /// Averages each figure, for example over the channels of a band. `all` must not be empty.
    pub fn mean_of(all: &[Self]) -> Self {
        let mean = |figure: fn(&Self) -> f64| all.iter().map(figure).sum::<f64>() / all.len() as f64;
        Self {
            peak_db: mean(|statistics| statistics.peak_db),
            mean_db: mean(|statistics| statistics.mean_db),
            p20_db: mean(|statistics| statistics.p20_db),
            p50_db: mean(|statistics| statistics.p50_db),
            p85_db: mean(|statistics| statistics.p85_db),
        }
    }
}
