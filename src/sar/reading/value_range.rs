//! Propagates the rounding of printed inputs to a result, so that a printed result can be judged fairly.
//!
//! An input that is printed as 0.52 may be anything from 0.515 to 0.525. A printed result agrees with its inputs if
//! some values within those bounds give it.

use crate::table::RoundedNumber;

/// A result, and the range that it covers when each rounded input moves by up to half its last digit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ValueRange {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl ValueRange {
    /// Returns a result without a range, for one that depends only on exact settings.
    pub fn exact(value: f64) -> Self {
        Self { value, low: value, high: value }
    }

    /// Returns the range that a printed number stands for.
    pub fn of_figure(figure: RoundedNumber) -> Self {
        Self::of([figure], |[value]| value)
    }

    /// Evaluates a formula and its range. The formula must be monotonic in each input within that input's rounding.
    pub fn of<const N: usize>(inputs: [RoundedNumber; N], formula: impl Fn([f64; N]) -> f64) -> Self {
        Self::of_list(&inputs, |values| formula(std::array::from_fn(|index| values[index])))
    }

    /// Does the same as `of` for any number of inputs.
    pub fn of_list(inputs: &[RoundedNumber], formula: impl Fn(&[f64]) -> f64) -> Self {
        let low = formula(&maximizing(inputs, |values| -formula(values)));
        let high = formula(&maximizing(inputs, &formula));
        Self { value: formula(&values_of(inputs)), low, high }
    }

    pub fn highest(self, other: Self) -> Self {
        Self { value: self.value.max(other.value), low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn lowest(self, other: Self) -> Self {
        Self { value: self.value.min(other.value), low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    /// Adds a result that depends on other inputs than this one.
    pub fn plus(self, other: Self) -> Self {
        Self { value: self.value + other.value, low: self.low + other.low, high: self.high + other.high }
    }

    pub fn negated(self) -> Self {
        Self { value: -self.value, low: -self.high, high: -self.low }
    }

    /// Multiplies by a factor, which must be above zero.
    pub fn times(self, factor: f64) -> Self {
        Self { value: factor * self.value, low: factor * self.low, high: factor * self.high }
    }

    /// Returns whether some value in the range rounds to the printed digits.
    pub fn allows(self, printed: RoundedNumber) -> bool {
        const FLOAT_NOISE: f64 = 1e-9;
        let slack = printed.half_digit + FLOAT_NOISE;
        (self.low - slack..=self.high + slack).contains(&printed.value)
    }
}

pub(crate) fn values_of(figures: &[RoundedNumber]) -> Vec<f64> {
    figures.iter().map(|figure| figure.value).collect()
}

/// Moves one input after another to the end of its rounding that raises the formula most, and returns them all.
fn maximizing(inputs: &[RoundedNumber], formula: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    let mut moved = values_of(inputs);
    for (index, input) in inputs.iter().enumerate() {
        let mut highest = f64::MIN;
        let mut best_shift = 0.0;
        for shift in [0.0, -input.half_digit, input.half_digit] {
            moved[index] = input.value + shift;
            let result = formula(&moved);
            if result > highest {
                highest = result;
                best_shift = shift;
            }
        }
        moved[index] = input.value + best_shift;
    }
    moved
}
