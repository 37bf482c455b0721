//! The definitions of local power density, from the Poynting vector S = ½ E × H* of peak phasors.

use std::str::FromStr;

use num_complex::Complex64;

use crate::field::AXES;
use crate::names::named_enum;

named_enum! {
    /// The definition of local power density.
    #[non_exhaustive]
    pub Metric {
        /// The norm of Re S, as in FCC Part 0 filings
        Total = "total",
        /// The outward part of Re S along the normal
        NormalPlus = "n+",
        /// The norm of Re S where it points outward
        TotalPlus = "tot+",
        /// As tot+, with the norm of Im S added in quadrature
        ModulusPlus = "mod+",
    }
}

/// The grazing angle of `tot+`. Power that leaves within this angle of the surface counts only in part. The value is
/// that of the verification data of IEC/IEEE 63195-2; see docs/validation.md.
pub(super) const GRAZING_DEG: f64 = 5.0;

impl Metric {
    pub(crate) fn needs_normal(self) -> bool {
        self != Self::Total
    }

    /// Returns whether the density is a convex function of S, which simplifies the bound on an arc of phases.
    pub(crate) fn is_convex(self) -> bool {
        matches!(self, Self::Total | Self::NormalPlus)
    }
}

/// A surface's outward normal in the frame of its grid, as in `+z`.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Normal {
    pub axis: usize,
    pub sign: f64,
}

impl FromStr for Normal {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase().replace('\u{2212}', "-");
        let mut normals = (0..3).flat_map(|axis| [1.0, -1.0].map(|sign| Self { axis, sign }));
        let named = normals.find(|normal| normal.to_string() == text);
        named.ok_or_else(|| "write one of +x, -x, +y, -y, +z, -z".to_owned())
    }
}

impl std::fmt::Display for Normal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let sign = if self.sign > 0.0 { '+' } else { '-' };
        write!(f, "{sign}{}", AXES[self.axis])
    }
}

/// Returns the other two axes (p, q) in cyclic order, so that a × b along `axis` is `a[p] b[q] − a[q] b[p]`.
#[inline(always)]
pub(super) fn axes_after(axis: usize) -> (usize, usize) {
    ((axis + 1) % 3, (axis + 2) % 3)
}

/// Returns E × H*.
pub(super) fn cross(e: [Complex64; 3], h: [Complex64; 3]) -> [Complex64; 3] {
    [0, 1, 2].map(axes_after).map(|(p, q)| e[p] * h[q].conj() - e[q] * h[p].conj())
}

/// Returns the density in W/m² at one point, straight from the definitions. This is the plain twin of `SimdMetric`.
pub(crate) fn local_density(e: [Complex64; 3], h: [Complex64; 3], metric: Metric, normal: Normal) -> f64 {
    let s = cross(e, h).map(|component| 0.5 * component);
    let total = norm(s.map(|component| component.re));
    let outward = normal.sign * s[normal.axis].re;
    match metric {
        Metric::Total => total,
        Metric::NormalPlus => outward.max(0.0),
        Metric::TotalPlus => total_plus(total, outward),
        Metric::ModulusPlus => {
            let reactive = norm(s.map(|component| component.im));
            total_plus(total, outward).hypot(reactive)
        }
    }
}

fn norm(vector: [f64; 3]) -> f64 {
    vector.iter().map(|component| component.powi(2)).sum::<f64>().sqrt()
}

/// Returns `tot+`: the whole norm above the grazing angle, zero for inward flow, and a linear taper in between.
fn total_plus(total: f64, outward: f64) -> f64 {
    if outward > 0.0 {
        let elevation_deg = (outward / total).min(1.0).asin().to_degrees();
        total * (elevation_deg / GRAZING_DEG).min(1.0)
    } else {
        0.0
    }
}
