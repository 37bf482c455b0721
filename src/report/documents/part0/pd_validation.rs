//! The sections on measurements: the validation, Δmin, and the other surfaces.

use crate::limits::{Comparison, DeltaGroup, Purpose};
use crate::problem::Result;
use crate::report::contents::PdReport;
use crate::report::docx::blocks::{chart, highlighted_if, introduction, paragraph, plain};
use crate::report::docx::pd_measurements::{NOT_VALIDATED, measured_for, measurement_setup, measurement_table};
use crate::report::docx::pd_tables::{SectionInState, per_group, per_state_and_section, surface_names};
use crate::report::docx::phrases::{NO_VALUE, capitalized, density, fixed};
use crate::report::equations::Equation;
use crate::word::{Inline, WordBlock, text};

pub(super) fn validation(pd: &PdReport) -> Result<Vec<WordBlock>> {
    let derivation = pd.derivation;
    if measured_for(pd, Purpose::Validation).is_empty() {
        return Ok(vec![plain(NOT_VALIDATED)]);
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
    let table = measurement_table(pd, Purpose::Validation, "Measured and simulated PD. A marked Δ sets Δmin")
        .column("Simulated (W/m²)", |row| density(row.simulated_w_m2))
        .column("Δ (dB)", |row| highlighted_if(sets_delta_min(row), fixed(row.delta().map(|delta| delta.0), 2)));
    let compared = " compares each measurement with the simulation at the same input power:";
    let mut blocks = measurement_setup(pd);
    blocks.extend([
        paragraph(text![extent, Inline::reference("validation"), compared]),
        Equation::Delta.block(),
        table.build(),
    ]);
    if let Some(agreement) = &pd.figures.agreement {
        let shows = " plots every measurement. Below its line, the simulation is the higher of the two.";
        blocks.extend(chart(agreement, "All measurements against their simulations", shows)?);
    }
    Ok(blocks)
}

pub(super) fn delta_min(pd: &PdReport) -> Result<Vec<WordBlock>> {
    let derivation = pd.derivation;
    let simulation = if pd.device.simulated_per_state.is_empty() { "" } else { ", simulated state" };
    let grouping = if pd.rules.delta_min_per_group { ", antenna type and polarization" } else { " and antenna type" };
    let mut text = text![
        "The housing of the real device may take more or less of the power than that of the model. ",
        format!("Δmin is the smallest Δ among the beams of one band, module{simulation}{grouping}, "),
        "and so credits the housing with the least loss that was measured. ",
        Inline::reference("groups"),
        " gives it for each such group.",
    ];
    if derivation.groups.iter().any(|group| group.provisional) {
        text.push(" Until a group is validated, its Δmin is taken as no more than 0 dB.".into());
    }
    let set_by = |group: &DeltaGroup| match group.set_by.map(|index| &derivation.comparisons[index].measurement) {
        Some(measurement) => format!("Beam {}, {}", pd.device.beam(measurement.entry).id, measurement.surface),
        None => NO_VALUE.to_owned(),
    };
    let table = per_group(pd, "groups", "Δmin of each group of beams")
        .column("Set by", |group| set_by(group))
        .column("Validated", |group| if group.provisional { "No" } else { "Yes" });
    let mut blocks = vec![paragraph(text), table.build()];
    if let Some(deltas) = &pd.figures.deltas {
        let shows = " shows the Δ within each group. The shaded band is the uncertainty of the TxAGC.";
        blocks.extend(chart(deltas, "Δ and Δmin against the TxAGC uncertainty", shows)?);
    }
    Ok(blocks)
}

pub(super) fn other_surfaces(pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let share_pct = |row: &SectionInState, name: &str| {
        let of_state = pd.results.surfaces.iter().filter(|worst| worst.state == row.state);
        let mut of_section = of_state.filter(|worst| row.section.entries.contains(worst.entry));
        let worst = of_section.find(|worst| device.surface_name(worst.entry, worst.density.surface) == name)?;
        Some(100.0 * worst.ratio)
    };
    let mut ratios =
        per_state_and_section(device, "ratios", "Highest PD on each surface, in % of the module's worst surface");
    for name in surface_names(pd) {
        ratios = ratios.column(capitalized(name), |row| fixed(share_pct(row, name), 1));
    }
    let mut compares = " compares the surfaces of each module. It takes the highest simulated PD over all channels, \
        beams and beam pairs, each at its input.power.limit."
        .to_owned();
    if !pd.rules.regime.is_fcc() {
        compares += " Each PD is taken in proportion to the design target for its channel and averaging area.";
    }
    if device.has_states() {
        compares += " A state has no value for a surface that it does not judge.";
    }
    let mut blocks = vec![introduction("ratios", &compares), ratios.build()];
    blocks.extend(checks(pd));
    blocks
}

fn checks(pd: &PdReport) -> Vec<WordBlock> {
    let rows = measured_for(pd, Purpose::Check);
    if rows.is_empty() {
        return vec![plain("No further measurement was made on surfaces that do not enter Δmin.")];
    }
    let mut text = text![
        Inline::reference("check"),
        " lists the measurements that check surfaces apart from the validation, each scaled to its beam's \
         input.power.limit. ",
    ];
    if pd.device.has_states() {
        text.push(
            "That is the highest limit among the states that judge the surface, and the row names that state. ".into(),
        );
    }
    if rows.iter().any(|row| row.judged_in.is_none()) {
        text.push("For a surface that no state judges, it is the lowest limit. ".into());
    }
    text.push(if rows.iter().any(|row| row.reaches_target()) {
        "Those that are marked reach PD_design_target.".into()
    } else {
        "All lie below PD_design_target.".into()
    });
    if rows.iter().any(|row| row.in_delta_min) {
        text.push(" One that reached it at the first limit was taken into Δmin, and the limit derived again.".into());
    }
    let table = measurement_table(pd, Purpose::Check, "Measured PD on the other surfaces")
        .column("input.power.limit (dBm)", |row| fixed(row.limit.0, pd.rules.decimals()))
        .column("At the limit (W/m²)", |row| highlighted_if(row.reaches_target(), density(row.at_limit_w_m2)))
        .column("In Δmin", |row| if row.in_delta_min { "Yes" } else { NO_VALUE });
    vec![paragraph(text), table.build()]
}
