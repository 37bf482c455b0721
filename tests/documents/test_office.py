import json
import re
import shutil
import subprocess

import docx
import openpyxl
import pytest
from docx.enum.section import WD_SECTION
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Cm, RGBColor


def converted(path, kind, folder):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, path], check=True, timeout=300
    )
    return folder / f"{path.stem}.{kind}"


def printed_pages(path, folder):
    text = subprocess.check_output(["pdftotext", "-layout", converted(path, "pdf", folder), "-"], text=True)
    return text.split("\f")[:-1]


def schema_errors(path):
    """By Microsoft's Open XML SDK."""
    return json.loads(subprocess.run(["ooxml-validator", path], capture_output=True, check=False).stdout)["errors"]


def assert_contents_lead_to_their_headings(pages, count):
    entries = re.findall(r"^ *(\S.*?)\.{4,} *(\d+)$", "\n".join(pages[:3]), re.MULTILINE)
    assert len(entries) == count
    for heading, number in entries:
        assert heading.split() in [line.split() for line in pages[int(number) - 1].splitlines()]


@pytest.fixture(params=["as written", "saved again by LibreOffice"])
def opened(request, results, tmp_path):
    def path(name):
        if request.param == "as written":
            return results / name
        return converted(results / name, name.split(".")[1], tmp_path)

    return path


def test_the_document_has_the_limits_under_repeating_headers(opened, limits, name):
    document = docx.Document(opened("report.docx"))
    cover, *others = document.tables
    assert cover.cell(2, 1).text == name
    tables = [table for table in others if "Scaling factor s" in [cell.text for cell in table.rows[0].cells]]
    rows = [[cell.text for cell in row.cells] for table in tables for row in table.rows[1:]]
    expected = [[beam, partner or "–", limit] for _, _, beam, partner, limit in limits]
    assert [[*row[:2], row[-1]] for row in rows] == expected
    assert all(table.rows[0]._tr.xpath("w:trPr/w:tblHeader") for table in others)
    assert len(document.inline_shapes) == 2 + 3


@pytest.mark.parametrize(("file", "headings"), [("report.docx", 22), ("simulation_report.docx", 14)])
def test_the_documents_are_valid_and_every_page_of_a_draft_says_so(results, tmp_path, file, headings):
    assert schema_errors(results / file) == []
    pages = printed_pages(results / file, tmp_path)
    assert all(re.search("^ *DRAFT$", page, re.MULTILINE) for page in pages)
    assert "4 measurements to make" in " ".join(pages[0].split())
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages[1:], 2))
    assert_contents_lead_to_their_headings(pages, headings)


@pytest.mark.parametrize("saved_by", ["python-docx", "LibreOffice"])
def test_a_templates_cover_header_and_styles_survive(pdchar, project, results, tmp_path, saved_by):
    template = docx.Document()
    template.styles["Heading 1"].font.color.rgb = RGBColor(0x80, 0, 0x40)
    template.add_picture(str(results / "plots/limits.png"), width=Cm(4))
    template.add_heading("Example Laboratory", 0)
    line = template.add_paragraph("Tested: {{mo")
    line.add_run("del}}, for {{applicant}}").bold = True
    chapters = template.add_section(WD_SECTION.NEW_PAGE)
    chapters.header.is_linked_to_previous = False
    chapters.header.paragraphs[0].text = "Form 12, {{fcc_id}}"
    (tmp_path / "made").mkdir()
    template.save(path := tmp_path / "made/lab.docx")
    if saved_by == "LibreOffice":
        path = converted(path, "docx", tmp_path)
    own = project.with_name("with-template.toml")
    own.write_text(f"{project.read_text()}template = '{path}'\n")
    shutil.copytree(results, tmp_path / "out")
    pdchar("run", own, "--out", tmp_path / "out", "--quiet")

    report = tmp_path / "out/report.docx"
    # A template may have faults of its own.
    assert len(schema_errors(report)) == len(schema_errors(path))
    *_, heading = (line for line in docx.Document(report).paragraphs if line.text == "1 Device under test")
    assert heading.style.font.color.rgb == RGBColor(0x80, 0, 0x40)
    cover, *others = pages = printed_pages(report, tmp_path)
    assert "Example Laboratory" in cover and "<script>alert(1)</script>" in cover and "[Applicant]" in cover
    assert "Contents" in others[0] and "RF Exposure Report" not in "".join(pages)
    assert all("Form 12, XXXEXAMPLE" in page and f"of {len(pages)}" in page for page in others)
    assert all("DRAFT" in page for page in pages)
    assert_contents_lead_to_their_headings(pages, 23)


def add_numbered(document, before, sequence, after):
    paragraph = document.add_paragraph(before)
    field = f'<w:fldSimple {nsdecls("w")} w:instr="SEQ {sequence}"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
    paragraph._p.append(parse_xml(field))
    paragraph.add_run(after)


def test_both_documents_count_on_from_a_templates_numbers_and_lose_its_author(pdchar, project, results, tmp_path):
    template = docx.Document()
    template.core_properties.author = template.core_properties.last_modified_by = "Template Author"
    template.core_properties.subject = "{{sample}}"
    level = '<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:lvlText w:val="%1"/></w:lvl>'
    numbering = template.part.numbering_part.element
    numbering.insert(0, parse_xml(f'<w:abstractNum {nsdecls("w")} w:abstractNumId="90">{level}</w:abstractNum>'))
    template.styles["Heading 1"].element.pPr.get_or_add_numPr().get_or_add_numId().val = numbering.add_num(90).numId
    template.add_paragraph("{{title}}")
    template.add_heading("Scope")
    add_numbered(template, "Table ", "Table", ". Standards")
    add_numbered(template, "S = E × H (", "Equation", ")")
    template.add_paragraph("{{report}}")
    template.add_heading("Terms")
    template.save(path := tmp_path / "lab.docx")
    text = f"# Own\n\n- *one*\n  1. `two`\n\n| A |\n|---|\n| b |\n\n![Limits]({results}/plots/limits.png)"
    settings = f"template = '{path}'\nplaceholders.sample = 'No. 7'\ntext.method = '''{text}'''\n"
    (own := project.with_name("numbered.toml")).write_text(project.read_text() + settings)
    shutil.copytree(results, tmp_path / "out")
    pdchar("run", own, "--out", tmp_path / "out", "--quiet")

    for file, headings, last in [("simulation_report.docx", 17, "12 Terms"), ("report.docx", 25, "11 Terms")]:
        document = tmp_path / "out" / file
        assert schema_errors(document) == []
        properties = docx.Document(document).core_properties
        assert (properties.author, properties.last_modified_by, properties.subject) == ("", "", "No. 7")
        pages = printed_pages(document, tmp_path)
        assert_contents_lead_to_their_headings(pages, headings)
        words = " ".join(" ".join(pages).split())
        assert "1 Scope Table 1. Standards" in words and "Table 2. The device and this" in words and last in words
    # LibreOffice counts the equations itself, and the table must cite the one that it shows.
    cited = re.search(r"Δmin − u, if Δmin > u (\(\d\))", words)[1]
    assert re.search(rf"Patch \d\.\d\d {re.escape(cited)}", words)


def test_the_workbook_has_the_limits_as_numbers(opened, limits, name):
    book = openpyxl.load_workbook(opened("pd_char.xlsx"))
    rows = [list(row[:5]) for row in book["limits"].iter_rows(min_row=2, values_only=True)]
    assert rows == [[*row[:2], *(float(cell) if cell else None for cell in row[2:])] for row in limits]
    assert name in book["settings"]["B2"].value


def test_the_workbook_has_frozen_headers_and_no_formula(results):
    book = openpyxl.load_workbook(results / "pd_char.xlsx")
    assert all(sheet.freeze_panes == "A2" for sheet in book)
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)


def test_a_laboratory_fills_in_the_test_plan_until_the_device_is_compliant(pdchar, tmp_path):
    pdchar("init", tmp_path, "--example")
    project, out = tmp_path / "device.toml", tmp_path / "out"
    project.write_text(project.read_text().replace("[pd]\n", "[pd]\n# returned\n"))
    (tmp_path / "typed").mkdir()
    for number, purpose in enumerate(["validation", "check"]):
        pdchar("run", project, "--out", out, "--tables-only", "--quiet")
        assert schema_errors(out / "test_plan.xlsx") == []
        book = openpyxl.load_workbook(out / "test_plan.xlsx")
        headings, *rows = (row for row in book.active.iter_rows() if row[1].value)
        open_cells = [cell for row in book.active.iter_rows() for cell in row if not cell.protection.locked]
        assert book.active.protection.sheet and open_cells == [row[-1] for row in rows]
        for row, share in zip(rows, [0.61, 0.68], strict=False):
            planned = {heading.value: cell.value for heading, cell in zip(headings, row, strict=True)}
            assert [planned[name] for name in ("purpose", "distance_mm", "duty_cycle_pct")] == [purpose, 2, 100]
            row[-1].value = round(share * planned["expected_w_m2"], 2)
        book.save(typed := tmp_path / f"typed/round{number}.xlsx")
        converted(typed, "xlsx", tmp_path / "lab")
        project.write_text(project.read_text().replace("# returned", "measurements = 'lab/*.xlsx'"))
    pdchar("run", project, "--out", out, "--tables-only", "--quiet", "--deny", "warnings")
    assert json.loads((out / "run.json").read_text())["verdict"] == "compliant"
    assert not (out / "test_plan.xlsx").exists()
