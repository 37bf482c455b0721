//! One cell of the SAR Char, and the powers that the user states for it.

use super::band::band_key;
use super::inputs::{Measurement, Stated};
use super::names::{antenna_key, lists_dsi};
use crate::problem::{Problem, Problems, Result};
use crate::units::{Db, Dbm};

/// Our choice, as Part 0 filings print Plimit.
const STEP: Db = Db(0.1);

#[derive(Clone, Debug)]
pub(crate) struct Plimit {
    pub antenna: String,
    pub band: String,
    pub dsi: String,
    pub unrounded: Dbm,
    pub rounded: Dbm,
    /// Index of the measurement that sets it.
    pub governing: usize,
    pub pmax: Option<Dbm>,
    pub chosen: Option<Dbm>,
    /// The lowest of Plimit, the chosen value and Pmax.
    pub in_force: Dbm,
    pub reserve: Option<Dbm>,
}

impl Plimit {
    /// From the measurements alone. `named_by` spells the antenna and the band.
    pub(super) fn new(named_by: &Measurement, dsi: &str, unrounded: Dbm, governing: usize) -> Self {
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

    pub(super) fn is_meant_by(&self, stated: &Stated) -> bool {
        band_key(&stated.band) == band_key(&self.band)
            && stated.antenna.as_ref().is_none_or(|antenna| *antenna == antenna_key(&self.antenna))
            && stated.dsi.as_ref().is_none_or(|dsi| lists_dsi(dsi, &self.dsi))
    }

    /// The one power that a table states for this cell.
    fn stated_in(&self, table: &[Stated]) -> Result<Option<Dbm>> {
        let mut rows = table.iter().filter(|stated| self.is_meant_by(stated));
        let Some(first) = rows.next() else { return Ok(None) };
        if let Some(other) = rows.find(|other| other.power != first.power) {
            let cause = format!("{} already has another value, on line {}", self.name(), first.line);
            return Err(other.problem(cause, "keep one of them"));
        }
        Ok(Some(first.power))
    }

    /// Looks up the cell's Pmax and its chosen value.
    pub(super) fn look_up(&mut self, pmax: &[Stated], chosen: &[Stated], problems: &mut Problems) {
        match self.stated_in(pmax) {
            Ok(power) => self.pmax = power,
            Err(problem) => problems.push(problem),
        }
        match self.stated_in(chosen) {
            Ok(power) => self.chosen = power,
            Err(problem) => problems.push(problem),
        }
        // The table of Pmax may be left out, but one that is given must be complete.
        if let Some(any_row) = pmax.first()
            && !pmax.iter().any(|stated| self.is_meant_by(stated))
        {
            let cause = format!("{} has no Pmax", self.transmitter());
            problems.push(Problem::new(cause, "add its row").in_file(&any_row.file));
        }
    }

    /// Sets the power in force and the reserve. The margin is taken off before Pmax caps the result.
    pub(super) fn settle(&mut self, reserve_margin: Option<Db>) {
        let allowed = capped(self.rounded, self.chosen);
        self.in_force = capped(allowed, self.pmax);
        if let Some(margin) = reserve_margin {
            self.reserve = Some(capped(Dbm(allowed.0 - margin.0), self.pmax));
        }
    }
}

fn capped(power: Dbm, ceiling: Option<Dbm>) -> Dbm {
    match ceiling {
        Some(ceiling) => Dbm(power.0.min(ceiling.0)),
        None => power,
    }
}
