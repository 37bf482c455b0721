//! The power that passes through a whole plane.

use pulp::Simd;

use super::poynting::axes_after;
use super::simd::{Vector, vectorized};
use super::weights::Weights;
use crate::field::{LANES, Plane, Samples};

const METRES_PER_MM: f64 = 1e-3;

/// Re(E × H*) along the flat axis, integrated along each column. E and H are each divided by
/// their largest part, which keeps the products within the range of 32 bits.
struct ColumnSums {
    net: Samples,
    gross: Samples,
}

/// The power through a plane along its flat axis, in W: net, and without regard to direction.
pub(crate) fn flux(plane: &Plane) -> (f64, f64) {
    let grid = &plane.e.grid;
    let [[u_low, u_high], [v_low, v_high]] = grid.bounds_mm();
    let widths_m = Weights::integral(&grid.u_mm, u_low, u_high, METRES_PER_MM).values;
    let heights_m = Weights::integral(&grid.v_mm, v_low, v_high, METRES_PER_MM).values;
    let mut sums = ColumnSums { net: Samples::zeros(grid.stride()), gross: Samples::zeros(grid.stride()) };
    vectorized!(add_columns(plane, &heights_m, &mut sums));

    // The half is that of S = E × H* / 2 for peak phasors.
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
    let zero = Vector::splat(simd, 0.0);
    let per_e = Vector::splat(simd, plane.e.largest.recip());
    let per_h = Vector::splat(simd, plane.h.largest.recip());
    for (run, (e, h)) in plane.e.runs().iter().zip(plane.h.runs()).enumerate() {
        for lane in (0..LANES).step_by(S::F32_LANES) {
            // Re(a b*) is the product of the real parts plus that of the imaginary parts.
            let mut flow = zero;
            for part in 0..2 {
                let e_p = Vector::load(simd, &e[2 * p + part], lane) * per_e;
                let e_q = Vector::load(simd, &e[2 * q + part], lane) * per_e;
                let h_p = Vector::load(simd, &h[2 * p + part], lane) * per_h;
                let h_q = Vector::load(simd, &h[2 * q + part], lane) * per_h;
                flow = flow + e_p * h_q - e_q * h_p;
            }
            let signed = flow * Vector::splat(simd, heights_m[run / runs_per_row] as f32);
            let absolute = signed.max(zero - signed);
            let column = run % runs_per_row * LANES + lane;
            (Vector::load(simd, net, column) + signed).store(net, column);
            (Vector::load(simd, gross, column) + absolute).store(gross, column);
        }
    }
}
