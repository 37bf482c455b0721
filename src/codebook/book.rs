//! The codebook of a whole device: its beams, sorted by band and module, and the beams and pairs that get a limit.

use std::collections::HashMap;

use super::beam::{Beam, MAX_BEAMS_PER_BAND, label, too_many_beams};
use crate::index::{BandIndex, BeamIndex, EntryIndex, ModuleIndex, Per, SectionIndex, Span, TypedIndex};
use crate::names::key;
use crate::problem::{Problems, Result};

/// A single beam or a pair of beams. Each entry gets one power limit. In a pair, `first` has the lower ID.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CodebookEntry {
    pub first: BeamIndex,
    pub second: Option<BeamIndex>,
}

impl CodebookEntry {
    pub fn pair(one: BeamIndex, other: BeamIndex) -> Self {
        Self { first: one.min(other), second: Some(one.max(other)) }
    }

    pub fn beams(self) -> impl Iterator<Item = BeamIndex> + Clone {
        std::iter::once(self.first).chain(self.second)
    }
}

/// A key that is equal for beams of the same polarization, and differs between the two beams of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PolarizationKey<'a> {
    group: &'a str,
    /// Whether the beam has the higher ID of a pair whose two beams have the same `group`.
    has_higher_id: bool,
}

/// The beams of one module in one band.
#[derive(Clone, Debug)]
pub(crate) struct ModuleCodebook {
    pub band: BandIndex,
    pub module: ModuleIndex,
    pub beams: Span<BeamIndex>,
    /// The entries of the single beams, in the order of the beams, followed by those of the pairs.
    pub entries: Span<EntryIndex>,
}

impl ModuleCodebook {
    /// Returns the entries of the single beams.
    pub fn singles(&self) -> Span<EntryIndex> {
        Span::new(self.entries.first(), self.beams.len())
    }

    /// Returns the entry in which this beam of the section transmits alone.
    pub fn single(&self, beam: BeamIndex) -> EntryIndex {
        EntryIndex::new(self.entries.first().position() + self.beams.offset_of(beam))
    }
}

/// The beams of all bands and modules, with their pairing checked.
#[derive(Debug, Default)]
pub(crate) struct Codebook {
    pub beams: Per<BeamIndex, Beam>,
    /// The entries in the order of every output: by band and module, then single beams before pairs, then by ID.
    pub entries: Per<EntryIndex, CodebookEntry>,
    pub sections: Per<SectionIndex, ModuleCodebook>,
    /// Whether the project sets `phase_bits` for any codebook file, whose phases are then phase shifter codes.
    pub has_phase_codes: bool,
    by_id: HashMap<(BandIndex, u32), BeamIndex>,
    section_of_beam: Per<BeamIndex, SectionIndex>,
}

impl Codebook {
    /// Sorts the beams and pairs them. A repeated ID or a broken pair is recorded in `problems` and left out, so that
    /// later checks can still run.
    pub fn new(mut beams: Vec<Beam>, problems: &mut Problems) -> Self {
        drop_repeated_ids(&mut beams, problems);
        unify_spellings(beams.iter_mut().map(|beam| &mut beam.ant_type));
        unify_spellings(beams.iter_mut().map(|beam| &mut beam.group));
        beams.sort_by_key(|beam| (beam.band, beam.module, beam.id));
        if let Some(band) = beams.chunk_by(|a, b| a.band == b.band).find(|band| band.len() > MAX_BEAMS_PER_BAND) {
            problems.push(too_many_beams().in_file(&band[0].file));
            return Self::default();
        }
        let is_same_section = |a: &Beam, b: &Beam| a.band == b.band && a.module == b.module;
        let section_sizes: Vec<usize> = beams.chunk_by(is_same_section).map(<[Beam]>::len).collect();
        let mut codebook = Self { beams: beams.into(), ..Self::default() };
        codebook.by_id = codebook.beams.indexed().map(|(index, beam)| ((beam.band, beam.id), index)).collect();
        for size in section_sizes {
            codebook.add_section(size, problems);
        }
        codebook
    }

    /// Adds the section that consists of the next `beam_count` beams.
    fn add_section(&mut self, beam_count: usize, problems: &mut Problems) {
        let beams = Span::new(self.section_of_beam.next_index(), beam_count);
        let first_entry = self.entries.next_index();
        for beam in beams.iter() {
            self.section_of_beam.push(self.sections.next_index());
            self.entries.push(CodebookEntry { first: beam, second: None });
        }
        for beam in beams.iter() {
            if let Some(Some(partner)) = problems.keep(self.partner(beam))
                && partner > beam
            {
                self.entries.push(CodebookEntry::pair(beam, partner));
            }
        }
        let Beam { band, module, .. } = self.beams[beams.first()];
        let entries = Span::new(first_entry, self.entries.len() - first_entry.position());
        self.sections.push(ModuleCodebook { band, module, beams, entries });
    }

    /// Returns the beam's partner, after checking that the two name each other and are in one module.
    fn partner(&self, index: BeamIndex) -> Result<Option<BeamIndex>> {
        let beam = &self.beams[index];
        let Some(id) = beam.paired_with else { return Ok(None) };
        let defect = match self.beam(beam.band, id) {
            None => "which is not in its band's codebook".to_owned(),
            Some(other) if other == index => "which is itself".to_owned(),
            Some(other) if self.beams[other].module != beam.module => "which is in another module".to_owned(),
            Some(other) => match self.beams[other].paired_with {
                Some(partners_partner) if partners_partner == beam.id => return Ok(Some(other)),
                Some(partners_partner) => format!("which is paired with {partners_partner}"),
                None => "which is not paired".to_owned(),
            },
        };
        let cause = format!("beam {} is paired with {id}, {defect}", beam.id);
        Err(beam.problem(cause, "pair two beams of one module, each naming the other"))
    }

    pub fn beam(&self, band: BandIndex, id: u32) -> Option<BeamIndex> {
        self.by_id.get(&(band, id)).copied()
    }

    /// Returns the beam's polarization. The two beams of a pair differ in it, whether or not their groups say so.
    pub fn polarization(&self, index: BeamIndex) -> PolarizationKey<'_> {
        let beam = &self.beams[index];
        let partner = beam.paired_with.and_then(|id| self.beam(beam.band, id)).map(|index| &self.beams[index]);
        let has_higher_id = partner.is_some_and(|partner| partner.group == beam.group && partner.id < beam.id);
        PolarizationKey { group: &beam.group, has_higher_id }
    }

    /// Returns the band's sections, whose indices are consecutive.
    pub fn sections_in(&self, band: BandIndex) -> impl Iterator<Item = SectionIndex> {
        self.sections.indices().filter(move |&section| self.sections[section].band == band)
    }

    pub fn section_of(&self, entry: EntryIndex) -> SectionIndex {
        self.section_of_beam[self.entries[entry].first]
    }

    /// Returns the entry in which the beam transmits alone.
    pub fn single(&self, beam: BeamIndex) -> EntryIndex {
        self.sections[self.section_of_beam[beam]].single(beam)
    }

    /// Returns the entry of the pair that the beam belongs to.
    pub fn pair_with(&self, beam: BeamIndex) -> Option<EntryIndex> {
        let section = &self.sections[self.section_of_beam[beam]];
        let mut pairs = section.entries.iter().skip(section.beams.len());
        pairs.find(|&pair| self.entries[pair].beams().any(|member| member == beam))
    }

    /// Returns whether the codebook has this beam or pair as an entry.
    pub fn lists(&self, beams: CodebookEntry) -> bool {
        self.entries.iter().any(|entry| *entry == beams)
    }

    pub fn partner_id(&self, entry: EntryIndex) -> Option<u32> {
        self.entries[entry].second.map(|second| self.beams[second].id)
    }

    /// Returns the entry's beam IDs, as in `26` or `26+154`.
    pub fn ids(&self, entry: EntryIndex) -> String {
        self.ids_of(self.entries[entry])
    }

    /// Works as `ids` does, for any beam or two beams.
    pub fn ids_of(&self, beams: CodebookEntry) -> String {
        Vec::from_iter(beams.beams().map(|beam| self.beams[beam].id.to_string())).join("+")
    }

    /// Names the entry, as in `beam 26` or `pair 26+154`.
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

/// Gives all spellings of a name the form of the first, since a second spelling of an antenna type or a group would get
/// a separate delta_min. A minus sign is significant, as in +45 and -45.
fn unify_spellings<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut first_spellings = HashMap::new();
    for name in names {
        let first = first_spellings.entry(key(&name.replace('-', "minus"))).or_insert_with(|| name.clone());
        name.clone_from(first);
    }
}
