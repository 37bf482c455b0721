//! The power that passes through a whole plane.

use pulp::Simd;

use super::poynting::axes_after;
use super::separable::LineWeights;
use super::simd::{SimdF32, vectorized};
use crate::field::{AlignedSamples, LANES, Plane};

const METRES_PER_MM: f64 = 1e-3;

/// The component of Re(E × H*) normal to the plane, integrated along each column. E and H are each divided by their
/// largest value, which keeps the products within the range of `f32`.
struct ColumnSums {
    net: AlignedSamples,
    /// The same integral of the absolute value.
    gross: AlignedSamples,
}

/// Returns the power through a plane in W: the net power along its flat axis, and the gross power in both directions.
pub(crate) fn flux(plane: &Plane) -> (f64, f64) {
    let grid = &plane.e.grid;
    let [[u_low, u_high], [v_low, v_high]] = grid.bounds_mm();
    let widths_m = LineWeights::integral(&grid.u_mm, u_low, u_high, METRES_PER_MM).values;
    let heights_m = LineWeights::integral(&grid.v_mm, v_low, v_high, METRES_PER_MM).values;
    let mut sums =
        ColumnSums { net: AlignedSamples::zeros(grid.stride()), gross: AlignedSamples::zeros(grid.stride()) };
    vectorized!(add_columns(plane, &heights_m, &mut sums));

    // The factor ½ is that of S = ½ E × H* for peak phasors.
    let scale = 0.5 * f64::from(plane.e.largest) * f64::from(plane.h.largest);
    let watts = |columns: &[f32]| {
        let strips = columns.iter().zip(&widths_m).map(|(&sum, width_m)| f64::from(sum) * width_m);
        scale * strips.sum::<f64>()
    };
    (watts(&sums.net), watts(&sums.gross))
}

#[inline(always)]
fn add_columns<S: Simd>(simd: S, plane: &Plane, heights_m: &[f64], ColumnSums { net, gross }: &mut ColumnSums) {
    let (p, q) = axes_after(plane.e.grid.flat_axis);
    let runs_per_row = net.len() / LANES;
    let zero = SimdF32::splat(simd, 0.0);
    let per_e = SimdF32::splat(simd, plane.e.largest.recip());
    let per_h = SimdF32::splat(simd, plane.h.largest.recip());
    for (run, (e, h)) in plane.e.runs().iter().zip(plane.h.runs()).enumerate() {
        for lane in (0..LANES).step_by(S::F32_LANES) {
            // Re(a b*) is the product of the real parts plus that of the imaginary parts.
            let mut normal_flux = zero;
            for part in 0..2 {
                let e_p = SimdF32::load(simd, &e[2 * p + part], lane) * per_e;
                let e_q = SimdF32::load(simd, &e[2 * q + part], lane) * per_e;
                let h_p = SimdF32::load(simd, &h[2 * p + part], lane) * per_h;
                let h_q = SimdF32::load(simd, &h[2 * q + part], lane) * per_h;
                normal_flux = normal_flux + e_p * h_q - e_q * h_p;
            }
            let signed = normal_flux * SimdF32::splat(simd, heights_m[run / runs_per_row] as f32);
            let absolute = signed.max(zero - signed);
            let column = run % runs_per_row * LANES + lane;
            (SimdF32::load(simd, net, column) + signed).store(net, column);
            (SimdF32::load(simd, gross, column) + absolute).store(gross, column);
        }
    }
}
