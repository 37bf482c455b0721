import csv
import shutil
from contextlib import contextmanager
from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright


@contextmanager
def opened(results):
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
        expect(page.locator("#chosen")).to_contain_text("Worst case")
        yield page
        browser.close()
    assert complaints == []


@pytest.fixture
def page(results):
    with opened(results) as page:
        yield page


def unfold_limits(page):
    page.locator("nav a", has_text="input.power.limit").click()


def drawing(page, canvas):
    return page.evaluate(f"document.getElementById('{canvas}').toDataURL()")


def visible_rows(tables):
    cells = "rows => rows.map(row => [...row.cells].slice(0, 5).map(cell => cell.textContent))"
    return tables.locator("tbody tr:visible").evaluate_all(cells)


def test_the_first_screen_has_the_verdict_the_next_step_all_limits_and_the_worst_case(page, limits, name):
    assert name in page.inner_text("h1")
    assert page.inner_text("#verdict").startswith("Provisional")
    assert "Measure the 4 cases" in page.inner_text("#next")
    _, _, beam, partner, limit = min(limits, key=lambda row: float(row[4]))
    assert f"pair {beam}+{partner}: input.power.limit {limit} dBm" in page.inner_text("#chosen")
    for part in ("#verdict", "#next", "#opening img", "#device", "#slider"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_reference_tables_are_folded_until_they_are_asked_for(page, limits):
    assert "measured_w_m2" in page.locator("table[data-name=reading]").text_content()
    assert visible_rows(page.locator("table[data-name=limits]")) == []
    unfold_limits(page)
    assert visible_rows(page.locator("table[data-name=limits]")) == limits
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_table_sorts_by_number_and_filters(page, limits):
    unfold_limits(page)
    table = page.locator("table[data-name=limits]").first
    for descending in (False, True):
        table.locator("th[data-column=input_power_limit_dbm]").click()
        shown = [float(row[4]) for row in visible_rows(table)]
        assert shown == sorted((float(row[4]) for row in limits[:45]), reverse=descending)
    table.locator("input").fill("154")
    assert sorted(visible_rows(table)) == sorted(row for row in limits[:45] if "154" in row)


def test_choosing_a_pair_shows_its_map_densities_and_phase_curve(page, results, limits):
    unfold_limits(page)
    before = drawing(page, "map")
    table = page.locator("table[data-name=limits]").nth(1)
    table.locator("th[data-column=paired_with]").click()
    table.locator("tbody tr").nth(3).click()
    band, _, beam, partner, limit = visible_rows(table)[3]
    expect(page.locator("#chosen")).to_contain_text(f"pair {beam}+{partner}: input.power.limit {limit} dBm")
    assert page.is_visible("#phase") and drawing(page, "map") != before
    with open(results / "pd.csv") as file:
        own = [row for row in csv.DictReader(file) if (row["band"], row["paired_with"]) == (band, partner)]
    shown = sorted(map(float, page.locator("#explorer td.n").all_inner_texts()))
    assert shown == pytest.approx(sorted(float(row["pd_w_m2"]) for row in own), rel=1e-3)

    page.select_option("#choice", label="n261 QTM0 beam 26")
    expect(page.locator("#chosen")).to_contain_text("beam 26:")
    assert not page.is_visible("#phase") and not page.is_visible("#slider")


def test_the_device_turns_with_the_mouse_and_unfolds(page):
    assert [plane["flap"]["position"] for plane in page.evaluate("state.shown.planes")] == [
        "z = −6 mm",
        "z = 6 mm",
        "x = 20 mm",
        "y = 26 mm",
    ]
    # It opens on the back, which faces -z. Half a turn shows the front.
    before = drawing(page, "device")
    assert page.evaluate("state.camera.toward[2]") < -0.7
    box = page.locator("#device").bounding_box()
    page.mouse.move(box["x"] + 50, box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + 50 + 314, box["y"] + 150, steps=5)
    page.mouse.up()
    assert page.evaluate("state.camera.toward[2]") > 0.7
    turned = drawing(page, "device")
    page.mouse.move(box["x"] + 100, box["y"] + 100)
    assert before != turned == drawing(page, "device")
    page.keyboard.press("ArrowUp")
    assert drawing(page, "device") != turned

    page.check("#unfolded")
    unfolded = drawing(page, "device")
    page.uncheck("#decibels")
    assert len({before, turned, unfolded, drawing(page, "device")}) == 4
    flat = drawing(page, "map")
    page.locator("#explorer tr", has_text="right").click()
    assert drawing(page, "map") != flat


def mean_in_the_window(page):
    """Of the map that the page shows, over the outline that it draws."""
    shown = page.evaluate(
        "({ ...state.shown.planes[state.flat], values: [...state.maps[state.flat]], corners: state.shown.corners })"
    )
    values = np.reshape(shown["values"], (len(shown["v"]), len(shown["u"])))
    low, high = np.min(shown["corners"], axis=0), np.max(shown["corners"], axis=0)
    u, v = (low + (high - low) * (np.arange(200)[:, None] + 0.5) / 200).T
    rows = np.array([np.interp(u, shown["u"], row) for row in values])
    return np.mean([np.interp(v, shown["v"], column) for column in rows.T])


def test_the_slider_moves_the_phase_and_the_maps_agree_with_the_engine_between_its_frames(page):
    at_worst = page.inner_text("#at-phase")
    pictures = {drawing(page, "device")}
    densities = []
    for phase in (0, 37, 100, 123, 200, 275):
        page.fill("#slider", str(phase))
        shown_phase, density = page.inner_text("#at-phase").split()[1:3]
        assert shown_phase == f"{phase}°:"
        # The figure is the engine's, from the fields. The map has levels that are 3 % apart.
        assert mean_in_the_window(page) == pytest.approx(float(density), rel=0.01)
        densities.append(float(density))
        pictures.add(drawing(page, "device"))
    assert len(pictures) == 7 and 1.3 * min(densities) < max(densities) <= float(at_worst.split()[2])
    page.click("#to-worst")
    assert page.inner_text("#at-phase") == at_worst


def test_a_row_of_any_state_chooses_its_beam_and_gives_its_limit_in_each_state(pdchar, tmp_path):
    pdchar("init", tmp_path, "--example")
    project = tmp_path / "device.toml"
    states = "[pd.states.free]\n[pd.states.low]\n[[pd.backoff]]\nstate = 'low'\ndb = 2\nreason = 'A margin.'\n"
    project.write_text(project.read_text() + states)
    pdchar("run", project, "--out", tmp_path / "out", "--quiet")
    with open(tmp_path / "out/modem_limits.csv") as table:
        free, low = [row["input_power_limit_dbm"] for row in csv.DictReader(table) if row["beam_id"] == "129"]
    with opened(tmp_path / "out") as page:
        unfold_limits(page)
        page.locator("table[data-name=state_limits]").nth(1).locator("tbody tr").nth(6).click()
        expect(page.locator("#chosen")).to_contain_text(f"beam 129, state low: input.power.limit {low} dBm")
        expect(page.locator("#chosen")).to_contain_text(f"In the state free it is {free}")


def test_names_stay_text_in_the_view_of_the_device(pdchar, tmp_path):
    name = "<img src=x onerror=alert(1)> 뒷면"
    pdchar("init", tmp_path, "--example")
    for export in tmp_path.glob("fields/**/*_back.csv"):
        export.rename(export.with_name(export.name.replace("back", name)))
    project = tmp_path / "device.toml"
    project.write_text(project.read_text().replace('"back"', f'"{name}"').replace("\nback =", f'\n"{name}" ='))
    pdchar("run", project, "--out", tmp_path / "out", "--quiet")
    with opened(tmp_path / "out") as page:
        for place in ("#chosen", "#at-phase", "#explorer table"):
            assert name in page.inner_text(place)


def test_print_shows_the_device_unfolded_and_whole_tables_without_the_controls(page, limits):
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.is_visible("#printed") and not page.is_visible("#device")
    assert visible_rows(page.locator("table[data-name=limits]")) == limits
    assert not page.is_visible("nav") and not page.locator("input").first.is_visible()
    assert page.evaluate("[...document.querySelectorAll('.table')].every(box => box.scrollHeight <= box.clientHeight)")


def test_a_tilted_plane_lies_in_its_place_and_no_name_covers_another(pdchar, tmp_path):
    pdchar("init", tmp_path, "--example", "--corner")
    pdchar("run", tmp_path, "--out", tmp_path / "out", "--quiet")
    with opened(tmp_path / "out") as page:
        # The plane lies 2 mm outside the housing's edge at x = 20 and y = 30 mm.
        corners = np.array(page.evaluate("cornersOf(state.shown.planes[0])"))
        assert (corners - [20, 30, 0]) @ [1, 1, 0] / np.sqrt(2) == pytest.approx([2] * 4, abs=0.01)
        assert page.evaluate("[state.shown.housing.length, state.shown.module]") == [6, [13, 23, 0]]
        page.locator("#device").focus()
        for key in ["ArrowLeft"] * 20 + ["ArrowUp"] * 20:
            page.keyboard.press(key)
            for one, other in combinations(page.evaluate("state.shown.names"), 2):
                is_beside = one["right"] < other["left"] or other["right"] < one["left"]
                assert is_beside or abs(one["y"] - other["y"]) >= 16
