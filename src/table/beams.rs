//! Reads the beam or the beam pair that a row refers to.

use super::number::pair_in;
use super::row::Row;
use crate::problem::{Result, quoted};

const REMEDY: &str = "correct one of them";

impl Row<'_> {
    /// Returns the pair in the column `beam_id`, if that holds one such as `26+154`.
    pub fn written_pair(&self) -> Option<[u32; 2]> {
        pair_in(self.text("beam_id")?)
    }

    /// Returns the row's beam, or the first beam of its pair.
    pub fn beam_id(&self) -> Result<u32> {
        match self.written_pair() {
            Some([first, _]) => Ok(first),
            None => self.need("beam_id", self.integer("beam_id")?),
        }
    }

    /// Returns the second beam of the row's pair, which either `beam_id` or `paired_with` may give.
    pub fn partner(&self) -> Result<Option<u32>> {
        let paired_with = self.partner_in_paired_with()?;
        let Some([_, second]) = self.written_pair() else { return Ok(paired_with) };
        if paired_with.is_some_and(|other| other != second) {
            return Err(self.problem("beam_id names one pair, and paired_with another", REMEDY));
        }
        Ok(Some(second))
    }

    fn partner_in_paired_with(&self) -> Result<Option<u32>> {
        let Some(text) = self.text("paired_with") else { return Ok(None) };
        let Some(pair) = pair_in(text) else {
            // Ansys 5G Wizard writes -1 for a beam without a partner.
            return if self.number("paired_with")? == Some(-1.0) { Ok(None) } else { self.integer("paired_with") };
        };
        let beam = self.beam_id()?;
        match pair {
            [first, other] | [other, first] if first == beam => Ok(Some(other)),
            _ => Err(self.problem(format!("the pair {} does not hold beam {beam}", quoted(text)), REMEDY)),
        }
    }
}
