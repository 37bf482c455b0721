//! The styles that a report uses. A template keeps its styles, and is given only those that it lacks.

use std::collections::HashMap;

use roxmltree::Node;

use super::xml::{XmlEdits, attribute, child, descendants, escaped};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    Title,
    Subtitle,
    Chapter,
    Section,
    /// This style is for a heading in the user's text, which has no number.
    Subheading,
    Body,
    ListItem,
    Caption,
    ContentsHeading,
    ContentsChapter,
    ContentsSection,
    Equation,
    Picture,
    TableText,
    TableHeading,
    /// This style gives the space under a table.
    AfterTable,
    /// This style is for a hash, which must fit on one line.
    Code,
    /// This style is for the notice that says why the document is a draft.
    Notice,
    /// This style is for the word DRAFT at the top of each page.
    DraftMark,
    PageNumber,
    /// This is the only character style. All others are paragraph styles.
    Blank,
}

/// The font size of tables, in half points.
pub(super) const TABLE_TEXT_SIZE: u32 = 17;

type Xml = &'static str;

struct StyleDefinition {
    style: Style,
    /// Word's built-in styles have these names in every language, while their IDs differ.
    name: &'static str,
    /// The XML of the paragraph's properties, with lengths in twips.
    paragraph: Xml,
    /// The XML of the characters' properties, with sizes in half points.
    characters: Xml,
}

const fn define(style: Style, name: &'static str, paragraph: Xml, characters: Xml) -> StyleDefinition {
    StyleDefinition { style, name, paragraph, characters }
}

const DEFINITIONS: &[StyleDefinition] = &[
    define(
        Style::Title,
        "Title",
        r#"<w:spacing w:before="900" w:after="200"/><w:jc w:val="center"/>"#,
        r#"<w:b/><w:color w:val="1F3F6B"/><w:sz w:val="44"/>"#,
    ),
    define(
        Style::Subtitle,
        "Subtitle",
        r#"<w:spacing w:before="120" w:after="700"/><w:jc w:val="center"/>"#,
        r#"<w:sz w:val="28"/>"#,
    ),
    define(
        Style::Chapter,
        "heading 1",
        r#"<w:keepNext/><w:spacing w:before="420" w:after="120"/><w:outlineLvl w:val="0"/>"#,
        r#"<w:b/><w:color w:val="1F3F6B"/><w:sz w:val="28"/>"#,
    ),
    define(
        Style::Section,
        "heading 2",
        r#"<w:keepNext/><w:spacing w:before="300" w:after="80"/><w:outlineLvl w:val="1"/>"#,
        r#"<w:b/><w:color w:val="1F3F6B"/><w:sz w:val="23"/>"#,
    ),
    define(
        Style::Subheading,
        "heading 3",
        r#"<w:keepNext/><w:spacing w:before="200" w:after="60"/><w:outlineLvl w:val="2"/>"#,
        "<w:b/>",
    ),
    define(
        Style::ListItem,
        "Report List",
        r#"<w:spacing w:before="40" w:after="60" w:line="264" w:lineRule="auto"/>"#,
        "",
    ),
    define(Style::Body, "Body Text", r#"<w:spacing w:before="60" w:after="120" w:line="264" w:lineRule="auto"/>"#, ""),
    define(
        Style::Caption,
        "caption",
        r#"<w:keepLines/><w:spacing w:before="140" w:after="100"/><w:jc w:val="center"/>"#,
        r#"<w:b/><w:sz w:val="18"/>"#,
    ),
    define(
        Style::ContentsHeading,
        "TOC Heading",
        r#"<w:keepNext/><w:spacing w:after="200"/>"#,
        r#"<w:b/><w:color w:val="1F3F6B"/><w:sz w:val="28"/>"#,
    ),
    define(Style::ContentsChapter, "toc 1", r#"<w:spacing w:before="160" w:after="40"/>"#, "<w:b/>"),
    define(Style::ContentsSection, "toc 2", r#"<w:spacing w:before="40" w:after="40"/><w:ind w:left="280"/>"#, ""),
    define(
        Style::Equation,
        "Report Equation",
        r#"<w:keepLines/><w:spacing w:before="80" w:after="140"/>"#,
        r#"<w:sz w:val="19"/>"#,
    ),
    define(
        Style::Picture,
        "Report Picture",
        r#"<w:spacing w:before="160" w:after="0" w:line="240" w:lineRule="auto"/><w:jc w:val="center"/>"#,
        "",
    ),
    define(Style::TableText, "Report Table Text", IN_A_CELL, r#"<w:sz w:val="17"/>"#),
    define(Style::TableHeading, "Report Table Heading", IN_A_CELL, r#"<w:b/><w:sz w:val="17"/>"#),
    define(
        Style::AfterTable,
        "Report After Table",
        r#"<w:spacing w:before="0" w:after="0" w:line="120" w:lineRule="exact"/>"#,
        "",
    ),
    define(
        Style::Code,
        "Report Code",
        r#"<w:spacing w:before="60" w:after="120"/><w:jc w:val="center"/>"#,
        r#"<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/><w:sz w:val="18"/>"#,
    ),
    define(
        Style::Notice,
        "Report Draft Notice",
        r#"<w:shd w:val="clear" w:color="auto" w:fill="FDECEA"/><w:spacing w:before="0" w:after="120"/>"#,
        r#"<w:b/><w:color w:val="B3261E"/><w:sz w:val="19"/>"#,
    ),
    define(
        Style::DraftMark,
        "Report Draft Mark",
        r#"<w:spacing w:before="0" w:after="0" w:line="340" w:lineRule="exact"/><w:jc w:val="center"/>"#,
        r#"<w:b/><w:color w:val="B3261E"/><w:sz w:val="30"/>"#,
    ),
    define(Style::PageNumber, "Report Page Number", r#"<w:jc w:val="center"/>"#, r#"<w:sz w:val="16"/>"#),
    define(Style::Blank, "Report Blank", "", r#"<w:shd w:val="clear" w:color="auto" w:fill="FFFF00"/>"#),
];

const IN_A_CELL: &str = concat!(
    r#"<w:wordWrap/><w:snapToGrid w:val="0"/><w:spacing w:before="20" w:after="20" w:line="240" w:lineRule="auto"/>"#,
    r#"<w:ind w:left="0" w:right="0" w:firstLine="0"/><w:jc w:val="center"/>"#
);

/// The ID that each style has in one document, escaped for XML.
#[derive(Clone, Debug)]
pub(super) struct Styles(HashMap<Style, String>);

impl Styles {
    /// Finds each style under `root`, the root element of the styles part, and adds those that are missing.
    pub fn find_or_add(root: Node, edits: &mut XmlEdits) -> Self {
        let mut ids = HashMap::new();
        let mut added = String::new();
        for definition in DEFINITIONS {
            let id = id_by_name(root, definition.name).unwrap_or_else(|| {
                let id = free_id(root, definition.name);
                added += &definition.xml(&id, normal_id(root));
                id
            });
            ids.insert(definition.style, id);
        }
        edits.append(root, &added);
        Self(ids)
    }

    pub fn id(&self, style: Style) -> &str {
        &self.0[&style]
    }

    /// Returns the run property that highlights a blank.
    pub fn blank_property(&self) -> String {
        format!(r#"<w:rStyle w:val="{}"/>"#, self.id(Style::Blank))
    }
}

fn id_by_name(root: Node, name: &str) -> Option<String> {
    let has_name = |style: &Node| {
        let found = child(*style, "name").and_then(|element| attribute(element, "val"));
        found.is_some_and(|found| found.eq_ignore_ascii_case(name))
    };
    attribute(descendants(root, "style").find(has_name)?, "styleId").map(escaped)
}

/// Returns the ID of the default paragraph style.
fn normal_id(root: Node) -> Option<String> {
    let is_normal = |style: &Node| {
        attribute(*style, "type") == Some("paragraph")
            && matches!(attribute(*style, "default"), Some("1" | "true" | "on"))
    };
    attribute(descendants(root, "style").find(is_normal)?, "styleId").map(escaped)
}

/// Makes an unused ID from a name, as Word does: `heading 1` becomes `Heading1`.
fn free_id(root: Node, name: &str) -> String {
    let mut id = name[..1].to_uppercase() + &name[1..].replace(' ', "");
    let used_ids = || descendants(root, "style").filter_map(|style| attribute(style, "styleId"));
    while used_ids().any(|used| used.eq_ignore_ascii_case(&id)) {
        id.push('0');
    }
    id
}

impl StyleDefinition {
    fn xml(&self, id: &str, normal_id: Option<String>) -> String {
        let Self { name, paragraph, characters, .. } = self;
        let custom = if name.starts_with("Report") { r#" w:customStyle="1""# } else { "" };
        let (kind, of_paragraphs) = if self.style == Style::Blank {
            ("character", String::new())
        } else {
            let based_on: String = normal_id.iter().map(|normal| format!(r#"<w:basedOn w:val="{normal}"/>"#)).collect();
            ("paragraph", format!("{based_on}<w:qFormat/><w:pPr>{paragraph}</w:pPr>"))
        };
        let start = format!(r#"<w:style w:type="{kind}"{custom} w:styleId="{id}"><w:name w:val="{name}"/>"#);
        format!("{start}{of_paragraphs}<w:rPr>{characters}</w:rPr></w:style>")
    }
}
