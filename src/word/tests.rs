use std::io::Cursor;

use image::{ImageEncoder, ImageFormat, RgbImage};

use super::package::{NewPart, Package};
use super::xml::{self, attribute, descendants};
use super::*;
use crate::random::SeededRandom;

const MAIN: &str = "word/document.xml";
const PAGE_BREAK: &str = r#"<w:p><w:r><w:br w:type="page"/></w:r></w:p>"#;

fn values() -> PlaceholderTexts {
    let given = [("fcc_id", "<A&B> {{model}}".into()), ("model", Inline::blank("Model"))];
    let others = ["laboratory", "report_number", "revision"].map(|name| (name, "".into()));
    given.into_iter().chain(others).map(|(name, value)| (name.to_owned(), value)).collect()
}

fn line(runs: &[&str]) -> String {
    let runs: String = runs.iter().map(|text| format!("<w:r><w:rPr><w:i/></w:rPr><w:t>{text}</w:t></w:r>")).collect();
    format!("<w:p>{runs}</w:p>")
}

/// Returns the plain template's file, with `body` at the start of its body.
fn template_with(body: &str, change: impl FnOnce(&mut Package)) -> Vec<u8> {
    let mut package = WordTemplate::plain("FCC ID: {{fcc_id}}").unwrap().package;
    package.edit(MAIN, |root, edits| edits.prepend(template_layout::body(root).unwrap(), body)).unwrap();
    change(&mut package);
    package.pack().unwrap()
}

fn rewrite(package: &mut Package, part: &str, from: &str, to: &str) {
    let at = package.text(part).unwrap().find(from).unwrap();
    package.edit(part, |_, edits| edits.replace(at..at + from.len(), to)).unwrap();
}

fn written(template: &[u8], draft: Option<&str>) -> Package {
    let table = WordTable {
        label: "t".into(),
        caption: Some("Limits".into()),
        rows: vec![vec!["1".into()]],
        ..WordTable::default()
    };
    let document = WordDocument {
        cover: vec![WordBlock::Paragraph(Style::Title, text!["Our cover"])],
        body: vec![
            WordBlock::Heading { level: HeadingLevel::Chapter, name: "device", title: "Device".into() },
            WordBlock::Paragraph(Style::Body, text!["See ", Inline::reference("t")]),
            WordBlock::Table(table),
        ],
        draft_notice: draft.map(str::to_owned),
        placeholder_values: values(),
        title: "Our title".to_owned(),
        author: "Our <laboratory>".to_owned(),
    };
    let package =
        Package::unpack(&write(&document, WordTemplate::read(template, &values()).unwrap()).unwrap()).unwrap();
    package.check().unwrap();
    package
}

/// Returns the text of each paragraph that has any.
fn paragraphs(package: &Package, part: &str) -> Vec<String> {
    let parsed = package.parse(part).unwrap();
    let texts = descendants(parsed.root(), "p")
        .map(|node| descendants(node, "t").filter_map(|piece| piece.text()).collect::<String>());
    texts.filter(|text| !text.is_empty()).collect()
}

const REPORT: [&str; 6] = ["Contents", "1 Device–", "1 Device", "See Table 1", "Table 1. Limits", "1"];

#[test]
fn a_template_without_text_takes_our_cover_and_one_with_text_keeps_its_own() {
    let without = written(&template_with("<w:p/><w:p></w:p>", |_| {}), None);
    assert_eq!(paragraphs(&without, MAIN), [&["Our cover"][..], &REPORT].concat());

    let with = written(&template_with(&[&line(&["Their cover"]), PAGE_BREAK, "<w:p/>"].concat(), |_| {}), None);
    assert_eq!(paragraphs(&with, MAIN), [&["Their cover"][..], &REPORT].concat());
    // After their page break, the contents need none; the first chapter does.
    assert_eq!(with.text(MAIN).unwrap().matches("pageBreakBefore").count(), 1);
}

#[test]
fn the_report_goes_where_the_template_marks_its_place() {
    let body = [line(&["Front"]), line(&["{{ Re", "port }}"]), line(&["Terms of business"])].concat();
    let package = written(&template_with(&body, |_| {}), None);
    assert_eq!(paragraphs(&package, MAIN), [&["Front"][..], &REPORT, &["Terms of business"]].concat());
}

#[test]
fn placeholders_are_filled_across_runs_and_a_value_stays_text() {
    let package = written(&template_with(&line(&["ID {", "{FCC ", "ID}} of {{model}", "}."]), |_| {}), None);
    assert_eq!(paragraphs(&package, MAIN)[0], "ID <A&B> {{model}} of [Model].");
    assert!(package.text(MAIN).unwrap().contains(r#"<w:rStyle w:val="ReportBlank"/><w:i/>"#));
    assert!(paragraphs(&package, "word/header1.xml")[0].starts_with("FCC ID: <A&B>"));
}

#[test]
fn a_templates_own_contents_are_replaced_in_place() {
    let mark = |kind: &str| format!(r#"<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>"#);
    let code = r#"<w:r><w:instrText> TOC \o "1-3" </w:instrText></w:r>"#;
    let entry = format!("<w:r><w:t>Stale</w:t></w:r>{}", runs::field("PAGEREF x", "9"));
    let contents = format!("<w:p>{}{code}{}{entry}</w:p><w:p>{}</w:p>", mark("begin"), mark("separate"), mark("end"));
    let package = written(&template_with(&[line(&["Inhalt"]), contents].concat(), |_| {}), None);
    assert_eq!(paragraphs(&package, MAIN), [&["Inhalt"][..], &REPORT[1..]].concat());
    assert_eq!(package.text(MAIN).unwrap().matches(" TOC ").count(), 1);
}

fn styled(style: &str, runs: &str) -> String {
    format!(r#"<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr>{runs}</w:p>"#)
}

/// Returns a field whose code is split over two runs.
fn split_field(start: &str, rest: &str, result: &str) -> String {
    runs::field(&format!("{start}</w:instrText></w:r><w:r><w:instrText>{rest}"), result)
}

fn caption(number: &str) -> String {
    let field = runs::Bookmark(5 + number.parse::<u64>().unwrap()).around(&split_field("SE", "Q Table", number));
    styled("Caption", &(runs::run("Table ") + &field))
}

#[test]
fn numbers_go_on_from_a_templates_headings_and_captions_and_its_later_ones_from_the_report() {
    let heading = |text: &str| styled("Heading1", &runs::run(text));
    let reference = runs::field(&format!("REF {}", runs::Bookmark(7).name()), "Table 2");
    let before = [line(&["Cover"]), heading("28 GHz"), heading("1. Scope of {{model}}"), caption("1")].concat();
    let after = [heading("2. Terms"), caption("2"), format!("<w:p>{reference}</w:p>")].concat();
    let package = written(&template_with(&[before, line(&["{{report}}"]), after].concat(), |_| {}), None);
    let contents = ["Contents", "28 GHz–", "1. Scope of [Model]–", "2 Device–", "3. Terms–"];
    let report = ["1. Scope of [Model]", "Table 1", "2 Device", "See Table 2", "Table 2. Limits", "1"];
    let expected = [&["Cover", "28 GHz"][..], &contents, &report, &["3. Terms", "Table 3", "Table 3"]].concat();
    assert_eq!(paragraphs(&package, MAIN), expected);

    let typed = written(&template_with(&styled("Caption", &runs::run("Table 1: Typed")), |_| {}), None);
    assert!(typed.text(MAIN).unwrap().contains(r"SEQ Table \* ARABIC \r 2"));
}

#[test]
fn a_list_of_tables_is_kept_however_its_code_is_split() {
    let list = format!("<w:p>{}</w:p>", split_field(r"TOC \h \z ", r#"\c "Table""#, "Their list"));
    let package = written(&template_with(&list, |_| {}), None);
    assert_eq!(paragraphs(&package, MAIN), [&["Their list"][..], &REPORT].concat());
}

#[test]
fn a_bound_content_control_keeps_its_value() {
    let properties = r#"<w:sdtPr><w:showingPlcHdr/><w:dataBinding w:xpath="/a" w:storeItemID="{1}"/></w:sdtPr>"#;
    let control = |text| format!("<w:sdt>{properties}<w:sdtContent>{}</w:sdtContent></w:sdt>", line(&[text]));
    let package = written(&template_with(&[control("{{model}}"), control("Fixed")].concat(), |_| {}), None);
    assert_eq!(paragraphs(&package, MAIN)[..2], ["[Model]", "Fixed"]);
    assert_eq!(package.text(MAIN).unwrap().matches(properties).count(), 1);
    assert!(package.text(MAIN).unwrap().contains("<w:sdtPr></w:sdtPr>"));
}

#[test]
fn every_header_of_a_draft_says_so_until_it_is_final() {
    let first_section = r#"<w:p><w:pPr><w:sectPr/></w:pPr></w:p>"#;
    let draft = written(&template_with(&[&line(&["Cover"]), first_section].concat(), |_| {}), Some("Not measured"));
    assert_eq!(paragraphs(&draft, MAIN)[..2], ["Not measured", "Cover"]);
    let headers: Vec<_> = draft.relationships(MAIN).unwrap().into_iter().filter(|link| link.kind == "header").collect();
    // The cover's section had none of its three, and the other has one.
    assert_eq!(headers.len(), 4);
    assert!(headers.iter().all(|header| paragraphs(&draft, &header.part)[0] == "DRAFT"));

    let emptied = WordTemplate::read(&draft.pack().unwrap(), &values()).unwrap().package;
    assert!(headers.iter().all(|header| !emptied.text(&header.part).unwrap().contains("DRAFT")));
    assert!(!emptied.text(MAIN).unwrap().contains("Not measured"));
}

#[test]
fn a_template_without_page_numbers_gets_them() {
    let numbered = written(&template_with("", |_| {}), None);
    assert_eq!(paragraphs(&numbered, "word/footer1.xml").len(), 1);
    let bare =
        written(&template_with("", |package| rewrite(package, "word/footer1.xml", r#""PAGE""#, r#""DATE""#)), None);
    assert!(bare.text("word/footer1.xml").unwrap().contains(" PAGE "));
}

#[test]
fn a_templates_styles_are_found_by_name_whatever_their_ids() {
    // German Word gives the style this ID.
    let localized = |package: &mut Package| rewrite(package, "word/styles.xml", r#""Heading1""#, r#""berschrift1""#);
    let package = written(&template_with("", localized), None);
    assert!(package.text(MAIN).unwrap().contains(r#"<w:pStyle w:val="berschrift1"/>"#));
    let styles = package.parse("word/styles.xml").unwrap();
    let names = descendants(styles.root(), "name").filter_map(|name| attribute(name, "val"));
    assert_eq!(names.filter(|name| *name == "heading 1").count(), 1);
}

#[test]
fn what_is_no_usable_template_is_refused_with_its_cause() {
    let sound = template_with("", |_| {});
    let with_type = |kind: &'static str| template_with("", |package| package.set_content_type(MAIN, kind).unwrap());
    let with_torn_header =
        |package: &mut Package| drop(package.add(MAIN, NewPart::wordprocessing("header", "hdr", "<w:p>")));
    let cases = [
        (b"%PDF-1.7".to_vec(), "no Word document"),
        (b"\xD0\xCF\x11\xE0".to_vec(), "old .doc"),
        (sound[..sound.len() / 2].to_vec(), "damaged"),
        (template_with("", with_torn_header), "damaged"),
        (
            template_with("", |package| rewrite(package, "word/_rels/document.xml.rels", "header1", "gone")),
            "gone.xml is missing",
        ),
        (with_type("application/vnd.ms-word.document.macroEnabled.main+xml"), "macros"),
        (with_type("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"), "no Word document"),
        (
            template_with("", |package| {
                rewrite(package, MAIN, xml::WORD, "http://purl.oclc.org/ooxml/wordprocessingml/main")
            }),
            "Strict",
        ),
        (template_with("", |package| rewrite(package, MAIN, "11906", "2cm")), "no room"),
        (template_with(&line(&["{{fcc_idd}}"]), |_| {}), "did you mean {{fcc_id}}?"),
    ];
    for (bytes, expected) in cases {
        let problem = WordTemplate::read(&bytes, &values()).unwrap_err().to_string();
        assert!(problem.contains(expected), "{expected}: {problem}");
    }
    let dotx = with_type("application/vnd.openxmlformats-officedocument.wordprocessingml.template.main+xml");
    assert_eq!(written(&dotx, None).content_type(MAIN).unwrap(), Some(package::word_content_type("document.main")));
}

#[test]
fn no_word_of_a_heading_is_wider_than_its_column() {
    const PAGE_TWIPS: f64 = 9638.0;
    // This is the width of "Polarization" in Arial Bold, by the font's published metrics.
    const HEADING_EM: f64 = 5.668;
    for count in [1, 5, 12] {
        let rows = vec![vec![WordCell::from("1"); count]; 40];
        let table =
            WordTable { headings: vec!["Polarization".into(); count], rows, may_wrap: true, ..WordTable::default() };
        let layout = table_layout::TableLayout::of(&table, PAGE_TWIPS, table_layout::ALLOWANCE_FOR_ARIAL);
        let needed_twips = HEADING_EM * 10.0 * f64::from(layout.font_size) + 2.0 * table_layout::PADDING_TWIPS;
        assert!(layout.columns.iter().all(|column| column.width_twips >= needed_twips), "{count}");
        let total_twips = layout.panels as f64 * layout.columns.iter().map(|column| column.width_twips).sum::<f64>();
        assert!((PAGE_TWIPS - 20.0..=PAGE_TWIPS).contains(&total_twips));
    }
}

#[test]
fn any_markdown_gives_a_problem_or_a_sound_document() {
    const PIECES: [&str; 24] = [
        "\n",
        "\n\n",
        "  ",
        "*",
        "**",
        "`",
        "```",
        "# ",
        "- ",
        "1. ",
        "> ",
        "| a ",
        "|\n|-|\n",
        "![",
        "[",
        "](p)",
        "<a>",
        "&",
        "{{model}}",
        "{{",
        "Table: ",
        "é",
        "---",
        "\u{1}",
    ];
    let picture = Picture::read(&encoded(ImageFormat::Png)).unwrap();
    let template = WordTemplate::plain("").unwrap();
    let mut random = SeededRandom::new();
    let mut written = 0;
    for _ in 0..400 {
        let markdown = String::from_iter((0..30).map(|_| PIECES[random.below(PIECES.len())]));
        let Ok(body) = from_markdown(&markdown, &values(), &mut |_| Ok(picture.clone())) else { continue };
        let [title, author] = Default::default();
        let document =
            WordDocument { cover: vec![], body, draft_notice: None, placeholder_values: values(), title, author };
        Package::unpack(&write(&document, template.clone()).unwrap()).unwrap().check().unwrap();
        written += 1;
    }
    assert!(written > 200);
}

fn encoded(format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbImage::from_fn(48, 16, |x, y| [(5 * x) as u8, (9 * y) as u8, 0].into()).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn a_picture_is_kept_as_it_is_unless_it_is_cut_off() {
    for format in [ImageFormat::Png, ImageFormat::Jpeg] {
        let bytes = encoded(format);
        let picture = Picture::read(&bytes).unwrap();
        assert_eq!((picture.width, picture.height, &picture.bytes[..]), (48, 16, &bytes[..]));
        for kept in [20, bytes.len() / 2, bytes.len() - 30] {
            assert!(Picture::read(&bytes[..kept]).unwrap_err().cause.contains("damaged"), "{format:?} {kept}");
        }
    }
    assert!(Picture::read(b"GIF89a").unwrap_err().cause.contains("neither"));
}

#[test]
fn a_photograph_from_a_turned_camera_is_set_upright() {
    // This big-endian TIFF header has one entry: the orientation (0x0112) is 6, a quarter turn.
    let exif = b"MM\0\x2A\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut bytes);
    encoder.set_exif_metadata(exif.to_vec()).unwrap();
    encoder.encode_image(&RgbImage::new(48, 16)).unwrap();
    let picture = Picture::read(&bytes).unwrap();
    assert_eq!((picture.width, picture.height), (16, 48));
}
