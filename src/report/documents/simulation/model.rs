//! The chapter on the solver's model, which only the user can describe.

use crate::names::Named;
use crate::project::{ChapterName, Project};
use crate::report::docx::blocks::{paragraph, plain, section};
use crate::report::docx::phrases::capitalized;
use crate::word::{Inline, WordBlock, text};

pub(super) fn model(project: &Project) -> Vec<WordBlock> {
    let details = &project.details;
    let mut blocks = vec![paragraph(text![
        "The fields were simulated with ",
        Inline::text_or_blank(details.solver.clone(), "Solver"),
        ", version ",
        Inline::text_or_blank(details.solver_version.clone(), "Version"),
        ".",
    ])];
    for name in ChapterName::OF_THE_MODEL {
        let title = capitalized(name.name());
        let blank = (!details.simulation.has_text_for(name)).then(|| plain(Inline::blank(&title)));
        blocks.extend(section(name, &title, Vec::from_iter(blank)));
    }
    blocks
}
