//! Reads HFSS's near-field data (.nfd). A file holds E, H or both, with coordinates in metres and a block for each
//! frequency.

use super::columns::NearRowLayout;
use super::hfss_sweep::for_each_frequency;
use super::rows::LineCursor;
use super::scales::MM_PER_METRE;
use crate::field::e_and_h::FieldKind;
use crate::field::export::FieldBlock;
use crate::names::key;
use crate::problem::Result;

// These are the parts of the header, reduced to letters by `key`.
const POINT_COLUMNS: &str = "indexxyz";
const E_COLUMNS: &str = "exrealimageyrealimagezrealimag";
const H_COLUMNS: &str = "hxrealimaghyrealimaghzrealimag";

/// The coordinates start in this column, after the row's index.
const X_COLUMN: usize = 1;

pub(super) fn recognises(head: &str) -> bool {
    let first_line = head.trim_start().lines().next();
    first_line.is_some_and(|line| key(line).starts_with(POINT_COLUMNS))
}

pub(super) fn read(mut lines: LineCursor) -> Result<Vec<FieldBlock>> {
    let header = lines.next_heading()?;
    let Some(quantities) = header.and_then(|header| quantities(&header)) else {
        let cause = "after Index, X, Y and Z, the columns are not Ex(real, imag) to Hz(real, imag)";
        return Err(lines.problem(cause, "export the complex E and H of a Cartesian near-field setup"));
    };
    let columns = NearRowLayout::in_order(X_COLUMN, MM_PER_METRE, quantities);
    let mut blocks = Vec::new();
    let announced = for_each_frequency(&mut lines, |ghz, lines| {
        blocks.extend(columns.read(lines)?.into_blocks(Some(ghz), None));
        Ok(())
    })?;
    let announced = announced.unwrap_or(0);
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

/// Returns the fields that a header names, in the order of their columns.
fn quantities(header: &str) -> Option<&'static [Option<FieldKind>]> {
    match key(header).trim_start_matches(POINT_COLUMNS) {
        E_COLUMNS => Some(&[Some(FieldKind::E)]),
        H_COLUMNS => Some(&[Some(FieldKind::H)]),
        both if both == [E_COLUMNS, H_COLUMNS].concat() => Some(&[Some(FieldKind::E), Some(FieldKind::H)]),
        _ => None,
    }
}

/// Returns whether the last block has fewer points than the first. The format states no count to check against.
fn last_is_short(blocks: &[FieldBlock]) -> bool {
    matches!(blocks, [first, .., last] if last.points.len() < first.points.len())
}
