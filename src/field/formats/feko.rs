//! Altair Feko near fields (.efe, .hfe): blocks of `#Key: value` lines and rows in metres.

use super::columns::{Columns, not_cartesian};
use super::feko_header::Header;
use super::rows::Lines;
use crate::field::export::{Export, Frame};
use crate::field::export_format::ExportFormat;
use crate::field::plane::AXES;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};

pub(super) fn recognises(head: &str) -> bool {
    head.contains("##file type") || head.contains("#no. of x samples")
}

pub(super) fn read(mut lines: Lines) -> Result<Export> {
    let mut export = Export { format: ExportFormat::Feko, blocks: Vec::new(), frame: Frame::Model };
    while let Some(header) = Header::read(&mut lines)? {
        let last_header_line = lines.number;
        add_block(&header, &mut lines, &mut export).map_err(|problem| problem.at_line(last_header_line))?;
    }
    lines.finish()?;
    Ok(export)
}

fn add_block(header: &Header, lines: &mut Lines, export: &mut Export) -> Result<()> {
    check_kind(header)?;
    let ghz = header.frequency_ghz()?;
    let count = header.sample_count(&AXES)?;
    let columns = columns(header)?;
    let mut rows = columns.read(lines)?;
    rows.expect(count, lines)?;
    if is_turned(header)? {
        export.frame = Frame::Local("turned axes".to_owned());
    } else if let Some(origin_m) = header.vector("origin")?.filter(|origin| *origin != [0.0; 3]) {
        for point_mm in &mut rows.xyz_mm {
            *point_mm = [0, 1, 2].map(|axis| point_mm[axis] + 1e3 * origin_m[axis]);
        }
        if export.frame == Frame::Model {
            export.frame = Frame::Shifted;
        }
    }
    export.blocks.extend(rows.blocks(Some(ghz), header.name().as_deref()));
    Ok(())
}

/// Refuses all but the total E or H on a Cartesian grid.
fn check_kind(header: &Header) -> Result<()> {
    if let Some(system) = header.stated("coordinatesystem").filter(|system| key(&system.value) != "cartesian") {
        return Err(not_cartesian(&system.value.to_lowercase()).at_line(system.line));
    }
    let is_total_field = |kind: &str| ["electricfieldvalues", "magneticfieldvalues"].contains(&key(kind).as_str());
    match header.value("resulttype") {
        Some(kind) if !is_total_field(kind) => Err(Problem::new(
            format!("the result type is {}, not the total E or H field", quoted(kind)),
            "request the electric and magnetic near field",
        )),
        _ => Ok(()),
    }
}

fn columns(header: &Header) -> Result<Columns> {
    let with_unit = |name: &String| {
        let is_coordinate = key(name).len() == 1;
        (name.clone(), is_coordinate.then(|| "m".to_owned()))
    };
    Columns::by_name(&header.labels.iter().map(with_unit).collect::<Vec<_>>())
}

/// Whether its U or V vector differs from the model's x or y.
fn is_turned(header: &Header) -> Result<bool> {
    let is_along = |vector: [f64; 3], axis: usize| {
        (0..3).all(|part| if part == axis { vector[part] > 0.0 } else { vector[part].abs() < 1e-9 })
    };
    let is_u_turned = header.vector("uvector")?.is_some_and(|u| !is_along(u, 0));
    let is_v_turned = header.vector("vvector")?.is_some_and(|v| !is_along(v, 1));
    Ok(is_u_turned || is_v_turned)
}
