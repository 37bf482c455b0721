//! The definitions of local power density, from S = E × H* / 2 for peak phasors.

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

/// Power leaving within this angle of the surface counts in part. It is the angle of `tot+`
/// in the verification data of IEC/IEEE 63195-2; see docs/validation.md.
pub(super) const GRAZING_DEG: f64 = 5.0;

impl Metric {
    pub(crate) fn needs_normal(self) -> bool {
        self != Self::Total
    }

    /// Whether the density is convex in S, which lets the phase search prove its bound.
    pub(crate) fn is_convex(self) -> bool {
        matches!(self, Self::Total | Self::NormalPlus)
    }
}

/// A surface's outward normal, as in `+z`.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Normal {
    pub axis: usize,
    pub sign: f64,
}

impl FromStr for Normal {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase().replace('\u{2212}', "-");
        for axis in 0..3 {
            for sign in [1.0, -1.0] {
                let normal = Self { axis, sign };
                if normal.to_string() == text {
                    return Ok(normal);
                }
            }
        }
        Err("write one of +x, -x, +y, -y, +z, -z".to_owned())
    }
}

impl std::fmt::Display for Normal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let sign = if self.sign > 0.0 { '+' } else { '-' };
        write!(f, "{sign}{}", AXES[self.axis])
    }
}

/// The other two axes in cyclic order: along `axis`, a × b is `a[p] b[q] − a[q] b[p]`.
#[inline(always)]
pub(super) fn axes_after(axis: usize) -> (usize, usize) {
    ((axis + 1) % 3, (axis + 2) % 3)
}

/// The density in W/m² at one point, written as the definitions read: the plain twin of `Flow`.
pub(crate) fn local_density(e: [Complex64; 3], h: [Complex64; 3], metric: Metric, normal: Normal) -> f64 {
    let s = [0, 1, 2].map(axes_after).map(|(p, q)| 0.5 * (e[p] * h[q].conj() - e[q] * h[p].conj()));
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

/// All of a flow that leaves steeply, none of one that enters, and a share of one that grazes.
fn total_plus(total: f64, outward: f64) -> f64 {
    if outward > 0.0 {
        let elevation_deg = (outward / total).min(1.0).asin().to_degrees();
        total * (elevation_deg / GRAZING_DEG).min(1.0)
    } else {
        0.0
    }
}
