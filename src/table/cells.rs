//! A file as rows of text, before any column has a meaning.

use encoding_rs::Encoding;

use super::number::{is_number, pair_in};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Stored {
    #[default]
    Text,
    /// A number of a typed format, which has lost its trailing zeros.
    Number,
    /// Covered by a merged cell that starts above; the text is that cell's.
    Merged,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct RawCell {
    pub text: String,
    pub stored: Stored,
}

impl RawCell {
    pub fn new(text: &str, stored: Stored) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'));
        // Undoes the guard that keeps spreadsheets from running text as a formula.
        let text = text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(text);
        Self { text: text.to_owned(), stored }
    }

    pub fn number(value: f64) -> Self {
        // Spreadsheets show 15 digits; what lies beyond is the noise of their formulas.
        let value: f64 = format!("{value:.14e}").parse().unwrap_or(value);
        let is_tiny = value != 0.0 && value.abs() < 1e-9;
        let text = if is_tiny { format!("{value:e}") } else { value.to_string() };
        Self::new(&text, Stored::Number)
    }
}

/// `#REF!`, `#N/A`, `####` and LibreOffice's `Err:502`, and their kin in other languages.
pub(super) fn is_spreadsheet_error(text: &str) -> bool {
    let Some(code) = text.strip_prefix('#') else { return text.starts_with("Err:") };
    let is_a_code = !code.contains(|c: char| c.is_lowercase() || c.is_whitespace()) && code.ends_with(['!', '?']);
    let is_too_narrow = code.len() > 1 && code.bytes().all(|byte| byte == b'#');
    is_a_code || is_too_narrow || ["N/A", "NV", "N/D"].contains(&code)
}

/// Whether a cell is empty, or has one of the marks that filings use for no value.
pub(super) fn stands_for_nothing(text: &str) -> bool {
    const MARKS: [&str; 12] = ["", "-", "--", "---", "–", "—", "/", "n/a", "n.a.", "na", "none", "null"];
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

#[derive(Clone, Debug)]
pub(super) struct RawRow {
    pub line: usize,
    pub cells: Vec<RawCell>,
}

impl RawRow {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.text.as_str()).filter(|text| !text.is_empty())
    }

    pub fn has_number(&self) -> bool {
        self.filled().any(|text| is_number(text) || pair_in(text).is_some())
    }

    pub fn joined(&self) -> String {
        self.filled().collect::<Vec<_>>().join(" ")
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct CellAt {
    pub line: usize,
    pub column: usize,
}

/// Where a worksheet shows its reader something other than what it stores.
#[derive(Clone, Debug, Default)]
pub(super) struct Appearance {
    pub is_hidden: bool,
    pub hidden_lines: Vec<usize>,
    pub hidden_columns: Vec<std::ops::RangeInclusive<usize>>,
    pub struck_out: Vec<CellAt>,
    /// Formulas that no spreadsheet has worked out.
    pub uncalculated: Vec<CellAt>,
    /// Fractions that are shown as percentages.
    pub percentages: Vec<CellAt>,
    pub comments: Vec<Comment>,
}

/// A note that a workbook shows when the pointer rests on its cell.
#[derive(Clone, Debug)]
pub(super) struct Comment {
    /// As in `F2`.
    pub cell: String,
    pub text: String,
}

impl Appearance {
    /// A spreadsheet stores 4.7 % as 0.047. This writes it as it is shown, in the columns that are wanted.
    pub fn show_percentages(&self, rows: &mut [RawRow], is_wanted: impl Fn(usize) -> bool) {
        for at in self.percentages.iter().filter(|at| is_wanted(at.column)) {
            let Ok(index) = rows.binary_search_by_key(&at.line, |row| row.line) else { continue };
            if let Some(cell) = rows[index].cells.get_mut(at.column)
                && let Ok(fraction) = cell.text.parse::<f64>()
            {
                *cell = RawCell::new(&format!("{}%", RawCell::number(100.0 * fraction).text), Stored::Number);
            }
        }
    }
}

/// One way to read a file: a sheet of a workbook, or text in one encoding, split at one delimiter.
#[derive(Default)]
pub(super) struct Reading {
    pub sheet: Option<String>,
    pub delimiter: Option<u8>,
    /// Of text that is not Unicode, where the user states none.
    pub assumed_encoding: Option<&'static Encoding>,
    pub rows: Vec<RawRow>,
    pub appearance: Appearance,
}

/// `A` for column 0, `AA` for column 26.
pub(super) fn column_letter(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.to_string(),
        before => format!("{}{last}", column_letter(before - 1)),
    }
}
