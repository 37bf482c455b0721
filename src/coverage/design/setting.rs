//! A setting of some ports: each is off, or at full power and at one of a phase shifter's states.

use num_complex::Complex64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shifter {
    pub bits: u8,
}

impl Shifter {
    /// Those of handsets have 2 to 6. Our choice.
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

    /// Not all ports are off, and a phase that all share changes nothing.
    pub fn setting_count(self, ports: usize) -> f64 {
        let states = f64::from(self.states());
        ((states + 1.0).powi(ports as i32) - 1.0) / states
    }

    /// Each of them once.
    pub(super) fn every_setting(self, ports: usize) -> Vec<Setting> {
        let mut settings: Vec<Setting> = Vec::new();
        for earlier_ports in 0..ports {
            // The next port does anything after a port that is on, or else is the first that is on.
            let choices = || [None].into_iter().chain((0..self.states()).map(Some));
            let extended = |setting: &Setting, state| Setting([&setting.0[..], &[state]].concat());
            settings = settings.iter().flat_map(|own| choices().map(move |state| extended(own, state))).collect();
            settings.push(extended(&Setting(vec![None; earlier_ports]), Some(0)));
        }
        settings
    }

    /// With the first port that is on brought to state 0. `None` if all are off.
    pub(super) fn setting(self, states: &[Option<u16>]) -> Option<Setting> {
        let first = states.iter().flatten().next()?;
        let relative = |state: u16| (state + self.states() - first) % self.states();
        Some(Setting(states.iter().map(|state| state.map(relative)).collect()))
    }
}

/// Per port, its state, or `None` if it is off. The first that is on is in state 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Setting(Vec<Option<u16>>);

impl Setting {
    pub fn states(&self) -> &[Option<u16>] {
        &self.0
    }
}
