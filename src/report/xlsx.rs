//! What all workbooks have in common.

use rust_xlsxwriter::{Color, DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

pub(super) type XlsxResult<T = ()> = Result<T, XlsxError>;

/// Returns a workbook with a fixed date, so that the same inputs give the same file.
pub(super) fn new_workbook() -> XlsxResult<Workbook> {
    let mut book = Workbook::new();
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&created));
    Ok(book)
}

/// Adds a sheet that prints one page wide, and whose first `frozen_rows` stay in view.
pub(super) fn add_sheet<'a>(book: &'a mut Workbook, name: &str, frozen_rows: u32) -> XlsxResult<&'a mut Worksheet> {
    book.add_worksheet().set_name(name)?.set_landscape().set_print_fit_to_pages(1, 0).set_freeze_panes(frozen_rows, 0)
}

pub(super) fn heading_format() -> Format {
    Format::new().set_bold().set_background_color(Color::RGB(0xEEF1F5))
}
