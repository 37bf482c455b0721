//! From how E and H miss Maxwell's equations to the slip that explains it. All thresholds are our choice.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// Normal parts under this share of the whole field's amplitude are too small to judge.
const LEAST_SHARE: f64 = 0.1;

struct Tolerance {
    least_correlation: f64,
    factor: f64,
    angle_deg: f64,
}

/// Sound exports are within 3 %. A finite-element solver derives its H by this very law.
const FARADAY: Tolerance = Tolerance { least_correlation: 0.93, factor: 1.1, angle_deg: 12.0 };

/// Finite elements meet this law only on average over an element.
const AMPERE: Tolerance = Tolerance { least_correlation: 0.8, factor: 1.25, angle_deg: 20.0 };

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Slip {
    TimeFactor,
    NoImaginaryParts,
    NoNormalParts,
    OneConjugated,
    ScaledH,
    Wavelength,
    PhaseApart,
    NotInAir,
    Unrelated,
}

impl Slip {
    pub fn message(self) -> String {
        let cause = match self {
            Self::TimeFactor => {
                "They fit the other time factor, which mirrors every beam. State time_factor = \"exp(-jwt)\" \
                 under [[pd.fields]], or remove that; a reversed H looks the same."
            }
            Self::NoImaginaryParts => "The imaginary parts are missing. Export the complex vectors, not a snapshot.",
            Self::NoNormalParts => "The parts along the plane's normal are zero. Export all three components.",
            Self::OneConjugated => "One of them is conjugated. Export both with one time factor.",
            Self::ScaledH => {
                "H is too large or too small for E. Export both at one drive, both as peak or both as RMS values, \
                 in V/m and A/m."
            }
            Self::Wavelength => {
                "They fit another wavelength. Check that these are the files of this band and frequency, \
                 and their length unit."
            }
            Self::PhaseApart => "They are turned against each other in phase. Export both with one source phase.",
            Self::NotInAir => "Faraday's law holds, but not Ampère's for air. Keep the plane outside the housing.",
            Self::Unrelated => {
                "They do not belong together. Check that both are of this port, channel and surface, \
                 and the order of their columns."
            }
        };
        format!("E and H do not obey Maxwell's equations. {cause}")
    }
}

/// Sums over the loops, of a normal part as one law predicts it and as it was exported.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fit {
    predicted: f64,
    exported: f64,
    cross: Complex64,
    /// With the exported part conjugated.
    cross_conjugated: Complex64,
}

impl Fit {
    pub fn add(&mut self, predicted: Complex64, exported: Complex64) {
        self.predicted += predicted.norm_sqr();
        self.exported += exported.norm_sqr();
        self.cross += predicted.conj() * exported;
        self.cross_conjugated += (predicted * exported).conj();
    }

    /// `whole` is the sum of the squares of all of the field.
    pub fn unless_vanishing(self, whole: f64) -> Option<Self> {
        (self.predicted.max(self.exported) > LEAST_SHARE.powi(2) * whole).then_some(self)
    }

    /// Exported over predicted, in amplitude.
    pub fn size(&self) -> f64 {
        (self.exported / self.predicted).sqrt()
    }

    fn correlation(&self, cross: Complex64) -> f64 {
        cross.norm() / (self.predicted.sqrt() * self.exported.sqrt()).max(f64::MIN_POSITIVE)
    }

    fn angle_deg(&self) -> f64 {
        self.cross.arg().to_degrees().abs()
    }

    fn has_same_shape(&self, tolerance: &Tolerance) -> bool {
        self.correlation(self.cross) >= tolerance.least_correlation
    }

    /// Noise on either side biases `size` by the correlation, so that much is allowed too.
    fn has_same_size(&self, tolerance: &Tolerance) -> bool {
        let allowed = tolerance.factor / self.correlation(self.cross);
        (allowed.recip()..=allowed).contains(&self.size())
    }

    fn holds(&self, tolerance: &Tolerance) -> bool {
        self.has_same_shape(tolerance) && self.has_same_size(tolerance) && self.angle_deg() <= tolerance.angle_deg
    }
}

/// `None` if every law that can be judged holds.
pub(super) fn diagnose(faraday: Option<Fit>, ampere: Option<Fit>) -> Option<Slip> {
    let broken_faraday = faraday.filter(|fit| !fit.holds(&FARADAY));
    let broken_ampere = ampere.filter(|fit| !fit.holds(&AMPERE));
    let (fit, tolerance) = match (broken_faraday, broken_ampere) {
        (Some(fit), _) => (fit, FARADAY),
        (None, Some(fit)) => (fit, AMPERE),
        (None, None) => return None,
    };
    let slip = if fit.exported == 0.0 {
        Slip::NoNormalParts
    } else if !fit.has_same_shape(&tolerance) {
        let fits_conjugated = fit.correlation(fit.cross_conjugated) >= tolerance.least_correlation;
        if fits_conjugated { Slip::OneConjugated } else { Slip::Unrelated }
    } else if fit.angle_deg() >= 180.0 - tolerance.angle_deg {
        Slip::TimeFactor
    } else if fit.angle_deg() > tolerance.angle_deg {
        Slip::PhaseApart
    } else if faraday.is_some() && broken_faraday.is_none() {
        Slip::NotInAir
    } else if faraday.zip(ampere).is_some_and(|(faraday, ampere)| (faraday.size() > 1.0) == (ampere.size() > 1.0)) {
        // A wrong k moves both predictions the same way; a scaled H moves them apart.
        Slip::Wavelength
    } else {
        Slip::ScaledH
    };
    Some(slip)
}
