//! Chooses a table's column widths and font size. If the longest words do not fit, the font shrinks, so none breaks.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef};

use super::document::WordTable;
use super::styles::TABLE_TEXT_SIZE;

/// The space on each side of a cell's text.
pub(super) const PADDING_TWIPS: f64 = 55.0;

const TWIPS_PER_HALF_POINT: f64 = 10.0;

/// The smallest font size, in half points.
const SMALLEST_SIZE: u32 = 11;

/// Text is measured in DejaVu Sans, which is about as wide as Arial Bold. A template may have a wider font.
pub(super) const ALLOWANCE_FOR_ARIAL: f64 = 1.04;
pub(super) const ALLOWANCE_FOR_ANY_FONT: f64 = 1.22;

/// A longer word may break, since it is a user's text and not a heading or a number.
const LONGEST_WORD_EM: f64 = 12.0;

/// A column with a longer cell holds sentences.
const LONGEST_VALUE_EM: f64 = 24.0;

/// A long, narrow table wraps into panels that stand side by side.
const MIN_ROWS_TO_WRAP: usize = 12;
const MAX_PANELS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct ColumnLayout {
    pub width_twips: f64,
    pub is_prose: bool,
}

pub(super) struct TableLayout {
    /// The columns of one panel.
    pub columns: Vec<ColumnLayout>,
    /// The number of panels that stand side by side.
    pub panels: usize,
    /// The font size, in half points.
    pub font_size: u32,
}

/// Measures text in units of the font size. A character that the font lacks, such as a Korean one, counts as 1 em.
fn width_em(text: &str) -> f64 {
    static FONT: LazyLock<Option<FontRef>> = LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).ok());
    let advance_em = |letter: char| {
        let font = FONT.as_ref()?;
        let glyph = Some(font.glyph_id(letter)).filter(|glyph| glyph.0 != 0)?;
        Some(f64::from(font.h_advance_unscaled(glyph) / font.units_per_em()?))
    };
    text.chars().map(|letter| advance_em(letter).unwrap_or(1.0)).sum::<f64>()
}

/// The widths of a column's content, in units of the font size.
#[derive(Clone, Copy)]
struct ContentWidths {
    longest_word_em: f64,
    /// The heading does not count as a cell, since it may wrap between its words.
    longest_cell_em: f64,
}

impl ContentWidths {
    fn of(table: &WordTable, column: usize) -> Self {
        let mut cells: Vec<&str> = table.rows.iter().map(|row| row[column].content.text()).collect();
        cells.sort_unstable();
        cells.dedup();
        let heading = table.headings.get(column).map(String::as_str);
        let words = cells.iter().copied().chain(heading).flat_map(|text| text.split(' '));
        let longest_word_em = words.map(width_em).fold(1.0, f64::max).min(LONGEST_WORD_EM);
        Self { longest_word_em, longest_cell_em: cells.into_iter().map(width_em).fold(longest_word_em, f64::max) }
    }
}

impl TableLayout {
    pub fn of(table: &WordTable, page_twips: f64, allowance: f64) -> Self {
        let twips = |text_em: f64, size: u32| {
            allowance * text_em * f64::from(size) * TWIPS_PER_HALF_POINT + 2.0 * PADDING_TWIPS
        };
        let count = table.rows.first().map_or(table.headings.len(), Vec::len);
        let contents: Vec<ContentWidths> = (0..count).map(|column| ContentWidths::of(table, column)).collect();
        let min_twips = |size| contents.iter().map(|content| twips(content.longest_word_em, size)).sum::<f64>();
        let unwrapped_twips = |size| contents.iter().map(|content| twips(content.longest_cell_em, size)).sum::<f64>();

        let mut sizes = (SMALLEST_SIZE..=TABLE_TEXT_SIZE).rev();
        let size = sizes.find(|&size| min_twips(size) <= page_twips).unwrap_or(SMALLEST_SIZE);
        let may_wrap = table.may_wrap && table.rows.len() >= MIN_ROWS_TO_WRAP;
        let panels = if may_wrap { ((page_twips / unwrapped_twips(size)) as usize).clamp(1, MAX_PANELS) } else { 1 };

        let panel_twips = page_twips / panels as f64;
        let min = min_twips(size);
        let unwrapped = unwrapped_twips(size);
        let width_twips = |content: &ContentWidths| {
            let column_min = twips(content.longest_word_em, size);
            let column_unwrapped = twips(content.longest_cell_em, size);
            if unwrapped <= panel_twips {
                column_unwrapped + (panel_twips - unwrapped) / count as f64
            } else if min < panel_twips {
                // The spare width is shared by square roots, so that one long column leaves some for the others.
                let weight = |content: &ContentWidths| (content.longest_cell_em - content.longest_word_em).sqrt();
                column_min + (panel_twips - min) * weight(content) / contents.iter().map(weight).sum::<f64>()
            } else {
                column_min * panel_twips / min
            }
        };
        let column = |content: &ContentWidths| ColumnLayout {
            width_twips: width_twips(content).floor(),
            is_prose: content.longest_cell_em > LONGEST_VALUE_EM || table.headings.is_empty(),
        };
        Self { columns: contents.iter().map(column).collect(), panels, font_size: size }
    }
}
