//! The definitions of local power density, from S = E × H* / 2 for peak phasors.

use std::str::FromStr;

use num_complex::Complex64;
use pulp::Simd;

use super::simd::{Vector, vectorized};
use super::weights::Weights;
use crate::field::{AXES, LANES, Plane, Samples};
use crate::names::named_enum;

named_enum! {
    /// The definition of local power density.
    Metric {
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

/// Power leaving within this angle of the surface counts in part.
pub(super) const GRAZING_DEG: f64 = 5.0;

impl Metric {
    pub fn needs_normal(self) -> bool {
        self != Self::Total
    }

    /// Whether the density is convex in S, which lets the phase search prove its bound.
    pub fn is_convex(self) -> bool {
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
        let normals = (0..3).flat_map(|axis| [1.0, -1.0].map(|sign| Self { axis, sign }));
        normals
            .into_iter()
            .find(|normal| normal.to_string() == text)
            .ok_or_else(|| "write one of +x, -x, +y, -y, +z, -z".to_owned())
    }
}

impl std::fmt::Display for Normal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", if self.sign > 0.0 { '+' } else { '-' }, AXES[self.axis])
    }
}

/// The density in W/m² at one point, written as the definitions read: the plain twin of `Flow`.
pub(crate) fn local_density(e: [Complex64; 3], h: [Complex64; 3], metric: Metric, normal: Normal) -> f64 {
    let s = [(1, 2), (2, 0), (0, 1)].map(|(a, b)| 0.5 * (e[a] * h[b].conj() - e[b] * h[a].conj()));
    let norm = |part: fn(&Complex64) -> f64| s.iter().map(|value| part(value).powi(2)).sum::<f64>().sqrt();
    let (total, outward) = (norm(|value| value.re), normal.sign * s[normal.axis].re);
    let gated = || {
        if outward > 0.0 {
            total * ((outward / total).min(1.0).asin().to_degrees() / GRAZING_DEG).min(1.0)
        } else {
            0.0
        }
    };
    match metric {
        Metric::Total => total,
        Metric::NormalPlus => outward.max(0.0),
        Metric::TotalPlus => gated(),
        Metric::ModulusPlus => gated().hypot(norm(|value| value.im)),
    }
}

/// The power through a plane along its flat axis, in W: net, and without regard to direction.
pub(crate) fn flux(plane: &Plane) -> (f64, f64) {
    let grid = &plane.e.grid;
    let [[u0, u1], [v0, v1]] = grid.bounds_mm();
    let (widths, heights) = (Weights::integral(&grid.u_mm, u0, u1, 1e-3), Weights::integral(&grid.v_mm, v0, v1, 1e-3));
    let mut columns = [Samples::zeros(grid.stride()), Samples::zeros(grid.stride())];
    vectorized!(flux_per_column(plane, &heights.values, &mut columns));
    let scale = 0.5 * f64::from(plane.e.largest) * f64::from(plane.h.largest);
    let [net, gross] = columns
        .map(|sums| scale * sums.iter().zip(&widths.values).map(|(&sum, width)| f64::from(sum) * width).sum::<f64>());
    (net, gross)
}

#[inline(always)]
fn flux_per_column<S: Simd>(simd: S, plane: &Plane, heights: &[f64], [net, gross]: &mut [Samples; 2]) {
    let (a, b, per_row) =
        (2 * ((plane.e.grid.flat_axis + 1) % 3), 2 * ((plane.e.grid.flat_axis + 2) % 3), net.len() / LANES);
    let (zero, per_e, per_h) = (
        Vector::splat(simd, 0.0),
        Vector::splat(simd, plane.e.largest.recip()),
        Vector::splat(simd, plane.h.largest.recip()),
    );
    for (index, (e, h)) in plane.e.runs().iter().zip(plane.h.runs()).enumerate() {
        for lane in (0..LANES).step_by(S::F32_LANES) {
            let (column, mut flow) = (index % per_row * LANES + lane, zero);
            for part in 0..2 {
                let (ea, eb) = (Vector::load(simd, &e[a + part], lane), Vector::load(simd, &e[b + part], lane));
                let (ha, hb) = (Vector::load(simd, &h[a + part], lane), Vector::load(simd, &h[b + part], lane));
                flow = flow + (ea * per_e) * (hb * per_h) - (eb * per_e) * (ha * per_h);
            }
            let flow = flow * Vector::splat(simd, heights[index / per_row] as f32);
            (Vector::load(simd, net, column) + flow).store(net, column);
            (Vector::load(simd, gross, column) + flow.max(zero - flow)).store(gross, column);
        }
    }
}
