//! Evaluates beams and pairs on one plane: superposition, local density, peak mean and worst phase.

use num_complex::{Complex32, Complex64};

use super::averager::Averager;
use super::border::highest_border_mean;
use super::map::DensityMap;
use super::pair_density::PairDensity;
use super::pair_search::PairSearch;
use super::phase_search::PhaseProbe;
use super::plane_densities::{self, PlaneDensities};
use super::port_bound::local_bound_w_m2;
use super::poynting::{Metric, Normal};
use super::region::IndexRect;
use super::simd_metric::OrientedMetric;
use super::superposition::{BeamOrPair, BeamTerms, WeightedField};
use super::window::{PeakBounds, Placement, side_mm};
use crate::field::{AlignedSamples, Grid, Plane, VectorField};

/// A beam as complex weights on some of the engine's planes, each given by its index.
pub(crate) type PlaneWeights = [(usize, Complex64)];

/// The highest mean of a beam, or of a pair over all relative phases.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct WorstCase {
    pub pd_w_m2: f64,
    /// The phase of a pair's second beam relative to its first. A single beam has none.
    pub phase_deg: Option<f64>,
    pub placement: Placement,
    /// Whether `pd_w_m2` may be more than the stated tolerance above the true peak. It is an upper bound even so.
    pub is_loose: bool,
}

impl WorstCase {
    /// Converts a peak to W/m², of which `scale` make one unit of its density.
    fn new(peak: PeakBounds, scale: f64, phase_deg: Option<f64>) -> Self {
        Self { pd_w_m2: scale * peak.bound, phase_deg, placement: peak.placement, is_loose: peak.is_loose() }
    }
}

/// A pair, or one of its beams alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PairMember {
    First,
    Second,
    Pair,
}

/// The number of beams or pairs that are best selected together, so that the ports' fields are read once for all of
/// them. Our choice. Each takes three arrays of the plane's size.
pub(crate) const BATCH: usize = 16;

/// Computes the densities of beams and pairs that are formed from the same planes. The methods that evaluate apply to
/// the beam or pair that was selected last.
pub(crate) struct DensityEngine<'a> {
    planes: &'a [Plane],
    grid: &'a Grid,
    oriented: OrientedMetric,
    batch: Vec<BeamOrPair<'a>>,
    /// For each entry of the batch, the W/m² of one unit of its densities.
    scales: Vec<f64>,
    /// The local densities of each entry. They are computed on first use, and the next batch reuses their memory.
    densities: Vec<PlaneDensities>,
    has_densities: bool,
    /// The position in the batch of the entry that is evaluated.
    selected: usize,
    /// Whether that entry is evaluated as a pair, or which of its beams is.
    pub member: PairMember,
    /// The buffers for a pair, which are allocated when the first pair is evaluated.
    pair_density: Option<PairDensity>,
}

/// The divisors of E and H that keep their products within the range of `f32`, whatever the export's scale. They are
/// powers of two, so a beam gives the same bits alone and in a pair.
#[derive(Clone, Copy)]
struct FieldScales {
    e: f64,
    h: f64,
}

impl FieldScales {
    fn of<'b>(planes: &[Plane], weights: impl Iterator<Item = &'b (usize, Complex64)>) -> Self {
        let mut largest_e: f64 = 0.0;
        let mut largest_h: f64 = 0.0;
        for &(plane, weight) in weights {
            largest_e = largest_e.max(weight.l1_norm() * f64::from(planes[plane].e.largest));
            largest_h = largest_h.max(weight.l1_norm() * f64::from(planes[plane].h.largest));
        }
        Self { e: power_of_two_near(largest_e), h: power_of_two_near(largest_h) }
    }

    fn terms<'a>(self, planes: &'a [Plane], beam: &PlaneWeights) -> BeamTerms<'a> {
        BeamTerms {
            e: beam.iter().map(|&(plane, weight)| term(&planes[plane].e, weight / self.e)).collect(),
            h: beam.iter().map(|&(plane, weight)| term(&planes[plane].h, weight / self.h)).collect(),
        }
    }
}

/// Returns a power of two within a factor of two of `size`, or 1 for a size such as zero, which no scaling helps.
fn power_of_two_near(size: f64) -> f64 {
    if size.is_normal() { 2f64.powi(size.log2() as i32) } else { 1.0 }
}

fn term(field: &VectorField, weight: Complex64) -> WeightedField<'_> {
    WeightedField { field: field.runs(), weight: Complex32::new(weight.re as f32, weight.im as f32) }
}

impl<'a> DensityEngine<'a> {
    /// Takes at least one plane. All planes must share one grid.
    pub fn new(planes: &'a [Plane], metric: Metric, normal: Normal) -> Self {
        Self {
            planes,
            grid: &planes[0].e.grid,
            oriented: OrientedMetric { metric, normal },
            batch: Vec::new(),
            scales: Vec::new(),
            densities: Vec::new(),
            has_densities: false,
            selected: 0,
            member: PairMember::First,
            pair_density: None,
        }
    }

    /// Selects a beam, or the pair `first + exp(jφ) second`.
    pub fn select(&mut self, first: &PlaneWeights, second: Option<&PlaneWeights>) {
        self.select_all([(first, second)]);
    }

    /// Replaces the batch with at least one beam or pair, and selects the first.
    pub fn select_all<'b>(&mut self, batch: impl IntoIterator<Item = (&'b PlaneWeights, Option<&'b PlaneWeights>)>) {
        self.batch.clear();
        self.scales.clear();
        for (first, second) in batch {
            let divisors = FieldScales::of(self.planes, first.iter().chain(second.into_iter().flatten()));
            let terms = |beam| divisors.terms(self.planes, beam);
            self.batch.push(BeamOrPair { first: terms(first), second: second.map(terms) });
            // The factor ½ is that of S = ½ E × H* for peak phasors.
            self.scales.push(0.5 * divisors.e * divisors.h);
        }
        self.has_densities = false;
        self.select_in_batch(0);
    }

    /// Selects an entry of the batch. A pair is selected as a whole.
    pub fn select_in_batch(&mut self, position: usize) {
        self.selected = position;
        self.member = if self.batch[position].second.is_some() { PairMember::Pair } else { PairMember::First };
        if let Some(pair_density) = &mut self.pair_density {
            pair_density.clear();
        }
    }

    fn scale(&self) -> f64 {
        self.scales[self.selected]
    }

    fn fill_densities(&mut self) {
        if self.has_densities {
            return;
        }
        while self.densities.len() < self.batch.len() {
            self.densities.push(PlaneDensities::new(self.grid.len()));
        }
        plane_densities::fill(self.oriented, &self.batch, &mut self.densities);
        self.has_densities = true;
    }

    /// Returns the local density on the whole plane. A single beam ignores the phase.
    fn density_at(&mut self, phase_deg: f64) -> &[f32] {
        if self.member != PairMember::Pair {
            self.fill_densities();
        }
        let grid = self.grid;
        let BeamOrPair { first, second } = &self.batch[self.selected];
        match (self.member, second) {
            (PairMember::Pair, Some(second)) => {
                let pair_density = self.pair_density.get_or_insert_with(|| PairDensity::new(grid, self.oriented));
                pair_density.density([first, second], &IndexRect::of(grid), PhaseProbe::At(phase_deg.to_radians()))
            }
            (PairMember::Second, _) => &self.densities[self.selected].second,
            _ => &self.densities[self.selected].first,
        }
    }

    /// Returns the peak mean at one phase. A single beam ignores the phase.
    pub fn at_phase(&mut self, averager: &mut Averager, phase_deg: f64) -> WorstCase {
        let peak = averager.peak(self.density_at(phase_deg));
        WorstCase::new(peak, self.scale(), (self.member == PairMember::Pair).then_some(phase_deg))
    }

    /// Returns the peak mean, which for a pair is the highest over all phases.
    pub fn worst(&mut self, averager: &mut Averager) -> WorstCase {
        self.fill_densities();
        let BeamOrPair { first, second } = &self.batch[self.selected];
        let (PairMember::Pair, Some(second)) = (self.member, second) else {
            return self.at_phase(averager, 0.0);
        };
        let pair_density = self.pair_density.get_or_insert_with(|| PairDensity::new(self.grid, self.oriented));
        let envelope = &self.densities[self.selected].envelope;
        let worst = PairSearch { pair_density, beams: [first, second], envelope }.worst(averager);
        WorstCase::new(worst.peak, self.scale(), Some(worst.phase_rad.to_degrees()))
    }

    /// Returns an upper bound on the peak mean of any weights on these planes, whatever their phases. `ports` gives
    /// each plane's index and the largest magnitude of its weight.
    pub fn bound_for_any_weights(&self, averager: &mut Averager, ports: &[(usize, f64)]) -> WorstCase {
        let mut highest = AlignedSamples::zeros(self.grid.len());
        for (point, ..) in self.grid.points() {
            highest[point] = local_bound_w_m2(self.planes, ports, point, self.oriented.metric) as f32;
        }
        WorstCase::new(averager.peak(&highest), 1.0, None)
    }

    /// Returns a single beam's highest mean along the plane's border, over the side of a square of this area.
    pub fn border_w_m2(&mut self, area_cm2: f64) -> f64 {
        self.scale() * highest_border_mean(self.grid, self.density_at(0.0), side_mm(area_cm2))
    }

    /// Returns the local density where these columns and rows of the mesh cross, row by row.
    pub fn local_w_m2(&mut self, phase_deg: f64, columns: &[usize], rows: &[usize]) -> Vec<f64> {
        let stride = self.grid.stride();
        let scale = self.scale();
        let density = self.density_at(phase_deg);
        let mut values_w_m2 = Vec::with_capacity(columns.len() * rows.len());
        for row in rows {
            values_w_m2.extend(columns.iter().map(|column| scale * f64::from(density[row * stride + column])));
        }
        values_w_m2
    }

    pub fn local_map(&mut self, phase_deg: f64) -> DensityMap {
        let grid = self.grid.clone();
        let IndexRect { rows, columns } = IndexRect::of(&grid);
        DensityMap { values_w_m2: self.local_w_m2(phase_deg, &Vec::from_iter(columns), &Vec::from_iter(rows)), grid }
    }
}
