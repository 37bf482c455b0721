//! Which plots the PD Char has, with their file names and captions.

use super::description::Figure;
use super::pd_part::PdPart;
use super::plots::{Agreement, Maps, Marks, Panel, Phase, Plot, Strips, Unfolded};
use crate::codebook::Section;
use crate::density::{Map, Placement};
use crate::field::Grid;
use crate::index::EntryIndex;
use crate::limits::Density;
use crate::names::file_safe;
use crate::pipeline::{Scene, View};
use crate::problem::Result;

// The names of the plots that the document has too.
pub(super) const ALL_LIMITS: &str = "limits";
pub(super) const AGREEMENT: &str = "validation";
pub(super) const DELTAS: &str = "delta_min";
pub(super) const UNFOLDED: &str = "unfolded";

/// Where a density's window lies on its plane; `None` for one that came from a table.
pub(super) fn placement(density: &Density, grid: &Grid) -> Option<Placement> {
    let position_mm = density.position_mm?;
    let [u_mm, v_mm] = Grid::axes_across(grid.flat_axis).map(|axis| position_mm[axis]);
    // Only a rotating window has a turn.
    Some(Placement { u_mm, v_mm, turn_deg: density.turn_deg.unwrap_or(0.0) })
}

impl<'a> PdPart<'a> {
    pub fn file_name(&self, kind: &str, entry: EntryIndex) -> String {
        let band = file_safe(&self.device.band(entry).name);
        let module = file_safe(&self.device.module(entry).name);
        format!("{kind}_{band}_{module}")
    }

    pub fn all_limits(&self) -> Figure<'a> {
        let chart = Strips::of_limits(self.device, &self.analysis.derivation);
        Figure::new(ALL_LIMITS, "input.power.limit of every beam and pair.", Plot::Strips(chart))
    }

    /// None before anything is measured.
    pub fn validation_charts(&self) -> Vec<Figure<'a>> {
        let derivation = &self.analysis.derivation;
        let mut figures = Vec::new();
        if let Some(chart) = Agreement::new(self.device, derivation) {
            figures.push(Figure::new(AGREEMENT, "Every measurement against its simulation.", Plot::Agreement(chart)));
        }
        if let Some(chart) = Strips::of_deltas(self.device, derivation) {
            let caption = "Each group's deltas. Only the part of delta_min beyond the dead band corrects its limits.";
            figures.push(Figure::new(DELTAS, caption, Plot::Strips(chart)));
        }
        figures
    }

    /// The highest of each module and surface.
    pub fn maps(&self) -> Result<Vec<Figure<'a>>> {
        let mut views: Vec<&View> = self.analysis.views.highest.iter().collect();
        views.sort_by_key(|view| (self.device.codebook.section_of(view.entry), view.density.surface));
        views.into_iter().map(|view| self.map_figure(view)).collect()
    }

    fn map_figure(&self, view: &View) -> Result<Figure<'a>> {
        let surface = self.device.surface_name(view.entry, view.density.surface);
        let name = format!("{}_{}", self.file_name("map", view.entry), file_safe(surface));
        let caption = format!("{} on {surface}", self.device.entry_name(view.entry));
        let panel = Panel::new(self.pd, view.entry, &view.density, view.picture.placement, view.picture.map()?);
        let averaged = false;
        let in_decibels = false;
        let maps = Maps::new(self.pd, view.entry, vec![panel], averaged, in_decibels);
        Ok(Figure::new(name, caption, Plot::Maps(maps)))
    }

    /// Of the beam or pair with the lowest limit in each band and module.
    pub fn unfolded_maps(&self) -> Result<Vec<Figure<'a>>> {
        let mut figures = Vec::new();
        for section in &self.device.codebook.sections {
            let Some(entry) = self.analysis.derivation.lowest(section.entries) else { continue };
            let Some(scene) = self.scene(entry) else { continue };
            let plot = Plot::Unfolded(self.unfolded(entry, scene)?);
            figures.push(Figure::new(self.file_name(UNFOLDED, entry), self.device.entry_name(entry), plot));
        }
        Ok(figures)
    }

    fn unfolded(&self, entry: EntryIndex, scene: &Scene) -> Result<Unfolded> {
        let worst = &self.analysis.derivation.limits[entry].worst;
        let mut maps = Vec::new();
        let mut window = None;
        for (flap, (unit, film)) in self.net(scene).into_iter().zip(&scene.films) {
            let grid = self.analysis.views.grids[unit].clone();
            if self.pd.units()[*unit].surface == worst.surface {
                let outline = |at| self.pd.method.window.outline_mm(worst.criterion.area_cm2, at);
                window = placement(worst, &grid).map(|at| (maps.len(), outline(at)));
            }
            maps.push((flap, Map { values_w_m2: film.first_frame_w_m2(&grid)?, grid }));
        }
        let power_dbm = self.device.band(entry).sim_power.0;
        let channel = self.device.channel_name(entry, worst.channel);
        let mut subtitle = format!("Local PD at {power_dbm} dBm per port, channel {channel}");
        if let Some(phase_deg) = worst.phase_deg {
            subtitle += &format!(", phase {phase_deg:.0}°");
        }
        subtitle += &format!("; {:.2} W/m² over {} cm²", worst.pd_w_m2, worst.criterion.area_cm2);
        Ok(Unfolded { title: self.device.entry_name(entry), subtitle, maps, window })
    }

    pub fn limit_chart(&self, section: &Section) -> Figure<'a> {
        let name = self.file_name("limits", section.entries.first());
        let caption = format!("input.power.limit per beam and pair of {}.", self.device.section_name(section));
        let chart = Marks::of_limits(self.device, section, &self.analysis.derivation.limits);
        Figure::new(name, caption, Plot::Marks(chart))
    }

    /// `None` for a module without pairs.
    pub fn phase_curve(&self, section: &Section) -> Option<Figure<'a>> {
        let worst_of = |entry: EntryIndex| &self.analysis.derivation.limits[entry].worst;
        let pairs = section.entries.iter().filter(|&entry| worst_of(entry).phase_deg.is_some());
        let pair = pairs.max_by(|&a, &b| worst_of(a).share_of_target().total_cmp(&worst_of(b).share_of_target()))?;
        let caption =
            format!("PD against relative phase for the module's worst pair, {}.", self.device.entry_name(pair));
        let curve = Phase::new(self.device, pair, worst_of(pair), &self.scene(pair)?.curve)?;
        Some(Figure::new(self.file_name("phase", pair), caption, Plot::Phase(curve)))
    }
}
