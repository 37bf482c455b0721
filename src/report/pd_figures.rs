//! Which plots the PD Char has, with their file names and captions.

use super::description::Figure;
use super::pd_part::PdPart;
use super::plots::{Maps, Marks, Panel, Phase, Plot};
use crate::codebook::Section;
use crate::index::{EntryIndex, SectionIndex};
use crate::names::file_safe;
use crate::pipeline::View;
use crate::problem::Result;

impl<'a> PdPart<'a> {
    fn file_name(&self, kind: &str, entry: EntryIndex) -> String {
        let band = file_safe(&self.device.band(entry).name);
        let module = file_safe(&self.device.module(entry).name);
        format!("{kind}_{band}_{module}")
    }

    /// Which band and module a view belongs to.
    fn section_of_view(&self, view: &View) -> SectionIndex {
        self.device.codebook.section_of(view.entry)
    }

    /// The worst of each surface. The main one of a band and module is the worst of those.
    pub fn maps(&self) -> Result<Vec<Figure<'a>>> {
        let mut views: Vec<&View> = self.analysis.views.iter().filter(|view| view.is_surface_worst).collect();
        views.sort_by_key(|view| (self.section_of_view(view), view.density.surface));
        let mut figures = Vec::new();
        for view in &views {
            let mut of_section = views.iter().filter(|other| self.section_of_view(other) == self.section_of_view(view));
            let is_highest = of_section.all(|other| other.density.share_of_target() <= view.density.share_of_target());
            figures.push(self.map_figure(view, view.governs && is_highest)?);
        }
        Ok(figures)
    }

    fn map_figure(&self, view: &View, is_main: bool) -> Result<Figure<'a>> {
        let surface = self.device.surface_name(view.entry, view.density.surface);
        let name = format!("{}_{}", self.file_name("map", view.entry), file_safe(surface));
        let caption = format!(
            "{} on {surface}: the highest there at the simulated power, with the window at its peak.",
            self.device.entry_name(view.entry)
        );
        let panel = Panel::new(self.pd, view.entry, &view.density, view.picture.placement, view.picture.map()?);
        let averaged = false;
        let in_decibels = false;
        let maps = Maps::new(self.pd, view.entry, vec![panel], averaged, in_decibels);
        Ok(Figure::new(name, caption, is_main, Plot::Maps(maps)))
    }

    pub fn limit_chart(&self, section: &Section) -> Figure<'a> {
        let name = self.file_name("limits", section.entries.first());
        let caption = format!("input.power.limit per beam and pair of {}.", self.device.section_name(section));
        let chart = Marks::of_limits(self.device, section, &self.analysis.derivation.limits);
        Figure::new(name, caption, true, Plot::Marks(chart))
    }

    /// `None` for a module without pairs.
    pub fn phase_curve(&self, section: &Section) -> Option<Figure<'a>> {
        let views = self.analysis.views.iter().filter(|view| section.entries.contains(view.entry));
        let pairs = views.filter(|view| !view.picture.curve_w_m2.is_empty());
        let worst = pairs.max_by(|a, b| a.density.share_of_target().total_cmp(&b.density.share_of_target()))?;
        let name = self.file_name("phase", worst.entry);
        let caption =
            format!("PD against relative phase for the module's worst pair, {}.", self.device.entry_name(worst.entry));
        let curve = Phase::new(self.device, worst)?;
        Some(Figure::new(name, caption, true, Plot::Phase(curve)))
    }
}
