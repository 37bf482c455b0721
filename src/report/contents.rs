//! The `Report` that every document reads: the results of a run, with their tables and figures.

use super::figures::{self, PdFigures, ReportFigure};
use super::manifest::describe_run;
use super::tables;
use crate::assess::{PdResults, Results};
use crate::coverage::Coverage;
use crate::device::Device;
use crate::limits::{Derivation, PdRules};
use crate::problem::Result;
use crate::project::Project;
use crate::sar::SarChar;
use crate::store::Manifest;
use crate::table::Table;

pub(crate) struct Report<'a> {
    pub(super) results: &'a Results<'a>,
    pub(super) pd: Option<PdReport<'a>>,
    pub(super) sar: Option<SarReport<'a>>,
    pub(super) reading: Table,
    pub(super) findings: Table,
    pub manifest: Manifest,
}

/// The PD Char. `device`, `rules` and `derivation` are shortcuts into `results`.
pub(super) struct PdReport<'a> {
    pub results: &'a PdResults<'a>,
    pub device: &'a Device,
    pub rules: &'a PdRules,
    pub derivation: &'a Derivation,
    pub limits: Table,
    /// A project without states has no limits per state.
    pub state_limits: Option<Table>,
    pub modem_limits: Table,
    pub densities: Table,
    pub delta_min: Table,
    pub deltas: Table,
    pub test_plan: Table,
    pub surface_ratios: Table,
    pub beams: Table,
    pub part1: Part1Tables,
    pub figures: PdFigures<'a>,
    pub coverage: Option<CoverageReport<'a>>,
}

pub(super) struct Part1Tables {
    pub plan: Table,
    pub reported_pd: Table,
    /// A project without `[pd.part1]` has no ratios.
    pub exposure_ratio: Option<Table>,
}

impl Part1Tables {
    fn new(results: &PdResults) -> Self {
        let device = &results.pd.device;
        Self {
            plan: tables::part1_plan(results),
            reported_pd: tables::reported_pd(device, &results.part1.reported),
            exposure_ratio: results.part1.ratios.as_ref().map(|ratios| tables::exposure_ratio(device, ratios)),
        }
    }

    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        [&self.plan, &self.reported_pd].into_iter().chain(&self.exposure_ratio)
    }
}

pub(super) struct CoverageReport<'a> {
    pub results: &'a Coverage,
    pub eirp: Table,
    pub statistics: Table,
    pub figures_by_band: Vec<Vec<ReportFigure<'a>>>,
}

pub(super) struct SarReport<'a> {
    pub results: &'a SarChar,
    pub limits: Table,
    pub measurements: Table,
    pub chart: ReportFigure<'a>,
}

impl<'a> Report<'a> {
    /// Builds the tables, and chooses the figures without drawing them yet.
    pub fn new(results: &'a Results<'a>) -> Result<Self> {
        let project = results.project;
        let pd = || results.pd.as_ref().map(|pd| PdReport::new(project, pd)).transpose();
        let (pd, manifest) = rayon::join(pd, || Manifest::new(describe_run(results)));
        let sar = project.sar.as_ref().map(|sar| SarReport {
            results: sar,
            limits: tables::sar_limits(project, sar),
            measurements: tables::sar_measurements(project, sar),
            chart: figures::sar_chart(sar),
        });
        let findings = tables::findings(&results.findings);
        Ok(Self { results, pd: pd?, sar, reading: tables::reading(project), findings, manifest: manifest? })
    }

    /// Returns the tables that are written as files of their own.
    pub fn tables(&self) -> Vec<&Table> {
        let mut tables = Vec::new();
        if let Some(pd) = &self.pd {
            tables.push(&pd.limits);
            tables.extend(&pd.state_limits);
            tables.extend([&pd.modem_limits, &pd.densities, &pd.delta_min, &pd.deltas]);
            tables.extend([&pd.test_plan, &pd.surface_ratios, &pd.beams]);
            tables.extend(pd.part1.tables());
            tables.extend(pd.coverage.iter().flat_map(|coverage| [&coverage.eirp, &coverage.statistics]));
        }
        tables.extend(self.sar.iter().flat_map(|sar| [&sar.limits, &sar.measurements]));
        tables.extend([&self.reading, &self.findings]);
        tables
    }

    /// Returns every figure: first the summaries, then the details of each band and module.
    pub(super) fn figures(&self) -> Vec<&ReportFigure<'a>> {
        let mut figures = Vec::new();
        if let Some(pd) = &self.pd {
            figures.push(&pd.figures.all_limits);
            figures.extend(&pd.figures.state_limits);
            figures.extend(pd.figures.of_measurements());
            figures.extend(pd.coverage.iter().flat_map(|coverage| &coverage.figures_by_band).flatten());
        }
        figures.extend(self.sar.iter().map(|sar| &sar.chart));
        figures.extend(self.pd.iter().flat_map(|pd| pd.figures.of_sections()));
        figures
    }
}

impl<'a> PdReport<'a> {
    fn new(project: &Project, results: &'a PdResults<'a>) -> Result<Self> {
        let PdResults { pd, derivation, .. } = results;
        let device = &pd.device;
        let coverage = results.coverage.as_ref().map(|coverage| CoverageReport {
            results: coverage,
            eirp: tables::eirp(device, coverage),
            statistics: tables::coverage_statistics(device, coverage),
            figures_by_band: coverage.bands.iter().map(|band| figures::coverage_of_band(device, band)).collect(),
        });
        let state_limits =
            || tables::limits("state_limits", pd, &derivation.groups, derivation.by_state.iter().flatten());
        Ok(Self {
            results,
            device,
            rules: &pd.rules,
            derivation,
            limits: tables::limits("limits", pd, &derivation.groups, derivation.limits.iter()),
            state_limits: device.has_states().then(state_limits),
            modem_limits: tables::modem_limits(results),
            densities: tables::densities(device, &results.densities),
            delta_min: tables::delta_min(project, device, derivation),
            deltas: tables::deltas(project, device, derivation),
            test_plan: tables::test_plan(pd, &results.plan),
            surface_ratios: tables::surface_ratios(device, &results.surfaces),
            beams: tables::codebook(device, device.codebook.beams.iter().as_slice(), ""),
            part1: Part1Tables::new(results),
            figures: PdFigures::new(results)?,
            coverage,
        })
    }
}
