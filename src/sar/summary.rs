//! The highest SAR per exposure and equipment class, as a report's first page lists it.

use indexmap::IndexMap;

use super::formulas::Mass;
use super::inputs::{EXPOSURE, MASS, mass};
use super::worksheet::{self, Calculation, Estimate, Line, Worked};
use crate::finding::Severity;
use crate::names::key;
use crate::problem::{Problems, Result};
use crate::table::{Cell, Column, Row, Sheet, Table};

pub(crate) const PRINTED_COLUMNS: &[Column] = &[
    EXPOSURE,
    MASS,
    Column::optional("equipment_class", &["class"]),
    Column::optional("condition", &[]).key(),
    Column::required("printed_sar_w_kg", &[]),
];

struct Highest<'a> {
    estimate: Estimate,
    row: Row<'a>,
    class: &'a str,
    mass: Mass,
}

fn exposure_key(row: Row) -> Result<(String, Mass)> {
    Ok((key(row.name("exposure")?), mass(row)?))
}

/// Of reported SAR or of sums. With `printed`, that table comes back with each figure checked.
pub(crate) fn summarize(calculation: Calculation, sheet: &Sheet, printed: Option<&Sheet>) -> Result<Worked, Problems> {
    let is_sum = matches!(calculation, Calculation::Simultaneous { .. });
    let (result, class_column) =
        if is_sum { ("sum_w_kg", "other_class") } else { ("reported_sar_w_kg", "equipment_class") };
    let (lines, mut highest) = (calculation.lines(sheet)?, IndexMap::<_, Highest>::new());
    for (row, &estimate) in lines.iter().filter_map(|line| Some((line.row, line.results.get(result)?))) {
        let (exposure, class) = (exposure_key(row)?, row.text(class_column).unwrap_or_default());
        let mass = exposure.1;
        let known = highest.entry((exposure, key(class))).or_insert(Highest { estimate, row, class, mass });
        if estimate.value > known.estimate.value {
            known.row = row;
        }
        known.estimate = known.estimate.highest(estimate);
    }
    let mut findings = worksheet::findings(sheet, &lines);
    let Some(printed) = printed else {
        let table = Table::of(
            "summary",
            highest.values(),
            &[
                ("exposure", &|found| found.row.text("exposure").into()),
                ("mass_g", &|found| found.mass.grams().into()),
                ("equipment_class", &|found| found.class.into()),
                (result, &|found| Cell::fixed(found.estimate.value, 4)),
                ("band", &|found| found.row.text("band").into()),
                ("line", &|found| found.row.line().into()),
            ],
        );
        return Ok(Worked { table, findings });
    };
    let checked = printed.each(|row| {
        let mut line = Line::new(row);
        if row.text("condition").is_some_and(|condition| (key(condition) == "simultaneous") != is_sum) {
            return Ok(line);
        }
        let (exposure, class) = (exposure_key(row)?, key(row.text("equipment_class").unwrap_or_default()));
        let of_exposure = || {
            highest
                .iter()
                .filter(|((own, _), _)| *own == exposure)
                .map(|(_, found)| found.estimate)
                .reduce(Estimate::highest)
        };
        // The licensed transmitter takes part in every sum, and a table without classes has only one.
        let takes_all =
            !sheet.has(class_column) || class.is_empty() || is_sum && highest.keys().all(|(_, own)| *own != class);
        match if takes_all {
            of_exposure()
        } else {
            highest.get(&(exposure.clone(), class)).map(|found| found.estimate)
        } {
            Some(estimate) => drop(line.record("sar_w_kg", 4, estimate)?),
            None if row.text("printed_sar_w_kg").is_some() => {
                line.flag(Severity::Warning, "not-checked", "No row of the table gives this figure.")
            }
            None => {}
        }
        Ok(line)
    })?;
    findings.extend(worksheet::findings(printed, &checked));
    Ok(Worked { table: worksheet::table(printed, &checked, &["sar_w_kg"]), findings })
}
