//! The entries of an index, which is the list of element patterns that HFSS exports beside their files.

use crate::field::formats::scales::parse_hfss_length;
use crate::field::select::same_frequency;
use crate::problem::{Problem, Result, quoted};
use crate::units::{parse_frequency_ghz, split_quantity};

/// What an index says about one port's far field.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub(crate) struct IndexedPort {
    pub name: String,
    /// The path of the port's far-field file, relative to the index's folder.
    pub file: String,
    /// The phase centre, which is the point that the far field's phase refers to.
    pub centre_mm: [f64; 3],
    /// The incident power at each frequency. Only the XML and JSON indexes give any.
    pub drives: Vec<IndexedDrive>,
}

/// The power that is incident on a port at one frequency.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct IndexedDrive {
    pub freq_ghz: f64,
    pub incident_w: f64,
}

impl IndexedPort {
    /// Creates an entry without powers. `location` is x, y and z, in metres unless they have a unit.
    pub(super) fn new(name: &str, file: &str, location: &[&str]) -> Result<Self> {
        let name = name.trim();
        let coordinates_mm: Option<Vec<f64>> = location.iter().map(|text| length_mm(text)).collect();
        let Some(&[x, y, z]) = coordinates_mm.as_deref() else {
            return Err(source_lacks(name, "a position of three numbers with decimal points"));
        };
        if file.trim().is_empty() {
            return Err(source_lacks(name, "a file"));
        }
        Ok(Self { name: name.to_owned(), file: file.trim().to_owned(), centre_mm: [x, y, z], drives: Vec::new() })
    }

    /// Adds the incident power at one frequency, which is in hertz unless it has a unit.
    pub(super) fn add_drive(&mut self, frequency: &str, watts: &str) -> Result<()> {
        match (parse_frequency_ghz(frequency), split_quantity(watts)) {
            (Some(freq_ghz), Some((incident_w, "" | "W"))) if incident_w > 0.0 => {
                self.drives.push(IndexedDrive { freq_ghz, incident_w });
                Ok(())
            }
            _ => Err(source_lacks(&self.name, &format!("a positive incident power at {}", quoted(frequency)))),
        }
    }

    pub fn incident_w(&self, ghz: f64) -> Option<f64> {
        self.drives.iter().find(|drive| same_frequency(drive.freq_ghz, ghz)).map(|drive| drive.incident_w)
    }
}

fn length_mm(text: &str) -> Option<f64> {
    // No antenna lies a kilometre from its model's origin.
    const MAX_DISTANCE_MM: f64 = 1e6;
    let (mm, _) = parse_hfss_length(text)?;
    (mm.abs() < MAX_DISTANCE_MM).then_some(mm)
}

pub(super) fn source_lacks(port: &str, what: &str) -> Problem {
    Problem::new(format!("the index's source {} lacks {what}", quoted(port)), "export the element patterns again")
}
