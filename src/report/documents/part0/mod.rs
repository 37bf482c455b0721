//! `report.docx` is the document to be filed, in the order and the terms of a Part 0 report.
//!
//! It must show no beam's weights, no path and no working note. Every sentence must be true of this run's settings.

mod device;
mod nomenclature;
mod pd_limits;
mod pd_setup;
mod pd_states;
mod pd_surfaces;
mod pd_tables;
mod pd_targets;
mod pd_validation;
mod sar;

use crate::problem::Result;
use crate::report::contents::Report;
use crate::report::docx::{blocks, closing, cover};

pub(super) fn write(report: &Report) -> Result<Vec<u8>> {
    let project = report.results.project;
    let mut body = device::device_under_test(project);
    body.extend(nomenclature::nomenclature(project));
    body.extend(project.sar.iter().flat_map(sar::characterization));
    if let Some(pd) = &report.pd {
        body.push(blocks::chapter("Power density characterization"));
        body.extend(pd_states::states(pd));
        body.extend(pd_surfaces::surfaces(project, pd));
        body.extend(pd_setup::method(pd)?);
        body.extend(pd_setup::codebook(pd));
        body.extend(pd_validation::validation(pd)?);
        body.extend(pd_targets::design_target(pd));
        body.extend(pd_validation::delta_min(pd)?);
        body.extend(pd_limits::pd_at_limit(pd));
        body.extend(pd_validation::other_surfaces(pd));
        body.extend(pd_limits::equations(pd));
        body.extend(pd_limits::backoffs(pd));
        body.extend(pd_limits::limits(pd)?);
    }
    body.extend(closing::closing_chapters(report));
    body.extend(project.sar.iter().flat_map(sar::appendix));

    let subject = match (&report.sar, &report.pd) {
        (Some(_), Some(_)) => "SAR and Power Density",
        (Some(_), None) => "SAR",
        (None, _) => "Power Density",
    };
    let part = if project.details.is_for_the_fcc { "Part 0: " } else { "" };
    cover::write_with_cover(report.results, &format!("{part}{subject} Characterization"), body)
}
