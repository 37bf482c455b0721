//! Tables of limits against each other.

use indexmap::IndexMap;

use crate::names::Kind;
use crate::units::{Db, Dbm};

/// The limit of one beam or pair.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BeamLimit {
    /// The band's name.
    pub band: String,
    /// The module's name.
    pub module: String,
    /// The beam, or a pair's lower one.
    pub beam_id: u32,
    /// A pair's other beam.
    pub paired_with: Option<u32>,
    /// The highest power per active port, rounded down.
    pub input_power_limit: Dbm,
    /// Whether it still awaits a validation measurement.
    pub provisional: bool,
}

impl BeamLimit {
    /// Beam IDs are unique in a band, and a pair is the same either way round.
    pub(crate) fn key(&self) -> (String, u32, Option<u32>) {
        let band = Kind::Band.essence(&self.band);
        match self.paired_with {
            Some(other) => (band, self.beam_id.min(other), Some(self.beam_id.max(other))),
            None => (band, self.beam_id, None),
        }
    }

    fn same_module(&self, other: &Self) -> bool {
        let names = |a: &Self, b: &Self| {
            a.module.is_empty() || Kind::Module.position(&a.module, [b.module.as_str()].into_iter()).is_some()
        };
        names(self, other) || names(other, self)
    }
}

#[derive(Debug)]
pub(crate) struct Change<'a> {
    pub row: &'a BeamLimit,
    pub reference: Option<Dbm>,
    pub other: Option<Dbm>,
}

impl Change<'_> {
    /// `None` where only one table has the beam.
    pub fn rise(&self) -> Option<Db> {
        // Rounded, so that 1.21 against 1.20 is 0.01 and not a little more.
        Some(Db((self.other?.above(self.reference?).0 * 1e9).round() / 1e9))
    }
}

/// Beams of one table only, then the changed limits, largest change first.
pub(crate) fn changes<'a>(reference: &'a [BeamLimit], other: &'a [BeamLimit]) -> Vec<Change<'a>> {
    let mut unmatched: IndexMap<_, Option<&BeamLimit>> = other.iter().map(|row| (row.key(), Some(row))).collect();
    let mut changes = Vec::new();
    for row in reference {
        let twin = unmatched.get_mut(&row.key()).and_then(|twin| twin.take_if(|twin| twin.same_module(row)));
        changes.push(Change {
            row,
            reference: Some(row.input_power_limit),
            other: twin.map(|twin| twin.input_power_limit),
        });
    }
    changes.extend(unmatched.into_values().flatten().map(|row| Change {
        row,
        reference: None,
        other: Some(row.input_power_limit),
    }));
    changes.retain(|change| change.rise() != Some(Db(0.0)));
    let size = |change: &Change| change.rise().map_or(f64::INFINITY, |rise| rise.0.abs());
    changes.sort_by(|a, b| size(b).total_cmp(&size(a)));
    changes
}

pub(crate) struct Lowest {
    pub row: BeamLimit,
    /// The first of the variants with this limit.
    pub variant: usize,
    /// How many variants have the beam.
    pub variants: usize,
}

/// Per beam and pair the lowest limit of all variants. It is provisional if any of them is.
pub(crate) fn envelope(variants: &[Vec<BeamLimit>]) -> Vec<Lowest> {
    let mut lowest = IndexMap::<_, Lowest>::new();
    for (variant, row) in
        variants.iter().enumerate().flat_map(|(variant, rows)| rows.iter().map(move |row| (variant, row)))
    {
        let known = lowest.entry(row.key()).or_insert_with(|| Lowest { row: row.clone(), variant, variants: 0 });
        let provisional = known.row.provisional || row.provisional;
        if row.input_power_limit < known.row.input_power_limit {
            (known.row, known.variant) = (row.clone(), variant);
        }
        (known.row.provisional, known.variants) = (provisional, known.variants + 1);
    }
    lowest.into_values().collect()
}
