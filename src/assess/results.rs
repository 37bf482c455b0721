//! Everything that a run has found, as the reports and the library read it.

use indexmap::IndexMap;

use super::report_maps::ReportMaps;
use crate::coverage::Coverage;
use crate::evaluate::UnitCounts;
use crate::field::Grid;
use crate::finding::Finding;
use crate::index::UnitIndex;
use crate::limits::{BeamLimit, Derivation, PlanItem, RatedDensities, SurfaceWorst, Verdict};
use crate::project::{InputDigest, PdProject, Project};

pub(crate) struct Results<'a> {
    /// The project also holds the SAR Char, which needs no evaluation.
    pub project: &'a Project,
    /// A project without `[pd]` has no PD Char.
    pub pd: Option<PdResults<'a>>,
    pub verdict: Verdict,
    /// Each item names one thing that keeps the verdict from being `compliant`.
    pub open: Vec<String>,
    /// The errors come first, then the warnings, then the notes.
    pub findings: Vec<Finding>,
    /// Every file that was read is listed with its hash.
    pub inputs: Vec<InputDigest>,
    pub units: UnitCounts,
}

/// The PD Char, and all that leads to it.
pub(crate) struct PdResults<'a> {
    /// The project's `[pd]` section: the device, the rules, the method and the measurements.
    pub pd: &'a PdProject,
    pub densities: RatedDensities,
    pub derivation: Derivation,
    pub plan: Vec<PlanItem>,
    pub surfaces: Vec<SurfaceWorst>,
    pub maps: ReportMaps,
    /// The mesh of each unit's exports.
    pub grids: IndexMap<UnitIndex, Grid>,
    /// A project without far fields has no coverage.
    pub coverage: Option<Coverage>,
}

impl Results<'_> {
    pub fn beam_limits(&self) -> Vec<BeamLimit> {
        let Some(PdResults { pd: PdProject { device, .. }, derivation, .. }) = &self.pd else { return Vec::new() };
        let mut rows = Vec::new();
        for (entry, limit) in derivation.limits.indexed() {
            rows.push(BeamLimit {
                band: device.band(entry).name.clone(),
                module: device.module(entry).name.clone(),
                beam_id: device.beam(entry).id,
                paired_with: device.codebook.partner_id(entry),
                input_power_limit: limit.rounded,
                provisional: limit.provisional,
            });
        }
        rows
    }
}
