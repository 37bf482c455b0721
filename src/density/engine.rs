//! Beams and pairs on one plane: superposition, local density, peak mean and worst phase.

use num_complex::{Complex32, Complex64};

use super::map::Map;
use super::phase;
use super::poynting::{Flow, Metric, Normal, superpose};
use super::window::{Averager, Placement};
use crate::field::{Plane, Samples};

/// A beam as complex weights on some of the engine's planes.
pub(crate) type Excitation = [(usize, Complex64)];

/// The highest mean of a beam, or of a pair over all relative phases.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Worst {
    pub pd_w_m2: f64,
    pub phase_deg: Option<f64>,
    pub placement: Placement,
}

struct Formed {
    weights: Vec<(usize, Complex64)>,
    /// E, then H, each divided by its gain.
    fields: Samples,
    /// Keeps products of fields within the range of 32 bits, whatever the export's scale.
    gains: [f64; 2],
}

pub(crate) struct Engine<'a> {
    planes: &'a [Plane],
    metric: Metric,
    /// The last two beams, so that a pair reuses the fields of its single beams.
    formed: [Formed; 2],
    flow: Flow,
    is_pair: bool,
    density: Samples,
    /// W/m² per unit of `density`.
    scale: f64,
}

impl<'a> Engine<'a> {
    /// The planes share one grid, and there is at least one.
    pub fn new(planes: &'a [Plane], metric: Metric, normal: Normal) -> Self {
        let len = planes[0].e.grid.len();
        let empty = || Formed { weights: Vec::new(), fields: Samples::zeros(12 * len), gains: [1.0; 2] };
        Self {
            planes,
            metric,
            formed: [empty(), empty()],
            flow: Flow::new(len, metric, normal),
            is_pair: false,
            density: Samples::zeros(len),
            scale: 0.0,
        }
    }

    fn gains(&self, weights: &Excitation) -> [f64; 2] {
        let largest = |(index, weight): &(usize, Complex64)| {
            [&self.planes[*index].e, &self.planes[*index].h].map(|field| weight.norm() * f64::from(field.largest))
        };
        // Powers of 2^8 only: similar beams then share a gain, and scaling by it rounds nothing.
        let step = |gain: f64| if gain > 0.0 { 2f64.powi(8 * (gain.log2() / 8.0).round() as i32) } else { 1.0 };
        weights
            .iter()
            .map(largest)
            .fold([0.0; 2], |[e, h]: [f64; 2], other| [e.max(other[0]), h.max(other[1])])
            .map(step)
    }

    /// Puts a beam into `formed[0]`, and what was there into `formed[1]`.
    fn form(&mut self, weights: &Excitation, gains: [f64; 2]) {
        let holds = |formed: &Formed| formed.weights == weights && formed.gains == gains;
        self.formed.swap(0, 1);
        let formed = &mut self.formed[0];
        if !holds(formed) {
            (formed.weights, formed.gains) = (weights.to_vec(), gains);
            let half = formed.fields.len() / 2;
            for (quantity, out) in formed.fields.chunks_mut(half).enumerate() {
                let term = |&(index, weight): &(usize, Complex64)| {
                    let (plane, weight) = (&self.planes[index], weight / gains[quantity]);
                    ([&plane.e, &plane.h][quantity], Complex32::new(weight.re as f32, weight.im as f32))
                };
                superpose(&weights.iter().map(term).collect::<Vec<_>>(), out);
            }
        }
    }

    /// Chooses the beam, or the pair `first + exp(jφ) second`, that the other methods evaluate.
    pub fn select(&mut self, first: &Excitation, second: Option<&Excitation>) {
        let gains = self.gains(&[first, second.unwrap_or_default()].concat());
        self.form(first, gains);
        match second {
            Some(second) => {
                self.form(second, gains);
                self.flow.set(&self.formed[1].fields, Some(&self.formed[0].fields));
            }
            None => self.flow.set(&self.formed[0].fields, None),
        }
        (self.is_pair, self.scale) = (second.is_some(), 0.5 * gains[0] * gains[1]);
    }

    fn density_at(&mut self, phase_rad: f64) -> &[f32] {
        self.flow.density(phase_rad, &mut self.density);
        &self.density
    }

    pub fn at_phase(&mut self, averager: &mut Averager, phase_deg: f64) -> Worst {
        let peak = averager.peak(self.density_at(phase_deg.to_radians()));
        Worst {
            pd_w_m2: self.scale * peak.value,
            phase_deg: self.is_pair.then_some(phase_deg),
            placement: peak.placement,
        }
    }

    pub fn worst(&mut self, averager: &mut Averager) -> Worst {
        if !self.is_pair {
            return self.at_phase(averager, 0.0);
        }
        let (peak, phase_rad) = if self.metric.is_convex() {
            self.flow.bend(&mut self.density);
            let bend = averager.peak(&self.density).value;
            phase::bounded(bend, |phase| averager.peak(self.density_at(phase)))
        } else {
            let crests = phase::crests(|phase| averager.estimate(self.density_at(phase)));
            phase::highest(&crests, |phase| averager.peak(self.density_at(phase)))
        };
        Worst { pd_w_m2: self.scale * peak.value, phase_deg: Some(phase_rad.to_degrees()), placement: peak.placement }
    }

    pub fn local_map(&mut self, phase_deg: f64) -> Map {
        let (grid, scale) = (self.planes[0].e.grid.as_ref().clone(), self.scale);
        let density = self.density_at(phase_deg.to_radians());
        Map { values_w_m2: grid.points().map(|(index, ..)| scale * f64::from(density[index])).collect(), grid }
    }
}
