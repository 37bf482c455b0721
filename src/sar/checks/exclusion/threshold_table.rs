//! Reads the user's table of exemption limits, which `--thresholds` gives in place of RSS-102 issue 5.

use crate::names::key;
use crate::problem::{Problems, Result};
use crate::sar::formulas::{PowerTable, ThresholdEntry};
use crate::sar::reading::{FREQUENCY, SPACING, figure_at};
use crate::table::{Column, ColumnMeaning, Glossary, KeyValue, PrintedColumn, Row, Sheet};
use crate::units::{HeadingToken, Unit, tokens};

const THRESHOLD: Column = Column::required("threshold_mw", &[]);
const COLUMNS: [Column; 3] = [Column { required: true, ..FREQUENCY }, SPACING, THRESHOLD];

impl PowerTable {
    pub fn read(sheets: &[Sheet]) -> Result<Self, Problems> {
        let mut entries = Problems::gather(sheets.iter().map(|sheet| sheet.each(read_entry)))?.concat();
        entries.sort_by(|a, b| a.mhz.total_cmp(&b.mhz).then(a.distance_mm.total_cmp(&b.distance_mm)));
        let mut by_case = entries.chunk_by(|a, b| a.mhz == b.mhz && a.distance_mm == b.distance_mm);
        if let Some([twice, ..]) = by_case.find(|alike| alike.len() > 1) {
            let cause = format!("there are two thresholds for {} MHz at {} mm", twice.mhz, twice.distance_mm);
            return Err(sheets[0].problem(cause, "keep one of them").into());
        }
        Ok(Self { file: sheets.first().map(|sheet| sheet.name.clone()), entries })
    }
}

fn read_entry(row: Row) -> Result<ThresholdEntry> {
    // The standard prints the ends of each axis as bounds, such as `≤5 mm`, so a bound counts as its value here.
    let coordinate = |column: &str, unit: Unit| {
        let position = row.need(column, row.sheet.position(column))?;
        let (figure, written) = row.need(column, row.printed_at(position)?)?;
        let stated = written.unit.or(row.sheet.headings[position].unit).unwrap_or(unit);
        let value = stated.convert(figure.value, unit).filter(|value| *value > 0.0 && written.tail.is_empty());
        value.ok_or_else(|| row.problem(format!("{column} is not one value above zero"), "correct it"))
    };
    let position = row.need(THRESHOLD.name, row.sheet.position(THRESHOLD.name))?;
    Ok(ThresholdEntry {
        mhz: coordinate(FREQUENCY.name, Unit::Mhz)?,
        distance_mm: coordinate(SPACING.name, Unit::Millimetres)?,
        threshold_mw: row.need(THRESHOLD.name, figure_at(row, position)?)?.value,
    })
}

/// The glossary for a table with one row per threshold, or with one column per distance as the standard prints it.
pub(crate) struct PowerTableGlossary;

impl Glossary for PowerTableGlossary {
    fn columns(&self) -> &[Column] {
        &COLUMNS
    }

    fn meanings(&self, stacks: &[PrintedColumn]) -> Vec<ColumnMeaning> {
        let meaning = |printed: &PrintedColumn| {
            let text = printed.parts.join(" ");
            let unit = Unit::last_in(&text);
            let distance_mm = tokens(&text).into_iter().rev().find_map(|token| match token {
                HeadingToken::Quantity(number, unit) => unit.convert(number, Unit::Millimetres),
                _ => None,
            });
            let group = distance_mm.map(|mm| KeyValue { column: SPACING.name, value: mm.to_string() });
            let frequency = key(&text).starts_with("freq").then_some(FREQUENCY.name);
            let by_its_words = if group.is_some() { Some(THRESHOLD.name) } else { frequency };
            ColumnMeaning {
                column: printed.named.or(by_its_words),
                unit,
                group: Vec::from_iter(group),
                ..ColumnMeaning::default()
            }
        };
        stacks.iter().map(meaning).collect()
    }
}
