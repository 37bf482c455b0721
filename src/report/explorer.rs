//! The data behind the page's view of any beam or pair.

use serde_json::{Value, json};

use super::plots::colour;
use crate::field::{AXES, Grid};
use crate::index::EntryIndex;
use crate::limits::{Density, Device, Limit};
use crate::pipeline::{Outcome, View};
use crate::project::{Pd, Project};
use crate::table::significant;

/// JSON that is safe inside a script element.
pub(super) fn data(project: &Project, outcome: &Outcome) -> String {
    let Some((pd, analysis)) = outcome.with_pd(project) else { return "null".to_owned() };
    // Many pictures share a grid, so each is written once.
    let mut grids = Vec::new();
    let mut pictures = analysis.densities.span().map(|_| Value::Null);
    for view in analysis.views.iter().filter(|view| view.governs) {
        let grid_index = find_or_add(&mut grids, &view.picture.grid);
        pictures[view.entry] = picture(pd, view, grid_index);
    }
    let mut entries = Vec::new();
    for ((entry, limit), picture) in analysis.derivation.limits.indexed().zip(pictures) {
        entries.push(described(&pd.device, entry, limit, &analysis.densities[entry], picture));
    }
    let grids: Vec<Value> = grids.into_iter().map(grid).collect();
    let colours: Vec<[u8; 3]> = (0..=255).map(|level| colour(f64::from(level) / 255.0)).collect();
    let data = json!({ "entries": entries, "grids": grids, "colours": colours });
    data.to_string().replace('<', "\\u003c")
}

fn find_or_add<'a>(grids: &mut Vec<&'a Grid>, grid: &'a Grid) -> usize {
    if let Some(index) = grids.iter().position(|&known| known == grid) {
        return index;
    }
    grids.push(grid);
    grids.len() - 1
}

fn grid(grid: &Grid) -> Value {
    let axes = Grid::axes_across(grid.flat_axis).map(|axis| AXES[axis]);
    json!({ "u": grid.u_mm, "v": grid.v_mm, "axes": axes })
}

fn picture(pd: &Pd, view: &View, grid_index: usize) -> Value {
    let picture = &view.picture;
    let to_hundredths = |mm: f64| (mm * 100.0).round() / 100.0;
    let outline_mm = pd.method.window.outline_mm(view.density.criterion.area_cm2, picture.placement);
    let outline_mm: Vec<[f64; 2]> = outline_mm.iter().map(|corner| corner.map(to_hundredths)).collect();
    let curve: Vec<String> = picture.curve_w_m2.iter().map(|&value| significant(value.into(), 5)).collect();
    json!({
        "grid": grid_index,
        "largest": picture.largest_w_m2,
        "levels": picture.levels,
        "outline": outline_mm,
        "curve": curve,
    })
}

fn described(device: &Device, entry: EntryIndex, limit: &Limit, densities: &[Density], picture: Value) -> Value {
    let band = device.band(entry);
    let module = device.module(entry);
    let row = |density: &Density| {
        let channel = &band.channels[density.channel].name;
        let surface = &module.surfaces[density.surface].name;
        json!([channel, surface, density.criterion.area_cm2, significant(density.pd_w_m2, 4)])
    };
    json!({
        "band": band.name,
        "module": module.name,
        "label": device.codebook.label(entry),
        "limit": format!("{:.*}", device.rules.decimals(), limit.rounded.0),
        "provisional": limit.provisional,
        "power": band.sim_power.0,
        "worst": row(&limit.worst),
        "phase": limit.worst.phase_deg.map(f64::round),
        "densities": densities.iter().map(row).collect::<Value>(),
        "picture": picture,
    })
}
