//! HFSS near-field data (.nfd): E and H together, in metres, a block per frequency.

use super::columns::Columns;
use super::rows::Lines;
use crate::field::export::{Block, Quantity};
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::units::parse_frequency_ghz;

// The header's parts, as `key` spells them.
const POINT_COLUMNS: &str = "indexxyz";
const E_COLUMNS: &str = "exrealimageyrealimagezrealimag";
const H_COLUMNS: &str = "hxrealimaghyrealimaghzrealimag";

/// Column 0 is the index.
const X_COLUMN: usize = 1;
const MM_PER_METRE: f64 = 1e3;

pub(super) fn recognises(head: &str) -> bool {
    let first_line = head.trim_start().lines().next();
    first_line.is_some_and(|line| key(line).starts_with(POINT_COLUMNS))
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<Block>> {
    let header = lines.next_heading()?;
    let Some(quantities) = header.and_then(|header| quantities(&header)) else {
        let cause = "after Index, X, Y and Z, the columns are not Ex(real, imag) to Hz(real, imag)";
        return Err(lines.problem(cause, "export the complex E and H of a Cartesian near-field setup"));
    };
    let columns = Columns::in_order(X_COLUMN, MM_PER_METRE, quantities);
    let mut blocks = Vec::new();
    let mut announced = 0;
    while let Some(text) = lines.next_heading()? {
        match Heading::read(&text, &lines)? {
            Heading::Frequencies { count } => announced = count,
            Heading::Frequency { ghz } => blocks.extend(columns.read(&mut lines)?.blocks(Some(ghz), None)),
        }
    }
    if lines.next_row()?.is_some() {
        return Err(lines.problem("the rows have no Frequency line above them", "export the file again"));
    }
    let found = blocks.len() / quantities.len();
    if found < announced || last_is_short(&blocks) {
        let cause = format!("the file is cut off in block {found} of {announced} frequencies");
        return Err(lines.problem(cause, "export or copy it again"));
    }
    Ok(blocks)
}

/// The fields that a header names, in the order of their columns.
fn quantities(header: &str) -> Option<&'static [Option<Quantity>]> {
    match key(header).trim_start_matches(POINT_COLUMNS) {
        E_COLUMNS => Some(&[Some(Quantity::E)]),
        H_COLUMNS => Some(&[Some(Quantity::H)]),
        both if both == [E_COLUMNS, H_COLUMNS].concat() => Some(&[Some(Quantity::E), Some(Quantity::H)]),
        _ => None,
    }
}

/// HFSS's far fields have them too.
pub(super) enum Heading {
    /// Announces the number of blocks.
    Frequencies { count: usize },
    /// Starts a block.
    Frequency { ghz: f64 },
}

impl Heading {
    /// `text` is the line that `lines` returned last.
    pub fn read(text: &str, lines: &Lines) -> Result<Self> {
        Self::parse(text).ok_or_else(|| {
            lines.problem(format!("{} is neither a frequency nor a row", quoted(text)), "export the file again")
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let (word, value) = text.split_once(char::is_whitespace)?;
        match key(word).as_str() {
            "frequencies" => Some(Self::Frequencies { count: value.trim().parse().ok()? }),
            "frequency" => Some(Self::Frequency { ghz: parse_frequency_ghz(value)? }),
            _ => None,
        }
    }
}

/// The format states no number of points, so the first block is the measure.
fn last_is_short(blocks: &[Block]) -> bool {
    match blocks {
        [first, .., last] => last.points.len() < first.points.len(),
        _ => false,
    }
}
