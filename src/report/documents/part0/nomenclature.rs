//! The terms that the document uses.

use crate::project::Project;
use crate::report::docx::blocks::TableBuilder;
use crate::word::WordBlock;

const SAR_TERMS: &[(&str, &str)] = &[
    ("SAR", "Specific absorption rate, averaged over 1 g or 10 g of tissue"),
    ("SAR_design_target", "The SAR that the device is set not to exceed"),
    ("DSI", "Device state index: a state of use for which the device has powers of its own"),
    ("Plimit", "The time-averaged power at which the highest SAR of a DSI equals SAR_design_target"),
    ("Pmax", "The highest power that the transmitter can deliver"),
    ("SAR Char", "The table of Plimit for every band and DSI"),
];

const PD_TERMS: &[(&str, &str)] = &[
    ("PD", "Power density, averaged over an area of an evaluation surface"),
    ("PD_design_target", "The PD that the device is set not to exceed"),
    ("Codebook", "The list of the beams that the antenna modules can form"),
    ("Beam pair", "Two beams of one module that transmit at the same time"),
    ("Δ, Δmin", "Simulated over measured PD, in dB, and the smallest such value of a group of beams"),
    ("TxAGC", "The transmitter's automatic gain control, which sets the power at the antenna ports"),
    ("input.power.limit", "The highest time-averaged power at each active antenna port for a beam or beam pair"),
    ("Predicted PD", "The simulated PD at input.power.limit, less that limit's correction for the housing"),
    ("PD Char", "The table of input.power.limit for every beam and beam pair"),
];

const STATE: (&str, &str) = ("State", "A condition of the device for which the PD Char has limits of its own");
const BACKOFF: (&str, &str) = ("Back-off", "An amount by which a limit is set lower than its equation allows");

pub(super) fn nomenclature(project: &Project) -> Vec<WordBlock> {
    let mut terms = Vec::new();
    if project.sar.is_some() {
        terms.extend(SAR_TERMS);
    }
    if let Some(pd) = &project.pd {
        terms.extend(PD_TERMS);
        terms.extend(pd.device.has_states().then_some(&STATE));
        terms.extend((!pd.rules.backoffs.is_empty()).then_some(&BACKOFF));
    }
    let table = TableBuilder::<&(&str, &str)>::new("terms", "Terms used in this report", terms)
        .column("Term", |(term, _)| *term)
        .column("Meaning", |(_, meaning)| *meaning);
    vec![table.build()]
}
