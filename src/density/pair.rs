//! The worst case of a pair, over all placements and phases.
//!
//! The pair's ceiling holds for every phase. So the placements that it rules out are ruled out once, and each phase
//! is evaluated only on the samples that the others need.

use std::f64::consts::TAU;

use super::averager::{Averager, Finder, Search};
use super::flow::Flow;
use super::phase::{self, PeakAtPhase, Probe};
use super::polygon::Point;
use super::region::Region;
use super::superposition::Terms;
use super::window::Focus;

/// An estimate's error differs between phases by much less than this. Our choice.
const ESTIMATE_MARGIN: f64 = 0.995;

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
        let mut best = None;
        for search in &mut averager.searches {
            let Some(focus) = self.focus(search, best) else { continue };
            let found = self.over_phases(&mut search.finder, &focus);
            best = phase::best_of(best.into_iter().chain(found));
        }
        best.unwrap_or(PeakAtPhase { phase_rad: 0.0, peak: averager.nothing })
    }

    /// The placements that may beat `earlier` or, without that, a mean taken at a likely place and phase.
    fn focus(&mut self, Search { sieve, finder }: &mut Search, earlier: Option<PeakAtPhase>) -> Option<Focus> {
        let ceiling = self.ceiling;
        let mut likely_rad = None;
        let sifted = sieve.sift(ceiling, |centre| match earlier {
            Some(earlier) => earlier.peak.value,
            None => {
                let phase_rad = *likely_rad.get_or_insert_with(|| self.likely_phase_rad(finder, centre));
                self.mean_at(finder, centre, phase_rad)
            }
        })?;
        let focus = finder.focus(sifted.centres);
        // The floor is attained, so only an error could leave nothing. Then nothing more is ruled out.
        Some(finder.narrowed(ceiling, &focus, sifted.floor).unwrap_or(focus))
    }

    fn mean_at(&mut self, finder: &mut Finder, centre: Point, phase_rad: f64) -> f64 {
        let samples = finder.samples_at(centre);
        finder.mean_at(self.density(&samples, Probe::At(phase_rad)), centre)
    }

    /// The top of the sinusoid through the means at three phases.
    fn likely_phase_rad(&mut self, finder: &mut Finder, centre: Point) -> f64 {
        let mut with_cos = 0.0;
        let mut with_sin = 0.0;
        for phase_rad in [0.0, TAU / 3.0, 2.0 * TAU / 3.0] {
            let mean = self.mean_at(finder, centre, phase_rad);
            with_cos += mean * phase_rad.cos();
            with_sin += mean * phase_rad.sin();
        }
        with_sin.atan2(with_cos)
    }

    fn over_phases(&mut self, finder: &mut Finder, focus: &Focus) -> Option<PeakAtPhase> {
        let Finder::Turned(turned) = finder else {
            return Some(phase::search(|probe| finder.peak(self.density(&focus.samples, probe), focus)).bounded());
        };
        // The phases are searched on estimates, and only their crests get a whole search.
        let estimated = phase::search(|probe| turned.estimate(self.density(&focus.samples, probe), focus));
        let exact = |phase_rad| {
            let peak = turned.peak(self.density(&focus.samples, Probe::At(phase_rad)), focus);
            PeakAtPhase { phase_rad, peak }
        };
        let best = phase::best_of(estimated.crests_rad(ESTIMATE_MARGIN).into_iter().map(exact))?;
        Some(best.with_value(best.peak.value * phase::allowance()))
    }
}
