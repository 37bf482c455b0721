//! How wide a table's columns are. No word breaks: where they do not fit, the type gets smaller.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef};

use super::content::Table;
use super::styles::TABLE_TEXT_SIZE;

/// On each side of a cell's text.
pub(super) const PADDING_TWIPS: f64 = 55.0;

const TWIPS_PER_HALF_POINT: f64 = 10.0;

/// In half points.
const SMALLEST_SIZE: u32 = 11;

/// Text is measured in DejaVu Sans, which is about as wide as Arial Bold. A template may have a wider font.
pub(super) const ALLOWANCE_FOR_ARIAL: f64 = 1.04;
pub(super) const ALLOWANCE_FOR_ANY_FONT: f64 = 1.22;

/// A longer word is no heading or number, but a user's text, which may break.
const LONGEST_WORD_EM: f64 = 12.0;

/// A column with a longer cell holds sentences.
const LONGEST_VALUE_EM: f64 = 24.0;

/// A table is folded only from this many rows on, and into at most so many folds.
const FOLDS_FROM_ROWS: usize = 12;
const MOST_FOLDS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub width_twips: f64,
    pub is_prose: bool,
}

pub(super) struct Columns {
    /// Of one fold.
    pub each: Vec<Column>,
    /// How many runs of rows stand side by side.
    pub folds: usize,
    /// Of the type, in half points.
    pub size: u32,
}

/// In units of the type's size. A character that the font lacks, as a Korean one, is a square.
fn width_em(text: &str) -> f64 {
    static FONT: LazyLock<Option<FontRef>> = LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).ok());
    let advance_em = |letter: char| {
        let font = FONT.as_ref()?;
        let glyph = Some(font.glyph_id(letter)).filter(|glyph| glyph.0 != 0)?;
        Some(f64::from(font.h_advance_unscaled(glyph) / font.units_per_em()?))
    };
    text.chars().map(|letter| advance_em(letter).unwrap_or(1.0)).sum::<f64>()
}

/// The room that a column asks for, in units of the type's size.
#[derive(Clone, Copy, Default)]
struct Claim {
    longest_word_em: f64,
    /// A heading may wrap, so only its words count.
    longest_cell_em: f64,
}

impl Claim {
    fn of(table: &Table, column: usize) -> Self {
        let mut cells: Vec<&str> = table.rows.iter().map(|row| row[column].content.words()).collect();
        cells.sort_unstable();
        cells.dedup();
        let heading = table.headings.get(column).map(String::as_str);
        let words = cells.iter().copied().chain(heading).flat_map(|text| text.split(' '));
        let longest_word_em = words.map(width_em).fold(1.0, f64::max).min(LONGEST_WORD_EM);
        Self { longest_word_em, longest_cell_em: cells.into_iter().map(width_em).fold(longest_word_em, f64::max) }
    }
}

impl Columns {
    pub fn of(table: &Table, page_twips: f64, allowance: f64) -> Self {
        let twips = |text_em: f64, size: u32| {
            allowance * text_em * f64::from(size) * TWIPS_PER_HALF_POINT + 2.0 * PADDING_TWIPS
        };
        let count = table.rows.first().map_or(table.headings.len(), Vec::len);
        let claims: Vec<Claim> = (0..count).map(|column| Claim::of(table, column)).collect();
        let least_twips = |size| claims.iter().map(|claim| twips(claim.longest_word_em, size)).sum::<f64>();
        let unwrapped_twips = |size| claims.iter().map(|claim| twips(claim.longest_cell_em, size)).sum::<f64>();

        let mut sizes = (SMALLEST_SIZE..=TABLE_TEXT_SIZE).rev();
        let size = sizes.find(|&size| least_twips(size) <= page_twips).unwrap_or(SMALLEST_SIZE);
        let may_fold = table.may_fold && table.rows.len() >= FOLDS_FROM_ROWS;
        let folds = if may_fold { ((page_twips / unwrapped_twips(size)) as usize).clamp(1, MOST_FOLDS) } else { 1 };

        let room_twips = page_twips / folds as f64;
        let least = least_twips(size);
        let unwrapped = unwrapped_twips(size);
        let width_twips = |claim: &Claim| {
            let own_least = twips(claim.longest_word_em, size);
            let own_unwrapped = twips(claim.longest_cell_em, size);
            if unwrapped <= room_twips {
                own_unwrapped + (room_twips - unwrapped) / count as f64
            } else if least < room_twips {
                // Square roots, so that one long column leaves the others some room.
                let wish = |claim: &Claim| (claim.longest_cell_em - claim.longest_word_em).sqrt();
                own_least + (room_twips - least) * wish(claim) / claims.iter().map(wish).sum::<f64>()
            } else {
                own_least * room_twips / least
            }
        };
        let column = |claim: &Claim| Column {
            width_twips: width_twips(claim).floor(),
            is_prose: claim.longest_cell_em > LONGEST_VALUE_EM || table.headings.is_empty(),
        };
        Self { each: claims.iter().map(column).collect(), folds, size }
    }
}
