//! Describes each block, by the shape that its points form.

use super::far::{self, FarContent};
use super::fields::{File, Files, Held};
use super::inspected::Inspected;
use super::request::Request;
use super::{plane, pointwise};
use crate::exports::with_file;
use crate::field::{Export, Frame, Layout, Shape, formats, not_finite, same_frequency};
use crate::problem::{Problem, Result};

pub(crate) enum Inspection {
    Near(Vec<Inspected>),
    Far(FarContent),
}

enum Content {
    Near(Export),
    Far(FarContent),
}

pub(crate) fn inspect(request: &Request) -> Result<Inspection> {
    let mut files = Vec::new();
    for path in &request.files {
        // Read once, since it may be a pipe.
        let (content, _) = with_file(path, |bytes| match far::content(bytes, request)? {
            Some(content) => Ok(Content::Far(content)),
            None => formats::parse(bytes).map(Content::Near),
        })?;
        match content {
            Content::Near(export) => files.push(File { path, export }),
            Content::Far(content) => return Ok(Inspection::Far(content)),
        }
    }
    near_fields(&Files::of(files)?, request).map(Inspection::Near)
}

fn near_fields(files: &Files, request: &Request) -> Result<Vec<Inspected>> {
    let mut all = Vec::new();
    for e in files.wanted(request)? {
        let h = files.h_for(e.block, request)?;
        all.push(describe(request, &e, h.as_ref())?);
    }
    Ok(all)
}

/// Without `h`, `e` is the only field given, and may be either.
fn describe(request: &Request, e: &Held, h: Option<&Held>) -> Result<Inspected> {
    let layout = Layout::of(&e.block.points).map_err(|problem| e.locate(problem))?;
    let mut inspected = outline(e, &layout);
    let mut frame = &e.export.frame;
    if let Some(h) = h {
        check_frequencies(e, h)?;
        inspected.fields = "E and H";
        inspected.physics = Some("cannot tell");
        if *frame == Frame::Model {
            frame = &h.export.frame;
        }
    }
    match frame {
        Frame::Local(frame) => inspected.warnings.push(format!("{} ({frame})", Frame::LOCAL)),
        Frame::Shifted => inspected.notes.push(Frame::SHIFTED.to_owned()),
        Frame::Model => {}
    }
    if layout.shape == Shape::Plane || request.slice.is_some() {
        plane::describe(request, e, h, &mut inspected)?;
    } else {
        describe_points(request, e, h, &layout, &mut inspected)?;
    }
    Ok(inspected)
}

/// How many points a full mesh on these lines has.
fn crossings(layout: &Layout) -> usize {
    layout.lines_mm.iter().map(Vec::len).product()
}

/// What one field shows of itself.
fn outline(held: &Held, layout: &Layout) -> Inspected {
    let block = held.block;
    let mut points = block.points.len();
    let mut lines = None;
    if layout.shape != Shape::Scattered {
        // A file may list a point twice.
        points = points.min(crossings(layout));
        lines = Some(layout.lines_mm.each_ref().map(Vec::len));
    }
    Inspected {
        format: held.export.format.name(),
        fields: match block.quantity {
            Some(quantity) => quantity.letter(),
            None => "E or H",
        },
        freq_ghz: block.freq_ghz,
        block: block.name.clone(),
        points,
        shape: layout.shape,
        lines,
        plane: None,
        peak_local_w_m2: None,
        peak_average_w_m2: None,
        peak_position_mm: None,
        net_power_w: None,
        no_average: Some("the density needs both E and H; give both files".to_owned()),
        physics: None,
        apparent_freq_ghz: None,
        warnings: Vec::new(),
        notes: Vec::new(),
    }
}

fn check_frequencies(e: &Held, h: &Held) -> Result<()> {
    if let Some(e_ghz) = e.block.freq_ghz
        && let Some(h_ghz) = h.block.freq_ghz
        && !same_frequency(e_ghz, h_ghz)
    {
        let cause = format!("E is at {e_ghz} GHz, but H at {h_ghz} GHz");
        return Err(h.locate(Problem::new(cause, "give the two fields of one frequency")));
    }
    Ok(())
}

fn check_finite(held: &Held) -> Result<()> {
    let points = &held.block.points;
    not_finite(points, held.values()?.as_ref(), 0..points.len()).map_err(|problem| held.locate(problem))
}

/// For a line, a volume or scattered points.
fn describe_points(
    request: &Request,
    e: &Held,
    h: Option<&Held>,
    layout: &Layout,
    inspected: &mut Inspected,
) -> Result<()> {
    check_finite(e)?;
    if let Some(h) = h {
        check_finite(h)?;
    }
    if layout.shape == Shape::Volume && inspected.points < crossings(layout) {
        let cause = format!("the grid has holes: {} of {} points are there", inspected.points, crossings(layout));
        return Err(e.locate(Problem::new(cause, "check that the file is not cut off")));
    }
    if layout.is_open_box() {
        inspected.warnings.push("the box lacks a face or part of one, so its peak may be missing".to_owned());
    }
    if let Some(h) = h {
        let why = layout.shape.why_not_a_plane();
        inspected.peak_local_w_m2 = Some(pointwise::peak_w_m2(request, e, h)?);
        inspected.no_average = Some(format!("{}; {}", why.cause, why.remedy));
    }
    Ok(())
}
