"""What the statistics notebooks compute and say. Most tests run their cells without a kernel."""

import math
import re
from dataclasses import replace
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special
from statsmodels.stats.multitest import multipletests

from bbolab import locations
from bbolab.analysis import weighted
from bbolab.analysis.judging import write_analysis
from bbolab.analysis.statistics import compare
from bbolab.report import notebook_display
from bbolab.report.notebook_sources import assemble, assign, describe, tagged
from bbolab.report.notebooks import execute
from bbolab.studies.catalogue import load
from bbolab.studies.experiment import Cell, Task, UserObjective, Variant
from bbolab.studies.study import Study

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # SciPy's, on equal errors
HEADLINES = {"gong2010": "3", "feng2013": "2", "wang2015": "1", "ma2015": "5", "chen2016": "3"}
PAIR = {"ALGORITHMS": ["DE/BBO", "DE"]}


def judge(name, root):
    """The paper's tracked runs, with the workflow's statistics of its headline table alone."""
    (root / name).mkdir()
    for file in ("runs.csv", "cells.csv"):
        (root / name / file).symlink_to(locations.ARCHIVE / name / file)
    study = load(name)
    tables = tuple(table for table in study.tables if table.number == HEADLINES[name])
    bare = replace(study, tables=tables, printed=(), claims=(), figures=(), notebook_figures=())
    write_analysis(bare, root / name)
    return root


def run(notebook, root, **choices):
    """The notebook's variables, and as `text` all that it shows."""
    assign(tagged(notebook, "choices")[0], choices)
    assign(tagged(notebook, "parameters")[0], {"RESULTS": str(root)})
    shown, names = [], {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(notebook_display, "display", lambda thing, **_: shown.append(thing))
        for cell in notebook.cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
    texts = (thing["text/plain"] if isinstance(thing, dict) else repr(thing) for thing in shown)
    return SimpleNamespace(**names | {"text": "\n".join(texts)})


def paper(name, root, **choices):
    return run(assemble(locations.notebooks()[name], name), root, **choices)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return judge("gong2010", tmp_path_factory.mktemp("results"))


@pytest.fixture(scope="module")
def gong(root):
    return paper("gong2010", root, **PAIR)


def test_gongs_tallies_cover_all_23_functions(gong):
    assert "our runs give 7/12/4 for DE/BBO against DE" in gong.text
    assert re.search("7/12/4 against DE by the t test .* 4/12/7 by the rank-sum test", gong.text)


@pytest.mark.parametrize("name", [name for name in HEADLINES if name != "gong2010"])
def test_a_papers_notebook_agrees_with_the_workflow_and_answers_its_question(name, tmp_path):
    found = paper(name, judge(name, tmp_path))
    assert "marks equal the workflow's" in found.text and "do not allow" not in found.text
    assert np.allclose(found.checked["p"], found.checked["p stored"], rtol=1e-3, atol=1e-12)


@pytest.mark.parametrize(
    ("module", "name", "faulty"),
    [
        (special, "stdtr", lambda right: lambda *args: right(*args) / 2),  # a one-sided p
        (weighted, "_t", lambda right: lambda first, second: right(second, first)),
    ],
)
def test_an_error_in_the_workflow_fails_the_check(module, name, faulty, tmp_path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, name, faulty(getattr(module, name)))
        judge("gong2010", tmp_path)
    with pytest.raises(AssertionError, match="The workflow differs for DE/BBO against DE"):
        paper("gong2010", tmp_path)


CHANGES = {
    "ALGORITHMS": ["DE/BBO", "BBO"],
    "FUNCTIONS": {"yao": [3, 4, 5]},
    "DIMENSIONS": [100],
    "SETTING": "np=50",
    "ALPHA": 1e-10,
    "FLOOR": 1e-2,
    "ROPE": 0.2,
}


def test_every_parameter_is_tried():
    (cell,) = tagged(assemble(locations.notebooks()["gong2010"], "gong2010"), "choices")
    assert re.findall(r"^(\w+) = ", cell.source, re.M) == list(CHANGES)


@pytest.mark.parametrize("name", CHANGES)
def test_a_parameter_changes_the_results_but_not_the_headline(name, root, gong):
    changed = paper("gong2010", root, **PAIR | {name: CHANGES[name]})
    assert changed.tallies == gong.tallies
    if name == "ROPE":
        assert changed.chances["equivalent"].item() > gong.chances["equivalent"].item()
    else:
        assert changed.rows["rank-sum"][2] != gong.rows["rank-sum"][2]


def test_a_reversed_pair_has_the_mirrored_results(root, gong):
    other = paper("gong2010", root, ALGORITHMS=["DE", "DE/BBO"])
    assert "DE has 4/12/7 against DE/BBO by the t test" in other.text
    assert other.rows["rank-sum"][1] == "7/12/4"
    assert np.allclose(other.effects[["A", "low"]], 1 - gong.effects[["A", "high"]], atol=1e-3)
    assert other.chances["better"].item() == gong.chances["worse"].item()


def test_a_pair_that_no_table_compares(root):
    pairs = {
        (a.algorithm, b.algorithm)
        for t in load("gong2010").tables
        for p in t.panels
        for a, b in p.pairs
    }
    assert not pairs & {("ODE", "BBO"), ("BBO", "ODE")}
    found = paper("gong2010", root, ALGORITHMS=["ODE", "BBO"])
    wins, losses = re.search(
        r"ODE is better than BBO on (\d+) and worse on (\d+) of 13", found.text
    ).groups()
    assert int(wins) > 2 * int(losses)


def test_a_selection_without_runs_is_named(root):
    with pytest.raises(ValueError, match="no runs of 'JADE', only of BBO, DE, "):
        paper("gong2010", root, ALGORITHMS=["DE", "JADE"])
    with pytest.raises(ValueError, match="DE/BBO has no runs with these"):
        paper("gong2010", root, DIMENSIONS=[7])
    assert (
        "no runs of BBO." in paper("gong2010", root, ALGORITHMS=["DE", "BBO"], DIMENSIONS=[10]).text
    )


ERRORS = st.lists(st.integers(0, 12).map(float) | st.just(1e-200), min_size=2, max_size=30)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(ERRORS, ERRORS, st.sampled_from(["t", "paired t", "signed-rank", "rank-sum"]))
def test_the_notebooks_tests_and_the_workflows_agree(gong, x, y, test):
    samples = ({("yao", 1, 2): np.array(values)} for values in (x, y))
    (ours,), theirs = gong.compare(*samples, gong.TESTS[test]).itertuples(), compare(test, x, y)
    assert (ours.mark, ours.p) == (theirs.mark(), pytest.approx(theirs.p, abs=1e-9))


def test_holms_correction_is_that_of_statsmodels(gong):
    p = np.random.default_rng(1).choice([0.001, 0.004, 0.02, 0.03, 0.4, 1], 15)
    assert np.allclose(gong.holm(p), multipletests(p, method="holm")[1])


@pytest.mark.parametrize("shift", [0, 1, 3])
def test_the_intervals_cover_the_true_effect(gong, shift):
    true, rng = special.ndtr(shift / math.sqrt(2)), np.random.default_rng(shift)
    found = (rng.normal(size=(400, 25, 1)) < rng.normal(shift, size=(400, 1, 10))).mean(axis=(1, 2))
    low, high = np.transpose([gong.interval(a, 25, 10) for a in found])
    assert 0.92 < np.mean((low <= true) & (true <= high)) < 0.995


def users(root, errors, decades=None, minimum=0.0, **fields):
    """A study's notebook, from each algorithm's errors by function, on an unknown suite."""
    objective = UserObjective("", "", (), minimum) if minimum else None
    cells, runs = [], []
    for name, functions in errors.items():
        for function, values in functions.items():
            task = Task("NA", function, 2, 0, objective=objective)
            cells.append(cell := Cell(name, "", Variant("de"), task, len(values)))
            steps = (decades or {}).get(name, "")
            runs += [cell.label._asdict() | {"error": e, "decades": steps} for e in values]
    terms = {"format": 1, "target": 1e-8}
    rows = [c.label._asdict() | terms | {"curve": (decades or {}).get(c.algorithm)} for c in cells]
    (root / "mine").mkdir()
    pd.DataFrame(runs).to_csv(root / "mine/runs.csv", index=False)
    pd.DataFrame(rows).to_csv(root / "mine/cells.csv", index=False)
    notebook = assemble(locations.USER_NOTEBOOK, "mine")
    describe(notebook, Study(name="mine", title="", cells=tuple(cells), **fields), root / "mine")
    return notebook


def drawn(seed, functions=8, runs=25, factor=1):
    rng = np.random.default_rng(seed)
    return {f: factor * 10.0**f * rng.lognormal(size=runs) for f in range(1, functions + 1)}


def test_a_twin_is_not_told_apart_and_a_poor_algorithm_loses(tmp_path):
    errors = {"Mine": drawn(1), "Twin": drawn(2), "Poor": drawn(3, runs=10, factor=100)}
    text = run(users(tmp_path, errors, alpha=0.01), tmp_path).text
    assert (
        "Mine differs significantly from Twin on none of 8 functions" in text and "α = 0.01" in text
    )
    assert "Mine is better than Poor on 8 and worse on 0 of 8" in text
    assert "Mine is better than Poor with probability over 0.99." in text
    assert "puts Poor significantly behind" in text and "The numbers of runs differ" in text
    assert "no runtime distribution of Mine, Twin and Poor: only final errors are known" in text


@pytest.mark.parametrize(
    ("errors", "words"),
    [
        ({"A": drawn(1)}, "Effect sizes need two algorithms"),
        (
            {"A": drawn(1), "B": drawn(2, factor=100)},
            "lower mean error on 8 of 8 functions, and the higher on 0 (p = 0.0078)",
        ),
        (
            {"A": drawn(1, 1), "B": drawn(2, 1), "C": drawn(3, 1)},
            "needs two algorithms, and two functions",
        ),
        ({"A": {1: [1, 2]}, "B": {2: [1, 2]}}, "A and B have no selected function in common"),
        ({"A": drawn(1), "B": drawn(2), "C": drawn(3, 5)}, "The ranks leave out 3 functions"),
        ({"A": drawn(1, runs=1), "B": drawn(2, runs=3)}, "So few runs can hardly show"),
        (
            {name: {1: [0, 1e-9], 2: [0, 0]} for name in "ABC"},
            "All algorithms tie on every function",
        ),
        ({name: {1: [1, math.inf], 2: [math.inf] * 2} for name in "AB"}, "which rank last: 6."),
    ],
)
def test_a_users_notebook_says_what_it_cannot_compute(errors, words, tmp_path):
    text = run(users(tmp_path, errors), tmp_path).text
    assert words in text and "nan" not in text.lower()


def test_runtimes_of_a_worked_example(tmp_path):
    """Both reach 10² after 90 evaluations. A needs 10 more for each target, and B 110 for two."""
    decades = {"A": " ".join(["10"] * 19), "B": " ".join(["10"] * 9 + ["110"] * 2)}
    errors = {name: drawn(1, 2) for name in "ABC"}
    text = run(users(tmp_path, errors, decades), tmp_path).text
    assert "100 % for A and 27 % for B" in text and "no runtime distribution of C:" in text
    assert "A typically needs 0.50 times the evaluations of B, on 6 targets" in text


def test_a_far_minimum_hides_no_difference(tmp_path):
    errors = {
        name: {1: 1e9 + lead + np.arange(9) / 1e4} for name, lead in (("A", 0.01), ("B", 0.02))
    }
    assert "A is better than B on 1 " in run(users(tmp_path, errors, minimum=-1e9), tmp_path).text


def test_a_users_names_stay_text_and_two_builds_give_the_same_bytes(tmp_path):
    names = ["<script>$x^$", "_\"'\\ {0}  # a", "007"]
    errors = {name: drawn(seed, 3) for seed, name in enumerate(names)}
    built = []
    for root in (tmp_path / "one", tmp_path / "two"):
        root.mkdir()
        execute(users(root, errors, dict.fromkeys(names, "9 " * 12)), root / "notebooks/mine.ipynb")
        built.append([path.read_text("utf-8") for path in sorted(root.glob("notebooks/*"))])
    assert built[0] == built[1]
    html, notebook = built[0]
    assert "<script" not in html and html.count("<img") == 3
    assert "&lt;script&gt;$x^$ differs significantly from 007" in html
    nbformat.validate(nbformat.reads(notebook, as_version=4))


@pytest.mark.slow
def test_a_source_runs_as_it_is(root, tmp_path):
    """As it does when it is opened in JupyterLab, where `%run` runs the shared parts."""
    notebook = nbformat.read(locations.notebooks()["gong2010"], as_version=4)
    assign(tagged(notebook, "parameters")[0], {"RESULTS": str(root)})
    execute(notebook, tmp_path / "gong2010.ipynb")
    html = (tmp_path / "gong2010.html").read_text("utf-8")
    assert "4/12/7 by the rank-sum test" in html and html.count("<img") == 3
