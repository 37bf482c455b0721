//! The table of all the device's bands: those of the SAR Char, those of the PD Char, and any that `[report]` adds.

use indexmap::IndexSet;

use super::pd::PdProject;
use super::toml_reader::TomlValue;
use crate::names::{Fr2Band, NameKind};
use crate::sar::{SarChar, band_key, standard_uplink_mhz};

#[derive(Debug)]
pub(crate) struct DeviceBand {
    pub name: String,
    pub antennas: IndexSet<String>,
    /// The band's edges, as in `1850 to 1910`. They are the standard's, unless the project states them.
    pub range_mhz: Option<String>,
    /// This is `None` for a band that only `[report]` lists.
    pub characterized_in: Option<&'static str>,
}

pub(super) fn read(stated: Option<TomlValue>, pd: Option<&PdProject>, sar: Option<&SarChar>) -> Vec<DeviceBand> {
    let mut bands = Vec::new();
    for cell in sar.iter().flat_map(|sar| &sar.limits) {
        let band = find_or_add(&mut bands, &cell.band);
        band.antennas.extend(Some(cell.antenna.clone()).filter(|antenna| !antenna.is_empty()));
        band.range_mhz = standard_uplink_mhz(&cell.band).map(|mhz| format!("{} to {}", mhz.start(), mhz.end()));
        band.characterized_in = Some("SAR Char");
    }
    for device in pd.iter().map(|pd| &pd.device) {
        for section in &device.codebook.sections {
            let name = &device.bands[section.band].name;
            let band = find_or_add(&mut bands, name);
            band.antennas.insert(device.modules[section.module].name.clone());
            band.range_mhz =
                Fr2Band::named(name).map(|fr2| format!("{:.0} to {:.0}", 1e3 * fr2.low_ghz, 1e3 * fr2.high_ghz));
            band.characterized_in = Some("PD Char");
        }
    }
    for entry in stated.and_then(TomlValue::entries).unwrap_or_default() {
        find_or_add(&mut bands, entry.key).range_mhz = entry.as_written();
    }
    bands
}

fn find_or_add<'a>(bands: &'a mut Vec<DeviceBand>, name: &str) -> &'a mut DeviceBand {
    let is_it = |band: &DeviceBand| {
        band_key(&band.name) == band_key(name)
            || NameKind::Band.canonical_form(&band.name) == NameKind::Band.canonical_form(name)
                && Fr2Band::named(name).is_some()
    };
    let index = bands.iter().position(is_it).unwrap_or_else(|| {
        bands.push(DeviceBand {
            name: name.to_owned(),
            antennas: IndexSet::new(),
            range_mhz: None,
            characterized_in: None,
        });
        bands.len() - 1
    });
    &mut bands[index]
}
