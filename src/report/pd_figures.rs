//! Which plots the PD Char has, with their file names and captions.

use super::description::Figure;
use super::pd_chapters::PdPart;
use super::plots::{self, Plot};
use crate::codebook::Section;
use crate::names::file_safe;
use crate::pipeline::View;

impl<'a> PdPart<'a> {
    fn file_name(&self, kind: &str, entry: usize) -> String {
        format!("{kind}_{}_{}", file_safe(&self.device.band(entry).name), file_safe(&self.device.module(entry).name))
    }

    pub fn maps(&self) -> Vec<Figure<'a>> {
        let mut views: Vec<&View> = self.analysis.views.iter().filter(|view| view.is_surface_worst).collect();
        views.sort_by_key(|view| {
            (self.device.codebook.section_of(self.device.codebook.entries[view.entry].first), view.density.surface)
        });
        let figure = |view: &&View| {
            let surface = &self.device.module(view.entry).surfaces[view.density.surface];
            let caption = format!(
                "{} on {surface}: the highest there at the simulated power, with the window at its peak.",
                self.device.entry_name(view.entry)
            );
            let panel =
                plots::Panel::new(self.pd, view.entry, &view.density, view.picture.placement, view.picture.map());
            let plot = Plot::Maps(plots::Maps::new(self.pd, view.entry, vec![panel], false, false));
            let is_main = view.governs
                && views.iter().all(|other| {
                    !self.same_section(view, other) || other.density.share_of_target() <= view.density.share_of_target()
                });
            Figure::new(format!("{}_{}", self.file_name("map", view.entry), file_safe(surface)), caption, is_main, plot)
        };
        views.iter().map(figure).collect()
    }

    fn same_section(&self, a: &View, b: &View) -> bool {
        let (a, b) = (self.device.beam(a.entry), self.device.beam(b.entry));
        (a.band, a.module) == (b.band, b.module)
    }

    pub fn limit_chart(&self, section: &Section) -> Figure<'a> {
        let chart = plots::Marks::of_limits(self.device, section, &self.analysis.derivation.limits);
        Figure::new(
            self.file_name("limits", section.entries.start),
            format!("input.power.limit per beam and pair of {}.", self.device.section_name(section)),
            true,
            Plot::Marks(chart),
        )
    }

    pub fn phase_curve(&self, section: &Section) -> Option<Figure<'a>> {
        let pairs = self
            .analysis
            .views
            .iter()
            .filter(|view| section.entries.contains(&view.entry) && !view.picture.curve_w_m2.is_empty());
        let view = pairs.max_by(|a, b| a.density.share_of_target().total_cmp(&b.density.share_of_target()))?;
        let caption =
            format!("PD against relative phase for the module's worst pair, {}.", self.device.entry_name(view.entry));
        Some(Figure::new(
            self.file_name("phase", view.entry),
            caption,
            true,
            Plot::Phase(plots::Phase { device: self.device, view }),
        ))
    }
}
