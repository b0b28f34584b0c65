"""The report's pages in Chromium, built from the tracked runs of two papers."""

import csv
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from bbolab.analysis.judging import write_analysis
from bbolab.locations import ARCHIVE
from bbolab.report.page import write_page
from bbolab.studies.catalogue import load
from bbolab.verdicts.join import write_joined

pytestmark = pytest.mark.slow

OFFLINE = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
OFFLINE += ["--disable-background-networking", "--disable-component-update"]
DESKTOP, PHONE = {"width": 1280, "height": 720}, {"width": 360, "height": 740}
CELL = ("DE/BBO", "np=50", "yao", "5", "30")  # one setting of a sweep


def errors_in(path):
    with path.open() as file:
        rows = [list(row.values()) for row in csv.DictReader(file)]
    return [float(row[6]) for row in rows if tuple(row[:5]) == CELL], len(rows)


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    results = tmp_path_factory.mktemp("page") / "results"
    studies = [load("gong2010"), load("wang2015")]
    for study in studies:
        (results / study.name).mkdir(parents=True)
        for name in ("runs.csv", "cells.csv"):
            shutil.copy(ARCHIVE / study.name / name, results / study.name)
        write_analysis(study, results / study.name)
    write_joined([study.name for study in studies], results)
    write_page(studies, results, results.parent / "figures")
    return results / "index.html"


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def visit(browser, index):
    """Opens a page. The test fails if it logs anything, or asks for more than a file."""
    trouble = []

    def opened(viewport=DESKTOP, address="gong2010/index.html", **settings):
        page = browser.new_page(viewport=viewport, offline=True, **settings)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        # A page that leads on to another aborts the pictures that it was still loading.
        page.on("requestfailed", lambda r: "ABORTED" in r.failure or trouble.append(r.url))
        page.on("request", lambda r: r.url.startswith("file:") or trouble.append(r.url))
        page.goto(f"{index.parent.as_uri()}/{address}")
        return page

    yield opened
    for context in browser.contexts:
        context.close()
    assert not trouble


def square(page):
    row = page.locator(".map tr", has=page.locator('th[title="DE/BBO, np=50, D = 30"]'))
    return row.locator("td").nth(4).locator("a")


def test_a_click_shows_the_runs_that_its_command_makes(visit, tmp_path):
    page = visit()
    square(page).click()
    assert page.inner_text("#cell h3") == "DE/BBO (np=50) on yao f5, D = 30"
    assert page.inner_text("#cell [data-text=why]")
    dots = page.locator("#cell circle")
    shown = [float(text.split()[-1]) for text in dots.all_text_contents()]
    tracked, _ = errors_in(ARCHIVE / "gong2010" / "runs.csv")
    assert len(shown) == 50 and shown == pytest.approx(tracked, rel=1e-3, abs=0)
    places = dots.evaluate_all("dots => dots.map(dot => dot.cx.baseVal.value)")
    in_order = [place for _, place in sorted(zip(shown, places, strict=True))]
    assert in_order == sorted(places) and in_order[-1] - in_order[0] > 100

    launcher, *words = shlex.split(page.inner_text("#cell code"))
    assert launcher == "./reproduce"
    command = [sys.executable, "-m", "bbolab", "reproduce", *words, "--cores", "1"]
    subprocess.run(command, cwd=tmp_path, check=True)
    (made,) = tmp_path.glob("results/*/gong2010/runs.csv")
    assert errors_in(made) == (tracked, 50)


def test_every_cell_draws_all_its_runs_within_the_picture(visit):
    wrong = (
        visit()
        .locator(".map a")
        .evaluate_all(
            """links => links.filter(link => {
            link.click();
            const dots = [...document.querySelectorAll("#cell circle")];
            const inside = dots.every(d => d.cx.baseVal.value > 14 && d.cx.baseVal.value < 346);
            const ticks = [...document.querySelectorAll(".grid + text")].map(t => t.innerHTML);
            const [runs, printed] = ["runs", "printed"].map(
                name => document.querySelector(`#cell [data-text=${name}]`).textContent.split(" "));
            const zeros = runs.every(run => run === "0") && ticks.join() === "0";
            const negative = [...runs, printed[0]].some(value => value < 0);
            const impossible = ticks.some(tick => tick.startsWith("−")) && !negative;
            return dots.length !== 50 || !inside || (ticks.length < 2 && !zeros) || impossible;
        }).map(link => link.title)"""
        )
    )
    assert wrong == []


def test_the_keyboard_works_a_map(visit):
    page = visit()
    square(page).focus()
    for key in ("Enter", "ArrowLeft"):
        page.keyboard.press(key)
    assert "yao f4" in page.inner_text("#cell h3")
    assert page.locator(".map").first.locator('a[tabindex="0"]').count() == 1
    page.keyboard.press("Escape")
    assert page.is_hidden("#cell")


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_the_answer_and_a_chosen_cell_are_on_the_screen(visit, viewport):
    page = visit(viewport)

    def on_screen(selector):
        box = page.locator(selector).bounding_box()
        return all(
            0 <= box[x] <= viewport[w] - box[w] for x, w in (("x", "width"), ("y", "height"))
        )

    assert on_screen(".overview")
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]
    square(page).click()
    assert on_screen("#cell svg") and on_screen(".map [aria-current]")


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
@pytest.mark.parametrize(
    "address", ["index.html", "wang2015/index.html", "wang2015/cells.html", "wang2015/tables.html"]
)
def test_no_page_scrolls_sideways(visit, viewport, address):
    page = visit(viewport, address)
    page.locator("details").evaluate_all("all => all.forEach(one => one.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]


@pytest.mark.parametrize("anchor", ["map-wang2015", "gong2010-claim-2"])
def test_a_released_address_leads_to_its_part_of_a_studys_page(visit, anchor):
    scripted = visit(address=f"index.html#{anchor}")
    plain = visit(address=f"index.html#{anchor}", java_script_enabled=False)
    plain.click(":target")
    for page in (scripted, plain):
        page.wait_for_url(re.compile(r"/(gong2010|wang2015)/index\.html#"))
        assert page.get_attribute(":target", "id") == anchor


def test_the_released_address_of_a_maps_data_leads_to_the_map(visit):
    page = visit(address="index.html#cells-of-wang2015")
    page.wait_for_url("**/wang2015/index.html#map-wang2015")
    assert page.inner_text(":target") == "Map of verdicts"


def test_without_scripts_a_square_leads_to_the_same_facts(visit):
    scripted, plain = visit(), visit(java_script_enabled=False)
    for page in (scripted, plain):
        square(page).click()
    plain.wait_for_url("**/cells.html#*")
    facts = plain.inner_text("section:target")
    for name in ("title", "why", "printed", "ours", "runs", "command"):
        assert scripted.text_content(f"#cell [data-text={name}]") in facts
