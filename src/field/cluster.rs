//! Finds the mesh lines that listed points lie on, though their coordinates are rounded.

/// The most mesh lines along one axis. Our choice; an index must fit in 16 bits.
pub(super) const MOST_LINES: usize = 4096;

/// Close values that stretch over more than this many tolerances are no line. Our choice.
const WIDEST_LINE: f64 = 4.0;

/// Drops the noise of unit conversions and 32-bit coordinates. Adding zero turns −0 into 0.
pub(super) fn tidy(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

/// The distinct values of one coordinate, in millimetres or degrees.
pub(super) struct Clusters {
    pub lines: Vec<f64>,
    /// Per point, an index into `lines`.
    pub line_of_point: Vec<u16>,
}

impl Clusters {
    /// `None` if the values form too many lines, or none that is sharp.
    pub fn of(values: impl Iterator<Item = f64> + Clone, tolerance: f64) -> Option<Self> {
        let mut sorted: Vec<f64> = values.clone().collect();
        // Neighbouring points mostly share a value, which leaves far less to sort.
        sorted.dedup();
        sorted.sort_unstable_by(f64::total_cmp);
        let mut lines = Vec::new();
        let mut highest_of_line = Vec::new();
        for cluster in sorted.chunk_by(|a, b| b - a <= tolerance) {
            let (low, high) = (cluster[0], cluster[cluster.len() - 1]);
            if lines.len() == MOST_LINES || high - low > WIDEST_LINE * tolerance {
                return None;
            }
            let median = cluster[cluster.len() / 2];
            lines.push(tidy(median));
            highest_of_line.push(high);
        }
        let line_of = |value: f64| highest_of_line.partition_point(|&high| high < value) as u16;
        Some(Self { lines, line_of_point: values.map(line_of).collect() })
    }
}
