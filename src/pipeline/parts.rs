//! Which of a job's exports are in memory together.
//!
//! Every beam needs all the ports' exports. Of exports per beam a pair needs two, so those are taken a few at a time.
//! Large files that hold several channels are read once for each, if that is quick.

use super::jobs::Job;
use crate::field::formats::is_quick_to_reread;
use crate::index::{EntryIndex, PortIndex, TypedIndex, UnitIndex};
use crate::limits::Device;
use crate::project::Unit;

/// A part has as many pairs as have about this much in their files, and at least one. Our choice.
const PART_BYTES: u64 = 8 << 20;

/// Up to this much in a part's files, its channels are held together. Our choice.
const TOGETHER_BYTES: u64 = 48 << 20;

#[derive(Clone)]
pub(super) struct Part {
    /// Rising.
    pub ports: Vec<PortIndex>,
    /// The pairs, and the beams without a partner, that it serves; `None` for all.
    entries: Option<Vec<EntryIndex>>,
    /// `None` for all units of its job.
    unit: Option<UnitIndex>,
}

/// Forming a pair yields its two beams as well, so these cover a unit's section.
fn formed(device: &Device, unit: &Unit) -> Vec<EntryIndex> {
    let is_formed = |&entry: &EntryIndex| {
        device.codebook.entries[entry].second.is_some() || device.beam(entry).paired_with.is_none()
    };
    unit.section(device).entries.iter().filter(is_formed).collect()
}

fn is_divisible(job: &Job) -> bool {
    let first = job.first();
    first.per_beam && !first.shares_files() && job.units.iter().all(|(_, unit)| unit.section == first.section)
}

impl Part {
    pub fn whole(job: &Job) -> Self {
        Self { ports: job.first().sources.indices().collect(), entries: None, unit: None }
    }

    /// The least that serves these beams and pairs.
    pub fn serving(device: &Device, job: &Job, entries: &[EntryIndex]) -> Self {
        if !is_divisible(job) {
            return Self::whole(job);
        }
        let beams = entries.iter().flat_map(|&entry| device.codebook.entries[entry].beams());
        let of_section = job.first().section(device).beams;
        let mut ports: Vec<PortIndex> = beams.map(|beam| PortIndex::new(of_section.offset_of(beam))).collect();
        ports.sort();
        Self { ports, entries: Some(entries.to_vec()), unit: None }
    }

    /// Each export is in one of them.
    pub fn all(device: &Device, job: &Job) -> Vec<Self> {
        if !is_divisible(job) {
            return vec![Self::whole(job)];
        }
        let formed = formed(device, job.first());
        let per_part = (PART_BYTES / (2 * job.export_bytes()).max(1)).max(1) as usize;
        if per_part >= formed.len() {
            return vec![Self::whole(job)];
        }
        formed.chunks(per_part).map(|entries| Self::serving(device, job, entries)).collect()
    }

    /// Itself or, if it is large, a part for each unit.
    pub fn sized_down(self, job: &Job) -> Vec<Self> {
        let first = job.first();
        let exports = if first.shares_files() { 1 } else { self.ports.len() as u64 };
        let is_large = job.units.len() > 1 && exports * job.export_bytes() > TOGETHER_BYTES;
        if is_large && first.first_source().files().all(is_quick_to_reread) { self.per_unit(job) } else { vec![self] }
    }

    pub fn per_unit(&self, job: &Job) -> Vec<Self> {
        job.units.iter().map(|&(index, _)| Self { unit: Some(index), ..self.clone() }).collect()
    }

    pub fn has(&self, unit: UnitIndex) -> bool {
        self.unit.is_none_or(|own| own == unit)
    }

    pub fn units<'a>(&self, job: &Job<'a>) -> impl Iterator<Item = (UnitIndex, &'a Unit)> {
        job.units.iter().copied().filter(|&(index, _)| self.has(index))
    }

    /// Whether it serves every beam and pair of its units.
    pub fn is_whole(&self) -> bool {
        self.entries.is_none()
    }

    /// Of a unit of its job: the pairs, and the beams without a partner.
    pub fn formed(&self, device: &Device, unit: &Unit) -> Vec<EntryIndex> {
        self.entries.clone().unwrap_or_else(|| formed(device, unit))
    }
}
