//! HFSS far-field data (.ffd): the ranges of θ and φ, then per frequency a row of r E per direction, φ fastest.

use super::row::{PARTS, check_count, count, cut_off_in_block, numbers, polarized};
use crate::field::far::{Axes, FarBlock, Listed, Sample, checked_directions, folded};
use crate::field::formats::hfss_nfd::Heading;
use crate::field::formats::rows::{Lines, parse_row};
use crate::problem::Result;

/// It has no mark, but no other format starts with two rows of three numbers, of which the last are counts.
pub(super) fn recognises(mut lines: Lines) -> bool {
    Range::read(&mut lines, "theta").is_ok() && Range::read(&mut lines, "phi").is_ok()
}

/// Evenly spaced angles.
struct Range {
    first_deg: f64,
    last_deg: f64,
    count: f64,
}

impl Range {
    fn read(lines: &mut Lines, angle: &str) -> Result<Self> {
        let [first_deg, last_deg, steps] = numbers(lines, &format!("the first, the last and the number of {angle}"))?;
        Ok(Self { first_deg, last_deg, count: count(steps, lines)? })
    }

    fn angle_deg(&self, position: usize) -> f64 {
        let steps = (self.count - 1.0).max(1.0);
        self.first_deg + (self.last_deg - self.first_deg) * position as f64 / steps
    }
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<FarBlock>> {
    let theta = Range::read(&mut lines, "theta")?;
    let phi = Range::read(&mut lines, "phi")?;
    let mut blocks = Vec::new();
    let mut announced = None;
    while let Some(text) = lines.next_heading()? {
        match Heading::read(&text, &lines)? {
            Heading::Frequencies { count } => announced = Some(count),
            Heading::Frequency { ghz } => blocks.push(block(&mut lines, &theta, &phi, Some(ghz))?),
        }
    }
    // A pattern that does not depend on the frequency has no headings.
    if blocks.is_empty() && announced.is_none() {
        blocks.push(block(&mut lines, &theta, &phi, None)?);
    }
    if let Some(announced) = announced.filter(|&announced| announced != blocks.len()) {
        return Err(cut_off_in_block(blocks.len(), announced).at_line(lines.number));
    }
    lines.finish()?;
    Ok(blocks)
}

fn block(lines: &mut Lines, theta: &Range, phi: &Range, freq_ghz: Option<f64>) -> Result<FarBlock> {
    let announced = checked_directions(theta.count, phi.count)?;
    let ring_length = phi.count as usize;
    let mut samples = Vec::new();
    let mut parts = [0.0; PARTS];
    while let Some(row) = lines.next_row()? {
        parse_row(row, &mut parts).map_err(|problem| problem.at_line(lines.number))?;
        samples.push(Sample {
            theta_deg: theta.angle_deg(samples.len() / ring_length),
            phi_deg: phi.angle_deg(samples.len() % ring_length),
            value: polarized(parts),
            line: Some(lines.number),
        });
    }
    check_count(samples.len(), announced, lines)?;
    Ok(FarBlock::bare(freq_ghz, folded(Listed { samples, axes: Axes::MODEL })?))
}
