//! Expected values are worked out by hand from the formulas in docs/sar.md.

mod arithmetic;
mod as_printed;
mod conditions;
mod exemptions;
mod loud;

use super::edition::Edition;
use super::exclusion::Exemption;
use super::power_table::PowerTable;
use super::worked::Worked;
use super::worksheet::Calculation;
use crate::finding::Severity;
use crate::problem::Problems;
use crate::table::{Figure, Glossary, Origin, Sheet};

const PLIMIT: Calculation = Calculation::Plimit { targets_w_kg: [Some(Figure { value: 1.0, half_digit: 0.0 }), None] };
const SUMS: Calculation = Calculation::Simultaneous { pd_limit_w_m2: 10.0 };

fn exclusion(edition: Edition) -> Calculation {
    Calculation::Exclusion(Exemption { edition, table: PowerTable::ised_issue_5() })
}

fn work(calculation: &Calculation, text: &[u8]) -> Result<Worked, Problems> {
    let topic = calculation.topic();
    let sheets = Sheet::parse_printed(text, &Origin::new("t.csv"), &topic)?;
    let mut worked = calculation.work(&sheets)?;
    for sheet in &sheets {
        worked.findings.extend(sheet.unread(topic.columns(), &|_| None)?);
    }
    Ok(worked)
}

/// The wanted columns of each row, joined by blanks.
fn results(calculation: &Calculation, text: &str, columns: &[&str]) -> Vec<String> {
    let table = work(calculation, text.as_bytes()).unwrap().table;
    let positions: Vec<usize> = columns.iter().map(|column| table.position(column).expect(column)).collect();
    let mut rows = Vec::new();
    for row in &table.rows {
        let cells: Vec<String> = positions.iter().map(|&position| row[position].to_string()).collect();
        rows.push(cells.join(" ").trim().to_owned());
    }
    rows
}

/// The codes of the errors and warnings, but for those that ask for further tests.
fn doubts(calculation: &Calculation, text: &str) -> Vec<&'static str> {
    const FURTHER_TESTS: [&str; 5] = ["repeat", "second-repeat", "third-repeat", "holder-check", "more-channels"];
    let mut findings = work(calculation, text.as_bytes()).unwrap().findings;
    findings.retain(|finding| finding.severity != Severity::Note && !FURTHER_TESTS.contains(&finding.code));
    findings.iter().map(|finding| finding.code).collect()
}

fn refusal(calculation: &Calculation, text: &str) -> String {
    work(calculation, text.as_bytes()).unwrap_err().to_string()
}
