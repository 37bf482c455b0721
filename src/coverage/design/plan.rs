//! What is to be designed: the given codebook's groups of beams, their ports, and the IDs and pairs to fill.

use indexmap::{IndexMap, IndexSet};

use super::setting::{Setting, Shifter};
use super::slots::{Slot, Slots};
use crate::codebook::{Codebook, Entry, Polarization};
use crate::index::{BandIndex, BeamIndex, Per, PoolIndex, PortIndex, SectionIndex};
use crate::limits::Device;
use crate::model::BeamWeights;
use crate::problem::{Problem, Result};

// Our choices: each keeps a design within minutes and a gigabyte.
const MOST_TRIED_IN_FULL: f64 = 8000.0;
const MOST_PORTS: usize = 64;
const MOST_BEAMS: usize = 128;
const MOST_PAIRINGS: usize = 20_000;

/// What the user asks for.
#[derive(Clone, Copy)]
pub(crate) struct Wishes {
    pub band: BandIndex,
    pub shifter: Shifter,
    /// Per module and polarization. `None` keeps the codebook's numbers.
    pub beams_per_group: Option<usize>,
}

/// The beams of one module, polarization and antenna type. They share their ports and their delta_min.
pub(super) struct Pool {
    pub section: SectionIndex,
    /// Pools of one side, whatever their module, cover the sphere together.
    pub side: usize,
    /// There is at least one.
    pub given: Vec<BeamIndex>,
    /// Those that any of the given beams drives.
    pub ports: Vec<PortIndex>,
}

pub(crate) struct Plan {
    pub wishes: Wishes,
    pub(super) pools: Per<PoolIndex, Pool>,
    pub(super) slots: Slots,
}

impl Pool {
    /// Each port that is on, with its phase in degrees.
    pub fn phases_deg(&self, setting: &Setting, shifter: Shifter) -> impl Iterator<Item = (PortIndex, f64)> {
        let states = self.ports.iter().zip(setting.states());
        states.filter_map(move |(&port, &state)| Some((port, shifter.phase_deg(state?))))
    }

    /// `n261 QTM0 AG0 patch`.
    fn name(&self, device: &Device) -> String {
        let beam = &device.codebook.beams[self.given[0]];
        let section = device.section_name(&device.codebook.sections[self.section]);
        let parts = [section.as_str(), &beam.group, &beam.ant_type];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
    }
}

impl Plan {
    /// `weights` has those of the band's sections. What could not finish is refused here, before any work.
    pub fn new(device: &Device, weights: &IndexMap<SectionIndex, BeamWeights>, wishes: Wishes) -> Result<Self> {
        let pools = pools(&device.codebook, weights);
        let counts = match wishes.beams_per_group {
            Some(per_group) => shared_out(device, &pools, per_group)?,
            None => pools.iter().map(|pool| pool.given.len()).collect(),
        };
        for (pool, &count) in pools.iter().zip(&counts) {
            check_size(pool, count, wishes.shifter, device)?;
        }
        let given = pools.iter().map(|pool| pool.given.as_slice()).collect();
        let plan = Self { wishes, slots: Slots::new(&device.codebook, &given, &counts), pools };
        plan.check_links(device)?;
        Ok(plan)
    }

    pub(super) fn setting_count(&self, pool: PoolIndex) -> f64 {
        self.wishes.shifter.setting_count(self.pools[pool].ports.len())
    }

    pub(super) fn tries_every_setting(&self, pool: PoolIndex) -> bool {
        self.setting_count(pool) <= MOST_TRIED_IN_FULL
    }

    /// The pools that have pairs between them.
    pub(super) fn links(&self) -> IndexSet<[PoolIndex; 2]> {
        self.slots.pairs.iter().map(|pair| pair.map(|slot: Slot| slot.pool)).collect()
    }

    /// Given beams that have the delta_min of any beam, or any pair, of these pools.
    pub(super) fn like(&self, first: PoolIndex, second: Option<PoolIndex>) -> Entry {
        Entry { first: self.pools[first].given[0], second: second.map(|second| self.pools[second].given[0]) }
    }

    fn check_links(&self, device: &Device) -> Result<()> {
        let mut pairings = 0;
        for [first, second] in self.links() {
            if self.pools[first].ports.iter().any(|port| self.pools[second].ports.contains(port)) {
                let cause = format!("the two polarizations of {} share a port", self.pools[first].name(device));
                let remedy = "give each beam its polarization in the column group, and each polarization its own ports";
                return Err(device.codebook.beams[self.pools[first].given[0]].problem(cause, remedy));
            }
            pairings += self.slots.ids[first].len() * self.slots.ids[second].len();
        }
        if pairings > MOST_PAIRINGS {
            let cause = format!("the beams can be paired in {pairings} ways, over the limit of {MOST_PAIRINGS}");
            return Err(Problem::new(cause, "ask for fewer with --beams"));
        }
        Ok(())
    }
}

fn pools(codebook: &Codebook, weights: &IndexMap<SectionIndex, BeamWeights>) -> Per<PoolIndex, Pool> {
    let in_band = polarizations(codebook, weights.values().flat_map(Per::indices));
    let mut pools = IndexMap::new();
    for (&section, own) in weights {
        // Where modules name their polarizations differently, each module's first goes with the others' first.
        let sides = if in_band.len() <= 2 { in_band.clone() } else { polarizations(codebook, own.indices()) };
        for (beam, amplitudes) in own.indexed() {
            let side = sides.partition_point(|other| *other < codebook.polarization(beam));
            let pool = pools.entry((section, side, &codebook.beams[beam].ant_type));
            let pool = pool.or_insert(Pool { section, side, given: Vec::new(), ports: Vec::new() });
            pool.given.push(beam);
            pool.ports.extend(amplitudes.iter().filter(|(_, amplitude)| amplitude.norm() > 0.0).map(|(port, _)| port));
            pool.ports.sort();
            pool.ports.dedup();
        }
    }
    pools.into_values().collect()
}

/// Sorted, and each once.
fn polarizations(codebook: &Codebook, beams: impl Iterator<Item = BeamIndex>) -> Vec<Polarization<'_>> {
    let mut all: Vec<Polarization> = beams.map(|beam| codebook.polarization(beam)).collect();
    all.sort();
    all.dedup();
    all
}

/// The beams of a module and polarization go to its antenna types in the codebook's proportions, and one to each.
fn shared_out(device: &Device, pools: &Per<PoolIndex, Pool>, per_group: usize) -> Result<Per<PoolIndex, usize>> {
    if per_group > MOST_BEAMS {
        return Err(too_many_beams(per_group));
    }
    let mut groups = IndexMap::<_, Vec<PoolIndex>>::new();
    for (index, pool) in pools.indexed() {
        groups.entry((pool.section, pool.side)).or_default().push(index);
    }
    let mut counts = pools.span().map(|_| 1);
    for types in groups.values() {
        if per_group < types.len() {
            let module = device.section_name(&device.codebook.sections[pools[types[0]].section]);
            let cause =
                format!("{module} has {} antenna types in one polarization, and each needs a beam", types.len());
            return Err(Problem::new(cause, "ask for more with --beams"));
        }
        for _ in types.len()..per_group {
            let share = |pool: PoolIndex| (counts[pool] as f64 + 0.5) / pools[pool].given.len() as f64;
            let neediest = types.iter().fold(types[0], |best, &own| if share(own) < share(best) { own } else { best });
            counts[neediest] += 1;
        }
    }
    Ok(counts)
}

fn too_many_beams(count: usize) -> Problem {
    Problem::new(format!("{count} beams in a group are over the limit of {MOST_BEAMS}"), "ask for fewer with --beams")
}

fn check_size(pool: &Pool, count: usize, shifter: Shifter, device: &Device) -> Result<()> {
    let ports = pool.ports.len();
    if ports > MOST_PORTS {
        let cause = format!("{} has {ports} ports, over the limit of {MOST_PORTS}", pool.name(device));
        return Err(Problem::new(cause, "give each subarray an ant_type of its own"));
    }
    if count > MOST_BEAMS {
        return Err(too_many_beams(count));
    }
    let settings = shifter.setting_count(ports);
    if count as f64 > settings {
        let cause = format!("{} needs {count} beams, but its ports have only {settings} settings", pool.name(device));
        return Err(Problem::new(cause, "ask for fewer with --beams, or give more --phase-bits"));
    }
    Ok(())
}
