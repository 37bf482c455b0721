//! The sections on the device's states, and on the surfaces that each of them judges.

use super::pd_tables::{SectionInState, per_state_and_section, surface_names_with_all_faces};
use crate::device::SurfaceRole;
use crate::project::Project;
use crate::report::contents::PdReport;
use crate::report::docx::blocks::{TableBuilder, paragraph, section};
use crate::report::docx::phrases::{as_given, capitalized, listed, or_dash};
use crate::word::{Inline, WordBlock, text};

const NOT_JUDGED: &str = " A surface marked Not judged is not judged in that state: it neither enters the state's \
    limits nor is held to the exposure limit, which its PD may then exceed. Those limits apply only while the device \
    is in that state.";

pub(super) fn states(pd: &PdReport) -> Vec<WordBlock> {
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
    vec![section("States of the device"), paragraph(text), table.build()]
}

pub(super) fn surfaces(project: &Project, pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let laboratory = &pd.results.pd.laboratory;
    let role = |row: &SectionInState, name: &str| {
        let surface = device.module_of(row.section).surfaces.find(|surface| surface.name == name)?;
        Some(device.surface_role(row.state, row.index, surface))
    };
    let mut table = per_state_and_section(device, "surfaces", "Evaluation surfaces");
    let mut roles = Vec::new();
    let mut has_one_distance = true;
    for name in surface_names_with_all_faces(pd) {
        let of_surface = Vec::from_iter(SectionInState::all(device).filter_map(|row| role(&row, name)));
        let is_at_the_distance = laboratory.distance_mm(name) == laboratory.evaluation_distance_mm;
        has_one_distance &= is_at_the_distance || !of_surface.contains(&SurfaceRole::SetsLimits);
        roles.extend(of_surface);
        table = table.column(capitalized(name), |row| match role(row, name) {
            Some(SurfaceRole::SetsLimits) => "Yes",
            Some(SurfaceRole::Reported) => "Reported",
            Some(SurfaceRole::NotJudged) => "Not judged",
            None => "No",
        });
    }
    let distance = Inline::text_or_blank(project.details.evaluation_distance_mm.map(as_given), "Evaluation distance");
    let marks = if device.has_states() {
        " marks with Yes for each state and module."
    } else {
        " marks with Yes for each module."
    };
    let surfaces = Inline::reference("surfaces");
    let mut text = if has_one_distance {
        text!["The limits rest on the PD at ", distance, " mm from the device, on the surfaces that ", surfaces, marks]
    } else {
        let unless = " mm from the device, unless its name gives another distance.";
        text![
            "The limits rest on the PD on the surfaces that ",
            surfaces,
            marks,
            " Each surface lies ",
            distance,
            unless
        ]
    };
    if roles.contains(&SurfaceRole::Reported) {
        let ending = if device.has_states() { " of that state. It is held to the exposure limit." } else { "." };
        text.push(
            format!(" A surface marked Reported was evaluated as well, but does not enter the limits{ending}").into(),
        );
    }
    if roles.contains(&SurfaceRole::NotJudged) {
        text.push(NOT_JUDGED.into());
    }
    vec![section("Evaluation surfaces"), paragraph(text), table.build()]
}
