"""A user's study: its own scale, imported runs, quoted rivals and missing problems."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bbolab.analysis.judging import write_analysis
from bbolab.report.tables.write import write_tables
from bbolab.studies.contest import contest_figures, contest_tables
from bbolab.studies.experiment import Cell, ImportedRuns, Label, Task, UserObjective, Variant
from bbolab.studies.printed import Key, Printed
from bbolab.studies.study import Study
from bbolab.studies.tables import Quote, Row
from bbolab.verdicts.read import Analysis

STEPS = 1 + np.arange(8) / 100


@pytest.fixture
def build(with_errors, tmp_path):
    def run(errors, target=1e-8, minimum=None, elsewhere=(), quoted=None, runs=0):
        """`errors` has, by algorithm, the runs on each problem, or None; `quoted` has texts."""
        own = None if minimum is None else UserObjective("", "", (), minimum)
        count = len(next(iter(errors.values())))
        rows = [Row(f"P{f}", "own" if own else "yao", f, 5) for f in range(1, count + 1)]
        found = {
            Label(name, "", *row[1:4]): values
            for name, problems in errors.items()
            for row, values in zip(rows, problems, strict=True)
        }
        cells = tuple(
            Cell(
                *label[:2],
                Variant("de"),
                Task(*label[2:], 1000, target, objective=own),
                len(values),
                imported=ImportedRuns("their.zip", tuple(values))
                if label[0] in elsewhere
                else None,
            )
            for label, values in found.items()
            if values is not None
        )
        printed = tuple(
            Printed(Key.at("2", Label(name, "", *row[1:4]), metric), text, "quoted", runs=runs)
            for name, problems in (quoted or {}).items()
            for row, texts in zip(rows, problems, strict=True)
            for metric, text in zip(("error_mean", "error_std"), texts.split(), strict=False)
        )
        quotes, groups = dict.fromkeys(quoted or (), Quote("typed.csv", runs)), {"D = 5": rows}
        study = Study(
            name="own",
            title="",
            cells=cells,
            tables=contest_tables(list(errors), groups, quotes),
            figures=contest_figures(list(errors), groups, quoted=quotes),
            printed=printed,
            missing=frozenset(label for label, values in found.items() if values is None),
        )
        results = with_errors(study, {cell.label: found[cell.label] for cell in cells})
        results.runs.to_csv(tmp_path / "runs.csv", index=False)
        results.cells.to_csv(tmp_path / "cells.csv", index=False)
        write_analysis(study, tmp_path)
        write_tables(study, tmp_path)
        texts = [(tmp_path / f"table{n}.md").read_text(encoding="utf-8") for n in (1, 2, 3)]
        diagram = study.figures[1]
        ranks = Analysis.load(tmp_path).ranks(diagram, diagram.panels[0]).ranks
        assert pd.read_csv(tmp_path / "table1.csv")["rank"].tolist() == pytest.approx(ranks)
        return ranks, *texts

    return run


@pytest.mark.parametrize("error", [300.0, 30.43374])
def test_the_last_bit_ties(build, error):
    ranks, _, errors, _ = build({"A": [[error] * 8], "B": [[np.nextafter(error, 1e9)] * 8]})
    assert ranks == [1.5, 1.5] and "0/1/0" in errors and "**3" not in errors


@pytest.mark.parametrize(
    ("target", "scales", "tally"),
    [
        (1e-14, (1e-15, 9e-13), "1/0/0"),
        (1e-14, (1e-20, 1e-16), "0/1/0"),
        (0.0, (1e-300, 1e-200), "1/0/0"),
        (1e-2, (1e-5, 1e-3), "0/1/0"),
    ],
)
def test_the_target_is_the_floor(build, target, scales, tally):
    errors = {name: [scale * STEPS] for name, scale in zip("AB", scales, strict=True)}
    ranks, _, table, _ = build(errors, target, minimum=0.0)
    assert tally in table and ranks == ([1, 2] if tally == "1/0/0" else [1.5, 1.5])
    assert f"Errors of at most {target:.3G} count".replace("-", "−") in table


@pytest.mark.parametrize("minimum", [-1e3, -1e6, -1e12])
def test_beyond_a_far_bound_the_values_are_shown_and_compared(build, minimum):
    values = {"A": -249.999, "B": -249.3, "C": 5000.0}
    ranks, _, table, _ = build({n: [[v - minimum] * 8] for n, v in values.items()}, minimum=minimum)
    assert ranks == [1, 2, 3]
    assert "**−249.999 ±" in table and "| −249.300 ± 0.00E+00 + |" in table
    assert "the function's values, not errors" in table


def test_near_a_minimum_errors_stay_and_get_the_digits_that_part_them(build):
    _, _, table, _ = build({"A": [[1.00001e-3] * 8], "B": [[1.00002e-3] * 8]}, minimum=-250.0)
    assert "**1.00001E−03 ±" in table and "| 1.00002E−03 ±" in table


def test_runs_from_elsewhere_are_marked_and_have_no_running_times(build, tmp_path):
    theirs = np.append(np.linspace(0.5, 1.2, 48), [0, 0, 0])
    _, ranked, errors, times = build({"A": [STEPS], "B": [theirs]}, elsewhere="B")
    assert all("B, imported" in table for table in (ranked, errors, times))
    assert "8 or 51 runs" in errors and "B (their.zip)" in errors
    numbers = Analysis.load(tmp_path).numbers
    p = numbers[Key("2", "A", "", "yao", 1, 5, "B", "p")]
    assert p == pytest.approx(stats.mannwhitneyu(STEPS, theirs).pvalue)
    assert "| — | 3 |" in times and "Running times are unknown" in times


def test_a_missing_problem_is_left_out_for_all_and_named(build):
    errors = {"A": [STEPS, STEPS, STEPS], "B": [STEPS / 2, None, STEPS / 2]}
    ranks, ranked, table, _ = build(errors, elsewhere="B")
    assert ranks == [2, 1] and "Left out: P2 (D = 5)" in ranked
    assert "No result was given for B on P2" in table and "0/0/2" in table


@pytest.mark.parametrize(("runs", "tally"), [(25, "1/1/0"), (0, None)])
def test_a_quoted_rival_gets_what_means_and_deviations_allow(build, tmp_path, runs, tally):
    quoted = {"Q": ["2.00E+00 1.0E-01", "1.04E+00 1.0E-01", "5.00E-01", ""]}
    ranks, ranked, errors, times = build({"A": [STEPS] * 4}, quoted=quoted, runs=runs)
    assert ranks == [1.5, 1.5] and "Left out: P4" in ranked  # a win, a tie at 1.04, a loss
    assert "Q, quoted" in ranked and "Quoted from typed.csv" in errors and "Q" not in times
    assert tally in errors if tally else "Wins/ties/losses" not in errors
    assert "| 5.00E−01 ± — |" in errors.replace("*", "")
    assert not (tmp_path / "table2-comparison.md").exists()
