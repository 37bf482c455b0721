//! Settings and given densities that can be used, but look like a slip.

use super::rating::{Densities, Density};
use super::regime::{Rules, STANDARD_AREA_CM2};
use crate::device::Device;
use crate::finding::Findings;
use crate::index::EntryIndex;
use crate::names::Fr2Band;
use crate::units::Db;

/// Our choice: another tool's table is rounded, and may have sampled the phase coarsely.
const BELOW_BEAM: Db = Db(0.1);

/// Our choice: the sum of two amplitudes bounds a plane wave's density, and a near field's only roughly.
const ABOVE_BEAMS: Db = Db(1.0);

pub(crate) fn doubt_settings(device: &Device, rules: &Rules, findings: &mut Findings) {
    doubt_dead_band(device, rules, findings);
    if rules.area_cm2 > STANDARD_AREA_CM2 {
        let message =
            "The FCC averages over 4 cm². A larger area lowers the mean and raises the limits; remove area_cm2.";
        findings.warn("area-too-large", format!("area_cm2 = {}", rules.area_cm2), message);
    }
    for band in &device.bands {
        let Some(known) = Fr2Band::named(&band.name) else { continue };
        let Fr2Band { name, low_ghz, high_ghz, .. } = known;
        let message = format!(
            "Band {name} runs from {low_ghz} to {high_ghz} GHz. \
             Correct channels_ghz, and check that the simulation is of this band."
        );
        for channel in band.channels.iter().filter(|channel| !known.holds(channel.ghz)) {
            let place = format!("{} {} ({} GHz)", band.name, channel.name, channel.ghz);
            findings.warn("channel-outside-band", place, &message);
        }
    }
}

/// A device may measure above the simulation by the dead band and keep its limits, so the margin must hold that.
fn doubt_dead_band(device: &Device, rules: &Rules, findings: &mut Findings) {
    let channels = device.bands.iter().flat_map(|band| &band.channels);
    let criteria = channels.flat_map(|channel| rules.criteria(channel.ghz));
    let least_ratio = criteria.map(|criterion| criterion.limit_w_m2 / criterion.target_w_m2).fold(f64::MAX, f64::min);
    let margin = rules.total_uncertainty.unwrap_or(Db::from_ratio(least_ratio));
    if rules.txagc_uncertainty > margin {
        let message = format!(
            "txagc_uncertainty_db is part of the total uncertainty, yet above its {:.2} dB. A device could then \
             measure over the exposure limit and keep its limits. Check whether the two are swapped.",
            margin.0
        );
        findings.warn("dead-band-too-wide", format!("txagc_uncertainty_db = {}", rules.txagc_uncertainty.0), message);
    }
}

/// For densities from another tool. At its worst phase a pair lies between its stronger beam and the two in phase.
pub(crate) fn doubt_pair_densities(device: &Device, densities: &Densities, findings: &mut Findings) {
    const TOO_LOW: &str = "The pair's density is below that of its stronger beam alone. \
        Give it at the worst relative phase, with each beam at full power.";
    const TOO_HIGH: &str = "The pair's density is more than its two beams can give in phase, so theirs are too low. \
        Give all at sim_power_dbm per port, in one unit.";
    let codebook = &device.codebook;
    for (pair, entry) in codebook.entries.indexed().filter(|(_, entry)| entry.second.is_some()) {
        let singles: Vec<EntryIndex> = entry.beams().map(|beam| codebook.single(beam)).collect();
        for channel in device.band(pair).channels.indices() {
            let worst = |entry: EntryIndex| {
                let on_channel = densities[entry].iter().filter(|density| density.channel == channel);
                on_channel.map(Density::share_of_target).fold(0.0, f64::max)
            };
            let stronger = singles.iter().map(|&single| worst(single)).fold(0.0, f64::max);
            let in_phase = singles.iter().map(|&single| worst(single).sqrt()).sum::<f64>().powi(2);
            if worst(pair) * BELOW_BEAM.ratio() < stronger {
                findings.warn("pair-below-beam", device.entry_name(pair), TOO_LOW);
            } else if worst(pair) > in_phase * ABOVE_BEAMS.ratio() {
                findings.warn("pair-above-beams", device.entry_name(pair), TOO_HIGH);
            }
        }
    }
}
