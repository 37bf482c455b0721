//! Scaling factors, delta_min and the limits.

use super::device::{Density, Device, Measurement, Purpose, governing, highest};
use crate::codebook::Beam;
use crate::finding::{Finding, Severity, counted};
use crate::names::named_enum;
use crate::problem::{Problem, Problems, Result};
use crate::units::{Db, Dbm};

/// A housing takes a few dB. More than this smells of a wrong unit or power.
const DOUBTFUL_DELTA: Db = Db(6.0);

/// Two simulations of one beam should agree this well.
const SAME_SIMULATION: Db = Db(0.5);

named_enum! {
    /// Where delta_min lies against the TxAGC uncertainty.
    Branch { Above = "above", Within = "within", Below = "below", Unmeasured = "unmeasured" }
}

impl Branch {
    pub fn equation(self) -> &'static str {
        match self {
            Self::Above => "P + 10 log10(s) + delta_min − u",
            Self::Below => "P + 10 log10(s) + delta_min + u",
            Self::Within | Self::Unmeasured => "P + 10 log10(s)",
        }
    }

    pub fn condition(self) -> &'static str {
        match self {
            Self::Above => "delta_min > u",
            Self::Within => "−u ≤ delta_min ≤ u",
            Self::Below => "delta_min < −u",
            Self::Unmeasured => "no measurement",
        }
    }
}

/// The TxAGC rule: only the part of delta_min beyond the uncertainty corrects the limit.
pub(super) fn correction(delta_min: Db, uncertainty: Db) -> (Branch, Db) {
    if delta_min > uncertainty {
        (Branch::Above, delta_min - uncertainty)
    } else if delta_min.0 < -uncertainty.0 {
        (Branch::Below, delta_min + uncertainty)
    } else {
        (Branch::Within, Db(0.0))
    }
}

/// The beams that share a delta_min.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub band: usize,
    pub module: usize,
    pub ant_type: String,
    /// Empty unless delta_min is kept per polarization group.
    pub polarization: String,
    /// The comparison with the smallest delta.
    pub set_by: Option<usize>,
    pub delta_min: Option<Db>,
    pub branch: Branch,
    pub correction: Db,
    pub provisional: bool,
}

impl Group {
    fn of(beam: &Beam, per_polarization: bool) -> Self {
        Self {
            band: beam.band,
            module: beam.module,
            ant_type: beam.ant_type.clone(),
            polarization: if per_polarization { beam.group.clone() } else { String::new() },
            set_by: None,
            delta_min: None,
            branch: Branch::Unmeasured,
            correction: Db(0.0),
            provisional: true,
        }
    }

    fn key(&self) -> (usize, usize, &str, &str) {
        (self.band, self.module, &self.ant_type, &self.polarization)
    }

    pub fn name(&self, device: &Device) -> String {
        let parts =
            [&device.bands[self.band].name, &device.modules[self.module].name, &self.ant_type, &self.polarization];
        parts.into_iter().filter(|part| !part.is_empty()).map(String::as_str).collect::<Vec<_>>().join(" ")
    }
}

/// A measurement beside the simulation.
#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub measurement: Measurement,
    /// At the measurement's power.
    pub simulated_w_m2: f64,
    pub delta: Db,
    pub in_delta_min: bool,
    /// The measurement, rescaled to its beam's limit.
    pub at_limit_w_m2: f64,
}

impl Comparison {
    pub fn reaches_target(&self) -> bool {
        self.at_limit_w_m2 >= self.measurement.criterion.target_w_m2
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub entry: usize,
    pub worst: Density,
    pub scaling_factor: f64,
    /// The group whose correction applies.
    pub group: usize,
    pub provisional: bool,
    pub unrounded: Dbm,
    pub rounded: Dbm,
}

#[derive(Debug)]
pub(crate) struct Derivation {
    /// One per entry of the codebook.
    pub limits: Vec<Limit>,
    pub groups: Vec<Group>,
    pub comparisons: Vec<Comparison>,
    pub findings: Vec<Finding>,
    group_of_beam: Vec<usize>,
}

/// `densities` holds, per entry of the codebook, its density on every channel and surface.
pub(crate) fn derive(
    device: &Device,
    densities: &[Vec<Density>],
    measurements: &[Measurement],
) -> Result<Derivation, Problems> {
    let (mut groups, mut group_of_beam) = (Vec::<Group>::new(), Vec::new());
    for beam in &device.codebook.beams {
        let own = Group::of(beam, device.rules.delta_min_per_group);
        group_of_beam.push(groups.iter().position(|group| group.key() == own.key()).unwrap_or(groups.len()));
        groups.extend((group_of_beam.last() == Some(&groups.len())).then_some(own));
    }
    let worst = Problems::gather(densities.iter().enumerate().map(|(entry, own)| worst_density(device, entry, own)))?;
    let mut findings = Vec::new();
    let comparisons = Problems::gather(
        measurements
            .iter()
            .map(|measurement| compare(device, &densities[measurement.entry], measurement, &mut findings)),
    )?;
    let mut derivation = Derivation { limits: Vec::new(), groups, comparisons, findings, group_of_beam };
    // Each round takes in at least one more check, and limits only fall.
    loop {
        derivation.set_delta_min(device);
        derivation.limits = worst
            .iter()
            .enumerate()
            .map(|(entry, worst)| derivation.limit(device, entry, device.codebook.entries[entry].beams(), worst))
            .collect();
        let mut joined = false;
        for comparison in &mut derivation.comparisons {
            let measurement = &comparison.measurement;
            comparison.at_limit_w_m2 = measurement.measured_w_m2
                * derivation.limits[measurement.entry].rounded.above(measurement.power).ratio();
            if !comparison.in_delta_min && comparison.reaches_target() {
                (comparison.in_delta_min, joined) = (true, true);
            }
        }
        if !joined {
            derivation.review(device);
            return Ok(derivation);
        }
    }
}

fn worst_density(device: &Device, entry: usize, densities: &[Density]) -> Result<Density> {
    let worst = governing(densities.iter().filter(|density| density.surface < device.module(entry).limiting_surfaces));
    worst.filter(|worst| worst.pd_w_m2.is_normal() && worst.share_of_target().is_normal()).cloned().ok_or_else(|| {
        let cause =
            format!("the power density of {} is zero on every surface, so it has no limit", device.entry_name(entry));
        device.beam(entry).problem(cause, "check its weights, its exports and the surfaces' normals")
    })
}

fn compare(
    device: &Device,
    densities: &[Density],
    measurement: &Measurement,
    findings: &mut Vec<Finding>,
) -> Result<Comparison> {
    let place = format!("{}, line {}", measurement.file, measurement.line);
    let same_case = |density: &&Density| {
        (density.channel, density.criterion) == (measurement.channel, measurement.criterion)
            && device.module(measurement.entry).surfaces[density.surface] == measurement.surface
    };
    let ours = densities.iter().find(same_case).map(|density| density.pd_w_m2);
    let gain = measurement.power.above(device.band(measurement.entry).sim_power).ratio();
    let apart = |a: f64, b: f64| Db::from_ratio(a / b).0.abs();
    let simulated_w_m2 = match (measurement.simulated_w_m2, ours) {
        (Some(given), Some(ours)) if apart(given, ours * gain) < apart(given, ours).min(SAME_SIMULATION.0) => {
            let message = "simulated_w_m2 matches the simulation at this row's power_dbm, not at sim_power_dbm, and was taken so.";
            findings.push(Finding::note("simulated-at-measured-power", place, message));
            given
        }
        (Some(given), ours) => {
            if let Some(ours) = ours.filter(|&ours| apart(given, ours) > SAME_SIMULATION.0) {
                let message = format!(
                    "simulated_w_m2 is used, but differs from this project's simulation ({given} against {ours:.3} W/m² in the first row). Give it at sim_power_dbm, or leave it out."
                );
                findings.push(Finding::warning("simulated-differs", place, message));
            }
            given * gain
        }
        (None, ours) => ours.unwrap_or(0.0) * gain,
    };
    let delta = Db::from_ratio(simulated_w_m2 / measurement.measured_w_m2);
    if !delta.0.is_finite() {
        let problem =
            Problem::new("the simulated density of this beam and surface is zero", "check the surface and its normal");
        return Err(problem.in_file(&measurement.file).at_line(measurement.line));
    }
    Ok(Comparison {
        measurement: measurement.clone(),
        simulated_w_m2,
        delta,
        in_delta_min: measurement.purpose == Purpose::Validation,
        at_limit_w_m2: 0.0,
    })
}

impl Derivation {
    pub(super) fn group_of(&self, device: &Device, single: usize) -> usize {
        self.group_of_beam[device.codebook.entries[single].first]
    }

    fn set_delta_min(&mut self, device: &Device) {
        for index in 0..self.groups.len() {
            let counts = |(_, comparison): &(usize, &Comparison)| {
                comparison.in_delta_min && self.group_of(device, comparison.measurement.entry) == index
            };
            let members: Vec<_> = self.comparisons.iter().enumerate().filter(counts).collect();
            let Some(&(set_by, smallest)) = highest(&members, |(_, comparison)| -comparison.delta.0) else { continue };
            let group = &mut self.groups[index];
            group.provisional = members.iter().all(|(_, comparison)| comparison.measurement.purpose == Purpose::Check);
            // A failed check alone may lower a limit, never raise it.
            let delta_min = if group.provisional { Db(smallest.delta.0.min(0.0)) } else { smallest.delta };
            (group.branch, group.correction) = correction(delta_min, device.rules.txagc_uncertainty);
            (group.set_by, group.delta_min) = (Some(set_by), Some(delta_min));
        }
    }

    /// The limit of these beams together, which lie in the band and module of `entry`.
    pub fn limit(
        &self,
        device: &Device,
        entry: usize,
        beams: impl Iterator<Item = usize> + Clone,
        worst: &Density,
    ) -> Limit {
        let groups = beams.map(|beam| self.group_of_beam[beam]);
        let strictness = |&group: &usize| {
            (self.groups[group].correction.0, self.groups[group].delta_min.map_or(f64::MIN, |delta| delta.0))
        };
        let group =
            groups.clone().reduce(|a, b| if strictness(&b) < strictness(&a) { b } else { a }).unwrap_or_default();
        let scaling_factor = worst.share_of_target().recip();
        let unrounded =
            device.band(entry).sim_power.plus(Db::from_ratio(scaling_factor) + self.groups[group].correction);
        Limit {
            entry,
            worst: worst.clone(),
            scaling_factor,
            group,
            provisional: groups.clone().any(|group| self.groups[group].provisional),
            unrounded,
            rounded: unrounded.rounded_down(device.rules.round),
        }
    }

    fn review(&mut self, device: &Device) {
        let mut kinds = indexmap::IndexMap::<_, (Finding, Vec<String>)>::new();
        for finding in self.findings.drain(..) {
            kinds.entry(finding.code).or_insert_with(|| (finding.clone(), Vec::new())).1.push(finding.place);
        }
        let mut findings: Vec<_> = kinds
            .into_values()
            .map(|(first, places)| Finding::grouped(first.severity, first.code, &places, first.message))
            .collect();
        for comparison in self
            .comparisons
            .iter()
            .filter(|comparison| comparison.measurement.purpose == Purpose::Check && comparison.in_delta_min)
        {
            let measurement = &comparison.measurement;
            let place = format!("{}, {}", device.entry_name(measurement.entry), measurement.surface);
            let (at_limit, target) = (comparison.at_limit_w_m2, measurement.criterion.target_w_m2);
            findings.push(Some(if comparison.reaches_target() {
                let message = format!("At its limit this beam measures {at_limit:.3} W/m², against a design target of {target:.3}, even with the measurement in delta_min. Correct the model, or lower the target.");
                Finding::error("check-over-target", place, message)
            } else {
                Finding::note("check-joined", place, format!("This check reached the design target, so it joined delta_min. At the new limit it gives {at_limit:.3} W/m²."))
            }));
        }
        let groups = |wanted: &dyn Fn(&Group) -> bool| {
            self.groups.iter().filter(|group| wanted(group)).map(|group| group.name(device)).collect::<Vec<_>>()
        };
        let provisional = counted(self.limits.iter().filter(|limit| limit.provisional).count(), "limit");
        let message = format!(
            "No validation measurement yet: {provisional} provisional. Measure what test_plan.csv lists, add it to `measurements` and run again."
        );
        findings.push(Finding::grouped(Severity::Warning, "provisional", &groups(&|group| group.provisional), message));
        let message = format!(
            "delta_min is over {} dB, and raises the limits accordingly. Check the unit and power_dbm of the measurements.",
            DOUBTFUL_DELTA.0
        );
        findings.push(Finding::grouped(
            Severity::Warning,
            "large-delta",
            &groups(&|group| group.delta_min > Some(DOUBTFUL_DELTA)),
            message,
        ));
        let at_edge = self.limits.iter().filter(|limit| limit.worst.touches_edge);
        let at_edge: Vec<String> = at_edge
            .map(|limit| {
                format!(
                    "{} on {}",
                    device.entry_name(limit.entry),
                    device.module(limit.entry).surfaces[limit.worst.surface]
                )
            })
            .collect();
        let message = format!(
            "For {} of {} limits the window at the governing peak touches the plane's edge, so the true peak may lie beyond it. Export larger planes; limits.csv marks each.",
            at_edge.len(),
            self.limits.len()
        );
        findings.push(Finding::grouped(Severity::Warning, "peak-at-edge", &at_edge, message));
        self.findings = findings.into_iter().flatten().collect();
    }
}
