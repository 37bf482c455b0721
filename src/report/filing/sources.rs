//! What the document is made from.

use super::parts::paragraph;
use crate::pipeline::Outcome;
use crate::problem::Result;
use crate::project::Project;
use crate::report::description::Report;
use crate::report::pd_part::PdPart;
use crate::word::{Block, Figure, Picture, Span, text};

/// The height of a chart. Two fit on a page, with their text.
const CHART_CM: f64 = 8.5;

pub(in crate::report) struct Sources<'a> {
    pub project: &'a Project,
    pub outcome: &'a Outcome<'a>,
    pub pd: Option<&'a PdPart<'a>>,
    /// Has the plots.
    pub review: &'a Report<'a>,
    pub run_blake3: &'a str,
}

impl Sources<'_> {
    /// The plot of this name; `None` if the run has none.
    pub(super) fn plot(&self, name: &str, caption: impl Into<String>, tallest_cm: f64) -> Result<Option<Figure>> {
        let Some(plot) = self.review.figures().find(|figure| figure.name == name) else { return Ok(None) };
        let image = plot.image()?;
        let picture = Picture::drawn(image.bytes()?, image.width, image.height);
        Ok(Some(Figure {
            label: format!("plot {name}"),
            caption: Some(Span::Plain(caption.into())),
            picture,
            tallest_cm,
        }))
    }

    /// A chart under one sentence, which goes on from its number with `shows`. Nothing if the run has none.
    pub(super) fn chart(&self, name: &str, caption: &str, shows: &str) -> Result<Vec<Block>> {
        let Some(figure) = self.plot(name, caption, CHART_CM)? else { return Ok(Vec::new()) };
        Ok(vec![paragraph(text![Span::to(&figure.label), shows]), Block::Figure(figure)])
    }

    pub(super) fn template_has_cover(&self) -> bool {
        self.project.particulars.template.as_ref().is_some_and(|template| template.has_cover())
    }
}
