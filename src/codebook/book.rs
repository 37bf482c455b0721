//! All beams of a device, in order, and what gets a limit among them.

use std::collections::HashMap;

use super::beam::{Beam, MOST_BEAMS, label, too_many_beams};
use crate::index::{BandIndex, BeamIndex, EntryIndex, ModuleIndex, Per, SectionIndex, Span, TypedIndex};
use crate::names::key;
use crate::problem::{Problems, Result};

/// What gets a limit: a single beam, or a pair under its lower ID.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub first: BeamIndex,
    pub second: Option<BeamIndex>,
}

impl Entry {
    pub fn pair(one: BeamIndex, other: BeamIndex) -> Self {
        Self { first: one.min(other), second: Some(one.max(other)) }
    }

    pub fn beams(self) -> impl Iterator<Item = BeamIndex> + Clone {
        std::iter::once(self.first).chain(self.second)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Polarization<'a> {
    group: &'a str,
    /// The beam with the higher ID in a pair that `group` does not tell apart.
    is_upper: bool,
}

/// The beams of one module in one band.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub band: BandIndex,
    pub module: ModuleIndex,
    pub beams: Span<BeamIndex>,
    /// One per beam, in the order of the beams, and then the pairs.
    pub entries: Span<EntryIndex>,
}

impl Section {
    pub fn singles(&self) -> Span<EntryIndex> {
        Span::new(self.entries.first(), self.beams.len())
    }

    /// The entry of one of its beams alone.
    pub fn single(&self, beam: BeamIndex) -> EntryIndex {
        EntryIndex::new(self.entries.first().position() + self.beams.offset_of(beam))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Codebook {
    pub beams: Per<BeamIndex, Beam>,
    /// In the order of every output: by band and module, single beams first, then by ID.
    pub entries: Per<EntryIndex, Entry>,
    pub sections: Per<SectionIndex, Section>,
    /// Whether the project says of any of its files that the phases are a shifter's codes.
    pub has_phase_codes: bool,
    by_id: HashMap<(BandIndex, u32), BeamIndex>,
    section_of_beam: Per<BeamIndex, SectionIndex>,
}

impl Codebook {
    /// Keeps what is sound and records the rest, so that later checks can still run.
    pub fn new(mut beams: Vec<Beam>, problems: &mut Problems) -> Self {
        drop_repeated_ids(&mut beams, problems);
        unify_spellings(beams.iter_mut().map(|beam| &mut beam.ant_type));
        unify_spellings(beams.iter_mut().map(|beam| &mut beam.group));
        beams.sort_by_key(|beam| (beam.band, beam.module, beam.id));
        if let Some(band) = beams.chunk_by(|a, b| a.band == b.band).find(|band| band.len() > MOST_BEAMS) {
            problems.push(too_many_beams().in_file(&band[0].file));
            return Self::default();
        }
        let is_same_section = |a: &Beam, b: &Beam| a.band == b.band && a.module == b.module;
        let section_sizes: Vec<usize> = beams.chunk_by(is_same_section).map(<[Beam]>::len).collect();
        let mut book = Self { beams: beams.into(), ..Self::default() };
        book.by_id = book.beams.indexed().map(|(index, beam)| ((beam.band, beam.id), index)).collect();
        for size in section_sizes {
            book.add_section(size, problems);
        }
        book
    }

    /// Of the next `size` beams.
    fn add_section(&mut self, size: usize, problems: &mut Problems) {
        let beams = Span::new(self.section_of_beam.next_index(), size);
        let first_entry = self.entries.next_index();
        let entries_before = self.entries.len();
        for beam in beams.iter() {
            self.section_of_beam.push(self.sections.next_index());
            self.entries.push(Entry { first: beam, second: None });
        }
        for beam in beams.iter() {
            if let Some(Some(partner)) = problems.keep(self.partner(beam))
                && partner > beam
            {
                self.entries.push(Entry::pair(beam, partner));
            }
        }
        let Beam { band, module, .. } = self.beams[beams.first()];
        let entries = Span::new(first_entry, self.entries.len() - entries_before);
        self.sections.push(Section { band, module, beams, entries });
    }

    fn partner(&self, index: BeamIndex) -> Result<Option<BeamIndex>> {
        let beam = &self.beams[index];
        let Some(id) = beam.paired_with else { return Ok(None) };
        let fault = match self.beam(beam.band, id) {
            None => "which is not in its band's codebook".to_owned(),
            Some(other) if other == index => "which is itself".to_owned(),
            Some(other) if self.beams[other].module != beam.module => "which is in another module".to_owned(),
            Some(other) => match self.beams[other].paired_with {
                Some(back) if back == beam.id => return Ok(Some(other)),
                Some(back) => format!("which is paired with {back}"),
                None => "which is not paired".to_owned(),
            },
        };
        let cause = format!("beam {} is paired with {id}, {fault}", beam.id);
        Err(beam.problem(cause, "pair two beams of one module, each naming the other"))
    }

    pub fn beam(&self, band: BandIndex, id: u32) -> Option<BeamIndex> {
        self.by_id.get(&(band, id)).copied()
    }

    /// The two beams of a pair differ in polarization, whether or not the codebook says so.
    pub fn polarization(&self, beam: BeamIndex) -> Polarization<'_> {
        let own = &self.beams[beam];
        let partner = own.paired_with.and_then(|id| self.beam(own.band, id)).map(|index| &self.beams[index]);
        let is_upper = partner.is_some_and(|partner| partner.group == own.group && partner.id < own.id);
        Polarization { group: &own.group, is_upper }
    }

    /// They follow one another.
    pub fn sections_in(&self, band: BandIndex) -> impl Iterator<Item = SectionIndex> {
        self.sections.indices().filter(move |&section| self.sections[section].band == band)
    }

    pub fn section_of(&self, entry: EntryIndex) -> SectionIndex {
        self.section_of_beam[self.entries[entry].first]
    }

    /// The entry of a beam alone.
    pub fn single(&self, beam: BeamIndex) -> EntryIndex {
        self.sections[self.section_of_beam[beam]].single(beam)
    }

    /// The entry of the pair that a beam belongs to.
    pub fn pair_with(&self, beam: BeamIndex) -> Option<EntryIndex> {
        let section = &self.sections[self.section_of_beam[beam]];
        let mut pairs = section.entries.iter().skip(section.beams.len());
        pairs.find(|&pair| self.entries[pair].beams().any(|member| member == beam))
    }

    /// Whether these beams have a limit together.
    pub fn lists(&self, beams: Entry) -> bool {
        self.entries.iter().any(|entry| *entry == beams)
    }

    pub fn partner_id(&self, entry: EntryIndex) -> Option<u32> {
        self.entries[entry].second.map(|second| self.beams[second].id)
    }

    /// `26` or `26+154`.
    pub fn ids(&self, entry: EntryIndex) -> String {
        let ids: Vec<String> = self.entries[entry].beams().map(|beam| self.beams[beam].id.to_string()).collect();
        ids.join("+")
    }

    pub fn label(&self, entry: EntryIndex) -> String {
        label(self.beams[self.entries[entry].first].id, self.partner_id(entry))
    }
}

fn drop_repeated_ids(beams: &mut Vec<Beam>, problems: &mut Problems) {
    let mut places = HashMap::new();
    beams.retain(|beam| {
        let place = format!("{}, line {}", beam.file, beam.line);
        let Some(earlier) = places.insert((beam.band, beam.id), place) else { return true };
        let cause = format!("beam {} is listed twice in its band; also at {earlier}", beam.id);
        problems.push(beam.problem(cause, "give each beam of a band its own ID"));
        false
    });
}

/// A second spelling of a type or group would give its beams a delta_min of their own. A sign counts, as in ±45.
fn unify_spellings<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut first_spellings = HashMap::new();
    for name in names {
        let first = first_spellings.entry(key(&name.replace('-', "minus"))).or_insert_with(|| name.clone());
        name.clone_from(first);
    }
}
