//! The section on the exposure limit and the design target.

use crate::limits::{BuiltInRegime, ExposureLimit, RegimeSource};
use crate::report::contents::PdReport;
use crate::report::docx::blocks::{TableBuilder, introduction, paragraph, plain};
use crate::report::docx::phrases::{as_given, capitalized, four_digits, or_dash};
use crate::report::equations::Equation;
use crate::report::pd_results::ChannelCriterion;
use crate::word::{Inline, WordBlock, text};

pub(super) fn design_target(pd: &PdReport) -> Vec<WordBlock> {
    let mut blocks = Vec::new();
    match &pd.rules.regime.source {
        RegimeSource::BuiltIn(regime) => {
            blocks.push(plain(format!("The exposure limit PD_limit is {}. {}", source_of_limit(*regime), margin(pd))));
        }
        RegimeSource::Stated { title, source } => {
            blocks.extend(stated_limits(title, source, &pd.rules.regime.limits));
            blocks.push(plain(margin(pd)));
        }
    }
    let margins = &pd.rules.margins;
    if margins.iter().any(|margins| margins.total_uncertainty.is_some()) {
        let is_stated = margins.iter().any(|margins| margins.stated_target_w_m2.is_some());
        blocks.push(Equation::DesignTarget { is_stated }.block());
    }
    blocks.extend(targets(pd));
    blocks
}

fn source_of_limit(regime: BuiltInRegime) -> &'static str {
    match regime {
        BuiltInRegime::Fcc => "the FCC limit for the general population (47 CFR 1.1310)",
        BuiltInRegime::FccOccupational => "the FCC limit for occupational exposure (47 CFR 1.1310)",
        BuiltInRegime::Icnirp => "the ICNIRP 2020 reference level for local exposure of the general public",
        BuiltInRegime::IcnirpOccupational => "the ICNIRP 2020 reference level for local occupational exposure",
    }
}

fn stated_limits(title: &str, source: &str, limits: &[ExposureLimit]) -> [WordBlock; 2] {
    let [title, source] = [title, source].map(|text| text.trim_end_matches('.'));
    let frequencies = |limit: &ExposureLimit| match (limit.above_ghz, limit.up_to_ghz) {
        (None, None) => "All channels".to_owned(),
        (Some(above), None) => format!("Above {above} GHz"),
        (None, Some(up_to)) => format!("Up to {up_to} GHz"),
        (Some(above), Some(up_to)) => format!("Above {above} and up to {up_to} GHz"),
    };
    let value = |limit: &ExposureLimit| match limit.ghz_exponent {
        0.0 => as_given(limit.w_m2),
        exponent => format!("{} × (f / GHz)^{}", as_given(limit.w_m2), as_given(exponent).replace('-', "−")),
    };
    let table = TableBuilder::new("exposure limits", "Exposure limits", limits)
        .column("Frequency f", |limit| frequencies(limit))
        .column("Averaging area (cm²)", |limit| as_given(limit.area_cm2))
        .column("PD_limit (W/m²)", |limit| value(limit));
    let text = text![
        format!("The exposure limit PD_limit is that of these rules: {title}. Their source is {source}. "),
        Inline::reference("exposure limits"),
        " gives the limits. Every one that holds at a channel's frequency must be met.",
    ];
    [paragraph(text), table.build()]
}

/// Returns the sentence that says how far the design target lies under the exposure limit.
fn margin(pd: &PdReport) -> String {
    const LIES_BELOW: &str = "The design target lies below the limit by the total uncertainty";
    let is_always_given = pd.rules.margins.iter().all(|margins| margins.total_uncertainty.is_some());
    match pd.rules.common(|margins| margins.total_uncertainty) {
        Some(Some(uncertainty)) => format!("{LIES_BELOW} of the device, U = {} dB:", as_given(uncertainty.0)),
        Some(None) => "The design target is stated for the device.".to_owned(),
        None if is_always_given => format!("{LIES_BELOW} U of each band and module:"),
        None => {
            format!("{LIES_BELOW} U of each band and module. Where no U is given, the target is stated directly:")
        }
    }
}

fn targets(pd: &PdReport) -> Vec<WordBlock> {
    let rows = pd.results.criteria();
    let has_one_uncertainty = pd.rules.common(|margins| margins.total_uncertainty).is_some();
    if let [first, others @ ..] = &rows[..]
        && others.iter().all(|row| row.criterion == first.criterion)
        && has_one_uncertainty
    {
        let [limit, target] = [first.criterion.limit_w_m2, first.criterion.target_w_m2].map(four_digits);
        let area = as_given(first.criterion.area_cm2);
        return vec![plain(format!(
            "With PD_limit = {limit} W/m², PD_design_target is {target} W/m² over {area} cm², in every band."
        ))];
    }
    let uncertainty_db =
        |row: &ChannelCriterion| row.margins.total_uncertainty.filter(|_| !has_one_uncertainty).map(|db| db.0);
    let table = TableBuilder::new("targets", "PD design targets", rows)
        .column("Band", |row| row.band.name.clone())
        .column("Module", |row| or_dash(row.module))
        .column("Channel", |row| capitalized(&row.channel.name))
        .column("Frequency (GHz)", |row| as_given(row.channel.ghz))
        .column("Averaging area (cm²)", |row| as_given(row.criterion.area_cm2))
        .column("PD_limit (W/m²)", |row| four_digits(row.criterion.limit_w_m2))
        .column("U (dB)", |row| as_given(uncertainty_db(row)))
        .column("PD_design_target (W/m²)", |row| four_digits(row.criterion.target_w_m2));
    vec![introduction("targets", " gives the limit and the target for each channel and averaging area."), table.build()]
}
