//! A sum over the limit passes if the peaks of every pair of its transmitters lie far enough apart.

use indexmap::IndexSet;

use super::estimate::Estimate;
use super::figures::amount_at;
use super::formulas::separation_ratio;
use super::limit::{Limit, is_over};
use super::line::Line;
use super::operands::measured;
use crate::finding::Severity::{Error, Note, Warning};
use crate::problem::Result;
use crate::table::{Figure, Row};

/// A column with the distance between the peaks of two transmitters.
pub(super) struct PairDistance {
    pub terms: [usize; 2],
    pub position: usize,
}

pub(super) struct Pairs<'a> {
    /// Per transmitter of the table.
    pub sars_w_kg: &'a [Option<Figure>],
    pub distances: &'a [PairDistance],
    pub limit: Limit,
}

struct Ratios {
    known: Vec<Estimate>,
    pairs: usize,
    /// The pairs that have no distance that is surely theirs.
    unproven: usize,
}

impl Pairs<'_> {
    /// Each of `sums` lists its transmitters.
    fn ratios(&self, row: Row, sums: &[&[usize]]) -> Result<Ratios> {
        let sends = |term: &usize| self.sars_w_kg[*term].is_some_and(|sar| sar.value > 0.0);
        let mut pairs = IndexSet::new();
        for terms in sums {
            let sending: Vec<usize> = terms.iter().copied().filter(sends).collect();
            for (index, &one) in sending.iter().enumerate() {
                pairs.extend(sending[index + 1..].iter().map(|&other| [one, other]));
            }
        }
        let least_mm = measured(row, "least_distance_mm")?;
        let unnamed_mm = measured(row, "distance_mm")?;
        let mut ratios = Ratios { known: Vec::new(), pairs: pairs.len(), unproven: 0 };
        for &terms in &pairs {
            let own_mm = match self.distances.iter().find(|distance| distance.terms == terms) {
                Some(distance) => amount_at(row, distance.position)?.filter(|distance| distance.value > 0.0),
                None => None,
            };
            let certain_mm = own_mm.or(least_mm).or(unnamed_mm.filter(|_| pairs.len() == 1));
            ratios.unproven += usize::from(certain_mm.is_none());
            if let (Some(distance_mm), [Some(one), Some(other)]) =
                (certain_mm.or(unnamed_mm), terms.map(|term| self.sars_w_kg[term]))
            {
                let formula = |[one, other, distance_mm]: [f64; 3]| separation_ratio(one + other, distance_mm);
                ratios.known.push(Estimate::of([one, other, distance_mm], formula));
            }
        }
        ratios.known.sort_by(|a, b| b.value.total_cmp(&a.value));
        Ok(ratios)
    }

    /// For sums that meet the limit.
    pub fn compare_only(&self, line: &mut Line, sums: &[&[usize]]) -> Result<()> {
        if !line.row.sheet.has("printed_splsr") {
            return Ok(());
        }
        let allowed = self.limit.basis.separation_ratio_limit();
        if is_over(line.or_as_printed("splsr", 0.0)?, allowed) {
            let message =
                format!("The printed separation ratio is over {allowed}, though the sum meets its limit. Check both.");
            line.flag(Warning, "over-splsr", message);
        }
        let ratios = self.ratios(line.row, sums)?;
        line.compare("splsr", 4, &ratios.known)
    }

    /// For sums over the limit, of which `sum_w_kg` is the highest.
    pub fn check(&self, line: &mut Line, sums: &[&[usize]], sum_w_kg: f64) -> Result<()> {
        let over = format!("The sum, {sum_w_kg:.3} W/kg, is over {}", self.limit);
        let ratios = self.ratios(line.row, sums)?;
        let Some(&worst) = ratios.known.first() else {
            let remedy = if ratios.pairs > 1 { "the distance of each pair of peaks" } else { "the peaks' distance_mm" };
            line.flag(Error, "over-limit", format!("{over}. Give {remedy}, or reduce the power."));
            return Ok(());
        };
        line.add("splsr", 4, worst)?;
        line.compare("splsr", 4, &ratios.known)?;

        let held = line.or_as_printed("splsr", worst.value)?;
        let allowed = self.limit.basis.separation_ratio_limit();
        if ratios.unproven > 0 {
            let message = format!(
                "{over}, and {} of its {} pairs of transmitters have no distance of their own. Every pair must \
                 pass: give each as in distance_1_2_mm, or the least of all as least_distance_mm.",
                ratios.unproven, ratios.pairs
            );
            line.flag(Error, "pairs-not-separated", message);
        }
        if is_over(held, allowed) {
            let message = format!(
                "{over}, and the separation ratio of a pair, {held:.4}, is over {allowed}. \
                 Measure the transmitters together."
            );
            line.flag(Error, "over-splsr", message);
        } else if ratios.unproven == 0 {
            line.flag(Note, "separated", "The sum is over the limit, but the peaks lie far enough apart.");
        }
        Ok(())
    }
}
