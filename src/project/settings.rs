//! Reads the bands and the rounding step of `[pd]`.
//!
//! A setting with a mistake is replaced by a fallback, so that one pass finds the other mistakes too. That is safe,
//! since a project with a mistake gives no result.

use std::ops::RangeInclusive;

use super::toml_reader::{TomlSection, TomlValue};
use crate::device::{Band, Channel};
use crate::index::{BandIndex, Per};
use crate::units::{Db, Dbm};

// These ranges are our choice. A value outside its range is most likely in another unit.
pub(super) const UNCERTAINTIES_DB: RangeInclusive<f64> = 0.0..=20.0;
pub(super) const TARGETS_W_M2: RangeInclusive<f64> = 1e-3..=1e4;
pub(super) const FREQUENCIES_GHZ: RangeInclusive<f64> = 0.1..=300.0;
const ROUNDING_STEPS_DB: RangeInclusive<f64> = 0.0001..=5.0;
/// This is `Dbm::PLAUSIBLE` in watts.
const SIM_POWERS_W: RangeInclusive<f64> = 1e-9..=1e4;

/// Filings print limits with two decimals.
const USUAL_ROUNDING: Db = Db(0.01);

/// A stated target may be the exact one rounded up in its third digit, as 5.25 for 5.248.
pub(super) const TARGET_ROUNDING: f64 = 1.001;

const FALLBACK_POWER: Dbm = Dbm(0.0);

pub(super) fn rounding(pd: &TomlSection) -> Db {
    pd.get("round_db").and_then(rounding_step).unwrap_or(USUAL_ROUNDING)
}

fn rounding_step(value: TomlValue) -> Option<Db> {
    let step = value.within(ROUNDING_STEPS_DB)?;
    let ten_thousandths = step * 1e4;
    if (ten_thousandths.round() - ten_thousandths).abs() > 1e-6 {
        return value.refuse("has more than four decimals", "give a step such as 0.01 or 0.125");
    }
    Some(Db(step))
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

/// A band may also have `other_keys`, which are read elsewhere.
pub(super) fn bands(pd: &TomlSection, other_keys: &[&str]) -> Option<Per<BandIndex, Band>> {
    let common_power = sim_power(pd);
    let listed = pd.need("bands", "a [pd.bands.NAME] with channels_ghz for each band")?;
    listed.read_entries(|value| {
        let band = value.section(&[&["channels_ghz", "sim_power_dbm", "sim_power_w"], other_keys].concat())?;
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
