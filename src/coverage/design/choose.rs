//! Chooses among candidates for the highest mean EIRP: greedily, and then by swaps.
//!
//! One beam more or less changes the best level in few directions. So what each candidate would add is kept,
//! and corrected in those directions alone.

use rayon::prelude::*;

use super::sample::{Change, Levels, Sample};

/// A smaller gain is rounding, and taking it could go round in circles.
pub(super) const WORTHWHILE_DB: f64 = 1e-4;

/// The candidates of one pool, of which so many are wanted. There are at least as many.
pub(super) struct Shortlist {
    pub candidates: Vec<Levels>,
    pub wanted: usize,
    /// Positions among the candidates.
    pub chosen: Vec<usize>,
}

/// A candidate, and by how much it would raise the mean.
#[derive(Clone, Copy)]
struct Offer {
    candidate: usize,
    rise_db: f64,
}

impl Shortlist {
    /// Of those that are not chosen; of equals, the first.
    fn best_offer(&self, rises_db: &[f64]) -> Option<Offer> {
        let offers = rises_db.iter().enumerate().map(|(candidate, &rise_db)| Offer { candidate, rise_db });
        let unchosen = offers.filter(|offer| !self.chosen.contains(&offer.candidate));
        unchosen.reduce(|best, other| if other.rise_db > best.rise_db { other } else { best })
    }

    /// What each candidate would add once the best levels have changed so.
    fn corrected(&self, rises_db: &[f64], changes: &[Change]) -> Vec<f64> {
        let corrected = |(candidate, rise_db): (&Levels, &f64)| rise_db + candidate.change_of_rise_db(changes);
        self.candidates.par_iter().zip(rises_db).map(corrected).collect()
    }
}

pub(super) struct Chooser<'a> {
    sample: &'a Sample,
    lists: &'a mut [Shortlist],
    /// What other beams give, which stay.
    fixed: Levels,
    /// Of those and of all the chosen.
    best: Levels,
    /// Per list and candidate, what it would add to `best`.
    rises_db: Vec<Vec<f64>>,
}

impl<'a> Chooser<'a> {
    pub fn new(sample: &'a Sample, lists: &'a mut [Shortlist], fixed: Levels) -> Self {
        let best = best_of(&fixed, lists, None);
        let rises_db = |list: &Shortlist| list.candidates.par_iter().map(|own| sample.rise_db(&best, own)).collect();
        Self { sample, rises_db: lists.iter().map(rises_db).collect(), lists, fixed, best }
    }

    /// Adds the candidate that raises the mean the most, until each list has as many as it wants.
    pub fn fill(&mut self) {
        loop {
            let lists = self.lists.iter_mut().zip(&self.rises_db);
            let with_room = lists.filter(|(list, _)| list.chosen.len() < list.wanted);
            let offers = with_room.filter_map(|(list, rises_db)| Some((list.best_offer(rises_db)?, list)));
            let Some((offer, list)) = offers.max_by(|(a, _), (b, _)| a.rise_db.total_cmp(&b.rise_db)) else { return };
            list.chosen.push(offer.candidate);
            self.follow_the_chosen();
        }
    }

    /// Replaces each chosen beam in turn by the best candidate of its list, until that changes nothing.
    pub fn improve(&mut self) {
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for list in 0..self.lists.len() {
                for place in 0..self.lists[list].chosen.len() {
                    has_changed |= self.replace(list, place);
                }
            }
        }
    }

    /// Says whether there was a better one.
    fn replace(&mut self, list: usize, place: usize) -> bool {
        let own = &self.lists[list];
        let present = own.chosen[place];
        let without_it = best_of(&self.fixed, self.lists, Some(&own.candidates[present]));
        let rises_db = own.corrected(&self.rises_db[list], &self.sample.changes(&self.best, &without_it));
        let better = own.best_offer(&rises_db).filter(|offer| offer.rise_db > rises_db[present] + WORTHWHILE_DB);
        let Some(offer) = better else { return false };
        self.lists[list].chosen[place] = offer.candidate;
        self.follow_the_chosen();
        true
    }

    fn follow_the_chosen(&mut self) {
        let best = best_of(&self.fixed, self.lists, None);
        let changes = self.sample.changes(&self.best, &best);
        for (list, rises_db) in self.lists.iter().zip(&mut self.rises_db) {
            *rises_db = list.corrected(rises_db, &changes);
        }
        self.best = best;
    }
}

/// Of the fixed beams and the chosen ones, but for one that is left out.
fn best_of(fixed: &Levels, lists: &[Shortlist], left_out: Option<&Levels>) -> Levels {
    let chosen = lists.iter().flat_map(|list| list.chosen.iter().map(|&candidate| &list.candidates[candidate]));
    fixed.clone().with(chosen.filter(|&own| !left_out.is_some_and(|other| std::ptr::eq(own, other))))
}
