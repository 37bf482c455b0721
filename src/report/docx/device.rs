//! What both documents say of the device.

use super::blocks::{introduction, numbered_labels, plain, with_references};
use super::cover::{details_table, stated_or_blank, template_has_cover};
use super::pd_tables::per_section;
use super::phrases::{as_given, listed};
use crate::codebook::ModuleCodebook;
use crate::device::Device;
use crate::project::{Filing, Project};
use crate::word::{Inline, WordBlock, WordFigure};

/// Returns the user's description, after the details that a template's cover may lack.
pub(crate) fn description(project: &Project, filing: Filing) -> Vec<WordBlock> {
    let mut blocks = Vec::new();
    if template_has_cover(project) {
        let details = project.details.of(filing);
        let mut table = details_table(details);
        table.caption = Some("The device and this report".to_owned());
        table.rows.insert(0, stated_or_blank("Title", Some(&details.title)));
        blocks.push(WordBlock::Table(table));
    }
    blocks.extend(project.details.description.iter().cloned().map(plain));
    if project.details.description.is_empty() {
        blocks.push(plain(Inline::blank("Description of the device")));
    }
    blocks
}

pub(crate) fn modules(device: &Device) -> [WordBlock; 2] {
    let band = |section: &ModuleCodebook| &device.bands[section.band];
    let channels =
        |section: &ModuleCodebook| listed(band(section).channels.iter().map(|channel| as_given(channel.ghz)));
    let table = per_section(device, "modules", "mmWave bands and antenna modules")
        .column("Channels evaluated (GHz)", |section| channels(section))
        .column("Beams", |section| section.beams.len().to_string())
        .column("Beam pairs", |section| (section.entries.len() - section.beams.len()).to_string());
    [introduction("modules", " lists the device's mmWave bands and antenna modules."), table.build()]
}

pub(crate) fn figures(project: &Project) -> Vec<WordBlock> {
    let figures = &project.details.figures;
    let labels = numbered_labels("device", figures.len());
    let mut blocks =
        Vec::from_iter((!labels.is_empty()).then(|| with_references("The device is shown in ", &labels, ".")));
    for (figure, label) in figures.iter().zip(labels) {
        blocks.push(WordBlock::Figure(WordFigure::of_the_user(label, figure.picture.clone(), figure.caption.clone())));
    }
    blocks
}
