//! The table of measured power densities.

use super::document::Value;
use super::rows::{AREA, beam_of, channel_of, criterion_of};
use super::tables::{Schema, Tables};
use crate::codebook::describes_a_beam;
use crate::finding::Findings;
use crate::index::{BandIndex, ChannelIndex};
use crate::limits::{Band, Device, Measurement, Module, Purpose};
use crate::names::{Kind, key, standard_surface};
use crate::problem::{Result, quoted};
use crate::table::{Column, Heading, OWN_OUTPUT, Row, Sheet, Use};
use crate::units::Dbm;

pub(super) const MEASURED: Column = Column::required(
    "measured_w_m2",
    &["measuredpd", "measurement", "meas", "measured4cm2pd", "measured4cm2avgpd", "meas4cm2pd"],
);

const COLUMNS: &[Column] = &[
    Column::BAND.or_else("the project's only band"),
    Column::MODULE.or_absent(),
    Column::BEAM,
    Column::PAIRED,
    Column::SURFACE,
    Column::CHANNEL.or_else("the mid channel"),
    AREA,
    MEASURED,
    Column::optional("simulated_w_m2", &["simulatedpd", "simulation", "sim", "simulated4cm2pd", "simulated4cm2avgpd"])
        .or_else("the project's own simulation"),
    Column::optional("power_dbm", &["inputpowerdbm", "inputpowerlimitdbm"]).or_else("sim_power_dbm"),
    Column::optional("purpose", &[]).or_else("validation, unless the power is headed input.power.limit"),
];

const NOT_MEASURED: &str = "These rows have no measured value, and were left out. Fill them in, or delete them.";
const TAKEN_AS_CHECKS: &str = "The power is headed input.power.limit and there is no column purpose, so the rows \
    were taken as checks of other surfaces, not as validations.";

fn other_use(_: &Sheet, heading: &Heading) -> Option<Use> {
    const OWN: [&str; 4] = ["expected_w_m2", "in_delta_min", "at_limit_w_m2", "design_target_w_m2"];
    const FILED: [&str; 3] = ["pd_w_m2", "worst_beam_ids", "is_worst_beam"];
    describes_a_beam(heading)
        .or_else(|| Use::harmless_among(heading, &OWN, OWN_OUTPUT))
        .or_else(|| Use::harmless_among(heading, &FILED, "a filing's own result"))
}

pub(super) fn read(value: Value, device: &Device, codebook_is_whole: bool, tables: &mut Tables) -> Vec<Measurement> {
    let schema = Schema { columns: COLUMNS, other_use: &other_use, about: Some(device) };
    let Some(sheets) = tables.all(value, schema) else { return Vec::new() };
    let mut measurements = Vec::new();
    let mut findings = Findings::default();
    for sheet in &sheets {
        let at_other_power = bands_validated_at_other_power(sheet, device);
        let each = sheet.each(|row| {
            if is_yet_to_be_measured(row) {
                findings.warn("not-measured", row.place(), NOT_MEASURED);
                return Ok(None);
            }
            Ok(measurement(row, device, codebook_is_whole, &at_other_power)?.map(|read| (row, read)))
        });
        let Some(each) = value.document.keep(each) else { continue };
        let own: Vec<(Row, Measurement)> = each.into_iter().flatten().collect();
        if !own.is_empty() {
            tables.doubt_stated_conditions(sheet, &powers_in_use(device, &own));
        }
        if holds_checks(sheet) {
            findings.note("taken-as-checks", &sheet.name, TAKEN_AS_CHECKS);
        }
        measurements.extend(own.into_iter().map(|(_, read)| read));
    }
    tables.report(findings.into_vec());
    measurements
}

/// As in a test plan that is partly filled in.
fn is_yet_to_be_measured(row: Row) -> bool {
    row.text(MEASURED.name).is_none() && !row.is_uncalculated(MEASURED.name) && row.beam_id().is_ok()
}

/// A title speaks above all for the rows that give no power themselves.
fn powers_in_use(device: &Device, rows: &[(Row, Measurement)]) -> Vec<Dbm> {
    let mut stated = Vec::new();
    let mut by_default = Vec::new();
    for (row, read) in rows {
        if row.text("power_dbm").is_some() {
            stated.push(read.power);
        } else {
            by_default.push(read.power);
        }
        if read.simulated_w_m2.is_some() {
            stated.push(device.band(read.entry).sim_power);
        }
    }
    if by_default.is_empty() { stated } else { by_default }
}

/// Filings measure the other surfaces at each beam's limit, and list no simulated value beside them.
fn holds_checks(sheet: &Sheet) -> bool {
    sheet.has_heading("input.power.limit (dBm)") && !sheet.has("purpose") && !sheet.has("simulated_w_m2")
}

fn measurement(
    row: Row,
    device: &Device,
    codebook_is_whole: bool,
    at_other_power: &[BandIndex],
) -> Result<Option<Measurement>> {
    let measured_w_m2 = row.need("measured_w_m2", row.density("measured_w_m2")?)?;
    let simulated_w_m2 = row.density("simulated_w_m2")?;
    let Some(beam) = beam_of(row, device, codebook_is_whole)? else { return Ok(None) };
    if row.partner()?.is_some() {
        let cause = "a pair is measured at an unknown phase, so it cannot set delta_min";
        return Err(row.problem(cause, "list single beams only, without paired_with"));
    }
    let entry = device.codebook.single(beam);
    let band = device.band(entry);
    let purpose = purpose(row)?;
    let surface = surface(row, device.module(entry), purpose, simulated_w_m2.is_some())?;
    let channel = channel(row, band)?;
    let power = power(row, band, purpose, at_other_power.contains(&device.beam(entry).band))?;
    Ok(Some(Measurement {
        entry,
        channel,
        surface,
        criterion: criterion_of(row, device, band.channels[channel].ghz)?,
        power,
        measured_w_m2,
        simulated_w_m2,
        purpose,
        file: row.sheet.name.clone(),
        line: row.line(),
    }))
}

/// A row that brings its own simulated value may be on a surface that the module does not list.
/// So may a check of one of the six faces, which needs no simulation.
fn surface(row: Row, module: &Module, purpose: Purpose, has_simulated: bool) -> Result<String> {
    let name = row.name("surface")?;
    match module.find_surface(name) {
        Ok(listed) => Ok(module.surfaces[listed].name.clone()),
        Err(_) if has_simulated => Ok(standard_surface(name).unwrap_or(name).to_owned()),
        Err(unknown) => match standard_surface(name) {
            Some(face) if purpose == Purpose::Check => Ok(face.to_owned()),
            _ => Err(row.locate(unknown)),
        },
    }
}

/// An empty cell means the default, unless the row goes on from the one above.
fn keyword<'a>(row: Row<'a>, column: &str) -> Option<&'a str> {
    if row.continues("beam_id") { row.text_above(column) } else { row.text(column) }
}

fn channel(row: Row, band: &Band) -> Result<ChannelIndex> {
    if let Some(text) = keyword(row, "channel") {
        return channel_of(row, band, text);
    }
    let mid = band.mid();
    let above = row.text_above("channel").and_then(|text| channel_of(row, band, text).ok());
    if above.is_some_and(|above| above != mid) {
        let cause = "channel is empty, and could mean mid or the channel above";
        return Err(row.problem(cause, "give the channel in this row"));
    }
    Ok(mid)
}

fn purpose(row: Row) -> Result<Purpose> {
    match keyword(row, "purpose").map(key).as_deref() {
        None if holds_checks(row.sheet) => Ok(Purpose::Check),
        None | Some("validation") => Ok(Purpose::Validation),
        Some("check") => Ok(Purpose::Check),
        Some(other) => {
            Err(row.problem(format!("the purpose {} is unknown", quoted(other)), "write validation or check"))
        }
    }
}

fn power(row: Row, band: &Band, purpose: Purpose, has_other_powers: bool) -> Result<Dbm> {
    if let Some(stated) = row.power("power_dbm")? {
        return Ok(stated);
    }
    if purpose == Purpose::Check {
        return Err(row.missing("power_dbm"));
    }
    if has_other_powers {
        let cause = "power_dbm is empty, while other validation rows are not at sim_power_dbm";
        return Err(row.problem(cause, "give the power in this row"));
    }
    Ok(band.sim_power)
}

/// In these, an empty power could mean either.
fn bands_validated_at_other_power(sheet: &Sheet, device: &Device) -> Vec<BandIndex> {
    let has_other_power =
        |&band: &BandIndex| sheet.rows().any(|row| validates_at_other_power(row, &device.bands[band]));
    device.bands.indices().filter(has_other_power).collect()
}

fn validates_at_other_power(row: Row, band: &Band) -> bool {
    let is_check = matches!(purpose(row), Ok(Purpose::Check));
    let is_same_band = row.text("band").is_none_or(|name| Kind::Band.essence(name) == Kind::Band.essence(&band.name));
    let is_other_power = matches!(row.power("power_dbm"), Ok(Some(power)) if power != band.sim_power);
    !is_check && is_same_band && is_other_power
}
