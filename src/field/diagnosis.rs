//! Diagnoses the mistake in an export from the way in which its E and H violate Maxwell's equations.
//!
//! On each loop, `maxwell` predicts a normal component p, to be compared with the exported component e. With sums over
//! all loops, a correct export has:
//!
//! ```text
//! correlation  |Σ p* e| / √(Σ|p|² Σ|e|²) = 1
//! ratio        √(Σ|e|² / Σ|p|²)          = 1
//! phase        arg Σ p* e                = 0
//! ```
//!
//! Each kind of mistake changes these three in a characteristic way. All thresholds are our choice.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// A normal component under this fraction of the total field's amplitude is too small to judge.
const MIN_NORMAL_FRACTION: f64 = 0.1;

/// On a tilted plane, a normal component that was left out is not zero but rounding noise, under this ratio.
const VANISHING_RATIO: f64 = 1e-3;

/// The deviations up to which a law counts as obeyed.
struct LawTolerance {
    min_correlation: f64,
    max_ratio: f64,
    max_phase_deg: f64,
}

/// Correct exports obey Faraday's law within 3 %, since a finite-element solver derives its H from that law.
const FARADAY: LawTolerance = LawTolerance { min_correlation: 0.93, max_ratio: 1.1, max_phase_deg: 12.0 };

/// Finite elements obey Ampère's law only on average over an element.
const AMPERE: LawTolerance = LawTolerance { min_correlation: 0.8, max_ratio: 1.25, max_phase_deg: 20.0 };

/// The likely reason why an export's E and H violate Maxwell's equations.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum ExportMistake {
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

/// The sums over all loops that compare the normal component p that one law predicts with the exported one, e.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LawFit {
    /// Σ |p|².
    predicted: f64,
    /// Σ |e|².
    exported: f64,
    /// Σ p* e.
    cross: Complex64,
    /// Σ p* e*, which is the cross term if the export is conjugated.
    cross_conjugated: Complex64,
}

impl LawFit {
    pub fn add(&mut self, predicted: Complex64, exported: Complex64) {
        self.predicted += predicted.norm_sqr();
        self.exported += exported.norm_sqr();
        self.cross += predicted.conj() * exported;
        self.cross_conjugated += (predicted * exported).conj();
    }

    /// Returns `None` if both p and e are too small to judge. `total_squared` is Σ (|E|² + |ηH|²) over the same loops.
    pub fn if_significant(self, total_squared: f64) -> Option<Self> {
        (self.predicted.max(self.exported) > MIN_NORMAL_FRACTION.powi(2) * total_squared).then_some(self)
    }

    /// Returns the amplitude of the exported component over that of the predicted one.
    pub fn ratio(&self) -> f64 {
        (self.exported / self.predicted).sqrt()
    }

    fn correlation(&self, cross: Complex64) -> f64 {
        cross.norm() / (self.predicted.sqrt() * self.exported.sqrt()).max(f64::MIN_POSITIVE)
    }

    fn phase_deg(&self) -> f64 {
        self.cross.arg().to_degrees().abs()
    }

    fn is_correlated(&self, tolerance: &LawTolerance) -> bool {
        self.correlation(self.cross) >= tolerance.min_correlation
    }

    /// Noise in p or e biases the amplitude ratio by the correlation, so the tolerance is widened by that factor.
    fn has_unit_ratio(&self, tolerance: &LawTolerance) -> bool {
        let allowed = tolerance.max_ratio / self.correlation(self.cross);
        (allowed.recip()..=allowed).contains(&self.ratio())
    }

    fn holds(&self, tolerance: &LawTolerance) -> bool {
        self.is_correlated(tolerance) && self.has_unit_ratio(tolerance) && self.phase_deg() <= tolerance.max_phase_deg
    }
}

/// Returns the likely mistake, or `None` if the laws hold. A law that cannot be judged is passed as `None`.
pub(super) fn diagnose(faraday: Option<LawFit>, ampere: Option<LawFit>) -> Option<ExportMistake> {
    let failed_faraday = faraday.filter(|fit| !fit.holds(&FARADAY));
    let failed_ampere = ampere.filter(|fit| !fit.holds(&AMPERE));
    let (fit, tolerance) = match (failed_faraday, failed_ampere) {
        (Some(fit), _) => (fit, FARADAY),
        (None, Some(fit)) => (fit, AMPERE),
        (None, None) => return None,
    };
    let mistake = if fit.ratio() < VANISHING_RATIO {
        ExportMistake::NoNormalParts
    } else if !fit.is_correlated(&tolerance) {
        let fits_conjugated = fit.correlation(fit.cross_conjugated) >= tolerance.min_correlation;
        if fits_conjugated { ExportMistake::OneConjugated } else { ExportMistake::Unrelated }
    } else if fit.phase_deg() >= 180.0 - tolerance.max_phase_deg {
        ExportMistake::TimeFactor
    } else if fit.phase_deg() > tolerance.max_phase_deg {
        ExportMistake::PhaseApart
    } else if faraday.is_some() && failed_faraday.is_none() {
        ExportMistake::NotInAir
    } else if faraday.zip(ampere).is_some_and(|(faraday, ampere)| (faraday.ratio() > 1.0) == (ampere.ratio() > 1.0)) {
        // A wrong wavenumber k moves both ratios the same way. A scaled H moves them in opposite directions.
        ExportMistake::Wavelength
    } else {
        ExportMistake::ScaledH
    };
    Some(mistake)
}
