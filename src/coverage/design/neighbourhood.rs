//! The settings to try where there are too many to try all: some to start from, and those next to the chosen ones.

use num_complex::Complex64;

use super::sample::Sample;
use super::setting::{Setting, Shifter};
use super::task::Task;
use crate::coverage::antenna::Antenna;
use crate::dice::Dice;
use crate::field::far::FarField;
use crate::index::{PoolIndex, PortIndex};

// Our choices.
const STEERED_STARTS: usize = 900;
const RANDOM_STARTS: usize = 600;

type States = Vec<Option<u16>>;

/// The given beams as nearly as the shifter can, each port alone, rows of ports steered somewhere, and random ones.
pub(super) fn starts(task: &Task, pool: PoolIndex, sample: &Sample, dice: &mut Dice) -> Vec<Setting> {
    let shifter = task.plan.wishes.shifter;
    let own = &task.plan.pools[pool];
    let ports = own.ports.as_slice();
    let mut all: Vec<States> = Vec::new();
    for &beam in &own.given {
        all.push(nearest_states(&task.weights[&own.section][beam], ports, shifter));
    }
    for &port in ports {
        all.push(nearest_states(&[(port, Complex64::ONE)], ports, shifter));
    }
    let antenna = &task.antennas(pool)[task.device.bands[task.plan.wishes.band].mid()];
    for _ in 0..STEERED_STARTS {
        // Half of them have every port.
        let length = if dice.below(2) == 0 { ports.len() } else { 1 + dice.below(ports.len()) };
        let row = &ports[dice.below(ports.len() - length + 1)..][..length];
        let direction = sample.directions[dice.below(sample.directions.len())];
        all.push(nearest_states(&steered(antenna, row, direction), ports, shifter));
    }
    for _ in 0..RANDOM_STARTS {
        // A port is off one time in four.
        let mut state = || (dice.below(4) > 0).then(|| dice.below(shifter.states().into()) as u16);
        all.push(ports.iter().map(|_| state()).collect());
    }
    all.iter().filter_map(|states| shifter.setting(states)).collect()
}

/// With phases that count from the first port that is on.
fn nearest_states(amplitudes: &[(PortIndex, Complex64)], ports: &[PortIndex], shifter: Shifter) -> States {
    let amplitude_of =
        |port: &PortIndex| amplitudes.iter().find(|(own, amplitude)| own == port && amplitude.norm() > 0.0);
    let Some((_, first)) = ports.iter().find_map(amplitude_of) else { return vec![None; ports.len()] };
    ports.iter().map(|port| amplitude_of(port).map(|(_, own)| shifter.nearest_state(own * first.conj()))).collect()
}

/// Phases that bring each port's field in this direction into step with that of the strongest. There is one.
fn steered(antenna: &Antenna, ports: &[PortIndex], direction: usize) -> Vec<(PortIndex, Complex64)> {
    let field = |port: PortIndex| antenna.port(port).at(direction);
    let is_stronger = |port: PortIndex, other| FarField::eirp_of_w(field(port)) > FarField::eirp_of_w(field(other));
    let strongest = ports.iter().fold(ports[0], |best, &port| if is_stronger(port, best) { port } else { best });
    ports.iter().map(|&port| (port, FarField::overlap(field(port), field(strongest)))).collect()
}

/// With one port turned off or on, or its phase moved by a power of two of the shifter's steps.
pub(super) fn neighbours(setting: &Setting, shifter: Shifter) -> Vec<Setting> {
    let count = shifter.states();
    let mut all = Vec::new();
    for (port, state) in setting.states().iter().enumerate() {
        let others: States = match state {
            Some(state) => {
                let moves = (0..shifter.bits).flat_map(|bit| [1 << bit, count - (1 << bit)]);
                moves.map(|steps| Some((state + steps) % count)).chain([None]).collect()
            }
            // At four phases, or at both of a 1-bit shifter's.
            None => (0..count).step_by(usize::from(count / 4).max(1)).map(Some).collect(),
        };
        for other in others {
            let mut states = setting.states().to_vec();
            states[port] = other;
            all.extend(shifter.setting(&states));
        }
    }
    all
}
