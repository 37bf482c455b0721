//! Reads Altair Feko's near fields (.efe, .hfe). Each block has `#Key: value` lines, then rows with coordinates in
//! metres.

use glam::{DMat3, DVec3};

use super::columns::NearRowLayout;
use super::feko_header::{FekoHeader, for_each_block};
use super::refusals::not_cartesian;
use super::rows::LineCursor;
use crate::field::export::{Export, ExportFrame, FieldBlock};
use crate::field::export_format::ExportFormat;
use crate::field::frame::{AXES, Frame, is_same_direction};
use crate::names::key;
use crate::problem::{Problem, Result, quoted};

pub(super) fn recognises(head: &str) -> bool {
    head.contains("##file type") || head.contains("#no. of x samples")
}

pub(super) fn read(lines: LineCursor) -> Result<Export> {
    let mut export = Export { format: ExportFormat::Feko, blocks: Vec::new() };
    for_each_block(lines, |header, lines| add_block(header, lines, &mut export))?;
    Ok(export)
}

fn add_block(header: &FekoHeader, lines: &mut LineCursor, export: &mut Export) -> Result<()> {
    check_content(header)?;
    let ghz = header.frequency_ghz()?;
    let count = header.sample_count(&AXES)?;
    let columns = columns(header)?;
    let mut rows = columns.read(lines)?;
    rows.check_row_count(count, lines)?;
    let request = request_frame(header)?;
    let frame = if !request.axes.abs_diff_eq(DMat3::IDENTITY, 1e-9) {
        ExportFrame::Turned(request)
    } else if request.origin_mm != DVec3::ZERO {
        for point_mm in &mut rows.xyz_mm {
            *point_mm = (DVec3::from(*point_mm) + request.origin_mm).into();
        }
        ExportFrame::Shifted
    } else {
        ExportFrame::Model
    };
    let blocks = rows.into_blocks(Some(ghz), header.name().as_deref());
    export.blocks.extend(blocks.into_iter().map(|block| FieldBlock { frame: frame.clone(), ..block }));
    Ok(())
}

/// Refuses a block unless it holds the total E or H on a Cartesian grid.
fn check_content(header: &FekoHeader) -> Result<()> {
    if let Some(system) = header.entry("coordinatesystem").filter(|system| key(&system.value) != "cartesian") {
        return Err(not_cartesian(&system.value.to_lowercase()).at_line(system.line));
    }
    let is_total_field = |kind: &str| ["electricfieldvalues", "magneticfieldvalues"].contains(&key(kind).as_str());
    if let Some(kind) = header.value("resulttype").filter(|kind| !is_total_field(kind)) {
        let cause = format!("the result type is {}, not the total E or H field", quoted(kind));
        return Err(Problem::new(cause, "request the electric and magnetic near field"));
    }
    Ok(())
}

/// Finds the columns by their names. Feko states no units, and its coordinates are in metres.
fn columns(header: &FekoHeader) -> Result<NearRowLayout> {
    let with_unit = |name: &String| {
        let is_coordinate = key(name).len() == 1;
        (name.clone(), is_coordinate.then(|| "m".to_owned()))
    };
    NearRowLayout::by_name(&header.labels.iter().map(with_unit).collect::<Vec<_>>())
}

fn request_frame(header: &FekoHeader) -> Result<Frame> {
    let [u, v] = header.u_and_v()?.map(|vector| DVec3::from(vector).normalize_or_zero());
    let frame = Frame::new(header.origin_mm()?.into(), u, u.cross(v));
    frame.filter(|frame| is_same_direction(frame.axes.y_axis, v)).ok_or_else(|| {
        Problem::new("the request's U and V vectors are not perpendicular", "export the file again, unedited")
    })
}
