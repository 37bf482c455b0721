//! The figures of spherical coverage. They show the mid channel of a band.

use super::figure::{ReportFigure, with_state};
use crate::coverage::{BandCoverage, Beams, EirpRequirements, Power};
use crate::device::Device;
use crate::index::TypedIndex;
use crate::names::file_safe;
use crate::report::plots::{EirpCdfPlot, Plot, SpherePlot, SphereQuantity};

/// The colour scale of an EIRP map reaches this far below the band's peak.
const MAP_RANGE_DB: f64 = 20.0;

const CURVES: [(&str, Beams, Power); 4] = [
    ("beams, full", Beams::Single, Power::Max),
    ("beams, limit", Beams::Single, Power::Limit),
    ("pairs, full", Beams::Pairs, Power::Max),
    ("pairs, limit", Beams::Pairs, Power::Limit),
];

pub(crate) fn coverage_of_band<'a>(device: &'a Device, coverage: &'a BandCoverage) -> Vec<ReportFigure<'a>> {
    let mut figures = vec![distribution(device, coverage)];
    if device.codebook.sections_in(coverage.band).count() > 1 {
        figures.push(serving_modules(device, coverage));
    }
    figures.extend(eirp_maps(device, coverage));
    figures
}

fn band_name(device: &Device, coverage: &BandCoverage) -> String {
    device.in_state(device.bands[coverage.band].name.clone(), coverage.state)
}

fn file_stem(kind: &str, device: &Device, coverage: &BandCoverage) -> String {
    with_state(format!("{kind}_{}", file_safe(&device.bands[coverage.band].name)), device, coverage.state)
}

fn distribution<'a>(device: &Device, coverage: &BandCoverage) -> ReportFigure<'a> {
    let band = &device.bands[coverage.band];
    let channel = &coverage.channels[band.mid()];
    let curves = CURVES.iter().filter_map(|&(name, beams, power)| Some((name, channel.map(beams, power)?)));
    let title = format!("{}: EIRP over the sphere", band_name(device, coverage));
    let plot = EirpCdfPlot::new(title, &Vec::from_iter(curves), EirpRequirements::of_band(&band.name));
    let caption = format!(
        "At {} dBm per port, and at the limits with a duty cycle of {} %.",
        coverage.transmitter.max_power.0, coverage.transmitter.duty_cycle_pct
    );
    ReportFigure::new(file_stem("coverage", device, coverage), caption, Plot::Distribution(plot))
}

fn serving_modules<'a>(device: &'a Device, coverage: &'a BandCoverage) -> ReportFigure<'a> {
    let band = &device.bands[coverage.band];
    let best = &coverage.channels[band.mid()].single;
    let serving = best.served_by.iter().map(|&entry| device.beam(entry).module.position()).collect();
    let shown = SphereQuantity::Modules { serving, names: device.module_names().collect() };
    let plot = SpherePlot {
        title: format!("{}: which module serves", band_name(device, coverage)),
        sphere: &best.at_limit.sphere,
        shown,
    };
    let caption = "The module of the best single beam, at the limits.";
    ReportFigure::new(file_stem("modules", device, coverage), caption, Plot::Directions(plot))
}

/// Returns the maps of single beams and of pairs. They share one scale, so that their colours can be compared.
fn eirp_maps<'a>(device: &Device, coverage: &'a BandCoverage) -> Vec<ReportFigure<'a>> {
    let band = &device.bands[coverage.band];
    let at_limit = |beams| coverage.channels[band.mid()].map(beams, Power::Limit);
    let kinds = [(Beams::Single, "single beams"), (Beams::Pairs, "pairs")];
    let peaks_dbm = kinds.iter().filter_map(|&(beams, _)| Some(at_limit(beams)?.statistics.peak_db));
    let peak_dbm = peaks_dbm.fold(f64::MIN, f64::max);
    let mut figures = Vec::new();
    for (beams, noun) in kinds {
        let Some(map) = at_limit(beams) else { continue };
        let shown = SphereQuantity::Eirp { levels_dbm: &map.levels_db, scale_dbm: peak_dbm - MAP_RANGE_DB..peak_dbm };
        let plot = SpherePlot {
            title: format!("{}: sustained EIRP of {noun}", band_name(device, coverage)),
            sphere: &map.sphere,
            shown,
        };
        let caption = format!("The best of the {noun} in each direction, each at its own limit.");
        let file_stem = file_stem(&format!("eirp_{beams}"), device, coverage);
        figures.push(ReportFigure::new(file_stem, caption, Plot::Directions(plot)));
    }
    figures
}
