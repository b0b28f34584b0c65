"""Noise, maximising, whole numbers, a smaller budget, and options that look like numbers."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import yaml

from bbolab.analysis.judging import write_analysis
from bbolab.report.figures.scale import own_scale
from bbolab.report.tables.write import write_tables
from bbolab.user.running import experiment_of
from bbolab.verdicts.read import Analysis

SIT = "def sit(problem, rng, at):\n    while True:\n        problem([at])\n"
WALK = "def walk(problem, rng):\n    for k in range(9999):\n        problem([5 - k / 1000])\n"
SITTERS = "{Near: {method: a.py:sit, options: {at: 1}}, Far: {method: a.py:sit, options: {at: 2}}}"


def study(folder, function, terms="", algorithms=SITTERS, head="runs: 6\nbudget: 200"):
    problem = f"{{name: P, objective: f.py:f, bounds: [[-5, 5]], {terms}}}"
    text = f"{head}\nalgorithms: {algorithms}\nproblems: [{problem}]\n"
    code = f"import random\nimport numpy as np\n{function}\n"
    return folder.write({"study.yaml": text, "a.py": SIT + WALK, "f.py": code})


def answer(built):
    write_analysis(built.study, built.folder)
    return Analysis.load(built.folder).answer[0]


# Noise


def test_the_luckiest_measurement_wins_nothing(case):
    built = case("noisy-objective").build()
    values = {name: np.mean(errors) - 100 for name, errors in built.errors.items()}
    assert values == pytest.approx({"At the optimum": 0, "Far off": 2}, abs=0.3)
    assert answer(built) == "At the optimum beats Far off on Shaky."
    assert "Shaky at D = 2 is noisy" in built.warnings
    runs = pd.read_csv(built.folder / "runs.csv").query("algorithm == 'Far off'")
    assert (runs["measured"] < 100).all() and (runs["evaluations"] == 500).all()


@pytest.mark.parametrize(
    ("function", "terms"),
    [
        ("def f(x): return 0 if random.random() < 0.02 * (x[0] - 1) else x[0]", ""),
        ("def f(X): return X[:, 0] * np.random.exponential(size=len(X))", "vectorized: true"),
        ("def f(x): return x[0] + 2 * (x[0] - 1) * random.gauss(0, 1)", "minimum: 0"),
        ("def f(x): return -x[0] * random.uniform(0, 2)", "maximize: true, maximum: 0"),
    ],
)
def test_other_noise_is_noticed_and_reaches_no_target(folder, function, terms):
    built = study(folder, function, terms).build()
    means = {name: np.mean(errors) for name, errors in built.errors.items()}
    assert means == pytest.approx({"Near": 1, "Far": 2}, rel=0.2) and "noisy" in built.warnings
    assert pd.read_csv(built.folder / "runs.csv")["evaluations_to_target"].isna().all()


@pytest.mark.parametrize(
    ("function", "minimum"),
    [
        ("def f(x): return x[0] + 1e-15 * random.random()", 0),
        ("def f(x): return x[0]", -1e30),
        ("left = iter(range(200))\ndef f(x): return x[0] + 0 * next(left)", 0),
    ],
)
def test_neither_rounding_nor_a_budget_of_its_own_is_noise(folder, function, minimum):
    built = study(folder, function, f"minimum: {minimum}").build()
    assert built.errors["Far"] == pytest.approx([2 - minimum] * 6) and "noisy" not in built.warnings


def test_runs_that_an_earlier_release_stored_are_kept_with_a_warning(case):
    folder = case("noisy-objective")
    assert "earlier release" not in folder.build().warnings
    for path in folder.path.glob("results/records/*/*/*.used"):
        path.write_text(json.dumps({"files": json.loads(path.read_text())["files"]}))
    assert folder.stale() == [] and "earlier release" in folder.build().warnings


# Maximising and whole numbers


@pytest.mark.parametrize("maximum", [12, 1e6])
def test_the_highest_value_wins_and_is_shown_as_it_is(folder, maximum):
    built = study(folder, "def f(x): return 7 + x[0]", f"maximise: yes, maximum: {maximum}").build()
    assert built.errors == {"Near": [maximum - 8] * 6, "Far": [maximum - 9] * 6}
    assert answer(built) == "Near loses to Far on P."
    write_tables(built.study, built.folder, ["table2"])
    text = (built.folder / "table2.md").read_text(encoding="utf-8")
    assert re.search(r"\| 8\.0+ ± .*\| \*\*9\.0+ ± ", text) and "Maximised" in text
    errors = [maximum - 8, maximum - 9]
    assert own_scale(errors, -maximum, negated=True)(errors).tolist() == [8, 9]


def test_a_value_above_the_maximum_fails(folder):
    failure = study(folder, "def f(x): return 7.5", "maximize: true, maximum: 3").failure()
    assert "gave 7.5, above its maximum of 3" in failure


def test_whole_numbers_are_all_that_the_function_and_the_record_see(folder):
    function = "def f(x): return (x[0] - 0.3) ** 2 + (x[1] - 0.3) ** 2"
    study(folder, function, "integrality: [true, false]", "{DE: de}", "runs: 2\nbudget: 4000")
    path = folder.path / "study.yaml"
    path.write_text(path.read_text().replace("[[-5, 5]]", "[-5, 5], dimensions: 2"))
    built = folder.build()
    assert built.errors["DE"] == pytest.approx([0.09] * 2, abs=1e-4)
    (record,) = folder.store.read(experiment_of(built.study.cells[0], "1"), 1)
    assert record.x == [0, pytest.approx(0.3, abs=0.01)]


def test_a_key_changes_the_runs_identity_only_where_it_changes_the_runs(folder):
    def key(terms="", head=""):
        cells = study(folder, "", terms, "{DE: de}", f"budget: 200\n{head}").study().cells
        return experiment_of(cells[0], "1").key

    assert key() == key("maximize: no, integrality: no", "alpha: 0.1\ncompare_at: 50%")
    assert len({key(), key("maximize: yes, maximum: 0"), key("integrality: yes")}) == 3


# A smaller budget


@pytest.mark.parametrize("at", ["10%", "10 %", "20", "20 * D"])
def test_stored_runs_are_compared_earlier_without_a_new_one(folder, at):
    mine, function = "{Mine: a.py:walk}", "def f(x): return x[0]"
    assert study(folder, function, "target: 4.9", mine).build().errors == {"Mine": [4.801] * 6}
    study(folder, function, "target: 4.9", mine, f"runs: 6\nbudget: 200\ncompare_at: {at}")
    assert folder.stale() == []
    built = folder.build()
    runs = pd.read_csv(built.folder / "runs.csv")
    assert built.errors == {"Mine": [4.981] * 6} and (runs["evaluations"] == 20).all()
    assert runs["evaluations_to_target"].isna().all() and "ended" not in built.warnings


def test_a_cut_curve_keeps_every_stored_point(folder):
    head = "runs: 2\nbudget: 3000\ncompare_at: 7%"
    built = study(folder, "def f(x): return x[0]", "", "{Mine: a.py:walk}", head).build()
    curve = np.array(pd.read_csv(built.folder / "cells.csv")["curve"][0].split(), float)
    assert curve[~np.isnan(curve)] == pytest.approx([5, *(5.001 - 0.03 * np.arange(1, 8))])


def test_a_method_that_ignores_its_budget_gives_what_a_smaller_budget_gives(folder):
    def errors(terms):
        problems = "problems: [{suite: yao, functions: 9, dimensions: 5}]"
        text = f"runs: 3\n{terms}\nalgorithms: {{DE: de}}\n{problems}"
        return folder.write({"study.yaml": text}).build().errors

    assert errors("budget: 5000\ncompare_at: 750") == errors("budget: 750") != errors("budget: 5e3")


def test_imported_runs_are_cut_at_a_checkpoint(folder):
    rows = [f"1,2,{k},{n},{k * 1000 / n}" for k in (1, 2) for n in (10, 100, 1000)]
    text = "budget: 1000\nalgorithms: {X: {results: x.csv}}\n"
    text += "problems: [{suite: yao, functions: 1, dimensions: 2}]\ncompare_at: "
    folder.write({"x.csv": "\n".join(["function,dim,run,evaluations,error", *rows])})
    assert folder.write({"study.yaml": text + "10%"}).build().errors == {"X": [10, 20]}
    with pytest.raises(ValueError, match=r"X on .* not known after 200 .* 10 or 100"):
        folder.write({"study.yaml": text + "200"}).study()


def test_a_noisy_objective_is_not_compared_earlier(folder):
    study(folder, "def f(x): return random.random()", head="runs: 2\nbudget: 9\ncompare_at: 3")
    with pytest.raises(ValueError, match="luck would decide"):
        folder.build()


@pytest.mark.parametrize(
    ("head", "terms", "cause"),
    [
        ("alpha: 5", "", "alpha must be from"),
        ("alpha: 0", "", "alpha must be from"),
        ("budget: 1000\ncompare_at: 15", "", "nearest that compare_at may be is 10 or 20"),
        ("budget: 1000\ncompare_at: 1001", "", "must not exceed the budget"),
        ("compare_at: 0.5%", "", "whole number from 1 to 100"),
        ("compare_at: 5%\nprinted: p.csv", "", "printed means have no curves"),
        ("", "maximize: true", "maximize needs `maximum`"),
        ("", "maximize: true, maximum: 1, minimum: 0", "in place of `minimum`"),
        ("", "maximum: 1", "needs `maximize: true`"),
        ("printed: p.csv", "maximize: true, maximum: 9", "P is maximised"),
        ("", "integrality: [0]", "must be true or false"),
        ("", "integrality: [true, true]", "each of the 1 variables"),
    ],
)
def test_refusals(folder, head, terms, cause):
    study(folder, "", terms, head=head).write({"p.csv": "algorithm,function,mean\nNear,P,1.5\n"})
    with pytest.raises(ValueError, match=rf"line \d.*{cause}"):
        folder.study()


def test_imported_results_on_a_maximised_problem_must_be_errors(folder):
    folder.write({"x.csv": "function,dim,run,error\nP,1,1,3\nP,1,2,4\n"})
    terms = "maximize: true, maximum: 9"
    with pytest.raises(ValueError, match="P is maximised"):
        study(folder, "", terms, "{X: {results: x.csv}}").study()
    study(folder, "", terms, "{X: {results: x.csv, values: errors}}")
    assert folder.build().errors == {"X": [3, 4]}


# Options


def test_a_comma_makes_no_number(case):
    assert len(case("comma-option").build().errors["Mine"]) == 2


def option(folder, written, default="None"):
    text = f"algorithms:\n  A:\n    method: a.py:f\n    options:\n      k: {written}\n"
    text += "problems: [{suite: yao, functions: 1}]"
    folder.write({"study.yaml": text, "a.py": f"def f(problem, rng, k={default}): pass"})
    return folder.study().cells[0].variant.options["k"]


@pytest.mark.parametrize(
    "written",
    ["10,20", "1,000", "64,128,256", "10 200", "1.000,5", "2 x 10^3", "a  b", "1_000", "-.5e+1",
     "\n        - 1,5", "\n        sizes: 3,4"],
)  # fmt: skip
def test_an_option_arrives_as_in_yaml(folder, written):
    expected = -5.0 if written == "-.5e+1" else yaml.safe_load(f"k: {written}")["k"]
    assert repr(option(folder, written)) == repr(expected)


@pytest.mark.parametrize(
    ("written", "default", "value"),
    [("0,5", "-0.6", 0.5), ("'0,5'", "0.6", "0,5"), ("10 000", "5", 10_000), ("1,2", "5", "1,2")],
)
def test_a_default_that_is_a_number_settles_it(folder, written, default, value):
    assert repr(option(folder, written, default)) == repr(value)
