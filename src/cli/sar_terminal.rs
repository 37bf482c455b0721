//! Fits a table of `pdchar sar` to the terminal. It shows the results, and as many of the inputs as there is room for.

use super::console::{TextColumn, side_by_side};
use crate::finding::counted;
use crate::report::heading;
use crate::sar::{CheckedTable, ColumnRole};

/// A longer text is truncated. The length is our choice.
const MAX_TEXT_WIDTH: usize = 28;

struct RankedColumn {
    /// The title has one word on each line.
    shown: TextColumn,
    priority: Priority,
}

/// When the table is too wide, the columns of the lowest priority are left out first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    Unused,
    Setting,
    Step,
    Label,
    Figure,
    Always,
}

pub(super) fn fit_to_width(checked: &CheckedTable, width: usize) -> String {
    let mut columns = columns(checked);
    let mut text = String::new();
    // In a table of several rows, a value that all rows share is printed once above them.
    if checked.table.rows.len() > 2 {
        let is_constant = |column: &RankedColumn| {
            column.priority < Priority::Always && column.shown.cells.iter().all(|cell| *cell == column.shown.cells[0])
        };
        let shared: Vec<String> = columns
            .extract_if(.., |column| is_constant(column))
            .filter(|column| column.priority > Priority::Unused)
            .map(|column| format!("{}: {}", column.shown.title.replace('\n', " "), column.shown.cells[0]))
            .collect();
        text += &wrapped(&shared, width);
    }
    let mut left_out = 0;
    while columns.iter().map(RankedColumn::width).sum::<usize>() > width {
        let lowest = (0..columns.len()).rev().min_by_key(|&index| columns[index].priority);
        let Some(index) = lowest.filter(|&index| columns[index].priority < Priority::Always) else { break };
        columns.remove(index);
        left_out += 1;
    }
    text += &side_by_side(&Vec::from_iter(columns.into_iter().map(|column| column.shown)));
    if left_out > 0 {
        text += &format!("\nNot shown: {}. A pipe or a file gets all, as CSV.", counted(left_out, "column"));
    }
    text + "\n"
}

/// Returns the columns that have any value. The inputs for 1 g and for 10 g are merged into one column.
fn columns(checked: &CheckedTable) -> Vec<RankedColumn> {
    let table = &checked.table;
    let line_numbers =
        checked.lines.iter().map(|line| line.map_or_else(String::new, |line| line.to_string())).collect();
    let lines = TextColumn { title: "Line".to_owned(), cells: line_numbers, has_numbers: true };
    let mut columns = vec![RankedColumn { shown: lines, priority: Priority::Always }];
    for (position, (name, &role)) in table.columns.iter().zip(&checked.roles).enumerate() {
        let title = title(name, role).split_whitespace().collect::<Vec<_>>().join("\n");
        let mut shown = TextColumn::of(table, position, title);
        for cell in &mut shown.cells {
            *cell = narrowed(cell, role);
        }
        let column = RankedColumn { shown, priority: priority_of(name, role) };
        match columns.iter_mut().find(|existing| existing.can_merge(&column)) {
            Some(existing) => existing.merge(column),
            None => columns.push(column),
        }
    }
    columns.retain(|column| column.shown.cells.iter().any(|cell| !cell.is_empty()));
    columns
}

/// An input is shown under the name that it was read as. It keeps its heading if several inputs share that name.
fn title(name: &str, role: ColumnRole) -> String {
    const SHARED_NAMES: [&str; 4] = ["transmitter", "carrier", "pair_distance", "printed_sum"];
    let title = match role {
        ColumnRole::Input(column) if !SHARED_NAMES.iter().any(|prefix| column.starts_with(prefix)) => heading(column),
        _ => heading(name).replace(char::is_control, " "),
    };
    title.replace(" sar", " SAR").replace("Splsr", "SPLSR").replace(" splsr", " SPLSR").replace(" mw", " (mW)")
}

fn priority_of(name: &str, role: ColumnRole) -> Priority {
    const LABELS: [&str; 5] = ["band", "exposure", "position", "source", "mass_g"];
    let is_intermediate = |name: &str| ["factor", "min_plimit", "target"].iter().any(|word| name.contains(word));
    let is_one_of_several_sums = name.starts_with("sum_") && name != "sum_w_kg";
    match role {
        ColumnRole::Unused => Priority::Unused,
        ColumnRole::Result if is_intermediate(name) || is_one_of_several_sums => Priority::Setting,
        ColumnRole::Result if name == "edition" => Priority::Step,
        ColumnRole::Result => Priority::Always,
        ColumnRole::Input(column) if is_intermediate(column) => Priority::Setting,
        ColumnRole::Input("printed_sum_w_kg") => Priority::Step,
        ColumnRole::Input(column) if column == "sar_w_kg" || column.starts_with("printed") => Priority::Figure,
        ColumnRole::Input(column) if LABELS.contains(&column) || column.starts_with("transmitter") => Priority::Label,
        ColumnRole::Input(column) if column.ends_with("_dbm") => Priority::Step,
        ColumnRole::Input(_) => Priority::Setting,
    }
}

fn narrowed(text: &str, role: ColumnRole) -> String {
    if role == ColumnRole::Result {
        return text.replace(';', "\n");
    }
    console::truncate_str(text, MAX_TEXT_WIDTH, "…").into_owned()
}

impl RankedColumn {
    fn width(&self) -> usize {
        const PADDING: usize = 2;
        let lines = self.shown.cells.iter().chain([&self.shown.title]).flat_map(|text| text.lines());
        lines.map(console::measure_text_width).fold(0, usize::max) + PADDING
    }

    fn can_merge(&self, other: &Self) -> bool {
        self.shown.title == other.shown.title
            && self.shown.cells.iter().zip(&other.shown.cells).all(|(a, b)| a.is_empty() || b.is_empty())
    }

    fn merge(&mut self, other: Self) {
        for (cell, other_cell) in self.shown.cells.iter_mut().zip(other.shown.cells) {
            cell.push_str(&other_cell);
        }
    }
}

fn wrapped(items: &[String], width: usize) -> String {
    const GAP: &str = "   ";
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        let fits = |line: &str| console::measure_text_width(&format!("{line}{GAP}{item}")) <= width;
        match lines.last_mut() {
            Some(line) if fits(line) => *line += &format!("{GAP}{item}"),
            _ => lines.push(format!(" {item}")),
        }
    }
    if lines.is_empty() { String::new() } else { lines.join("\n") + "\n\n" }
}
