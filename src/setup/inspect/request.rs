//! The files and options of `pdchar inspect`.

use std::path::PathBuf;

use crate::density::{Metric, Normal, Window};
use crate::field::{AXES, Convention, Grid, Slice};
use crate::problem::{Problem, Result};

pub(crate) struct InspectRequest {
    /// Either one file, or the files of E and of H.
    pub files: Vec<PathBuf>,
    pub metric: Metric,
    pub window: Window,
    pub area_cm2: f64,
    pub normal: Option<Normal>,
    pub slice: Option<Slice>,
    pub freq_ghz: Option<f64>,
    pub block: Option<String>,
    pub convention: Convention,
}

impl InspectRequest {
    /// Returns the stated normal or, for a metric that needs none, the plane's positive axis.
    pub(super) fn normal_of(&self, plane: Option<&Grid>) -> Result<Normal> {
        match (self.normal, plane) {
            (Some(normal), Some(grid)) if normal.axis != grid.flat_axis => Err(Problem::new(
                format!("the normal is {normal}, but the plane lies across {}", AXES[grid.flat_axis]),
                "correct --normal",
            )),
            (Some(normal), _) => Ok(normal),
            (None, _) if self.metric.needs_normal() => Err(Problem::new(
                format!("the metric {} needs the outward normal", self.metric),
                "give it, as in --normal +z",
            )),
            (None, Some(grid)) => Ok(Normal { axis: grid.flat_axis, sign: 1.0 }),
            // Any normal will do, since the metric needs none and there is no net power without a plane.
            (None, None) => Ok(Normal { axis: 0, sign: 1.0 }),
        }
    }
}
