//! `[pd.states]`: the states of the device that have limits of their own.

use std::collections::BTreeMap;

use super::far_unit::FarBand;
use super::housing;
use super::modules::per_band;
use super::toml_reader::{TomlValue, all_or_none};
use crate::device::{Device, DeviceState};
use crate::index::{ModuleIndex, Per, SectionIndex, StateIndex, SurfaceIndex, TypedIndex};
use crate::names::{NameKind, name_key};
use crate::problem::{Problem, quoted};

const LIST_SURFACES: &str = "list those that set its limits in this state, as in [\"back_10mm\", \"top\"]";

/// A state with a mistake keeps its name, so that what refers to it is not reported as well.
pub(super) fn read(list: TomlValue, device: &Device) -> Option<Per<StateIndex, DeviceState>> {
    let listed: Vec<TomlValue> = list.read_entries(Some)?;
    let mut states = Per::default();
    for value in &listed {
        let is_taken = states.iter().any(|state: &DeviceState| name_key(&state.name) == name_key(value.key));
        if is_taken || !value.key.contains(char::is_alphanumeric) {
            let cause = format!("the state {} has no name that tells it from the others", quoted(value.key));
            return value.keep(Err(Problem::new(cause, "give each state a name of its own")));
        }
        let named =
            DeviceState { name: value.key.to_owned(), exports_of: states.next_index(), ..DeviceState::unnamed() };
        states.push(with_settings(named, *value, &listed, device));
    }
    for (value, state) in listed.iter().zip(&states) {
        let lender = &states[state.exports_of];
        if lender.exports_of != state.exports_of {
            let complaint = format!("takes the exports of {}, which has none of its own", lender.name);
            return value.refuse(complaint, "give exports_of the state whose name is in the paths");
        }
    }
    Some(states)
}

fn with_settings(mut state: DeviceState, value: TomlValue, all: &[TomlValue], device: &Device) -> DeviceState {
    let Some(section) = value.section(&["title", "surfaces", "exports_of", "housing"]) else { return state };
    state.housing = section.get("housing").and_then(housing::read);
    state.title = section.get("title").and_then(TomlValue::prose);
    let find_state =
        |other: TomlValue| other.keep(NameKind::State.find(other.name()?, all.iter().map(|state| state.key)));
    if let Some(position) = section.get("exports_of").and_then(find_state) {
        state.exports_of = StateIndex::new(position);
    }
    if let Some(surfaces) = section.get("surfaces").and_then(|listed| surfaces(listed, device)) {
        state.surfaces = surfaces;
    }
    state
}

/// Reads one list for all modules, or a list for each of some modules. A module's list may differ by band.
fn surfaces(value: TomlValue, device: &Device) -> Option<BTreeMap<SectionIndex, Vec<SurfaceIndex>>> {
    let of_modules = per_module(value, device)?;
    let mut lists = Vec::new();
    for (index, section) in device.codebook.sections.indexed() {
        let of_section = per_band(of_modules[section.module], &device.bands)?[section.band];
        lists.extend(of_section.map(|list| Some((index, surfaces_of_section(list, index, device)?))));
    }
    all_or_none(lists.into_iter())
}

fn per_module<'a>(value: TomlValue<'a>, device: &Device) -> Option<Per<ModuleIndex, Option<TomlValue<'a>>>> {
    if !value.is_table() {
        return Some(device.modules.span().map(|_| Some(value)));
    }
    let mut lists = device.modules.span().map(|_| None);
    let entries: Vec<TomlValue> = value.read_entries(Some)?;
    for list in entries {
        if list.is_table() && list.entries()?.is_empty() {
            return list.refuse("has no surfaces in this state", LIST_SURFACES);
        }
        if lists[list.keep(device.find_module(list.key))?].replace(list).is_some() {
            return list.refuse("names a module that is listed already", "list each module once");
        }
    }
    Some(lists)
}

fn surfaces_of_section(list: TomlValue, index: SectionIndex, device: &Device) -> Option<Vec<SurfaceIndex>> {
    let module = device.module_of(&device.codebook.sections[index]);
    if list.items().is_empty() {
        return list
            .keep(Err(Problem::new(format!("this state leaves {} without a surface", module.name), LIST_SURFACES)));
    }
    let find = |item: TomlValue| {
        let found = module.find_surface(item.name()?).map_err(|unknown| {
            let remedy = "correct the name, or add the surface to the module's reported_surfaces";
            Problem::new(format!("in {}, {}", module.name, unknown.cause), remedy)
        });
        item.keep(found)
    };
    all_or_none(list.items().into_iter().map(find))
}

/// Refuses `exports_of` in a project whose states all have the same exports. A path most likely lacks its `{state}`.
pub(super) fn check_exports_differ(list: TomlValue, device: &Device, far: &[FarBand]) -> Option<()> {
    if !device.simulated_per_state.is_empty() || far.iter().any(|band| band.state.is_some()) {
        return Some(());
    }
    let mut keys = list.entries()?.into_iter().filter_map(TomlValue::entries).flatten();
    let Some(value) = keys.find(|value| value.key == "exports_of") else { return Some(()) };
    value.refuse("is given, but all states have the same exports", "put {state} in their path, or remove exports_of")
}

/// Refuses the housing of a state that has no exports of its own, since no plane could be held against it.
pub(super) fn check_housings(list: TomlValue, device: &Device) -> Option<()> {
    for (value, (index, state)) in list.entries()?.into_iter().zip(device.states.indexed()) {
        let has_exports = state.exports_of == index && !device.simulated_per_state.is_empty();
        if state.housing.is_some() && !has_exports {
            let remedy = "put {state} in the path of the exports, or give the housing under [pd.housing]";
            return value.refuse("has a housing of its own, but no exports of its own", remedy);
        }
    }
    Some(())
}
