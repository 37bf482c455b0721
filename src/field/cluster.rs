//! Finds the mesh lines that listed points lie on, though their coordinates are rounded.

/// The most mesh lines along one axis. Our choice; an index must fit in 16 bits.
pub(super) const MOST_LINES: usize = 4096;

/// Close values that stretch over more than this many tolerances are no line. Our choice.
const WIDEST_LINE: f64 = 4.0;

/// Drops the noise of unit conversions and 32-bit coordinates. Adding zero turns −0 into 0.
pub(super) fn tidy(mm: f64) -> f64 {
    (mm * 1e4).round() / 1e4 + 0.0
}

/// The distinct values of one coordinate.
pub(super) struct Clusters {
    pub lines_mm: Vec<f64>,
    /// Per point, an index into `lines_mm`.
    pub line_of_point: Vec<u16>,
}

impl Clusters {
    /// `None` if the values form too many lines, or none that is sharp.
    pub fn of(values_mm: impl Iterator<Item = f64> + Clone, tolerance_mm: f64) -> Option<Self> {
        let mut sorted: Vec<f64> = values_mm.clone().collect();
        // Neighbouring points mostly share a value, which leaves far less to sort.
        sorted.dedup();
        sorted.sort_unstable_by(f64::total_cmp);
        let mut lines_mm = Vec::new();
        let mut highest_of_line = Vec::new();
        for cluster in sorted.chunk_by(|a, b| b - a <= tolerance_mm) {
            let (low, high) = (cluster[0], cluster[cluster.len() - 1]);
            if lines_mm.len() == MOST_LINES || high - low > WIDEST_LINE * tolerance_mm {
                return None;
            }
            let median = cluster[cluster.len() / 2];
            lines_mm.push(tidy(median));
            highest_of_line.push(high);
        }
        let line_of = |value: f64| highest_of_line.partition_point(|&high| high < value) as u16;
        Some(Self { lines_mm, line_of_point: values_mm.map(line_of).collect() })
    }
}
