//! Numbers the headings, tables, figures and equations.

use super::document::{HeadingLevel, WordBlock, WordFigure, WordTable};
use super::runs::{Bookmark, field, run};

/// Each kind of block is numbered separately. The variants' names are written into Word's SEQ fields.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Sequence {
    Table,
    Figure,
    Equation,
}

#[derive(Clone)]
pub(super) struct BlockNumber {
    pub bookmark: Bookmark,
    /// The number as it is printed, such as `4.2`, `Appendix A:`, `Table 3` or `(2)`.
    pub text: String,
    /// The same text as runs, with a field so that Word can renumber it.
    pub runs: String,
}

#[derive(Default)]
struct Counters {
    chapters: usize,
    sections: usize,
    appendices: u8,
    counted: Vec<Sequence>,
}

/// Returns the number of each block, or `None` for a block without one. Bookmark IDs count from `first_id`.
pub(super) fn numbers(blocks: &[WordBlock], first_id: u64) -> Vec<Option<BlockNumber>> {
    let mut counter = Counters::default();
    let number = |(id, block): (u64, &WordBlock)| {
        let bookmark = Bookmark(id);
        match block {
            WordBlock::Heading(level, _) => Some(counter.heading(*level, bookmark)),
            WordBlock::Table(WordTable { caption: Some(_), .. }) => Some(counter.next(Sequence::Table, bookmark)),
            WordBlock::Figure(WordFigure { caption: Some(_), .. }) => Some(counter.next(Sequence::Figure, bookmark)),
            WordBlock::Equation { .. } => Some(counter.next(Sequence::Equation, bookmark)),
            _ => None,
        }
    };
    (first_id..).zip(blocks).map(number).collect()
}

impl Counters {
    fn heading(&mut self, level: HeadingLevel, bookmark: Bookmark) -> BlockNumber {
        match level {
            HeadingLevel::Chapter => self.chapters += 1,
            HeadingLevel::Appendix => self.appendices += 1,
            HeadingLevel::Section => {}
        }
        self.sections = if level == HeadingLevel::Section { self.sections + 1 } else { 0 };
        let chapter = match self.appendices {
            0 => self.chapters.to_string(),
            count => char::from(b'A' + count - 1).to_string(),
        };
        let text = match level {
            HeadingLevel::Chapter => chapter,
            HeadingLevel::Appendix => format!("Appendix {chapter}:"),
            HeadingLevel::Section => format!("{chapter}.{}", self.sections),
        };
        BlockNumber { bookmark, runs: run(&text), text }
    }

    fn next(&mut self, sequence: Sequence, bookmark: Bookmark) -> BlockNumber {
        self.counted.push(sequence);
        let count = self.counted.iter().filter(|&&earlier| earlier == sequence).count();
        let (before, after) = match sequence {
            Sequence::Table => ("Table ", ""),
            Sequence::Figure => ("Figure ", ""),
            Sequence::Equation => ("(", ")"),
        };
        let number = field(&format!("SEQ {sequence:?} \\* ARABIC"), &count.to_string());
        BlockNumber { bookmark, text: format!("{before}{count}{after}"), runs: run(before) + &number + &run(after) }
    }
}
