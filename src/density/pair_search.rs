//! The worst case of a pair, over all placements and phases.
//!
//! The pair's envelope bounds its density at every phase. A placement whose mean of the envelope is below a mean that
//! is attained therefore cannot hold the peak at any phase. Such placements are discarded once, and each phase is
//! evaluated only on the samples that the remaining ones need.

use std::f64::consts::TAU;

use super::averager::{Averager, SearchStage};
use super::pair_density::PairDensity;
use super::peak_search::{PeakSearch, SearchDomain};
use super::phase_search::{self, PeakAtPhase, PhaseProbe};
use super::polygon::PointUv;
use super::region::IndexRect;
use super::superposition::BeamTerms;

pub(super) struct PairSearch<'a> {
    pub pair_density: &'a mut PairDensity,
    pub beams: [&'a BeamTerms<'a>; 2],
    /// An upper bound on the local density over all phases.
    pub envelope: &'a [f32],
}

impl PairSearch<'_> {
    fn density(&mut self, samples: &IndexRect, probe: PhaseProbe) -> &[f32] {
        self.pair_density.density(self.beams, samples, probe)
    }

    pub fn worst(&mut self, averager: &mut Averager) -> PeakAtPhase {
        let mut best = averager.upright.as_mut().and_then(|upright| self.run(upright, None));
        if let Some(rotated) = &mut averager.rotated {
            best = self.run(rotated, best);
        }
        best.unwrap_or(PeakAtPhase { phase_rad: 0.0, peak: averager.zero_peak })
    }

    /// Returns the worst case over the placements of this stage and of the `earlier` one.
    fn run(&mut self, stage: &mut SearchStage<impl PeakSearch>, earlier: Option<PeakAtPhase>) -> Option<PeakAtPhase> {
        let Some(domain) = self.domain(stage, earlier.map(|earlier| earlier.peak.attained)) else { return earlier };
        let peak_of = |probe, stop_rule| stage.search.peak(self.density(&domain.samples, probe), &domain, stop_rule);
        Some(phase_search::search(peak_of, earlier))
    }

    /// Returns the placements that may exceed `to_beat`. The first stage has no such mean, and takes one at a likely
    /// centre and phase.
    fn domain<F: PeakSearch>(&mut self, stage: &mut SearchStage<F>, to_beat: Option<f64>) -> Option<SearchDomain<F>> {
        let SearchStage { prefilter, search } = stage;
        let envelope = self.envelope;
        let mut likely_rad = None;
        let mut likely_mean = |centre| {
            let phase_rad = *likely_rad.get_or_insert_with(|| self.likely_phase_rad(search, centre));
            self.mean_near(search, centre, phase_rad)
        };
        let remaining = prefilter.apply(envelope, |centre| to_beat.unwrap_or_else(|| likely_mean(centre)))?;
        let domain = search.domain(remaining.centres)?;
        let narrowed = search.narrowed(envelope, &domain, remaining.cutoff);
        // The first stage attains the cutoff itself, so only a numerical error could leave no placement. In that case
        // the whole domain is kept.
        if to_beat.is_none() { narrowed.or(Some(domain)) } else { narrowed }
    }

    fn mean_near(&mut self, search: &mut impl PeakSearch, centre: PointUv, phase_rad: f64) -> f64 {
        let samples = search.samples_near(centre);
        search.mean_near(self.density(&samples, PhaseProbe::At(phase_rad)), centre)
    }

    /// Returns the phase at the maximum of the sinusoid through the means at three phases.
    fn likely_phase_rad(&mut self, search: &mut impl PeakSearch, centre: PointUv) -> f64 {
        let mut with_cos = 0.0;
        let mut with_sin = 0.0;
        for phase_rad in [0.0, TAU / 3.0, 2.0 * TAU / 3.0] {
            let mean = self.mean_near(search, centre, phase_rad);
            with_cos += mean * phase_rad.cos();
            with_sin += mean * phase_rad.sin();
        }
        with_sin.atan2(with_cos)
    }
}
