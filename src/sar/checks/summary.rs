//! `--summary`: finds the highest SAR per exposure and equipment class, and checks a report's summary against it.

use indexmap::IndexMap;

use super::calculation::Calculation;
use super::output_table::CheckedTable;
use super::reported::HIGHEST;
use crate::finding::Finding;
use crate::finding::about_sar::{NOT_IN_SUMMARY, NOT_SCALED, NOT_SUMMARIZED, OVER_LIMIT, SUMMARY_ROW_NOT_COMPARED};
use crate::names::key;
use crate::problem::{Problems, Result};
use crate::sar::formulas::Mass;
use crate::sar::names::{ExposureKind, band_key};
use crate::sar::reading::headings::SarGlossary;
use crate::sar::reading::{CLASS, EXPOSURE, LIMIT, MASS, RowCheck, SarLimit, ValueRange, table_findings};
use crate::table::{Cell, Column, Row, Sheet, Table};

const PRINTED_SAR: Column = Column::required("printed_sar_w_kg", &[]);

/// Returns the glossary for the headings of a report's summary table.
pub(crate) fn summary_glossary() -> SarGlossary {
    let condition = Column::optional("condition", &[]).key();
    SarGlossary::new(&[&[PRINTED_SAR, EXPOSURE, MASS, CLASS, Column::BAND.or_absent(), condition, LIMIT]])
        .adding(&["sar_w_kg"])
}

/// The quantity whose maxima a summary lists.
#[derive(Clone, Copy, PartialEq)]
enum SummaryQuantity {
    Reported,
    Sum,
}

impl SummaryQuantity {
    fn column(self) -> &'static str {
        match self {
            Self::Reported => "reported_sar_w_kg",
            Self::Sum => "sum_w_kg",
        }
    }

    fn result_of(self, check: &RowCheck) -> Option<ValueRange> {
        check.results.get(if self == Self::Reported { HIGHEST } else { self.column() }).copied()
    }

    fn class_column(self) -> &'static str {
        match self {
            Self::Reported => "equipment_class",
            Self::Sum => "other_class",
        }
    }

    /// Returns the quantity that a row of a printed summary gives, if its labels say so.
    fn printed_in(row: Row) -> Option<Self> {
        let mut labels = ["condition", "band", "equipment_class"].into_iter().filter_map(|column| row.text(column));
        if labels.any(|label| key(label).contains("simultaneous")) {
            return Some(Self::Sum);
        }
        row.text("condition").map(|_| Self::Reported)
    }
}

/// A row with a result, and the labels by which the summary groups it.
#[derive(Clone, Copy)]
struct SummaryEntry<'a> {
    row: Row<'a>,
    sar: ValueRange,
    exposure: &'a str,
    mass: Mass,
    class: Option<&'a str>,
    is_for_information: bool,
}

struct SarSummary<'a> {
    quantity: SummaryQuantity,
    entries: Vec<SummaryEntry<'a>>,
}

impl<'a> SarSummary<'a> {
    fn of(quantity: SummaryQuantity, checks: &mut [RowCheck<'a>]) -> Result<Self> {
        let mut entries = Vec::new();
        for check in checks {
            let Some(sar) = quantity.result_of(check) else {
                if !check.results.is_empty() || check.flags.iter().any(|flag| flag.kind.code == NOT_SCALED.code) {
                    check.flag(NOT_SUMMARIZED, "These rows have no reported SAR, and are not in the summary.");
                }
                continue;
            };
            let RowCheck { row, is_for_information, .. } = *check;
            let exposure = check.required_text("exposure")?;
            let class = row.text(quantity.class_column());
            entries.push(SummaryEntry { row, sar, exposure, mass: check.mass()?, class, is_for_information });
        }
        Ok(Self { quantity, entries })
    }

    /// Returns the index of the highest entry of each exposure, mass and class.
    fn maxima(&self) -> Vec<usize> {
        let mut highest = IndexMap::new();
        for (index, entry) in self.entries.iter().enumerate() {
            let known = highest.entry((key(entry.exposure), entry.mass, entry.class.map(key))).or_insert(index);
            if entry.sar.value > self.entries[*known].sar.value {
                *known = index;
            }
        }
        highest.into_values().collect()
    }

    fn table(&self) -> Table {
        Table::of(
            "summary",
            self.maxima().into_iter().map(|index| self.entries[index]),
            &[
                ("exposure", &|entry| entry.exposure.into()),
                ("mass_g", &|entry| entry.mass.grams().into()),
                ("equipment_class", &|entry| entry.class.into()),
                (self.quantity.column(), &|entry| Cell::fixed(entry.sar.value, 4)),
                ("band", &|entry| entry.row.text("band").into()),
                ("line", &|entry| entry.row.line().into()),
            ],
        )
    }

    /// Returns the indices of the entries that a row of a printed summary stands for.
    fn meant_by(&self, row: Row, exposure: &str, mass: Mass) -> Vec<usize> {
        let is_of_class = |entry: &SummaryEntry, class: &str| entry.class.map(key) == Some(key(class));
        let has_classes = self.entries.iter().any(|entry| entry.class.is_some());
        // The licensed transmitter takes part in every sum, so no sum is listed under its class.
        let is_in_every_sum = |class: &&str| {
            self.quantity == SummaryQuantity::Sum && !self.entries.iter().any(|entry| is_of_class(entry, class))
        };
        let class = row.text("equipment_class").filter(|class| has_classes && !is_in_every_sum(class));
        let band = row.text("band").filter(|band| !key(band).contains("simultaneous")).map(band_key);
        let is_meant = |entry: &SummaryEntry| {
            entry.mass == mass
                && ExposureKind::is_same(entry.exposure, exposure)
                && class.is_none_or(|class| is_of_class(entry, class))
                && (band.is_none() || entry.row.text("band").map(band_key) == band)
        };
        (0..self.entries.len()).filter(|&index| is_meant(&self.entries[index])).collect()
    }

    /// Checks a row of a printed summary, and adds the indices of the entries that it stands for to `covered`.
    fn check_printed<'p>(&self, row: Row<'p>, covered: &mut Vec<usize>) -> Result<RowCheck<'p>> {
        let mut check = RowCheck::new(row);
        if row.text(PRINTED_SAR.name).is_none() {
            return Ok(check);
        }
        let printed_quantity = SummaryQuantity::printed_in(row).unwrap_or(self.quantity);
        let exposure = check.required_text("exposure")?;
        let basis = check.basis()?;
        let printed_w_kg = check.or_printed_if_worse("sar_w_kg", 0.0)?;
        let limit = SarLimit::of(&mut check, basis)?;
        // A sum over the limit may pass by its SPLSR, which only the table of sums shows.
        if printed_quantity == SummaryQuantity::Reported && limit.is_exceeded(&mut check, printed_w_kg) {
            check.flag(OVER_LIMIT, format!("The printed SAR is {printed_w_kg} W/kg, over {limit}."));
        }
        if printed_quantity != self.quantity {
            check.skip_printed(PRINTED_SAR.name);
            let other = if self.quantity == SummaryQuantity::Sum { "reported" } else { "simultaneous" };
            check.flag(SUMMARY_ROW_NOT_COMPARED.naming(other), "These rows of the summary were not compared.");
            return Ok(check);
        }
        let meant = self.meant_by(row, exposure, basis.mass());
        if let Some(sar) = meant.iter().map(|&index| self.entries[index].sar).reduce(ValueRange::highest) {
            check.add_and_compare("sar_w_kg", 4, sar)?;
        }
        covered.extend(meant);
        check.confirm_assumptions();
        Ok(check)
    }

    fn maxima_not_in(&self, covered: &[usize]) -> Option<Finding> {
        let mut places = Vec::new();
        for index in self.maxima().into_iter().filter(|index| !covered.contains(index)) {
            let SummaryEntry { row, sar, exposure, mass, class, is_for_information } = self.entries[index];
            if !is_for_information {
                let case = format!("{exposure} {}", class.unwrap_or(""));
                places.push(format!("{} ({}, {} g: {:.3} W/kg)", row.place(), case.trim(), mass.grams(), sar.value));
            }
        }
        NOT_IN_SUMMARY.at_each(&places, "The printed summary lacks these maxima.")
    }
}

/// Summarizes reported SAR or sums. Given a `printed` summary, it returns that table instead, with each value checked.
pub(crate) fn summarize(
    calculation: &Calculation,
    sheets: &[Sheet],
    printed: Option<&[Sheet]>,
) -> Result<CheckedTable, Problems> {
    let quantity = match calculation {
        Calculation::Simultaneous { .. } => SummaryQuantity::Sum,
        _ => SummaryQuantity::Reported,
    };
    let mut checks = calculation.check_rows(sheets)?;
    let summary = SarSummary::of(quantity, &mut checks)?;
    let mut findings = calculation.findings(sheets, &checks);
    let Some(printed) = printed else { return Ok(CheckedTable::of_results(summary.table(), findings)) };

    let mut covered = Vec::new();
    let mut checked = Vec::new();
    for sheet in printed {
        checked.extend(sheet.each(|row| summary.check_printed(row, &mut covered))?);
    }
    findings.extend(table_findings(printed, &checked));
    findings.extend(summary.maxima_not_in(&covered));
    Ok(CheckedTable::of_rows(printed, &checked, &["sar_w_kg"], findings))
}
