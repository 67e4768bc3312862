"""The report in a real browser."""

import os
import shutil
from pathlib import Path

import pytest
from support.bags import ARRAY, array_bytes, messages_of, write_bag

from oddic_ros.api import load_scenario

OFFLINE = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]
MEASURE = """
const all = selector => [...document.querySelectorAll(selector)];
return {
  first: document.body.firstElementChild.textContent,
  sections: all('h2').map(each => each.textContent),
  pictures: all('img').map(each => each.naturalWidth > 0),
  names: all('tbody td:first-child').map(each => each.textContent),
  marked: all('tr.marked td:first-child').map(each => each.textContent),
  fetched: performance.getEntriesByType('resource').length,
  overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
  height: document.documentElement.scrollHeight,
  intruders: all('script, body b').length,
};
"""


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver")
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in [*OFFLINE, *(["--no-sandbox"] if os.geteuid() == 0 else [])]:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as running:
        yield running


def opened(browser, width=1200):
    """Moved away from its folder first, as a report sent by mail would be."""
    alone = Path(shutil.copy("out/report.html", "alone.html")).absolute()
    browser.set_window_size(width, 900)
    browser.get(alone.as_uri())
    page = browser.execute_script(MEASURE)
    assert page["pictures"]
    assert all(page["pictures"])
    assert (page["fetched"], page["overflow"], page["intruders"]) == (0, 0, 0)
    return page


@pytest.mark.parametrize("robots", [7, 200])
def test_the_verdict_comes_first_and_the_page_stays_short(browser, oddic, robots):
    overrides = ["--robots", robots, "--in-degree", 6, "--disruptors", 2]
    verdict = oddic("simulate", "random_twenty", *overrides, "--out", "out").out.strip()
    page = opened(browser)
    assert page["first"] == verdict
    assert page["sections"] == [
        "Trajectories",
        "Convergence",
        "Who hears whom",
        "Missed rounds and timing",
    ]
    assert len(page["names"]) == robots
    assert page["marked"] == page["names"][:2]
    assert page["height"] < 3600
    opened(browser, width=500)


@pytest.mark.lab
def test_robots_that_moved_have_paths(browser, oddic):
    oddic("simulate", "rendezvous", "--rounds", 30, "--out", "out")
    assert opened(browser)["sections"][-1] == "Paths"


def test_names_from_a_bag_stay_text(browser, oddic):
    name = '<b>"x" & <script>alert(1)'
    hostile = [(f"/{name}/state", ARRAY, array_bytes([n, 99 * (-1) ** n])) for n in range(41)]
    write_bag("bag", messages_of(load_scenario("paper_seven")) + hostile)
    oddic("analyse", "bag", "--out", "out")
    assert name in opened(browser)["marked"]
