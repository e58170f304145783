"""The HTML report in a real browser."""

import os
import re
import shutil

import pytest

from qcompile import Code, load_code
from qcompile.comparison import compare

NAME = "</title><script>document.title='ran'</script>\"><img src=x onerror=alert(1)>"
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--window-size=1300,900",
]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    codes = ["shor", Code(load_code("five-qubit").stabilizers, name=NAME)]
    devices, methods = ["all-to-all", "line:6", "rigetti-ankaa-3"], ["standard-form", "conjugation"]
    return path, compare(codes, devices, methods=methods, effort="fast", jobs=1, report=path)


@pytest.fixture(scope="module")
def page(report, tmp_path_factory):
    webdriver = pytest.importorskip("selenium.webdriver")
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not (browser and (driver := shutil.which("chromedriver"))):
        pytest.skip("needs Chromium and ChromeDriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('profile')}", *["--no-sandbox"] * as_root]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        chrome.get(report[0].as_uri())
        yield chrome


def select(page, selector, expression="e.textContent"):
    return page.execute_script(f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})", selector)


def sort_by(page, heading):
    position = select(page, "th").index(heading) + 1
    page.find_element("css selector", f"th:nth-child({position}) button").click()
    return select(page, "tbody tr", f"e.cells[{position - 1}]?.textContent ?? ''")


def test_the_file_refers_to_nothing_outside_itself(report):
    tags = "".join(re.findall("<[^>]*>", report[0].read_text("utf-8")))
    assert {link[0] for link in re.findall('(?:href|src)="([^"]*)"', tags)} == {"#"}


def test_it_loads_without_errors_and_names_stay_text(page):
    assert page.get_log("browser") == []
    assert page.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert page.title == f"Encoders for shor, {NAME}"
    assert "9 connected qubits are needed" in select(page, "tr.impossible")[0]
    assert NAME in select(page, "td")
    assert len(select(page, "script, img")) == 1
    assert page.execute_script("return document.documentElement.scrollWidth <= innerWidth")


def test_a_click_sorts_by_number_and_blanks_stay_last(page, report):
    counts = sorted(row["two_qubit_gates"] for row in report[1] if row["status"] == "ok")
    assert counts[0] < 10 < counts[-1]
    assert sort_by(page, "two-qubit gates") == [*map(str, counts), "", ""]
    assert sort_by(page, "two-qubit gates") == [*map(str, counts[::-1]), "", ""]
    assert sort_by(page, "device") == sorted(row["device"] for row in report[1])
    assert sort_by(page, "best") == ["★"] * 5 + [""] * 7
    assert select(page, "th[aria-sort]") == ["best"]


def test_bars_are_as_long_as_their_counts(page, report):
    pieces = "[...e.querySelectorAll('i')].reduce((sum, piece) => sum + piece.getBoundingClientRect().width, 0)"
    lengths = select(page, ".chart:first-child .bar", pieces)
    counts = [row["two_qubit_gates"] for row in report[1] if row["code"] == "shor" and row["status"] == "ok"]
    assert lengths == pytest.approx([count * max(lengths) / max(counts) for count in counts], abs=1)
    assert max(lengths) > 100


def test_each_best_cell_links_to_its_placement_and_circuit(page, report):
    titles = select(page, "tr.best a", "document.querySelector(e.hash + ' h3').textContent")
    assert sorted(titles) == sorted(f"{row['code']} on {row['device']}" for row in report[1] if row["best"])
    heights = select(page, "section svg", "e.getBoundingClientRect().height")
    assert len(heights) == 2 * len(titles)
    assert min(heights) > 80
