//! The beams and pairs of one unit of work.

use num_complex::Complex64;

use super::load::Survey;
use crate::codebook::{Beam, Entry, Section};
use crate::density::{Averager, Engine, Member, Normal, Window, Worst};
use crate::field::{Grid, Plane};
use crate::limits::{Criterion, Density};
use crate::problem::{Problem, Result};
use crate::project::{Pd, Unit};

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(super) struct UnitResult {
    pub survey: Survey,
    /// Per entry of the unit's section, then per criterion.
    pub peaks: Vec<Vec<Worst>>,
    /// Per beam, the highest mean along the plane's border; only on the mid channel.
    pub borders_w_m2: Vec<Option<f64>>,
}

/// Per beam of the unit's section, its weights on the unit's sources at the simulated power.
pub(super) fn excitations(pd: &Pd, unit: &Unit) -> Vec<Vec<(usize, Complex64)>> {
    let section = &pd.device.codebook.sections[unit.section];
    let watts = pd.device.bands[section.band].sim_power.watts();
    let scaled =
        |source: usize, amplitude: Complex64| (source, amplitude * (watts / unit.sources[source].incident_w).sqrt());
    let beams = pd.device.codebook.beams[section.beams.clone()].iter().enumerate();
    let weights = |(index, beam): (usize, &Beam)| {
        if unit.per_beam {
            return vec![scaled(index, Complex64::ONE)];
        }
        let terms = beam.weights.iter().flat_map(|weight| {
            unit.sources
                .iter()
                .position(|source| source.name == weight.port)
                .map(|source| scaled(source, weight.amplitude()))
        });
        terms.collect()
    };
    beams.map(weights).collect()
}

pub(super) struct Evaluator<'a> {
    pub engine: Engine<'a>,
    /// One per criterion.
    pub averagers: Vec<Averager>,
    pub criteria: Vec<Criterion>,
    section: &'a Section,
    excitations: Vec<Vec<(usize, Complex64)>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(pd: &'a Pd, unit: &Unit, planes: &'a [Plane]) -> Result<Self> {
        Self::reusing(pd, unit, planes, Vec::new())
    }

    /// The channels of a surface share their grid, and so can share averagers.
    fn reusing(pd: &'a Pd, unit: &Unit, planes: &'a [Plane], mut spare: Vec<Averager>) -> Result<Self> {
        let (grid, criteria) = (&planes[0].e.grid, pd.device.rules.criteria(unit.ghz));
        let averager = |criterion: &Criterion| {
            let suitable = spare.iter().position(|averager| averager.suits(grid, pd.window, criterion.area_cm2));
            suitable.map_or_else(
                || Averager::new(grid, pd.window, criterion.area_cm2),
                |index| Ok(spare.swap_remove(index)),
            )
        };
        Ok(Self {
            engine: Engine::new(planes, pd.metric, unit.normal.unwrap_or(Normal { axis: grid.flat_axis, sign: 1.0 })),
            averagers: criteria.iter().map(averager).collect::<Result<_>>()?,
            criteria,
            section: &pd.device.codebook.sections[unit.section],
            excitations: excitations(pd, unit),
        })
    }

    pub fn select(&mut self, entry: Entry) {
        let weights = |beam: usize| &self.excitations[beam - self.section.beams.start][..];
        self.engine.select(weights(entry.first), entry.second.map(weights));
    }

    /// Of the selected pair or of one of its beams; one per criterion.
    pub fn worst(&mut self, member: Member) -> Vec<Worst> {
        self.engine.member = member;
        self.averagers.iter_mut().map(|averager| self.engine.worst(averager)).collect()
    }
}

pub(super) fn evaluate(
    pd: &Pd,
    unit: &Unit,
    planes: &[Plane],
    survey: Survey,
    spare: &mut Vec<Averager>,
) -> Result<UnitResult> {
    let (book, mut evaluator) = (&pd.device.codebook, Evaluator::reusing(pd, unit, planes, std::mem::take(spare))?);
    let section = &book.sections[unit.section];
    let entries = &book.entries[section.entries.clone()];
    let mut peaks = vec![Vec::new(); entries.len()];
    let mut borders_w_m2 = vec![None; section.beams.len()];
    let is_mid = unit.is_mid(&pd.device);
    // Pairs come last, and forming one yields its two beams as well.
    for (index, &entry) in entries.iter().enumerate().rev() {
        if peaks[index].is_empty() {
            evaluator.select(entry);
            for (beam, member) in entry.beams().zip([Member::First, Member::Second]) {
                peaks[beam - section.beams.start] = evaluator.worst(member);
                if is_mid {
                    borders_w_m2[beam - section.beams.start] =
                        Some(evaluator.engine.border_w_m2(pd.device.rules.area_cm2));
                }
            }
            if entry.second.is_some() {
                peaks[index] = evaluator.worst(Member::Pair);
            }
        }
    }
    if peaks.iter().flatten().any(|worst| !worst.pd_w_m2.is_finite()) {
        return Err(Problem::new("the power density is not finite", "check the export's incident power")
            .in_file(unit.sources[0].paths[0].display()));
    }
    *spare = evaluator.averagers;
    Ok(UnitResult { survey, peaks, borders_w_m2 })
}

pub(super) fn density(unit: &Unit, grid: &Grid, window: Window, criterion: Criterion, worst: &Worst) -> Density {
    let at = worst.placement;
    Density {
        channel: unit.channel,
        surface: unit.surface,
        criterion,
        pd_w_m2: worst.pd_w_m2,
        phase_deg: worst.phase_deg,
        position_mm: Some(grid.position_mm(at.u_mm, at.v_mm)),
        turn_deg: (window == Window::Rotating).then_some(at.turn_deg),
        touches_edge: window.touches_edge(grid, criterion.area_cm2, at),
        border_w_m2: None,
    }
}
