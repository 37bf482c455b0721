//! What a reviewer must know about the derived limits.

use super::accept::PROVISIONAL;
use super::comparison::{Basis, Comparison};
use super::copies::doubt_copies;
use super::derive::Derivation;
use super::measurement::{Measurement, Purpose};
use super::outliers::doubt_deltas;
use super::rating::{Densities, Density, limiting};
use crate::device::Device;
use crate::finding::{Finding, Findings, Severity, counted};
use crate::index::EntryIndex;

/// A density that was scaled to a bound may come back a last bit above it.
const ROUNDING: f64 = 1.0 + 1e-9;

const AT_MEASURED_POWER: &str =
    "simulated_w_m2 matches the simulation at this row's power_dbm, not at sim_power_dbm, and was taken so.";
const SIMULATED_OVER_LIMIT: &str = "At its limit this beam is over the exposure limit here, by the simulation and \
    delta_min. Let the surface enter the limit, or lower the design target.";
const OUTSIDE_LIMIT_OVER_TARGET: &str = "This surface does not enter the limit, yet a beam at its limit exceeds the \
    design target on it. List it under the module's `surfaces`.";
const UNSIMULATED_OVER_TARGET: &str = "At its limit this beam reaches the design target on a surface that was not \
    simulated. Simulate it, and list it under the module's `surfaces`.";
const PLANE_MISSES_PEAK: &str = "Along the plane's border the density is higher than the mean that sets the beam's \
    limit, so the plane misses the peak. Export a plane that reaches well past the module on every side.";

pub(crate) fn review(device: &Device, densities: &Densities, derivation: &Derivation) -> Vec<Finding> {
    let mut findings = Findings::default();
    for comparison in &derivation.comparisons {
        review_basis(comparison, &mut findings);
        review_measurement(device, comparison, &mut findings);
        review_unlisted_surface(device, derivation, comparison, &mut findings);
    }
    for (entry, own) in densities.indexed() {
        review_exposure(device, derivation, entry, own, &mut findings);
        review_borders(device, entry, own, &mut findings);
        review_bounds(device, entry, own, &mut findings);
    }
    doubt_deltas(device, derivation, &mut findings);
    doubt_copies(device, derivation, &mut findings);
    let mut findings = findings.into_vec();
    findings.extend(provisional(device, derivation));
    findings.extend(peaks_at_edge(device, derivation));
    findings
}

/// `n261 QTM0 beam 26, back`.
fn measured_case(device: &Device, measurement: &Measurement) -> String {
    format!("{}, {}", device.entry_name(measurement.entry), measurement.surface)
}

fn review_basis(comparison: &Comparison, findings: &mut Findings) {
    let place = format!("{}, line {}", comparison.measurement.file, comparison.measurement.line);
    match comparison.basis {
        Basis::Own | Basis::Given => {}
        Basis::GivenAtMeasuredPower => findings.note("simulated-at-measured-power", place, AT_MEASURED_POWER),
        Basis::Differing { given_w_m2, own_w_m2 } => findings.warn(
            "simulated-differs",
            format!("{place} ({given_w_m2} against {own_w_m2:.3} W/m²)"),
            "simulated_w_m2 is used, but differs from this project's simulation. \
             Give it at sim_power_dbm, or leave it out.",
        ),
    }
}

fn review_measurement(device: &Device, comparison: &Comparison, findings: &mut Findings) {
    let measurement = &comparison.measurement;
    let criterion = comparison.criterion;
    let place = measured_case(device, measurement);
    let at_limit = comparison.at_limit_w_m2;
    let has_joined = measurement.purpose == Purpose::Check && comparison.in_delta_min;
    if has_joined && comparison.reaches_target() {
        let message = format!(
            "At its limit this beam measures {at_limit:.3} W/m², against a design target of {:.3}, \
             even with the measurement in delta_min. Correct the model, or lower the target.",
            criterion.target_w_m2
        );
        findings.add(Severity::Error, "check-over-target", &place, message);
    } else if has_joined {
        let message = format!(
            "This check reached the design target, so it joined delta_min. \
             At the new limit it gives {at_limit:.3} W/m²."
        );
        findings.note("check-joined", &place, message);
    } else if comparison.simulated_w_m2.is_none() && comparison.reaches_target() {
        findings.add(Severity::Error, "check-over-target", &place, UNSIMULATED_OVER_TARGET);
    }
    if at_limit > ROUNDING * criterion.limit_w_m2 {
        let message = format!(
            "At its limit this beam measures {at_limit:.3} W/m², over the exposure limit of {:.3}. \
             Let the surface enter the limit, correct the model, or lower the design target.",
            criterion.limit_w_m2
        );
        findings.add(Severity::Error, "over-limit", &place, message);
    }
}

/// A surface that only the measurements know is judged by the simulated value that its row gives.
fn review_unlisted_surface(device: &Device, derivation: &Derivation, comparison: &Comparison, findings: &mut Findings) {
    let measurement = &comparison.measurement;
    if device.module(measurement.entry).surface_names().any(|listed| listed == measurement.surface) {
        return;
    }
    let Some(simulated_w_m2) = comparison.simulated_w_m2 else { return };
    let limit = &derivation.limits[measurement.entry];
    let gain = limit.rounded.above(measurement.power) - derivation.groups[limit.group].correction;
    if simulated_w_m2 * gain.ratio() > ROUNDING * comparison.criterion.target_w_m2 {
        findings.warn("surface-over-target", measured_case(device, measurement), OUTSIDE_LIMIT_OVER_TARGET);
    }
}

fn review_exposure(
    device: &Device,
    derivation: &Derivation,
    entry: EntryIndex,
    densities: &[Density],
    findings: &mut Findings,
) {
    let limit = &derivation.limits[entry];
    let housing_loss = derivation.groups[limit.group].housing_loss();
    let gain = (derivation.gain_to_limit(device, entry) - housing_loss).ratio();
    for density in densities {
        let place = || device.case_name(entry, density.surface);
        if density.pd_w_m2 * gain > ROUNDING * density.criterion.limit_w_m2 {
            findings.add(Severity::Error, "over-limit", place(), SIMULATED_OVER_LIMIT);
        } else if density.share_of_target() > limit.worst.share_of_target() {
            findings.warn("surface-over-target", place(), OUTSIDE_LIMIT_OVER_TARGET);
        }
    }
}

/// A side plane may well be highest at its border. What matters is whether that beats the beam's best mean.
fn review_borders(device: &Device, entry: EntryIndex, densities: &[Density], findings: &mut Findings) {
    let limiting = limiting(device.module(entry), densities);
    let with_border = limiting.filter_map(|density| Some((density, density.border_w_m2?)));
    let governing_w_m2 = with_border.clone().map(|(density, _)| density.pd_w_m2).fold(0.0, f64::max);
    for (density, border_w_m2) in with_border {
        if border_w_m2 > governing_w_m2 {
            findings.warn("plane-misses-peak", device.case_name(entry, density.surface), PLANE_MISSES_PEAK);
        }
    }
}

fn provisional(device: &Device, derivation: &Derivation) -> Option<Finding> {
    let count = derivation.limits.iter().filter(|limit| limit.provisional).count();
    let message = format!(
        "Not every polarization is validated on its strongest surface, with a beam within 3 dB of its strongest: \
         {} provisional. Measure what test_plan.xlsx lists, add it to `measurements` and run again.",
        counted(count, "limit")
    );
    let open_groups = derivation.groups.iter().filter(|group| group.provisional);
    let groups: Vec<String> = open_groups.map(|group| group.name(device)).collect();
    Finding::grouped(Severity::Warning, PROVISIONAL, &groups, message)
}

/// A density that is too high is not always safe, since it also raises the delta of a measurement.
fn review_bounds(device: &Device, entry: EntryIndex, densities: &[Density], findings: &mut Findings) {
    const LOOSE: &str = "The density is too rough for the search to come within its tolerance, so the value is an \
        upper bound that may be too high. Look for numerical noise or spikes in the map, or use the upright square.";
    for density in densities.iter().filter(|density| density.is_loose) {
        findings.warn("bound-loose", device.case_name(entry, density.surface), LOOSE);
    }
}

fn peaks_at_edge(device: &Device, derivation: &Derivation) -> Option<Finding> {
    let at_edge = derivation.limits.indexed().filter(|(_, limit)| limit.worst.touches_edge);
    let places: Vec<String> = at_edge.map(|(entry, limit)| device.case_name(entry, limit.worst.surface)).collect();
    let message = format!(
        "For {} of {} limits the window at the governing peak touches the plane's edge, \
         so the true peak may lie beyond it. Export larger planes; limits.csv marks each.",
        places.len(),
        derivation.limits.len()
    );
    Finding::grouped(Severity::Warning, "peak-at-edge", &places, message)
}
