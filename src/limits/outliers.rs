//! Warns of measurements whose delta is implausible, by itself or beside the deltas of the other measurements.
//!
//! The thresholds are our choice. They leave room around the filing of FCC ID ZNFV600VM, whose validations lie
//! 1.2 to 4.9 dB under the simulation, and whose checks of weak faces lie from 8.2 dB under to 5.9 dB over it.

use std::ops::RangeInclusive;

use indexmap::IndexMap;

use super::comparison::Comparison;
use super::derive::Derivation;
use super::group::DeltaGroup;
use super::measurement::Purpose;
use crate::device::Device;
use crate::finding::{Findings, about_limits};
use crate::index::GroupIndex;

/// A housing absorbs a few dB. A delta outside these ranges suggests a wrong unit or power.
const USUAL_DELTAS_DB: RangeInclusive<f64> = -3.0..=6.0;
const USUAL_DELTAS_OF_WEAK_FACES_DB: RangeInclusive<f64> = -7.0..=9.0;

/// One housing covers all beams of a device, so a gap of a factor of two between their deltas has another cause.
const WIDEST_GAP_DB: f64 = 3.0;

/// Readings in mW/cm² that are taken for W/m² lie 10 dB too low. The threshold is half of that.
const CHECKS_UNDER_VALIDATIONS_DB: f64 = 5.0;

/// Among fewer values than this, none can be called an outlier.
const FEWEST_TO_COMPARE: usize = 3;

const LARGE_DELTA_MIN: &str = "delta_min is over 6 dB, and raises the limits accordingly.";
const FAR_UNDER: &str = "These measurements lie further under the simulation than a housing explains, and may hide \
    the one that should set the limit.";
const FAR_OVER: &str =
    "These measurements lie far over the simulation, which costs range or shows a fault of the model.";
const ROW_UNDER_THE_OTHERS: &str = "These measurements lie over 3 dB lower against the simulation than the others of \
    their group, and may hide the one that should set delta_min.";
const ROW_OVER_THE_OTHERS: &str =
    "These measurements alone lower delta_min, and with it the limits of their group, by over 3 dB.";
const GROUP_APART: &str = "This group's delta_min is over 3 dB from that of every other group.";
const CHECKS_FAR_UNDER: &str =
    "These checks lie over 5 dB lower against the simulation than the validations do, and so prove nothing.";

/// A measurement that has a simulated density, and so a delta.
#[derive(Clone, Copy)]
struct MeasuredDelta<'a> {
    row: &'a Comparison,
    group: GroupIndex,
    is_of_a_pair: bool,
    db: f64,
}

impl MeasuredDelta<'_> {
    /// A validation can raise the limits, so it gets no allowance for a weak face. A pair gets that allowance anywhere,
    /// since it is simulated at its worst phase and measured at any.
    fn usual_range_db(self) -> RangeInclusive<f64> {
        let is_a_weak_check = self.row.measurement.purpose != Purpose::Validation && self.row.is_on_a_weak_face;
        if is_a_weak_check || self.is_of_a_pair { USUAL_DELTAS_OF_WEAK_FACES_DB } else { USUAL_DELTAS_DB }
    }

    fn is_usual(self) -> bool {
        self.usual_range_db().contains(&self.db)
    }
}

pub(super) fn review_deltas(device: &Device, derivation: &Derivation, findings: &mut Findings) {
    let delta_of = |row| {
        let db = Comparison::delta(row)?.0;
        let is_of_a_pair = device.codebook.partner_id(row.measurement.entry).is_some();
        Some(MeasuredDelta { row, group: derivation.group_of_measurement(device, &row.measurement), is_of_a_pair, db })
    };
    let deltas: Vec<MeasuredDelta> = derivation.comparisons.iter().filter_map(delta_of).collect();
    for (index, group) in derivation.groups.indexed() {
        if group.delta_min.is_some_and(|delta_min| delta_min.0 > *USUAL_DELTAS_DB.end()) {
            findings.record(about_limits::LARGE_DELTA, group.name(device), LARGE_DELTA_MIN);
            continue;
        }
        let of_group: Vec<MeasuredDelta> = deltas.iter().copied().filter(|delta| delta.group == index).collect();
        review_ranges(device, &of_group, findings);
        review_gaps(device, &of_group, findings);
    }
    review_groups(device, derivation, findings);
    review_tables_of_checks(&deltas, findings);
}

fn review_ranges(device: &Device, deltas: &[MeasuredDelta], findings: &mut Findings) {
    for delta in deltas.iter().filter(|delta| !delta.is_usual()) {
        let cause = if delta.db > 0.0 { FAR_UNDER } else { FAR_OVER };
        findings.record(about_limits::DELTA_OUT_OF_RANGE, delta.row.place(device), cause);
    }
}

/// Names the smaller side of each wide gap between the deltas that one group's delta_min is chosen from.
fn review_gaps(device: &Device, of_group: &[MeasuredDelta], findings: &mut Findings) {
    // A delta that is out of range has a finding of its own, and casts no doubt on the others.
    let is_a_candidate = |delta: &MeasuredDelta| delta.row.in_delta_min && delta.is_usual();
    let mut ascending: Vec<MeasuredDelta> = of_group.iter().copied().filter(is_a_candidate).collect();
    ascending.sort_by(|a, b| a.db.total_cmp(&b.db));
    for gap in (1..ascending.len()).filter(|&next| ascending[next].db - ascending[next - 1].db > WIDEST_GAP_DB) {
        let (smaller_deltas, larger_deltas) = ascending.split_at(gap);
        let sides = [(smaller_deltas, ROW_OVER_THE_OTHERS), (larger_deltas, ROW_UNDER_THE_OTHERS)];
        for (side, cause) in sides.into_iter().filter(|(side, _)| 2 * side.len() <= ascending.len()) {
            // A check that joined has a finding of its own.
            for delta in side.iter().filter(|delta| delta.row.measurement.purpose == Purpose::Validation) {
                findings.record(about_limits::MEASUREMENT_OUTLIER, delta.row.place(device), cause);
            }
        }
    }
}

/// A mistake that is common to all rows of one group shows only beside the other groups.
fn review_groups(device: &Device, derivation: &Derivation, findings: &mut Findings) {
    let validated = derivation.groups.iter().filter(|group| !group.provisional);
    let groups: Vec<(&DeltaGroup, f64)> = validated.filter_map(|group| Some((group, group.delta_min?.0))).collect();
    if groups.len() < FEWEST_TO_COMPARE {
        return;
    }
    for (group, delta_min_db) in &groups {
        let near = groups.iter().filter(|(_, other_db)| (other_db - delta_min_db).abs() <= WIDEST_GAP_DB);
        let is_alone = near.count() == 1;
        if is_alone && USUAL_DELTAS_DB.contains(delta_min_db) {
            let place = format!("{} (delta_min {delta_min_db:.1} dB)", group.name(device));
            findings.record(about_limits::GROUP_OUTLIER, place, GROUP_APART);
        }
    }
}

/// A single check of a weak face may lie far under the simulation, but not most checks of a table.
fn review_tables_of_checks(deltas: &[MeasuredDelta], findings: &mut Findings) {
    let mut of_validations_db = Vec::new();
    let mut of_checks_db = IndexMap::<&str, Vec<f64>>::new();
    for delta in deltas.iter().filter(|delta| !delta.is_of_a_pair) {
        match delta.row.measurement.purpose {
            Purpose::Validation => of_validations_db.push(delta.db),
            Purpose::Check | Purpose::Compliance => {
                of_checks_db.entry(&delta.row.measurement.file).or_default().push(delta.db)
            }
        }
    }
    let usual_db = median(of_validations_db).unwrap_or(0.0);
    of_checks_db.retain(|_, deltas_db| deltas_db.len() >= FEWEST_TO_COMPARE);
    for (file, deltas_db) in of_checks_db {
        let Some(under_db) = median(deltas_db).map(|db| db - usual_db) else { continue };
        if under_db > CHECKS_UNDER_VALIDATIONS_DB {
            let place = format!("{file} (by {under_db:.1} dB in the median)");
            findings.record(about_limits::CHECKS_TOO_LOW, place, CHECKS_FAR_UNDER);
        }
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let lower = values.get(values.len().checked_sub(1)? / 2)?;
    Some(lower.midpoint(values[values.len() / 2]))
}
