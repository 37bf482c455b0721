//! The beam or the pair that a row is about.

use super::number::pair_in;
use super::row::Row;
use crate::problem::{Result, quoted};

impl Row<'_> {
    /// The pair that stands in the column `beam_id`.
    pub fn written_pair(&self) -> Option<[u32; 2]> {
        pair_in(self.text("beam_id")?)
    }

    /// Of a pair, the beam that is named first.
    pub fn beam_id(&self) -> Result<u32> {
        match self.written_pair() {
            Some([first, _]) => Ok(first),
            None => self.need("beam_id", self.whole("beam_id")?),
        }
    }

    pub fn partner(&self) -> Result<Option<u32>> {
        let in_its_column = self.in_paired_with()?;
        let Some([_, second]) = self.written_pair() else { return Ok(in_its_column) };
        if in_its_column.is_some_and(|other| other != second) {
            return Err(self.problem("beam_id names one pair, and paired_with another", "correct one of them"));
        }
        Ok(Some(second))
    }

    fn in_paired_with(&self) -> Result<Option<u32>> {
        let Some(text) = self.text("paired_with") else { return Ok(None) };
        let Some(pair) = pair_in(text) else {
            // Ansys 5G Wizard writes -1 for none.
            return if self.number("paired_with")? == Some(-1.0) { Ok(None) } else { self.whole("paired_with") };
        };
        let own = self.beam_id()?;
        match pair {
            [first, other] | [other, first] if first == own => Ok(Some(other)),
            _ => {
                Err(self.problem(format!("the pair {} does not hold beam {own}", quoted(text)), "correct one of them"))
            }
        }
    }
}
