//! The table that the lines of a calculation make.

use indexmap::{IndexMap, IndexSet};

use super::findings::is_printed;
use super::line::{DISAGREES, Line, yes_or_no};
use crate::finding::Finding;
use crate::table::{Cell, Row, Sheet, Table};

/// What a column of the table is to its calculation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Unused,
    /// It was read as this column.
    Input(&'static str),
    Result,
}

/// A table with its results.
#[derive(Debug)]
pub(crate) struct Worked {
    pub table: Table,
    /// One for each column.
    pub roles: Vec<Role>,
    /// For each row that has one, its line in the file.
    pub lines: Vec<Option<usize>>,
    pub findings: Vec<Finding>,
}

impl Worked {
    /// Of results alone.
    pub(super) fn of_table(table: Table) -> Self {
        let roles = vec![Role::Result; table.columns.len()];
        Self { lines: vec![None; table.rows.len()], roles, table, findings: Vec::new() }
    }

    /// The sheets' own columns, then the results, `flags` and, beside printed values, `agrees`.
    ///
    /// The results in `always` have a column even where no row has a value.
    pub(super) fn of_lines(sheets: &[Sheet], lines: &[Line], always: &[&str]) -> Self {
        let mut results: IndexSet<&str> = always.iter().copied().collect();
        for line in lines {
            results.extend(line.added.keys().map(String::as_str));
        }
        let has_printed = sheets.iter().flat_map(|sheet| &sheet.headings).any(is_printed);
        let mut added: Vec<String> = results.iter().map(|&name| name.to_owned()).collect();
        added.push("flags".to_owned());
        if has_printed {
            added.push("agrees".to_owned());
        }

        let mut inputs = IndexMap::<String, Role>::new();
        let places: Vec<Places> = sheets.iter().map(|sheet| Places::of(sheet, &added, &mut inputs)).collect();
        let mut rows = Vec::new();
        for line in lines {
            let mut cells = vec![Cell::Empty; inputs.len()];
            for places in places.iter().filter(|places| std::ptr::eq(places.sheet, line.row.sheet)) {
                for &(position, column) in &places.columns {
                    cells[column] = input_cell(line.row, position);
                }
            }
            cells.extend(results.iter().map(|&name| Cell::from(line.added.get(name).cloned())));
            cells.push(flag_codes(line).into());
            if has_printed {
                cells.push(line.agrees().map(yes_or_no).into());
            }
            rows.push(cells);
        }

        let roles = inputs.values().copied().chain(added.iter().map(|_| Role::Result)).collect();
        let columns = inputs.into_keys().chain(added).collect();
        Self {
            table: Table { name: "sar".to_owned(), columns, rows },
            roles,
            lines: lines.iter().map(|line| Some(line.row.line())).collect(),
            findings: Vec::new(),
        }
    }
}

/// Where the columns of one sheet stand in the table.
struct Places<'a> {
    sheet: &'a Sheet,
    /// A position in the sheet, and the table's column.
    columns: Vec<(usize, usize)>,
}

impl<'a> Places<'a> {
    /// Headings are made distinct from each other and from the added columns. Sheets share those that are alike.
    fn of(sheet: &'a Sheet, added: &[String], inputs: &mut IndexMap<String, Role>) -> Self {
        let mut own_names = Vec::new();
        let mut columns = Vec::new();
        for (position, heading) in sheet.headings.iter().enumerate() {
            let mut name =
                if heading.text.is_empty() { format!("column_{}", position + 1) } else { heading.text.clone() };
            while added.contains(&name) || own_names.contains(&name) {
                name = format!("input_{name}");
            }
            own_names.push(name.clone());
            let entry = inputs.entry(name);
            let column = entry.index();
            let role = entry.or_insert(Role::Unused);
            if let Some(meaning) = heading.column {
                *role = Role::Input(meaning);
            }
            if !heading.is_of_another_group() {
                columns.push((position, column));
            }
        }
        Self { sheet, columns }
    }
}

fn input_cell(row: Row, position: usize) -> Cell {
    match row.plain_number(position) {
        Some(number) => Cell::Number(number.into()),
        None => row.verbatim(position).into(),
    }
}

/// A disagreement is left out, since it has the column `agrees`.
fn flag_codes(line: &Line) -> String {
    let codes: IndexSet<&str> = line.flags.iter().map(|flag| flag.code).filter(|&code| code != DISAGREES).collect();
    Vec::from_iter(codes).join(";")
}
