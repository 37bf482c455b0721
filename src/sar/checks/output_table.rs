//! Builds the table that a calculation returns: the input columns, followed by the results.

use indexmap::{IndexMap, IndexSet};

use crate::finding::Finding;
use crate::finding::about_sar::DISAGREES;
use crate::sar::reading::{RowCheck, is_printed, yes_or_no};
use crate::table::{Cell, Row, Sheet, Table};

/// The role of an output column in its calculation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ColumnRole {
    Unused,
    /// The column was read as the input of this name.
    Input(&'static str),
    Result,
}

/// The output of a calculation: the table with its results, and the findings.
#[derive(Debug)]
pub(crate) struct CheckedTable {
    pub table: Table,
    /// The role of each column.
    pub roles: Vec<ColumnRole>,
    /// The line in the input file of each row. A row that the calculation added has none.
    pub lines: Vec<Option<usize>>,
    pub findings: Vec<Finding>,
}

impl CheckedTable {
    /// Wraps a table that consists only of results.
    pub(super) fn of_results(table: Table, findings: Vec<Finding>) -> Self {
        let roles = vec![ColumnRole::Result; table.columns.len()];
        Self { lines: vec![None; table.rows.len()], roles, table, findings }
    }

    /// Builds a table of the sheets' columns, the results, `flags` and, if the sheets print results, `agrees`.
    ///
    /// The results named in `always` have a column even where no row has a value.
    pub(super) fn of_rows(sheets: &[Sheet], checks: &[RowCheck], always: &[&str], findings: Vec<Finding>) -> Self {
        let mut results: IndexSet<&str> = always.iter().copied().collect();
        results.extend(checks.iter().flat_map(|check| check.added.keys().map(String::as_str)));
        let has_printed = sheets.iter().flat_map(|sheet| &sheet.headings).any(is_printed);
        let mut added: Vec<String> = results.iter().map(|&name| name.to_owned()).collect();
        added.push("flags".to_owned());
        if has_printed {
            added.push("agrees".to_owned());
        }

        let mut inputs = IndexMap::<String, ColumnRole>::new();
        let placements: Vec<_> = sheets.iter().map(|sheet| place_columns(sheet, &added, &mut inputs)).collect();
        let mut rows = Vec::new();
        for check in checks {
            let mut cells = vec![Cell::Empty; inputs.len()];
            for (_, placement) in
                sheets.iter().zip(&placements).filter(|(sheet, _)| std::ptr::eq(*sheet, check.row.sheet))
            {
                for &(position, column) in placement {
                    cells[column] = input_cell(check.row, position);
                }
            }
            cells.extend(results.iter().map(|&name| Cell::from(check.added.get(name).cloned())));
            cells.push(flag_codes(check).into());
            if has_printed {
                cells.push(check.agrees().map(yes_or_no).into());
            }
            rows.push(cells);
        }

        let roles = inputs.values().copied().chain(added.iter().map(|_| ColumnRole::Result)).collect();
        let columns = inputs.into_keys().chain(added).collect();
        let table = Table { name: "sar".to_owned(), columns, rows };
        Self { table, roles, lines: checks.iter().map(|check| Some(check.row.line())).collect(), findings }
    }
}

/// Adds a sheet's columns to the output's `inputs`, and pairs each position in the sheet with its output column.
///
/// Headings are made distinct from each other and from the `added` columns. Sheets share columns of equal heading.
fn place_columns(sheet: &Sheet, added: &[String], inputs: &mut IndexMap<String, ColumnRole>) -> Vec<(usize, usize)> {
    let mut sheet_names = Vec::new();
    let mut columns = Vec::new();
    for (position, heading) in sheet.headings.iter().enumerate() {
        let mut name = if heading.text.is_empty() { format!("column_{}", position + 1) } else { heading.text.clone() };
        while added.contains(&name) || sheet_names.contains(&name) {
            name = format!("input_{name}");
        }
        sheet_names.push(name.clone());
        let entry = inputs.entry(name);
        let column = entry.index();
        let role = entry.or_insert(ColumnRole::Unused);
        if let Some(meaning) = heading.column {
            *role = ColumnRole::Input(meaning);
        }
        if !heading.is_of_another_group() {
            columns.push((position, column));
        }
    }
    columns
}

fn input_cell(row: Row, position: usize) -> Cell {
    match row.plain_number(position) {
        Some(number) => Cell::Number(number.into()),
        None => row.verbatim(position).into(),
    }
}

/// Joins the codes of a row's flags. `disagrees` is left out, since the column `agrees` shows it.
fn flag_codes(check: &RowCheck) -> String {
    let flags = check.flags.iter().filter(|flag| flag.kind != DISAGREES);
    let codes: IndexSet<&str> = flags.map(|flag| flag.kind.code).collect();
    Vec::from_iter(codes).join(";")
}
