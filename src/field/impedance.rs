//! Checks the wave impedance E/H, which exposes swapped files and the flux density B exported in place of H.

use crate::problem::{Problem, Result};

/// Near an antenna E/H strays from 377 Ω, but not this low. Swapped files give 1/377, and two E files 1. Our choice.
const MIN_IMPEDANCE_OHM: f32 = 10.0;

/// B in tesla, given as H, makes E/H 3e8. No field outside a device reaches a hundredth of that. Our choice.
const MAX_IMPEDANCE_OHM: f32 = 3e6;

/// Refuses B given as H. It also refuses E given as H, unless the files `are_labelled` with the field that they hold.
pub(crate) fn check_impedance(largest_e: f32, largest_h: f32, are_labelled: bool) -> Result<()> {
    let ratio = || format!("their ratio is {:.2e} ohm, where about 377 is expected", largest_e / largest_h);
    if !are_labelled && largest_e < MIN_IMPEDANCE_OHM * largest_h {
        let cause = format!("E seems to be given as H: {}", ratio());
        return Err(Problem::new(cause, "check which file is E and which is H"));
    }
    if largest_h > 0.0 && largest_e > MAX_IMPEDANCE_OHM * largest_h {
        let cause = format!("H is far too weak for E, as the flux density B in tesla would be: {}", ratio());
        return Err(Problem::new(cause, "export H in A/m"));
    }
    Ok(())
}
