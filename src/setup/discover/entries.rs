//! One pattern for each surface of each module and band, and from those the project's `[[pd.fields]]`.

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};

use super::cases::Case;
use super::remarks::{BY_HAND, Remarks};
use crate::problem::{Problem, Result};

/// Files of another pattern are strays if they are at most this share of a surface's usual ones. Our choice.
const MOST_STRAYS: f64 = 0.25;

pub(crate) struct FoundModule {
    pub name: String,
    /// By band.
    pub surfaces: IndexMap<String, IndexSet<String>>,
    /// The ports, or the beams.
    pub sources: IndexSet<String>,
    pub is_per_beam: bool,
}

impl FoundModule {
    /// Its surfaces, if they are the same in every band.
    pub fn common_surfaces(&self) -> Option<&IndexSet<String>> {
        let first = self.surfaces.values().next()?;
        self.surfaces.values().all(|own| own == first).then_some(first)
    }
}

/// The lists are empty where one entry is for everything.
#[derive(Default)]
pub(crate) struct FieldsEntry {
    pub pattern: String,
    pub bands: IndexSet<String>,
    pub modules: IndexSet<String>,
    pub surfaces: IndexSet<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    band: String,
    module: String,
    surface: String,
}

impl Place {
    fn of(case: &Case) -> Self {
        Self { band: case.band.clone(), module: case.module.clone(), surface: case.surface.clone() }
    }
}

/// Leaves each place with one pattern, or refuses.
pub(super) fn drop_strays(cases: &mut Vec<Case>, remarks: &mut Remarks) -> Result<()> {
    let mut by_place = IndexMap::<Place, IndexMap<&str, Vec<&Case>>>::new();
    for case in cases.iter() {
        by_place.entry(Place::of(case)).or_default().entry(&case.pattern).or_default().push(case);
    }
    let mut strays = HashSet::new();
    for (place, mut patterns) in by_place {
        patterns.sort_by(|_, a, _, b| b.len().cmp(&a.len()));
        let usual = &patterns[0];
        for other in patterns.values().skip(1) {
            let is_few = other.len() as f64 <= MOST_STRAYS * usual.len() as f64;
            for case in other {
                let twin = usual.iter().find(|own| is_same_export(own, case));
                let Some(twin) = twin.filter(|_| is_few) else {
                    return Err(unclear(&place, twin.unwrap_or(&usual[0]), case));
                };
                case.member.file.leave_unused(&format!("{} is read instead", twin.member.file.name), remarks);
                strays.insert(case.member.file.name.clone());
            }
        }
    }
    cases.retain(|case| !strays.contains(&case.member.file.name));
    Ok(())
}

fn is_same_export(a: &Case, b: &Case) -> bool {
    a.source == b.source && a.is_beam == b.is_beam && a.channel == b.channel && a.quantity == b.quantity
}

fn unclear(place: &Place, one: &Case, other: &Case) -> Problem {
    let Place { band, module, surface } = place;
    let cause = format!(
        "{} and {} both seem to be of {band} {module} {surface}, and differ in a way that no placeholder stands for",
        one.member.file.name, other.member.file.name
    );
    let remedy = format!(
        "give --from a folder with one set of exports, named alike; if they are of two modules, put the codebook \
         in place first; {BY_HAND} `path` under [[pd.fields]]"
    );
    Problem::new(cause, remedy)
}

pub(super) fn modules(cases: &[Case]) -> Vec<FoundModule> {
    let mut modules = IndexMap::new();
    for case in cases {
        let module = modules.entry(&case.module).or_insert_with(|| FoundModule {
            name: case.module.clone(),
            surfaces: IndexMap::new(),
            sources: IndexSet::new(),
            is_per_beam: case.is_beam,
        });
        module.surfaces.entry(case.band.clone()).or_default().insert(case.surface.clone());
        module.sources.insert(case.source.clone());
    }
    for module in modules.values_mut() {
        // Shorter names first, so that port 10 follows port 9.
        module.sources.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    }
    modules.sort_keys();
    modules.into_values().collect()
}

pub(super) fn entries(cases: &[Case]) -> Vec<FieldsEntry> {
    let mut places_of = IndexMap::<&str, IndexSet<Place>>::new();
    for case in cases {
        places_of.entry(&case.pattern).or_default().insert(Place::of(case));
    }
    if places_of.len() == 1 {
        return vec![FieldsEntry { pattern: cases[0].pattern.clone(), ..FieldsEntry::default() }];
    }
    let mut entries = Vec::new();
    for (pattern, own) in &places_of {
        let whole = FieldsEntry::of(pattern, own);
        if places_of.values().flatten().all(|place| own.contains(place) || !whole.covers(place)) {
            entries.push(whole);
        } else {
            entries.extend(own.iter().map(|place| FieldsEntry::of(pattern, [place])));
        }
    }
    entries
}

impl FieldsEntry {
    fn of<'a>(pattern: &str, places: impl IntoIterator<Item = &'a Place>) -> Self {
        let mut entry = Self { pattern: pattern.to_owned(), ..Self::default() };
        for place in places {
            entry.bands.insert(place.band.clone());
            entry.modules.insert(place.module.clone());
            entry.surfaces.insert(place.surface.clone());
        }
        entry
    }

    fn covers(&self, place: &Place) -> bool {
        self.bands.contains(&place.band)
            && self.modules.contains(&place.module)
            && self.surfaces.contains(&place.surface)
    }
}

/// Says where a module lacks a surface in one band, or a surface some of its files.
pub(super) fn note_gaps(cases: &[Case], remarks: &mut Remarks) {
    let mut counts = IndexMap::<Place, usize>::new();
    for case in cases {
        let fields = if case.quantity.is_some() { 1 } else { 2 };
        *counts.entry(Place::of(case)).or_default() += fields;
    }
    for (place, count) in &counts {
        let Place { band, module, surface } = place;
        for (other, other_count) in counts.iter().filter(|(other, _)| other.module == *module) {
            if other.band == *band && other_count > count {
                remarks.note(format!(
                    "{band} {module} {surface} has fewer exports than its other surfaces. `pdchar check` names them."
                ));
            }
            if !counts.contains_key(&Place { band: other.band.clone(), ..place.clone() }) {
                remarks.note(format!(
                    "{module} has exports on {surface} in {band}, but none in {}. Check that none were left out.",
                    other.band
                ));
            }
        }
    }
}
