"""Results as people save them: each form gives the same runs, or names the cause and the key."""

import csv
import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from bbolab.importers.keys import read_keys
from bbolab.importers.reading import read
from bbolab.refusal import RefusalError

REAL = Path(__file__).parents[3] / "shared" / "elsewhere"
RNG = np.random.default_rng(15)
CURVES = np.sort(RNG.lognormal(2, 2, (11, 6)).round(4), axis=0)[::-1]  # checkpoints × runs
FINALS = CURVES[-1].tolist()
TABLE = (RNG.lognormal(0, 0.5, (3, 6)) * [[1], [100], [1e4]]).round(4)  # functions × runs
RUNS = [f"Run {k}" for k in range(1, 7)]
WIDE = pd.DataFrame(TABLE, pd.Index(["F1", "F2", "F3"], name="Function"), RUNS)
LONG = pd.DataFrame(
    [("A", f + 1, 10, r + 1, TABLE[f, r]) for f in range(3) for r in range(6)],
    columns=["algorithm", "function", "dim", "run", "error"],
)
OF_TABLE = {("A", f + 1, 10): row.tolist() for f, row in enumerate(TABLE)}


def lines(matrix, mark=" ", end="\n", form=repr):
    return "".join(mark.join(map(form, row)) + end for row in np.asarray(matrix).tolist())


def workbook(header=True, index=True, **sheets):
    with pd.ExcelWriter(content := io.BytesIO(), engine="openpyxl") as writer:
        for name, frame in sheets.items():
            pd.DataFrame(frame).to_excel(writer, sheet_name=name, header=header, index=index)
    return content.getvalue()


def mat(**arrays):
    scipy.io.savemat(content := io.BytesIO(), arrays)
    return content.getvalue()


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.fixture
def found(tmp_path_factory):
    def found(files, /, **keys):
        folder = tmp_path_factory.mktemp("case") / "results"
        for name, data in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read(folder, read_keys(keys), ["cec2013"])

    return found


def finals(found):
    return {(r.algorithm, r.function, r.dim): r.values.tolist() for r in found.runs}


@pytest.mark.skipif(not REAL.is_dir(), reason="the entrants' files are not here")
def test_real_files_give_their_means():
    rows = list(csv.DictReader((REAL / "expected.csv").read_text().splitlines()))
    got = {}
    for folder in {row["folder"] for row in rows}:
        keys = read_keys({"runs_in": "columns"} if folder == "MPSO" else {})
        got |= {(folder, *k): v for k, v in finals(read(REAL / folder, keys, ["cec2013"])).items()}
    assert len(got) == len(rows)
    for row in rows:
        values = got[row["folder"], row["algorithm"], int(row["function"]), int(row["dim"])]
        assert len(values) == int(row["runs"])
        assert np.mean(values) == pytest.approx(float(row["mean_final_error"]), rel=1e-13, abs=0)


TIMES = [1000, *range(10_000, 100_001, 10_000)]
RISING = np.vstack([CURVES[3], CURVES[1:]])
MATRICES = {
    "spaces": lines(CURVES),
    **{repr(mark): lines(CURVES, mark) for mark in ("\t", ",", ";", ", ", " \t", "    ")},
    "trailing separators": lines(CURVES, ",", ",\r\n"),
    "three digits of exponent": lines(CURVES, end=" \r\n", form=lambda v: f"{v!r}e+000"),
    "Fortran": lines(CURVES, form=lambda v: f"{v!r}D+00"),
    **{f"decimal commas, {m!r}": lines(CURVES, m).replace(".", ",") for m in ";\t "},
    "UTF-16": lines(CURVES).encode("utf-16"),
    "runs in rows": lines(CURVES.T),
    "errors rise": lines(RISING),
    "title and comment": f"Results of 3 May\n# 6 runs\n{lines(CURVES)}\nDone\n",
    "labelled checkpoints": pd.DataFrame(CURVES, [f"Errors at FEs = {t} " for t in TIMES], RUNS)
    .rename_axis("A_5_10.csv")
    .to_csv(),
    "labelled runs": "A_5_10.txt  "
    + "  ".join(f"{t / 1e5} MaxFEs" for t in TIMES)
    + "".join(f"\n Run {k + 1:2}   " + lines([run], " \t", "") for k, run in enumerate(CURVES.T)),
    "pandas": pd.DataFrame(CURVES).to_csv(),
    "pandas without index": pd.DataFrame(CURVES).to_csv(index=False),
    "R": pd.DataFrame(CURVES, range(1, 12), [f"V{k}" for k in range(1, 7)]).to_csv(
        sep=" ", index_label=False
    ),
    "a column of evaluations": lines(np.column_stack([TIMES, CURVES])),
    "a column of means": lines(np.column_stack([CURVES, CURVES.mean(axis=1)])),
    "a labelled column of means": pd.DataFrame(CURVES, columns=RUNS).assign(Mean=1.5).to_csv(),
    "a last row of evaluations": lines([*CURVES, [200_000] * 6]),
    "one column": lines(CURVES[-1:].T),
    "one row": lines(CURVES[-1:]),
    "one column with a title": "Tuesday\n\n" + lines(CURVES[-1:].T),
    "one named column": "error\n" + lines(CURVES[-1:].T),
    "numbered finals": lines(list(enumerate(FINALS, 1))),
    "finals and their mean": "".join(f"Run {k}: {v}\n" for k, v in enumerate(FINALS)) + "Mean 1.5",
    "finals, mean and deviation": lines([[*FINALS, np.mean(FINALS), np.std(FINALS, ddof=1)]]),
}


@pytest.mark.parametrize("form", MATRICES)
def test_a_matrix_in_any_form(found, form):
    assert finals(found({"A_5_10.txt": MATRICES[form]})) == {("A", 5, 10): FINALS}


@pytest.mark.parametrize("form", ["labelled checkpoints", "a column of evaluations"])
def test_times_come_from_labels_alone(found, form):
    assert found({"A_5_10.txt": MATRICES[form]}).runs[0].traces[0].times.tolist() == TIMES
    assert not found({"A_5_10.txt": lines(CURVES)}).runs[0].traces[0].times.size


@pytest.mark.parametrize(
    ("name", "algorithm"),
    [
        *((n, "A") for n in ("A__5_30.dat", "A-5-30.TXT", "A5_30.txt", "A_F5_D30.csv")),
        *((n, "A") for n in ("A_30D_f05.txt", "A_5_30D.txt", "A_F5_30.txt", "AF5D30.txt")),
        *((n, "A") for n in ("A/5_30.txt", "A/D30/F5.txt", "30D/A_5.txt", "A/results/F5_D30.txt")),
        *((n, "A") for n in ("A_5_30_expensive.txt", "A_F_5_D_30.txt", "A-f5-d-30.txt")),
        ("A_CEC2013_Problem#5_problem_size#30.txt", "A"),
        *((f"{n}_5_30.txt", n) for n in ("MM_OED", "j2020", "LSHADE44", "MOEA-D", "DE_rand_1")),
        *((f"{n}_5_30.txt", n) for n in ("Rank-DE", "DE_F0.5", "EA4eig", "A-CEC2013")),
    ],
)
def test_names_of_files(found, name, algorithm):
    assert list(finals(found({name: lines(CURVES)}))) == [(algorithm, 5, 30)]


def test_the_order_of_the_numbers_is_settled_for_each_folder(found):
    def problems(*pairs, **keys):
        files = {f"A_{pair}.txt": lines(CURVES) for pair in pairs}
        return {key[1:] for key in finals(found(files, **keys))}

    assert problems("10_5", "3_20") == {(10, 5), (3, 20)}
    assert problems("10_5", "10_7") == {(5, 10), (7, 10)}
    assert problems("10_5", order="dimension-function") == {(5, 10)}
    with pytest.raises(RefusalError, match=r"lacks F10 at D = 7.*`order: dimension-function`"):
        problems("10_7", "7_10")


def test_a_file_for_each_run(found):
    files = {f"A_F5_D10_run{k + 8}.txt": lines(run[:, None]) for k, run in enumerate(CURVES.T)}
    assert finals(found(files)) == {("A", 5, 10): FINALS}


CUBE = np.stack([TABLE.T * factor for factor in (9, 3, 2, 1)])
STEPS = pd.concat([LONG.assign(evals=1000), LONG.assign(evals=10, error=1e6)])
MERGED = LONG.set_index(["algorithm", "function", "dim", "run"])
TABLES = {
    "long": {"x.csv": LONG.to_csv(index=False)},
    "long, with an index": {"x.csv": LONG.to_csv()},
    "long, in German": {"x.csv": LONG.to_csv(sep=";", decimal=",", index=False)},
    "long, aligned": {"x.txt": LONG.to_string(index=False)},
    "long, other words": {
        "x.csv": "Saved on,3\n\n"
        + LONG.set_axis(["Method", "Problem", "D", "Seed", "Best fitness"], axis=1)
        .assign(time=1.5, note="ok")
        .to_csv(index=False)
    },
    "long, without runs": {"A_D10.csv": LONG[["function", "error"]].to_csv(index=False)},
    "long, with checkpoints": {"x.csv": STEPS.to_csv(index=False)},
    "long workbook": {"x.xlsx": workbook(index=False, Sheet1=LONG, Notes=[["see", "above"]])},
    "long workbook, merged cells": {"x.xlsx": workbook(Sheet1=MERGED)},
    "a column per algorithm": {
        "x.csv": LONG.drop(columns="algorithm").rename(columns={"error": "A"}).to_csv(index=False)
    },
    "runs across": {"A_D10.csv": WIDE.to_csv()},
    "runs across, numbered": {"A_D10.csv": WIDE.set_axis(range(1, 7), axis=1).to_csv()},
    "runs across, with summaries": {"A_D10.csv": WIDE.assign(Mean=1.0, Std=2.0).to_csv()},
    "runs down": {"A_D10.csv": WIDE.T.to_csv()},
    "runs down, with a mean": {"A_D10.csv": WIDE.T.to_csv() + "Mean,1,2,3\n"},
    "a title gives the dimension": {"A.csv": "Errors at D = 10\n" + WIDE.to_csv()},
    "a sheet per algorithm": {"result-d=10.xlsx": workbook(A=WIDE, Time=WIDE)},
    "a sheet per dimension": {"A.xlsx": workbook(D10=WIDE.T)},
    "a sheet per function": {
        "A_10D.xlsx": workbook(False, False, **{f"F{f + 1}": TABLE[f] for f in range(3)})
    },
    "mealpy": {"D10/best_fit/A_best_fit.csv": WIDE.T.to_csv(index=False)},
    "mealpy's JSON": {"D10/best_fit/A_best_fit.json": WIDE.T.reset_index(drop=True).to_json()},
    "NiaPy": {
        "x.json": json.dumps({"A": {f: [[[0] * 10, v] for v in WIDE.loc[f]] for f in WIDE.index}})
    },
    "a .mat for each function": {f"A_{f + 1}_10.mat": mat(x=TABLE[f], n=6) for f in range(3)},
    "a .mat of all": {"A_D10.mat": mat(errors=CUBE)},
    "zips in a zip": {"a.zip": zipped({"b/c.zip": zipped({"x.csv": LONG.to_csv()})})},
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table_in_any_form(found, form):
    assert finals(found(TABLES[form])) == OF_TABLE


def test_runs_may_differ_in_number(found):
    got = finals(found({"A_D10.csv": WIDE.to_csv().replace(f",{TABLE[1, -1]}", ",")}))
    assert [len(values) for values in got.values()] == [6, 5, 6]


def test_an_empty_row_never_shifts_the_functions(found):
    with pytest.raises(RefusalError, match="one of the rows is empty"):
        found({"A_D10.txt": lines(TABLE).replace("\n", "\n\n", 1)}, runs_in="columns")


def test_mealpy_may_name_a_problem_in_words(found):
    runs = found({"A_best_fit.csv": "F1,Valley\n0.5,1.5\n0.75,2.5"}).runs
    assert [(r.suite, r.function, r.values[1]) for r in runs] == [("", 1, 0.75), ("Valley", 0, 2.5)]


FALLING = sorted(TABLE.ravel().tolist(), reverse=True)
HUGE = np.vstack([CURVES * 1e7, [200_000] * 6])


@pytest.mark.parametrize(
    ("files", "key", "value", "expected"),
    [
        ({"d=10.xlsx": workbook(False, False, A=TABLE)}, "runs_in", "columns", OF_TABLE),
        ({"A_D10.csv": lines(TABLE.T, ",")}, "runs_in", "rows", OF_TABLE),
        ({"A_D10.mat": mat(x=CUBE.swapaxes(1, 2))}, "runs_in", "columns", OF_TABLE),
        ({"A_D10.mat": mat(x=CUBE, y=CUBE + 1)}, "variable", "x", OF_TABLE),
        ({"x.csv": LONG.assign(err=2.0).to_csv()}, "variable", "error", OF_TABLE),
        ({"A_D10.txt": lines(CURVES)}, "function", "5", FINALS),
        ({"A_5_10.txt": lines(np.c_[FINALS]).replace(".", ",")}, "decimal", "comma", FINALS),
        ({"A_5_10.txt": "1.234;5.678;2.500"}, "decimal", "point", [1.234, 5.678, 2.5]),
        ({"A_5_10.txt": lines([FALLING])}, "runs_in", "columns", FALLING),
        ({"A_5_10.txt": lines(CURVES[-2:])}, "runs_in", "columns", FINALS),
        ({"A_5_10.txt": lines(CURVES[-2:].T)}, "runs_in", "rows", FINALS),
        ({"A_D10.csv": "F5\n" + lines(np.c_[FALLING])}, "runs_in", "rows", FALLING),
        ({"A_5_10.txt": lines(HUGE)}, "last", "evaluations", HUGE[-2].tolist()),
        ({"1/A_5_10.txt": lines(CURVES), "2/A_5_10.txt": lines(CURVES + 1)}, "files", "1", FINALS),
    ],
)
def test_what_is_ambiguous_names_the_key_that_settles_it(found, files, key, value, expected):
    with pytest.raises(RefusalError, match=rf"results/.*`{key}"):
        found(files)
    expected = expected if isinstance(expected, dict) else {("A", 5, 10): expected}
    assert finals(found(files, **{key: value})) == expected


def spoilt(word):
    return lines(CURVES).replace(repr(FINALS[2]), word)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("A_5_10.txt", spoilt("1e9"), r"run 3 .* ends at 1e\+09"),
        ("A_5_10.txt", spoilt("NaN"), "line 11: column 3 has no number"),
        ("A_5_10.txt", spoilt(""), "line 11: column 6 has no number"),
        ("A_5_10.txt", spoilt("1.#INF"), "line 11: '1.#INF' in column 3 is not a number"),
        ("A_5_10.txt", "1.5\n1e300\n2.5", r"run 2 .* no result"),
        ("A_5_10.txt", "1.5\n3.5\n#DIV/0!", "line 3: .* not a number"),
        ("A_5_10.txt", "n/a\n1.5\n3.5", "line 1: .* no number"),
        ("A_5_10.txt", "AVG 9.1 0.7 0.1\nMED 7.9 0.4 0.1", "summaries, not runs"),
        ("A_5_10.txt", "1.0 9.0 3.0 3.5 2.1", "best, worst, median"),
        ("A_5_10.txt", "", "no table of numbers"),
        ("x.csv", "function,mean,std\nF1,1.5,0.5\nF2,2.5,0.1", "summaries, not runs"),
        ("x.csv", "function,DE,PSO\nF1,1.5,0.5\nF2,2.5,0.1", "summaries, not runs"),
        ("x.csv", LONG.to_csv().replace(str(TABLE[1, 5]), ""), "line 13: .* no result"),
        ("x.csv", LONG.to_csv().replace("A,3,10,6", "A,n/a,10,6"), "names no function"),
        ("x.csv", LONG.to_csv().replace(".", ","), "more cells than the header"),
        ("x.csv", LONG.assign(run=1).to_csv(), "line 3: the same .* in line 2"),
        ("x.csv", LONG.assign(run=[30, 50] * 9).to_csv().replace("run", "NP"), "'NP' parts"),
        ("x.csv", f"{WIDE.to_csv()}Other\n{WIDE.to_csv()}", "line 5: 'Other' stands among"),
        ("x.xlsx", workbook(A=WIDE.astype(object).replace(TABLE[0, 5], "=1+1")), "never calcul"),
        ("x.csv", WIDE.T.to_csv().replace("F2", "f01"), "f01 stands twice"),
        ("x.csv", STEPS.to_csv().replace(",10\n", ",\n"), "has no time"),
        ("x.xlsx", zipped({"a": "b"}), "damaged"),
        ("x.pkl", pickle.dumps(FINALS), "never loaded"),
        ("x.rar", b"Rar!", "Unpack it"),
        ("x.zip", zipped({"A_5_10.txt": lines(CURVES)})[:-30], "damaged"),
        ("A_F1_M1_D30_1.mat", mat(result={"a": 1}), "PlatEMO"),
        ("A_5_10.mat", mat(result={"a": 1}), "no plain array"),
        ("A_5_10.mat", mat(x=TABLE)[:150], "damaged"),
        ("IOHprofiler_f1.info", "suite = 'PBO'", "old form"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_is_faulty_is_refused(found, name, data, cause):
    with pytest.raises(RefusalError, match=f"{name}.*{cause}"):
        found({name: data})


def test_the_account_names_all_that_was_not_read(found):
    files = {f"A_{f}_10.txt": lines(CURVES) for f in (1, 2, 3, 5)}
    files |= {"A_4_10.txt": lines(np.full((11, 6), 1e300)), "B_1_10.txt": spoilt("x")}
    files |= {"copy/A_1_10.txt": lines(CURVES), "A_1_10_time.txt": lines(CURVES)}
    files |= {"paper.tex": "", "notes.txt": "We used 51 runs,\nand 3 hours.", "._A_6_10.txt": "\0"}
    got = found(files | {"table.csv": "function,run,error\n1,1,0.5\n1,1,0.7"})
    assert "A: functions 1-3, 5; D = 10; 6 runs" in got.account()
    assert "No results in A_4_10.txt: A has only 1e+300" in got.account()
    for name in ("B_1_10.txt", "copy/A_1_10.txt", "A_1_10_time.txt", "paper.tex", "notes.txt"):
        assert name in got.account()
    assert (got.algorithms, list(got.unread)) == (("A",), ["B"])
    with pytest.raises(RefusalError, match=r"A_2_10\.txt, line 11"):
        found(files | {"A_2_10.txt": spoilt("x"), "B_1_10.txt": ""})


def test_a_folder_that_the_ioh_logger_wrote(tmp_path):
    import ioh

    rng, values = np.random.default_rng(1), []
    problem = ioh.wrap_problem(lambda x: float(np.sum(np.abs(x))) * 1e-9, "F5", dimension=10)
    logger = ioh.logger.Analyzer(root=str(tmp_path), folder_name="log", algorithm_name="Random")
    problem.attach_logger(logger)
    for _ in range(3):
        values.append([problem(x) for x in rng.random((40, 10))])
        problem.reset()
    logger.close()
    for path in (tmp_path, *tmp_path.glob("log/*.json")):
        (runs,) = read(path).runs
        assert (runs.algorithm, runs.function, runs.dim) == ("Random", 5, 10)
        assert (runs.values.tolist(), runs.evaluations) == ([min(v) for v in values], (40,) * 3)
        for (times, best), seen in zip(runs.traces, values, strict=True):
            assert best == pytest.approx([min(seen[: int(t)]) for t in times], abs=1e-10)
            assert times[-1] == np.argmin(seen) + 1


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 2**32), st.sampled_from(" \t,;"), st.booleans(), st.integers(3, 17))
def test_any_falling_matrix_keeps_its_bits(tmp_path_factory, seed, mark, turned, count):
    curves = np.sort(np.random.default_rng(seed).lognormal(0, 9, (count, 20)), axis=0)[::-1]
    path = tmp_path_factory.getbasetemp() / "A_5_10.txt"
    path.write_text(lines(curves.T if turned else curves, mark))
    assert finals(read(path)) == {("A", 5, 10): curves[-1].tolist()}


# A number gets a role only with evidence. Else the reading stops, and a key settles it.
ONE = {("A", 5, 10): FINALS}
SECONDS = [0.0131, 0.0127, 0.0135, 0.0129, 0.0128, 0.0133]
SLOW = np.outer(1.1 ** np.arange(10, -1, -1), FINALS) + 50
STAGES = [1, 2, 5, 10, 20, 30, 40, 50, 70, 90, 100]
STAGED = pd.DataFrame(
    [(run + 1, STAGES[k], CURVES[k, run]) for run in range(6) for k in range(11)],
    columns=["run", "Stufe", "error"],
)
ITERATIONS = pd.DataFrame(CURVES.T).assign(run=range(1, 7))
GERMAN = LONG.drop(columns="algorithm").rename(columns={"error": "Fehler"})
PER_RUN = {f"A_F5_D10_run{k}.txt": lines(run[:, None]) for k, run in enumerate(CURVES.T)}


def saved(frame):
    return frame.to_csv(index=False)


def of_functions(name):
    return {name.format(f + 1): lines([row]) for f, row in enumerate(TABLE)}


EVIDENT = {
    "a clock with an unknown heading": ({"A_5_10.csv": saved(STAGED)}, ONE),
    "and no runs' numbers": ({"A_5_10.csv": saved(STAGED.drop(columns="run"))}, ONE),
    "one run that stalls": (
        {"A_5_10.csv": "milestone,error\n" + "".join(f"{k},7.5\n" for k in STAGES)},
        {("A", 5, 10): [7.5]},
    ),
    "iterations across": (
        {"A_5_10.csv": saved(pd.DataFrame(CURVES.T).add_prefix("Iter").assign(run=range(6)))},
        ONE,
    ),
    "numbered checkpoints across": (
        {"A_5_10.csv": saved(ITERATIONS.assign(algorithm="A")[["run", "algorithm", *range(11)]])},
        ONE,
    ),
    "one unknown column": (
        {"A_D10.csv": saved(GERMAN.assign(CpuTime=1.5, calls=100_000))},
        OF_TABLE,
    ),
    "a row of times": ({"A_D10.csv": WIDE.T.to_csv() + "Time (s),1.5,2.5,3.5\n"}, OF_TABLE),
    "a row of means in French": (
        {"A_D10.csv": pd.concat([WIDE.T, WIDE.T.mean().to_frame("Moyenne").T]).to_csv()},
        OF_TABLE,
    ),
    "a mean among numbered runs": ({"x.csv": saved(LONG) + "A,3,10,mean,1.5\n"}, OF_TABLE),
    "an unknown column after the runs": (
        {"A_5_10.csv": saved(pd.DataFrame(CURVES, columns=RUNS).assign(Mittel=1.5))},
        ONE,
    ),
    "errors and times in rows": (
        {"A_5_10.csv": pd.DataFrame([FINALS, SECONDS], ["Error", "Time"], RUNS).to_csv()},
        ONE,
    ),
    "figures below": ({"A_5_10.txt": lines(CURVES, "\t") + "\nDauer\t12.5\nLäufe\t6\n"}, ONE),
    "the best points": ({"x.csv": saved(LONG.assign(x1=0.5, x2=0.25))}, OF_TABLE),
    "the machines": (
        {"x.csv": saved(LONG.assign(error=1.5, node=[7, 8] * 9))},
        {key: [1.5] * 6 for key in OF_TABLE},
    ),
    "a column of deviations": ({"A_5_10.txt": lines(np.c_[CURVES, CURVES.std(axis=1)])}, ONE),
    "a sheet of notes": (
        {
            "A_D10.xlsx": workbook(
                False, False, Sheet1=[["Function", *RUNS], *WIDE.reset_index().values], Info=[["a"]]
            )
        },
        OF_TABLE,
    ),
    "a Polish sheet": ({"A_D10.xlsx": workbook(Arkusz1=WIDE)}, OF_TABLE),
    "a file of counts": ({"A_5_10.txt": lines(CURVES), "A_5_10_FEs.txt": "9000\n8000\n9500"}, ONE),
    "counts that a sibling shows": (
        {
            "A_5_10.txt": lines([*CURVES, [40_007] * 6]),
            "A_6_10.txt": lines([*CURVES * 1e8, [40_007] * 6]),
        },
        ONE | {("A", 6, 10): (CURVES[-1] * 1e8).tolist()},
    ),
}


@pytest.mark.parametrize("form", EVIDENT)
def test_evidence_gives_the_role(found, form):
    files, expected = EVIDENT[form]
    assert finals(found(files)) == expected


SETTLED = {
    "seconds in the last row": (
        {"A_5_10.txt": lines([*SLOW, SECONDS])},
        {"last": "other"},
        {("A", 5, 10): SLOW[-1].tolist()},
    ),
    "counts of runs that stopped early": (
        {"A_5_10.txt": lines([*CURVES + 1e5, [5210, 7730, 4120, 9980, 6400, 8110]])},
        {"last": "evaluations"},
        {("A", 5, 10): (CURVES[-1] + 1e5).tolist()},
    ),
    "a table without headings": (
        {"A_5_10.txt": lines([[5, 10, k, 90_000, FINALS[k], SECONDS[k]] for k in range(6)])},
        {"roles": "column 5=error"},
        ONE,
    ),
    "a column of the dimension": (
        {"A_5_10.txt": lines(np.c_[[10] * 11, CURVES])},
        {"roles": "column 1=other"},
        ONE,
    ),
    "two unknown columns": (
        {"A_D10.csv": saved(GERMAN.assign(Zeit=np.tile(SECONDS, 3)))},
        {"variable": "Fehler"},
        OF_TABLE,
    ),
    "a cost that counts": (
        {"A_D10.csv": saved(GERMAN.assign(cost=range(5000, 50_000, 2500)))},
        {"variable": "Fehler"},
        OF_TABLE,
    ),
    "an unknown row": (
        {"A_D10.csv": WIDE.T.to_csv() + "Dauer,1.5,2.5,3.5\n"},
        {"roles": "Dauer=other"},
        OF_TABLE,
    ),
    "runs in German": (
        {"A_D10.csv": WIDE.to_csv().replace("Run", "Lauf")},
        {"runs_in": "columns"},
        OF_TABLE,
    ),
    "functions in German": (
        {"A_D10.csv": saved(LONG).replace("function", "Funktion")},
        {"roles": "Funktion=function"},
        OF_TABLE,
    ),
    "a sheet of times": (
        {"A_D10.xlsx": workbook(Sayfa1=WIDE, Sayfa2=WIDE + 1)},
        {"sheet": "Sayfa1"},
        OF_TABLE,
    ),
    "a cut run": (
        {"A_5_10.csv": saved(STAGED[:-2])},
        {"unfinished": "drop"},
        {("A", 5, 10): FINALS[:-1]},
    ),
    "a run that stopped": (
        PER_RUN | {"A_F5_D10_run5.txt": lines(CURVES[:-2, 5:])},
        {"unfinished": "keep"},
        {("A", 5, 10): [*FINALS[:-1], CURVES[-3, 5]]},
    ),
    "a cut file": (
        {"A_5_10.txt": lines(CURVES), "A_6_10.txt": lines(CURVES[:7])},
        {"unfinished": "drop"},
        ONE,
    ),
    "the runs' count in the name": (
        of_functions("A_{}_10_30.txt"),
        {"order": "function-dimension-name"},
        {("A_30", *key[1:]): values for key, values in OF_TABLE.items()},
    ),
    "the run in the name": (
        {name.replace("run", ""): content for name, content in PER_RUN.items()},
        {"order": "run"},
        ONE,
    ),
}


@pytest.mark.parametrize("form", SETTLED)
def test_without_evidence_a_key_is_named(found, form):
    files, keys, expected = SETTLED[form]
    with pytest.raises(RefusalError, match=f"`{next(iter(keys))}"):
        found(files)
    assert finals(found(files, **keys)) == expected


def test_algorithms_with_plain_names_need_a_word_from_the_user(found):
    files = {"D10.csv": saved(GERMAN.rename(columns={"Fehler": "Wolf"}).assign(Whale=np.pi))}
    with pytest.raises(RefusalError, match=r"`roles: \[Wolf=name, Whale=name\]`"):
        found(files)
    assert found(files, roles="Wolf=name, Whale=name").algorithms == ("Wolf", "Whale")
    assert found(files, algorithm="Wolf").algorithms == ("Wolf",)


def test_curves_without_any_clock_are_not_pooled(found):
    for name, content in (
        ("txt", lines(CURVES.T.reshape(-1, 1))),
        ("csv", saved(STAGED[["error"]])),
    ):
        with pytest.raises(RefusalError, match="fall"):
            found({f"A_5_10.{name}": content})


@pytest.mark.parametrize("first", ["\n", "error\n\n", "0.75\n\n"])
def test_a_blank_line_where_a_run_could_be_is_named(found, first):
    assert (
        "empty line stands where a run" in found({"A_5_10.csv": f"{first}1.5\n0.5\n2.5\n"}).notes[0]
    )
    assert not found({"A_5_10.csv": f"{first.rstrip()}\n1.5\n0.5\n2.5\n\n".lstrip()}).notes


def test_the_empty_cell_that_pandas_writes_is_a_lost_run(found):
    with pytest.raises(RefusalError, match="line 1: column 1 has no number"):
        found({"A_5_10.csv": pd.Series([None, 1.5, 0.5, 2.5]).to_csv(index=False, header=False)})


def test_a_file_unlike_its_siblings_is_named(found):
    files = {f"A_{f}_10.txt": lines(CURVES) for f in (1, 2, 3)}
    notes = found(files | {"A_4_10.txt": lines(CURVES.T), "A_5_10.txt": lines(CURVES[:, :3])}).notes
    assert "A_4_10.txt: it was read otherwise" in notes[0]
    assert "A_5_10.txt: the number of runs is 3, but 6" in notes[1]
    assert not found(files).notes
    assert "same errors" in found({"A_1_10.txt": lines(np.tile(CURVES, 2))}).notes[0]


def test_one_file_of_each_form_is_shown(found):
    files = {f"A_{f}_10.txt": lines([*CURVES, [200_000] * 6]) for f in (1, 2, 3)}
    account = found(files | {"B.csv": saved(LONG.assign(algorithm="B", time=1.5, NP=50))}).account()
    assert account.count("Taken:") == 2 and "(and 2 more of its form)" in account
    for said in ("row 11,", "row 12 (the evaluations", "time (a time); NP (unexplained)"):
        assert said in account
    assert f"these are {FINALS[0]:g}, " in account
