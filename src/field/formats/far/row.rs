//! What the text formats of far fields have in common.

use num_complex::Complex64;

use crate::field::far::{Polarized, Sample};
use crate::field::formats::rows::{Lines, parse_row};
use crate::problem::{Problem, Result};

/// The real and imaginary part of Eθ, and of Eφ.
pub(super) const PARTS: usize = 4;

pub(super) fn polarized([theta_re, theta_im, phi_re, phi_im]: [f64; PARTS]) -> Polarized {
    [Complex64::new(theta_re, theta_im), Complex64::new(phi_re, phi_im)]
}

/// Where a row has its angles, in degrees, and its parts.
pub(super) struct RowLayout {
    pub width: usize,
    pub theta: usize,
    pub phi: usize,
    pub parts: [usize; PARTS],
}

impl RowLayout {
    /// The rows up to the next heading, which must be as many as the header announced.
    pub fn samples(&self, lines: &mut Lines, announced: usize) -> Result<Vec<Sample>> {
        let mut samples = Vec::new();
        let mut numbers = vec![0.0; self.width];
        while let Some(row) = lines.next_row()? {
            parse_row(row, &mut numbers).map_err(|problem| problem.at_line(lines.number))?;
            samples.push(Sample {
                theta_deg: numbers[self.theta],
                phi_deg: numbers[self.phi],
                value: polarized(self.parts.map(|position| numbers[position])),
                line: Some(lines.number),
            });
        }
        check_count(samples.len(), announced, lines)?;
        Ok(samples)
    }
}

pub(super) fn check_count(found: usize, announced: usize, lines: &Lines) -> Result<()> {
    if found == announced {
        return Ok(());
    }
    let cause = format!("the block has {found} rows, where its header announces {announced}");
    Err(lines.problem(cause, "check that the file is not cut off or edited, and export it again"))
}

pub(super) fn cut_off_in_block(found: usize, announced: usize) -> Problem {
    let cause = format!("the file holds {found} frequencies, where its header announces {announced}");
    Problem::new(cause, "check that the file is not cut off, and export it again")
}

/// The next row, which must hold this many finite numbers. `what` they are is for the message.
pub(super) fn numbers<const COUNT: usize>(lines: &mut Lines, what: &str) -> Result<[f64; COUNT]> {
    let mut values = [0.0; COUNT];
    let is_read = lines.next_line()?.is_some_and(|line| parse_row(line, &mut values).is_ok());
    if !is_read || !values.iter().all(|value| value.is_finite()) {
        let remedy = "check that the file is not cut off and has decimal points, and export it again";
        return Err(lines.problem(format!("the header lacks {what}"), remedy));
    }
    Ok(values)
}

/// A number of a header that counts something.
pub(super) fn count(number: f64, lines: &Lines) -> Result<f64> {
    if number >= 1.0 && number.fract() == 0.0 {
        return Ok(number);
    }
    Err(lines.problem(format!("{number} is given as a count"), "export the file again"))
}
