//! Recognizes bands, exposures, masses, antennas and DSIs in the many spellings of laboratories.

mod band;
mod exposure;
mod keys;
mod mass;
mod uplink;
mod words;

pub(crate) use band::{
    RadioBand, RadioSystem, SignalTiming, band_key, band_of_mode, names_a_further_band, power_class,
};
pub(crate) use exposure::{ExposureKind, is_at_the_head, names_a_device};
pub(crate) use keys::{antenna_key, dsi_key, lists_dsi, transmitter_key};
pub(crate) use mass::{mass_in_cell, masses_in};
pub(crate) use uplink::standard_uplink_mhz;
pub(crate) use words::{exactly_one, is_word, word_of};

#[cfg(test)]
mod tests;
