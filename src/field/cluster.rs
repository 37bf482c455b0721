//! Recovers the mesh lines from a list of points, by clustering coordinates that differ only by rounding.

/// The limit on the mesh lines along one axis. An index must fit in 16 bits. Our choice.
pub(super) const MAX_MESH_LINES: usize = 4096;

/// A cluster that is wider than this many tolerances is not a mesh line. Our choice.
const MAX_CLUSTER_WIDTH: f64 = 4.0;

/// Rounds to four decimals, to drop the noise of unit conversions and 32-bit floats. Adding zero turns −0 into 0.
pub(super) fn round_coordinate(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

/// The distinct values that one coordinate takes, in millimetres or degrees.
pub(super) struct CoordinateClusters {
    pub lines: Vec<f64>,
    /// For each point, the index of its value in `lines`.
    pub line_of_point: Vec<u16>,
}

impl CoordinateClusters {
    /// Clusters the values. Returns `None` if there are too many clusters, or if one is too wide to be a mesh line.
    pub fn of(values: impl Iterator<Item = f64> + Clone, tolerance: f64) -> Option<Self> {
        let mut sorted: Vec<f64> = values.clone().collect();
        // Consecutive points mostly share a value, so dropping repeats first leaves far less to sort.
        sorted.dedup();
        sorted.sort_unstable_by(f64::total_cmp);
        let mut lines = Vec::new();
        let mut highest_of_line = Vec::new();
        for cluster in sorted.chunk_by(|a, b| b - a <= tolerance) {
            let (low, high) = (cluster[0], cluster[cluster.len() - 1]);
            if lines.len() == MAX_MESH_LINES || high - low > MAX_CLUSTER_WIDTH * tolerance {
                return None;
            }
            let median = cluster[cluster.len() / 2];
            lines.push(round_coordinate(median));
            highest_of_line.push(high);
        }
        let line_of = |value: f64| highest_of_line.partition_point(|&high| high < value) as u16;
        Some(Self { lines, line_of_point: values.map(line_of).collect() })
    }
}
