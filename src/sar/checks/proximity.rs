//! `sar proximity`: finds the distances at which a device with a proximity sensor is tested at full power.

use crate::names::key;
use crate::problem::Result;
use crate::sar::formulas::sensor_test_distance_mm;
use crate::sar::reading::{RowCheck, ValueRange, measured_at, measured_value, printed_column};
use crate::table::{Column, Row};

pub(super) const COLUMNS: &[Column] = &[
    // A table may have one column for moving towards the phantom, and one for moving away.
    Column::required("trigger_distance_mm", &[]).recurring(),
    Column::optional("farthest_active_mm", &[]),
    Column::optional("position", &[]).key(),
    printed_column("printed_test_distance_mm"),
    printed_column("printed_final_distance_mm"),
];

pub(super) fn check_row(check: &mut RowCheck) -> Result<()> {
    let row = check.row;
    let Some(test_mm) = test_distance_mm(row)? else { return Ok(()) };
    check.add_and_compare("test_distance_mm", 1, ValueRange::exact(test_mm))?;

    let position = row.text("position").map(key);
    let mut least_mm = test_mm;
    for other in row.sheet.rows().filter(|other| other.text("position").map(key) == position) {
        least_mm = test_distance_mm(other)?.map_or(least_mm, |other_mm| least_mm.min(other_mm));
    }
    check.add_and_compare("final_distance_mm", 1, ValueRange::exact(least_mm))
}

fn test_distance_mm(row: Row) -> Result<Option<f64>> {
    let mut triggers_mm = Vec::new();
    for position in row.sheet.positions("trigger_distance_mm") {
        triggers_mm.extend(measured_at(row, position)?.map(|trigger| trigger.value));
    }
    let Some(trigger_mm) = triggers_mm.into_iter().reduce(f64::min) else { return Ok(None) };
    let active = measured_value(row, "farthest_active_mm")?;
    Ok(Some(sensor_test_distance_mm(active.map_or(trigger_mm, |active| active.value.min(trigger_mm)))))
}
