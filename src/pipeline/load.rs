//! Reads the files of one job into planes, and notes what the plausibility checks need.

use std::cell::RefCell;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::cache::Fingerprint;
use crate::density::flux;
use crate::field::{
    AXES, Agreement, Block, Export, Frame, Grid, Placer, Plane, Quantity, VectorField, Wanted, agreement,
    check_impedance, formats,
};
use crate::problem::{Problem, Problems, Result};
use crate::project::{Pd, Source, Unit};

/// What one port's or beam's export looks like.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Traits {
    /// Along the plane's flat axis, as exported.
    pub net_w: f64,
    pub gross_w: f64,
    pub fingerprints: [u64; 2],
    pub file_ghz: [Option<f64>; 2],
    pub zero_patch_mm: [Option<[f64; 3]>; 2],
    pub frame: Frame,
    pub is_from_cst: bool,
    pub agreement: Agreement,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Survey {
    pub grid: Grid,
    pub sources: Vec<Traits>,
}

pub(super) struct Loaded {
    /// Per unit of the job: a plane per source, and what they look like.
    pub units: Vec<(Vec<Plane>, Survey)>,
    /// In the order of `jobs::files`.
    pub files: Vec<Fingerprint>,
}

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Hashes the very bytes that `use_bytes` gets.
pub(super) fn with_file<T>(path: &Path, use_bytes: impl FnOnce(&mut Vec<u8>) -> Result<T>) -> Result<(T, Fingerprint)> {
    BUFFER.with_borrow_mut(|bytes| {
        let started = std::time::SystemTime::now();
        let metadata = formats::read_bytes(path, bytes)?;
        let fingerprint = Fingerprint::new(bytes, &metadata, started);
        Ok((use_bytes(bytes).map_err(|problem| problem.in_file(path.display()))?, fingerprint))
    })
}

/// A placed field, with what its file says about it.
struct Placed {
    field: VectorField,
    ghz: Option<f64>,
    is_labelled: bool,
    frame: Frame,
    is_from_cst: bool,
}

struct Loader<'a> {
    units: Vec<&'a Unit>,
    /// Per unit; units with the same slice use the first one's.
    placers: Vec<Placer>,
}

pub(super) fn load(pd: &Pd, job: &[usize]) -> Result<Loaded, Problems> {
    let units: Vec<&Unit> = job.iter().map(|&index| &pd.units()[index]).collect();
    let mut loader = Loader { placers: units.iter().map(|unit| Placer::new(unit.slice)).collect(), units };
    let (mut problems, mut files) = (Problems::default(), Vec::new());
    let mut loaded: Vec<Vec<(&Source, Plane, Traits)>> = job.iter().map(|_| Vec::new()).collect();
    for (index, source) in loader.units[0].sources.iter().enumerate() {
        let mut read = |path: &Path, quantities: &[Quantity]| {
            let (placed, fingerprint) = problems.keep(with_file(path, |bytes| {
                let export = formats::parse(bytes)?;
                quantities.iter().map(|&quantity| loader.place(&export, quantity)).collect::<Result<Vec<_>>>()
            }))?;
            files.push(fingerprint);
            Some(placed)
        };
        let both = if source.paths[0] == source.paths[1] {
            read(&source.paths[0], &Quantity::BOTH)
        } else {
            let (e, h) = (read(&source.paths[0], &[Quantity::E]), read(&source.paths[1], &[Quantity::H]));
            e.zip(h).map(|(e, h)| e.into_iter().chain(h).collect())
        };
        let Some(Ok([e, h])) = both.map(<[Vec<Placed>; 2]>::try_from) else { continue };
        for ((planes, unit), (e, h)) in loaded.iter_mut().zip(&loader.units).zip(e.into_iter().zip(h)) {
            let source = &unit.sources[index];
            planes.extend(problems.keep(joined(source, unit.ghz, e, h)).map(|(plane, traits)| (source, plane, traits)));
        }
    }
    let units = loaded.into_iter().zip(&loader.units).filter(|(planes, _)| !planes.is_empty());
    let units = units.filter_map(|(planes, unit)| problems.keep(surveyed(pd, unit, planes))).collect();
    problems.or(Loaded { units, files })
}

impl Loader<'_> {
    /// One field per unit.
    fn place(&mut self, export: &Export, quantity: Quantity) -> Result<Vec<Placed>> {
        let mut used: Vec<&Block> = Vec::new();
        let mut placed = Vec::new();
        for unit in &self.units {
            let block = export.select(Wanted { quantity, freq_ghz: Some(unit.ghz), name: unit.block.as_deref() })?;
            if let Some((other, _)) =
                self.units.iter().zip(&used).find(|(other, used)| std::ptr::eq(**used, block) && other.ghz != unit.ghz)
            {
                let cause =
                    format!("a channel is missing: one field would serve for both {} and {} GHz", other.ghz, unit.ghz);
                return Err(Problem::new(
                    cause,
                    "export every channel, and put {channel} or {freq_ghz} in the path if each has its own file",
                ));
            }
            used.push(block);
            let placer = self.units.iter().position(|other| other.slice == unit.slice).unwrap_or_default();
            let field = unit.convention.convert(self.placers[placer].place(block)?);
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

pub(super) fn different_grids(what: &str, grid: &Grid, other_file: &Path, other: &Grid) -> Problem {
    let cause = format!("{what} lie on different grids or planes: here {grid}; in {} {other}", other_file.display());
    Problem::new(
        cause,
        "export them on one grid (in openEMS, with node interpolation), and check that no file is cut off",
    )
}

fn joined(source: &Source, channel_ghz: f64, e: Placed, h: Placed) -> Result<(Plane, Traits)> {
    let in_h = |problem: Problem| problem.in_file(source.paths[1].display());
    if !e.field.grid.same_as(&h.field.grid) {
        return Err(in_h(different_grids("E and H", &h.field.grid, &source.paths[0], &e.field.grid)));
    }
    check_impedance(e.field.largest, h.field.largest, e.is_labelled && h.is_labelled).map_err(in_h)?;
    let file_ghz = [e.ghz, h.ghz];
    let plane = Plane { e: e.field, h: h.field };
    let ((net_w, gross_w), fields) = (flux(&plane), [&plane.e, &plane.h]);
    let traits = Traits {
        net_w,
        gross_w,
        fingerprints: fields.map(|field| field.fingerprint),
        file_ghz,
        zero_patch_mm: fields.map(VectorField::zero_patch_mm),
        frame: if e.frame == Frame::Model { h.frame } else { e.frame },
        is_from_cst: e.is_from_cst,
        agreement: agreement(&plane, channel_ghz),
    };
    Ok((plane, traits))
}

fn surveyed(pd: &Pd, unit: &Unit, loaded: Vec<(&Source, Plane, Traits)>) -> Result<(Vec<Plane>, Survey), Problems> {
    // The odd one out is the one to name, even if it comes first.
    let agreeing = |grid: &Grid| loaded.iter().take(8).filter(|(_, plane, _)| plane.e.grid.same_as(grid)).count();
    let (first, usual, _) =
        loaded.iter().take(3).rev().max_by_key(|(_, plane, _)| agreeing(&plane.e.grid)).unwrap_or(&loaded[0]);
    let (grid, file) = (usual.e.grid.as_ref().clone(), first.paths[0].display());
    let mut problems = Problems::default();
    for (source, plane, _) in loaded.iter().filter(|(_, plane, _)| !plane.e.grid.same_as(&grid)) {
        problems.push(
            different_grids(&format!("the {}s", unit.source_noun()), &plane.e.grid, &first.paths[0], &grid)
                .in_file(source.paths[0].display()),
        );
    }
    for criterion in pd.device.rules.criteria(unit.ghz) {
        problems.keep(pd.window.check_fit(&grid, criterion.area_cm2).map_err(|problem| problem.in_file(&file)));
    }
    if let Some(normal) = unit.normal.filter(|normal| normal.axis != grid.flat_axis && pd.metric.needs_normal()) {
        let cause = format!(
            "the normal of {} is {normal}, but the plane lies across {}",
            unit.plane_name(&pd.device),
            AXES[grid.flat_axis]
        );
        problems.push(Problem::new(cause, "correct [pd.surfaces], or the path").in_file(&file));
    }
    let (planes, sources) = loaded.into_iter().map(|(_, plane, traits)| (plane, traits)).unzip();
    problems.or((planes, Survey { grid, sources }))
}
