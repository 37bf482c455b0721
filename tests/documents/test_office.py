import subprocess

import docx
import openpyxl
import pytest


@pytest.fixture(params=["as written", "saved again by LibreOffice"])
def opened(request, results, tmp_path):
    def path(name):
        if request.param == "as written":
            return results / name
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        convert = ["--headless", "--convert-to", name.split(".")[1], "--outdir", tmp_path, results / name]
        subprocess.run(["soffice", profile, *convert], check=True, timeout=300)
        return tmp_path / name

    return path


def test_the_document_has_the_limits_under_repeating_headers(opened, limits, name):
    document = docx.Document(opened("report.docx"))
    assert name in document.paragraphs[0].text
    tables = [table for table in document.tables if "Worst phase (°)" in [cell.text for cell in table.rows[0].cells]]
    assert [[cell.text for cell in row.cells[:5]] for table in tables for row in table.rows[1:]] == limits
    assert all(table.rows[0]._tr.xpath("w:trPr/w:tblHeader") for table in document.tables)
    assert len(document.inline_shapes) == 2 * 3 + 1


def test_the_workbook_has_the_limits_as_numbers(opened, limits, name):
    book = openpyxl.load_workbook(opened("pd_char.xlsx"))
    rows = [list(row[:5]) for row in book["limits"].iter_rows(min_row=2, values_only=True)]
    assert rows == [[*row[:2], *(float(cell) if cell else None for cell in row[2:])] for row in limits]
    assert name in book["settings"]["B2"].value


def test_the_workbook_has_frozen_headers_and_no_formula(results):
    book = openpyxl.load_workbook(results / "pd_char.xlsx")
    assert all(sheet.freeze_panes == "A2" for sheet in book)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)
