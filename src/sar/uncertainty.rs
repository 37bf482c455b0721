//! `sar uncertainty`: a budget's standard uncertainties, and their combination.

use super::columns::printed;
use super::estimate::Estimate;
use super::figures::{ONE_DECIMAL, amount, known_to};
use super::formulas::root_sum_square;
use super::limit::is_over;
use super::line::Line;
use super::mass::Mass;
use super::worked::Worked;
use crate::finding::{Finding, Severity};
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::table::{Cell, Column, Figure, Row, Sheet};

/// Above this, measured SAR cannot be compared with the limit as it stands (IEEE 1528).
const MOST_EXPANDED_PCT: f64 = 30.0;

pub(super) const COLUMNS: &[Column] = &[
    Column::required("value_pct", &[]),
    Column::optional("kind", &[]),
    Column::optional("source", &[]),
    Column::optional("divisor", &[]),
    Column::optional("distribution", &[]),
    Column::optional("ci", &[]),
    Column::optional("ci_1g", &[]),
    Column::optional("ci_10g", &[]),
    printed("printed_1g_pct"),
    printed("printed_10g_pct"),
];

/// A row that totals the budget.
struct Total {
    label: &'static str,
    coverage_factor: f64,
}

/// k = 2 covers about 95 %, and is what IEEE 1528 reports.
const EXPANDED: Total = Total { label: "expanded", coverage_factor: 2.0 };
const TOTALS: [Total; 2] = [Total { label: "combined", coverage_factor: 1.0 }, EXPANDED];

fn result_column(mass: Mass) -> String {
    format!("uncertainty_{}g_pct", mass.grams())
}

fn over_the_most(expanded_pct: f64) -> String {
    format!("The expanded uncertainty is {expanded_pct:.1} %, over {MOST_EXPANDED_PCT} %. Reduce its largest terms.")
}

pub(super) fn work(line: &mut Line) -> Result<()> {
    let row = line.row;
    let total = total_in(row);
    for mass in Mass::BOTH {
        let estimate = if let Some(total) = &total {
            combined(row.sheet, mass)?.times(total.coverage_factor)
        } else if let Some(term) = contribution(row, mass)? {
            Estimate::of([term], |[term]| term)
        } else {
            continue;
        };
        let printed_as = format!("{}g_pct", mass.grams());
        line.add(&result_column(mass), 3, estimate)?;
        line.compare(&printed_as, 3, &[estimate])?;

        let held_pct = line.or_as_printed(&printed_as, estimate.value)?;
        let is_expanded = total.as_ref().is_some_and(|total| total.label == EXPANDED.label);
        if is_expanded && is_over(held_pct, MOST_EXPANDED_PCT) && !is_over(estimate.value, MOST_EXPANDED_PCT) {
            line.flag(Severity::Error, "over-uncertainty", over_the_most(held_pct));
        }
    }
    if total.is_none() && amount(row, "value_pct")?.is_some_and(|value| value.value > 0.0) {
        check_divisor(line)?;
    }
    if total.is_some() && row.text("value_pct").is_some_and(|text| text.starts_with(char::is_numeric)) {
        let message = "A total stands among the components' values, and was not compared. Check it by hand.";
        line.flag(Severity::Warning, "not-checked", message);
    }
    Ok(())
}

fn check_divisor(line: &mut Line) -> Result<()> {
    // Our choice: 1.7 may stand for the root of 3.
    const SAME: f64 = 0.02;
    let Some(distribution) = line.row.text("distribution") else { return Ok(()) };
    let Some(stated) = number_or_root(line.row, "divisor")? else {
        if is_normal(distribution) {
            line.assume("divisor-assumed", "A normal term without a divisor was taken at k = 1. Give its divisor.");
        }
        return Ok(());
    };
    let is_near = |usual: f64| (stated / usual - 1.0).abs() < SAME;
    let fits = match divisor_of(distribution) {
        Some(usual) => is_near(usual),
        None => !is_normal(distribution) || !is_near(3f64.sqrt()),
    };
    if !fits {
        line.flag(Severity::Warning, "divisor-differs", "The divisor is not that of the distribution. Correct one.");
    }
    Ok(())
}

fn is_normal(distribution: &str) -> bool {
    matches!(key(distribution).as_str(), "n" | "normal")
}

/// Holds the budget to the most that is allowed, and gives one without totals its two last rows.
pub(super) fn conclude(sheet: &Sheet, worked: &mut Worked) -> Result<()> {
    let mut combined_pct = [0.0; 2];
    for (own_pct, mass) in combined_pct.iter_mut().zip(Mass::BOTH) {
        *own_pct = combined(sheet, mass)?.value;
    }
    let expanded_pct = EXPANDED.coverage_factor * combined_pct[0].max(combined_pct[1]);
    if is_over(expanded_pct, MOST_EXPANDED_PCT) {
        worked.findings.push(Finding::error("over-uncertainty", &sheet.name, over_the_most(expanded_pct)));
    }
    if sheet.rows().any(|row| total_in(row).is_some()) {
        return Ok(());
    }
    let table = &mut worked.table;
    let label = sheet.position("kind").or(sheet.position("source")).map(|at| sheet.headings[at].text.as_str());
    let label_position = label.and_then(|heading| table.position(heading)).unwrap_or(0);
    for total in TOTALS {
        let mut cells = vec![Cell::Empty; table.columns.len()];
        cells[label_position] = total.label.into();
        for mass in Mass::BOTH {
            if let Some(position) = table.position(&result_column(mass)) {
                cells[position] = Cell::fixed(total.coverage_factor * mass.choose(combined_pct), 3);
            }
        }
        table.rows.push(cells);
        worked.lines.push(None);
    }
    Ok(())
}

/// A total is known by its label. A component such as `Combined isotropy` has a value and a divisor.
fn total_in(row: Row) -> Option<Total> {
    let is_a_number =
        |column| row.text(column).is_some_and(|text| text.contains(char::is_numeric) && !text.contains('='));
    let is_divided = is_a_number("divisor") || row.text("distribution").and_then(divisor_of).is_some();
    if is_a_number("value_pct") && is_divided {
        return None;
    }
    let labels: Vec<String> = (0..row.sheet.headings.len()).map(|position| key(row.verbatim(position))).collect();
    TOTALS.into_iter().find(|total| labels.iter().any(|label| label.starts_with(total.label)))
}

fn combined(sheet: &Sheet, mass: Mass) -> Result<Estimate> {
    let mut terms = Vec::new();
    for row in sheet.rows().filter(|&row| total_in(row).is_none()) {
        if let Some(term) = contribution(row, mass)? {
            terms.push(term);
        }
    }
    Ok(Estimate::of_list(&terms, root_sum_square))
}

/// A component's standard uncertainty; `None` for a row without a value.
fn contribution(row: Row, mass: Mass) -> Result<Option<Figure>> {
    let Some(value) = amount(row, "value_pct")? else { return Ok(None) };
    if value.value == 0.0 {
        return Ok(Some(known_to(value, ONE_DECIMAL)));
    }
    let of_this_mass = format!("ci_{}g", mass.grams());
    let sensitivity = match [of_this_mass.as_str(), "ci"].into_iter().find(|column| row.sheet.has(column)) {
        Some(column) => row.need(column, number_or_root(row, column)?)?.abs(),
        None => 1.0,
    };
    let factor = sensitivity / divisor(row)?;
    Ok(Some(known_to(value, ONE_DECIMAL).scaled(factor)))
}

/// As in `1.73`, `sqrt(3)` or `√3`.
fn number_or_root(row: Row, column: &str) -> Result<Option<f64>> {
    let Some(position) = row.sheet.position(column) else { return Ok(None) };
    let Some(text) = row.text_at(position) else { return Ok(None) };
    Ok(Some(match text.to_lowercase().strip_prefix("sqrt").or(text.strip_prefix('√')) {
        Some(radicand) => row.figure_in(position, radicand.trim_matches(['(', ')', ' ']))?.value.sqrt(),
        None => row.figure_in(position, text)?.value,
    }))
}

/// Stated, or else implied by the distribution.
fn divisor(row: Row) -> Result<f64> {
    match number_or_root(row, "divisor")? {
        // Of k = 1 and k = 2, this gives the larger uncertainty.
        None if row.text("distribution").is_some_and(is_normal) => Ok(1.0),
        None => row.need("divisor", row.text("distribution").and_then(divisor_of)),
        Some(divisor) if divisor > 0.0 => Ok(divisor),
        Some(_) => {
            Err(row.problem(format!("the divisor {} is not above zero", quoted(row.name("divisor")?)), "correct it"))
        }
    }
}

/// A distribution's half width over its standard deviation.
fn divisor_of(distribution: &str) -> Option<f64> {
    match key(distribution).as_str() {
        "rectangular" | "rect" | "r" => Some(3f64.sqrt()),
        "triangular" | "t" => Some(6f64.sqrt()),
        "ushaped" | "u" => Some(2f64.sqrt()),
        _ => None,
    }
}
