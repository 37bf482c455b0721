//! The columns that a kind of table may have, and their spellings.

use std::collections::HashMap;

use crate::names::key;
use crate::units::{DensityUnit, Unit, density_unit};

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
    /// It states how a measurement was made. Its heading may have any unit, and its reader never refuses it.
    pub is_condition: bool,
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
            is_condition: false,
            default: None,
        }
    }

    pub const fn optional(name: &'static str, aliases: &'static [&'static str]) -> Self {
        Self::required(name, aliases).or_absent()
    }

    /// `aliases` are without a unit. A table may state a condition twice, as in dB and in per cent.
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

    /// The name without its unit, if the column holds a power density.
    fn density_stem(&self) -> Option<&'static str> {
        self.name.strip_suffix("_w_m2")
    }

    pub(super) fn is_density(&self) -> bool {
        self.density_stem().is_some()
    }

    /// The unit that ends the name.
    pub(super) fn unit(&self) -> Option<Unit> {
        Unit::ending(self.name).map(|(unit, _)| unit)
    }

    /// The name without that unit, as `names::key` gives it.
    pub(super) fn stem(&self) -> String {
        without_unit(self.name)
    }

    pub fn is_spelt(&self, heading: &str) -> bool {
        Spellings::of(std::slice::from_ref(self)).meaning(heading).is_some()
    }

    /// How an unknown heading resembles this column.
    pub(super) fn likeness(&self, heading: &str) -> Option<Likeness> {
        if self.is_condition {
            return None;
        }
        if self.has_stem(&without_unit(heading)) {
            return Some(Likeness::OtherUnit);
        }
        let heading = key(heading);
        let own = key(self.name);
        let is_near = own.len() > 4 && strsim::damerau_levenshtein(&heading, &own) <= 1 + own.len() / 10;
        is_near.then_some(Likeness::Misspelt)
    }

    /// Whether one of its spellings is this stem and its unit. A density may have any unit, so it has no such stem.
    fn has_stem(&self, stem: &str) -> bool {
        let Some((_, unit)) = self.name.rsplit_once('_').filter(|_| self.unit().is_some() && !self.is_density()) else {
            return false;
        };
        let spelling = format!("{stem}{unit}");
        spelling == key(self.name) || self.aliases.contains(&spelling.as_str())
    }
}

fn without_unit(heading: &str) -> String {
    Unit::ending(heading).map_or_else(|| key(heading), |(_, stem)| key(&stem))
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
        let column = match density_unit(heading) {
            DensityUnit::Known { rest, .. } => self.0.get(&key(&rest)).filter(|column| column.is_density()),
            _ => self.0.get(&without_unit(heading)).filter(|column| column.is_condition),
        };
        column.map(|column| column.name)
    }
}
