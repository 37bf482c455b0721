//! CST Studio text and CSV exports. The two column orders differ only in their names.

use super::columns::{Columns, Label};
use super::rows::Lines;
use crate::field::export::Block;
use crate::problem::Result;

/// The file starts with `x [`, perhaps quoted or as a comment.
pub(super) fn recognises(head: &str) -> bool {
    let start = head.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '#' | '"'));
    start.strip_prefix('x').is_some_and(|rest| rest.trim_start().starts_with('['))
}

/// Its names for the parts, or its line of dashes under the header.
pub(super) fn has_own_marks(head: &str) -> bool {
    ["exre [", "hxre [", "-----"].iter().any(|mark| head.contains(mark))
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<Block>> {
    let labels = match lines.next_heading()? {
        Some(header) => labels(&header),
        // Refused below, for want of an x column.
        None => Vec::new(),
    };
    let columns = Columns::by_name(&labels).map_err(|problem| problem.at_line(lines.number))?;
    skip_rule(&mut lines)?;
    let blocks = columns.read(&mut lines)?.blocks(None, None);
    lines.finish()?;
    Ok(blocks)
}

/// Splits `x [mm] y [mm] …` into names and units.
fn labels(header: &str) -> Vec<Label> {
    let mut labels = Vec::new();
    for label in header.split(']') {
        if let Some((name, unit)) = label.split_once('[') {
            let name = name.trim_matches(|c: char| !c.is_alphanumeric());
            labels.push((name.to_owned(), Some(unit.to_owned())));
        }
    }
    labels
}

/// Passes over the line of dashes under the header, if there is one.
fn skip_rule(lines: &mut Lines) -> Result<()> {
    let mut ahead = lines.clone();
    if ahead.next_heading()?.is_some_and(|line| line.trim_start_matches('#').starts_with("--")) {
        *lines = ahead;
    }
    Ok(())
}
