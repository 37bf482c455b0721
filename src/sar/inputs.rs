//! The rows of a SAR Char's tables.

use super::band::Timing;
use super::columns::{ANTENNA, DSI, DUTY_CYCLES, LABELS, MASS, POWER, SAR, SPACING, printed};
use super::estimate::Estimate;
use super::figures::{self, figure_at};
use super::findings::flag_findings;
use super::formulas::frame_average;
use super::headings::Topic;
use super::limit::note_other_mass;
use super::line::Line;
use super::mass::{Basis, Mass};
use super::names::{antenna_key, dsi_key};
use super::operands::measured;
use super::remarks::{RowConditions, contradictions};
use super::{conditions, duty, gaps};
use crate::finding::Severity::{Note, Warning};
use crate::finding::{Finding, counted};
use crate::problem::{Problem, Problems, Result};
use crate::table::{Column, Figure, Row, Sheet};
use crate::units::{Db, Dbm};

pub(crate) const PMAX_COLUMNS: &[Column] = &[ANTENNA, Column::BAND, DSI, Column::required("pmax_dbm", &[])];
pub(crate) const CHOSEN_COLUMNS: &[Column] =
    &[ANTENNA, Column::BAND, Column { required: true, ..DSI }, Column::required("plimit_dbm", &[])];

/// The columns that say which cell of the SAR Char a row belongs to.
const KEYS: [&str; 4] = ["antenna", "band", "dsi", "exposure"];

/// What the headings of a table of measurements may mean.
pub(crate) fn measurement_topic() -> Topic {
    const DERIVED: &[&str] = &[
        "tune_up_dbm",
        "printed_target_w_kg",
        "printed_min_plimit_dbm",
        "printed_scaling_factor",
        "printed_duty_scaling_factor",
    ];
    const RESULTS: &[Column] = &[printed("printed_plimit_dbm"), printed("printed_reported_sar_w_kg").recurring()];
    Topic::new(&[&[SAR, POWER, MASS, ANTENNA, DSI, SPACING], RESULTS, conditions::COLUMNS, DUTY_CYCLES, LABELS])
        .passing_over(DERIVED, "a Plimit follows from the measured power and SAR")
}

/// What a Plimit is worked out from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub basis: Basis,
    pub power: Dbm,
    pub period: Figure,
    pub sar_w_kg: Figure,
}

/// Our choice: power class 1.5, the highest of a handset, is 29 dBm.
const MOST_AVERAGED_POWER: Dbm = Dbm(30.0);

/// `None` for a row without a result, such as a second carrier.
pub(super) fn reading(line: &mut Line) -> Result<Option<Reading>> {
    let Some(sar_w_kg) = measured(line.row, SAR.name)? else { return Ok(None) };
    let reading = Reading {
        basis: line.basis_of_either_mass(SAR.name)?,
        power: Dbm(line.needed_power(POWER.name)?.value),
        period: period(line)?,
        sar_w_kg,
    };
    conditions::check(line);
    if frame_average(reading.power, reading.period.value) > MOST_AVERAGED_POWER {
        let message = "Averaged over time, this power is over 30 dBm, which no handset sends, and Plimit rises with \
            it. Check the power and the duty cycle.";
        line.flag(Warning, "power-too-high", message);
    }
    Ok(Some(reading))
}

/// A table of signals that never pause may have no column for it.
fn period(line: &mut Line) -> Result<Figure> {
    if let Some(period) = duty::period(line, duty::FRAME_IN_BURSTS)? {
        duty::hold_to_the_signal(line, period);
        return Ok(period);
    }
    if duty::has_column(line.row.sheet) || duty::timing(line.row) != Some(Timing::Continuous) {
        return Err(line.missing("duty_cycle"));
    }
    line.assume("duty-blank", "The table has no duty cycle, and these bands were taken to be at 100 %. Give it.");
    Ok(Figure::exact(1.0))
}

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub antenna: String,
    pub(super) is_antenna_from_a_caption: bool,
    pub band: String,
    pub dsi: Option<String>,
    pub exposure: String,
    pub position: String,
    pub spacing_mm: Option<f64>,
    pub channel: String,
    pub mode: String,
    pub mass: Mass,
    pub(super) basis: Basis,
    /// Its table gives the same test for the mass that counts.
    pub(super) is_for_information: bool,
    pub power: Dbm,
    /// The N of a duty cycle of 1:N.
    pub period: f64,
    pub sar_w_kg: f64,
    /// The lowest that the row's printed Plimit may stand for, given the rounding of it and of its inputs.
    pub(super) least_printed_plimit: Option<Dbm>,
    pub file: String,
    pub line: usize,
}

impl Measurement {
    fn read(line: &mut Line, reading: Reading) -> Result<Self> {
        let row = line.row;
        let (position, spacing_mm) = position_and_spacing(row)?;
        // An empty mode is a merged cell only while its band goes on.
        let is_of_another_band =
            row.continues("mode") && row.above().is_some_and(|it| it.text("band") != row.text("band"));
        Ok(Self {
            antenna: text_or_empty(row, "antenna"),
            is_antenna_from_a_caption: row.sheet.has_from_a_caption("antenna"),
            band: band(line)?.to_owned(),
            dsi: row.text("dsi").map(dsi_key),
            exposure: line.needed_text("exposure")?.to_owned(),
            position,
            spacing_mm,
            channel: text_or_empty(row, "channel"),
            mode: if is_of_another_band { String::new() } else { text_or_empty(row, "mode") },
            mass: reading.basis.mass(),
            basis: reading.basis,
            is_for_information: line.is_for_information,
            power: reading.power,
            period: reading.period.value,
            sar_w_kg: reading.sar_w_kg.value,
            least_printed_plimit: least_printed_plimit(row, reading)?,
            file: row.sheet.name.clone(),
            line: row.line(),
        })
    }

    pub(super) fn place(&self) -> String {
        format!("{}, line {}", self.file, self.line)
    }

    pub(super) fn problem(&self, cause: String, remedy: &str) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(self.line)
    }
}

fn least_printed_plimit(row: Row, reading: Reading) -> Result<Option<Dbm>> {
    let Some(plimit) = figures::printed(row, "plimit_dbm")? else { return Ok(None) };
    let rounding = Estimate::of([reading.period, reading.sar_w_kg], |[period, sar]| -Db::from_ratio(period * sar).0);
    Ok(Some(Dbm(plimit.value - plimit.half_digit - (rounding.high - rounding.value))))
}

/// Whether a table repeats this key from row to row more often than it leaves it empty, and so merges no cells.
fn is_given_in_most_rows(sheet: &Sheet, column: &str) -> bool {
    let is_repeated =
        |row: &Row| !row.continues(column) && row.above().is_some_and(|it| it.text(column) == row.text(column));
    sheet.rows().filter(is_repeated).count() > sheet.rows().filter(|row| row.continues(column)).count()
}

/// A cell is merged over the rows of one key to its left. Where that key is stated anew, the empty one may be a slip.
/// So may an empty cell of the `unmerged_keys`.
fn doubt_empty_keys(line: &mut Line, unmerged_keys: &[&str]) {
    let row = line.row;
    let mut is_stated_anew = false;
    for column in row.sheet.headings.iter().filter_map(|heading| heading.column) {
        if !KEYS.contains(&column) || row.text(column).is_none() {
            continue;
        }
        if !row.continues(column) {
            is_stated_anew = true;
        } else if is_stated_anew || unmerged_keys.contains(&column) {
            let message = format!("{column} is empty, and was taken from the row above. Give it in every row.");
            line.flag(Warning, "taken-from-above", message);
        }
    }
}

fn band<'a>(line: &mut Line<'a>) -> Result<&'a str> {
    if let Some(band) = line.row.text("band") {
        return Ok(band);
    }
    let mode = line.row.text("mode").ok_or_else(|| line.missing("band"))?;
    let message = "The mode names no band that is known, and was taken as the band. \
                   Modes of one band would get a Plimit each: add the column band.";
    line.flag(Warning, "mode-as-band", message);
    Ok(mode)
}

/// Beside the head, filings print `Cheek` or `Tilt` in place of a distance.
fn position_and_spacing(row: Row) -> Result<(String, Option<f64>)> {
    let position = text_or_empty(row, "position");
    let Some(at) = row.sheet.position(SPACING.name) else { return Ok((position, None)) };
    match row.text_at(at) {
        Some(words) if !words.contains(char::is_numeric) => Ok((format!("{position} {words}").trim().to_owned(), None)),
        _ => Ok((position, figure_at(row, at)?.map(|spacing| spacing.value))),
    }
}

/// For a label that a table need not have.
fn text_or_empty(row: Row, column: &str) -> String {
    row.text(column).unwrap_or("").to_owned()
}

/// The rows that have a result, and what there is to say of the table's rows.
pub(crate) fn measurements(sheet: &Sheet) -> Result<(Vec<Measurement>, Vec<Finding>), Problems> {
    let mut measurements = Vec::new();
    let mut without_result = Vec::new();
    let mut measured_rows = Vec::new();
    let mut stated = Vec::new();
    let unmerged_keys: Vec<&str> = KEYS.into_iter().filter(|key| is_given_in_most_rows(sheet, key)).collect();
    let lines = sheet.each(|row| {
        let mut line = Line::new(row);
        let reading = reading(&mut line)?;
        if let Some(Reading { power, period, .. }) = reading {
            measured_rows.push(row);
            stated.push(RowConditions { line: row.line(), power, period: period.value });
        }
        match reading {
            Some(reading) if line.is_for_information && reading.basis.mass() == Mass::OneGram => {
                note_other_mass(&mut line);
            }
            Some(reading) => {
                doubt_empty_keys(&mut line, &unmerged_keys);
                measurements.push(Measurement::read(&mut line, reading)?);
            }
            None if row.figure_beside(SAR.name).is_some() => {}
            None if figures::printed(row, "plimit_dbm")?.or(figures::printed(row, "reported_sar_w_kg")?).is_some() => {
                line.flag(Warning, "not-checked", "These rows print a result, but no measured SAR, and set no Plimit.");
            }
            None => without_result.push(row.place()),
        }
        Ok(line)
    })?;
    let mut findings = flag_findings(&sheet.name, &lines);
    findings.extend(duty::stated_in_words(sheet));
    findings.extend(contradictions(sheet, &stated));
    findings.extend(gaps::missing_results(&lines, &measured_rows));
    let message = format!("{} without a result, passed over.", counted(without_result.len(), "row"));
    findings.extend(Finding::grouped(Note, "no-result", &without_result, message));
    Ok((measurements, findings))
}

/// A power that the user states for a band, and perhaps only for one antenna or DSI.
#[derive(Clone, Debug)]
pub(crate) struct Stated {
    pub(super) antenna: Option<String>,
    pub(super) band: String,
    pub(super) dsi: Option<String>,
    pub(super) power: Dbm,
    pub(super) file: String,
    pub(super) line: usize,
}

impl Stated {
    pub(super) fn problem(&self, cause: String, remedy: &str) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(self.line)
    }
}

pub(crate) fn stated(sheet: &Sheet, column: &str) -> Result<Vec<Stated>, Problems> {
    sheet.each(|row| {
        Ok(Stated {
            antenna: row.text("antenna").map(antenna_key),
            band: row.name("band")?.to_owned(),
            dsi: row.text("dsi").map(dsi_key),
            power: row.need(column, row.power(column)?)?,
            file: sheet.name.clone(),
            line: row.line(),
        })
    })
}
