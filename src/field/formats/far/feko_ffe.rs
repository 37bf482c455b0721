//! Altair Feko far fields (.ffe): headers as in its near fields, and rows of θ, φ, r E and gains.

use super::row::RowLayout;
use crate::field::far::{Axes, FarBlock, Listed, checked_directions, folded};
use crate::field::formats::feko_header::Header;
use crate::field::formats::rows::Lines;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};

const MM_PER_METRE: f64 = 1e3;

/// A near field on a sphere has θ samples too, but also a radius.
pub(super) fn recognises(head: &str) -> bool {
    let head = key(head);
    head.contains("filetypefarfield") || head.contains("noofthetasamples") && !head.contains("noofradiussamples")
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<FarBlock>> {
    let mut blocks = Vec::new();
    while let Some(header) = Header::read(&mut lines)? {
        let last_header_line = lines.number;
        blocks.push(block(&header, &mut lines).map_err(|problem| problem.at_line(last_header_line))?);
    }
    lines.finish()?;
    Ok(blocks)
}

fn block(header: &Header, lines: &mut Lines) -> Result<FarBlock> {
    check_kind(header)?;
    let ghz = header.frequency_ghz()?;
    let theta_lines = header.sample_count(&["theta"])?;
    let phi_lines = header.sample_count(&["phi"])?;
    let samples = layout(header)?.samples(lines, checked_directions(theta_lines as f64, phi_lines as f64)?)?;
    let origin_m = header.vector("origin")?.unwrap_or([0.0; 3]);
    Ok(FarBlock {
        freq_ghz: Some(ghz),
        name: header.name(),
        incident_w: None,
        centre_mm: origin_m.map(|metres| MM_PER_METRE * metres),
        field: folded(Listed { samples, axes: axes(header)? })?.into(),
    })
}

fn check_kind(header: &Header) -> Result<()> {
    if let Some(system) = header.value("coordinatesystem").filter(|system| key(system) != "spherical") {
        let cause = format!("the far field is on a {} grid", quoted(system));
        return Err(Problem::new(cause, "request it in spherical coordinates"));
    }
    match header.value("resulttype") {
        Some(kind) if key(kind).contains("rcs") => {
            Err(Problem::new("this is a radar cross-section", "request the far field of a driven port"))
        }
        _ => Ok(()),
    }
}

fn layout(header: &Header) -> Result<RowLayout> {
    let position = |label: &str| {
        let found = header.labels.iter().position(|own| key(own) == key(label));
        found.ok_or_else(|| Problem::new(format!("the column {label} is missing"), "export the file again"))
    };
    Ok(RowLayout {
        width: header.labels.len(),
        theta: position("Theta")?,
        phi: position("Phi")?,
        parts: [position("Re(Etheta)")?, position("Im(Etheta)")?, position("Re(Ephi)")?, position("Im(Ephi)")?],
    })
}

fn axes(header: &Header) -> Result<Axes> {
    let u = header.vector("uvector")?.unwrap_or([1.0, 0.0, 0.0]);
    let v = header.vector("vvector")?.unwrap_or([0.0, 1.0, 0.0]);
    Axes::from_x_and_y(u, v)
        .ok_or_else(|| Problem::new("the U and V vectors are not at right angles", "export the file again"))
}
