"""Diagnoses of a made-up paper, which prints a mean of 1 for A and B on ten functions."""

import json
from dataclasses import replace

import pytest

from bbolab.analysis.adoption import both_ways
from bbolab.analysis.causes import diagnose, labelled, trials_of
from bbolab.analysis.diagnoses import effect
from bbolab.analysis.numbers import study_numbers
from bbolab.analysis.verdicts import verdicts
from bbolab.records.evidence import Evidence
from bbolab.report.tables.causes import diagnosis_page
from bbolab.report.tables.formats import as_markdown
from bbolab.studies.adoption import adopting, former_cells
from bbolab.studies.catalogue import STUDIES, load
from bbolab.studies.diagnoses.study import study_of
from bbolab.studies.diagnosis import Cells, Diagnosis, diagnosis_tables, functions
from bbolab.studies.experiment import Cell, Label, Task, Variant
from bbolab.studies.printed import Key, Printed
from bbolab.studies.protocol import rows
from bbolab.studies.study import Study, cells_of
from bbolab.studies.tables import CellTable, panel
from bbolab.verdicts.diagnoses import FILE, Tally, read_diagnosed

TEN = rows("yao", 10, 30, "f{}")
TABLES = (
    CellTable(number="1", caption="", panels=(panel(TEN, "AB"),)),
    CellTable(number="2", caption="", panels=(panel(TEN[:2], "A", setting="np=100"),)),  # repeats
)
VARIANTS = {"A": Variant("de"), "B": Variant("jde")}
PAPER = Study(
    name="toy",
    title="",
    cells=cells_of(TABLES, lambda c: Cell(*c[:2], VARIANTS[c[0]], Task(*c[2:], 1000), 20)),
    tables=TABLES,
    printed=tuple(
        Printed(Key.at(table.number, label, metric), text)
        for table in TABLES
        for label in table.labels
        for metric, text in (("error_mean", "1.00E+00"), ("error_std", "1.00E-01"))
    ),
)
FAR = {"error_mean": 50.0, "error_std": 0.1}
OUR_MISSES = {("A", 1), ("A", 2), ("A", 3), ("A", 4), ("B", 1)}
CHANGE = Diagnosis(
    name="small",
    change="A smaller population.",
    reason="A guess.",
    scope=Cells(algorithms=("A",)),
    found_on=(Cells(algorithms=("A",), functions=functions("yao", 1)),),
    options={"population": 20},
)
CONTROL = replace(CHANGE, name="seeds", options={}, found_on=(), control=True)


def rows_of(paper, results):
    evidence = Evidence(paper, results)
    return verdicts(evidence, study_numbers(evidence))


@pytest.fixture
def judge(as_printed):
    """Judge diagnoses whose runs agree with the paper, except on the functions given for each."""

    def analysis(*tried, **terms):
        far = {c.label: FAR for c in PAPER.cells if (c.algorithm, c.task.function) in OUR_MISSES}
        tracked = as_printed(PAPER, changed=far)
        tables = diagnosis_tables(PAPER, [diagnosis for diagnosis, _ in tried])
        study = study_of(tables)
        changed = {
            label: FAR if label.function in missed else {"error_mean": 1.0, "error_std": 0.1}
            for table, (_, missed) in zip(tables, tried, strict=True)
            for label in table.labels
        }
        results = as_printed(study, changed=changed, **terms)
        evidence = Evidence(study, results)
        rows = labelled(
            PAPER, trials_of(PAPER, evidence, lambda _: tracked), rows_of(PAPER, tracked)
        )
        named = {row.key.label: (row.cause, row.diagnosis) for row in rows if row.diagnosis}
        return study, diagnose(evidence, lambda _: tracked), named

    return analysis


def errors(diagnosed, control=""):
    (share,) = (s for s in diagnosed.shares if (s.control, s.numbers) == (control, "mean errors"))
    return share[3:7]


def test_a_diagnosis_explains_what_it_mends_and_a_repeated_cell_counts_once(judge):
    _study, diagnosed, named = judge((CHANGE, {3, 4, 9}))
    (balance,) = diagnosed.balances
    assert balance.whole == Tally(scored=10, misses=4, mends=2, breaks=1)
    assert balance.held_out == Tally(scored=9, misses=3, mends=1, breaks=1)
    assert errors(diagnosed) == (5, 2, 4, 1)
    assert named == {
        Label("A", setting, "yao", function, 30): ("small", "small")
        for setting in ("", "np=100")
        for function in (1, 2)
    }


def test_a_diagnosis_that_breaks_too_much_explains_nothing(judge):
    _study, diagnosed, named = judge((CHANGE, {4, 9, 10}))
    assert diagnosed.balances[0].whole[2:] == (3, 2)
    assert diagnosed.shares[0].mended == 3
    assert errors(diagnosed) == (5, 0, 4, 0)
    assert not named


def test_a_diagnosis_that_mends_nothing_does_not_pass(judge):
    assert not judge((CHANGE, {1, 2, 3, 4}))[1].balances[0].passes


def test_a_control_is_shown_apart_and_never_counted(judge):
    _study, diagnosed, named = judge((CONTROL, {1}))
    assert errors(diagnosed) == (5, 0, 5, 0)
    assert errors(diagnosed, "seeds") == (4, 3, 4, 3)
    assert not named


def test_overlapping_diagnoses_explain_a_miss_once_and_a_failed_one_still_uses_up_cells(judge):
    seen = (Cells(algorithms=("A",), functions=functions("yao", 2)),)
    failed = replace(CHANGE, name="failed", found_on=seen)
    tried = (CHANGE, {4}), (replace(CHANGE, name="other"), {2, 3, 4}), (failed, range(1, 11))
    _study, diagnosed, named = judge(*tried)
    assert errors(diagnosed) == (5, 3, 3, 1)
    assert named[Label("A", "", "yao", 1, 30)] == ("small", "small; other")


@pytest.mark.parametrize("terms", [{"runs": 5}, {"budget": 100}, {"cells": []}], ids=str)
def test_less_than_the_declared_runs_explain_nothing(judge, terms):
    _study, diagnosed, named = judge((CHANGE, ()), **terms)
    assert diagnosed.balances[0].lack
    assert not named


def test_a_part_of_the_scope_explains_nothing(judge):
    mended = study_of(diagnosis_tables(PAPER, [CHANGE])).cells[:4]
    (balance,) = judge((CHANGE, ()), cells=mended)[1].balances
    assert (balance.whole.mends, balance.passes) == (4, False)


def test_without_the_papers_runs_nothing_is_judged(as_printed):
    study = study_of(diagnosis_tables(PAPER, [CHANGE]))
    diagnosed = diagnose(Evidence(study, as_printed(study)), lambda _: None)
    assert "not tracked" in diagnosed.balances[0].lack
    assert not diagnosed.shares


def test_another_function_and_budget_are_judged_against_the_same_printed_numbers(judge):
    moved = replace(
        CHANGE,
        scope=Cells(functions=functions("yao", 1)),
        options={},
        task={"suite": "yao-shifted"},
        adjust=lambda cell: replace(cell, task=replace(cell.task, budget=1100), runs=2),
    )
    study, diagnosed, _named = judge((moved, ()))
    assert {(c.task.suite, c.task.budget, c.runs) for c in study.cells} == {
        ("yao-shifted", 1100, 20)
    }
    assert diagnosed.balances[0].whole == Tally(2, 2, 2, 0)


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("worse", "close", "mends"),
        ("better", "agrees", "mends"),
        ("worse", "better", ""),
        ("worse", "inconclusive", ""),
        ("inconclusive", "agrees", ""),
        ("inconclusive", "worse", "breaks"),
        ("agrees", "inconclusive", "breaks"),
        ("close", "better", "breaks"),
        ("agrees", "close", ""),
    ],
)
def test_what_a_change_of_verdict_is(before, after, expected):
    assert effect(before, after) == expected


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"scope": Cells(algorithms=("A",), functions=functions("yao", 1))}, "picks cells"),
        ({"scope": Cells(algorithms=("A",), dims=(30,))}, "picks cells"),
        ({"scope": Cells(algorithms=("A", "C"))}, "no cell of toy has 'C'"),
        ({"scope": Cells(tables="12")}, "several names"),
        ({"found_on": (Cells(tables=("7",)),)}, "no cell of toy has '7'"),
        ({"options": {}}, "changes nothing"),
        ({"options": {}, "adjust": lambda cell: cell}, "changes no printed cell"),
        ({"adopted": True}, "needs an open_point"),
        ({"open_point": "Silent.", "task": {"budget": 5}}, "only set options of whole algorithms"),
        ({"open_point": "Silent.", "scope": Cells(tables=("1",))}, "of whole algorithms"),
        ({"name": "a;b"}, "needs a name"),
    ],
)
def test_a_wrong_declaration_is_refused(wrong, message):
    with pytest.raises(ValueError, match=message):
        diagnosis_tables(PAPER, [replace(CHANGE, **wrong)])


def test_the_tables_show_what_was_judged(judge, tmp_path):
    failed = replace(CHANGE, name="failed")
    study, diagnosed, _named = judge((CHANGE, {3, 4, 9}), (failed, {4, 9, 10}), (CONTROL, {1}))
    (tmp_path / FILE).write_text(json.dumps(diagnosed))
    assert read_diagnosed(tmp_path) == diagnosed
    text = {table.name: as_markdown(diagnosis_page(table, tmp_path)) for table in study.tables}
    assert (
        "| toy | mean errors | 5 | 5 | 0 | 2 | 0 | 2 | 40 % | 4 | 1 | 25 % |" in text["explained"]
    )
    assert "| toy | seeds | mean errors | 4 | 3 | 75 % |" in text["explained"]
    assert "| 10 | 4 | 3 | 2 | 9 | 3 | 2 | 2 | explains nothing: breaks" in text["diagnoses"]
    assert "f9, D = 30" in text["toy-small"].split("**Broken**")[1].split("**Still missed**")[0]


def test_the_diagnoses_have_seeds_of_their_own():
    assert [load(name).seed_space for name in STUDIES].count(load("diagnoses").seed_space) == 1


def test_the_tables_tell_of_a_change_that_is_narrowed_or_split(judge, tmp_path):
    def on_f1(cell):
        return replace(cell, task=replace(cell.task, budget=9)) if cell.task.function == 1 else cell

    narrow = replace(CHANGE, name="narrow", change="Less.", options={}, adjust=on_f1)
    rest = replace(CHANGE, name="rest", scope=Cells(algorithms=("B",)))
    study, diagnosed, _named = judge((narrow, ()), (CHANGE, ()), (rest, range(1, 7)))
    (tmp_path / FILE).write_text(json.dumps(diagnosed))
    text = as_markdown(diagnosis_page(study.tables[2], tmp_path))
    assert "| narrow | A; it changes only f1 |" in text
    assert "| small | A |" in text
    assert "On these scopes together it mends 4 and breaks 5." in text


CANDIDATE = replace(CHANGE, open_point="The paper is silent.")
NEAR = {"error_mean": 1.0, "error_std": 0.1}


def missing(cells, functions):
    """Runs that miss where A is on these functions, and agree elsewhere."""
    return {
        c.label: FAR if c.algorithm == "A" and c.task.function in functions else NEAR for c in cells
    }


@pytest.mark.parametrize(
    ("diagnosis", "before", "after", "failed"),
    [
        (CANDIDATE, range(1, 7), (), ()),
        (CHANGE, range(1, 7), (), (1,)),
        (CANDIDATE, range(1, 7), (10,), (2,)),
        (CANDIDATE, range(1, 6), (), (3,)),  # five are mended, but it was found on one of them
        (CANDIDATE, range(1, 7), (7, 8), ()),
        (CANDIDATE, range(1, 7), (7, 8, 9), (3,)),
    ],
)
def test_the_three_conditions_of_adoption(as_printed, diagnosis, before, after, failed):
    paper = replace(PAPER, calibration=frozenset([Label("A", "", "yao", 10, 30)]))
    tracked = as_printed(paper, changed=missing(paper.cells, before))
    study = study_of(diagnosis_tables(paper, [diagnosis]))
    results = as_printed(study, changed=missing(study.cells, after))
    (balance,) = diagnose(Evidence(study, results), lambda _: tracked).balances
    assert (balance.failed, balance.qualifies) == (failed, not failed)


def test_an_adopted_diagnosis_is_run_is_judged_against_the_former_runs_and_is_shown(as_printed):
    adopted = replace(CANDIDATE, adopted=True)
    paper = adopting(PAPER, [adopted, CONTROL])
    assert {c.algorithm for c in paper.cells if c.variant.options == {"population": 20}} == {"A"}
    assert paper.found == {Label("A", setting, "yao", 1, 30) for setting in ("", "np=100")}
    former = Study(name="former", title="", cells=tuple({*former_cells(paper).values()}))
    assert [cell.variant for cell in former.cells] == [VARIANTS["A"]] * 10
    tracked = {
        "toy": as_printed(paper, changed=missing(paper.cells, (10,))),
        "former": as_printed(former, changed=missing(former.cells, range(1, 7))),
    }
    study = study_of(diagnosis_tables(paper, [adopted]))
    results = as_printed(study, changed=missing(study.cells, ()))
    diagnosed = diagnose(Evidence(study, results), tracked.get)
    assert diagnosed.balances[0].qualifies and diagnosed.balances[0].whole.mends == 6
    share = diagnosed.shares[0]
    assert (share.former_misses, share.misses, share.with_cause) == (6, 1, 0)

    rows = rows_of(paper, tracked["toy"])
    headline, with_found, *_ = both_ways(Evidence(paper, tracked["toy"]), rows, tracked.get)
    assert headline[2:] == (19, 18 / 19, 14 / 19, 1, 5)
    assert with_found[2:] == (20, 19 / 20, 14 / 20, 1, 6)
    few = as_printed(paper, runs=5)
    assert not list(both_ways(Evidence(paper, few), rows_of(paper, few), tracked.get))
