//! Reads the rules and the bands of `[pd]`.
//!
//! A setting with a mistake is replaced by a fallback, so that one pass finds the other mistakes too. That is safe,
//! since a project with a mistake gives no result.

use std::ops::RangeInclusive;

use super::toml_reader::{TomlSection, TomlValue};
use crate::density::AREAS_CM2;
use crate::device::{Band, Channel, Device};
use crate::index::{BandIndex, Per};
use crate::limits::{PdRules, Regime, STANDARD_AREA_CM2};
use crate::units::{Db, Dbm};

// These ranges are our choice. A value outside its range is most likely in another unit.
pub(super) const UNCERTAINTIES_DB: RangeInclusive<f64> = 0.0..=20.0;
const TARGETS_W_M2: RangeInclusive<f64> = 1e-3..=1e4;
const FREQUENCIES_GHZ: RangeInclusive<f64> = 0.1..=300.0;
const ROUNDING_STEPS_DB: RangeInclusive<f64> = 0.0001..=5.0;
/// This is `Dbm::PLAUSIBLE` in watts.
const SIM_POWERS_W: RangeInclusive<f64> = 1e-9..=1e4;

/// Filings print limits with two decimals.
const USUAL_ROUNDING: Db = Db(0.01);

/// A stated target may be the exact one rounded up in its third digit, as 5.25 for 5.248.
pub(super) const TARGET_ROUNDING: f64 = 1.001;

const FALLBACK_POWER: Dbm = Dbm(0.0);
const FALLBACK_UNCERTAINTY: Db = Db(0.0);

pub(super) fn rules(pd: &TomlSection) -> PdRules {
    let regime = pd.get("regime").and_then(TomlValue::choice).unwrap_or(Regime::Fcc);
    let area_cm2 = pd.get("area_cm2").and_then(|value| area_cm2(value, regime));
    let round = pd.get("round_db").and_then(rounding_step);
    let stated_target = pd.get("design_target_w_m2");
    let total = match stated_target {
        Some(_) => pd.get("total_uncertainty_db"),
        None => pd.need("total_uncertainty_db", "the device's total uncertainty, which sets the design target"),
    };
    let stated_target_w_m2 = stated_target.and_then(|value| value.within(TARGETS_W_M2));
    let total_uncertainty = total.and_then(uncertainty);
    let txagc = pd.need("txagc_uncertainty_db", "the dead band of the delta_min correction");
    PdRules {
        regime,
        area_cm2: area_cm2.unwrap_or(STANDARD_AREA_CM2),
        stated_target_w_m2,
        total_uncertainty,
        txagc_uncertainty: txagc.and_then(uncertainty).unwrap_or(FALLBACK_UNCERTAINTY),
        delta_min_per_group: pd.get("delta_min_per_group").and_then(TomlValue::flag).unwrap_or(false),
        round: round.unwrap_or(USUAL_ROUNDING),
    }
}

fn uncertainty(value: TomlValue) -> Option<Db> {
    value.within(UNCERTAINTIES_DB).map(Db)
}

fn area_cm2(value: TomlValue, regime: Regime) -> Option<f64> {
    let area = value.within(AREAS_CM2)?;
    if area != STANDARD_AREA_CM2 && regime.is_icnirp() {
        return value.refuse(format!("is {area}, but {regime} sets its own areas"), "remove area_cm2");
    }
    Some(area)
}

fn rounding_step(value: TomlValue) -> Option<Db> {
    let step = value.within(ROUNDING_STEPS_DB)?;
    let ten_thousandths = step * 1e4;
    if (ten_thousandths.round() - ten_thousandths).abs() > 1e-6 {
        return value.refuse("has more than four decimals", "give a step such as 0.01 or 0.125");
    }
    Some(Db(step))
}

pub(super) fn check_target(pd: &TomlSection, device: &Device, rules: &PdRules) {
    let Some(value) = pd.get("design_target_w_m2") else { return };
    let Some(stated) = rules.stated_target_w_m2 else { return };
    let channels = device.bands.iter().flat_map(|band| &band.channels);
    let highest = channels.map(|channel| rules.highest_target_w_m2(channel.ghz)).fold(f64::INFINITY, f64::min);
    if stated > TARGET_ROUNDING * highest {
        let complaint = format!("is {stated}, above the {highest:.4} W/m2 that the limit and the uncertainty allow");
        value.refuse::<()>(complaint, "lower it, or remove it");
    }
}

/// Reads `sim_power_dbm` or `sim_power_w`, if the section has either.
fn sim_power(section: &TomlSection) -> Option<Dbm> {
    let stated = match (section.get("sim_power_dbm"), section.get("sim_power_w")) {
        (None, None) => return None,
        (Some(dbm), None) => dbm.within(Dbm::PLAUSIBLE).map(Dbm),
        (None, Some(watts)) => watts.within(SIM_POWERS_W).map(|watts| Dbm::from_milliwatts(1e3 * watts)),
        (Some(_), Some(watts)) => watts.refuse("and sim_power_dbm are both given", "keep one"),
    };
    Some(stated.unwrap_or(FALLBACK_POWER))
}

pub(super) fn bands(pd: &TomlSection) -> Option<Per<BandIndex, Band>> {
    let common_power = sim_power(pd);
    let listed = pd.need("bands", "a [pd.bands.NAME] with channels_ghz for each band")?;
    listed.read_entries(|value| {
        let band = value.section(&["channels_ghz", "sim_power_dbm", "sim_power_w"])?;
        let stated_power = sim_power(&band).or(common_power);
        if stated_power.is_none() {
            pd.need("sim_power_dbm", "the power per active port (or sim_power_w, in watts)");
        }
        let sim_power = stated_power.unwrap_or(FALLBACK_POWER);
        let channels = band.need("channels_ghz", "as in { low = 27.55, mid = 27.925, high = 28.3 }")?;
        Some(Band { name: value.key.to_owned(), channels: channels.read_entries(channel)?, sim_power })
    })
}

fn channel(value: TomlValue) -> Option<Channel> {
    Some(Channel { name: value.key.to_owned(), ghz: value.within(FREQUENCIES_GHZ)? })
}
