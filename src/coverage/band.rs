//! The spherical coverage of a band: the EIRP of the best beam of all modules in each direction, both at full power and
//! with each beam at its limit.

use std::collections::HashSet;
use std::sync::Arc;

use super::best_beam::BestBeamMap;
use super::sphere_map::SphereMap;
use super::transmitter::Transmitter;
use crate::codebook::{Codebook, ModuleCodebook};
use crate::field::far::Sphere;
use crate::index::{BandIndex, BeamIndex, ChannelIndex, EntryIndex, Per, StateIndex};
use crate::limits::PowerLimit;
use crate::model::{Antenna, BeamWeights};
use crate::names::named_enum;
use crate::units::{Db, Dbm};

named_enum! {
    /// Whether a direction is served by one beam, or by the two beams of a pair at once.
    Beams { Single = "single", Pairs = "pairs" }
}

named_enum! {
    /// The input power at which the beams are compared.
    Power {
        /// The most that the hardware can give.
        Max = "max",
        /// The power that each beam can sustain under its limit.
        Limit = "limit",
        /// A total of 1 mW over the beam's ports, so that the EIRP in dBm equals the realized gain in dBi.
        Gain = "gain",
    }
}

/// The coverage of every band that has far fields, in each state.
#[derive(Debug)]
pub(crate) struct Coverage {
    pub bands: Vec<BandCoverage>,
}

#[derive(Debug)]
pub(crate) struct BandCoverage {
    pub band: BandIndex,
    /// The beams are at the limits of this state.
    pub state: StateIndex,
    pub transmitter: Transmitter,
    /// The maps of all channels use the same grid of directions.
    pub channels: Per<ChannelIndex, ChannelCoverage>,
    /// The beams and pairs that, at their limits, are the best of their kind in no direction on any channel. They are
    /// in the order of the codebook's entries.
    pub never_best: Vec<EntryIndex>,
}

#[derive(Debug)]
pub(crate) struct ChannelCoverage {
    pub single: BestEirp,
    /// The coverage of the pairs, or `None` if the band has none.
    pub pairs: Option<BestEirp>,
    /// The best realized gain of the single beams, or `None` if the codebook does not say how many ports each drives.
    pub gain: Option<SphereMap>,
    /// The EIRP of each of the band's entries, in their order.
    pub entries: Vec<BeamEirp>,
}

/// The highest EIRP in each direction, among either the single beams or the pairs.
#[derive(Debug)]
pub(crate) struct BestEirp {
    pub at_max: SphereMap,
    pub at_limit: SphereMap,
    /// The entry that gives `at_limit` in each direction.
    pub served_by: Vec<EntryIndex>,
}

/// The EIRP of one beam or pair on one channel, at its sustained power.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BeamEirp {
    pub entry: EntryIndex,
    /// The sustained input power per port.
    pub power: Dbm,
    /// The EIRP in the strongest direction.
    pub peak: Dbm,
    /// The total radiated power (TRP).
    pub radiated: Dbm,
}

impl ChannelCoverage {
    /// Returns `None` for the pairs of a band that has none, and for a gain that is unknown or asked of pairs.
    pub fn map(&self, beams: Beams, power: Power) -> Option<&SphereMap> {
        let best_eirp = match beams {
            Beams::Single => &self.single,
            Beams::Pairs => self.pairs.as_ref()?,
        };
        match power {
            Power::Max => Some(&best_eirp.at_max),
            Power::Limit => Some(&best_eirp.at_limit),
            Power::Gain => self.gain.as_ref().filter(|_| beams == Beams::Single),
        }
    }
}

impl BandCoverage {
    pub fn new(
        band: BandIndex,
        state: StateIndex,
        transmitter: Transmitter,
        channels: Per<ChannelIndex, ChannelCoverage>,
    ) -> Self {
        let best_eirps = channels.iter().flat_map(|channel| std::iter::once(&channel.single).chain(&channel.pairs));
        let serving: HashSet<EntryIndex> = best_eirps.flat_map(|best| &best.served_by).copied().collect();
        let entries = channels.iter().take(1).flat_map(|channel| &channel.entries).map(|eirp| eirp.entry);
        let never_best = entries.filter(|entry| !serving.contains(entry)).collect();
        Self { band, state, transmitter, channels, never_best }
    }
}

#[derive(Clone)]
struct BestEirpBuilder {
    at_max: BestBeamMap,
    at_limit: BestBeamMap<EntryIndex>,
}

impl BestEirpBuilder {
    /// Returns `None` if no beam was included.
    fn finish(self) -> Option<BestEirp> {
        Some(BestEirp { at_max: self.at_max.map()?, at_limit: self.at_limit.map()?, served_by: self.at_limit.best_ids })
    }
}

/// Accumulates the coverage of one channel module by module, so that only one module's far fields need be in memory.
pub(crate) struct CoverageBuilder {
    transmitter: Transmitter,
    single: BestEirpBuilder,
    pairs: BestEirpBuilder,
    /// The best realized gain. It becomes `None` at the first beam whose total input power is unknown.
    gain: Option<BestBeamMap>,
    entries: Vec<BeamEirp>,
}

/// The beams of one module in one band, with their weights and limits.
#[derive(Clone, Copy)]
pub(crate) struct ModuleBeams<'a> {
    pub codebook: &'a Codebook,
    pub section: &'a ModuleCodebook,
    pub weights: &'a BeamWeights,
    /// Each beam's total input power, as a number of ports at full power, where that is known.
    pub ports_fed: &'a Per<BeamIndex, Option<f64>>,
    pub limits: &'a Per<EntryIndex, PowerLimit>,
}

impl CoverageBuilder {
    pub fn new(sphere: &Arc<Sphere>, transmitter: Transmitter) -> Self {
        let empty = BestEirpBuilder { at_max: BestBeamMap::new(sphere), at_limit: BestBeamMap::new(sphere) };
        let gain = Some(BestBeamMap::new(sphere));
        Self { transmitter, single: empty.clone(), pairs: empty, gain, entries: Vec::new() }
    }

    pub fn add(&mut self, module: ModuleBeams, antenna: &Antenna) {
        for entry in module.section.entries.iter() {
            let beams = module.codebook.entries[entry];
            let second_weights = beams.second.map(|second| module.weights[second].as_slice());
            let gain = antenna.combined_gain(&module.weights[beams.first], second_weights);
            let best = if beams.second.is_some() {
                &mut self.pairs
            } else {
                self.add_realized_gain(&gain, module.ports_fed[beams.first]);
                &mut self.single
            };
            let power = self.transmitter.sustained_power(module.limits[entry].unrounded);
            best.at_max.include((), &gain, self.transmitter.max_power.milliwatts());
            best.at_limit.include(entry, &gain, power.milliwatts());

            let peak_gain = gain.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            let mean_gain = antenna.sphere.mean(gain).max(f64::MIN_POSITIVE);
            let peak = power.plus(Db::from_ratio(peak_gain));
            self.entries.push(BeamEirp { entry, power, peak, radiated: power.plus(Db::from_ratio(mean_gain)) });
        }
    }

    fn add_realized_gain(&mut self, gain: &[f64], ports_fed: Option<f64>) {
        match (&mut self.gain, ports_fed) {
            (Some(best), Some(ports_fed)) => best.include((), gain, ports_fed.recip()),
            _ => self.gain = None,
        }
    }

    /// Returns `None` if no module was added.
    pub fn finish(self) -> Option<ChannelCoverage> {
        Some(ChannelCoverage {
            single: self.single.finish()?,
            pairs: self.pairs.finish(),
            gain: self.gain.and_then(|best| best.map()),
            entries: self.entries,
        })
    }
}
