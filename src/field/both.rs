//! One thing of E, and one of H.

use std::ops::Index;

use super::export::Quantity;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Both<T> {
    pub e: T,
    pub h: T,
}

impl<T> Both<T> {
    pub fn of(item: impl Fn(Quantity) -> T) -> Self {
        Self { e: item(Quantity::E), h: item(Quantity::H) }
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
