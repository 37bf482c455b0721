//! `sar tissue`, `sar system-check` and `sar dipole`: the checks of a SAR laboratory's equipment.

use num_complex::Complex64;

use crate::finding::about_sar::{OUT_OF_TOLERANCE, POOR_MATCH, SAR_ONLY_AT_1_W};
use crate::problem::Result;
use crate::sar::formulas::{
    LIQUID_TOLERANCE_PCT, LiquidDeviation, SYSTEM_TOLERANCE_PCT, WORST_RETURN_LOSS_DB, deviation_pct,
    in_nominal_liquid, is_over, per_watt, return_loss,
};
use crate::sar::reading::{
    FREQUENCY, MASS, RowCheck, SAR, ValueRange, figure_at, measured_value, non_negative, printed_column, printed_value,
};
use crate::table::{Column, RoundedNumber, Row};
use crate::units::stated_powers;

const TOLERANCE: Column = Column::optional("limit_pct", &[]).shared().recurring();
const INPUT_POWER: Column = Column::optional("input_power_mw", &[]).shared();
const TARGET_SAR: Column = Column::required("target_sar_1w_w_kg", &[]).shared();
const PRINTED_SAR: Column = printed_column("printed_sar_1w_w_kg");
const PERMITTIVITY: Column = Column::required("measured_permittivity", &[]).shared();
const TARGET_PERMITTIVITY: Column = Column::required("target_permittivity", &[]).shared();
const CONDUCTIVITY: Column = Column::required("measured_conductivity_s_m", &[]).shared();
const TARGET_CONDUCTIVITY: Column = Column::required("target_conductivity_s_m", &[]).shared();

/// Reads the liquid's permittivity and conductivity, each as a measured value and its target.
fn read_liquid(check: &mut RowCheck) -> Result<[[RoundedNumber; 2]; 2]> {
    let permittivity = [check.required(PERMITTIVITY.name)?, check.required(TARGET_PERMITTIVITY.name)?];
    let conductivity = [check.required(CONDUCTIVITY.name)?, check.required(TARGET_CONDUCTIVITY.name)?];
    Ok([permittivity, conductivity])
}

/// Adds a deviation as the result `name`, and flags one beyond the tolerance. A row may only tighten the tolerance.
fn check_deviation(
    check: &mut RowCheck,
    what: &str,
    name: &str,
    deviation: ValueRange,
    tolerance_pct: f64,
) -> Result<()> {
    check.add_and_compare(name, 3, deviation)?;
    let worst_pct = check.or_printed_if_worse(name, deviation.value)?;
    let mut allowed_pct = tolerance_pct;
    for position in check.row.sheet.positions(TOLERANCE.name) {
        if let Some(stated) = figure_at(check.row, position)? {
            allowed_pct = allowed_pct.min(stated.value.abs());
        }
    }
    if is_over(worst_pct.abs(), allowed_pct) {
        let cause = format!("{what} is {worst_pct:.2} % off its target, where {allowed_pct} % is allowed.");
        check.flag(OUT_OF_TOLERANCE, cause);
    }
    Ok(())
}

pub(super) const TISSUE_COLUMNS: &[Column] = &[
    PERMITTIVITY,
    TARGET_PERMITTIVITY,
    CONDUCTIVITY,
    TARGET_CONDUCTIVITY,
    TOLERANCE,
    printed_column("printed_permittivity_delta_pct"),
    printed_column("printed_conductivity_delta_pct"),
];

pub(super) fn check_tissue(check: &mut RowCheck) -> Result<()> {
    for (name, measured_and_target) in ["permittivity", "conductivity"].into_iter().zip(read_liquid(check)?) {
        let deviation = ValueRange::of(measured_and_target, deviation_pct);
        let what = format!("The liquid's {name}");
        check_deviation(check, &what, &format!("{name}_delta_pct"), deviation, LIQUID_TOLERANCE_PCT)?;
    }
    Ok(())
}

pub(super) const SYSTEM_CHECK_COLUMNS: &[Column] =
    &[SAR.or_absent(), TARGET_SAR, INPUT_POWER, MASS, TOLERANCE, PRINTED_SAR, printed_column("printed_delta_pct")];

pub(super) fn check_system(check: &mut RowCheck) -> Result<()> {
    let row = check.row;
    let Some(sar_1w) = sar_per_watt(check)? else { return Ok(()) };
    let target = check.required(TARGET_SAR.name)?.scaled(per_watt(1.0, power_of_target_mw(row)));

    // The laboratory computed its deviation from the printed SAR at 1 W, which has more digits than the measurement.
    let printed_sar_1w = printed_value(row, "sar_1w_w_kg")?.unwrap_or(sar_1w);
    let range = ValueRange::of([printed_sar_1w, target], deviation_pct);
    let deviation = ValueRange { value: deviation_pct([sar_1w.value, target.value]), ..range };
    check_deviation(check, "The system check", "delta_pct", deviation, SYSTEM_TOLERANCE_PCT)
}

fn sar_per_watt(check: &mut RowCheck) -> Result<Option<RoundedNumber>> {
    let row = check.row;
    if !row.sheet.has(SAR.name) {
        let Some(sar_1w) = measured_value(row, PRINTED_SAR.name)? else { return Ok(None) };
        check.skip_printed(PRINTED_SAR.name);
        check.flag(SAR_ONLY_AT_1_W, "The table gives SAR only at 1 W, which was taken as printed.");
        check.add_result("sar_1w_w_kg", 3, ValueRange::of_figure(sar_1w))?;
        return Ok(Some(sar_1w));
    }
    let Some(sar) = non_negative(row, SAR.name)? else { return Ok(None) };
    let input_mw = check.required(INPUT_POWER.name)?.value;
    let sar_1w = sar.scaled(per_watt(1.0, input_mw));
    check.add_and_compare("sar_1w_w_kg", 3, ValueRange::of_figure(sar_1w))?;
    Ok(Some(sar_1w))
}

/// Returns the input power that the target SAR refers to: 1 W, unless the target's heading states another.
fn power_of_target_mw(row: Row) -> f64 {
    let parts = row.sheet.position(TARGET_SAR.name).map_or(&[][..], |at| &row.sheet.headings[at].parts);
    let stated = parts.iter().rev().find_map(|part| stated_powers(part).pop());
    stated.map_or(1000.0, |power| power.milliwatts())
}

pub(super) const DIPOLE_COLUMNS: &[Column] = &[
    SAR.or_absent(),
    MASS,
    INPUT_POWER,
    FREQUENCY,
    PERMITTIVITY.or_absent(),
    TARGET_PERMITTIVITY.or_absent(),
    CONDUCTIVITY.or_absent(),
    TARGET_CONDUCTIVITY.or_absent(),
    Column::optional("resistance_ohm", &[]),
    Column::optional("reactance_ohm", &[]),
    PRINTED_SAR,
    printed_column("printed_return_loss_db"),
];

pub(super) fn check_dipole(check: &mut RowCheck) -> Result<()> {
    if let Some(sar) = non_negative(check.row, "sar_w_kg")? {
        dipole_sar(check, sar)?;
    }
    if let Some(resistance) = non_negative(check.row, "resistance_ohm")? {
        dipole_match(check, resistance)?;
    }
    Ok(())
}

fn dipole_sar(check: &mut RowCheck, sar: RoundedNumber) -> Result<()> {
    // We chose this range because a frequency outside it is probably in another unit.
    const RANGE_MHZ: std::ops::RangeInclusive<f64> = 30.0..=10_000.0;
    let input_mw = check.required(INPUT_POWER.name)?.value;
    let mhz = check.required(FREQUENCY.name)?.value;
    if !RANGE_MHZ.contains(&mhz) {
        return Err(check.row.problem(format!("no SAR dipole works at {mhz} MHz"), "check the frequency's unit"));
    }
    let ghz = mhz / 1e3;
    let mass = check.mass()?;
    let [[permittivity, nominal_permittivity], [conductivity, nominal_conductivity]] = read_liquid(check)?;
    // The nominal liquid is exact by definition, so only the measured values have a rounding range.
    let sar_1w = ValueRange::of([sar, permittivity, conductivity], |[sar_w_kg, permittivity, conductivity]| {
        let deviation = LiquidDeviation {
            permittivity_pct: deviation_pct([permittivity, nominal_permittivity.value]),
            conductivity_pct: deviation_pct([conductivity, nominal_conductivity.value]),
        };
        in_nominal_liquid(per_watt(sar_w_kg, input_mw), ghz, mass, deviation)
    });
    check.add_and_compare("sar_1w_w_kg", 3, sar_1w)
}

fn dipole_match(check: &mut RowCheck, resistance: RoundedNumber) -> Result<()> {
    let reactance = check.signed("reactance_ohm")?.ok_or_else(|| check.missing("reactance_ohm"))?;
    let loss = ValueRange::of([resistance, reactance], |[resistance_ohm, reactance_ohm]| {
        return_loss(Complex64::new(resistance_ohm, reactance_ohm)).0
    });
    check.add_result("return_loss_db", 3, loss)?;
    // Some certificates print the return loss as a positive number.
    check.compare("return_loss_db", 3, &[loss, loss.negated()])?;
    let printed_db = printed_value(check.row, "return_loss_db")?.map(|printed| -printed.value.abs());
    let worst_db = printed_db.map_or(loss.value, |printed_db| printed_db.max(loss.value));
    if worst_db > WORST_RETURN_LOSS_DB {
        check.flag(POOR_MATCH, format!("The return loss is {worst_db:.1} dB, worse than {WORST_RETURN_LOSS_DB} dB."));
    }
    Ok(())
}
