//! `sar simultaneous`: adds the exposure from transmitters that send at the same time, and compares it with the limit.

use super::separation::TransmitterPairs;
use super::sum_columns::{DENSITY, PRINTED_SUM, SumColumns, TRANSMITTER, highest_total, sum_of};
use crate::finding::about_sar::{
    BLANK_TRANSMITTER, IN_NO_SUM, OVER_EXPOSURE_RATIO, SAR_TAKEN_FROM_ABOVE, SUM_AS_TRANSMITTER, TRANSMITTER_OVER_LIMIT,
};
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::sar::formulas::{MAX_TOTAL_EXPOSURE_RATIO, is_over};
use crate::sar::reading::{
    LIMIT, MASS, RowCheck, SarLimit, ValueRange, merged_from, non_negative_at, printed_at, printed_column,
};
use crate::table::{Column, Inequality, RoundedNumber};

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
    printed_column("printed_splsr").recurring(),
    printed_column("printed_total_exposure_ratio"),
];

/// Reads each transmitter's SAR. An empty cell counts as merged with the one above only if the printed sums show it.
fn read_sars(check: &mut RowCheck, columns: &SumColumns) -> Result<Vec<Option<RoundedNumber>>> {
    let row = check.row;
    let unmerged = columns.sars.iter().map(|&position| non_negative_at(row, position)).collect::<Result<Vec<_>>>()?;
    let or_from_above = |&position: &usize| non_negative_at(merged_from(row, position).unwrap_or(row), position);
    let merged = columns.sars.iter().map(or_from_above).collect::<Result<Vec<_>>>()?;
    if merged == unmerged
        || columns.printed_sums_agree(check, &unmerged)?
        || !columns.printed_sums_agree(check, &merged)?
    {
        return Ok(unmerged);
    }
    check.assume(SAR_TAKEN_FROM_ABOVE, "An empty SAR was taken from the row above, as for a merged cell.");
    Ok(merged)
}

fn read_densities(check: &RowCheck, columns: &SumColumns) -> Result<Vec<Option<RoundedNumber>>> {
    let read = |&position: &usize| {
        let w_m2_per_unit = check.row.sheet.density_scale(position)?;
        Ok(non_negative_at(check.row, position)?.map(|density| density.scaled(w_m2_per_unit)))
    };
    columns.densities.iter().map(read).collect()
}

/// Flags whatever may make the sums wrong: a blank value, a sum among the transmitters, or a transmitter in no sum.
fn flag_terms(
    check: &mut RowCheck,
    columns: &SumColumns,
    sars: &[Option<RoundedNumber>],
    densities: &[Option<RoundedNumber>],
) {
    let sheet = check.row.sheet;
    let heading = |position: usize| quoted(&sheet.headings[position].text);
    for (&position, value) in columns.sars.iter().zip(sars).chain(columns.densities.iter().zip(densities)) {
        if value.is_none() {
            let cause = "A transmitter has no value, and added nothing.";
            check.assume(BLANK_TRANSMITTER.naming(heading(position)), cause);
        }
    }
    for (term, &position) in columns.sars.iter().enumerate() {
        let name = key(&sheet.headings[position].text);
        if sheet.headings[position].text.contains('+') && !name.contains("ant") && !name.contains("mimo") {
            let cause = "A column that may be a sum was added as a transmitter.";
            check.assume(SUM_AS_TRANSMITTER.naming(heading(position)), cause);
        }
        if sars[term].is_some() && columns.sums.iter().all(|sum| !sum.terms.contains(&term)) {
            check.flag(IN_NO_SUM, format!("{} is in none of the table's sums.", heading(position)));
        }
    }
}

pub(super) fn check_row(check: &mut RowCheck, columns: &SumColumns, default_pd_limit_w_m2: f64) -> Result<()> {
    let row = check.row;
    let sars = read_sars(check, columns)?;
    let densities = read_densities(check, columns)?;
    let printed_w_kg = highest_printed(check, &row.sheet.positions(PRINTED_SUM.name))?;
    let transmitters = sars.iter().chain(&densities).flatten().count();
    if transmitters == 0 && printed_w_kg == 0.0 {
        return Ok(());
    }
    flag_terms(check, columns, &sars, &densities);
    let basis = check.basis_of_either_mass(TRANSMITTER.name)?;
    let limit = SarLimit::of(check, basis)?;
    let pd_limit_w_m2 = row.density("pd_limit_w_m2")?.unwrap_or(default_pd_limit_w_m2);

    let strongest_w_kg = sars.iter().flatten().map(|sar| sar.value).fold(0.0, f64::max);
    let one_alone_is_over = limit.is_exceeded(check, strongest_w_kg);
    if one_alone_is_over {
        check.flag(TRANSMITTER_OVER_LIMIT, format!("One transmitter alone is over {limit}."));
    }
    let totals = columns.totals(&sars);
    let pd_alone_is_over = densities.iter().flatten().any(|density| density.value > pd_limit_w_m2);
    let has_a_sum = transmitters > 1 || pd_alone_is_over || columns.printed_sums_agree(check, &sars)?;
    if has_a_sum {
        record_sums(check, columns, &totals)?;
    }
    if !one_alone_is_over {
        let pairs = TransmitterPairs { sars_w_kg: &sars, distances: &columns.distances, limit };
        check_sums(check, columns, &totals, &pairs)?;
    }
    if has_a_sum && densities.iter().any(Option::is_some) && !check.is_for_information {
        let pd_shares: Vec<Option<RoundedNumber>> =
            densities.iter().map(|density| Some((*density)?.scaled(pd_limit_w_m2.recip()))).collect();
        let ratio = highest_exposure_ratio(check, columns, &totals, limit, &pd_shares)?;
        check.add_and_compare("total_exposure_ratio", 4, ratio)?;
        let worst = check.or_printed_if_worse("total_exposure_ratio", ratio.value)?;
        if let Some(cause) = why_the_ratio_fails(worst) {
            check.flag(OVER_EXPOSURE_RATIO, cause);
        }
    }
    Ok(())
}

/// Computes Σ SAR / SAR limit + `pd_share`, which is Σ power density / its limit.
pub(super) fn total_exposure_ratio(sum_w_kg: ValueRange, limit: SarLimit, pd_share: ValueRange) -> ValueRange {
    sum_w_kg.times(limit.w_kg.recip()).plus(pd_share)
}

/// Returns `None` for a total exposure ratio that passes.
pub(crate) fn why_the_ratio_fails(ratio: f64) -> Option<String> {
    is_over(ratio, MAX_TOTAL_EXPOSURE_RATIO).then(|| format!("The total exposure ratio is {ratio:.3}, over 1."))
}

/// Returns the highest sum that the row prints at these positions, or zero.
fn highest_printed(check: &RowCheck, positions: &[usize]) -> Result<f64> {
    // A sum that is printed as `>1.6` does not meet a limit of 1.6.
    const JUST_ABOVE_W_KG: f64 = 1e-6;
    let mut highest_w_kg = 0.0;
    for &position in positions {
        let least_w_kg = match printed_at(check.row, position)? {
            Some((printed, None)) => printed.value,
            Some((printed, Some(Inequality::Above))) => printed.value + JUST_ABOVE_W_KG,
            Some((_, Some(Inequality::Below))) | None => continue,
        };
        highest_w_kg = least_w_kg.max(highest_w_kg);
    }
    Ok(highest_w_kg)
}

fn record_sums(check: &mut RowCheck, columns: &SumColumns, totals: &[ValueRange]) -> Result<()> {
    check.add_result("sum_w_kg", 4, highest_total(totals))?;
    if columns.sums.len() > 1 {
        for (sum, &total) in columns.sums.iter().zip(totals) {
            let numbers: Vec<String> = sum.terms.iter().map(|term| (term + 1).to_string()).collect();
            check.add_result(&format!("sum_{}_w_kg", numbers.join("_")), 4, total)?;
        }
    }
    for (position, total) in columns.expected(totals) {
        check.compare_at(position, 4, &[total])?;
    }
    Ok(())
}

/// Compares each sum, computed or printed, with the limit. The sums that are over it go to the SPLSR check.
fn check_sums(
    check: &mut RowCheck,
    columns: &SumColumns,
    totals: &[ValueRange],
    pairs: &TransmitterPairs,
) -> Result<()> {
    let highest_w_kg = highest_total(totals).value;
    let mut over = Vec::new();
    let mut worst_w_kg = 0.0;
    for (sum, total) in columns.sums.iter().zip(totals) {
        let mut positions = Vec::from_iter(sum.printed);
        if total.value == highest_w_kg {
            positions.extend(&columns.unnamed_sums);
        }
        let judged_w_kg = total.value.max(highest_printed(check, &positions)?);
        if pairs.limit.is_exceeded(check, judged_w_kg) {
            over.push(sum.terms.as_slice());
            worst_w_kg = judged_w_kg.max(worst_w_kg);
        }
    }
    if over.is_empty() {
        let all: Vec<&[usize]> = columns.sums.iter().map(|sum| sum.terms.as_slice()).collect();
        return pairs.compare_only(check, &all);
    }
    pairs.check_separation(check, &over, worst_w_kg)
}

/// Compares each printed exposure ratio, and returns the highest. The shares are densities divided by their limit.
/// Unless the headings account for every power density, all densities are also added to the highest SAR sum.
fn highest_exposure_ratio(
    check: &mut RowCheck,
    columns: &SumColumns,
    totals: &[ValueRange],
    limit: SarLimit,
    pd_shares: &[Option<RoundedNumber>],
) -> Result<ValueRange> {
    let mut ratios = Vec::new();
    for named in &columns.ratios {
        let ratio = total_exposure_ratio(totals[named.sum], limit, sum_of(&named.densities, pd_shares));
        check.compare_at(named.position, 4, &[ratio])?;
        ratios.push(ratio);
    }
    let all_densities: Vec<usize> = (0..pd_shares.len()).collect();
    let is_in_a_ratio = |density: &usize| columns.ratios.iter().any(|named| named.densities.contains(density));
    let has_an_unnamed_sum = columns.unnamed_sums.iter().any(|&at| check.row.sheet.headings[at].text.contains('+'));
    if has_an_unnamed_sum || !all_densities.iter().all(is_in_a_ratio) {
        ratios.push(total_exposure_ratio(highest_total(totals), limit, sum_of(&all_densities, pd_shares)));
    }
    Ok(highest_total(&ratios))
}
