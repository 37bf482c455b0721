//! The incident power behind each export, which no export records.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::document::{Section, Value};
use super::rows::{channel_of, several_bands};
use super::tables::{Schema, Tables};
use super::unit::source_noun;
use crate::device::Device;
use crate::index::{BandIndex, ChannelIndex, ModuleIndex};
use crate::problem::{Problem, Result};
use crate::table::{Column, Heading, Row, Sheet, Use};
use crate::units::Dbm;

// Our choice, and wide, since openEMS's pulse spectra have about 1e-30 W.
const DRIVES_DBM: RangeInclusive<f64> = -400.0..=200.0;
const DRIVES_W: RangeInclusive<f64> = 1e-60..=1e20;

const fn columns(source: Column) -> [Column; 5] {
    [
        Column::BAND.or_else("every band"),
        Column::MODULE.or_else("every module"),
        source,
        Column::CHANNEL.key().or_else("every channel"),
        Column::required("incident_w", &["incidentpowerw", "powerw"]),
    ]
}

fn other_use(_: &Sheet, heading: &Heading) -> Option<Use> {
    let other_powers = ["accepted_w", "radiated_w", "reflected_w"];
    Use::harmless_among(heading, &other_powers, "limits refer to the incident power")
        .or_else(|| Use::harmless_among(heading, &["freq_ghz"], "the project gives each channel's frequency"))
}

/// The export whose power is asked for.
#[derive(Clone, Copy)]
pub(super) struct Export<'a> {
    pub band: BandIndex,
    pub module: ModuleIndex,
    pub channel: ChannelIndex,
    /// Of the port or the beam.
    pub name: &'a str,
    pub per_beam: bool,
}

/// What a row is for. `None` is every one, where the table has no such column.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key {
    band: Option<BandIndex>,
    module: Option<ModuleIndex>,
    channel: Option<ChannelIndex>,
    name: String,
}

pub(super) enum Drive {
    Same { watts: f64 },
    Listed { file: String, watts: HashMap<Key, f64> },
}

impl Drive {
    pub fn is_stated(fields: &Section) -> bool {
        ["power_dbm", "power_w", "power"].iter().any(|key| fields.get(key).is_some())
    }

    pub fn read(fields: &Section, per_beam: bool, device: &Device, tables: &mut Tables) -> Option<Self> {
        match (fields.get("power_dbm"), fields.get("power_w"), fields.get("power")) {
            (Some(dbm), None, None) => Some(Self::Same { watts: Dbm(dbm.within(DRIVES_DBM)?).watts() }),
            (None, Some(watts), None) => Self::in_watts(watts),
            (None, None, Some(table)) => Self::listed(table, per_beam, device, tables),
            _ => fields.own.refuse(
                "needs either power_dbm or power_w, or a table under power",
                "state, once, the incident power per active port that the exports were made with",
            ),
        }
    }

    fn in_watts(value: Value) -> Option<Self> {
        let watts = value.number()?;
        if !DRIVES_W.contains(&watts) {
            let complaint = format!("is {watts:e}, outside {:e} to {:e}", DRIVES_W.start(), DRIVES_W.end());
            return value.refuse(complaint, "give the incident power in watts");
        }
        Some(Self::Same { watts })
    }

    fn listed(value: Value, per_beam: bool, device: &Device, tables: &mut Tables) -> Option<Self> {
        let source = if per_beam { Column::BEAM } else { Column::required("port", &[]).key() };
        let sheets =
            tables.all(value, Schema { columns: &columns(source), other_use: &other_use, about: Some(device) })?;
        let mut watts = HashMap::new();
        let mut is_read = true;
        for sheet in &sheets {
            is_read &= value.document.keep(sheet.each(|row| add_row(row, source.name, device, &mut watts))).is_some();
        }
        let file = sheets.iter().map(|sheet| sheet.name.as_str()).collect::<Vec<_>>().join(", ");
        is_read.then_some(Self::Listed { file, watts })
    }

    pub fn incident_w(&self, device: &Device, export: Export) -> Result<f64> {
        let (file, watts) = match self {
            Self::Same { watts } => return Ok(*watts),
            Self::Listed { file, watts } => (file, watts),
        };
        // The most specific row first.
        for channel in [Some(export.channel), None] {
            for module in [Some(export.module), None] {
                for band in [Some(export.band), None] {
                    if let Some(found) = watts.get(&Key { band, module, channel, name: export.name.to_owned() }) {
                        return Ok(*found);
                    }
                }
            }
        }
        let band = &device.bands[export.band];
        let cause = format!(
            "the incident power of {} {} {} {}, channel {}, is missing",
            band.name,
            device.modules[export.module].name,
            source_noun(export.per_beam),
            export.name,
            band.channels[export.channel].name
        );
        Err(Problem::new(cause, "add its row").in_file(file))
    }
}

fn add_row(row: Row, source: &str, device: &Device, watts: &mut HashMap<Key, f64>) -> Result<()> {
    let incident_w = row.need("incident_w", row.positive("incident_w")?)?;
    if !DRIVES_W.contains(&incident_w) {
        let cause = format!("incident_w is {incident_w:e}, outside {:e} to {:e}", DRIVES_W.start(), DRIVES_W.end());
        return Err(row.problem(cause, "give the incident power in watts"));
    }
    let Some(key) = key(row, source, device)? else { return Ok(()) };
    if watts.insert(key, incident_w).is_some_and(|earlier| earlier != incident_w) {
        return Err(row.problem("this port and channel already have another power", "keep one row for each"));
    }
    Ok(())
}

/// `None` for a row of a band, module or channel that the project lacks. A table may cover more
/// than the project; what the project needs is checked when it is looked up.
fn key(row: Row, source: &str, device: &Device) -> Result<Option<Key>> {
    let named = |column: &str| if row.sheet.has(column) { row.name(column).map(Some) } else { Ok(None) };
    let band_name = named("band")?;
    let module_name = named("module")?;
    if band_name.is_none() && row.sheet.has("channel") && device.bands.len() > 1 {
        return Err(several_bands(row.sheet));
    }
    let channel_name = named("channel")?;
    let name = row.name(source)?;

    let Ok(band) = band_name.map(|text| device.find_band(text)).transpose() else { return Ok(None) };
    let Ok(module) = module_name.map(|text| device.find_module(text)).transpose() else { return Ok(None) };
    let own_band = &device.bands[band.unwrap_or(device.bands.span().first())];
    let Ok(channel) = channel_name.map(|text| channel_of(row, own_band, text)).transpose() else { return Ok(None) };
    Ok(Some(Key { band, module, channel, name: name.strip_suffix(".0").unwrap_or(name).to_owned() }))
}
