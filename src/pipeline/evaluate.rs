//! The beams and pairs of one unit of work.

use serde::{Deserialize, Serialize};

use super::models::{Bench, density};
use super::survey::Survey;
use crate::codebook::Entry;
use crate::density::{Member, Worst};
use crate::index::EntryIndex;
use crate::limits::{Densities, Device};
use crate::problem::{Problem, Result};
use crate::project::{Pd, Unit};

/// Of one beam or pair.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Peaks {
    /// One per criterion.
    per_area: Vec<Worst>,
    /// The highest mean along the plane's border; only of a single beam on the mid channel.
    border_w_m2: Option<f64>,
}

/// What the cache keeps of a unit. It does not depend on the design target, so a new target computes nothing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct UnitResult {
    pub survey: Survey,
    /// In the order of the section's entries.
    entries: Vec<Peaks>,
}

/// The peaks of every beam and pair that a bench serves.
pub(super) fn evaluate(device: &Device, bench: &mut Bench) -> Result<Vec<(EntryIndex, Peaks)>> {
    let section = bench.unit.section(device);
    let border_area_cm2 = bench.unit.is_mid(device).then_some(device.rules.area_cm2);
    let formed = bench.part.formed(device, bench.unit);
    let all: Vec<Entry> = formed.iter().map(|&entry| device.codebook.entries[entry]).collect();
    let mut peaks = Vec::new();
    bench.each(&all, |bench, position| {
        for (beam, member) in all[position].beams().zip([Member::First, Member::Second]) {
            bench.evaluator.look_at(member);
            let per_area = bench.peaks()?;
            let border_w_m2 = border_area_cm2.map(|area_cm2| bench.evaluator.border_w_m2(area_cm2));
            peaks.push((section.single(beam), Peaks { per_area, border_w_m2 }));
        }
        if all[position].second.is_some() {
            bench.evaluator.look_at(Member::Pair);
            peaks.push((formed[position], Peaks { per_area: bench.peaks()?, border_w_m2: None }));
        }
        Ok(())
    })?;
    if peaks.iter().flat_map(|(_, own)| &own.per_area).any(|worst| !worst.pd_w_m2.is_finite()) {
        let problem = Problem::new("the power density is not finite", "check the export's incident power");
        return Err(problem.in_file(bench.unit.first_source().paths.e.display()));
    }
    Ok(peaks)
}

impl UnitResult {
    /// `peaks` are those of every entry of the unit's section, in any order.
    pub fn new(survey: Survey, mut peaks: Vec<(EntryIndex, Peaks)>) -> Self {
        peaks.sort_by_key(|(entry, _)| *entry);
        Self { survey, entries: peaks.into_iter().map(|(_, own)| own).collect() }
    }

    pub fn add_to(&self, densities: &mut Densities, pd: &Pd, unit: &Unit) {
        let criteria = pd.device.rules.criteria(unit.ghz);
        for (entry, peaks) in unit.section(&pd.device).entries.iter().zip(&self.entries) {
            for (&criterion, worst) in criteria.iter().zip(&peaks.per_area) {
                let mut own = density(unit, &self.survey.grid, pd.method.window, criterion, worst);
                if criterion.area_cm2 == pd.device.rules.area_cm2 {
                    own.border_w_m2 = peaks.border_w_m2;
                }
                densities[entry].push(own);
            }
        }
    }
}
