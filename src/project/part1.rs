//! `[pd.part1]`: the share of the exposure that mmWave may take, and the radios that send beside it.

use super::sar::read_printed_tables;
use super::table_loader::TableLoader;
use super::toml_reader::{TomlValue, all_or_none};
use crate::device::Device;
use crate::part1::{OtherRadios, Part1Settings};
use crate::problem::quoted;
use crate::sar::{other_radios_glossary, read_other_radios};

/// A share of 1 % or less is more likely a fraction, and would make the reported PD a hundred times too low.
const SHARES_PCT: std::ops::RangeInclusive<f64> = 2.0..=Part1Settings::WHOLE_PCT;

pub(super) fn read(value: TomlValue, device: &Device, tables: &mut TableLoader) -> Option<Part1Settings> {
    let section = value.section(&["share_pct", "other_radios", "together"])?;
    let share_pct = section.optional("share_pct", |share| share.within(SHARES_PCT));
    let radios = section.optional("other_radios", |table| other_radios(table, device, tables))?;
    let mut other_radios = radios.unwrap_or_default();
    if let Some(together) = section.get("together") {
        section.need("other_radios", "the table of the radios that `together` names")?;
        other_radios.sets = sets(together, &other_radios)?;
    }
    Some(Part1Settings { share_pct: share_pct?.unwrap_or(Part1Settings::WHOLE_PCT), other_radios })
}

fn other_radios(value: TomlValue, device: &Device, tables: &mut TableLoader) -> Option<OtherRadios> {
    let sheets = read_printed_tables(value, &other_radios_glossary(), &["exposure", "mass_g"], tables)?;
    let (rows, findings) = value.document.keep(read_other_radios(&sheets))?;
    tables.report(findings);
    value.document.keep(OtherRadios::new(device, &rows))
}

/// Reads a list of lists. Every radio must be in one, or its SAR would count nowhere.
fn sets(together: TomlValue, radios: &OtherRadios) -> Option<Vec<Vec<usize>>> {
    const EXAMPLE: &str = r#"write a list for each set, as in [["WLAN", "BT"], ["LTE"]]"#;
    let radio = |item: TomlValue| {
        let name = item.name()?;
        let remedy = format!("write one of {}", radios.names.join(", "));
        radios.find(name).or_else(|| item.refuse(format!("names {}, which other_radios lacks", quoted(name)), remedy))
    };
    let set = |list: TomlValue| {
        if !list.is_list() {
            return list.refuse("is not a list of lists", EXAMPLE);
        }
        all_or_none(list.items().into_iter().map(radio)).map(|set: indexmap::IndexSet<usize>| Vec::from_iter(set))
    };
    let sets: Vec<Vec<usize>> = all_or_none(together.items().into_iter().map(set))?;
    match (0..radios.names.len()).find(|radio| !sets.iter().any(|set| set.contains(radio))) {
        Some(left_out) => together.refuse(format!("has no set with {}", quoted(&radios.names[left_out])), EXAMPLE),
        None => Some(sets),
    }
}
