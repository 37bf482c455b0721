//! Reads the tables of measured power densities.

use super::conditions::{RowConditions, SIGNAL};
use super::measured_columns::{EXPECTED, MEASURED, columns, other_use};
use super::row_keys::{TableContext, beam_of, channel_of, criterion_of};
use super::state_tables::{StateSheet, read_state_sheets, state_of};
use super::stated_quantities::AssumedConditions;
use super::table_loader::{TableLoader, TableSchema};
use super::toml_reader::TomlValue;
use crate::codebook::{BeamIds, describes_a_beam};
use crate::density::Metric;
use crate::device::{Band, Device, Module};
use crate::finding::Findings;
use crate::finding::about_project::{NOT_A_MEASUREMENT, NOT_MEASURED, TAKEN_AS_CHECKS};
use crate::index::{BandIndex, BeamIndex, ChannelIndex, EntryIndex, StateIndex};
use crate::limits::{PdMeasurement, Purpose};
use crate::names::{NameKind, key, standard_surface};
use crate::problem::{Problem, Problems, Result, quoted};
use crate::table::{FreeText, RoundedNumber, Row, Sheet};
use crate::units::Dbm;

const NO_VALUE: &str = "These rows have no measured value, and were left out.";
const NO_BEAM_OR_VALUE: &str = "These rows name no beam of the codebook and have no value, and were left out.";
const NO_PURPOSE: &str = "The power is headed input.power.limit and there is no column purpose, so the rows were \
    taken as checks of other surfaces, not as validations.";

pub(super) struct MeasurementReader<'a> {
    pub context: TableContext<'a>,
    pub metric: Metric,
}

/// A measurement, and the row that it was read from.
struct MeasuredRow<'a> {
    row: Row<'a>,
    measurement: PdMeasurement,
}

impl<'a> MeasurementReader<'a> {
    pub fn read(&self, value: TomlValue, tables: &mut TableLoader) -> Vec<PdMeasurement> {
        let device = Some(self.context.device);
        let schema = TableSchema { columns: &columns(self.metric), other_use: &other_use, device };
        let Some(sheets) = read_state_sheets(value, schema, self.context.device, tables) else { return Vec::new() };
        let mut findings = Findings::default();
        let mut all_rows = Vec::new();
        for StateSheet { sheet, state } in &sheets {
            all_rows.extend(value.document.keep(self.read_sheet(sheet, *state, &mut findings)).into_iter().flatten());
            if holds_checks(sheet) {
                findings.record(TAKEN_AS_CHECKS, &sheet.name, NO_PURPOSE);
            }
        }
        for rows in all_rows.chunk_by(|one, next| std::ptr::eq(one.row.sheet, next.row.sheet)) {
            self.check_texts(&free_texts(rows[0].row.sheet), rows, &all_rows, &mut findings);
        }
        if let Some(signal) = &self.context.laboratory.signal {
            let text = FreeText::of_table("[pd.measured] signal", signal);
            self.check_texts(&[text], &all_rows, &all_rows, &mut findings);
        }
        tables.report(findings.into_vec());
        all_rows.into_iter().map(|read| read.measurement).collect()
    }

    fn read_sheet<'s>(
        &self,
        sheet: &'s Sheet,
        state_in_path: Option<StateIndex>,
        findings: &mut Findings,
    ) -> Result<Vec<MeasuredRow<'s>>, Problems> {
        let at_other_power = bands_validated_at_other_power(sheet, self.context.device);
        let each = sheet.each(|row| {
            if is_not_measured_yet(row) {
                match beam_of(row, self.context) {
                    Ok(_) => findings.record(NOT_MEASURED, row.place(), NO_VALUE),
                    Err(_) => findings.record(NOT_A_MEASUREMENT, row.place(), NO_BEAM_OR_VALUE),
                }
                return Ok(None);
            }
            let measurement = self.measurement(&mut RowConditions { row, findings }, state_in_path, &at_other_power)?;
            Ok(measurement.map(|measurement| MeasuredRow { row, measurement }))
        })?;
        let rows: Vec<MeasuredRow> = each.into_iter().flatten().collect();
        if rows.iter().any(|read| read.measurement.duty_cycle_pct != rows[0].measurement.duty_cycle_pct) {
            for read in &rows {
                RowConditions { row: read.row, findings }.warn_of_empty_duty_cycle();
            }
        }
        Ok(rows)
    }

    fn measurement(
        &self,
        conditions: &mut RowConditions,
        state_in_path: Option<StateIndex>,
        at_other_power: &[BandIndex],
    ) -> Result<Option<PdMeasurement>> {
        let device = self.context.device;
        let row = conditions.row;
        let reading = row.need(MEASURED, density_figure(row, MEASURED)?)?;
        row.check_above_zero(MEASURED, reading.value)?;
        let simulated_w_m2 = row.density("simulated_w_m2")?;
        let Some(beam) = beam_of(row, self.context)? else { return Ok(None) };
        let purpose = purpose(row)?;
        let entry = entry(row, device, beam, purpose)?;
        let band = device.band(entry);
        let surface = surface(row, device.module(entry), purpose, simulated_w_m2.is_some())?;
        let channel = channel(conditions, band)?;
        let power = power(row, band, purpose, at_other_power.contains(&device.beam(entry).band))?;

        conditions.check_distance(self.context.device.shape.distance_mm(&surface));
        conditions.check_frequency(band.channels[channel].ghz);
        conditions.check_signal();
        conditions.check_drift();
        let duty_cycle_pct = conditions.duty_cycle_pct();
        let to_full_duty = 100.0 / duty_cycle_pct;
        Ok(Some(PdMeasurement {
            entry,
            state: state_of(row, state_in_path, device)?,
            channel,
            surface,
            area_cm2: criterion_of(row, self.context, entry, channel)?.area_cm2,
            power,
            measured_w_m2: to_full_duty * reading.value,
            half_digit_w_m2: to_full_duty * reading.half_digit,
            duty_cycle_pct,
            simulated_w_m2,
            expected_w_m2: conditions.ok_or_warn(density_figure(row, EXPECTED)).flatten(),
            purpose,
            file: row.sheet.name.clone(),
            line: row.line(),
        }))
    }

    /// Checks a remark against its own row, and any other text against all of `rows`, which are a part of `all_rows`.
    fn check_texts(&self, texts: &[FreeText], rows: &[MeasuredRow], all_rows: &[MeasuredRow], findings: &mut Findings) {
        let Some(first) = rows.first() else { return };
        let mut of_all_rows = self.assumed_conditions(rows);
        // Tables for several bands may stand side by side or one below the other, under the same titles.
        let of_the_sheet = all_rows.iter().filter(|other| other.measurement.file == first.measurement.file);
        of_all_rows.channels.extend(of_the_sheet.map(|other| self.channel_of(&other.measurement)));
        for free in texts {
            let Some(line) = free.line else {
                of_all_rows.check_text(free, findings);
                continue;
            };
            if let Ok(index) = rows.binary_search_by_key(&line, |read| read.row.line()) {
                self.assumed_conditions(&rows[index..=index]).check_text(free, findings);
            }
        }
    }

    fn assumed_conditions(&self, rows: &[MeasuredRow]) -> AssumedConditions<'a> {
        let mut assumed = AssumedConditions::new(self.context);
        assumed.powers = self.powers_in_use(rows);
        for MeasuredRow { measurement, .. } in rows {
            assumed.add_surface(&measurement.surface);
            assumed.duty_cycles_pct.push(measurement.duty_cycle_pct);
            assumed.channels.push(self.channel_of(measurement));
        }
        assumed
    }

    fn channel_of(&self, measurement: &PdMeasurement) -> (f64, &'a Band) {
        let band = self.context.device.band(measurement.entry);
        (band.channels[measurement.channel].ghz, band)
    }

    /// Returns the powers that a title may state. A title applies above all to the rows that give no power, and next to
    /// the validations, which can raise the limits. It is not enough that some check happens to have the stated power.
    fn powers_in_use(&self, rows: &[MeasuredRow]) -> Vec<Dbm> {
        let mut by_default = Vec::new();
        let mut of_validations = Vec::new();
        let mut of_checks = Vec::new();
        for MeasuredRow { row, measurement } in rows {
            let powers = match measurement.purpose {
                _ if row.text("power_dbm").is_none() => &mut by_default,
                Purpose::Validation => &mut of_validations,
                Purpose::Check | Purpose::Compliance => &mut of_checks,
            };
            powers.push(measurement.power);
            if measurement.simulated_w_m2.is_some() {
                powers.push(self.context.device.band(measurement.entry).sim_power);
            }
        }
        [by_default, of_validations].into_iter().find(|powers| !powers.is_empty()).unwrap_or(of_checks)
    }
}

/// States that share their exports share their measurements, so the state of such a row is dropped. Any other row must
/// have one.
pub(super) fn assign_to_simulations(measurements: &mut Vec<PdMeasurement>, device: &Device) -> Result<(), Problems> {
    let mut problems = Problems::default();
    for mut measurement in std::mem::take(measurements) {
        let section = device.codebook.section_of(measurement.entry);
        if !device.simulated_per_state.contains(&section) {
            measurement.state = None;
        } else if measurement.state.is_none() {
            let name = device.section_name(&device.codebook.sections[section]);
            let cause = format!("{name} is simulated in each state, but this measurement does not say which it is of");
            let remedy = "give it in a column state, or put {state} in the path of `measurements`";
            problems.push(Problem::new(cause, remedy).in_file(&measurement.file).at_line(measurement.line));
            continue;
        }
        measurements.push(measurement);
    }
    problems.or(())
}

/// Returns every text in and around a table that is not read as a number or a name.
fn free_texts(sheet: &Sheet) -> Vec<FreeText> {
    let mut texts = sheet.free_text();
    texts.extend(sheet.cells_under(|heading| {
        heading.column == Some(SIGNAL.name) || heading.is_unknown() && describes_a_beam(heading).is_some()
    }));
    texts.extend(sheet.headings_as_text(|_| true));
    texts
}

/// Reads a density in W/m², with the rounding of its printed digits.
fn density_figure(row: Row, column: &str) -> Result<Option<RoundedNumber>> {
    let Some(position) = row.sheet.position(column) else { return Ok(None) };
    let Some(figure) = row.figure_at(position)? else { return Ok(None) };
    Ok(Some(figure.scaled(row.sheet.density_scale(position)?)))
}

/// Whether a row names a beam but has no value, as in a test plan that is partly filled in.
fn is_not_measured_yet(row: Row) -> bool {
    row.text(MEASURED).is_none() && !row.is_uncalculated(MEASURED) && row.beam_id().is_ok()
}

/// Filings measure the other surfaces at each beam's limit, and list no simulated value beside them.
fn holds_checks(sheet: &Sheet) -> bool {
    sheet.has_heading("input.power.limit (dBm)") && !sheet.has("purpose") && !sheet.has("simulated_w_m2")
}

fn entry(row: Row, device: &Device, beam: BeamIndex, purpose: Purpose) -> Result<EntryIndex> {
    let partner = row.partner()?;
    if partner.is_some() && purpose != Purpose::Compliance {
        let cause = "a pair is measured at an unknown phase, so it cannot set delta_min";
        return Err(
            row.problem(cause, "list single beams only, without paired_with, or give it the purpose compliance")
        );
    }
    let beam = &device.codebook.beams[beam];
    device
        .find_entry(beam.band, BeamIds { id: beam.id, partner }, partner.is_some())
        .map_err(|problem| row.locate(problem))
}

/// Reads a row's surface. A row that gives a simulated value may name a surface that the module does not list. So may
/// any row but a validation, on one of the six faces, since it needs no simulation.
fn surface(row: Row, module: &Module, purpose: Purpose, has_simulated: bool) -> Result<String> {
    let name = row.name("surface")?;
    match module.find_surface(name) {
        Ok(listed) => Ok(module.surfaces[listed].name.clone()),
        Err(_) if has_simulated => Ok(standard_surface(name).unwrap_or(name).to_owned()),
        Err(unknown) => match standard_surface(name) {
            Some(face) if purpose != Purpose::Validation => Ok(face.to_owned()),
            _ => Err(row.locate(unknown)),
        },
    }
}

/// Returns a cell's text. If the row continues the beam of the row above, an empty cell repeats the one above.
fn text_or_above<'a>(row: Row<'a>, column: &str) -> Option<&'a str> {
    if row.continues("beam_id") { row.text_above(column) } else { row.text(column) }
}

fn channel(conditions: &RowConditions, band: &Band) -> Result<ChannelIndex> {
    let row = conditions.row;
    if let Some(text) = text_or_above(row, "channel") {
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
    match text_or_above(row, "purpose").map(key).as_deref() {
        None if holds_checks(row.sheet) => Ok(Purpose::Check),
        None | Some("validation") => Ok(Purpose::Validation),
        Some("check") => Ok(Purpose::Check),
        Some("compliance") => Ok(Purpose::Compliance),
        Some(other) => {
            Err(row
                .problem(format!("the purpose {} is unknown", quoted(other)), "write validation, check or compliance"))
        }
    }
}

fn power(row: Row, band: &Band, purpose: Purpose, has_other_powers: bool) -> Result<Dbm> {
    if let Some(stated) = row.power("power_dbm")? {
        return Ok(stated);
    }
    if purpose != Purpose::Validation {
        return Err(row.missing("power_dbm"));
    }
    if has_other_powers {
        let cause = "power_dbm is empty, while other validation rows are not at sim_power_dbm";
        return Err(row.problem(cause, "give the power in this row"));
    }
    Ok(band.sim_power)
}

/// Returns the bands in which an empty power could mean either `sim_power_dbm` or the power of the other rows.
fn bands_validated_at_other_power(sheet: &Sheet, device: &Device) -> Vec<BandIndex> {
    let has_other_power =
        |&band: &BandIndex| sheet.rows().any(|row| validates_at_other_power(row, &device.bands[band]));
    device.bands.indices().filter(has_other_power).collect()
}

fn validates_at_other_power(row: Row, band: &Band) -> bool {
    let is_check = matches!(purpose(row), Ok(Purpose::Check | Purpose::Compliance));
    let is_same_band = row
        .text("band")
        .is_none_or(|name| NameKind::Band.canonical_form(name) == NameKind::Band.canonical_form(&band.name));
    let is_other_power = matches!(row.power("power_dbm"), Ok(Some(power)) if power != band.sim_power);
    !is_check && is_same_band && is_other_power
}
