//! The page's chapters on the PD Char.

use super::html::{Chapter, TableView};
use super::next_steps::TEST_PLAN;
use crate::limits::Purpose;
use crate::problem::Result;
use crate::project::Project;
use crate::report::contents::{Part1Tables, PdReport};
use crate::report::{tables, wording};

// These are the columns of each table that fit the page.
const CODEBOOK: &str = "beam_id ant_type group paired_with feeds ports relative_power phase_deg";
const MEASUREMENT: &str = "band module beam_id paired_with surface channel power_dbm measured_w_m2";
const DELTA_MIN: &str =
    "band module ant_type group delta_min_db beam_id surface channel measured_w_m2 simulated_w_m2 provisional";
const RATIOS: &str =
    "band module surface in_limit beam_id paired_with channel area_cm2 predicted_w_m2 at_limit_w_m2 ratio";
const LIMITS: &str = "band module beam_id paired_with input_power_limit_dbm pd_w_m2 area_cm2 \
    worst_channel worst_surface worst_phase_deg provisional";
const PLAN: &str = "band module beam_id surface channel power_dbm purpose area_cm2 expected_w_m2 due";

const ON_VALIDATIONS: &str = "delta = 10 log10(simulated / measured), both at the power of the measurement.";
const ON_TARGETS: &str =
    "The design target is the exposure limit less the total uncertainty, unless a lower one is stated.";
const ON_DELTA_MIN: &str =
    "delta_min is the smallest delta among a group's measurements. The table shows the measurement that set it.";
const ON_PD_AT_LIMIT: &str = "What the device is predicted to give on the mid channel, with each beam and pair at its \
    input.power.limit: the simulated PD at that power, less the limit's correction for the housing. \
    The highest single beam on each surface is marked.";
const ON_RATIOS: &str = "Over all channels, beams and pairs, this is each surface's highest PD at the limit, \
    as predicted and as simulated, and its ratio to the worst of the surfaces that enter the limit.";
const ON_CHECKS: &str = "A check that reaches the design target, rescaled to its beam's limit, joins delta_min.";
const ON_STATES: &str = "Each state has its own limits. A surface that a state does not judge may exceed the \
    exposure limit in it, so the device must detect each state reliably.";
const ON_BACKOFFS: &str = "Each limit is lowered by the largest back-off that holds for it, and a beam's holds for \
    its pair too. An empty cell stands for all.";
const ON_THE_PLAN: &str = "Send test_plan.xlsx to the laboratory, add the filled-in copy to the project's \
    measurements, and run again. The expected density is the simulated one at that power.";
const ON_LATER_CHECKS: &str = "The checks that are due later are not on that sheet yet. They are made at their beams' \
    final limits, which the validations will set, so their powers here will change.";
const ON_PART_1_PLAN: &str = "For Part 1, measure these beams and pairs at their limits. Add the column \
    measured_w_m2 to part1_plan.csv, and list that copy among the project's measurements.";
const ON_COMPLIANCE: &str = "A measurement for compliance changes no limit. Rescaled to its beam's limit, it must not \
    exceed the design target plus the total uncertainty.";
const ON_REPORTED_PD: &str = "The reported PD is the highest density at the limits, predicted or measured, times the \
    total uncertainty and mmWave's share of the exposure. This arithmetic is pdchar's own.";
const ON_EXPOSURE_RATIO: &str = "The total exposure ratio is the reported PD over its limit, plus the other radios' \
    reported SAR over theirs. It must not exceed 1.";

pub(super) fn chapters(project: &Project, pd: &PdReport) -> Result<Vec<Chapter>> {
    let validation = Chapter::open("Measured against simulated PD").figures(pd.figures.of_measurements())?;
    let delta_min = TableView::of_columns(&pd.delta_min, DELTA_MIN)?;
    let codebook = TableView::of_columns(&pd.beams, CODEBOOK)?.per_band_and_module();
    let targets = tables::design_targets(pd.results);
    let mut chapters = states_and_backoffs(pd);
    chapters.extend([
        with_measurements(validation, pd, Purpose::Validation)?.paragraphs(wording::measurement_setup(pd.results.pd)),
        Chapter::open("Housing influence: delta_min").paragraph(ON_DELTA_MIN).view("delta_min", delta_min),
        test_plan(pd)?,
        limits(pd)?,
        per_surface(pd)?,
        with_measurements(Chapter::folded("Measurements on the other surfaces"), pd, Purpose::Check)?,
        part1(pd)?,
        Chapter::folded("Device and settings").table("Settings", &tables::pd_settings(project, pd.results.pd)),
        Chapter::folded("Evaluation surfaces").table("Surfaces per module", &tables::surfaces(pd.results)),
        Chapter::folded("Codebooks").view("Codebook", codebook),
        Chapter::folded("Design target").paragraph(ON_TARGETS).table("Design targets", &targets),
        equations(pd),
    ]);
    Ok(chapters)
}

/// A project has each of these chapters only if it uses what the chapter is about.
fn states_and_backoffs(pd: &PdReport) -> Vec<Chapter> {
    let mut chapters = Vec::new();
    if pd.device.has_states() {
        chapters.push(Chapter::open("States").paragraph(ON_STATES).table("States", &tables::states(pd.results.pd)));
    }
    if !pd.rules.backoffs.is_empty() {
        let backoffs = tables::backoffs(pd.results.pd);
        chapters.push(Chapter::open("Back-offs").paragraph(ON_BACKOFFS).table("Back-offs", &backoffs));
    }
    chapters
}

fn with_measurements(chapter: Chapter, pd: &PdReport, purpose: Purpose) -> Result<Chapter> {
    let Some(table) = tables::deltas_for(purpose, &pd.deltas, pd.derivation) else {
        return Ok(
            chapter.paragraph(&format!("There is no {purpose} measurement. The test plan lists any that are due."))
        );
    };
    let (introduction, result_columns) = match purpose {
        Purpose::Validation => (ON_VALIDATIONS, "simulated_w_m2 delta_db"),
        Purpose::Check => (ON_CHECKS, "at_limit_w_m2 design_target_w_m2 in_delta_min"),
        Purpose::Compliance => (ON_COMPLIANCE, "at_limit_w_m2 design_target_w_m2"),
    };
    let view = TableView::of_columns(&table, &format!("{MEASUREMENT} {result_columns}"))?;
    Ok(chapter.paragraph(introduction).view(&format!("Measurements for {purpose}"), view))
}

fn test_plan(pd: &PdReport) -> Result<Chapter> {
    if pd.results.plan.is_empty() {
        return Ok(Chapter::folded(TEST_PLAN).paragraph("Nothing is left to measure."));
    }
    let mut chapter = Chapter::open(TEST_PLAN).paragraph(ON_THE_PLAN);
    if pd.results.plan.iter().any(|planned| planned.is_due_later) {
        chapter = chapter.paragraph(ON_LATER_CHECKS);
    }
    Ok(chapter.view("Measurements to make", TableView::of_columns(&pd.test_plan, PLAN)?))
}

fn limits(pd: &PdReport) -> Result<Chapter> {
    let introduction = format!(
        "The highest power per active port, rounded down to {} dB. \
         PD is at the simulated power, where the limit is set.",
        pd.rules.round.0
    );
    let columns = if pd.rules.backoffs.is_empty() { LIMITS.to_owned() } else { format!("{LIMITS} backoff_db") };
    let view = match &pd.state_limits {
        Some(per_state) => TableView::of_columns(per_state, &columns)?,
        None => TableView::of_columns(&pd.limits, &columns)?,
    };
    let mut chapter = Chapter::folded("input.power.limit").paragraph(&introduction);
    if pd.device.has_states() {
        chapter = chapter.figures(&pd.figures.state_limits)?;
    }
    chapter
        .view("input.power.limit", view.per_state_band_and_module())
        .figures(&pd.figures.section_limits)?
        .figures(&pd.figures.phase_curves)
}

fn per_surface(pd: &PdReport) -> Result<Chapter> {
    let (predicted, highest) = tables::pd_at_limit(pd.results);
    Ok(Chapter::folded("PD per surface at the limit")
        .paragraph(ON_PD_AT_LIMIT)
        .view("Predicted PD at the limit", TableView::of(&predicted).per_state_band_and_module().highlighting(highest))
        .paragraph(ON_RATIOS)
        .view("Ratio to the worst surface", TableView::of_columns(&pd.surface_ratios, RATIOS)?))
}

fn part1(pd: &PdReport) -> Result<Chapter> {
    const TITLE: &str = "Figures for Part 1";
    let Part1Tables { plan, reported_pd, exposure_ratio } = &pd.part1;
    let mut chapter = if exposure_ratio.is_some() { Chapter::open(TITLE) } else { Chapter::folded(TITLE) };
    chapter = chapter.paragraph(ON_PART_1_PLAN).table("Measurements to make for Part 1", plan);
    if pd.results.pd.measurements.iter().any(|measurement| measurement.purpose == Purpose::Compliance) {
        chapter = with_measurements(chapter, pd, Purpose::Compliance)?;
    }
    chapter = chapter.paragraph(ON_REPORTED_PD).table("Reported PD", reported_pd);
    Ok(match exposure_ratio {
        Some(ratios) => chapter.paragraph(ON_EXPOSURE_RATIO).table("Total exposure ratio", ratios),
        None => chapter,
    })
}

fn equations(pd: &PdReport) -> Chapter {
    let common = pd.rules.common(|margins| margins.txagc_uncertainty);
    let value = common.map_or_else(String::new, |uncertainty| format!(" = {} dB", uncertainty.0));
    let mut symbols =
        format!("P is the simulated power per port, s the scaling factor, and u{value} the TxAGC uncertainty.");
    if !pd.rules.backoffs.is_empty() {
        symbols += " A back-off is subtracted from the result.";
    }
    Chapter::folded("Equation per group").paragraph(&symbols).table("Equations", &tables::equations(pd.results))
}
