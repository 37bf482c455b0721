//! How far a result may lie from its value, given that its inputs were rounded for print.

use crate::table::Figure;

/// A result, and the range that it has when each rounded input moves by half its last digit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy)]
enum Towards {
    Low,
    High,
}

impl Estimate {
    /// A result of settings alone.
    pub fn exact(value: f64) -> Self {
        Self { value, low: value, high: value }
    }

    /// Finds the range of a formula that is monotonic in each input over so small a move.
    pub fn of<const N: usize>(inputs: [Figure; N], formula: impl Fn([f64; N]) -> f64) -> Self {
        Self::of_list(&inputs, |values| formula(std::array::from_fn(|index| values[index])))
    }

    /// As `of`, for any number of inputs.
    pub fn of_list(inputs: &[Figure], formula: impl Fn(&[f64]) -> f64) -> Self {
        Self {
            value: formula(&values(inputs)),
            low: extreme(inputs, &formula, Towards::Low),
            high: extreme(inputs, &formula, Towards::High),
        }
    }

    pub fn highest(self, other: Self) -> Self {
        Self { value: self.value.max(other.value), low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn lowest(self, other: Self) -> Self {
        Self { value: self.value.min(other.value), low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    /// Of a result with other inputs.
    pub fn plus(self, other: Self) -> Self {
        Self { value: self.value + other.value, low: self.low + other.low, high: self.high + other.high }
    }

    pub fn negated(self) -> Self {
        Self { value: -self.value, low: -self.high, high: -self.low }
    }

    /// `factor` must be above zero.
    pub fn times(self, factor: f64) -> Self {
        Self { value: factor * self.value, low: factor * self.low, high: factor * self.high }
    }

    /// Whether some value in the range rounds to the printed digits.
    pub fn allows(self, printed: Figure) -> bool {
        const FLOAT_NOISE: f64 = 1e-9;
        let slack = printed.half_digit + FLOAT_NOISE;
        (self.low - slack..=self.high + slack).contains(&printed.value)
    }
}

pub(super) fn values(figures: &[Figure]) -> Vec<f64> {
    figures.iter().map(|figure| figure.value).collect()
}

/// Moves one input after another to whichever end of its rounding takes the result furthest.
fn extreme(inputs: &[Figure], formula: &impl Fn(&[f64]) -> f64, towards: Towards) -> f64 {
    let mut moved = values(inputs);
    for (index, input) in inputs.iter().enumerate() {
        let mut furthest = f64::MIN;
        let mut best_shift = 0.0;
        for shift in [0.0, -input.half_digit, input.half_digit] {
            moved[index] = input.value + shift;
            let reach = match towards {
                Towards::Low => -formula(&moved),
                Towards::High => formula(&moved),
            };
            if reach > furthest {
                furthest = reach;
                best_shift = shift;
            }
        }
        moved[index] = input.value + best_shift;
    }
    formula(&moved)
}
