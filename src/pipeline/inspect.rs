//! What one export, or a pair of them, holds.

use std::path::PathBuf;

use num_complex::Complex64;
use serde::Serialize;

use super::load::{different_grids, with_file};
use crate::density::{Averager, Engine, Metric, Normal, Window, flux, local_density};
use crate::field::{
    AXES, Agreement, Block, Convention, Export, Frame, Grid, Layout, Phasors, Placer, Plane, Quantity, Shape, Slice,
    Wanted, agreement, apparent_ghz, check_impedance, formats, not_finite, same_frequency,
};
use crate::problem::{Problem, Result};

const CANNOT_TELL: &str = "cannot tell";

pub(crate) struct Request {
    /// One file, or E and H.
    pub files: Vec<PathBuf>,
    pub metric: Metric,
    pub window: Window,
    pub area_cm2: f64,
    pub normal: Option<Normal>,
    pub slice: Option<Slice>,
    pub freq_ghz: Option<f64>,
    pub block: Option<String>,
    pub convention: Convention,
}

/// One frequency or block. Densities are of the fields as exported.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Inspected {
    pub format: &'static str,
    pub fields: &'static str,
    pub freq_ghz: Option<f64>,
    pub block: Option<String>,
    pub points: usize,
    pub shape: Shape,
    /// Mesh lines along x, y and z.
    pub lines: Option<[usize; 3]>,
    pub plane: Option<String>,
    pub peak_local_w_m2: Option<f64>,
    pub peak_average_w_m2: Option<f64>,
    pub peak_position_mm: Option<[f64; 3]>,
    /// Along the normal, or else toward the positive axis.
    pub net_power_w: Option<f64>,
    /// Why there is no average.
    pub no_average: Option<String>,
    /// Whether E and H obey Maxwell's equations: `pass`, `fail` or `cannot tell`.
    pub physics: Option<&'static str>,
    /// What the fields themselves show, where no frequency is recorded or given.
    pub apparent_freq_ghz: Option<f64>,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
}

struct Held<'a> {
    file: &'a PathBuf,
    export: &'a Export,
    block: &'a Block,
}

impl Held<'_> {
    fn locate(&self, problem: Problem) -> Problem {
        problem.in_file(self.file.display())
    }
}

pub(crate) fn inspect(request: &Request) -> Result<Vec<Inspected>> {
    let mut exports =
        request.files.iter().map(|path| Ok((path, with_file(path, formats::parse)?.0))).collect::<Result<Vec<_>>>()?;
    let only = |export: &Export, quantity| export.blocks.iter().all(|block| block.quantity == Some(quantity));
    if exports.len() == 2 && only(&exports[0].1, Quantity::H) && only(&exports[1].1, Quantity::E) {
        exports.swap(0, 1);
    }
    let ((file, first), (h_file, last)) = (&exports[0], &exports[exports.len() - 1]);
    let has_both = exports.len() == 2
        || Quantity::BOTH.iter().all(|&quantity| first.blocks.iter().any(|block| block.quantity == Some(quantity)));
    let quantity = if !has_both && only(first, Quantity::H) { Quantity::H } else { Quantity::E };
    let mut blocks = first.holding(quantity);
    if blocks.is_empty() || request.freq_ghz.is_some() || request.block.is_some() {
        let wanted = Wanted { quantity, freq_ghz: request.freq_ghz, name: request.block.as_deref() };
        blocks = first.matching(wanted).map_err(|problem| problem.in_file(file.display()))?;
    }
    let each = |block: &Block| {
        let wanted = Wanted {
            quantity: Quantity::H,
            freq_ghz: block.freq_ghz,
            name: block.name.as_deref().filter(|_| last.holding(Quantity::H).len() > 1),
        };
        let h =
            has_both.then(|| last.select(wanted)).transpose().map_err(|problem| problem.in_file(h_file.display()))?;
        describe(
            request,
            &Held { file, export: first, block },
            h.map(|block| Held { file: h_file, export: last, block }),
        )
    };
    blocks.into_iter().map(each).collect()
}

fn describe(request: &Request, e: &Held, h: Option<Held>) -> Result<Inspected> {
    let layout = Layout::of(&e.block.points).map_err(|problem| e.locate(problem))?;
    let counts = layout.lines_mm.each_ref().map(Vec::len);
    let is_regular = layout.shape != Shape::Scattered;
    let mut inspected = Inspected {
        format: e.export.format,
        fields: if h.is_some() { "E and H" } else { e.block.quantity.map_or("E or H", Quantity::letter) },
        freq_ghz: e.block.freq_ghz,
        block: e.block.name.clone(),
        points: e.block.points.len().min(if is_regular { counts.iter().product() } else { usize::MAX }),
        shape: layout.shape,
        lines: is_regular.then_some(counts),
        plane: None,
        peak_local_w_m2: None,
        peak_average_w_m2: None,
        peak_position_mm: None,
        net_power_w: None,
        no_average: Some("the density needs both E and H; give both files".to_owned()),
        physics: h.as_ref().map(|_| CANNOT_TELL),
        apparent_freq_ghz: None,
        warnings: Vec::new(),
        notes: Vec::new(),
    };
    let frames = [Some(e), h.as_ref()].into_iter().flatten().map(|held| &held.export.frame);
    match frames.into_iter().find(|frame| **frame != Frame::Model) {
        Some(Frame::Local(frame)) => inspected.warnings.push(format!("{} ({frame})", Frame::LOCAL)),
        Some(Frame::Shifted) => inspected.notes.push(Frame::SHIFTED.to_owned()),
        Some(Frame::Model) | None => {}
    }
    if let Some((h, (e_ghz, h_ghz))) = h
        .as_ref()
        .and_then(|h| Some((h, e.block.freq_ghz.zip(h.block.freq_ghz)?)))
        .filter(|(_, (e, h))| !same_frequency(*e, *h))
    {
        return Err(h.locate(Problem::new(
            format!("E is at {e_ghz} GHz, but H at {h_ghz} GHz"),
            "give the two fields of one frequency",
        )));
    }
    if layout.shape == Shape::Plane || request.slice.is_some() {
        on_plane(request, e, h.as_ref(), &mut inspected)?;
        return Ok(inspected);
    }
    for held in [Some(e), h.as_ref()].into_iter().flatten() {
        not_finite(held.block, 0..held.block.points.len()).map_err(|problem| held.locate(problem))?;
    }
    if layout.shape == Shape::Volume && inspected.points < counts.iter().product() {
        let cause = format!(
            "the grid has holes: {} of {} points are there",
            inspected.points,
            counts.iter().product::<usize>()
        );
        return Err(e.locate(Problem::new(cause, "check that the file is not cut off")));
    }
    if let Some(h) = h {
        let why = layout.shape.why_not_a_plane();
        (inspected.peak_local_w_m2, inspected.no_average) =
            (Some(pointwise_peak(request, e, &h)?), Some(format!("{}; {}", why.cause, why.remedy)));
    }
    Ok(inspected)
}

fn normal(request: &Request, plane: Option<&Grid>) -> Result<Normal> {
    match (request.normal, plane) {
        (Some(normal), Some(grid)) if normal.axis != grid.flat_axis => Err(Problem::new(
            format!("the normal is {normal}, but the plane lies across {}", AXES[grid.flat_axis]),
            "correct --normal",
        )),
        (Some(normal), _) => Ok(normal),
        (None, _) if request.metric.needs_normal() => Err(Problem::new(
            format!("the metric {} needs the outward normal", request.metric),
            "give it, as in --normal +z",
        )),
        (None, _) => Ok(Normal { axis: plane.map_or(0, |grid| grid.flat_axis), sign: 1.0 }),
    }
}

fn check_labels(e: &Held, h: &Held, largest: [f32; 2]) -> Result<()> {
    let is_labelled = e.block.quantity.is_some() && h.block.quantity.is_some();
    check_impedance(largest[0], largest[1], is_labelled).map_err(|problem| h.locate(problem))
}

fn test_physics(plane: &Plane, known_ghz: Option<f64>, inspected: &mut Inspected) {
    let Some(ghz) = known_ghz.or_else(|| apparent_ghz(plane)) else { return };
    match agreement(plane, ghz) {
        Agreement::CannotTell => {}
        Agreement::Holds => {
            inspected.physics = Some("pass");
            inspected.apparent_freq_ghz = known_ghz.is_none().then_some(ghz);
        }
        Agreement::Broken(slip) => {
            inspected.physics = Some("fail");
            inspected.warnings.push(slip.message());
        }
    }
}

fn on_plane(request: &Request, e: &Held, h: Option<&Held>, inspected: &mut Inspected) -> Result<()> {
    let mut placer = Placer::new(request.slice);
    let mut place = |held: &Held| {
        placer.place(held.block).map(|field| request.convention.convert(field)).map_err(|problem| held.locate(problem))
    };
    let e_field = place(e)?;
    let grid = e_field.grid.clone();
    inspected.plane = Some(grid.to_string());
    let Some(h) = h else { return Ok(()) };
    let plane = [Plane { e: e_field, h: place(h)? }];
    let Plane { e: e_field, h: h_field } = &plane[0];
    if !grid.same_as(&h_field.grid) {
        return Err(h.locate(different_grids("E and H", &h_field.grid, e.file, &grid)));
    }
    check_labels(e, h, [e_field.largest, h_field.largest])?;
    test_physics(&plane[0], e.block.freq_ghz.or(request.freq_ghz), inspected);
    let normal = normal(request, Some(&grid))?;
    let local =
        grid.points().map(|(index, ..)| local_density(e_field.at(index), h_field.at(index), request.metric, normal));
    inspected.peak_local_w_m2 = Some(local.fold(0.0, f64::max));
    inspected.net_power_w = Some(normal.sign * flux(&plane[0]).0).filter(|watts| watts.is_finite());
    let zeros = e_field.zero_patch_mm().or_else(|| h_field.zero_patch_mm());
    inspected.warnings.extend(zeros.map(|at| format!("a patch of the plane is exactly zero, at {at:?} mm")));
    inspected.warnings.extend(
        inspected
            .freq_ghz
            .filter(|&ghz| grid.is_coarse_at(ghz))
            .map(|_| "the grid is coarser than a quarter wavelength".to_owned()),
    );
    match Averager::new(&grid, request.window, request.area_cm2) {
        Ok(mut averager) => {
            let mut engine = Engine::new(&plane, request.metric, normal);
            engine.select(&[(0, Complex64::ONE)], None);
            let worst = engine.worst(&mut averager);
            let at_edge = worst.pd_w_m2 > 0.0 && request.window.touches_edge(&grid, request.area_cm2, worst.placement);
            inspected.warnings.extend(at_edge.then(|| "the window at the peak touches the plane's edge".to_owned()));
            inspected.peak_position_mm = Some(
                grid.position_mm(worst.placement.u_mm, worst.placement.v_mm).map(|mm| (mm * 100.0).round() / 100.0),
            );
            (inspected.peak_average_w_m2, inspected.no_average) = (Some(worst.pd_w_m2), None);
        }
        Err(misfit) => inspected.no_average = Some(misfit.cause),
    }
    Ok(())
}

/// For points that form no plane, matched by position.
fn pointwise_peak(request: &Request, e: &Held, h: &Held) -> Result<f64> {
    let ordered = |held: &Held| {
        let microns = |index| held.block.points.position_mm(index).map(|mm| (mm * 1e3).round() as i64);
        let mut order: Vec<_> = (0..held.block.points.len()).map(|index| (microns(index), index)).collect();
        if e.block.points != h.block.points {
            order.sort_unstable();
            order.dedup_by_key(|(at, _)| *at);
        }
        order
    };
    let (e_order, h_order) = (ordered(e), ordered(h));
    let same_place = |a: [i64; 3], b: [i64; 3]| (0..3).all(|axis| a[axis].abs_diff(b[axis]) <= 2);
    if e_order.len() != h_order.len() || !e_order.iter().zip(&h_order).all(|(a, b)| same_place(a.0, b.0)) {
        return Err(h.locate(Problem::new(
            format!("E and H lie on different points: {} and {}", e_order.len(), h_order.len()),
            "export both on one grid",
        )));
    }
    check_labels(
        e,
        h,
        [e, h].map(|held| {
            (0..held.block.points.len())
                .flat_map(|index| held.block.parts(index))
                .fold(0.0, |largest, value| value.abs().max(largest))
        }),
    )?;
    let normal = normal(request, None)?;
    let gain = if request.convention.phasors == Phasors::Rms { 2.0 } else { 1.0 };
    Ok(gain
        * e_order
            .iter()
            .zip(&h_order)
            .map(|(a, b)| local_density(e.block.at(a.1), h.block.at(b.1), request.metric, normal))
            .fold(0.0, f64::max))
}
