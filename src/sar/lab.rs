//! The checks of a SAR lab's equipment: its liquids, its system and its dipoles.

use num_complex::Complex64;

use super::estimate::Estimate;
use super::figures::{amount, measured, printed, setting, signed};
use super::formulas::{LiquidDeviation, deviation_pct, in_nominal_liquid, per_watt, return_loss};
use super::inputs::{MASS, SAR, mass};
use super::limit::is_over;
use super::line::Line;
use crate::finding::Severity::Error;
use crate::problem::Result;
use crate::table::{Column, Figure, Row};

// The tolerances of KDB 865664 D01.
const LIQUID_TOLERANCE_PCT: f64 = 5.0;
const SYSTEM_TOLERANCE_PCT: f64 = 10.0;
const WORST_RETURN_LOSS_DB: f64 = -20.0;

const LIMIT: Column = Column::optional("limit_pct", &[]);
const INPUT_POWER: Column = Column::required("input_power_mw", &[]);
const PERMITTIVITY: Column = Column::required("measured_permittivity", &[]);
const TARGET_PERMITTIVITY: Column = Column::required("target_permittivity", &[]);
const CONDUCTIVITY: Column = Column::required("measured_conductivity_s_m", &[]);
const TARGET_CONDUCTIVITY: Column = Column::required("target_conductivity_s_m", &[]);

struct Property {
    measured: Figure,
    target: Figure,
}

impl Property {
    fn read(row: Row, measured_column: Column, target_column: Column) -> Result<Self> {
        Ok(Self { measured: measured(row, measured_column.name)?, target: measured(row, target_column.name)? })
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
    fn read(row: Row) -> Result<Self> {
        Ok(Self {
            permittivity: Property::read(row, PERMITTIVITY, TARGET_PERMITTIVITY)?,
            conductivity: Property::read(row, CONDUCTIVITY, TARGET_CONDUCTIVITY)?,
        })
    }
}

/// A row may tighten the tolerance, but not widen it.
fn hold_within(line: &mut Line, what: &str, deviation_pct: f64, tolerance_pct: f64) -> Result<()> {
    let allowed_pct = match line.row.positive(LIMIT.name)? {
        Some(own_pct) => own_pct.min(tolerance_pct),
        None => tolerance_pct,
    };
    if is_over(deviation_pct.abs(), allowed_pct) {
        let message = format!(
            "{what} is {deviation_pct:.2} % off its target, where {allowed_pct} % is allowed. \
             Correct it and measure again."
        );
        line.flag(Error, "out-of-tolerance", message);
    }
    Ok(())
}

pub(super) const TISSUE_COLUMNS: &[Column] =
    &[PERMITTIVITY, TARGET_PERMITTIVITY, CONDUCTIVITY, TARGET_CONDUCTIVITY, LIMIT];

pub(super) fn tissue(line: &mut Line) -> Result<()> {
    let liquid = Liquid::read(line.row)?;
    for (name, property) in [("permittivity", liquid.permittivity), ("conductivity", liquid.conductivity)] {
        let deviation = property.deviation_pct();
        line.record(&format!("{name}_delta_pct"), 3, deviation)?;
        hold_within(line, &format!("The liquid's {name}"), deviation.value, LIQUID_TOLERANCE_PCT)?;
    }
    Ok(())
}

pub(super) const SYSTEM_CHECK_COLUMNS: &[Column] =
    &[SAR, INPUT_POWER, Column::required("target_sar_1w_w_kg", &[]), LIMIT];

pub(super) fn system_check(line: &mut Line) -> Result<()> {
    let row = line.row;
    let Some(sar) = amount(row, "sar_w_kg")? else { return Ok(()) };
    let input_mw = setting(row, "input_power_mw")?;
    let target = measured(row, "target_sar_1w_w_kg")?;

    let sar_1w = Estimate::of([sar], |[sar_w_kg]| per_watt(sar_w_kg, input_mw));
    line.record("sar_1w_w_kg", 3, sar_1w)?;

    // The printed SAR at 1 W has more digits than the measurement, and is what the lab divided.
    let labs_sar_1w = match printed(row, "sar_1w_w_kg")? {
        Some(printed) => printed,
        None => Figure { value: sar_1w.value, half_digit: per_watt(sar.half_digit, input_mw) },
    };
    let labs_deviation = Property { measured: labs_sar_1w, target }.deviation_pct();
    let deviation = Estimate { value: deviation_pct(sar_1w.value, target.value), ..labs_deviation };
    line.record("delta_pct", 3, deviation)?;
    hold_within(line, "The system check", deviation.value, SYSTEM_TOLERANCE_PCT)
}

pub(super) const DIPOLE_COLUMNS: &[Column] = &[
    SAR.or_absent(),
    MASS.or_absent(),
    INPUT_POWER.or_absent(),
    Column::optional("freq_mhz", &["frequencymhz"]),
    PERMITTIVITY.or_absent(),
    TARGET_PERMITTIVITY.or_absent(),
    CONDUCTIVITY.or_absent(),
    TARGET_CONDUCTIVITY.or_absent(),
    Column::optional("resistance_ohm", &[]),
    Column::optional("reactance_ohm", &[]),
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
    let row = line.row;
    let input_mw = setting(row, "input_power_mw")?;
    let ghz = setting(row, "freq_mhz")? / 1e3;
    let mass = mass(row)?;
    let liquid = Liquid::read(row)?;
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
    let reactance = line.row.need("reactance_ohm", signed(line.row, "reactance_ohm")?)?;
    let loss = Estimate::of([resistance, reactance], |[resistance_ohm, reactance_ohm]| {
        return_loss(Complex64::new(resistance_ohm, reactance_ohm)).0
    });
    line.record("return_loss_db", 3, loss)?;
    if loss.value > WORST_RETURN_LOSS_DB {
        let message = format!(
            "The return loss is {:.1} dB, worse than {WORST_RETURN_LOSS_DB} dB. Have the dipole calibrated.",
            loss.value
        );
        line.flag(Error, "poor-match", message);
    }
    Ok(())
}
