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
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Peaks {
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

pub(super) fn evaluate(device: &Device, bench: &mut Bench) -> Result<UnitResult> {
    let section = bench.unit.section(device);
    let border_area_cm2 = bench.unit.is_mid(device).then_some(device.rules.area_cm2);
    let mut peaks = section.entries.map(|_| Peaks::default());
    // Forming a pair yields its two beams as well.
    let codebook = &device.codebook;
    let is_formed =
        |&entry: &EntryIndex| codebook.entries[entry].second.is_some() || device.beam(entry).paired_with.is_none();
    let formed: Vec<EntryIndex> = section.entries.iter().filter(is_formed).collect();
    let all: Vec<Entry> = formed.iter().map(|&entry| codebook.entries[entry]).collect();
    bench.each(&all, |bench, position| {
        let beams = all[position];
        for (beam, member) in beams.beams().zip([Member::First, Member::Second]) {
            bench.evaluator.look_at(member);
            let per_area = bench.peaks()?;
            let border_w_m2 = border_area_cm2.map(|area_cm2| bench.evaluator.border_w_m2(area_cm2));
            peaks[section.single(beam)] = Peaks { per_area, border_w_m2 };
        }
        if beams.second.is_some() {
            bench.evaluator.look_at(Member::Pair);
            peaks[formed[position]].per_area = bench.peaks()?;
        }
        Ok(())
    })?;
    if peaks.iter().flat_map(|own| &own.per_area).any(|worst| !worst.pd_w_m2.is_finite()) {
        let problem = Problem::new("the power density is not finite", "check the export's incident power");
        return Err(problem.in_file(bench.unit.first_source().paths.e.display()));
    }
    Ok(UnitResult { survey: bench.survey.clone(), entries: peaks.into_iter().collect() })
}

impl UnitResult {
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
