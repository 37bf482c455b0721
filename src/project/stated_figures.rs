//! Accounts for every figure in and around a table of power densities, by its dimension.
//!
//! A figure is quiet if it equals the condition at which pdchar takes the rows to be. Any other figure may say
//! that the densities are not what they seem, in whatever words, and is a warning.

use crate::device::{Band, Device};
use crate::finding::Findings;
use crate::limits::{Criterion, Rules};
use crate::names::Fr2Band;
use crate::problem::quoted;
use crate::table::FreeText;
use crate::units::{Dbm, Dimension, LIGHT_MM_GHZ, Quantity, Subject, Unit, is_small_drift, written_quantities};

/// A title may give 3.98 mW as 4 mW. Our choice, as are the next three.
const SAME_POWER_DB: f64 = 0.05;
pub(super) const SAME_DISTANCE_MM: f64 = 0.05;
/// A duty cycle of 63.3 % is also written 1:1.58, and a target of 6.166 W/m² as 6.2.
const SAME_SHARE: f64 = 0.01;
/// A test frequency lies on the band's raster, up to a few MHz from the channel that was simulated.
pub(super) const SAME_CHANNEL: f64 = 5e-4;

/// The conditions at which pdchar takes some rows to be.
#[derive(Default)]
pub(super) struct TakenAt<'a> {
    pub powers: Vec<Dbm>,
    pub distances_mm: Vec<f64>,
    pub duty_cycles_pct: Vec<f64>,
    /// Each channel's frequency in GHz, and its band.
    pub channels: Vec<(f64, &'a Band)>,
}

/// The warning for a figure that is not accounted for.
struct Doubt {
    code: &'static str,
    message: &'static str,
}

const OTHER_POWER: Doubt = Doubt {
    code: "power-in-title",
    message: "This text states a power that the table's densities were not taken to be at. \
        Give a measurement's power in the column power_dbm, and simulated densities at sim_power_dbm.",
};
const OTHER_DUTY_CYCLE: Doubt = Doubt {
    code: "duty-in-title",
    message: "This text states a share of the time or a ratio that is not the rows' duty cycle, and was not applied. \
        Give a measurement's duty cycle in the column duty_cycle_pct, and simulated densities at 100 %.",
};
const OTHER_DISTANCE: Doubt = other_figure(
    "This text states a length that is not the distance of the rows' surfaces. Name a farther plane as in back_10mm, \
     or state evaluation_distance_mm under [report].",
);
const OTHER_AREA: Doubt = other_figure(
    "This text states an area that the project does not average over. Give the densities over the project's area.",
);
const OTHER_FREQUENCY: Doubt = other_figure(
    "This text states a frequency that is not a channel of the rows. Give each row its channel, and check the band.",
);
const OTHER_DENSITY: Doubt = other_figure(
    "This text states a power density that is neither the exposure limit nor the design target. \
     Give a result a row of its own.",
);
const DECIBELS: Doubt = other_figure(
    "This text states a gain, a loss or a drift in decibels, which was not applied. \
     Give the densities as they are at the rows' power.",
);
const UNEXPLAINED: Doubt = other_figure(
    "This text states a figure that may qualify the densities, and was not applied. \
     Give the densities of a continuous signal at the rows' power.",
);

const fn other_figure(message: &'static str) -> Doubt {
    Doubt { code: "figure-in-title", message }
}

pub(super) fn account_for_figures(
    free: &FreeText,
    taken_at: &TakenAt,
    device: &Device,
    rules: &Rules,
    findings: &mut Findings,
) {
    for (figure, as_written) in written_quantities(&free.text) {
        if is_named_and_harmless(&figure, taken_at) {
            continue;
        }
        let Some(doubt) = doubt(&figure, taken_at, device, rules) else { continue };
        let place = if as_written == free.text {
            format!("{} ({})", free.place, quoted(&as_written))
        } else {
            format!("{} ({} in {})", free.place, quoted(&as_written), quoted(&free.text))
        };
        let message = format!("{} If the figure is harmless, delete it or accept this warning.", doubt.message);
        findings.warn(doubt.code, place, message);
    }
}

/// The few figures that a word beside them shows to be no condition of the measurement.
fn is_named_and_harmless(figure: &Quantity, taken_at: &TakenAt) -> bool {
    match figure.subject {
        Some(Subject::Humidity | Subject::Uncertainty | Subject::Scan) => true,
        Some(Subject::Drift) => is_small_drift(figure.value, figure.unit),
        Some(Subject::Step) => is_a_fine_step(figure, taken_at),
        Some(Subject::DutyCycle | Subject::Distance | Subject::Power | Subject::Allocation) | None => false,
    }
}

/// A scan or a mesh whose step is over half a wavelength can miss the peak.
fn is_a_fine_step(step: &Quantity, taken_at: &TakenAt) -> bool {
    const MOST_WAVELENGTHS: f64 = 0.5;
    let Some(step_mm) = step.value_in(Unit::Millimetres) else {
        return step.unit != Unit::Wavelengths || step.value <= MOST_WAVELENGTHS;
    };
    taken_at.channels.iter().all(|(ghz, _)| step_mm <= MOST_WAVELENGTHS * LIGHT_MM_GHZ / ghz)
}

fn doubt(figure: &Quantity, taken_at: &TakenAt, device: &Device, rules: &Rules) -> Option<Doubt> {
    let criteria = || taken_at.channels.iter().flat_map(|(ghz, _)| rules.criteria(*ghz));
    let (is_accounted_for, doubt) = match figure.unit.dimension() {
        Dimension::Power => (taken_at.powers.iter().any(|power| is_power(figure, *power)), OTHER_POWER),
        Dimension::Length => (taken_at.distances_mm.iter().any(|mm| is_distance(figure, *mm)), OTHER_DISTANCE),
        Dimension::Share => {
            (taken_at.duty_cycles_pct.iter().any(|pct| is_near(figure, *pct, Unit::Percent)), OTHER_DUTY_CYCLE)
        }
        Dimension::Area => {
            (criteria().any(|criterion| is_near(figure, criterion.area_cm2, Unit::SQUARE_CENTIMETRES)), OTHER_AREA)
        }
        Dimension::PowerDensity => (criteria().any(|criterion| is_limit_or_target(figure, criterion)), OTHER_DENSITY),
        Dimension::Frequency => (is_harmless_frequency(figure, taken_at, device), OTHER_FREQUENCY),
        Dimension::Decibels | Dimension::AntennaGain => (figure.value == 0.0, DECIBELS),
        Dimension::Wavelengths | Dimension::Time | Dimension::Sar | Dimension::OtherIntensity => (false, UNEXPLAINED),
        // None of these can scale a density. `5G` is among them, as five grams.
        Dimension::Temperature
        | Dimension::Angle
        | Dimension::Mass
        | Dimension::Resistance
        | Dimension::Conductivity => {
            return None;
        }
    };
    (!is_accounted_for).then_some(doubt)
}

fn is_power(figure: &Quantity, power: Dbm) -> bool {
    figure.value_in(Unit::Dbm).is_some_and(|dbm| (dbm - power.0).abs() < SAME_POWER_DB)
}

fn is_distance(figure: &Quantity, distance_mm: f64) -> bool {
    figure.value_in(Unit::Millimetres).is_some_and(|mm| (mm.abs() - distance_mm).abs() < SAME_DISTANCE_MM)
}

fn is_near(figure: &Quantity, value: f64, unit: Unit) -> bool {
    figure.value_in(unit).is_some_and(|stated| (stated / value - 1.0).abs() < SAME_SHARE)
}

fn is_limit_or_target(figure: &Quantity, criterion: Criterion) -> bool {
    let is_stated =
        |w_m2| is_near(figure, w_m2, Unit::WATTS_PER_M2) || figure.is_rounded_from(w_m2, Unit::WATTS_PER_M2);
    is_stated(criterion.limit_w_m2) || is_stated(criterion.target_w_m2)
}

/// A channel of the rows, their band as a whole, or a frequency that is in no band, such as a bandwidth.
fn is_harmless_frequency(figure: &Quantity, taken_at: &TakenAt, device: &Device) -> bool {
    let Some(stated_ghz) = figure.value_in(Unit::Ghz) else { return false };
    let is_stated = |ghz: f64| (stated_ghz / ghz - 1.0).abs() < SAME_CHANNEL || figure.is_rounded_from(ghz, Unit::Ghz);
    let names_the_band = |band: &Band| {
        let Some(known) = Fr2Band::named(&band.name) else { return false };
        let is_its_popular_name = known.popular_ghz.contains(&stated_ghz);
        let is_one_of_its_ends = known.holds(stated_ghz) || is_stated(known.high_ghz);
        is_its_popular_name || figure.is_end_of_range && is_one_of_its_ends
    };
    let mut all_channels = device.bands.iter().flat_map(|band| &band.channels);
    let is_in_a_band = Fr2Band::any_holds(stated_ghz) || all_channels.any(|channel| is_stated(channel.ghz));
    !is_in_a_band || taken_at.channels.iter().any(|(ghz, band)| is_stated(*ghz) || names_the_band(band))
}
