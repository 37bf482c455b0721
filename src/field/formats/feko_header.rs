//! The `#Key: value` lines above each block of Feko's near and far fields.

use std::collections::HashMap;

use super::rows::Lines;
use crate::field::export::checked_count;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::parse_frequency_ghz;

pub(super) struct Stated {
    pub value: String,
    pub line: usize,
}

/// What stands above the rows of one block.
#[derive(Default)]
pub(super) struct Header {
    /// By `names::key` of what precedes the colon.
    keys: HashMap<String, Stated>,
    pub labels: Vec<String>,
}

impl Header {
    /// `None` after the last block.
    pub fn read(lines: &mut Lines) -> Result<Option<Self>> {
        let mut header = Self::default();
        while let Some(line) = lines.next_heading()? {
            if line.starts_with("**") {
                continue;
            }
            if !line.starts_with('#') {
                let cause = format!("{} is neither a header line nor a row", quoted(&line));
                return Err(lines.problem(cause, "export the file again"));
            }
            if let Some((name, value)) = line.split_once(':') {
                header.keys.insert(key(name), Stated { value: value.trim().to_owned(), line: lines.number });
            } else if header.labels.is_empty() {
                header.labels = line.split('"').skip(1).step_by(2).map(str::to_owned).collect();
            }
        }
        Ok((!header.keys.is_empty()).then_some(header))
    }

    pub fn stated(&self, name: &str) -> Option<&Stated> {
        self.keys.get(name)
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.keys.get(name).map(|stated| stated.value.as_str())
    }

    pub fn frequency_ghz(&self) -> Result<f64> {
        self.value("frequency").and_then(parse_frequency_ghz).ok_or_else(cut_off)
    }

    /// The product of the numbers of samples along these axes.
    pub fn sample_count(&self, axes: &[&str]) -> Result<usize> {
        let samples = |axis: &str| self.value(&format!("noof{axis}samples"))?.parse::<u64>().ok();
        let counts = axes.iter().map(|axis| samples(axis).map(|count| count as f64));
        checked_count(counts.collect::<Option<Vec<f64>>>().ok_or_else(cut_off)?)
    }

    /// As in `(0.0, 0.0, 4.0E-03)`.
    pub fn vector(&self, name: &str) -> Result<Option<[f64; 3]>> {
        let Some(stated) = self.keys.get(name) else { return Ok(None) };
        let parts = stated.value.split(['(', ')', ',', ' ']).filter(|part| !part.is_empty());
        let numbers: Option<Vec<f64>> =
            parts.map(|part| part.parse().ok().filter(|number: &f64| number.abs() < 1e9)).collect();
        match numbers.as_deref() {
            Some(&[x, y, z]) => Ok(Some([x, y, z])),
            _ => Err(Problem::new(format!("{} is not a vector", quoted(&stated.value)), "export the file again")
                .at_line(stated.line)),
        }
    }

    pub fn name(&self) -> Option<String> {
        let request = self.value("requestname")?;
        Some(match self.value("configurationname") {
            Some(configuration) => format!("{configuration}/{request}"),
            None => request.to_owned(),
        })
    }
}

fn cut_off() -> Problem {
    Problem::new(
        "the block lacks its frequency or its numbers of samples, as if it were cut off",
        "export the file again",
    )
}
