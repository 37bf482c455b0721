//! Reads the tables in which the user states Pmax and the chosen Plimit.

use crate::problem::{Problem, Problems, Result};
use crate::sar::names::{antenna_key, dsi_key};
use crate::sar::reading::{ANTENNA, DSI};
use crate::table::{Column, Sheet};
use crate::units::Dbm;

pub(crate) const PMAX_COLUMNS: &[Column] = &[ANTENNA, Column::BAND, DSI, Column::required("pmax_dbm", &[])];
pub(crate) const CHOSEN_COLUMNS: &[Column] =
    &[ANTENNA, Column::BAND, Column { required: true, ..DSI }, Column::required("plimit_dbm", &[])];

/// A power that the user states for a band, and perhaps only for one antenna or DSI.
#[derive(Clone, Debug)]
pub(crate) struct StatedPower {
    pub(super) antenna: Option<String>,
    pub(super) band: String,
    pub(super) dsi: Option<String>,
    pub(super) power: Dbm,
    pub(super) file: String,
    pub(super) line: usize,
}

impl StatedPower {
    pub(super) fn problem(&self, cause: String, remedy: &str) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(self.line)
    }
}

/// Reads the power in `column` from each row.
pub(crate) fn read_stated_powers(sheet: &Sheet, column: &str) -> Result<Vec<StatedPower>, Problems> {
    sheet.each(|row| {
        Ok(StatedPower {
            antenna: row.text("antenna").map(antenna_key),
            band: row.name("band")?.to_owned(),
            dsi: row.text("dsi").map(dsi_key),
            power: row.need(column, row.power(column)?)?,
            file: sheet.name.clone(),
            line: row.line(),
        })
    })
}
