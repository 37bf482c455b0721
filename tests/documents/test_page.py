import csv
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture
def page(results):
    url = (results / "report.html").as_uri()
    complaints = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("dialog", lambda dialog: (complaints.append("a script ran"), dialog.dismiss()))
        page.on("request", lambda request: request.url == url or complaints.append(request.url))
        page.goto(url)
        yield page
        browser.close()
    assert complaints == []


def visible_rows(tables):
    cells = "rows => rows.map(row => [...row.cells].slice(0, 5).map(cell => cell.textContent))"
    return tables.locator("tbody tr:visible").evaluate_all(cells)


def test_it_opens_with_the_verdict_and_shows_the_limits(page, limits, name):
    assert name in page.inner_text("h1")
    assert page.inner_text("#verdict").startswith("Provisional")
    assert "4 measurements to make" in page.inner_text("#verdict")
    assert "measured_w_m2" in page.locator("table[data-name=reading]").text_content()
    assert visible_rows(page.locator("table[data-name=limits]")) == limits
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_table_sorts_by_number_and_filters(page, limits):
    table = page.locator("table[data-name=limits]").first
    for descending in (False, True):
        table.locator("th[data-column=input_power_limit_dbm]").click()
        shown = [float(row[4]) for row in visible_rows(table)]
        assert shown == sorted((float(row[4]) for row in limits[:45]), reverse=descending)
    table.locator("input").fill("154")
    assert sorted(visible_rows(table)) == sorted(row for row in limits[:45] if "154" in row)


def test_choosing_a_pair_shows_its_map_densities_and_phase_curve(page, results, limits):
    picture = "document.getElementById('map').toDataURL()"
    before = page.evaluate(picture)
    table = page.locator("table[data-name=limits]").nth(1)
    table.locator("th[data-column=paired_with]").click()
    table.locator("tbody tr").nth(3).click()
    band, _, beam, partner, limit = visible_rows(table)[3]
    assert page.inner_text("#chosen").startswith(f"pair {beam}+{partner}: input.power.limit {limit} dBm")
    assert page.is_visible("#phase") and page.evaluate(picture) != before
    with open(results / "pd.csv") as file:
        own = [row for row in csv.DictReader(file) if (row["band"], row["paired_with"]) == (band, partner)]
    shown = sorted(map(float, page.locator("#explorer td.n").all_inner_texts()))
    assert shown == pytest.approx(sorted(float(row["pd_w_m2"]) for row in own), rel=1e-3)

    page.select_option("#choice", label="n261 QTM0 beam 26")
    assert page.inner_text("#chosen").startswith("beam 26") and not page.is_visible("#phase")


def test_print_shows_whole_tables_without_the_controls(page):
    page.emulate_media(media="print")
    assert not page.is_visible("nav") and not page.locator("input").first.is_visible()
    assert page.evaluate("[...document.querySelectorAll('.table')].every(box => box.scrollHeight <= box.clientHeight)")
