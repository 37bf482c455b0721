//! The sections on the limits: the PD that they allow, their equations, and the PD Char itself.

use super::parts::{
    Columns, NONE, as_given, capitalized, density, equation, fixed, marked_if, paragraph, plain, references, section,
};
use super::pd_setup::{section_labels, surface_names};
use super::pd_validation::per_group;
use super::sources::Sources;
use crate::index::EntryIndex;
use crate::limits::{Branch, Group};
use crate::problem::Result;
use crate::report::pd_figures::ALL_LIMITS;
use crate::report::pd_part::PdPart;
use crate::word::{Block, Span, text};

const HIGHER_THAN_SIMULATED: &str = "Where Δmin is negative, the device measured higher than its simulation. The part \
    of that within the TxAGC uncertainty is not corrected for, and the device may exceed these values by as much.";

pub(super) fn at_the_limit(part: &PdPart) -> Vec<Block> {
    let device = part.device;
    let labels = section_labels(device, "at the limit");
    let opening = "With each beam and beam pair at its input.power.limit, the device is expected to give the PD in ";
    let explained = format!(
        ", on the mid channel and over {} cm². This is the simulated PD at that power with the limit's correction for \
         the housing taken out, since the simulation lacks the loss that the correction stands for. The highest single \
         beam on each surface is marked.",
        as_given(device.rules.area_cm2)
    );
    let words = [text![opening], references(&labels), text![explained]].concat();
    let mut blocks = vec![section("PD at input.power.limit"), paragraph(words)];
    if part.analysis.derivation.groups.iter().any(|group| group.delta_min.is_some_and(|delta| delta.0 < 0.0)) {
        blocks.push(plain(HIGHER_THAN_SIMULATED));
    }
    for (own, label) in device.codebook.sections.iter().zip(labels) {
        let caption = format!("Expected PD of {} at input.power.limit (W/m²)", device.section_name(own));
        let mut table =
            Columns::new(label, caption, own.entries.iter()).with("Beam ID", |&entry| device.codebook.ids(entry));
        for name in surface_names(device) {
            let highest = part.highest_single(own, name);
            let cell =
                |&entry: &EntryIndex| marked_if(Some(entry) == highest, density(part.expected_w_m2(entry, name)));
            table = table.with(capitalized(name), cell);
        }
        blocks.push(table.folded());
    }
    blocks
}

pub(super) fn equations(part: &PdPart) -> Vec<Block> {
    let device = part.device;
    let uncertainty = as_given(device.rules.txagc_uncertainty.0);
    let label = |group: &Group| match group.branch {
        Branch::Above => "above",
        Branch::Below => "below",
        Branch::Within | Branch::Unmeasured => "within",
    };
    let table = per_group(part, "equations", "The equation of each group of beams")
        .with("Equation", |group| Span::to(label(group)))
        .with("Correction (dB)", |group| fixed(group.correction.0, 2));
    let mut closing = text![Span::to("equations"), " shows which equation holds for each group."];
    let groups = &part.analysis.derivation;
    if groups.limits.iter().any(|limit| limit.beams.beams().any(|beam| groups.group_of(beam) != limit.group)) {
        closing.push(" A pair of beams from two groups takes the smaller correction.".into());
    }
    vec![
        section("Equations of input.power.limit"),
        plain(
            "The scaling factor s of a beam or beam pair brings its simulated PD to the design target. It is the \
             smallest over all channels and all surfaces that enter the limit, and for a pair over all phases:",
        ),
        equation("scaling", "s = min(PD_design_target / simulated PD)"),
        plain(format!(
            "P is the simulated input power per port, in dBm. A difference between simulation and measurement may come \
             from the TxAGC, whose uncertainty is u = {uncertainty} dB. So only the part of Δmin beyond u corrects the \
             limit:"
        )),
        equation("within", "input.power.limit = P + 10 log₁₀(s),  if −u ≤ Δmin ≤ u"),
        equation("below", "input.power.limit = P + 10 log₁₀(s) + Δmin + u,  if Δmin < −u"),
        equation("above", "input.power.limit = P + 10 log₁₀(s) + Δmin − u,  if Δmin > u"),
        paragraph(closing),
        table.done(),
    ]
}

pub(super) fn limits(sources: &Sources, part: &PdPart) -> Result<Vec<Block>> {
    let device = part.device;
    let limits = &part.analysis.derivation.limits;
    let labels = section_labels(device, "limits");
    let explained = format!(
        ". Each value is a power per active antenna port, rounded down to {} dB.",
        as_given(device.rules.round.0)
    );
    let words = [text!["The PD Char is given in "], references(&labels), text![explained]].concat();
    let mut blocks = vec![section("PD Char: input.power.limit"), paragraph(words)];
    let shows = " has a mark for the limit of each beam and beam pair.";
    blocks.extend(sources.chart(ALL_LIMITS, "input.power.limit of all modules", shows)?);
    for (own, label) in device.codebook.sections.iter().zip(labels) {
        let is_provisional = limits.within(own.entries).iter().any(|limit| limit.provisional);
        let provisional = if is_provisional { " (provisional)" } else { "" };
        let caption = format!("input.power.limit of {}{provisional}", device.section_name(own));
        let partner = |entry| device.codebook.partner_id(entry).map_or(NONE.to_owned(), |id| id.to_string());
        let table = Columns::new(label, caption, own.entries.iter())
            .with("Beam ID", |&entry| device.beam(entry).id.to_string())
            .with("Paired with", |&entry| partner(entry))
            .with("input.power.limit (dBm)", |&entry| fixed(limits[entry].rounded.0, device.rules.decimals()));
        blocks.push(table.folded());
    }
    Ok(blocks)
}
