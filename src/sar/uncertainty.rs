//! `sar uncertainty`: a budget's standard uncertainties, and their combination.

use super::estimate::Estimate;
use super::figures::{ONE_DECIMAL, amount, known_to, scaled};
use super::formulas::root_sum_square;
use super::line::Line;
use super::mass::Mass;
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::table::{Cell, Column, Figure, Row, Sheet, Table};

pub(super) const COLUMNS: &[Column] = &[
    Column::required("value_pct", &[]),
    Column::optional("kind", &[]),
    Column::optional("source", &[]),
    Column::optional("divisor", &[]),
    Column::optional("distribution", &[]),
    Column::optional("ci_1g", &[]),
    Column::optional("ci_10g", &[]),
];

/// A row that totals the budget.
struct Total {
    label: &'static str,
    coverage_factor: f64,
}

/// k = 2 covers about 95 %, and is what IEEE 1528 reports.
const TOTALS: [Total; 2] =
    [Total { label: "combined", coverage_factor: 1.0 }, Total { label: "expanded", coverage_factor: 2.0 }];

fn result_column(mass: Mass) -> String {
    format!("uncertainty_{}g_pct", mass.grams())
}

pub(super) fn work(line: &mut Line) -> Result<()> {
    let row = line.row;
    for mass in Mass::BOTH {
        let estimate = if let Some(term) = contribution(row, mass)? {
            Estimate::of([term], |[term]| term)
        } else if let Some(total) = total_in(row) {
            combined(row.sheet, mass)?.times(total.coverage_factor)
        } else {
            continue;
        };
        let printed_as = format!("{}g_pct", mass.grams());
        line.record_against(&result_column(mass), &printed_as, 3, estimate)?;
    }
    Ok(())
}

/// Gives a budget without totals its two last rows.
pub(super) fn append_totals(sheet: &Sheet, table: &mut Table) -> Result<()> {
    const FIRST_COLUMN: usize = 0;
    let has_totals = sheet.rows().any(|row| total_in(row).is_some());
    if has_totals || table.rows.is_empty() {
        return Ok(());
    }
    let label_position = sheet.position("kind").or(sheet.position("source")).unwrap_or(FIRST_COLUMN);
    for total in TOTALS {
        let mut cells = vec![Cell::Empty; table.columns.len()];
        cells[label_position] = total.label.into();
        for mass in Mass::BOTH {
            if let Some(position) = table.position(&result_column(mass)) {
                cells[position] = Cell::fixed(total.coverage_factor * combined(sheet, mass)?.value, 3);
            }
        }
        table.rows.push(cells);
    }
    Ok(())
}

/// A total is known by its label, and has no value of its own.
fn total_in(row: Row) -> Option<Total> {
    if row.text("value_pct").is_some() {
        return None;
    }
    let label = key(row.text("kind").or(row.text("source"))?);
    TOTALS.into_iter().find(|total| label.starts_with(total.label))
}

fn combined(sheet: &Sheet, mass: Mass) -> Result<Estimate> {
    let mut terms = Vec::new();
    for row in sheet.rows() {
        if let Some(term) = contribution(row, mass)? {
            terms.push(term);
        }
    }
    Ok(Estimate::of_list(&terms, root_sum_square))
}

/// A component's standard uncertainty; `None` for a row without a value.
fn contribution(row: Row, mass: Mass) -> Result<Option<Figure>> {
    let Some(value) = amount(row, "value_pct")? else { return Ok(None) };
    let column = format!("ci_{}g", mass.grams());
    let sensitivity = if row.sheet.has(&column) { row.need(&column, row.number(&column)?)?.abs() } else { 1.0 };
    let factor = sensitivity / divisor(row)?;
    Ok(Some(scaled(known_to(value, ONE_DECIMAL), factor)))
}

/// Stated as `1.73`, `sqrt(3)` or `√3`, or else implied by the distribution.
fn divisor(row: Row) -> Result<f64> {
    let (Some(position), Some(text)) = (row.sheet.position("divisor"), row.text("divisor")) else {
        return row.need("divisor", row.text("distribution").and_then(divisor_of));
    };
    let divisor = match text.strip_prefix("sqrt").or(text.strip_prefix('√')) {
        Some(radicand) => row.figure_in(position, radicand.trim_matches(['(', ')', ' ']))?.value.sqrt(),
        None => row.figure_in(position, text)?.value,
    };
    if divisor > 0.0 {
        Ok(divisor)
    } else {
        Err(row.problem(format!("the divisor {} is not above zero", quoted(text)), "correct it"))
    }
}

/// A distribution's half width over its standard deviation.
fn divisor_of(distribution: &str) -> Option<f64> {
    match key(distribution).as_str() {
        "rectangular" | "r" => Some(3f64.sqrt()),
        "triangular" | "t" => Some(6f64.sqrt()),
        "ushaped" | "u" => Some(2f64.sqrt()),
        // A normal term may be stated at k = 1 or k = 2.
        _ => None,
    }
}
