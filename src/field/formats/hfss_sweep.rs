//! The `Frequencies` and `Frequency` lines that divide HFSS's near fields (.nfd) and far fields (.ffd) into blocks.

use super::refusals::malformed;
use super::rows::LineCursor;
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::units::parse_frequency_ghz;

/// Calls `read_block` with the frequency in GHz after each `Frequency` line, to read the rows under it.
/// Returns the number of blocks that the `Frequencies` line announces, if there is one.
pub(super) fn for_each_frequency(
    lines: &mut LineCursor,
    mut read_block: impl FnMut(f64, &mut LineCursor) -> Result<()>,
) -> Result<Option<usize>> {
    let mut announced = None;
    while let Some(heading) = lines.next_heading()? {
        let (word, value) = heading.split_once(char::is_whitespace).unwrap_or_default();
        let unknown = malformed(format!("{} is neither a frequency nor a row", quoted(&heading))).at_line(lines.number);
        match key(word).as_str() {
            "frequencies" => announced = Some(value.trim().parse().map_err(|_| unknown)?),
            "frequency" => read_block(parse_frequency_ghz(value).ok_or(unknown)?, lines)?,
            _ => return Err(unknown),
        }
    }
    Ok(announced)
}
