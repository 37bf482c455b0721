//! The IDs of the proposed beams, and which are paired. They are the given ones, as far as the numbers allow.

use std::collections::{HashMap, HashSet};

use crate::codebook::Codebook;
use crate::index::{BeamIndex, Per, PoolIndex};

/// A place for one beam.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Slot {
    pub pool: PoolIndex,
    /// Among its pool's IDs.
    pub place: usize,
}

pub(super) struct Slots {
    /// Those that are kept from the given beams come first.
    pub ids: Per<PoolIndex, Vec<u32>>,
    /// The given beams whose IDs those are.
    pub kept: Per<PoolIndex, Vec<BeamIndex>>,
    /// The earlier pool comes first.
    pub pairs: Vec<[Slot; 2]>,
}

impl Slots {
    /// Each pool has its `given` beams, all of one band, and is to have so many.
    pub fn new(codebook: &Codebook, given: &Per<PoolIndex, &[BeamIndex]>, counts: &Per<PoolIndex, usize>) -> Self {
        let mut slots = Self { ids: Per::default(), kept: Per::default(), pairs: Vec::new() };
        let mut slot_of_id = HashMap::new();
        for (pool, beams) in given.indexed() {
            let partner_slot = |beam: BeamIndex| slot_of_id.get(&codebook.beams[beam].paired_with?).copied();
            // Of too many beams, those stay whose partners have stayed.
            let mut kept = beams.to_vec();
            kept.sort_by_key(|&beam| partner_slot(beam).is_none());
            kept.truncate(counts[pool]);
            let pair = |(place, &beam): (usize, &BeamIndex)| Some([partner_slot(beam)?, Slot { pool, place }]);
            slots.pairs.extend(kept.iter().enumerate().filter_map(pair));

            let ids: Vec<u32> = kept.iter().map(|&beam| codebook.beams[beam].id).collect();
            slot_of_id.extend(ids.iter().enumerate().map(|(place, &id)| (id, Slot { pool, place })));
            slots.ids.push(ids);
            slots.kept.push(kept);
        }
        let all_given = given.iter().flat_map(|beams| beams.iter());
        slots.add_new(counts, FreeIds(all_given.map(|&beam| codebook.beams[beam].id).collect()));
        slots
    }

    pub fn id(&self, slot: Slot) -> u32 {
        self.ids[slot.pool][slot.place]
    }

    pub fn partner(&self, slot: Slot) -> Option<Slot> {
        let pair = self.pairs.iter().find(|pair| pair.contains(&slot))?;
        pair.iter().copied().find(|&other| other != slot)
    }

    /// Where two pools have a pair, their new beams are paired too, with IDs as far apart as that pair's.
    fn add_new(&mut self, counts: &Per<PoolIndex, usize>, mut free: FreeIds) {
        for [first, second] in self.pairs.clone() {
            let offsets = [first, second].map(|slot| self.id(slot) - self.id(first).min(self.id(second)));
            while [first.pool, second.pool].iter().all(|&pool| self.ids[pool].len() < counts[pool]) {
                let [first_id, second_id] = free.take(offsets);
                let pair = [self.add(first.pool, first_id), self.add(second.pool, second_id)];
                self.pairs.push(pair);
            }
        }
        for (pool, &count) in counts.indexed() {
            while self.ids[pool].len() < count {
                let [id] = free.take([0]);
                self.add(pool, id);
            }
        }
    }

    fn add(&mut self, pool: PoolIndex, id: u32) -> Slot {
        self.ids[pool].push(id);
        Slot { pool, place: self.ids[pool].len() - 1 }
    }
}

/// Holds those that are taken.
struct FreeIds(HashSet<u32>);

impl FreeIds {
    /// The lowest that are all free, at these distances from one number.
    fn take<const COUNT: usize>(&mut self, offsets: [u32; COUNT]) -> [u32; COUNT] {
        let mut ids = offsets;
        while ids.iter().any(|id| self.0.contains(id)) {
            ids = ids.map(|id| id.wrapping_add(1));
        }
        self.0.extend(ids);
        ids
    }
}
