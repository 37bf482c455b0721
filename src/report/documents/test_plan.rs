//! `test_plan.xlsx` goes to the laboratory. Once it is filled in, a project can read it as a table of measurements.

use rust_xlsxwriter::{
    Color, DataValidation, DataValidationRule, Format, FormatAlign, FormatBorder, ProtectionOptions, Worksheet,
};

use crate::assess::PdResults;
use crate::limits::PlanItem;
use crate::problem::{Problem, Result};
use crate::report::tables;
use crate::report::xlsx::{XlsxResult, add_sheet, heading_format, new_workbook};
use crate::table::{Cell, Table};

const RESULT_COLUMN: &str = "measured_w_m2";

// These titles state no number, since the reader of tables would have to account for it when the sheet comes back.
const TITLE: &str = "Power density measurements to make";
const WHAT_TO_ENTER: &str = "Enter each peak spatial average in the yellow column, in W/m². power_dbm is the input \
    power per active port.";
const IF_IT_DIFFERS: &str = "If a condition could not be met, unprotect the sheet and correct its cell. There is no \
    password.";
const WHICH_STATE: &str = "Measure with the device in the state that a row names. A row without one holds for all.";
const CHECKS_FOLLOW: &str = "Checks of the other surfaces follow on a second sheet, once these results have set the \
    limits that they are made at.";

pub(crate) fn write(results: &PdResults) -> Result<Vec<u8>> {
    workbook(results).map_err(|error| Problem::internal("write the test plan", error))
}

fn workbook(PdResults { pd, plan, .. }: &PdResults) -> XlsxResult<Vec<u8>> {
    let due_now: Vec<&PlanItem> = plan.iter().filter(|planned| !planned.is_due_later).collect();
    let metric = format!("The metric is {}, as in IEC/IEEE 63195.", pd.method.metric);
    let mut titles = vec![TITLE, WHAT_TO_ENTER, &metric, IF_IT_DIFFERS];
    if pd.device.has_states() {
        titles.push(WHICH_STATE);
    }
    if due_now.len() < plan.len() {
        titles.push(CHECKS_FOLLOW);
    }
    let mut book = new_workbook()?;
    let header_row = titles.len() as u32 + 1;
    let sheet = add_sheet(&mut book, "test_plan", header_row + 1)?;
    for (row, title) in (0..).zip(&titles) {
        let format = if row == 0 { Format::new().set_bold() } else { Format::new() };
        sheet.write_string_with_format(row, 0, *title, &format)?;
    }
    let conditions = tables::conditions_to_measure(pd, &due_now);
    write_conditions(sheet, header_row, &conditions)?;
    write_result_column(sheet, header_row, &conditions)?;
    sheet.protect_with_options(&ProtectionOptions { format_columns: true, ..ProtectionOptions::default() });
    book.save_to_buffer()
}

/// Cells are centred, since a right-aligned number would run into the text in the next column.
fn centred(format: Format) -> Format {
    format.set_align(FormatAlign::Center)
}

fn write_conditions(sheet: &mut Worksheet, header_row: u32, conditions: &Table) -> XlsxResult {
    let plain = centred(Format::new());
    for (position, name) in conditions.columns.iter().enumerate() {
        let column = position as u16;
        sheet.write_string_with_format(header_row, column, name, &centred(heading_format()))?;
        let cells: Vec<&Cell> = conditions.rows.iter().map(|row| &row[position]).collect();
        for (row, cell) in (header_row + 1..).zip(&cells) {
            match cell.value() {
                Some(number) => sheet.write_number_with_format(row, column, number, &plain)?,
                None => sheet.write_string_with_format(row, column, cell.readable_text(), &plain)?,
            };
        }
        let longest = cells.iter().map(|cell| cell.to_string().chars().count()).fold(name.len(), usize::max);
        sheet.set_column_width(column, longest as f64 + 3.0)?;
    }
    Ok(())
}

fn write_result_column(sheet: &mut Worksheet, header_row: u32, conditions: &Table) -> XlsxResult {
    let column = conditions.columns.len() as u16;
    let last_row = header_row + conditions.rows.len() as u32;
    sheet.write_string_with_format(header_row, column, RESULT_COLUMN, &centred(heading_format()))?;
    sheet.set_column_width(column, RESULT_COLUMN.len() as f64 + 5.0)?;
    let editable =
        Format::new().set_unlocked().set_background_color(Color::RGB(0xFFF3B0)).set_border(FormatBorder::Thin);
    for row in header_row + 1..=last_row {
        sheet.write_blank(row, column, &editable)?;
    }
    let above_zero = DataValidation::new()
        .allow_decimal_number(DataValidationRule::GreaterThan(0.0))
        .set_input_message("In W/m². 1 mW/cm² is 10 W/m².")?
        .set_error_message("Enter a number above zero, in W/m².")?;
    sheet.add_data_validation(header_row + 1, column, last_row, column, &above_zero)?;
    Ok(())
}
