//! `sar simultaneous`: the exposure from transmitters that send at the same time.

use super::estimate::Estimate;
use super::figures::{amount_at, measured, scaled, term_positions};
use super::formulas::separation_ratio;
use super::inputs::{EXPOSURE, MASS, mass};
use super::limit::{LIMIT, is_over, limit_w_kg};
use super::line::Line;
use super::mass::Mass;
use crate::finding::Severity::{Error, Note};
use crate::problem::{Problem, Result};
use crate::table::{Column, Figure, Row};

/// SAR and power density add as shares of their limits, to at most this (KDB 447498 D01 v06).
const MOST_EXPOSURE_RATIO: f64 = 1.0;

pub(super) const COLUMNS: &[Column] = &[
    MASS,
    LIMIT,
    EXPOSURE.or_absent(),
    Column::optional("other_class", &["equipmentclass"]),
    Column::optional("pd_limit_w_m2", &[]),
    Column::optional("distance_mm", &["peakdistancemm", "separationmm", "peakseparationmm", "spacingmm"]),
];

/// What each of a row's transmitters causes alone, and the limits for that.
struct Exposures {
    sars_w_kg: Vec<Figure>,
    densities_w_m2: Vec<Figure>,
    mass: Mass,
    limit_w_kg: f64,
    pd_limit_w_m2: f64,
}

fn read(row: Row, usual_pd_limit_w_m2: f64) -> Result<Exposures> {
    let sar_positions = term_positions(row.sheet, "w_kg");
    let pd_positions = [term_positions(row.sheet, "w_m2"), term_positions(row.sheet, "w_cm2")].concat();
    if sar_positions.len() + pd_positions.len() < 2 {
        let remedy = "name their columns like wwan_sar_w_kg, other_sar_w_kg and mmwave_pd_w_m2";
        return Err(row.sheet.problem("there are fewer than two transmitters to add", remedy));
    }
    let pd_limit_w_m2 = row.density("pd_limit_w_m2")?.unwrap_or(usual_pd_limit_w_m2);

    let mut sars_w_kg = Vec::new();
    for position in sar_positions {
        if let Some(sar) = amount_at(row, position)? {
            sars_w_kg.push(sar);
        }
    }
    let mut densities_w_m2 = Vec::new();
    for position in pd_positions {
        let w_m2_per_unit = row.sheet.density_scale(position)?;
        if let Some(density) = amount_at(row, position)? {
            densities_w_m2.push(scaled(density, w_m2_per_unit));
        }
    }
    let mass = mass(row)?;
    Ok(Exposures { sars_w_kg, densities_w_m2, mass, limit_w_kg: limit_w_kg(row, mass)?, pd_limit_w_m2 })
}

fn total(terms: &[f64]) -> f64 {
    terms.iter().sum()
}

pub(super) fn work(line: &mut Line, usual_pd_limit_w_m2: f64) -> Result<()> {
    let mut exposures = read(line.row, usual_pd_limit_w_m2)?;
    let limit = exposures.limit_w_kg;

    let sar_alone_is_over = exposures.sars_w_kg.iter().any(|sar| sar.value > limit);
    if sar_alone_is_over {
        let message = format!("One transmitter alone is over the limit of {limit} W/kg. Reduce its power.");
        line.flag(Error, "over-limit", message);
    }
    let pd_alone_is_over = exposures.densities_w_m2.iter().any(|density| density.value > exposures.pd_limit_w_m2);
    let transmitters = exposures.sars_w_kg.len() + exposures.densities_w_m2.len();
    if transmitters < 2 && !pd_alone_is_over {
        return Ok(());
    }

    let sum = Estimate::of_list(&exposures.sars_w_kg, total);
    line.record("sum_w_kg", 4, sum)?;
    if is_over(sum.value, limit) && !sar_alone_is_over {
        check_separation(line, &mut exposures, sum.value)?;
    }
    if !exposures.densities_w_m2.is_empty() {
        check_exposure_ratio(line, &exposures)?;
    }
    Ok(())
}

/// For a sum over the limit. With more than two transmitters, the two highest are taken to be the nearest.
fn check_separation(line: &mut Line, exposures: &mut Exposures, sum_w_kg: f64) -> Result<()> {
    let over = format!("The sum, {sum_w_kg:.3} W/kg, is over the limit of {} W/kg", exposures.limit_w_kg);
    if line.row.positive("distance_mm")?.is_none() {
        line.flag(Error, "over-limit", format!("{over}. Give the peaks' distance_mm, or reduce the power."));
        return Ok(());
    }
    let distance_mm = measured(line.row, "distance_mm")?;
    exposures.sars_w_kg.sort_by(|a, b| b.value.total_cmp(&a.value));
    let [highest, second, ..] = exposures.sars_w_kg[..] else {
        return Err(Problem::internal("work out the separation ratio", "the sum has only one term"));
    };
    let ratio = Estimate::of([highest, second, distance_mm], |[highest, second, distance_mm]| {
        separation_ratio(highest + second, distance_mm)
    });
    line.record("splsr", 4, ratio)?;

    let allowed = exposures.mass.separation_ratio_limit();
    if is_over(ratio.value, allowed) {
        let message = format!(
            "{over}, and the separation ratio, {:.4}, is over {allowed}. Measure the transmitters together.",
            ratio.value
        );
        line.flag(Error, "over-splsr", message);
    } else {
        line.flag(Note, "separated", "The sum is over the limit, but the peaks lie far enough apart.");
    }
    Ok(())
}

fn check_exposure_ratio(line: &mut Line, exposures: &Exposures) -> Result<()> {
    let terms = [&exposures.sars_w_kg[..], &exposures.densities_w_m2[..]].concat();
    let ratio = Estimate::of_list(&terms, |terms| {
        let (sars, densities) = terms.split_at(exposures.sars_w_kg.len());
        total(sars) / exposures.limit_w_kg + total(densities) / exposures.pd_limit_w_m2
    });
    line.record("total_exposure_ratio", 4, ratio)?;
    if is_over(ratio.value, MOST_EXPOSURE_RATIO) {
        let message = format!("The total exposure ratio is {:.3}, over 1. Reduce the power.", ratio.value);
        line.flag(Error, "over-exposure-ratio", message);
    }
    Ok(())
}
