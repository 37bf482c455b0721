//! `sar proximity`: the distances at which a device with a proximity sensor is tested at full power.

use super::columns::printed;
use super::estimate::Estimate;
use super::line::Line;
use super::operands::{measured, measured_at};
use crate::names::key;
use crate::problem::Result;
use crate::table::{Column, Row};

/// The test is this much nearer than the sensor triggers (KDB 616217 D04).
const MARGIN_MM: f64 = 1.0;

pub(super) const COLUMNS: &[Column] = &[
    // One for each direction.
    Column::required("trigger_distance_mm", &[]).recurring(),
    Column::optional("farthest_active_mm", &[]),
    Column::optional("position", &[]).key(),
    printed("printed_test_distance_mm"),
    printed("printed_final_distance_mm"),
];

pub(super) fn work(line: &mut Line) -> Result<()> {
    let row = line.row;
    let Some(own_mm) = test_distance_mm(row)? else { return Ok(()) };
    line.record("test_distance_mm", 1, Estimate::exact(own_mm))?;

    let position = row.text("position").map(key);
    let mut least_mm = own_mm;
    for other in row.sheet.rows() {
        if other.text("position").map(key) == position
            && let Some(other_mm) = test_distance_mm(other)?
        {
            least_mm = least_mm.min(other_mm);
        }
    }
    line.record("final_distance_mm", 1, Estimate::exact(least_mm))
}

fn test_distance_mm(row: Row) -> Result<Option<f64>> {
    let mut triggers_mm = Vec::new();
    for position in row.sheet.positions("trigger_distance_mm") {
        triggers_mm.extend(measured_at(row, position)?.map(|trigger| trigger.value));
    }
    let Some(trigger_mm) = triggers_mm.into_iter().reduce(f64::min) else { return Ok(None) };
    let reach_mm = measured(row, "farthest_active_mm")?.map_or(trigger_mm, |active| active.value.min(trigger_mm));
    Ok(Some((reach_mm - MARGIN_MM).max(0.0)))
}
