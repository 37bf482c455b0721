//! The numbers of headings, tables, figures and equations.

use super::content::{Block, Figure, Level, Table};
use super::runs::{Bookmark, field, run};

/// What is counted by itself. Word's sequences have these names.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Sequence {
    Table,
    Figure,
    Equation,
}

#[derive(Clone)]
pub(super) struct Number {
    pub bookmark: Bookmark,
    /// `4.2`, `Appendix A`, `Table 3` or `(2)`.
    pub text: String,
    /// The same, as runs that Word can count again.
    pub runs: String,
}

#[derive(Default)]
struct Counter {
    chapters: usize,
    sections: usize,
    appendices: u8,
    counted: Vec<Sequence>,
}

/// By block; `None` for one that has no number. Bookmarks count from `first_id`.
pub(super) fn numbers(blocks: &[Block], first_id: u64) -> Vec<Option<Number>> {
    let mut counter = Counter::default();
    let number = |(id, block): (u64, &Block)| {
        let bookmark = Bookmark(id);
        match block {
            Block::Heading(level, _) => Some(counter.heading(*level, bookmark)),
            Block::Table(Table { caption: Some(_), .. }) => Some(counter.next(Sequence::Table, bookmark)),
            Block::Figure(Figure { caption: Some(_), .. }) => Some(counter.next(Sequence::Figure, bookmark)),
            Block::Equation { .. } => Some(counter.next(Sequence::Equation, bookmark)),
            _ => None,
        }
    };
    (first_id..).zip(blocks).map(number).collect()
}

impl Counter {
    fn heading(&mut self, level: Level, bookmark: Bookmark) -> Number {
        match level {
            Level::Chapter => self.chapters += 1,
            Level::Appendix => self.appendices += 1,
            Level::Section => {}
        }
        self.sections = if level == Level::Section { self.sections + 1 } else { 0 };
        let chapter = match self.appendices {
            0 => self.chapters.to_string(),
            count => char::from(b'A' + count - 1).to_string(),
        };
        let text = match level {
            Level::Chapter => chapter,
            Level::Appendix => format!("Appendix {chapter}:"),
            Level::Section => format!("{chapter}.{}", self.sections),
        };
        Number { bookmark, runs: run(&text), text }
    }

    fn next(&mut self, sequence: Sequence, bookmark: Bookmark) -> Number {
        self.counted.push(sequence);
        let count = self.counted.iter().filter(|&&earlier| earlier == sequence).count();
        let (before, after) = match sequence {
            Sequence::Table => ("Table ", ""),
            Sequence::Figure => ("Figure ", ""),
            Sequence::Equation => ("(", ")"),
        };
        let counted = field(&format!("SEQ {sequence:?} \\* ARABIC"), &count.to_string());
        Number { bookmark, text: format!("{before}{count}{after}"), runs: run(before) + &counted + &run(after) }
    }
}
