//! Reads Altair Feko's near fields (.efe, .hfe). Each block has `#Key: value` lines, then rows with coordinates in
//! metres.

use super::columns::NearRowLayout;
use super::feko_header::{FekoHeader, for_each_block};
use super::refusals::not_cartesian;
use super::rows::LineCursor;
use crate::field::export::{Export, ExportFrame};
use crate::field::export_format::ExportFormat;
use crate::field::plane::AXES;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};

pub(super) fn recognises(head: &str) -> bool {
    head.contains("##file type") || head.contains("#no. of x samples")
}

pub(super) fn read(lines: LineCursor) -> Result<Export> {
    let mut export = Export { format: ExportFormat::Feko, blocks: Vec::new(), frame: ExportFrame::Model };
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
    if is_rotated(header)? {
        export.frame = ExportFrame::Local("turned axes".to_owned());
    } else if let Some(origin_mm) = Some(header.origin_mm()?).filter(|origin| *origin != [0.0; 3]) {
        for point_mm in &mut rows.xyz_mm {
            *point_mm = [0, 1, 2].map(|axis| point_mm[axis] + origin_mm[axis]);
        }
        if export.frame == ExportFrame::Model {
            export.frame = ExportFrame::Shifted;
        }
    }
    export.blocks.extend(rows.into_blocks(Some(ghz), header.name().as_deref()));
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

/// Returns whether the request's U or V vector differs in direction from the model's x or y.
fn is_rotated(header: &FekoHeader) -> Result<bool> {
    let is_along = |vector: [f64; 3], axis: usize| {
        (0..3).all(|part| if part == axis { vector[part] > 0.0 } else { vector[part].abs() < 1e-9 })
    };
    let [u, v] = header.u_and_v()?;
    Ok(!is_along(u, 0) || !is_along(v, 1))
}
