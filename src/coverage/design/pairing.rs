//! Pairs the beams of each module for the best coverage at the pairs' own worst-phase limits.
//!
//! The IDs stay paired as they are. It is the beams that change their slots.

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;

use super::choose::WORTHWHILE_DB;
use super::sample::{Gains, Levels, Sample};
use super::slots::Slot;
use super::task::{Choice, Choices, Drive, Limits, Task};
use crate::dice::Dice;
use crate::index::{Per, PoolIndex, SectionIndex};
use crate::problem::Problems;
use crate::units::Dbm;

/// Swaps end in a local best, so they start again from shuffled pairs, up to this often. Our choice.
const MOST_RESTARTS: usize = 6;

/// A start takes the cube of a pool's size. Over this much of that work in all, there are fewer. Our choice.
const RESTART_BUDGET: usize = 25_000;

/// A whole codebook for the band.
pub(super) struct Draft {
    pub beams: Choices,
    /// Unrounded, in the order of the plan's pairs.
    pub pair_limits: Vec<Dbm>,
}

/// Per pool and slot, the position of its beam among the pool's choices.
type Seating = Per<PoolIndex, Vec<usize>>;

/// A beam that may be paired.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Member {
    pool: PoolIndex,
    /// Among its pool's choices.
    position: usize,
}

struct Pair {
    limit: Dbm,
    levels: Levels,
}

/// Every pair that some choices could form.
pub(super) struct Pairing<'a> {
    task: &'a Task<'a>,
    sample: &'a Sample,
    choices: Choices,
    pairs: IndexMap<[Member; 2], Pair>,
}

impl<'a> Pairing<'a> {
    pub fn new(task: &'a Task, sample: &'a Sample, choices: Choices, limits: &dyn Limits) -> Result<Self, Problems> {
        let members = |pool: PoolIndex| (0..choices[pool].len()).map(move |position| Member { pool, position });
        let mut possible: Vec<[Member; 2]> = Vec::new();
        for [first, second] in task.plan.links() {
            possible.extend(members(first).flat_map(|one| members(second).map(move |other| [one, other])));
        }
        let amplitudes = |member: Member| choices[member.pool][member.position].amplitudes.clone();
        let ask = |&[one, other]: &[Member; 2]| {
            task.ask(one.pool, Some(other.pool), Drive::Pair(amplitudes(one), amplitudes(other)))
        };
        let asked: Vec<_> = possible.iter().map(ask).collect();
        let answers = limits.of(&format!("{} pairings, each at its worst phase", asked.len()), &asked)?;

        let gains: Per<PoolIndex, Vec<Gains>> = choices.span().map(|pool| {
            let gains = |choice: &Choice| sample.gains(&task.gains(pool, &choice.amplitudes));
            choices[pool].par_iter().map(gains).collect()
        });
        let pair = |(members, limit): (&[Member; 2], Dbm)| {
            let [one, other] = members.map(|member| &gains[member.pool][member.position]);
            Pair { limit, levels: one.with(other).at(task.transmitter.sustained(limit)) }
        };
        let pair_limits = answers.par_iter().map(|limit| limit.unrounded);
        let pairs: Vec<Pair> = possible.par_iter().zip(pair_limits).map(pair).collect();
        Ok(Self { task, sample, choices, pairs: possible.into_iter().zip(pairs).collect() })
    }

    /// Each beam in the slot of its own position.
    pub fn as_they_stand(&self) -> Draft {
        self.draft(&self.first_seating())
    }

    pub fn best(&self) -> Draft {
        let largest = self.choices.iter().map(Vec::len).fold(1, usize::max);
        let mut dice = Dice::new();
        let mut seatings = vec![self.first_seating()];
        for _ in 0..MOST_RESTARTS.min(RESTART_BUDGET / largest.pow(3)) {
            let mut shuffled = self.first_seating();
            for pool in self.movable() {
                dice.shuffle(&mut shuffled[pool]);
            }
            seatings.push(shuffled);
        }
        seatings.par_iter_mut().for_each(|seating| self.improve(seating));

        let no_beam = self.sample.no_beam();
        let score_db = |seating| self.sample.rise_db(&no_beam, &self.levels(seating, no_beam.clone(), |_| true));
        let best =
            seatings.iter().fold(&seatings[0], |best, own| if score_db(own) > score_db(best) { own } else { best });
        self.draft(best)
    }

    fn first_seating(&self) -> Seating {
        self.choices.iter().map(|own| (0..own.len()).collect()).collect()
    }

    /// Where all beams of a pool have partners in one other pool, moving those gives every pairing.
    fn movable(&self) -> Vec<PoolIndex> {
        let slots = &self.task.plan.slots;
        let is_needed = |&pool: &PoolIndex| {
            let partner_pools: IndexSet<Option<PoolIndex>> =
                (0..slots.ids[pool].len()).map(|place| Some(slots.partner(Slot { pool, place })?.pool)).collect();
            partner_pools.len() > 1 || partner_pools.iter().flatten().any(|&other| other < pool)
        };
        self.choices.indices().filter(is_needed).collect()
    }

    fn pair(&self, seating: &Seating, slots: [Slot; 2]) -> &Pair {
        let seated = |Slot { pool, place }| Member { pool, position: seating[pool][place] };
        &self.pairs[&slots.map(seated)]
    }

    /// The best of `others` and of the pairs of the wanted modules.
    fn levels(&self, seating: &Seating, others: Levels, is_wanted: impl Fn(SectionIndex) -> bool) -> Levels {
        let plan = self.task.plan;
        let wanted = plan.slots.pairs.iter().filter(|[first, _]| is_wanted(plan.pools[first.pool].section));
        others.with(wanted.map(|&slots| &self.pair(seating, slots).levels))
    }

    /// Swaps two beams of a pool wherever that raises the mean, until no swap does.
    fn improve(&self, seating: &mut Seating) {
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for pool in self.movable() {
                has_changed |= self.improve_pool(seating, pool);
            }
        }
    }

    fn improve_pool(&self, seating: &mut Seating, pool: PoolIndex) -> bool {
        let section = self.task.plan.pools[pool].section;
        let elsewhere = self.levels(seating, self.sample.no_beam(), |other| other != section);
        let rise_db = |seating: &Seating| {
            self.sample.rise_db(&elsewhere, &self.levels(seating, elsewhere.clone(), |other| other == section))
        };
        let at_first_db = rise_db(seating);
        let mut best_db = at_first_db;
        for one in 0..seating[pool].len() {
            for other in 0..one {
                seating[pool].swap(one, other);
                let swapped_db = rise_db(seating);
                if swapped_db > best_db + WORTHWHILE_DB {
                    best_db = swapped_db;
                } else {
                    seating[pool].swap(one, other);
                }
            }
        }
        best_db > at_first_db
    }

    fn draft(&self, seating: &Seating) -> Draft {
        let seated = |pool: PoolIndex| seating[pool].iter().map(|&own| self.choices[pool][own].clone()).collect();
        let pairs = &self.task.plan.slots.pairs;
        Draft {
            beams: self.choices.span().map(seated),
            pair_limits: pairs.iter().map(|&slots| self.pair(seating, slots).limit).collect(),
        }
    }
}
