//! The review's chapters on the PD Char.

use super::description::{Block, Chapter, Listing};
use super::next_steps::TEST_PLAN;
use super::pd_part::PdPart;
use crate::limits::Purpose;
use crate::problem::Result;
use crate::project::Project;
use crate::table::Table;

// Of each result table, the columns that fit a page.
const CODEBOOK: &[&str] =
    &["beam_id", "ant_type", "group", "paired_with", "feeds", "ports", "relative_power", "phase_deg"];
const MEASUREMENT: &[&str] = &["band", "module", "beam_id", "surface", "channel", "power_dbm", "measured_w_m2"];
const DELTA_MIN: &[&str] = &[
    "band",
    "module",
    "ant_type",
    "group",
    "delta_min_db",
    "beam_id",
    "surface",
    "channel",
    "measured_w_m2",
    "simulated_w_m2",
    "provisional",
];
const RATIOS: &[&str] = &[
    "band",
    "module",
    "surface",
    "in_limit",
    "beam_id",
    "paired_with",
    "channel",
    "area_cm2",
    "expected_w_m2",
    "at_limit_w_m2",
    "ratio",
];
const LIMITS: &[&str] = &[
    "band",
    "module",
    "beam_id",
    "paired_with",
    "input_power_limit_dbm",
    "pd_w_m2",
    "area_cm2",
    "worst_channel",
    "worst_surface",
    "worst_phase_deg",
    "provisional",
];
const PLAN: &[&str] =
    &["band", "module", "beam_id", "surface", "channel", "power_dbm", "purpose", "expected_w_m2", "due"];

const ON_VALIDATIONS: &str = "delta = 10 log10(simulated / measured), both at the power of the measurement.";
const ON_TARGETS: &str =
    "The design target is the exposure limit less the total uncertainty, unless a lower one is stated.";
const ON_DELTA_MIN: &str =
    "delta_min is the smallest delta among a group's measurements. The table shows the measurement that set it.";
const ON_PD_AT_LIMIT: &str = "What the device is expected to give on the mid channel, with each beam and pair at its \
    input.power.limit: the simulated PD at that power, less the limit's correction for the housing. \
    The highest single beam on each surface is marked.";
const ON_RATIOS: &str = "Over all channels, beams and pairs, this is each surface's highest PD at the limit, \
    as expected and as simulated, and its ratio to the worst of the surfaces that enter the limit.";
const ON_CHECKS: &str = "A check that reaches the design target, rescaled to its beam's limit, joins delta_min.";
const ON_THE_PLAN: &str = "Send test_plan.xlsx to the laboratory, add the filled-in copy to the project's \
    measurements, and run again. The expected density is the simulated one at that power.";
const ON_LATER_CHECKS: &str = "The checks that are due later are not on that sheet yet. They are made at their beams' \
    final limits, which the validations will set, so their powers here will change.";

impl<'a> PdPart<'a> {
    pub fn chapters(&self, project: &Project) -> Result<Vec<Chapter<'a>>> {
        let codebook = self.result("Codebook", "beams", CODEBOOK)?.per_band_and_module();
        let delta_min = self.result("delta_min", "delta_min", DELTA_MIN)?;
        let mut validation = vec![Block::Figures(self.validation_charts())];
        validation.extend(self.measurements(Purpose::Validation)?);
        validation.extend(self.how_it_was_measured().into_iter().map(Block::Text));
        Ok(vec![
            Chapter::new("Measured against simulated PD", validation),
            Chapter::new("Housing influence: delta_min", [ON_DELTA_MIN.into(), delta_min.into()]),
            self.plan()?,
            Chapter::new("input.power.limit", self.limits()?).folded(),
            Chapter::new("PD per surface at the limit", self.per_surface()?).folded(),
            Chapter::new("Measurements on the other surfaces", self.measurements(Purpose::Check)?).folded(),
            Chapter::new("Device and settings", [self.settings(project).into()]).folded(),
            Chapter::new("Evaluation surfaces", [self.surfaces().into()]).folded(),
            Chapter::new("Codebooks", [codebook.into()]).folded(),
            Chapter::new("Design target", [ON_TARGETS.into(), self.targets().into()]).folded(),
            Chapter::new("Equation per group", [self.symbols(), self.equations().into()]).folded(),
        ])
    }

    fn result(&self, caption: &str, name: &str, columns: &[&str]) -> Result<Listing<'a>> {
        Listing::of_result(caption, self.tables, name)?.showing(columns)
    }

    fn measurements(&self, purpose: Purpose) -> Result<Vec<Block<'a>>> {
        let (name, text, results): (_, _, &[&str]) = match purpose {
            Purpose::Validation => ("validation", ON_VALIDATIONS, &["simulated_w_m2", "delta_db"]),
            Purpose::Check => ("checks", ON_CHECKS, &["at_limit_w_m2", "design_target_w_m2", "in_delta_min"]),
        };
        let all = Listing::of_result("", self.tables, "deltas")?.table;
        let mut table = Table { name: name.to_owned(), columns: all.columns.clone(), rows: Vec::new() };
        for (row, comparison) in all.rows.iter().zip(&self.analysis.derivation.comparisons) {
            if comparison.measurement.purpose == purpose {
                table.rows.push(row.clone());
            }
        }
        if table.rows.is_empty() {
            let text = format!("There is no {purpose} measurement. The test plan lists any that are due.");
            return Ok(vec![Block::Text(text)]);
        }
        let listing = Listing::of(&format!("Measurements for {purpose}"), table);
        Ok(vec![text.into(), listing.showing(&[MEASUREMENT, results].concat())?.into()])
    }

    fn per_surface(&self) -> Result<Vec<Block<'a>>> {
        Ok(vec![
            ON_PD_AT_LIMIT.into(),
            self.at_the_limit().into(),
            ON_RATIOS.into(),
            self.result("Ratio to the worst surface", "surface_ratios", RATIOS)?.into(),
            Listing::of_result("Simulated PD", self.tables, "pd")?.only_in_workbook().into(),
        ])
    }

    fn symbols(&self) -> Block<'a> {
        let uncertainty_db = self.device.rules.txagc_uncertainty.0;
        Block::Text(format!(
            "P is the simulated power per port, s the scaling factor, \
             and u = {uncertainty_db} dB the TxAGC uncertainty."
        ))
    }

    fn limits(&self) -> Result<Vec<Block<'a>>> {
        let sections = &self.device.codebook.sections;
        let text = format!(
            "The highest power per active port, rounded down to {} dB. \
             PD is at the simulated power, where the limit is set.",
            self.device.rules.round.0
        );
        Ok(vec![
            Block::Text(text),
            self.result("input.power.limit", "limits", LIMITS)?.per_band_and_module().into(),
            Block::Figures(sections.iter().map(|section| self.limit_chart(section)).collect()),
            Block::Figures(sections.iter().filter_map(|section| self.phase_curve(section)).collect()),
        ])
    }

    fn plan(&self) -> Result<Chapter<'a>> {
        let listing = self.result("Measurements to make", "test_plan", PLAN)?.into();
        if self.analysis.plan.is_empty() {
            return Ok(Chapter::new(TEST_PLAN, ["Nothing is left to measure.".into(), listing]).folded());
        }
        let mut blocks = vec![ON_THE_PLAN.into()];
        if self.analysis.plan.iter().any(|planned| planned.is_due_later) {
            blocks.push(ON_LATER_CHECKS.into());
        }
        blocks.push(listing);
        Ok(Chapter::new(TEST_PLAN, blocks))
    }
}
