//! The table of measured power densities.

use super::conditions::{Conditions, SIGNAL};
use super::document::Value;
use super::laboratory::Laboratory;
use super::measured_columns::{EXPECTED, MEASURED, columns, other_use};
use super::rows::{beam_of, channel_of, criterion_of};
use super::stated_figures::{TakenAt, account_for_figures};
use super::tables::{Schema, Tables};
use crate::codebook::describes_a_beam;
use crate::density::Metric;
use crate::device::{Band, Device, Module};
use crate::finding::Findings;
use crate::index::{BandIndex, ChannelIndex};
use crate::limits::{Measurement, Purpose, Rules};
use crate::names::{Kind, key, standard_surface};
use crate::problem::{Problems, Result, quoted};
use crate::table::{Figure, FreeText, Row, Sheet};
use crate::units::Dbm;

const NOT_MEASURED: &str = "These rows have no measured value, and were left out. Fill them in, or delete them.";
const NO_MEASUREMENT: &str = "These rows name no beam of the codebook and have no value, and were left out. \
    If they state a condition, such as a duty cycle, give that in its column before you delete them.";
const TAKEN_AS_CHECKS: &str = "The power is headed input.power.limit and there is no column purpose, so the rows \
    were taken as checks of other surfaces, not as validations.";

/// What the rows of every table are read against.
pub(super) struct MeasurementReader<'a> {
    pub device: &'a Device,
    pub rules: &'a Rules,
    pub laboratory: &'a Laboratory,
    pub metric: Metric,
    pub codebook_is_whole: bool,
}

/// A measurement, and the row that it was read from.
struct MeasuredRow<'a> {
    row: Row<'a>,
    measurement: Measurement,
}

impl<'a> MeasurementReader<'a> {
    pub fn read(&self, value: Value, tables: &mut Tables) -> Vec<Measurement> {
        let schema = Schema { columns: &columns(self.metric), other_use: &other_use, about: Some(self.device) };
        let Some(sheets) = tables.all(value, schema) else { return Vec::new() };
        let mut findings = Findings::default();
        let mut all = Vec::new();
        for sheet in &sheets {
            all.extend(value.document.keep(self.rows_of(sheet, &mut findings)).into_iter().flatten());
            if holds_checks(sheet) {
                findings.note("taken-as-checks", &sheet.name, TAKEN_AS_CHECKS);
            }
        }
        for rows in all.chunk_by(|one, next| std::ptr::eq(one.row.sheet, next.row.sheet)) {
            self.account_for_text(&text_of(rows[0].row.sheet), rows, &all, &mut findings);
        }
        if let Some(signal) = &self.laboratory.signal {
            self.account_for_text(&[FreeText::of_table("[pd.measured] signal", signal)], &all, &all, &mut findings);
        }
        tables.report(findings.into_vec());
        all.into_iter().map(|read| read.measurement).collect()
    }

    fn rows_of<'s>(&self, sheet: &'s Sheet, findings: &mut Findings) -> Result<Vec<MeasuredRow<'s>>, Problems> {
        let at_other_power = bands_validated_at_other_power(sheet, self.device);
        let each = sheet.each(|row| {
            if is_yet_to_be_measured(row) {
                let names_a_beam = beam_of(row, self.device, self.codebook_is_whole).is_ok();
                findings.warn("not-measured", row.place(), if names_a_beam { NOT_MEASURED } else { NO_MEASUREMENT });
                return Ok(None);
            }
            let measurement = self.measurement(&mut Conditions { row, findings }, &at_other_power)?;
            Ok(measurement.map(|measurement| MeasuredRow { row, measurement }))
        })?;
        let rows: Vec<MeasuredRow> = each.into_iter().flatten().collect();
        if rows.iter().any(|read| read.measurement.duty_cycle_pct != rows[0].measurement.duty_cycle_pct) {
            for read in &rows {
                Conditions { row: read.row, findings }.doubt_empty_duty_cycle();
            }
        }
        Ok(rows)
    }

    fn measurement(&self, conditions: &mut Conditions, at_other_power: &[BandIndex]) -> Result<Option<Measurement>> {
        let device = self.device;
        let row = conditions.row;
        let reading = row.need(MEASURED, density_figure(row, MEASURED)?)?;
        row.check_above_zero(MEASURED, reading.value)?;
        let simulated_w_m2 = row.density("simulated_w_m2")?;
        let Some(beam) = beam_of(row, device, self.codebook_is_whole)? else { return Ok(None) };
        if row.partner()?.is_some() {
            let cause = "a pair is measured at an unknown phase, so it cannot set delta_min";
            return Err(row.problem(cause, "list single beams only, without paired_with"));
        }
        let entry = device.codebook.single(beam);
        let band = device.band(entry);
        let purpose = purpose(row)?;
        let surface = surface(row, device.module(entry), purpose, simulated_w_m2.is_some())?;
        let channel = channel(conditions, band)?;
        let power = power(row, band, purpose, at_other_power.contains(&device.beam(entry).band))?;

        conditions.check_distance(self.laboratory.distance_mm(&surface));
        conditions.check_frequency(band.channels[channel].ghz);
        conditions.check_signal();
        conditions.check_drift();
        let duty_cycle_pct = conditions.duty_cycle_pct();
        let to_full_duty = 100.0 / duty_cycle_pct;
        Ok(Some(Measurement {
            entry,
            channel,
            surface,
            area_cm2: criterion_of(row, self.rules, band.channels[channel].ghz)?.area_cm2,
            power,
            measured_w_m2: to_full_duty * reading.value,
            half_digit_w_m2: to_full_duty * reading.half_digit,
            duty_cycle_pct,
            simulated_w_m2,
            expected_w_m2: conditions.understood(density_figure(row, EXPECTED)).flatten(),
            purpose,
            file: row.sheet.name.clone(),
            line: row.line(),
        }))
    }

    /// A remark is held to its own row, and any other text to all `rows`, which are some of `all`.
    fn account_for_text(&self, texts: &[FreeText], rows: &[MeasuredRow], all: &[MeasuredRow], findings: &mut Findings) {
        let Some(first) = rows.first() else { return };
        let mut of_all_rows = self.taken_at(rows);
        // Tables for several bands may stand side by side or one below the other, under the same titles.
        let of_the_sheet = all.iter().filter(|other| other.measurement.file == first.measurement.file);
        of_all_rows.channels.extend(of_the_sheet.map(|other| self.channel_of(&other.measurement)));
        for free in texts {
            let Some(line) = free.line else {
                account_for_figures(free, &of_all_rows, self.device, self.rules, findings);
                continue;
            };
            if let Ok(index) = rows.binary_search_by_key(&line, |read| read.row.line()) {
                account_for_figures(free, &self.taken_at(&rows[index..=index]), self.device, self.rules, findings);
            }
        }
    }

    fn taken_at(&self, rows: &[MeasuredRow]) -> TakenAt<'a> {
        let mut taken_at = TakenAt { powers: self.powers_in_use(rows), ..TakenAt::default() };
        taken_at.distances_mm.push(self.laboratory.evaluation_distance_mm);
        for MeasuredRow { measurement, .. } in rows {
            taken_at.distances_mm.push(self.laboratory.distance_mm(&measurement.surface));
            taken_at.duty_cycles_pct.push(measurement.duty_cycle_pct);
            taken_at.channels.push(self.channel_of(measurement));
        }
        taken_at
    }

    fn channel_of(&self, measurement: &Measurement) -> (f64, &'a Band) {
        let band = self.device.band(measurement.entry);
        (band.channels[measurement.channel].ghz, band)
    }

    /// A title's power speaks above all for the rows that give none, and then for the validations, which raise the
    /// limits. That some check happens to have that power does not account for it.
    fn powers_in_use(&self, rows: &[MeasuredRow]) -> Vec<Dbm> {
        let mut by_default = Vec::new();
        let mut of_validations = Vec::new();
        let mut of_checks = Vec::new();
        for MeasuredRow { row, measurement } in rows {
            let powers = match measurement.purpose {
                _ if row.text("power_dbm").is_none() => &mut by_default,
                Purpose::Validation => &mut of_validations,
                Purpose::Check => &mut of_checks,
            };
            powers.push(measurement.power);
            if measurement.simulated_w_m2.is_some() {
                powers.push(self.device.band(measurement.entry).sim_power);
            }
        }
        [by_default, of_validations].into_iter().find(|powers| !powers.is_empty()).unwrap_or(of_checks)
    }
}

/// Everything in and around a table that is not read as a number or a name.
fn text_of(sheet: &Sheet) -> Vec<FreeText> {
    let mut texts = sheet.free_text();
    texts.extend(sheet.cells_under(|heading| {
        heading.column == Some(SIGNAL.name) || heading.is_unknown() && describes_a_beam(heading).is_some()
    }));
    texts.extend(sheet.headings_as_text(|_| true));
    texts
}

/// A density in W/m², with the rounding of its printed digits.
fn density_figure(row: Row, column: &str) -> Result<Option<Figure>> {
    let Some(position) = row.sheet.position(column) else { return Ok(None) };
    let Some(figure) = row.figure_at(position)? else { return Ok(None) };
    Ok(Some(figure.scaled(row.sheet.density_scale(position)?)))
}

/// As in a test plan that is partly filled in.
fn is_yet_to_be_measured(row: Row) -> bool {
    row.text(MEASURED).is_none() && !row.is_uncalculated(MEASURED) && row.beam_id().is_ok()
}

/// Filings measure the other surfaces at each beam's limit, and list no simulated value beside them.
fn holds_checks(sheet: &Sheet) -> bool {
    sheet.has_heading("input.power.limit (dBm)") && !sheet.has("purpose") && !sheet.has("simulated_w_m2")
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

fn channel(conditions: &Conditions, band: &Band) -> Result<ChannelIndex> {
    let row = conditions.row;
    if let Some(text) = keyword(row, "channel") {
        return channel_of(row, band, text);
    }
    if let Some(channel) = conditions.channel_by_frequency(band) {
        return Ok(channel);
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
