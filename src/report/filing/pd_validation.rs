//! The sections on measurements: the validation, Δmin, and the other surfaces.

use super::parts::{Columns, NONE, capitalized, density, equation, fixed, marked_if, paragraph, plain, section};
use super::pd_setup::{per_section, surface_names};
use super::sources::Sources;
use crate::codebook::Section;
use crate::limits::{Comparison, Device, Group, Purpose};
use crate::problem::Result;
use crate::report::pd_figures::{AGREEMENT, DELTAS};
use crate::report::pd_part::PdPart;
use crate::word::{Block, Span, text};

fn measured_for<'a>(part: &PdPart<'a>, purpose: Purpose) -> Vec<&'a Comparison> {
    let comparisons = part.analysis.derivation.comparisons.iter();
    let mut own: Vec<&Comparison> = comparisons.filter(|row| row.measurement.purpose == purpose).collect();
    own.sort_by_key(|row| part.device.codebook.section_of(row.measurement.entry));
    own
}

/// A table of measurements, with the columns that say what was measured.
fn measured<'a>(
    device: &Device,
    purpose: Purpose,
    caption: &str,
    rows: Vec<&'a Comparison>,
) -> Columns<&'a Comparison> {
    let beam = |row: &Comparison| device.beam(row.measurement.entry);
    let mut table = Columns::new(purpose.to_string(), caption, rows)
        .with("Band", |row| device.band(row.measurement.entry).name.clone())
        .with("Module", |row| device.module(row.measurement.entry).name.clone());
    if purpose == Purpose::Validation {
        table = table
            .with("Antenna type", |row| capitalized(&beam(row).ant_type))
            .with("Polarization", |row| beam(row).group.clone());
    }
    let other_area =
        |row: &Comparison| Some(row.criterion.area_cm2).filter(|&area_cm2| area_cm2 != device.rules.area_cm2);
    let surface = |row: &Comparison| match other_area(row) {
        Some(area_cm2) => format!("{}, {area_cm2} cm²", capitalized(&row.measurement.surface)),
        None => capitalized(&row.measurement.surface),
    };
    table
        .with("Beam ID", |row| beam(row).id.to_string())
        .with("Surface", |row| surface(row))
        .with("Channel", |row| capitalized(device.channel_name(row.measurement.entry, row.measurement.channel)))
        .with("Power (dBm)", |row| fixed(row.measurement.power.0, 2))
        .with("Measured (W/m²)", |row| density(row.measurement.measured_w_m2))
}

pub(super) fn validation(sources: &Sources, part: &PdPart) -> Result<Vec<Block>> {
    let derivation = &part.analysis.derivation;
    let mut blocks = vec![section("Validation of the simulation")];
    let rows = measured_for(part, Purpose::Validation);
    if rows.is_empty() {
        blocks.push(plain("The simulation has not been validated by measurement yet."));
        return Ok(blocks);
    }
    let extent = if derivation.groups.iter().any(|group| group.provisional) {
        "Some beams were measured, but not yet a strong one of each polarization on the surface where it is strongest. "
    } else {
        "In every band and module, a beam of each antenna type and polarization was measured on the surface where \
         that polarization is strongest. "
    };
    let sets_delta_min = |row: &Comparison| {
        let mut setters = derivation.groups.iter().filter_map(|group| group.set_by);
        setters.any(|index| std::ptr::eq(&derivation.comparisons[index], row))
    };
    let table = measured(part.device, Purpose::Validation, "Measured and simulated PD. A marked Δ sets Δmin", rows)
        .with("Simulated (W/m²)", |row| density(row.simulated_w_m2))
        .with("Δ (dB)", |row| marked_if(sets_delta_min(row), fixed(row.delta().map(|delta| delta.0), 2)));
    let compared = " compares each measurement with the simulation at the same input power:";
    blocks.extend(part.how_it_was_measured().into_iter().map(plain));
    blocks.extend([
        paragraph(text![extent, Span::to("validation"), compared]),
        equation("delta", "Δ = 10 log₁₀(simulated PD / measured PD)"),
        table.done(),
    ]);
    let caption = "All measurements against their simulations";
    let shows = " plots every measurement. Below its line, the simulation is the higher of the two.";
    blocks.extend(sources.chart(AGREEMENT, caption, shows)?);
    Ok(blocks)
}

/// A table with a row per group of beams, which starts with their names.
pub(super) fn per_group<'a>(part: &PdPart<'a>, label: &str, caption: &str) -> Columns<&'a Group> {
    let device = part.device;
    Columns::new(label, caption, &part.analysis.derivation.groups)
        .with("Band", |group| device.bands[group.band].name.clone())
        .with("Module", |group| device.modules[group.module].name.clone())
        .with("Antenna type", |group| capitalized(&group.ant_type))
        .with("Polarization", |group| group.polarization.clone())
        .with("Δmin (dB)", |group| fixed(group.delta_min.map(|delta| delta.0), 2))
}

pub(super) fn delta_min(sources: &Sources, part: &PdPart) -> Result<Vec<Block>> {
    let device = part.device;
    let derivation = &part.analysis.derivation;
    let grouping =
        if device.rules.delta_min_per_group { ", antenna type and polarization" } else { " and antenna type" };
    let mut words = text![
        "The housing of the real device may take more or less of the power than that of the model. ",
        format!("Δmin is the smallest Δ among the beams of one band, module{grouping}, "),
        "and so credits the housing with the least loss that was measured. ",
        Span::to("groups"),
        " gives it for each such group.",
    ];
    if derivation.groups.iter().any(|group| group.provisional) {
        words.push(" Until a group is validated, its Δmin is taken as no more than 0 dB.".into());
    }
    let set_by = |group: &Group| match group.set_by.map(|index| &derivation.comparisons[index].measurement) {
        Some(own) => format!("Beam {}, {}", device.beam(own.entry).id, own.surface),
        None => NONE.to_owned(),
    };
    let table = per_group(part, "groups", "Δmin of each group of beams")
        .with("Set by", |group| set_by(group))
        .with("Validated", |group| if group.provisional { "No" } else { "Yes" });
    let mut blocks = vec![section("Influence of the housing: Δmin"), paragraph(words), table.done()];
    let shows = " shows the Δ within each group. The shaded band is the uncertainty of the TxAGC.";
    blocks.extend(sources.chart(DELTAS, "Δ and Δmin against the TxAGC uncertainty", shows)?);
    Ok(blocks)
}

pub(super) fn other_surfaces(part: &PdPart) -> Vec<Block> {
    let device = part.device;
    let share_pct = |own: &Section, name: &str| {
        let mut of_section = part.analysis.surfaces.iter().filter(|worst| own.entries.contains(worst.entry));
        let worst = of_section.find(|worst| device.surface_name(worst.entry, worst.density.surface) == name)?;
        Some(100.0 * worst.ratio)
    };
    let mut ratios = per_section(device, "ratios", "Highest PD on each surface, in % of the module's worst surface");
    for name in surface_names(device) {
        ratios = ratios.with(capitalized(name), |own| fixed(share_pct(own, name), 1));
    }
    let words = text![
        Span::to("ratios"),
        " compares the surfaces of each module. It takes the highest simulated PD over all channels, beams and beam \
         pairs, each at its input.power.limit."
    ];
    let mut blocks = vec![section("Other surfaces"), paragraph(words), ratios.done()];
    blocks.extend(checks(part));
    blocks
}

fn checks(part: &PdPart) -> Vec<Block> {
    let device = part.device;
    let rows = measured_for(part, Purpose::Check);
    if rows.is_empty() {
        return vec![plain("No further measurement was made on surfaces that do not enter Δmin.")];
    }
    let mut words = text![
        Span::to("check"),
        " lists the measurements that check surfaces apart from the validation, each scaled to its beam's \
         input.power.limit. ",
    ];
    words.push(if rows.iter().any(|row| row.reaches_target()) {
        "Those that are marked reach PD_design_target.".into()
    } else {
        "All lie below PD_design_target.".into()
    });
    if rows.iter().any(|row| row.in_delta_min) {
        words.push(" One that reached it at the first limit was taken into Δmin, and the limit derived again.".into());
    }
    let limit_dbm = |row: &Comparison| part.analysis.derivation.limits[row.measurement.entry].rounded.0;
    let table = measured(device, Purpose::Check, "Measured PD on the other surfaces", rows)
        .with("input.power.limit (dBm)", |row| fixed(limit_dbm(row), device.rules.decimals()))
        .with("At the limit (W/m²)", |row| marked_if(row.reaches_target(), density(row.at_limit_w_m2)))
        .with("In Δmin", |row| if row.in_delta_min { "Yes" } else { NONE });
    vec![paragraph(words), table.done()]
}
