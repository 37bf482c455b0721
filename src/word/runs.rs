//! The smallest pieces of a body: runs of text, fields, bookmarks and paragraphs.

use super::xml::escaped;

pub(super) const TAB: &str = "<w:r><w:tab/></w:r>";

pub(super) fn run(text: &str) -> String {
    run_with("", text)
}

/// `properties` is the XML of the run's formatting.
pub(super) fn run_with(properties: &str, text: &str) -> String {
    let properties = if properties.is_empty() { String::new() } else { format!("<w:rPr>{properties}</w:rPr>") };
    format!(r#"<w:r>{properties}<w:t xml:space="preserve">{}</w:t></w:r>"#, escaped(text))
}

/// Returns a field: text that Word computes from `instruction`. Until then, `result` is shown.
pub(super) fn field(instruction: &str, result: &str) -> String {
    let mark = |kind: &str| format!(r#"<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>"#);
    let code = format!(r#"<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>"#);
    [mark("begin"), code, mark("separate"), run(result), mark("end")].concat()
}

/// `layout` is the XML of the properties that follow the style.
pub(super) fn paragraph(style_id: &str, layout: &str, runs: &str) -> String {
    format!(r#"<w:p><w:pPr><w:pStyle w:val="{style_id}"/>{layout}</w:pPr>{runs}</w:p>"#)
}

/// The target of a cross-reference, or of an entry in the table of contents.
#[derive(Clone, Copy)]
pub(super) struct Bookmark(pub u64);

impl Bookmark {
    /// Word hides a name that starts with an underscore.
    pub fn name(self) -> String {
        format!("_Ref77{:07}", self.0)
    }

    pub fn around(self, runs: &str) -> String {
        [&self.start(), runs, &self.end()].concat()
    }

    pub fn start(self) -> String {
        format!(r#"<w:bookmarkStart w:id="{}" w:name="{}"/>"#, self.0, self.name())
    }

    pub fn end(self) -> String {
        format!(r#"<w:bookmarkEnd w:id="{}"/>"#, self.0)
    }
}
