//! The exemption limits of ISED's RSS-102: a table over frequency and distance, and a formula beyond 20 cm.

/// Beyond this distance, ISED asks for an evaluation of the field instead of SAR (RSS-102 issue 5, 2.5.2).
pub(crate) const FAR_MM: f64 = 200.0;

/// Computes the EIRP up to which that evaluation is not needed either (RSS-102 issue 5, 2.5.2).
pub(crate) fn far_threshold_mw(mhz: f64) -> f64 {
    let watts = match mhz {
        ..20.0 => 1.0,
        20.0..48.0 => 4.49 / mhz.sqrt(),
        48.0..300.0 => 0.6,
        300.0..6000.0 => 1.31e-2 * mhz.powf(0.6834),
        _ => 5.0,
    };
    1e3 * watts
}

/// The frequencies of the rows of `ISED_MW`.
const ISED_MHZ: [f64; 7] = [300.0, 450.0, 835.0, 1900.0, 2450.0, 3500.0, 5800.0];

/// The columns of `ISED_MW` are for 5 to 50 mm, in these steps.
const ISED_STEP_MM: f64 = 5.0;

/// The exemption limits of RSS-102 issue 5, as printed in the SAR report of FCC ID QRI-CMSMART4GWW.
const ISED_MW: [[u16; 10]; ISED_MHZ.len()] = [
    [71, 101, 132, 162, 193, 223, 254, 284, 315, 345],
    [52, 70, 88, 106, 123, 141, 159, 177, 195, 213],
    [17, 30, 42, 55, 67, 80, 92, 105, 117, 130],
    [7, 10, 18, 34, 60, 99, 153, 225, 316, 431],
    [4, 7, 15, 30, 52, 83, 123, 173, 235, 309],
    [2, 6, 16, 32, 55, 86, 124, 170, 225, 290],
    [1, 6, 15, 27, 41, 56, 71, 85, 97, 106],
];

/// The exemption limit at one frequency and distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ThresholdEntry {
    pub mhz: f64,
    pub distance_mm: f64,
    pub threshold_mw: f64,
}

/// A table of exemption limits: that of RSS-102 issue 5, or one that the user gives.
#[derive(Clone, Debug)]
pub(crate) struct PowerTable {
    /// The file that the user's table came from. The built-in table has none.
    pub file: Option<String>,
    /// The entries, sorted by frequency and then by distance.
    pub entries: Vec<ThresholdEntry>,
}

impl PowerTable {
    pub fn ised_issue_5() -> Self {
        let mut entries = Vec::new();
        for (mhz, row) in ISED_MHZ.into_iter().zip(ISED_MW) {
            for (steps, mw) in (1..).zip(row) {
                let distance_mm = f64::from(steps) * ISED_STEP_MM;
                entries.push(ThresholdEntry { mhz, distance_mm, threshold_mw: mw.into() });
            }
        }
        Self { file: None, entries }
    }

    /// Interpolates the threshold linearly in frequency, or returns `None` outside the table.
    ///
    /// As in ISED's table, a first row at up to 300 MHz also serves all lower frequencies, and a last row from
    /// 5800 MHz all higher ones.
    pub fn threshold_mw(&self, mhz: f64, distance_mm: f64) -> Option<f64> {
        let rows: Vec<&[ThresholdEntry]> = self.entries.chunk_by(|a, b| a.mhz == b.mhz).collect();
        let below = rows.iter().rfind(|row| row[0].mhz <= mhz);
        let above = rows.iter().find(|row| row[0].mhz >= mhz);
        let lower = below.or(above.filter(|row| row[0].mhz <= ISED_MHZ[0]))?;
        let upper = above.or(below.filter(|row| row[0].mhz >= ISED_MHZ[ISED_MHZ.len() - 1]))?;
        let span_mhz = upper[0].mhz - lower[0].mhz;
        let share = if span_mhz > 0.0 { (mhz - lower[0].mhz) / span_mhz } else { 0.0 };
        Some(at_distance(lower, distance_mm)? * (1.0 - share) + at_distance(upper, distance_mm)? * share)
    }
}

/// Looks up a distance in one frequency's entries. Between two distances, we chose the nearer and stricter one.
fn at_distance(row: &[ThresholdEntry], distance_mm: f64) -> Option<f64> {
    let nearer = row.iter().rfind(|entry| entry.distance_mm <= distance_mm.max(ISED_STEP_MM))?;
    Some(nearer.threshold_mw)
}
