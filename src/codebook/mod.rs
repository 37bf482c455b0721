//! Beams, their pairs, and the checks that a codebook must pass.

mod doubts;
mod read;

use std::collections::HashMap;
use std::ops::Range;

use num_complex::Complex64;

pub(crate) use doubts::{doubt_pairing, doubt_weights};
pub(crate) use read::{COLUMNS, Scope, beams, describes_a_beam, other_use};

use crate::names::key;
use crate::problem::{Problem, Problems, Result};

/// The most beams in one band. Handsets have about a hundred.
pub(crate) const MOST_BEAMS: usize = 4096;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Weight {
    pub port: String,
    pub relative_power: f64,
    pub phase_deg: f64,
}

impl Weight {
    pub fn amplitude(&self) -> Complex64 {
        Complex64::from_polar(self.relative_power.sqrt(), self.phase_deg.to_radians())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Beam {
    /// Index into the project's bands.
    pub band: usize,
    /// Index into the project's modules.
    pub module: usize,
    pub id: u32,
    pub ant_type: String,
    pub group: String,
    pub paired_with: Option<u32>,
    /// Its table has a column for partners, so that having none is the table's word.
    pub is_pairing_stated: bool,
    pub feeds: Option<u32>,
    pub weights: Vec<Weight>,
    pub file: String,
    pub line: usize,
}

impl Beam {
    /// 0 for a beam without weights.
    pub fn strongest_relative_power(&self) -> f64 {
        self.weights.iter().map(|weight| weight.relative_power).fold(0.0, f64::max)
    }

    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(self.line)
    }
}

/// What gets a limit: a single beam, or a pair under its lower ID. Indices into the beams.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub first: usize,
    pub second: Option<usize>,
}

impl Entry {
    pub fn beams(self) -> impl Iterator<Item = usize> + Clone {
        std::iter::once(self.first).chain(self.second)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Polarization<'a> {
    group: &'a str,
    /// The beam with the higher ID in a pair that `group` does not tell apart.
    is_upper: bool,
}

/// The beams of one module in one band.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub band: usize,
    pub module: usize,
    pub beams: Range<usize>,
    pub entries: Range<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Codebook {
    pub beams: Vec<Beam>,
    /// In the order of every output: by band and module, single beams first, then by ID.
    pub entries: Vec<Entry>,
    pub sections: Vec<Section>,
    by_id: HashMap<(usize, u32), usize>,
}

impl Codebook {
    /// Keeps what is sound and records the rest, so that later checks can still run.
    pub fn new(mut beams: Vec<Beam>, problems: &mut Problems) -> Self {
        let mut seen = HashMap::new();
        beams.retain(|beam| {
            let place = format!("{}, line {}", beam.file, beam.line);
            let Some(earlier) = seen.insert((beam.band, beam.id), place) else { return true };
            problems.push(beam.problem(
                format!("beam {} is listed twice in its band; also at {earlier}", beam.id),
                "give each beam of a band its own ID",
            ));
            false
        });
        // A second spelling of a type or group would give its beams a delta_min of their own. A sign counts, as in ±45.
        let mut spellings = HashMap::new();
        for (kind, name) in beams.iter_mut().flat_map(|beam| [(0, &mut beam.ant_type), (1, &mut beam.group)]) {
            *name = spellings.entry((kind, key(&name.replace('-', "minus")))).or_insert_with(|| name.clone()).clone();
        }
        beams.sort_by_key(|beam| (beam.band, beam.module, beam.id));
        if let Some(band) = beams.chunk_by(|a, b| a.band == b.band).find(|band| band.len() > MOST_BEAMS) {
            problems.push(too_many_beams().in_file(&band[0].file));
            return Self::default();
        }
        let by_id = beams.iter().enumerate().map(|(index, beam)| ((beam.band, beam.id), index)).collect();
        let mut book = Self { beams, by_id, ..Self::default() };
        let mut start = 0;
        for members in book.beams.chunk_by(|a, b| (a.band, a.module) == (b.band, b.module)) {
            let (beams, first_entry) = (start..start + members.len(), book.entries.len());
            book.entries.extend(beams.clone().map(|first| Entry { first, second: None }));
            for first in beams.clone() {
                let second = problems.keep(book.partner(first)).flatten();
                book.entries.extend(
                    second.filter(|&second| second > first).map(|second| Entry { first, second: Some(second) }),
                );
            }
            start = beams.end;
            book.sections.push(Section {
                band: members[0].band,
                module: members[0].module,
                beams,
                entries: first_entry..book.entries.len(),
            });
        }
        book
    }

    fn partner(&self, index: usize) -> Result<Option<usize>> {
        let beam = &self.beams[index];
        let Some(id) = beam.paired_with else { return Ok(None) };
        let fault = match self.beam(beam.band, id).map(|other| (other, &self.beams[other])) {
            None => "which is not in its band's codebook".to_owned(),
            Some((other, _)) if other == index => "which is itself".to_owned(),
            Some((_, other)) if other.module != beam.module => "which is in another module".to_owned(),
            Some((index, other)) => match other.paired_with {
                Some(back) if back == beam.id => return Ok(Some(index)),
                Some(back) => format!("which is paired with {back}"),
                None => "which is not paired".to_owned(),
            },
        };
        Err(beam.problem(
            format!("beam {} is paired with {id}, {fault}", beam.id),
            "pair two beams of one module, each naming the other",
        ))
    }

    pub fn beam(&self, band: usize, id: u32) -> Option<usize> {
        self.by_id.get(&(band, id)).copied()
    }

    /// The two beams of a pair differ in polarization, whether or not the codebook says so.
    pub fn polarization(&self, beam: usize) -> Polarization<'_> {
        let own = &self.beams[beam];
        let partner = own.paired_with.and_then(|id| self.beam(own.band, id)).map(|index| &self.beams[index]);
        let is_upper = partner.is_some_and(|partner| partner.group == own.group && partner.id < own.id);
        Polarization { group: &own.group, is_upper }
    }

    pub fn section_of(&self, beam: usize) -> usize {
        self.sections.partition_point(|section| section.beams.end <= beam)
    }

    /// The entry of a beam alone, or of the pair that it belongs to.
    pub fn entry(&self, beam: usize, pair: bool) -> Option<usize> {
        let mut entries = self.sections[self.section_of(beam)].entries.clone();
        entries.find(|&index| {
            self.entries[index].second.is_some() == pair && self.entries[index].beams().any(|member| member == beam)
        })
    }

    pub fn ids(&self, entry: usize) -> (u32, Option<u32>) {
        let Entry { first, second } = self.entries[entry];
        (self.beams[first].id, second.map(|second| self.beams[second].id))
    }

    pub fn label(&self, entry: usize) -> String {
        let (first, second) = self.ids(entry);
        label(first, second)
    }
}

/// `beam 26` or `pair 26+154`.
pub(crate) fn label(first: u32, second: Option<u32>) -> String {
    second.map_or_else(|| format!("beam {first}"), |second| format!("pair {first}+{second}"))
}

fn too_many_beams() -> Problem {
    Problem::new(
        format!("there are more beams than the limit of {MOST_BEAMS} per band"),
        "check that this is a codebook",
    )
}
