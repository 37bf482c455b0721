//! Reads the incident power that each export was simulated with, which no export records.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::row_keys::{channel_of, several_bands};
use super::table_loader::{TableLoader, TableSchema};
use super::toml_reader::{TomlSection, TomlValue};
use super::work_unit::source_noun;
use crate::codebook::ModuleCodebook;
use crate::device::Device;
use crate::index::{BandIndex, ChannelIndex, ModuleIndex};
use crate::problem::{Problem, Result};
use crate::table::{Column, ColumnUse, Heading, Row, Sheet};
use crate::units::Dbm;

// These ranges are our choice. They are wide, since the pulse spectra of openEMS have about 1e-30 W.
const POWERS_DBM: RangeInclusive<f64> = -400.0..=200.0;
const POWERS_W: RangeInclusive<f64> = 1e-60..=1e20;

const GIVE_WATTS: &str = "give the incident power in watts";

const fn columns(source: Column) -> [Column; 5] {
    [
        Column::BAND.or_else("every band"),
        Column::MODULE.or_else("every module"),
        source,
        Column::CHANNEL.key().or_else("every channel"),
        Column::required("incident_w", &["incidentpowerw", "powerw"]),
    ]
}

fn other_use(_: &Sheet, heading: &Heading) -> Option<ColumnUse> {
    let other_powers = ["accepted_w", "radiated_w", "reflected_w"];
    ColumnUse::harmless_among(heading, &other_powers, "limits refer to the incident power")
        .or_else(|| ColumnUse::harmless_among(heading, &["freq_ghz"], "the project gives each channel's frequency"))
}

/// The export whose power is asked for.
#[derive(Clone, Copy)]
pub(super) struct ExportId<'a> {
    pub section: &'a ModuleCodebook,
    pub channel: ChannelIndex,
    /// The name of the port or the beam.
    pub name: &'a str,
    pub per_beam: bool,
}

/// The exports that a row applies to. `None` stands for all, if the table has no such column.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct PowerRowKey {
    band: Option<BandIndex>,
    module: Option<ModuleIndex>,
    channel: Option<ChannelIndex>,
    name: String,
}

/// The power per active port: one value for all exports, or a table.
pub(super) enum IncidentPower {
    Same { watts: f64 },
    Listed { file: String, watts: HashMap<PowerRowKey, f64> },
}

impl IncidentPower {
    pub fn is_stated(entry: &TomlSection) -> bool {
        ["power_dbm", "power_w", "power"].iter().any(|key| entry.get(key).is_some())
    }

    pub fn read(entry: &TomlSection, per_beam: bool, device: &Device, tables: &mut TableLoader) -> Option<Self> {
        match (entry.get("power_dbm"), entry.get("power_w"), entry.get("power")) {
            (Some(dbm), None, None) => Some(Self::Same { watts: Dbm(dbm.within(POWERS_DBM)?).watts() }),
            (None, Some(watts), None) => Self::in_watts(watts),
            (None, None, Some(table)) => Self::from_table(table, per_beam, device, tables),
            _ => entry.value.refuse(
                "needs either power_dbm or power_w, or a table under power",
                "state, once, the incident power per active port that the exports were made with",
            ),
        }
    }

    fn in_watts(value: TomlValue) -> Option<Self> {
        let watts = value.number()?;
        match out_of_range(watts) {
            Some(complaint) => value.refuse(complaint, GIVE_WATTS),
            None => Some(Self::Same { watts }),
        }
    }

    fn from_table(value: TomlValue, per_beam: bool, device: &Device, tables: &mut TableLoader) -> Option<Self> {
        let source = if per_beam { Column::BEAM } else { Column::required("port", &[]).key() };
        let schema = TableSchema { columns: &columns(source), other_use: &other_use, device: Some(device) };
        let sheets = tables.read_all(value, schema)?;
        let mut watts = HashMap::new();
        let mut is_read = true;
        for sheet in &sheets {
            is_read &= value.document.keep(sheet.each(|row| add_row(row, source.name, device, &mut watts))).is_some();
        }
        let file = sheets.iter().map(|sheet| sheet.name.as_str()).collect::<Vec<_>>().join(", ");
        is_read.then_some(Self::Listed { file, watts })
    }

    pub fn incident_w(&self, device: &Device, export: ExportId) -> Result<f64> {
        let (file, watts) = match self {
            Self::Same { watts } => return Ok(*watts),
            Self::Listed { file, watts } => (file, watts),
        };
        let ExportId { section, channel, name, per_beam } = export;
        // The most specific row takes precedence.
        for channel in [Some(channel), None] {
            for module in [Some(section.module), None] {
                for band in [Some(section.band), None] {
                    if let Some(found) = watts.get(&PowerRowKey { band, module, channel, name: name.to_owned() }) {
                        return Ok(*found);
                    }
                }
            }
        }
        let source = format!("{} {} {name}", device.section_name(section), source_noun(per_beam));
        let channel = &device.bands[section.band].channels[channel].name;
        let cause = format!("the incident power of {source}, channel {channel}, is missing");
        Err(Problem::new(cause, "add its row").in_file(file))
    }
}

/// Returns the complaint about an implausible power, which continues a sentence that begins with its name.
fn out_of_range(watts: f64) -> Option<String> {
    let complaint = || format!("is {watts:e}, outside {:e} to {:e}", POWERS_W.start(), POWERS_W.end());
    (!POWERS_W.contains(&watts)).then(complaint)
}

fn add_row(row: Row, source: &str, device: &Device, watts: &mut HashMap<PowerRowKey, f64>) -> Result<()> {
    let incident_w = row.need("incident_w", row.positive("incident_w")?)?;
    if let Some(complaint) = out_of_range(incident_w) {
        return Err(row.problem(format!("incident_w {complaint}"), GIVE_WATTS));
    }
    let Some(key) = row_key(row, source, device)? else { return Ok(()) };
    if watts.insert(key, incident_w).is_some_and(|earlier| earlier != incident_w) {
        return Err(row.problem("this port and channel already have another power", "keep one row for each"));
    }
    Ok(())
}

/// Returns `None` for a row of a band, module or channel that the project lacks. A table may cover more
/// than the project; what the project needs is checked when it is looked up.
fn row_key(row: Row, source: &str, device: &Device) -> Result<Option<PowerRowKey>> {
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
    let channel_band = &device.bands[band.unwrap_or(device.bands.span().first())];
    let Ok(channel) = channel_name.map(|text| channel_of(row, channel_band, text)).transpose() else { return Ok(None) };
    Ok(Some(PowerRowKey { band, module, channel, name: name.strip_suffix(".0").unwrap_or(name).to_owned() }))
}
