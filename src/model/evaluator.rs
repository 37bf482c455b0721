//! The peak for any weights, or any pair of weights, on one surface and channel.

use num_complex::Complex64;

use crate::density::{Averager, Engine, Map, Member, Metric, Normal, Window, Worst};
use crate::field::{Grid, Plane};
use crate::index::{BeamIndex, Per, PortIndex, TypedIndex};
use crate::problem::Result;

/// A beam: the complex amplitude of each port that it drives, with 1 for full power.
pub(crate) type Weights = [(PortIndex, Complex64)];

/// Each beam of one module in one band.
pub(crate) type BeamWeights = Per<BeamIndex, Vec<(PortIndex, Complex64)>>;

/// How a density is defined and averaged.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Method {
    pub metric: Metric,
    pub window: Window,
}

/// A surface's averagers, one per area. Each is made when it is first needed, and then serves every channel.
#[derive(Default)]
pub(super) struct Averagers(Vec<(f64, Averager)>);

impl Averagers {
    fn over(&mut self, area_cm2: f64, grid: &Grid, window: Window) -> Result<&mut Averager> {
        let position = match self.0.iter().position(|(own_cm2, _)| *own_cm2 == area_cm2) {
            Some(position) => position,
            None => {
                self.0.push((area_cm2, Averager::new(grid, window, area_cm2)?));
                self.0.len() - 1
            }
        };
        let (_, averager) = &mut self.0[position];
        Ok(averager)
    }
}

/// First `drive` it; the other methods then answer for what was driven.
pub(crate) struct Evaluator<'a> {
    pub grid: &'a Grid,
    engine: Engine<'a>,
    window: Window,
    gains: &'a Per<PortIndex, f64>,
    averagers: &'a mut Averagers,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(
        planes: &'a [Plane],
        gains: &'a Per<PortIndex, f64>,
        normal: Normal,
        method: Method,
        averagers: &'a mut Averagers,
    ) -> Self {
        let engine = Engine::new(planes, method.metric, normal);
        Self { grid: &planes[0].e.grid, engine, window: method.window, gains, averagers }
    }

    /// A beam, or the pair `first + exp(jφ) second`.
    pub fn drive(&mut self, first: &Weights, second: Option<&Weights>) {
        self.drive_all([(first, second)]);
    }

    /// Several at once, which is faster: about `density::BATCH` of them. `choose` then says which one is meant.
    pub fn drive_all<'b>(&mut self, batch: impl IntoIterator<Item = (&'b Weights, Option<&'b Weights>)>) {
        let on_planes = |weights: &Weights| -> Vec<(usize, Complex64)> {
            weights.iter().map(|&(port, amplitude)| (port.position(), amplitude * self.gains[port])).collect()
        };
        let batch: Vec<_> =
            batch.into_iter().map(|(first, second)| (on_planes(first), second.map(on_planes))).collect();
        self.engine.select_all(batch.iter().map(|(first, second)| (first.as_slice(), second.as_deref())));
    }

    /// By its place in the batch.
    pub fn choose(&mut self, position: usize) {
        self.engine.choose(position);
    }

    /// Driving a pair forms its two beams as well, so either can be looked at alone for nothing.
    pub fn look_at(&mut self, member: Member) {
        self.engine.member = member;
    }

    /// The highest mean over this area; for a pair, at its worst phase.
    pub fn peak(&mut self, area_cm2: f64) -> Result<Worst> {
        Ok(self.engine.worst(self.averagers.over(area_cm2, self.grid, self.window)?))
    }

    /// A single beam ignores the phase.
    pub fn peak_at_phase(&mut self, area_cm2: f64, phase_deg: f64) -> Result<Worst> {
        Ok(self.engine.at_phase(self.averagers.over(area_cm2, self.grid, self.window)?, phase_deg))
    }

    /// A mean over this area that no beam or pair on these ports exceeds, at up to full power on each.
    /// It needs no `drive`.
    pub fn bound(&mut self, ports: &[PortIndex], area_cm2: f64) -> Result<Worst> {
        let at_full_power: Vec<(usize, f64)> = ports.iter().map(|&port| (port.position(), self.gains[port])).collect();
        Ok(self.engine.bound(self.averagers.over(area_cm2, self.grid, self.window)?, &at_full_power))
    }

    /// Of a single beam: the highest mean along the plane's border, over the side of a square of this area.
    pub fn border_w_m2(&mut self, area_cm2: f64) -> f64 {
        self.engine.border_w_m2(area_cm2)
    }

    /// As `local_map`, but only where these columns and rows of the mesh cross.
    pub fn local_w_m2(&mut self, phase_deg: f64, columns: &[usize], rows: &[usize]) -> Vec<f64> {
        self.engine.local_w_m2(phase_deg, columns, rows)
    }

    /// A single beam ignores the phase.
    pub fn local_map(&mut self, phase_deg: f64) -> Map {
        self.engine.local_map(phase_deg)
    }
}
