//! The engineer's review, from which the page and the workbook are made, and the plots of a run.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;
use std::sync::OnceLock;

use super::plots::{Image, Plot};
use crate::limits::Verdict;
use crate::problem::{Problem, Result};
use crate::table::{Cell, Table};

pub(super) struct Report<'a> {
    pub title: String,
    pub verdict: Verdict,
    pub verdict_text: String,
    pub next_steps: Vec<NextStep>,
    /// On the first screen.
    pub opening: Vec<Figure<'a>>,
    pub chapters: Vec<Chapter<'a>>,
    /// For `plots/` and the document. The page's view of the device shows the same and more.
    pub maps: Vec<Figure<'a>>,
}

pub(super) struct NextStep {
    pub text: String,
    /// The title of the chapter that has the details.
    pub chapter: Option<&'static str>,
}

pub(super) struct Chapter<'a> {
    pub title: &'static str,
    pub blocks: Vec<Block<'a>>,
    /// It is for reference, and the page shows only its title until it is asked.
    pub is_folded: bool,
}

impl<'a> Chapter<'a> {
    pub fn new(title: &'static str, blocks: impl IntoIterator<Item = Block<'a>>) -> Self {
        Self { title, blocks: blocks.into_iter().collect(), is_folded: false }
    }

    pub fn folded(self) -> Self {
        Self { is_folded: true, ..self }
    }
}

pub(super) enum Block<'a> {
    Text(String),
    Table(Listing<'a>),
    Figures(Vec<Figure<'a>>),
}

impl From<&str> for Block<'_> {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl<'a> From<Listing<'a>> for Block<'a> {
    fn from(listing: Listing<'a>) -> Self {
        Self::Table(listing)
    }
}

impl<'a> Report<'a> {
    fn blocks(&self) -> impl Iterator<Item = &Block<'a>> {
        self.chapters.iter().flat_map(|chapter| &chapter.blocks)
    }

    pub fn figures(&self) -> impl Iterator<Item = &Figure<'a>> {
        let in_chapters =
            self.blocks().flat_map(|block| if let Block::Figures(figures) = block { &figures[..] } else { &[] });
        self.opening.iter().chain(in_chapters).chain(&self.maps)
    }

    pub fn listings(&self) -> impl Iterator<Item = &Listing<'a>> {
        self.blocks().filter_map(|block| if let Block::Table(listing) = block { Some(listing) } else { None })
    }
}

/// Where drawn maps are kept from one run to the next.
pub(crate) trait Gallery: Sync {
    /// `digest` is a hash of all that the picture shows.
    fn kept_or_drawn(&self, digest: &str, draw: &dyn Fn() -> Result<Image>) -> Result<Image>;
}

pub(super) struct Figure<'a> {
    /// The stem of its file.
    pub name: String,
    pub caption: String,
    pub is_wide: bool,
    plot: Plot<'a>,
    image: OnceLock<Result<Image>>,
}

impl<'a> Figure<'a> {
    pub fn new(name: impl Into<String>, caption: impl Into<String>, plot: Plot<'a>) -> Self {
        let is_wide = matches!(plot, Plot::Marks(_));
        Self { name: name.into(), caption: caption.into(), is_wide, plot, image: OnceLock::new() }
    }

    pub fn render(&self, gallery: &dyn Gallery) -> Result<()> {
        if let Some(digest) = self.plot.digest() {
            let kept = gallery.kept_or_drawn(&digest, &|| self.plot.png());
            self.image.get_or_init(|| kept);
        }
        self.image()?;
        Ok(())
    }

    pub fn image(&self) -> Result<&Image> {
        self.image.get_or_init(|| self.plot.png()).as_ref().map_err(Clone::clone)
    }
}

/// A table in a report. The workbook has all its columns; pages have those that fit.
pub(super) struct Listing<'a> {
    pub caption: String,
    pub table: Cow<'a, Table>,
    /// Empty for a table that only the workbook has.
    shown: Vec<usize>,
    /// Rows that agree in this many first columns form one part.
    part_keys: usize,
    /// By row and column.
    pub marked: HashSet<(usize, usize)>,
}

/// What a page shows as one table.
pub(super) struct Part {
    pub caption: String,
    pub rows: Range<usize>,
    pub columns: Vec<usize>,
}

impl<'a> Listing<'a> {
    fn new(caption: &str, table: Cow<'a, Table>) -> Self {
        let shown = (0..table.columns.len()).collect();
        Self { caption: caption.to_owned(), table, shown, part_keys: 0, marked: HashSet::new() }
    }

    /// Of a table that only the report has.
    pub fn of(caption: &str, table: Table) -> Self {
        Self::new(caption, Cow::Owned(table))
    }

    /// Of one of the result tables, by its name.
    pub fn of_result(caption: &str, tables: &'a [Table], name: &str) -> Result<Self> {
        match tables.iter().find(|table| table.name == name) {
            Some(table) => Ok(Self::new(caption, Cow::Borrowed(table))),
            None => Err(Problem::internal("write the report", format!("there is no table {name}"))),
        }
    }

    /// A setting without a value is left out.
    pub fn of_settings(caption: &str, name: &str, settings: Vec<(&str, Cell)>) -> Self {
        let given = settings.into_iter().filter(|(_, value)| *value != Cell::Empty);
        let table =
            Table::of(name, given, &[("setting", &|(name, _)| (*name).into()), ("value", &|(_, value)| value.clone())]);
        Self::of(caption, table)
    }

    pub fn showing(self, columns: &[&str]) -> Result<Self> {
        let position = |column: &&str| {
            let missing =
                || Problem::internal("write the report", format!("{} has no column {column}", self.table.name));
            self.table.position(column).ok_or_else(missing)
        };
        let shown = columns.iter().map(position).collect::<Result<_>>()?;
        Ok(Self { shown, ..self })
    }

    pub fn only_in_workbook(self) -> Self {
        Self { shown: Vec::new(), ..self }
    }

    /// The table must start with these two columns.
    pub fn per_band_and_module(self) -> Self {
        Self { part_keys: 2, ..self }
    }

    /// Columns that are empty throughout a part are left out of it.
    pub fn parts(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        if self.shown.is_empty() {
            return parts;
        }
        let mut start = 0;
        for rows in self.table.rows.chunk_by(|a, b| a[..self.part_keys] == b[..self.part_keys]) {
            let keys: Vec<String> = rows[0][..self.part_keys].iter().map(Cell::to_string).collect();
            let caption =
                if keys.is_empty() { self.caption.clone() } else { format!("{}: {}", self.caption, keys.join(" ")) };
            let is_filled = |column: &usize| rows.iter().any(|row| row[*column] != Cell::Empty);
            let columns = self.shown.iter().copied().filter(is_filled).collect();
            parts.push(Part { caption, rows: start..start + rows.len(), columns });
            start += rows.len();
        }
        parts
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.table.column(column).all(|cell| matches!(cell, Cell::Empty | Cell::Whole(_) | Cell::Number(_)))
    }

    pub fn text(&self, row: usize, column: usize) -> String {
        self.table.rows[row][column].for_people()
    }
}

/// A column's name for people: `delta_db` is `Delta (dB)`.
pub(crate) fn heading(column: &str) -> String {
    const UNITS: [(&str, &str); 10] = [
        ("_w_m2", "W/m²"),
        ("_w_kg", "W/kg"),
        ("_dbm", "dBm"),
        ("_db", "dB"),
        ("_deg", "°"),
        ("_mm", "mm"),
        ("_cm2", "cm²"),
        ("_ghz", "GHz"),
        ("_pct", "%"),
        ("_g", "g"),
    ];
    if column.contains(' ') {
        return column.to_owned();
    }
    for (suffix, unit) in UNITS {
        if let Some(stem) = column.strip_suffix(suffix) {
            return format!("{} ({unit})", in_words(stem));
        }
    }
    in_words(column)
}

fn in_words(stem: &str) -> String {
    match stem {
        "input_power_limit" => "input.power.limit".to_owned(),
        "delta_min" => stem.to_owned(),
        "in_delta_min" => "In delta_min".to_owned(),
        "beam_id" => "Beam ID".to_owned(),
        "pd" | "sar" | "dsi" | "blake3" => stem.to_uppercase(),
        _ => {
            let initial = stem.chars().take(1).flat_map(char::to_uppercase);
            initial.chain(stem.chars().skip(1)).collect::<String>().replace('_', " ")
        }
    }
}
