//! The user's own text and placeholders in the documents.

use crate::support::*;

/// Returns the keys in the rows of the manual's table that start with these words.
fn keys_in_the_manual(scratch: &Scratch, rows: [&str; 2]) -> Vec<String> {
    let manual = scratch.read(&repository("docs/report.md"));
    let listed = rows.map(|start| manual.lines().find_map(|line| line.strip_prefix(start)).unwrap()).concat();
    listed.split('`').skip(1).step_by(2).map(str::to_owned).collect()
}

#[test]
fn every_chapter_of_both_documents_takes_a_text() {
    let scratch = Scratch::example_as_a_table();
    scratch.write("sar.csv", "exposure,mass_g,band,duty_cycle,power_dbm,sar_w_kg\nhead,1,LTE B2,1:1,23,1\n");
    scratch.append("[sar]\nmeasurements = 'sar.csv'\ntotal_uncertainty_db = 1\ndsi.0.covers = 'head'");
    scratch.append("[pd.states.free]\n[[pd.backoff]]\ndb = 1\nreason = 'Made up.'");
    let documents = [("report.docx", "report.text"), ("simulation_report.docx", "report.simulation.text")];
    let keys_of = |file: &str| keys_in_the_manual(&scratch, ["| Both |", &format!("| `{file}` |")]);
    for (file, table) in documents {
        let lines = String::from_iter(keys_of(file).iter().map(|key| format!("{key} = 'Mine for {key}.'\n")));
        scratch.append(&format!("[{table}]\n{lines}"));
    }
    scratch.run_with_reports().exits(0);
    for (file, _) in documents {
        let text = scratch.document_text(&format!("out/{file}"));
        let keys = keys_of(file);
        assert!(keys.iter().all(|key| text.contains(&format!("\nMine for {key}.\n"))), "{text}");
        // The contents have a link for each heading.
        assert_eq!(scratch.document_xml(&format!("out/{file}")).matches("<w:hyperlink").count(), keys.len());
    }
}

#[test]
fn markdown_is_set_and_all_else_stays_text() {
    let scratch = Scratch::example_as_a_table();
    scratch.write_png("text/a mesh.png");
    let markdown = "\u{FEFF}# Own <heading>\r\n\r\n\
        One **bold** <w:p/> & a_b_c, {{ Serial }} of {{model}}, `{{code}}`,\r\n\
        [a link](https://example.org).\r\n\r\n<script>x</script>\r\n\r\n3. three\r\n   - inner\r\n4. four\r\n\r\n\
        Table: Parts\r\n\r\n| A | B |\r\n|---|---|\r\n| =1+1 | 안테나 |\r\n\r\n\
        ![The mesh](a%20mesh.png)\r\n\r\n[1]: IEC\r\n";
    scratch.write("text/device.md", markdown);
    scratch.append("[report]\nplaceholders = { serial = '*<7>* {{model}}' }\n[report.text]\ndevice = 'text/device.md'");
    scratch.append("limits = { text = \"\"\"\n    Indented\n    words.\n\"\"\", place = 'instead' }");
    scratch.append("traceability = { text = 'Last.', place = 'end' }");
    scratch.run_with_reports().exits(0);
    let text = scratch.document_text("out/report.docx");
    let expected = "1 Device under test\nOwn <heading>\n\
        One bold <w:p/> & a_b_c, *<7>* {{model}} of [Model], {{code}}, a link (https://example.org).\n\
        <script>x</script>\n3.three\n•inner\n4.four\nTable 1. Parts\nA\nB\n=1+1\n안테나\n\n\n\
        Figure 1. The mesh\n[1]: IEC\n\
        This report determines";
    assert!(text.contains(expected), "{text}");
    assert!(scratch.document_xml("out/report.docx").contains(r#"<w:b/></w:rPr><w:t xml:space="preserve">bold<"#));
    assert!(text.contains("input.power.limit\nIndented words.\n") && !text.contains("The PD Char is given"));
    assert!(text.contains("Scaling factor s") && text.split("ties the report").last().unwrap().contains("Last."));
    assert!(scratch.read("out/run.json").contains("text/a mesh.png"));
}

#[test]
fn a_text_that_cannot_be_set_is_refused_at_its_line() {
    let scratch = Scratch::example_as_a_table();
    let project = scratch.read("device.toml");
    scratch.write("slip.md", "One\n\nThe {{modle}}.");
    scratch.write("wide.md", "| A |\n|---|\n| 1 | 2 |");
    for (line, message) in [
        ("text.device = 'slip.md'", "slip.md, line 3: the placeholder \"modle\" is unknown"),
        ("text.device = 'wide.md'", "more cells than its header"),
        ("text.device = 'gone.md'", "gone.md: the file is missing"),
        ("text.device = '![](gone.png)'", "gone.png: the file is missing"),
        ("text.device = 'text.docx'", "not Markdown"),
        ("text.conclusions = 'Mine.'", "did you mean conclusion?"),
        ("text.backoffs = 'Mine.'", "backoffs is an unknown key"),
        ("placeholders.Model = 'X'", "already the name of a placeholder"),
    ] {
        scratch.write("device.toml", format!("{project}\n[report]\n{line}"));
        scratch.pdchar("check device.toml").exits(2).says(message);
    }
}
