//! Reads one beam's weights from a file of HFSS sources, which has the columns `Source,Magnitude,Phase` and a row per
//! port.

use super::assemble::finish_weights;
use super::beam::Beam;
use super::weight_cells::weights_in_row;
use super::weight_layout::{AMPLITUDE, PHASE, PORTS, WeightLayout};
use super::weight_units::WeightUnits;
use crate::problem::Problems;
use crate::table::{Column, Sheet};

pub(crate) const SOURCE_COLUMNS: &[Column] = &[
    Column::required(PORTS.name, &["source", "port"]),
    Column { required: true, ..AMPLITUDE },
    Column { required: true, ..PHASE },
];

/// HFSS names a modal source by its port and its mode.
const FIRST_MODE: &str = ":1";

/// Returns the beam with the weights from its file of sources.
pub(crate) fn with_sources(mut beam: Beam, sheet: &Sheet, settings: WeightUnits) -> Result<Beam, Problems> {
    let layout = WeightLayout::of(sheet)?;
    beam.weights = sheet.each(|row| weights_in_row(row, &layout, settings))?.concat();
    if beam.weights.iter().all(|weight| weight.port.ends_with(FIRST_MODE)) {
        for weight in &mut beam.weights {
            weight.port.truncate(weight.port.len() - FIRST_MODE.len());
        }
    }
    // The file lists every port of the design, and those of other modules have no exports here.
    let lists_idle_ports = true;
    finish_weights(&mut beam, lists_idle_ports)?;
    Ok(beam)
}
