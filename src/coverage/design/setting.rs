//! The settings that a phase shifter allows: each port is either off, or at full power in one of the shifter's states.

use num_complex::Complex64;

/// A digital phase shifter, with 2^bits equally spaced states.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PhaseShifter {
    pub bits: u8,
}

impl PhaseShifter {
    /// This cap is pdchar's choice. The phase shifters of handsets have 2 to 6 bits.
    pub const MOST_BITS: u8 = 8;

    pub fn states(self) -> u16 {
        1 << self.bits
    }

    pub fn phase_deg(self, state: u16) -> f64 {
        360.0 * f64::from(state) / f64::from(self.states())
    }

    pub(super) fn nearest_state(self, amplitude: Complex64) -> u16 {
        let states = f64::from(self.states());
        (amplitude.arg().to_degrees() / 360.0 * states).round().rem_euclid(states) as u16
    }

    /// Returns the number of distinct settings, ((S + 1)^ports − 1) / S for S states. The setting with all ports off
    /// does not count, and settings that differ only by a common phase count once.
    pub fn setting_count(self, ports: usize) -> f64 {
        let states = f64::from(self.states());
        ((states + 1.0).powi(ports as i32) - 1.0) / states
    }

    /// Returns each distinct setting once.
    pub(super) fn all_settings(self, ports: usize) -> Vec<PortSetting> {
        let mut settings: Vec<PortSetting> = Vec::new();
        for earlier_ports in 0..ports {
            // After a port that is on, the next port may be off or in any state. Otherwise it is the first that is on,
            // in state 0.
            let states = || [None].into_iter().chain((0..self.states()).map(Some));
            let extended = |setting: &PortSetting, state| PortSetting([&setting.0[..], &[state]].concat());
            settings = settings.iter().flat_map(|start| states().map(move |state| extended(start, state))).collect();
            settings.push(extended(&PortSetting(vec![None; earlier_ports]), Some(0)));
        }
        settings
    }

    /// Makes a setting of these states by shifting the first port that is on to state 0. Returns `None` if all are off.
    pub(super) fn setting(self, states: &[Option<u16>]) -> Option<PortSetting> {
        let first = states.iter().flatten().next()?;
        let relative = |state: u16| (state + self.states() - first) % self.states();
        Some(PortSetting(states.iter().map(|state| state.map(relative)).collect()))
    }
}

/// Each port's phase shifter state, or `None` if the port is off. The first port that is on is in state 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct PortSetting(Vec<Option<u16>>);

impl PortSetting {
    pub fn states(&self) -> &[Option<u16>] {
        &self.0
    }
}
