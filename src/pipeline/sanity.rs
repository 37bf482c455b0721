//! Checks of the exports for the mistakes that understate exposure. One finding per kind.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::load::{Survey, Traits};
use crate::field::same_frequency;
use crate::finding::{Finding, Severity};
use crate::project::{Pd, Project, Source, Unit};

/// Sampling and a solver's own power balance stay well within this.
const MOST_POWER: f64 = 1.1;

/// A module sends most of its power through its nearest surface; 0.5 is usual.
const LEAST_POWER: f64 = 0.08;

/// Assumed of a beam whose codebook gives no count, when judging too much power.
const MOST_FEEDS: f64 = 16.0;

/// Net inward flux beyond this share of the flux either way is no eddy.
const INWARD_SHARE: f64 = 0.2;

struct Exported<'a> {
    unit: &'a Unit,
    source: &'a Source,
    traits: &'a Traits,
    /// The least and the most power that the ports were given together.
    driven_w: [f64; 2],
}

pub(super) fn findings(project: &Project, pd: &Pd, surveys: &[(&Unit, &Survey)]) -> Vec<Finding> {
    let device = &pd.device;
    let mut exports = Vec::new();
    for (unit, survey) in surveys {
        let beams = &device.codebook.beams[device.codebook.sections[unit.section].beams.clone()];
        for (index, (source, traits)) in unit.sources.iter().zip(&survey.sources).enumerate() {
            let feeds = if unit.per_beam {
                beams[index].feeds.map_or([1.0, MOST_FEEDS], |feeds| [1.0, feeds.into()])
            } else {
                [1.0; 2]
            };
            exports.push(Exported { unit, source, traits, driven_w: feeds.map(|feeds| feeds * source.incident_w) });
        }
    }
    let file = |export: &Exported, which: usize| project.relative(&export.source.paths[which]);
    let each_file = || exports.iter().flat_map(|export| [(export, 0), (export, 1)]);
    let mut findings = Vec::new();
    let mut warn = |code, places: IndexSet<String>, message: &str| {
        findings.extend(Finding::grouped(Severity::Warning, code, &Vec::from_iter(places), message))
    };

    let share = |export: &Exported, bound: usize| export.traits.net_w.abs() / export.driven_w[bound];
    let most = exports.iter().map(|export| share(export, 1)).fold(0.0, f64::max);
    warn(
        "power-too-high",
        exports
            .iter()
            .filter(|export| share(export, 1) > MOST_POWER)
            .map(|export| export.unit.plane_name(device))
            .collect(),
        &format!(
            "More power passes through the surface than went in, up to {most:.3} times as much. Check power_dbm against the solver's drive, and the units of the export."
        ),
    );
    let mut best = indexmap::IndexMap::<_, (f64, &Exported)>::new();
    for export in &exports {
        let known =
            best.entry((export.unit.section, export.unit.channel, &export.source.name)).or_insert((0.0, export));
        known.0 = known.0.max(share(export, 0));
    }
    let least = best.values().map(|(share, _)| *share).fold(1.0, f64::min);
    let name = |export: &Exported| {
        format!(
            "{} {} {}",
            device.section_name(&device.codebook.sections[export.unit.section]),
            export.unit.source_noun(),
            export.source.name
        )
    };
    warn(
        "power-too-low",
        best.values().filter(|(share, _)| *share < LEAST_POWER).map(|(_, export)| name(export)).collect(),
        &format!(
            "Implausibly little of the incident power passes through any surface, down to {least:.1e} of it, so the limits may be far too high. Check power_dbm against the solver's drive, the units of the export, and that the module's nearest surface is listed."
        ),
    );
    let is_inward = |(unit, survey): &&(&Unit, &Survey)| {
        let total = |part: fn(&Traits) -> f64| {
            survey
                .sources
                .iter()
                .zip(&unit.sources)
                .map(|(traits, source)| part(traits) / source.incident_w)
                .sum::<f64>()
        };
        unit.normal.is_some_and(|normal| {
            normal.axis != survey.grid.flat_axis
                || normal.sign * total(|traits| traits.net_w) < -INWARD_SHARE * total(|traits| traits.gross_w)
        })
    };
    warn(
        "flux-against-normal",
        surveys.iter().filter(is_inward).map(|(unit, _)| unit.plane_name(device)).collect(),
        "The net flux does not run along the declared normal. Correct the normal under [pd.surfaces], or check that these are the surface's files.",
    );
    let detuned = |(export, which): (&Exported, usize)| {
        let ghz = export.traits.file_ghz[which].filter(|&ghz| !same_frequency(ghz, export.unit.ghz))?;
        Some(format!("{} ({ghz} GHz for {} GHz)", file(export, which), export.unit.ghz))
    };
    warn(
        "frequency-differs",
        each_file().filter_map(detuned).collect(),
        "The file's frequency differs from the channel's. Export the channel's frequency, or correct channels_ghz.",
    );
    let mut seen = HashMap::new();
    let duplicates = each_file().filter_map(|own| {
        let first = *seen.entry(own.0.traits.fingerprints[own.1]).or_insert(own);
        (!std::ptr::eq(first.0, own.0)).then(|| format!("{} = {}", file(own.0, own.1), file(first.0, first.1)))
    });
    warn(
        "duplicate-field",
        duplicates.collect(),
        "The same content is given for two ports, beams, channels or surfaces. Export each with its own excitation and frequency, and check the path's placeholders.",
    );
    let is_coarse = |(unit, survey): &&(&Unit, &Survey)| survey.grid.is_coarse_at(unit.ghz);
    warn(
        "coarse-grid",
        surveys
            .iter()
            .filter(is_coarse)
            .map(|(unit, survey)| format!("{} ({:.2} mm)", unit.plane_name(device), survey.grid.largest_step_mm()))
            .collect(),
        "The grid is coarser than a quarter wavelength, so a peak may fall between samples. Export with a finer step, such as 1 mm.",
    );
    warn(
        "zero-patch",
        each_file()
            .filter_map(|(export, which)| {
                Some(format!("{} at {:?} mm", file(export, which), export.traits.zero_patch_mm[which]?))
            })
            .collect(),
        "A patch of the plane is exactly zero, as CST writes it outside the model or inside metal. Enlarge the solved region so that it holds the whole plane.",
    );
    warn(
        "local-frame",
        exports.iter().filter(|export| export.traits.local_frame).map(|export| file(export, 0)).collect(),
        "The request has its own turned axes. Positions, slices and normals are taken in those axes; check the declared normal.",
    );
    findings
}
