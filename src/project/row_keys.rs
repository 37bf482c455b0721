//! Reads the keys that the project's tables share: which beam, channel and area a row is about.

use super::laboratory::Laboratory;
use crate::device::{Band, Device};
use crate::index::{BeamIndex, ChannelIndex, EntryIndex};
use crate::limits::{Criterion, PdRules};
use crate::problem::{Problem, Result};
use crate::table::{Column, Row, SAME_FREQUENCY, Sheet};

pub(super) const AREA: Column =
    Column::optional("area_cm2", &["averagingareacm2", "avgareacm2"]).or_else("the project's area");

pub(super) fn several_bands(sheet: &Sheet) -> Problem {
    sheet.problem(
        "the column band is missing, and the project has several",
        "add the column, or name the band in the caption or the sheet's name",
    )
}

/// The parts of the project that a table of power densities is checked against.
#[derive(Clone, Copy)]
pub(super) struct TableContext<'a> {
    pub device: &'a Device,
    pub rules: &'a PdRules,
    pub laboratory: &'a Laboratory,
    /// Every beam of the codebook could be read.
    pub codebook_is_complete: bool,
}

/// Returns the beam that a row names. If the codebook is incomplete, an unknown beam gives `None` and no new problem.
pub(super) fn beam_of(row: Row, context: TableContext) -> Result<Option<BeamIndex>> {
    let device = context.device;
    let locate = |problem| row.locate(problem);
    if !row.sheet.has("band") && device.bands.len() > 1 {
        return Err(several_bands(row.sheet));
    }
    let only_band = device.bands.span().first();
    let band = if row.sheet.has("band") { device.find_band(row.name("band")?).map_err(locate)? } else { only_band };
    let id = row.beam_id()?;
    let Some(beam) = device.codebook.beam(band, id) else {
        let cause = format!("beam {id} is not in the codebook of {}", device.bands[band].name);
        let unknown = row.problem(cause, "correct the row, or add the beam to the codebook");
        return if context.codebook_is_complete { Err(unknown) } else { Ok(None) };
    };
    let module = device.codebook.beams[beam].module;
    if let Some(stated) = row.text("module")
        && device.find_module(stated).map_err(locate)? != module
    {
        let cause = format!("beam {id} belongs to {}, not to {stated}", device.modules[module].name);
        return Err(row.problem(cause, "correct the beam or the module"));
    }
    Ok(Some(beam))
}

/// Finds a channel by its frequency in GHz or MHz, or else by its name.
pub(super) fn channel_of(row: Row, band: &Band, text: &str) -> Result<ChannelIndex> {
    if let Some(position) = row.sheet.position("channel")
        && let Ok(number) = row.figure_in(position, text)
    {
        let is_this = |frequency: f64| (frequency / number.value - 1.0).abs() < SAME_FREQUENCY;
        if let Some(channel) = band.channels.find(|channel| is_this(channel.ghz) || is_this(1e3 * channel.ghz)) {
            return Ok(channel);
        }
    }
    band.find_channel(text).map_err(|problem| row.locate(problem))
}

pub(super) fn criterion_of(
    row: Row,
    context: TableContext,
    entry: EntryIndex,
    channel: ChannelIndex,
) -> Result<Criterion> {
    let TableContext { device, rules, .. } = context;
    let ghz = device.band(entry).channels[channel].ghz;
    let area_cm2 = row.positive("area_cm2")?.unwrap_or(rules.regime.main_area_cm2(ghz));
    rules.criterion(device.codebook.section_of(entry), ghz, area_cm2).map_err(|problem| row.locate(problem))
}
