//! One beam of a codebook, with the weight that it applies to each port.

use num_complex::Complex64;

use crate::index::{BandIndex, ModuleIndex};
use crate::problem::Problem;

/// This cap is pdchar's choice. A handset has about a hundred beams in a band.
pub(super) const MAX_BEAMS_PER_BAND: usize = 4096;

pub(super) fn too_many_beams() -> Problem {
    let cause = format!("there are more beams than the limit of {MAX_BEAMS_PER_BAND} per band");
    Problem::new(cause, "check that this is a codebook")
}

/// The excitation of one port in one beam.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Weight {
    pub port: String,
    /// The port's power as a linear ratio to full power.
    pub relative_power: f64,
    pub phase_deg: f64,
}

impl Weight {
    /// Returns the complex amplitude √relative_power · exp(j phase).
    pub fn amplitude(&self) -> Complex64 {
        Complex64::from_polar(self.relative_power.sqrt(), self.phase_deg.to_radians())
    }
}

/// A beam as the codebook lists it.
#[derive(Clone, Debug)]
pub(crate) struct Beam {
    pub band: BandIndex,
    pub module: ModuleIndex,
    pub id: u32,
    /// The antenna type, such as `patch`. It is empty if the codebook gives none.
    pub ant_type: String,
    /// The polarization group, such as `AG0`. It is empty if the codebook gives none.
    pub group: String,
    /// The ID of the beam that transmits together with this one, in the other polarization.
    pub paired_with: Option<u32>,
    /// Whether the beam's table has a column for partners. If it has, an empty cell means that there is no partner.
    pub is_pairing_stated: bool,
    /// The number of ports that the beam drives.
    pub feeds: Option<u32>,
    pub weights: Vec<Weight>,
    /// The file that lists the beam, for messages.
    pub file: String,
    pub line: usize,
}

impl Beam {
    /// Creates a beam without weights, partner, antenna type or group.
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

    /// Returns the relative power of the strongest port, or 0 for a beam without weights.
    pub fn strongest_relative_power(&self) -> f64 {
        self.weights.iter().map(|weight| weight.relative_power).fold(0.0, f64::max)
    }

    pub fn total_relative_power(&self) -> f64 {
        self.weights.iter().map(|weight| weight.relative_power).sum()
    }

    /// Returns the total drive of the beam's export, as a number of ports at full power, if the codebook tells it.
    /// The weights are scaled to the strongest port, since a project with exports per beam may give them in any unit.
    pub fn ports_fed(&self) -> Option<f64> {
        if self.weights.is_empty() {
            return self.feeds.map(f64::from);
        }
        Some(self.total_relative_power() / self.strongest_relative_power())
    }

    /// Creates a problem that points to the beam's line in the codebook.
    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(self.line)
    }
}

/// Names a beam or a pair by its IDs, as in `beam 26` or `pair 26+154`.
pub(crate) fn label(first: u32, second: Option<u32>) -> String {
    match second {
        Some(second) => format!("pair {first}+{second}"),
        None => format!("beam {first}"),
    }
}
