//! Checks of the exports for the mistakes that understate exposure. One finding per kind.

mod arrays;
mod content;
mod exports;
mod geometry;
mod power;

pub(crate) use arrays::findings as findings_of_arrays;
pub(super) use content::{DUPLICATE, OTHER_FREQUENCY};
pub(super) use exports::Surveyed;
pub(super) use power::MOST_FEEDS;

use crate::finding::{Finding, Findings};
use crate::project::{Pd, Project};
use exports::Exports;

pub(super) fn findings(project: &Project, pd: &Pd, units: &[Surveyed]) -> Vec<Finding> {
    let exports = Exports::new(project, pd, units);
    let mut findings = Findings::default();
    power::check(&exports, &mut findings);
    geometry::check(&exports, &mut findings);
    content::check(&exports, &mut findings);
    findings.into_vec()
}
