//! Finds the header among titles and notes, and gives each column its meaning.

use std::collections::HashMap;

use super::cells::{RawRow, Stored};
use super::number::is_number;
use crate::names::key;

/// How far down a header is looked for.
const TITLE_ROWS: usize = 100;

/// Longest first, so that `mw/cm2` is never taken for another unit that it ends with.
const DENSITY_UNITS: [(&str, f64); 5] =
    [("mw/cm2", 10.0), ("uw/cm2", 0.01), ("mw/m2", 1e-3), ("w/cm2", 1e4), ("w/m2", 1.0)];

/// A column that a table may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub name: &'static str,
    /// Other spellings, as `names::key` gives them.
    pub aliases: &'static [&'static str],
    pub required: bool,
    /// A key, which repeats the row above where it is left empty under a merged cell.
    pub fills_down: bool,
    /// Its heading may instead span columns that a second header row names.
    pub may_span: bool,
}

impl Column {
    pub const fn required(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { name, aliases, required: true, fills_down: false, may_span: false }
    }

    pub const fn optional(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self::required(name, aliases).or_absent()
    }

    pub const fn or_absent(self) -> Self {
        Self { required: false, ..self }
    }

    pub const fn key(self) -> Self {
        Self { fills_down: true, ..self }
    }

    pub const BAND: Self = Self::required("band", &["nrband", "freqband", "frequencyband", "techband"]).key();
    pub const MODULE: Self =
        Self::required("module", &["antmoduleid", "antmodule", "antennamodule", "moduleid", "modulename", "qtm"]).key();
    pub const BEAM: Self = Self::required("beam_id", &["beam", "beamid1", "beam1", "beamno"]).key();
    pub const PAIRED: Self = Self::optional(
        "paired_with",
        &["beamid2", "beam2", "pairedbeam", "pairedbeamid", "pairwith", "pair", "paired"],
    );
    pub const SURFACE: Self = Self::required("surface", &["side", "evaluationsurface", "exposuresurface"]).key();
    pub const CHANNEL: Self = Self::optional("channel", &["ch"]);
}

/// Each spelling of each column. A density's is kept without its unit, which may be any.
struct Spellings(HashMap<String, (&'static str, bool)>);

impl Spellings {
    fn of(columns: &[Column]) -> Self {
        let spellings = columns.iter().rev().flat_map(|column| {
            let stem = column.name.strip_suffix("_w_m2");
            let own = key(stem.unwrap_or(column.name));
            column
                .aliases
                .iter()
                .map(|&alias| alias.to_owned())
                .chain([own])
                .map(move |spelling| (spelling, (column.name, stem.is_some())))
        });
        Self(spellings.collect())
    }

    fn meaning(&self, text: &str) -> Option<&'static str> {
        let key = unit_key(text);
        self.0
            .get(&key)
            .or_else(|| self.0.get(without_density_unit(&key)).filter(|(_, is_density)| *is_density))
            .map(|(name, _)| *name)
    }
}

fn unit_key(text: &str) -> String {
    key(&text.replace(['µ', 'μ'], "u"))
}

fn without_density_unit(text: &str) -> &str {
    DENSITY_UNITS
        .iter()
        .filter_map(|(unit, _)| unit.split_once('/'))
        .find_map(|(power, area)| text.strip_suffix(area)?.strip_suffix(power))
        .unwrap_or(text)
}

/// W/m² per unit, and the text without its unit, where the text names exactly one unit.
pub(crate) fn density_unit(text: &str) -> Option<(f64, String)> {
    let mut rest = text.to_lowercase().replace(['µ', 'μ'], "u").replace('²', "2").replace('^', "").replace('_', "/");
    for (loose, tight) in [(" /", "/"), ("/ ", "/"), ("m 2", "m2"), ("w m2", "w/m2"), ("w cm2", "w/cm2")] {
        rest = rest.replace(loose, tight);
    }
    let mut found = None;
    for (unit, w_m2) in DENSITY_UNITS {
        if rest.contains(unit) {
            if found.replace(w_m2).is_some()
                || rest.contains(&format!("db{unit}"))
                || rest.contains(&format!("k{unit}"))
            {
                return None;
            }
            rest = rest.replace(unit, " ");
        }
    }
    found.map(|w_m2| (w_m2, rest))
}

#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub text: String,
    /// The heading that spans this one in the row above, if any.
    pub above: String,
    pub column: Option<&'static str>,
}

pub(super) struct Header {
    pub row: usize,
    pub headings: Vec<Heading>,
    pub matched: usize,
    pub missing: Vec<&'static str>,
}

impl Header {
    fn has(&self, column: &Column) -> bool {
        self.headings.iter().any(|heading| heading.column == Some(column.name))
    }
}

/// The row that names the most columns, alone or as the lower of two header rows.
pub(super) fn find(rows: &[RawRow], columns: &[Column]) -> Option<Header> {
    let has_number = |row: &RawRow| row.filled().any(is_number);
    let (mut best, spellings) = (None::<Header>, Spellings::of(columns));
    for (index, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        let after_header = best.as_ref().is_some_and(|best| best.missing.is_empty());
        if after_header && has_number(row) {
            break;
        }
        let upper =
            index.checked_sub(1).map(|above| &rows[above]).filter(|above| !has_number(above) && !has_number(row));
        let header = read(index, row, upper, columns, &spellings);
        // A lower row that adds only units or surface names still belongs to the header.
        let keeps_columns =
            |best: &Header| columns.iter().all(|column| column.may_span || !best.has(column) || header.has(column));
        let continues = best
            .as_ref()
            .is_some_and(|best| best.row + 1 == index && best.matched > 0 && header.matched > 0 && keeps_columns(best));
        let rank = |header: &Header| (header.missing.is_empty(), header.matched);
        if continues || best.as_ref().is_none_or(|best| rank(&header) > rank(best)) {
            best = Some(header);
        }
    }
    best
}

fn read(index: usize, row: &RawRow, upper: Option<&RawRow>, columns: &[Column], spellings: &Spellings) -> Header {
    let meaning = |text: &str| spellings.meaning(text);
    let width = row.cells.len().max(upper.map_or(0, |upper| upper.cells.len()));
    let mut spanning = "";
    let mut headings: Vec<Heading> = (0..width)
        .map(|position| {
            let over = upper.map_or("", |upper| upper.text(position));
            let merged = row.cells.get(position).is_some_and(|cell| cell.stored == Stored::Merged);
            let own = if merged { "" } else { row.text(position) };
            if !over.is_empty() {
                spanning = over;
            }
            let joined = format!("{over} {own}").trim().to_owned();
            let text = if without_density_unit(&unit_key(own)).is_empty()
                || meaning(own).is_none() && meaning(&joined).is_some()
            {
                joined
            } else {
                own.to_owned()
            };
            Heading { column: meaning(&text), text, above: spanning.to_owned() }
        })
        .collect();
    while headings.last().is_some_and(|heading| heading.text.is_empty()) {
        headings.pop();
    }
    let mut header = Header { row: index, headings, matched: 0, missing: Vec::new() };
    header.matched = columns.iter().filter(|column| header.has(column)).count();
    header.missing =
        columns.iter().filter(|column| column.required && !header.has(column)).map(|column| column.name).collect();
    header
}

pub(super) enum Likeness {
    /// The same quantity in another unit, or in none.
    OtherUnit,
    Misspelt,
}

/// How an unknown heading resembles a column that the table lacks.
pub(super) fn likeness(heading: &str, column: &Column) -> Option<Likeness> {
    const UNITS: [&str; 14] = ["dbm", "dbw", "db", "mw", "w", "deg", "rad", "mm", "cm", "mhz", "ghz", "pct", "wkg", ""];
    let (heading, own) = (unit_key(heading), key(column.name));
    let unit = column.name.rsplit_once('_').map(|(_, unit)| unit).filter(|unit| UNITS.contains(unit));
    let spellings = || std::iter::once(own.as_str()).chain(column.aliases.iter().copied());
    let same_stem = |spelling: &str| {
        let stem = unit.and_then(|unit| spelling.strip_suffix(unit));
        stem.and_then(|stem| heading.strip_prefix(stem)).is_some_and(|rest| UNITS.contains(&rest))
    };
    if spellings().any(same_stem) {
        Some(Likeness::OtherUnit)
    } else {
        (own.len() > 4 && strsim::damerau_levenshtein(&heading, &own) <= 1 + own.len() / 10)
            .then_some(Likeness::Misspelt)
    }
}
