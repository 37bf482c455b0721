//! The columns of a table of measured power densities, with the headings that pdchar and laboratories give them.

use super::conditions::{DISTANCE, DRIFT, DUTY_CYCLE, FREQUENCY, SIGNAL};
use super::row_keys::AREA;
use crate::codebook::describes_a_beam;
use crate::density::Metric;
use crate::table::{Column, ColumnUse, Heading, PDCHAR_OUTPUT, Sheet};
use crate::units::Unit;

pub(super) const MEASURED: &str = "measured_w_m2";
pub(super) const EXPECTED: &str = "expected_w_m2";

/// Defines the column of results, with the spellings that name no metric and then the given ones.
macro_rules! measured {
    ($($of_a_metric:literal),*) => {
        Column::required(MEASURED, &[
            "measuredpd", "measurement", "meas", "measured4cm2pd", "measured4cm2avgpd", "meas4cm2pd",
            "pspd", "measuredpspd", "measpspd", "4cm2pspd", "pspd4cm2", "measured4cm2pspd", $($of_a_metric),*
        ])
    };
}

// A measuring system gives the peak spatial average, psPD, in each metric of IEC/IEEE 63195.
const TOTAL: Column =
    measured!("totalpspd", "pspdtotal", "pspdtot", "measuredtotalpspd", "totalpspd4cm2", "pspdtot4cm2");
const NORMAL: Column =
    measured!("normalpspd", "pspdnormal", "pspdn", "measurednormalpspd", "normalpspd4cm2", "pspdn4cm2");
const MODULUS: Column = measured!("moduluspspd", "pspdmodulus", "pspdmod", "pspdmod4cm2");

/// Whether a heading names a measured result, in any metric.
pub(super) fn names_a_result(heading: &Heading) -> bool {
    [TOTAL, NORMAL, MODULUS].iter().any(|column| column.is_spelt(&heading.text))
}

pub(super) fn columns(metric: Metric) -> Vec<Column> {
    let measured = match metric {
        Metric::Total | Metric::TotalPlus => TOTAL,
        Metric::NormalPlus => NORMAL,
        Metric::ModulusPlus => MODULUS,
    };
    vec![
        Column::BAND.or_else("the project's only band"),
        Column::MODULE.or_absent(),
        Column::BEAM,
        Column::PAIRED,
        Column::SURFACE,
        Column::CHANNEL.or_else("the mid channel"),
        AREA,
        measured,
        Column::optional(
            "simulated_w_m2",
            &["simulatedpd", "simulation", "sim", "simulated4cm2pd", "simulated4cm2avgpd"],
        )
        .or_else("the project's own simulation"),
        Column::optional("power_dbm", &["inputpowerdbm", "inputpowerlimitdbm"]).or_else("sim_power_dbm"),
        Column::optional("purpose", &[]).or_else("validation, unless the power is headed input.power.limit"),
        Column::condition(EXPECTED, &[]),
        DUTY_CYCLE,
        DISTANCE,
        FREQUENCY,
        SIGNAL,
        DRIFT,
    ]
}

pub(super) fn other_use(_: &Sheet, heading: &Heading) -> Option<ColumnUse> {
    const OF_TEST_PLAN: [&str; 4] = ["due", "in_delta_min", "at_limit_w_m2", "design_target_w_m2"];
    const OF_FILINGS: [&str; 3] = ["pd_w_m2", "worst_beam_ids", "is_worst_beam"];
    const OF_THE_ROOM: [&str; 3] = ["humidity", "relative humidity", "RH"];
    const ROOM: &str = "the climate of the room";
    let is_a_temperature = Unit::ending(&heading.text).is_some_and(|(unit, _)| unit == Unit::Temperature);
    describes_a_beam(heading)
        .or_else(|| ColumnUse::harmless_among(heading, &OF_TEST_PLAN, PDCHAR_OUTPUT))
        .or_else(|| ColumnUse::harmless_among(heading, &OF_FILINGS, "a filing's own result"))
        .or_else(|| ColumnUse::harmless_among(heading, &OF_THE_ROOM, ROOM))
        .or(is_a_temperature.then_some(ColumnUse::Harmless(ROOM)))
        .or(names_a_result(heading).then_some(ColumnUse::Harmless("in another metric than the project's")))
}
