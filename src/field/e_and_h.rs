//! The choice between the electric field E and the magnetic field H, and a pair of values with one for each.

use std::ops::Index;

/// The electric field E or the magnetic field H.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldKind {
    E,
    H,
}

impl FieldKind {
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
    pub fn of(value_for: impl Fn(FieldKind) -> T) -> Self {
        Self { e: value_for(FieldKind::E), h: value_for(FieldKind::H) }
    }
}

impl<T> Index<FieldKind> for Both<T> {
    type Output = T;
    fn index(&self, quantity: FieldKind) -> &T {
        match quantity {
            FieldKind::E => &self.e,
            FieldKind::H => &self.h,
        }
    }
}
