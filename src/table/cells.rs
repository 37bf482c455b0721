//! The content of a file as rows of text, before any column has a meaning.

use encoding_rs::Encoding;
use indexmap::IndexSet;

use super::number::{is_number, pair_in};

/// How a file stores a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum CellStorage {
    #[default]
    Text,
    /// The cell is a binary number in a workbook or a Parquet file, so its trailing zeros are lost.
    Number,
    /// The cell is covered by a merged cell that starts in a row above, and has that cell's text.
    Merged,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct RawCell {
    pub text: String,
    pub storage: CellStorage,
}

impl RawCell {
    pub fn new(text: &str, storage: CellStorage) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'));
        // This removes the apostrophe that keeps a spreadsheet from running text as a formula.
        let text = text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(text);
        Self { text: text.to_owned(), storage }
    }

    pub fn number(value: f64) -> Self {
        // Spreadsheets show 15 digits. Any further digits are the rounding noise of their formulas.
        let value: f64 = format!("{value:.14e}").parse().unwrap_or(value);
        let is_tiny = value != 0.0 && value.abs() < 1e-9;
        let text = if is_tiny { format!("{value:e}") } else { value.to_string() };
        Self::new(&text, CellStorage::Number)
    }
}

/// Whether a text is an error such as `#REF!`, `#N/A`, `####` or LibreOffice's `Err:502`, in any language.
pub(super) fn is_spreadsheet_error(text: &str) -> bool {
    let Some(code) = text.strip_prefix('#') else { return text.starts_with("Err:") };
    let is_a_code = !code.contains(|c: char| c.is_lowercase() || c.is_whitespace()) && code.ends_with(['!', '?']);
    let is_too_narrow = code.len() > 1 && code.bytes().all(|byte| byte == b'#');
    is_a_code || is_too_narrow || ["N/A", "NV", "N/D"].contains(&code)
}

/// Whether a cell is empty, or has one of the marks that filings use for no value.
pub(super) fn is_placeholder(text: &str) -> bool {
    const MARKS: [&str; 12] = ["", "-", "--", "---", "–", "—", "/", "n/a", "n.a.", "na", "none", "null"];
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

#[derive(Clone, Debug, Default)]
pub(super) struct RawRow {
    /// The line of a text file, or the row of a worksheet, counted from 1.
    pub line: usize,
    pub cells: Vec<RawCell>,
}

impl RawRow {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    /// Returns the texts that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.text.as_str()).filter(|text| !text.is_empty())
    }

    /// Whether any cell is a plain number or a beam pair such as `26+154`.
    pub fn has_number(&self) -> bool {
        self.filled().any(|text| is_number(text) || pair_in(text).is_some())
    }

    pub fn joined(&self) -> String {
        self.filled().collect::<Vec<_>>().join(" ")
    }

    pub fn has_same_texts(&self, other: &Self) -> bool {
        self.filled().eq(other.filled())
    }

    /// Counts each text once, since converters from Word repeat a merged cell's text in every column that it spans.
    pub fn distinct_text_count(&self) -> usize {
        self.filled().collect::<IndexSet<_>>().len()
    }

    /// Returns the cell's text, or an empty one if a merged cell from above covers it.
    pub fn unmerged_text(&self, column: usize) -> &str {
        self.cells.get(column).filter(|cell| cell.storage != CellStorage::Merged).map_or("", |cell| &cell.text)
    }

    /// Returns `unmerged_text`, but an empty text for a dash, which stands for "no unit" in a printed header.
    pub fn header_text(&self, column: usize) -> &str {
        if ["-", "–", "—"].contains(&self.text(column)) { "" } else { self.unmerged_text(column) }
    }

    /// Returns a cell for writing, and extends the row if it ends before that cell.
    pub fn cell_mut(&mut self, column: usize) -> &mut RawCell {
        self.cells.resize(self.cells.len().max(column + 1), RawCell::default());
        &mut self.cells[column]
    }
}

/// The place of a cell. Lines count from 1, and columns from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct CellAddress {
    pub line: usize,
    pub column: usize,
}

/// The ways in which a worksheet on screen differs from the values that it stores.
#[derive(Clone, Debug, Default)]
pub(super) struct SheetAppearance {
    pub is_hidden: bool,
    pub hidden_lines: Vec<usize>,
    pub hidden_columns: Vec<std::ops::RangeInclusive<usize>>,
    pub struck_out: Vec<CellAddress>,
    /// The formulas that no spreadsheet program has calculated.
    pub uncalculated: Vec<CellAddress>,
    /// The numbers that are formatted as percentages.
    pub percentages: Vec<CellAddress>,
    pub comments: Vec<CellComment>,
}

/// A note that a workbook shows when the pointer rests on its cell.
#[derive(Clone, Debug)]
pub(super) struct CellComment {
    /// The cell's name, such as `F2`.
    pub cell: String,
    pub text: String,
}

impl SheetAppearance {
    /// Rewrites percentages as they are shown, in the wanted columns. A spreadsheet stores 4.7 % as 0.047.
    pub fn apply_percent_format(&self, rows: &mut [RawRow], is_wanted: impl Fn(usize) -> bool) {
        for at in self.percentages.iter().filter(|at| is_wanted(at.column)) {
            let Ok(index) = rows.binary_search_by_key(&at.line, |row| row.line) else { continue };
            if let Some(cell) = rows[index].cells.get_mut(at.column)
                && let Ok(fraction) = cell.text.parse::<f64>()
            {
                *cell = RawCell::new(&format!("{}%", RawCell::number(100.0 * fraction).text), CellStorage::Number);
            }
        }
    }
}

/// One way to read a file: a sheet of a workbook, or text in one encoding, split at one delimiter.
#[derive(Default)]
pub(super) struct RawSheet {
    /// The name of the worksheet, in a workbook.
    pub name: Option<String>,
    pub delimiter: Option<u8>,
    /// The encoding that was assumed, if the text is not Unicode and the user states none.
    pub assumed_encoding: Option<&'static Encoding>,
    pub rows: Vec<RawRow>,
    pub appearance: SheetAppearance,
}

/// Returns a spreadsheet's name for a column: `A` for column 0, and `AA` for column 26.
pub(super) fn column_letter(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.to_string(),
        before => format!("{}{last}", column_letter(before - 1)),
    }
}
