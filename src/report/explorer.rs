//! The data behind the page's view of any beam or pair.

use serde_json::{Value, json};

use super::plots::colour;
use crate::field::{AXES, Grid};
use crate::limits::{Density, Limit};
use crate::pipeline::Outcome;
use crate::project::Project;
use crate::table::significant;

/// JSON that is safe inside a script element.
pub(super) fn data(project: &Project, outcome: &Outcome) -> String {
    let Some((pd, analysis)) = project.pd.as_ref().zip(outcome.pd.as_ref()) else { return "null".to_owned() };
    let (device, mut grids) = (&pd.device, Vec::<&Grid>::new());
    let mut pictures = vec![Value::Null; analysis.densities.len()];
    for view in analysis.views.iter().filter(|view| view.governs) {
        let picture = &view.picture;
        if !grids.contains(&&picture.grid) {
            grids.push(&picture.grid);
        }
        let outline = pd.window.outline_mm(view.density.criterion.area_cm2, picture.placement);
        pictures[view.entry] = json!({
            "grid": grids.iter().position(|grid| **grid == picture.grid),
            "largest": picture.largest_w_m2,
            "levels": picture.levels,
            "outline": outline.iter().map(|corner| corner.map(|mm| (mm * 100.0).round() / 100.0)).collect::<Vec<_>>(),
            "curve": picture.curve_w_m2.iter().map(|&value| significant(value.into(), 5)).collect::<Vec<_>>(),
        });
    }
    let entry = |(limit, picture): (&Limit, Value)| {
        let (band, module, densities) =
            (device.band(limit.entry), device.module(limit.entry), &analysis.densities[limit.entry]);
        let density = |density: &Density| {
            json!([
                band.channels[density.channel].name,
                module.surfaces[density.surface],
                density.criterion.area_cm2,
                significant(density.pd_w_m2, 4)
            ])
        };
        json!({
            "band": band.name,
            "module": module.name,
            "label": device.codebook.label(limit.entry),
            "limit": format!("{:.*}", device.rules.decimals(), limit.rounded.0),
            "provisional": limit.provisional,
            "power": band.sim_power.0,
            "worst": density(&limit.worst),
            "phase": limit.worst.phase_deg.map(f64::round),
            "densities": densities.iter().map(density).collect::<Value>(),
            "picture": picture,
        })
    };
    let grid = |grid: &&Grid| json!({ "u": grid.u_mm, "v": grid.v_mm, "axes": Grid::axes_across(grid.flat_axis).map(|axis| AXES[axis]) });
    let data = json!({
        "entries": analysis.derivation.limits.iter().zip(pictures).map(entry).collect::<Value>(),
        "grids": grids.iter().map(grid).collect::<Value>(),
        "colours": (0..=255).map(|level| colour(f64::from(level) / 255.0)).collect::<Vec<_>>(),
    });
    data.to_string().replace('<', "\\u003c")
}
