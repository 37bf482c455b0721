//! Checks every quantity in the titles, headings and remarks of a table of power densities, by its dimension.
//!
//! A quantity is harmless if it equals a condition that pdchar assumes for the rows. Any other may mean that the
//! densities are not what they seem, whatever the words around it, and so gives a warning.

use super::row_keys::TableContext;
use crate::device::Band;
use crate::finding::about_project::{
    AREA_IN_TITLE, DECIBELS_IN_TITLE, DENSITY_IN_TITLE, DUTY_IN_TITLE, FREQUENCY_IN_TITLE, LENGTH_IN_TITLE,
    OTHER_QUANTITY_IN_TITLE, POWER_IN_TITLE,
};
use crate::finding::{FindingKind, Findings};
use crate::limits::Criterion;
use crate::names::Fr2Band;
use crate::problem::quoted;
use crate::table::FreeText;
use crate::units::{Dbm, Dimension, LIGHT_MM_GHZ, Quantity, Subject, Unit, is_small_drift, written_quantities};

/// A title may give 3.98 mW as 4 mW. This tolerance and the next three are our choice.
const SAME_POWER_DB: f64 = 0.05;
pub(super) const SAME_DISTANCE_MM: f64 = 0.05;
/// A duty cycle of 63.3 % is also written 1:1.58, and a target of 6.166 W/m² as 6.2.
const SAME_SHARE: f64 = 0.01;
/// A test frequency lies on the band's raster, up to a few MHz from the channel that was simulated.
pub(super) const SAME_CHANNEL: f64 = 5e-4;

/// The conditions that pdchar assumes for some rows of a table.
pub(super) struct AssumedConditions<'a> {
    context: TableContext<'a>,
    distances_mm: Vec<f64>,
    pub powers: Vec<Dbm>,
    pub duty_cycles_pct: Vec<f64>,
    /// Each channel's frequency in GHz, and its band.
    pub channels: Vec<(f64, &'a Band)>,
}

impl<'a> AssumedConditions<'a> {
    pub fn new(context: TableContext<'a>) -> Self {
        let distances_mm = vec![context.device.shape.evaluation_distance_mm];
        Self { context, distances_mm, powers: Vec::new(), duty_cycles_pct: Vec::new(), channels: Vec::new() }
    }

    pub fn add_surface(&mut self, surface: &str) {
        self.distances_mm.push(self.context.device.shape.distance_mm(surface));
    }

    /// Warns of each quantity in a text that is not one of these conditions.
    pub fn check_text(&self, free: &FreeText, findings: &mut Findings) {
        for (quantity, as_written) in written_quantities(&free.text) {
            if self.has_harmless_subject(&quantity) || self.includes(&quantity) {
                continue;
            }
            let within = if as_written == free.text { String::new() } else { format!(" in {}", quoted(&free.text)) };
            let (kind, subject) = warning_for(quantity.unit.dimension());
            let place = format!("{} ({}{within})", free.place, quoted(&as_written));
            findings.record(kind, place, format!("This text states {subject}."));
        }
    }

    /// Whether a word beside the quantity shows that it is no condition of the measurement.
    fn has_harmless_subject(&self, quantity: &Quantity) -> bool {
        match quantity.subject {
            Some(Subject::Humidity | Subject::Uncertainty | Subject::Scan) => true,
            Some(Subject::Drift) => is_small_drift(quantity.value, quantity.unit),
            Some(Subject::Step) => self.is_a_fine_step(quantity),
            Some(Subject::DutyCycle | Subject::Distance | Subject::Power | Subject::Allocation) | None => false,
        }
    }

    /// A scan or a mesh whose step is over half a wavelength can miss the peak.
    fn is_a_fine_step(&self, step: &Quantity) -> bool {
        const MAX_WAVELENGTHS: f64 = 0.5;
        let Some(step_mm) = step.value_in(Unit::Millimetres) else {
            return step.unit != Unit::Wavelengths || step.value <= MAX_WAVELENGTHS;
        };
        self.channels.iter().all(|(ghz, _)| step_mm <= MAX_WAVELENGTHS * LIGHT_MM_GHZ / ghz)
    }

    /// Whether a quantity is one of these conditions, or of a dimension that cannot affect a density.
    fn includes(&self, quantity: &Quantity) -> bool {
        let mut criteria = self.channels.iter().flat_map(|&(ghz, band)| self.criteria(ghz, band));
        match quantity.unit.dimension() {
            Dimension::Power => self.powers.iter().any(|power| is_power(quantity, *power)),
            Dimension::Length => self.distances_mm.iter().any(|mm| is_distance(quantity, *mm)),
            Dimension::Share => self.duty_cycles_pct.iter().any(|pct| is_near(quantity, *pct, Unit::Percent)),
            Dimension::Area => criteria.any(|rule| is_near(quantity, rule.area_cm2, Unit::SQUARE_CENTIMETRES)),
            Dimension::PowerDensity => criteria.any(|rule| is_limit_or_target(quantity, rule)),
            Dimension::Frequency => self.is_harmless_frequency(quantity),
            Dimension::Decibels | Dimension::AntennaGain => quantity.value == 0.0,
            Dimension::Wavelengths | Dimension::Time | Dimension::Sar | Dimension::OtherIntensity => false,
            // None of these can scale a density. `5G` is among them, since it reads as five grams.
            Dimension::Temperature | Dimension::Angle | Dimension::Mass => true,
            Dimension::Resistance | Dimension::Conductivity => true,
        }
    }

    /// Returns the criteria of each module in a band.
    fn criteria(&self, ghz: f64, band: &Band) -> Vec<Criterion> {
        let TableContext { device, rules, .. } = self.context;
        let sections = device.codebook.sections.indexed();
        let in_band = sections.filter(|(_, section)| device.bands[section.band].name == band.name);
        in_band.flat_map(|(index, _)| rules.criteria(index, ghz)).collect()
    }

    /// Whether a frequency is a channel of the rows, names their band, or lies in no band, as a bandwidth does.
    fn is_harmless_frequency(&self, stated: &Quantity) -> bool {
        let Some(stated_ghz) = stated.value_in(Unit::Ghz) else { return false };
        let is_stated =
            |ghz: f64| (stated_ghz / ghz - 1.0).abs() < SAME_CHANNEL || stated.is_rounded_from(ghz, Unit::Ghz);
        let names_the_band = |band: &Band| {
            let Some(known) = Fr2Band::named(&band.name) else { return false };
            let is_its_popular_name = known.popular_ghz.contains(&stated_ghz);
            let is_one_of_its_ends = known.holds(stated_ghz) || is_stated(known.high_ghz);
            is_its_popular_name || stated.is_end_of_range && is_one_of_its_ends
        };
        let mut all_channels = self.context.device.bands.iter().flat_map(|band| &band.channels);
        let is_in_a_band = Fr2Band::any_holds(stated_ghz) || all_channels.any(|channel| is_stated(channel.ghz));
        !is_in_a_band || self.channels.iter().any(|(ghz, band)| is_stated(*ghz) || names_the_band(band))
    }
}

/// Returns the kind of warning for an unexpected quantity, and the words that describe the quantity.
fn warning_for(dimension: Dimension) -> (FindingKind, &'static str) {
    match dimension {
        Dimension::Power => (POWER_IN_TITLE, "a power that the table's densities were not taken to be at"),
        Dimension::Share => {
            (DUTY_IN_TITLE, "a share of the time or a ratio that is not the rows' duty cycle, and was not applied")
        }
        Dimension::Length => (LENGTH_IN_TITLE, "a length that is not the distance of the rows' surfaces"),
        Dimension::Area => (AREA_IN_TITLE, "an area that the project does not average over"),
        Dimension::Frequency => (FREQUENCY_IN_TITLE, "a frequency that is not a channel of the rows"),
        Dimension::PowerDensity => {
            (DENSITY_IN_TITLE, "a power density that is neither the exposure limit nor the design target")
        }
        Dimension::Decibels | Dimension::AntennaGain => {
            (DECIBELS_IN_TITLE, "a gain, a loss or a drift in decibels, which was not applied")
        }
        _ => (OTHER_QUANTITY_IN_TITLE, "a figure that may qualify the densities, and was not applied"),
    }
}

fn is_power(quantity: &Quantity, power: Dbm) -> bool {
    quantity.value_in(Unit::Dbm).is_some_and(|dbm| (dbm - power.0).abs() < SAME_POWER_DB)
}

fn is_distance(quantity: &Quantity, distance_mm: f64) -> bool {
    quantity.value_in(Unit::Millimetres).is_some_and(|mm| (mm.abs() - distance_mm).abs() < SAME_DISTANCE_MM)
}

fn is_near(quantity: &Quantity, value: f64, unit: Unit) -> bool {
    quantity.value_in(unit).is_some_and(|stated| (stated / value - 1.0).abs() < SAME_SHARE)
}

fn is_limit_or_target(quantity: &Quantity, criterion: Criterion) -> bool {
    let is_stated =
        |w_m2| is_near(quantity, w_m2, Unit::WATTS_PER_M2) || quantity.is_rounded_from(w_m2, Unit::WATTS_PER_M2);
    is_stated(criterion.limit_w_m2) || is_stated(criterion.target_w_m2)
}
