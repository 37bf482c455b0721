//! Look-ups in the results of a PD Char that several tables, figures and documents need.

use indexmap::IndexSet;

use super::plots::{Net, NetPlane, unfold};
use crate::assess::{BeamMaps, PdResults};
use crate::codebook::ModuleCodebook;
use crate::density::Placement;
use crate::device::{Band, Channel, Module, ModuleLayout, SurfaceRole};
use crate::index::{EntryIndex, SectionIndex, StateIndex, SurfaceIndex};
use crate::limits::{Criterion, Margins, highest};

/// The exposure limit and the design target on one channel, over one averaging area.
pub(super) struct ChannelCriterion<'a> {
    pub band: &'a Band,
    /// A module is named only if the margins differ by band or module.
    pub module: Option<&'a str>,
    pub channel: &'a Channel,
    pub criterion: Criterion,
    pub margins: Margins,
}

impl PdResults<'_> {
    /// Returns the names of the surfaces of all modules.
    pub(super) fn surface_names(&self) -> IndexSet<&str> {
        self.pd.device.modules.iter().flat_map(Module::surface_names).collect()
    }

    /// Returns the smallest and the largest gap between the housing and a surface's planes, over all channels.
    pub(super) fn gaps_mm(&self, state: StateIndex, section: SectionIndex, surface: SurfaceIndex) -> Option<[f64; 2]> {
        let simulated_state = self.pd.device.simulation_for(state, section);
        let housing = self.pd.device.housing_in(simulated_state)?;
        let units = self.pd.units().indexed();
        let on_surface =
            units.filter(|(_, unit)| (unit.section, unit.state, unit.surface) == (section, simulated_state, surface));
        let gaps_mm = Vec::from_iter(on_surface.map(|(index, _)| housing.gap_mm(&self.grids[&index])));
        Some([gaps_mm.iter().copied().reduce(f64::min)?, gaps_mm.iter().copied().reduce(f64::max)?])
    }

    /// Returns a row for each channel and averaging area. Where the margins differ, each module has its own rows.
    pub(super) fn criteria(&self) -> Vec<ChannelCriterion<'_>> {
        let device = &self.pd.device;
        let rules = &self.pd.rules;
        let is_per_module = rules.has_different_margins();
        let mut rows = Vec::new();
        for (index, band) in device.bands.indexed() {
            let listed = if is_per_module { usize::MAX } else { 1 };
            for section in device.codebook.sections_in(index).take(listed) {
                let module =
                    is_per_module.then_some(device.module_of(&device.codebook.sections[section]).name.as_str());
                let margins = rules.margins[section];
                for channel in &band.channels {
                    let row = |criterion| ChannelCriterion { band, module, channel, criterion, margins };
                    rows.extend(rules.criteria(section, channel.ghz).into_iter().map(row));
                }
            }
        }
        rows
    }

    /// Returns the PD that a beam or pair is predicted to give at its limit in a state, on the mid channel and over the
    /// main area. Returns `None` for a surface that its module lacks, or that the state does not judge.
    pub(super) fn predicted_w_m2(&self, state: StateIndex, entry: EntryIndex, surface: &str) -> Option<f64> {
        let device = &self.pd.device;
        let section = device.codebook.section_of(entry);
        let mid = device.band(entry).mid();
        let on_mid = self.densities[entry].iter().filter(|density| density.channel == mid);
        let mut on_surface = on_mid.filter(|density| device.surface_name(entry, density.surface) == surface);
        let density =
            on_surface.find(|density| device.density_role(state, section, density) != SurfaceRole::NotJudged)?;
        Some(self.derivation.by_state[state][entry].predicted_w_m2(density))
    }

    /// Returns the single beam with the highest `predicted_w_m2`. The first one wins a tie.
    pub(super) fn highest_single(
        &self,
        state: StateIndex,
        section: &ModuleCodebook,
        surface: &str,
    ) -> Option<EntryIndex> {
        let singles = section.singles().iter();
        let values = singles.filter_map(|entry| Some((entry, self.predicted_w_m2(state, entry, surface)?)));
        highest(values, |&(_, pd_w_m2)| pd_w_m2).map(|(entry, _)| entry)
    }

    /// Returns `None` if the run has no maps, as when its densities come from a table.
    pub(super) fn beam_maps(&self, entry: EntryIndex) -> Option<&BeamMaps> {
        let all = &self.maps.per_beam;
        all.span().contains(entry).then(|| &all[entry])
    }

    /// Returns where the module of a beam or pair lies in the simulation of a state.
    pub(super) fn module_layout(&self, entry: EntryIndex, simulated_state: Option<StateIndex>) -> &ModuleLayout {
        &self.layout.modules[&(self.pd.device.codebook.section_of(entry), simulated_state)]
    }

    /// Returns the layout of the simulation that a beam's maps are of.
    pub(super) fn layout_of_maps(&self, entry: EntryIndex) -> &ModuleLayout {
        self.module_layout(entry, self.derivation.limits[entry].worst.state)
    }

    /// Lays the planes of a beam's maps out flat.
    pub(super) fn unfolded_planes(&self, entry: EntryIndex, maps: &BeamMaps) -> Net {
        let mut planes = Vec::new();
        for (index, _) in &maps.per_surface {
            let unit = &self.pd.units()[*index];
            let name = &unit.face(&self.pd.device).name;
            planes.push(NetPlane { name, grid: &self.maps.grids[index], normal: unit.normal });
        }
        unfold(&planes, self.layout_of_maps(entry))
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
        let [u_mm, v_mm] = self.maps.grids[unit].coordinates_mm(position_mm.into());
        // Only a rotating window has an angle.
        Some(Placement { u_mm, v_mm, turn_deg: worst.turn_deg.unwrap_or(0.0) })
    }
}
