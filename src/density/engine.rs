//! Beams and pairs on one plane: superposition, local density, peak mean and worst phase.

use num_complex::{Complex32, Complex64};

use super::averager::Averager;
use super::border::highest_border_mean;
use super::envelope::highest_local_w_m2;
use super::flow::Flow;
use super::gauge::Gauge;
use super::map::Map;
use super::overview::{self, Overview};
use super::pair::Pair;
use super::phase::{PeakAtPhase, Probe};
use super::poynting::{Metric, Normal};
use super::region::Region;
use super::superposition::{Beams, Term, Terms};
use super::window::{Peak, Placement, side_mm};
use crate::field::{Plane, Samples, VectorField};

/// A beam as complex weights on some of the engine's planes, each given by its index.
pub(crate) type Excitation = [(usize, Complex64)];

/// The highest mean of a beam, or of a pair over all relative phases.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Worst {
    pub pd_w_m2: f64,
    pub phase_deg: Option<f64>,
    pub placement: Placement,
    /// The density is a bound that may be more than the stated tolerance above the true peak.
    pub is_loose: bool,
}

impl Worst {
    /// `scale` is W/m² per unit of the peak.
    fn new(peak: Peak, scale: f64, phase_deg: Option<f64>) -> Self {
        Self { pd_w_m2: scale * peak.bound, phase_deg, placement: peak.placement, is_loose: peak.is_loose() }
    }
}

/// A pair, or one of its beams alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Member {
    First,
    Second,
    Pair,
}

/// This many beams or pairs are best selected together: the ports' fields are then read once for all of them.
/// Our choice. Each takes three arrays of the plane's size.
pub(crate) const BATCH: usize = 16;

pub(crate) struct Engine<'a> {
    planes: &'a [Plane],
    gauge: Gauge,
    batch: Vec<Beams<'a>>,
    /// For each of the batch, W/m² per unit of its densities.
    scales: Vec<f64>,
    /// They are filled when the first is needed, and kept as room for the next batch.
    overviews: Vec<Overview>,
    has_overviews: bool,
    /// What the other methods evaluate: which of the batch, and which of its members.
    chosen: usize,
    pub member: Member,
    /// Made for the first pair.
    flow: Option<Flow>,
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
        Self {
            planes,
            gauge: Gauge { metric, normal },
            batch: Vec::new(),
            scales: Vec::new(),
            overviews: Vec::new(),
            has_overviews: false,
            chosen: 0,
            member: Member::First,
            flow: None,
        }
    }

    /// Chooses a beam, or the pair `first + exp(jφ) second`.
    pub fn select(&mut self, first: &Excitation, second: Option<&Excitation>) {
        self.select_all([(first, second)]);
    }

    /// Makes a batch, of which there is at least one, and chooses the first.
    pub fn select_all<'b>(&mut self, batch: impl IntoIterator<Item = (&'b Excitation, Option<&'b Excitation>)>) {
        self.batch.clear();
        self.scales.clear();
        for (first, second) in batch {
            let gains = Gains::of(self.planes, first.iter().chain(second.into_iter().flatten()));
            let terms = |beam| gains.terms(self.planes, beam);
            self.batch.push(Beams { first: terms(first), second: second.map(terms) });
            // The half is that of S = E × H* / 2 for peak phasors.
            self.scales.push(0.5 * gains.e * gains.h);
        }
        self.has_overviews = false;
        self.choose(0);
    }

    /// One of the batch, with all its beams.
    pub fn choose(&mut self, position: usize) {
        self.chosen = position;
        self.member = if self.batch[position].second.is_some() { Member::Pair } else { Member::First };
        if let Some(flow) = &mut self.flow {
            flow.forget();
        }
    }

    fn scale(&self) -> f64 {
        self.scales[self.chosen]
    }

    fn fill_overviews(&mut self) {
        if self.has_overviews {
            return;
        }
        while self.overviews.len() < self.batch.len() {
            self.overviews.push(Overview::new(self.planes[0].e.grid.len()));
        }
        overview::fill(self.gauge, &self.batch, &mut self.overviews);
        self.has_overviews = true;
    }

    /// On the whole plane. A single beam ignores the phase.
    fn density_at(&mut self, phase_deg: f64) -> &[f32] {
        if self.member != Member::Pair {
            self.fill_overviews();
        }
        let grid = &self.planes[0].e.grid;
        let Beams { first, second } = &self.batch[self.chosen];
        match (self.member, second) {
            (Member::Pair, Some(second)) => {
                let flow = self.flow.get_or_insert_with(|| Flow::new(grid, self.gauge));
                flow.density([first, second], &Region::of(grid), Probe::At(phase_deg.to_radians()))
            }
            (Member::Second, _) => &self.overviews[self.chosen].second,
            _ => &self.overviews[self.chosen].first,
        }
    }

    pub fn at_phase(&mut self, averager: &mut Averager, phase_deg: f64) -> Worst {
        let peak = averager.peak(self.density_at(phase_deg));
        Worst::new(peak, self.scale(), (self.member == Member::Pair).then_some(phase_deg))
    }

    pub fn worst(&mut self, averager: &mut Averager) -> Worst {
        self.fill_overviews();
        let (Member::Pair, Beams { first, second: Some(second) }) = (self.member, &self.batch[self.chosen]) else {
            return self.at_phase(averager, 0.0);
        };
        let flow = self.flow.get_or_insert_with(|| Flow::new(&self.planes[0].e.grid, self.gauge));
        let mut pair = Pair { flow, beams: [first, second], ceiling: &self.overviews[self.chosen].ceiling };
        let PeakAtPhase { peak, phase_rad } = pair.worst(averager);
        Worst::new(peak, self.scale(), Some(phase_rad.to_degrees()))
    }

    /// A mean that no weights on these planes exceed, whatever their phases, if none is larger than its plane's size.
    pub fn bound(&self, averager: &mut Averager, ports: &[(usize, f64)]) -> Worst {
        let grid = &self.planes[0].e.grid;
        let mut highest = Samples::zeros(grid.len());
        for (point, ..) in grid.points() {
            highest[point] = highest_local_w_m2(self.planes, ports, point, self.gauge.metric) as f32;
        }
        Worst::new(averager.peak(&highest), 1.0, None)
    }

    /// Of a single beam: the highest mean along the plane's border, over the side of a square of this area.
    pub fn border_w_m2(&mut self, area_cm2: f64) -> f64 {
        let grid = &self.planes[0].e.grid;
        self.scale() * highest_border_mean(grid, self.density_at(0.0), side_mm(area_cm2))
    }

    /// The local density where these columns and rows of the mesh cross, row by row.
    pub fn local_w_m2(&mut self, phase_deg: f64, columns: &[usize], rows: &[usize]) -> Vec<f64> {
        let stride = self.planes[0].e.grid.stride();
        let scale = self.scale();
        let density = self.density_at(phase_deg);
        let mut values_w_m2 = Vec::with_capacity(columns.len() * rows.len());
        for row in rows {
            values_w_m2.extend(columns.iter().map(|column| scale * f64::from(density[row * stride + column])));
        }
        values_w_m2
    }

    pub fn local_map(&mut self, phase_deg: f64) -> Map {
        let grid = self.planes[0].e.grid.as_ref().clone();
        let Region { rows, columns } = Region::of(&grid);
        Map { values_w_m2: self.local_w_m2(phase_deg, &Vec::from_iter(columns), &Vec::from_iter(rows)), grid }
    }
}
