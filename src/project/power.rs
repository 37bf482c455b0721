//! The incident power behind each export, which no export records.

use std::collections::HashMap;

use super::document::{Section, Value};
use super::tables::{Schema, Tables};
use crate::limits::Device;
use crate::names::Kind;
use crate::problem::{Problem, Result};
use crate::table::{Column, Heading, Row, Sheet, Use};
use crate::units::Dbm;

const fn columns(source: Column) -> [Column; 5] {
    [
        Column::BAND.or_else("every band"),
        Column::MODULE.or_else("every module"),
        source,
        Column::CHANNEL.key().or_else("every channel"),
        Column::required("incident_w", &["incidentpowerw"]),
    ]
}

fn other_use(_: &Sheet, heading: &Heading) -> Option<Use> {
    let other_powers = ["accepted_w", "radiated_w", "reflected_w"];
    Use::harmless_among(heading, &other_powers, "limits refer to the incident power")
        .or_else(|| Use::harmless_among(heading, &["freq_ghz"], "the project gives each channel's frequency"))
}

/// Band, module, channel and the port's or beam's name; `None` where the table has no such column.
type Key = (Option<usize>, Option<usize>, Option<usize>, String);

pub(super) enum Drive {
    Same(f64),
    Listed { file: String, watts: HashMap<Key, f64> },
}

impl Drive {
    pub fn read(fields: &Section, per_beam: bool, device: &Device, tables: &mut Tables) -> Option<Self> {
        match (fields.get("power_dbm"), fields.get("power")) {
            (Some(power), None) => Some(Self::Same(Dbm(power.within(-400.0..=200.0)?).watts())),
            (None, Some(table)) => Self::listed(table, per_beam, device, tables),
            _ => fields.own.refuse(
                "needs either power_dbm or power",
                "state the incident power per active port that the exports were made with",
            ),
        }
    }

    fn listed(value: Value, per_beam: bool, device: &Device, tables: &mut Tables) -> Option<Self> {
        let source = if per_beam { Column::BEAM } else { Column::required("port", &[]).key() };
        let sheets = tables.all(value, Schema { columns: &columns(source), other_use: &other_use })?;
        let mut watts = HashMap::new();
        let mut add = |row: Row| {
            let incident_w = row.need("incident_w", row.positive("incident_w")?)?;
            if !(1e-60..=1e20).contains(&incident_w) {
                return Err(row.problem(
                    format!("incident_w is {incident_w:e}, outside 1e-60 to 1e20"),
                    "give the incident power in watts",
                ));
            }
            // A table may cover more than the project; what the project needs is checked when it is looked up.
            match key(row, source.name, device)?.and_then(|key| watts.insert(key, incident_w)) {
                Some(earlier) if earlier != incident_w => {
                    Err(row.problem("this port and channel already have another power", "keep one row for each"))
                }
                _ => Ok(()),
            }
        };
        let failures = sheets.iter().filter(|sheet| value.document.keep(sheet.each(&mut add)).is_none()).count();
        (failures == 0).then(|| Self::Listed {
            file: sheets.iter().map(|sheet| sheet.name.as_str()).collect::<Vec<_>>().join(", "),
            watts,
        })
    }

    pub fn incident_w(
        &self,
        device: &Device,
        [band, module, channel]: [usize; 3],
        source: &str,
        noun: &str,
    ) -> Result<f64> {
        let (file, watts) = match self {
            Self::Same(watts) => return Ok(*watts),
            Self::Listed { file, watts } => (file, watts),
        };
        let key = |any: u8| {
            (
                (any & 1 == 0).then_some(band),
                (any & 2 == 0).then_some(module),
                (any & 4 == 0).then_some(channel),
                source.to_owned(),
            )
        };
        (0..8).find_map(|any| watts.get(&key(any)).copied()).ok_or_else(|| {
            let (band, module) = (&device.bands[band], &device.modules[module].name);
            let cause = format!(
                "the incident power of {} {module} {noun} {source}, channel {}, is missing",
                band.name, band.channels[channel].name
            );
            Problem::new(cause, "add its row").in_file(file)
        })
    }
}

fn key(row: Row, source: &str, device: &Device) -> Result<Option<Key>> {
    let named = |column: &str| row.sheet.has(column).then(|| row.name(column)).transpose();
    let band = named("band")?.map(|text| Kind::Band.position(text, device.band_names()));
    let module = named("module")?.map(|text| Kind::Module.position(text, device.module_names()));
    if band.is_none() && row.sheet.has("channel") && device.bands.len() > 1 {
        return Err(row.sheet.problem("the column band is missing, and the project has several", "add the column"));
    }
    let own_band = &device.bands[band.flatten().unwrap_or(0)];
    let channel = named("channel")?.map(|text| super::measurements::channel_of(row, own_band, text).ok());
    let name = row.name(source)?;
    let is_foreign = [band, module, channel].contains(&Some(None));
    Ok((!is_foreign).then(|| {
        (band.flatten(), module.flatten(), channel.flatten(), name.strip_suffix(".0").unwrap_or(name).to_owned())
    }))
}
