//! The columns that say how a measurement was made. The duty cycle is applied, and the others are checked.
//!
//! A cell that is not understood gives a warning and not an error, just as an unknown column does.

use super::stated_quantities::{SAME_CHANNEL, SAME_DISTANCE_MM};
use crate::device::Band;
use crate::finding::{FindingKind, Findings, about_project};
use crate::index::ChannelIndex;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::table::{Column, PrintedNumber, RoundedNumber, Row};
use crate::units::{HeadingToken, Unit, is_small_drift, quantities, tokens};

pub(super) const DUTY_CYCLE: Column = Column::condition(
    "duty_cycle_pct",
    &["dutycycle", "duty", "dutyfactor", "dutyratio", "uldutycycle", "txdutycycle"],
)
.key()
.or_else("100 %");
pub(super) const DISTANCE: Column = Column::condition(
    "distance_mm",
    &[
        "distance",
        "testdistance",
        "evaluationdistance",
        "measurementdistance",
        "separation",
        "separationdistance",
        "testseparation",
        "spacing",
        "gap",
    ],
)
.key();
pub(super) const FREQUENCY: Column = Column::condition("freq_ghz", &["freq", "frequency", "testfrequency"]).key();
pub(super) const SIGNAL: Column =
    Column::condition("signal", &["signaltype", "testsignal", "modulation", "waveform"]).key();
pub(super) const DRIFT: Column = Column::condition("power_drift_db", &["powerdrift", "drift"]);

const FULL_DUTY_PCT: f64 = 100.0;

const SCALED_UP: &str = "These readings were made at a duty cycle under 100 %, and were scaled up to a continuous \
    signal. The results show the scaled values.";
const OTHER_DISTANCE: &str = "These measurements were made at another distance than that of their surface.";
const OTHER_FREQUENCY: &str = "These measurements were made at another frequency than that of their channel.";
const MAY_PAUSE: &str = "This signal is not CW and may pause, but its readings were taken to be of a continuous one.";
const DRIFTED: &str = "The power drifted by more than 0.2 dB, or 5 %, during these measurements.";

/// Reads the conditions of one row, and records the findings about them.
pub(super) struct RowConditions<'a, 'f> {
    pub row: Row<'a>,
    pub findings: &'f mut Findings,
}

impl RowConditions<'_, '_> {
    /// Returns the positions of the row's cells in this column that are not empty.
    fn filled_cells(&self, column: Column) -> Vec<usize> {
        let mut positions = self.row.sheet.positions(column.name);
        positions.retain(|&position| self.row.text_at(position).is_some());
        positions
    }

    fn warn(&mut self, kind: FindingKind, position: usize, cause: &str) {
        let heading = &self.row.sheet.headings[position].text;
        let place = format!("{} ({} under {})", self.row.place(), quoted(self.row.verbatim(position)), quoted(heading));
        self.findings.record(kind, place, cause);
    }

    /// Turns a problem into a warning.
    pub fn ok_or_warn<T>(&mut self, read: Result<T>) -> Option<T> {
        read.map_err(|problem| self.warn_not_read(problem)).ok()
    }

    fn warn_not_read(&mut self, Problem { cause, remedy, .. }: Problem) {
        let place = format!("{} ({cause})", self.row.place());
        let cause = "A condition of these measurements was neither applied nor checked.";
        self.findings.record(about_project::CONDITION_NOT_READ.naming(remedy), place, cause);
    }

    fn unit_of_heading(&self, position: usize) -> Option<Unit> {
        let heading = &self.row.sheet.headings[position];
        let mut names = std::iter::once(&heading.text).chain(&heading.renamed);
        names.find_map(|name| Unit::ending(name)).map(|(unit, _)| unit)
    }

    /// Returns a cell's number with its unit, which is the heading's if the cell has none.
    fn number(&self, position: usize) -> Result<(RoundedNumber, Option<Unit>)> {
        let text = self.row.verbatim(position);
        let cause = || format!("{} is not one number", quoted(text));
        let problem = || self.row.problem(cause(), "give one number and its unit");
        let written = PrintedNumber::parse(text).filter(|written| written.tail.is_empty()).ok_or_else(problem)?;
        Ok((self.row.figure_in(position, written.number())?, written.unit.or(self.unit_of_heading(position))))
    }

    /// Returns a cell's value in the unit `target`. A number without a unit is taken to be in that unit.
    fn value_in(&self, position: usize, target: Unit) -> Result<f64> {
        let (figure, unit) = self.number(position)?;
        unit.unwrap_or(target).convert(figure.value, target).ok_or_else(|| self.other_dimension(position))
    }

    fn other_dimension(&self, position: usize) -> Problem {
        let heading = quoted(&self.row.sheet.headings[position].text);
        self.row.problem(format!("the unit does not suit the column {heading}"), "correct the unit")
    }

    /// Returns the lowest duty cycle that the row states, which scales its reading the most.
    pub fn duty_cycle_pct(&mut self) -> f64 {
        let mut lowest_pct = FULL_DUTY_PCT;
        for position in self.filled_cells(DUTY_CYCLE) {
            let period = match self.unit_of_heading(position) {
                unit @ (None | Some(Unit::Percent)) => self.row.duty_period(position, unit.is_some()),
                Some(_) => Err(self.other_dimension(position)),
            };
            let Some(period) = self.ok_or_warn(period) else { continue };
            lowest_pct = lowest_pct.min(FULL_DUTY_PCT / period.value);
            if period.value > 1.0 {
                let place = format!("{} ({})", self.row.place(), self.row.verbatim(position));
                self.findings.record(about_project::DUTY_APPLIED, place, SCALED_UP);
            }
        }
        lowest_pct
    }

    /// An empty cell repeats the one above, as a merged cell does. That is a guess where the duty cycles differ.
    pub fn warn_of_empty_duty_cycle(&mut self) {
        if self.row.continues(DUTY_CYCLE.name) && !self.row.continues(Column::BEAM.name) {
            let cause = "the duty cycle is empty, and those of the other rows differ";
            self.warn_not_read(self.row.problem(cause, "give the duty cycle in every row"));
        }
    }

    pub fn check_distance(&mut self, expected_mm: f64) {
        for position in self.filled_cells(DISTANCE) {
            let stated_mm = self.ok_or_warn(self.value_in(position, Unit::Millimetres));
            if stated_mm.is_some_and(|mm| (mm - expected_mm).abs() > SAME_DISTANCE_MM) {
                self.warn(about_project::MEASURED_AT_OTHER_DISTANCE, position, OTHER_DISTANCE);
            }
        }
    }

    /// Whether the cell at `position` states this frequency.
    fn states_frequency(&self, position: usize, ghz: f64) -> Result<bool> {
        // No band lies above 300 GHz or below 300 MHz, so the size of a bare number tells its unit.
        const MAX_GHZ: f64 = 300.0;
        let (figure, unit) = self.number(position)?;
        let unit = unit.unwrap_or(if figure.value > MAX_GHZ { Unit::Mhz } else { Unit::Ghz });
        let exact = Unit::Ghz.convert(ghz, unit).ok_or_else(|| self.other_dimension(position))?;
        // The stated value may be rounded: 28 GHz is a band's popular name, and 27.9 stands for 27.925.
        Ok((figure.value - exact).abs() <= figure.half_digit.max(SAME_CHANNEL * exact))
    }

    /// Returns the channel that has the row's frequency, if exactly one does.
    pub fn channel_by_frequency(&self, band: &Band) -> Option<ChannelIndex> {
        let position = *self.filled_cells(FREQUENCY).first()?;
        let has_frequency =
            |&channel: &ChannelIndex| self.states_frequency(position, band.channels[channel].ghz) == Ok(true);
        match band.channels.indices().filter(has_frequency).collect::<Vec<_>>()[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn check_frequency(&mut self, expected_ghz: f64) {
        for position in self.filled_cells(FREQUENCY) {
            if self.ok_or_warn(self.states_frequency(position, expected_ghz)) == Some(false) {
                self.warn(about_project::MEASURED_AT_OTHER_FREQUENCY, position, OTHER_FREQUENCY);
            }
        }
    }

    /// Warns of a signal that may pause, unless the row states a duty cycle. A quantity in the cell, as in `NR, 50 %
    /// duty`, is checked together with those of the remarks.
    pub fn check_signal(&mut self) {
        if !self.filled_cells(DUTY_CYCLE).is_empty() {
            return;
        }
        for position in self.filled_cells(SIGNAL) {
            let signal = self.row.verbatim(position);
            let states_a_duty_cycle = quantities(signal).iter().any(|figure| figure.unit == Unit::Percent);
            if !is_continuous_wave(signal) && !states_a_duty_cycle {
                self.warn(about_project::SIGNAL_NOT_CW, position, MAY_PAUSE);
            }
        }
    }

    pub fn check_drift(&mut self) {
        for position in self.filled_cells(DRIFT) {
            let drift = self.number(position).and_then(|(figure, unit)| match unit.unwrap_or(Unit::Db) {
                unit @ (Unit::Db | Unit::Percent) => Ok(is_small_drift(figure.value, unit)),
                _ => Err(self.other_dimension(position)),
            });
            if self.ok_or_warn(drift) == Some(false) {
                self.warn(about_project::POWER_DRIFTED, position, DRIFTED);
            }
        }
    }
}

/// Every word must describe a continuous wave, since `pulsed CW` is not one.
fn is_continuous_wave(signal: &str) -> bool {
    const WORDS: [&str; 9] = ["cw", "continuous", "wave", "unmodulated", "carrier", "single", "tone", "signal", "sine"];
    let is_known = |token: &HeadingToken| matches!(token, HeadingToken::Word(word) if WORDS.contains(&word.as_str()));
    key(signal) == "cw" || tokens(signal).iter().all(is_known)
}
