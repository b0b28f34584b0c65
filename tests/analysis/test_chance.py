"""Chance as the cause of a missed mean, and the order of the causes."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from bbolab.analysis.causes import labelled, trials_of
from bbolab.analysis.chance import central_means, is_within
from bbolab.records.evidence import Evidence
from bbolab.studies.chance import chance_table, redraw
from bbolab.studies.diagnoses.study import study_of
from bbolab.studies.diagnosis import diagnosis_tables
from bbolab.studies.experiment import Label

from .test_diagnoses import CHANGE, PAPER, rows_of


def test_the_range_of_normal_means_is_the_textbooks():
    errors = stats.norm(10, 2).ppf((np.arange(300) + 0.5) / 300)
    expected = stats.norm(10, 2 / np.sqrt(30)).interval(0.99)
    assert central_means(errors, 30) == pytest.approx(expected, abs=0.06)


def test_a_true_replication_with_stray_runs_is_explained_and_another_algorithm_is_not():
    rng = np.random.default_rng(0)

    def runs(count):
        return np.where(rng.random(count) < 0.03, 5.0, 1e-3) * rng.lognormal(0, 0.3, count)

    ranges = [central_means(runs(300), 30) for _ in range(100)]
    for factor, least, most in ((1, 93, 100), (1e4, 0, 0), (1e-4, 0, 0)):
        within = sum(is_within(factor * runs(30).mean(), 0, *found, 1e-8) for found in ranges)
        assert least <= within <= most


@pytest.mark.parametrize(
    ("mean", "slack", "low", "high", "expected"),
    [
        (1, 0.5, 1.4, 2, True),
        (1, 0.05, 1.4, 2, False),
        (0, 0, 1e-12, 3, True),
        (0, 0, 1e-6, 3, False),
    ],
)
def test_rounding_and_solved_means_are_allowed_for(mean, slack, low, high, expected):
    assert is_within(mean, slack, low, high, 1e-8) == expected


def test_every_miss_gets_the_first_cause_that_applies(with_errors):
    """A misses on f1 to f5. Only f1 has stray runs, and the diagnosis mends f1 and f2."""
    paper = replace(PAPER, erratum=lambda number: "Impossible." * (number.key.function in (2, 3)))
    first = [Label("A", "", "yao", function, 30) for function in range(1, 6)]
    far, near = np.linspace(0.009, 0.011, 20), np.linspace(0.9, 1.1, 20)

    def errors(cell, missed):
        is_far = cell.algorithm == "A" and cell.task.function in missed
        return np.resize(far if is_far else near, cell.runs)

    tracked = with_errors(paper, {c.label: errors(c, range(1, 6)) for c in paper.cells})
    redraws = (redraw(paper, first[0]), redraw(paper, first[3]), redraw(paper, first[4], "known"))
    study = study_of([*diagnosis_tables(paper, [CHANGE]), chance_table(paper, redraws)])
    runs = {cell.label: errors(cell, (3, 4, 5)) for cell in study.cells}
    runs |= {redraws[k].cell.label: np.resize([*far[1:], 20], 200) for k in (0, 2)}
    assert {row.cell.runs for row in redraws} == {200}

    def causes(runs):
        trials = trials_of(paper, Evidence(study, with_errors(study, runs)), lambda _: tracked)
        rows = [row for row in labelled(paper, trials, rows_of(paper, tracked)) if row.counted]
        assert all(bool(row.cause) == (row.verdict == "better") for row in rows)
        return [row.cause for row in rows if row.cause]

    assert causes(runs) == ["chance", "small", "erratum", "unexplained", "unexplained"]
    assert causes(runs | {redraws[0].cell.label: runs[redraws[0].cell.label][:40]})[0] == "small"
