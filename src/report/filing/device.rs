//! The chapter on the device.

use super::parts::{Columns, as_given, chapter, listed, paragraph, plain, references};
use super::sources::Sources;
use crate::codebook::Section;
use crate::limits::Device;
use crate::project::Particulars;
use crate::word::{Block, Cell, Figure, Span, Table, text};

const FIGURE_CM: f64 = 10.0;

/// The lines of the cover.
pub(super) fn particulars(particulars: &Particulars, caption: Option<String>) -> Block {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for line in &particulars.lines {
        rows.push(vec![line.title.into(), Span::given_or_blank(line.value.clone(), line.title).into()]);
    }
    Block::Table(Table { caption, rows, ..Table::default() })
}

pub(super) fn describe(sources: &Sources) -> Vec<Block> {
    let own = &sources.project.particulars;
    let mut blocks = vec![chapter("Device under test"), purpose(sources)];
    if sources.template_has_cover() {
        blocks.push(particulars(own, Some("The device and this report".to_owned())));
    }
    blocks.extend(own.description.iter().cloned().map(plain));
    if own.description.is_empty() {
        blocks.push(plain(Span::blank("Description of the device")));
    }
    if let Some(part) = sources.pd {
        blocks.push(paragraph(text![Span::to("bands"), " lists the device's mmWave bands and antenna modules."]));
        blocks.push(bands(part.device));
    }
    let labels: Vec<String> = (0..own.figures.len()).map(|index| format!("own figure {index}")).collect();
    if !labels.is_empty() {
        blocks.push(paragraph([text!["The device is shown in "], references(&labels), text!["."]].concat()));
    }
    for (figure, label) in own.figures.iter().zip(labels) {
        let caption = Some(Span::given_or_blank(figure.caption.clone(), "Caption"));
        blocks.push(Block::Figure(Figure { label, caption, picture: figure.picture.clone(), tallest_cm: FIGURE_CM }));
    }
    blocks
}

fn purpose(sources: &Sources) -> Block {
    let mut text = "This report determines the highest time-averaged powers at which the device meets its design \
        targets for RF exposure."
        .to_owned();
    if sources.project.sar.is_some() {
        text += " The SAR Char gives that power, Plimit, for each band and device state that is assessed by SAR.";
    }
    if sources.pd.is_some() {
        text += " The PD Char gives it, as input.power.limit, for each beam and beam pair of the mmWave modules.";
    }
    plain(text)
}

fn bands(device: &Device) -> Block {
    let band = |section: &Section| &device.bands[section.band];
    let channels = |section: &Section| listed(band(section).channels.iter().map(|channel| as_given(channel.ghz)));
    Columns::new("bands", "mmWave bands and antenna modules", &device.codebook.sections)
        .with("Band", |section| band(section).name.clone())
        .with("Module", |section| device.modules[section.module].name.clone())
        .with("Channels evaluated (GHz)", |section| channels(section))
        .with("Beams", |section| section.beams.len().to_string())
        .with("Beam pairs", |section| (section.entries.len() - section.beams.len()).to_string())
        .done()
}
