//! Reads the far fields of one module in one band.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;

use crate::coverage::Antenna;
use crate::field::far::{FarBlock, FarExport, FarField, Sphere};
use crate::field::formats::far::parse_far;
use crate::index::{ChannelIndex, Per, PortIndex, TypedIndex};
use crate::limits::Device;
use crate::pipeline::load::one_field_for_two_channels;
use crate::pipeline::reading::with_file;
use crate::problem::{Problem, Problems, Result};
use crate::project::{FarSource, FarUnit};

/// Outside this, the power behind a far field is a slip that no warning should let through. Our choice.
const RADIATED_SHARES: std::ops::RangeInclusive<f64> = 1e-12..=1e12;

/// What the checks need to know of one far field.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    pub file_ghz: Option<f64>,
    /// Per active port: the power that the field was taken to have been made with.
    pub incident_w: f64,
    /// The same, as its file or its index records it.
    pub recorded_w: Option<f64>,
    /// Over `incident_w`.
    pub radiated: f64,
    pub fingerprint: u64,
}

pub(in crate::pipeline) struct Loaded<'a> {
    pub antennas: Per<ChannelIndex, Antenna>,
    pub(super) traits: Per<ChannelIndex, Per<PortIndex, Traits>>,
    /// Each once, with its hash.
    pub(super) files: Vec<(&'a Path, String)>,
}

/// The sphere that all far fields of a band must share, and a file that is on it.
#[derive(Clone)]
pub(in crate::pipeline) struct Usual<'a> {
    pub sphere: Arc<Sphere>,
    file: &'a Path,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    channel: ChannelIndex,
    port: PortIndex,
}

struct Read<'a> {
    file: &'a Path,
    field: FarField,
    traits: Traits,
}

/// `usual` is set by the first module of a band.
pub(in crate::pipeline) fn load<'a>(
    device: &Device,
    unit: &'a FarUnit,
    usual: &mut Option<Usual<'a>>,
) -> Result<Loaded<'a>, Problems> {
    let mut by_file = IndexMap::<&Path, Vec<Place>>::new();
    for (channel, port, source) in unit.sources() {
        by_file.entry(&source.path).or_default().push(Place { channel, port });
    }
    let read_file = |(path, places): &(&Path, Vec<Place>)| {
        with_file(path, |bytes| Reader { device, unit }.fields(&parse_far(bytes)?, places))
    };
    let by_file = Vec::from_iter(by_file);
    let outcomes = Problems::gather(by_file.par_iter().map(read_file).collect::<Vec<_>>())?;

    let mut files = Vec::new();
    let mut reads = BTreeMap::new();
    for ((path, places), (own_reads, fingerprint)) in by_file.into_iter().zip(outcomes) {
        files.push((path, fingerprint.blake3));
        reads.extend(places.into_iter().zip(own_reads));
    }
    let reads: Vec<Read> = reads.into_values().collect();
    let usual = usual.get_or_insert_with(|| most_usual(&reads));
    Problems::unless_empty(reads.iter().filter_map(|read| on_another_grid(read, usual)))?;

    let mut loaded = Loaded { antennas: Per::default(), traits: Per::default(), files };
    let mut reads = reads.into_iter();
    for sources in &unit.channels {
        let own: Vec<Read> = reads.by_ref().take(sources.len()).collect();
        loaded.traits.push(own.iter().map(|read| read.traits).collect());
        let ports = own.into_iter().map(|read| (read.field, read.traits.incident_w));
        loaded.antennas.push(Antenna::new(&usual.sphere, ports));
    }
    Ok(loaded)
}

/// The odd one out is the one to name, even if it comes first. There is at least one.
fn most_usual<'a>(reads: &[Read<'a>]) -> Usual<'a> {
    let agreeing = |read: &Read| reads.iter().filter(|other| other.field.sphere.same_as(&read.field.sphere)).count();
    let last = &reads[reads.len() - 1];
    let usual = if agreeing(last) > agreeing(&reads[0]) { last } else { &reads[0] };
    Usual { sphere: usual.field.sphere.clone(), file: usual.file }
}

fn on_another_grid(read: &Read, usual: &Usual) -> Option<Problem> {
    let own = &read.field.sphere;
    if own.same_as(&usual.sphere) {
        return None;
    }
    let cause =
        format!("the far fields lie on different grids: here {own}; in {} {}", usual.file.display(), usual.sphere);
    let remedy = "export all far fields of a band with the same theta and phi, in one coordinate system";
    Some(Problem::new(cause, remedy).in_file(read.file.display()))
}

struct Reader<'a, 'd> {
    device: &'d Device,
    unit: &'a FarUnit,
}

impl<'a> Reader<'a, '_> {
    /// One for each of the places that this file serves.
    fn fields(&self, export: &FarExport, places: &[Place]) -> Result<Vec<Read<'a>>> {
        let band = &self.device.bands[self.device.codebook.sections[self.unit.section].band];
        let mut used: Vec<(&FarBlock, f64)> = Vec::new();
        let mut reads = Vec::new();
        for &place in places {
            let source = &self.unit.channels[place.channel][place.port];
            let ghz = band.channels[place.channel].ghz;
            let block = export.select(ghz, source.block.as_deref())?;
            if let Some(&(_, other_ghz)) =
                used.iter().find(|&&(own, own_ghz)| std::ptr::eq(own, block) && own_ghz != ghz)
            {
                return Err(one_field_for_two_channels(other_ghz, ghz));
            }
            used.push((block, ghz));
            reads.push(self.read(source, place.port, block, ghz)?);
        }
        Ok(reads)
    }

    fn read(&self, source: &'a FarSource, port: PortIndex, block: &FarBlock, ghz: f64) -> Result<Read<'a>> {
        let recorded_w = source.indexed_w.or(self.per_port_w(block, port));
        let Some(incident_w) = source.stated_w.or(recorded_w) else {
            return Err(Problem::new(
                format!("the incident power per port at {ghz} GHz is neither recorded here nor stated in the project"),
                format!("give power_dbm, power_w or power in the [[pd.far_fields]] on line {}", self.unit.line),
            ));
        };
        let field = block.in_the_model(self.unit.convention, source.centre_mm, ghz)?;
        let radiated_w = field.radiated_w();
        let radiated = radiated_w / incident_w;
        if !RADIATED_SHARES.contains(&radiated) {
            let cause =
                format!("the far field radiates {radiated_w:.2e} W, for an incident power of {incident_w:.2e} W");
            return Err(Problem::new(cause, "state the solver's own drive; openEMS needs a table under power"));
        }
        let fingerprint = field.fingerprint();
        let traits = Traits { file_ghz: block.freq_ghz, incident_w, recorded_w, radiated, fingerprint };
        Ok(Read { file: &source.path, field, traits })
    }

    /// A file records the power of all the ports that were driven together.
    fn per_port_w(&self, block: &FarBlock, port: PortIndex) -> Option<f64> {
        if !self.unit.per_beam {
            return block.incident_w;
        }
        let codebook = &self.device.codebook;
        let beam = &codebook.beams.within(codebook.sections[self.unit.section].beams)[port.position()];
        Some(block.incident_w? / beam.ports_fed()?)
    }
}
