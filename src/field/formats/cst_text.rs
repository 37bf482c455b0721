//! CST Studio text and CSV exports. The two column orders differ only in their names.

use super::columns::Columns;
use super::rows::Lines;
use crate::field::export::Block;
use crate::problem::Result;

pub(super) fn recognises(head: &str) -> bool {
    head.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '#' | '"'))
        .strip_prefix('x')
        .is_some_and(|rest| rest.trim_start().starts_with('['))
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<Block>> {
    let header = lines.next_heading()?.unwrap_or_default();
    let labels = header.split(']').filter_map(|label| label.split_once('['));
    let labels: Vec<_> = labels
        .map(|(name, unit)| (name.trim_matches(|c: char| !c.is_alphanumeric()).to_owned(), Some(unit.to_owned())))
        .collect();
    let columns = Columns::by_name(&labels).map_err(|problem| problem.at_line(lines.number))?;
    let mut below_rule = lines.clone();
    if below_rule.next_heading()?.is_some_and(|rule| rule.trim_start_matches('#').starts_with("--")) {
        lines = below_rule;
    }
    let blocks = columns.read(&mut lines)?.blocks(None, None);
    lines.finish().map(|()| blocks)
}
