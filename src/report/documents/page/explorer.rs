//! The data for the page's explorer, which shows any beam or pair on its surfaces. The scripts rely on these keys.

use indexmap::IndexMap;
use serde_json::{Value, json};

use crate::assess::{BeamMaps, PdResults};
use crate::density::{Metric, Placement};
use crate::device::Housing;
use crate::evaluate::HIGHEST_LEVEL;
use crate::index::{EntryIndex, UnitIndex};
use crate::limits::{PowerLimit, RatedDensity, lowest_entry};
use crate::report::plots::{DECIBEL_RANGE, axis_titles, colour};
use crate::table::significant;

/// The geometry of each set of planes, by its units. The scripts call such a set a stage. It is stored once for all
/// beams of a module whose limits are set on the same channel.
type PlaneSets = IndexMap<Vec<UnitIndex>, Value>;

/// Returns JSON that is safe inside a script element.
pub(super) fn json(results: Option<&PdResults>) -> String {
    let Some(results) = results else { return "null".to_owned() };
    let entries = results.pd.device.codebook.entries.span();
    let mut plane_sets = PlaneSets::new();
    let described: Vec<Value> = entries.iter().map(|entry| describe_entry(results, entry, &mut plane_sets)).collect();
    let colours: Vec<[u8; 3]> = (0..=255).map(|level| colour(f64::from(level) / 255.0)).collect();
    let data = json!({
        "entries": described,
        "lowest": lowest_entry(&results.derivation.limits, entries.iter()).map(|entry| entries.offset_of(entry)),
        "stages": plane_sets.into_values().collect::<Value>(),
        "colours": colours,
        "highestLevel": HIGHEST_LEVEL,
        "decibelRange": DECIBEL_RANGE,
        "isExactBetweenFrames": results.pd.method.metric == Metric::Total,
        // The scripts scale and move this outline, which is that of 1 cm² around the origin.
        "outline": results.pd.method.window.outline_mm(1.0, Placement::default()),
    });
    data.to_string().replace('<', "\\u003c")
}

fn describe_entry(results: &PdResults, entry: EntryIndex, plane_sets: &mut PlaneSets) -> Value {
    let device = &results.pd.device;
    let limit = &results.derivation.limits[entry];
    let row = |density: &RatedDensity| {
        let channel = device.channel_name(entry, density.channel);
        let surface = device.surface_name(entry, density.surface);
        json!([channel, surface, density.criterion.area_cm2, significant(density.pd_w_m2, 4)])
    };
    let printed = |limit: &PowerLimit| format!("{:.*}", results.pd.rules.decimals(), limit.rounded.0);
    let other_states = results.derivation.limits_of(entry).filter(|other| other.state != limit.state);
    let in_other_state = |other: &PowerLimit| json!([device.state_name(other.state), printed(other)]);
    let densities = results.densities[entry].iter().filter(|density| density.state == limit.worst.state);
    json!({
        "band": device.band(entry).name,
        "module": device.module(entry).name,
        "label": device.codebook.label(entry),
        "limit": printed(limit),
        "state": device.state_name(limit.state),
        "otherStates": other_states.map(in_other_state).collect::<Value>(),
        "backoff": limit.backoff.0,
        "provisional": limit.provisional,
        "power": device.band(entry).sim_power.0,
        "worst": row(&limit.worst),
        "phase": limit.worst.phase_deg.map(to_hundredths),
        "densities": densities.map(row).collect::<Value>(),
        "scene": results.beam_maps(entry).map(|maps| describe_maps(results, entry, maps, plane_sets)),
    })
}

fn describe_maps(results: &PdResults, entry: EntryIndex, maps: &BeamMaps, plane_sets: &mut PlaneSets) -> Value {
    let window = |at: Placement| [at.u_mm, at.v_mm, at.turn_deg].map(to_hundredths);
    let plane_set = plane_sets.entry(maps.per_surface.iter().map(|(unit, _)| *unit).collect());
    let plane_set_index = plane_set.index();
    plane_set.or_insert_with(|| describe_planes(results, entry, maps));
    json!({
        "stage": plane_set_index,
        "films": maps.per_surface.iter().map(|(_, map)| json!([map.top_w_m2 as f32, map.packed])).collect::<Value>(),
        "governing": results.governing_map(entry, maps),
        "window": results.governing_window(entry, maps).map(window),
        "curve": maps.phase_curve.iter().map(|sample| significant(sample.pd_w_m2.into(), 4)).collect::<Value>(),
        "windows": maps.phase_curve.iter().map(|sample| window(sample.placement)).collect::<Vec<_>>(),
    })
}

fn describe_planes(results: &PdResults, entry: EntryIndex, maps: &BeamMaps) -> Value {
    let net = results.unfolded_planes(entry, maps);
    let mut planes = Vec::new();
    for (flap, (unit, _)) in net.flaps.iter().zip(&maps.per_surface) {
        let grid = &results.maps.grids[unit];
        let [u, v] = [&grid.u_mm, &grid.v_mm].map(|mm| Vec::from_iter(mm.iter().copied().map(to_hundredths)));
        planes.push(json!({
            "origin": grid.position_mm(0.0, 0.0),
            "directions": grid.mesh_directions(),
            "titles": axis_titles(grid),
            "u": u,
            "v": v,
            "flap": flap,
        }));
    }
    let layout = results.layout_of_maps(entry);
    let faces = |housing: Housing| {
        Housing::FACES.map(|outward| json!({ "outward": outward, "corners": housing.corners_of_face_mm(outward) }))
    };
    json!({
        "planes": planes,
        "net": { "bounds": net.bounds, "textSize": net.text_mm },
        "housing": layout.housing.into_iter().flat_map(faces).collect::<Value>(),
        "module": layout.position_mm(),
    })
}

fn to_hundredths(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}
