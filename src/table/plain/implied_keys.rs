//! Finds the band, module and channel of a plain table that has no column for them.
//!
//! An upper header row, the caption, the worksheet's title or the worksheet's name may state such a key.

use indexmap::IndexMap;

use crate::names::{NameKind, key};
use crate::problem::{Problem, Result};
use crate::table::cells::RawRow;
use crate::table::choose_sheets::ChosenSheet;
use crate::table::column::Column;
use crate::table::header::{Spanning, stacked_texts};
use crate::table::heading::{ColumnScope, Heading};
use crate::table::raw_table::{ImpliedKey, RawTable};
use crate::table::vocabulary::{KEY_KINDS, MentionedNames, Vocabulary};

/// Gives the tables of one worksheet their implied keys. Side-by-side tables are returned separately.
pub(super) fn with_implied_keys(
    tables: Vec<RawTable>,
    sheet_name: Option<&str>,
    columns: &[Column],
    vocabulary: &Vocabulary,
) -> Result<Vec<RawTable>> {
    let in_sheet_name = vocabulary.named_in(sheet_name);
    let later_tables = tables.iter().filter(|table| !table.shared_titles.is_empty());
    let in_later_captions = vocabulary.named_in_rows(later_tables.flat_map(|table| &table.titles));
    let mut tables = Vec::from_iter(tables.into_iter().flat_map(|table| side_by_side(table, columns, vocabulary)));
    for table in &mut tables {
        let in_caption = vocabulary.named_in_rows(&table.titles);
        let in_title = vocabulary.named_in_rows(&table.shared_titles);
        for kind in KEY_KINDS {
            // If later captions name a band, the band in the worksheet's title is only that of the first table.
            let statements = [
                (in_caption.only(kind), "the caption"),
                (in_title.only(kind).filter(|_| !in_later_captions.has(kind)), "the title"),
                (in_sheet_name.only(kind), "the sheet's name"),
            ];
            if table.lacks(kind, columns) && !table.implies(kind) {
                add_key(table, kind, &statements)?;
            }
        }
    }
    Ok(tables)
}

/// Adds the key that the statements agree on, if they give any. A statement is a name and the place that states it.
fn add_key(table: &mut RawTable, kind: NameKind, statements: &[(Option<&str>, &'static str)]) -> Result<()> {
    let mut stated = statements.iter().filter_map(|&(name, source)| Some((name?, source)));
    let Some((name, source)) = stated.next() else { return Ok(()) };
    if let Some((other_name, other_source)) = stated.find(|(other_name, _)| *other_name != name) {
        let noun = kind.noun();
        let cause = format!("the {noun} is {name} by {source}, but {other_name} by {other_source}");
        let remedy = format!("correct one of them, or add the column {noun}");
        return Err(Problem::new(cause, remedy).at_line(table.header_row.line));
    }
    table.implied.push(ImpliedKey { kind, name: name.to_owned(), source });
    Ok(())
}

/// Returns one table for each group of columns, if upper header texts such as `Low` and `Mid` span the same headings.
fn side_by_side(table: RawTable, columns: &[Column], vocabulary: &Vocabulary) -> Vec<RawTable> {
    let titles = table.shared_titles.iter().chain(&table.titles);
    let upper_rows: Vec<&RawRow> = titles.filter(|row| row.filled().count() > 1).collect();
    let stacks = stacked_texts(&upper_rows, table.headings.len(), Spanning::WithinRow);
    let names_above: Vec<MentionedNames> = stacks.into_iter().map(|stack| vocabulary.named_in(stack)).collect();
    let varies = |kind: NameKind| {
        let mut names = names_above.iter().filter_map(|named| named.only(kind));
        names.next().is_some_and(|first| names.any(|other| other != first))
    };
    let varying: Vec<NameKind> =
        KEY_KINDS.into_iter().filter(|&kind| table.lacks(kind, columns) && varies(kind)).collect();
    let mut groups = IndexMap::<Vec<&str>, Vec<usize>>::new();
    for (position, named) in names_above.iter().enumerate().take(end_of_groups(&table.headings)) {
        if let Some(names) = varying.iter().map(|&kind| named.only(kind)).collect() {
            groups.entry(names).or_default().push(position);
        }
    }
    if !share_a_heading(&table.headings, &groups) {
        return vec![table];
    }
    let grouped: Vec<usize> = groups.values().flatten().copied().collect();
    let mut tables = Vec::new();
    for (names, positions) in &groups {
        let mut group_table = table.clone();
        restrict_to_group(&mut group_table.headings, positions, &grouped);
        for (&kind, &name) in varying.iter().zip(names) {
            group_table.implied.push(ImpliedKey { kind, name: name.to_owned(), source: "the heading above" });
        }
        tables.push(group_table);
    }
    tables
}

/// Whether a column is unknown or a density, and so is not a key or a condition that all groups could share.
fn holds_values(heading: &Heading) -> bool {
    heading.column.is_none_or(|name| name.ends_with("_w_m2"))
}

/// Returns the position after the last group's columns. That group's name spans all columns to its right, but a
/// single `power_dbm` there still applies to every group.
fn end_of_groups(headings: &[Heading]) -> usize {
    let recurs = |heading: &Heading| headings.iter().filter(|other| key(&other.text) == key(&heading.text)).count() > 1;
    let after_recurring = headings.iter().rposition(recurs).map_or(0, |last| last + 1);
    after_recurring + headings[after_recurring..].iter().take_while(|heading| holds_values(heading)).count()
}

/// Whether a heading of the first group recurs in another group. This tells an upper header row from a note such as
/// `Channels: Low, Mid, High`, under which the headings all differ.
fn share_a_heading(headings: &[Heading], groups: &IndexMap<Vec<&str>, Vec<usize>>) -> bool {
    let spelling = |&position: &usize| key(&headings[position].text);
    let mut groups = groups.values();
    let Some(first) = groups.next() else { return false };
    let spellings: Vec<String> = first.iter().map(spelling).filter(|text| !text.is_empty()).collect();
    groups.flatten().any(|position| spellings.contains(&spelling(position)))
}

/// Keeps the columns of one group, those before the first group, and the keys outside all groups.
/// `grouped` holds the positions of the columns of all groups.
fn restrict_to_group(headings: &mut [Heading], group: &[usize], grouped: &[usize]) {
    for (position, heading) in headings.iter_mut().enumerate() {
        let is_before_the_groups = grouped.iter().all(|&other| position < other);
        let is_grouped = grouped.contains(&position);
        if !group.contains(&position) && !is_before_the_groups && (is_grouped || holds_values(heading)) {
            heading.scope = if is_grouped { ColumnScope::OtherGroup } else { ColumnScope::NoGroup };
            heading.column = None;
        }
    }
}

/// Refuses a table that does not name its band, module or channel while another table of the file does.
/// The default would then be a guess.
pub(super) fn check_keys_are_stated(tables: &[(&ChosenSheet, RawTable)], columns: &[Column]) -> Result<()> {
    for (sheet, table) in tables {
        for kind in KEY_KINDS.into_iter().filter(|&kind| table.lacks(kind, columns) && !table.implies(kind)) {
            if tables.iter().any(|(_, other)| other.implies(kind)) {
                let noun = kind.noun();
                let cause = format!("this table does not name one {noun}, though others of the file do");
                let remedy = format!("name the {noun} in its caption as the project does, or add the column {noun}");
                return Err(Problem::new(cause, remedy).at_line(table.header_row.line).in_file(&sheet.origin));
            }
        }
    }
    Ok(())
}
