//! Checks the SAR to peak location separation ratio (SPLSR). A sum over the limit still passes if the SAR peaks of
//! every pair of its transmitters lie far enough apart.

use indexmap::IndexSet;

use crate::finding::about_sar::{OVER_SPLSR, PAIRS_NOT_SEPARATED, PRINTED_OVER_SPLSR, SEPARATED, SUM_OVER_LIMIT};
use crate::problem::Result;
use crate::sar::formulas::{is_over, max_splsr, splsr};
use crate::sar::reading::{RowCheck, SarLimit, ValueRange, measured_value, non_negative_at};
use crate::table::{RoundedNumber, Row};

/// A column with the distance between the peaks of two transmitters.
pub(super) struct PairDistance {
    /// The indices of the two transmitters, in ascending order.
    pub terms: [usize; 2],
    pub position: usize,
}

/// One row's transmitters, with what is needed to check their pairs.
pub(super) struct TransmitterPairs<'a> {
    /// The SAR of each of the table's transmitters.
    pub sars_w_kg: &'a [Option<RoundedNumber>],
    pub distances: &'a [PairDistance],
    pub limit: SarLimit,
}

struct PairRatios {
    /// The ratios that could be computed, highest first.
    known: Vec<ValueRange>,
    pairs: usize,
    /// The number of pairs without a distance that is certainly theirs.
    unproven: usize,
}

impl TransmitterPairs<'_> {
    /// Computes the SPLSR of each pair that occurs in `sums`. Each sum is a list of transmitter indices.
    fn ratios(&self, row: Row, sums: &[&[usize]]) -> Result<PairRatios> {
        let sends = |term: &usize| self.sars_w_kg[*term].is_some_and(|sar| sar.value > 0.0);
        let mut pairs = IndexSet::new();
        for terms in sums {
            let sending: Vec<usize> = terms.iter().copied().filter(sends).collect();
            for (index, &one) in sending.iter().enumerate() {
                pairs.extend(sending[index + 1..].iter().map(|&other| [one, other]));
            }
        }
        let least_mm = measured_value(row, "least_distance_mm")?;
        let unnamed_mm = measured_value(row, "distance_mm")?;
        let mut ratios = PairRatios { known: Vec::new(), pairs: pairs.len(), unproven: 0 };
        for &terms in &pairs {
            let column = self.distances.iter().find(|distance| distance.terms == terms);
            let pair_mm = column.map_or(Ok(None), |column| non_negative_at(row, column.position))?;
            let certain_mm =
                pair_mm.filter(|mm| mm.value > 0.0).or(least_mm).or(unnamed_mm.filter(|_| pairs.len() == 1));
            ratios.unproven += usize::from(certain_mm.is_none());
            if let (Some(distance_mm), [Some(one), Some(other)]) =
                (certain_mm.or(unnamed_mm), terms.map(|term| self.sars_w_kg[term]))
            {
                ratios.known.push(ValueRange::of([one, other, distance_mm], splsr));
            }
        }
        ratios.known.sort_by(|a, b| b.value.total_cmp(&a.value));
        Ok(ratios)
    }

    /// Compares the printed SPLSR of a row whose sums all meet the limit.
    pub fn compare_only(&self, check: &mut RowCheck, sums: &[&[usize]]) -> Result<()> {
        if !check.row.sheet.has("printed_splsr") {
            return Ok(());
        }
        let allowed = max_splsr(self.limit.basis);
        if is_over(check.or_printed_if_worse("splsr", 0.0)?, allowed) {
            let cause = format!("The printed separation ratio is over {allowed}, though the sum meets its limit.");
            check.flag(PRINTED_OVER_SPLSR, cause);
        }
        let ratios = self.ratios(check.row, sums)?;
        check.compare("splsr", 4, &ratios.known)
    }

    /// Decides whether sums that are over the limit pass by their SPLSR. `sum_w_kg` is the highest of them.
    pub fn check_separation(&self, check: &mut RowCheck, sums: &[&[usize]], sum_w_kg: f64) -> Result<()> {
        let over = format!("The sum, {sum_w_kg:.3} W/kg, is over {}", self.limit);
        let PairRatios { known, pairs, unproven } = self.ratios(check.row, sums)?;
        let Some(&highest) = known.first() else {
            let needed = if pairs > 1 { "the distance of each pair of peaks" } else { "the peaks' distance_mm" };
            check.flag(SUM_OVER_LIMIT.naming(needed), format!("{over}."));
            return Ok(());
        };
        check.add_result("splsr", 4, highest)?;
        check.compare("splsr", 4, &known)?;

        let worst = check.or_printed_if_worse("splsr", highest.value)?;
        let allowed = max_splsr(self.limit.basis);
        if unproven > 0 {
            let lacking = format!("{unproven} of its {pairs} pairs of transmitters have no distance of their own");
            check.flag(PAIRS_NOT_SEPARATED, format!("{over}, and {lacking}."));
        }
        if is_over(worst, allowed) {
            let cause = format!("{over}, and the separation ratio of a pair, {worst:.4}, is over {allowed}.");
            check.flag(OVER_SPLSR, cause);
        } else if unproven == 0 {
            check.flag(SEPARATED, "The sum is over the limit, but the peaks lie far enough apart.");
        }
        Ok(())
    }
}
