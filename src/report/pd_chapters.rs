//! The chapters on the PD Char, in the order of a Part 0 filing.

use super::chapters::{chapter, owned, result, settings_table};
use super::description::{Block, Chapter, Listing};
use crate::density::{Metric, PHASE_TOLERANCE_DB, Window};
use crate::limits::{Density, Device, Purpose, at_limit};
use crate::pipeline::Analysis;
use crate::project::{Pd, PhaseGuarantee, Project};
use crate::table::{Cell, Table};

pub(super) struct PdPart<'a> {
    pub pd: &'a Pd,
    pub device: &'a Device,
    pub analysis: &'a Analysis,
    pub tables: &'a [Table],
}

impl<'a> PdPart<'a> {
    fn result(&self, name: &str, caption: &str, columns: &[&str]) -> Listing<'a> {
        result(self.tables, name, caption).showing(columns)
    }

    pub fn chapters(&self, project: &Project) -> Vec<Chapter<'a>> {
        let codebook = ["beam_id", "ant_type", "group", "paired_with", "feeds", "ports", "relative_power", "phase_deg"];
        let delta_min = [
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
        let ratios = [
            "band",
            "module",
            "surface",
            "in_limit",
            "beam_id",
            "paired_with",
            "channel",
            "area_cm2",
            "at_limit_w_m2",
            "ratio",
        ];
        let plan = ["band", "module", "beam_id", "surface", "channel", "power_dbm", "purpose", "expected_w_m2"];
        let limits = [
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
        let plan_text = match self.analysis.plan.len() {
            0 => "Nothing is left to measure.",
            _ => {
                "Measure these, add them to the project's measurements, and run again. The expected density is the simulated one at that power."
            }
        };
        vec![
            chapter("Device and settings", [Block::Table(owned("Settings", self.settings(project)))]),
            chapter("Evaluation surfaces", [Block::Table(owned("Surfaces per module", self.surfaces()))]),
            chapter("Codebooks", [Block::Table(self.result("beams", "Codebook", &codebook).per_band_and_module())]),
            chapter("Measured against simulated PD", self.measurements(Purpose::Validation)),
            chapter("Design target", ["The design target is the exposure limit less the total uncertainty, unless a lower one is stated.".into(), Block::Table(owned("Design targets", self.targets()))]),
            chapter("Housing influence: delta_min", ["delta_min is the smallest delta among a group's measurements. The table shows the measurement that set it.".into(), Block::Table(self.result("delta_min", "delta_min", &delta_min))]),
            chapter("PD per surface at the limit", [
                "Simulated PD on the mid channel, with each beam and pair at its input.power.limit. The highest single beam on each surface is marked.".into(),
                Block::Table(self.at_the_limit()),
                "Over all channels, beams and pairs, this is each surface's highest PD at the limit, and its ratio to the worst of the surfaces that enter the limit.".into(),
                Block::Table(self.result("surface_ratios", "Ratio to the worst surface", &ratios)),
                Block::Figures(self.maps()),
                Block::Table(self.result("pd", "Simulated PD", &[])),
            ]),
            chapter("Measurements on the other surfaces", self.measurements(Purpose::Check)),
            chapter("Equation per group", [
                Block::Text(format!("P is the simulated power per port, s the scaling factor, and u = {} dB the TxAGC uncertainty.", self.device.rules.txagc_uncertainty.0)),
                Block::Table(owned("Equations", self.equations())),
            ]),
            chapter("input.power.limit", [
                Block::Text(format!("The highest power per active port, rounded down to {} dB. PD is at the simulated power, where the limit is set.", self.device.rules.round.0)),
                Block::Explorer,
                Block::Table(self.result("limits", "input.power.limit", &limits).per_band_and_module()),
                Block::Figures(self.device.codebook.sections.iter().map(|section| self.limit_chart(section)).collect()),
                Block::Figures(self.device.codebook.sections.iter().filter_map(|section| self.phase_curve(section)).collect()),
            ]),
            chapter("Test plan", [plan_text.into(), Block::Table(self.result("test_plan", "Measurements to make", &plan))]),
        ]
    }

    fn settings(&self, project: &Project) -> Table {
        let (rules, has_fields) = (&self.device.rules, !self.pd.units().is_empty());
        let from_fields = |text: String| Cell::from(has_fields.then_some(text));
        settings_table(
            "settings",
            vec![
                ("Device", (&project.name).into()),
                ("Regime", rules.regime.to_string().into()),
                ("Simulated data", if has_fields { "E and H fields" } else { "averaged PD from another tool" }.into()),
                ("Metric", from_fields(self.pd.metric.to_string())),
                ("Window", from_fields(self.pd.window.to_string())),
                ("Averaging area (cm²)", Cell::exact(rules.area_cm2)),
                ("Stated design target (W/m²)", Cell::exact(rules.stated_target_w_m2)),
                ("Total uncertainty (dB)", Cell::exact(rules.total_uncertainty.map(|uncertainty| uncertainty.0))),
                ("TxAGC uncertainty (dB)", Cell::exact(rules.txagc_uncertainty.0)),
                ("delta_min per polarization group", rules.delta_min_per_group.into()),
                ("Limits rounded down to (dB)", Cell::exact(rules.round.0)),
            ],
        )
    }

    fn surfaces(&self) -> Table {
        let rows = self
            .device
            .modules
            .iter()
            .enumerate()
            .flat_map(|(index, module)| (0..module.surfaces.len()).map(move |surface| (index, module, surface)));
        let unit = |module: usize, surface: usize| {
            self.pd.units().iter().position(|unit| {
                self.device.codebook.sections[unit.section].module == module && unit.surface == surface
            })
        };
        Table::of(
            "surfaces",
            rows,
            &[
                ("module", &|(_, module, _)| (&module.name).into()),
                ("surface", &|(_, module, surface)| (&module.surfaces[*surface]).into()),
                ("in_limit", &|(_, module, surface)| (*surface < module.limiting_surfaces).into()),
                ("normal", &|(module, _, surface)| {
                    unit(*module, *surface)
                        .and_then(|unit| self.pd.units()[unit].normal)
                        .map(|normal| normal.to_string())
                        .into()
                }),
                ("plane", &|(module, _, surface)| {
                    unit(*module, *surface).map(|unit| self.analysis.grids[unit].to_string()).into()
                }),
            ],
        )
    }

    fn targets(&self) -> Table {
        let channels =
            self.device.bands.iter().flat_map(|band| band.channels.iter().map(move |channel| (band, channel)));
        let rows = channels.flat_map(|(band, channel)| {
            self.device.rules.criteria(channel.ghz).into_iter().map(move |criterion| (band, channel, criterion))
        });
        Table::of(
            "design_target",
            rows,
            &[
                ("band", &|(band, ..)| (&band.name).into()),
                ("channel", &|(_, channel, _)| (&channel.name).into()),
                ("frequency_ghz", &|(_, channel, _)| Cell::exact(channel.ghz)),
                ("simulated_power_dbm", &|(band, ..)| Cell::exact(band.sim_power.0)),
                ("area_cm2", &|(.., criterion)| Cell::exact(criterion.area_cm2)),
                ("limit_w_m2", &|(.., criterion)| Cell::digits(criterion.limit_w_m2, 5)),
                ("design_target_w_m2", &|(.., criterion)| Cell::digits(criterion.target_w_m2, 5)),
            ],
        )
    }

    fn measurements(&self, purpose: Purpose) -> Vec<Block<'a>> {
        let (name, text, results): (_, _, &[&str]) = match purpose {
            Purpose::Validation => (
                "validation",
                "delta = 10 log10(simulated / measured), both at the power of the measurement.",
                &["simulated_w_m2", "delta_db"],
            ),
            Purpose::Check => (
                "checks",
                "A check that reaches the design target, rescaled to its beam's limit, joins delta_min.",
                &["at_limit_w_m2", "design_target_w_m2", "in_delta_min"],
            ),
        };
        let all = self.result("deltas", "", &[]).table;
        let rows = all
            .rows
            .iter()
            .zip(&self.analysis.derivation.comparisons)
            .filter(|(_, comparison)| comparison.measurement.purpose == purpose);
        let table = Table {
            name: name.to_owned(),
            columns: all.columns.clone(),
            rows: rows.map(|(row, _)| row.clone()).collect(),
        };
        if table.rows.is_empty() {
            return vec![Block::Text(format!(
                "There is no {purpose} measurement. The test plan lists any that are due."
            ))];
        }
        let columns =
            [&["band", "module", "beam_id", "surface", "channel", "power_dbm", "measured_w_m2"], results].concat();
        vec![text.into(), Block::Table(owned(&format!("Measurements for {purpose}"), table).showing(&columns))]
    }

    fn equations(&self) -> Table {
        Table::of(
            "equations",
            &self.analysis.derivation.groups,
            &[
                ("group", &|group| group.name(self.device).into()),
                ("delta_min_db", &|group| Cell::fixed(group.delta_min.map(|delta| delta.0), 2)),
                ("condition", &|group| group.branch.condition().into()),
                ("input_power_limit", &|group| group.branch.equation().into()),
                ("correction_db", &|group| Cell::fixed(group.correction.0, 4)),
            ],
        )
    }

    fn at_the_limit(&self) -> Listing<'a> {
        let (device, limits) = (self.device, &self.analysis.derivation.limits);
        let value = |entry: usize, surface: &str| {
            let is_shown = |density: &&Density| {
                density.channel == device.band(entry).mid() && device.module(entry).surfaces[density.surface] == surface
            };
            self.analysis.densities[entry]
                .iter()
                .find(is_shown)
                .map(|density| at_limit(device, &limits[entry], density))
        };
        let keys = Table::of(
            "pd_at_limit",
            0..limits.len(),
            &[
                ("band", &|&entry| (&device.band(entry).name).into()),
                ("module", &|&entry| (&device.module(entry).name).into()),
                ("beam_id", &|&entry| device.codebook.ids(entry).0.into()),
                ("paired_with", &|&entry| device.codebook.ids(entry).1.into()),
            ],
        );
        let surfaces: indexmap::IndexSet<&str> =
            device.modules.iter().flat_map(|module| module.surface_names()).collect();
        let columns = surfaces.iter().map(|surface| {
            Table::of(
                "",
                0..limits.len(),
                &[(&format!("{surface} (W/m²)"), &|&entry| Cell::fixed(value(entry, surface), 3))],
            )
        });
        let first_surface = keys.columns.len();
        let mut listing = owned("PD at the limit", columns.fold(keys, Table::beside)).per_band_and_module();
        for section in &device.codebook.sections {
            for (column, surface) in surfaces.iter().enumerate() {
                let singles = device.singles(section).rev().filter_map(|entry| Some((entry, value(entry, surface)?)));
                listing.marked.extend(
                    singles.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(entry, _)| (entry, first_surface + column)),
                );
            }
        }
        listing
    }

    pub fn method(&self) -> Vec<String> {
        let metric = match self.pd.metric {
            Metric::Total => "the norm of Re S",
            Metric::NormalPlus => "the part of Re S along the outward normal, where positive",
            Metric::TotalPlus => {
                "the norm of Re S, in full up to 85° from the outward normal and falling to zero at 90°"
            }
            Metric::ModulusPlus => "the root sum of squares of tot+ and the norm of Im S",
        };
        let window = match self.pd.window {
            Window::Square => "an upright square, and the peak is the largest mean over every placement on the plane",
            Window::Rotating => {
                "a square turned in steps of 5°, and the peak is found by screening every turn across the plane and refining each crest"
            }
            Window::Circle => "a circle, and the peak is found by screening the plane and refining each crest",
        };
        let phase = match self.pd.phase_guarantee() {
            PhaseGuarantee::Bound => format!(
                "The value given is a proven upper bound over the phase, within {PHASE_TOLERANCE_DB} dB of the maximum."
            ),
            PhaseGuarantee::Search => format!(
                "The phase is searched to within {PHASE_TOLERANCE_DB} dB. This rests on the search for the window's \
                 place, which for this window is tested and has no proof."
            ),
            PhaseGuarantee::Sweep => format!(
                "This metric allows no proof: the phase is swept in steps of 5°, every crest is refined, \
                 and {PHASE_TOLERANCE_DB} dB is added."
            ),
        };
        let fields = [
            format!(
                "Fields are peak phasors, scaled to the simulated power per port. With S = E × H* / 2, the local density ({}) is {metric}.",
                self.pd.metric
            ),
            format!("The density is bilinear between samples. It is integrated exactly over {window}."),
            format!(
                "A pair's PD is the maximum over the relative phase of its two beams, per channel and surface. {phase}"
            ),
        ];
        let mut lines = if self.pd.units().is_empty() {
            vec![
                "The averaged densities, those of pairs included, come from another tool and are taken as given."
                    .to_owned(),
            ]
        } else {
            fields.to_vec()
        };
        lines.push("The scaling factor s is the design target over the highest PD on the module's surfaces and all channels. input.power.limit is the simulated power plus 10 log10(s), plus the part of delta_min that lies beyond the TxAGC uncertainty.".to_owned());
        lines
    }
}
