//! Answers which simulation and which surfaces count in each state of a device.
//!
//! A section is simulated either once for all states, or once for each state that has exports of its own. Its units,
//! densities, measurements and delta_min groups name that state, or `None` if all states share them.

use super::description::Device;
use super::housing::Housing;
use super::peak_density::PeakDensity;
use super::state::SurfaceRole;
use crate::index::{SectionIndex, StateIndex, SurfaceIndex, TypedIndex};
use crate::names::NameKind;
use crate::problem::{Problem, Result, quoted};

impl Device {
    /// Whether the project lists states.
    pub fn has_states(&self) -> bool {
        self.states.iter().any(|state| !state.name.is_empty())
    }

    pub fn find_state(&self, text: &str) -> Result<StateIndex> {
        if !self.has_states() {
            let cause = format!("the project has no states, so none is called {}", quoted(text));
            return Err(Problem::new(cause, "leave the state out, or declare it under [pd.states]"));
        }
        NameKind::State.find(text, self.states.iter().map(|state| state.name.as_str())).map(StateIndex::new)
    }

    /// Returns `None` in a project without states.
    pub fn state_name(&self, state: impl Into<Option<StateIndex>>) -> Option<&str> {
        Some(self.states[state.into()?].name.as_str()).filter(|name| !name.is_empty())
    }

    /// Adds a state to a name, as in `n261 QTM0, state grip`. In a project without states, the name stays as it is.
    pub fn in_state(&self, name: String, state: impl Into<Option<StateIndex>>) -> String {
        match self.state_name(state) {
            Some(state) => format!("{name}, state {state}"),
            None => name,
        }
    }

    /// Returns the chosen state, or all states if none is chosen.
    pub fn chosen_states(&self, chosen: Option<StateIndex>) -> impl Iterator<Item = StateIndex> + Clone + use<> {
        self.states.indices().filter(move |&state| chosen.is_none_or(|chosen| chosen == state))
    }

    /// Returns the states that `{state}` in a path stands for.
    pub fn states_with_exports(&self) -> impl Iterator<Item = StateIndex> + Clone {
        self.states.indices().filter(|&state| self.states[state].exports_of == state)
    }

    /// Returns the state of each simulation of a section.
    pub fn simulations_of(&self, section: SectionIndex) -> Vec<Option<StateIndex>> {
        if self.simulated_per_state.contains(&section) {
            self.states_with_exports().map(Some).collect()
        } else {
            vec![None]
        }
    }

    /// Returns the state of the simulation that a section's limits rest on in `state`.
    pub fn simulation_for(&self, state: StateIndex, section: SectionIndex) -> Option<StateIndex> {
        self.simulated_per_state.contains(&section).then_some(self.states[state].exports_of)
    }

    pub fn has_housing(&self) -> bool {
        self.shape.housing.is_some() || self.states.iter().any(|state| state.housing.is_some())
    }

    /// Returns the housing of a simulation.
    pub fn housing_in(&self, simulated_state: Option<StateIndex>) -> Option<Housing> {
        simulated_state.and_then(|state| self.states[state].housing).or(self.shape.housing)
    }

    pub fn surface_role(&self, state: StateIndex, section: SectionIndex, surface: SurfaceIndex) -> SurfaceRole {
        let in_module = &self.module_of(&self.codebook.sections[section]).surfaces[surface];
        match self.states[state].surfaces.get(&section) {
            Some(listed) if listed.contains(&surface) => SurfaceRole::SetsLimits,
            Some(_) => SurfaceRole::NotJudged,
            None if in_module.sets_limits => SurfaceRole::SetsLimits,
            None => SurfaceRole::Reported,
        }
    }

    /// A surface of another state's simulation is not judged.
    pub fn simulated_surface_role(
        &self,
        state: StateIndex,
        section: SectionIndex,
        simulated_state: Option<StateIndex>,
        surface: SurfaceIndex,
    ) -> SurfaceRole {
        if simulated_state != self.simulation_for(state, section) {
            return SurfaceRole::NotJudged;
        }
        self.surface_role(state, section, surface)
    }

    pub fn density_role(&self, state: StateIndex, section: SectionIndex, density: &PeakDensity) -> SurfaceRole {
        self.simulated_surface_role(state, section, density.state, density.surface)
    }
}
