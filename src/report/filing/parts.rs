//! Short ways to say a heading, a paragraph, a table or a number.

use crate::table::Cell as Number;
use crate::word::{Block, Cell, Level, Span, Style, Table, Text};

/// In a cell that has no value.
pub(super) const NONE: &str = "–";

pub(super) fn chapter(title: &str) -> Block {
    Block::Heading(Level::Chapter, title.to_owned())
}

pub(super) fn section(title: &str) -> Block {
    Block::Heading(Level::Section, title.to_owned())
}

pub(super) fn paragraph(text: Text) -> Block {
    Block::Paragraph(Style::Body, text)
}

pub(super) fn plain(text: impl Into<Span>) -> Block {
    paragraph(vec![text.into()])
}

pub(super) fn equation(label: &str, formula: &str) -> Block {
    Block::Equation { label: label.to_owned(), formula: vec![formula.into()] }
}

/// `Table 3`, `Table 3 and Table 4` or `Table 3 to Table 8`, for what has these labels.
pub(super) fn references(labels: &[String]) -> Text {
    match labels {
        [] => Vec::new(),
        [only] => vec![Span::to(only)],
        [first, second] => vec![Span::to(first), " and ".into(), Span::to(second)],
        [first, .., last] => vec![Span::to(first), " to ".into(), Span::to(last)],
    }
}

/// A table in the making, with a row per item.
pub(super) struct Columns<T> {
    items: Vec<T>,
    table: Table,
}

impl<T> Columns<T> {
    pub fn new(label: impl Into<String>, caption: impl Into<String>, items: impl IntoIterator<Item = T>) -> Self {
        let items: Vec<T> = items.into_iter().collect();
        let rows = vec![Vec::new(); items.len()];
        Self { items, table: Table { label: label.into(), caption: Some(caption.into()), rows, ..Table::default() } }
    }

    /// A column that has no value in any row is left out.
    pub fn with<C: Into<Cell>>(mut self, heading: impl Into<String>, cell: impl Fn(&T) -> C) -> Self {
        let cells: Vec<Cell> = self.items.iter().map(|item| cell(item).into()).collect();
        let has_no_value = |cell: &Cell| cell.content == "".into() || cell.content == NONE.into();
        if !cells.iter().all(has_no_value) {
            self.table.headings.push(heading.into());
            for (row, cell) in self.table.rows.iter_mut().zip(cells) {
                row.push(cell);
            }
        }
        self
    }

    pub fn done(self) -> Block {
        Block::Table(self.table)
    }

    /// Its rows may continue beside themselves.
    pub fn folded(self) -> Block {
        Block::Table(Table { may_fold: true, ..self.table })
    }
}

pub(super) fn marked_if(is_marked: bool, content: impl Into<Span>) -> Cell {
    Cell { content: content.into(), is_marked }
}

pub(super) fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    match value.into() {
        Some(value) => Number::fixed(value, decimals).to_string(),
        None => NONE.to_owned(),
    }
}

/// A density to two decimals, which must not make a small one zero.
pub(super) fn density(value_w_m2: impl Into<Option<f64>>) -> String {
    let text = fixed(value_w_m2, 2);
    if text == "0.00" { "<0.01".to_owned() } else { text }
}

/// With the digits that it was given.
pub(super) fn as_given(value: impl Into<Option<f64>>) -> String {
    match value.into() {
        Some(value) => Number::exact(value).to_string(),
        None => NONE.to_owned(),
    }
}

/// `back` becomes `Back`. A name with capitals of its own, as `mmWave`, stays.
pub(super) fn capitalized(name: &str) -> String {
    if name.contains(char::is_uppercase) {
        return name.to_owned();
    }
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}

/// `a`, `a and b` or `a, b and c`.
pub(super) fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
