//! Finds the structure of a table of simultaneous transmission: its transmitters, and the terms of each printed sum.

use super::separation::PairDistance;
use crate::problem::Result;
use crate::sar::formulas::exposure_sum;
use crate::sar::reading::headings::{terms_of_pair, terms_of_sum};
use crate::sar::reading::{RowCheck, ValueRange, printed_column};
use crate::table::{Column, RoundedNumber, Sheet};

pub(super) const TRANSMITTER: Column = Column::optional("transmitter_w_kg", &[]).recurring().shared();
pub(super) const DENSITY: Column = Column::optional("transmitter_w_m2", &[]).recurring().shared();
pub(super) const PRINTED_SUM: Column = printed_column("printed_sum_w_kg").recurring();

/// A set of transmitters that send together.
pub(super) struct TransmitterSum {
    /// The transmitters, as indices into `SumColumns::sars`.
    pub terms: Vec<usize>,
    /// The position of the column that prints their sum, if there is one.
    pub printed: Option<usize>,
}

/// A printed total exposure ratio whose heading names its terms, as in `NR FR2 + WLAN`.
pub(super) struct RatioColumn {
    /// The sum of its SAR terms, as an index into `SumColumns::sums`.
    pub sum: usize,
    /// Its power density terms, as indices into `SumColumns::densities`.
    pub densities: Vec<usize>,
    pub position: usize,
}

/// The roles of the columns in a table of sums.
pub(super) struct SumColumns {
    /// The positions of the transmitters' SARs.
    pub sars: Vec<usize>,
    /// The positions of the transmitters' power densities.
    pub densities: Vec<usize>,
    /// The sums to compute. There is at least one.
    pub sums: Vec<TransmitterSum>,
    /// The positions of the printed sums whose headings do not say which transmitters they add.
    pub unnamed_sums: Vec<usize>,
    pub ratios: Vec<RatioColumn>,
    pub distances: Vec<PairDistance>,
}

impl SumColumns {
    pub fn of(sheet: &Sheet) -> Result<Self> {
        let sars = sheet.positions(TRANSMITTER.name);
        let densities = sheet.positions(DENSITY.name);
        if sars.len() + densities.len() < 2 {
            let remedy = "name their columns like wwan_sar_w_kg, other_sar_w_kg and mmwave_pd_w_m2";
            return Err(sheet.problem("there are fewer than two transmitters to add", remedy));
        }
        let parts = |position: usize| sheet.headings[position].parts.as_slice();
        let names: Vec<&[String]> = sars.iter().map(|&position| parts(position)).collect();
        let mut sums = Vec::new();
        let mut unnamed_sums = Vec::new();
        let mut ratios = Vec::new();
        let with_densities: Vec<&[String]> = sars.iter().chain(&densities).map(|&position| parts(position)).collect();
        for position in sheet.positions(PRINTED_SUM.name) {
            if let Some(mut terms) = terms_of_sum(parts(position), &with_densities)
                && terms.iter().any(|&term| term >= sars.len())
            {
                let densities = terms.extract_if(.., |term| *term >= sars.len()).map(|term| term - sars.len());
                ratios.push(RatioColumn { sum: sums.len(), densities: densities.collect(), position });
                sums.push(TransmitterSum { terms, printed: None });
                continue;
            }
            match terms_of_sum(parts(position), &names) {
                Some(terms) => sums.push(TransmitterSum { terms, printed: Some(position) }),
                None => unnamed_sums.push(position),
            }
        }
        // Unless the terms of every sum are known, any transmitters may send together, so all of them are added.
        let joins_names = |&position: &usize| sheet.headings[position].text.contains('+');
        if sums.is_empty() || unnamed_sums.iter().any(joins_names) {
            sums.push(TransmitterSum { terms: (0..sars.len()).collect(), printed: None });
        }
        let distance = |position| Some(PairDistance { terms: terms_of_pair(parts(position), &names)?, position });
        let distances = sheet.positions("pair_distance_mm").into_iter().filter_map(distance).collect();
        Ok(Self { sars, densities, sums, unnamed_sums, ratios, distances })
    }

    /// Computes each sum from the SAR of each transmitter.
    pub fn totals(&self, sars_w_kg: &[Option<RoundedNumber>]) -> Vec<ValueRange> {
        self.sums.iter().map(|sum| sum_of(&sum.terms, sars_w_kg)).collect()
    }

    /// Pairs the position of each printed sum that can be checked with the total that it should show.
    pub fn expected(&self, totals: &[ValueRange]) -> Vec<(usize, ValueRange)> {
        let named = self.sums.iter().zip(totals).filter_map(|(sum, &total)| Some((sum.printed?, total)));
        let mut expected: Vec<(usize, ValueRange)> = named.collect();
        if let [only] = self.unnamed_sums[..] {
            expected.push((only, highest_total(totals)));
        }
        expected
    }

    /// Returns whether the row prints at least one sum, and these SARs give every sum that it prints.
    pub fn printed_sums_agree(&self, check: &RowCheck, sars_w_kg: &[Option<RoundedNumber>]) -> Result<bool> {
        let mut answers = Vec::new();
        for (position, total) in self.expected(&self.totals(sars_w_kg)) {
            answers.extend(check.would_agree(position, &[total])?);
        }
        Ok(!answers.is_empty() && !answers.contains(&false))
    }
}

/// Adds the values at the indices `terms`. A missing value adds nothing.
pub(super) fn sum_of(terms: &[usize], values: &[Option<RoundedNumber>]) -> ValueRange {
    ValueRange::of_list(&Vec::from_iter(terms.iter().filter_map(|&term| values[term])), exposure_sum)
}

pub(super) fn highest_total(totals: &[ValueRange]) -> ValueRange {
    totals.iter().copied().fold(ValueRange::exact(0.0), ValueRange::highest)
}
