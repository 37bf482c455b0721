//! Finds the blocks that were asked for, and the H that goes with each E.

use std::path::Path;
use std::sync::Arc;

use super::request::Request;
use crate::field::{Block, Export, Quantity, Values, Wanted, check_impedance};
use crate::problem::{Problem, Result};

pub(super) struct File<'a> {
    pub path: &'a Path,
    pub export: Export,
}

impl<'a> File<'a> {
    fn holds(&self, quantity: Quantity) -> bool {
        self.export.blocks.iter().any(|block| block.quantity == Some(quantity))
    }

    fn holds_only(&self, quantity: Quantity) -> bool {
        self.export.blocks.iter().all(|block| block.quantity == Some(quantity))
    }

    fn held<'b>(&'b self, block: &'b Block) -> Held<'b> {
        Held { file: self.path, export: &self.export, block }
    }
}

/// A block, and where it comes from.
pub(super) struct Held<'a> {
    pub file: &'a Path,
    pub export: &'a Export,
    pub block: &'a Block,
}

impl Held<'_> {
    pub fn values(&self) -> Result<Arc<Values>> {
        self.block.values.get().map_err(|problem| self.locate(problem))
    }

    pub fn locate(&self, problem: Problem) -> Problem {
        problem.in_file(self.file.display())
    }
}

/// The one or two files of a request. The first holds E, unless it is alone and holds only H.
pub(super) struct Files<'a> {
    first: File<'a>,
    second: Option<File<'a>>,
}

impl<'a> Files<'a> {
    pub fn of(files: Vec<File<'a>>) -> Result<Self> {
        let mut files = files.into_iter();
        let mut first = files.next().ok_or_else(|| Problem::internal("inspect the files", "there is none"))?;
        let mut second = files.next();
        if let Some(second) = &mut second
            && first.holds_only(Quantity::H)
            && second.holds_only(Quantity::E)
        {
            std::mem::swap(&mut first, second);
        }
        Ok(Self { first, second })
    }

    /// The blocks of E that the request names, or those of a lone H.
    pub fn wanted(&self, request: &Request) -> Result<Vec<Held<'_>>> {
        let file = &self.first;
        let is_lone_h = self.second.is_none() && file.holds_only(Quantity::H);
        let quantity = if is_lone_h { Quantity::H } else { Quantity::E };
        let wanted = Wanted { quantity, freq_ghz: request.freq_ghz, name: request.block.as_deref() };
        let in_file = |problem: Problem| problem.in_file(file.path.display());
        let blocks = file.export.matching(wanted).map_err(in_file)?;
        file.export.check_no_rivals(&blocks, quantity).map_err(in_file)?;
        Ok(blocks.into_iter().map(|block| file.held(block)).collect())
    }

    /// `None` if only one field was given.
    pub fn h_for(&self, e: &Block, request: &Request) -> Result<Option<Held<'_>>> {
        let file = match &self.second {
            Some(second) => second,
            None if self.first.holds(Quantity::E) && self.first.holds(Quantity::H) => &self.first,
            None => return Ok(None),
        };
        let in_file = |problem: Problem| problem.in_file(file.path.display());
        // A second file's only H goes with E whatever its name.
        let is_only_h = self.second.is_some() && file.export.holding(Quantity::H).len() == 1;
        let name = if is_only_h { None } else { e.name.as_deref() };
        let mut wanted = Wanted { quantity: Quantity::H, freq_ghz: e.freq_ghz, name };
        // Among equal names, the number that chose E chooses H.
        if request.block.is_some() && file.export.matching(wanted).map_err(in_file)?.len() > 1 {
            wanted.name = request.block.as_deref();
        }
        let block = file.export.select(wanted).map_err(in_file)?;
        Ok(Some(file.held(block)))
    }
}

/// Refuses an E and an H whose largest values cannot belong together.
pub(super) fn check_ratio(e: &Held, h: &Held, largest_e: f32, largest_h: f32) -> Result<()> {
    let are_labelled = e.block.quantity.is_some() && h.block.quantity.is_some();
    check_impedance(largest_e, largest_h, are_labelled).map_err(|problem| h.locate(problem))
}
