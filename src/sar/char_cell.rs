//! One cell of the SAR Char, and the powers that the user states for it.

use super::inputs::{Measurement, Stated, dsi_key};
use crate::finding::{Finding, Severity};
use crate::names::key;
use crate::problem::{Problem, Problems, Result};
use crate::units::{Db, Dbm};

/// Our choice, as Part 0 filings print Plimit.
const STEP: Db = Db(0.1);

/// A value rounded to the nearest 0.1 dB, from inputs that were rounded too, may be this much too high. Our choice.
const ROUNDED_UP: Db = Db(0.055);

const FLOAT_NOISE: Db = Db(1e-9);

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

    fn name(&self) -> String {
        format!("{}, DSI {}", self.transmitter(), self.dsi)
    }

    pub(super) fn is_meant_by(&self, stated: &Stated) -> bool {
        key(&stated.band) == key(&self.band)
            && stated.antenna.as_ref().is_none_or(|antenna| *antenna == key(&self.antenna))
            && stated.dsi.as_ref().is_none_or(|dsi| *dsi == dsi_key(&self.dsi))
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

/// Holds each chosen value to what the measurements allow.
pub(super) fn review_chosen(cells: &[Plimit]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut rounded_up = Vec::new();
    for cell in cells {
        let Some(chosen) = cell.chosen else { continue };
        let excess = chosen.above(cell.unrounded);
        if excess > ROUNDED_UP {
            let message = format!(
                "The chosen Plimit, {} dBm, is {:.2} dB above what the measurements allow. Choose {:.1} dBm or less.",
                chosen.0, excess.0, cell.rounded.0
            );
            findings.push(Finding::error("plimit-too-high", cell.name(), message));
        } else if excess > FLOAT_NOISE {
            rounded_up.push(cell.name());
        }
    }
    let message =
        "The chosen Plimit was rounded to the nearest 0.1 dB, which here is up. Choose the value in plimit_dbm.";
    if let Some(finding) = Finding::grouped(Severity::Warning, "plimit-rounded-up", &rounded_up, message) {
        findings.push(finding);
    }
    findings
}
