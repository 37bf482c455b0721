//! The highest SAR per exposure and equipment class, as a report's first page lists it.

use indexmap::IndexMap;

use super::estimate::Estimate;
use super::inputs::{EXPOSURE, MASS, mass};
use super::line::Line;
use super::mass::Mass;
use super::worked::{self, Worked};
use super::worksheet::Calculation;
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

    fn class_column(self) -> &'static str {
        match self {
            Self::Reported => "equipment_class",
            Self::Sum => "other_class",
        }
    }

    /// What a row of a printed summary gives, if it says.
    fn printed_in(row: Row) -> Option<Self> {
        let condition = key(row.text("condition")?);
        Some(if condition == "simultaneous" { Self::Sum } else { Self::Reported })
    }
}

/// What has one figure in a summary. Names are as `names::key` gives them.
#[derive(PartialEq, Eq, Hash)]
struct Case {
    exposure: String,
    mass: Mass,
    /// Empty for a row that names none.
    class: String,
}

impl Case {
    fn of(row: Row, class_column: &str) -> Result<Self> {
        let class = match row.text(class_column) {
            Some(class) => key(class),
            None => String::new(),
        };
        Ok(Self { exposure: key(row.name("exposure")?), mass: mass(row)?, class })
    }
}

struct Highest<'a> {
    estimate: Estimate,
    row: Row<'a>,
    /// As the case's first row spells it.
    class: Option<&'a str>,
}

struct Summary<'a> {
    quantity: Quantity,
    has_classes: bool,
    highest: IndexMap<Case, Highest<'a>>,
}

impl<'a> Summary<'a> {
    fn of(quantity: Quantity, sheet: &Sheet, lines: &[Line<'a>]) -> Result<Self> {
        let class_column = quantity.class_column();
        let mut highest = IndexMap::new();
        for line in lines {
            let Some(&estimate) = line.results.get(quantity.column()) else { continue };
            let row = line.row;
            let first = Highest { estimate, row, class: row.text(class_column) };
            let known = highest.entry(Case::of(row, class_column)?).or_insert(first);
            if estimate.value > known.estimate.value {
                known.row = row;
            }
            known.estimate = known.estimate.highest(estimate);
        }
        Ok(Self { quantity, has_classes: sheet.has(class_column), highest })
    }

    fn table(&self) -> Table {
        Table::of(
            "summary",
            &self.highest,
            &[
                ("exposure", &|(_, highest)| highest.row.text("exposure").into()),
                ("mass_g", &|(case, _)| case.mass.grams().into()),
                ("equipment_class", &|(_, highest)| highest.class.into()),
                (self.quantity.column(), &|(_, highest)| Cell::fixed(highest.estimate.value, 4)),
                ("band", &|(_, highest)| highest.row.text("band").into()),
                ("line", &|(_, highest)| highest.row.line().into()),
            ],
        )
    }

    fn figure_for(&self, wanted: &Case) -> Option<Estimate> {
        // The licensed transmitter takes part in every sum, so no sum is listed under its class.
        let is_in_every_sum =
            self.quantity == Quantity::Sum && self.highest.keys().all(|case| case.class != wanted.class);
        let takes_any_class = !self.has_classes || wanted.class.is_empty() || is_in_every_sum;
        self.highest
            .iter()
            .filter(|(case, _)| case.exposure == wanted.exposure && case.mass == wanted.mass)
            .filter(|(case, _)| takes_any_class || case.class == wanted.class)
            .map(|(_, highest)| highest.estimate)
            .reduce(Estimate::highest)
    }

    /// Holds a row of a printed summary to this one.
    fn check<'p>(&self, row: Row<'p>) -> Result<Line<'p>> {
        let mut line = Line::new(row);
        if Quantity::printed_in(row).is_some_and(|quantity| quantity != self.quantity) {
            return Ok(line);
        }
        if let Some(estimate) = self.figure_for(&Case::of(row, "equipment_class")?) {
            line.record("sar_w_kg", 4, estimate)?;
        } else if row.text("printed_sar_w_kg").is_some() {
            line.flag(Severity::Warning, "not-checked", "No row of the table gives this figure.");
        }
        Ok(line)
    }
}

/// Of reported SAR or of sums. With `printed`, that table comes back with each figure checked.
pub(crate) fn summarize(calculation: Calculation, sheet: &Sheet, printed: Option<&Sheet>) -> Result<Worked, Problems> {
    let quantity = match calculation {
        Calculation::Simultaneous { .. } => Quantity::Sum,
        _ => Quantity::Reported,
    };
    let lines = calculation.lines(sheet)?;
    let summary = Summary::of(quantity, sheet, &lines)?;
    let mut findings = worked::findings(sheet, &lines);
    let Some(printed) = printed else { return Ok(Worked { table: summary.table(), findings }) };

    let checked = printed.each(|row| summary.check(row))?;
    findings.extend(worked::findings(printed, &checked));
    Ok(Worked { table: worked::table(printed, &checked, &["sar_w_kg"]), findings })
}
