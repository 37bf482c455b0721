//! Picks the wanted field among those of a file.

use super::block_name::{answers_to, has_value};
use super::export::{Block, Export, Quantity};
use super::export_format::ExportFormat;
use crate::problem::{Problem, Result, quoted};

/// Allows for a frequency rounded to four digits. Our choice.
const SAME_FREQUENCY: f64 = 5e-4;

/// Among several frequencies, one further off than this is another channel's. Our choice.
pub(super) const SAME_CHANNEL: f64 = 5e-3;

/// Near an antenna E/H strays from 377 Ω, but not this far. Swapped files give 1/377, two E files 1. Our choice.
const LEAST_IMPEDANCE_OHM: f32 = 10.0;

/// B in tesla, given as H, makes E/H 3e8. No field outside a device comes within a hundredth of that. Our choice.
const MOST_IMPEDANCE_OHM: f32 = 3e6;

pub(crate) fn same_frequency(a_ghz: f64, b_ghz: f64) -> bool {
    (a_ghz / b_ghz - 1.0).abs() <= SAME_FREQUENCY
}

#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub quantity: Quantity,
    pub freq_ghz: Option<f64>,
    pub name: Option<&'a str>,
}

/// What tells the blocks of a file apart.
pub(super) trait Labelled {
    fn name(&self) -> Option<&str>;

    fn freq_ghz(&self) -> Option<f64>;

    fn label(&self) -> String {
        match (self.name(), self.freq_ghz()) {
            (Some(name), Some(ghz)) => format!("{name} at {ghz} GHz"),
            (Some(name), None) => name.to_owned(),
            (None, Some(ghz)) => format!("{ghz} GHz"),
            (None, None) => String::new(),
        }
    }
}

impl Labelled for Block {
    fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    fn freq_ghz(&self) -> Option<f64> {
        self.freq_ghz
    }
}

/// From 1, among the blocks of its frequency, so that one number serves for every channel.
fn number_of<B: Labelled>(block: &B, blocks: &[&B]) -> usize {
    let earlier = blocks.iter().take_while(|other| !std::ptr::eq(**other, block));
    1 + earlier.filter(|other| other.freq_ghz() == block.freq_ghz()).count()
}

fn has_namesake<B: Labelled>(block: &B, blocks: &[&B]) -> bool {
    blocks.iter().filter(|other| other.name() == block.name() && other.freq_ghz() == block.freq_ghz()).count() > 1
}

/// `all` are the file's blocks of that field. Those that only a number tells apart are shown with it.
pub(super) fn listed<B: Labelled>(blocks: &[&B], all: &[&B]) -> String {
    let mut labels = Vec::new();
    for block in blocks {
        if has_namesake(*block, all) {
            labels.push(format!("#{} ({})", number_of(*block, all), block.label()));
        } else {
            labels.push(block.label());
        }
    }
    labels.join("; ")
}

fn holds_the_other_field(wanted: Quantity) -> Problem {
    let needed = wanted.letter();
    let held = match wanted {
        Quantity::E => "H",
        Quantity::H => "E",
    };
    Problem::new(
        format!("the file holds {held}, but is given as {needed}"),
        format!("give the file of the {needed} field here"),
    )
}

/// As in `#2`, or `2`.
fn with_number<'a, B: Labelled>(blocks: &[&'a B], text: &str) -> Result<Vec<&'a B>> {
    let text = text.trim();
    let Ok(number) = text.trim_start_matches('#').parse::<usize>() else { return Ok(Vec::new()) };
    let is_numbered = |block: &B| number_of(block, blocks) == number;
    // A bare 2 may have been meant as PortName=2, which need not be the second.
    for block in blocks.iter().filter(|block| !is_numbered(block)) {
        if let Some(name) = block.name().filter(|name| has_value(name, text)) {
            let cause = format!("block {text} could be the one at that place in the file, or {}", quoted(name));
            return Err(Problem::new(cause, format!("write #{text} for the place, or name the parameter")));
        }
    }
    Ok(blocks.iter().copied().filter(|block| is_numbered(block)).collect())
}

pub(super) fn with_name<'a, B: Labelled>(blocks: &[&'a B], name: &str) -> Result<Vec<&'a B>> {
    let is_named = |block: &&B| block.name().is_some_and(|own| answers_to(own, name));
    let mut named: Vec<&B> = blocks.iter().copied().filter(is_named).collect();
    if named.is_empty() || name.starts_with('#') {
        named = with_number(blocks, name)?;
    }
    if named.is_empty() {
        let cause = format!("there is no block {}; the file holds {}", quoted(name), listed(blocks, blocks));
        return Err(Problem::new(cause, "name one of these"));
    }
    Ok(named)
}

pub(super) fn nearest_in_frequency<'a, B: Labelled>(blocks: &[&'a B], ghz: f64) -> Result<Vec<&'a B>> {
    let relative_offset = |block: &B| match block.freq_ghz() {
        Some(own_ghz) => (own_ghz / ghz - 1.0).abs(),
        // A block that records no frequency fits any.
        None => 0.0,
    };
    let least_offset = blocks.iter().map(|block| relative_offset(block)).fold(f64::INFINITY, f64::min);
    let has_several_frequencies = blocks.iter().any(|block| block.freq_ghz() != blocks[0].freq_ghz());
    if least_offset > SAME_CHANNEL && has_several_frequencies {
        let cause = format!("the channel at {ghz} GHz is missing; the file holds {}", listed(blocks, blocks));
        return Err(Problem::new(cause, "export that frequency, or correct channels_ghz"));
    }
    Ok(blocks.iter().copied().filter(|block| relative_offset(block) == least_offset).collect())
}

impl Export {
    pub fn holding(&self, quantity: Quantity) -> Vec<&Block> {
        self.blocks.iter().filter(|block| block.quantity.is_none_or(|held| held == quantity)).collect()
    }

    /// A file's only frequency is returned whatever it is; the caller compares it.
    pub fn matching(&self, wanted: Wanted) -> Result<Vec<&Block>> {
        let mut blocks = self.holding(wanted.quantity);
        if blocks.is_empty() {
            return Err(holds_the_other_field(wanted.quantity));
        }
        if let Some(name) = wanted.name {
            blocks = with_name(&blocks, name)?;
        }
        if let Some(ghz) = wanted.freq_ghz {
            blocks = nearest_in_frequency(&blocks, ghz)?;
        }
        Ok(blocks)
    }

    pub fn select(&self, wanted: Wanted) -> Result<&Block> {
        let blocks = self.matching(wanted)?;
        match blocks[..] {
            [only] => Ok(only),
            _ => Err(self.several(&blocks, wanted.quantity, "`block` under [[pd.fields]]")),
        }
    }

    fn several(&self, blocks: &[&Block], quantity: Quantity, setting: &str) -> Problem {
        Problem::new(
            format!("several fields could be meant: {}", listed(blocks, &self.holding(quantity))),
            format!("choose one with {setting}, by a part of its name or by its number, as in #1"),
        )
    }

    /// Refuses blocks that are rivals for one result: those of equal names, or of several COMSOL interfaces.
    pub fn check_no_rivals(&self, blocks: &[&Block], quantity: Quantity) -> Result<()> {
        let has_namesakes = blocks.iter().any(|block| has_namesake(*block, blocks));
        let is_of_other_interface = |block: &&Block| interface(block) != interface(blocks[0]);
        let has_interfaces = self.format == ExportFormat::ComsolText && blocks.iter().any(is_of_other_interface);
        if has_namesakes || has_interfaces { Err(self.several(blocks, quantity, "--block")) } else { Ok(()) }
    }
}

/// The first part of a COMSOL block's name, unless that is a setting.
fn interface(block: &Block) -> Option<&str> {
    block.name.as_deref()?.split(',').next().filter(|part| !part.contains('='))
}

/// Catches B given as H and, unless the files say which field they hold, E given as H.
pub(crate) fn check_impedance(largest_e: f32, largest_h: f32, are_labelled: bool) -> Result<()> {
    let ratio = || format!("their ratio is {:.2e} ohm, where about 377 is expected", largest_e / largest_h);
    if !are_labelled && largest_e < LEAST_IMPEDANCE_OHM * largest_h {
        let cause = format!("E seems to be given as H: {}", ratio());
        return Err(Problem::new(cause, "check which file is E and which is H"));
    }
    if largest_h > 0.0 && largest_e > MOST_IMPEDANCE_OHM * largest_h {
        let cause = format!("H is far too weak for E, as the flux density B in tesla would be: {}", ratio());
        return Err(Problem::new(cause, "export H in A/m"));
    }
    Ok(())
}
