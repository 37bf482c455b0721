//! Look-ups in the results of a PD Char that several tables, figures and documents need.

use indexmap::IndexSet;

use super::plots::{Flap, NetPlane, unfold};
use crate::assess::{BeamMaps, PdResults};
use crate::codebook::ModuleCodebook;
use crate::density::Placement;
use crate::device::{Band, Channel, Module};
use crate::field::Grid;
use crate::index::EntryIndex;
use crate::limits::{Criterion, highest};

impl PdResults<'_> {
    /// Returns the names of the surfaces of all modules.
    pub(super) fn surface_names(&self) -> IndexSet<&str> {
        self.pd.device.modules.iter().flat_map(Module::surface_names).collect()
    }

    /// Returns the exposure limit and design target of each channel and averaging area.
    pub(super) fn criteria(&self) -> Vec<(&Band, &Channel, Criterion)> {
        let mut rows = Vec::new();
        for band in &self.pd.device.bands {
            for channel in &band.channels {
                rows.extend(self.pd.rules.criteria(channel.ghz).into_iter().map(|rule| (band, channel, rule)));
            }
        }
        rows
    }

    /// Returns the PD that a beam or pair is expected to give at its limit, on the mid channel and over the project's
    /// averaging area. Returns `None` for a surface that its module lacks.
    pub(super) fn expected_w_m2(&self, entry: EntryIndex, surface: &str) -> Option<f64> {
        let device = &self.pd.device;
        let mid = device.band(entry).mid();
        let mut on_mid = self.densities[entry].iter().filter(|density| density.channel == mid);
        let density = on_mid.find(|density| device.surface_name(entry, density.surface) == surface)?;
        Some(self.derivation.expected_w_m2(device, entry, density))
    }

    /// Returns the single beam with the highest `expected_w_m2`. The first one wins a tie.
    pub(super) fn highest_single(&self, section: &ModuleCodebook, surface: &str) -> Option<EntryIndex> {
        let values = section.singles().iter().filter_map(|entry| Some((entry, self.expected_w_m2(entry, surface)?)));
        highest(values, |&(_, pd_w_m2)| pd_w_m2).map(|(entry, _)| entry)
    }

    /// Returns `None` if the run has no maps, as when its densities come from a table.
    pub(super) fn beam_maps(&self, entry: EntryIndex) -> Option<&BeamMaps> {
        let all = &self.maps.per_beam;
        all.span().contains(entry).then(|| &all[entry])
    }

    /// Lays the planes of a beam's maps out flat, and returns the placement of each.
    pub(super) fn unfolded_planes(&self, maps: &BeamMaps) -> Vec<Flap> {
        let mut planes = Vec::new();
        for (index, _) in &maps.per_surface {
            let unit = &self.pd.units()[*index];
            let name = &unit.face(&self.pd.device).name;
            planes.push(NetPlane { name, grid: &self.maps.grids[index], normal: unit.normal });
        }
        unfold(&planes)
    }

    /// Returns which of a beam's maps shows the surface that sets its limit.
    pub(super) fn governing_map(&self, entry: EntryIndex, maps: &BeamMaps) -> Option<usize> {
        let surface = self.derivation.limits[entry].worst.surface;
        maps.per_surface.iter().position(|&(unit, _)| self.pd.units()[unit].surface == surface)
    }

    /// Returns where, on the governing map, the averaging window that sets the limit lies.
    pub(super) fn governing_window(&self, entry: EntryIndex, maps: &BeamMaps) -> Option<Placement> {
        let worst = &self.derivation.limits[entry].worst;
        let (unit, _) = &maps.per_surface[self.governing_map(entry, maps)?];
        let position_mm = worst.position_mm?;
        let [u_mm, v_mm] = Grid::axes_across(self.maps.grids[unit].flat_axis).map(|axis| position_mm[axis]);
        // Only a rotating window has an angle.
        Some(Placement { u_mm, v_mm, turn_deg: worst.turn_deg.unwrap_or(0.0) })
    }
}
