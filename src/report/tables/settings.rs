//! The tables of a project's settings.

use crate::assess::PdResults;
use crate::codebook::ModuleCodebook;
use crate::device::{Module, ModuleSurface};
use crate::field::Grid;
use crate::index::{BandIndex, ModuleIndex};
use crate::project::{PdProject, Project, Simulation, WorkUnit};
use crate::table::{Cell, Table};

/// Returns a table of names and values, without the settings that have no value.
pub(super) fn settings_table(name: &str, settings: Vec<(&str, Cell)>) -> Table {
    let given = settings.into_iter().filter(|(_, value)| *value != Cell::Empty);
    Table::of(name, given, &[("setting", &|(name, _)| (*name).into()), ("value", &|(_, value)| value.clone())])
}

pub(crate) fn pd_settings(project: &Project, pd: &PdProject) -> Table {
    let rules = &pd.rules;
    let (data, method) = match pd.simulation {
        Simulation::Fields => ("E and H fields", Some(pd.method)),
        Simulation::Table { .. } => ("averaged PD from another tool", None),
    };
    let settings = vec![
        ("Device", (&project.name).into()),
        ("Regime", rules.regime.to_string().into()),
        ("Simulated data", data.into()),
        ("Metric", method.map(|method| method.metric.to_string()).into()),
        ("Window", method.map(|method| method.window.to_string()).into()),
        ("Averaging area (cm²)", Cell::exact(rules.area_cm2)),
        ("Stated design target (W/m²)", Cell::exact(rules.stated_target_w_m2)),
        ("Total uncertainty (dB)", Cell::exact(rules.total_uncertainty.map(|uncertainty| uncertainty.0))),
        ("TxAGC uncertainty (dB)", Cell::exact(rules.txagc_uncertainty.0)),
        ("delta_min per polarization group", rules.delta_min_per_group.into()),
        ("Limits rounded down to (dB)", Cell::exact(rules.round.0)),
    ];
    settings_table("settings", settings)
}

/// One surface of one module.
struct SurfaceRow<'a> {
    module: String,
    face: &'a ModuleSurface,
    /// The first unit on this surface and its mesh, if the surface has exports.
    exported: Option<(&'a WorkUnit, &'a Grid)>,
}

pub(crate) fn surfaces(results: &PdResults) -> Table {
    let mut rows = Vec::new();
    for (index, module) in results.pd.device.modules.indexed() {
        if module.by_band.is_empty() {
            rows.extend(surface_rows(results, index, None, module));
        }
        for (&band, in_band) in &module.by_band {
            rows.extend(surface_rows(results, index, Some(band), in_band));
        }
    }
    let normal = |row: &SurfaceRow| row.exported.and_then(|(unit, _)| unit.normal);
    Table::of(
        "surfaces",
        rows,
        &[
            ("module", &|row| (&row.module).into()),
            ("surface", &|row| (&row.face.name).into()),
            ("in_limit", &|row| row.face.sets_limits.into()),
            ("normal", &|row| normal(row).map(|normal| normal.to_string()).into()),
            ("plane", &|row| row.exported.map(|(_, grid)| grid.to_string()).into()),
        ],
    )
}

/// `band` is `None` for a module that has the same surfaces in all bands.
fn surface_rows<'a>(
    results: &'a PdResults,
    index: ModuleIndex,
    band: Option<BandIndex>,
    module: &'a Module,
) -> Vec<SurfaceRow<'a>> {
    let device = &results.pd.device;
    let units = results.pd.units();
    let name = match band {
        Some(band) => format!("{} in {}", module.name, device.bands[band].name),
        None => module.name.clone(),
    };
    let is_wanted = |section: &ModuleCodebook| section.module == index && band.is_none_or(|band| band == section.band);
    let mut rows = Vec::new();
    for (surface, face) in module.surfaces.indexed() {
        let first_unit = units.find(|unit| is_wanted(unit.section(device)) && unit.surface == surface);
        let exported = first_unit.map(|unit| (&units[unit], &results.grids[&unit]));
        rows.push(SurfaceRow { module: name.clone(), face, exported });
    }
    rows
}

pub(crate) fn design_targets(results: &PdResults) -> Table {
    Table::of(
        "design_target",
        results.criteria(),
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
