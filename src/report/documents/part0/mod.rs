//! `report.docx` is the document to be filed, in the order and the terms of a Part 0 report.
//!
//! It must show no beam's weights, no path and no working note. Every sentence must be true of this run's settings.

mod conclusion;
mod device;
mod nomenclature;
mod pd_limits;
mod pd_targets;
mod pd_validation;
mod sar;

use crate::problem::Result;
use crate::project::{ChapterName, Filing, Project};
use crate::report::contents::{PdReport, Report};
use crate::report::docx::blocks::{chapter, section};
use crate::report::docx::{closing, cover, pd_setup, pd_states, pd_surfaces};
use crate::word::WordBlock;

pub(super) fn write(report: &Report) -> Result<Vec<u8>> {
    let project = report.results.project;
    let mut body = chapter(ChapterName::Device, "Device under test", device::device_under_test(project));
    body.extend(chapter(ChapterName::TimeAveraging, "Time-averaged power control", device::time_averaging(project)));
    body.extend(chapter(ChapterName::Nomenclature, "Nomenclature", nomenclature::nomenclature(project)));
    body.extend(project.sar.iter().flat_map(sar::characterization));
    if let Some(pd) = &report.pd {
        body.extend(chapter(ChapterName::Pd, "Power density characterization", pd_char(project, pd)?));
    }
    body.extend(chapter(ChapterName::Conclusion, "Conclusion", conclusion::conclusion(report)));
    body.extend(closing::closing_chapters(report, Filing::Part0));
    body.extend(project.sar.iter().flat_map(sar::all_measurements));
    cover::write_with_cover(report.results, Filing::Part0, body)
}

fn pd_char(project: &Project, pd: &PdReport) -> Result<Vec<WordBlock>> {
    let mut blocks = vec![device::cites_the_simulation_report(project)];
    blocks.extend(pd_states::states(pd));
    blocks.extend(section(ChapterName::Surfaces, "Evaluation surfaces", pd_surfaces::surfaces(project, pd)));
    blocks.extend(section(ChapterName::Method, "Method", pd_setup::method(pd)));
    blocks.extend(pd_setup::worst_case_maps(pd)?);
    blocks.extend(pd_setup::codebook(pd));
    blocks.extend(section(ChapterName::Validation, "Validation of the simulation", pd_validation::validation(pd)?));
    blocks.extend(section(ChapterName::DesignTarget, "PD design target", pd_targets::design_target(pd)));
    blocks.extend(section(ChapterName::DeltaMin, "Influence of the housing: Δmin", pd_validation::delta_min(pd)?));
    blocks.extend(section(ChapterName::PdAtLimit, "PD at input.power.limit", pd_limits::pd_at_limit(pd)));
    blocks.extend(section(ChapterName::OtherSurfaces, "Other surfaces", pd_validation::other_surfaces(pd)));
    blocks.extend(section(ChapterName::Equations, "Equations of input.power.limit", pd_limits::equations(pd)));
    if !pd.rules.backoffs.is_empty() {
        blocks.extend(section(ChapterName::Backoffs, "Back-offs", pd_limits::backoffs(pd)));
    }
    blocks.extend(section(ChapterName::Limits, "PD Char: input.power.limit", pd_limits::limits(pd)?));
    Ok(blocks)
}
