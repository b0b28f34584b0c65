"""The report page shows the verdicts, and is complete, repeatable and safe for any name."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from html import unescape
from urllib.parse import unquote

import pandas as pd
import pytest

from bbolab.analysis.judging import write_analysis
from bbolab.report import diagnosed
from bbolab.report.claim_charts import chart
from bbolab.report.explore import Paper, Papers
from bbolab.report.figures import write_figures
from bbolab.report.figures.canvas import Canvas
from bbolab.report.markov import write_markov
from bbolab.report.page import write_page
from bbolab.report.site import page_files
from bbolab.report.tables.write import write_tables
from bbolab.studies.catalogue import load
from bbolab.studies.claims import Finding
from bbolab.studies.diagnoses.study import study_of
from bbolab.studies.diagnosis import Cells, Diagnosis, diagnosis_tables
from bbolab.verdicts.join import write_joined
from bbolab.verdicts.read import Analysis, counted
from bbolab.verdicts.rows import CheckResult

MARKUP = "</script><script>alert(1)</script>"


@pytest.fixture(scope="module")
def site(as_printed, tmp_path_factory):
    """Gong's Table 3 as printed, but for one far worse cell, under names that hold markup."""
    root = tmp_path_factory.mktemp("a b#c")
    results, figures = root / "results", root / "fig ures#"
    gong = load("gong2010")
    first, *others = gong.tables
    study = replace(gong, title=MARKUP, tables=(replace(first, caption=MARKUP), *others))
    cells = study.cells_for("table3")
    made = as_printed(study, cells, changed={cells[0].label: {"error_mean": 1e3}})
    folder = results / study.name
    folder.mkdir(parents=True)
    made.runs.to_csv(folder / "runs.csv", index=False)
    made.cells.to_csv(folder / "cells.csv", index=False)
    (folder / "warnings.txt").write_text(f"Runs of {MARKUP} ended early.\n")
    write_analysis(study, folder)
    write_tables(study, folder, ["table3"])
    write_figures(study, folder, figures / study.name, ["figure5"])
    write_markov(results / "markov", figures / "markov")
    write_joined([study.name], results)
    write_page([study], results, figures)
    assert all(path.exists() for path in page_files([study], results, figures))
    return results


@pytest.fixture(scope="module")
def several(site, tmp_path_factory):
    """The same beside a second study, so that index.html is an overview."""
    root = shutil.copytree(site.parent, tmp_path_factory.mktemp("several") / "a b#c")
    shutil.copytree(root / "results/gong2010", root / "results/again")
    gong = replace(load("gong2010"), title=MARKUP)
    studies = [gong, replace(gong, name="again", claims=())]
    write_page(studies, root / "results", root / "fig ures#")
    assert all(path.exists() for path in page_files(studies, root / "results", root / "fig ures#"))
    return root / "results"


def text_of(site):
    return (site / "index.html").read_text("utf-8")


def cards_of(site):
    data = json.loads(re.search(r'id="cards">(.*?)</script>', text_of(site))[1])
    rows = ([data["texts"][k] for k in cell] for cell in data["cells"])
    return [dict(zip(data["fields"], row, strict=True)) for row in rows]


@pytest.mark.parametrize("scale", ["site", "several"])
def test_the_pages_lead_to_every_output_and_no_link_is_broken(scale, request):
    site = request.getfixturevalue(scale)
    linked = [(site / "index.html").resolve()]
    for page in (path for path in linked if path.suffix == ".html"):  # the list grows
        text = page.read_text("utf-8")
        ids = re.findall(r' id="([^"]*)"', text)
        assert len(ids) == len(set(ids))
        addresses = set(re.findall(r'(?:href|src)="(?!data:)([^"]*)"', text))
        if root := re.search(r'data-root="([^"]*)"', text):
            addresses.add(root[1] + cards_of(page.parent)[0]["table_link"])
        for address in addresses:
            path, _, anchor = unescape(address).partition("#")
            target = (page.parent / unquote(path)).resolve() if path else page
            assert target.is_file()
            assert not anchor or f'id="{anchor}"' in target.read_text("utf-8")
            linked += [target] * (target not in linked)
    patterns = ("*/*/*.png", "*/*/*.pdf", "*/*/*.tex", "*/*/*.md", "*/*/table*.csv", "*/*/*.html")
    assert {path.resolve() for p in patterns for path in site.parent.glob(p)} <= set(linked)


def test_only_a_single_study_has_its_details_in_the_index(site, several):
    for part in ('class="claim"', 'class="map"', 'class="gallery'):
        assert part in text_of(site) and part in text_of(several / "gong2010")
        assert part not in text_of(several)


def test_the_released_anchors_of_the_index_remain(site, several):
    claims = (f"gong2010-claim-{k}" for k in range(1, len(load("gong2010").claims) + 1))
    parts = [*claims, *(f"{part}-gong2010" for part in ("claims", "numbers", "map"))]
    for anchor in ("top", "terms", "markov", *parts):
        assert f' id="{anchor}"' in text_of(site) and f' id="{anchor}"' in text_of(several)
    pages = {anchor: f"gong2010/index.html#{anchor}" for anchor in parts}
    pages |= {name: f"{name}/index.html" for name in ("gong2010", "markov")}
    for anchor, address in pages.items():
        link = re.search(rf'<a [^>]*\bid="{anchor}"[^>]*>', text_of(several))[0]
        assert f'href="{address}"' in link and "data-moved" in link


def test_names_and_warnings_stay_text(site, several):
    pages = (site / "gong2010" / f"{name}.html" for name in ("index", "tables", "cells"))
    for page in (site / "index.html", several / "index.html", *pages):
        text = page.read_text("utf-8")
        assert "<script>alert" not in text
        assert MARKUP in unescape(text)
    assert f"<li>Runs of {MARKUP} ended early.</li>" in unescape(text_of(site))


def test_the_first_bars_are_the_judged_share_and_its_control(site):
    headline = Analysis.load(site / "gong2010").headline
    assert headline["share"] > headline["control"] + 0.2
    for look, column in (("agrees", "share"), ("control", "control")):
        drawn = re.search(rf'<i class="{look}" style="width:([\d.]+)%', text_of(site))[1]
        assert float(drawn) == pytest.approx(100 * headline[column], abs=0.06)


def test_the_map_has_one_square_and_one_card_a_counted_mean(site):
    squares = re.findall(r'<a class="(\w+)" href="gong2010/cells.html#c(\d+)"', text_of(site))
    means, cards = counted(Analysis.load(site / "gong2010").verdicts), cards_of(site)
    assert len(squares) == len(cards) == len(means) == 69
    assert all(verdict == means["verdict"].iloc[int(k)] for verdict, k in squares)
    assert [cards[0][name] for name in ("title", "verdict", "ratio")] == [
        "DE/BBO on yao f1, D = 30",
        "worse",
        "+11.00",
    ]
    assert cards[0]["printed"].startswith("8.66E-28 ± ")
    assert cards[0]["runs"].split() == ["1000"] * 50


@pytest.mark.parametrize("built", [True, False], ids=["with its table", "without"])
def test_an_explained_miss_keeps_its_verdict_and_says_so(built, site, tmp_path, monkeypatch):
    gong, results = load("gong2010"), shutil.copytree(site, tmp_path / "results")
    terms = {"scope": Cells(algorithms=["DE/BBO"]), "found_on": (), "options": {"population": 9}}
    small = Diagnosis(name="small", change="Nine habitats.", reason="", **terms)
    monkeypatch.setattr(diagnosed, "load", lambda _: study_of(diagnosis_tables(gong, [small])))
    monkeypatch.setattr(Canvas, "save", lambda *_: None)
    path = results / "gong2010" / "verdicts.csv"
    rows = pd.read_csv(path, dtype=str, keep_default_na=False)
    rows.loc[counted(rows).index[0], "cause"] = "small"
    rows.to_csv(path, index=False)
    if built:
        (results / "diagnoses").mkdir()
        (results / "diagnoses" / "gong2010-small.md").write_text("# What it mends\n")
    write_page([gong], results, site.parent / "fig ures#")
    first, *others = cards_of(results)
    assert first["diagnosis"] == "Cause: small. Nine habitats."
    assert first["diagnosis_link"] == "diagnoses/tables.html#gong2010-small" * built
    assert not any(card["diagnosis"] for card in others)
    assert text_of(results).count('<a class="worse explained"') == 1
    assert not built or "What it mends" in (results / "diagnoses" / "tables.html").read_text(
        "utf-8"
    )


def test_a_check_draws_both_sides_to_one_scale():
    def sizes(kind, printed, ours):
        sides = (Finding(True, "", dict(zip("abc", v, strict=True))) for v in (printed, ours))
        drawn = chart(CheckResult("", kind, *sides, None, ""))
        return [[mark.size for mark in side.marks] for side in (drawn.printed, drawn.ours)]

    assert sizes("amounts", (8, 2, 0), (4, 4, float("nan"))) == [[1, 0.25, 0], [0.5, 0.5]]
    assert sizes("ranks", (1, 2, 3), (1.5, 2, 2.5)) == [[0, 0.5, 1], [0.25, 0.5, 0.75]]


def test_two_processes_write_the_same_bytes(site, tmp_path):
    code = (
        "from pathlib import Path; from bbolab.report.page import write_page;"
        "from bbolab.studies.catalogue import load;"
        "write_page([load('gong2010')], Path('results'), Path('figures'))"
    )
    built = []
    for seed in "12":
        results = shutil.copytree(site, tmp_path / seed / "results")
        environment = os.environ | {"PYTHONHASHSEED": seed}
        subprocess.run(
            [sys.executable, "-c", code], cwd=results.parent, env=environment, check=True
        )
        files = page_files([load("gong2010")], results, results.parent / "figures")
        built.append([path.read_bytes() for path in files])
    assert built[0] == built[1]


def test_what_the_notebooks_ask(site):
    paper = Paper("gong2010", site)
    assert list(paper.largest_gaps().iloc[0][["function", "log10_ratio"]]) == [1, 11]
    assert list(paper.shares().index) == ["DE/BBO", "DE", "BBO"]
    assert (
        Papers(site).shares().loc["gong2010", "main"]["share"] == paper.analysis.headline["share"]
    )
    with pytest.raises(ValueError, match=r"no 'rnaks'; it has figure1, .* ranks"):
        paper.draw("rnaks")
    with pytest.raises(FileNotFoundError, match="reproduce tables"):
        Paper("feng2013", site)
