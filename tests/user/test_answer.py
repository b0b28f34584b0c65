"""The plain answer: it names the differences that the runs show, and no others."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bbolab.analysis.answer import holm_level
from bbolab.analysis.judging import write_analysis
from bbolab.report.page import write_page
from bbolab.report.tables.write import write_tables
from bbolab.verdicts.read import Analysis

LOW, HIGH = np.arange(1.0, 11), np.arange(21.0, 31)
NEARLY = LOW + 3.5  # above LOW at p = 0.038


def imported(folder, errors, more="", dims="10"):
    """`errors` are by algorithm, then by function or by function and dimension."""
    rows, functions = ["algorithm,function,dim,run,error"], set()
    for name, cells in errors.items():
        for place, runs in cells.items():
            function, dim = place if isinstance(place, tuple) else (place, 10)
            functions.add(function)
            rows += [f"{name},{function},{dim},{k},{e}" for k, e in enumerate(runs, 1)]
    algorithms = "".join(f"  {name}: {{results: runs.csv}}\n" for name in errors)
    problems = f"problems: [{{suite: yao, functions: {sorted(functions)}, dimensions: [{dims}]}}]\n"
    study = f"{problems}algorithms:\n{algorithms}{more}"
    return folder.write({"study.yaml": study, "runs.csv": "\n".join(rows)})


def answered(folder):
    built = folder.build()
    write_analysis(built.study, built.folder)
    return built, Analysis.load(built.folder).answer


def table(built, name):
    write_tables(built.study, built.folder, [name])
    text = (built.folder / f"{name}.md").read_text(encoding="utf-8")
    return pd.read_csv(built.folder / f"{name}.csv"), text


@settings(max_examples=200, derandomize=True)
@given(st.lists(st.floats(0, 0.1), min_size=1, max_size=8), st.sampled_from([0.01, 0.05]))
def test_holms_level_agrees_with_the_adjusted_p_values(p, alpha):
    ordered = np.sort(p)
    adjusted = np.maximum.accumulate(ordered * np.arange(len(p), 0, -1))
    if not np.isclose(adjusted, alpha).any():
        assert list(ordered < holm_level(p, alpha)) == list(adjusted < alpha)


def test_wins_losses_and_what_cannot_be_shown(folder):
    errors = {
        "Mine": {1: LOW, 2: HIGH, 3: LOW},
        "Mixed": {1: HIGH, 2: LOW, 3: LOW + 0.5},
        "Twin": {1: LOW, 2: HIGH - 0.5, 3: LOW},
        "Strong": dict.fromkeys((1, 2, 3), LOW / 100),
    }
    *sentences, method = answered(imported(folder, errors))[1]
    assert sentences == [
        "Mine beats Mixed on 1 of 3 problems (f1) and loses on 1 (f2); on the other one no "
        "difference can be shown.",
        "No difference between Mine and Twin can be shown on any of the 3 problems.",
        "Mine loses to Strong on all 3 problems.",
    ]
    assert "5 %, with Holm's correction for all 12" in method


def test_one_mark_among_several_tests_is_no_difference(folder):
    assert 0.01 < stats.mannwhitneyu(LOW, NEARLY).pvalue < 0.05
    errors = {"A": dict.fromkeys(range(1, 7), LOW), "B": dict.fromkeys(range(1, 7), LOW)}
    errors["B"][1] = NEARLY
    built, answer = answered(imported(folder, errors))
    assert table(built, "table2")[0]["A vs. B: mark"].tolist() == ["+", *"====="]
    assert answer[0] == "No difference between A and B can be shown on any of the 6 problems."


@pytest.mark.parametrize(
    ("alpha", "mark", "start", "gap"),
    [(0.05, "+", "A beats B", 1.96), (0.01, "=", "No diff", 2.576)],
)
def test_alpha_reaches_the_answer_the_marks_and_the_diagram(folder, alpha, mark, start, gap):
    errors = {"A": {1: LOW}, "B": {1: NEARLY}}
    built, answer = answered(imported(folder, errors, f"alpha: {alpha}"))
    marks, text = table(built, "table2")
    assert answer[0].startswith(start) and marks["A vs. B: mark"].tolist() == [mark]
    assert f"at {100 * alpha:g} %" in answer[1] and f"at {100 * alpha:g} %" in text
    figure = built.study.figures[0]
    ranks = Analysis.load(built.folder).ranks(figure, figure.panels[0])
    assert ranks.difference == pytest.approx(gap, abs=1e-3)  # Demšar (2006), Table 5, for 5 %


def test_too_few_runs_are_named_and_many_problems_still_tell(folder):
    functions = range(1, 12)
    errors = {"A": dict.fromkeys(functions, LOW[:3]), "B": dict.fromkeys(functions, HIGH[:3])}
    none, together, few, _ = answered(imported(folder, errors))[1]
    assert none.startswith("No difference") and few.startswith("The runs are too few")
    assert "together, A beats B: A has the better mean on 11 of 11" in together


@pytest.mark.parametrize(("count", "outcome"), [(3, "no difference from Old"), (11, "A beats Old")])
def test_printed_means_without_deviations_get_a_sign_test(folder, count, outcome):
    functions = range(1, count + 1)
    imported(folder, {"A": dict.fromkeys(functions, LOW)}, "  Old: {quoted: old.csv}")
    folder.write({"old.csv": "Function,Old\n" + "".join(f"F{f},6.0E+00\n" for f in functions)})
    sentence = answered(folder)[1][0]
    assert sentence.startswith("Against Old, only means can be compared.") and outcome in sentence


def test_printed_means_with_deviations_are_tested_on_each_problem(folder):
    imported(folder, {"A": {1: LOW, 2: LOW}}, "  Old: {quoted: old.csv, runs: 30}")
    folder.write({"old.csv": "Function,Old\nF1,1.0E-01 ± 1E-02\nF2,5.6E+00 ± 3E+00\n"})
    assert answered(folder)[1][0].startswith("A loses to Old on 1 of 2 problems (f1); on the")


@pytest.mark.parametrize(
    ("of_b", "of_c", "said", "ranked"),
    [
        ([(1, 3)], [], "The ranks for D = 3 leave out C", ["A", "B"]),
        ([(1, 3)], [(2, 3)], "There are no ranks for D = 3", []),
        ([], [], "There are no ranks for D = 3", []),
    ],
)
def test_no_message_contradicts_the_ranks(folder, of_b, of_c, said, ranked):
    places = {"A": [(1, 3), (2, 3)], "B": of_b, "C": of_c}
    errors = {name: dict.fromkeys([(1, 10), (2, 10), *own], LOW) for name, own in places.items()}
    built, answer = answered(imported(folder, errors, dims="3, 10"))
    ranks = table(built, "table1")[0].dropna(subset="rank").query("ranking == 'D = 3'")
    assert [name[0] for name in ranks["algorithm"]] == ranked
    assert answer[-1].startswith(said) and not re.search("no ranks|is ranked", built.warnings)


def test_the_page_begins_with_the_answer_as_text_and_links_no_empty_file(folder):
    built, _ = answered(imported(folder, {"<i>A": {1: LOW}, "B": {1: HIGH}}))
    results = built.folder.parent
    write_tables(built.study, built.folder, ["table1", "table2", "table3"])
    write_page([built.study], results, folder.path / "figures")
    page = (results / "index.html").read_text(encoding="utf-8")
    assert page.index("&lt;i&gt;A beats B on f1.") < page.index("Friedman")
    assert len((built.folder / "verdicts.csv").read_text().splitlines()) == 1
    linked = set(re.findall(r'href="([^"#]+\.csv)"', page))
    assert "mine/runs.csv" in linked and all(len(pd.read_csv(results / f)) for f in linked)
