//! The tables for a Part 1 report.

use super::codebook::{with_beams, with_states};
use crate::assess::PdResults;
use crate::device::Device;
use crate::limits::Purpose;
use crate::part1::{ComplianceTest, ExposureRatio, ReportedPd, SummedSar};
use crate::table::{Cell, Table};

/// With a column `measured_w_m2` added, a project can read this table as its measurements.
pub(crate) fn part1_plan(PdResults { pd, derivation, part1, .. }: &PdResults) -> Table {
    let device = &pd.device;
    let limit = |test: &ComplianceTest| &derivation.by_state[test.state][test.entry];
    let columns = Table::of(
        "part1_plan",
        &part1.plan,
        &[
            ("paired_with", &|test| device.codebook.partner_id(test.entry).into()),
            ("surface", &|test| device.surface_name(test.entry, limit(test).worst.surface).into()),
            ("channel", &|test| device.channel_name(test.entry, limit(test).worst.channel).into()),
            ("power_dbm", &|test| Cell::fixed(limit(test).rounded.0, pd.rules.decimals())),
            ("purpose", &|_| Purpose::Compliance.to_string().into()),
            ("area_cm2", &|test| Cell::exact(limit(test).worst.area_cm2)),
        ],
    );
    let keyed = with_beams(device, part1.plan.iter().map(|test| device.beam(test.entry)), columns);
    with_states(device, part1.plan.iter().map(|test| test.state), keyed)
}

pub(crate) fn reported_pd(device: &Device, rows: &[ReportedPd]) -> Table {
    let table = Table::of(
        "reported_pd",
        rows,
        &[
            ("band", &|row| (&device.band(row.highest.entry).name).into()),
            ("module", &|row| (&device.module(row.highest.entry).name).into()),
            ("surface", &|row| (&row.surface).into()),
            ("reported_w_m2", &|row| Cell::digits(row.reported_w_m2(), 5)),
            ("pd_limit_w_m2", &|row| Cell::digits(row.highest.criterion.limit_w_m2, 5)),
            ("highest_w_m2", &|row| Cell::digits(row.highest.pd_w_m2, 5)),
            ("basis", &|row| if row.highest.is_measured { "measured" } else { "predicted" }.into()),
            ("beam_id", &|row| device.beam(row.highest.entry).id.into()),
            ("paired_with", &|row| device.codebook.partner_id(row.highest.entry).into()),
            ("channel", &|row| device.channel_name(row.highest.entry, row.highest.channel).into()),
            ("area_cm2", &|row| Cell::exact(row.highest.criterion.area_cm2)),
            ("total_uncertainty_db", &|row| Cell::fixed(row.uncertainty.0, 4)),
            ("share_pct", &|row| Cell::exact(row.share_pct)),
        ],
    );
    with_states(device, rows.iter().map(|row| row.state), table)
}

pub(crate) fn exposure_ratio(device: &Device, rows: &[ExposureRatio]) -> Table {
    let of_pd = |row: &ExposureRatio, cell: &dyn Fn(&ReportedPd) -> Cell| row.pd.as_ref().map_or(Cell::Empty, cell);
    let of_sar = |row: &ExposureRatio, cell: &dyn Fn(&SummedSar) -> Cell| row.sar.as_ref().map_or(Cell::Empty, cell);
    let table = Table::of(
        "exposure_ratio",
        rows,
        &[
            ("surface", &|row| (&row.surface).into()),
            ("exposure", &|row| of_sar(row, &|sar| (&sar.conditions.exposure).into())),
            ("radios", &|row| row.radios().into()),
            ("band", &|row| of_pd(row, &|pd| (&device.band(pd.highest.entry).name).into())),
            ("module", &|row| of_pd(row, &|pd| (&device.module(pd.highest.entry).name).into())),
            ("reported_w_m2", &|row| of_pd(row, &|pd| Cell::digits(pd.reported_w_m2(), 5))),
            ("pd_limit_w_m2", &|row| of_pd(row, &|pd| Cell::digits(pd.highest.criterion.limit_w_m2, 5))),
            ("sar_w_kg", &|row| of_sar(row, &|sar| Cell::fixed(sar.sum_w_kg, 4))),
            ("mass_g", &|row| of_sar(row, &|sar| sar.conditions.mass().grams().into())),
            ("sar_limit_w_kg", &|row| of_sar(row, &|sar| Cell::exact(sar.conditions.limit_w_kg()))),
            ("total_exposure_ratio", &|row| Cell::fixed(row.total, 4)),
        ],
    );
    with_states(device, rows.iter().map(|row| row.state), table)
}
