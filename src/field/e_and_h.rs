//! The choice between the electric field E and the magnetic field H, and a pair of values with one for each.

use std::ops::Index;

/// The electric field E or the magnetic field H.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    E,
    H,
}

impl Quantity {
    pub const BOTH: [Self; 2] = [Self::E, Self::H];

    pub fn letter(self) -> &'static str {
        match self {
            Self::E => "E",
            Self::H => "H",
        }
    }
}

/// One value for E and one for H.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Both<T> {
    pub e: T,
    pub h: T,
}

impl<T> Both<T> {
    pub fn of(value_for: impl Fn(Quantity) -> T) -> Self {
        Self { e: value_for(Quantity::E), h: value_for(Quantity::H) }
    }
}

impl<T> Index<Quantity> for Both<T> {
    type Output = T;
    fn index(&self, quantity: Quantity) -> &T {
        match quantity {
            Quantity::E => &self.e,
            Quantity::H => &self.h,
        }
    }
}
