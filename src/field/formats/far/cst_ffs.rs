//! Reads CST's far-field source files (.ffs). The header has values under `//` headings. Then each frequency has rows
//! of φ, θ and r E.

use super::rows::{FarRowLayout, as_count, header_numbers, wrong_block_count};
use crate::field::far::{Axes, FarBlock, checked_direction_count, fold_onto_sphere};
use crate::field::formats::refusals::malformed;
use crate::field::formats::rows::LineCursor;
use crate::field::formats::scales::{MM_PER_METRE, rounded_ghz};
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::units::Unit;

const ROW_LAYOUT: FarRowLayout = FarRowLayout { width: 6, parts: [2, 3, 4, 5] };
const PHI_COLUMN: usize = 0;
const THETA_COLUMN: usize = 1;

// These are headings, reduced to letters by `key`.
const POWERS: &str = "radiatedacceptedstimulatedpowerfrequency";
const COUNTS: &str = "totalphisamplestotalthetasamples";
const COLUMNS: &str = "phithetareethetaimethetareephiimephi";

pub(super) fn recognises(head: &str) -> bool {
    let head = key(head);
    head.contains("cstfarfieldsourcefile") || head.contains(COUNTS)
}

/// The frequency of one block, and the power that excites it.
struct FfsExcitation {
    ghz: f64,
    /// CST's stimulated power, or `None` where CST writes −1 because it does not know it.
    incident_w: Option<f64>,
}

struct FfsHeader {
    position_m: [f64; 3],
    z_axis: [f64; 3],
    x_axis: [f64; 3],
    frequency_count: Option<usize>,
    excitations: Vec<FfsExcitation>,
    /// The number of rows in the block that comes next.
    row_count: Option<usize>,
}

pub(super) fn read(mut lines: LineCursor) -> Result<Vec<FarBlock>> {
    let mut header = FfsHeader {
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
            header.read_section(&heading, &mut lines)?;
        }
    }
    lines.clone().finish()?;
    let announced = header.frequency_count.unwrap_or(header.excitations.len());
    if blocks.len() != announced {
        return Err(wrong_block_count(blocks.len(), announced).at_line(lines.number));
    }
    Ok(blocks)
}

impl FfsHeader {
    /// Reads the values under one heading.
    fn read_section(&mut self, heading: &str, lines: &mut LineCursor) -> Result<()> {
        match key(heading).as_str() {
            "version" => drop(lines.next_row()?),
            "datatype" => check_data_type(lines)?,
            "frequencies" => {
                let [frequencies] = header_numbers(lines, "the number of frequencies")?;
                self.frequency_count = Some(as_count(frequencies, lines)? as usize);
            }
            "position" => self.position_m = header_numbers(lines, "the position")?,
            "zaxis" => self.z_axis = header_numbers(lines, "the z axis")?,
            "xaxis" => self.x_axis = header_numbers(lines, "the x axis")?,
            POWERS => {
                while lines.clone().next_row()?.is_some() {
                    self.excitations.push(excitation(lines)?);
                }
            }
            COUNTS => {
                let [phi, theta] = header_numbers(lines, "the numbers of phi and theta")?;
                let directions = checked_direction_count(as_count(theta, lines)?, as_count(phi, lines)?);
                self.row_count = Some(directions.map_err(|problem| problem.at_line(lines.number))?);
            }
            // An unknown `//` line is a comment, unless numbers follow it.
            _ if heading.trim_start_matches('"').starts_with("//") && lines.clone().next_row()?.is_none() => {}
            _ => {
                let cause = format!("{} is no heading of a far-field source file", quoted(heading));
                return Err(lines.problem(cause, "export the far field again, as a source"));
            }
        }
        Ok(())
    }

    /// Reads the block of the frequency that has this position in the header's list.
    fn block(&mut self, lines: &mut LineCursor, position: usize) -> Result<FarBlock> {
        let Some((&FfsExcitation { ghz, incident_w }, row_count)) =
            self.excitations.get(position).zip(self.row_count.take())
        else {
            let cause = "the block lacks its frequency or its numbers of samples";
            return Err(lines.problem(cause, "export the file again, in version 3.0 of the format"));
        };
        let Some(axes) = Axes::from_z_and_x(self.z_axis, self.x_axis) else {
            return Err(malformed("zAxis and xAxis are not at right angles"));
        };
        let samples = ROW_LAYOUT.read_samples(lines, row_count, |_, row| [row[THETA_COLUMN], row[PHI_COLUMN]])?;
        let field = fold_onto_sphere(samples, axes)?.into();
        let centre_mm = self.position_m.map(|metres| MM_PER_METRE * metres);
        Ok(FarBlock { freq_ghz: Some(ghz), name: None, incident_w, centre_mm, field })
    }
}

fn check_data_type(lines: &mut LineCursor) -> Result<()> {
    let Some(kind) = lines.next_heading()?.filter(|kind| key(kind) != "farfield") else { return Ok(()) };
    let cause = format!("the data type is {}, not Farfield", quoted(&kind));
    Err(lines.problem(cause, "export the far field as a source, without multipoles"))
}

fn excitation(lines: &mut LineCursor) -> Result<FfsExcitation> {
    let [_radiated_w] = header_numbers(lines, "the radiated power")?;
    let [_accepted_w] = header_numbers(lines, "the accepted power")?;
    let [stimulated_w] = header_numbers(lines, "the stimulated power")?;
    let [hertz] = header_numbers(lines, "the frequency")?;
    let Some(ghz) = rounded_ghz(hertz, Unit::Hz) else {
        return Err(lines.problem("the frequency is not a positive number of hertz", "export the file again"));
    };
    Ok(FfsExcitation { ghz, incident_w: (stimulated_w > 0.0).then_some(stimulated_w) })
}
