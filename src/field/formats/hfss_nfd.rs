//! HFSS near-field data (.nfd): E and H together, in metres, a block per frequency.

use super::columns::{Columns, no_phase};
use super::rows::Lines;
use crate::field::export::{Block, Quantity};
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::units::parse_frequency_ghz;

pub(super) fn recognises(head: &str) -> bool {
    key(head.trim_start().lines().next().unwrap_or_default()).starts_with("indexxyz")
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<Block>> {
    let header = key(&lines.next_heading()?.unwrap_or_default());
    let held = |letters: &[&str]| {
        letters
            .iter()
            .flat_map(|letter| ["x", "y", "z"].map(|axis| format!("{letter}{axis}realimag")))
            .collect::<String>()
    };
    let quantities: &[_] = match header.trim_start_matches("indexxyz") {
        fields if fields == held(&["e", "h"]) => &[Some(Quantity::E), Some(Quantity::H)],
        fields if fields == held(&["e"]) => &[Some(Quantity::E)],
        fields if fields == held(&["h"]) => &[Some(Quantity::H)],
        _ => return Err(no_phase("the columns are not the real and imaginary parts of Ex to Hz").at_line(lines.number)),
    };
    let columns = Columns::in_order(1, 1e3, quantities);
    let (mut blocks, mut announced) = (Vec::new(), 0);
    while let Some(heading) = lines.next_heading()? {
        let (word, value) = heading.split_once(char::is_whitespace).unwrap_or_default();
        match (key(word).as_str(), value.trim().parse::<usize>(), parse_frequency_ghz(value)) {
            ("frequencies", Ok(count), _) => announced = count,
            ("frequency", _, Some(ghz)) => blocks.extend(columns.read(&mut lines)?.blocks(Some(ghz), None)),
            _ => {
                return Err(lines.problem(
                    format!("{} is neither a frequency nor a row", quoted(&heading)),
                    "export the file again",
                ));
            }
        }
    }
    if lines.next_row()?.is_some() {
        return Err(lines.problem("the rows have no Frequency line above them", "export the file again"));
    }
    let found = blocks.len() / quantities.len();
    if found < announced
        || blocks.last().zip(blocks.first()).is_some_and(|(last, first)| last.points.len() < first.points.len())
    {
        return Err(lines.problem(
            format!("the file is cut off in block {found} of {announced} frequencies"),
            "export or copy it again",
        ));
    }
    Ok(blocks)
}
