//! What the chapters, listings and figures of the PD Char are made from.

use super::plots::{Flap, Plane, unfold};
use crate::codebook::Section;
use crate::index::EntryIndex;
use crate::limits::Device;
use crate::pipeline::{Analysis, Outcome, Scene};
use crate::project::{Pd, Project};
use crate::table::Table;

pub(super) struct PdPart<'a> {
    pub pd: &'a Pd,
    pub device: &'a Device,
    pub analysis: &'a Analysis<'a>,
    pub tables: &'a [Table],
}

impl<'a> PdPart<'a> {
    /// `None` for a project without `[pd]`.
    pub fn of(project: &'a Project, outcome: &'a Outcome, tables: &'a [Table]) -> Option<Self> {
        let (pd, analysis) = outcome.with_pd(project)?;
        Some(Self { pd, device: &pd.device, analysis, tables })
    }

    /// What the project states of its measurements, and whether any was scaled, in sentences.
    pub fn how_it_was_measured(&self) -> Vec<String> {
        const SCALED: &str = "Readings that were made at a duty cycle under 100 % are given scaled to 100 %.";
        let statements = self.pd.laboratory.statements().into_iter();
        let mut sentences: Vec<String> =
            statements.map(|(title, words)| format!("{title}: {}.", words.trim_end_matches('.'))).collect();
        if self.pd.measurements.iter().any(|measurement| measurement.duty_cycle_pct < 100.0) {
            sentences.push(SCALED.to_owned());
        }
        sentences
    }

    /// `None` where the densities come from a table.
    pub fn scene(&self, entry: EntryIndex) -> Option<&'a Scene> {
        let scenes = &self.analysis.views.scenes;
        scenes.span().contains(entry).then(|| &scenes[entry])
    }

    /// A flap per film.
    pub fn net(&self, scene: &Scene) -> Vec<Flap> {
        let mut planes = Vec::new();
        for (index, _) in &scene.films {
            let unit = &self.pd.units()[*index];
            let grid = &self.analysis.views.grids[index];
            planes.push(Plane { name: &unit.face(self.device).name, grid, normal: unit.normal });
        }
        unfold(&planes)
    }

    /// On the mid channel, over the project's own area; `None` on a surface that the module lacks.
    pub fn expected_w_m2(&self, entry: EntryIndex, surface: &str) -> Option<f64> {
        let mid = self.device.band(entry).mid();
        let mut on_mid = self.analysis.densities[entry].iter().filter(|density| density.channel == mid);
        let density = on_mid.find(|density| self.device.surface_name(entry, density.surface) == surface)?;
        Some(self.analysis.derivation.expected_w_m2(self.device, entry, density))
    }

    /// The single beam for which `expected_w_m2` is highest; of equals, the first.
    pub fn highest_single(&self, section: &Section, surface: &str) -> Option<EntryIndex> {
        // Backwards, since `max_by` takes the last of equals.
        let singles = section.singles().iter().rev();
        let values = singles.filter_map(|entry| Some((entry, self.expected_w_m2(entry, surface)?)));
        values.max_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(entry, _)| entry)
    }
}
