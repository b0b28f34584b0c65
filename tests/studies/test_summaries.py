"""The sentences on each paper in the README say what the tracked runs show."""

import re
from functools import cache

import numpy as np
import pytest

from bbolab.analysis.checking import apply
from bbolab.analysis.diagnoses import baselines
from bbolab.analysis.halves import split_verdicts
from bbolab.analysis.numbers import study_numbers
from bbolab.analysis.resampled import Resampled
from bbolab.analysis.robustness import claimed_tallies
from bbolab.analysis.shares import shares
from bbolab.analysis.tracked import archived
from bbolab.analysis.verdicts import verdicts
from bbolab.locations import ARCHIVE, README
from bbolab.records.evidence import Evidence
from bbolab.records.results import Results
from bbolab.studies.catalogue import PAPERS, load


@cache
def tracked(name):
    return Evidence(load(name), Results.load(ARCHIVE / name))


@cache
def rows(name):
    return verdicts(tracked(name), study_numbers(tracked(name)))


def strict_tallies(name, words):
    (claim,) = (claim for claim in load(name).claims if words in claim.text)
    runs = Resampled(tracked(name))
    return {c.name: tuple(apply(c, runs).finding.values.values()) for c in claim.strict_checks}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "words", "least", "most"),
    [
        ("gong2010", "numbers mostly replicate", 0.75, 0.9),
        ("feng2013", "About three quarters of its numbers replicate", 0.7, 0.8),
        ("wang2015", "numbers replicate almost perfectly", 0.98, 1.01),
        ("ma2015", "benchmark tables do not", 0, 0.1),
        ("chen2016", "replicate as well as chance allows", 0.98, 1.02),
    ],
)
def test_the_words_fit_the_share_of_the_ceiling(name, words, least, most):
    headline = next(shares(tracked(name), rows(name), split_verdicts(tracked(name), rows(name))))
    assert words in load(name).summary
    assert least < headline["share"] / headline["ceiling"] < most


def test_gongs_lead_over_de():
    wins, ties, losses = strict_tallies("gong2010", "is effective")["DE"]
    figures = re.findall(r"\d+", load("gong2010").summary)
    assert figures == [str(count) for count in (wins, wins + ties + losses, losses)]


def test_gongs_notebook_counts_all_23_functions():
    found = dict(claimed_tallies(tracked("gong2010")))["DE/BBO", "DE", 30, ""]
    assert [*found["t"].values()][:2] == ["7/12/4", "4/17/2"]
    assert [*found["rank-sum"].values()][:2] == ["11/1/11", "4/12/7"]


def test_fengs_baseline_as_described_is_worse_on_large_problems():
    _, former = baselines(load("feng2013"), archived(ARCHIVE))
    missed = [row for row in former.verdicts.values() if row.verdict in ("better", "worse")]
    large = [r.verdict for r in missed if r.key.algorithm == "BBO" and r.key.dim >= 100]
    assert len(large) > 20 and set(large) == {"worse"}
    assert all(w > 2 * lost for w, _, lost in strict_tallies("feng2013", "is effective").values())


def test_wangs_gain():
    tally = strict_tallies("wang2015", "more accurate")["BSA"]
    assert re.findall(r"\d+", load("wang2015").summary) == [str(tally[0]), str(sum(tally))]


def test_mas_example_agrees_and_five_measurements_never_win():
    assert {row.verdict for row in rows("ma2015") if row.key.table == "example"} == {"agrees"}
    assert {wins for wins, *_ in strict_tallies("ma2015", "greatly improves").values()} == {0}


@pytest.mark.parametrize("name", [name for name in PAPERS if (ARCHIVE / name).exists()])
def test_the_readme_has_each_summary_and_citation(name):
    text = README.read_text(encoding="utf-8").replace("\\", "")
    assert load(name).summary in text and load(name).citation in text


def test_the_budget_ratios_that_the_docs_give():
    def median(name, algorithm, keep=lambda key: True):
        chosen = (r for r in rows(name) if r.counted and r.key.algorithm == algorithm)
        return round(np.nanmedian([r.budget_ratio for r in chosen if keep(r.key)]), 2)

    sizes = {"": 1.0, "np=150": 1.28, "np=200": 1.31}
    for setting, ratio in sizes.items():
        assert (
            median("gong2010", "DE/BBO", lambda k, s=setting: (k.setting, k.dim) == (s, 30))
            == ratio
        )
    assert [median("feng2013", name) for name in ("DE", "MLBBO2", "OXDE")] == [0.65, 0.74, 1]
    assert [median("chen2016", n) for n in ("DE/BBO", "CMM-DE/BBO", "CMM-pBBO")] == [1, 1, 1]


def test_a_mean_at_the_floor_of_the_authors_rounding_has_no_budget_ratio():
    """Gong's f01 at D = 200 stalls at 3e-32, which our runs pass in under half of the budget."""
    for name in ("gong2010", "feng2013"):
        (row,) = (r for r in rows(name) if r.printed == "3.07E-32" and r.counted)
        assert np.isnan(row.budget_ratio)
