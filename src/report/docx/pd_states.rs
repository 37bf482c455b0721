//! The section on the device's states.

use super::blocks::{TableBuilder, paragraph, section};
use super::phrases::{listed, or_dash};
use crate::project::ChapterName;
use crate::report::contents::PdReport;
use crate::word::{Inline, WordBlock, text};

pub(crate) fn states(pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    if !device.has_states() {
        return Vec::new();
    }
    let mut text = text!["The device has limits of its own in each state of ", Inline::reference("states"), ". "];
    let mut table = TableBuilder::new("states", "States of the device", &device.states)
        .column("State", |state| state.name.clone())
        .column("Description", |state| or_dash(state.title.as_ref()));
    let sections = &device.codebook.sections;
    let per_state = device.simulated_per_state.iter().map(|&index| device.section_name(&sections[index]));
    text.push(match device.simulated_per_state.len() {
        0 => "All states rest on one simulation, and so share its validation.".into(),
        count if count == sections.len() => "Each rests on the simulation that the table names, and each simulation \
            has its own validation."
            .into(),
        _ => format!(
            "For {}, each rests on the simulation that the table names, and each simulation has its own validation. \
             Otherwise all states share one simulation and its validation.",
            listed(per_state)
        )
        .into(),
    });
    if !device.simulated_per_state.is_empty() {
        table = table.column("Simulated as", |state| device.states[state.exports_of].name.clone());
    }
    section(ChapterName::States, "States of the device", vec![paragraph(text), table.build()])
}
