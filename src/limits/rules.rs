//! The project's settings that turn power densities into limits.

use super::backoff::Backoff;
use super::regime::Regime;
use crate::index::{Per, SectionIndex};
use crate::problem::{Problem, Result};
use crate::units::{Db, design_target};

/// An averaging area, with the exposure limit and the design target for the mean over it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Criterion {
    pub area_cm2: f64,
    pub limit_w_m2: f64,
    pub target_w_m2: f64,
}

impl Criterion {
    pub(super) fn not_evaluated(self) -> Problem {
        Problem::internal("apply the rules", format!("the evaluation has no density over {} cm2", self.area_cm2))
    }
}

/// The uncertainties and the stated design target of one module in one band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Margins {
    /// The target is stated for the main area.
    pub stated_target_w_m2: Option<f64>,
    /// The total uncertainty may be absent only if the target is stated.
    pub total_uncertainty: Option<Db>,
    pub txagc_uncertainty: Db,
}

impl Margins {
    /// Returns the highest design target that an exposure limit and the uncertainty allow.
    fn highest_target_w_m2(&self, limit_w_m2: f64) -> f64 {
        self.total_uncertainty.map_or(limit_w_m2, |uncertainty| design_target(limit_w_m2, uncertainty))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PdRules {
    pub regime: Regime,
    pub margins: Per<SectionIndex, Margins>,
    pub backoffs: Vec<Backoff>,
    pub delta_min_per_group: bool,
    pub round: Db,
}

impl PdRules {
    /// Returns one of the margins, if all bands and modules have the same.
    pub fn common<T: PartialEq>(&self, margin: impl Fn(&Margins) -> T) -> Option<T> {
        let mut values = self.margins.iter().map(margin);
        let first = values.next()?;
        values.all(|value| value == first).then_some(first)
    }

    /// Whether any margin differs by band or module.
    pub fn has_different_margins(&self) -> bool {
        self.common(|margins| *margins).is_none()
    }

    /// Returns the highest design target for the main area that the exposure limit and the uncertainty allow.
    pub fn highest_target_w_m2(&self, section: SectionIndex, ghz: f64) -> f64 {
        let limit_w_m2 = self.regime.limit_w_m2(ghz, self.regime.main_area_cm2(ghz));
        self.margins[section].highest_target_w_m2(limit_w_m2)
    }

    /// Returns the criteria that apply at a frequency. That of the main area comes first, and the targets of the other
    /// areas lie as far under their exposure limits as its target does.
    pub fn criteria(&self, section: SectionIndex, ghz: f64) -> Vec<Criterion> {
        let main_limit_w_m2 = self.regime.limit_w_m2(ghz, self.regime.main_area_cm2(ghz));
        let margins = &self.margins[section];
        let highest_w_m2 = margins.highest_target_w_m2(main_limit_w_m2);
        let main_target_w_m2 = margins.stated_target_w_m2.map_or(highest_w_m2, |stated| stated.min(highest_w_m2));
        let criterion = |area_cm2| {
            let limit_w_m2 = self.regime.limit_w_m2(ghz, area_cm2);
            Criterion { area_cm2, limit_w_m2, target_w_m2: main_target_w_m2 * (limit_w_m2 / main_limit_w_m2) }
        };
        self.regime.areas_cm2(ghz).into_iter().map(criterion).collect()
    }

    /// Returns the criterion for the averaging area that a table's row states. The rules must use that area.
    pub fn criterion(&self, section: SectionIndex, ghz: f64, area_cm2: f64) -> Result<Criterion> {
        self.criteria(section, ghz).into_iter().find(|criterion| criterion.area_cm2 == area_cm2).ok_or_else(|| {
            let cause = format!("the project does not average over {area_cm2} cm2 at {ghz} GHz");
            Problem::new(cause, "correct the row, or the project's area_cm2 and regime")
        })
    }

    /// Returns the total uncertainty. Where only a target is stated, all of its margin to the limit is taken for that.
    pub fn total_uncertainty(&self, section: SectionIndex, criterion: Criterion) -> Db {
        self.margins[section].total_uncertainty.unwrap_or(Db::from_ratio(criterion.limit_w_m2 / criterion.target_w_m2))
    }

    /// Returns the number of decimals, from two to four, that show every multiple of `round` exactly.
    pub fn decimals(&self) -> usize {
        for decimals in [2, 3] {
            let scaled = self.round.0 * 10f64.powi(decimals);
            if (scaled - scaled.round()).abs() < 1e-9 {
                return decimals as usize;
            }
        }
        4
    }
}
