//! The columns that SAR tables share, and the rows of a SAR Char's tables.

use super::duty;
use super::figures::measured;
use super::mass::Mass;
use crate::names::key;
use crate::problem::{Problem, Problems, Result, quoted};
use crate::table::{Column, Figure, Row, Sheet};
use crate::units::Dbm;

pub(super) const SAR: Column = Column::required("sar_w_kg", &["sar", "measuredsar", "measuredsarwkg"]);
pub(super) const MASS: Column = Column::required("mass_g", &["mass"]);
pub(super) const POWER: Column = Column::required("power_dbm", &["conductedpowerdbm", "measuredpowerdbm"]);
pub(super) const TUNE_UP: Column =
    Column::required("tune_up_dbm", &["tuneuplimitdbm", "tuneuppowerdbm", "maximumallowedpowerdbm"]);
pub(super) const EXPOSURE: Column = Column::required("exposure", &["exposurecondition", "rfexposurecondition"]).key();
pub(super) const SPACING: Column = Column::required("spacing_mm", &["distancemm", "separationmm"]);
const ANTENNA: Column = Column::optional("antenna", &["ant"]).key();
const DSI: Column = Column::optional("dsi", &["devicestate", "devicestateindex"]).key();

pub(crate) const MEASUREMENT_COLUMNS: &[Column] = &[
    ANTENNA,
    Column::BAND,
    DSI,
    EXPOSURE,
    MASS,
    POWER,
    SAR,
    duty::RATIO,
    duty::PERCENT,
    duty::SLOTS,
    Column::optional("position", &["testposition"]),
    SPACING.or_absent(),
    Column::CHANNEL,
    Column::optional("mode", &[]),
];
pub(crate) const PMAX_COLUMNS: &[Column] = &[ANTENNA, Column::BAND, DSI, Column::required("pmax_dbm", &[])];
pub(crate) const CHOSEN_COLUMNS: &[Column] =
    &[ANTENNA, Column::BAND, Column { required: true, ..DSI }, Column::required("plimit_dbm", &[])];

pub(super) fn mass(row: Row) -> Result<Mass> {
    let position = row.need("mass_g", row.sheet.position("mass_g"))?;
    let text = row.name("mass_g")?;
    let grams = row.figure_in(position, text.trim_end_matches(['g', 'G', ' ']))?.value;
    let mass = Mass::BOTH.into_iter().find(|mass| f64::from(mass.grams()) == grams);
    mass.ok_or_else(|| row.problem(format!("mass_g is {}", quoted(text)), "give 1 or 10"))
}

/// What a Plimit is worked out from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub mass: Mass,
    pub power: Dbm,
    pub period: Figure,
    pub sar_w_kg: Figure,
}

/// `None` for a row without a result, such as a second carrier.
pub(super) fn reading(row: Row) -> Result<Option<Reading>> {
    if row.positive("sar_w_kg")?.is_none() {
        return Ok(None);
    }
    Ok(Some(Reading {
        mass: mass(row)?,
        power: row.need("power_dbm", row.power("power_dbm")?)?,
        period: row.need("duty_cycle", duty::period(row, duty::FRAME_IN_BURSTS)?)?,
        sar_w_kg: measured(row, "sar_w_kg")?,
    }))
}

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub antenna: String,
    pub band: String,
    pub dsi: Option<String>,
    pub exposure: String,
    pub position: String,
    pub spacing_mm: Option<f64>,
    pub channel: String,
    pub mode: String,
    pub mass: Mass,
    pub power: Dbm,
    /// The N of a duty cycle of 1:N.
    pub period: f64,
    pub sar_w_kg: f64,
    pub file: String,
    pub line: usize,
}

impl Measurement {
    fn read(row: Row, reading: Reading) -> Result<Self> {
        Ok(Self {
            antenna: text_or_empty(row, "antenna"),
            band: row.name("band")?.to_owned(),
            dsi: row.text("dsi").map(dsi_key),
            exposure: row.name("exposure")?.to_owned(),
            position: text_or_empty(row, "position"),
            spacing_mm: row.number("spacing_mm")?,
            channel: text_or_empty(row, "channel"),
            mode: text_or_empty(row, "mode"),
            mass: reading.mass,
            power: reading.power,
            period: reading.period.value,
            sar_w_kg: reading.sar_w_kg.value,
            file: row.sheet.name.clone(),
            line: row.line(),
        })
    }

    pub(super) fn problem(&self, cause: String, remedy: &str) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(self.line)
    }
}

/// `DSI 5`, `dsi=5` and `5.0` are `5`.
pub(super) fn dsi_key(text: &str) -> String {
    let whole = text.strip_suffix(".0").unwrap_or(text);
    key(whole).trim_start_matches("dsi").to_owned()
}

/// For a label that a table need not have.
fn text_or_empty(row: Row, column: &str) -> String {
    row.text(column).unwrap_or("").to_owned()
}

/// Also gives the places of the rows without a result.
pub(crate) fn measurements(sheet: &Sheet) -> Result<(Vec<Measurement>, Vec<String>), Problems> {
    let mut measurements = Vec::new();
    let mut without_result = Vec::new();
    sheet.each(|row| {
        match reading(row)? {
            Some(reading) => measurements.push(Measurement::read(row, reading)?),
            None => without_result.push(row.place()),
        }
        Ok(())
    })?;
    Ok((measurements, without_result))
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
            antenna: row.text("antenna").map(key),
            band: row.name("band")?.to_owned(),
            dsi: row.text("dsi").map(dsi_key),
            power: row.need(column, row.power(column)?)?,
            file: sheet.name.clone(),
            line: row.line(),
        })
    })
}
