//! The table of measured power densities.

use super::document::Value;
use super::tables::{Schema, Tables};
use crate::codebook::describes_a_beam;
use crate::limits::{Band, Criterion, Device, Measurement, Purpose};
use crate::names::{Kind, key, standard_surface};
use crate::problem::{Result, quoted};
use crate::table::{Column, Heading, OWN_OUTPUT, Row, Sheet, Use};
use crate::units::Dbm;

pub(super) const AREA: Column = Column::optional("area_cm2", &[]).or_else("the project's area");
pub(super) const MEASURED: Column = Column::required(
    "measured_w_m2",
    &["measuredpd", "measurement", "meas", "measured4cm2pd", "measured4cm2avgpd", "meas4cm2pd"],
);

const COLUMNS: &[Column] = &[
    Column::BAND,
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
    Column::optional("purpose", &[]).or_else("validation"),
];

fn other_use(_: &Sheet, heading: &Heading) -> Option<Use> {
    const OWN: [&str; 4] = ["expected_w_m2", "in_delta_min", "at_limit_w_m2", "design_target_w_m2"];
    const FILED: [&str; 3] = ["pd_w_m2", "worst_beam_ids", "is_worst_beam"];
    describes_a_beam(heading)
        .or_else(|| Use::harmless_among(heading, &OWN, OWN_OUTPUT))
        .or_else(|| Use::harmless_among(heading, &FILED, "a filing's own result"))
}

pub(super) fn read(value: Value, device: &Device, codebook_is_whole: bool, tables: &mut Tables) -> Vec<Measurement> {
    let Some(sheets) = tables.all(value, Schema { columns: COLUMNS, other_use: &other_use }) else { return Vec::new() };
    let mut measurements = Vec::new();
    for sheet in &sheets {
        let mut stated_powers: Vec<Dbm> = Vec::new();
        let mut default_powers: Vec<Dbm> = Vec::new();
        for row in sheet.rows() {
            let Some(Some(read)) = value.document.keep(measurement(row, device, codebook_is_whole)) else { continue };
            if row.text("power_dbm").is_some() {
                stated_powers.push(read.power);
            } else {
                default_powers.push(read.power);
            }
            if read.simulated_w_m2.is_some() {
                stated_powers.push(device.band(read.entry).sim_power);
            }
            measurements.push(read);
        }
        // A title speaks above all for the rows that give no power themselves.
        tables.doubt_stated_conditions(sheet, if default_powers.is_empty() { &stated_powers } else { &default_powers });
    }
    measurements
}

/// The band and the beam that a row names. A beam missing from a flawed codebook is no new problem.
pub(super) fn beam_of(row: Row, device: &Device, codebook_is_whole: bool) -> Result<Option<usize>> {
    let band = if row.sheet.has("band") { row.among(Kind::Band, "band", device.band_names())? } else { 0 };
    let id = row.need("beam_id", row.whole("beam_id")?)?;
    let Some(beam) = device.codebook.beam(band, id) else {
        let unknown = row.problem(
            format!("beam {id} is not in the codebook of {}", device.bands[band].name),
            "correct the row, or add the beam to the codebook",
        );
        return if codebook_is_whole { Err(unknown) } else { Ok(None) };
    };
    let module = device.codebook.beams[beam].module;
    if row.text("module").is_some() && row.among(Kind::Module, "module", device.module_names())? != module {
        return Err(row.problem(
            format!("beam {id} belongs to {}, not to {}", device.modules[module].name, row.name("module")?),
            "correct the beam or the module",
        ));
    }
    Ok(Some(beam))
}

/// By name, or by its frequency in GHz or MHz.
pub(super) fn channel_of(row: Row, band: &Band, text: &str) -> Result<usize> {
    let number = row.sheet.position("channel").and_then(|position| row.figure_in(position, text).ok());
    let is_at = |ghz: f64| {
        number.is_some_and(|number| [ghz, 1e3 * ghz].iter().any(|value| (value / number.value - 1.0).abs() < 1e-4))
    };
    let by_frequency = band.channels.iter().position(|channel| is_at(channel.ghz));
    by_frequency
        .map_or_else(|| Kind::Channel.find(text, band.channel_names()), Ok)
        .map_err(|problem| row.locate(problem))
}

pub(super) fn criterion_of(row: Row, device: &Device, ghz: f64) -> Result<Criterion> {
    let (criteria, area) = (device.rules.criteria(ghz), row.positive("area_cm2")?.unwrap_or(device.rules.area_cm2));
    let found = criteria.into_iter().find(|criterion| criterion.area_cm2 == area);
    found.ok_or_else(|| {
        row.problem(
            format!("the project does not average over {area} cm2 at {ghz} GHz"),
            "correct the row, or the project's area_cm2 and regime",
        )
    })
}

/// An empty cell means the default, unless the row goes on from the one above.
fn keyword<'a>(row: Row<'a>, column: &str) -> Option<&'a str> {
    if row.continues("beam_id") { row.text_above(column) } else { row.text(column) }
}

fn validates_at_other_power(row: Row, band: &Band) -> bool {
    let is_check = keyword(row, "purpose").is_some_and(|purpose| key(purpose) == "check");
    let is_same_band = row.text("band").is_some_and(|name| Kind::Band.essence(name) == Kind::Band.essence(&band.name));
    !is_check
        && is_same_band
        && row.power("power_dbm").is_ok_and(|power| power.is_some_and(|power| power != band.sim_power))
}

fn measurement(row: Row, device: &Device, codebook_is_whole: bool) -> Result<Option<Measurement>> {
    let (measured_w_m2, simulated_w_m2) =
        (row.need("measured_w_m2", row.density("measured_w_m2")?)?, row.density("simulated_w_m2")?);
    let Some(entry) = beam_of(row, device, codebook_is_whole)?.and_then(|beam| device.codebook.entry(beam, false))
    else {
        return Ok(None);
    };
    if row.text("paired_with").is_some() {
        return Err(row.problem(
            "a pair is measured at an unknown phase, so it cannot set delta_min",
            "list single beams only, without paired_with",
        ));
    }
    let (band, module, name) = (device.band(entry), device.module(entry), row.name("surface")?);
    let surface = match (Kind::Surface.position(name, module.surface_names()), simulated_w_m2) {
        (None, Some(_)) => standard_surface(name).unwrap_or(name).to_owned(),
        _ => module.surfaces[row.among(Kind::Surface, "surface", module.surface_names())?].clone(),
    };
    let channel = keyword(row, "channel").map_or(Ok(band.mid()), |text| channel_of(row, band, text))?;
    if keyword(row, "channel").is_none()
        && row
            .text_above("channel")
            .is_some_and(|above| channel_of(row, band, above).is_ok_and(|above| above != channel))
    {
        return Err(
            row.problem("channel is empty, and could mean mid or the channel above", "give the channel in this row")
        );
    }
    let purpose = match keyword(row, "purpose").map(key).as_deref() {
        None | Some("validation") => Purpose::Validation,
        Some("check") => Purpose::Check,
        Some(other) => {
            return Err(row.problem(format!("the purpose {} is unknown", quoted(other)), "write validation or check"));
        }
    };
    let power = match row.power("power_dbm")? {
        None if purpose == Purpose::Check => row.need("power_dbm", None)?,
        None if row.sheet.rows().any(|other| validates_at_other_power(other, band)) => {
            return Err(row.problem(
                "power_dbm is empty, while other validation rows are not at sim_power_dbm",
                "give the power in this row",
            ));
        }
        power => power.unwrap_or(band.sim_power),
    };
    let criterion = criterion_of(row, device, band.channels[channel].ghz)?;
    Ok(Some(Measurement {
        entry,
        channel,
        surface,
        criterion,
        power,
        measured_w_m2,
        simulated_w_m2,
        purpose,
        file: row.sheet.name.clone(),
        line: row.line(),
    }))
}
