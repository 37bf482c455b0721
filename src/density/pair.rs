//! The worst case of a pair, over all placements and phases.
//!
//! The pair's ceiling holds for every phase. So the placements that it rules out are ruled out once, and each phase
//! is evaluated only on the samples that the others need.

use std::f64::consts::TAU;

use super::averager::{Averager, Search};
use super::finder::{Finder, Focus};
use super::flow::Flow;
use super::phase::{self, PeakAtPhase, Probe};
use super::polygon::Point;
use super::region::Region;
use super::superposition::Terms;

pub(super) struct Pair<'a> {
    pub flow: &'a mut Flow,
    pub beams: [&'a Terms<'a>; 2],
    /// No phase has a higher local density.
    pub ceiling: &'a [f32],
}

impl Pair<'_> {
    fn density(&mut self, samples: &Region, probe: Probe) -> &[f32] {
        self.flow.density(self.beams, samples, probe)
    }

    pub fn worst(&mut self, averager: &mut Averager) -> PeakAtPhase {
        let mut best = averager.upright.as_mut().and_then(|upright| self.over_phases(upright, None));
        if let Some(turned) = &mut averager.turned {
            best = self.over_phases(turned, best);
        }
        best.unwrap_or(PeakAtPhase { phase_rad: 0.0, peak: averager.nothing })
    }

    /// The worst case over this search's placements and those of the earlier one.
    fn over_phases(&mut self, search: &mut Search<impl Finder>, earlier: Option<PeakAtPhase>) -> Option<PeakAtPhase> {
        let Some(focus) = self.focus(search, earlier) else { return earlier };
        let peak_of = |probe, goal| search.finder.peak(self.density(&focus.samples, probe), &focus, goal);
        Some(phase::search(peak_of, earlier))
    }

    /// The placements that may beat `earlier` or, without that, a mean taken at a likely place and phase.
    fn focus<F: Finder>(
        &mut self,
        search: &mut Search<F>,
        earlier: Option<PeakAtPhase>,
    ) -> Option<Focus<F::Placements>> {
        let Search { sieve, finder } = search;
        let ceiling = self.ceiling;
        let mut likely_rad = None;
        let sifted = sieve.sift(ceiling, |centre| match earlier {
            Some(earlier) => earlier.peak.attained,
            None => {
                let phase_rad = *likely_rad.get_or_insert_with(|| self.likely_phase_rad(finder, centre));
                self.mean_near(finder, centre, phase_rad)
            }
        })?;
        let focus = finder.focus(sifted.centres)?;
        let narrowed = finder.narrowed(ceiling, &focus, sifted.floor);
        // Where this search attains the floor, only an error could leave nothing. Then nothing more is ruled out.
        if earlier.is_none() { narrowed.or(Some(focus)) } else { narrowed }
    }

    fn mean_near(&mut self, finder: &mut impl Finder, centre: Point, phase_rad: f64) -> f64 {
        let samples = finder.samples_near(centre);
        finder.mean_near(self.density(&samples, Probe::At(phase_rad)), centre)
    }

    /// The top of the sinusoid through the means at three phases.
    fn likely_phase_rad(&mut self, finder: &mut impl Finder, centre: Point) -> f64 {
        let mut with_cos = 0.0;
        let mut with_sin = 0.0;
        for phase_rad in [0.0, TAU / 3.0, 2.0 * TAU / 3.0] {
            let mean = self.mean_near(finder, centre, phase_rad);
            with_cos += mean * phase_rad.cos();
            with_sin += mean * phase_rad.sin();
        }
        with_sin.atan2(with_cos)
    }
}
