"""Imported results and quoted means, from study.yaml or `bbolab new` to runs.csv."""

import argparse
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bbolab import locations
from bbolab.analysis.judging import write_analysis
from bbolab.cli import new
from bbolab.records.archive import Archive
from bbolab.records.export import FILE, write_export
from bbolab.records.results import Results
from bbolab.records.rows import read_rows
from bbolab.report.tables.write import write_tables
from bbolab.studies.experiment import Label, Task
from bbolab.user.running import experiment_of
from bbolab.user.study import read_study, state

PROBLEMS = "problems: [{suite: cec2013, functions: 1-3, dimensions: 10}]\n"
STUDY = "algorithms:\n  X: {results: x}\n  Y: {results: y.csv}\n" + PROBLEMS
ARCHIVE = Archive(locations.ARCHIVE)


def matrix(runs=13, rows=11, bias=0):
    """Run k has the errors k·10², k·10¹, … at its checkpoints."""
    errors = np.outer(10.0 ** (2 - np.arange(rows)), np.arange(1, runs + 1)) + bias
    return "\n".join(" ".join(map(repr, row)) for row in errors.tolist())


def finals(name, functions, dim=10):
    rows = (f"{name},{f},{dim},{run},{f * run / 7}" for f in functions for run in (1, 2, 3))
    return "\n".join(["algorithm,function,dim,run,error", *rows])


@pytest.fixture
def imported(folder):
    files = {f"x/X_{f}_10.txt": matrix() for f in (1, 2, 3)}
    return folder.write({"study.yaml": STUDY, "y.csv": finals("Y", (1, 3)), **files})


def test_checkpoints_give_curves_and_running_times_that_are_rounded_up(imported):
    results, label = Results.load(imported.build().folder), Label("X", "", "cec2013", 2, 10)
    assert results.errors(label) == pytest.approx(1e-8 * np.arange(1, 14))
    assert results.decades(label)[[0, 1], 10].tolist() == [20_000, 30_000]  # to an error of 1
    reached = results.evaluations_to_target(label)
    assert reached[0] == 100_000 and np.isnan(reached[1:]).all()
    known = {int(n): error for n, error in zip(*results.curve(label), strict=True) if error > 0}
    assert list(known) == [1000, *range(10_000, 100_001, 10_000)] and known[1000] == 700


def test_what_the_files_do_not_say_stays_empty_and_is_said(imported):
    built = imported.build()
    rows = read_rows(built.folder)
    final = rows[Label("Y", "", "cec2013", 3, 10)]
    assert [run["error"] for run in final.runs] == [repr(3 * run / 7) for run in (1, 2, 3)]
    assert final.cell["curve"] == final.runs[0]["evaluations"] == final.runs[0]["decades"] == ""
    assert set(pd.read_csv(built.folder / "runs.csv")["digest"]) == {"elsewhere"}
    assert built.study.missing == {Label("Y", "", "cec2013", 2, 10)} and len(rows) == 5
    for said in ("cannot check", "Y has no runs on cec2013 F2 at D = 10", "Y has no curves"):
        assert said in built.warnings
    assert "X has no" not in built.warnings


def test_without_any_checkpoints_there_is_no_figure_of_curves(imported):
    study = imported.write({"study.yaml": STUDY.replace("x}", "x, checkpoints: unknown}")}).study()
    assert {type(f).__name__ for f in study.figures} == {
        "CriticalDifference",
        "EffectSizes",
        "Boxes",
    }


@pytest.mark.parametrize("edit", [{"x/X_3_10.txt": matrix(14)}, {"y.csv": finals("Y", (1, 2, 3))}])
def test_an_edit_to_the_files_is_noticed(imported, edit):
    assert state(imported.study()) == state(imported.study()) != state(imported.write(edit).study())


def test_values_with_the_bias_are_refused_with_the_key_that_settles_it(imported):
    imported.write({f"x/X_{f}_10.txt": matrix(bias=-1500 + 100 * f) for f in (1, 2, 3)})
    with pytest.raises(ValueError, match="`values: raw`"):
        imported.study()
    built = imported.write({"study.yaml": STUDY.replace("x}", "x, values: raw}")}).build()
    assert built.errors["X"][:13] == pytest.approx(1e-8 * np.arange(1, 14), rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("x}", "z}", "line 2: there is no file or folder"),
        ("x}", "x, runs_in: files}", "line 2: Unknown value of runs_in"),
        ("x}", "x, method: de}", "line 2: unknown key 'method'"),
        ("{results: x}", "{result: x}", "line 2: .*Did you mean results"),
        ("{results: x}", "quoted", "line 2: name the table"),
        ("1-3", "7", "no runs of X on the study's problems"),
    ],
)
def test_a_faulty_entry_is_refused(imported, old, new, cause):
    with pytest.raises(ValueError, match=cause):
        imported.write({"study.yaml": STUDY.replace(old, new)}).study()


TABLE = "Function,SHADE,X,CoDE\nF1,1E-3 ± 2E-3,0 ± 0,1 ± 1\nF3,5 ± 1,0 ± 0,1 ± 1\n"


@pytest.mark.parametrize(
    ("entry", "more", "runs", "judged"),
    [("quoted", "printed: t.csv", 0, {"X"}), ("{quoted: t.csv, runs: 51}", "", 51, set())],
)
def test_a_printed_column_is_ranked_as_a_quote(imported, entry, more, runs, judged):
    text = STUDY.replace("  Y:", f"  SHADE: {entry}\n  Y:") + more
    study = imported.write({"study.yaml": text, "t.csv": TABLE}).study()
    quotes = [c.quote and c.quote[:2] for c in study.tables[0].panels[0].columns]
    assert quotes == [None, ("t.csv", runs), None]
    quoted = [(float(n.text), n.runs) for n in study.printed if n.status == "quoted"]
    assert quoted == [(1e-3, runs), (2e-3, runs), (5, runs), (1, runs)]
    assert {n.key.algorithm for n in study.printed if n.status == "ok"} == judged
    notes = "\n".join(study.notes)
    assert "SHADE has no mean on cec2013 F2" in notes and "also has CoDE," in notes
    assert ("It gets no test" in notes) == (not runs)


def test_a_column_per_algorithm(case):
    numbers = case("wide-table").study().printed
    assert [(n.key.algorithm, float(n.text)) for n in numbers] == [
        *[("DE", 2e-3), ("DE", 5e-4), ("JADE", 0), ("JADE", 0)]
    ]


def tables(built):
    write_analysis(built.study, built.folder)
    write_tables(built.study, built.folder, ["table1", "table2", "table3"])
    found = (pd.read_csv(built.folder / f"table{number}.csv") for number in "123")
    unmarked = {", imported": ""}
    return [table.replace(unmarked, regex=True).to_csv(header=False) for table in found]


def test_an_export_read_back_gives_the_same_tables(folder):
    problems = """
runs: 5
budget: 3000
target: 3e-5
problems:
  - {suite: yao, functions: [1, 8, 16], dimensions: 2}
  - {suite: cec2013, functions: [1, 15], dimensions: 10}
"""
    names = {"DE/x": "{method: de, options: {population: 12}}", "Wide DE": "de"}

    def build(entry=None):
        entries = "".join(f"  {name}: {entry or method}\n" for name, method in names.items())
        return folder.write({"study.yaml": f"algorithms:\n{entries}{problems}"}).build()

    built = build()
    ours = tables(built)
    assert ",+" in ours[1] and ours[2].count(",5") > 1
    write_export(
        folder.path / "out" / FILE,
        built.study.cells,
        lambda cell: folder.store.read(experiment_of(cell, "1"), cell.runs),
    )
    assert tables(build("{results: out/iohprofiler}")) == ours
    for coarse in ("cec", FILE):  # whose running times are rounded up
        assert tables(build(f"{{results: out/{coarse}}}"))[:2] == ours[:2]


def test_results_may_lie_where_the_study_writes_its_own(imported):
    files = {"results/X_1_10.txt": matrix(), "study.yaml": STUDY.replace(": x}", ": results}")}
    assert imported.write(files).build().errors == imported.build().errors
    assert len(imported.write({"results/X_1_10.txt": matrix(14)}).build().errors["X"]) == 14


@pytest.fixture
def start(folder, monkeypatch):
    """`bbolab new` beside the files: what it says, and the study that it wrote."""
    parser = argparse.ArgumentParser()
    new.add_arguments(parser)
    monkeypatch.chdir(folder.path)

    def start(*words):
        said = new.run(parser.parse_args(["new", *words]))
        return said, read_study(Path("new/study.yaml").absolute())

    return start


def to_run(study):
    ours = (cell for cell in study.cells if not cell.imported)
    return [cell for cell in ours if not ARCHIVE.find(experiment_of(cell, "1"), cell.runs)]


def algorithms(study):
    return list(dict.fromkeys(cell.algorithm for cell in study.cells))


def test_new_picks_rivals_from_the_archive_and_says_what_it_understood(imported, start):
    imported.write({"x/X_1_50.txt": matrix(), "x/readme.docx": ""})
    said, study = start("--results", "x", "--suite", "CEC 2013")
    assert algorithms(study) == ["X", "DE/BBO", "HBD", "L-SHADE"] and len(study.cells) == 12
    assert not to_run(study)
    for words in ("functions 1-3; D = 10; 13 runs", "readme.docx", "run: cec2013 F1 at D = 50"):
        assert words in said


@pytest.mark.parametrize(("suite", "functions"), [("yao", (1, 7, 9)), ("cec2005", (1, 25))])
def test_new_takes_the_protocol_that_the_archive_has_for_a_suite(folder, start, suite, functions):
    folder.write({"a: b.csv": finals("de/bbo", functions, 30)})
    _, study = start("--results", "a: b.csv", "--suite", suite, "--values", "errors")
    assert len(algorithms(study)) > 1 and not to_run(study) and not study.missing
    assert {cell.task.function for cell in study.cells} == set(functions)


def test_new_says_when_another_budget_means_that_rivals_are_run(imported, start):
    said, study = start("--results", "y.csv", "--suite", "cec2013", "--budget", "5e4")
    assert "will be run here" in said and {cell.task.budget for cell in to_run(study)} == {50_000}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--results x", "Add --suite and one of"),
        ("--results x --suite =1", "begins with a letter"),
        ("--results z --suite cec2013", "no file or folder z"),
        ("--results raw --suite cec2013", "`--values raw`"),
        ("--results x --suite cec2013 --budget 0", "--budget must be"),
        ("--suite cec2013", "--suite goes with --results"),
        ("--from debbo", "Did you mean de-bbo"),
    ],
)
def test_new_refuses_before_it_writes(imported, start, words, cause):
    imported.write({"raw/R_1_10.txt": matrix(bias=-1400)})
    with pytest.raises(ValueError, match=cause):
        start(*words.split())
    assert not Path("new").exists()


@pytest.mark.parametrize("method", ["de-bbo", "MLBBO", "hbd", "bbo", "CMM-DE/BBO"])
def test_new_starts_from_a_reference_against_its_compiled_method(start, method):
    _, study = start("--from", method)
    assert algorithms(study)[1].lower().replace("/", "-") == method.lower().replace("/", "-")
    assert {cell.algorithm for cell in to_run(study)} == {"Mine"}
    cell = study.cells[0]
    task = Task("cec2013", 1, 10, 300)
    assert math.isfinite(experiment_of(replace(cell, task=task), "1").solve(1).error)
