//! COMSOL spreadsheet text: `%` headers, and complex values such as `-8.8E-4+0.0071i`.

use indexmap::IndexMap;
use num_complex::Complex64;

use super::columns::{Collector, Column, length_scale, no_field, no_length_unit};
use super::component::{Converter, FieldColumn, Vector, parse_complex};
use super::comsol_labels::{Label, Solution, labels};
use super::frequency;
use super::rows::{Lines, not_a_number};
use crate::field::export::{Block, Quantity, checked_count};
use crate::field::plane::AXES;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::{Unit, split_quantity};

pub(super) fn recognises(head: &str) -> bool {
    head.trim_start().starts_with('%')
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<Block>> {
    let header = Header::read(&mut lines)?;
    let header_line = lines.number;
    let in_header = |problem: Problem| problem.at_line(header_line);
    let coordinates = header.coordinates().map_err(in_header)?;
    let Fields { sources, vectors } = fields(&header.labels).map_err(in_header)?;

    let mut converter = Converter::new(coordinates, vectors);
    let columns = converter.columns();
    let mut collector = Collector::new(&columns);
    let mut row = Vec::new();
    while let Some(line) = lines.next_row()? {
        let at_row = |problem: Problem| problem.at_line(lines.number);
        parse_complex_row(line, header.labels.len(), &mut row).map_err(at_row)?;
        collector.push(converter.convert(&row).map_err(at_row)?, lines.number)?;
    }
    lines.clone().finish()?;
    if let Some(nodes) = header.nodes {
        collector.expect(nodes, &lines)?;
    }
    converter.check_phase().map_err(in_header)?;

    let mut blocks = collector.blocks(None, None);
    for (block, source) in blocks.iter_mut().zip(&sources) {
        block.freq_ghz = source.frequency_ghz().map_err(in_header)?;
        block.name = source.name();
    }
    Ok(blocks)
}

#[derive(Default)]
struct Header {
    to_mm: Option<f64>,
    nodes: Option<usize>,
    /// From the last line of the header.
    labels: Vec<Label>,
}

impl Header {
    fn read(lines: &mut Lines) -> Result<Self> {
        let mut header = Self::default();
        let mut last_line = String::new();
        while let Some(line) = lines.next_heading()? {
            header.note(&line).map_err(|problem| problem.at_line(lines.number))?;
            last_line = line.into_owned();
        }
        header.labels = labels(&last_line);
        Ok(header)
    }

    fn note(&mut self, line: &str) -> Result<()> {
        let Some((name, value)) = line.split_once([':', ',', ';']) else { return Ok(()) };
        // A spreadsheet pads short rows with empty cells.
        let value = value.trim_matches([' ', '\t', ',', ';', '"']);
        match key(name).as_str() {
            "lengthunit" => self.to_mm = Some(length_scale(value)?),
            "nodes" => self.nodes = Some(node_count(value)?),
            _ => {}
        }
        Ok(())
    }

    fn coordinates(&self) -> Result<[Column; 3]> {
        let first_names = self.labels.iter().take(AXES.len()).map(|label| label.expression.to_lowercase());
        if !first_names.eq(AXES) {
            let remedy = "export a 3D data set in the spreadsheet format";
            return Err(Problem::new("the first columns are not x, y and z", remedy));
        }
        let column = |position: usize| -> Result<Column> {
            let scale = match self.labels[position].unit.as_str() {
                "" => self.to_mm.ok_or_else(no_length_unit)?,
                own_unit => length_scale(own_unit)?,
            };
            Ok(Column { position, scale })
        };
        Ok([column(0)?, column(1)?, column(2)?])
    }
}

fn node_count(text: &str) -> Result<usize> {
    match text.parse::<u64>() {
        Ok(count) => checked_count([count as f64]),
        Err(_) => Err(Problem::new(
            format!("the number of nodes, {}, cannot be read, so a cut-off file would go unnoticed", quoted(text)),
            "export the file again",
        )),
    }
}

/// One solution of one physics interface.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Source {
    interface: String,
    solution: Solution,
}

impl Source {
    /// As in `emw, freq=28, PortName=1`.
    fn name(&self) -> Option<String> {
        let mut parts = self.solution.settings.clone();
        if !self.interface.is_empty() {
            parts.insert(0, self.interface.clone());
        }
        if parts.is_empty() { None } else { Some(parts.join(", ")) }
    }

    /// As in `freq=28`, `freq=28 GHz`, `freq=28[GHz]` and `freq (GHz)=28`.
    fn frequency_ghz(&self) -> Result<Option<f64>> {
        let mut is_in_time = false;
        for setting in &self.solution.settings {
            let Some((parameter, value)) = setting.split_once('=') else { continue };
            let (name, bracket) = parameter.split_once(['(', '[']).unwrap_or((parameter, ""));
            match name.trim() {
                "freq" => return frequency_ghz(value, bracket).map(Some).ok_or_else(|| not_a_frequency(setting)),
                "t" | "Time" => is_in_time = true,
                _ => {}
            }
        }
        if is_in_time {
            return Err(Problem::new("this is a time-domain solution", "export a frequency-domain study"));
        }
        Ok(None)
    }
}

fn not_a_frequency(setting: &str) -> Problem {
    Problem::new(format!("{} is not a frequency", quoted(setting)), "export it in Hz, kHz, MHz, GHz or THz")
}

/// `bracket` follows the parameter's name, and holds a unit or an index.
fn frequency_ghz(value: &str, bracket: &str) -> Option<f64> {
    let (number, unit) = split_quantity(value)?;
    let unit = match (unit, frequency::unit(bracket)) {
        ("", Some(in_bracket)) => in_bracket,
        ("", None) => unit_by_size(number),
        (stated, _) => frequency::unit(stated)?,
    };
    frequency::to_ghz(number, unit)
}

/// COMSOL often gives no unit. Only one puts a number between 0.3 and 300 GHz, which holds every band that has a
/// limit on power density. The result is checked against the channel.
fn unit_by_size(number: f64) -> Unit {
    match number {
        ..=0.3 => Unit::Thz,
        ..=3e2 => Unit::Ghz,
        ..=3e5 => Unit::Mhz,
        ..=3e8 => Unit::Khz,
        _ => Unit::Hz,
    }
}

/// Each E and H of the file, and the source of each.
#[derive(Default)]
struct Fields {
    vectors: Vec<Vector>,
    sources: Vec<Source>,
}

fn fields(labels: &[Label]) -> Result<Fields> {
    let mut columns_by_source: IndexMap<Source, Vec<FieldColumn>> = IndexMap::new();
    for (position, label) in labels.iter().enumerate() {
        let Some((interface, column)) = label.field_column(position) else { continue };
        let source = Source { interface: interface.to_owned(), solution: label.solution.clone() };
        columns_by_source.entry(source).or_default().push(column);
    }
    let mut fields = Fields::default();
    for (source, columns) in &columns_by_source {
        // Refuses a time-domain study as that, before its real values are.
        source.frequency_ghz()?;
        for quantity in Quantity::BOTH {
            if let Some(vector) = Vector::of(quantity, columns)? {
                fields.vectors.push(vector);
                fields.sources.push(source.clone());
            }
        }
    }
    if fields.vectors.is_empty() {
        let expressions = labels.iter().skip(AXES.len()).map(|label| label.expression.as_str());
        return Err(no_field(expressions, "emw.Ex to emw.Hz"));
    }
    Ok(fields)
}

/// Refills `row` from a line that must hold `width` numbers.
fn parse_complex_row(line: &[u8], width: usize, row: &mut Vec<Complex64>) -> Result<()> {
    row.clear();
    for token in line.split(|byte| b" \t\r,;\"".contains(byte)).filter(|token| !token.is_empty()) {
        let value = parse_complex(token).ok_or_else(|| not_a_number(&String::from_utf8_lossy(token)))?;
        row.push(value);
    }
    if row.len() != width {
        let cause = format!("the row has {} values, the header {width} columns", row.len());
        return Err(Problem::new(cause, "check that the file is not cut off, and export only E and H"));
    }
    Ok(())
}
