"""Inputs whose numbers are easily taken for something else, from their files to the ranks."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bbolab.analysis.judging import write_analysis
from bbolab.cli import new
from bbolab.report.tables.write import write_tables
from bbolab.user.study import read_study


def means(study):
    """By algorithm, function and dimension: of imported runs, and as quoted."""
    found = {c.label: np.mean(c.imported.errors) for c in study.cells if c.imported}
    found |= {n.key.label: float(n.text) for n in study.printed if n.key.metric == "error_mean"}
    return {(label.algorithm, *label[3:]): mean for label, mean in found.items()}


def edit(folder, old, new):
    return folder.write({"study.yaml": (folder.path / "study.yaml").read_text().replace(old, new)})


def start(*words):
    new.add_arguments(parser := argparse.ArgumentParser())
    said = new.run(parser.parse_args(["x", *words]))
    return said, read_study(Path("x/study.yaml").absolute())


def ranks(folder):
    built = folder.build()
    write_analysis(built.study, built.folder)
    write_tables(built.study, built.folder, ["table1"])
    table = pd.read_csv(built.folder / "table1.csv").dropna(subset="rank")
    return dict(zip(table["algorithm"].str.split(",").str[0], table["rank"], strict=True))


def test_evaluations_row(case):
    found = means(case("evaluations-row").study())
    assert (f"{found['Slow', 3, 10]:.2E}", f"{found['Fair', 3, 10]:.2E}") == (
        "2.09E+09",
        "3.12E+06",
    )


def test_milestones(case):
    folder = case("milestones")
    with pytest.raises(ValueError, match=r"run of line 16 .* `unfinished: drop`"):
        folder.study()
    study = edit(folder, "short}", "short, unfinished: drop}").study()
    assert (study.cells[0].runs, round(means(study)["Mine", 11, 10], 2)) == (4, 9.99)
    assert any("run of line 16" in note and "left out" in note for note in study.notes)
    _, study = start("--results", "mine/whole", "--suite", "cec2013")
    assert (study.cells[0].runs, round(means(study)["whole", 12, 10], 2)) == (5, 10.61)


def test_evolopy(case):
    case("evolopy")
    said, study = start("--results", "mine/out", "--suite", "yao", "--dimension", "30")
    assert study.imported == {"GWO", "PSO"} and "ExecutionTime (a time)" in said
    assert means(study)["GWO", 1, 30] == pytest.approx(3.1331, abs=1e-4)  # as in its avg.csv


def test_stats_below(case):
    case("stats-below")
    _, study = start("--results", "mine/Mine_F5_D10.txt", "--suite", "cec2013")
    assert study.cells[0].imported.errors == (4.77126, 4.74473, 5.83798, 4.02705, 5.41888, 5.65652)


def test_quoted_with_bias(case):
    folder = case("quoted-with-bias")
    with pytest.raises(ValueError, match=r"table\.csv, line 2: .*`values: raw`"):
        folder.study()
    assert list(means(edit(folder, "30}", "30, values: raw}").study()).values()) == [
        10.1,
        0.1,
        1,
        100,
    ]
    assert means(edit(folder, "raw", "errors").study())["Theirs", 17, 10] == 310.1


def test_quoted_rounding(case):
    assert ranks(case("quoted-rounding")) == {"L-SHADE": 1.5, "Paper": 1.5}


def test_summary_long(case):
    study = case("summary-long").study()
    assert list(means(study).values()) == [7.1, 61.5]
    assert [n.text for n in study.printed if n.key.metric == "error_std"] == ["1.2", "20.1"]
    assert "median_error" in study.readings[0][1].passed


def test_two_blocks_legend(case):
    found = means(case("two-blocks-legend").study())
    expected = {(9, 10): 3.6, (12, 10): 4.4, (9, 30): 26.5, (12, 30): 23}
    assert {key[1:]: mean for key, mean in found.items()} == expected


def quoting(folder, table, keys="", name="t.csv", functions="[1, 15]"):
    study = (
        f"algorithms:\n  A: {{results: a.csv, values: errors}}\n  P: {{quoted: {name}{keys}}}\n"
        f"problems: [{{suite: cec2013, functions: {functions}, dimensions: 10}}]\n"
    )
    runs = "function,run,error\n1,1,12.33\n1,2,12.35\n15,1,50.5\n15,2,51.1\n"
    return folder.write({"study.yaml": study, "a.csv": runs, name: table})


@pytest.mark.parametrize(
    ("first", "second", "keys", "rank"),
    [
        ("12.3", "51", "", 1.5),
        ("12.33", "50.7", "", 1),
        ("1.2E+01", "5.1E+01", "", 1.5),
        ("12.4", "0", "", 1.5),
        ("-1.39E+03", "1.5E+02", ", values: raw", 1.5),
        ("-1387.7", "150.9", ", values: raw", 1.75),
    ],
)
def test_a_printed_mean_ties_with_what_rounds_to_it(folder, first, second, keys, rank):
    assert ranks(quoting(folder, f"Function,P\nF1,{first}\nF15,{second}\n", keys))["P"] == rank


def test_other_functions_of_a_table_rule_out_a_bias(folder):
    with pytest.raises(ValueError, match="kept the bias"):
        quoting(folder, "Function,P\nF15,350\n", functions=15).study()
    assert means(quoting(folder, "Function,P\nF15,350\nF16,1.5\n", functions=15).study())


def test_the_compared_table_is_checked_too(folder):
    quoting(folder, "Function,A,P\nF1,-1399.5,-1400.0\n")
    edit(folder, "{quoted: t.csv}", "quoted\nprinted: t.csv")
    with pytest.raises(ValueError, match="`values: raw`"):
        folder.study()
    study = edit(folder, "printed: t.csv", "printed: {file: t.csv, values: raw}").study()
    assert [number.text for number in study.printed] == ["0.5", "0.0"]


@pytest.mark.parametrize(
    ("name", "table", "keys"),
    [
        ("t_D30.csv", "Function,P\nF1,0.5\n", ""),
        ("t.csv", "# D = 30\nFunction,P\nF1,0.5\n", ""),
        ("t.csv", "Errors in 30D\nalgorithm,function,mean\nP,F1,0.5\n", ""),
        ("t.csv", "Function,P\nF1,0.5\n", ", dimension: 30"),
    ],
)
def test_a_table_of_another_dimension_is_not_ranked(folder, name, table, keys):
    with pytest.raises(ValueError, match=r"(D = |dim ')30"):
        quoting(folder, table, keys, name).study()
    notes = quoting(folder, "Function,P\nF1,0.5\n").study().notes
    assert "t.csv gives no dimension, so the study's 10 is assumed." in notes


def test_a_summary_in_other_words(folder):
    table = "Optimizer,FuncID,Avg_Time_s,Mean_Fitness,Std_Dev,Std_Error,n_runs\n"
    table += "P,F12013,9.5,0.5,2,1,30\n"
    assert [(n.text, n.runs) for n in quoting(folder, table).study().printed] == [
        ("0.5", 30),
        ("2", 30),
    ]


def test_a_remark_beside_the_second_header(folder):
    table = "D = 30\nF,Q,P\nF1,1.5,2.5\nD = 10\nF,Q,P,,see the text\nF1,3.5,4.5\n"
    assert means(quoting(folder, table).study())["P", 1, 10] == 4.5


@pytest.mark.parametrize(
    ("name", "runs", "cause"),
    [
        ("A_1_10.txt", "100000\n100010\n100000\n", "which is the budget"),
        ("A_1_10.txt", "1.5\n0.5\n2.5\n100000\n", "which is the budget"),
        (
            "A_30.csv",
            "function,run,error\n1,1,0.5\n1,2,1.5\n",
            "30 in its name may be the dimension",
        ),
    ],
)
def test_what_contradicts_the_study_is_refused(folder, name, runs, cause):
    quoting(folder, "Function,P\nF1,0.5\n").write({name: runs})
    with pytest.raises(ValueError, match=cause):
        edit(folder, "a.csv", name).study()


def entry(name, factor, bias=0):
    """An entry to CEC 2022: 16 checkpoints, and then the evaluations."""
    errors = np.outer(np.arange(16, 0, -1), np.arange(1, 9) / 7) * factor + bias
    text = "\n".join(" ".join(map(repr, row)) for row in [*errors.tolist(), [200_000] * 8])
    return {f"{name}/{name}_{function}_10.txt": text for function in (1, 2, 12)}


def test_entries_to_a_competition_that_we_lack_are_ranked(folder):
    folder.write(entry("AB", 2) | entry("CD", 1))
    said, study = start("--results", "mine/AB", "--results", "mine/CD", "--suite", "CEC 2022")
    assert "does not have the functions of cec2022" in said and "Did you mean" not in said
    assert {(c.task.suite, c.task.budget, bool(c.imported)) for c in study.cells} == {
        ("cec2022", 200_000, True)
    }
    times = [time for time, _ in study.cells[0].imported.traces[0]]
    assert times[::5] == [200, 2000, 20_000, 200_000]  # D^(k/5 - 3) of the budget
    folder.path = Path("x").absolute()
    assert ranks(folder) == {"AB": 2, "CD": 1}
    with pytest.raises(ValueError, match=r"does not have .* cec2022.* Remove DE") as refusal:
        edit(folder, "algorithms:", "algorithms:\n  DE: de").study()
    assert "Did you mean" not in str(refusal.value)


def test_the_bias_of_a_competition_that_we_lack(folder):
    folder.write({"AB_1_10.txt": entry("AB", 1, 300)["AB/AB_1_10.txt"]})
    words = ("--results", "mine/AB_1_10.txt", "--suite")
    with pytest.raises(ValueError, match="below 300, the function's minimum"):
        start(*words, "cec2022")
    with pytest.raises(ValueError, match="does not know the minimum of Truss F1"):
        start(*words, "Truss", "--values", "raw")
    assert means(start(*words, "cec2022", "--values", "raw")[1])["AB", 1, 10] == pytest.approx(
        4.5 / 7
    )
