//! The parabola through three evenly spaced values, for finding a top between samples.

/// Its values at -1, 0 and 1.
#[derive(Clone, Copy)]
pub(super) struct Parabola(pub [f64; 3]);

impl Parabola {
    /// The one through three others, where each is at `t`.
    #[inline]
    pub fn across([before, middle, after]: [Self; 3], t: f64) -> Self {
        Self([before.at(t), middle.at(t), after.at(t)])
    }

    /// The second derivative.
    #[inline]
    fn bend(self) -> f64 {
        let [before, middle, after] = self.0;
        before - 2.0 * middle + after
    }

    #[inline]
    pub fn at(self, t: f64) -> f64 {
        let [before, middle, after] = self.0;
        middle + 0.5 * t * (after - before + t * self.bend())
    }

    /// Where it is highest within a range.
    #[inline]
    pub fn summit(self, [low, high]: [f64; 2]) -> f64 {
        let [before, _, after] = self.0;
        if self.bend() < 0.0 {
            (0.5 * (before - after) / self.bend()).clamp(low, high)
        } else if self.at(high) > self.at(low) {
            high
        } else {
            low
        }
    }
}
