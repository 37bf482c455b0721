//! The SAR Char: Plimit per antenna, band and device state (DSI).

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use super::band::band_key;
use super::char_cell::Plimit;
use super::char_review;
use super::formulas::plimit;
use super::inputs::{Measurement, Stated};
use super::mass::Basis;
use super::names::{antenna_key, transmitter_key};
use super::rules::{Dsi, Rules, Selection};
use crate::finding::{Finding, Severity};
use crate::names::key;
use crate::problem::{Problems, Result};
use crate::units::Dbm;

#[derive(Debug)]
pub(crate) struct Characterization {
    pub rules: Rules,
    /// Each with its own Plimit.
    pub measurements: Vec<(Measurement, Dbm)>,
    /// Transmitter by transmitter, a cell for each DSI.
    pub limits: Vec<Plimit>,
    pub findings: Vec<Finding>,
}

impl Characterization {
    pub fn has_trunk_rows_over_10_g(&self) -> bool {
        self.measurements.iter().any(|(row, _)| row.basis == Basis::TenGramsElsewhere)
    }
}

pub(crate) fn characterize(
    rules: Rules,
    mut rows: Vec<Measurement>,
    pmax: &[Stated],
    chosen: &[Stated],
) -> Result<Characterization, Problems> {
    let bounds = Problems::gather(rules.dsis.iter().map(|dsi| rules.bounding(dsi)))?;
    for row in &mut rows {
        row.exposure = rules.own_name_for(&row.exposure).to_owned();
    }
    let joined_antennas = join_antennas_of_captions(&mut rows);
    let own_plimits = Problems::gather(rows.iter().map(|row| own_plimit(&rules, row)))?;
    let measurements: Vec<(Measurement, Dbm)> = rows.into_iter().zip(own_plimits).collect();

    let mut problems = Problems::default();
    let mut limits = Vec::new();
    let mut unmeasured = IndexSet::new();
    let mut bounds_a_cell = vec![false; measurements.len()];
    for transmitter in transmitters(&measurements) {
        for (dsi, bounding) in rules.dsis.iter().zip(&bounds) {
            for bound in bounding {
                unmeasured.extend(transmitter.unmeasured_exposures(bound));
            }
            let Some(candidates) = problems.keep(transmitter.candidates(bounding)) else { continue };
            for candidate in &candidates {
                bounds_a_cell[candidate.index] = true;
            }
            let Some(lowest) = candidates.iter().min_by(|a, b| a.plimit.0.total_cmp(&b.plimit.0)) else { continue };
            let mut cell = Plimit::new(transmitter.first, &dsi.name, lowest.plimit, lowest.index);
            cell.look_up(pmax, chosen, &mut problems);
            cell.settle(rules.reserve_margin);
            limits.push(cell);
        }
    }
    // With cells missing, their stated rows would be blamed as well.
    if !problems.is_empty() {
        return Err(problems);
    }
    Problems::gather(pmax.iter().chain(chosen).map(|stated| check_is_used(stated, &limits)))?;

    let rows = measurements.iter().map(|(row, _)| row);
    let unused = rows.clone().zip(bounds_a_cell).filter(|(_, is_used)| !is_used).map(|(row, _)| row);
    let mut findings = char_review::review_chosen(&limits);
    findings.extend(char_review::not_chosen(&limits).filter(|_| !chosen.is_empty()));
    findings.extend(char_review::exposure_unmeasured(&Vec::from_iter(unmeasured)));
    findings.extend(char_review::bounding_nothing(unused));
    findings.extend(char_review::not_an_extremity(&rules, rows.clone()));
    findings.extend(char_review::over_pmax(rows, &limits));
    findings.extend(joined_antennas);
    findings.extend(char_review::printed_higher(&measurements));
    findings.extend(char_review::bands_alike(&limits));
    Ok(Characterization { rules, measurements, limits, findings })
}

/// The antennas that captions name get a Plimit each only where all of a band's are measured in the same states and
/// exposures. Otherwise a caption may have been missed, and one Plimit for all is the safe result.
fn join_antennas_of_captions(rows: &mut [Measurement]) -> Option<Finding> {
    const MESSAGE: &str = "Captions name antennas for this band, but not for the same states and exposures, so they \
        share one Plimit. To tell them apart, add the column antenna.";
    let mut by_band = IndexMap::<String, Vec<&mut Measurement>>::new();
    for row in rows {
        by_band.entry(band_key(&row.band)).or_default().push(row);
    }
    let mut places = IndexSet::new();
    for of_band in by_band.values_mut() {
        let mut tests_by_antenna = IndexMap::<String, BTreeSet<_>>::new();
        for row in of_band.iter() {
            tests_by_antenna
                .entry(antenna_key(&row.antenna))
                .or_default()
                .insert((row.dsi.clone(), key(&row.exposure)));
        }
        let are_alike = tests_by_antenna.values().all(|tests| *tests == tests_by_antenna[0]);
        if are_alike && !tests_by_antenna.contains_key("") {
            continue;
        }
        for row in of_band.iter_mut().filter(|row| row.is_antenna_from_a_caption && !row.antenna.is_empty()) {
            row.antenna.clear();
            places.insert(row.band.clone());
        }
    }
    Finding::grouped(Severity::Note, "antennas-joined", &Vec::from_iter(places), MESSAGE)
}

/// Refuses a measurement that no DSI would use, since it could be the highest.
fn own_plimit(rules: &Rules, row: &Measurement) -> Result<Dbm> {
    let target_w_kg = match row.basis {
        Basis::TenGramsElsewhere => rules.trunk_target_10g_w_kg,
        _ => row.mass.choose(rules.targets_w_kg),
    };
    let Some(target_w_kg) = target_w_kg else {
        let cause = format!("there is no design target for {} g", row.mass.grams());
        return Err(row.problem(cause, "give it under [sar]"));
    };
    if !rules.dsis.iter().any(|dsi| dsi.may_use(row)) {
        let cause = match &row.dsi {
            Some(dsi) => format!("no DSI covers the exposure {} in DSI {dsi}", row.exposure),
            None => format!("no DSI covers the exposure {}", row.exposure),
        };
        return Err(row.problem(cause, "correct the row, or add the exposure to a DSI's `covers`"));
    }
    Ok(plimit(row.power, row.period, row.sar_w_kg, target_w_kg))
}

/// A measurement that may set a cell's Plimit.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    /// Among all the measurements.
    index: usize,
    row: &'a Measurement,
    plimit: Dbm,
}

/// The measurements of one antenna in one band.
struct Transmitter<'a> {
    /// Gives the names their spelling, and problems their line.
    first: &'a Measurement,
    measured: Vec<Candidate<'a>>,
}

fn transmitters(measurements: &[(Measurement, Dbm)]) -> Vec<Transmitter<'_>> {
    let mut by_name = IndexMap::new();
    for (index, (row, plimit)) in measurements.iter().enumerate() {
        let name = transmitter_key(&row.antenna, &row.band);
        let transmitter = by_name.entry(name).or_insert(Transmitter { first: row, measured: Vec::new() });
        transmitter.measured.push(Candidate { index, row, plimit: *plimit });
    }
    by_name.into_values().collect()
}

impl<'a> Transmitter<'a> {
    fn selected(&self, selection: &Selection) -> Vec<Candidate<'a>> {
        self.measured.iter().copied().filter(|candidate| selection.holds(candidate.row)).collect()
    }

    /// The measurements that the DSI covers or, without any, those of its fallback.
    fn measured_for(&self, dsi: &Dsi) -> Vec<Candidate<'a>> {
        let covered = self.selected(&dsi.covers);
        match &dsi.fallback {
            Some(fallback) if covered.is_empty() => self.selected(fallback),
            _ => covered,
        }
    }

    /// The measurements of all these DSIs. Only one that copies another, and so covers nothing, may have none.
    fn candidates(&self, dsis: &[&Dsi]) -> Result<Vec<Candidate<'a>>, Problems> {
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

    /// A place, for a finding, per exposure that the DSI covers and that has no measurement.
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

fn check_is_used(stated: &Stated, limits: &[Plimit]) -> Result<()> {
    if limits.iter().any(|cell| cell.is_meant_by(stated)) {
        return Ok(());
    }
    let cause = format!("this row for {} matches no measured antenna, band and DSI", stated.band);
    Err(stated.problem(cause, "correct its names, or add the measurements"))
}
