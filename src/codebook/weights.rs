//! The weights in one row of a codebook.

use super::beam::Weight;
use super::layout::{Layout, PORTS, WeightColumns};
use super::scale::{Refusal, Stated};
use crate::problem::{Problem, Result};
use crate::table::{Figure, Row, Sheet};
use crate::units::normalized;

/// Our choice: beyond this a value is no ratio to full power.
const MOST_RELATIVE_POWER: f64 = 1e6;

pub(super) fn weights(row: Row, layout: &Layout, stated: Stated) -> Result<Vec<Weight>> {
    let reader = Reader { row, stated };
    match layout {
        Layout::Bare => Ok(Vec::new()),
        Layout::Listed(columns) => reader.listed(*columns),
        Layout::PerPort(ports) => {
            let mut weights = Vec::new();
            for (port, columns) in ports {
                weights.extend(reader.of_port(port, *columns)?);
            }
            if weights.is_empty() {
                return Err(row.problem("the beam drives no port", "give a port's power and phase"));
            }
            Ok(weights)
        }
    }
}

/// Every port that a table names; none if its weights cannot be made out.
pub(crate) fn ports_in(sheet: &Sheet) -> Vec<String> {
    match Layout::of(sheet) {
        Ok(Layout::Listed(columns)) => {
            let names = sheet.rows().flat_map(|row| port_names(row.text(PORTS.name), row.text_at(columns.phase)));
            names.map(str::to_owned).collect()
        }
        Ok(Layout::PerPort(ports)) => ports.into_keys().collect(),
        Ok(Layout::Bare) | Err(_) => Vec::new(),
    }
}

/// For all the weights of one beam.
pub(super) fn check(weights: &[Weight]) -> Result<()> {
    for (index, weight) in weights.iter().enumerate() {
        let port = &weight.port;
        if port.is_empty() || weights[..index].iter().any(|earlier| earlier.port == *port) {
            return Err(Problem::new(format!("port \"{port}\" is empty or listed twice"), "list each port once"));
        }
    }
    let is_out_of_range = weights.iter().any(|weight| !(0.0..=MOST_RELATIVE_POWER).contains(&weight.relative_power));
    let is_switched_off = !weights.is_empty() && weights.iter().all(|weight| weight.relative_power == 0.0);
    if is_out_of_range || is_switched_off {
        let cause = "relative_power is negative, huge, or zero on every port";
        return Err(Problem::new(cause, "give linear powers, with 1 for full power, or head the column gain (dB)"));
    }
    Ok(())
}

/// One value of a cell.
#[derive(Clone, Copy)]
struct Item<'a> {
    text: &'a str,
    /// Commas separate the items, so the decimal mark is a point, whatever the rest of the table has.
    is_between_commas: bool,
}

struct Reader<'a> {
    row: Row<'a>,
    stated: Stated,
}

impl Reader<'_> {
    fn listed(&self, columns: WeightColumns) -> Result<Vec<Weight>> {
        let size_cell = self.row.text_at(columns.size);
        let phase_cell = self.row.text_at(columns.phase);
        let ports = port_names(self.row.text(PORTS.name), phase_cell);
        let sizes = items(size_cell, ports.len());
        let phases = items(phase_cell, ports.len());
        if ports.len() != sizes.len() || ports.len() != phases.len() {
            let cause = format!(
                "the weights do not match the ports: {} ports, {} relative_power, {} phase_deg",
                ports.len(),
                sizes.len(),
                phases.len()
            );
            return Err(self.row.problem(cause, "give one relative_power and one phase_deg per port, separated by ;"));
        }
        (0..ports.len()).map(|index| self.weight(ports[index], columns, sizes[index], phases[index])).collect()
    }

    /// `None` for a port that is off.
    fn of_port(&self, port: &str, columns: WeightColumns) -> Result<Option<Weight>> {
        let whole = |position| self.row.text_at(position).map(|text| Item { text, is_between_commas: false });
        match (whole(columns.size), whole(columns.phase)) {
            (None, None) => Ok(None),
            (Some(size), _) if size.text.eq_ignore_ascii_case("off") => Ok(None),
            (Some(size), Some(phase)) => Ok(Some(self.weight(port, columns, size, phase)?)),
            _ => {
                let cause = format!("port {port} has a power or a phase, but not both");
                Err(self.row.problem(cause, "give both or, for a port that is off, neither"))
            }
        }
    }

    fn weight(&self, port: &str, columns: WeightColumns, size: Item, phase: Item) -> Result<Weight> {
        let refused = |(cause, remedy): Refusal| self.row.problem(cause, remedy);
        let (value, suffix) = self.quantity(columns.size, size)?;
        let relative_power = columns.size_unit.relative_power(value, suffix, self.stated.amplitude).map_err(refused)?;
        let (value, suffix) = self.quantity(columns.phase, phase)?;
        let phase_deg = columns.phase_unit.degrees(value, suffix, self.stated.phase_bits).map_err(refused)?;
        Ok(Weight { port: port.to_owned(), relative_power, phase_deg })
    }

    /// `45deg` is 45 and `deg`.
    fn quantity<'t>(&self, position: usize, item: Item<'t>) -> Result<(f64, &'t str)> {
        let mut number = item.text.trim_end_matches(|character: char| character.is_alphabetic() || character == '°');
        if number.is_empty() {
            number = item.text;
        }
        let suffix = &item.text[number.len()..];
        if item.is_between_commas
            && let Some(figure) = Figure::parse(normalized(number).trim())
        {
            return Ok((figure.value, suffix));
        }
        Ok((self.row.figure_in(position, number.trim())?.value, suffix))
    }
}

/// Scripts write lists in brackets.
fn without_brackets(cell: &str) -> &str {
    let inside = |(open, close)| cell.strip_prefix(open)?.strip_suffix(close);
    [('[', ']'), ('(', ')'), ('{', '}')].into_iter().find_map(inside).unwrap_or(cell).trim()
}

/// A name may hold a blank, as in `Port 1`. So blanks separate ports only where they separate as many phases.
fn port_names<'a>(cell: Option<&'a str>, phases: Option<&str>) -> Vec<&'a str> {
    let Some(cell) = cell.map(without_brackets) else { return Vec::new() };
    let words = cell.split_whitespace().count();
    let is_a_list_of_words = !cell.contains([';', ',']) && items(phases, words).len() == words;
    let names: Vec<&str> = if is_a_list_of_words {
        cell.split_whitespace().collect()
    } else {
        let separator = if cell.contains(';') { ';' } else { ',' };
        cell.trim_end_matches(separator).split(separator).collect()
    };
    names.into_iter().map(port_name).collect()
}

/// A spreadsheet may have turned port 2 into 2.0, and a script may have quoted it.
fn port_name(text: &str) -> &str {
    let text = text.trim().trim_matches('\'');
    text.strip_suffix(".0").filter(|whole| whole.parse::<u32>().is_ok()).unwrap_or(text)
}

/// The values of a cell. The number of ports tells a comma between two values from a decimal one.
fn items(cell: Option<&str>, ports: usize) -> Vec<Item<'_>> {
    let Some(cell) = cell.map(without_brackets) else { return Vec::new() };
    let plain = |text| Item { text: str::trim(text), is_between_commas: false };
    if cell.contains(';') || ports == 1 {
        return cell.trim_end_matches(';').split(';').map(plain).collect();
    }
    let by_commas: Vec<&str> = cell.split(',').map(str::trim).collect();
    let by_blanks: Vec<&str> = cell.split_whitespace().collect();
    let has_decimal_commas = by_blanks.len() == ports && !by_blanks.iter().any(|word| word.ends_with(','));
    if by_commas.len() > 1 && !has_decimal_commas {
        return by_commas.into_iter().map(|text| Item { text, is_between_commas: true }).collect();
    }
    // In `45 deg` the blank separates nothing.
    if by_blanks.iter().any(|word| word.starts_with(char::is_alphabetic)) {
        return vec![plain(cell)];
    }
    by_blanks.into_iter().map(plain).collect()
}
