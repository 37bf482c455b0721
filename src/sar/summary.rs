//! The highest SAR per exposure and equipment class, as a report's first page lists it.

use indexmap::IndexMap;

use super::band::band_key;
use super::columns::{CLASS, EXPOSURE, LIMIT, MASS};
use super::estimate::Estimate;
use super::exposure::Exposure;
use super::findings::findings;
use super::headings::Topic;
use super::limit::Limit;
use super::line::Line;
use super::mass::Mass;
use super::reported::HIGHEST;
use super::worked::Worked;
use super::worksheet::Calculation;
use crate::finding::Finding;
use crate::finding::Severity::{Error, Warning};
use crate::names::key;
use crate::problem::{Problems, Result};
use crate::table::{Cell, Column, Row, Sheet, Table};

const PRINTED_SAR: Column = Column::required("printed_sar_w_kg", &[]);

/// What the headings of a printed summary may mean.
pub(crate) fn summary_topic() -> Topic {
    let condition = Column::optional("condition", &[]).key();
    Topic::new(&[&[PRINTED_SAR, EXPOSURE, MASS, CLASS, Column::BAND.or_absent(), condition, LIMIT]])
        .adding(&["sar_w_kg"])
}

/// What is summarized.
#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Reported,
    Sum,
}

impl Quantity {
    fn column(self) -> &'static str {
        match self {
            Self::Reported => "reported_sar_w_kg",
            Self::Sum => "sum_w_kg",
        }
    }

    fn of_line(self, line: &Line) -> Option<Estimate> {
        line.results.get(if self == Self::Reported { HIGHEST } else { self.column() }).copied()
    }

    fn class_column(self) -> &'static str {
        match self {
            Self::Reported => "equipment_class",
            Self::Sum => "other_class",
        }
    }

    /// What a row of a printed summary gives, if it says.
    fn printed_in(row: Row) -> Option<Self> {
        let mut labels = ["condition", "band", "equipment_class"].into_iter().filter_map(|column| row.text(column));
        if labels.any(|label| key(label).contains("simultaneous")) {
            return Some(Self::Sum);
        }
        row.text("condition").map(|_| Self::Reported)
    }
}

/// A row of the table that has a result.
#[derive(Clone, Copy)]
struct Entry<'a> {
    row: Row<'a>,
    estimate: Estimate,
    exposure: &'a str,
    mass: Mass,
    class: Option<&'a str>,
    is_for_information: bool,
}

struct Summary<'a> {
    quantity: Quantity,
    entries: Vec<Entry<'a>>,
}

impl<'a> Summary<'a> {
    fn of(quantity: Quantity, lines: &mut [Line<'a>]) -> Result<Self> {
        let mut entries = Vec::new();
        for line in lines {
            let Some(estimate) = quantity.of_line(line) else {
                if !line.results.is_empty() || line.flags.iter().any(|flag| flag.code == "not-scaled") {
                    line.flag(
                        Warning,
                        "not-in-summary",
                        "These rows have no reported SAR, and are not in the summary.",
                    );
                }
                continue;
            };
            let row = line.row;
            entries.push(Entry {
                row,
                estimate,
                exposure: line.needed_text("exposure")?,
                mass: line.mass()?,
                class: row.text(quantity.class_column()),
                is_for_information: line.is_for_information,
            });
        }
        Ok(Self { quantity, entries })
    }

    /// The index of the highest entry of each exposure, mass and class.
    fn maxima(&self) -> Vec<usize> {
        let mut highest = IndexMap::new();
        for (index, entry) in self.entries.iter().enumerate() {
            let known = highest.entry((key(entry.exposure), entry.mass, entry.class.map(key))).or_insert(index);
            if entry.estimate.value > self.entries[*known].estimate.value {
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
                (self.quantity.column(), &|entry| Cell::fixed(entry.estimate.value, 4)),
                ("band", &|entry| entry.row.text("band").into()),
                ("line", &|entry| entry.row.line().into()),
            ],
        )
    }

    /// The indices of the entries that a row of a printed summary stands for.
    fn meant_by(&self, row: Row, exposure: &str, mass: Mass) -> Vec<usize> {
        let is_of_class = |entry: &Entry, class: &str| entry.class.is_some_and(|own| key(own) == key(class));
        let has_classes = self.entries.iter().any(|entry| entry.class.is_some());
        // The licensed transmitter takes part in every sum, so no sum is listed under its class.
        let is_in_every_sum = |class: &&str| {
            self.quantity == Quantity::Sum && !self.entries.iter().any(|entry| is_of_class(entry, class))
        };
        let class = row.text("equipment_class").filter(|class| has_classes && !is_in_every_sum(class));
        let band = row.text("band").filter(|band| !key(band).contains("simultaneous")).map(band_key);
        let is_meant = |entry: &Entry| {
            entry.mass == mass
                && Exposure::is_same(entry.exposure, exposure)
                && class.is_none_or(|class| is_of_class(entry, class))
                && (band.is_none() || entry.row.text("band").map(band_key) == band)
        };
        (0..self.entries.len()).filter(|&index| is_meant(&self.entries[index])).collect()
    }

    /// Holds a row of a printed summary to this one, and adds the entries that it covers.
    fn check<'p>(&self, row: Row<'p>, covered: &mut Vec<usize>) -> Result<Line<'p>> {
        let mut line = Line::new(row);
        if row.text(PRINTED_SAR.name).is_none() {
            return Ok(line);
        }
        let printed_quantity = Quantity::printed_in(row).unwrap_or(self.quantity);
        let exposure = line.needed_text("exposure")?;
        let basis = line.basis()?;
        let printed_w_kg = line.or_as_printed("sar_w_kg", 0.0)?;
        let limit = Limit::of(&mut line, basis)?;
        // A sum may pass by the distance of its peaks, which the table of sums shows.
        if printed_quantity == Quantity::Reported && limit.is_exceeded(&mut line, printed_w_kg) {
            line.flag(Error, "over-limit", format!("The printed SAR is {printed_w_kg} W/kg, over {limit}."));
        }
        if printed_quantity != self.quantity {
            line.excuse(PRINTED_SAR.name);
            let other = if self.quantity == Quantity::Sum { "reported" } else { "simultaneous" };
            let message = format!("These rows of the summary were not compared. Check them with `sar {other}`.");
            line.flag(Warning, "not-checked", message);
            return Ok(line);
        }
        let meant = self.meant_by(row, exposure, basis.mass());
        if let Some(estimate) = meant.iter().map(|&index| self.entries[index].estimate).reduce(Estimate::highest) {
            line.record("sar_w_kg", 4, estimate)?;
        }
        covered.extend(meant);
        line.settle_assumptions();
        Ok(line)
    }

    fn maxima_not_in(&self, covered: &[usize]) -> Option<Finding> {
        let mut places = Vec::new();
        for index in self.maxima().into_iter().filter(|index| !covered.contains(index)) {
            let Entry { row, estimate, exposure, mass, class, is_for_information } = self.entries[index];
            if !is_for_information {
                let case = format!("{exposure} {}", class.unwrap_or(""));
                places.push(format!(
                    "{} ({}, {} g: {:.3} W/kg)",
                    row.place(),
                    case.trim(),
                    mass.grams(),
                    estimate.value
                ));
            }
        }
        let message = "The printed summary lacks these maxima. Add them.";
        Finding::grouped(Warning, "not-in-summary", &places, message)
    }
}

/// Of reported SAR or of sums. With `printed`, that table comes back with each figure checked.
pub(crate) fn summarize(
    calculation: &Calculation,
    sheets: &[Sheet],
    printed: Option<&[Sheet]>,
) -> Result<Worked, Problems> {
    let quantity = match calculation {
        Calculation::Simultaneous { .. } => Quantity::Sum,
        _ => Quantity::Reported,
    };
    let mut lines = calculation.lines(sheets)?;
    let summary = Summary::of(quantity, &mut lines)?;
    let mut found = calculation.findings(sheets, &lines);
    let Some(printed) = printed else { return Ok(Worked { findings: found, ..Worked::of_table(summary.table()) }) };

    let mut covered = Vec::new();
    let mut checked = Vec::new();
    for sheet in printed {
        checked.extend(sheet.each(|row| summary.check(row, &mut covered))?);
    }
    found.extend(findings(printed, &checked));
    found.extend(summary.maxima_not_in(&covered));
    Ok(Worked { findings: found, ..Worked::of_lines(printed, &checked, &["sar_w_kg"]) })
}
