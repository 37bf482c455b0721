//! `simulation_report.docx` is the Power Density Simulation Report, which `report.docx` cites.
//!
//! Like that document, it must show no beam's weights, no path and no working note.

mod model;
mod results;
mod validation;

use crate::problem::Result;
use crate::project::{ChapterName, Filing, NUMBER, Project};
use crate::report::contents::{PdReport, Report};
use crate::report::docx::blocks::{chapter, paragraph};
use crate::report::docx::{closing, cover, device, pd_setup, pd_states, pd_surfaces};
use crate::word::{Inline, WordBlock, text};

pub(super) fn write(report: &Report, pd: &PdReport) -> Result<Vec<u8>> {
    let project = report.results.project;
    let mut body = chapter(ChapterName::Device, "The device and its modules", device_and_modules(project, pd));
    body.extend(chapter(ChapterName::Model, "Simulation model", model::model(project)));
    body.extend(chapter(ChapterName::Method, "Method", pd_setup::method(pd)));
    body.extend(chapter(ChapterName::Surfaces, "Evaluation surfaces", pd_surfaces::surfaces(project, pd)));
    body.extend(chapter(ChapterName::Validation, "Validation", validation::validation(pd)?));
    body.extend(chapter(ChapterName::Results, "Results", results::results(pd)?));
    body.extend(chapter(ChapterName::OtherSurfaces, "Ratio of each surface to the worst", results::ratios(pd)));
    body.extend(closing::closing_chapters(report, Filing::SimulationReport));
    cover::write_with_cover(report.results, Filing::SimulationReport, body)
}

fn device_and_modules(project: &Project, pd: &PdReport) -> Vec<WordBlock> {
    let mut blocks = vec![paragraph(text![
        "This report gives the simulated power density (PD) of every beam and beam pair of the device's mmWave \
         modules. Report ",
        Inline::text_or_blank(project.details.part0.value_of(NUMBER), "Number of the characterization report"),
        " derives from it the highest power of each beam, which is called its limit here.",
    ])];
    blocks.extend(device::description(project, Filing::SimulationReport));
    blocks.extend(device::modules(pd.device));
    blocks.extend(device::figures(project));
    blocks.extend(pd_states::states(pd));
    blocks.extend(pd_setup::codebook(pd));
    blocks
}
