//! Tests of the calculations, from a table's text to its results. The expected values follow from
//! the formulas in docs/sar.md.

mod arithmetic;
mod as_printed;
mod conditions;
mod exclusion;
mod input_errors;

use crate::finding::Severity;
use crate::problem::{Problems, Result};
use crate::sar::checks::exclusion::Exemption;
use crate::sar::checks::{Calculation, CheckedTable};
use crate::sar::formulas::{Edition, PowerTable};
use crate::table::{Glossary, RoundedNumber, Sheet, TableOrigin};

const PLIMIT: Calculation =
    Calculation::Plimit { targets_w_kg: [Some(RoundedNumber { value: 1.0, half_digit: 0.0 }), None] };
const REPORTED: Calculation = Calculation::Reported;
const SUMS: Calculation = Calculation::Simultaneous { pd_limit_w_m2: 10.0 };

fn exclusion(edition: Edition) -> Calculation {
    Calculation::Exclusion(Exemption { edition, table: PowerTable::ised_issue_5() })
}

fn run(calculation: &Calculation, text: &[u8]) -> Result<CheckedTable, Problems> {
    let glossary = calculation.glossary();
    let sheets = Sheet::parse_printed(text, &TableOrigin::new("t.csv"), &glossary)?;
    let mut output = calculation.check_tables(&sheets)?;
    for sheet in &sheets {
        output.findings.extend(sheet.unread(glossary.columns(), &|_| None)?);
    }
    Ok(output)
}

/// Returns the wanted columns of each output row, joined by spaces.
fn results(calculation: &Calculation, text: &str, columns: &[&str]) -> Vec<String> {
    let table = run(calculation, text.as_bytes()).unwrap().table;
    let positions: Vec<usize> = columns.iter().map(|column| table.position(column).expect(column)).collect();
    let mut rows = Vec::new();
    for row in &table.rows {
        let cells: Vec<String> = positions.iter().map(|&position| row[position].to_string()).collect();
        rows.push(cells.join(" ").trim().to_owned());
    }
    rows
}

/// Returns the codes of the errors and warnings, except those that ask for further tests.
fn finding_codes(calculation: &Calculation, text: &str) -> Vec<&'static str> {
    const FURTHER_TESTS: [&str; 5] = ["repeat", "second-repeat", "third-repeat", "holder-check", "more-channels"];
    let mut findings = run(calculation, text.as_bytes()).unwrap().findings;
    findings.retain(|finding| finding.severity != Severity::Note && !FURTHER_TESTS.contains(&finding.code));
    findings.iter().map(|finding| finding.code).collect()
}

fn refusal(calculation: &Calculation, text: &str) -> String {
    run(calculation, text.as_bytes()).unwrap_err().to_string()
}
