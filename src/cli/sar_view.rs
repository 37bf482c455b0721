//! The table of `pdchar sar` for a terminal: its results, and as many of its inputs as fit.

use super::console::{ShownColumn, side_by_side};
use crate::finding::counted;
use crate::report::heading;
use crate::sar::{Role, Worked};

/// Our choice: a longer text is cut short.
const LONGEST_TEXT: usize = 28;

struct Column {
    /// Its title has a word to a line.
    shown: ShownColumn,
    worth: Worth,
}

/// Columns are left out from the least to the most worth showing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Worth {
    Unused,
    Setting,
    Step,
    Label,
    Figure,
    Always,
}

pub(super) fn in_short(worked: &Worked, width: usize) -> String {
    let mut columns = columns(worked);
    let mut text = String::new();
    // With so many rows, what all of them share reads better above them.
    if worked.table.rows.len() > 2 {
        let is_constant = |column: &Column| {
            column.worth < Worth::Always && column.shown.cells.iter().all(|cell| *cell == column.shown.cells[0])
        };
        let shared: Vec<String> = columns
            .extract_if(.., |column| is_constant(column))
            .filter(|column| column.worth > Worth::Unused)
            .map(|column| format!("{}: {}", column.shown.title.replace('\n', " "), column.shown.cells[0]))
            .collect();
        text += &wrapped(&shared, width);
    }
    let mut left_out = 0;
    while columns.iter().map(Column::width).sum::<usize>() > width {
        let least = (0..columns.len()).rev().min_by_key(|&index| columns[index].worth);
        let Some(index) = least.filter(|&index| columns[index].worth < Worth::Always) else { break };
        columns.remove(index);
        left_out += 1;
    }
    text += &side_by_side(&Vec::from_iter(columns.into_iter().map(|column| column.shown)));
    if left_out > 0 {
        text += &format!("\nNot shown: {}. A pipe or a file gets all, as CSV.", counted(left_out, "column"));
    }
    text + "\n"
}

/// Those that have any value. The inputs for 1 g and for 10 g share a column.
fn columns(worked: &Worked) -> Vec<Column> {
    let table = &worked.table;
    let line_numbers = worked.lines.iter().map(|line| line.map_or_else(String::new, |line| line.to_string())).collect();
    let lines = ShownColumn { title: "Line".to_owned(), cells: line_numbers, has_numbers: true };
    let mut columns = vec![Column { shown: lines, worth: Worth::Always }];
    for (position, (name, &role)) in table.columns.iter().zip(&worked.roles).enumerate() {
        let title = title(name, role).split_whitespace().collect::<Vec<_>>().join("\n");
        let mut shown = ShownColumn::of(table, position, title);
        for cell in &mut shown.cells {
            *cell = narrowed(cell, role);
        }
        let column = Column { shown, worth: worth(name, role) };
        match columns.iter_mut().find(|known| known.has_room_for(&column)) {
            Some(known) => known.take_in(column),
            None => columns.push(column),
        }
    }
    columns.retain(|column| column.shown.cells.iter().any(|cell| !cell.is_empty()));
    columns
}

/// An input is shown under the name that it was read as, unless several share that name.
fn title(name: &str, role: Role) -> String {
    const KEEP_THEIR_OWN: [&str; 4] = ["transmitter", "carrier", "pair_distance", "printed_sum"];
    let title = match role {
        Role::Input(column) if !KEEP_THEIR_OWN.iter().any(|own| column.starts_with(own)) => heading(column),
        _ => heading(name).replace(char::is_control, " "),
    };
    title.replace(" sar", " SAR").replace("Splsr", "SPLSR").replace(" splsr", " SPLSR").replace(" mw", " (mW)")
}

fn worth(name: &str, role: Role) -> Worth {
    const LABELS: [&str; 5] = ["band", "exposure", "position", "source", "mass_g"];
    let is_on_the_way = |name: &str| ["factor", "min_plimit", "target"].iter().any(|word| name.contains(word));
    let is_one_of_several_sums = name.starts_with("sum_") && name != "sum_w_kg";
    match role {
        Role::Unused => Worth::Unused,
        Role::Result if is_on_the_way(name) || is_one_of_several_sums => Worth::Setting,
        Role::Result if name == "edition" => Worth::Step,
        Role::Result => Worth::Always,
        Role::Input(column) if is_on_the_way(column) => Worth::Setting,
        Role::Input("printed_sum_w_kg") => Worth::Step,
        Role::Input(column) if column == "sar_w_kg" || column.starts_with("printed") => Worth::Figure,
        Role::Input(column) if LABELS.contains(&column) || column.starts_with("transmitter") => Worth::Label,
        Role::Input(column) if column.ends_with("_dbm") => Worth::Step,
        Role::Input(_) => Worth::Setting,
    }
}

fn narrowed(text: &str, role: Role) -> String {
    if role == Role::Result {
        return text.replace(';', "\n");
    }
    console::truncate_str(text, LONGEST_TEXT, "…").into_owned()
}

impl Column {
    fn width(&self) -> usize {
        const PADDING: usize = 2;
        let lines = self.shown.cells.iter().chain([&self.shown.title]).flat_map(|text| text.lines());
        lines.map(console::measure_text_width).fold(0, usize::max) + PADDING
    }

    fn has_room_for(&self, other: &Self) -> bool {
        self.shown.title == other.shown.title
            && self.shown.cells.iter().zip(&other.shown.cells).all(|(a, b)| a.is_empty() || b.is_empty())
    }

    fn take_in(&mut self, other: Self) {
        for (own, cell) in self.shown.cells.iter_mut().zip(other.shown.cells) {
            own.push_str(&cell);
        }
    }
}

fn wrapped(items: &[String], width: usize) -> String {
    const GAP: &str = "   ";
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if console::measure_text_width(&format!("{line}{GAP}{item}")) <= width => {
                *line += &format!("{GAP}{item}")
            }
            _ => lines.push(format!(" {item}")),
        }
    }
    if lines.is_empty() { String::new() } else { lines.join("\n") + "\n\n" }
}
