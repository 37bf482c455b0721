//! Derives the structure of a design from the existing codebook: its pools of beams, their ports and their slots.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use super::setting::{PhaseShifter, PortSetting};
use super::slots::SlotTable;
use crate::codebook::Codebook;
use crate::device::Device;
use crate::index::{BandIndex, BeamIndex, Per, PoolIndex, PortIndex, SectionIndex};
use crate::model::BeamWeights;
use crate::problem::{Problem, Result};

// These caps are pdchar's choice. They keep a design within minutes and a gigabyte.
const MAX_EXHAUSTIVE_SETTINGS: f64 = 8000.0;
const MAX_PORTS_PER_POOL: usize = 64;
const MAX_BEAMS: usize = 128;
const MAX_PAIRINGS: usize = 20_000;

/// The user's options for a design.
#[derive(Clone, Copy)]
pub(crate) struct DesignOptions {
    pub band: BandIndex,
    pub shifter: PhaseShifter,
    /// The number of beams per module and polarization, or `None` to keep the codebook's numbers.
    pub beams_per_group: Option<usize>,
}

/// The beams of one module, polarization and antenna type. They share their ports and their delta_min.
pub(super) struct BeamPool {
    pub section: SectionIndex,
    /// The number of the pool's polarization. The pools of all modules with this number cover the sphere together.
    pub polarization: usize,
    /// The pool's beams in the existing codebook. There is at least one.
    pub existing: Vec<BeamIndex>,
    /// The ports that any of the existing beams drives, in ascending order.
    pub ports: Vec<PortIndex>,
}

type BeamPools = Per<PoolIndex, BeamPool>;

/// The pools and slots that a design fills.
pub(crate) struct DesignPlan {
    pub options: DesignOptions,
    pub(super) pools: BeamPools,
    pub(super) slots: SlotTable,
}

impl BeamPool {
    /// Returns each port that the setting turns on, with its phase in degrees.
    pub fn phases_deg(&self, setting: &PortSetting, shifter: PhaseShifter) -> impl Iterator<Item = (PortIndex, f64)> {
        let states = self.ports.iter().zip(setting.states());
        states.filter_map(move |(&port, &state)| Some((port, shifter.phase_deg(state?))))
    }

    /// Names the pool, as in `n261 QTM0 AG0 patch`.
    fn name(&self, device: &Device) -> String {
        let beam = &device.codebook.beams[self.existing[0]];
        let section = device.section_name(&device.codebook.sections[self.section]);
        let parts = [section.as_str(), &beam.group, &beam.ant_type];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
    }
}

impl DesignPlan {
    /// Plans the design of the sections in `weights`. A design that is too large to finish is refused here, before any
    /// work is done.
    pub fn new(device: &Device, weights: &IndexMap<SectionIndex, BeamWeights>, options: DesignOptions) -> Result<Self> {
        let pools = pools(&device.codebook, weights);
        let counts = match options.beams_per_group {
            Some(per_group) => apportion_beams(device, &pools, per_group)?,
            None => pools.iter().map(|pool| pool.existing.len()).collect(),
        };
        for (pool, &count) in pools.iter().zip(&counts) {
            check_size(pool, count, options.shifter, device)?;
        }
        let existing = pools.iter().map(|pool| pool.existing.as_slice()).collect();
        let plan = Self { options, slots: SlotTable::new(&device.codebook, &existing, &counts), pools };
        plan.check_pairings(device)?;
        Ok(plan)
    }

    pub(super) fn setting_count(&self, pool: PoolIndex) -> f64 {
        self.options.shifter.setting_count(self.pools[pool].ports.len())
    }

    /// Returns whether the pool has few enough settings to try them all.
    pub(super) fn is_exhaustive(&self, pool: PoolIndex) -> bool {
        self.setting_count(pool) <= MAX_EXHAUSTIVE_SETTINGS
    }

    /// Lists the combinations of two pools whose beams are paired with each other.
    pub(super) fn paired_pools(&self) -> IndexSet<[PoolIndex; 2]> {
        self.slots.pairs.iter().map(|pair| pair.map(|slot| slot.pool)).collect()
    }

    /// Refuses paired pools that share a port, and a design with too many possible pairs.
    fn check_pairings(&self, device: &Device) -> Result<()> {
        let mut pairings = 0;
        for [first, second] in self.paired_pools() {
            if self.pools[first].ports.iter().any(|port| self.pools[second].ports.contains(port)) {
                let cause = format!("the two polarizations of {} share a port", self.pools[first].name(device));
                let remedy = "give each beam its polarization in the column group, and each polarization its own ports";
                return Err(device.codebook.beams[self.pools[first].existing[0]].problem(cause, remedy));
            }
            pairings += self.slots.ids[first].len() * self.slots.ids[second].len();
        }
        if pairings > MAX_PAIRINGS {
            let cause = format!("the beams can be paired in {pairings} ways, over the limit of {MAX_PAIRINGS}");
            return Err(Problem::new(cause, "ask for fewer with --beams"));
        }
        Ok(())
    }
}

/// Groups the existing beams by module, polarization and antenna type.
fn pools(codebook: &Codebook, weights: &IndexMap<SectionIndex, BeamWeights>) -> BeamPools {
    let polarizations = |weights: &BeamWeights| weights.indices().map(|beam| codebook.polarization(beam));
    let in_band: BTreeSet<_> = weights.values().flat_map(polarizations).collect();
    let mut pools = IndexMap::new();
    for (&section, section_weights) in weights {
        // If the modules name their polarizations differently, each module's are numbered separately, in sorted order.
        let numbered = if in_band.len() <= 2 { in_band.clone() } else { polarizations(section_weights).collect() };
        for (beam, amplitudes) in section_weights.indexed() {
            let polarization = numbered.range(..codebook.polarization(beam)).count();
            let pool = pools.entry((section, polarization, &codebook.beams[beam].ant_type));
            let pool = pool.or_insert(BeamPool { section, polarization, existing: Vec::new(), ports: Vec::new() });
            pool.existing.push(beam);
            pool.ports.extend(amplitudes.iter().filter(|(_, amplitude)| amplitude.norm() > 0.0).map(|(port, _)| port));
            pool.ports.sort();
            pool.ports.dedup();
        }
    }
    pools.into_values().collect()
}

/// Divides the beams of each module and polarization among its antenna types, in the existing codebook's proportions.
/// Each type gets one beam, and the rest go by the Sainte-Laguë method.
fn apportion_beams(device: &Device, pools: &BeamPools, per_group: usize) -> Result<Per<PoolIndex, usize>> {
    if per_group > MAX_BEAMS {
        return Err(too_many_beams(per_group));
    }
    let mut groups = IndexMap::<_, Vec<PoolIndex>>::new();
    for (index, pool) in pools.indexed() {
        groups.entry((pool.section, pool.polarization)).or_default().push(index);
    }
    let mut counts = pools.span().map(|_| 1);
    for types in groups.values() {
        if per_group < types.len() {
            let module = device.section_name(&device.codebook.sections[pools[types[0]].section]);
            let type_count = types.len();
            let cause = format!("{module} has {type_count} antenna types in one polarization, and each needs a beam");
            return Err(Problem::new(cause, "ask for more with --beams"));
        }
        for _ in types.len()..per_group {
            let supply = |pool: PoolIndex| (counts[pool] as f64 + 0.5) / pools[pool].existing.len() as f64;
            let neediest = types.iter().fold(types[0], |a, &b| if supply(b) < supply(a) { b } else { a });
            counts[neediest] += 1;
        }
    }
    Ok(counts)
}

fn too_many_beams(count: usize) -> Problem {
    Problem::new(format!("{count} beams in a group are over the limit of {MAX_BEAMS}"), "ask for fewer with --beams")
}

fn check_size(pool: &BeamPool, count: usize, shifter: PhaseShifter, device: &Device) -> Result<()> {
    let ports = pool.ports.len();
    if ports > MAX_PORTS_PER_POOL {
        let cause = format!("{} has {ports} ports, over the limit of {MAX_PORTS_PER_POOL}", pool.name(device));
        return Err(Problem::new(cause, "give each subarray an ant_type of its own"));
    }
    if count > MAX_BEAMS {
        return Err(too_many_beams(count));
    }
    let settings = shifter.setting_count(ports);
    if count as f64 > settings {
        let cause = format!("{} needs {count} beams, but its ports have only {settings} settings", pool.name(device));
        return Err(Problem::new(cause, "ask for fewer with --beams, or give more --phase-bits"));
    }
    Ok(())
}
