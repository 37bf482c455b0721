//! COMSOL spreadsheet text: `%` headers, and complex values such as `-8.8E-4+0.0071i`.

use indexmap::IndexMap;

use super::columns::{Collector, Columns, field_scale, length_scale, no_phase};
use super::rows::Lines;
use crate::field::export::{Block, Quantity, checked_count};
use crate::field::plane::AXES;
use crate::problem::{Problem, Result, quoted};
use crate::units::{parse_frequency_ghz, split_quantity};

pub(super) fn recognises(head: &str) -> bool {
    head.trim_start().starts_with('%')
}

/// A component's column, and its factor to V/m or A/m.
type Component = Option<(usize, f64)>;

/// The components of E and of H, per solution such as `freq=28`.
type Solutions = IndexMap<String, [[Component; 3]; 2]>;

/// Splits `x y z emw.Ex (V/m) @ freq=28 ...` into names, units and solutions.
fn labels(line: &str) -> Vec<[String; 3]> {
    let mut labels: Vec<[String; 3]> = Vec::new();
    for word in
        line.split(|c: char| c.is_whitespace() || "%,;\"".contains(c)).filter(|word| !word.is_empty() && *word != "@")
    {
        match labels.last_mut() {
            Some([_, unit, solution]) if word.starts_with('(') && solution.is_empty() => {
                *unit = word.trim_matches(['(', ')']).to_owned()
            }
            Some([_, _, solution]) if word.contains('=') || word.starts_with('(') || word.ends_with("Hz") => {
                *solution = format!("{solution} {word}").trim().to_owned()
            }
            _ => labels.push([word.to_owned(), String::new(), String::new()]),
        }
    }
    labels
}

fn solutions(labels: &[[String; 3]]) -> Result<Solutions> {
    let mut solutions = Solutions::new();
    for (position, [name, unit, solution]) in labels.iter().enumerate() {
        for (quantity, axis) in Quantity::BOTH.into_iter().flat_map(|quantity| [0, 1, 2].map(|axis| (quantity, axis))) {
            if name.rsplit('.').next() == Some(&format!("{}{}", quantity.letter(), AXES[axis])) {
                let scale = if unit.is_empty() { 1.0 } else { field_scale(quantity, unit)? };
                solutions.entry(solution.clone()).or_default()[quantity as usize][axis] = Some((position, scale));
            }
        }
    }
    let partial = solutions
        .values()
        .flatten()
        .any(|field| field.iter().any(Option::is_some) && field.iter().any(Option::is_none));
    let names: Vec<&str> = labels.iter().skip(3).take(12).map(|[name, ..]| name.as_str()).collect();
    if partial {
        return Err(Problem::new(
            format!("the file holds only {}", names.join(", ")),
            "export all three components: Ex, Ey, Ez and Hx, Hy, Hz",
        ));
    }
    if solutions.is_empty() {
        return Err(no_phase(&format!("the expressions are {}", names.join(", "))));
    }
    if solutions.keys().any(|solution| solution.starts_with("t=")) {
        return Err(Problem::new("this is a time-domain solution", "export a frequency-domain study"));
    }
    Ok(solutions)
}

/// COMSOL gives no unit, so the size decides; the choice is checked against the channel.
fn frequency_ghz(solution: &str) -> Option<f64> {
    let mut words = solution.split_once("freq=")?.1.split_whitespace();
    let text = format!("{}{}", words.next()?, words.next().filter(|unit| unit.ends_with("Hz")).unwrap_or_default());
    match split_quantity(&text)? {
        (value, "") if value < 1e3 => (value > 0.0).then_some(value),
        (value, "") if value < 1e6 => Some(value / 1e3),
        _ => parse_frequency_ghz(&text),
    }
}

fn complex(token: &[u8]) -> Option<[f64; 2]> {
    let (first, used) = fast_float2::parse_partial::<f64, _>(token).ok()?;
    match &token[used..] {
        [] => Some([first, 0.0]),
        [b'i'] => Some([0.0, first]),
        [imaginary @ .., b'i'] if matches!(imaginary[0], b'+' | b'-') => {
            Some([first, fast_float2::parse(imaginary).ok()?])
        }
        _ => None,
    }
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<Block>> {
    let (mut to_mm, mut nodes, mut last) = (None, 0.0, String::new());
    while let Some(line) = lines.next_heading()? {
        let (name, value) = line.trim_start_matches(['%', ' ']).split_once([':', ',']).unwrap_or_default();
        match name {
            "Length unit" => to_mm = Some(length_scale(value).map_err(|problem| problem.at_line(lines.number))?),
            "Nodes" => nodes = value.trim().parse().unwrap_or(0.0),
            _ => {}
        }
        last = line.into_owned();
    }
    let (labels, header_line) = (labels(&last), lines.number);
    let in_header = |problem: Problem| problem.at_line(header_line);
    if !labels.iter().map(|[name, ..]| name.to_lowercase()).take(3).eq(AXES) {
        return Err(
            lines.problem("the first columns are not x, y and z", "export a 3D data set in the spreadsheet format")
        );
    }
    let solutions = solutions(&labels).map_err(in_header)?;
    let to_mm = to_mm.map_or_else(|| length_scale(""), Ok).map_err(in_header)?;
    let nodes = checked_count([nodes]).map_err(in_header)?;
    let mut fields = Vec::new();
    for (solution, both) in &solutions {
        for (quantity, components) in Quantity::BOTH.into_iter().zip(both) {
            if let [Some(x), Some(y), Some(z)] = *components {
                fields.push((solution, Columns::in_order(0, to_mm, &[Some(quantity)]), [x, y, z]));
            }
        }
    }
    let mut collectors: Vec<Collector> = fields.iter().map(|(_, columns, _)| Collector::new(columns)).collect();
    let (mut row, mut any_imaginary) = (Vec::new(), false);
    while let Some(line) = lines.next_row()? {
        row.clear();
        for token in line.split(|byte| b" \t\r,;".contains(byte)).filter(|token| !token.is_empty()) {
            let bad = || {
                lines.problem(
                    format!("{} is not a number", quoted(&String::from_utf8_lossy(token))),
                    "export the file again",
                )
            };
            row.push(complex(token).ok_or_else(bad)?);
        }
        if row.len() != labels.len() {
            return Err(lines.problem(
                format!("the row has {} values, the header {} columns", row.len(), labels.len()),
                "check that the file is not cut off",
            ));
        }
        any_imaginary |= line.contains(&b'i');
        for (collector, (_, _, components)) in collectors.iter_mut().zip(&fields) {
            let [x, y, z] = components.map(|(position, scale)| row[position].map(|part| part * scale));
            collector.push(&[row[0][0], row[1][0], row[2][0], x[0], x[1], y[0], y[1], z[0], z[1]], lines.number)?;
        }
    }
    lines.clone().finish()?;
    let mut blocks = Vec::new();
    for (collector, (solution, ..)) in collectors.into_iter().zip(&fields) {
        collector.expect(nodes, &lines)?;
        blocks
            .extend(collector.blocks(frequency_ghz(solution), Some(solution.as_str()).filter(|name| !name.is_empty())));
    }
    if any_imaginary { Ok(blocks) } else { Err(in_header(no_phase("no value has an imaginary part"))) }
}
