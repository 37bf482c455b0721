//! What `run.json` says about a run: every setting in force, and a hash of each input.

use serde_json::{Map, Value, json};

use crate::assess::Results;
use crate::density::bound_within_db;
use crate::device::{Band, Device, Module};
use crate::project::{FarBand, FarUnit, NearSource, PdProject, Project, Simulation, WorkUnit};
use crate::sar::SarChar;

pub(super) fn describe_run(results: &Results) -> Map<String, Value> {
    let project = results.project;
    let entries = [
        ("name", json!(project.name)),
        ("verdict", json!(results.verdict)),
        ("open", json!(results.open)),
        ("accept", json!(project.accepted)),
        ("pd", project.pd.as_ref().map(|pd| pd_settings(project, pd)).into()),
        ("sar", project.sar.as_ref().map(sar_settings).into()),
        ("inputs", json!(results.inputs)),
    ];
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn pd_settings(project: &Project, pd: &PdProject) -> Value {
    let PdProject { device, rules, .. } = pd;
    let (within_db, simulated) = match &pd.simulation {
        Simulation::Fields => (Some(bound_within_db(pd.method.window)), Vec::new()),
        Simulation::Table { files, .. } => (None, files.iter().map(|file| project.relative(file)).collect()),
    };
    let modules = device.modules.iter().map(|module| (&module.name, module_settings(device, module)));
    let mut settings = json!({
        "regime": rules.regime,
        "metric": pd.method.metric,
        "window": pd.method.window,
        "area_cm2": rules.area_cm2,
        "design_target_w_m2": rules.stated_target_w_m2,
        "total_uncertainty_db": rules.total_uncertainty.map(|uncertainty| uncertainty.0),
        "txagc_uncertainty_db": rules.txagc_uncertainty.0,
        "delta_min_per_group": rules.delta_min_per_group,
        "round_db": rules.round.0,
        "phase_guarantee": within_db.and(Some("bound")),
        "bound_within_db": within_db,
        "bands": device.bands.iter().map(|band| (&band.name, band_settings(band))).collect::<Value>(),
        "modules": modules.collect::<Value>(),
        "simulated": simulated,
        "units": pd.units().iter().map(|unit| unit_settings(project, pd, unit)).collect::<Value>(),
    });
    for far in &pd.far {
        settings["coverage"][&device.bands[far.band].name] = coverage_settings(project, device, far);
    }
    settings
}

fn coverage_settings(project: &Project, device: &Device, band: &FarBand) -> Value {
    json!({
        "max_power_dbm": band.transmitter.max_power.0,
        "duty_cycle_pct": band.transmitter.duty_cycle_pct,
        "far_fields": band.units.iter().map(|unit| far_settings(project, device, unit)).collect::<Value>(),
    })
}

fn far_settings(project: &Project, device: &Device, unit: &FarUnit) -> Value {
    let section = &device.codebook.sections[unit.section];
    let mut settings = json!({
        "module": device.modules[section.module].name,
        "phasors": unit.convention.phasors,
        "time_factor": unit.convention.time_factor,
        "per": unit.source_noun(),
    });
    for (channel, port, source) in unit.sources() {
        let channel = &device.bands[section.band].channels[channel].name;
        settings["channels"][channel][&unit.names[port]] = json!({
            "path": project.relative(&source.path),
            "block": source.block,
            // This is null if the export itself states the incident power.
            "incident_w": source.stated_w.or(source.indexed_w),
            "phase_centre_mm": source.centre_mm,
        });
    }
    settings
}

fn band_settings(band: &Band) -> Value {
    let channels: Value = band.channels.iter().map(|channel| (&channel.name, channel.ghz)).collect();
    json!({ "sim_power_dbm": band.sim_power.0, "channels_ghz": channels })
}

fn module_settings(device: &Device, module: &Module) -> Value {
    let names = |sets_limits: bool| -> Value {
        let faces = module.surfaces.iter().filter(|face| face.sets_limits == sets_limits);
        faces.map(|face| face.name.as_str()).collect()
    };
    let mut settings = json!({ "surfaces": names(true), "reported_surfaces": names(false) });
    for (&band, in_band) in &module.by_band {
        settings["bands"][&device.bands[band].name] = module_settings(device, in_band);
    }
    settings
}

fn unit_settings(project: &Project, pd: &PdProject, unit: &WorkUnit) -> Value {
    let device = &pd.device;
    let common_block = unit.common_block();
    let describe = |source: &NearSource| {
        let e = project.relative(&source.paths.e);
        let h = project.relative(&source.paths.h);
        let mut described = json!({ "e": e, "h": h, "incident_w": source.incident_w });
        if let Some(imaginary) = &source.imaginary_paths {
            described["e_imaginary"] = project.relative(&imaginary.e).into();
            described["h_imaginary"] = project.relative(&imaginary.h).into();
        }
        if source.block.as_deref() != common_block {
            described["block"] = json!(source.block);
        }
        described
    };
    json!({
        "band": unit.band(device).name,
        "module": device.modules[unit.section(device).module].name,
        "channel": unit.channel_name(device),
        "surface": unit.face(device).name,
        "normal": unit.normal.map(|normal| normal.to_string()),
        "slice": unit.slice.map(|slice| slice.to_string()),
        "block": common_block,
        "phasors": unit.convention.phasors,
        "time_factor": unit.convention.time_factor,
        "per": unit.source_noun(),
        "sources": unit.sources.iter().map(|source| (&source.name, describe(source))).collect::<Value>(),
    })
}

fn sar_settings(sar: &SarChar) -> Value {
    let [target_1g_w_kg, target_10g_w_kg] = sar.rules.targets_w_kg;
    json!({
        "design_target_1g_w_kg": target_1g_w_kg,
        "design_target_10g_w_kg": target_10g_w_kg,
        "reserve_margin_db": sar.rules.reserve_margin.map(|margin| margin.0),
        "dsi": sar.rules.dsis,
    })
}
