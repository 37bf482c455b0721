//! The sections on the limits: the PD that they allow, their equations, and the PD Char itself.

use super::pd_tables::{per_group, surface_names};
use crate::index::EntryIndex;
use crate::limits::{Branch, PowerLimit};
use crate::problem::Result;
use crate::report::contents::PdReport;
use crate::report::docx::blocks::{
    TableBuilder, chart, highlighted_if, numbered_labels, paragraph, plain, section, with_references,
};
use crate::report::docx::phrases::{as_given, capitalized, density, fixed, or_dash};
use crate::report::equations::Equation;
use crate::word::{Inline, WordBlock, text};

const HIGHER_THAN_SIMULATED: &str = "Where Δmin is negative, the device measured higher than its simulation. The part \
    of that within the TxAGC uncertainty is not corrected for, and the device may exceed these values by as much.";

pub(super) fn pd_at_limit(pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let labels = numbered_labels("at the limit", device.codebook.sections.len());
    let opening = "With each beam and beam pair at its input.power.limit, the device is expected to give the PD in ";
    let explained = format!(
        ", on the mid channel and over {} cm². This is the simulated PD at that power with the limit's correction for \
         the housing taken out, since the simulation lacks the loss that the correction stands for. The highest single \
         beam on each surface is marked.",
        as_given(pd.rules.area_cm2)
    );
    let mut blocks = vec![section("PD at input.power.limit"), with_references(opening, &labels, &explained)];
    if pd.derivation.groups.iter().any(|group| group.delta_min.is_some_and(|delta| delta.0 < 0.0)) {
        blocks.push(plain(HIGHER_THAN_SIMULATED));
    }
    for (section, label) in device.codebook.sections.iter().zip(labels) {
        let caption = format!("Expected PD of {} at input.power.limit (W/m²)", device.section_name(section));
        let mut table = TableBuilder::new(label, caption, section.entries.iter())
            .column("Beam ID", |&entry| device.codebook.ids(entry));
        for name in surface_names(pd) {
            let highest = pd.results.highest_single(section, name);
            let expected = |entry: EntryIndex| density(pd.results.expected_w_m2(entry, name));
            table = table.column(capitalized(name), |&entry| highlighted_if(Some(entry) == highest, expected(entry)));
        }
        blocks.push(table.build_wrapping());
    }
    blocks
}

pub(super) fn equations(pd: &PdReport) -> Vec<WordBlock> {
    let uncertainty = as_given(pd.rules.txagc_uncertainty.0);
    let table = per_group(pd, "equations", "The equation of each group of beams")
        .column("Equation", |group| Equation::Limit(group.branch).reference())
        .column("Correction (dB)", |group| fixed(group.correction.0, 2));
    let mut closing = text![Inline::reference("equations"), " shows which equation holds for each group."];
    let spans_groups = |limit: &PowerLimit| limit.beams.beams().any(|beam| pd.derivation.group_of(beam) != limit.group);
    if pd.derivation.limits.iter().any(spans_groups) {
        closing.push(" A pair of beams from two groups takes the smaller correction.".into());
    }
    vec![
        section("Equations of input.power.limit"),
        plain(
            "The scaling factor s of a beam or beam pair brings its simulated PD to the design target. It is the \
             smallest over all channels and all surfaces that enter the limit, and for a pair over all phases:",
        ),
        Equation::ScalingFactor.block(),
        plain(format!(
            "P is the simulated input power per port, in dBm. A difference between simulation and measurement may come \
             from the TxAGC, whose uncertainty is u = {uncertainty} dB. So only the part of Δmin beyond u corrects the \
             limit:"
        )),
        Equation::Limit(Branch::Within).block(),
        Equation::Limit(Branch::Below).block(),
        Equation::Limit(Branch::Above).block(),
        paragraph(closing),
        table.build(),
    ]
}

pub(super) fn limits(pd: &PdReport) -> Result<Vec<WordBlock>> {
    let device = pd.device;
    let limits = &pd.derivation.limits;
    let labels = numbered_labels("limits", device.codebook.sections.len());
    let explained =
        format!(". Each value is a power per active antenna port, rounded down to {} dB.", as_given(pd.rules.round.0));
    let introduction = with_references("The PD Char is given in ", &labels, &explained);
    let mut blocks = vec![section("PD Char: input.power.limit"), introduction];
    let shows = " has a mark for the limit of each beam and beam pair.";
    blocks.extend(chart(&pd.figures.all_limits, "input.power.limit of all modules", shows)?);
    for (section, label) in device.codebook.sections.iter().zip(labels) {
        let is_provisional = limits.within(section.entries).iter().any(|limit| limit.provisional);
        let provisional = if is_provisional { " (provisional)" } else { "" };
        let caption = format!("input.power.limit of {}{provisional}", device.section_name(section));
        let table = TableBuilder::new(label, caption, section.entries.iter())
            .column("Beam ID", |&entry| device.beam(entry).id.to_string())
            .column("Paired with", |&entry| or_dash(device.codebook.partner_id(entry)))
            .column("input.power.limit (dBm)", |&entry| fixed(limits[entry].rounded.0, pd.rules.decimals()));
        blocks.push(table.build_wrapping());
    }
    Ok(blocks)
}
