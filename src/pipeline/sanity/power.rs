//! The power through each plane, against the power that went in. All thresholds are our choice.

use indexmap::IndexMap;

use super::exports::{Exported, Exports};
use crate::finding::Findings;

/// Sampling and a solver's own power balance stay well within this.
const MOST_POWER: f64 = 1.1;

/// A module sends most of its power through its nearest surface; 0.5 is usual.
const LEAST_POWER: f64 = 0.08;

/// Against the median of a module's ports. Their matching and their place account for less.
const LEAST_AMONG_PORTS: f64 = 0.35;

/// Assumed of a beam whose codebook gives no count, when judging too much power.
pub(in crate::pipeline) const MOST_FEEDS: f64 = 16.0;

/// CST's default signal has a peak power of 1 W, and so this mean power.
const CST_DEFAULT_W: f64 = 0.5;

const UNEVEN: &str = "Far less power passes the surfaces from these ports than from the module's others, \
    so beams that use them may get too high a limit. Check that each was exported at the stated drive.";
const DRIVE_SHARED: &str = "Beams of many ports give little more power than beams of few, as if each beam's ports \
    had shared one drive. The stated power is per port: give each beam's in a table under `power`.";
const CST_DRIVE: &str = "CST's default drive of 1 W is a peak value: the mean is 0.5 W, or 26.99 dBm. These exports \
    are stated at 30 dBm, and none shows more than 0.5 W. Unless you changed the drive, state power_dbm = 26.99.";

/// How many ports at full power an export's drive amounts to, as far as the codebook tells.
struct Ports {
    fewest: f64,
    most: f64,
}

impl Ports {
    fn of(export: &Exported) -> Self {
        let exactly = |count: f64| Self { fewest: count, most: count };
        let Some(beam) = export.beam else { return exactly(1.0) };
        beam.ports_fed().map_or(Self { fewest: 1.0, most: MOST_FEEDS }, exactly)
    }
}

/// The net power through the plane, over the power of one port.
fn passed(export: &Exported) -> f64 {
    export.traits.net_w.abs() / export.source.incident_w
}

pub(super) fn check(exports: &Exports, findings: &mut Findings) {
    too_high(exports, findings);
    let channels = best_per_source(exports);
    too_low(exports, &channels, findings);
    for sources in &channels {
        uneven_ports(exports, sources, findings);
        shared_drive(exports, sources, findings);
    }
    cst_default_drive(exports, findings);
}

/// Per band, module and channel: each port or beam, on the surface that most of its power passes.
fn best_per_source<'a>(exports: &'a Exports) -> Vec<Vec<&'a Exported<'a>>> {
    let mut channels = IndexMap::<_, IndexMap<_, &Exported>>::new();
    for export in &exports.all {
        let sources = channels.entry((export.unit.section, export.unit.channel)).or_default();
        let best = sources.entry((export.unit.per_beam, &export.source.name)).or_insert(export);
        if passed(export) > passed(best) {
            *best = export;
        }
    }
    channels.into_values().map(|sources| sources.into_values().collect()).collect()
}

fn too_high(exports: &Exports, findings: &mut Findings) {
    let share = |export: &Exported| passed(export) / Ports::of(export).most;
    let most = exports.all.iter().map(share).fold(0.0, f64::max);
    let message = format!(
        "More power passes through the surface than went in, up to {most:.3} times as much. \
         Check power_dbm against the solver's drive, and the units of the export."
    );
    for export in exports.all.iter().filter(|export| share(export) > MOST_POWER) {
        findings.warn("power-too-high", exports.plane_name(export.unit), &message);
    }
}

fn too_low(exports: &Exports, channels: &[Vec<&Exported>], findings: &mut Findings) {
    let share = |export: &Exported| passed(export) / Ports::of(export).fewest;
    let least = channels.iter().flatten().map(|export| share(export)).fold(1.0, f64::min);
    let message = format!(
        "Implausibly little of the incident power passes through any surface, down to {least:.1e} of it, so the \
         limits may be far too high. Check power_dbm against the solver's drive, the units of the export, \
         and that the module's nearest surface is listed."
    );
    for export in channels.iter().flatten().filter(|export| share(export) < LEAST_POWER) {
        findings.warn("power-too-low", exports.source_name(export), &message);
    }
}

fn uneven_ports(exports: &Exports, sources: &[&Exported], findings: &mut Findings) {
    let ports = sources.iter().filter(|export| export.beam.is_none());
    let mut shares: Vec<f64> = ports.clone().map(|export| passed(export)).collect();
    shares.sort_by(f64::total_cmp);
    let Some(median) = shares.get(shares.len() / 2) else { return };
    // Under the lower bound there is a warning already.
    for export in ports.filter(|export| (LEAST_POWER..LEAST_AMONG_PORTS * median).contains(&passed(export))) {
        findings.warn("power-uneven", exports.source_name(export), UNEVEN);
    }
}

/// The best beam of N ports passes about N times the power of one. With a shared drive it passes the same.
fn shared_drive(exports: &Exports, sources: &[&Exported], findings: &mut Findings) {
    let mut by_type = IndexMap::<&str, Vec<&Exported>>::new();
    for export in sources {
        if let Some(beam) = export.beam.filter(|beam| beam.feeds.is_some()) {
            by_type.entry(&beam.ant_type).or_default().push(export);
        }
    }
    for beams in by_type.values() {
        let ports = |export: &&Exported| Ports::of(export).most;
        let fewest = beams.iter().map(ports).fold(f64::MAX, f64::min);
        let most = beams.iter().map(ports).fold(0.0, f64::max);
        let best_of = |count: f64| {
            beams.iter().filter(|export| ports(export) == count).map(|export| passed(export)).fold(0.0, f64::max)
        };
        // Halfway between the two, in decibels.
        if most >= 2.0 * fewest && best_of(most) < (most / fewest).sqrt() * best_of(fewest) {
            findings.warn("drive-shared", exports.section_name(beams[0].unit), DRIVE_SHARED);
        }
    }
}

fn cst_default_drive(exports: &Exports, findings: &mut Findings) {
    let mut by_section = IndexMap::<_, Vec<&Exported>>::new();
    for export in exports.all.iter().filter(|export| export.traits.is_from_cst) {
        let is_at_one_watt = (export.source.incident_w - 1.0).abs() < 1e-6;
        if is_at_one_watt {
            by_section.entry(export.unit.section).or_default().push(export);
        }
    }
    for section in by_section.values() {
        if most_seen_leaving(section) <= MOST_POWER * CST_DEFAULT_W {
            findings.warn("cst-drive", exports.section_name(section[0].unit), CST_DRIVE);
        }
    }
}

/// The largest share of its drive that any port or beam is seen to radiate.
/// What passes two planes in opposite directions is not the same power, so it adds.
fn most_seen_leaving(exports: &[&Exported]) -> f64 {
    let mut ranges = IndexMap::new();
    for export in exports {
        let along_axis = export.traits.net_w / export.source.incident_w / Ports::of(export).most;
        let key = (export.unit.channel, &export.source.name, export.grid.flat_axis);
        let (lowest, highest) = ranges.entry(key).or_insert((0.0, 0.0));
        *lowest = along_axis.min(*lowest);
        *highest = along_axis.max(*highest);
    }
    ranges.values().map(|(lowest, highest)| highest - lowest).fold(0.0, f64::max)
}
