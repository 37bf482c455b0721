//! Numbers the headings, tables, figures and equations.

use super::document::{HeadingLevel, WordBlock, WordFigure, WordTable};
use super::runs::{Bookmark, field, run};
use crate::names::named_enum;

/// This property switches off the number that a template's style would give a heading.
pub(super) const NOT_NUMBERED: &str = r#"<w:numPr><w:ilvl w:val="0"/><w:numId w:val="0"/></w:numPr>"#;

named_enum! {
    /// Each kind of block is numbered separately. Word's SEQ fields have these names.
    pub(super) Sequence { Table = "Table", Figure = "Figure", Equation = "Equation" }
}

#[derive(Clone)]
pub(super) struct BlockNumber {
    pub bookmark: Bookmark,
    /// The number as it is printed, such as `4.2`, `Appendix A:`, `Table 3` or `(2)`.
    pub text: String,
    /// The same text as runs, with a field so that Word can renumber it.
    pub runs: String,
}

/// The numbers that have been given so far.
#[derive(Clone, Default)]
pub(super) struct Counters {
    chapters: usize,
    sections: usize,
    appendices: u8,
    is_in_an_appendix: bool,
    /// The last number of each `Sequence`.
    sequences: [usize; 3],
    /// The sequences in which the report has given a number.
    begun: Vec<Sequence>,
}

impl Counters {
    /// Returns the number of each block, or `None` for a block without one. Bookmark IDs count from `first_id`.
    pub fn number_blocks(&mut self, blocks: &[WordBlock], first_id: u64) -> Vec<Option<BlockNumber>> {
        let number = |(id, block): (u64, &WordBlock)| {
            let bookmark = Bookmark(id);
            match block {
                WordBlock::Heading { level, .. } => Some(self.heading(*level, bookmark)),
                WordBlock::Table(WordTable { caption: Some(_), .. }) => Some(self.next(Sequence::Table, bookmark)),
                WordBlock::Figure(WordFigure { caption: Some(_), .. }) => Some(self.next(Sequence::Figure, bookmark)),
                WordBlock::Equation { .. } => Some(self.next(Sequence::Equation, bookmark)),
                _ => None,
            }
        };
        (first_id..).zip(blocks).map(number).collect()
    }

    /// Counts a heading, and returns its number, such as `4`, `4.2` or `A`.
    pub fn next_heading(&mut self, level: HeadingLevel) -> String {
        if level == HeadingLevel::Section {
            self.sections += 1;
            return format!("{}.{}", self.chapter(), self.sections);
        }
        self.sections = 0;
        self.is_in_an_appendix = level == HeadingLevel::Appendix;
        if self.is_in_an_appendix {
            self.appendices = self.appendices % 26 + 1;
        } else {
            self.chapters += 1;
        }
        self.chapter()
    }

    fn chapter(&self) -> String {
        if self.is_in_an_appendix { char::from(b'A' + self.appendices - 1).into() } else { self.chapters.to_string() }
    }

    pub fn last_of(&mut self, sequence: Sequence) -> &mut usize {
        &mut self.sequences[sequence as usize]
    }

    fn heading(&mut self, level: HeadingLevel, bookmark: Bookmark) -> BlockNumber {
        let number = self.next_heading(level);
        let text = if level == HeadingLevel::Appendix { format!("Appendix {number}:") } else { number };
        BlockNumber { bookmark, runs: run(&text), text }
    }

    fn next(&mut self, sequence: Sequence, bookmark: Bookmark) -> BlockNumber {
        *self.last_of(sequence) += 1;
        let count = *self.last_of(sequence);
        // A word processor does not count a number that was typed, so the report's first field states its value.
        let follows_the_template = count > 1 && !self.begun.contains(&sequence);
        self.begun.push(sequence);
        let (before, after) = match sequence {
            Sequence::Table => ("Table ", ""),
            Sequence::Figure => ("Figure ", ""),
            Sequence::Equation => ("(", ")"),
        };
        let restart = if follows_the_template { format!(" \\r {count}") } else { String::new() };
        let number = field(&format!("SEQ {sequence} \\* ARABIC{restart}"), &count.to_string());
        BlockNumber { bookmark, text: format!("{before}{count}{after}"), runs: run(before) + &number + &run(after) }
    }
}
