use super::*;
use crate::mutations::{mutations, utf16};
use crate::problem::{Problem, Problems};

const COLUMNS: &[Column] =
    &[Column::BAND, Column::BEAM, Column::required("measured_w_m2", &[]), Column::optional("power_dbm", &[])];
const CLEAN: &str = "band,beam_id,measured_w_m2,power_dbm\nn261,7,12.5,-1.5\nn261,8,0.25,6\n";

type ParsedRows = Vec<(String, u32, f64, f64)>;

fn parse(bytes: &[u8], origin: &TableOrigin, columns: &[Column]) -> Result<Sheet, Problem> {
    Ok(Sheet::parse(bytes, origin, columns, None)?.remove(0))
}

fn read(bytes: &[u8], name: &str) -> Result<ParsedRows, Problems> {
    let sheet = parse(bytes, &TableOrigin::new(name), COLUMNS)?;
    let scale = sheet.density_scale(sheet.position("measured_w_m2").unwrap())?;
    sheet.each(|row| {
        let number = |column| row.need(column, row.number(column)?);
        let band = row.name("band")?.to_owned();
        Ok((band, row.beam_id()?, scale * number("measured_w_m2")?, number("power_dbm")?))
    })
}

fn clean() -> ParsedRows {
    vec![("n261".into(), 7, 12.5, -1.5), ("n261".into(), 8, 0.25, 6.0)]
}

fn workbook(merge_values: bool) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let plain = rust_xlsxwriter::Format::new();
    book.add_worksheet().set_name("Cover").unwrap().write(0, 0, "Test report").unwrap();
    let sheet = book.add_worksheet().set_name("PD data").unwrap();
    sheet.merge_range(1, 1, 2, 1, "Band", &plain).unwrap().merge_range(1, 2, 2, 2, "Beam ID", &plain).unwrap();
    sheet.write_column(1, 3, ["PD (mW/cm²)", "Measured"]).unwrap().write_column(1, 4, ["Power", "(dBm)"]).unwrap();
    sheet.merge_range(3, 1, 4, 1, "n261", &plain).unwrap().write_row_matrix(3, 2, [[7.0, 1.25], [8.0, 0.025]]).unwrap();
    if merge_values { sheet.merge_range(3, 4, 4, 4, "6", &plain) } else { sheet.write_column(3, 4, [-1.5, 6.0]) }
        .unwrap();
    book.save_to_buffer().unwrap()
}

fn encoded(format: Format) -> Vec<u8> {
    let table = Table::of(
        "t",
        clean(),
        &[
            ("band", &|row| (&row.0).into()),
            ("beam_id", &|row| row.1.into()),
            ("measured_w_m2", &|row| Cell::exact(row.2)),
            ("power_dbm", &|row| Cell::exact(row.3)),
        ],
    );
    table.encode(format).unwrap()
}

fn saved_variants() -> Vec<Vec<u8>> {
    let texts = [
        CLEAN.to_owned(),
        format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace("-1.5", "－１．５"),
        CLEAN.replace(',', "\t").replace('-', "\u{2212}"),
        format!("sep=;\n{}", CLEAN.replace(',', ";").replace('.', ",")),
        format!(
            "Table 4-8, at 2 mm\nSee note 1\n\n{},,,\nNote: all at 25 degrees\n",
            CLEAN.replace("\nn261,8", "\n\n,8")
        ),
        " POWER [dBm] ,Measured (W/m^2),Beam  ID,BAND,remark\n\"-1,5\",\"12,5\",7.0,n261 ,x\n+6,2.5E-1,8,n261,\n"
            .to_owned(),
    ];
    let legacy = b"band,beam_id,Measured (W/m\xB2),power_dbm\nn261,7,12.5,\x961.5\nn261,8,0.25,6".to_vec();
    let encodings = [legacy, utf16(&format!("\u{FEFF}{CLEAN}")), utf16(CLEAN)];
    let formats = [workbook(false), encoded(Format::Parquet), encoded(Format::Csv)];
    texts.into_iter().map(String::into_bytes).chain(encodings).chain(formats).collect()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for bytes in saved_variants() {
        assert_eq!(read(&bytes, "t").unwrap(), clean(), "{}", String::from_utf8_lossy(&bytes));
    }
    assert_eq!(read(&workbook(false), "t.xlsx#pd DATA").unwrap(), clean());
}

#[test]
fn what_cannot_be_read_for_certain_is_refused_with_its_line() {
    let cases = [
        (CLEAN.replace(',', "\t").replace("12.5", "1,250"), "line 2: \"1,250\" in column measured_w_m2 is ambiguous"),
        (
            CLEAN.replace(',', ";").replace("12.5", "1.250").replace("0.25", "0,25"),
            "line 2: \"1.250\" in column measured_w_m2 is ambiguous",
        ),
        (CLEAN.replace("0.25", "0,25"), "line 3: the row has 5 cells"),
        (CLEAN.replace("\nn261,8,0.25", "\n\n\nn261,8,"), "line 5: measured_w_m2 is missing"),
        (CLEAN.replace("12.5", "NaN"), "line 2: \"NaN\" in column measured_w_m2 is not a finite number"),
        (CLEAN.replace("12.5", "\"12.5"), "line 2: a quotation mark opens here"),
        (CLEAN.replace(",7,", ",7.5,"), "line 2: beam_id is 7.5"),
        (CLEAN.replace("power_dbm", "Power (mW)"), "line 1: column \"Power (mW)\" looks like power_dbm"),
        (CLEAN.replace("power_dbm", "pwoer_dbm"), "misspelt power_dbm"),
        (CLEAN.replace("power_dbm", "beam"), "both mean beam_id"),
        (CLEAN.replace("_w_m2", ""), "the unit of column \"measured\" is not stated"),
        (CLEAN.replace("\nn261,7", "\nn261,#REF!"), "line 2: \"#REF!\" in column beam_id is a spreadsheet's error"),
        (format!("W/m2\n{}", CLEAN.replace("_w_m2", " (%)")), "in its heading, is not one unit of power density"),
        (format!("W/m2\n,,PD (dBW/m2)\n{}", CLEAN.replace("_w_m2", "")), "in the heading above, is not one unit"),
        (CLEAN.replace("beam_id", "x"), "line 1: the column beam_id is missing"),
        (CLEAN.replace("0.25", &"1".repeat(70_000)), "line 3: the line is longer"),
        (String::new(), "the file is empty"),
    ];
    let workbooks = [
        (workbook(true), "t", "line 5: \"6\" in column Power (dBm) is a cell merged"),
        (workbook(false), "t.xlsx#Other", "name one of: Cover, PD data"),
    ];
    let texts = cases.into_iter().map(|(text, expected)| (text.into_bytes(), "t", expected));
    for (bytes, name, expected) in texts.chain(workbooks) {
        let message = read(&bytes, name).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

/// Returns the code and place of each finding, including the warnings about unread content.
fn findings(bytes: &[u8], origin: &TableOrigin) -> Vec<String> {
    let sheet = parse(bytes, origin, COLUMNS).unwrap();
    let all = [sheet.findings.clone(), sheet.unread(COLUMNS, &|_| None).unwrap()].concat();
    all.iter().map(|finding| format!("{}: {}", finding.code, finding.place)).collect()
}

fn with_column(heading: &str, cells: [&str; 2]) -> String {
    CLEAN.lines().zip([heading, cells[0], cells[1]]).map(|(line, cell)| format!("{line},{cell}\n")).collect()
}

#[test]
fn each_column_and_row_of_a_text_is_read_or_harmless_or_quoted() {
    let cases: [(String, &[&str]); 9] = [
        (with_column("Remarks", ["repeated", ""]), &[]),
        (with_column("Probe", ["", "-"]), &[]),
        (CLEAN.replace("band", ",band").replace("n261,7", "0,n261,7").replace("n261,8", "1,n261,8"), &[]),
        (with_column("Probe", ["", "E2"]), &["column-not-read: t, column \"Probe\""]),
        (with_column(",Note", ["3", "3"]), &["column-not-read: t, column \"column E\""]),
        (format!("{CLEAN}#N/A,#N/A,#N/A,#N/A\n"), &["error-cell: t, line 4"]),
        (CLEAN.replace("n261,8", "#NAME?,8"), &["error-cell: t, line 3"]),
        (CLEAN.replace("band", "bnad").replace(",7,", ",9,") + CLEAN, &["rows-not-read: t, line 2; t, line 3"]),
        (format!("Limit 10 W/m2\n{}", CLEAN.replace("_w_m2", "")), &["unit-from-title: t, column \"measured\""]),
    ];
    for (text, expected) in cases {
        assert_eq!(findings(text.as_bytes(), &TableOrigin::new("t")), expected, "{text}");
    }
}

fn edited_workbook(edit: impl Fn(&mut rust_xlsxwriter::Workbook) -> Result<(), rust_xlsxwriter::XlsxError>) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet().set_name("R&D").unwrap();
    sheet.write_row(0, 0, ["band", "beam_id", "measured_w_m2", "power_dbm", "Remark"]).unwrap();
    sheet.write_column(1, 0, ["n261"; 2]).unwrap();
    sheet.write_row_matrix(1, 1, [[7.0, 12.5, -1.5], [8.0, 0.25, 6.0]]).unwrap();
    edit(&mut book).unwrap();
    book.save_to_buffer().unwrap()
}

#[test]
fn hidden_struck_out_and_uncalculated_cells_are_reported() {
    use rust_xlsxwriter::{Format, Formula, Workbook, XlsxError};
    type Edit = fn(&mut Workbook) -> Result<(), XlsxError>;
    fn strike_out(book: &mut Workbook, column: u16) -> Result<(), XlsxError> {
        let format = Format::new().set_font_strikethrough();
        book.worksheet_from_index(0)?.write_with_format(2, column, 6.0, &format).map(drop)
    }
    fn formula(book: &mut Workbook, result: &str) -> Result<(), XlsxError> {
        book.worksheet_from_index(0)?.write_formula(2, 3, Formula::new("=2*3").set_result(result)).map(drop)
    }
    let cases: [(Edit, &[&str]); 10] = [
        (|book| book.worksheet_from_index(0)?.set_row_hidden(2).map(drop), &["hidden-data: t#R&D, line 3"]),
        (|book| book.worksheet_from_index(0)?.set_row_hidden(5)?.set_column_hidden(4).map(drop), &[]),
        (
            |book| book.worksheet_from_index(0)?.set_column_hidden(3).map(drop),
            &["hidden-data: t#R&D, column \"power_dbm\""],
        ),
        (|book| strike_out(book, 3), &["struck-out: t#R&D, line 3"]),
        (|book| strike_out(book, 4), &[]),
        (|book| formula(book, "6"), &[]),
        (|book| formula(book, "0"), &["formula-without-value: t#R&D, cell D3"]),
        (|book| book.add_worksheet().write(0, 0, "Cover").map(drop), &[]),
        (|book| book.add_worksheet().write(0, 0, "Input: 3 dBm").map(drop), &["sheet-not-read: t#Sheet2"]),
        (
            |book| {
                book.add_worksheet().set_active(true);
                book.worksheet_from_index(0)?.set_hidden(true);
                Ok(())
            },
            &["hidden-data: t#R&D"],
        ),
    ];
    for (index, (edit, expected)) in cases.into_iter().enumerate() {
        assert_eq!(findings(&edited_workbook(edit), &TableOrigin::new("t")), expected, "case {index}");
    }
}

#[test]
fn read_options_rename_columns_ignore_others_and_give_the_encoding() {
    let declared = ReadOptions {
        encoding: encoding_named("cp949"),
        columns: vec![("입력 전력".into(), "power_dbm".into()), ("측정 (㎽/㎠)".into(), "measured_w_m2".into())],
        ignore: vec!["probe".into()],
        values: Vec::new(),
    };
    let origin = TableOrigin { declared, ..TableOrigin::new("t") };
    let text = "band,beam_id,측정 (㎽/㎠),입력 전력,Probe\nn261,7,1.25,-1.5,E2\n";
    let bytes = encoding_rs::EUC_KR.encode(text).0;
    assert_eq!(findings(&bytes, &origin), [""; 0]);
    let sheet = parse(&bytes, &origin, COLUMNS).unwrap();
    let read = sheet.each(|row| Ok((row.density("measured_w_m2")?, row.number("power_dbm")?))).unwrap();
    assert_eq!(read, [(Some(12.5), Some(-1.5))]);

    let refusal = |heading: &str, name: &str| {
        let declared = ReadOptions { columns: vec![(heading.into(), name.into())], ..ReadOptions::default() };
        let origin = TableOrigin { declared, ..TableOrigin::new("t") };
        let sheet = parse(CLEAN.replace("power_dbm", heading).as_bytes(), &origin, COLUMNS);
        sheet.and_then(|sheet| sheet.unread(COLUMNS, &|_| None)).unwrap_err().cause
    };
    assert!(refusal("Tx (mW)", "power_dbm").contains("states another unit"));
    assert!(refusal("Tx", "tx_dbm").contains("which is unknown"));
}

#[test]
fn text_that_looks_like_a_formula_is_escaped_and_reads_back_unchanged() {
    let table = Table::of(
        "t",
        ["=1+1", "@x", "-a,\"b\""],
        &[("band", &|&name| name.into()), ("power_dbm", &|_| Cell::fixed(-1.5, 1))],
    );
    let bytes = table.encode(Format::Csv).unwrap();
    assert_eq!(String::from_utf8_lossy(&bytes), "band,power_dbm\n'=1+1,-1.5\n'@x,-1.5\n\"'-a,\"\"b\"\"\",-1.5\n");
    let sheet = parse(&bytes, &TableOrigin::new("t"), &[Column::BAND]).unwrap();
    assert_eq!(sheet.each(|row| row.name("band")).unwrap(), ["=1+1", "@x", "-a,\"b\""]);
}

#[test]
fn numbers_are_printed_as_the_standard_library_prints_them() {
    for step in 1..3000 {
        let value = f64::from(step).tan() * 10f64.powi(step % 9 - 3);
        for decimals in [0, 2, 6] {
            let plain = format!("{value:.decimals$}");
            let expected = if plain.parse() == Ok(0.0) { plain.replace('-', "") } else { plain };
            assert_eq!(Cell::fixed(value, decimals).to_string(), expected);
        }
    }
}

#[test]
fn no_damaged_table_makes_the_reader_panic() {
    let refused = mutations(&saved_variants()).filter(|bytes| read(bytes, "t").is_err()).count();
    assert!(refused > 100);
}
