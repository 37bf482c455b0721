//! Beams and pairs on one plane: superposition, local density, peak mean and worst phase.

use num_complex::{Complex32, Complex64};

use super::averager::Averager;
use super::border::highest_border_mean;
use super::envelope::highest_local_w_m2;
use super::flow::{Flow, Member};
use super::map::Map;
use super::phase::{self, PeakAtPhase};
use super::poynting::{Metric, Normal};
use super::superposition::{Term, Terms};
use super::window::{Placement, side_mm};
use crate::field::{Plane, Samples, VectorField};

/// A beam as complex weights on some of the engine's planes, each given by its index.
pub(crate) type Excitation = [(usize, Complex64)];

/// The highest mean of a beam, or of a pair over all relative phases.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Worst {
    pub pd_w_m2: f64,
    pub phase_deg: Option<f64>,
    pub placement: Placement,
}

pub(crate) struct Engine<'a> {
    planes: &'a [Plane],
    metric: Metric,
    flow: Flow,
    /// What the other methods evaluate. `select` sets it to all that was selected.
    pub member: Member,
    density: Samples,
    /// W/m² per unit of `density`.
    scale: f64,
}

/// What E and H are divided by, so that their products stay within the range of 32 bits whatever
/// the export's scale. They are powers of two, so a beam gives the same bits alone and in a pair.
#[derive(Clone, Copy)]
struct Gains {
    e: f64,
    h: f64,
}

impl Gains {
    fn of<'b>(planes: &[Plane], weights: impl Iterator<Item = &'b (usize, Complex64)>) -> Self {
        let mut largest_e: f64 = 0.0;
        let mut largest_h: f64 = 0.0;
        for &(plane, weight) in weights {
            largest_e = largest_e.max(weight.l1_norm() * f64::from(planes[plane].e.largest));
            largest_h = largest_h.max(weight.l1_norm() * f64::from(planes[plane].h.largest));
        }
        Self { e: power_of_two_near(largest_e), h: power_of_two_near(largest_h) }
    }

    fn terms<'a>(self, planes: &'a [Plane], beam: &Excitation) -> Terms<'a> {
        Terms {
            e: beam.iter().map(|&(plane, weight)| term(&planes[plane].e, weight / self.e)).collect(),
            h: beam.iter().map(|&(plane, weight)| term(&planes[plane].h, weight / self.h)).collect(),
        }
    }
}

/// 1 for a size such as zero, which no scaling helps.
fn power_of_two_near(size: f64) -> f64 {
    if size.is_normal() { 2f64.powi(size.log2() as i32) } else { 1.0 }
}

fn term(field: &VectorField, weight: Complex64) -> Term<'_> {
    Term { field: field.runs(), weight: Complex32::new(weight.re as f32, weight.im as f32) }
}

impl<'a> Engine<'a> {
    /// The planes share one grid, and there is at least one.
    pub fn new(planes: &'a [Plane], metric: Metric, normal: Normal) -> Self {
        let len = planes[0].e.grid.len();
        Self {
            planes,
            metric,
            flow: Flow::new(len, metric, normal),
            member: Member::First,
            density: Samples::zeros(len),
            scale: 0.0,
        }
    }

    /// Chooses a beam, or the pair `first + exp(jφ) second`.
    pub fn select(&mut self, first: &Excitation, second: Option<&Excitation>) {
        let gains = Gains::of(self.planes, first.iter().chain(second.into_iter().flatten()));
        let first = gains.terms(self.planes, first);
        let second = second.map(|second| gains.terms(self.planes, second));
        self.flow.set(&first, second.as_ref());
        self.member = if second.is_some() { Member::Pair } else { Member::First };
        // The half is that of S = E × H* / 2 for peak phasors.
        self.scale = 0.5 * gains.e * gains.h;
    }

    fn density_at(&mut self, phase_rad: f64) -> &[f32] {
        self.flow.density(self.member, phase_rad, &mut self.density);
        &self.density
    }

    pub fn at_phase(&mut self, averager: &mut Averager, phase_deg: f64) -> Worst {
        let peak = averager.peak(self.density_at(phase_deg.to_radians()));
        Worst {
            pd_w_m2: self.scale * peak.value,
            phase_deg: (self.member == Member::Pair).then_some(phase_deg),
            placement: peak.placement,
        }
    }

    pub fn worst(&mut self, averager: &mut Averager) -> Worst {
        if self.member != Member::Pair {
            return self.at_phase(averager, 0.0);
        }
        let PeakAtPhase { peak, phase_rad } = if self.metric.is_convex() {
            self.flow.bend(&mut self.density);
            let bend = averager.peak(&self.density).value;
            phase::bounded(bend, |phase| averager.peak(self.density_at(phase)))
        } else {
            let crests = phase::crests(|phase| averager.estimate(self.density_at(phase)));
            phase::highest(&crests, |phase| averager.peak(self.density_at(phase)))
        };
        Worst { pd_w_m2: self.scale * peak.value, phase_deg: Some(phase_rad.to_degrees()), placement: peak.placement }
    }

    /// A mean that no weights on these planes exceed, whatever their phases, if none is larger than its plane's size.
    pub fn bound(&self, averager: &mut Averager, ports: &[(usize, f64)]) -> Worst {
        let grid = &self.planes[0].e.grid;
        let mut highest = Samples::zeros(grid.len());
        for (point, ..) in grid.points() {
            highest[point] = highest_local_w_m2(self.planes, ports, point, self.metric) as f32;
        }
        let peak = averager.peak(&highest);
        Worst { pd_w_m2: peak.value, phase_deg: None, placement: peak.placement }
    }

    /// Of a single beam: the highest mean along the plane's border, over the side of a square of this area.
    pub fn border_w_m2(&mut self, area_cm2: f64) -> f64 {
        let grid = &self.planes[0].e.grid;
        self.scale * highest_border_mean(grid, self.density_at(0.0), side_mm(area_cm2))
    }

    pub fn local_map(&mut self, phase_deg: f64) -> Map {
        let grid = self.planes[0].e.grid.as_ref().clone();
        let scale = self.scale;
        let density = self.density_at(phase_deg.to_radians());
        let values_w_m2 = grid.points().map(|(index, ..)| scale * f64::from(density[index])).collect();
        Map { grid, values_w_m2 }
    }
}
