//! The review's chapter on what the limits cost in range. The document to be filed has none.

use indexmap::IndexMap;

use super::description::{Block, Chapter, Figure, Listing};
use super::pd_part::PdPart;
use super::plots::{Directions, Distribution, Plot, Shown};
use super::tables;
use crate::coverage::{BandCoverage, Beams, ChannelCoverage, Coverage, Marks, Power};
use crate::index::TypedIndex;
use crate::limits::Device;
use crate::names::file_safe;
use crate::problem::Result;
use crate::table::Table;

/// Of a map's colours, below the band's peak.
const MAP_RANGE_DB: f64 = 20.0;

const CURVES: [(&str, Beams, Power); 4] = [
    ("beams, full", Beams::Single, Power::Max),
    ("beams, limit", Beams::Single, Power::Limit),
    ("pairs, full", Beams::Pairs, Power::Max),
    ("pairs, limit", Beams::Pairs, Power::Limit),
];

const ON_COVERAGE: &str = "In each direction the best beam of all modules serves: at full power, or at what it can \
    keep up under its own limit. This changes no limit. The plots are of the mid channel.";
const ON_NEVER_BEST: &str = "At the limits, these are the best in no direction on any channel. \
    The command pdchar design proposes a codebook that costs less.";
const ON_GAIN: &str =
    "The rows of gain are of single beams fed 1 mW in all, so their figures are realized gain in dBi.";

pub(super) fn describe<'a>(part: &PdPart<'a>, coverage: &'a Coverage) -> Result<Chapter<'a>> {
    let device = part.device;
    let medians = Listing::of("Median EIRP over the sphere", tables::coverage_overview(device, coverage));
    let mut blocks = vec![ON_COVERAGE.into(), medians.into()];
    for band in &coverage.bands {
        blocks.push(Block::Figures(figures(device, band)));
    }
    if coverage.bands.iter().any(|band| Marks::of_band(&device.bands[band.band].name).is_some()) {
        blocks.push(Block::Text(format!(
            "The marks are the least peak and median EIRP of {}. A device is tested for them at full power, \
             so they are no verdict here.",
            Marks::SOURCE
        )));
    }
    let never_best = never_best(device, coverage);
    blocks.push(
        if never_best.rows.is_empty() { "Every beam and pair is the best somewhere." } else { ON_NEVER_BEST }.into(),
    );
    blocks.push(Listing::of("Never the best", never_best).into());
    blocks.push(ON_GAIN.into());
    blocks.push(Listing::of_result("Coverage per channel", part.tables, "coverage")?.into());
    blocks.push(Listing::of_result("EIRP", part.tables, "eirp")?.only_in_workbook().into());
    Ok(Chapter::new("Coverage", blocks))
}

fn figures<'a>(device: &'a Device, coverage: &'a BandCoverage) -> Vec<Figure<'a>> {
    let band = &device.bands[coverage.band];
    let channel = &coverage.channels[band.mid()];
    let file_name = |kind: &str| format!("{kind}_{}", file_safe(&band.name));

    let curves = CURVES.iter().filter_map(|&(name, beams, power)| Some((name, channel.map(beams, power)?)));
    let title = format!("{}: EIRP over the sphere", band.name);
    let distribution = Distribution::new(title, &Vec::from_iter(curves), Marks::of_band(&band.name));
    let transmitter = coverage.transmitter;
    let caption = format!(
        "At {} dBm per port, and at the limits with a duty cycle of {} %.",
        transmitter.max_power.0, transmitter.duty_cycle_pct
    );
    let mut figures = vec![Figure::new(file_name("coverage"), caption, Plot::Distribution(distribution))];
    if device.codebook.sections_in(coverage.band).count() > 1 {
        let modules = Plot::Directions(serving_modules(device, &band.name, channel));
        figures.push(Figure::new(file_name("modules"), "The module of the best single beam, at the limits.", modules));
    }

    // Beams and pairs share one scale, so that their colours compare.
    let at_limit = |beams| channel.map(beams, Power::Limit);
    let kinds = [(Beams::Single, "single beams"), (Beams::Pairs, "pairs")];
    let peaks_dbm = kinds.iter().filter_map(|&(beams, _)| Some(at_limit(beams)?.statistics.peak_db));
    let peak_dbm = peaks_dbm.fold(f64::MIN, f64::max);
    for (beams, words) in kinds {
        let Some(map) = at_limit(beams) else { continue };
        let shown = Shown::Eirp { levels_dbm: &map.levels_db, scale_dbm: peak_dbm - MAP_RANGE_DB..peak_dbm };
        let plot =
            Directions { title: format!("{}: sustained EIRP of {words}", band.name), sphere: &map.sphere, shown };
        let caption = format!("The best of the {words} in each direction, each at its own limit.");
        figures.push(Figure::new(file_name(&format!("eirp_{beams}")), caption, Plot::Directions(plot)));
    }
    figures
}

fn serving_modules<'a>(device: &'a Device, band_name: &str, channel: &'a ChannelCoverage) -> Directions<'a> {
    let reach = &channel.single;
    let serving = reach.served_by.iter().map(|&entry| device.beam(entry).module.position()).collect();
    Directions {
        title: format!("{band_name}: which module serves"),
        sphere: &reach.at_limit.sphere,
        shown: Shown::Modules { serving, names: device.module_names().collect() },
    }
}

/// A row per band and module that has any.
fn never_best(device: &Device, coverage: &Coverage) -> Table {
    let mut by_section = IndexMap::<_, Vec<_>>::new();
    for &entry in coverage.bands.iter().flat_map(|band| &band.never_best) {
        by_section.entry(device.codebook.section_of(entry)).or_default().push(entry);
    }
    let ids = |entries: &[_], are_pairs: bool| {
        let own = entries.iter().filter(|&&entry| device.codebook.partner_id(entry).is_some() == are_pairs);
        own.map(|&entry| device.codebook.ids(entry)).collect::<Vec<_>>().join(", ")
    };
    Table::of(
        "never_best",
        by_section.values(),
        &[
            ("band", &|entries| (&device.band(entries[0]).name).into()),
            ("module", &|entries| (&device.module(entries[0]).name).into()),
            ("beams", &|entries| ids(entries, false).into()),
            ("pairs", &|entries| ids(entries, true).into()),
        ],
    )
}
