//! The peaks of all beams and pairs in one unit of work.

use serde::{Deserialize, Serialize};

use super::unit_evaluator::{UnitEvaluator, peak_densities};
use crate::codebook::CodebookEntry;
use crate::density::{PairMember, WorstCase};
use crate::device::{Device, PeakDensities};
use crate::exports::UnitSurvey;
use crate::index::{EntryIndex, UnitIndex};
use crate::problem::{Problem, Result};
use crate::project::Workload;

/// The peaks of one beam or pair in one unit.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct EntryPeaks {
    per_area: Vec<WorstCase>,
    /// The highest average along the plane's border is computed only for a single beam on the mid channel.
    border_w_m2: Option<f64>,
}

/// The cache entry of a unit. It does not depend on the design target, so a new target computes nothing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct UnitPeaks {
    pub survey: UnitSurvey,
    /// The peaks are in the order of the section's beams and pairs.
    entries: Vec<EntryPeaks>,
}

/// Computes the peaks of every beam and pair whose exports are loaded.
pub(super) fn peaks_of_loaded_beams(
    device: &Device,
    loaded: &mut UnitEvaluator,
) -> Result<Vec<(EntryIndex, EntryPeaks)>> {
    let section = loaded.unit.section(device);
    let border_area_cm2 = loaded.unit.is_mid(device).then_some(loaded.areas_cm2[0]);
    let indices = loaded.part.entries(device, loaded.unit);
    let entries: Vec<CodebookEntry> = indices.iter().map(|&entry| device.codebook.entries[entry]).collect();
    let mut peaks = Vec::new();
    loaded.drive_each(&entries, |loaded, position| {
        for (beam, member) in entries[position].beams().zip([PairMember::First, PairMember::Second]) {
            loaded.evaluator.select_member(member);
            let per_area = loaded.peaks()?;
            let border_w_m2 = border_area_cm2.map(|area_cm2| loaded.evaluator.border_w_m2(area_cm2));
            peaks.push((section.single(beam), EntryPeaks { per_area, border_w_m2 }));
        }
        if entries[position].second.is_some() {
            loaded.evaluator.select_member(PairMember::Pair);
            peaks.push((indices[position], EntryPeaks { per_area: loaded.peaks()?, border_w_m2: None }));
        }
        Ok(())
    })?;
    if peaks.iter().flat_map(|(_, of_entry)| &of_entry.per_area).any(|peak| !peak.pd_w_m2.is_finite()) {
        let problem = Problem::new("the power density is not finite", "check the export's incident power");
        return Err(problem.in_file(loaded.unit.first_source().paths.e.display()));
    }
    Ok(peaks)
}

impl UnitPeaks {
    /// `peaks` must cover every beam and pair of the unit's section, in any order.
    pub fn new(survey: UnitSurvey, mut peaks: Vec<(EntryIndex, EntryPeaks)>) -> Self {
        peaks.sort_by_key(|(entry, _)| *entry);
        Self { survey, entries: peaks.into_iter().map(|(_, of_entry)| of_entry).collect() }
    }

    /// Appends this unit's densities to the list of each beam and pair.
    pub fn add_to(&self, densities: &mut PeakDensities, workload: &Workload, index: UnitIndex) {
        let unit = &workload.units[index];
        let areas_cm2 = &workload.areas_cm2[index];
        for (entry, peaks) in unit.section(workload.device).entries.iter().zip(&self.entries) {
            let mut per_area =
                peak_densities(unit, &self.survey.grid, workload.method.window, areas_cm2, &peaks.per_area);
            per_area[0].border_w_m2 = peaks.border_w_m2;
            densities[entry].extend(per_area);
        }
    }
}
