//! A device of two beams and their pair, for the tests in this folder.

mod derivation;
mod states;
mod tables;
mod verdict;

use super::*;
use crate::codebook::{Beam, Codebook};
use crate::device::{Band, Channel, Device, DeviceState, Module, ModuleSurface, PeakDensity};
use crate::index::{
    BandIndex, ChannelIndex, EntryIndex, GroupIndex, ModuleIndex, SectionIndex, StateIndex, SurfaceIndex, TypedIndex,
};
use crate::problem::Problems;
use crate::units::{Db, Dbm};

const SURFACES: [&str; 3] = ["back", "front", "back_10mm"];

/// A device together with its rules. It can be passed wherever a `Device` is expected.
struct TestDevice {
    device: Device,
    rules: PdRules,
}

impl std::ops::Deref for TestDevice {
    type Target = Device;
    fn deref(&self) -> &Device {
        &self.device
    }
}

impl TestDevice {
    fn margins(&mut self) -> &mut Margins {
        &mut self.rules.margins[only_section()]
    }

    /// Gives the device a state for each list of surfaces. An empty list stands for the module's own surfaces.
    fn set_states(&mut self, lists: &[&[usize]]) {
        let state = |(position, list): (usize, &&[usize])| {
            let surfaces: Vec<SurfaceIndex> = list.iter().copied().map(SurfaceIndex::new).collect();
            DeviceState {
                housing: None,
                name: format!("s{position}"),
                title: None,
                surfaces: (!list.is_empty()).then_some((only_section(), surfaces)).into_iter().collect(),
                exports_of: StateIndex::new(position),
            }
        };
        self.device.states = lists.iter().enumerate().map(state).collect();
    }

    /// Backs off one entry, or all of them, in one state or in all.
    fn back_off(&mut self, entry: Option<usize>, state: Option<usize>, db: f64) {
        let entries = entry.map(|entry| self.codebook.entries[EntryIndex::new(entry)]).into_iter().collect();
        let state = state.map(StateIndex::new);
        let reason = "A margin.".into();
        self.rules.backoffs.push(Backoff { band: None, module: None, state, entries, amount: Db(db), reason });
    }
}

fn only_section() -> SectionIndex {
    SectionIndex::new(0)
}

fn beam(id: u32, partner: u32, group: &str) -> Beam {
    let bare = Beam::bare(BandIndex::new(0), ModuleIndex::new(0), id, "codebook.csv".into(), 2);
    Beam { group: group.to_owned(), paired_with: Some(partner), ..bare }
}

/// Returns a device with beams 0 and 128 and their pair, with a design target of 5 W/m² and u = 1 dB.
fn device(per_group: bool) -> TestDevice {
    let channels = vec![Channel { name: "mid".into(), ghz: 28.0 }].into();
    let face = |name: &str| ModuleSurface { name: name.to_owned(), sets_limits: name != "back_10mm" };
    let device = Device::new(
        vec![Band { name: "n261".into(), channels, sim_power: Dbm(6.0) }].into(),
        vec![Module::new("QTM0", SURFACES.map(face).into())].into(),
        Codebook::new(vec![beam(0, 128, "AG0"), beam(128, 0, "AG1")], &mut Problems::default()),
    );
    let margins = Margins { stated_target_w_m2: Some(5.0), total_uncertainty: None, txagc_uncertainty: Db(1.0) };
    let rules = PdRules {
        regime: Regime::built_in(BuiltInRegime::Fcc, 4.0),
        margins: vec![margins].into(),
        backoffs: Vec::new(),
        delta_min_per_group: per_group,
        round: Db(0.01),
    };
    TestDevice { device, rules }
}

/// Returns the densities of each beam and the pair: on the back, on the front and at 10 mm.
fn densities(device: &TestDevice) -> RatedDensities {
    densities_of(device, [[50.0, 10.0, 30.0], [5.0, 2.0, 1.0], [75.0, 15.0, 30.0]])
}

fn densities_of(device: &TestDevice, values: [[f64; 3]; 3]) -> RatedDensities {
    let criterion = device.rules.criteria(only_section(), 28.0)[0];
    let density = |(surface, pd_w_m2)| RatedDensity {
        peak: PeakDensity::given(ChannelIndex::new(0), SurfaceIndex::new(surface), 4.0, pd_w_m2),
        criterion,
    };
    values.into_iter().map(|values| values.into_iter().enumerate().map(density).collect()).collect()
}

fn measured(entry: usize, surface: &str, (measured_w_m2, power_dbm): (f64, f64), purpose: Purpose) -> PdMeasurement {
    PdMeasurement {
        entry: EntryIndex::new(entry),
        state: None,
        channel: ChannelIndex::new(0),
        surface: surface.to_owned(),
        area_cm2: 4.0,
        power: Dbm(power_dbm),
        measured_w_m2,
        half_digit_w_m2: 0.0,
        duty_cycle_pct: 100.0,
        simulated_w_m2: None,
        expected_w_m2: None,
        purpose,
        file: "m.csv".into(),
        line: 2,
    }
}

impl Derivation {
    /// 0 and 1 are the beams, and 2 is their pair.
    fn nth(&self, entry: usize) -> &PowerLimit {
        &self.limits[EntryIndex::new(entry)]
    }

    fn nth_in(&self, state: usize, entry: usize) -> &PowerLimit {
        &self.by_state[StateIndex::new(state)][EntryIndex::new(entry)]
    }

    fn first_group(&self) -> &DeltaGroup {
        &self.groups[GroupIndex::new(0)]
    }
}

/// Measures beam 0 on the back, `delta_db` under its simulated 50 W/m².
fn validation(delta_db: f64) -> PdMeasurement {
    measured(0, "back", (50.0 / Db(delta_db).ratio(), 6.0), Purpose::Validation)
}

/// Measures beam 128 on the back, `delta_db` under its simulated 5 W/m².
fn second_validation(delta_db: f64) -> PdMeasurement {
    measured(1, "back", (5.0 / Db(delta_db).ratio(), 6.0), Purpose::Validation)
}

/// Validates both polarizations, and checks the front.
fn complete() -> Vec<PdMeasurement> {
    let check = measured(1, "front", (1.0, 6.0), Purpose::Check);
    vec![validation(0.2), second_validation(0.2), check]
}

fn accept(code: &str, place: Option<&str>) -> Acceptance {
    Acceptance { code: code.into(), place: place.map(Into::into), reason: "Reviewed.".into(), source: "p.toml".into() }
}

struct Judged {
    derivation: Derivation,
    plan: Vec<PlanItem>,
    judgement: Judgement,
}

impl Judged {
    fn new(
        device: &TestDevice,
        densities: &RatedDensities,
        measurements: &[PdMeasurement],
        accepted: &[Acceptance],
    ) -> Self {
        let derivation = derive(device, &device.rules, densities, measurements).unwrap();
        let mut plan = test_plan(device, densities, &derivation);
        let progress = PdProgress { device, limits: &derivation.by_state, plan: &mut plan };
        let judgement = judge(review(device, densities, &derivation), accepted, Some(progress));
        Self { derivation, plan, judgement }
    }

    /// Lists the findings, as in `error over-limit`. These tests need round and extreme values, so the warnings about
    /// such values are left out.
    fn findings(&self) -> Vec<String> {
        const OF_THE_VALUES: [&str; 3] = ["equals-simulation", "delta-out-of-range", "delta-outlier"];
        let others = self.judgement.findings.iter().filter(|finding| !OF_THE_VALUES.contains(&finding.code));
        others.map(|finding| format!("{} {}", finding.severity, finding.code)).collect()
    }
}

fn judged(device: &TestDevice, measurements: &[PdMeasurement]) -> Judged {
    Judged::new(device, &densities(device), measurements, &[])
}

fn derived(device: &TestDevice, measurements: &[PdMeasurement]) -> Derivation {
    derive(device, &device.rules, &densities(device), measurements).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}
