//! `[pd.modules]`: each module's position, and its surfaces, which may differ by band.

use super::toml_reader::{TomlSection, TomlValue};
use crate::device::{Band, Device, Module, ModuleSurface};
use crate::index::{BandIndex, ModuleIndex, Per, TypedIndex};
use crate::names::NameKind;

/// `bands` is `None` if they could not be read. A module may also have `other_keys`, which are read elsewhere.
pub(super) fn read(
    pd: &TomlSection,
    bands: Option<&Per<BandIndex, Band>>,
    other_keys: &[&str],
) -> Option<Per<ModuleIndex, Module>> {
    let listed = pd.need("modules", "a [pd.modules.NAME] with its surfaces for each module")?;
    listed.read_entries(|value| read_module(value, bands, other_keys))
}

fn read_module(value: TomlValue, bands: Option<&Per<BandIndex, Band>>, other_keys: &[&str]) -> Option<Module> {
    let section = value.section(&[&["surfaces", "reported_surfaces", "position_mm"], other_keys].concat())?;
    let position_mm = section.get("position_mm").and_then(TomlValue::vector);
    Some(Module { position_mm, ..with_surfaces_of_each_band(&section, bands)? })
}

fn with_surfaces_of_each_band(section: &TomlSection, bands: Option<&Per<BandIndex, Band>>) -> Option<Module> {
    let value = section.value;
    let limiting = section.need("surfaces", "as in [\"back\", \"right\"]")?;
    let reported = section.get("reported_surfaces");
    if !limiting.is_table() && !reported.is_some_and(TomlValue::is_table) {
        return with_surfaces(value.key, limiting, reported);
    }
    let bands = bands?;
    let limiting_lists = per_band(Some(limiting), bands)?;
    let reported_lists = per_band(reported, bands)?;
    let mut module = Module::new(value.key, Vec::new());
    for (band, list) in limiting_lists.indexed() {
        let Some(list) = list else { continue };
        module.add_band(band, with_surfaces(value.key, *list, reported_lists[band])?);
    }
    if module.surfaces.is_empty() {
        return limiting.refuse(format!("of {} are none", value.key), "list those of each band");
    }
    Some(module)
}

/// Returns each band's value, from a single value for all bands or from a table by band.
pub(super) fn per_band<'a>(
    value: Option<TomlValue<'a>>,
    bands: &Per<BandIndex, Band>,
) -> Option<Per<BandIndex, Option<TomlValue<'a>>>> {
    let Some(table) = value.filter(|value| value.is_table()) else { return Some(bands.span().map(|_| value)) };
    let mut lists = bands.span().map(|_| None);
    for list in table.entries()? {
        let position = list.keep(NameKind::Band.find(list.key, bands.iter().map(|band| band.name.as_str())))?;
        if lists[BandIndex::new(position)].replace(list).is_some() {
            return list.refuse("names a band that is listed already", "list each band once");
        }
    }
    Some(lists)
}

fn with_surfaces(module: &str, limiting: TomlValue, reported: Option<TomlValue>) -> Option<Module> {
    let faces =
        |list: TomlValue, sets_limits| list.names().into_iter().map(move |name| ModuleSurface { name, sets_limits });
    let mut surfaces: Vec<ModuleSurface> = faces(limiting, true).collect();
    let has_none = surfaces.is_empty();
    surfaces.extend(reported.into_iter().flat_map(|list| faces(list, false)));
    let is_repeated = |index: usize| surfaces[..index].iter().any(|earlier| earlier.name == surfaces[index].name);
    if has_none || (0..surfaces.len()).any(is_repeated) {
        return limiting.refuse(format!("of {module} are none, or name one twice"), "list each surface once");
    }
    Some(Module::new(module, surfaces))
}

/// A module whose surfaces are listed by band must list every band in which it has beams.
pub(super) fn check_bands(pd: &TomlSection, device: &Device) -> Option<()> {
    let listed = pd.get("modules")?.entries()?;
    for section in &device.codebook.sections {
        let module = &device.modules[section.module];
        if !module.by_band.is_empty() && !module.by_band.contains_key(&section.band) {
            let band = &device.bands[section.band].name;
            return listed[section.module.position()].refuse(
                format!("has beams in {band}, but no surfaces there"),
                format!("add them, as in surfaces = {{ {band} = [\"back\"], ... }}"),
            );
        }
    }
    Some(())
}
