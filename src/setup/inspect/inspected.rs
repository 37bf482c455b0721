//! What was found in an export.

use serde::Serialize;

use crate::field::Shape;

/// One frequency or block. Densities are of the fields as exported.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Inspected {
    pub format: &'static str,
    pub fields: &'static str,
    pub freq_ghz: Option<f64>,
    pub block: Option<String>,
    pub points: usize,
    pub shape: Shape,
    /// Mesh lines along x, y and z.
    pub lines: Option<[usize; 3]>,
    pub plane: Option<String>,
    pub peak_local_w_m2: Option<f64>,
    pub peak_average_w_m2: Option<f64>,
    pub peak_position_mm: Option<[f64; 3]>,
    /// Along the normal, or else toward the positive axis.
    pub net_power_w: Option<f64>,
    /// Why there is no average.
    pub no_average: Option<String>,
    /// Whether E and H obey Maxwell's equations: `pass`, `fail` or `cannot tell`.
    pub physics: Option<&'static str>,
    /// What the fields themselves show, where no frequency is recorded or given.
    pub apparent_freq_ghz: Option<f64>,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
}
