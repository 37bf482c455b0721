//! A whole design: each polarization's beams, their pairs, and the comparison with the given codebook.

use std::sync::{Mutex, PoisonError};

use indexmap::IndexMap;

use super::lowest::{GroupLimits, group_limits};
use super::pairing::{Draft, Pairing};
use super::sample::Sample;
use super::search::{Found, Search};
use super::slots::Slot;
use super::task::{Amplitudes, Choice, Choices, Limits, Origin, Task};
use crate::codebook::{Beam, Weight};
use crate::coverage::band::add_gain;
use crate::coverage::best::Best;
use crate::coverage::map::Statistics;
use crate::index::{EntryIndex, Per, PoolIndex, SectionIndex};
use crate::limits::Limit;
use crate::names::named_enum;
use crate::problem::{Problem, Problems, Result};
use crate::units::Dbm;

named_enum! {
    /// What the proposal keeps of the given codebook, since the designed one would have been worse.
    Kept { Nothing = "nothing", Beams = "beams", BeamsAndPairs = "beams and pairs" }
}

/// The sustained EIRP over the sphere. Each figure is the mean of the channels'.
#[derive(Clone, Copy)]
pub(crate) struct Figures {
    pub single: Statistics,
    /// `None` without pairs.
    pub pairs: Option<Statistics>,
}

impl Figures {
    /// Whether either mean is lower.
    pub fn is_worse_than(self, other: Self) -> bool {
        // The same beams in other slots give the same, but for the rounding of a pair's worst phase.
        const ROUNDING_DB: f64 = 1e-6;
        let is_lower = |own: Statistics, other: Statistics| own.mean_db < other.mean_db - ROUNDING_DB;
        is_lower(self.single, other.single)
            || self.pairs.zip(other.pairs).is_some_and(|(own, other)| is_lower(own, other))
    }
}

pub(crate) struct Proposal {
    /// The device's whole codebook, with the other bands as they were.
    pub beams: Vec<Beam>,
    pub before: Figures,
    pub after: Figures,
    /// Of single beams: what all the settings that were tried give together.
    pub ceiling: Statistics,
    pub kept: Kept,
    pub groups: Vec<GroupLimits>,
}

/// One beam or the two of a pair, at a limit.
struct Radiator<'a> {
    section: SectionIndex,
    first: &'a Amplitudes,
    second: Option<&'a Amplitudes>,
    limit: Dbm,
}

/// `given_limits` are those of the band's entries.
pub(crate) fn propose(
    task: &Task,
    given_limits: &Per<EntryIndex, Limit>,
    limits: &dyn Limits,
) -> Result<Proposal, Problems> {
    let sample = Sample::new(task.sphere(), task.channel_count());
    let before = given_figures(task, given_limits)?;
    let given = kept_beams(task, given_limits);
    let ceiling = Mutex::new(no_beams(task));
    let sides = sides(task);
    let mut found: Vec<Found> = Vec::new();
    for (number, pools) in sides.iter().enumerate() {
        let name = format!("polarization {} of {}", number + 1, sides.len());
        found.extend(Search::new(task, &sample, &ceiling, pools).run(&name, limits, &given)?);
    }
    found.sort_by_key(|own| own.pool);

    let designed = found.iter().map(|own| own.chosen.clone()).collect();
    let mut draft = Pairing::new(task, &sample, designed, limits)?.best();
    let mut kept = Kept::Nothing;
    let is_worse = |draft: &Draft| draft_figures(task, draft).map(|figures| figures.is_worse_than(before));
    let has_room_for_the_given = task.plan.pools.iter().zip(&given).all(|(pool, own)| pool.given.len() == own.len());
    if has_room_for_the_given && is_worse(&draft)? {
        // Further beams and pairs can only add to the given ones.
        let extended = given.iter().zip(&found).map(|(given, own)| [&given[..], &own.added].concat()).collect();
        let pairing = Pairing::new(task, &sample, extended, limits)?;
        draft = pairing.best();
        kept = Kept::Beams;
        if is_worse(&draft)? || draft.pair_limits == pairing.as_they_stand().pair_limits {
            draft = pairing.as_they_stand();
            kept = Kept::BeamsAndPairs;
        }
    }
    let ceiling = mean_statistics(&ceiling.into_inner().unwrap_or_else(PoisonError::into_inner));
    Ok(Proposal {
        beams: whole_codebook(task, &draft),
        before,
        after: draft_figures(task, &draft)?,
        ceiling: ceiling.ok_or_else(without_beams)?,
        kept,
        groups: group_limits(task, &found, limits)?,
    })
}

/// The pools of each polarization.
fn sides(task: &Task) -> Vec<Vec<PoolIndex>> {
    let mut sides = IndexMap::<usize, Vec<PoolIndex>>::new();
    for (index, pool) in task.plan.pools.indexed() {
        sides.entry(pool.side).or_default().push(index);
    }
    sides.into_values().collect()
}

/// The given beams whose IDs stay, each in its own slot.
fn kept_beams(task: &Task, limits: &Per<EntryIndex, Limit>) -> Choices {
    task.plan.pools.span().map(|pool| {
        let choice = |&beam| Choice {
            origin: Origin::Given(beam),
            amplitudes: task.weights[&task.plan.pools[pool].section][beam].clone(),
            limit: limits[task.device.codebook.single(beam)].unrounded,
        };
        task.plan.slots.kept[pool].iter().map(choice).collect()
    })
}

fn given_figures(task: &Task, limits: &Per<EntryIndex, Limit>) -> Result<Figures> {
    let radiator = |(entry, limit): (EntryIndex, &Limit)| {
        let section = task.device.codebook.section_of(entry);
        let weights = &task.weights[&section];
        let second = limit.beams.second.map(|second| &weights[second]);
        Radiator { section, first: &weights[limit.beams.first], second, limit: limit.unrounded }
    };
    figures(task, limits.indexed().map(radiator))
}

fn draft_figures(task: &Task, draft: &Draft) -> Result<Figures> {
    let plan = task.plan;
    let mut radiators = Vec::new();
    for (pool, choices) in plan.pools.iter().zip(&draft.beams) {
        for Choice { amplitudes, limit, .. } in choices {
            radiators.push(Radiator { section: pool.section, first: amplitudes, second: None, limit: *limit });
        }
    }
    for (slots, &limit) in plan.slots.pairs.iter().zip(&draft.pair_limits) {
        let [first, second] = slots.map(|slot| &draft.beams[slot.pool][slot.place].amplitudes);
        radiators.push(Radiator { section: plan.pools[slots[0].pool].section, first, second: Some(second), limit });
    }
    figures(task, radiators)
}

/// One per channel.
fn no_beams(task: &Task) -> Vec<Best> {
    vec![Best::new(task.sphere()); task.channel_count()]
}

/// On the whole grid, as a run finds them.
fn figures<'a>(task: &Task, radiators: impl IntoIterator<Item = Radiator<'a>>) -> Result<Figures> {
    let mut single = no_beams(task);
    let mut pairs = no_beams(task);
    for Radiator { section, first, second, limit } in radiators {
        let channels = if second.is_some() { &mut pairs } else { &mut single };
        for (best, antenna) in channels.iter_mut().zip(&task.modules[&section].antennas) {
            let mut gain = antenna.gain(first);
            if let Some(second) = second {
                add_gain(&mut gain, &antenna.gain(second));
            }
            best.offer((), &gain, task.transmitter.sustained(limit).milliwatts());
        }
    }
    Ok(Figures { single: mean_statistics(&single).ok_or_else(without_beams)?, pairs: mean_statistics(&pairs) })
}

/// `None` if no beam was offered.
fn mean_statistics(channels: &[Best]) -> Option<Statistics> {
    let each: Option<Vec<Statistics>> = channels.iter().map(|best| Some(best.map()?.statistics)).collect();
    Some(Statistics::mean_of(&each?))
}

fn without_beams() -> Problem {
    Problem::internal("judge a codebook", "it has no beams")
}

fn whole_codebook(task: &Task, draft: &Draft) -> Vec<Beam> {
    let given = &task.device.codebook.beams;
    let mut beams: Vec<Beam> = given.iter().filter(|beam| beam.band != task.plan.wishes.band).cloned().collect();
    let slots = &task.plan.slots;
    for (pool, choices) in draft.beams.indexed() {
        for (place, choice) in choices.iter().enumerate() {
            let slot = Slot { pool, place };
            let weights = weights(task, pool, &choice.origin);
            beams.push(Beam {
                id: slots.id(slot),
                paired_with: slots.partner(slot).map(|partner| slots.id(partner)),
                feeds: Some(weights.len() as u32),
                weights,
                ..given[task.plan.pools[pool].given[0]].clone()
            });
        }
    }
    beams.sort_by_key(|beam| (beam.band, beam.module, beam.id));
    beams
}

fn weights(task: &Task, pool: PoolIndex, origin: &Origin) -> Vec<Weight> {
    let pool = &task.plan.pools[pool];
    match origin {
        Origin::Given(beam) => task.device.codebook.beams[*beam].weights.clone(),
        Origin::Setting(setting) => {
            let names = &task.modules[&pool.section].port_names;
            let weight =
                |(port, phase_deg)| Weight { port: String::clone(&names[port]), relative_power: 1.0, phase_deg };
            pool.phases_deg(setting, task.plan.wishes.shifter).map(weight).collect()
        }
    }
}
