//! What the search works with: the band's far fields, and a way to ask for the limit of any weights.

use std::sync::Arc;

use indexmap::IndexMap;
use num_complex::Complex64;

use super::plan::Plan;
use super::setting::Setting;
use crate::codebook::Entry;
use crate::coverage::antenna::Antenna;
use crate::coverage::transmitter::Transmitter;
use crate::field::far::Sphere;
use crate::index::{BeamIndex, ChannelIndex, Per, PoolIndex, PortIndex, SectionIndex};
use crate::limits::{Device, Limit};
use crate::model::BeamWeights;
use crate::problem::Problems;
use crate::units::Dbm;

pub(super) type Amplitudes = Vec<(PortIndex, Complex64)>;

/// What a limit is asked of.
pub(crate) enum Drive {
    Beam(Amplitudes),
    /// At its worst phase.
    Pair(Amplitudes, Amplitudes),
    /// A limit that holds for these ports whatever their phases, at up to full power each.
    AnyOf(Vec<PortIndex>),
}

pub(crate) struct Asked {
    pub section: SectionIndex,
    /// Given beams whose delta_min applies.
    pub like: Entry,
    pub drive: Drive,
}

/// The near fields are too large to hold, so limits are asked for many at a time.
pub(crate) trait Limits {
    /// One for each that is asked. `doing` tells the user what for.
    fn of(&self, doing: &str, asked: &[Asked]) -> Result<Vec<Limit>, Problems>;
}

/// One module in the band.
pub(crate) struct ModuleFields {
    pub port_names: Per<PortIndex, String>,
    pub antennas: Per<ChannelIndex, Antenna>,
}

pub(crate) struct Task<'a> {
    pub device: &'a Device,
    pub plan: &'a Plan,
    pub transmitter: Transmitter,
    /// Of the given beams.
    pub weights: &'a IndexMap<SectionIndex, BeamWeights>,
    /// There is at least one, and all are on one sphere.
    pub modules: &'a IndexMap<SectionIndex, ModuleFields>,
}

/// Where a beam's weights come from.
#[derive(Clone, PartialEq)]
pub(super) enum Origin {
    Given(BeamIndex),
    Setting(Setting),
}

/// A beam that may enter the codebook.
#[derive(Clone)]
pub(super) struct Choice {
    pub origin: Origin,
    pub amplitudes: Amplitudes,
    /// Unrounded.
    pub limit: Dbm,
}

/// Per pool, the beam in each of its slots.
pub(super) type Choices = Per<PoolIndex, Vec<Choice>>;

impl Task<'_> {
    pub(super) fn antennas(&self, pool: PoolIndex) -> &Per<ChannelIndex, Antenna> {
        &self.modules[&self.plan.pools[pool].section].antennas
    }

    pub(super) fn channel_count(&self) -> usize {
        self.modules[0].antennas.len()
    }

    pub(super) fn sphere(&self) -> &Arc<Sphere> {
        let antennas = &self.modules[0].antennas;
        &antennas[antennas.span().first()].sphere
    }

    /// Per channel and direction.
    pub(super) fn gains(&self, pool: PoolIndex, amplitudes: &Amplitudes) -> Vec<Vec<f64>> {
        self.antennas(pool).iter().map(|antenna| antenna.gain(amplitudes)).collect()
    }

    pub(super) fn amplitudes(&self, pool: PoolIndex, setting: &Setting) -> Amplitudes {
        let phases_deg = self.plan.pools[pool].phases_deg(setting, self.plan.wishes.shifter);
        phases_deg.map(|(port, phase_deg)| (port, Complex64::cis(phase_deg.to_radians()))).collect()
    }

    /// About a beam of the first pool, or a pair of both.
    pub(super) fn ask(&self, first: PoolIndex, second: Option<PoolIndex>, drive: Drive) -> Asked {
        Asked { section: self.plan.pools[first].section, like: self.plan.like(first, second), drive }
    }
}
