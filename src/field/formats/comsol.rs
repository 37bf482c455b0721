//! Reads COMSOL's spreadsheet text, which has header lines that start with `%`, and complex values such as
//! `-8.8E-4+0.0071i`.

use indexmap::IndexMap;
use num_complex::Complex64;

use super::columns::{RowCollector, ScaledColumn};
use super::component::FieldColumn;
use super::comsol_labels::{ComsolLabel, ComsolSolution, labels};
use super::converter::{RowConverter, VectorColumns};
use super::refusals::{malformed, no_field};
use super::rows::{LineCursor, not_a_number, parse_complex};
use super::scales::{frequency_unit, length_scale, no_length_unit, rounded_ghz};
use crate::field::e_and_h::FieldKind;
use crate::field::export::{FieldBlock, checked_point_count};
use crate::field::frame::AXES;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::{Unit, split_quantity};

pub(super) fn recognises(head: &str) -> bool {
    head.trim_start().starts_with('%')
}

pub(super) fn read(mut lines: LineCursor) -> Result<Vec<FieldBlock>> {
    let header = ComsolHeader::read(&mut lines)?;
    let header_line = lines.number;
    let in_header = |problem: Problem| problem.at_line(header_line);
    let coordinates = header.coordinates().map_err(in_header)?;
    let (sources, vectors) = find_fields(&header.labels).map_err(in_header)?;

    let mut converter = RowConverter::new(coordinates, vectors);
    let columns = converter.output_columns();
    let mut collector = RowCollector::new(&columns);
    let mut row = Vec::new();
    while let Some(line) = lines.next_row()? {
        let at_row = |problem: Problem| problem.at_line(lines.number);
        parse_complex_row(line, header.labels.len(), &mut row).map_err(at_row)?;
        collector.push(converter.convert(&row).map_err(at_row)?, lines.number)?;
    }
    lines.clone().finish()?;
    if let Some(nodes) = header.nodes {
        collector.check_row_count(nodes, &lines)?;
    }
    converter.check_phase().map_err(in_header)?;

    let mut blocks = collector.into_blocks(None, None);
    for (block, source) in blocks.iter_mut().zip(&sources) {
        block.freq_ghz = source.frequency_ghz().map_err(in_header)?;
        block.name = source.name();
    }
    Ok(blocks)
}

#[derive(Default)]
struct ComsolHeader {
    /// The factor to millimetres from the header's `Length unit`.
    to_mm: Option<f64>,
    /// The number of rows that the header announces.
    nodes: Option<usize>,
    /// The column labels, which are the last line of the header.
    labels: Vec<ComsolLabel>,
}

impl ComsolHeader {
    fn read(lines: &mut LineCursor) -> Result<Self> {
        let mut header = Self::default();
        let mut last_line = String::new();
        while let Some(line) = lines.next_heading()? {
            header.read_property(&line).map_err(|problem| problem.at_line(lines.number))?;
            last_line = line.into_owned();
        }
        header.labels = labels(&last_line);
        Ok(header)
    }

    fn read_property(&mut self, line: &str) -> Result<()> {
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

    fn coordinates(&self) -> Result<[ScaledColumn; 3]> {
        let first_names = self.labels.iter().take(AXES.len()).map(|label| label.expression.to_lowercase());
        if !first_names.eq(AXES) {
            let remedy = "export a 3D data set in the spreadsheet format";
            return Err(Problem::new("the first columns are not x, y and z", remedy));
        }
        let column = |position: usize| -> Result<ScaledColumn> {
            let scale = match self.labels[position].unit.as_str() {
                "" => self.to_mm.ok_or_else(no_length_unit)?,
                unit => length_scale(unit)?,
            };
            Ok(ScaledColumn { position, scale })
        };
        Ok([column(0)?, column(1)?, column(2)?])
    }
}

fn node_count(text: &str) -> Result<usize> {
    let Ok(count) = text.parse::<u64>() else {
        let cause =
            format!("the number of nodes, {}, cannot be read, so a cut-off file would go unnoticed", quoted(text));
        return Err(malformed(cause));
    };
    checked_point_count([count as f64])
}

/// One solution of one physics interface.
#[derive(Clone, PartialEq, Eq, Hash)]
struct InterfaceSolution {
    interface: String,
    solution: ComsolSolution,
}

impl InterfaceSolution {
    /// Returns the name of the block, as in `emw, freq=28, PortName=1`.
    fn name(&self) -> Option<String> {
        let mut parts = self.solution.settings.clone();
        if !self.interface.is_empty() {
            parts.insert(0, self.interface.clone());
        }
        if parts.is_empty() { None } else { Some(parts.join(", ")) }
    }

    /// Reads the frequency from a setting such as `freq=28`, `freq=28 GHz`, `freq=28[GHz]` or `freq (GHz)=28`. Refuses
    /// a time-domain solution.
    fn frequency_ghz(&self) -> Result<Option<f64>> {
        let mut is_time_domain = false;
        for setting in &self.solution.settings {
            let Some((parameter, value)) = setting.split_once('=') else { continue };
            let (name, bracket) = parameter.split_once(['(', '[']).unwrap_or((parameter, ""));
            match name.trim() {
                "freq" => return frequency_ghz(value, bracket).map(Some).ok_or_else(|| not_a_frequency(setting)),
                "t" | "Time" => is_time_domain = true,
                _ => {}
            }
        }
        if is_time_domain {
            return Err(Problem::new("this is a time-domain solution", "export a frequency-domain study"));
        }
        Ok(None)
    }
}

fn not_a_frequency(setting: &str) -> Problem {
    Problem::new(format!("{} is not a frequency", quoted(setting)), "export it in Hz, kHz, MHz, GHz or THz")
}

/// Parses the value of `freq`. `bracket` is the text in brackets after that name, which is a unit or an index.
fn frequency_ghz(value: &str, bracket: &str) -> Option<f64> {
    let (number, unit) = split_quantity(value)?;
    let unit = match (unit, frequency_unit(bracket)) {
        ("", Some(in_bracket)) => in_bracket,
        ("", None) => guess_frequency_unit(number),
        (stated, _) => frequency_unit(stated)?,
    };
    rounded_ghz(number, unit)
}

/// Guesses the unit that COMSOL often leaves out. Only one unit puts a number between 0.3 and 300 GHz, a range that
/// holds every band with a limit on power density. The result is checked against the channel later.
fn guess_frequency_unit(number: f64) -> Unit {
    match number {
        ..=0.3 => Unit::Thz,
        ..=3e2 => Unit::Ghz,
        ..=3e5 => Unit::Mhz,
        ..=3e8 => Unit::Khz,
        _ => Unit::Hz,
    }
}

/// Finds each E and H among the columns. Returns the solution of each, and its columns, in two parallel lists.
fn find_fields(labels: &[ComsolLabel]) -> Result<(Vec<InterfaceSolution>, Vec<VectorColumns>)> {
    let mut columns_by_source: IndexMap<InterfaceSolution, Vec<FieldColumn>> = IndexMap::new();
    for (position, label) in labels.iter().enumerate() {
        let Some((interface, column)) = label.field_column(position) else { continue };
        let source = InterfaceSolution { interface: interface.to_owned(), solution: label.solution.clone() };
        columns_by_source.entry(source).or_default().push(column);
    }
    let mut fields = Vec::new();
    for (source, columns) in &columns_by_source {
        // This refuses a time-domain study by name, before its real values are refused for having no phase.
        source.frequency_ghz()?;
        for quantity in FieldKind::BOTH {
            fields.extend(VectorColumns::of(quantity, columns)?.map(|vector| (source.clone(), vector)));
        }
    }
    if fields.is_empty() {
        let expressions = labels.iter().skip(AXES.len()).map(|label| label.expression.as_str());
        return Err(no_field(expressions, "emw.Ex to emw.Hz"));
    }
    Ok(fields.into_iter().unzip())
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
