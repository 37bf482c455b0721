//! Reviews the derived limits, and reports what someone who files them must know.

use super::comparison::{Comparison, SimulationSource};
use super::copies::review_copies;
use super::derive::Derivation;
use super::measurement::{PdMeasurement, Purpose};
use super::outliers::review_deltas;
use super::power_limit::PowerLimit;
use super::rating::{RatedDensities, RatedDensity, limiting};
use super::rules::{Criterion, PdRules};
use super::unjudged::review_unjudged_surfaces;
use crate::device::{Device, SurfaceRole};
use crate::finding::{Finding, Findings, about_limits, counted};
use crate::index::{EntryIndex, Per, StateIndex};

/// A density that was scaled to a bound may exceed it by a floating-point rounding error.
const ROUNDING: f64 = 1.0 + 1e-9;

const AT_MEASURED_POWER: &str =
    "simulated_w_m2 matches the simulation at this row's power_dbm, not at sim_power_dbm, and was taken so.";
const SIMULATION_DIFFERS: &str = "simulated_w_m2 is used, but differs from this project's simulation.";
const OVER_LIMIT_BY_SIMULATION: &str =
    "At its limit this beam is over the exposure limit here, by the simulation and delta_min.";
const OUTSIDE_LIMIT_OVER_TARGET: &str =
    "This surface does not enter the limit, yet a beam at its limit exceeds the design target on it.";
const UNSIMULATED_OVER_TARGET: &str =
    "At its limit this beam reaches the design target on a surface that was not simulated.";
const BORDER_IS_HIGHER: &str = "Along the plane's border the density is higher than the mean that sets the beam's \
    limit, so the plane misses the peak.";
const TOO_ROUGH: &str = "The density is too rough for the search to come within its tolerance, so the value is an \
    upper bound that may be too high.";

pub(crate) fn review(device: &Device, densities: &RatedDensities, derivation: &Derivation) -> Vec<Finding> {
    let mut findings = Findings::default();
    for comparison in &derivation.comparisons {
        review_simulation_source(comparison, &mut findings);
        review_measurement(device, &derivation.rules, comparison, &mut findings);
        review_unlisted_surface(device, derivation, comparison, &mut findings);
    }
    for (entry, of_entry) in densities.indexed() {
        for limit in derivation.limits_of(entry) {
            review_exposure(device, derivation, entry, limit, of_entry, &mut findings);
            review_borders(device, entry, limit.state, of_entry, &mut findings);
        }
        review_bounds(device, entry, of_entry, &mut findings);
    }
    review_unjudged_surfaces(device, densities, derivation, &mut findings);
    review_deltas(device, derivation, &mut findings);
    review_copies(device, derivation, &mut findings);
    let mut findings = findings.into_vec();
    findings.extend(provisional(device, derivation));
    findings.extend(peaks_at_edge(device, derivation));
    findings
}

/// Returns a name such as `n261 QTM0 beam 26, back`.
fn measured_case(device: &Device, measurement: &PdMeasurement, state: StateIndex) -> String {
    device.in_state(format!("{}, {}", device.entry_name(measurement.entry), measurement.surface), state)
}

fn review_simulation_source(comparison: &Comparison, findings: &mut Findings) {
    let place = comparison.measurement.place();
    if comparison.source == SimulationSource::GivenAtMeasuredPower {
        findings.record(about_limits::SIMULATED_AT_MEASURED_POWER, place, AT_MEASURED_POWER);
    } else if let SimulationSource::Differing { given_w_m2, project_w_m2 } = comparison.source {
        let place = format!("{place} ({given_w_m2} against {project_w_m2:.3} W/m²)");
        findings.record(about_limits::SIMULATED_DIFFERS, place, SIMULATION_DIFFERS);
    }
}

fn review_measurement(device: &Device, rules: &PdRules, comparison: &Comparison, findings: &mut Findings) {
    let measurement = &comparison.measurement;
    let Criterion { limit_w_m2, target_w_m2, .. } = comparison.criterion;
    let Some(state) = comparison.judged_in else { return };
    let place = measured_case(device, measurement, state);
    let at_limit = comparison.at_limit_w_m2;
    let has_joined = measurement.purpose == Purpose::Check && comparison.in_delta_min;
    if measurement.purpose == Purpose::Compliance {
        let uncertainty = rules.total_uncertainty(device.codebook.section_of(measurement.entry), comparison.criterion);
        let allowed_w_m2 = target_w_m2 * uncertainty.ratio();
        // A measurement over the exposure limit gets its finding below.
        if at_limit > ROUNDING * allowed_w_m2 && at_limit <= ROUNDING * limit_w_m2 {
            let cause = format!(
                "At its limit this beam measures {at_limit:.3} W/m², over the {allowed_w_m2:.3} of the design target \
                 plus the total uncertainty."
            );
            findings.record(about_limits::COMPLIANCE_OVER_TARGET, &place, cause);
        }
    } else if has_joined && comparison.reaches_target() {
        let cause = format!(
            "At its limit this beam measures {at_limit:.3} W/m², against a design target of {target_w_m2:.3}, \
             even with the measurement in delta_min."
        );
        findings.record(about_limits::CHECK_OVER_TARGET, &place, cause);
    } else if has_joined {
        let cause = format!(
            "This check reached the design target, so it joined delta_min. \
             At the new limit it gives {at_limit:.3} W/m²."
        );
        findings.record(about_limits::CHECK_JOINED, &place, cause);
    } else if comparison.simulated_w_m2.is_none() && comparison.reaches_target() {
        findings.record(about_limits::UNSIMULATED_CHECK_OVER_TARGET, &place, UNSIMULATED_OVER_TARGET);
    }
    if at_limit > ROUNDING * limit_w_m2 {
        let cause =
            format!("At its limit this beam measures {at_limit:.3} W/m², over the exposure limit of {limit_w_m2:.3}.");
        findings.record(about_limits::MEASURED_OVER_LIMIT, &place, cause);
    }
}

/// A surface that only the measurements know is judged by the simulated value that its row gives.
fn review_unlisted_surface(device: &Device, derivation: &Derivation, comparison: &Comparison, findings: &mut Findings) {
    let measurement = &comparison.measurement;
    if device.module(measurement.entry).surface_names().any(|listed| listed == measurement.surface) {
        return;
    }
    let Some(simulated_w_m2) = comparison.simulated_w_m2 else { return };
    for limit in derivation.limits_of(measurement.entry).filter(|limit| measurement.is_judged_in(device, limit.state)) {
        let gain = limit.rounded.above(measurement.power) - limit.correction;
        if simulated_w_m2 * gain.ratio() > ROUNDING * comparison.criterion.target_w_m2 {
            let place = measured_case(device, measurement, limit.state);
            findings.record(about_limits::SURFACE_OVER_TARGET, place, OUTSIDE_LIMIT_OVER_TARGET);
        }
    }
}

fn review_exposure(
    device: &Device,
    derivation: &Derivation,
    entry: EntryIndex,
    limit: &PowerLimit,
    densities: &[RatedDensity],
    findings: &mut Findings,
) {
    let section = device.codebook.section_of(entry);
    let housing_loss = derivation.groups[limit.group].housing_loss();
    let gain = (limit.gain() - housing_loss).ratio();
    let is_judged =
        |density: &&RatedDensity| device.density_role(limit.state, section, density) != SurfaceRole::NotJudged;
    for density in densities.iter().filter(is_judged) {
        let place = || device.in_state(device.case_name(entry, density.surface), limit.state);
        if density.pd_w_m2 * gain > ROUNDING * density.criterion.limit_w_m2 {
            findings.record(about_limits::SIMULATED_OVER_LIMIT, place(), OVER_LIMIT_BY_SIMULATION);
        } else if density.share_of_target() > limit.worst.share_of_target() * limit.backoff.ratio() {
            findings.record(about_limits::SURFACE_OVER_TARGET, place(), OUTSIDE_LIMIT_OVER_TARGET);
        }
    }
}

/// A side plane may well be highest at its border. What matters is whether that exceeds the beam's highest mean.
fn review_borders(
    device: &Device,
    entry: EntryIndex,
    state: StateIndex,
    densities: &[RatedDensity],
    findings: &mut Findings,
) {
    let limiting = limiting(device, state, device.codebook.section_of(entry), densities);
    let with_border = limiting.filter_map(|density| Some((density, density.border_w_m2?)));
    let governing_w_m2 = with_border.clone().map(|(density, _)| density.pd_w_m2).fold(0.0, f64::max);
    for (density, border_w_m2) in with_border {
        if border_w_m2 > governing_w_m2 {
            let place = device.in_state(device.case_name(entry, density.surface), state);
            findings.record(about_limits::PLANE_MISSES_PEAK, place, BORDER_IS_HIGHER);
        }
    }
}

fn provisional(device: &Device, derivation: &Derivation) -> Option<Finding> {
    let limits = counted(derivation.by_state.iter().flatten().filter(|limit| limit.provisional).count(), "limit");
    let cause = format!(
        "Not every polarization is validated on its strongest surface, with a beam within 3 dB of its strongest: \
         {limits} provisional."
    );
    let open_groups = derivation.groups.iter().filter(|group| group.provisional);
    let groups: Vec<String> = open_groups.map(|group| group.name(device)).collect();
    about_limits::PROVISIONAL.at_each(&groups, cause)
}

/// A density that is too high is not always safe, since it also raises the delta of a measurement.
fn review_bounds(device: &Device, entry: EntryIndex, densities: &[RatedDensity], findings: &mut Findings) {
    for density in densities.iter().filter(|density| density.is_loose) {
        let place = device.in_state(device.case_name(entry, density.surface), density.state);
        findings.record(about_limits::BOUND_LOOSE, place, TOO_ROUGH);
    }
}

fn peaks_at_edge(device: &Device, derivation: &Derivation) -> Option<Finding> {
    let at_edge = derivation.by_state.iter().flat_map(Per::indexed).filter(|(_, limit)| limit.worst.touches_edge);
    let place = |(entry, limit): (EntryIndex, &PowerLimit)| {
        device.in_state(device.case_name(entry, limit.worst.surface), limit.state)
    };
    let places: Vec<String> = at_edge.map(place).collect();
    let cause = format!(
        "For {} of {} limits the window at the governing peak touches the plane's edge, \
         so the true peak may lie beyond it.",
        places.len(),
        derivation.by_state.iter().flatten().count()
    );
    about_limits::PEAK_AT_EDGE.at_each(&places, cause)
}
