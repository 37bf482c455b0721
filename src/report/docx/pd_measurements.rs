//! How the PD was measured, and the columns that the tables of measurements share.

use super::blocks::{TableBuilder, paragraph, plain};
use super::pd_tables::state_or_all;
use super::phrases::{capitalized, density, fixed, or_dash};
use crate::limits::{Comparison, Purpose};
use crate::report::contents::PdReport;
use crate::report::wording;
use crate::word::{Inline, WordBlock, text};

pub(crate) const NOT_VALIDATED: &str = "The simulation has not been validated by measurement yet.";

/// Names the measuring system, the signal and the dates.
pub(crate) fn measurement_setup(pd: &PdReport) -> Vec<WordBlock> {
    let statement = |(_, title, stated): (&str, &str, Option<&str>)| {
        let stated = stated.map(|words| words.trim_end_matches('.'));
        paragraph(text![format!("{title}: "), Inline::text_or_blank(stated, title), "."])
    };
    let statements = pd.results.pd.laboratory.statements().map(statement);
    statements.into_iter().chain(wording::scaled_readings(pd.results.pd).map(plain)).collect()
}

pub(crate) fn measured_for<'a>(pd: &PdReport<'a>, purpose: Purpose) -> Vec<&'a Comparison> {
    let comparisons = pd.derivation.comparisons.iter();
    let mut rows: Vec<&Comparison> = comparisons.filter(|row| row.measurement.purpose == purpose).collect();
    rows.sort_by_key(|row| pd.device.codebook.section_of(row.measurement.entry));
    rows
}

/// Starts a table of measurements, with the columns that say what was measured.
pub(crate) fn measurement_table<'a>(
    pd: &PdReport<'a>,
    purpose: Purpose,
    caption: &str,
) -> TableBuilder<&'a Comparison> {
    let device = pd.device;
    let beam = |row: &Comparison| device.beam(row.measurement.entry);
    let mut table = TableBuilder::new(purpose.to_string(), caption, measured_for(pd, purpose))
        .column("Band", |row| device.band(row.measurement.entry).name.clone())
        .column("Module", |row| device.module(row.measurement.entry).name.clone());
    if purpose == Purpose::Validation {
        table = table
            .column("State", |row| state_or_all(device, row.measurement.state))
            .column("Antenna type", |row| capitalized(&beam(row).ant_type))
            .column("Polarization", |row| beam(row).group.clone());
    } else {
        table = table.column("State", |row| or_dash(device.state_name(row.state())));
    }
    let areas_cm2 = wording::averaging_areas_cm2(pd.results.pd);
    let surface = |row: &Comparison| {
        let name = capitalized(&row.measurement.surface);
        let area_cm2 = row.criterion.area_cm2;
        if areas_cm2 == [area_cm2] { name } else { format!("{name}, {area_cm2} cm²") }
    };
    table
        .column("Beam ID", |row| beam(row).id.to_string())
        .column("Surface", |row| surface(row))
        .column("Channel", |row| capitalized(device.channel_name(row.measurement.entry, row.measurement.channel)))
        .column("Power (dBm)", |row| fixed(row.measurement.power.0, 2))
        .column("Measured (W/m²)", |row| density(row.measurement.measured_w_m2))
}
