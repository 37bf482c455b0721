//! Goes through the far fields of a project: for their coverage, or only to check them.

use rayon::prelude::*;

use super::load::{Loaded, Usual, load};
use super::sanity::Doubts;
use crate::codebook::Beam;
use crate::coverage::{BandCoverage, Coverage, Gathering, ModuleBeams};
use crate::finding::Finding;
use crate::index::{EntryIndex, Per};
use crate::limits::{Device, Limit};
use crate::pipeline::missing::Needed;
use crate::pipeline::models::weights_on;
use crate::pipeline::sanity::Surveyed;
use crate::problem::{Problem, Problems, Result};
use crate::project::{FarBand, FarUnit, Input, Pd, Project};

/// What the far fields add to a run.
pub(in crate::pipeline) struct Far {
    pub coverage: Coverage,
    pub findings: Vec<Finding>,
    pub inputs: Vec<Input>,
}

/// Reads and checks far fields, and keeps what there is to say of them.
pub(in crate::pipeline) struct Visit<'a> {
    project: &'a Project,
    pd: &'a Pd,
    doubts: Doubts<'a>,
    inputs: Vec<Input>,
}

impl<'a> Visit<'a> {
    /// `near` are the near fields that they are compared with.
    pub fn new(project: &'a Project, pd: &'a Pd, near: &'a [Surveyed<'a>]) -> Self {
        Self { project, pd, doubts: Doubts::new(project, &pd.device, near), inputs: Vec::new() }
    }

    /// Gives each module of a band to `work`. One bad file does not hide the next.
    pub fn each_module(
        &mut self,
        band: &'a FarBand,
        mut work: impl FnMut(&'a FarUnit, Loaded<'a>) -> Result<()>,
    ) -> Result<(), Problems> {
        let mut problems = Problems::default();
        let mut usual: Option<Usual> = None;
        for unit in &band.units {
            let Some(loaded) = problems.keep(load(&self.pd.device, unit, &mut usual)) else { continue };
            self.doubts.check(unit, &loaded);
            for (path, blake3) in &loaded.files {
                let input = Input { path: self.project.relative(path), blake3: blake3.clone() };
                if !self.inputs.contains(&input) {
                    self.inputs.push(input);
                }
            }
            problems.keep(work(unit, loaded));
        }
        problems.or(())
    }

    pub fn into_findings(self) -> Vec<Finding> {
        self.doubts.into_findings()
    }
}

/// One slip in a pattern loses every file.
pub(in crate::pipeline) fn told_once<T>(pd: &Pd, outcome: Result<T, Problems>) -> Result<T, Problems> {
    outcome.map_err(|found| Needed::default().with_far_fields(pd.far_units()).told_once(pd, &found))
}

pub(in crate::pipeline) fn check(project: &Project, pd: &Pd, near: &[Surveyed]) -> Result<Vec<Finding>, Problems> {
    let mut visit = Visit::new(project, pd, near);
    let outcomes = pd.far.iter().map(|band| visit.each_module(band, |_, _| Ok(())));
    told_once(pd, Problems::gather(outcomes))?;
    Ok(visit.into_findings())
}

/// `None` for a project without far fields.
pub(in crate::pipeline) fn coverage(
    project: &Project,
    pd: &Pd,
    near: &[Surveyed],
    limits: &Per<EntryIndex, Limit>,
) -> Result<Option<Far>, Problems> {
    if pd.far.is_empty() {
        return Ok(None);
    }
    let mut visit = Visit::new(project, pd, near);
    let bands = Problems::gather(pd.far.iter().map(|band| band_coverage(&mut visit, band, limits)));
    let bands = told_once(pd, bands)?;
    Ok(Some(Far { coverage: Coverage { bands }, findings: visit.doubts.into_findings(), inputs: visit.inputs }))
}

fn band_coverage<'a>(
    visit: &mut Visit<'a>,
    band: &'a FarBand,
    limits: &Per<EntryIndex, Limit>,
) -> Result<BandCoverage, Problems> {
    let device = &visit.pd.device;
    let mut channels = Vec::new();
    visit.each_module(band, |unit, loaded| {
        if channels.is_empty() {
            channels.extend(loaded.antennas.iter().map(|antenna| Gathering::new(&antenna.sphere, band.transmitter)));
        }
        add_module(device, unit, &loaded, limits, &mut channels)
    })?;
    let channels: Option<Vec<_>> = channels.into_par_iter().map(Gathering::finish).collect();
    let channels = channels.ok_or_else(|| Problem::internal("work out the coverage", "a band has no beams"))?;
    Ok(BandCoverage::new(band.band, band.transmitter, channels.into()))
}

fn add_module(
    device: &Device,
    unit: &FarUnit,
    loaded: &Loaded,
    limits: &Per<EntryIndex, Limit>,
    channels: &mut [Gathering],
) -> Result<()> {
    let codebook = &device.codebook;
    let section = &codebook.sections[unit.section];
    let names = unit.names.iter().map(String::as_str);
    let weights = weights_on(codebook, section, names, unit.per_beam)?;
    // Weights that are applied are taken as they stand, whichever is the strongest.
    let ports_fed = |beam: &Beam| if unit.per_beam { beam.ports_fed() } else { Some(beam.total_relative_power()) };
    let ports_fed = section.beams.map(|beam| ports_fed(&codebook.beams[beam]));
    let module = ModuleBeams { codebook, section, weights: &weights, ports_fed: &ports_fed, limits };
    let antennas = loaded.antennas.iter().as_slice();
    channels.par_iter_mut().zip(antennas).for_each(|(gathering, antenna)| gathering.add(module, antenna));
    Ok(())
}
