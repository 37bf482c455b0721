//! Plain tables: codebooks, measurements and densities, whose headings are spellings that their `Column`s list.

mod header;
mod implied_keys;
mod read;
mod stacked;
