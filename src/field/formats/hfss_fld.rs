//! Reads the exports of HFSS's Field Calculator (.fld).
//!
//! A file holds one field, with z varying fastest. Its coordinates are in metres unless a `Unit:` tag says otherwise,
//! and may be left out if the header gives the grid. Most functions here take the header in lower case.

use std::ops::RangeInclusive;

use super::columns::{NearRowLayout, RowCollector};
use super::refusals::{malformed, no_phase, not_cartesian};
use super::rows::{LineCursor, parse_row};
use super::scales::{MM_PER_METRE, length_scale, parse_hfss_length};
use crate::field::e_and_h::FieldKind;
use crate::field::export::{Export, ExportFrame, FieldBlock, checked_point_count};
use crate::field::export_format::ExportFormat;
use crate::problem::{Problem, Result, quoted};

const EXPORT_COORDINATES: &str = "export with coordinates";

pub(super) fn recognises(head: &str) -> bool {
    ["grid output min", "vector data", "scalar data"].iter().any(|mark| head.contains(mark))
}

/// Parses the three lengths after a label, as in `min: [0mm 0mm 2mm]`. Returns them in millimetres, and the
/// millimetres per unit in which the first is written.
fn three_lengths(header: &str, label: &str) -> Option<([f64; 3], f64)> {
    let (_, after_label) = header.split_once(label)?;
    let (_, after_bracket) = after_label.split_once('[')?;
    let (inside, _) = after_bracket.split_once(']')?;
    let lengths: Vec<_> = inside.split_whitespace().map(parse_hfss_length).collect::<Option<_>>()?;
    let [(x_mm, to_mm), (y_mm, _), (z_mm, _)] = lengths[..] else { return None };
    Some(([x_mm, y_mm, z_mm], to_mm))
}

fn points_along(low_mm: f64, high_mm: f64, step_mm: f64) -> f64 {
    // This allows for a step that was rounded to six digits. Our choice.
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

/// The grid that the first line of a grid export declares.
struct FldGrid {
    low_mm: [f64; 3],
    step_mm: [f64; 3],
    counts: [usize; 3],
    /// The factor to millimetres from the unit of the header, which is the model's unit.
    to_mm: f64,
}

impl FldGrid {
    fn parse(header: &str) -> Result<Option<Self>> {
        if !header.contains("grid output min") {
            return Ok(None);
        }
        let unreadable = || malformed("Min, Max and Grid Size are not three lengths each").at_line(1);
        let (high_mm, to_mm) = three_lengths(header, "max:").ok_or_else(unreadable)?;
        let (low_mm, _) = three_lengths(header, "min:").ok_or_else(unreadable)?;
        let (step_mm, _) = three_lengths(header, "size:").ok_or_else(unreadable)?;
        let counts = [0, 1, 2].map(|axis| points_along(low_mm[axis], high_mm[axis], step_mm[axis]));
        checked_point_count(counts).map_err(|problem| problem.at_line(1))?;
        let counts = counts.map(|count| count as usize);
        Ok(Some(Self { low_mm, step_mm, counts, to_mm }))
    }

    fn count(&self) -> usize {
        self.counts.iter().product()
    }

    fn position_mm(&self, index: usize) -> [f64; 3] {
        let [_, ny, nz] = self.counts;
        let steps = [index / (ny * nz), index / nz % ny, index % nz];
        [0, 1, 2].map(|axis| self.low_mm[axis] + steps[axis] as f64 * self.step_mm[axis])
    }

    /// Rescales the points so that they span the header's grid. Rows come in metres or in the model's unit, and older
    /// versions of HFSS do not say which.
    fn correct_unit(&self, points: &mut [[f64; 3]], assumed_to_mm: f64) -> Result<()> {
        // A unit fits if the ratio of the two spans is in this range. The candidate units differ by more. Our choice.
        const NEAR_ONE: RangeInclusive<f64> = 0.5..=2.0;
        let row_span_mm = (0..3).map(|axis| span_mm(points, axis)).fold(0.0, f64::max);
        let header_span_mm = (0..3).map(|axis| (self.counts[axis] - 1) as f64 * self.step_mm[axis]).fold(0.0, f64::max);
        let as_assumed = 1.0;
        let from_metres = MM_PER_METRE / assumed_to_mm;
        let from_model_units = self.to_mm / assumed_to_mm;
        let fits = |factor: &f64| header_span_mm == 0.0 || NEAR_ONE.contains(&(row_span_mm * factor / header_span_mm));
        let Some(factor) = [as_assumed, from_metres, from_model_units].into_iter().find(fits) else {
            let cause = format!("the rows span {row_span_mm} mm, the header {header_span_mm} mm");
            return Err(Problem::new(cause, "export with coordinates in SI units").at_line(1));
        };
        for coordinate in points.as_flattened_mut() {
            *coordinate *= factor;
        }
        Ok(())
    }
}

/// Returns the words of the calculator's expression, which follows `vector data` on the same line.
fn expression_words(header: &str) -> Vec<&str> {
    let Some((_, after_kind)) = header.split_once("vector data") else { return Vec::new() };
    let expression = after_kind.lines().take(1);
    expression.flat_map(|text| text.split(|c: char| !c.is_alphanumeric())).collect()
}

/// Returns the one of two alternatives whose words occur in the expression, or `None` if both or neither do.
fn named_alternative<T: Copy>(header: &str, alternatives: [(T, &[&str]); 2]) -> Option<T> {
    let words = expression_words(header);
    let [first, second] =
        alternatives.map(|(value, names)| words.iter().any(|word| names.contains(word)).then_some(value));
    first.xor(second)
}

/// Returns whether the file holds E or H. The expression is the only clue to that.
fn quantity(header: &str) -> Option<FieldKind> {
    named_alternative(header, [(FieldKind::E, &["e", "ex"]), (FieldKind::H, &["h", "hx"])])
}

/// Returns the coordinate system of the rows, which a tag such as `CS: "EdgeCS"` names.
fn frame(header: &str) -> ExportFrame {
    let Some(at) = header.to_ascii_lowercase().find("cs:") else { return ExportFrame::Model };
    let tag = header[at + "cs:".len()..].trim_start();
    let name = match tag.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next(),
        None => tag.split_whitespace().next(),
    };
    let local_name = name.filter(|name| !name.eq_ignore_ascii_case("global"));
    local_name.map_or(ExportFrame::Model, |name| ExportFrame::Local(format!("coordinate system {}", quoted(name))))
}

/// The part of each complex component that a file's rows hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FldContent {
    Complex,
    RealPart,
    ImaginaryPart,
}

impl FldContent {
    /// Returns how many field values a row has.
    fn width(self) -> usize {
        if self == Self::Complex { 6 } else { 3 }
    }
}

/// Returns whether the expression is a real vector that is not, or not surely, a part of the phasor. For example,
/// `Vector_E` is the field at one instant.
fn is_magnitude_or_instant(header: &str) -> bool {
    let words = expression_words(header);
    let is_other = |word: &&str| ["mag", "cmplxmag", "complexmag", "abs", "vector"].contains(word);
    words.iter().any(|word| is_other(word) || word.contains("phase"))
}

/// Returns the part that an expression such as `Real(<Ex,Ey,Ez>)` names, if it names one.
fn stated_part(header: &str) -> Option<FldContent> {
    let real = ["re", "real", "cmplxr"];
    let imaginary = ["im", "imag", "imaginary", "cmplxi"];
    named_alternative(header, [(FldContent::RealPart, &real), (FldContent::ImaginaryPart, &imaginary)])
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

fn check_part(header: &str, part: FldContent) -> Result<()> {
    if header.contains("complex vector data") {
        return Err(Problem::new("the vector is complex already", "give it alone, without {part} in the path pattern"));
    }
    if !header.contains("vector data") || is_magnitude_or_instant(header) {
        let cause = "the expression is not the real or imaginary part of a vector";
        return Err(Problem::new(cause, "export Real(<Ex,Ey,Ez>) and Imag(<Ex,Ey,Ez>), and likewise for H"));
    }
    if stated_part(header).is_some_and(|stated| stated != part) {
        return Err(Problem::new("the expression names the other part", "check which file holds which part"));
    }
    Ok(())
}

/// Refuses a file unless it holds the expected `content` of E or H on a Cartesian grid.
fn check_content(header: &str, content: FldContent) -> Result<()> {
    let curved_system = ["cylindrical", "spherical"].into_iter().find(|system| header.contains(system));
    match content {
        FldContent::Complex => check_complex(header, curved_system)?,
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

/// Returns the factor to millimetres for the rows' coordinates, from a tag such as `Unit: "mm"`.
fn row_scale(header: &str) -> Result<f64> {
    let Some((_, after_tag)) = header.split_once("unit:") else { return Ok(MM_PER_METRE) };
    let Some(unit) = after_tag.split_whitespace().next() else { return Ok(MM_PER_METRE) };
    length_scale(unit.trim_matches('"')).map_err(|problem| problem.at_line(1))
}

/// Returns whether the rows start with a position. HFSS can also export the field values alone.
fn has_coordinates(lines: &LineCursor, content: FldContent) -> Result<bool> {
    let Some(first_row) = lines.clone().next_row()? else { return Ok(true) };
    Ok(parse_row(first_row, &mut vec![0.0; content.width()]).is_err())
}

/// Reads a file that should hold `content`. If that is one part only, its values fill both the real and the imaginary
/// part of the block, and `hfss_parts` combines two such blocks.
pub(super) fn read(mut lines: LineCursor, content: FldContent) -> Result<Export> {
    let mut as_written = String::new();
    while let Some(line) = lines.next_heading()? {
        as_written += &format!("{line}\n");
    }
    let header = as_written.to_lowercase();
    check_content(&header, content).map_err(|problem| problem.at_line(lines.number))?;
    let to_mm = row_scale(&header)?;
    let grid = FldGrid::parse(&header)?;
    let has_coordinates = has_coordinates(&lines, content)?;
    // Positions taken from the header are in millimetres already.
    let position_to_mm = if has_coordinates { to_mm } else { 1.0 };
    let columns = match content {
        FldContent::Complex => NearRowLayout::in_order(0, position_to_mm, &[quantity(&header)]),
        _ => NearRowLayout::of_one_part(position_to_mm, quantity(&header)),
    };
    let mut rows = match &grid {
        _ if has_coordinates => columns.read(&mut lines)?,
        Some(grid) => read_on_grid(&mut lines, &columns, grid)?,
        None => return Err(lines.problem("the rows have no coordinates, and the header no grid", EXPORT_COORDINATES)),
    };
    lines.clone().finish()?;
    if let Some(grid) = grid {
        rows.check_row_count(grid.count(), &lines)?;
        grid.correct_unit(&mut rows.xyz_mm, to_mm)?;
    }
    let in_frame = |block| FieldBlock { frame: frame(&as_written), ..block };
    Ok(Export {
        format: ExportFormat::HfssFld,
        blocks: rows.into_blocks(None, None).into_iter().map(in_frame).collect(),
    })
}

/// Reads rows that have no coordinates, and gives them the positions of the header's grid in turn.
fn read_on_grid<'a>(lines: &mut LineCursor, columns: &'a NearRowLayout, grid: &FldGrid) -> Result<RowCollector<'a>> {
    let mut rows = RowCollector::new(columns);
    // The first three values are the position, and the rest are the field.
    let mut values = vec![0.0; columns.width];
    while let Some(row) = lines.next_line()? {
        if rows.xyz_mm.len() == grid.count() {
            let cause = format!("there are more rows than the {} points of the header's grid", grid.count());
            return Err(lines.problem(cause, EXPORT_COORDINATES));
        }
        values[..3].copy_from_slice(&grid.position_mm(rows.xyz_mm.len()));
        parse_row(row, &mut values[3..]).map_err(|problem| problem.at_line(lines.number))?;
        rows.push(&values, lines.number)?;
    }
    Ok(rows)
}
