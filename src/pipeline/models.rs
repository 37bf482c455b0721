//! The one way from a job's files to the model, for every command that evaluates beams.

use indexmap::IndexMap;
use num_complex::Complex64;

use super::jobs::Job;
use super::load::Loaded;
use super::parts::Part;
use crate::codebook::{Codebook, Entry, Section};
use crate::density::{BATCH, Window, Worst};
use crate::field::Grid;
use crate::index::{Per, PortIndex, TypedIndex, UnitIndex};
use crate::limits::{Criterion, Density, Device};
use crate::model::{BeamWeights, Evaluator, Model, Port};
use crate::problem::{Problem, Result};
use crate::project::{Pd, Unit};

/// Each beam of a unit's section, as weights on the unit's exports.
pub(super) fn beam_weights(device: &Device, unit: &Unit) -> Result<BeamWeights> {
    let names = unit.sources.iter().map(|source| source.name.as_str());
    weights_on(&device.codebook, unit.section(device), names, unit.per_beam)
}

/// Each beam of a section, as weights on the exports of these names.
pub(super) fn weights_on<'a>(
    codebook: &Codebook,
    section: &Section,
    names: impl Iterator<Item = &'a str>,
    per_beam: bool,
) -> Result<BeamWeights> {
    let names: Per<PortIndex, &str> = names.collect();
    let mut weights = Per::starting_at(section.beams.first(), Vec::new());
    if per_beam {
        for port in names.indices() {
            weights.push(vec![(port, Complex64::ONE)]);
        }
        return Ok(weights);
    }
    for beam in codebook.beams.within(section.beams) {
        let mut own = Vec::new();
        for weight in &beam.weights {
            let port = names.find(|&name| name == weight.port);
            let port = port.ok_or_else(|| Problem::internal("form a beam", "one of its ports has no export"))?;
            own.push((port, weight.amplitude()));
        }
        weights.push(own);
    }
    Ok(weights)
}

/// Per export, the factor that brings its field from the solver's drive to the simulated power.
pub(super) fn gains(device: &Device, unit: &Unit) -> Vec<f64> {
    let sim_power_w = unit.band(device).sim_power.watts();
    unit.sources.iter().map(|source| (sim_power_w / source.incident_w).sqrt()).collect()
}

/// One unit, loaded and ready for the beams and pairs of one part of its job.
pub(super) struct Bench<'a> {
    pub index: UnitIndex,
    pub unit: &'a Unit,
    pub part: &'a Part,
    pub criteria: Vec<Criterion>,
    pub evaluator: Evaluator<'a>,
    weights: BeamWeights,
    window: Window,
}

impl Bench<'_> {
    pub fn drive(&mut self, beams: Entry) {
        self.drive_all(&[beams]);
    }

    fn drive_all(&mut self, batch: &[Entry]) {
        let weights = |beam| self.weights[beam].as_slice();
        self.evaluator.drive_all(batch.iter().map(|beams| (weights(beams.first), beams.second.map(weights))));
    }

    /// Whether the part has the exports of these beams.
    pub fn serves(&self, beams: Entry) -> bool {
        self.part.is_whole() || beams.beams().all(|beam| !self.weights[beam].is_empty())
    }

    /// Drives each of these in turn, and gives `work` its position among them.
    pub fn each<T>(&mut self, all: &[Entry], mut work: impl FnMut(&mut Self, usize) -> Result<T>) -> Result<Vec<T>> {
        let mut results = Vec::new();
        for batch in all.chunks(BATCH) {
            self.drive_all(batch);
            for position in 0..batch.len() {
                self.evaluator.choose(position);
                results.push(work(self, results.len())?);
            }
        }
        Ok(results)
    }

    /// Of what is driven, one per criterion.
    pub fn peaks(&mut self) -> Result<Vec<Worst>> {
        self.criteria.iter().map(|criterion| self.evaluator.peak(criterion.area_cm2)).collect()
    }

    /// From one peak per criterion.
    pub fn densities(&self, peaks: &[Worst]) -> Vec<Density> {
        self.criteria.iter().zip(peaks).map(|(&criterion, worst)| self.density(criterion, worst)).collect()
    }

    pub fn density(&self, criterion: Criterion, worst: &Worst) -> Density {
        density(self.unit, self.evaluator.grid, self.window, criterion, worst)
    }
}

/// The weights on a part's exports, which count from its first. A beam that the part does not serve has none.
fn weights_in(part: &Part, mut weights: BeamWeights) -> BeamWeights {
    for beam in weights.iter_mut() {
        let in_part = |&(port, weight)| Some((PortIndex::new(part.ports.binary_search(&port).ok()?), weight));
        *beam = beam.iter().filter_map(in_part).collect();
    }
    weights
}

pub(super) fn on_benches<T>(
    pd: &Pd,
    job: &Job,
    part: &Part,
    loaded: Loaded,
    mut work: impl FnMut(Bench) -> Result<T>,
) -> Result<Vec<T>> {
    let device = &pd.device;
    // One file may hold the channels of two bands.
    let mut models = IndexMap::new();
    for ((_, unit), fields) in part.units(job).zip(loaded.units) {
        let gains = gains(device, unit);
        let port = |(plane, port): (_, &PortIndex)| Port { plane, gain: gains[port.position()] };
        let ports = fields.planes.into_iter().zip(&part.ports).map(port).collect();
        let model = models.entry(unit.section).or_insert_with(|| Model::new(pd.method));
        model.add(unit.surface, unit.channel, unit.normal, ports);
    }
    let mut results = Vec::new();
    for (index, unit) in part.units(job) {
        let evaluator = models[&unit.section].evaluator(unit.surface, unit.channel);
        results.push(work(Bench {
            index,
            unit,
            part,
            criteria: device.rules.criteria(unit.ghz),
            evaluator: evaluator.ok_or_else(|| Problem::internal("evaluate a unit", "it was not loaded"))?,
            weights: weights_in(part, beam_weights(device, unit)?),
            window: pd.method.window,
        })?);
    }
    Ok(results)
}

pub(super) fn density(unit: &Unit, grid: &Grid, window: Window, criterion: Criterion, worst: &Worst) -> Density {
    let at = worst.placement;
    Density {
        phase_deg: worst.phase_deg,
        position_mm: Some(grid.position_mm(at.u_mm, at.v_mm)),
        turn_deg: (window == Window::Rotating).then_some(at.turn_deg),
        touches_edge: window.touches_edge(grid, criterion.area_cm2, at),
        is_loose: worst.is_loose,
        ..Density::given(unit.channel, unit.surface, criterion, worst.pd_w_m2)
    }
}
