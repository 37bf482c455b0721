//! The radios that send beside mmWave: their reported SAR in each position, and which of them send together.

use indexmap::{IndexMap, IndexSet};

use crate::device::{Device, is_of_the_same_face};
use crate::names::{NameKind, key, name_key, standard_surface};
use crate::problem::{Problems, Result};
use crate::sar::RadioSar;

/// One surface of the device under one exposure condition and SAR limit.
#[derive(Debug)]
pub(super) struct TestPosition {
    pub surface: String,
    /// The first of its rows gives the exposure condition, the mass and the limit.
    pub first: RadioSar,
    /// The keys are positions in `OtherRadios::names`.
    pub sars_w_kg: IndexMap<usize, f64>,
}

#[derive(Debug, Default)]
pub(crate) struct OtherRadios {
    pub names: Vec<String>,
    /// Each set lists radios that send together, by their positions in `names`.
    pub sets: Vec<Vec<usize>>,
    pub(super) positions: Vec<TestPosition>,
}

impl OtherRadios {
    /// Until `sets` is replaced, all radios are taken to send together.
    pub fn new(device: &Device, rows: &[RadioSar]) -> Result<Self, Problems> {
        let mut radios = Self::default();
        Problems::gather(rows.iter().map(|row| radios.add(device, row)))?;
        radios.sets = vec![(0..radios.names.len()).collect()];
        Ok(radios)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| name_key(known) == name_key(name))
    }

    fn add(&mut self, device: &Device, row: &RadioSar) -> Result<()> {
        let radio = self.find(&row.transmitter).unwrap_or_else(|| {
            self.names.push(row.transmitter.clone());
            self.names.len() - 1
        });
        let surface = surface_of(device, row)?;
        let is_its_position = |known: &TestPosition| {
            let is_same_limit = known.first.mass() == row.mass() && known.first.limit_w_kg() == row.limit_w_kg();
            known.surface == surface && key(&known.first.exposure) == key(&row.exposure) && is_same_limit
        };
        let index = self.positions.iter().position(is_its_position).unwrap_or_else(|| {
            self.positions.push(TestPosition { surface, first: row.clone(), sars_w_kg: IndexMap::new() });
            self.positions.len() - 1
        });
        let Some(sar_w_kg) = row.sar_w_kg else { return Ok(()) };
        let sars_w_kg = &mut self.positions[index].sars_w_kg;
        // Two such rows may be two channels, of which the higher counts, or two antennas, which add up.
        if sars_w_kg.contains_key(&radio) && !row.has_a_column {
            let cause = "this transmitter already has a SAR in this position";
            let remedy = "keep its highest, and give each radio or antenna its own name in a column transmitter";
            return Err(row.problem(cause, remedy));
        }
        let highest_w_kg = sars_w_kg.entry(radio).or_default();
        *highest_w_kg = highest_w_kg.max(sar_w_kg);
        Ok(())
    }
}

/// A position is a surface of some module, one of a handset's six faces, or another plane of a module's face.
fn surface_of(device: &Device, row: &RadioSar) -> Result<String> {
    let names: IndexSet<&str> = device.modules.iter().flat_map(|module| module.surface_names()).collect();
    let listed = NameKind::Surface.find(&row.position, names.iter().copied()).map(|position| names[position]);
    let other_plane = names.iter().any(|name| is_of_the_same_face(name, &row.position)).then_some(&*row.position);
    let surface = listed.or_else(|unknown| standard_surface(&row.position).or(other_plane).ok_or(unknown));
    let remedy = "name the surface that faces the body, such as front for a position at the head";
    surface.map(str::to_owned).map_err(|unknown| row.problem(unknown.cause, remedy))
}
