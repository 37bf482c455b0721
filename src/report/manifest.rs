//! What `run.json` says about a run: every setting in force, and a hash of each input.

use serde_json::{Map, Value, json};

use crate::pipeline::Outcome;
use crate::project::{Pd, Project, Unit};
use crate::sar::Characterization;

pub(crate) fn manifest(project: &Project, outcome: &Outcome) -> Map<String, Value> {
    let entries = [
        ("name", json!(project.name)),
        ("verdict", json!(outcome.verdict)),
        ("open", json!(outcome.open)),
        ("accept", json!(project.accepted)),
        ("pd", project.pd.as_ref().map(|pd| pd_settings(project, pd)).into()),
        ("sar", project.sar.as_ref().map(sar_settings).into()),
        ("inputs", json!(outcome.inputs)),
    ];
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn named<T>(items: &[T], entry: impl Fn(&T) -> (String, Value)) -> Value {
    Value::Object(items.iter().map(entry).collect())
}

fn pd_settings(project: &Project, pd: &Pd) -> Value {
    let (device, rules) = (&pd.device, &pd.device.rules);
    let unit = |unit: &Unit| {
        let section = &device.codebook.sections[unit.section];
        json!({
            "band": device.bands[section.band].name,
            "module": device.modules[section.module].name,
            "channel": unit.channel_name(device),
            "surface": device.modules[section.module].surfaces[unit.surface],
            "normal": unit.normal.map(|normal| normal.to_string()),
            "slice": unit.slice.map(|slice| slice.to_string()),
            "block": unit.block,
            "phasors": unit.convention.phasors,
            "time_factor": unit.convention.time_factor,
            "per": unit.source_noun(),
            "sources": named(&unit.sources, |source| {
                let [e, h] = source.paths.each_ref().map(|path| project.relative(path));
                (source.name.clone(), json!({ "e": e, "h": h, "incident_w": source.incident_w }))
            }),
        })
    };
    json!({
        "regime": rules.regime,
        "metric": pd.metric,
        "window": pd.window,
        "area_cm2": rules.area_cm2,
        "design_target_w_m2": rules.stated_target_w_m2,
        "total_uncertainty_db": rules.total_uncertainty.map(|uncertainty| uncertainty.0),
        "txagc_uncertainty_db": rules.txagc_uncertainty.0,
        "delta_min_per_group": rules.delta_min_per_group,
        "round_db": rules.round.0,
        "phase_guarantee": (!pd.units().is_empty()).then(|| pd.phase_guarantee()),
        "bands": named(&device.bands, |band| {
            let channels = named(&band.channels, |channel| (channel.name.clone(), channel.ghz.into()));
            (band.name.clone(), json!({ "sim_power_dbm": band.sim_power.0, "channels_ghz": channels }))
        }),
        "modules": named(&device.modules, |module| {
            let (limiting, reported) = module.surfaces.split_at(module.limiting_surfaces);
            (module.name.clone(), json!({ "surfaces": limiting, "reported_surfaces": reported }))
        }),
        "simulated": pd.simulated_tables.iter().map(|table| project.relative(table)).collect::<Value>(),
        "units": pd.units().iter().map(unit).collect::<Value>(),
    })
}

fn sar_settings(sar: &Characterization) -> Value {
    json!({
        "design_target_1g_w_kg": sar.rules.targets_w_kg[0],
        "design_target_10g_w_kg": sar.rules.targets_w_kg[1],
        "reserve_margin_db": sar.rules.reserve_margin.map(|margin| margin.0),
        "dsi": sar.rules.dsis,
    })
}
