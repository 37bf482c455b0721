use super::*;
use crate::mutations::{mutations, utf16};
use crate::problem::Problems;

const COLUMNS: &[Column] =
    &[Column::BAND, Column::BEAM, Column::required("measured_w_m2", &[]), Column::optional("power_dbm", &[])];
const CLEAN: &str = "band,beam_id,measured_w_m2,power_dbm\nn261,7,12.5,-1.5\nn261,8,0.25,6\n";

type Read = Vec<(String, u32, f64, f64)>;

fn read(bytes: &[u8], name: &str) -> Result<Read, Problems> {
    let sheet = Sheet::parse(bytes, &Origin::new(name), COLUMNS)?;
    let scale = sheet.density_scale(sheet.position("measured_w_m2").unwrap())?;
    sheet.each(|row| {
        let number = |column| row.need(column, row.number(column)?);
        Ok((
            row.name("band")?.to_owned(),
            row.need("beam_id", row.whole("beam_id")?)?,
            scale * number("measured_w_m2")?,
            number("power_dbm")?,
        ))
    })
}

fn clean() -> Read {
    vec![("n261".into(), 7, 12.5, -1.5), ("n261".into(), 8, 0.25, 6.0)]
}

fn workbook(merge_values: bool) -> Vec<u8> {
    let (mut book, plain) = (rust_xlsxwriter::Workbook::new(), rust_xlsxwriter::Format::new());
    book.add_worksheet().set_name("Cover").unwrap().write(0, 0, "Test report").unwrap();
    let sheet = book.add_worksheet().set_name("PD data").unwrap();
    sheet.merge_range(1, 1, 2, 1, "Band", &plain).unwrap().merge_range(1, 2, 2, 2, "Beam ID", &plain).unwrap();
    sheet.write_column(1, 3, ["PD (mW/cm²)", "Measured"]).unwrap().write_column(1, 4, ["Power", "(dBm)"]).unwrap();
    sheet.merge_range(3, 1, 4, 1, "n261", &plain).unwrap().write_row_matrix(3, 2, [[7.0, 1.25], [8.0, 0.025]]).unwrap();
    if merge_values { sheet.merge_range(3, 4, 4, 4, "6", &plain) } else { sheet.write_column(3, 4, [-1.5, 6.0]) }
        .unwrap();
    book.save_to_buffer().unwrap()
}

fn written(format: Format) -> Vec<u8> {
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

fn as_users_save_it() -> Vec<Vec<u8>> {
    let texts = [
        CLEAN.to_owned(),
        format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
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
    let binary = [
        legacy,
        utf16(&format!("\u{FEFF}{CLEAN}")),
        utf16(CLEAN),
        workbook(false),
        written(Format::Parquet),
        written(Format::Csv),
    ];
    texts.into_iter().map(String::into_bytes).chain(binary).collect()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for bytes in as_users_save_it() {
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
        (CLEAN.replace("beam_id", "x"), "line 1: the column beam_id is missing"),
        (CLEAN.replace("0.25", &"1".repeat(70_000)), "line 3: the line is longer"),
        (String::new(), "the file is empty"),
    ];
    let workbooks = [
        (workbook(true), "t", "line 5: \"6\" in column Power (dBm) is a cell merged"),
        (workbook(false), "t.xlsx#Other", "name one of: Cover, PD data"),
    ];
    for (bytes, name, expected) in
        cases.into_iter().map(|(text, expected)| (text.into_bytes(), "t", expected)).chain(workbooks)
    {
        let message = read(&bytes, name).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn text_that_looks_like_a_formula_is_guarded_and_comes_back_as_it_was() {
    let table = Table::of(
        "t",
        ["=1+1", "@x", "-a,\"b\""],
        &[("band", &|&name| name.into()), ("power_dbm", &|_| Cell::fixed(-1.5, 1))],
    );
    let bytes = table.encode(Format::Csv).unwrap();
    assert_eq!(String::from_utf8_lossy(&bytes), "band,power_dbm\n'=1+1,-1.5\n'@x,-1.5\n\"'-a,\"\"b\"\"\",-1.5\n");
    let sheet = Sheet::parse(&bytes, &Origin::new("t"), &[Column::BAND]).unwrap();
    assert_eq!(sheet.each(|row| row.name("band")).unwrap(), ["=1+1", "@x", "-a,\"b\""]);
}

#[test]
fn numbers_are_printed_as_the_standard_library_prints_them() {
    for (value, decimals) in (1..3000)
        .flat_map(|step| [0, 2, 6].map(|decimals| (f64::from(step).tan() * 10f64.powi(step % 9 - 3), decimals)))
    {
        let plain = format!("{value:.decimals$}");
        assert_eq!(
            Cell::fixed(value, decimals).to_string(),
            if plain.parse() == Ok(0.0) { plain.replace('-', "") } else { plain }
        );
    }
}

#[test]
fn no_damaged_table_makes_the_reader_panic() {
    let refused = mutations(&as_users_save_it()).filter(|bytes| read(bytes, "t").is_err()).count();
    assert!(refused > 100);
}
