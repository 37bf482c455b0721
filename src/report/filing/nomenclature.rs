//! The terms that the document uses.

use super::parts::{Columns, chapter};
use super::sources::Sources;
use crate::word::Block;

const OF_SAR: &[(&str, &str)] = &[
    ("SAR", "Specific absorption rate, averaged over 1 g or 10 g of tissue"),
    ("SAR_design_target", "The SAR that the device is set not to exceed"),
    ("DSI", "Device state index: a state of use for which the device has powers of its own"),
    ("Plimit", "The time-averaged power at which the highest SAR of a DSI equals SAR_design_target"),
    ("Pmax", "The highest power that the transmitter can deliver"),
    ("SAR Char", "The table of Plimit for every band and DSI"),
];

const OF_PD: &[(&str, &str)] = &[
    ("PD", "Power density, averaged over an area of an evaluation surface"),
    ("PD_design_target", "The PD that the device is set not to exceed"),
    ("Codebook", "The list of the beams that the antenna modules can form"),
    ("Beam pair", "Two beams of one module that transmit at the same time"),
    ("Δ, Δmin", "Simulated over measured PD, in dB, and the smallest such value of a group of beams"),
    ("TxAGC", "The transmitter's automatic gain control, which sets the power at the antenna ports"),
    ("input.power.limit", "The highest time-averaged power at each active antenna port for a beam or beam pair"),
    ("PD Char", "The table of input.power.limit for every beam and beam pair"),
];

pub(super) fn describe(sources: &Sources) -> [Block; 2] {
    let mut terms = Vec::new();
    if sources.project.sar.is_some() {
        terms.extend(OF_SAR);
    }
    if sources.pd.is_some() {
        terms.extend(OF_PD);
    }
    let table = Columns::<&(&str, &str)>::new("terms", "Terms used in this report", terms)
        .with("Term", |(term, _)| *term)
        .with("Meaning", |(_, meaning)| *meaning);
    [chapter("Nomenclature"), table.done()]
}
