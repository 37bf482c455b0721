//! Checks of the far fields: against the power that went in, and against the near fields. Thresholds are our choice.

use std::collections::HashMap;

use rayon::prelude::*;

use super::load::{Loaded, Traits};
use crate::coverage::Antenna;
use crate::field::same_frequency;
use crate::finding::{Finding, Findings, Severity};
use crate::index::{ChannelIndex, PortIndex, TypedIndex};
use crate::limits::Device;
use crate::pipeline::sanity::{DUPLICATE, MOST_FEEDS, OTHER_FREQUENCY, Surveyed};
use crate::project::{FarUnit, Project};
use crate::units::Db;

/// A solver's own power balance stays within this: HFSS's lossless horns reach 1.06.
const MOST_RADIATED: f64 = 1.15;

/// Even a port that is badly matched at a band's edge radiates more.
const LEAST_RADIATED: f64 = 0.02;

/// Between the project's power and the one that a file records.
const SAME_POWER_DB: f64 = 0.05;

/// A row of four ports has a beam of about 25°.
const WIDEST_STEP_DEG: f64 = 15.0;

const COARSE: &str = "The directions are far apart, so a beam's peak may lie between them. Export steps of 5° or less.";
const TOO_HIGH: &str = "The ports can radiate more than they are fed, so the EIRP is too high. Check the incident \
    power against the solver's drive. If each port's far field has its own phase centre, as HFSS's element \
    patterns do, name their index instead of a path.";
const TOO_LOW: &str = "Implausibly little of the incident power is radiated, so the EIRP is too low. \
    Check it against the solver's drive, and that the export holds r E in volts.";
const POWER_DIFFERS: &str = "The project states another incident power than the file or its index records, and \
    the project's was used. Correct it, or remove it so that the recorded one serves.";
const NEAR_OVER_FAR: &str = "More power passes through a near plane than is radiated in all, so the near and the \
    far fields do not belong together. Check the incident power of each, and that they are of the same port.";
const TURNED: &str = "The far fields are in a turned frame. Theta and phi are that frame's; no figure depends on it.";
const NO_GAIN: &str = "The codebook does not say how many ports these beams drive, so coverage.csv has no rows of \
    realized gain for their band. Add the column feeds.";

pub(super) struct Doubts<'a> {
    project: &'a Project,
    device: &'a Device,
    near: &'a [Surveyed<'a>],
    findings: Findings,
    /// By fingerprint, the name of the first far field that had it.
    first_with_content: HashMap<u64, String>,
    /// Each is a place with its own figure, so they are gathered apart.
    too_high: Vec<String>,
}

/// One port or beam on one channel.
#[derive(Clone, Copy)]
struct Exported<'a> {
    unit: &'a FarUnit,
    channel: ChannelIndex,
    port: PortIndex,
    traits: Traits,
}

impl<'a> Doubts<'a> {
    pub fn new(project: &'a Project, device: &'a Device, near: &'a [Surveyed<'a>]) -> Self {
        Self {
            project,
            device,
            near,
            findings: Findings::default(),
            first_with_content: HashMap::new(),
            too_high: Vec::new(),
        }
    }

    pub fn check(&mut self, unit: &FarUnit, loaded: &Loaded) {
        for (channel, port, _) in unit.sources() {
            let export = Exported { unit, channel, port, traits: loaded.traits[channel][port] };
            self.check_content(export);
            self.check_power(export);
            self.check_against_near_fields(export);
        }
        if !unit.per_beam {
            self.check_ports_together(unit, loaded);
        }
        if loaded.antennas.iter().any(|antenna| antenna.sphere.is_turned()) {
            self.findings.note("far-frame-turned", self.section_name(unit), TURNED);
        }
        if loaded.antennas.iter().any(|antenna| antenna.sphere.has_a_step_over(WIDEST_STEP_DEG)) {
            self.findings.note("far-coarse-grid", self.section_name(unit), COARSE);
        }
    }

    pub fn into_findings(self) -> Vec<Finding> {
        let too_high = Finding::grouped(Severity::Warning, "far-power-too-high", &self.too_high, TOO_HIGH);
        too_high.into_iter().chain(self.findings.into_vec()).collect()
    }

    /// `n261 QTM0`.
    fn section_name(&self, unit: &FarUnit) -> String {
        self.device.section_name(&self.device.codebook.sections[unit.section])
    }

    /// `n261 QTM0 port 3`.
    fn source_name(&self, Exported { unit, port, .. }: Exported) -> String {
        format!("{} {} {}", self.section_name(unit), unit.source_noun(), unit.names[port])
    }

    fn check_content(&mut self, export: Exported) {
        let Exported { unit, channel, port, traits } = export;
        let channel_ghz = self.device.bands[self.device.codebook.sections[unit.section].band].channels[channel].ghz;
        let file = self.project.relative(&unit.channels[channel][port].path);
        let name = format!("{}: {file}", self.source_name(export));
        if let Some(ghz) = traits.file_ghz.filter(|&ghz| !same_frequency(ghz, channel_ghz)) {
            self.findings.warn(
                "frequency-differs",
                format!("{name} ({ghz} GHz for {channel_ghz} GHz)"),
                OTHER_FREQUENCY,
            );
        }
        match self.first_with_content.get(&traits.fingerprint) {
            Some(first) => self.findings.warn("duplicate-field", format!("{name} = {first}"), DUPLICATE),
            None => drop(self.first_with_content.insert(traits.fingerprint, name)),
        }
    }

    fn check_power(&mut self, export: Exported) {
        let Traits { incident_w, recorded_w, radiated, .. } = export.traits;
        let name = self.source_name(export);
        if let Some(recorded_w) = recorded_w
            && Db::from_ratio(incident_w / recorded_w).0.abs() > SAME_POWER_DB
        {
            let place = format!("{name} ({incident_w:.3e} W for {recorded_w:.3e} W)");
            self.findings.warn("far-power-differs", place, POWER_DIFFERS);
        }
        if radiated < LEAST_RADIATED {
            self.findings.warn("far-power-too-low", &name, TOO_LOW);
        }
        if !export.unit.per_beam {
            return;
        }
        let codebook = &self.device.codebook;
        let beam = &codebook.beams.within(codebook.sections[export.unit.section].beams)[export.port.position()];
        if beam.ports_fed().is_none() {
            self.findings.note("no-gain", &name, NO_GAIN);
        }
        let most_ports = beam.ports_fed().unwrap_or(MOST_FEEDS);
        if radiated > MOST_RADIATED * most_ports && !self.too_high.contains(&name) {
            self.too_high.push(name);
        }
    }

    /// Ports whose phases refer to different points pass one by one, and show it only together.
    fn check_ports_together(&mut self, unit: &FarUnit, loaded: &Loaded) {
        let antennas = loaded.antennas.iter().as_slice();
        let most = antennas.par_iter().map(Antenna::most_radiated).reduce(|| 0.0, f64::max);
        if most > MOST_RADIATED {
            self.too_high.push(format!("{} (up to {most:.2} times)", self.section_name(unit)));
        }
    }

    /// Where both are exported per port, or both per beam.
    fn check_against_near_fields(&mut self, export: Exported) {
        let Exported { unit: far, channel, port, traits } = export;
        for Surveyed { unit, survey } in self.near {
            if unit.section != far.section || unit.channel != channel || unit.per_beam != far.per_beam {
                continue;
            }
            // Both list their ports or beams in the same order.
            let passed = survey.sources[port.position()].net_w.abs() / unit.sources[port].incident_w;
            if passed > MOST_RADIATED * traits.radiated {
                let place = format!("{} on {}", self.source_name(export), unit.face(self.device).name);
                self.findings.warn("near-over-far", place, NEAR_OVER_FAR);
            }
        }
    }
}
