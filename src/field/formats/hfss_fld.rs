//! HFSS Field Calculator exports (.fld): one field, z fastest, rows in metres unless tagged.

use std::ops::RangeInclusive;

use super::columns::{Collector, Columns, length_scale, no_phase, not_cartesian};
use super::rows::{Lines, parse_row};
use crate::field::export::{Export, Frame, Quantity, checked_count};
use crate::field::export_format::ExportFormat;
use crate::problem::{Problem, Result, quoted};
use crate::units::{millimetres_per, split_quantity};

const MM_PER_M: f64 = 1e3;

pub(super) fn recognises(head: &str) -> bool {
    ["grid output min", "vector data", "scalar data"].iter().any(|mark| head.contains(mark))
}

/// A length in the header.
#[derive(Clone, Copy)]
struct Length {
    value: f64,
    /// Millimetres per unit in which it is written.
    to_mm: f64,
}

impl Length {
    /// A bare number is in metres.
    fn parse(text: &str) -> Option<Self> {
        let (value, unit) = split_quantity(text)?;
        let to_mm = if unit.is_empty() { MM_PER_M } else { millimetres_per(unit)? };
        Some(Self { value, to_mm })
    }

    fn mm(self) -> f64 {
        self.value * self.to_mm
    }
}

/// As in `min: [0mm 0mm 2mm]`.
fn three_lengths(header: &str, label: &str) -> Option<[Length; 3]> {
    let (_, after_label) = header.split_once(label)?;
    let (_, after_bracket) = after_label.split_once('[')?;
    let (inside, _) = after_bracket.split_once(']')?;
    let lengths: Vec<Length> = inside.split_whitespace().map(Length::parse).collect::<Option<_>>()?;
    lengths.try_into().ok()
}

fn points_along(low_mm: f64, high_mm: f64, step_mm: f64) -> f64 {
    // Covers a step printed with six digits. Our choice.
    const ALLOWANCE_STEPS: f64 = 0.01;
    if step_mm > 0.0 {
        let steps = (high_mm - low_mm).abs() / step_mm;
        (steps + (1.0 + ALLOWANCE_STEPS)).floor()
    } else {
        1.0
    }
}

fn span_mm(points_mm: &[[f64; 3]], axis: usize) -> f64 {
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for point in points_mm {
        low = low.min(point[axis]);
        high = high.max(point[axis]);
    }
    high - low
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
        let lengths = |label| {
            let malformed =
                || Problem::new("Min, Max and Grid Size are not three lengths each", "export the file again");
            three_lengths(header, label).ok_or_else(|| malformed().at_line(1))
        };
        let high = lengths("max:")?;
        let high_mm = high.map(Length::mm);
        let low_mm = lengths("min:")?.map(Length::mm);
        let step_mm = lengths("size:")?.map(Length::mm);
        let counts = [0, 1, 2].map(|axis| points_along(low_mm[axis], high_mm[axis], step_mm[axis]));
        checked_count(counts).map_err(|problem| problem.at_line(1))?;
        let counts = counts.map(|count| count as usize);
        Ok(Some(Self { low_mm, step_mm, counts, to_mm: high[0].to_mm }))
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
        // Our choice: the units in question lie further apart than this.
        const SAME_SIZE: RangeInclusive<f64> = 0.5..=2.0;
        let found_mm = (0..3).map(|axis| span_mm(points, axis)).fold(0.0, f64::max);
        let stated_mm = (0..3).map(|axis| (self.counts[axis] - 1) as f64 * self.step_mm[axis]).fold(0.0, f64::max);
        let as_assumed = 1.0;
        let from_metres = MM_PER_M / assumed_to_mm;
        let from_model_units = self.to_mm / assumed_to_mm;
        let fits = |factor: &f64| stated_mm == 0.0 || SAME_SIZE.contains(&(found_mm * factor / stated_mm));
        let Some(factor) = [as_assumed, from_metres, from_model_units].into_iter().find(fits) else {
            let cause = format!("the rows span {found_mm} mm, the header {stated_mm} mm");
            return Err(Problem::new(cause, "export with coordinates in SI units").at_line(1));
        };
        for coordinate in points.as_flattened_mut() {
            *coordinate *= factor;
        }
        Ok(())
    }
}

/// The words of the calculator's expression, which follows the kind of data on its line.
fn expression_words(header: &str) -> Vec<&str> {
    let Some((_, after_kind)) = header.split_once("vector data") else { return Vec::new() };
    let expression = after_kind.lines().take(1);
    expression.flat_map(|text| text.split(|c: char| !c.is_alphanumeric())).collect()
}

/// The expression is the only clue to E or H.
fn quantity(header: &str) -> Option<Quantity> {
    let words = expression_words(header);
    let names_e = words.contains(&"e") || words.contains(&"ex");
    let names_h = words.contains(&"h") || words.contains(&"hx");
    match (names_e, names_h) {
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

/// What a file's rows hold of each component.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Complex,
    RealPart,
    ImaginaryPart,
}

impl Content {
    /// The numbers in a row, after its position.
    fn width(self) -> usize {
        if self == Self::Complex { 6 } else { 3 }
    }
}

/// A real vector that is not, or not surely, a part of the phasor. `Vector_E` is the field at some instant.
fn is_magnitude_or_instant(header: &str) -> bool {
    let words = expression_words(header);
    let is_other = |word: &&str| ["mag", "cmplxmag", "complexmag", "abs", "vector"].contains(word);
    words.iter().any(|word| is_other(word) || word.contains("phase"))
}

/// The part that an expression such as `Real(<Ex,Ey,Ez>)` names, if it names one.
fn stated_part(header: &str) -> Option<Content> {
    let words = expression_words(header);
    let names_real = words.iter().any(|word| ["re", "real", "cmplxr"].contains(word));
    let names_imaginary = words.iter().any(|word| ["im", "imag", "imaginary", "cmplxi"].contains(word));
    match (names_real, names_imaginary) {
        (true, false) => Some(Content::RealPart),
        (false, true) => Some(Content::ImaginaryPart),
        _ => None,
    }
}

fn check_complex(header: &str, curved_system: Option<&str>) -> Result<()> {
    if header.contains("complex vector data") {
        return Ok(());
    }
    if header.contains("complex scalar data") {
        return Err(Problem::new("the file holds one complex component", "export <Ex,Ey,Ez> and <Hx,Hy,Hz>"));
    }
    if let Some(system) = curved_system {
        return Err(no_phase(&format!("this is not complex vector data, on a {system} grid")));
    }
    let mut problem = no_phase("this is not complex vector data");
    if header.contains("vector data") && !is_magnitude_or_instant(header) {
        problem.remedy =
            "give the real and imaginary files with {part} in the path pattern, or export the complex vector".into();
    }
    Err(problem)
}

fn check_part(header: &str, part: Content) -> Result<()> {
    if header.contains("complex vector data") {
        return Err(Problem::new("the vector is complex already", "give it alone, without {part} in the path pattern"));
    }
    if !header.contains("vector data") || is_magnitude_or_instant(header) {
        return Err(Problem::new(
            "the expression is not the real or imaginary part of a vector",
            "export Real(<Ex,Ey,Ez>) and Imag(<Ex,Ey,Ez>), and likewise for H",
        ));
    }
    if stated_part(header).is_some_and(|stated| stated != part) {
        return Err(Problem::new("the expression names the other part", "check which file holds which part"));
    }
    Ok(())
}

/// Refuses all but that content of E or H on a Cartesian grid.
fn check_kind(header: &str, content: Content) -> Result<()> {
    let curved_system = ["cylindrical", "spherical"].into_iter().find(|system| header.contains(system));
    match content {
        Content::Complex => check_complex(header, curved_system)?,
        part => check_part(header, part)?,
    }
    if let Some(system) = curved_system {
        return Err(not_cartesian(system).at_line(1));
    }
    if ["poynting", "<jx", "<bx", "<dx"].iter().any(|other| header.contains(other)) {
        return Err(Problem::new("the expression is neither E nor H", "export <Ex,Ey,Ez> and <Hx,Hy,Hz>"));
    }
    Ok(())
}

/// Millimetres per unit of the rows' coordinates, by a tag such as `Unit: "mm"`.
fn row_scale(header: &str) -> Result<f64> {
    let Some((_, after_tag)) = header.split_once("unit:") else { return Ok(MM_PER_M) };
    let Some(unit) = after_tag.split_whitespace().next() else { return Ok(MM_PER_M) };
    length_scale(unit.trim_matches('"')).map_err(|problem| problem.at_line(1))
}

/// A row may hold the field without its position.
fn has_coordinates(lines: &Lines, content: Content) -> Result<bool> {
    let Some(first_row) = lines.clone().next_row()? else { return Ok(true) };
    Ok(parse_row(first_row, &mut vec![0.0; content.width()]).is_err())
}

/// One part alone is given as the real and as the imaginary part of the block.
pub(super) fn read(mut lines: Lines, content: Content) -> Result<Export> {
    let mut as_written = String::new();
    while let Some(line) = lines.next_heading()? {
        as_written += &format!("{line}\n");
    }
    let header = as_written.to_lowercase();
    check_kind(&header, content).map_err(|problem| problem.at_line(lines.number))?;
    let to_mm = row_scale(&header)?;
    let extent = Extent::parse(&header)?;
    let has_coordinates = has_coordinates(&lines, content)?;
    // Positions taken from the header are in millimetres already.
    let position_to_mm = if has_coordinates { to_mm } else { 1.0 };
    let columns = match content {
        Content::Complex => Columns::in_order(0, position_to_mm, &[quantity(&header)]),
        _ => Columns::of_one_part(position_to_mm, quantity(&header)),
    };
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
    Ok(Export { format: ExportFormat::HfssFld, blocks: rows.blocks(None, None), frame: frame(&as_written) })
}

fn without_coordinates<'a>(lines: &mut Lines, columns: &'a Columns, extent: Option<&Extent>) -> Result<Collector<'a>> {
    let Some(extent) = extent else {
        return Err(lines.problem("the rows have no coordinates, and the header no grid", "export with coordinates"));
    };
    let mut rows = Collector::new(columns);
    // The position, then the field.
    let mut values = vec![0.0; columns.width];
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
