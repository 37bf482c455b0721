//! The kinds of finding about how a table was read.

super::kind::finding_kinds! {
    is_about_sar = false;

    "column-not-read":
        COLUMN_NOT_READ = Warning("Rename or remove each. Where a project names the table, `columns` can say what \
            one means, and `ignore` can set it aside; `pdchar sar` has --column and --ignore."),
        NON_ASCII_COLUMN_NOT_READ = Warning("Rename or remove each. Where a project names the table, `columns` can \
            say what one means, and `ignore` can set it aside; `pdchar sar` has --column and --ignore. \
            If a heading looks wrong, state the `encoding` there."),
        SURFACE_COLUMN_NOT_READ = Warning("Name its surface, or list it under `ignore`.");
    "sheet-not-read": SHEET_NOT_READ =
        Warning("Name the sheet that is meant, as in \"book.xlsx#PD\", or list this one under `ignore`.");
    "rows-not-read":
        ROWS_ABOVE_HEADER = Warning("Give all rows one header."),
        ROWS_IN_ONE_CELL = Warning("Split them into their columns."),
        MAXIMUM_ABOVE_ALL_ROWS = Warning("Restore the rows, or correct the maxima.");
    "section-not-read": SECTION_NOT_READ = Warning("If that is wrong, add the column {}.");
    "column-not-found": COLUMN_NOT_FOUND = Warning("Correct the heading there, or remove it.");
    "keys-differ": KEYS_DIFFER = Warning("Correct one of them.");
    "unit-from-title": UNIT_FROM_TITLE = Warning("Add (W/m2) or (mW/cm2) to the heading.");
    "hidden-data":
        HIDDEN_SHEET = Warning("Name the sheet to read."),
        HIDDEN_CELLS = Warning("Show them, or delete them.");
    "struck-out":
        STRUCK_OUT = Warning("Delete them, or remove the format."),
        COMMENTED_OUT = Warning("Delete them, or remove the mark.");
    "formula-without-value": FORMULA_WITHOUT_VALUE =
        Warning("Open the workbook in a spreadsheet program, recalculate it, and save it.");
    "error-cell": ERROR_CELL = Warning("Repair them.");
    "code-page": CODE_PAGE = Note("If names look wrong, save it as UTF-8.");
    "remark-rows": REMARK_ROWS = Note("");
}
