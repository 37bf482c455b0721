//! The list of near-field exports that the checks go through, and the names by which findings refer to them.

use crate::codebook::Beam;
use crate::exports::survey::{ExportSurvey, SurveyedUnit};
use crate::field::{FieldKind, Grid};
use crate::project::{NearSource, WorkUnit, Workload};

/// The near field of one port or beam, on one channel and surface.
pub(super) struct SurveyedExport<'a> {
    pub unit: &'a WorkUnit,
    pub source: &'a NearSource,
    pub grid: &'a Grid,
    pub survey: &'a ExportSurvey,
    /// An export per port has no beam.
    pub beam: Option<&'a Beam>,
}

pub(super) struct SurveyedExports<'a> {
    pub workload: &'a Workload<'a>,
    pub units: &'a [SurveyedUnit<'a>],
    pub all: Vec<SurveyedExport<'a>>,
}

impl<'a> SurveyedExports<'a> {
    pub fn new(workload: &'a Workload<'a>, units: &'a [SurveyedUnit<'a>]) -> Self {
        let mut all = Vec::new();
        for &SurveyedUnit { unit, survey: unit_survey } in units {
            let beams = workload.device.codebook.beams.within(unit.section(workload.device).beams);
            for (position, (source, survey)) in unit.sources.iter().zip(&unit_survey.sources).enumerate() {
                let beam = unit.per_beam.then(|| &beams[position]);
                all.push(SurveyedExport { unit, source, grid: &unit_survey.grid, survey, beam });
            }
        }
        Self { workload, units, all }
    }

    /// Returns a name such as `n261 QTM0`.
    pub fn section_name(&self, unit: &WorkUnit) -> String {
        let device = self.workload.device;
        device.in_state(device.section_name(unit.section(device)), unit.state)
    }

    /// Returns a name such as `n261 QTM0 back`.
    pub fn plane_name(&self, unit: &WorkUnit) -> String {
        unit.plane_name(self.workload.device)
    }

    /// Returns a name such as `n261 QTM0 port 3`.
    pub fn source_name(&self, export: &SurveyedExport) -> String {
        let device = self.workload.device;
        let unit = export.unit;
        let name =
            format!("{} {} {}", device.section_name(unit.section(device)), unit.source_noun(), export.source.name);
        device.in_state(name, unit.state)
    }

    pub fn path(&self, export: &SurveyedExport, quantity: FieldKind) -> String {
        let path = self.workload.relative(&export.source.paths[quantity]);
        match &export.source.block {
            Some(block) if export.unit.shares_files() => format!("{path}, block {block}"),
            _ => path,
        }
    }

    /// Returns a name such as `n261 QTM0 back: fields/port3_E.fld`.
    pub fn file_name(&self, export: &SurveyedExport, quantity: FieldKind) -> String {
        format!("{}: {}", self.plane_name(export.unit), self.path(export, quantity))
    }
}
