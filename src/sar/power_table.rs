//! Exemption limits as a table over frequency and distance: ISED's, or the user's own.

use super::columns::{FREQUENCY, SPACING};
use super::figures::figure_at;
use crate::names::key;
use crate::problem::{Problems, Result};
use crate::table::{Column, Glossary, Key, Meaning, Row, Sheet, Stack};
use crate::units::{Token, Unit, tokens};

/// The frequencies of the rows of `ISED_MW`.
const ISED_MHZ: [f64; 7] = [300.0, 450.0, 835.0, 1900.0, 2450.0, 3500.0, 5800.0];

/// The columns of `ISED_MW` are for 5 to 50 mm.
const ISED_STEP_MM: f64 = 5.0;
const ISED_DISTANCES: usize = 10;

/// The exemption limits of RSS-102 issue 5, as printed in the SAR report of FCC ID QRI-CMSMART4GWW.
const ISED_MW: [[u16; ISED_DISTANCES]; ISED_MHZ.len()] = [
    [71, 101, 132, 162, 193, 223, 254, 284, 315, 345],
    [52, 70, 88, 106, 123, 141, 159, 177, 195, 213],
    [17, 30, 42, 55, 67, 80, 92, 105, 117, 130],
    [7, 10, 18, 34, 60, 99, 153, 225, 316, 431],
    [4, 7, 15, 30, 52, 83, 123, 173, 235, 309],
    [2, 6, 16, 32, 55, 86, 124, 170, 225, 290],
    [1, 6, 15, 27, 41, 56, 71, 85, 97, 106],
];

#[derive(Clone, Copy, Debug)]
struct Entry {
    mhz: f64,
    distance_mm: f64,
    threshold_mw: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct PowerTable {
    /// The file that it came from, unless it is built in.
    pub(super) file: Option<String>,
    /// By frequency, and then by distance.
    entries: Vec<Entry>,
}

impl PowerTable {
    pub fn ised_issue_5() -> Self {
        let mut entries = Vec::new();
        for (mhz, row) in ISED_MHZ.into_iter().zip(ISED_MW) {
            for (steps, mw) in (1..).zip(row) {
                entries.push(Entry { mhz, distance_mm: f64::from(steps) * ISED_STEP_MM, threshold_mw: mw.into() });
            }
        }
        Self { file: None, entries }
    }

    pub fn read(sheets: &[Sheet]) -> Result<Self, Problems> {
        let mut entries = Problems::gather(sheets.iter().map(|sheet| sheet.each(Entry::read)))?.concat();
        entries.sort_by(|a, b| a.mhz.total_cmp(&b.mhz).then(a.distance_mm.total_cmp(&b.distance_mm)));
        let is_the_same_case = |a: &Entry, b: &Entry| a.mhz == b.mhz && a.distance_mm == b.distance_mm;
        if let (Some(twice), Some(sheet)) =
            (entries.chunk_by(is_the_same_case).find(|alike| alike.len() > 1), sheets.first())
        {
            let cause = format!("there are two thresholds for {} MHz at {} mm", twice[0].mhz, twice[0].distance_mm);
            return Err(sheet.problem(cause, "keep one of them").into());
        }
        Ok(Self { file: sheets.first().map(|sheet| sheet.name.clone()), entries })
    }

    /// Linear in frequency. `None` beyond the table, unless its edge is that of ISED's, which holds for all beyond.
    pub(super) fn threshold_mw(&self, mhz: f64, distance_mm: f64) -> Option<f64> {
        let rows: Vec<&[Entry]> = self.entries.chunk_by(|a, b| a.mhz == b.mhz).collect();
        let below = rows.iter().rfind(|row| row[0].mhz <= mhz);
        let above = rows.iter().find(|row| row[0].mhz >= mhz);
        let lower = below.or(above.filter(|row| row[0].mhz <= ISED_MHZ[0]))?;
        let upper = above.or(below.filter(|row| row[0].mhz >= ISED_MHZ[ISED_MHZ.len() - 1]))?;
        let span_mhz = upper[0].mhz - lower[0].mhz;
        let share = if span_mhz > 0.0 { (mhz - lower[0].mhz) / span_mhz } else { 0.0 };
        Some(at_distance(lower, distance_mm)? * (1.0 - share) + at_distance(upper, distance_mm)? * share)
    }
}

/// Between two distances the nearer, stricter one holds, by our choice.
fn at_distance(row: &[Entry], distance_mm: f64) -> Option<f64> {
    let nearer = row.iter().rfind(|entry| entry.distance_mm <= distance_mm.max(ISED_STEP_MM))?;
    Some(nearer.threshold_mw)
}

impl Entry {
    fn read(row: Row) -> Result<Self> {
        // The first row and the last column are printed as bounds.
        let edge = |column: &str, unit: Unit| {
            let position = row.need(column, row.sheet.position(column))?;
            let (figure, written) = row.need(column, row.printed_at(position)?)?;
            let stated = written.unit.or(row.sheet.headings[position].unit).unwrap_or(unit);
            let value = stated.convert(figure.value, unit).filter(|value| *value > 0.0 && written.tail.is_empty());
            value.ok_or_else(|| row.problem(format!("{column} is not one value above zero"), "correct it"))
        };
        let position = row.need(THRESHOLD.name, row.sheet.position(THRESHOLD.name))?;
        Ok(Self {
            mhz: edge(FREQUENCY.name, Unit::Mhz)?,
            distance_mm: edge(SPACING.name, Unit::Millimetres)?,
            threshold_mw: row.need(THRESHOLD.name, figure_at(row, position)?)?.value,
        })
    }
}

const THRESHOLD: Column = Column::required("threshold_mw", &[]);
const COLUMNS: [Column; 3] = [Column { required: true, ..FREQUENCY }, SPACING, THRESHOLD];

/// For a row per threshold, or a column per distance as the standard prints it.
pub(crate) struct PowerTableGlossary;

impl Glossary for PowerTableGlossary {
    fn columns(&self) -> &[Column] {
        &COLUMNS
    }

    fn meanings(&self, stacks: &[Stack]) -> Vec<Meaning> {
        let meaning = |stack: &Stack| {
            let text = stack.parts.join(" ");
            let unit = Unit::last_in(&text);
            let distance_mm = tokens(&text).into_iter().rev().find_map(|token| match token {
                Token::Quantity(number, unit) => unit.convert(number, Unit::Millimetres),
                _ => None,
            });
            let group = distance_mm.map(|mm| Key { column: SPACING.name, value: mm.to_string() });
            let by_its_words = if group.is_some() {
                Some(THRESHOLD.name)
            } else {
                key(&text).starts_with("freq").then_some(FREQUENCY.name)
            };
            Meaning { column: stack.named.or(by_its_words), unit, group: Vec::from_iter(group), ..Meaning::default() }
        };
        stacks.iter().map(meaning).collect()
    }
}
