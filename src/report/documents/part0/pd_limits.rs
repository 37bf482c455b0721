//! The sections on the limits: the PD that they allow, their equations, the back-offs, and the PD Char itself.

use indexmap::IndexSet;

use crate::index::EntryIndex;
use crate::limits::{Backoff, Branch, DeltaGroup, PowerLimit};
use crate::problem::Result;
use crate::report::contents::PdReport;
use crate::report::docx::blocks::{
    TableBuilder, chart, highlighted_if, introduction, numbered_labels, paragraph, plain, with_references,
};
use crate::report::docx::pd_tables::{SectionInState, per_group, surface_names};
use crate::report::docx::phrases::{as_given, capitalized, density, fixed, four_digits, listed, or_dash};
use crate::report::equations::Equation;
use crate::report::wording;
use crate::word::{Inline, WordBlock, text};

const HIGHER_THAN_SIMULATED: &str = "Where Δmin is negative, the device measured higher than its simulation. The part \
    of that within the TxAGC uncertainty is not corrected for, and the device may exceed these values by as much.";

pub(super) fn pd_at_limit(pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let labels = numbered_labels("at the limit", SectionInState::all(device).count());
    let areas_cm2 = wording::averaging_areas_cm2(pd.results.pd);
    let has_one_area = areas_cm2.len() == 1;
    let area = if has_one_area {
        format!("{} cm²", as_given(areas_cm2[0]))
    } else {
        "the area that each caption gives".to_owned()
    };
    let opening = "With each beam and beam pair at its input.power.limit, the device is predicted to give the PD in ";
    let explained = format!(
        ", on the mid channel and over {area}. This is the simulated PD at that power with the limit's correction for \
         the housing taken out, since the simulation lacks the loss that the correction stands for. The highest single \
         beam on each surface is marked."
    );
    let mut blocks = vec![with_references(opening, &labels, &explained)];
    if pd.derivation.groups.iter().any(|group| group.delta_min.is_some_and(|delta| delta.0 < 0.0)) {
        blocks.push(plain(HIGHER_THAN_SIMULATED));
    }
    for (row, label) in SectionInState::all(device).zip(labels) {
        let SectionInState { state, section, .. } = row;
        let band = &device.bands[section.band];
        let area_cm2 = pd.rules.regime.main_area_cm2(band.channels[band.mid()].ghz);
        let over = if has_one_area { String::new() } else { format!(", over {} cm²", as_given(area_cm2)) };
        let caption = format!("Predicted PD of {} at input.power.limit{over} (W/m²)", row.name(device));
        let mut table = TableBuilder::new(label, caption, section.entries.iter())
            .column("Beam ID", |&entry| device.codebook.ids(entry));
        for name in surface_names(pd) {
            let highest = pd.results.highest_single(state, section, name);
            let predicted = |entry: EntryIndex| density(pd.results.predicted_w_m2(state, entry, name));
            table = table.column(capitalized(name), |&entry| highlighted_if(Some(entry) == highest, predicted(entry)));
        }
        blocks.push(table.build_wrapping());
    }
    blocks
}

pub(super) fn equations(pd: &PdReport) -> Vec<WordBlock> {
    let common = pd.rules.common(|margins| margins.txagc_uncertainty);
    let uncertainty =
        common.map_or("u differs by band or module".to_owned(), |db| format!("is u = {} dB", as_given(db.0)));
    let differing_db = |group: &DeltaGroup| common.is_none().then_some(group.txagc_uncertainty.0);
    let areas = if wording::averaging_areas_cm2(pd.results.pd).len() > 1 { ", all averaging areas" } else { "" };
    let in_state = if pd.device.has_states() { " in its state" } else { "" };
    let table = per_group(pd, "equations", "The equation of each group of beams")
        .column("u (dB)", |group| as_given(differing_db(group)))
        .column("Equation", |group| Equation::Limit(group.branch).reference())
        .column("Correction (dB)", |group| fixed(group.correction.0, 2));
    let mut closing = text![Inline::reference("equations"), " shows which equation holds for each group."];
    let spans_groups = |limit: &PowerLimit| {
        limit.beams.beams().any(|beam| pd.derivation.group_of(beam, limit.worst.state) != limit.group)
    };
    if pd.derivation.by_state.iter().flatten().any(spans_groups) {
        closing.push(" A pair of beams from two groups takes the smaller correction.".into());
    }
    if !pd.rules.backoffs.is_empty() {
        closing.push(" Where a back-off holds, it is subtracted from the equation's result.".into());
    }
    vec![
        plain(format!(
            "The scaling factor s of a beam or beam pair brings its simulated PD to the design target. It is the \
             smallest over all channels{areas} and all surfaces that enter the limit{in_state}, and for a pair over \
             all phases:"
        )),
        Equation::ScalingFactor.block(),
        plain(format!(
            "P is the simulated input power per port, in dBm. A difference between simulation and measurement may come \
             from the TxAGC, whose uncertainty {uncertainty}. So only the part of Δmin beyond u corrects the \
             limit:"
        )),
        Equation::Limit(Branch::Within).block(),
        Equation::Limit(Branch::Below).block(),
        Equation::Limit(Branch::Above).block(),
        paragraph(closing),
        table.build(),
    ]
}

pub(super) fn backoffs(pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let or_all = |name: Option<&str>| name.unwrap_or("All").to_owned();
    let modules = |backoff: &Backoff| {
        let of_beams = backoff.entries.iter().map(|entry| device.codebook.beams[entry.first].module);
        let named: IndexSet<_> = of_beams.chain(backoff.module).map(|module| &device.modules[module].name).collect();
        if named.is_empty() { or_all(None) } else { listed(named) }
    };
    let mut table = TableBuilder::new("backoffs", "Back-offs", &pd.rules.backoffs)
        .column("Band", |backoff| or_all(backoff.band.map(|band| device.bands[band].name.as_str())))
        .column("Module", |backoff| modules(backoff))
        .column("Beam ID", |backoff| or_all(backoff.beam_ids(device).as_deref()));
    if device.has_states() {
        table = table.column("State", |backoff| or_all(device.state_name(backoff.state)));
    }
    let table = table
        .column("Back-off (dB)", |backoff| as_given(backoff.amount.0))
        .column("Reason", |backoff| &*backoff.reason);
    let explained = " lists the back-offs by which the limits were lowered further, each with its reason. A beam's \
        back-off holds for its beam pair too. Where several hold for one limit, the largest is applied.";
    vec![introduction("backoffs", explained), table.build()]
}

pub(super) fn limits(pd: &PdReport) -> Result<Vec<WordBlock>> {
    let device = pd.device;
    let labels = numbered_labels("limits", SectionInState::all(device).count());
    let mut explained =
        format!(". Each limit is a power per active antenna port, rounded down to {} dB.", as_given(pd.rules.round.0));
    explained += " It follows from its row: the simulated PD is the one that sets the limit, on that surface and \
        channel, and s is PD_design_target over it. The limit is P + 10 log₁₀(s) plus the correction. It was \
        computed from unrounded figures, so the printed ones may give another last digit.";
    if !pd.rules.backoffs.is_empty() {
        explained += " A back-off that stands beside a limit has been subtracted from it already.";
    }
    let opening = with_references("The PD Char is given in ", &labels, &explained);
    let mut blocks = vec![opening];
    let shows = " has a mark for the limit of each beam and beam pair";
    if !device.has_states() {
        blocks.extend(chart(&pd.figures.all_limits, "input.power.limit of all modules", &format!("{shows}."))?);
    }
    for (figure, state) in pd.figures.state_limits.iter().zip(&device.states) {
        let caption = format!("input.power.limit of all modules in the state {}", state.name);
        blocks.extend(chart(figure, &caption, &format!("{shows} in the state {}.", state.name))?);
    }
    blocks.extend(SectionInState::all(device).zip(labels).map(|(row, label)| table_of_limits(pd, row, label)));
    Ok(blocks)
}

fn table_of_limits(pd: &PdReport, row: SectionInState, label: String) -> WordBlock {
    let device = pd.device;
    let entries = row.section.entries;
    let limits = &pd.derivation.by_state[row.state];
    let is_provisional = limits.within(entries).iter().any(|limit| limit.provisional);
    let provisional = if is_provisional { " (provisional)" } else { "" };
    let backoff_db = |limit: &PowerLimit| limit.backoff_reason.as_ref().map(|_| limit.backoff.0);
    let worst = |&entry: &EntryIndex| &limits[entry].worst;
    let criterion = worst(&entries.first()).criterion;
    let has_one_criterion = entries.iter().all(|entry| worst(&entry).criterion == criterion);
    let power = as_given(device.bands[row.section.band].sim_power.0);
    let mut caption = format!("input.power.limit of {}{provisional}, from P = {power} dBm", row.name(device));
    if has_one_criterion {
        let target = four_digits(criterion.target_w_m2);
        caption += &format!(" and PD_design_target = {target} W/m² over {} cm²", as_given(criterion.area_cm2));
    }
    let differing = |entry: &EntryIndex| Some(worst(entry).criterion).filter(|_| !has_one_criterion);
    TableBuilder::new(label, caption, entries.iter())
        .column("Beam ID", |&entry| device.beam(entry).id.to_string())
        .column("Paired with", |&entry| or_dash(device.codebook.partner_id(entry)))
        .column("Surface", |entry| capitalized(device.surface_name(*entry, worst(entry).surface)))
        .column("Channel", |entry| capitalized(device.channel_name(*entry, worst(entry).channel)))
        .column("Area (cm²)", |entry| as_given(differing(entry).map(|criterion| criterion.area_cm2)))
        .column("Target (W/m²)", |entry| four_digits(differing(entry).map(|criterion| criterion.target_w_m2)))
        .column("Simulated PD (W/m²)", |entry| four_digits(worst(entry).pd_w_m2))
        .column("Scaling factor s", |&entry| four_digits(limits[entry].scaling_factor))
        .column("Correction (dB)", |&entry| fixed(limits[entry].correction.0, 3))
        .column("Back-off (dB)", |&entry| as_given(backoff_db(&limits[entry])))
        .column("input.power.limit (dBm)", |&entry| fixed(limits[entry].rounded.0, pd.rules.decimals()))
        .build()
}
