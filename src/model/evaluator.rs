//! Evaluates the density of any beam or pair on one surface and channel.

use indexmap::IndexMap;
use indexmap::map::Entry;
use num_complex::Complex64;

use crate::density::{Averager, DensityEngine, DensityMap, Metric, Normal, PairMember, Window, WorstCase};
use crate::field::{Grid, Plane};
use crate::index::{BeamIndex, Per, PortIndex, TypedIndex};
use crate::problem::Result;

/// A beam: the complex amplitude of each port that it drives, with 1 for full power.
pub(crate) type Weights = [(PortIndex, Complex64)];

/// The weights of each beam of one module in one band.
pub(crate) type BeamWeights = Per<BeamIndex, Vec<(PortIndex, Complex64)>>;

/// The definition of the local density, and the window over which it is averaged.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Method {
    pub metric: Metric,
    pub window: Window,
}

/// The fields of all ports on one surface and channel. The planes stand apart because the engine takes one slice.
pub(super) struct PortFields {
    pub planes: Vec<Plane>,
    pub gains: Per<PortIndex, f64>,
}

/// A surface's averagers, by the bits of their area in cm². Each is built on first use, and serves every channel.
pub(super) type AveragerMap = IndexMap<u64, Averager>;

/// Computes the densities on one surface and channel. The methods apply to the beam or pair that `drive` set last.
pub(crate) struct Evaluator<'a> {
    pub grid: &'a Grid,
    engine: DensityEngine<'a>,
    window: Window,
    gains: &'a Per<PortIndex, f64>,
    averagers: &'a mut AveragerMap,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(ports: &'a PortFields, normal: Normal, method: Method, averagers: &'a mut AveragerMap) -> Self {
        let PortFields { planes, gains } = ports;
        let engine = DensityEngine::new(planes, method.metric, normal);
        Self { grid: &planes[0].e.grid, engine, window: method.window, gains, averagers }
    }

    /// Runs a search of the engine with the averager for this area.
    fn with_averager<T>(
        &mut self,
        area_cm2: f64,
        run: impl FnOnce(&mut DensityEngine, &mut Averager) -> T,
    ) -> Result<T> {
        let averager = match self.averagers.entry(area_cm2.to_bits()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Averager::new(self.grid, self.window, area_cm2)?),
        };
        Ok(run(&mut self.engine, averager))
    }

    /// Drives the ports with a beam, or with the pair `first + exp(jφ) second`.
    pub fn drive(&mut self, first: &Weights, second: Option<&Weights>) {
        self.drive_all([(first, second)]);
    }

    /// Drives a batch of beams or pairs, which is faster than one at a time and works best with about `BATCH_SIZE` of
    /// them. `select_in_batch` then picks the one to evaluate.
    pub fn drive_all<'b>(&mut self, batch: impl IntoIterator<Item = (&'b Weights, Option<&'b Weights>)>) {
        let on_planes = |weights: &Weights| -> Vec<(usize, Complex64)> {
            weights.iter().map(|&(port, amplitude)| (port.position(), amplitude * self.gains[port])).collect()
        };
        let batch: Vec<_> =
            batch.into_iter().map(|(first, second)| (on_planes(first), second.map(on_planes))).collect();
        self.engine.select_all(batch.iter().map(|(first, second)| (first.as_slice(), second.as_deref())));
    }

    /// Selects the beam or pair at this position in the batch.
    pub fn choose(&mut self, position: usize) {
        self.engine.select_in_batch(position);
    }

    /// Selects the pair or one of its beams. Both beams are computed with the pair, so this costs nothing.
    pub fn select_member(&mut self, member: PairMember) {
        self.engine.member = member;
    }

    /// Returns the highest mean over this area, which for a pair is at its worst phase.
    pub fn peak(&mut self, area_cm2: f64) -> Result<WorstCase> {
        self.with_averager(area_cm2, |engine, averager| engine.worst(averager))
    }

    /// Returns the highest mean over this area at one phase. A single beam ignores the phase.
    pub fn peak_at_phase(&mut self, area_cm2: f64, phase_deg: f64) -> Result<WorstCase> {
        self.with_averager(area_cm2, |engine, averager| engine.at_phase(averager, phase_deg))
    }

    /// Returns an upper bound on the mean over this area for any beam or pair on these ports, at up to full power on
    /// each. It needs no `drive`.
    pub fn bound(&mut self, ports: &[PortIndex], area_cm2: f64) -> Result<WorstCase> {
        let at_full_power: Vec<(usize, f64)> = ports.iter().map(|&port| (port.position(), self.gains[port])).collect();
        self.with_averager(area_cm2, |engine, averager| engine.bound_for_any_weights(averager, &at_full_power))
    }

    /// Returns a single beam's highest mean along the plane's border, over the side of a square of this area.
    pub fn border_w_m2(&mut self, area_cm2: f64) -> f64 {
        self.engine.border_w_m2(area_cm2)
    }

    /// Returns the local density where these columns and rows of the mesh cross, row by row.
    pub fn local_w_m2(&mut self, phase_deg: f64, columns: &[usize], rows: &[usize]) -> Vec<f64> {
        self.engine.local_w_m2(phase_deg, columns, rows)
    }

    /// Returns the local density on the whole plane. A single beam ignores the phase.
    pub fn local_map(&mut self, phase_deg: f64) -> DensityMap {
        self.engine.local_map(phase_deg)
    }
}
