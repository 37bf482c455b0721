//! An upper bound on the local density for any port weights wᵢ with |wᵢ| ≤ 1.
//!
//! With Sᵢⱼ = Eᵢ × Hⱼ*, a beam has E × H* = Σ wᵢ wⱼ* Sᵢⱼ, summed over all ports i and j. `mod+` is at most the norm of
//! the complex Poynting vector, and every other metric at most the norm of its real part. By the triangle inequality,
//!
//! ```text
//! ‖E × H*‖     ≤ Σᵢ ‖Sᵢᵢ‖    + Σᵢ Σⱼ<ᵢ (‖Sᵢⱼ‖ + ‖Sⱼᵢ‖)
//! ‖Re(E × H*)‖ ≤ Σᵢ ‖Re Sᵢᵢ‖ + Σᵢ Σⱼ<ᵢ max over φ of ‖Re(exp(jφ) (Sᵢⱼ + Sⱼᵢ*))‖
//! ```
//!
//! The second line joins the terms (i, j) and (j, i) by Re(z Sᵢⱼ + z* Sⱼᵢ) = Re(z (Sᵢⱼ + Sⱼᵢ*)), with z = wᵢ wⱼ*.

use num_complex::Complex64;

use super::poynting::{Metric, cross};
use crate::field::Plane;

/// Returns the bound at one sample, in W/m². `ports` gives each plane's index and the largest magnitude of its weight.
pub(super) fn local_bound_w_m2(planes: &[Plane], ports: &[(usize, f64)], point: usize, metric: Metric) -> f64 {
    let fields: Vec<_> = ports
        .iter()
        .map(|&(plane, magnitude)| {
            [&planes[plane].e, &planes[plane].h].map(|field| field.at(point).map(|part| part * magnitude))
        })
        .collect();
    let mut sum = 0.0;
    for (port, &[e, h]) in fields.iter().enumerate() {
        // Only mod+ counts reactive power.
        let counts_reactive = metric == Metric::ModulusPlus;
        let self_term = cross(e, h);
        sum += if counts_reactive { norm(self_term) } else { norm(self_term.map(|part| part.re.into())) };
        for &[other_e, other_h] in &fields[..port] {
            let forward = cross(e, other_h);
            let backward = cross(other_e, h);
            sum += if counts_reactive {
                norm(forward) + norm(backward)
            } else {
                semi_major_axis([0, 1, 2].map(|axis| forward[axis] + backward[axis].conj()))
            };
        }
    }
    // The factor ½ is that of S = ½ E × H* for peak phasors.
    0.5 * sum
}

fn norm(vector: [Complex64; 3]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// Returns the maximum over φ of ‖Re(exp(jφ) V)‖. That is the semi-major axis of V's ellipse, √((‖V‖² + |V · V|) / 2).
fn semi_major_axis(vector: [Complex64; 3]) -> f64 {
    let square: Complex64 = vector.iter().map(|part| part * part).sum();
    (0.5 * (norm(vector).powi(2) + square.norm())).sqrt()
}
