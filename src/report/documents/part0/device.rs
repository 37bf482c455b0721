//! The chapter on the device.

use super::pd_tables::per_section;
use crate::codebook::ModuleCodebook;
use crate::device::Device;
use crate::project::Project;
use crate::report::docx::blocks::{chapter, introduction, numbered_labels, plain, with_references};
use crate::report::docx::cover::{details_table, template_has_cover};
use crate::report::docx::phrases::{as_given, listed};
use crate::word::{Inline, WordBlock, WordFigure};

const FIGURE_HEIGHT_CM: f64 = 10.0;

pub(super) fn device_under_test(project: &Project) -> Vec<WordBlock> {
    let details = &project.details;
    let mut blocks = vec![chapter("Device under test"), purpose(project)];
    if template_has_cover(project) {
        blocks.push(details_table(details, Some("The device and this report".to_owned())));
    }
    blocks.extend(details.description.iter().cloned().map(plain));
    if details.description.is_empty() {
        blocks.push(plain(Inline::blank("Description of the device")));
    }
    if let Some(pd) = &project.pd {
        blocks.push(introduction("bands", " lists the device's mmWave bands and antenna modules."));
        blocks.push(bands(&pd.device));
    }
    let labels = numbered_labels("device", details.figures.len());
    if !labels.is_empty() {
        blocks.push(with_references("The device is shown in ", &labels, "."));
    }
    for (figure, label) in details.figures.iter().zip(labels) {
        let caption = Some(Inline::text_or_blank(figure.caption.clone(), "Caption"));
        let picture = figure.picture.clone();
        blocks.push(WordBlock::Figure(WordFigure { label, caption, picture, max_height_cm: FIGURE_HEIGHT_CM }));
    }
    blocks
}

fn purpose(project: &Project) -> WordBlock {
    let mut text = "This report determines the highest time-averaged powers at which the device meets its design \
        targets for RF exposure."
        .to_owned();
    if project.sar.is_some() {
        text += " The SAR Char gives that power, Plimit, for each band and device state that is assessed by SAR.";
    }
    if project.pd.is_some() {
        text += " The PD Char gives it, as input.power.limit, for each beam and beam pair of the mmWave modules.";
    }
    plain(text)
}

fn bands(device: &Device) -> WordBlock {
    let band = |section: &ModuleCodebook| &device.bands[section.band];
    let channels =
        |section: &ModuleCodebook| listed(band(section).channels.iter().map(|channel| as_given(channel.ghz)));
    per_section(device, "bands", "mmWave bands and antenna modules")
        .column("Channels evaluated (GHz)", |section| channels(section))
        .column("Beams", |section| section.beams.len().to_string())
        .column("Beam pairs", |section| (section.entries.len() - section.beams.len()).to_string())
        .build()
}
