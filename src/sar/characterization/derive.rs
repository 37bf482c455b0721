//! Derives the SAR Char from the measurements.
//!
//! Each measurement gives one Plimit. A transmitter's cell for a DSI takes the lowest Plimit among the measurements
//! that this DSI covers, and among those of every DSI that it copies or may not exceed.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use super::cell::Plimit;
use super::measurement::SarMeasurement;
use super::review;
use super::rules::{Dsi, MeasurementFilter, SarRules};
use super::stated_power::StatedPower;
use crate::finding::Finding;
use crate::finding::about_sar::ANTENNAS_JOINED;
use crate::names::key;
use crate::problem::{Problems, Result};
use crate::sar::formulas::{LimitBasis, plimit_for_target};
use crate::sar::names::{antenna_key, band_key, transmitter_key};
use crate::units::Dbm;

/// The SAR Char: a Plimit per antenna, band and device state (DSI), with the measurements behind it.
#[derive(Debug)]
pub(crate) struct SarChar {
    pub rules: SarRules,
    /// Each measurement, with the Plimit that it gives alone.
    pub measurements: Vec<(SarMeasurement, Dbm)>,
    /// The cells, ordered by transmitter and then by DSI.
    pub limits: Vec<Plimit>,
    pub findings: Vec<Finding>,
}

impl SarChar {
    pub fn has_trunk_rows_over_10_g(&self) -> bool {
        self.measurements.iter().any(|(row, _)| row.basis == LimitBasis::TenGramsElsewhere)
    }
}

pub(crate) fn characterize(
    rules: SarRules,
    mut rows: Vec<SarMeasurement>,
    pmax: &[StatedPower],
    chosen: &[StatedPower],
) -> Result<SarChar, Problems> {
    let bounds = Problems::gather(rules.dsis.iter().map(|dsi| rules.bounding(dsi)))?;
    for row in &mut rows {
        row.exposure = rules.project_name_for(&row.exposure).to_owned();
    }
    let joined_antennas = join_antennas_of_captions(&mut rows);
    let row_plimits = Problems::gather(rows.iter().map(|row| row_plimit(&rules, row)))?;
    let measurements: Vec<(SarMeasurement, Dbm)> = rows.into_iter().zip(row_plimits).collect();

    let mut problems = Problems::default();
    let mut limits = Vec::new();
    let mut unmeasured = IndexSet::new();
    let mut is_used = vec![false; measurements.len()];
    for transmitter in transmitters(&measurements) {
        for (dsi, bounding) in rules.dsis.iter().zip(&bounds) {
            for bound in bounding {
                unmeasured.extend(transmitter.unmeasured_exposures(bound));
            }
            let Some(candidates) = problems.keep(transmitter.candidates(bounding)) else { continue };
            for candidate in &candidates {
                is_used[candidate.index] = true;
            }
            let Some(lowest) = candidates.iter().min_by(|a, b| a.plimit.0.total_cmp(&b.plimit.0)) else { continue };
            let mut cell = Plimit::new(transmitter.first, &dsi.name, lowest.plimit, lowest.index);
            cell.look_up(pmax, chosen, &mut problems);
            cell.set_in_force(rules.reserve_margin);
            limits.push(cell);
        }
    }
    // Returning here keeps the stated powers of the missing cells from being reported as unused too.
    if !problems.is_empty() {
        return Err(problems);
    }
    Problems::gather(pmax.iter().chain(chosen).map(|stated| check_is_used(stated, &limits)))?;

    let rows = measurements.iter().map(|(row, _)| row);
    let unused = rows.clone().zip(is_used).filter(|(_, is_used)| !is_used).map(|(row, _)| row);
    let mut findings = review::chosen_too_high(&limits);
    findings.extend(review::not_chosen(&limits).filter(|_| !chosen.is_empty()));
    findings.extend(review::exposure_unmeasured(&Vec::from_iter(unmeasured)));
    findings.extend(review::unused_rows(unused));
    findings.extend(review::not_an_extremity(&rules, rows.clone()));
    findings.extend(review::over_pmax(rows, &limits));
    findings.extend(joined_antennas);
    findings.extend(review::printed_higher(&measurements));
    findings.extend(review::bands_alike(&limits));
    Ok(SarChar { rules, measurements, limits, findings })
}

/// Merges the antennas that only captions name, unless all antennas of a band are measured in the same DSIs and
/// exposures. Where they are not, a caption may have been missed, and one Plimit for all antennas is the safe result.
fn join_antennas_of_captions(rows: &mut [SarMeasurement]) -> Option<Finding> {
    let mut by_band = IndexMap::<String, Vec<&mut SarMeasurement>>::new();
    for row in rows {
        by_band.entry(band_key(&row.band)).or_default().push(row);
    }
    let mut places = IndexSet::new();
    for band_rows in by_band.values_mut() {
        let mut tests_by_antenna = IndexMap::<String, BTreeSet<_>>::new();
        for row in band_rows.iter() {
            let tests = tests_by_antenna.entry(antenna_key(&row.antenna)).or_default();
            tests.insert((row.dsi.clone(), key(&row.exposure)));
        }
        let are_alike = tests_by_antenna.values().all(|tests| *tests == tests_by_antenna[0]);
        if are_alike && !tests_by_antenna.contains_key("") {
            continue;
        }
        for row in band_rows.iter_mut().filter(|row| row.is_antenna_from_a_caption && !row.antenna.is_empty()) {
            row.antenna.clear();
            places.insert(row.band.clone());
        }
    }
    let cause =
        "Captions name antennas for this band, but not for the same states and exposures, so they share one Plimit.";
    ANTENNAS_JOINED.at_each(&Vec::from_iter(places), cause)
}

/// Computes one measurement's Plimit. A measurement that no DSI covers is refused, since it could be the worst case.
fn row_plimit(rules: &SarRules, row: &SarMeasurement) -> Result<Dbm> {
    let target_w_kg = match row.basis {
        LimitBasis::TenGramsElsewhere => rules.trunk_target_10g_w_kg,
        _ => row.mass.choose(rules.targets_w_kg),
    };
    let Some(target_w_kg) = target_w_kg else {
        let cause = format!("there is no design target for {} g", row.mass.grams());
        return Err(row.problem(cause, "give it under [sar]"));
    };
    if !rules.dsis.iter().any(|dsi| dsi.may_use(row)) {
        let in_dsi = row.dsi.as_ref().map_or_else(String::new, |dsi| format!(" in DSI {dsi}"));
        let cause = format!("no DSI covers the exposure {}{in_dsi}", row.exposure);
        return Err(row.problem(cause, "correct the row, or add the exposure to a DSI's `covers`"));
    }
    Ok(plimit_for_target(row.power, row.period, row.sar_w_kg, target_w_kg))
}

/// A measurement that may set a cell's Plimit.
#[derive(Clone, Copy)]
struct PlimitCandidate<'a> {
    /// The index among all the measurements.
    index: usize,
    row: &'a SarMeasurement,
    plimit: Dbm,
}

/// The measurements of one antenna in one band.
struct TransmitterRows<'a> {
    /// The first measurement, whose spelling the cells take and whose line the problems cite.
    first: &'a SarMeasurement,
    measured: Vec<PlimitCandidate<'a>>,
}

fn transmitters(measurements: &[(SarMeasurement, Dbm)]) -> Vec<TransmitterRows<'_>> {
    let mut by_name = IndexMap::new();
    for (index, (row, plimit)) in measurements.iter().enumerate() {
        let name = transmitter_key(&row.antenna, &row.band);
        let transmitter = by_name.entry(name).or_insert(TransmitterRows { first: row, measured: Vec::new() });
        transmitter.measured.push(PlimitCandidate { index, row, plimit: *plimit });
    }
    by_name.into_values().collect()
}

impl<'a> TransmitterRows<'a> {
    fn selected(&self, selection: &MeasurementFilter) -> Vec<PlimitCandidate<'a>> {
        self.measured.iter().copied().filter(|candidate| selection.includes(candidate.row)).collect()
    }

    /// Returns the measurements that the DSI covers or, if there are none, those of its fallback.
    fn measured_for(&self, dsi: &Dsi) -> Vec<PlimitCandidate<'a>> {
        let covered = self.selected(&dsi.covers);
        match &dsi.fallback {
            Some(fallback) if covered.is_empty() => self.selected(fallback),
            _ => covered,
        }
    }

    /// Returns the measurements of all these DSIs. Each DSI must have some, unless it only copies another.
    fn candidates(&self, dsis: &[&Dsi]) -> Result<Vec<PlimitCandidate<'a>>, Problems> {
        let mut problems = Problems::default();
        let mut candidates = Vec::new();
        for dsi in dsis {
            let measured = self.measured_for(dsi);
            if measured.is_empty() && !dsi.covers.exposures.is_empty() {
                let exposures = dsi.covers.exposures.join(", ");
                let cause = format!("{} has no measurement for DSI {} ({exposures})", self.first.band, dsi.name);
                problems.push(self.first.problem(cause, "add the measurements, or give the DSI a `fallback`"));
            }
            candidates.extend(measured);
        }
        problems.or(candidates)
    }

    /// Names, as places for a finding, the exposures that the DSI covers and that have no measurement.
    fn unmeasured_exposures(&self, dsi: &Dsi) -> Vec<String> {
        let measured = self.measured_for(dsi);
        let mut places = Vec::new();
        for exposure in &dsi.covers.exposures {
            if !measured.iter().any(|candidate| key(&candidate.row.exposure) == key(exposure)) {
                let place = format!("{} {}, DSI {}: {exposure}", self.first.antenna, self.first.band, dsi.name);
                places.push(place.trim().to_owned());
            }
        }
        places
    }
}

/// Refuses a stated power that applies to no cell, since one of its names is probably misspelt.
fn check_is_used(stated: &StatedPower, limits: &[Plimit]) -> Result<()> {
    if limits.iter().any(|cell| cell.is_meant_by(stated)) {
        return Ok(());
    }
    let cause = format!("this row for {} matches no measured antenna, band and DSI", stated.band);
    Err(stated.problem(cause, "correct its names, or add the measurements"))
}
