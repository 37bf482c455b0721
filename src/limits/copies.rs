//! Finds values that were not measured on this device: copies of the simulation or of other rows, and the
//! results of a test plan for another design.

use indexmap::IndexMap;

use super::comparison::Comparison;
use super::derive::Derivation;
use super::measurement::Purpose;
use crate::device::Device;
use crate::finding::Findings;
use crate::finding::about_limits::{EQUALS_SIMULATION, PLAN_OUTDATED, VALUES_COPIED};
use crate::units::Db;

/// The relative rounding of a reading with four digits. It equals a given value by chance once in some thousand times.
const FOUR_DIGITS: f64 = 5e-4;

/// A reading of one or two digits equals too many values to be called a copy, so it must also agree to this fraction.
/// This threshold and the next are our choice.
const WIDEST_EQUALITY: f64 = 0.01;

/// Another version of pdchar or another mesh may move a density this far, and another design moves it further.
const SAME_DESIGN: Db = Db(0.1);

pub(super) fn review_copies(device: &Device, derivation: &Derivation, findings: &mut Findings) {
    let mut by_table = IndexMap::<(&str, Purpose), Vec<&Comparison>>::new();
    let mut by_group = IndexMap::<_, Vec<&Comparison>>::new();
    for row in &derivation.comparisons {
        let purpose = row.measurement.purpose;
        let group = derivation.group_of_measurement(device, &row.measurement);
        by_table.entry((&row.measurement.file, purpose)).or_default().push(row);
        by_group.entry((group, purpose)).or_default().push(row);
        review_expected_value(device, row, findings);
    }
    for rows in by_table.values().chain(by_group.values()) {
        review_copies_of_simulation(device, rows, findings);
    }
    let sets: Vec<&[&Comparison]> = by_group.values().map(Vec::as_slice).collect();
    for rows in &sets {
        for others in &sets {
            review_copies_of_rows(device, rows, others, findings);
        }
    }
}

/// One equal value may be chance. Several that make up most of a set are not.
fn are_too_many(equal: &[&Comparison], all: &[&Comparison]) -> bool {
    equal.len() >= 2 && 2 * equal.len() > all.len()
}

/// Whether the row's reading is `value_w_m2` to its last digit.
fn has_reading(row: &Comparison, value_w_m2: f64) -> bool {
    let measurement = &row.measurement;
    let rounding_w_m2 = measurement.half_digit_w_m2.min(WIDEST_EQUALITY * value_w_m2);
    (measurement.measured_w_m2 - value_w_m2).abs() <= rounding_w_m2
}

fn equals_its_simulation(row: &Comparison) -> bool {
    let expected_w_m2 = row.measurement.expected_w_m2.map(|expected| expected.value);
    let simulations = [row.simulated_w_m2, row.project_w_m2, row.measurement.simulated_w_m2, expected_w_m2];
    simulations.into_iter().flatten().any(|value_w_m2| has_reading(row, value_w_m2))
}

fn review_copies_of_simulation(device: &Device, rows: &[&Comparison], findings: &mut Findings) {
    let cause = "These values equal the simulated or the expected ones to their last digit, which a measurement \
        does not.";
    let equal: Vec<&Comparison> = rows.iter().copied().filter(|row| equals_its_simulation(row)).collect();
    let has_four_digits =
        |row: &Comparison| row.measurement.half_digit_w_m2 <= FOUR_DIGITS * row.measurement.measured_w_m2;
    for row in equal.iter().filter(|row| has_four_digits(row) || are_too_many(&equal, rows)) {
        findings.record(EQUALS_SIMULATION, row.place(device), cause);
    }
}

/// Two rows may well read the same if they are of one case, or if their simulations are the same too.
fn is_a_copy_of(row: &Comparison, other: &Comparison) -> bool {
    let first = &row.measurement;
    let second = &other.measurement;
    let is_same_case = first.entry == second.entry && first.state == second.state && first.surface == second.surface;
    let rounding = first.half_digit_w_m2 / first.measured_w_m2;
    let simulations = row.simulated_w_m2.zip(other.simulated_w_m2);
    let should_differ = simulations.is_some_and(|(a, b)| (a / b - 1.0).abs() > 2.0 * rounding);
    first.purpose == second.purpose && first.measured_w_m2 == second.measured_w_m2 && should_differ && !is_same_case
}

/// `others` may be `rows` itself, which finds a value that was filled down a column.
fn review_copies_of_rows(device: &Device, rows: &[&Comparison], others: &[&Comparison], findings: &mut Findings) {
    let is_copied = |row: &&Comparison| others.iter().any(|other| is_a_copy_of(row, other));
    let copied: Vec<&Comparison> = rows.iter().copied().filter(is_copied).collect();
    if are_too_many(&copied, rows) {
        let cause = "These rows have the same value as others, of another beam, surface, module or band, which \
            measurements do not.";
        for row in copied {
            findings.record(VALUES_COPIED, row.place(device), cause);
        }
    }
}

fn review_expected_value(device: &Device, row: &Comparison, findings: &mut Findings) {
    let measurement = &row.measurement;
    let Some((expected, project_w_m2)) = measurement.expected_w_m2.zip(row.project_w_m2) else { return };
    let is_expected = |w_m2: f64| {
        let allowance_w_m2 = w_m2 * (SAME_DESIGN.ratio() - 1.0) + expected.half_digit;
        (expected.value - w_m2).abs() <= allowance_w_m2
    };
    // A validation is planned at the simulated power, and a laboratory may have to choose another.
    let at_sim_power_w_m2 = project_w_m2 / measurement.power.above(device.band(measurement.entry).sim_power).ratio();
    let is_as_planned = measurement.purpose == Purpose::Validation && is_expected(at_sim_power_w_m2);
    if !is_expected(project_w_m2) && !is_as_planned {
        let figures = format!("{:.4} against {project_w_m2:.4} W/m²", expected.value);
        let cause = "expected_w_m2 is not what this project simulates, so these rows come from the test plan of \
            another design, or their beam or power was changed.";
        findings.record(PLAN_OUTDATED, format!("{} ({figures})", measurement.place()), cause);
    }
}
