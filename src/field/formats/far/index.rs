//! What an index says of each port's far field.

use crate::field::select::same_frequency;
use crate::problem::{Problem, Result, quoted};
use crate::units::{millimetres_per, parse_frequency_ghz, split_quantity};

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub(crate) struct IndexedPort {
    pub name: String,
    /// From the index's folder.
    pub file: String,
    /// The point that the phase of its far field refers to.
    pub centre_mm: [f64; 3],
    /// Only the newer indexes have any.
    pub drives: Vec<IndexedDrive>,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct IndexedDrive {
    pub freq_ghz: f64,
    pub incident_w: f64,
}

impl IndexedPort {
    /// `location` is x, y and z, in metres unless they have a unit.
    pub(super) fn new(name: &str, file: &str, location: &[&str]) -> Result<Self> {
        let name = name.trim();
        let coordinates_mm: Option<Vec<f64>> = location.iter().map(|text| length_mm(text)).collect();
        let Some(&[x, y, z]) = coordinates_mm.as_deref() else {
            return Err(lacks(name, "a position of three numbers with decimal points"));
        };
        if file.trim().is_empty() {
            return Err(lacks(name, "a file"));
        }
        Ok(Self { name: name.to_owned(), file: file.trim().to_owned(), centre_mm: [x, y, z], drives: Vec::new() })
    }

    /// A bare frequency is in hertz.
    pub(super) fn add_drive(&mut self, frequency: &str, watts: &str) -> Result<()> {
        match (parse_frequency_ghz(frequency), split_quantity(watts)) {
            (Some(freq_ghz), Some((incident_w, "" | "W"))) if incident_w > 0.0 => {
                self.drives.push(IndexedDrive { freq_ghz, incident_w });
                Ok(())
            }
            _ => Err(lacks(&self.name, &format!("a positive incident power at {}", quoted(frequency)))),
        }
    }

    pub fn incident_w(&self, ghz: f64) -> Option<f64> {
        self.drives.iter().find(|drive| same_frequency(drive.freq_ghz, ghz)).map(|drive| drive.incident_w)
    }
}

fn length_mm(text: &str) -> Option<f64> {
    // No antenna lies a kilometre from its model's origin.
    const FARTHEST_MM: f64 = 1e6;
    let (value, unit) = split_quantity(text)?;
    let mm = value * millimetres_per(if unit.is_empty() { "m" } else { unit })?;
    (mm.abs() < FARTHEST_MM).then_some(mm)
}

pub(super) fn lacks(port: &str, what: &str) -> Problem {
    Problem::new(format!("the index's source {} lacks {what}", quoted(port)), "export the element patterns again")
}
