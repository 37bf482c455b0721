//! HFSS Field Calculator exports (.fld): one field, z fastest, rows in metres unless tagged.

use super::columns::{Collector, Columns, length_scale, no_phase, not_cartesian};
use super::rows::{Lines, parse_row};
use crate::field::export::{Export, Frame, Quantity, checked_count};
use crate::problem::{Problem, Result, quoted};
use crate::units::{millimetres_per, split_quantity};

pub(super) fn recognises(head: &str) -> bool {
    ["grid output min", "vector data", "scalar data"].iter().any(|mark| head.contains(mark))
}

/// The first line of a grid export.
struct Extent {
    low_mm: [f64; 3],
    step_mm: [f64; 3],
    counts: [usize; 3],
    /// Millimetres per unit in which the header is written.
    to_mm: f64,
}

impl Extent {
    fn parse(header: &str) -> Result<Option<Self>> {
        if !header.contains("grid output min") {
            return Ok(None);
        }
        let triple = |label: &str| -> Option<[(f64, f64); 3]> {
            let inside = header.split_once(label)?.1.split_once('[')?.1.split_once(']')?.0;
            let length = |text| {
                split_quantity(text)
                    .and_then(|(value, unit)| Some((value, if unit.is_empty() { 1e3 } else { millimetres_per(unit)? })))
            };
            inside.split_whitespace().map(length).collect::<Option<Vec<_>>>()?.try_into().ok()
        };
        let (Some(low), Some(high), Some(step)) = (triple("min:"), triple("max:"), triple("size:")) else {
            return Err(
                Problem::new("Min, Max and Grid Size are not three lengths each", "export the file again").at_line(1)
            );
        };
        let [low_mm, high_mm, step_mm] = [low, high, step].map(|triple| triple.map(|(value, to_mm)| value * to_mm));
        // The allowance covers a step printed with six digits.
        let count = |axis: usize| {
            if step_mm[axis] > 0.0 {
                ((high_mm[axis] - low_mm[axis]).abs() / step_mm[axis] + 1.01).floor()
            } else {
                1.0
            }
        };
        let counts = [0, 1, 2].map(count);
        checked_count(counts).map_err(|problem| problem.at_line(1))?;
        Ok(Some(Self { low_mm, step_mm, counts: counts.map(|count| count as usize), to_mm: high[0].1 }))
    }

    fn count(&self) -> usize {
        self.counts.iter().product()
    }

    fn position_mm(&self, index: usize) -> [f64; 3] {
        let [_, ny, nz] = self.counts;
        let steps = [index / (ny * nz), index / nz % ny, index % nz];
        [0, 1, 2].map(|axis| self.low_mm[axis] + steps[axis] as f64 * self.step_mm[axis])
    }

    /// Rows come in metres or in model units, and older versions do not say which. The extent does.
    fn correct_unit(&self, points: &mut [[f64; 3]], assumed_to_mm: f64) -> Result<()> {
        let span = |axis: usize| {
            let (low, high) = points
                .iter()
                .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point[axis]), high.max(point[axis])));
            high - low
        };
        let found = (0..3).map(span).fold(0.0, f64::max);
        let stated = (0..3).map(|axis| (self.counts[axis] - 1) as f64 * self.step_mm[axis]).fold(0.0, f64::max);
        let factors = [1.0, 1e3 / assumed_to_mm, self.to_mm / assumed_to_mm];
        let fits = |factor: &f64| stated == 0.0 || (0.5..=2.0).contains(&(found * factor / stated));
        let factor = factors.into_iter().find(fits).ok_or_else(|| {
            Problem::new(
                format!("the rows span {found} mm, the header {stated} mm"),
                "export with coordinates in SI units",
            )
            .at_line(1)
        })?;
        points.as_flattened_mut().iter_mut().for_each(|value| *value *= factor);
        Ok(())
    }
}

/// The calculator's expression is the only clue to E or H.
fn quantity(header: &str) -> Option<Quantity> {
    let expression = header.split_once("vector data")?.1.lines().next()?;
    let names = |letter: &str| {
        expression.split(|c: char| !c.is_alphanumeric()).any(|word| [letter, &format!("{letter}x")].contains(&word))
    };
    match (names("e"), names("h")) {
        (true, false) => Some(Quantity::E),
        (false, true) => Some(Quantity::H),
        _ => None,
    }
}

/// A tag such as `CS: "EdgeCS"` names the coordinate system of the rows.
fn frame(header: &str) -> Frame {
    let Some(at) = header.to_ascii_lowercase().find("cs:") else { return Frame::Model };
    let tag = header[at + "cs:".len()..].trim_start();
    let name = match tag.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next(),
        None => tag.split_whitespace().next(),
    };
    match name {
        Some(name) if !name.eq_ignore_ascii_case("global") => {
            Frame::Local(format!("coordinate system {}", quoted(name)))
        }
        _ => Frame::Model,
    }
}

pub(super) fn read(mut lines: Lines) -> Result<Export> {
    let mut as_written = String::new();
    while let Some(line) = lines.next_heading()? {
        as_written += &format!("{line}\n");
    }
    let header = as_written.to_lowercase();
    let system = ["cylindrical", "spherical"].into_iter().find(|system| header.contains(system));
    if !header.contains("complex vector data") {
        let also = system.map_or(String::new(), |system| format!(", on a {system} grid"));
        return Err(no_phase(&format!("this is not complex vector data{also}")).at_line(lines.number));
    }
    if let Some(system) = system {
        return Err(not_cartesian(system).at_line(1));
    }
    if header.contains("poynting") || header.contains("<jx") || header.contains("<bx") || header.contains("<dx") {
        return Err(lines.problem("the expression is neither E nor H", "export <Ex,Ey,Ez> and <Hx,Hy,Hz>"));
    }
    let tag = header.split_once("unit:").and_then(|(_, rest)| rest.split_whitespace().next());
    let to_mm =
        tag.map_or(Ok(1e3), |unit| length_scale(unit.trim_matches('"')).map_err(|problem| problem.at_line(1)))?;
    let extent = Extent::parse(&header)?;
    let has_coordinates = lines.clone().next_row()?.is_none_or(|row| parse_row(row, &mut [0.0; 6]).is_err());
    let columns = Columns::in_order(0, if has_coordinates { to_mm } else { 1.0 }, &[quantity(&header)]);
    let mut rows = if has_coordinates {
        columns.read(&mut lines)?
    } else {
        without_coordinates(&mut lines, &columns, extent.as_ref())?
    };
    lines.clone().finish()?;
    if let Some(extent) = extent {
        rows.expect(extent.count(), &lines)?;
        extent.correct_unit(&mut rows.xyz_mm, to_mm)?;
    }
    Ok(Export { format: "hfss-fld", blocks: rows.blocks(None, None), frame: frame(&as_written) })
}

fn without_coordinates<'a>(lines: &mut Lines, columns: &'a Columns, extent: Option<&Extent>) -> Result<Collector<'a>> {
    let extent = extent.ok_or_else(|| {
        lines.problem("the rows have no coordinates, and the header no grid", "export with coordinates")
    })?;
    let (mut rows, mut values) = (Collector::new(columns), [0.0; 9]);
    while let Some(row) = lines.next_line()? {
        if rows.xyz_mm.len() == extent.count() {
            return Err(lines.problem(
                format!("there are more rows than the {} points of the header's grid", extent.count()),
                "export with coordinates",
            ));
        }
        values[..3].copy_from_slice(&extent.position_mm(rows.xyz_mm.len()));
        parse_row(row, &mut values[3..]).map_err(|problem| problem.at_line(lines.number))?;
        rows.push(&values, lines.number)?;
    }
    Ok(rows)
}
