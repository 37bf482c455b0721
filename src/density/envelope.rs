//! A local density that no weights can exceed.
//!
//! E × H* is the sum of wᵢ wⱼ* Eᵢ × Hⱼ* over all ports i and j, so it is no longer than those terms together.

use num_complex::Complex64;

use super::poynting::{Metric, axes_after};
use crate::field::Plane;

type Vector = [Complex64; 3];

/// At one point, in W/m², for weights of any phase and of at most each port's size.
pub(super) fn highest_local_w_m2(planes: &[Plane], ports: &[(usize, f64)], point: usize, metric: Metric) -> f64 {
    let fields: Vec<[Vector; 2]> = ports
        .iter()
        .map(|&(plane, size)| [&planes[plane].e, &planes[plane].h].map(|field| field.at(point).map(|part| part * size)))
        .collect();
    let mut sum = 0.0;
    for (port, &[e, h]) in fields.iter().enumerate() {
        // Only mod+ counts reactive power. No other metric exceeds the length of the real part.
        let counts_reactive = metric == Metric::ModulusPlus;
        let own = cross(e, h);
        sum += if counts_reactive { length(own) } else { length(own.map(|part| part.re.into())) };
        for &[other_e, other_h] in &fields[..port] {
            let forward = cross(e, other_h);
            let backward = cross(other_e, h);
            sum += if counts_reactive {
                length(forward) + length(backward)
            } else {
                longest_real_part([0, 1, 2].map(|axis| forward[axis] + backward[axis].conj()))
            };
        }
    }
    // The half is that of S = E × H* / 2 for peak phasors.
    0.5 * sum
}

/// E × H*.
fn cross(e: Vector, h: Vector) -> Vector {
    [0, 1, 2].map(axes_after).map(|(p, q)| e[p] * h[q].conj() - e[q] * h[p].conj())
}

fn length(vector: Vector) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// Of exp(jφ) times the vector, over all φ: the semi-major axis of its ellipse.
fn longest_real_part(vector: Vector) -> f64 {
    let square: Complex64 = vector.iter().map(|part| part * part).sum();
    (0.5 * (length(vector).powi(2) + square.norm())).sqrt()
}
