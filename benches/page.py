#!/usr/bin/env python3
"""Times how soon a report's page is usable in Chromium, against a page with nothing on it.

    python3 benches/page.py results/report.html

It needs Playwright, and Chromium on the path.
"""

import argparse
import shutil
import statistics
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

ROUNDS = 7

# Each waits for the next frame, so that the drawing counts.
MOVE_THE_SLIDER = """async () => {
    const slider = document.getElementById("slider");
    slider.value = (slider.valueAsNumber + 40) % 360;
    slider.dispatchEvent(new Event("input"));
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
}"""
PAINTED = "new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))"


def one_round(browser: Browser, url: str) -> dict[str, float]:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    started = time.perf_counter()
    page.goto("data:text/html,empty")
    page.evaluate(PAINTED)
    empty = time.perf_counter()
    page.goto(url)
    page.locator("#chosen", has_text="Worst case").wait_for()
    page.evaluate(PAINTED)
    usable = time.perf_counter()
    page.evaluate(MOVE_THE_SLIDER)
    moved = time.perf_counter()
    page.close()
    return {"an empty page": empty - started, "until usable": usable - empty, "a move of the slider": moved - usable}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("page", type=Path)
    path = parser.parse_args().page.resolve()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        rounds = [one_round(browser, path.as_uri()) for _ in range(ROUNDS)]
    print(f"{path.stat().st_size / 1e6:.1f} MB")
    for name in rounds[0]:
        seconds = [times[name] for times in rounds]
        print(f"{name:<24}{statistics.median(seconds):6.2f} s, at most {max(seconds):.2f}")


if __name__ == "__main__":
    main()
