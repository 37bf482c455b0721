//! The `[pd]` section: the device, its simulation and its measurements.

use std::path::PathBuf;

use super::document::{Section, Value};
use super::far_unit::FarBand;
use super::laboratory::Laboratory;
use super::measurements::MeasurementReader;
use super::simulated::{self, Simulated};
use super::tables::Tables;
use super::unit::Unit;
use super::unused_exports::unused_exports;
use super::workload::Workload;
use super::{codebooks, far_fields, fields, modules, settings};
use crate::codebook::{Codebook, doubt_pairing, doubt_weights};
use crate::density::{Metric, Window};
use crate::device::{Device, PeakDensities};
use crate::finding::{Finding, Findings};
use crate::index::{Per, UnitIndex};
use crate::limits::{Measurement, Rules, doubt_settings};
use crate::model::Method;

const KEYS: &[&str] = &[
    "codebook",
    "measurements",
    "measured",
    "unused_exports",
    "simulated",
    "sim_power_dbm",
    "sim_power_w",
    "total_uncertainty_db",
    "txagc_uncertainty_db",
    "metric",
    "window",
    "area_cm2",
    "regime",
    "design_target_w_m2",
    "delta_min_per_group",
    "round_db",
    "bands",
    "surfaces",
    "modules",
    "fields",
    "far_fields",
    "coverage",
    "phasors",
    "time_factor",
];

#[derive(Debug)]
pub(crate) enum Simulation {
    /// Field exports, which `Pd::units` lists.
    Fields,
    /// Averaged densities from another tool.
    Table { densities: PeakDensities, files: Vec<String> },
}

#[derive(Debug)]
pub(crate) struct Pd {
    pub device: crate::limits::Device,
    pub rules: Rules,
    pub method: Method,
    pub measurements: Vec<Measurement>,
    pub laboratory: Laboratory,
    pub simulation: Simulation,
    /// The bands that have far fields.
    pub far: Vec<FarBand>,
    units: Per<UnitIndex, Unit>,
    project_folder: PathBuf,
}

impl Pd {
    /// None where the densities come from a table.
    pub fn units(&self) -> &Per<UnitIndex, Unit> {
        &self.units
    }

    /// Returns what is to be read and evaluated. The rules contribute only their averaging areas.
    pub fn workload(&self) -> Workload<'_> {
        let areas_cm2 = |unit: &Unit| self.rules.criteria(unit.ghz).iter().map(|rule| rule.area_cm2).collect();
        Workload {
            device: &self.device,
            method: self.method,
            units: &self.units,
            areas_cm2: self.units.iter().map(areas_cm2).collect(),
            far_bands: &self.far,
            project_folder: &self.project_folder,
        }
    }
}

pub(super) fn read(value: Value, evaluation_distance_mm: Option<f64>, tables: &mut Tables) -> Option<Pd> {
    let section = value.section(&[KEYS, &codebooks::WEIGHT_KEYS].concat())?;
    let bands = settings::bands(&section);
    let modules = modules::read(&section, bands.as_ref());
    let rules = settings::rules(&section);
    let metric = section.get("metric").and_then(Value::choice).unwrap_or(Metric::Total);
    let window = section.get("window").and_then(Value::choice).unwrap_or(Window::Square);
    let mut device = Device { bands: bands?, modules: modules?, codebook: Codebook::default() };
    settings::check_target(&section, &device, &rules);
    let is_whole = codebooks::read(&section, &mut device, &rules, tables);
    modules::check_bands(&section, &device)?;
    let laboratory = Laboratory::read(section.get("measured"), evaluation_distance_mm);
    let reader = MeasurementReader {
        device: &device,
        rules: &rules,
        laboratory: &laboratory,
        metric,
        codebook_is_whole: is_whole,
    };
    let measurements = match section.get("measurements") {
        Some(value) => reader.read(value, tables),
        None => Vec::new(),
    };
    let mut open_paths = Vec::new();
    let (simulation, units) = match (section.get("simulated"), section.get("fields")) {
        (Some(table), None) => {
            refuse_keys_of_fields(&section);
            let Simulated { densities, files } = simulated::read(table, &device, &rules, &laboratory, is_whole, tables);
            (Simulation::Table { densities, files }, Per::default())
        }
        (None, Some(list)) => {
            (Simulation::Fields, fields::read(list, &section, metric, &device, &mut open_paths, tables))
        }
        (Some(table), Some(_)) => {
            return table.refuse("and [[pd.fields]] are both given", "keep one source of simulated data");
        }
        (None, None) => {
            return value.refuse("has no simulated data", "add [[pd.fields]], or simulated = \"a table of densities\"");
        }
    };
    let far = far_fields::read(&section, &device, tables);
    let method = Method { metric, window };
    let project_folder = tables.folder.clone();
    let device = crate::limits::Device { device, rules: rules.clone() };
    let pd = Pd { device, rules, method, measurements, laboratory, simulation, far, units, project_folder };
    tables.report(unused_exports(&open_paths, section.get("unused_exports"), pd.workload().export_files(), tables));
    tables.report(doubts(&pd, is_whole));
    Some(pd)
}

fn refuse_keys_of_fields(pd: &Section) {
    for key in ["phasors", "time_factor"] {
        if let Some(value) = pd.get(key)
            && pd.get("far_fields").is_none()
        {
            value.refuse::<()>("applies to field exports only", "remove it");
        }
    }
}

fn doubts(pd: &Pd, codebook_is_whole: bool) -> Vec<Finding> {
    let mut findings = Findings::default();
    doubt_settings(&pd.device, &pd.rules, &mut findings);
    if !codebook_is_whole {
        return findings.into_vec();
    }
    let codebook = &pd.device.codebook;
    for (index, section) in codebook.sections.indexed() {
        let name = pd.device.section_name(section);
        doubt_pairing(codebook, section, &name, &mut findings);
        let weighs_near_fields = pd.units.iter().any(|unit| unit.section == index && !unit.per_beam);
        let weighs_far_fields =
            pd.far.iter().flat_map(|band| &band.units).any(|unit| unit.section == index && !unit.per_beam);
        if weighs_near_fields || weighs_far_fields {
            doubt_weights(codebook, section, &name, &mut findings);
        }
    }
    findings.into_vec()
}
