//! One row of a codebook.

use num_complex::Complex64;

use crate::index::{BandIndex, ModuleIndex};
use crate::problem::Problem;

/// Our choice of the most beams in one band. Handsets have about a hundred.
pub(super) const MOST_BEAMS: usize = 4096;

pub(super) fn too_many_beams() -> Problem {
    let cause = format!("there are more beams than the limit of {MOST_BEAMS} per band");
    Problem::new(cause, "check that this is a codebook")
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Weight {
    pub port: String,
    pub relative_power: f64,
    pub phase_deg: f64,
}

impl Weight {
    pub fn amplitude(&self) -> Complex64 {
        Complex64::from_polar(self.relative_power.sqrt(), self.phase_deg.to_radians())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Beam {
    pub band: BandIndex,
    pub module: ModuleIndex,
    pub id: u32,
    /// Empty where the codebook gives none, as is `group`.
    pub ant_type: String,
    pub group: String,
    pub paired_with: Option<u32>,
    /// Its table has a column for partners, so that having none is the table's word.
    pub is_pairing_stated: bool,
    pub feeds: Option<u32>,
    pub weights: Vec<Weight>,
    pub file: String,
    pub line: usize,
}

impl Beam {
    /// Of which nothing is known but its name, and where that stands.
    pub fn bare(band: BandIndex, module: ModuleIndex, id: u32, file: String, line: usize) -> Self {
        Self {
            band,
            module,
            id,
            ant_type: String::new(),
            group: String::new(),
            paired_with: None,
            is_pairing_stated: false,
            feeds: None,
            weights: Vec::new(),
            file,
            line,
        }
    }

    /// 0 for a beam without weights.
    pub fn strongest_relative_power(&self) -> f64 {
        self.weights.iter().map(|weight| weight.relative_power).fold(0.0, f64::max)
    }

    pub fn total_relative_power(&self) -> f64 {
        self.weights.iter().map(|weight| weight.relative_power).sum()
    }

    /// How many ports at full power its own export was driven with, if the codebook tells.
    /// Exports per beam do not use the weights, so these may be in any unit.
    pub fn ports_fed(&self) -> Option<f64> {
        if self.weights.is_empty() {
            return self.feeds.map(f64::from);
        }
        Some(self.total_relative_power() / self.strongest_relative_power())
    }

    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(self.line)
    }
}

/// `beam 26` or `pair 26+154`.
pub(crate) fn label(first: u32, second: Option<u32>) -> String {
    match second {
        Some(second) => format!("pair {first}+{second}"),
        None => format!("beam {first}"),
    }
}
