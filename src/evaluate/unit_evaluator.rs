//! Builds the model of each loaded unit. Every command that evaluates beams goes through it.

use indexmap::IndexMap;

use super::weights::{amplitude_gains, beam_weights_of_unit};
use crate::codebook::CodebookEntry;
use crate::density::{BATCH, Window, WorstCase};
use crate::device::PeakDensity;
use crate::exports::{Job, JobPart, LoadedPart};
use crate::field::Grid;
use crate::index::{PortIndex, TypedIndex, UnitIndex};
use crate::model::{BeamWeights, Evaluator, ModuleModel, Port};
use crate::problem::{Problem, Result};
use crate::project::{WorkUnit, Workload};

/// One unit whose fields are in memory, ready to evaluate the beams and pairs of one part of its job.
pub(crate) struct UnitEvaluator<'a> {
    pub index: UnitIndex,
    pub unit: &'a WorkUnit,
    pub part: &'a JobPart,
    pub areas_cm2: &'a [f64],
    pub evaluator: Evaluator<'a>,
    weights: BeamWeights,
    window: Window,
}

impl UnitEvaluator<'_> {
    /// Excites one beam or pair. The evaluator then answers for it.
    pub fn drive(&mut self, beams: CodebookEntry) {
        self.drive_batch(&[beams]);
    }

    fn drive_batch(&mut self, batch: &[CodebookEntry]) {
        let weights = |beam| self.weights[beam].as_slice();
        self.evaluator.drive_all(batch.iter().map(|beams| (weights(beams.first), beams.second.map(weights))));
    }

    pub fn has_exports_of(&self, beams: CodebookEntry) -> bool {
        self.part.has_all_beams() || beams.beams().all(|beam| !self.weights[beam].is_empty())
    }

    /// Excites each of these beams and pairs in turn, and calls `work` with its position in the list.
    pub fn drive_each<T>(
        &mut self,
        entries: &[CodebookEntry],
        mut work: impl FnMut(&mut Self, usize) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut results = Vec::new();
        for batch in entries.chunks(BATCH) {
            self.drive_batch(batch);
            for position in 0..batch.len() {
                self.evaluator.choose(position);
                results.push(work(self, results.len())?);
            }
        }
        Ok(results)
    }

    /// Returns the peak of the excited beam or pair for each averaging area.
    pub fn peaks(&mut self) -> Result<Vec<WorstCase>> {
        self.areas_cm2.iter().map(|&area_cm2| self.evaluator.peak(area_cm2)).collect()
    }

    /// Describes one peak for each averaging area as densities of this unit.
    pub fn densities(&self, peaks: &[WorstCase]) -> Vec<PeakDensity> {
        peak_densities(self.unit, self.evaluator.grid, self.window, self.areas_cm2, peaks)
    }
}

/// Returns the weights on a part's exports, which are numbered from 0. A beam that the part lacks has no weights.
fn weights_within(part: &JobPart, mut weights: BeamWeights) -> BeamWeights {
    for beam in weights.iter_mut() {
        let in_part = |&(port, weight)| Some((PortIndex::new(part.ports.binary_search(&port).ok()?), weight));
        *beam = beam.iter().filter_map(in_part).collect();
    }
    weights
}

/// Gives the evaluator of each unit of a loaded part to `work`.
pub(super) fn with_evaluators<T>(
    workload: &Workload,
    job: &Job,
    part: &JobPart,
    loaded: LoadedPart,
    mut work: impl FnMut(UnitEvaluator) -> Result<T>,
) -> Result<Vec<T>> {
    let device = workload.device;
    // One file may hold the channels of two bands or two states, and each has its own model.
    let mut models = IndexMap::new();
    for ((_, unit), fields) in part.units(job).zip(loaded.units) {
        let gains = amplitude_gains(device, unit);
        let port = |(plane, port): (_, &PortIndex)| Port { plane, gain: gains[port.position()] };
        let ports = fields.planes.into_iter().zip(&part.ports).map(port).collect();
        let model = models.entry((unit.section, unit.state)).or_insert_with(|| ModuleModel::new(workload.method));
        model.add(unit.surface, unit.channel, unit.normal, ports);
    }
    let mut results = Vec::new();
    for (index, unit) in part.units(job) {
        let evaluator = models[&(unit.section, unit.state)].evaluator(unit.surface, unit.channel);
        results.push(work(UnitEvaluator {
            index,
            unit,
            part,
            areas_cm2: &workload.areas_cm2[index],
            evaluator: evaluator.ok_or_else(|| Problem::internal("evaluate a unit", "it was not loaded"))?,
            weights: weights_within(part, beam_weights_of_unit(device, unit)?),
            window: workload.method.window,
        })?);
    }
    Ok(results)
}

/// Describes one peak for each area as densities, with their positions in the device's coordinates.
pub(super) fn peak_densities(
    unit: &WorkUnit,
    grid: &Grid,
    window: Window,
    areas_cm2: &[f64],
    peaks: &[WorstCase],
) -> Vec<PeakDensity> {
    let density = |(&area_cm2, peak): (&f64, &WorstCase)| PeakDensity {
        state: unit.state,
        phase_deg: peak.phase_deg,
        position_mm: Some(grid.position_mm(peak.placement.u_mm, peak.placement.v_mm).into()),
        turn_deg: (window == Window::Rotating).then_some(peak.placement.turn_deg),
        touches_edge: window.touches_edge(grid, area_cm2, peak.placement),
        is_loose: peak.is_loose,
        ..PeakDensity::given(unit.channel, unit.surface, area_cm2, peak.pd_w_m2)
    };
    areas_cm2.iter().zip(peaks).map(density).collect()
}
