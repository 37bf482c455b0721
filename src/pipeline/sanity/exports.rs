//! What the checks look at, and how they name it.

use crate::codebook::Beam;
use crate::field::{Grid, Quantity};
use crate::pipeline::survey::{Survey, Traits};
use crate::project::{Pd, Project, Source, Unit};

#[derive(Clone, Copy)]
pub(in crate::pipeline) struct Surveyed<'a> {
    pub unit: &'a Unit,
    pub survey: &'a Survey,
}

/// One port or beam, on one channel and surface.
pub(super) struct Exported<'a> {
    pub unit: &'a Unit,
    pub source: &'a Source,
    pub grid: &'a Grid,
    pub traits: &'a Traits,
    /// For an export per beam.
    pub beam: Option<&'a Beam>,
}

pub(super) struct Exports<'a> {
    project: &'a Project,
    pub pd: &'a Pd,
    pub units: &'a [Surveyed<'a>],
    pub all: Vec<Exported<'a>>,
}

impl<'a> Exports<'a> {
    pub fn new(project: &'a Project, pd: &'a Pd, units: &'a [Surveyed<'a>]) -> Self {
        let codebook = &pd.device.codebook;
        let mut all = Vec::new();
        for &Surveyed { unit, survey } in units {
            let beams = codebook.beams.within(unit.section(&pd.device).beams);
            for (index, (source, traits)) in unit.sources.iter().zip(&survey.sources).enumerate() {
                all.push(Exported {
                    unit,
                    source,
                    grid: &survey.grid,
                    traits,
                    beam: unit.per_beam.then(|| &beams[index]),
                });
            }
        }
        Self { project, pd, units, all }
    }

    /// `n261 QTM0`.
    pub fn section_name(&self, unit: &Unit) -> String {
        self.pd.device.section_name(unit.section(&self.pd.device))
    }

    /// `n261 QTM0 back`.
    pub fn plane_name(&self, unit: &Unit) -> String {
        unit.plane_name(&self.pd.device)
    }

    /// `n261 QTM0 port 3`.
    pub fn source_name(&self, export: &Exported) -> String {
        format!("{} {} {}", self.section_name(export.unit), export.unit.source_noun(), export.source.name)
    }

    pub fn path(&self, export: &Exported, quantity: Quantity) -> String {
        let path = self.project.relative(&export.source.paths[quantity]);
        match &export.source.block {
            Some(block) if export.unit.shares_files() => format!("{path}, block {block}"),
            _ => path,
        }
    }

    /// `n261 QTM0 back: fields/port3_E.fld`.
    pub fn file_name(&self, export: &Exported, quantity: Quantity) -> String {
        format!("{}: {}", self.plane_name(export.unit), self.path(export, quantity))
    }
}
