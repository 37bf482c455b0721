//! CST far-field sources (.ffs): values under `//` headings, then per frequency rows of φ, θ and r E.

use super::row::{RowLayout, count, cut_off_in_block, numbers};
use crate::field::far::{Axes, FarBlock, Listed, checked_directions, folded};
use crate::field::formats::frequency;
use crate::field::formats::rows::Lines;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::Unit;

const MM_PER_METRE: f64 = 1e3;

const ROWS: RowLayout = RowLayout { width: 6, phi: 0, theta: 1, parts: [2, 3, 4, 5] };

// The headings, as `key` spells them.
const POWERS: &str = "radiatedacceptedstimulatedpowerfrequency";
const COUNTS: &str = "totalphisamplestotalthetasamples";
const COLUMNS: &str = "phithetareethetaimethetareephiimephi";

pub(super) fn recognises(head: &str) -> bool {
    let head = key(head);
    head.contains("cstfarfieldsourcefile") || head.contains(COUNTS)
}

/// What the header says of one frequency.
struct Excitation {
    ghz: f64,
    /// CST writes −1 for a power that it does not know.
    stimulated_w: Option<f64>,
}

struct Header {
    position_m: [f64; 3],
    z_axis: [f64; 3],
    x_axis: [f64; 3],
    frequency_count: Option<usize>,
    excitations: Vec<Excitation>,
    /// Of the block that comes next.
    row_count: Option<usize>,
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<FarBlock>> {
    let mut header = Header {
        position_m: [0.0; 3],
        z_axis: [0.0, 0.0, 1.0],
        x_axis: [1.0, 0.0, 0.0],
        frequency_count: None,
        excitations: Vec::new(),
        row_count: None,
    };
    let mut blocks = Vec::new();
    while let Some(heading) = lines.next_heading()? {
        if key(&heading) == COLUMNS {
            blocks.push(header.block(&mut lines, blocks.len())?);
        } else {
            header.read_under(&heading, &mut lines)?;
        }
    }
    lines.clone().finish()?;
    let announced = header.frequency_count.unwrap_or(header.excitations.len());
    if blocks.len() != announced {
        return Err(cut_off_in_block(blocks.len(), announced).at_line(lines.number));
    }
    Ok(blocks)
}

impl Header {
    fn read_under(&mut self, heading: &str, lines: &mut Lines) -> Result<()> {
        match key(heading).as_str() {
            "version" => drop(lines.next_row()?),
            "datatype" => check_data_type(lines)?,
            "frequencies" => {
                let [frequencies] = numbers(lines, "the number of frequencies")?;
                self.frequency_count = Some(count(frequencies, lines)? as usize);
            }
            "position" => self.position_m = numbers(lines, "the position")?,
            "zaxis" => self.z_axis = numbers(lines, "the z axis")?,
            "xaxis" => self.x_axis = numbers(lines, "the x axis")?,
            POWERS => {
                while lines.clone().next_row()?.is_some() {
                    self.excitations.push(excitation(lines)?);
                }
            }
            COUNTS => {
                let [phi, theta] = numbers(lines, "the numbers of phi and theta")?;
                let directions = checked_directions(count(theta, lines)?, count(phi, lines)?);
                self.row_count = Some(directions.map_err(|problem| problem.at_line(lines.number))?);
            }
            // A remark, unless numbers stand under it.
            _ if heading.trim_start_matches('"').starts_with("//") && lines.clone().next_row()?.is_none() => {}
            _ => {
                let cause = format!("{} is no heading of a far-field source file", quoted(heading));
                return Err(lines.problem(cause, "export the far field again, as a source"));
            }
        }
        Ok(())
    }

    /// The block of the frequency at this position in the header.
    fn block(&mut self, lines: &mut Lines, position: usize) -> Result<FarBlock> {
        let Some((excitation, row_count)) = self.excitations.get(position).zip(self.row_count.take()) else {
            let cause = "the block lacks its frequency or its numbers of samples";
            return Err(lines.problem(cause, "export the file again, in version 3.0 of the format"));
        };
        let Some(axes) = Axes::from_z_and_x(self.z_axis, self.x_axis) else {
            return Err(Problem::new("zAxis and xAxis are not at right angles", "export the file again"));
        };
        let samples = ROWS.samples(lines, row_count)?;
        Ok(FarBlock {
            freq_ghz: Some(excitation.ghz),
            name: None,
            incident_w: excitation.stimulated_w,
            centre_mm: self.position_m.map(|metres| MM_PER_METRE * metres),
            field: folded(Listed { samples, axes })?.into(),
        })
    }
}

fn check_data_type(lines: &mut Lines) -> Result<()> {
    match lines.next_heading()? {
        Some(kind) if key(&kind) != "farfield" => {
            let cause = format!("the data type is {}, not Farfield", quoted(&kind));
            Err(lines.problem(cause, "export the far field as a source, without multipoles"))
        }
        _ => Ok(()),
    }
}

fn excitation(lines: &mut Lines) -> Result<Excitation> {
    let [_radiated_w] = numbers(lines, "the radiated power")?;
    let [_accepted_w] = numbers(lines, "the accepted power")?;
    let [stimulated_w] = numbers(lines, "the stimulated power")?;
    let [hertz] = numbers(lines, "the frequency")?;
    let Some(ghz) = frequency::to_ghz(hertz, Unit::Hz) else {
        return Err(lines.problem("the frequency is not a positive number of hertz", "export the file again"));
    };
    Ok(Excitation { ghz, stimulated_w: (stimulated_w > 0.0).then_some(stimulated_w) })
}
