//! `sar uncertainty`: computes the standard uncertainties of a budget, and their combined and expanded totals.

use super::output_table::CheckedTable;
use crate::finding::about_sar::{DIVISOR_ASSUMED, DIVISOR_DIFFERS, OVER_UNCERTAINTY, TOTAL_NOT_COMPARED};
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::sar::formulas::{
    COVERAGE_FACTOR, MAX_EXPANDED_PCT, Mass, distribution_divisor, is_over, relative_difference, root_sum_square,
};
use crate::sar::reading::{ONE_DECIMAL, RowCheck, ValueRange, non_negative, printed_column, with_precision};
use crate::table::{Cell, Column, RoundedNumber, Row, Sheet};

pub(super) const COLUMNS: &[Column] = &[
    Column::required("value_pct", &[]),
    Column::optional("kind", &[]),
    Column::optional("source", &[]),
    Column::optional("divisor", &[]),
    Column::optional("distribution", &[]),
    Column::optional("ci", &[]),
    Column::optional("ci_1g", &[]),
    Column::optional("ci_10g", &[]),
    printed_column("printed_1g_pct"),
    printed_column("printed_10g_pct"),
];

/// A row that totals the budget.
struct BudgetTotal {
    label: &'static str,
    coverage_factor: f64,
}

const COMBINED: BudgetTotal = BudgetTotal { label: "combined", coverage_factor: 1.0 };
const EXPANDED: BudgetTotal = BudgetTotal { label: "expanded", coverage_factor: COVERAGE_FACTOR };

fn result_column(mass: Mass) -> String {
    format!("uncertainty_{}g_pct", mass.grams())
}

fn excess_cause(expanded_pct: f64) -> String {
    format!("The expanded uncertainty is {expanded_pct:.1} %, over {MAX_EXPANDED_PCT} %.")
}

pub(super) fn check_row(check: &mut RowCheck) -> Result<()> {
    let row = check.row;
    let total = total_in(row);
    for mass in Mass::BOTH {
        let uncertainty = if let Some(total) = &total {
            combined(row.sheet, mass)?.times(total.coverage_factor)
        } else if let Some(term) = standard_uncertainty(row, mass)? {
            ValueRange::of_figure(term)
        } else {
            continue;
        };
        let printed_as = format!("{}g_pct", mass.grams());
        check.add_result(&result_column(mass), 3, uncertainty)?;
        check.compare(&printed_as, 3, &[uncertainty])?;

        let worst_pct = check.or_printed_if_worse(&printed_as, uncertainty.value)?;
        let is_expanded = total.as_ref().is_some_and(|total| total.label == EXPANDED.label);
        // A computed total over the maximum is reported once for the table, by `add_totals`.
        if is_expanded && is_over(worst_pct, MAX_EXPANDED_PCT) && !is_over(uncertainty.value, MAX_EXPANDED_PCT) {
            check.flag(OVER_UNCERTAINTY, excess_cause(worst_pct));
        }
    }
    if total.is_none() && non_negative(row, "value_pct")?.is_some_and(|value| value.value > 0.0) {
        check_divisor(check)?;
    }
    if total.is_some() && row.text("value_pct").is_some_and(|text| text.starts_with(char::is_numeric)) {
        check.flag(TOTAL_NOT_COMPARED, "A total stands among the components' values, and was not compared.");
    }
    Ok(())
}

fn check_divisor(check: &mut RowCheck) -> Result<()> {
    // We chose this tolerance so that 1.7 may stand for √3.
    const TOLERANCE: f64 = 0.02;
    let Some(distribution) = check.row.text("distribution") else { return Ok(()) };
    let Some(stated) = number_or_root(check.row, "divisor")? else {
        if is_normal(distribution) {
            check.assume(DIVISOR_ASSUMED, "A normal term without a divisor was taken at k = 1.");
        }
        return Ok(());
    };
    let is_near = |usual| relative_difference(stated, usual) < TOLERANCE;
    let fits = match distribution_divisor(distribution) {
        Some(usual) => is_near(usual),
        None => !is_normal(distribution) || !is_near(3f64.sqrt()),
    };
    if !fits {
        check.flag(DIVISOR_DIFFERS, "The divisor is not that of the distribution.");
    }
    Ok(())
}

fn is_normal(distribution: &str) -> bool {
    matches!(key(distribution).as_str(), "n" | "normal")
}

/// Reports an expanded uncertainty over the maximum, and appends the rows of totals to a budget that has none.
pub(super) fn add_totals(sheet: &Sheet, output: &mut CheckedTable) -> Result<()> {
    let combined_pct = [combined(sheet, Mass::OneGram)?.value, combined(sheet, Mass::TenGrams)?.value];
    let expanded_pct = COVERAGE_FACTOR * combined_pct[0].max(combined_pct[1]);
    if is_over(expanded_pct, MAX_EXPANDED_PCT) {
        output.findings.push(OVER_UNCERTAINTY.at(&sheet.name, excess_cause(expanded_pct)));
    }
    if sheet.rows().any(|row| total_in(row).is_some()) {
        return Ok(());
    }
    let table = &mut output.table;
    let label = sheet.position("kind").or(sheet.position("source")).map(|at| sheet.headings[at].text.as_str());
    let label_position = label.and_then(|heading| table.position(heading)).unwrap_or(0);
    for total in [COMBINED, EXPANDED] {
        let mut cells = vec![Cell::Empty; table.columns.len()];
        cells[label_position] = total.label.into();
        for mass in Mass::BOTH {
            if let Some(position) = table.position(&result_column(mass)) {
                cells[position] = Cell::fixed(total.coverage_factor * mass.choose(combined_pct), 3);
            }
        }
        table.rows.push(cells);
        output.lines.push(None);
    }
    Ok(())
}

/// Recognizes a total by its label. A row with a value and a divisor, such as `Combined isotropy`, is a component.
fn total_in(row: Row) -> Option<BudgetTotal> {
    let is_a_number =
        |column| row.text(column).is_some_and(|text| text.contains(char::is_numeric) && !text.contains('='));
    let is_divided = is_a_number("divisor") || row.text("distribution").and_then(distribution_divisor).is_some();
    if is_a_number("value_pct") && is_divided {
        return None;
    }
    let labels: Vec<String> = (0..row.sheet.headings.len()).map(|position| key(row.verbatim(position))).collect();
    [COMBINED, EXPANDED].into_iter().find(|total| labels.iter().any(|label| label.starts_with(total.label)))
}

fn combined(sheet: &Sheet, mass: Mass) -> Result<ValueRange> {
    let mut terms = Vec::new();
    for row in sheet.rows().filter(|&row| total_in(row).is_none()) {
        terms.extend(standard_uncertainty(row, mass)?);
    }
    Ok(ValueRange::of_list(&terms, root_sum_square))
}

/// Computes a component's standard uncertainty, value × |sensitivity| / divisor, or `None` for a row without a value.
fn standard_uncertainty(row: Row, mass: Mass) -> Result<Option<RoundedNumber>> {
    let Some(value) = non_negative(row, "value_pct")? else { return Ok(None) };
    if value.value == 0.0 {
        return Ok(Some(with_precision(value, ONE_DECIMAL)));
    }
    let of_this_mass = format!("ci_{}g", mass.grams());
    let sensitivity = match [of_this_mass.as_str(), "ci"].into_iter().find(|column| row.sheet.has(column)) {
        Some(column) => row.need(column, number_or_root(row, column)?)?.abs(),
        None => 1.0,
    };
    let factor = sensitivity / divisor(row)?;
    Ok(Some(with_precision(value, ONE_DECIMAL).scaled(factor)))
}

/// Reads a cell such as `1.73`, `sqrt(3)` or `√3`.
fn number_or_root(row: Row, column: &str) -> Result<Option<f64>> {
    let Some(position) = row.sheet.position(column) else { return Ok(None) };
    let Some(text) = row.text_at(position) else { return Ok(None) };
    Ok(Some(match text.to_lowercase().strip_prefix("sqrt").or(text.strip_prefix('√')) {
        Some(radicand) => row.figure_in(position, radicand.trim_matches(['(', ')', ' ']))?.value.sqrt(),
        None => row.figure_in(position, text)?.value,
    }))
}

/// Returns the stated divisor, or else that of the distribution.
fn divisor(row: Row) -> Result<f64> {
    match number_or_root(row, "divisor")? {
        // A normal term is stated at k = 1 or k = 2, and k = 1 gives the larger uncertainty.
        None if row.text("distribution").is_some_and(is_normal) => Ok(1.0),
        None => row.need("divisor", row.text("distribution").and_then(distribution_divisor)),
        Some(divisor) if divisor > 0.0 => Ok(divisor),
        Some(_) => {
            Err(row.problem(format!("the divisor {} is not above zero", quoted(row.name("divisor")?)), "correct it"))
        }
    }
}
