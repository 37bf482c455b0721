//! One beam's weights as HFSS saves its sources: `Source,Magnitude,Phase`, with a row per port.

use super::beam::Beam;
use super::layout::{AMPLITUDE, Layout, PHASE, PORTS};
use super::listing::settle;
use super::scale::Stated;
use super::weights::weights;
use crate::problem::Problems;
use crate::table::{Column, Sheet};

pub(crate) const SOURCE_COLUMNS: &[Column] = &[
    Column::required(PORTS.name, &["source", "port"]),
    Column { required: true, ..AMPLITUDE },
    Column { required: true, ..PHASE },
];

/// HFSS names a modal source by its port and its mode.
const FIRST_MODE: &str = ":1";

/// Gives a beam the weights of its file.
pub(crate) fn with_sources(mut beam: Beam, sheet: &Sheet, stated: Stated) -> Result<Beam, Problems> {
    let layout = Layout::of(sheet)?;
    beam.weights = sheet.each(|row| weights(row, &layout, stated))?.concat();
    if beam.weights.iter().all(|weight| weight.port.ends_with(FIRST_MODE)) {
        for weight in &mut beam.weights {
            weight.port.truncate(weight.port.len() - FIRST_MODE.len());
        }
    }
    // The file lists every port of the design, and those of other modules have no exports here.
    let has_idle_ports = true;
    settle(&mut beam, has_idle_ports)?;
    Ok(beam)
}
