//! The coverage of a band: in each direction the best beam of all modules, at full power and at its own limit.

use std::collections::HashSet;
use std::sync::Arc;

use super::antenna::Antenna;
use super::best::Best;
use super::map::SphereMap;
use super::transmitter::Transmitter;
use crate::codebook::{Codebook, Section};
use crate::field::far::Sphere;
use crate::index::{BandIndex, BeamIndex, ChannelIndex, EntryIndex, Per};
use crate::limits::Limit;
use crate::model::BeamWeights;
use crate::names::named_enum;
use crate::units::{Db, Dbm};

named_enum! {
    /// What serves a direction: one beam, or the two of a pair at once.
    Beams { Single = "single", Pairs = "pairs" }
}

named_enum! {
    /// What each beam is fed.
    Power {
        /// All that the hardware gives
        Max = "max",
        /// What it can keep up under its own limit
        Limit = "limit",
        /// 1 mW over all its ports, so that EIRP in dBm is realized gain in dBi
        Gain = "gain",
    }
}

/// Of the bands that have far fields.
#[derive(Debug)]
pub(crate) struct Coverage {
    pub bands: Vec<BandCoverage>,
}

#[derive(Debug)]
pub(crate) struct BandCoverage {
    pub band: BandIndex,
    pub transmitter: Transmitter,
    /// All on one sphere.
    pub channels: Per<ChannelIndex, ChannelCoverage>,
    /// At the limits, the beams that are nowhere the best beam on any channel, and the pairs nowhere the best pair.
    /// In the order of the entries.
    pub never_best: Vec<EntryIndex>,
}

#[derive(Debug)]
pub(crate) struct ChannelCoverage {
    pub single: Reach,
    /// `None` for a band without pairs.
    pub pairs: Option<Reach>,
    /// Of single beams. `None` if the codebook does not say how many ports each drives.
    pub gain: Option<SphereMap>,
    /// In the order of the band's entries.
    pub entries: Vec<BeamEirp>,
}

/// The best EIRP in each direction, of the single beams or of the pairs.
#[derive(Debug)]
pub(crate) struct Reach {
    pub at_max: SphereMap,
    pub at_limit: SphereMap,
    /// Per direction, the best at the limits. Its beams give the module.
    pub served_by: Vec<EntryIndex>,
}

/// One beam or pair on one channel, at its sustained power.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BeamEirp {
    pub entry: EntryIndex,
    /// Per port.
    pub power: Dbm,
    pub peak: Dbm,
    /// The total radiated power.
    pub radiated: Dbm,
}

impl ChannelCoverage {
    /// `None` where the band has no such beams, or they have no such figure.
    pub fn map(&self, beams: Beams, power: Power) -> Option<&SphereMap> {
        let reach = self.reach(beams)?;
        match power {
            Power::Max => Some(&reach.at_max),
            Power::Limit => Some(&reach.at_limit),
            Power::Gain => self.gain.as_ref().filter(|_| beams == Beams::Single),
        }
    }

    pub fn reach(&self, beams: Beams) -> Option<&Reach> {
        match beams {
            Beams::Single => Some(&self.single),
            Beams::Pairs => self.pairs.as_ref(),
        }
    }
}

impl BandCoverage {
    pub fn new(band: BandIndex, transmitter: Transmitter, channels: Per<ChannelIndex, ChannelCoverage>) -> Self {
        let reaches = channels.iter().flat_map(|channel| [Some(&channel.single), channel.pairs.as_ref()]).flatten();
        let serving: HashSet<EntryIndex> = reaches.flat_map(|reach| &reach.served_by).copied().collect();
        let entries = channels.iter().take(1).flat_map(|channel| &channel.entries).map(|own| own.entry);
        let never_best = entries.filter(|entry| !serving.contains(entry)).collect();
        Self { band, transmitter, channels, never_best }
    }
}

struct Contest {
    at_max: Best,
    at_limit: Best<EntryIndex>,
}

impl Contest {
    fn new(sphere: &Arc<Sphere>) -> Self {
        Self { at_max: Best::new(sphere), at_limit: Best::new(sphere) }
    }

    fn reach(self) -> Option<Reach> {
        Some(Reach {
            at_max: self.at_max.map()?,
            at_limit: self.at_limit.map()?,
            served_by: self.at_limit.into_names(),
        })
    }
}

/// The coverage of one channel, as one module after another is added. No more than one need be in memory.
pub(crate) struct Gathering {
    transmitter: Transmitter,
    single: Contest,
    pairs: Contest,
    /// Given up at the first beam of which it is not known what it is fed.
    gain: Option<Best>,
    entries: Vec<BeamEirp>,
}

/// The beams of one module in one band, on any of its channels.
#[derive(Clone, Copy)]
pub(crate) struct ModuleBeams<'a> {
    pub codebook: &'a Codebook,
    pub section: &'a Section,
    pub weights: &'a BeamWeights,
    /// Per beam, how many ports at full power its drive amounts to, where that is known.
    pub ports_fed: &'a Per<BeamIndex, Option<f64>>,
    pub limits: &'a Per<EntryIndex, Limit>,
}

/// The two beams of a pair carry different signals, so their powers add.
pub(super) fn add_gain(sum: &mut [f64], other: &[f64]) {
    for (sum, other) in sum.iter_mut().zip(other) {
        *sum += other;
    }
}

impl Gathering {
    pub fn new(sphere: &Arc<Sphere>, transmitter: Transmitter) -> Self {
        Self {
            transmitter,
            single: Contest::new(sphere),
            pairs: Contest::new(sphere),
            gain: Some(Best::new(sphere)),
            entries: Vec::new(),
        }
    }

    pub fn add(&mut self, module: ModuleBeams, antenna: &Antenna) {
        for entry in module.section.entries.iter() {
            let beams = module.codebook.entries[entry];
            let mut gain = antenna.gain(&module.weights[beams.first]);
            let contest = if let Some(second) = beams.second {
                add_gain(&mut gain, &antenna.gain(&module.weights[second]));
                &mut self.pairs
            } else {
                self.offer_realized_gain(&gain, module.ports_fed[beams.first]);
                &mut self.single
            };
            let power = self.transmitter.sustained(module.limits[entry].unrounded);
            contest.at_max.offer((), &gain, self.transmitter.max_power.milliwatts());
            contest.at_limit.offer(entry, &gain, power.milliwatts());

            let peak_gain = gain.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            let mean_gain = antenna.sphere.mean(gain).max(f64::MIN_POSITIVE);
            let peak = power.plus(Db::from_ratio(peak_gain));
            self.entries.push(BeamEirp { entry, power, peak, radiated: power.plus(Db::from_ratio(mean_gain)) });
        }
    }

    fn offer_realized_gain(&mut self, gain: &[f64], ports_fed: Option<f64>) {
        match (&mut self.gain, ports_fed) {
            (Some(best), Some(ports_fed)) => best.offer((), gain, ports_fed.recip()),
            _ => self.gain = None,
        }
    }

    /// `None` if no module was added.
    pub fn finish(self) -> Option<ChannelCoverage> {
        Some(ChannelCoverage {
            single: self.single.reach()?,
            pairs: self.pairs.reach(),
            gain: self.gain.and_then(|best| best.map()),
            entries: self.entries,
        })
    }
}
