//! The `[pd]` section: the device, its rules and its codebooks.

use super::document::{Section, Value};
use super::fields::{self, Unit};
use super::tables::{self, Declaration, Schema, Tables};
use super::{measurements, simulated};
use crate::codebook::{self, Codebook, Scope};
use crate::density::{AREAS_CM2, Metric, Window};
use crate::finding::{Finding, Findings, Severity};
use crate::limits::{Band, Channel, Density, Device, Measurement, Module, Regime, Rules, doubt_settings};
use crate::names::{Kind, named_enum};
use crate::problem::Problems;
use crate::units::{Db, Dbm};

const KEYS: &[&str] = &[
    "codebook",
    "measurements",
    "simulated",
    "sim_power_dbm",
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
    "phasors",
    "time_factor",
];

pub(super) const UNCERTAINTIES_DB: std::ops::RangeInclusive<f64> = 0.0..=20.0;

/// A stated target may be the exact one rounded up in its third digit, as 5.25 for 5.248.
pub(super) const TARGET_ROUNDING: f64 = 1.001;

named_enum! {
    /// How a pair's worst phase is found: with a proven bound, by the same search without the proof, or by a sweep.
    PhaseGuarantee { Bound = "bound", Search = "search", Sweep = "sweep" }
}

#[derive(Debug)]
pub(crate) enum Simulation {
    Fields(Vec<Unit>),
    /// Per entry of the codebook.
    Table(Vec<Vec<Density>>),
}

#[derive(Debug)]
pub(crate) struct Pd {
    pub device: Device,
    pub metric: Metric,
    pub window: Window,
    pub measurements: Vec<Measurement>,
    pub simulation: Simulation,
    /// The files of `Simulation::Table`.
    pub simulated_tables: Vec<String>,
}

impl Pd {
    pub fn units(&self) -> &[Unit] {
        match &self.simulation {
            Simulation::Fields(units) => units,
            Simulation::Table(_) => &[],
        }
    }

    /// What is known of a pair's worst phase. A bound over the phase is proven only if the search
    /// for the window's place is, and that is so for the upright square alone.
    pub fn phase_guarantee(&self) -> PhaseGuarantee {
        match (self.metric.is_convex(), self.window) {
            (true, Window::Square) => PhaseGuarantee::Bound,
            (true, Window::Rotating | Window::Circle) => PhaseGuarantee::Search,
            (false, _) => PhaseGuarantee::Sweep,
        }
    }

    /// Leaves one band of one module, whose limits depend on no other.
    pub fn restrict(&mut self, section: usize) {
        let kept = self.device.codebook.sections[section].clone();
        self.device.codebook = Codebook::new(self.device.codebook.beams[kept.beams].to_vec(), &mut Problems::default());
        self.measurements.retain(|measurement| kept.entries.contains(&measurement.entry));
        self.measurements.iter_mut().for_each(|measurement| measurement.entry -= kept.entries.start);
        match &mut self.simulation {
            Simulation::Table(densities) => *densities = densities[kept.entries].to_vec(),
            Simulation::Fields(units) => {
                units.retain(|unit| unit.section == section);
                units.iter_mut().for_each(|unit| unit.section = 0);
            }
        }
    }
}

/// A mistake in a setting is recorded and a stand-in used, since no result is made from it.
pub(super) fn read(value: Value, tables: &mut Tables) -> Option<Pd> {
    let pd = value.section(KEYS)?;
    let (bands, modules, rules) = (bands(&pd), modules(&pd), rules(&pd));
    let metric = pd.get("metric").and_then(Value::choice).unwrap_or(Metric::Total);
    let window = pd.get("window").and_then(Value::choice).unwrap_or(Window::Square);
    let mut device = Device { bands: bands?, modules: modules?, codebook: Codebook::default(), rules };
    check_target(&pd, &device);
    let is_whole = read_codebook(&pd, &mut device, tables);
    let measurements =
        pd.get("measurements").map(|value| measurements::read(value, &device, is_whole, tables)).unwrap_or_default();
    let mut simulated_tables = Vec::new();
    let simulation = match (pd.get("simulated"), pd.get("fields")) {
        (Some(table), None) => {
            for key in ["phasors", "time_factor"] {
                pd.get(key).and_then(|value| value.refuse::<()>("applies to field exports only", "remove it"));
            }
            let read = simulated::read(table, &device, is_whole, tables);
            simulated_tables = read.tables;
            Simulation::Table(read.densities)
        }
        (None, Some(list)) => Simulation::Fields(fields::read(list, &pd, metric, &device, tables)),
        (Some(table), Some(_)) => {
            return table.refuse("and [[pd.fields]] are both given", "keep one source of simulated data");
        }
        (None, None) => {
            return value.refuse("has no simulated data", "add [[pd.fields]], or simulated = \"a table of densities\"");
        }
    };
    let pd = Pd { device, metric, window, measurements, simulation, simulated_tables };
    tables.report(doubts(&pd, is_whole));
    Some(pd)
}

fn doubts(pd: &Pd, codebook_is_whole: bool) -> Vec<Finding> {
    let mut findings = Findings::default();
    doubt_settings(&pd.device, &mut findings);
    if !codebook_is_whole {
        return findings.into_vec();
    }
    let book = &pd.device.codebook;
    for (index, section) in book.sections.iter().enumerate() {
        let name = pd.device.section_name(section);
        codebook::doubt_pairing(book, section, &name, &mut findings);
        if pd.units().iter().any(|unit| unit.section == index && !unit.per_beam) {
            codebook::doubt_weights(book, section, &name, &mut findings);
        }
    }
    findings.into_vec()
}

fn rules(pd: &Section) -> Rules {
    let decibels = |value: Option<Value>| value?.within(UNCERTAINTIES_DB).map(Db);
    let regime = pd.get("regime").and_then(Value::choice).unwrap_or(Regime::Fcc);
    let area_cm2 = pd.get("area_cm2").and_then(|value| match value.within(AREAS_CM2)? {
        area if area != 4.0 && regime.is_icnirp() => {
            value.refuse(format!("is {area}, but {regime} sets its own areas"), "remove area_cm2")
        }
        area => Some(area),
    });
    let round = pd.get("round_db").and_then(|value| match value.within(0.0001..=5.0)? {
        step if ((step * 1e4).round() - step * 1e4).abs() > 1e-6 => {
            value.refuse("has more than four decimals", "give a step such as 0.01 or 0.125")
        }
        step => Some(step),
    });
    let total = match pd.get("design_target_w_m2") {
        Some(_) => pd.get("total_uncertainty_db"),
        None => pd.need("total_uncertainty_db", "the device's total uncertainty, which sets the design target"),
    };
    Rules {
        regime,
        area_cm2: area_cm2.unwrap_or(4.0),
        stated_target_w_m2: pd.get("design_target_w_m2").and_then(|value| value.within(1e-3..=1e4)),
        total_uncertainty: decibels(total),
        txagc_uncertainty: decibels(pd.need("txagc_uncertainty_db", "the dead band of the delta_min correction"))
            .unwrap_or(Db(0.0)),
        delta_min_per_group: pd.get("delta_min_per_group").and_then(Value::flag).unwrap_or(false),
        round: Db(round.unwrap_or(0.01)),
    }
}

fn check_target(pd: &Section, device: &Device) {
    let channels = device.bands.iter().flat_map(|band| &band.channels);
    let highest = channels.map(|channel| device.rules.highest_target_w_m2(channel.ghz)).fold(f64::INFINITY, f64::min);
    if let Some((value, stated)) = pd
        .get("design_target_w_m2")
        .zip(device.rules.stated_target_w_m2)
        .filter(|(_, stated)| *stated > TARGET_ROUNDING * highest)
    {
        value.refuse::<()>(
            format!("is {stated}, above the {highest:.4} W/m2 that the limit and the uncertainty allow"),
            "lower it, or remove it",
        );
    }
}

/// Reads every entry of a table that must have some, and fails if any does.
fn each<T>(value: Value, read: impl FnMut(Value) -> Option<T>) -> Option<Vec<T>> {
    let entries = value.entries()?;
    if entries.is_empty() {
        return value.refuse("is empty", "list at least one");
    }
    entries.into_iter().map(read).collect::<Vec<_>>().into_iter().collect()
}

fn bands(pd: &Section) -> Option<Vec<Band>> {
    let power = |value: Value| value.within(Dbm::PLAUSIBLE).unwrap_or_default();
    let common = pd.get("sim_power_dbm").map(power);
    each(pd.need("bands", "a [pd.bands.NAME] with channels_ghz for each band")?, |value| {
        let band = value.section(&["channels_ghz", "sim_power_dbm"])?;
        let sim_power = band
            .get("sim_power_dbm")
            .map(power)
            .or(common)
            .or_else(|| pd.need("sim_power_dbm", "the power per active port").map(power));
        let channel = |value: Value| Some(Channel { name: value.key.to_owned(), ghz: value.within(0.1..=300.0)? });
        let channels = each(band.need("channels_ghz", "as in { low = 27.55, mid = 27.925, high = 28.3 }")?, channel)?;
        Some(Band { name: value.key.to_owned(), channels, sim_power: Dbm(sim_power.unwrap_or_default()) })
    })
}

fn modules(pd: &Section) -> Option<Vec<Module>> {
    each(pd.need("modules", "a [pd.modules.NAME] with its surfaces for each module")?, |value| {
        let module = value.section(&["surfaces", "reported_surfaces"])?;
        let listed = module.need("surfaces", "as in [\"back\", \"right\"]")?;
        let mut surfaces = listed.names();
        let limiting_surfaces = surfaces.len();
        surfaces.extend(module.get("reported_surfaces").map(Value::names).unwrap_or_default());
        if limiting_surfaces == 0 || (1..surfaces.len()).any(|index| surfaces[..index].contains(&surfaces[index])) {
            return listed.refuse(format!("of {} are none, or name one twice", value.key), "list each surface once");
        }
        Some(Module { name: value.key.to_owned(), surfaces, limiting_surfaces })
    })
}

/// Whether every beam was read, so that other tables can be held to the codebook.
fn read_codebook(pd: &Section, device: &mut Device, tables: &mut Tables) -> bool {
    let Some(value) = pd.need("codebook", "a path, a pattern, or a list of them") else { return false };
    let (bands, modules): (Vec<_>, Vec<_>) = (device.band_names().collect(), device.module_names().collect());
    let (mut beams, mut problems, mut is_read) = (Vec::new(), Problems::default(), true);
    for item in value.items() {
        let Some(declaration) = Declaration::read(item, &[&tables::KEYS[..], &["band", "module"]].concat()) else {
            return false;
        };
        let Declaration { pattern, section, .. } = &declaration;
        // A file holds the stated band, the one that its {band} stands for, or any.
        let choices =
            |kind: Kind, key: &str, names: &[&str]| match section.as_ref().and_then(|section| section.get(key)) {
                Some(stated) => Vec::from_iter(
                    stated.name().and_then(|name| stated.keep(kind.find(name, names.iter().copied()))).map(Some),
                ),
                None if pattern.contains(&format!("{{{key}}}")) => (0..names.len()).map(Some).collect(),
                None => vec![None],
            };
        let in_modules = choices(Kind::Module, "module", &modules);
        for (band, &module) in choices(Kind::Band, "band", &bands)
            .into_iter()
            .flat_map(|band| in_modules.iter().map(move |module| (band, module)))
        {
            let filled =
                pattern.replace("{band}", bands[band.unwrap_or(0)]).replace("{module}", modules[module.unwrap_or(0)]);
            let schema = Schema { columns: codebook::COLUMNS, other_use: &|_, heading| codebook::other_use(heading) };
            let scope = Scope { bands: &bands, modules: &modules, band, module };
            for sheet in tables.read(&declaration, &filled, schema) {
                match sheet {
                    Some(sheet) => {
                        beams.extend(codebook::beams(&sheet, &scope, &mut tables.account.findings, &mut problems))
                    }
                    None => is_read = false,
                }
            }
        }
    }
    // A row that could not be read would show up again as a missing partner.
    let is_read = is_read && problems.is_empty();
    let mut ignored = Problems::default();
    device.codebook = Codebook::new(beams, if is_read { &mut problems } else { &mut ignored });
    if let Some(beam) =
        device.codebook.beams.iter().find(|beam| device.rules.delta_min_per_group && beam.group.is_empty())
    {
        problems.push(beam.problem("delta_min_per_group is set, but the beam has no group", "add the column group"));
    }
    let is_whole = value.document.keep(problems.or(())).is_some() && is_read;
    if is_whole {
        check_coverage(value, device, tables);
    }
    is_whole
}

/// A declared band or module without beams hints at a codebook that was left out.
fn check_coverage(value: Value, device: &Device, tables: &mut Tables) {
    if device.codebook.beams.is_empty() {
        value.refuse::<()>("lists no file", "name the codebook");
    }
    let all = (0..device.bands.len()).flat_map(|band| (0..device.modules.len()).map(move |module| (band, module)));
    let empty =
        all.filter(|&cell| device.codebook.sections.iter().all(|section| (section.band, section.module) != cell));
    let empty: Vec<String> =
        empty.map(|(band, module)| format!("{} {}", device.bands[band].name, device.modules[module].name)).collect();
    let message = "The codebook has no beams here, so there are no limits. If the module transmits in the band, add its codebook.";
    tables.report(Finding::grouped(Severity::Warning, "no-beams", &empty, message));
}
