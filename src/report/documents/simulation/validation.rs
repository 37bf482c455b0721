//! The chapter that sets the measurements and their scans beside the simulation.

use crate::limits::Purpose;
use crate::problem::Result;
use crate::project::ScanContent;
use crate::report::contents::PdReport;
use crate::report::docx::blocks::{introduction, numbered_labels, picture, plain, with_references};
use crate::report::docx::pd_measurements::{NOT_VALIDATED, measured_for, measurement_setup, measurement_table};
use crate::report::docx::phrases::{density, fixed};
use crate::report::equations::Equation;
use crate::report::figures::ValidationFigure;
use crate::word::{Inline, WordBlock, WordFigure, text};

/// Two figures of this height fit on a page.
const HEIGHT_CM: f64 = 9.0;

pub(super) fn validation(pd: &PdReport) -> Result<Vec<WordBlock>> {
    if measured_for(pd, Purpose::Validation).is_empty() {
        return Ok(vec![plain(NOT_VALIDATED)]);
    }
    let table = measurement_table(pd, Purpose::Validation, "Measured and simulated PD")
        .column("Simulated (W/m²)", |row| density(row.simulated_w_m2))
        .column("Δ (dB)", |row| fixed(row.delta().map(|delta| delta.0), 2));
    let mut blocks = measurement_setup(pd);
    blocks.extend([
        introduction("validation", " compares each measurement with the simulation at the same input power:"),
        Equation::Delta.block(),
        table.build(),
    ]);
    blocks.extend(maps_and_scans(pd)?);
    Ok(blocks)
}

fn maps_and_scans(pd: &PdReport) -> Result<Vec<WordBlock>> {
    let has_a_picture = |shown: &&ValidationFigure| shown.plot.is_some() || shown.beam.scan.is_some();
    let figures = Vec::from_iter(pd.figures.validations.iter().filter(has_a_picture));
    if figures.is_empty() {
        return Ok(Vec::new());
    }
    let labels = numbered_labels("scan", figures.len());
    let mut explained = ".".to_owned();
    if figures.iter().any(|shown| shown.peaks_apart_mm.is_some()) {
        explained += " Where one colour bar serves two maps, they share their scales of PD and of length. The outline \
            on each is the averaging area at its peak, and the distance between the peaks is that of their centres.";
    }
    let mut blocks =
        vec![with_references("The distribution of each validated beam's PD is shown in ", &labels, &explained)];
    for (shown, label) in figures.into_iter().zip(labels) {
        blocks.push(figure(shown, label)?);
    }
    Ok(blocks)
}

fn figure(shown: &ValidationFigure, label: String) -> Result<WordBlock> {
    let mut pictures = Vec::from_iter(shown.plot.as_ref().map(picture).transpose()?);
    if let Some(ScanContent::Picture(scan)) = &shown.beam.scan {
        pictures.push(scan.clone());
    }
    let name = &shown.name;
    let mut caption = match (&shown.beam.simulated, &shown.beam.scan) {
        (Some(_), Some(_)) => text![format!("Simulated (left) and measured PD of {name}")],
        (Some(_), None) => text![format!("Simulated PD of {name} "), Inline::blank("Measured scan")],
        (None, _) => text![format!("Measured PD of {name}")],
    };
    caption.extend(shown.peaks_apart_mm.map(|mm| format!(". Peaks {mm:.1} mm apart").into()));
    Ok(WordBlock::Figure(WordFigure { label, caption: Some(caption), pictures, max_height_cm: HEIGHT_CM }))
}
