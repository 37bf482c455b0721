//! Warns of settings and of given densities that can be used, but look like a mistake.

use indexmap::IndexSet;

use super::rating::{RatedDensities, RatedDensity};
use super::regime::{BuiltInRegime, Regime, RegimeSource, STANDARD_AREA_CM2};
use super::rules::PdRules;
use crate::device::Device;
use crate::finding::{Findings, about_limits};
use crate::index::{EntryIndex, SectionIndex};
use crate::names::Fr2Band;
use crate::units::Db;

/// A pair may lie this far below its stronger beam, since another tool's table is rounded and may have sampled the
/// phase coarsely. The value is our choice.
const BELOW_BEAM: Db = Db(0.1);

/// A pair may lie this far above (√PD₁ + √PD₂)², which bounds plane waves exactly but near fields only roughly. The
/// value is our choice.
const ABOVE_BEAMS: Db = Db(1.0);

pub(crate) fn check_settings(device: &Device, rules: &PdRules, findings: &mut Findings) {
    for section in device.codebook.sections.indices() {
        check_dead_band(device, section, rules, findings);
    }
    for limit in rules.regime.limits.iter().filter(|limit| rules.regime.is_fcc() && limit.area_cm2 > STANDARD_AREA_CM2)
    {
        let place = format!("area_cm2 = {}", limit.area_cm2);
        findings.record(about_limits::AREA_TOO_LARGE, place, "The FCC averages over 4 cm².");
    }
    check_stated_regime(device, &rules.regime, findings);
    for band in &device.bands {
        let Some(known) = Fr2Band::named(&band.name) else { continue };
        let cause = format!("Band {} runs from {} to {} GHz.", known.name, known.low_ghz, known.high_ghz);
        for channel in band.channels.iter().filter(|channel| !known.holds(channel.ghz)) {
            let place = format!("{} {} ({} GHz)", band.name, channel.name, channel.ghz);
            findings.record(about_limits::CHANNEL_OUTSIDE_BAND, place, &cause);
        }
    }
}

/// No built-in limit for the general public is higher than ICNIRP's, so a stated one that is may well be mistyped.
fn check_stated_regime(device: &Device, regime: &Regime, findings: &mut Findings) {
    // A regulator may round ICNIRP's figures. The value is our choice.
    const ROUNDING: Db = Db(0.1);
    const CAUSE: &str = "On these channels the regime has no limit over 4 cm² or less that is as low as ICNIRP's for \
        the general public.";
    if matches!(regime.source, RegimeSource::BuiltIn(_)) {
        return;
    }
    let icnirp = Regime::built_in(BuiltInRegime::Icnirp, STANDARD_AREA_CM2);
    for band in &device.bands {
        for channel in &band.channels {
            let ghz = channel.ghz;
            let most_w_m2 = icnirp.limit_w_m2(ghz, STANDARD_AREA_CM2) * ROUNDING.ratio();
            let is_as_low = |area_cm2| area_cm2 <= STANDARD_AREA_CM2 && regime.limit_w_m2(ghz, area_cm2) <= most_w_m2;
            if !regime.areas_cm2(ghz).into_iter().any(is_as_low) {
                let area_cm2 = regime.main_area_cm2(ghz);
                let figures = format!("{:.1} W/m² over {area_cm2} cm²", regime.limit_w_m2(ghz, area_cm2));
                findings.record(
                    about_limits::REGIME_LENIENT,
                    format!("{} {} ({figures})", band.name, channel.name),
                    CAUSE,
                );
            }
        }
    }
}

/// A device may measure above the simulation by the dead band and keep its limits, so the margin between the design
/// target and the exposure limit must be at least as wide.
fn check_dead_band(device: &Device, index: SectionIndex, rules: &PdRules, findings: &mut Findings) {
    let section = &device.codebook.sections[index];
    let margins = &rules.margins[index];
    let channels = device.bands[section.band].channels.iter();
    let criteria = channels.flat_map(|channel| rules.criteria(index, channel.ghz));
    let least_ratio = criteria.map(|criterion| criterion.limit_w_m2 / criterion.target_w_m2).fold(f64::MAX, f64::min);
    let margin = margins.total_uncertainty.unwrap_or(Db::from_ratio(least_ratio));
    if margins.txagc_uncertainty > margin {
        let cause = format!(
            "txagc_uncertainty_db is part of the total uncertainty, yet above its {:.2} dB. A device could then \
             measure over the exposure limit and keep its limits.",
            margin.0
        );
        let mut place = format!("txagc_uncertainty_db = {}", margins.txagc_uncertainty.0);
        if rules.has_different_margins() {
            place += &format!(" ({})", device.section_name(section));
        }
        findings.record(about_limits::DEAD_BAND_TOO_WIDE, place, cause);
    }
}

/// Checks the pairs of another tool's table. At its worst phase, a pair obeys max(PD₁, PD₂) ≤ PD ≤ (√PD₁ + √PD₂)².
pub(crate) fn check_pair_densities(device: &Device, densities: &RatedDensities, findings: &mut Findings) {
    const TOO_LOW: &str = "The pair's density is below that of its stronger beam alone.";
    const TOO_HIGH: &str = "The pair's density is more than its two beams can give in phase, so theirs are too low.";
    let codebook = &device.codebook;
    for (pair, entry) in codebook.entries.indexed().filter(|(_, entry)| entry.second.is_some()) {
        let singles: Vec<EntryIndex> = entry.beams().map(|beam| codebook.single(beam)).collect();
        let cases: IndexSet<_> = densities[pair].iter().map(|density| (density.state, density.channel)).collect();
        for (state, channel) in cases {
            let place = || device.in_state(device.entry_name(pair), state);
            let worst = |entry: EntryIndex| {
                let on_channel =
                    densities[entry].iter().filter(|density| density.state == state && density.channel == channel);
                on_channel.map(RatedDensity::share_of_target).fold(0.0, f64::max)
            };
            let stronger = singles.iter().map(|&single| worst(single)).fold(0.0, f64::max);
            let in_phase = singles.iter().map(|&single| worst(single).sqrt()).sum::<f64>().powi(2);
            if worst(pair) * BELOW_BEAM.ratio() < stronger {
                findings.record(about_limits::PAIR_BELOW_BEAM, place(), TOO_LOW);
            } else if worst(pair) > in_phase * ABOVE_BEAMS.ratio() {
                findings.record(about_limits::PAIR_ABOVE_BEAMS, place(), TOO_HIGH);
            }
        }
    }
}
