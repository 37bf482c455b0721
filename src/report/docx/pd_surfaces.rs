//! The evaluation surfaces: which of them count for each module, and where they lie.

use glam::DVec3;
use indexmap::{IndexMap, IndexSet};

use super::blocks::{introduction, paragraph, plain};
use super::pd_tables::{SectionInState, per_state_and_section, surface_names, surface_names_with_all_faces};
use super::phrases::{NO_VALUE, as_given, capitalized, fixed, listed, or_dash};
use crate::device::{Housing, ModuleLayout, SurfaceRole};
use crate::field::{axis_along, vector_text};
use crate::index::SurfaceIndex;
use crate::project::Project;
use crate::report::contents::PdReport;
use crate::word::{Inline, RichText, WordBlock, text};

const NOT_JUDGED: &str = " A surface marked Not judged is not judged in that state: it neither enters the state's \
    limits nor is held to the exposure limit, which its PD may then exceed. Those limits apply only while the device \
    is in that state.";

const NOT_EVALUATED: &str = " A surface marked No was not evaluated for that module. The figure beside it is the \
    distance from the module to that side of the housing.";

pub(crate) fn surfaces(project: &Project, pd: &PdReport) -> Vec<WordBlock> {
    let directions = pd.results.layout.directions(pd.device);
    let mut table = per_state_and_section(pd.device, "surfaces", "Evaluation surfaces");
    let mut roles = Vec::new();
    let mut gives_a_reason = false;
    for name in surface_names_with_all_faces(pd, &directions) {
        let away_mm = |row: &SectionInState| layout_of(pd, row).distance_to_side_mm(*directions.get(name)?);
        for row in SectionInState::all(pd.device) {
            roles.extend(role(pd, &row, name).map(|role| (name, role)));
            gives_a_reason |= role(pd, &row, name).is_none() && away_mm(&row).is_some();
        }
        table = table.column(capitalized(name), |row| match (role(pd, row, name), away_mm(row)) {
            (Some(SurfaceRole::SetsLimits), _) => "Yes".to_owned(),
            (Some(SurfaceRole::Reported), _) => "Reported".to_owned(),
            (Some(SurfaceRole::NotJudged), _) => "Not judged".to_owned(),
            (None, Some(away_mm)) => format!("No, {away_mm:.0}\u{A0}mm"),
            (None, None) => "No".to_owned(),
        });
    }
    let mut text = explanation(project, pd, &roles);
    text.extend(gives_a_reason.then(|| NOT_EVALUATED.into()));
    let mut blocks = vec![paragraph(text), table.build()];
    blocks.extend(housing(pd));
    blocks.extend(tilted_surfaces(&directions));
    blocks.extend(distances(pd));
    blocks
}

fn layout_of<'a>(pd: &PdReport<'a>, row: &SectionInState) -> &'a ModuleLayout {
    pd.results.module_layout(row.section.entries.first(), pd.device.simulation_for(row.state, row.index))
}

fn surface_index(pd: &PdReport, row: &SectionInState, name: &str) -> Option<SurfaceIndex> {
    pd.device.module_of(row.section).surfaces.find(|surface| surface.name == name)
}

fn role(pd: &PdReport, row: &SectionInState, name: &str) -> Option<SurfaceRole> {
    Some(pd.device.surface_role(row.state, row.index, surface_index(pd, row, name)?))
}

/// Without a housing or a stated distance, the surfaces' names say all that a table of distances would.
fn has_table_of_distances(pd: &PdReport) -> bool {
    let is_stated = |name: &&str| pd.device.shape.surface(name).distance_mm.is_some();
    pd.device.has_housing() || surface_names(pd).iter().any(is_stated)
}

/// `roles` are those of each surface, in all modules and states.
fn explanation(project: &Project, pd: &PdReport, roles: &[(&str, SurfaceRole)]) -> RichText {
    let device = pd.device;
    let has_role = |wanted: SurfaceRole| roles.iter().any(|&(_, role)| role == wanted);
    let mut limiting = roles.iter().filter(|&&(_, role)| role == SurfaceRole::SetsLimits);
    let distance = Inline::text_or_blank(project.details.evaluation_distance_mm.map(as_given), "Evaluation distance");
    let marks =
        format!(" marks with Yes for each {}.", if device.has_states() { "state and module" } else { "module" });
    let surfaces = Inline::reference("surfaces");
    let mut text = if limiting.all(|(name, _)| device.shape.is_at_evaluation_distance(name)) {
        text!["The limits rest on the PD at ", distance, " mm from the device, on the surfaces that ", surfaces, marks]
    } else {
        let source = if has_table_of_distances(pd) { Inline::reference("distances") } else { "its name".into() };
        let mut text = text!["The limits rest on the PD on the surfaces that ", surfaces, marks];
        text.extend(text![" Each surface lies ", distance, " mm from the device, unless ", source]);
        text.push(" gives another distance.".into());
        text
    };
    if has_role(SurfaceRole::Reported) {
        let ending = if device.has_states() { " of that state. It is held to the exposure limit." } else { "." };
        let reported = " A surface marked Reported was evaluated as well, but does not enter the limits";
        text.push(format!("{reported}{ending}").into());
    }
    text.extend(has_role(SurfaceRole::NotJudged).then(|| NOT_JUDGED.into()));
    text
}

fn housing(pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let size =
        |housing: Housing| housing.size_mm().to_array().map(|mm| as_given((100.0 * mm).round() / 100.0)).join(" × ");
    let rows = || SectionInState::all(device);
    let sizes: IndexSet<String> = rows().filter_map(|row| layout_of(pd, &row).housing).map(size).collect();
    let mut text = match Vec::from_iter(&sizes)[..] {
        [] => return Vec::new(),
        [only] => text![format!("The housing is taken as a box of {only} mm along x, y and z. ")],
        _ => text!["The housing is taken as a box along x, y and z, whose size differs by state. "],
    };
    let mut table = per_state_and_section(device, "positions", "Positions of the antenna modules")
        .column("Housing (mm)", |row| or_dash(layout_of(pd, row).housing.filter(|_| sizes.len() > 1).map(size)));
    for (axis, heading) in ["x (mm)", "y (mm)", "z (mm)"].into_iter().enumerate() {
        table = table.column(heading, |row| fixed(layout_of(pd, row).position_mm().map(|at_mm| at_mm[axis]), 1));
    }
    let table = table.column("Taken from", |row| match layout_of(pd, row) {
        ModuleLayout { stated_position_mm: Some(_), .. } => "The design",
        ModuleLayout { strongest_mm: Some(_), .. } => "The strongest fields",
        _ => NO_VALUE,
    });
    if rows().all(|row| layout_of(pd, &row).position_mm().is_none()) {
        return vec![paragraph(text)];
    }
    text.extend(text![Inline::reference("positions"), " gives where each module lies."]);
    vec![paragraph(text), table.build()]
}

fn tilted_surfaces(directions: &IndexMap<String, DVec3>) -> Option<WordBlock> {
    let tilted = directions.iter().filter(|&(_, &outward)| axis_along(outward).is_none());
    let normal = |(name, &outward): (&String, &DVec3)| format!("{} for {}", vector_text(outward, 3), capitalized(name));
    let normals = Vec::from_iter(tilted.map(normal));
    (!normals.is_empty()).then(|| {
        plain(format!(
            "A tilted surface is evaluated in its own plane, and its distance counts from the nearest edge or corner \
             of the housing. The outward normal is {}.",
            listed(normals)
        ))
    })
}

fn distances(pd: &PdReport) -> Vec<WordBlock> {
    if !has_table_of_distances(pd) {
        return Vec::new();
    }
    let distance = |row: &SectionInState, name: &str| {
        let Some(surface) = surface_index(pd, row, name) else { return NO_VALUE.to_owned() };
        let Some(gaps_mm) = pd.results.gaps_mm(row.state, row.index, surface) else {
            return as_given(pd.device.shape.distance_mm(name));
        };
        let [smallest, largest] = gaps_mm.map(|gap_mm| fixed(gap_mm, 2));
        if smallest == largest { smallest } else { format!("{smallest} to {largest}") }
    };
    let mut table = per_state_and_section(pd.device, "distances", "Distance of each surface from the housing (mm)");
    for name in surface_names(pd) {
        table = table.column(capitalized(name), |row| distance(row, name));
    }
    let is_from_planes =
        !pd.results.grids.is_empty() && pd.results.layout.modules.values().all(|module| module.housing.is_some());
    let source = if is_from_planes { ", as found from the simulated planes." } else { "." };
    vec![
        introduction("distances", &format!(" gives the distance of each surface from the housing{source}")),
        table.build(),
    ]
}
