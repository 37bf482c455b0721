//! COMSOL spreadsheet text: `%` headers, and complex values such as `-8.8E-4+0.0071i`.

use indexmap::IndexMap;
use num_complex::Complex64;

use super::columns::{
    Collector, Column, Columns, MOST_NAMES_SHOWN, field_scale, length_scale, no_length_unit, no_phase,
};
use super::rows::{Lines, not_a_number};
use crate::field::export::{Block, Quantity, checked_count};
use crate::field::plane::AXES;
use crate::problem::{Problem, Result};
use crate::units::{parse_frequency_ghz, split_quantity};

pub(super) fn recognises(head: &str) -> bool {
    head.trim_start().starts_with('%')
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<Block>> {
    let header = Header::read(&mut lines)?;
    let header_line = lines.number;
    let in_header = |problem: Problem| problem.at_line(header_line);
    let first_names = header.labels.iter().take(AXES.len()).map(|label| label.name.to_lowercase());
    if !first_names.eq(AXES) {
        let remedy = "export a 3D data set in the spreadsheet format";
        return Err(lines.problem("the first columns are not x, y and z", remedy));
    }
    let solutions = solutions(&header.labels).map_err(in_header)?;
    let to_mm = header.to_mm.ok_or_else(no_length_unit).map_err(in_header)?;
    let least_rows = checked_count([header.least_rows]).map_err(in_header)?;
    let fields = fields(&solutions, to_mm);

    let mut collectors: Vec<Collector> = fields.iter().map(|field| Collector::new(&field.columns)).collect();
    let mut row = Vec::new();
    let mut any_imaginary = false;
    while let Some(line) = lines.next_row()? {
        parse_complex_row(line, header.labels.len(), &mut row).map_err(|problem| problem.at_line(lines.number))?;
        any_imaginary |= line.contains(&b'i');
        for (collector, field) in collectors.iter_mut().zip(&fields) {
            collector.push(&field.values_in(&row), lines.number)?;
        }
    }
    lines.clone().finish()?;

    let mut blocks = Vec::new();
    for (collector, field) in collectors.into_iter().zip(&fields) {
        collector.expect(least_rows, &lines)?;
        let name = if field.solution.is_empty() { None } else { Some(field.solution) };
        blocks.extend(collector.blocks(frequency_ghz(field.solution), name));
    }
    if !any_imaginary {
        return Err(in_header(no_phase("no value has an imaginary part")));
    }
    Ok(blocks)
}

struct Header {
    to_mm: Option<f64>,
    /// The number of nodes; zero where the header gives none that can be read.
    least_rows: f64,
    /// From the last line of the header.
    labels: Vec<Label>,
}

impl Header {
    fn read(lines: &mut Lines) -> Result<Self> {
        let mut to_mm = None;
        let mut least_rows = 0.0;
        let mut last_line = String::new();
        while let Some(line) = lines.next_heading()? {
            match line.trim_start_matches(['%', ' ']).split_once([':', ',']) {
                Some(("Length unit", unit)) => {
                    to_mm = Some(length_scale(unit).map_err(|problem| problem.at_line(lines.number))?);
                }
                // The count only serves to notice a cut-off file, and the rows can be read without it.
                Some(("Nodes", count)) => least_rows = count.trim().parse().unwrap_or(0.0),
                _ => {}
            }
            last_line = line.into_owned();
        }
        Ok(Self { to_mm, least_rows, labels: labels(&last_line) })
    }
}

/// A column's heading, as in `emw.Ex (V/m) @ freq=28`. The unit and the solution may be empty.
struct Label {
    name: String,
    unit: String,
    solution: String,
}

impl Label {
    /// The field and the axis, for a name such as `emw.Ex`.
    fn component(&self) -> Option<(Quantity, usize)> {
        let variable = self.name.rsplit('.').next()?;
        let (letter, axis) = variable.split_at_checked(1)?;
        let quantity = Quantity::BOTH.into_iter().find(|quantity| quantity.letter() == letter)?;
        let axis = AXES.iter().position(|name| *name == axis)?;
        Some((quantity, axis))
    }
}

/// Spaces stand between the labels and also within them, so each word is told by its form.
fn labels(line: &str) -> Vec<Label> {
    let words = line.split(|c: char| c.is_whitespace() || "%,;\"".contains(c));
    let mut labels: Vec<Label> = Vec::new();
    for word in words.filter(|word| !word.is_empty() && *word != "@") {
        let is_bracketed = word.starts_with('(');
        match labels.last_mut() {
            Some(label) if is_bracketed && label.solution.is_empty() => {
                label.unit = word.trim_matches(['(', ')']).to_owned();
            }
            Some(label) if is_bracketed || word.contains('=') || word.ends_with("Hz") => {
                label.solution = format!("{} {word}", label.solution).trim().to_owned();
            }
            _ => labels.push(Label { name: word.to_owned(), unit: String::new(), solution: String::new() }),
        }
    }
    labels
}

/// The columns of a field's x, y and z, as far as the file has them.
type Components = [Option<Column>; 3];

#[derive(Default)]
struct Solution {
    e: Components,
    h: Components,
}

/// By their names, such as `freq=28`.
type Solutions = IndexMap<String, Solution>;

fn solutions(labels: &[Label]) -> Result<Solutions> {
    let mut solutions = Solutions::new();
    for (position, label) in labels.iter().enumerate() {
        let Some((quantity, axis)) = label.component() else { continue };
        let scale = if label.unit.is_empty() { 1.0 } else { field_scale(quantity, &label.unit)? };
        let solution = solutions.entry(label.solution.clone()).or_default();
        let components = match quantity {
            Quantity::E => &mut solution.e,
            Quantity::H => &mut solution.h,
        };
        components[axis] = Some(Column { position, scale });
    }

    let expressions = labels.iter().skip(AXES.len()).take(MOST_NAMES_SHOWN);
    let names = expressions.map(|label| label.name.as_str()).collect::<Vec<_>>().join(", ");
    if solutions.values().any(|solution| is_partial(&solution.e) || is_partial(&solution.h)) {
        let remedy = "export all three components: Ex, Ey, Ez and Hx, Hy, Hz";
        return Err(Problem::new(format!("the file holds only {names}"), remedy));
    }
    if solutions.is_empty() {
        return Err(no_phase(&format!("the expressions are {names}")));
    }
    if solutions.keys().any(|solution| solution.starts_with("t=")) {
        return Err(Problem::new("this is a time-domain solution", "export a frequency-domain study"));
    }
    Ok(solutions)
}

fn is_partial(components: &Components) -> bool {
    components.iter().any(Option::is_some) && components.iter().any(Option::is_none)
}

/// E or H of one solution.
struct Field<'a> {
    solution: &'a str,
    /// Of x, y and z in the file's rows.
    components: [Column; 3],
    /// Of what `values_in` gives.
    columns: Columns,
}

impl Field<'_> {
    /// The coordinates, then the real and imaginary part of each component.
    fn values_in(&self, row: &[Complex64]) -> [f64; 9] {
        let [x, y, z] = self.components.map(|column| row[column.position] * column.scale);
        [row[0].re, row[1].re, row[2].re, x.re, x.im, y.re, y.im, z.re, z.im]
    }
}

fn fields(solutions: &Solutions, to_mm: f64) -> Vec<Field<'_>> {
    let mut fields = Vec::new();
    for (name, solution) in solutions {
        for (quantity, components) in [(Quantity::E, solution.e), (Quantity::H, solution.h)] {
            if let [Some(x), Some(y), Some(z)] = components {
                let columns = Columns::in_order(0, to_mm, &[Some(quantity)]);
                fields.push(Field { solution: name, components: [x, y, z], columns });
            }
        }
    }
    fields
}

/// Where COMSOL gives no unit, the size decides between GHz, MHz and Hz. The choice is checked
/// against the channel.
fn frequency_ghz(solution: &str) -> Option<f64> {
    let (_, setting) = solution.split_once("freq=")?;
    let mut words = setting.split_whitespace();
    let mut text = words.next()?.to_owned();
    if let Some(unit) = words.next()
        && unit.ends_with("Hz")
    {
        text.push_str(unit);
    }
    match split_quantity(&text)? {
        (ghz, "") if ghz < 1e3 => (ghz > 0.0).then_some(ghz),
        (mhz, "") if mhz < 1e6 => Some(mhz / 1e3),
        _ => parse_frequency_ghz(&text),
    }
}

/// Refills `row` from a line that must hold `width` numbers.
fn parse_complex_row(line: &[u8], width: usize, row: &mut Vec<Complex64>) -> Result<()> {
    row.clear();
    for token in line.split(|byte| b" \t\r,;".contains(byte)).filter(|token| !token.is_empty()) {
        let value = complex(token).ok_or_else(|| not_a_number(&String::from_utf8_lossy(token)))?;
        row.push(value);
    }
    if row.len() != width {
        let cause = format!("the row has {} values, the header {width} columns", row.len());
        return Err(Problem::new(cause, "check that the file is not cut off"));
    }
    Ok(())
}

/// Reads `1`, `2i` or `1+2i`.
fn complex(token: &[u8]) -> Option<Complex64> {
    let (first, used) = fast_float2::parse_partial::<f64, _>(token).ok()?;
    match &token[used..] {
        [] => Some(Complex64::new(first, 0.0)),
        [b'i'] => Some(Complex64::new(0.0, first)),
        [second @ .., b'i'] if matches!(second[0], b'+' | b'-') => {
            let imaginary = fast_float2::parse(second).ok()?;
            Some(Complex64::new(first, imaginary))
        }
        _ => None,
    }
}
