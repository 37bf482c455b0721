//! The beams of one polarization, in all modules, so that it covers the sphere by itself.

use std::sync::{Mutex, PoisonError};

use indexmap::IndexSet;
use rayon::prelude::*;

use super::choose::{Chooser, Shortlist};
use super::neighbourhood::{neighbours, starts};
use super::sample::{Levels, Sample};
use super::setting::Setting;
use super::task::{Asked, Choice, Choices, Drive, Limits, Origin, Task};
use crate::coverage::best::Best;
use crate::dice::Dice;
use crate::index::PoolIndex;
use crate::limits::Limit;
use crate::problem::Problems;

// Of a local search, which so tries about as many settings as are otherwise tried in full. Our choices.
const MOST_ROUNDS: usize = 16;
const SETTINGS_PER_ROUND: usize = 400;

/// What the search found for one pool.
pub(super) struct Found {
    pub pool: PoolIndex,
    /// One per slot.
    pub chosen: Vec<Choice>,
    /// The best to add to the given beams, one per slot that these leave empty.
    pub added: Vec<Choice>,
    /// Of each setting that was tried.
    pub limits: Vec<Limit>,
}

/// Per channel, the best that any setting so far gives in each direction at its own limit.
pub(super) type Ceiling = Mutex<Vec<Best>>;

/// The settings of one pool that have been tried, in the order of its candidates.
struct Tried {
    pool: PoolIndex,
    settings: IndexSet<Setting>,
    limits: Vec<Limit>,
}

impl Tried {
    /// The beams of few ports come first and so get the low IDs, as is usual.
    fn choices(&self, task: &Task, chosen: &[usize]) -> Vec<Choice> {
        let choice = |&candidate: &usize| Choice {
            origin: Origin::Setting(self.settings[candidate].clone()),
            amplitudes: task.amplitudes(self.pool, &self.settings[candidate]),
            limit: self.limits[candidate].unrounded,
        };
        let mut choices: Vec<Choice> = chosen.iter().map(choice).collect();
        choices.sort_by_key(|choice| choice.amplitudes.len());
        choices
    }
}

pub(super) struct Search<'a> {
    task: &'a Task<'a>,
    sample: &'a Sample,
    ceiling: &'a Ceiling,
    dice: Dice,
    /// Both have one for each pool of the polarization.
    tried: Vec<Tried>,
    lists: Vec<Shortlist>,
}

impl<'a> Search<'a> {
    pub fn new(task: &'a Task, sample: &'a Sample, ceiling: &'a Ceiling, pools: &[PoolIndex]) -> Self {
        let mut search = Self { task, sample, ceiling, dice: Dice::new(), tried: Vec::new(), lists: Vec::new() };
        for &pool in pools {
            let wanted = task.plan.slots.ids[pool].len();
            search.tried.push(Tried { pool, settings: IndexSet::new(), limits: Vec::new() });
            search.lists.push(Shortlist { candidates: Vec::new(), wanted, chosen: Vec::new() });
        }
        search
    }

    /// `name` is the polarization's, for the user.
    pub fn run(mut self, name: &str, limits: &dyn Limits, given: &Choices) -> Result<Vec<Found>, Problems> {
        let mut untried = self.first_settings();
        for round in 1..=MOST_ROUNDS {
            let doing = if round == 1 { name.to_owned() } else { format!("{name}, round {round} of the local search") };
            self.try_out(untried, &doing, limits)?;
            let mut chooser = Chooser::new(self.sample, &mut self.lists, self.sample.no_beam());
            chooser.fill();
            chooser.improve();
            untried = self.untried_neighbours();
            if untried.iter().all(IndexSet::is_empty) {
                break;
            }
        }
        let chosen: Vec<Vec<usize>> = self.lists.iter_mut().map(|list| std::mem::take(&mut list.chosen)).collect();
        self.fill_up(given);
        let mut found = Vec::new();
        for ((tried, chosen), added) in self.tried.into_iter().zip(chosen).zip(self.lists) {
            found.push(Found {
                pool: tried.pool,
                chosen: tried.choices(self.task, &chosen),
                added: tried.choices(self.task, &added.chosen),
                limits: tried.limits,
            });
        }
        Ok(found)
    }

    fn first_settings(&mut self) -> Vec<IndexSet<Setting>> {
        let plan = self.task.plan;
        let of_pool = |&Tried { pool, .. }: &Tried| {
            if plan.tries_every_setting(pool) {
                IndexSet::from_iter(plan.wishes.shifter.every_setting(plan.pools[pool].ports.len()))
            } else {
                IndexSet::from_iter(starts(self.task, pool, self.sample, &mut self.dice))
            }
        };
        self.tried.iter().map(of_pool).collect()
    }

    /// There are none where every setting has been tried.
    fn untried_neighbours(&mut self) -> Vec<IndexSet<Setting>> {
        let shifter = self.task.plan.wishes.shifter;
        let of_pool = |(tried, list): (&Tried, &Shortlist)| {
            let all = list.chosen.iter().flat_map(|&candidate| neighbours(&tried.settings[candidate], shifter));
            let mut untried: Vec<Setting> = all.filter(|setting| !tried.settings.contains(setting)).collect();
            self.dice.shuffle(&mut untried);
            untried.into_iter().take(SETTINGS_PER_ROUND).collect()
        };
        self.tried.iter().zip(&self.lists).map(of_pool).collect()
    }

    /// Makes candidates of these settings of each pool.
    fn try_out(&mut self, settings: Vec<IndexSet<Setting>>, doing: &str, limits: &dyn Limits) -> Result<(), Problems> {
        let task = self.task;
        let mut asked: Vec<Asked> = Vec::new();
        for (&Tried { pool, .. }, own) in self.tried.iter().zip(&settings) {
            asked.extend(own.iter().map(|setting| task.ask(pool, None, Drive::Beam(task.amplitudes(pool, setting)))));
        }
        let mut answers = limits.of(&format!("{doing}: {} settings", asked.len()), &asked)?.into_iter();
        for (position, own) in settings.into_iter().enumerate() {
            let own_limits: Vec<Limit> = answers.by_ref().take(own.len()).collect();
            let pool = self.tried[position].pool;
            let levels = |(setting, limit): (usize, &Limit)| self.levels(pool, &own[setting], limit);
            let candidates: Vec<Levels> = own_limits.par_iter().enumerate().map(levels).collect();
            self.lists[position].candidates.extend(candidates);
            self.tried[position].settings.extend(own);
            self.tried[position].limits.extend(own_limits);
        }
        Ok(())
    }

    /// Of a setting at its own limit, which also raises the ceiling.
    fn levels(&self, pool: PoolIndex, setting: &Setting, limit: &Limit) -> Levels {
        let task = self.task;
        let power = task.transmitter.sustained(limit.unrounded);
        let gains = task.gains(pool, &task.amplitudes(pool, setting));
        for (best, gain) in self.ceiling.lock().unwrap_or_else(PoisonError::into_inner).iter_mut().zip(&gains) {
            best.offer((), gain, power.milliwatts());
        }
        self.sample.gains(&gains).at(power)
    }

    /// Chooses for the slots that the given beams leave empty.
    fn fill_up(&mut self, given: &Choices) {
        let mut fixed = self.sample.no_beam();
        for (&Tried { pool, .. }, list) in self.tried.iter().zip(&mut self.lists) {
            for choice in &given[pool] {
                let gains = self.sample.gains(&self.task.gains(pool, &choice.amplitudes));
                fixed = fixed.with([&gains.at(self.task.transmitter.sustained(choice.limit))]);
            }
            list.wanted -= given[pool].len();
        }
        Chooser::new(self.sample, &mut self.lists, fixed).fill();
    }
}
