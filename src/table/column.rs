//! The columns that a kind of table may have, and their spellings.

use std::collections::HashMap;

use crate::names::key;
use crate::units::{DensityUnit, Unit, density_unit};

/// A column that a table may have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub name: &'static str,
    /// Other spellings of the name, in the form that `names::key` returns.
    pub aliases: &'static [&'static str],
    pub required: bool,
    /// Whether this is a key column, in which an empty or merged cell repeats the row above.
    pub fills_down: bool,
    /// Whether the heading may instead span several columns that a second header row names, such as surfaces.
    pub may_span: bool,
    /// Whether the heading may instead recur under the name of each port.
    pub may_be_per_port: bool,
    /// Whether a table may have this column several times, such as once for each transmitter.
    pub may_recur: bool,
    /// Whether, in a printed table, a cell merged over several rows applies to all of them and not only to the first.
    pub may_be_merged: bool,
    /// Whether this column states a test condition. Its heading may have any unit, and is never refused.
    pub is_condition: bool,
    /// A description, for `reading.csv`, of the value that is used where the table gives none.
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
            may_be_merged: false,
            is_condition: false,
            default: None,
        }
    }

    pub const fn optional(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self::required(name, aliases).or_absent()
    }

    /// Defines a test condition, whose `aliases` have no unit. A table may state it twice, as in dB and in per cent.
    pub const fn condition(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self { is_condition: true, ..Self::optional(name, aliases).recurring() }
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
        Self { may_be_merged: true, ..self }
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
    pub const SURFACE: Self = Self::required(
        "surface",
        &[
            "side",
            "evaluationsurface",
            "exposuresurface",
            "dutsurface",
            "eutsurface",
            "testsurface",
            "dutside",
            "eutside",
        ],
    )
    .key();
    pub const CHANNEL: Self = Self::optional("channel", &["ch"]);

    /// Returns the name without its unit, if the column holds a power density.
    fn density_stem(&self) -> Option<&'static str> {
        self.name.strip_suffix("_w_m2")
    }

    pub(super) fn is_density(&self) -> bool {
        self.density_stem().is_some()
    }

    /// Returns the unit that ends the name.
    pub(super) fn unit(&self) -> Option<Unit> {
        Unit::ending(self.name).map(|(unit, _)| unit)
    }

    /// Returns the name without its unit, in the form that `names::key` returns.
    pub(super) fn stem(&self) -> String {
        without_unit(self.name)
    }

    /// Whether `heading` is one of this column's spellings.
    pub fn is_spelt(&self, heading: &str) -> bool {
        ColumnSpellings::of(std::slice::from_ref(self)).column_of(heading).is_some()
    }

    /// Returns the way in which an unknown heading nearly names this column, if it does.
    pub(super) fn near_miss(&self, heading: &str) -> Option<NearMiss> {
        if self.is_condition {
            return None;
        }
        if self.has_stem(&without_unit(heading)) {
            return Some(NearMiss::OtherUnit);
        }
        let heading = key(heading);
        let name_key = key(self.name);
        let is_near = name_key.len() > 4 && strsim::damerau_levenshtein(&heading, &name_key) <= 1 + name_key.len() / 10;
        is_near.then_some(NearMiss::Misspelt)
    }

    /// Whether this stem, followed by the column's unit, is one of its spellings. That never holds for a density, which
    /// may have any unit.
    fn has_stem(&self, stem: &str) -> bool {
        let Some((_, unit)) = self.name.rsplit_once('_').filter(|_| self.unit().is_some() && !self.is_density()) else {
            return false;
        };
        let spelling = format!("{stem}{unit}");
        spelling == key(self.name) || self.aliases.contains(&spelling.as_str())
    }
}

/// The value of a key column, such as the band, that is stated outside a printed table's cells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KeyValue {
    pub column: &'static str,
    /// The value is empty if the text names several different ones.
    pub value: String,
}

fn without_unit(heading: &str) -> String {
    Unit::ending(heading).map_or_else(|| key(heading), |(_, stem)| key(&stem))
}

/// The way in which a heading nearly names a known column.
pub(super) enum NearMiss {
    /// The heading names the same quantity in another unit, or without a unit.
    OtherUnit,
    Misspelt,
}

/// A map from each spelling to its column. A density's spellings have no unit, since any unit of density is accepted.
pub(super) struct ColumnSpellings<'a>(HashMap<String, &'a Column>);

impl<'a> ColumnSpellings<'a> {
    pub fn of(columns: &'a [Column]) -> Self {
        let mut spellings = HashMap::new();
        for column in columns {
            let name_key = key(column.density_stem().unwrap_or(column.name));
            for spelling in column.aliases.iter().map(|&alias| alias.to_owned()).chain([name_key]) {
                spellings.entry(spelling).or_insert(column);
            }
        }
        Self(spellings)
    }

    /// Returns the name of the column that a heading stands for.
    pub fn column_of(&self, heading: &str) -> Option<&'static str> {
        if let Some(column) = self.0.get(&key(heading)) {
            return Some(column.name);
        }
        let column = match density_unit(heading) {
            DensityUnit::Known { rest, .. } => self.0.get(&key(&rest)).filter(|column| column.is_density()),
            _ => self.0.get(&without_unit(heading)).filter(|column| column.is_condition),
        };
        column.map(|column| column.name)
    }
}
