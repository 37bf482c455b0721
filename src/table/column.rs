//! The columns that a kind of table may have, and their spellings.

use std::collections::HashMap;

use crate::names::key;
use crate::units::{COLUMN_UNITS, DensityUnit, density_unit};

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
    /// Its heading may instead recur under the name of each port.
    pub may_be_per_port: bool,
    /// Several columns may have this meaning, such as one for each transmitter.
    pub may_recur: bool,
    /// In a table as printed, a cell that is merged over several rows holds for each. Otherwise, only for the first.
    pub may_be_shared: bool,
    /// In words, what stands in where the table gives nothing.
    pub default: Option<&'static str>,
}

impl Column {
    pub const fn required(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self {
            name,
            aliases,
            required: true,
            fills_down: false,
            may_span: false,
            may_be_per_port: false,
            may_recur: false,
            may_be_shared: false,
            default: None,
        }
    }

    pub const fn optional(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self::required(name, aliases).or_absent()
    }

    pub const fn or_absent(self) -> Self {
        Self { required: false, ..self }
    }

    pub const fn or_else(self, default: &'static str) -> Self {
        Self { required: false, default: Some(default), ..self }
    }

    pub const fn key(self) -> Self {
        Self { fills_down: true, ..self }
    }

    pub const fn recurring(self) -> Self {
        Self { may_recur: true, ..self }
    }

    pub const fn shared(self) -> Self {
        Self { may_be_shared: true, ..self }
    }

    pub const fn or_per_port(self) -> Self {
        Self { may_span: true, may_be_per_port: true, ..self }
    }

    pub const BAND: Self = Self::required("band", &["nrband", "freqband", "frequencyband", "techband"]).key();
    pub const MODULE: Self =
        Self::required("module", &["antmoduleid", "antmodule", "antennamodule", "moduleid", "modulename", "qtm"]).key();
    pub const BEAM: Self = Self::required("beam_id", &["beam", "beamid1", "beam1", "beamno"]).key();
    pub const PAIRED: Self = Self::optional(
        "paired_with",
        &[
            "beamid2",
            "beam2",
            "pairedbeam",
            "pairedbeamid",
            "pairwith",
            "pair",
            "paired",
            "pairedwithbeamid",
            "pairedwithid",
            "pairedid",
            "pairid",
            "pairbeamid",
            "beampair",
            "beampairid",
        ],
    );
    pub const SURFACE: Self = Self::required("surface", &["side", "evaluationsurface", "exposuresurface"]).key();
    pub const CHANNEL: Self = Self::optional("channel", &["ch"]);

    /// The name without its unit, if the column holds a power density.
    fn density_stem(&self) -> Option<&'static str> {
        self.name.strip_suffix("_w_m2")
    }

    pub(super) fn is_density(&self) -> bool {
        self.density_stem().is_some()
    }

    /// The unit that ends the name, unless it is a density's.
    pub(super) fn unit(&self) -> Option<&'static str> {
        let last = if self.name.ends_with("_w_kg") { "wkg" } else { self.name.rsplit_once('_')?.1 };
        COLUMN_UNITS.into_iter().find(|unit| *unit == last)
    }

    /// The name without that unit.
    pub(super) fn stem(&self) -> &'static str {
        self.unit().and_then(|unit| self.name.strip_suffix(unit)).unwrap_or(self.name)
    }

    pub fn is_spelt(&self, heading: &str) -> bool {
        Spellings::of(std::slice::from_ref(self)).meaning(heading).is_some()
    }

    /// How an unknown heading resembles this column.
    pub(super) fn likeness(&self, heading: &str) -> Option<Likeness> {
        let heading = key(heading);
        let own = key(self.name);
        let has_same_stem = |spelling: &str| {
            let unit = self.name.rsplit_once('_').map(|(_, unit)| unit).filter(|unit| COLUMN_UNITS.contains(unit));
            let stem = unit.and_then(|unit| spelling.strip_suffix(unit));
            let rest = stem.and_then(|stem| heading.strip_prefix(stem));
            rest.is_some_and(|rest| rest.is_empty() || COLUMN_UNITS.contains(&rest))
        };
        if has_same_stem(&own) || self.aliases.iter().any(|alias| has_same_stem(alias)) {
            return Some(Likeness::OtherUnit);
        }
        let is_near = own.len() > 4 && strsim::damerau_levenshtein(&heading, &own) <= 1 + own.len() / 10;
        is_near.then_some(Likeness::Misspelt)
    }
}

pub(super) enum Likeness {
    /// The same quantity in another unit, or in none.
    OtherUnit,
    Misspelt,
}

/// Each spelling of each column. A density's is kept without its unit, which may be any.
pub(super) struct Spellings<'a>(HashMap<String, &'a Column>);

impl<'a> Spellings<'a> {
    pub fn of(columns: &'a [Column]) -> Self {
        let mut spellings = HashMap::new();
        for column in columns {
            let own = key(column.density_stem().unwrap_or(column.name));
            for spelling in column.aliases.iter().map(|&alias| alias.to_owned()).chain([own]) {
                spellings.entry(spelling).or_insert(column);
            }
        }
        Self(spellings)
    }

    pub fn meaning(&self, heading: &str) -> Option<&'static str> {
        if let Some(column) = self.0.get(&key(heading)) {
            return Some(column.name);
        }
        let DensityUnit::Known { rest, .. } = density_unit(heading) else { return None };
        self.0.get(&key(&rest)).filter(|column| column.is_density()).map(|column| column.name)
    }
}
