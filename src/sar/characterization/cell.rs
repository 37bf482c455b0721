//! One cell of the SAR Char: the Plimit of an antenna in a band and a DSI, with the powers that the user states for it.

use super::measurement::SarMeasurement;
use super::stated_power::StatedPower;
use crate::problem::{Problem, Problems, Result};
use crate::sar::names::{antenna_key, band_key, lists_dsi};
use crate::units::{Db, Dbm};

/// Plimit is rounded down to this step. We chose it because Part 0 filings print one decimal.
const STEP: Db = Db(0.1);

/// The Plimit of one antenna in one band and one DSI.
#[derive(Clone, Debug)]
pub(crate) struct Plimit {
    pub antenna: String,
    pub band: String,
    pub dsi: String,
    pub unrounded: Dbm,
    pub rounded: Dbm,
    /// The index of the measurement that sets the Plimit.
    pub governing: usize,
    pub pmax: Option<Dbm>,
    /// The Plimit that the user chose for the device.
    pub chosen: Option<Dbm>,
    /// The lowest of Plimit, the chosen value and Pmax.
    pub in_force: Dbm,
    /// The power that lies the project's reserve margin under Plimit, if the project states a margin.
    pub reserve: Option<Dbm>,
}

impl Plimit {
    /// Creates a cell without stated powers. It spells its antenna and its band as `named_by` does.
    pub(super) fn new(named_by: &SarMeasurement, dsi: &str, unrounded: Dbm, governing: usize) -> Self {
        let rounded = unrounded.rounded_down(STEP);
        Self {
            antenna: named_by.antenna.clone(),
            band: named_by.band.clone(),
            dsi: dsi.to_owned(),
            unrounded,
            rounded,
            governing,
            pmax: None,
            chosen: None,
            in_force: rounded,
            reserve: None,
        }
    }

    pub fn transmitter(&self) -> String {
        format!("{} {}", self.antenna, self.band).trim().to_owned()
    }

    pub(super) fn name(&self) -> String {
        format!("{}, DSI {}", self.transmitter(), self.dsi)
    }

    /// Returns whether a row of stated powers applies to this cell. A row without an antenna or a DSI applies to all.
    pub(super) fn is_meant_by(&self, stated: &StatedPower) -> bool {
        band_key(&stated.band) == band_key(&self.band)
            && stated.antenna.as_ref().is_none_or(|antenna| *antenna == antenna_key(&self.antenna))
            && stated.dsi.as_ref().is_none_or(|dsi| lists_dsi(dsi, &self.dsi))
    }

    /// Returns the power that a table states for this cell, and refuses two rows that differ.
    fn stated_in(&self, table: &[StatedPower]) -> Result<Option<Dbm>> {
        let mut rows = table.iter().filter(|stated| self.is_meant_by(stated));
        let Some(first) = rows.next() else { return Ok(None) };
        if let Some(other) = rows.find(|other| other.power != first.power) {
            let cause = format!("{} already has another value, on line {}", self.name(), first.line);
            return Err(other.problem(cause, "keep one of them"));
        }
        Ok(Some(first.power))
    }

    /// Looks up the cell's Pmax and its chosen value.
    pub(super) fn look_up(&mut self, pmax: &[StatedPower], chosen: &[StatedPower], problems: &mut Problems) {
        self.pmax = problems.keep(self.stated_in(pmax)).flatten();
        self.chosen = problems.keep(self.stated_in(chosen)).flatten();
        // The table of Pmax may be left out, but one that is given must be complete.
        if let Some(any_row) = pmax.first()
            && !pmax.iter().any(|stated| self.is_meant_by(stated))
        {
            let cause = format!("{} has no Pmax", self.transmitter());
            problems.push(Problem::new(cause, "add its row").in_file(&any_row.file));
        }
    }

    /// Sets the power in force and the reserve power. The margin is subtracted before Pmax caps the result.
    pub(super) fn set_in_force(&mut self, reserve_margin: Option<Db>) {
        let allowed = capped(self.rounded, self.chosen);
        self.in_force = capped(allowed, self.pmax);
        self.reserve = reserve_margin.map(|margin| capped(Dbm(allowed.0 - margin.0), self.pmax));
    }
}

fn capped(power: Dbm, ceiling: Option<Dbm>) -> Dbm {
    ceiling.map_or(power, |ceiling| Dbm(power.0.min(ceiling.0)))
}
