//! The rules that map the terms of a heading to a column. Among a table's columns, the first rule that fits decides.

use super::lexicon::HeadingTerm::{self, *};

/// What a column's cells must hold for a rule to apply.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CellContent {
    Figures,
    Words,
    /// Cells such as `1:8.3` and `√3` may count as either.
    Either,
}

/// A heading means `column` if it has all the terms in `needs`, and otherwise only terms in `allows`.
#[derive(Clone, Copy)]
pub(super) struct HeadingRule {
    pub column: &'static str,
    pub needs: &'static [HeadingTerm],
    pub allows: &'static [HeadingTerm],
    pub content: CellContent,
    /// Whether the terms say so little that any further word, even a label, may change their meaning.
    pub is_vague: bool,
}

const fn figures(column: &'static str, needs: &'static [HeadingTerm], allows: &'static [HeadingTerm]) -> HeadingRule {
    HeadingRule { column, needs, allows, content: CellContent::Figures, is_vague: false }
}

const fn vague(column: &'static str, needs: &'static [HeadingTerm], allows: &'static [HeadingTerm]) -> HeadingRule {
    HeadingRule { is_vague: true, ..figures(column, needs, allows) }
}

const fn either(column: &'static str, needs: &'static [HeadingTerm], allows: &'static [HeadingTerm]) -> HeadingRule {
    HeadingRule { content: CellContent::Either, ..figures(column, needs, allows) }
}

const fn words(column: &'static str, needs: &'static [HeadingTerm], allows: &'static [HeadingTerm]) -> HeadingRule {
    HeadingRule { content: CellContent::Words, ..figures(column, needs, allows) }
}

const fn label(column: &'static str, needs: &'static [HeadingTerm], allows: &'static [HeadingTerm]) -> HeadingRule {
    HeadingRule { is_vague: true, ..either(column, needs, allows) }
}

/// All rules, in the order in which they are tried.
pub(super) const RULES: [&[HeadingRule]; 10] =
    [FACTORS, SUMS, EXCLUSION, EQUIPMENT, UNCERTAINTY, SARS, POWERS, DUTY_CYCLES, SETTINGS, LABELS];

const FACTORS: &[HeadingRule] = &[
    figures("printed_duty_scaling_factor", &[Duty, Scaling], &[Factor]),
    figures("printed_duty_scaling_factor", &[Duty, Reported, Factor], &[]),
    figures("printed_scaling_factor", &[Scaling], &[Factor, Power, TuneUp, Conducted, Sar, Max]),
    figures("printed_scaling_factor", &[Reported, Factor], &[Power, TuneUp, Conducted, Sar]),
    figures("printed_scaling_factor", &[TuneUp, Factor], &[Power]),
    figures("printed_frame_factor_db", &[Factor], &[Frame, Conducted, Duty, Value, Divisor]),
    figures("printed_scaling_db", &[Factor, Decibels], &[Scaling, Reported, Power, TuneUp]),
    vague("printed_scaling_factor", &[Factor], &[Power]),
    figures("printed_ratio", &[Ratio], &[Sar, Max, Min, Repeat, Second, Third]),
];

const SUMS: &[HeadingRule] = &[
    figures("printed_splsr", &[Splsr], &[Value, Ratio]),
    figures("printed_total_exposure_ratio", &[Sum, Exposure, Ratio], &[]),
    figures("least_distance_mm", &[Min, Distance], &[Peak, Sar, Value]),
    figures("distance_mm", &[Peak, Distance], &[Sar, Value]),
    figures("distance_mm", &[Distance], &[Value]),
];

const EXCLUSION: &[HeadingRule] = &[
    words("sar_required", &[Required], &[Sar, Value, Measured]),
    words("printed_excluded", &[Exclusion], &[Sar, Value]),
    words("sar_required", &[Value], &[Sar]),
    HeadingRule { is_vague: true, ..words("sar_required", &[Sar], &[]) },
    figures("printed_estimated_sar_w_kg", &[Estimated, Sar], &[Value]),
    figures("printed_threshold_mw", &[Threshold, Power], &[Exclusion, Sar, Value, Limit, Max]),
    figures("printed_threshold_mw", &[Limit, Power, Exclusion], &[Sar, Value]),
    vague("printed_threshold_mw", &[Limit, Power], &[]),
    figures("printed_exclusion_value", &[Value], &[Exclusion, Sar, Threshold]),
    figures("printed_exclusion_value", &[Threshold], &[Exclusion, Sar, Limit]),
    figures("printed_exclusion_value", &[Exclusion], &[Sar, Limit]),
    vague("printed_exclusion_value", &[Limit], &[Sar]),
    figures("eirp_dbm", &[Eirp], &[Power, Max, TuneUp, Conducted, Frame]),
    figures("erp_dbm", &[Erp], &[Power, Max, TuneUp, Conducted, Frame]),
    figures("gain_dbi", &[Gain], &[Antenna, Max, Peak]),
];

const EQUIPMENT: &[HeadingRule] = &[
    figures("printed_permittivity_delta_pct", &[Permittivity, Delta], &[Target]),
    figures("printed_conductivity_delta_pct", &[Conductivity, Delta], &[Target]),
    figures("target_permittivity", &[Permittivity, Target], &[Value]),
    figures("target_conductivity_s_m", &[Conductivity, Target], &[Value]),
    figures("measured_permittivity", &[Permittivity], &[Measured, Value]),
    figures("measured_conductivity_s_m", &[Conductivity], &[Measured, Value]),
    figures("limit_pct", &[Limit], &[Delta, Max]),
    figures("limit_pct", &[Uncertainty], &[]),
    figures("printed_delta_pct", &[Delta], &[Sar, Target, Value, Normalized, Limit]),
    figures("liquid_drift_pct", &[Drift], &[]),
    figures("resistance_ohm", &[Resistance], &[]),
    figures("reactance_ohm", &[Reactance], &[]),
    figures("printed_return_loss_db", &[ReturnLoss], &[Measured]),
];

const UNCERTAINTY: &[HeadingRule] = &[
    words("distribution", &[Distribution], &[Distance]),
    words("distribution", &[Distance], &[]),
    either("divisor", &[Divisor], &[]),
    either("ci", &[Sensitivity], &[Factor]),
    figures("printed_1g_pct", &[Standard], &[Uncertainty, Sar]),
    figures("printed_1g_pct", &[Uncertainty, Grams], &[Sar]),
    figures("value_pct", &[Uncertainty], &[Value]),
    vague("value_pct", &[Value], &[]),
    words("source", &[Source], &[Uncertainty, Delta]),
    words("source", &[Uncertainty], &[]),
];

const SARS: &[HeadingRule] = &[
    figures("third_repeated_sar_w_kg", &[Third, Repeat], &[Sar, Measured, Value]),
    figures("second_repeated_sar_w_kg", &[Second, Repeat], &[Sar, Measured, Value]),
    figures("repeated_sar_w_kg", &[Repeat], &[Sar, Measured, Value]),
    figures("target_sar_1w_w_kg", &[Target], &[Sar, Normalized, Value, Standard]),
    figures("printed_target_w_kg", &[Target], &[Sar, Value]),
    figures("printed_sar_1w_w_kg", &[Normalized], &[Sar, Measured, Reported, Value]),
    figures("printed_sar_1w_w_kg", &[Reported, Sar], &[Value]),
    figures("printed_reported_sar_w_kg", &[Reported, Sar], &[Value, Max, Duty, Power, TuneUp, Final]),
    figures("printed_reported_sar_w_kg", &[Reported, Grams], &[Value, Max]),
    figures("printed_reported_sar_w_kg", &[Scaling, Sar], &[Value]),
    figures("printed_reported_sar_w_kg", &[Final, Sar], &[Value]),
    figures("printed_sar_w_kg", &[Sar], &[Reported, Max, Value, Sum]),
    figures("limit_w_kg", &[Limit, Sar], &[Value]),
    figures("sar_w_kg", &[Measured, Sar], &[Value, Max, Conducted, Peak]),
    figures("sar_w_kg", &[Measured, Grams], &[Value]),
    vague("sar_w_kg", &[Sar], &[Value, Conducted]),
];

const POWERS: &[HeadingRule] = &[
    figures("printed_min_plimit_dbm", &[Min, Plimit], &[Power, Value]),
    figures("printed_plimit_dbm", &[Plimit], &[Power, Value]),
    figures("power_drift_db", &[Drift], &[Power, Sar, Measured]),
    figures("power_drift_pct", &[Drift, Percent], &[Power, Sar, Measured]),
    figures("input_power_mw", &[Input], &[Power, Conducted]),
    vague("input_power_mw", &[Power], &[Conducted, Setup]),
    figures("printed_frame_power_dbm", &[Frame], &[Power, Conducted, Value, Source, Measured, Max]),
    figures("printed_frame_tune_up_dbm", &[Frame, TuneUp], &[Power, Conducted, Max, Limit]),
    figures("printed_total_power_dbm", &[Sum], &[Power, Conducted, Measured]),
    figures("tune_up_dbm", &[TuneUp], &[Power, Max, Limit, Conducted, Value, Uncertainty, Target]),
    figures("power_dbm", &[Measured, Power], &[Conducted, Max, Value, TuneUp]),
    figures("tune_up_dbm", &[Max, Power], &[Conducted, Limit, Uncertainty, Target]),
    figures("power_dbm", &[Conducted, Power], &[Value]),
    vague("tune_up_dbm", &[Limit, Power], &[Conducted]),
    vague("power_dbm", &[Frame, Power], &[Conducted, Measured]),
    vague("power_dbm", &[Power], &[]),
];

const DUTY_CYCLES: &[HeadingRule] = &[
    figures("max_duty_cycle_pct", &[Duty, Max], &[]),
    either("duty_cycle_pct", &[Duty, Percent], &[Factor, Measured]),
    either("duty_factor", &[Duty, Factor], &[]),
    either("duty_factor", &[Crest], &[Factor]),
    either("duty_cycle", &[Duty], &[Measured]),
    either("gsm_slots", &[Slots], &[Setup]),
];

const SETTINGS: &[HeadingRule] = &[
    figures("printed_final_distance_mm", &[Final, Distance], &[Sar]),
    figures("trigger_distance_mm", &[Trigger], &[Distance, Min]),
    vague("printed_test_distance_mm", &[Distance], &[Sar]),
    either("spacing_mm", &[Distance], &[Min]),
    vague("test_freq_mhz", &[Frequency], &[Measured]),
    vague("freq_mhz", &[Frequency], &[Measured, Max, Setup, Channel]),
];

const LABELS: &[HeadingRule] = &[
    label("dsi", &[Dsi], &[Power, Setup, Exposure]),
    label("band", &[Band], &[Mode, Frequency, Radio, Service, Channel]),
    label("mode", &[Mode], &[Service, Setup, Radio, Condition]),
    label("service", &[Service], &[]),
    label("exposure", &[Exposure], &[Condition, Position]),
    label("position", &[Position], &[Exposure, Condition]),
    label("antenna", &[Antenna], &[Condition]),
    label("channel", &[Channel], &[Frequency]),
    label("equipment_class", &[Class], &[]),
];

/// Returns whether a column only says which test a row is about.
pub(super) fn is_a_label(column: &str) -> bool {
    column == "source" || LABELS.iter().any(|rule| rule.column == column)
}
