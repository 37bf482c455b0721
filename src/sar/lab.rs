//! The checks of a SAR lab's equipment: its liquids, its system and its dipoles.

use num_complex::Complex64;

use super::columns::{FREQUENCY, MASS, SAR, printed};
use super::estimate::Estimate;
use super::figures::{self, amount, figure_at};
use super::formulas::{LiquidDeviation, deviation_pct, in_nominal_liquid, per_watt, return_loss};
use super::limit::is_over;
use super::line::Line;
use super::operands::measured;
use crate::finding::Severity::{Error, Note};
use crate::problem::Result;
use crate::table::{Column, Figure, Row};
use crate::units::stated_powers;

// The tolerances of KDB 865664 D01.
const LIQUID_TOLERANCE_PCT: f64 = 5.0;
const SYSTEM_TOLERANCE_PCT: f64 = 10.0;
const WORST_RETURN_LOSS_DB: f64 = -20.0;

const LIMIT: Column = Column::optional("limit_pct", &[]).shared().recurring();
const INPUT_POWER: Column = Column::optional("input_power_mw", &[]).shared();
const TARGET_SAR: Column = Column::required("target_sar_1w_w_kg", &[]).shared();
const PRINTED_SAR: Column = printed("printed_sar_1w_w_kg");
const PERMITTIVITY: Column = Column::required("measured_permittivity", &[]).shared();
const TARGET_PERMITTIVITY: Column = Column::required("target_permittivity", &[]).shared();
const CONDUCTIVITY: Column = Column::required("measured_conductivity_s_m", &[]).shared();
const TARGET_CONDUCTIVITY: Column = Column::required("target_conductivity_s_m", &[]).shared();

struct Property {
    measured: Figure,
    target: Figure,
}

impl Property {
    fn read(line: &mut Line, measured_column: Column, target_column: Column) -> Result<Self> {
        Ok(Self { measured: line.needed(measured_column.name)?, target: line.needed(target_column.name)? })
    }

    fn deviation_pct(&self) -> Estimate {
        Estimate::of([self.measured, self.target], |[measured, target]| deviation_pct(measured, target))
    }
}

struct Liquid {
    permittivity: Property,
    conductivity: Property,
}

impl Liquid {
    fn read(line: &mut Line) -> Result<Self> {
        Ok(Self {
            permittivity: Property::read(line, PERMITTIVITY, TARGET_PERMITTIVITY)?,
            conductivity: Property::read(line, CONDUCTIVITY, TARGET_CONDUCTIVITY)?,
        })
    }
}

/// Records a deviation as `result`. A row may tighten the tolerance, but not widen it.
fn hold_within(line: &mut Line, what: &str, result: &str, deviation: Estimate, tolerance_pct: f64) -> Result<()> {
    line.record(result, 3, deviation)?;
    let deviation_pct = line.or_as_printed(result, deviation.value)?;
    let mut allowed_pct = tolerance_pct;
    for position in line.row.sheet.positions(LIMIT.name) {
        if let Some(own) = figure_at(line.row, position)? {
            allowed_pct = allowed_pct.min(own.value.abs());
        }
    }
    if is_over(deviation_pct.abs(), allowed_pct) {
        let message = format!(
            "{what} is {deviation_pct:.2} % off its target, where {allowed_pct} % is allowed. \
             Correct it and measure again."
        );
        line.flag(Error, "out-of-tolerance", message);
    }
    Ok(())
}

pub(super) const TISSUE_COLUMNS: &[Column] = &[
    PERMITTIVITY,
    TARGET_PERMITTIVITY,
    CONDUCTIVITY,
    TARGET_CONDUCTIVITY,
    LIMIT,
    printed("printed_permittivity_delta_pct"),
    printed("printed_conductivity_delta_pct"),
];

pub(super) fn tissue(line: &mut Line) -> Result<()> {
    let liquid = Liquid::read(line)?;
    for (name, property) in [("permittivity", liquid.permittivity), ("conductivity", liquid.conductivity)] {
        let result = format!("{name}_delta_pct");
        hold_within(line, &format!("The liquid's {name}"), &result, property.deviation_pct(), LIQUID_TOLERANCE_PCT)?;
    }
    Ok(())
}

pub(super) const SYSTEM_CHECK_COLUMNS: &[Column] =
    &[SAR.or_absent(), TARGET_SAR, INPUT_POWER, MASS, LIMIT, PRINTED_SAR, printed("printed_delta_pct")];

pub(super) fn system_check(line: &mut Line) -> Result<()> {
    let row = line.row;
    let Some(sar_1w) = sar_per_watt(line)? else { return Ok(()) };
    let target = line.needed(TARGET_SAR.name)?.scaled(per_watt(1.0, power_of_target_mw(row)));

    // The printed SAR at 1 W has more digits than the measurement, and is what the lab divided.
    let labs_sar_1w = figures::printed(row, "sar_1w_w_kg")?.unwrap_or(sar_1w);
    let labs_deviation = Property { measured: labs_sar_1w, target }.deviation_pct();
    let deviation = Estimate { value: deviation_pct(sar_1w.value, target.value), ..labs_deviation };
    hold_within(line, "The system check", "delta_pct", deviation, SYSTEM_TOLERANCE_PCT)
}

fn sar_per_watt(line: &mut Line) -> Result<Option<Figure>> {
    let row = line.row;
    if !row.sheet.has(SAR.name) {
        let Some(sar_1w) = measured(row, PRINTED_SAR.name)? else { return Ok(None) };
        line.excuse(PRINTED_SAR.name);
        line.flag(Note, "not-checked", "The table gives SAR only at 1 W, which was taken as printed.");
        line.add("sar_1w_w_kg", 3, Estimate::of([sar_1w], |[sar_w_kg]| sar_w_kg))?;
        return Ok(Some(sar_1w));
    }
    let Some(sar) = amount(row, SAR.name)? else { return Ok(None) };
    let input_mw = line.needed(INPUT_POWER.name)?.value;
    let sar_1w = sar.scaled(per_watt(1.0, input_mw));
    line.record("sar_1w_w_kg", 3, Estimate::of([sar_1w], |[sar_w_kg]| sar_w_kg))?;
    Ok(Some(sar_1w))
}

/// 1 W, unless the target's heading states another.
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
    printed("printed_return_loss_db"),
];

pub(super) fn dipole(line: &mut Line) -> Result<()> {
    if let Some(sar) = amount(line.row, "sar_w_kg")? {
        dipole_sar(line, sar)?;
    }
    if let Some(resistance) = amount(line.row, "resistance_ohm")? {
        dipole_match(line, resistance)?;
    }
    Ok(())
}

fn dipole_sar(line: &mut Line, sar: Figure) -> Result<()> {
    // Our choice: any other is in a wrong unit.
    const RANGE_MHZ: std::ops::RangeInclusive<f64> = 30.0..=10_000.0;
    let input_mw = line.needed(INPUT_POWER.name)?.value;
    let mhz = line.needed(FREQUENCY.name)?.value;
    if !RANGE_MHZ.contains(&mhz) {
        return Err(line.row.problem(format!("no SAR dipole works at {mhz} MHz"), "check the frequency's unit"));
    }
    let ghz = mhz / 1e3;
    let mass = line.mass()?;
    let liquid = Liquid::read(line)?;
    // The nominal liquid is a definition, so only the measured one is rounded.
    let rounded = [sar, liquid.permittivity.measured, liquid.conductivity.measured];
    let sar_1w = Estimate::of(rounded, |[sar_w_kg, permittivity, conductivity]| {
        let deviation = LiquidDeviation {
            permittivity_pct: deviation_pct(permittivity, liquid.permittivity.target.value),
            conductivity_pct: deviation_pct(conductivity, liquid.conductivity.target.value),
        };
        in_nominal_liquid(per_watt(sar_w_kg, input_mw), ghz, mass, deviation)
    });
    line.record("sar_1w_w_kg", 3, sar_1w)
}

fn dipole_match(line: &mut Line, resistance: Figure) -> Result<()> {
    let reactance = line.signed("reactance_ohm")?.ok_or_else(|| line.missing("reactance_ohm"))?;
    let loss = Estimate::of([resistance, reactance], |[resistance_ohm, reactance_ohm]| {
        return_loss(Complex64::new(resistance_ohm, reactance_ohm)).0
    });
    line.add("return_loss_db", 3, loss)?;
    // Some print it as a positive loss.
    line.compare("return_loss_db", 3, &[loss, loss.negated()])?;
    let printed_db = figures::printed(line.row, "return_loss_db")?.map(|printed| -printed.value.abs());
    let held_db = printed_db.map_or(loss.value, |printed_db| printed_db.max(loss.value));
    if held_db > WORST_RETURN_LOSS_DB {
        let message = format!(
            "The return loss is {held_db:.1} dB, worse than {WORST_RETURN_LOSS_DB} dB. Have the dipole calibrated."
        );
        line.flag(Error, "poor-match", message);
    }
    Ok(())
}
