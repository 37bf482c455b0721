//! `[[pd.backoff]]`: limits that the engineer lowers by hand.

use super::toml_reader::{TomlSection, TomlValue, all_or_none};
use crate::codebook::{BeamIds, CodebookEntry};
use crate::device::Device;
use crate::index::{BandIndex, ModuleIndex};
use crate::limits::Backoff;
use crate::problem::quoted;
use crate::units::Db;

/// A larger back-off would switch a beam off, and is most likely mistyped. The value is our choice.
const LARGEST_DB: f64 = 40.0;

/// Beams cannot be looked up in a codebook that is incomplete, and the project is refused in any case.
pub(super) fn read(list: Option<TomlValue>, device: &Device, codebook_is_complete: bool) -> Vec<Backoff> {
    let items = list.into_iter().flat_map(TomlValue::items);
    items.filter_map(|value| backoff(value, device, codebook_is_complete)).collect()
}

fn backoff(value: TomlValue, device: &Device, codebook_is_complete: bool) -> Option<Backoff> {
    let section = value.section(&["band", "module", "beams", "state", "db", "reason"])?;
    let amount = section.need("db", "by how much the limits fall, as in 1.5").and_then(amount);
    let reason = section.need("reason", "why, in a sentence for the document").and_then(TomlValue::prose);
    let state = section.optional("state", |value| value.keep(device.find_state(one_name(value)?)));
    let band = section.optional("band", |value| value.keep(device.find_band(one_name(value)?)));
    let module = section.optional("module", |value| value.keep(device.find_module(one_name(value)?)));
    if !codebook_is_complete {
        return None;
    }
    let entries = entries(&section, device, band?, module?)?;
    Some(Backoff { band: band?, module: module?, state: state?, entries, amount: amount?, reason: reason?.into() })
}

fn one_name<'a>(value: TomlValue<'a>) -> Option<&'a str> {
    if value.is_list() {
        return value.refuse("is a list", "give each its own [[pd.backoff]], or leave the key out for all");
    }
    value.name()
}

fn amount(value: TomlValue) -> Option<Db> {
    let db = value.number()?;
    if db < 0.0 {
        let remedy = format!("write db = {}, which lowers the limits by that much", -db);
        return value.refuse(format!("is {db}, but a back-off cannot raise a limit"), remedy);
    }
    value.within(0.0..=LARGEST_DB).map(Db)
}

/// Returns the beams and pairs that a back-off names. It must apply to at least one.
fn entries(
    backoff: &TomlSection,
    device: &Device,
    band: Option<BandIndex>,
    module: Option<ModuleIndex>,
) -> Option<Vec<CodebookEntry>> {
    let Some(listed) = backoff.get("beams") else {
        let mut beams = device.codebook.beams.iter();
        if !beams
            .any(|beam| band.is_none_or(|band| band == beam.band) && module.is_none_or(|module| module == beam.module))
        {
            return backoff.value.refuse("applies to no beam of the codebook", "correct its band or its module");
        }
        return Some(Vec::new());
    };
    if listed.items().is_empty() {
        return listed.refuse("is empty", "list the beams, or remove the key to lower all of them");
    }
    let only_band = (device.bands.len() == 1).then_some(device.bands.span().first());
    let Some(band) = band.or(only_band) else {
        return backoff.value.refuse("names beams, but no band", "add band, since each band has its own beam IDs");
    };
    all_or_none(listed.items().into_iter().map(|item| entry(item, device, band, module)))
}

fn entry(item: TomlValue, device: &Device, band: BandIndex, module: Option<ModuleIndex>) -> Option<CodebookEntry> {
    if item.is_list() {
        return item.refuse("has a list within its list", "write a pair as in \"18+146\"");
    }
    let text = item.name()?;
    let ids = match text.parse::<BeamIds>() {
        Ok(ids) => ids,
        Err(remedy) => return item.refuse(format!("has {}, which is no beam or pair", quoted(text)), remedy),
    };
    let entry = item.keep(device.find_entry(band, ids, ids.partner.is_some()))?;
    if let Some(stated) = module.filter(|&stated| stated != device.beam(entry).module) {
        let complaint = format!("has {}, which is not of {}", device.entry_name(entry), device.modules[stated].name);
        return item.refuse(complaint, "correct the beam or the module");
    }
    Some(device.codebook.entries[entry])
}
