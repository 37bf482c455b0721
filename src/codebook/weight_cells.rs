//! Parses the weights in one row of a codebook. A cell holds either one value or a list with a value per port.

use super::beam::Weight;
use super::weight_layout::{PORTS, WeightColumns, WeightLayout};
use super::weight_units::WeightUnits;
use crate::problem::Result;
use crate::table::{RoundedNumber, Row, Sheet};
use crate::units::normalized;

pub(super) fn weights_in_row(row: Row, layout: &WeightLayout, settings: WeightUnits) -> Result<Vec<Weight>> {
    let reader = WeightCellReader { row, settings };
    match layout {
        WeightLayout::NoWeights => Ok(Vec::new()),
        WeightLayout::PortList(columns) => reader.weights_of_port_list(*columns),
        WeightLayout::ColumnsPerPort(ports) => {
            let mut weights = Vec::new();
            for (port, columns) in ports {
                weights.extend(reader.weight_of_port(port, *columns)?);
            }
            if weights.is_empty() {
                return Err(row.problem("the beam drives no port", "give a port's power and phase"));
            }
            Ok(weights)
        }
    }
}

/// Returns every port that a table names, or none if its columns of weights cannot be identified.
pub(crate) fn ports_in(sheet: &Sheet) -> Vec<String> {
    match WeightLayout::of(sheet) {
        Ok(WeightLayout::PortList(columns)) => {
            let names = sheet.rows().flat_map(|row| port_names(row.text(PORTS.name), row.text_at(columns.phase)));
            names.map(str::to_owned).collect()
        }
        Ok(WeightLayout::ColumnsPerPort(ports)) => ports.into_keys().collect(),
        Ok(WeightLayout::NoWeights) | Err(_) => Vec::new(),
    }
}

/// The text of one value in a cell.
#[derive(Clone, Copy)]
struct CellValue<'a> {
    text: &'a str,
    /// Whether commas separate the cell's values. The decimal mark is then a point, even if the table's is a comma.
    is_between_commas: bool,
}

struct WeightCellReader<'a> {
    row: Row<'a>,
    settings: WeightUnits,
}

impl WeightCellReader<'_> {
    fn weights_of_port_list(&self, columns: WeightColumns) -> Result<Vec<Weight>> {
        let magnitude_cell = self.row.text_at(columns.magnitude);
        let phase_cell = self.row.text_at(columns.phase);
        let ports = port_names(self.row.text(PORTS.name), phase_cell);
        let magnitudes = cell_values(magnitude_cell, ports.len());
        let phases = cell_values(phase_cell, ports.len());
        let [port_count, magnitude_count, phase_count] = [ports.len(), magnitudes.len(), phases.len()];
        if port_count != magnitude_count || port_count != phase_count {
            let counts = format!("{port_count} ports, {magnitude_count} relative_power, {phase_count} phase_deg");
            let cause = format!("the weights do not match the ports: {counts}");
            return Err(self.row.problem(cause, "give one relative_power and one phase_deg per port, separated by ;"));
        }
        (0..port_count).map(|index| self.weight(ports[index], columns, magnitudes[index], phases[index])).collect()
    }

    /// Reads the two columns of one port. Returns `None` if the port is off.
    fn weight_of_port(&self, port: &str, columns: WeightColumns) -> Result<Option<Weight>> {
        let whole_cell = |position| self.row.text_at(position).map(|text| CellValue { text, is_between_commas: false });
        match (whole_cell(columns.magnitude), whole_cell(columns.phase)) {
            (None, None) => Ok(None),
            (Some(magnitude), _) if magnitude.text.eq_ignore_ascii_case("off") => Ok(None),
            (Some(magnitude), Some(phase)) => Ok(Some(self.weight(port, columns, magnitude, phase)?)),
            _ => {
                let cause = format!("port {port} has a power or a phase, but not both");
                Err(self.row.problem(cause, "give both or, for a port that is off, neither"))
            }
        }
    }

    fn weight(&self, port: &str, columns: WeightColumns, magnitude: CellValue, phase: CellValue) -> Result<Weight> {
        let WeightColumns { magnitude_unit, phase_unit, .. } = columns;
        let locate = |problem| self.row.locate(problem);
        let (number, suffix) = self.number_and_unit(columns.magnitude, magnitude)?;
        let relative_power = magnitude_unit.relative_power(number, suffix, self.settings.amplitude).map_err(locate)?;
        let (number, suffix) = self.number_and_unit(columns.phase, phase)?;
        let phase_deg = phase_unit.degrees(number, suffix, self.settings.phase_bits).map_err(locate)?;
        Ok(Weight { port: port.to_owned(), relative_power, phase_deg })
    }

    /// Splits a value such as `45deg` into 45 and `deg`.
    fn number_and_unit<'t>(&self, position: usize, value: CellValue<'t>) -> Result<(f64, &'t str)> {
        let mut number = value.text.trim_end_matches(|character: char| character.is_alphabetic() || character == '°');
        if number.is_empty() {
            number = value.text;
        }
        let suffix = &value.text[number.len()..];
        if value.is_between_commas
            && let Some(figure) = RoundedNumber::parse(normalized(number).trim())
        {
            return Ok((figure.value, suffix));
        }
        Ok((self.row.figure_in(position, number.trim())?.value, suffix))
    }
}

/// Removes the brackets that a script writes around a list.
fn without_brackets(cell: &str) -> &str {
    let inside = |(open, close)| cell.strip_prefix(open)?.strip_suffix(close);
    [('[', ']'), ('(', ')'), ('{', '}')].into_iter().find_map(inside).unwrap_or(cell).trim()
}

/// Splits a cell into port names. A name may contain a space, as in `Port 1`, so spaces separate ports only if that
/// gives as many ports as there are phases.
fn port_names<'a>(cell: Option<&'a str>, phases: Option<&str>) -> Vec<&'a str> {
    let Some(cell) = cell.map(without_brackets) else { return Vec::new() };
    let words = cell.split_whitespace().count();
    let is_a_list_of_words = !cell.contains([';', ',']) && cell_values(phases, words).len() == words;
    if is_a_list_of_words {
        return cell.split_whitespace().map(port_name).collect();
    }
    let separator = if cell.contains(';') { ';' } else { ',' };
    cell.trim_end_matches(separator).split(separator).map(port_name).collect()
}

/// Cleans a port's name: a spreadsheet may have turned 2 into 2.0, and a script may have quoted it.
fn port_name(text: &str) -> &str {
    let text = text.trim().trim_matches('\'');
    text.strip_suffix(".0").filter(|integer| integer.parse::<u32>().is_ok()).unwrap_or(text)
}

/// Splits a cell into values. The number of ports tells a comma between two values from a decimal comma.
fn cell_values(cell: Option<&str>, ports: usize) -> Vec<CellValue<'_>> {
    let Some(cell) = cell.map(without_brackets) else { return Vec::new() };
    let plain = |text| CellValue { text: str::trim(text), is_between_commas: false };
    if cell.contains(';') || ports == 1 {
        return cell.trim_end_matches(';').split(';').map(plain).collect();
    }
    let by_commas: Vec<&str> = cell.split(',').map(str::trim).collect();
    let by_spaces: Vec<&str> = cell.split_whitespace().collect();
    let has_decimal_commas = by_spaces.len() == ports && !by_spaces.iter().any(|word| word.ends_with(','));
    if by_commas.len() > 1 && !has_decimal_commas {
        return by_commas.into_iter().map(|text| CellValue { text, is_between_commas: true }).collect();
    }
    // In `45 deg`, the space does not separate two values.
    if by_spaces.iter().any(|word| word.starts_with(char::is_alphabetic)) {
        return vec![plain(cell)];
    }
    by_spaces.into_iter().map(plain).collect()
}
