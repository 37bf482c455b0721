//! Puts the user's own text into a document's chapters.

use crate::names::Named;
use crate::project::{TextPlace, UserText};
use crate::word::{Style, WordBlock};

/// A chapter's text goes before its first section, since each section may have a text of its own.
pub(super) fn with_user_text(body: Vec<WordBlock>, texts: &[UserText]) -> Vec<WordBlock> {
    let mut blocks = Vec::new();
    let mut remaining = body.into_iter().peekable();
    while let Some(heading) = remaining.next() {
        let is_its_text =
            |text: &&UserText| matches!(heading, WordBlock::Heading { name, .. } if name == text.chapter.name());
        let text = texts.iter().find(is_its_text);
        blocks.push(heading);
        let content = std::iter::from_fn(|| remaining.next_if(|block| !matches!(block, WordBlock::Heading { .. })));
        let Some(UserText { place, blocks: of_the_user, .. }) = text else {
            blocks.extend(content);
            continue;
        };
        let of_the_user = of_the_user.iter().cloned();
        match place {
            TextPlace::Start => blocks.extend(of_the_user.chain(content)),
            TextPlace::End => blocks.extend(content.chain(of_the_user)),
            TextPlace::Instead => blocks.extend(of_the_user.chain(content.filter(|block| !is_prose(block)))),
        }
    }
    blocks
}

/// The hash is a paragraph too, but has a style of its own.
fn is_prose(block: &WordBlock) -> bool {
    matches!(block, WordBlock::Paragraph(Style::Body, _))
}
