//! `sar simultaneous`: the exposure from transmitters that send at the same time.

use super::columns::{LIMIT, MASS, printed};
use super::estimate::Estimate;
use super::figures::{amount_at, printed_at};
use super::headings::{terms_of_pair, terms_of_sum};
use super::limit::{Limit, is_over};
use super::line::Line;
use super::operands::merged_from;
use super::separation::{PairDistance, Pairs};
use crate::finding::Severity::{Error, Warning};
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::table::{Bound, Column, Figure, Sheet};

/// SAR and power density add as shares of their limits, to at most this (KDB 447498 D01 v06).
const MOST_EXPOSURE_RATIO: f64 = 1.0;

const TRANSMITTER: Column = Column::optional("transmitter_w_kg", &[]).recurring().shared();
const DENSITY: Column = Column::optional("transmitter_w_m2", &[]).recurring().shared();
const PRINTED_SUM: Column = printed("printed_sum_w_kg").recurring();

pub(super) const COLUMNS: &[Column] = &[
    TRANSMITTER,
    DENSITY,
    MASS,
    LIMIT,
    Column::optional("other_class", &["equipmentclass"]),
    Column::optional("pd_limit_w_m2", &[]),
    Column::optional("distance_mm", &["peakdistancemm", "separationmm", "peakseparationmm", "spacingmm"]),
    Column::optional("least_distance_mm", &[]),
    Column::optional("pair_distance_mm", &[]).recurring(),
    PRINTED_SUM,
    printed("printed_splsr").recurring(),
    printed("printed_total_exposure_ratio"),
];

/// Transmitters that send together.
struct Sum {
    /// Among the table's transmitters.
    terms: Vec<usize>,
    /// The position of the column that names them.
    printed: Option<usize>,
}

/// A total exposure ratio that is headed by its terms, as in `NR FR2 + WLAN`.
struct NamedRatio {
    /// Among the table's sums, that of its SAR terms.
    sum: usize,
    /// Among the table's densities.
    densities: Vec<usize>,
    printed: usize,
}

/// The positions of a table's columns.
pub(super) struct Layout {
    sars: Vec<usize>,
    densities: Vec<usize>,
    /// There is at least one.
    sums: Vec<Sum>,
    /// Printed sums that do not say which transmitters they add.
    unnamed_sums: Vec<usize>,
    ratios: Vec<NamedRatio>,
    distances: Vec<PairDistance>,
}

impl Layout {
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
                let densities =
                    terms.extract_if(.., |term| *term >= sars.len()).map(|term| term - sars.len()).collect();
                ratios.push(NamedRatio { sum: sums.len(), densities, printed: position });
                sums.push(Sum { terms, printed: None });
                continue;
            }
            match terms_of_sum(parts(position), &names) {
                Some(terms) => sums.push(Sum { terms, printed: Some(position) }),
                None => unnamed_sums.push(position),
            }
        }
        // What a sum may add is not known unless every sum is understood.
        let joins_names = |&position: &usize| sheet.headings[position].text.contains('+');
        if sums.is_empty() || unnamed_sums.iter().any(joins_names) {
            sums.push(Sum { terms: (0..sars.len()).collect(), printed: None });
        }
        let distance = |position| Some(PairDistance { terms: terms_of_pair(parts(position), &names)?, position });
        let distances = sheet.positions("pair_distance_mm").into_iter().filter_map(distance).collect();
        Ok(Self { sars, densities, sums, unnamed_sums, ratios, distances })
    }

    /// Each sum, from the SAR of each transmitter.
    fn estimates(&self, sars_w_kg: &[Option<Figure>]) -> Vec<Estimate> {
        let of = |sum: &Sum| sum.terms.iter().filter_map(|&term| sars_w_kg[term]).collect::<Vec<Figure>>();
        self.sums.iter().map(|sum| Estimate::of_list(&of(sum), total)).collect()
    }

    /// Each printed sum that can be checked: its position, and what it should be.
    fn expected(&self, estimates: &[Estimate]) -> Vec<(usize, Estimate)> {
        let named = self.sums.iter().zip(estimates).filter_map(|(sum, &estimate)| Some((sum.printed?, estimate)));
        let mut expected: Vec<(usize, Estimate)> = named.collect();
        if let [only] = self.unnamed_sums[..] {
            expected.push((only, highest(estimates)));
        }
        expected
    }

    /// Whether the row prints a sum, and these values give all that it prints.
    fn is_borne_out(&self, line: &Line, sars_w_kg: &[Option<Figure>]) -> Result<bool> {
        let mut answers = Vec::new();
        for (position, estimate) in self.expected(&self.estimates(sars_w_kg)) {
            answers.extend(line.would_agree(position, &[estimate])?);
        }
        Ok(!answers.is_empty() && !answers.contains(&false))
    }
}

fn total(terms: &[f64]) -> f64 {
    terms.iter().sum::<f64>().max(0.0)
}

fn highest(estimates: &[Estimate]) -> Estimate {
    estimates.iter().copied().fold(Estimate::exact(0.0), Estimate::highest)
}

/// An empty cell is taken for a merged one only where the printed sum shows that it is.
fn read_sars(line: &mut Line, layout: &Layout) -> Result<Vec<Option<Figure>>> {
    let row = line.row;
    let own = layout.sars.iter().map(|&position| amount_at(row, position)).collect::<Result<Vec<_>>>()?;
    let or_from_above = |&position: &usize| amount_at(merged_from(row, position).unwrap_or(row), position);
    let merged = layout.sars.iter().map(or_from_above).collect::<Result<Vec<_>>>()?;
    if merged == own || layout.is_borne_out(line, &own)? || !layout.is_borne_out(line, &merged)? {
        return Ok(own);
    }
    line.assume("taken-from-above", "An empty SAR was taken from the row above, as for a merged cell. Repeat it.");
    Ok(merged)
}

fn read_densities(line: &Line, layout: &Layout) -> Result<Vec<Option<Figure>>> {
    let read = |&position: &usize| {
        let w_m2_per_unit = line.row.sheet.density_scale(position)?;
        Ok(amount_at(line.row, position)?.map(|density| density.scaled(w_m2_per_unit)))
    };
    layout.densities.iter().map(read).collect()
}

fn flag_what_is_not_added(line: &mut Line, layout: &Layout, sars: &[Option<Figure>], densities: &[Option<Figure>]) {
    let sheet = line.row.sheet;
    let heading = |position: usize| quoted(&sheet.headings[position].text);
    for (&position, value) in layout.sars.iter().zip(sars).chain(layout.densities.iter().zip(densities)) {
        if value.is_none() {
            let message = format!(
                "A transmitter has no value, and added nothing. Give one under {}: 0 if it is off.",
                heading(position)
            );
            line.assume("blank-as-zero", message);
        }
    }
    for (term, &position) in layout.sars.iter().enumerate() {
        let name = key(&sheet.headings[position].text);
        if sheet.headings[position].text.contains('+') && !name.contains("ant") && !name.contains("mimo") {
            let message = format!(
                "A column that may be a sum was added as a transmitter. If {} is one, name its terms as their \
                 headings do.",
                heading(position)
            );
            line.assume("sum-as-transmitter", message);
        }
        if sars[term].is_some() && layout.sums.iter().all(|sum| !sum.terms.contains(&term)) {
            let message = format!("{} is in none of the table's sums. Add one for it.", heading(position));
            line.flag(Warning, "in-no-sum", message);
        }
    }
}

pub(super) fn work(line: &mut Line, layout: &Layout, usual_pd_limit_w_m2: f64) -> Result<()> {
    let row = line.row;
    let sars = read_sars(line, layout)?;
    let densities = read_densities(line, layout)?;
    let printed_w_kg = highest_printed(line, &row.sheet.positions(PRINTED_SUM.name))?;
    let transmitters = sars.iter().chain(&densities).flatten().count();
    if transmitters == 0 && printed_w_kg == 0.0 {
        return Ok(());
    }
    flag_what_is_not_added(line, layout, &sars, &densities);
    let basis = line.basis_of_either_mass(TRANSMITTER.name)?;
    let limit = Limit::of(line, basis)?;
    let pd_limit_w_m2 = row.density("pd_limit_w_m2")?.unwrap_or(usual_pd_limit_w_m2);

    let strongest_w_kg = sars.iter().flatten().map(|sar| sar.value).fold(0.0, f64::max);
    let one_alone_is_over = limit.is_exceeded(line, strongest_w_kg);
    if one_alone_is_over {
        line.flag(Error, "over-limit", format!("One transmitter alone is over {limit}. Reduce its power."));
    }
    let estimates = layout.estimates(&sars);
    let pd_alone_is_over = densities.iter().flatten().any(|density| density.value > pd_limit_w_m2);
    let has_a_sum = transmitters > 1 || pd_alone_is_over || layout.is_borne_out(line, &sars)?;
    if has_a_sum {
        record_sums(line, layout, &estimates)?;
    }
    if !one_alone_is_over {
        let pairs = Pairs { sars_w_kg: &sars, distances: &layout.distances, limit };
        hold_sums_to_the_limit(line, layout, &estimates, &pairs)?;
    }
    if has_a_sum && densities.iter().any(Option::is_some) && !line.is_for_information {
        let sar_shares: Vec<Estimate> = estimates.iter().map(|sum| sum.times(limit.w_kg.recip())).collect();
        let pd_shares: Vec<Option<Figure>> =
            densities.iter().map(|density| Some((*density)?.scaled(pd_limit_w_m2.recip()))).collect();
        let ratio = highest_exposure_ratio(line, layout, &sar_shares, &pd_shares)?;
        check_exposure_ratio(line, ratio)?;
    }
    Ok(())
}

fn highest_printed(line: &Line, positions: &[usize]) -> Result<f64> {
    // A sum that is printed as `>1.6` does not meet a limit of 1.6.
    const JUST_ABOVE_W_KG: f64 = 1e-6;
    let mut highest_w_kg = 0.0;
    for &position in positions {
        let least_w_kg = match printed_at(line.row, position)? {
            Some((printed, None)) => printed.value,
            Some((printed, Some(Bound::Above))) => printed.value + JUST_ABOVE_W_KG,
            Some((_, Some(Bound::Below))) | None => continue,
        };
        highest_w_kg = least_w_kg.max(highest_w_kg);
    }
    Ok(highest_w_kg)
}

fn record_sums(line: &mut Line, layout: &Layout, estimates: &[Estimate]) -> Result<()> {
    line.add("sum_w_kg", 4, highest(estimates))?;
    if layout.sums.len() > 1 {
        for (sum, &estimate) in layout.sums.iter().zip(estimates) {
            let numbers: Vec<String> = sum.terms.iter().map(|term| (term + 1).to_string()).collect();
            line.add(&format!("sum_{}_w_kg", numbers.join("_")), 4, estimate)?;
        }
    }
    for (position, estimate) in layout.expected(estimates) {
        line.compare_at(position, 4, &[estimate])?;
    }
    Ok(())
}

fn hold_sums_to_the_limit(line: &mut Line, layout: &Layout, estimates: &[Estimate], pairs: &Pairs) -> Result<()> {
    let highest_w_kg = highest(estimates).value;
    let mut over = Vec::new();
    let mut worst_w_kg = 0.0;
    for (sum, estimate) in layout.sums.iter().zip(estimates) {
        let mut positions = Vec::from_iter(sum.printed);
        if estimate.value == highest_w_kg {
            positions.extend(&layout.unnamed_sums);
        }
        let held_w_kg = estimate.value.max(highest_printed(line, &positions)?);
        if pairs.limit.is_exceeded(line, held_w_kg) {
            over.push(sum.terms.as_slice());
            worst_w_kg = held_w_kg.max(worst_w_kg);
        }
    }
    if over.is_empty() {
        let all: Vec<&[usize]> = layout.sums.iter().map(|sum| sum.terms.as_slice()).collect();
        return pairs.compare_only(line, &all);
    }
    pairs.check(line, &over, worst_w_kg)
}

/// Compares each ratio that names its terms. Whatever these leave open is taken to send together.
fn highest_exposure_ratio(
    line: &mut Line,
    layout: &Layout,
    sar_shares: &[Estimate],
    pd_shares: &[Option<Figure>],
) -> Result<Estimate> {
    let pd_share_of =
        |terms: &[usize]| Estimate::of_list(&Vec::from_iter(terms.iter().filter_map(|&term| pd_shares[term])), total);
    let mut ratios = Vec::new();
    for named in &layout.ratios {
        let ratio = sar_shares[named.sum].plus(pd_share_of(&named.densities));
        line.compare_at(named.printed, 4, &[ratio])?;
        ratios.push(ratio);
    }
    let all_densities: Vec<usize> = (0..pd_shares.len()).collect();
    let is_in_a_ratio = |density: &usize| layout.ratios.iter().any(|named| named.densities.contains(density));
    let has_an_unnamed_sum = layout.unnamed_sums.iter().any(|&at| line.row.sheet.headings[at].text.contains('+'));
    if has_an_unnamed_sum || !all_densities.iter().all(is_in_a_ratio) {
        ratios.push(highest(sar_shares).plus(pd_share_of(&all_densities)));
    }
    Ok(highest(&ratios))
}

fn check_exposure_ratio(line: &mut Line, ratio: Estimate) -> Result<()> {
    line.record("total_exposure_ratio", 4, ratio)?;
    let held = line.or_as_printed("total_exposure_ratio", ratio.value)?;
    if is_over(held, MOST_EXPOSURE_RATIO) {
        line.flag(
            Error,
            "over-exposure-ratio",
            format!("The total exposure ratio is {held:.3}, over 1. Reduce the power."),
        );
    }
    Ok(())
}
