//! Reads the reported SAR of the radios that send beside mmWave, and adds it as `sar simultaneous` does.
//!
//! The table has a column for each transmitter, or one column of SAR and a row for each transmitter.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::simultaneous::total_exposure_ratio;
use super::sum_columns::{PRINTED_SUM, TRANSMITTER};
use crate::finding::Finding;
use crate::finding::about_sar::{LIMIT_RAISED, MASS_ASSUMED, TAKEN_FROM_ABOVE};
use crate::names::name_key;
use crate::problem::{Problem, Problems, Result, quoted};
use crate::sar::formulas::{LimitBasis, Mass, exposure_sum, is_over};
use crate::sar::names::is_word;
use crate::sar::reading::headings::SarGlossary;
use crate::sar::reading::{
    ANTENNA, LABELS, LIMIT, MASS, RowCheck, SPACING, SarLimit, ValueRange, flag_findings, non_negative_at,
};
use crate::table::{Column, Row, Sheet};
use crate::units::tokens;

const NAME: Column = Column::optional("transmitter", &[]).key();

/// The reported SAR of one transmitter in one position.
#[derive(Clone, Debug)]
pub(crate) struct RadioSar {
    pub position: String,
    /// The exposure condition, such as `hotspot`. It is empty if the table gives none.
    pub exposure: String,
    pub transmitter: String,
    /// An empty cell has no SAR.
    pub sar_w_kg: Option<f64>,
    /// Whether the transmitter has a column of its own, whose rows may repeat a position.
    pub has_a_column: bool,
    /// Whether the table has this row over both masses, and the limit applies to the other mass.
    is_for_information: bool,
    limit: SarLimit,
    file: String,
    line: usize,
}

impl RadioSar {
    pub fn mass(&self) -> Mass {
        self.limit.basis.mass()
    }

    pub fn limit_w_kg(&self) -> f64 {
        self.limit.w_kg
    }

    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(self.line)
    }

    /// Returns the sum of these SARs, and the total exposure ratio under this row's limit.
    pub fn sum_and_ratio(&self, sars_w_kg: &[f64], pd_share: f64) -> (f64, f64) {
        let sum = ValueRange::exact(exposure_sum(sars_w_kg));
        (sum.value, total_exposure_ratio(sum, self.limit, ValueRange::exact(pd_share)).value)
    }
}

pub(crate) fn other_radios_glossary() -> SarGlossary {
    SarGlossary::new(&[&[TRANSMITTER, NAME, ANTENNA, MASS, LIMIT, SPACING], LABELS])
        .skipping(&[PRINTED_SUM.name], "pdchar adds the transmitters itself")
}

/// Reads the tables of one or more files.
pub(crate) fn read_other_radios(sheets: &[Sheet]) -> Result<(Vec<RadioSar>, Vec<Finding>), Problems> {
    let mut radios = Vec::new();
    let mut findings = Vec::new();
    Problems::gather(sheets.iter().map(|sheet| {
        let sar_columns = sar_columns(sheet)?;
        let checks = sheet.each(|row| {
            let mut check = RowCheck::new(row);
            radios.extend(read_row(&mut check, &sar_columns)?);
            Ok(check)
        })?;
        findings.extend(flag_findings(&sheet.name, &checks));
        Ok::<_, Problems>(())
    }))?;
    // Of a test that is given over both masses, only the mass that the limit applies to counts.
    let test_of = |radio: &RadioSar| (radio.file.clone(), radio.line, radio.transmitter.clone());
    let counted = radios.iter().filter(|radio| !radio.is_for_information && radio.sar_w_kg.is_some());
    let counted: HashSet<_> = counted.map(test_of).collect();
    radios.retain(|radio| !radio.is_for_information || !counted.contains(&test_of(radio)));
    Ok((radios, findings))
}

/// Returns the positions of the columns of SAR, if it is clear whose reported SAR each holds.
fn sar_columns(sheet: &Sheet) -> Result<Vec<usize>> {
    const NOT_REPORTED: [&str; 5] = ["measured", "meas", "measurement", "unscaled", "raw"];
    const SET_ASIDE: &str = "give the reported SAR, and list other columns under `ignore`";
    let positions = sheet.positions(TRANSMITTER.name);
    if positions.is_empty() {
        return Err(sheet.problem("no column holds SAR", "name it like reported_sar_w_kg or wlan_sar_w_kg"));
    }
    let mut names = HashSet::new();
    for heading in positions.iter().map(|&position| &sheet.headings[position].text) {
        if tokens(heading).iter().any(|token| is_word(token, &NOT_REPORTED)) {
            return Err(
                sheet.problem(format!("the column {} is not scaled to the tune-up power", quoted(heading)), SET_ASIDE)
            );
        }
        if !names.insert(name_key(&transmitter_in(heading))) {
            let cause = format!("the column {} names the same transmitter as another", quoted(heading));
            return Err(sheet.problem(cause, "give each radio or antenna its own name"));
        }
    }
    if positions.len() > 1 && sheet.has(NAME.name) {
        return Err(sheet.problem("the rows name their transmitters, but several columns hold SAR", SET_ASIDE));
    }
    Ok(positions)
}

fn read_row(check: &mut RowCheck, sar_columns: &[usize]) -> Result<Vec<RadioSar>> {
    let row = check.row;
    let limit = limit(check)?;
    let position = position(check)?;
    let mut radios = Vec::new();
    for &column in sar_columns {
        radios.push(RadioSar {
            position: position.to_owned(),
            exposure: row.text("exposure").unwrap_or("").to_owned(),
            transmitter: transmitter(row, column)?,
            sar_w_kg: non_negative_at(row, column)?.map(|sar| sar.value),
            has_a_column: sar_columns.len() > 1,
            is_for_information: check.is_for_information,
            limit,
            file: row.sheet.name.clone(),
            line: row.line(),
        });
    }
    Ok(radios)
}

/// Without a name in its row or its heading, each antenna, band and mode counts as a radio of its own.
fn transmitter(row: Row, sar_column: usize) -> Result<String> {
    if row.sheet.has(NAME.name) {
        return row.name(NAME.name).map(str::to_owned);
    }
    let in_heading = transmitter_in(&row.sheet.headings[sar_column].text);
    let labels: IndexSet<&str> = ["antenna", "band", "mode"].into_iter().filter_map(|label| row.text(label)).collect();
    let mut names = [in_heading, Vec::from_iter(labels).join(" ")].into_iter();
    Ok(names.find(|name| !name.is_empty()).unwrap_or_else(|| "other".to_owned()))
}

/// An empty position is taken for a merged cell. In a row for each transmitter, that is usual.
fn position<'a>(check: &mut RowCheck<'a>) -> Result<&'a str> {
    let row = check.row;
    if !row.sheet.has("position") {
        let remedy = "add it; or give the first row a plain number, since it was taken for a part of the header";
        return Err(row.sheet.problem("the column surface is missing", remedy));
    }
    if row.text("position").is_none() && !row.sheet.has(NAME.name) {
        check.flag(TAKEN_FROM_ABOVE, "The surface is empty, and was taken from the row above.");
    }
    row.need("position", row.text_above("position"))
}

fn limit(check: &mut RowCheck) -> Result<SarLimit> {
    let basis = if check.row.sheet.has(MASS.name) {
        check.basis_of_either_mass(TRANSMITTER.name)?
    } else {
        check.flag(MASS_ASSUMED, "No mass is stated, so the SAR was taken to be over 1 g, which has the lowest limit.");
        LimitBasis::OneGram
    };
    let limit = SarLimit::of(check, basis)?;
    if is_over(limit.w_kg, basis.limit_w_kg()) {
        check.flag(LIMIT_RAISED, format!("The row's own limit is above the usual {} W/kg.", basis.limit_w_kg()));
    }
    Ok(limit)
}

/// Finds `WLAN 5 GHz` in `WLAN 5 GHz 1g SAR (W/kg)`, and `wlan` in `wlan_sar_w_kg`.
fn transmitter_in(heading: &str) -> String {
    const NOT_OF_THE_NAME: [&str; 10] = ["sar", "w", "kg", "reported", "scaled", "1g", "10g", "1-g", "10-g", ""];
    let words = heading.split([' ', '_', '/', '(', ')', '[', ']']);
    Vec::from_iter(words.filter(|word| !NOT_OF_THE_NAME.contains(&word.to_lowercase().as_str()))).join(" ")
}
