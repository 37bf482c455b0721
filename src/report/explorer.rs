//! The data behind the page's view of any beam or pair.

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::pd_figures::placement;
use super::pd_part::PdPart;
use super::plots::{DECIBEL_RANGE, colour};
use crate::density::{Metric, Placement};
use crate::index::{EntryIndex, UnitIndex};
use crate::limits::Density;
use crate::pipeline::{HIGHEST_LEVEL, Scene};
use crate::table::significant;

/// The planes that scenes are shown on, by their units. All beams of a module that one channel governs share one.
type Stages = IndexMap<Vec<UnitIndex>, Value>;

/// JSON that is safe inside a script element.
pub(super) fn data(part: Option<&PdPart>) -> String {
    let Some(part) = part else { return "null".to_owned() };
    let entries = part.device.codebook.entries.span();
    let mut stages = Stages::new();
    let described: Vec<Value> = entries.iter().map(|entry| describe(part, entry, &mut stages)).collect();
    let colours: Vec<[u8; 3]> = (0..=255).map(|level| colour(f64::from(level) / 255.0)).collect();
    let data = json!({
        "entries": described,
        "lowest": part.analysis.derivation.lowest(entries).map(|entry| entries.offset_of(entry)),
        "stages": stages.into_values().collect::<Value>(),
        "colours": colours,
        "highestLevel": HIGHEST_LEVEL,
        "decibelRange": DECIBEL_RANGE,
        "isExactBetweenFrames": part.pd.method.metric == Metric::Total,
        // Of 1 cm², around the origin.
        "outline": part.pd.method.window.outline_mm(1.0, Placement::default()),
    });
    data.to_string().replace('<', "\\u003c")
}

fn describe(part: &PdPart, entry: EntryIndex, stages: &mut Stages) -> Value {
    let device = part.device;
    let limit = &part.analysis.derivation.limits[entry];
    let row = |density: &Density| {
        let channel = device.channel_name(entry, density.channel);
        let surface = device.surface_name(entry, density.surface);
        json!([channel, surface, density.criterion.area_cm2, significant(density.pd_w_m2, 4)])
    };
    json!({
        "band": device.band(entry).name,
        "module": device.module(entry).name,
        "label": device.codebook.label(entry),
        "limit": format!("{:.*}", device.rules.decimals(), limit.rounded.0),
        "provisional": limit.provisional,
        "power": device.band(entry).sim_power.0,
        "worst": row(&limit.worst),
        "phase": limit.worst.phase_deg.map(hundredths),
        "densities": part.analysis.densities[entry].iter().map(row).collect::<Value>(),
        "scene": part.scene(entry).map(|own| scene(part, own, &limit.worst, stages)),
    })
}

fn hundredths(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn window(at: Placement) -> [f64; 3] {
    [at.u_mm, at.v_mm, at.turn_deg].map(hundredths)
}

fn scene(part: &PdPart, scene: &Scene, worst: &Density, stages: &mut Stages) -> Value {
    let units: Vec<UnitIndex> = scene.films.iter().map(|(unit, _)| *unit).collect();
    let governing = units.iter().position(|&unit| part.pd.units()[unit].surface == worst.surface);
    let at_worst = governing.and_then(|film| placement(worst, &part.analysis.views.grids[&units[film]]));
    let slot = stages.entry(units);
    let stage_index = slot.index();
    slot.or_insert_with(|| stage(part, scene));
    let films = scene.films.iter().map(|(_, film)| json!([film.top_w_m2 as f32, film.packed]));
    json!({
        "stage": stage_index,
        "films": films.collect::<Value>(),
        "governing": governing,
        "window": at_worst.map(window),
        "curve": scene.curve.iter().map(|step| significant(step.pd_w_m2.into(), 4)).collect::<Value>(),
        "windows": scene.curve.iter().map(|step| window(step.placement)).collect::<Vec<_>>(),
    })
}

fn stage(part: &PdPart, scene: &Scene) -> Value {
    let mut planes = Vec::new();
    for (flap, (unit, _)) in part.net(scene).into_iter().zip(&scene.films) {
        let grid = &part.analysis.views.grids[unit];
        let [u_mm, v_mm] = [&grid.u_mm, &grid.v_mm].map(|lines| Vec::from_iter(lines.iter().copied().map(hundredths)));
        planes.push(json!({ "axis": grid.flat_axis, "offset": grid.offset_mm, "u": u_mm, "v": v_mm, "flap": flap }));
    }
    planes.into()
}
