//! Reads the SAR Char's table of measurements.

use super::remarks::contradicting_remarks;
use crate::finding::about_sar::{MODE_AS_BAND, NO_RESULT, RESULT_WITHOUT_SAR, TAKEN_FROM_ABOVE};
use crate::finding::{Finding, counted};
use crate::problem::{Problem, Problems, Result};
use crate::sar::formulas::{LimitBasis, Mass};
use crate::sar::names::dsi_key;
use crate::sar::reading::headings::SarGlossary;
use crate::sar::reading::{
    ANTENNA, CONDITIONS, DSI, DUTY_CYCLES, LABELS, MASS, POWER, PlimitInputs, RowCheck, SAR, SPACING, TestSignal,
    ValueRange, duty_cycle, figure_at, flag_findings, missing_results, note_other_mass, printed_column, printed_value,
    read_plimit_inputs,
};
use crate::table::{Column, Row, Sheet};
use crate::units::{Db, Dbm};

/// The columns that say which cell of the SAR Char a row belongs to.
const KEYS: [&str; 4] = ["antenna", "band", "dsi", "exposure"];

/// Returns the glossary for the headings of a table of measurements.
pub(crate) fn measurement_glossary() -> SarGlossary {
    const DERIVED: &[&str] = &[
        "tune_up_dbm",
        "printed_target_w_kg",
        "printed_min_plimit_dbm",
        "printed_scaling_factor",
        "printed_duty_scaling_factor",
    ];
    const RESULTS: &[Column] =
        &[printed_column("printed_plimit_dbm"), printed_column("printed_reported_sar_w_kg").recurring()];
    SarGlossary::new(&[&[SAR, POWER, MASS, ANTENNA, DSI, SPACING], RESULTS, CONDITIONS, DUTY_CYCLES, LABELS])
        .skipping(DERIVED, "a Plimit follows from the measured power and SAR")
}

/// One measured SAR, with the conditions of its test.
#[derive(Clone, Debug)]
pub(crate) struct SarMeasurement {
    pub antenna: String,
    pub(super) is_antenna_from_a_caption: bool,
    pub band: String,
    pub dsi: Option<String>,
    pub exposure: String,
    pub position: String,
    pub spacing_mm: Option<f64>,
    pub channel: String,
    pub mode: String,
    pub signal: TestSignal,
    pub mass: Mass,
    pub(super) basis: LimitBasis,
    /// Whether the table gives this test over both masses, and the limit applies to the other mass.
    pub(super) is_for_information: bool,
    pub power: Dbm,
    /// The N of a duty cycle of 1:N.
    pub period: f64,
    pub sar_w_kg: f64,
    /// The lowest value that the row's printed Plimit may stand for, given its rounding and that of its inputs.
    pub(super) least_printed_plimit: Option<Dbm>,
    pub file: String,
    pub line: usize,
}

impl SarMeasurement {
    fn read(check: &mut RowCheck, inputs: PlimitInputs) -> Result<Self> {
        let row = check.row;
        let (position, spacing_mm) = position_and_spacing(row)?;
        // An empty mode counts as a merged cell only within one band.
        let is_of_another_band =
            row.continues("mode") && row.above().is_some_and(|above| above.text("band") != row.text("band"));
        Ok(Self {
            antenna: text_or_empty(row, "antenna"),
            is_antenna_from_a_caption: row.sheet.has_from_a_caption("antenna"),
            band: band(check)?.to_owned(),
            dsi: row.text("dsi").map(dsi_key),
            exposure: check.required_text("exposure")?.to_owned(),
            position,
            spacing_mm,
            channel: text_or_empty(row, "channel"),
            mode: if is_of_another_band { String::new() } else { text_or_empty(row, "mode") },
            signal: TestSignal::of(row),
            mass: inputs.basis.mass(),
            basis: inputs.basis,
            is_for_information: check.is_for_information,
            power: inputs.power,
            period: inputs.period.value,
            sar_w_kg: inputs.sar_w_kg.value,
            least_printed_plimit: least_printed_plimit(row, inputs)?,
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

fn least_printed_plimit(row: Row, inputs: PlimitInputs) -> Result<Option<Dbm>> {
    let Some(plimit) = printed_value(row, "plimit_dbm")? else { return Ok(None) };
    let range = ValueRange::of([inputs.period, inputs.sar_w_kg], |[period, sar]| -Db::from_ratio(period * sar).0);
    Ok(Some(Dbm(plimit.value - plimit.half_digit - (range.high - range.value))))
}

/// Returns whether a table repeats this key more often than it leaves it empty, and so does not merge its cells.
fn is_given_in_most_rows(sheet: &Sheet, column: &str) -> bool {
    let is_repeated =
        |row: &Row| !row.continues(column) && row.above().is_some_and(|above| above.text(column) == row.text(column));
    sheet.rows().filter(is_repeated).count() > sheet.rows().filter(|row| row.continues(column)).count()
}

/// Flags an empty key that may be an omission and not a merged cell. That is so if a key to its left is stated anew,
/// since merged cells nest from left to right, and for any of the `unmerged_keys`.
fn flag_empty_keys(check: &mut RowCheck, unmerged_keys: &[&str]) {
    let row = check.row;
    let mut is_stated_anew = false;
    for column in row.sheet.headings.iter().filter_map(|heading| heading.column) {
        if !KEYS.contains(&column) || row.text(column).is_none() {
            continue;
        }
        if !row.continues(column) {
            is_stated_anew = true;
        } else if is_stated_anew || unmerged_keys.contains(&column) {
            check.flag(TAKEN_FROM_ABOVE, format!("{column} is empty, and was taken from the row above."));
        }
    }
}

fn band<'a>(check: &mut RowCheck<'a>) -> Result<&'a str> {
    if let Some(band) = check.row.text("band") {
        return Ok(band);
    }
    let mode = check.row.text("mode").ok_or_else(|| check.missing("band"))?;
    check.flag(MODE_AS_BAND, "The mode names no band that is known, and was taken as the band.");
    Ok(mode)
}

/// Reads the position and the distance. For the head, filings print `Cheek` or `Tilt` in the distance's column.
fn position_and_spacing(row: Row) -> Result<(String, Option<f64>)> {
    let position = text_or_empty(row, "position");
    let Some(at) = row.sheet.position(SPACING.name) else { return Ok((position, None)) };
    match row.text_at(at) {
        Some(words) if !words.contains(char::is_numeric) => Ok((format!("{position} {words}").trim().to_owned(), None)),
        _ => Ok((position, figure_at(row, at)?.map(|spacing| spacing.value))),
    }
}

fn text_or_empty(row: Row, column: &str) -> String {
    row.text(column).unwrap_or("").to_owned()
}

/// Reads the rows that have a measured SAR, and returns them with the findings about the table.
pub(crate) fn read_measurements(sheet: &Sheet) -> Result<(Vec<SarMeasurement>, Vec<Finding>), Problems> {
    let mut measurements = Vec::new();
    let mut without_result = Vec::new();
    let mut measured_rows = Vec::new();
    let unmerged_keys: Vec<&str> = KEYS.into_iter().filter(|key| is_given_in_most_rows(sheet, key)).collect();
    let checks = sheet.each(|row| {
        let mut check = RowCheck::new(row);
        let row_inputs = read_plimit_inputs(&mut check)?;
        measured_rows.extend(row_inputs.map(|inputs| (row, inputs)));
        match row_inputs {
            Some(inputs) if check.is_for_information && inputs.basis.mass() == Mass::OneGram => {
                note_other_mass(&mut check);
            }
            Some(inputs) => {
                flag_empty_keys(&mut check, &unmerged_keys);
                measurements.push(SarMeasurement::read(&mut check, inputs)?);
            }
            None if row.figure_beside(SAR.name).is_some() => {}
            None if printed_value(row, "plimit_dbm")?.or(printed_value(row, "reported_sar_w_kg")?).is_some() => {
                check.flag(RESULT_WITHOUT_SAR, "These rows print a result, but no measured SAR, and set no Plimit.");
            }
            None => without_result.push(row.place()),
        }
        Ok(check)
    })?;
    let mut findings = flag_findings(&sheet.name, &checks);
    findings.extend(duty_cycle::stated_only_in_text(sheet));
    findings.extend(contradicting_remarks(sheet, &measured_rows));
    findings.extend(missing_results(&checks, &Vec::from_iter(measured_rows.iter().map(|&(row, _)| row))));
    let cause = format!("{} without a result, passed over.", counted(without_result.len(), "row"));
    findings.extend(NO_RESULT.at_each(&without_result, cause));
    Ok((measurements, findings))
}
