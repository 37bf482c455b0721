//! Reads the files of one part of a job into planes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::cache::Fingerprint;
use super::jobs::Job;
use super::parts::Part;
use super::reading::{Parsed, Reader};
use super::survey::{Survey, Traits};
use crate::density::flux;
use crate::field::{
    AXES, Block, Both, Export, Frame, Grid, Placer, Plane, Quantity, Slice, VectorField, Wanted, agreement,
    check_impedance,
};
use crate::index::PortIndex;
use crate::problem::{Problem, Problems, Result};
use crate::project::{Pd, Source, Unit};

pub(super) struct Loaded {
    /// In the order of the part's units.
    pub units: Vec<LoadedUnit>,
    /// Per export that was asked for, in the order of `Source::files`.
    pub files: Vec<Vec<Fingerprint>>,
}

pub(super) struct LoadedUnit {
    /// In the order in which they were asked for, as are the survey's.
    pub planes: Vec<Plane>,
    pub survey: Survey,
}

/// A field on its plane, with what its file says about it.
struct Placed {
    field: VectorField,
    ghz: Option<f64>,
    is_labelled: bool,
    frame: Frame,
    is_from_cst: bool,
}

/// One port or beam of one unit.
struct Read<'a> {
    source: &'a Source,
    plane: Plane,
    traits: Traits,
}

struct Loader<'a> {
    job: &'a Job<'a>,
    part: &'a Part,
    reader: &'a mut Reader,
    /// One per slice, since a placer remembers its last cut.
    placers: Vec<(Option<Slice>, Placer)>,
    /// Where files hold several ports, so that each is parsed once.
    shared: Option<HashMap<PathBuf, Result<Rc<Parsed>>>>,
    /// Of the export that is being read.
    files: Vec<Fingerprint>,
    problems: Problems,
}

pub(super) fn load(pd: &Pd, job: &Job, part: &Part, reader: &mut Reader) -> Result<Loaded, Problems> {
    let shared = job.first().shares_files().then(HashMap::new);
    let problems = Problems::default();
    let mut loader = Loader { job, part, reader, placers: Vec::new(), shared, files: Vec::new(), problems };
    let mut files = Vec::new();
    let mut per_unit: Vec<Vec<Read>> = part.units(job).map(|_| Vec::new()).collect();
    for &port in &part.ports {
        let Some(fields) = loader.read(port, &job.first().sources[port]) else { continue };
        files.push(std::mem::take(&mut loader.files));
        for (((_, unit), reads), (e, h)) in part.units(job).zip(&mut per_unit).zip(fields.e.into_iter().zip(fields.h)) {
            reads.extend(loader.problems.keep(joined(&unit.sources[port], unit.ghz, e, h)));
        }
    }
    let mut problems = loader.problems;
    let mut units = Vec::new();
    for ((_, unit), reads) in part.units(job).zip(per_unit).filter(|(_, reads)| !reads.is_empty()) {
        units.extend(problems.keep(surveyed(pd, unit, reads)));
    }
    problems.or(Loaded { units, files })
}

impl Loader<'_> {
    /// One E and one H per unit of the part.
    fn read(&mut self, port: PortIndex, source: &Source) -> Option<Both<Vec<Placed>>> {
        if source.is_one_file() {
            return self.read_file(source, Quantity::E, |loader, export| {
                Ok(Both { e: loader.place(export, port, Quantity::E)?, h: loader.place(export, port, Quantity::H)? })
            });
        }
        let e = self.read_file(source, Quantity::E, |loader, export| loader.place(export, port, Quantity::E));
        let h = self.read_file(source, Quantity::H, |loader, export| loader.place(export, port, Quantity::H));
        Some(Both { e: e?, h: h? })
    }

    fn read_file<T>(
        &mut self,
        source: &Source,
        quantity: Quantity,
        place: impl FnOnce(&mut Self, &Export) -> Result<T>,
    ) -> Option<T> {
        let outcome = self.parsed(source, quantity);
        let parsed = self.problems.keep(outcome)?;
        self.files.extend(parsed.files.iter().cloned());
        let placed = place(self, &parsed.export).map_err(|problem| problem.in_file(source.paths[quantity].display()));
        self.problems.keep(placed)
    }

    fn parsed(&mut self, source: &Source, quantity: Quantity) -> Result<Rc<Parsed>> {
        let path = &source.paths[quantity];
        let imaginary_path = source.imaginary_paths.as_ref().map(|paths| paths[quantity].as_path());
        let mut parse = || self.reader.parse(path, imaginary_path).map(Rc::new);
        match &mut self.shared {
            Some(shared) => shared.entry(path.clone()).or_insert_with(parse).clone(),
            None => parse(),
        }
    }

    fn placer(&mut self, slice: Option<Slice>) -> &mut Placer {
        let position = self.placers.iter().position(|(own, _)| *own == slice).unwrap_or(self.placers.len());
        if position == self.placers.len() {
            self.placers.push((slice, Placer::new(slice)));
        }
        let (_, placer) = &mut self.placers[position];
        placer
    }

    /// One field per unit of the part. The other units of the job are looked up too, since none may share a field.
    fn place(&mut self, export: &Export, port: PortIndex, quantity: Quantity) -> Result<Vec<Placed>> {
        let mut used: Vec<(&Unit, &Block)> = Vec::new();
        let mut placed = Vec::new();
        for &(index, unit) in &self.job.units {
            let name = unit.sources[port].block.as_deref();
            let block = export.select(Wanted { quantity, freq_ghz: Some(unit.ghz), name })?;
            refuse_second_channel(&used, unit, block)?;
            used.push((unit, block));
            if !self.part.has(index) {
                continue;
            }
            let field = unit.convention.convert(self.placer(unit.slice).place(block)?);
            if !field.largest.is_normal() {
                return Err(Problem::new(
                    format!("the {} field is zero everywhere", quantity.letter()),
                    "check that the port is driven, and that the plane lies in the solved region",
                ));
            }
            placed.push(Placed {
                field,
                ghz: block.freq_ghz,
                is_labelled: block.quantity.is_some(),
                frame: export.frame.clone(),
                is_from_cst: export.format.starts_with("cst"),
            });
        }
        Ok(placed)
    }
}

/// A file that records no frequency would serve for any.
fn refuse_second_channel(used: &[(&Unit, &Block)], unit: &Unit, block: &Block) -> Result<()> {
    match used.iter().find(|(other, its_block)| std::ptr::eq(*its_block, block) && other.ghz != unit.ghz) {
        Some((other, _)) => Err(one_field_for_two_channels(other.ghz, unit.ghz)),
        None => Ok(()),
    }
}

pub(super) fn one_field_for_two_channels(first_ghz: f64, second_ghz: f64) -> Problem {
    Problem::new(
        format!("a channel is missing: one field would serve for both {first_ghz} and {second_ghz} GHz"),
        "export every channel, and put {channel} or {freq_ghz} in the path if each has its own file",
    )
}

pub(super) fn different_grids(what: &str, grid: &Grid, other_file: &Path, other: &Grid) -> Problem {
    let cause = format!("{what} lie on different grids or planes: here {grid}; in {} {other}", other_file.display());
    let remedy = "export them on one grid (in openEMS, with node interpolation), and check that no file is cut off";
    Problem::new(cause, remedy)
}

fn joined(source: &Source, channel_ghz: f64, e: Placed, h: Placed) -> Result<Read<'_>> {
    let in_h = |problem: Problem| problem.in_file(source.paths.h.display());
    if !e.field.grid.same_as(&h.field.grid) {
        return Err(in_h(different_grids("E and H", &h.field.grid, &source.paths.e, &e.field.grid)));
    }
    check_impedance(e.field.largest, h.field.largest, e.is_labelled && h.is_labelled).map_err(in_h)?;
    let plane = Plane { e: e.field, h: h.field };
    let (net_w, gross_w) = flux(&plane);
    let traits = Traits {
        net_w,
        gross_w,
        fingerprints: Both { e: plane.e.fingerprint, h: plane.h.fingerprint },
        file_ghz: Both { e: e.ghz, h: h.ghz },
        zero_patch_mm: Both { e: plane.e.zero_patch_mm(), h: plane.h.zero_patch_mm() },
        frame: if e.frame == Frame::Model { h.frame } else { e.frame },
        is_from_cst: e.is_from_cst,
        agreement: agreement(&plane, channel_ghz),
    };
    Ok(Read { source, plane, traits })
}

/// The export whose grid most of the first few share. The odd one out is the one to name, even if it comes first.
fn usual<'r, 'a>(reads: &'r [Read<'a>]) -> &'r Read<'a> {
    let agreeing =
        |read: &Read| reads.iter().take(8).filter(|other| other.plane.e.grid.same_as(&read.plane.e.grid)).count();
    let mut usual = &reads[0];
    for read in reads.iter().take(3) {
        if agreeing(read) > agreeing(usual) {
            usual = read;
        }
    }
    usual
}

/// There is at least one export.
fn surveyed(pd: &Pd, unit: &Unit, reads: Vec<Read>) -> Result<LoadedUnit, Problems> {
    let usual = usual(&reads);
    let grid = usual.plane.e.grid.as_ref().clone();
    let usual_file = &usual.source.paths.e;
    let mut problems = Problems::default();
    for read in reads.iter().filter(|read| !read.plane.e.grid.same_as(&grid)) {
        let problem = different_grids(&format!("the {}s", unit.source_noun()), &read.plane.e.grid, usual_file, &grid);
        problems.push(problem.in_file(read.source.paths.e.display()));
    }
    for criterion in pd.device.rules.criteria(unit.ghz) {
        let fit = pd.method.window.check_fit(&grid, criterion.area_cm2);
        problems.keep(fit.map_err(|problem| problem.in_file(usual_file.display())));
    }
    if let Some(normal) = unit.normal
        && normal.axis != grid.flat_axis
        && pd.method.metric.needs_normal()
    {
        let name = unit.plane_name(&pd.device);
        let cause = format!("the normal of {name} is {normal}, but the plane lies across {}", AXES[grid.flat_axis]);
        problems.push(Problem::new(cause, "correct [pd.surfaces], or the path").in_file(usual_file.display()));
    }
    let (planes, sources) = reads.into_iter().map(|read| (read.plane, read.traits)).unzip();
    problems.or(LoadedUnit { planes, survey: Survey { grid, sources } })
}
