//! The checks of a SAR lab: liquids, system, dipoles, uncertainty, sensors and power.

use num_complex::Complex64;

use super::duty;
use super::formulas::{self, Mass, deviation_pct};
use super::inputs::{MASS, POWER, SAR, TUNE_UP, mass};
use super::worksheet::{Estimate, Line};
use crate::finding::Severity::Error;
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::table::{Cell, Column, Figure, Row, Sheet, Table};

const LIMIT: Column = Column::optional("limit_pct", &[]);
const INPUT_POWER: Column = Column::required("input_power_mw", &[]);
const LIQUID: [Column; 4] = [
    Column::required("measured_permittivity", &[]),
    Column::required("target_permittivity", &[]),
    Column::required("measured_conductivity_s_m", &[]),
    Column::required("target_conductivity_s_m", &[]),
];

/// A row may tighten the tolerance, but not widen it.
fn hold_within(line: &mut Line, what: &str, deviation: f64, tolerance_pct: f64) -> Result<()> {
    let allowed = line.row.positive("limit_pct")?.map_or(tolerance_pct, |own| own.min(tolerance_pct));
    if deviation.abs() > allowed + 1e-9 {
        line.flag(
            Error,
            "out-of-tolerance",
            format!(
                "{what} is {deviation:.2} % off its target, where {allowed} % is allowed. Correct it and measure again."
            ),
        );
    }
    Ok(())
}

fn liquid(line: &Line) -> Result<Vec<Figure>> {
    LIQUID.iter().map(|column| line.measured(column.name)).collect()
}

pub(super) const TISSUE_COLUMNS: &[Column] = &[LIQUID[0], LIQUID[1], LIQUID[2], LIQUID[3], LIMIT];

pub(super) fn tissue(line: &mut Line) -> Result<()> {
    for (property, pair) in ["permittivity", "conductivity"].into_iter().zip(liquid(line)?.chunks(2)) {
        let deviation = line.result(&format!("{property}_delta_pct"), 3, pair, |x| deviation_pct(x[0], x[1]))?;
        hold_within(line, &format!("The liquid's {property}"), deviation, 5.0)?;
    }
    Ok(())
}

pub(super) const SYSTEM_CHECK_COLUMNS: &[Column] =
    &[SAR, INPUT_POWER, Column::required("target_sar_1w_w_kg", &[]), LIMIT];

pub(super) fn system_check(line: &mut Line) -> Result<()> {
    let Some(sar) = line.amount("sar_w_kg")? else { return Ok(()) };
    let (input_mw, target) = (line.setting("input_power_mw")?, line.measured("target_sar_1w_w_kg")?);
    let per_watt = line.result("sar_1w_w_kg", 3, &[sar], |x| formulas::per_watt(x[0], input_mw))?;
    // The printed SAR at 1 W has more digits than the measurement, and is what the lab divided.
    let printed = line
        .printed("sar_1w_w_kg")?
        .unwrap_or(Figure { value: per_watt, half_digit: formulas::per_watt(sar.half_digit, input_mw) });
    let range = Estimate::of(&[printed, target], |x| deviation_pct(x[0], x[1]));
    let deviation = line.record("delta_pct", 3, Estimate { value: deviation_pct(per_watt, target.value), ..range })?;
    hold_within(line, "The system check", deviation, 10.0)
}

pub(super) const DIPOLE_COLUMNS: &[Column] = &[
    SAR.or_absent(),
    MASS.or_absent(),
    INPUT_POWER.or_absent(),
    Column::optional("freq_mhz", &["frequencymhz"]),
    LIQUID[0].or_absent(),
    LIQUID[1].or_absent(),
    LIQUID[2].or_absent(),
    LIQUID[3].or_absent(),
    Column::optional("resistance_ohm", &[]),
    Column::optional("reactance_ohm", &[]),
];

pub(super) fn dipole(line: &mut Line) -> Result<()> {
    const WORST_RETURN_LOSS_DB: f64 = -20.0;
    if let Some(sar) = line.amount("sar_w_kg")? {
        let (input_mw, ghz, mass) = (line.setting("input_power_mw")?, line.setting("freq_mhz")? / 1e3, mass(line.row)?);
        let liquid = liquid(line)?;
        // The nominal liquid is a definition, so only the measured one is rounded.
        line.result("sar_1w_w_kg", 3, &[sar, liquid[0], liquid[2]], |x| {
            formulas::nominal_dipole_sar(
                x[0],
                input_mw,
                ghz,
                mass,
                deviation_pct(x[1], liquid[1].value),
                deviation_pct(x[2], liquid[3].value),
            )
        })?;
    }
    if let Some(resistance) = line.amount("resistance_ohm")? {
        let reactance = line.row.need("reactance_ohm", line.signed("reactance_ohm")?)?;
        let loss = line.result("return_loss_db", 3, &[resistance, reactance], |x| {
            formulas::return_loss(Complex64::new(x[0], x[1])).0
        })?;
        if loss > WORST_RETURN_LOSS_DB {
            line.flag(
                Error,
                "poor-match",
                format!(
                    "The return loss is {loss:.1} dB, worse than {WORST_RETURN_LOSS_DB} dB. Have the dipole calibrated."
                ),
            );
        }
    }
    Ok(())
}

pub(super) const UNCERTAINTY_COLUMNS: &[Column] = &[
    Column::required("value_pct", &[]),
    Column::optional("kind", &[]),
    Column::optional("source", &[]),
    Column::optional("divisor", &[]),
    Column::optional("distribution", &[]),
    Column::optional("ci_1g", &[]),
    Column::optional("ci_10g", &[]),
];

fn divisor(row: Row) -> Result<f64> {
    let Some((position, text)) = row.sheet.position("divisor").zip(row.text("divisor")) else {
        return match key(row.need("divisor", row.text("distribution"))?).as_str() {
            "rectangular" | "r" => Ok(3f64.sqrt()),
            "triangular" | "t" => Ok(6f64.sqrt()),
            "ushaped" | "u" => Ok(2f64.sqrt()),
            // A normal term may be stated at k = 1 or k = 2.
            _ => row.need("divisor", None),
        };
    };
    let value = match text.strip_prefix("sqrt").or_else(|| text.strip_prefix('√')) {
        Some(radicand) => row.figure_in(position, radicand.trim_matches(['(', ')', ' ']))?.value.sqrt(),
        None => row.figure_in(position, text)?.value,
    };
    if value > 0.0 {
        Ok(value)
    } else {
        Err(row.problem(format!("the divisor {} is not above zero", quoted(text)), "correct it"))
    }
}

/// A component's standard uncertainty; `None` for a row without a value.
fn contribution(row: Row, mass: Mass) -> Result<Option<Figure>> {
    let Some(value) = Line::new(row).amount("value_pct")? else { return Ok(None) };
    let column = format!("ci_{}g", mass.grams());
    let sensitivity = if row.sheet.has(&column) { row.need(&column, row.number(&column)?)?.abs() } else { 1.0 };
    let factor = sensitivity / divisor(row)?;
    Ok(Some(Figure { value: factor * value.value, half_digit: factor * value.half_digit.min(0.05) }))
}

const TOTALS: [(&str, f64); 2] = [("combined", 1.0), ("expanded", 2.0)];

/// The coverage factor of a row that totals the budget.
fn coverage_factor(row: Row) -> Option<f64> {
    let label = key(row.text("kind").or(row.text("source")).filter(|_| row.text("value_pct").is_none())?);
    TOTALS.into_iter().find(|(word, _)| label.starts_with(word)).map(|(_, factor)| factor)
}

fn combined_uncertainty(row: Row, mass: Mass) -> Result<Estimate> {
    let terms = row.sheet.rows().filter_map(|row| contribution(row, mass).transpose()).collect::<Result<Vec<_>>>()?;
    Ok(Estimate::of(&terms, formulas::root_sum_square))
}

pub(super) fn uncertainty(line: &mut Line) -> Result<()> {
    for mass in Mass::BOTH {
        let estimate = match (coverage_factor(line.row), contribution(line.row, mass)?) {
            (Some(k), _) => combined_uncertainty(line.row, mass).map(|total| Estimate {
                value: k * total.value,
                low: k * total.low,
                high: k * total.high,
            })?,
            (None, Some(term)) => Estimate::of(&[term], |x| x[0]),
            (None, None) => continue,
        };
        line.record_against(&uncertainty_column(mass), &format!("{}g_pct", mass.grams()), 3, estimate)?;
    }
    Ok(())
}

fn uncertainty_column(mass: Mass) -> String {
    format!("uncertainty_{}g_pct", mass.grams())
}

/// Gives a budget without totals its two last rows.
pub(super) fn append_totals(sheet: &Sheet, table: &mut Table) -> Result<()> {
    let Some(row) = sheet.rows().next().filter(|_| sheet.rows().all(|row| coverage_factor(row).is_none())) else {
        return Ok(());
    };
    for (label, k) in TOTALS {
        let mut cells = vec![Cell::Empty; table.columns.len()];
        cells[sheet.position("kind").or(sheet.position("source")).unwrap_or(0)] = label.into();
        for (mass, position) in
            Mass::BOTH.into_iter().filter_map(|mass| Some((mass, table.position(&uncertainty_column(mass))?)))
        {
            cells[position] = Cell::fixed(k * combined_uncertainty(row, mass)?.value, 3);
        }
        table.rows.push(cells);
    }
    Ok(())
}

pub(super) const PROXIMITY_COLUMNS: &[Column] = &[
    Column::required("trigger_distance_mm", &[]),
    Column::optional("farthest_active_mm", &[]),
    Column::optional("position", &[]).key(),
];

fn test_distance_mm(row: Row) -> Result<Option<f64>> {
    let (trigger, active) = (row.positive("trigger_distance_mm")?, row.positive("farthest_active_mm")?);
    Ok(trigger.map(|trigger| (active.map_or(trigger, |active| active.min(trigger)) - 1.0).max(0.0)))
}

pub(super) fn proximity(line: &mut Line) -> Result<()> {
    let (row, Some(own)) = (line.row, test_distance_mm(line.row)?) else { return Ok(()) };
    line.result("test_distance_mm", 1, &[], |_| own)?;
    let mut same_position =
        row.sheet.rows().filter(|other| other.text("position").map(key) == row.text("position").map(key));
    let least = same_position.try_fold(own, |least, other| {
        test_distance_mm(other).map(|distance| distance.map_or(least, |distance| distance.min(least)))
    })?;
    line.result("final_distance_mm", 1, &[], |_| least).map(drop)
}

pub(super) const POWER_SUM_COLUMNS: &[Column] =
    &[POWER.or_absent(), TUNE_UP.or_absent(), duty::RATIO, duty::PERCENT, duty::SLOTS];

pub(super) fn power_sum(line: &mut Line) -> Result<()> {
    let (row, mut carriers) = (line.row, Vec::new());
    let mut columns = line.terms("dbm");
    columns.retain(|&position| row.sheet.headings[position].column != Some(TUNE_UP.name));
    for position in columns {
        for text in row.text_at(position).into_iter().flat_map(|list| list.split(';')) {
            let carrier = row.figure_in(position, text.trim())?;
            carriers.push(Figure { half_digit: carrier.half_digit.min(0.05), ..carrier });
        }
    }
    if carriers.is_empty() {
        return Ok(());
    }
    line.result("total_power_dbm", 3, &carriers, |x| formulas::power_sum(x).0)?;
    if let Some(period) = duty::period(row, duty::FRAME_IN_SLOTS)? {
        line.result("frame_power_dbm", 3, &[&[period], &carriers[..]].concat(), |x| {
            formulas::frame_average(formulas::power_sum(&x[1..]), x[0]).0
        })?;
    }
    if let Some(tune_up) = row.power("tune_up_dbm")? {
        line.result("scaling_factor", 4, &carriers, |x| tune_up.above(formulas::power_sum(x)).ratio())?;
    }
    Ok(())
}
