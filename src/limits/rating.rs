//! Pairs each simulated density with the exposure limit and the design target that apply to it.

use std::ops::Deref;

use super::rules::{Criterion, PdRules};
use crate::device::{Device, PeakDensities, PeakDensity, SurfaceRole};
use crate::index::{EntryIndex, Per, SectionIndex, StateIndex};
use crate::problem::Result;

/// A simulated density, with the limit and the target that the rules set for its frequency and area.
#[derive(Clone, Debug)]
pub(crate) struct RatedDensity {
    pub peak: PeakDensity,
    pub criterion: Criterion,
}

/// The rated densities of each beam and pair of the device, or of whole sections of its codebook.
pub(crate) type RatedDensities = Per<EntryIndex, Vec<RatedDensity>>;

impl Deref for RatedDensity {
    type Target = PeakDensity;
    fn deref(&self) -> &PeakDensity {
        &self.peak
    }
}

impl RatedDensity {
    pub fn share_of_target(&self) -> f64 {
        self.pd_w_m2 / self.criterion.target_w_m2
    }
}

/// Rates the densities of one beam or pair. A density over an area that the rules do not use is left out.
/// It is an error if the rules use an area that was not evaluated, since that area might set the limit.
pub(crate) fn rate(
    device: &Device,
    section: SectionIndex,
    rules: &PdRules,
    peaks: &[PeakDensity],
) -> Result<Vec<RatedDensity>> {
    let band = &device.bands[device.codebook.sections[section].band];
    let mut rated = Vec::new();
    for of_one_plane in peaks.chunk_by(|a, b| a.state == b.state && a.channel == b.channel && a.surface == b.surface) {
        for criterion in rules.criteria(section, band.channels[of_one_plane[0].channel].ghz) {
            let peak = of_one_plane.iter().find(|peak| peak.area_cm2 == criterion.area_cm2);
            let peak = peak.ok_or_else(|| criterion.not_evaluated())?;
            rated.push(RatedDensity { peak: peak.clone(), criterion });
        }
    }
    Ok(rated)
}

/// Rates the densities of every beam and pair.
pub(crate) fn rate_all(device: &Device, rules: &PdRules, peaks: &PeakDensities) -> Result<RatedDensities> {
    let rated =
        peaks.indexed().map(|(entry, of_entry)| rate(device, device.codebook.section_of(entry), rules, of_entry));
    Ok(Per::starting_at(peaks.span().first(), rated.collect::<Result<_>>()?))
}

/// Returns those of a section's densities that set limits in a state.
pub(super) fn limiting<'a>(
    device: &Device,
    state: StateIndex,
    section: SectionIndex,
    densities: &'a [RatedDensity],
) -> impl Iterator<Item = &'a RatedDensity> + Clone {
    densities.iter().filter(move |density| device.density_role(state, section, density) == SurfaceRole::SetsLimits)
}

/// Returns the item with the highest score. Of equal items, it returns the first.
pub(crate) fn highest<T>(items: impl IntoIterator<Item = T>, score: impl Fn(&T) -> f64) -> Option<T> {
    items.into_iter().reduce(|best, other| if score(&other) > score(&best) { other } else { best })
}

/// Returns the density that is highest in proportion to its design target, and so sets the limit.
pub(crate) fn governing<'a>(densities: impl IntoIterator<Item = &'a RatedDensity>) -> Option<&'a RatedDensity> {
    highest(densities, |density| density.share_of_target())
}
