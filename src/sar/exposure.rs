//! The calculations on a device's own exposure: Plimit, reported SAR, sums and exclusions.

use super::duty;
use super::exclusion::{Edition, FCC_NEAR_MM, fcc_estimate_w_kg, fcc_value};
use super::formulas::{self, Mass};
use super::inputs::{EXPOSURE, MASS, POWER, SAR, SPACING, TUNE_UP, amount_at, mass, reading};
use super::worksheet::{Estimate, Line, yes_or_no};
use crate::finding::Severity::{Error, Note, Warning};
use crate::names::key;
use crate::problem::Result;
use crate::table::{Cell, Column, Figure};
use crate::units::Dbm;

/// Keeps a value that sits on a threshold from crossing it by the rounding of floats.
const ON_THRESHOLD: f64 = 1e-9;

const LIMIT: Column = Column::optional("limit_w_kg", &["sarlimitwkg"]);
const REPEATS: [&str; 3] = ["repeated_sar_w_kg", "second_repeated_sar_w_kg", "third_repeated_sar_w_kg"];

pub(super) const PLIMIT_COLUMNS: &[Column] =
    &[SAR, MASS, POWER, duty::RATIO, duty::PERCENT, duty::SLOTS, Column::optional("printed_target_w_kg", &[])];

pub(super) fn plimit(line: &mut Line, targets_w_kg: [Option<Figure>; 2]) -> Result<()> {
    let Some(reading) = reading(line.row)? else { return Ok(()) };
    let grams = reading.mass.grams();
    let target = targets_w_kg[reading.mass as usize].ok_or_else(|| {
        line.row.problem(format!("there is no target for {grams} g"), format!("give --target-{grams}g"))
    })?;
    let from = |target| {
        Estimate::of(&[reading.period, reading.sar_w_kg, target], |x| {
            formulas::plimit(reading.power, x[0], x[1], x[2]).0
        })
    };
    // The row's arithmetic is held to the target that the row itself prints.
    let printed_target = line.printed("target_w_kg")?.filter(|printed| printed.value > 0.0);
    if let Some(printed) = printed_target.filter(|printed| (printed.value - target.value).abs() > printed.half_digit) {
        let message = format!(
            "The row prints a target of {} W/kg, and its printed Plimit is checked against that; plimit_dbm uses {}.",
            printed.value, target.value
        );
        line.flag(Warning, "other-target", message);
    }
    let target = Figure { half_digit: target.half_digit.min(0.005), ..target };
    line.record("plimit_dbm", 3, Estimate { value: from(target).value, ..from(printed_target.unwrap_or(target)) })
        .map(drop)
}

fn limit_w_kg(line: &Line, mass: Mass) -> Result<f64> {
    // Over 10 g, the FCC's 4 W/kg is for extremities; head and trunk have ICNIRP's 2 W/kg.
    let is_trunk = line
        .row
        .text("exposure")
        .is_some_and(|exposure| ["head", "body", "bodyworn", "hotspot", "trunk"].contains(&key(exposure).as_str()));
    Ok(line.row.positive("limit_w_kg")?.unwrap_or(if mass == Mass::TenGrams && is_trunk {
        2.0
    } else {
        mass.limit_w_kg()
    }))
}

pub(super) const REPORTED_COLUMNS: &[Column] = &[
    SAR,
    MASS,
    POWER.or_absent(),
    TUNE_UP.or_absent(),
    duty::RATIO,
    duty::PERCENT,
    LIMIT,
    Column::BAND.or_absent(),
    EXPOSURE.or_absent(),
    Column::optional("equipment_class", &["class"]).key(),
    Column::optional("power_drift_db", &["driftdb"]),
    Column::optional("band_span_mhz", &[]),
    Column::optional(REPEATS[0], &[]),
    Column::optional(REPEATS[1], &[]),
    Column::optional(REPEATS[2], &[]),
];

pub(super) fn reported(line: &mut Line) -> Result<()> {
    let (row, Some(sar)) = (line.row, line.amount("sar_w_kg")?) else { return Ok(()) };
    let (mass, mut all) = (mass(row)?, vec![sar]);
    for column in REPEATS {
        all.extend(line.amount(column)?);
    }
    let values: Vec<f64> = all.iter().map(|figure| figure.value).collect();
    if all.len() > 1 {
        line.result("ratio", 3, &all, formulas::spread)?;
    }
    for repeat in all.len()..=formulas::repeats_needed(&values, mass) {
        let (code, which) = [("repeat", "A"), ("second-repeat", "A second"), ("third-repeat", "A third")][repeat - 1];
        line.flag(
            Warning,
            code,
            format!("{which} repeat of the band's highest measurement is needed; give it as {}.", REPEATS[repeat - 1]),
        );
    }
    // A table of repeats alone has no powers.
    let highest = if row.sheet.has(REPEATS[0]) && !row.sheet.has("tune_up_dbm") {
        formulas::largest(&values)
    } else {
        scaled(line, &all)?
    };
    let limit = limit_w_kg(line, mass)?;
    if highest > limit + ON_THRESHOLD {
        line.flag(
            Error,
            "over-limit",
            format!("SAR is {highest:.3} W/kg, over the limit of {limit} W/kg. Reduce the power."),
        );
    }
    if row.number("power_drift_db")?.is_some_and(|drift| drift.abs() > 0.2 + ON_THRESHOLD) {
        line.flag(Warning, "drift", "The power drifted by more than 0.2 dB. Measure again.");
    }
    if highest > 1.2 * mass.factor() + ON_THRESHOLD {
        line.flag(
            Warning,
            "holder-check",
            "Reported SAR is over 1.2 W/kg (3 for 10 g). Check the influence of the device holder.",
        );
    }
    let span_mhz = row.positive("band_span_mhz")?.or_else(|| row.text("band").and_then(uplink_span_mhz));
    let exceeds = |span_mhz| highest > formulas::more_channels_threshold_w_kg(span_mhz, mass) + ON_THRESHOLD;
    if exceeds(span_mhz.unwrap_or(0.0)) {
        line.flag(
            Warning,
            "more-channels",
            "Reported SAR is high enough to call for the band's other channels in this position.",
        );
    } else if span_mhz.is_none() && exceeds(f64::INFINITY) {
        line.flag(
            Note,
            "band-span-unknown",
            "In a band over 100 MHz wide this may call for more channels. Add band_span_mhz to decide.",
        );
    }
    Ok(())
}

/// Adds the reported SAR of the first measurement, and returns that of the highest.
fn scaled(line: &mut Line, sars: &[Figure]) -> Result<f64> {
    let row = line.row;
    let (power, tune_up) =
        (row.need("power_dbm", row.power("power_dbm")?)?, row.need("tune_up_dbm", row.power("tune_up_dbm")?)?);
    let period = duty::period(row, duty::FRAME_IN_BURSTS)?.unwrap_or(Figure::exact(1.0));
    // A power printed as 24 was still read to a tenth of a dB.
    let half_digit = line.signed("power_dbm")?.map_or(0.0, |figure| figure.half_digit.min(0.05));
    let inputs = [sars[0], Figure { value: power.0, half_digit }, period];
    line.result("reported_sar_w_kg", 4, &inputs, |x| formulas::reported_sar(x[0], Dbm(x[1]), tune_up, x[2]))?;
    if tune_up.above(power).0 > 2.0 + ON_THRESHOLD {
        line.flag(
            Warning,
            "under-tune-up",
            "The measured power is more than 2 dB under the tune-up power. Measure again nearer to it.",
        );
    } else if power > tune_up {
        line.flag(
            Warning,
            "over-tune-up",
            "The measured power is over the tune-up power, so SAR was not scaled down. Correct the tune-up power.",
        );
    }
    Ok(sars.iter().map(|sar| formulas::reported_sar(sar.value, power, tune_up, period.value)).fold(0.0, f64::max))
}

/// An upper bound on the width of a common band's uplink, good for choosing among the three thresholds.
fn uplink_span_mhz(band: &str) -> Option<f64> {
    let name = key(band);
    if ["gsm", "gprs", "cdma", "wcdma", "umts", "bluetooth", "wlan24", "wifi24"]
        .iter()
        .any(|system| name.starts_with(system))
    {
        return Some(100.0);
    }
    let number = ["lteband", "lteb", "nrbandn", "nrn", "n"]
        .iter()
        .find_map(|prefix| name.strip_prefix(prefix)?.parse::<u32>().ok())?;
    match number {
        1..=5 | 7 | 8 | 12..=14 | 17..=20 | 25 | 26 | 28 | 30 | 38..=40 | 66 | 71 => Some(100.0),
        41 => Some(194.0),
        48 => Some(150.0),
        42 | 43 | 77..=79 => Some(f64::INFINITY),
        _ => None,
    }
}

pub(super) const SIMULTANEOUS_COLUMNS: &[Column] = &[
    MASS,
    LIMIT,
    EXPOSURE.or_absent(),
    Column::optional("other_class", &["equipmentclass"]),
    Column::optional("pd_limit_w_m2", &[]),
    Column::optional("distance_mm", &["peakdistancemm", "separationmm", "peakseparationmm", "spacingmm"]),
];

pub(super) fn simultaneous(line: &mut Line, pd_limit_w_m2: f64) -> Result<()> {
    let (row, columns) = (line.row, line.terms("w_kg"));
    let pd_columns = [line.terms("w_m2"), line.terms("w_cm2")].concat();
    if columns.len() + pd_columns.len() < 2 {
        return Err(row.sheet.problem(
            "there are fewer than two transmitters to add",
            "name their columns like wwan_sar_w_kg, other_sar_w_kg and mmwave_pd_w_m2",
        ));
    }
    let pd_limit_w_m2 = row.density("pd_limit_w_m2")?.unwrap_or(pd_limit_w_m2);
    let (mut sars, mut densities) = (Vec::new(), Vec::new());
    for position in columns {
        sars.extend(amount_at(row, position)?);
    }
    for position in pd_columns {
        let scale = row.sheet.density_scale(position)?;
        densities.extend(
            amount_at(row, position)?.map(|pd| Figure { value: scale * pd.value, half_digit: scale * pd.half_digit }),
        );
    }
    let mass = mass(row)?;
    let (limit, total) = (limit_w_kg(line, mass)?, |terms: &[f64]| terms.iter().sum::<f64>());
    let is_over_alone = sars.iter().any(|sar| sar.value > limit);
    if is_over_alone {
        line.flag(
            Error,
            "over-limit",
            format!("One transmitter alone is over the limit of {limit} W/kg. Reduce its power."),
        );
    }
    if sars.len() + densities.len() < 2 && densities.iter().all(|pd| pd.value <= pd_limit_w_m2) {
        return Ok(());
    }
    let sum = line.result("sum_w_kg", 4, &sars, total)?;
    if sum > limit + ON_THRESHOLD && !is_over_alone {
        separation(line, &mut sars, mass, format!("The sum, {sum:.3} W/kg, is over the limit of {limit} W/kg"))?;
    }
    if !densities.is_empty() {
        let (count, terms) = (sars.len(), [sars, densities].concat());
        let ratio = line.result("total_exposure_ratio", 4, &terms, |x| {
            total(&x[..count]) / limit + total(&x[count..]) / pd_limit_w_m2
        })?;
        if ratio > 1.0 + ON_THRESHOLD {
            line.flag(
                Error,
                "over-exposure-ratio",
                format!("The total exposure ratio is {ratio:.3}, over 1. Reduce the power."),
            );
        }
    }
    Ok(())
}

/// With more than two transmitters, the two highest are taken to be the nearest.
fn separation(line: &mut Line, sars: &mut [Figure], mass: Mass, over: String) -> Result<()> {
    if line.row.positive("distance_mm")?.is_none() {
        line.flag(Error, "over-limit", format!("{over}. Give the peaks' distance_mm, or reduce the power."));
        return Ok(());
    }
    sars.sort_by(|a, b| b.value.total_cmp(&a.value));
    let ratio = line.result("splsr", 4, &[sars[0], sars[1], line.measured("distance_mm")?], |x| {
        formulas::separation_ratio(x[0] + x[1], x[2])
    })?;
    let allowed = mass.separation_ratio_limit();
    if ratio > allowed + ON_THRESHOLD {
        line.flag(
            Error,
            "over-splsr",
            format!(
                "{over}, and the separation ratio, {ratio:.4}, is over {allowed}. Measure the transmitters together."
            ),
        );
    } else {
        line.flag(Note, "separated", "The sum is over the limit, but the peaks lie far enough apart.");
    }
    Ok(())
}

pub(super) const EXCLUSION_COLUMNS: &[Column] = &[
    MASS,
    SPACING,
    TUNE_UP.or_absent(),
    Column::optional("power_mw", &["tuneupmw"]),
    Column::optional("sar_required", &[]),
    Column::optional("freq_mhz", &["frequencymhz"]),
    Column::optional("freq_ghz", &["frequencyghz"]),
];

pub(super) fn exclusion(line: &mut Line, edition: Edition) -> Result<()> {
    let (row, mass) = (line.row, mass(line.row)?);
    let mhz = row.need("freq_mhz", row.positive("freq_mhz")?.or(row.positive("freq_ghz")?.map(|ghz| 1e3 * ghz)))?;
    if !edition.covers(mhz) {
        return Err(row.problem(
            format!("{mhz} MHz is outside the range of {}", edition.title()),
            "check the unit; other frequencies need another procedure",
        ));
    }
    let distance_mm = row.need("spacing_mm", line.amount("spacing_mm")?)?.value;
    let power_mw = match row.power("tune_up_dbm")? {
        Some(tune_up) => line.result("power_mw", 2, &[], |_| tune_up.milliwatts())?,
        None => row.need("tune_up_dbm", row.positive("power_mw")?)?,
    };
    let threshold_mw = line.result("threshold_mw", 2, &[], |_| edition.threshold_mw(mhz, distance_mm, mass))?;
    // The FCC rounds the power to whole milliwatts. Here that may not tip a transmitter into exclusion.
    let whole_mw = if edition == Edition::Fcc { power_mw.round().max(power_mw.min(0.5)) } else { power_mw };
    let excluded = power_mw.max(whole_mw) <= threshold_mw + ON_THRESHOLD;
    if edition == Edition::Fcc {
        let either_way = |formula: &dyn Fn(f64) -> f64| Estimate {
            value: formula(whole_mw),
            low: formula(whole_mw.min(power_mw)),
            high: formula(whole_mw.max(power_mw)),
        };
        line.put("exclusion_value", Cell::Empty);
        line.put("estimated_sar_w_kg", Cell::Empty);
        if distance_mm <= FCC_NEAR_MM {
            line.record("exclusion_value", 3, either_way(&|mw| fcc_value(mw, mhz, distance_mm)))?;
        }
        if excluded {
            line.record("estimated_sar_w_kg", 4, either_way(&|mw| fcc_estimate_w_kg(mw, mhz, distance_mm, mass)))?;
        }
    }
    line.put("excluded", yes_or_no(excluded));
    line.put("edition", edition.title());
    if !excluded && row.text("sar_required").is_some_and(|answer| key(answer) == "no") {
        line.flag(Error, "not-excluded", format!("The row says that no SAR test is required, but {power_mw:.1} mW is over the threshold of {threshold_mw:.1} mW. Measure SAR."));
    }
    Ok(())
}
