//! The report's words on the method, true of this run's settings.

use crate::density::{Metric, Window, bound_within_db};
use crate::project::{Pd, Simulation};

pub(super) const OF_SAR: &str = "For a duty cycle of 1:N, \
    Plimit = measured power − 10 log10(N) + 10 log10(design target / measured SAR). \
    The SAR Char is the lowest Plimit per antenna, band and DSI, rounded down to 0.1 dB.";

const OF_A_TABLE: &str =
    "The averaged densities, those of pairs included, come from another tool and are taken as given.";

pub(super) const OF_THE_LIMITS: &str = "The scaling factor s is the design target over the highest PD on the module's \
    surfaces and all channels. input.power.limit is the simulated power plus 10 log10(s), plus the part of delta_min \
    that lies beyond the TxAGC uncertainty.";

/// A paragraph each.
pub(super) fn of_densities(pd: &Pd) -> Vec<String> {
    if let Simulation::Table { .. } = pd.simulation {
        return vec![OF_A_TABLE.to_owned()];
    }
    let metric = pd.method.metric;
    vec![
        format!(
            "Fields are peak phasors, scaled to the simulated power per port. \
             With S = E × H* / 2, the local density ({metric}) is {}.",
            of_metric(metric)
        ),
        format!(
            "The density is bilinear between samples. It is integrated exactly over {}.",
            of_window(pd.method.window)
        ),
        format!(
            "A pair's PD is the maximum over the relative phase of its two beams, per channel and surface. \
             The value given is a proven upper bound over the phase, within {} dB of the maximum.",
            bound_within_db(pd.method.window)
        ),
    ]
}

fn of_metric(metric: Metric) -> &'static str {
    match metric {
        Metric::Total => "the norm of Re S",
        Metric::NormalPlus => "the part of Re S along the outward normal, where positive",
        Metric::TotalPlus => "the norm of Re S, in full up to 85° from the outward normal and falling to zero at 90°",
        Metric::ModulusPlus => "the root sum of squares of tot+ and the norm of Im S",
    }
}

fn of_window(window: Window) -> &'static str {
    match window {
        Window::Square => "an upright square, and the peak is the largest mean over every placement on the plane",
        Window::Rotating => {
            "a square turned in steps of 5°, and the peak is a proven upper bound over every turn and placement \
             on the plane"
        }
        Window::Circle => "a circle, and the peak is a proven upper bound over every placement on the plane",
    }
}
