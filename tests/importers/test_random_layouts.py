"""Known runs, written in random layouts among other numbers, are read rightly or refused.

`pytest -s` prints the share that is refused. LAYOUTS sets how many of each family are written.
"""

import os
from collections import Counter

import numpy as np
import openpyxl
import pytest

from bbolab.importers.keys import read_keys
from bbolab.importers.reading import read
from bbolab.studies.experiment import Task
from bbolab.user.matching import match

LAYOUTS = int(os.environ.get("LAYOUTS", "30"))
BUDGET, DIM, FUNCTIONS = 100_000, 10, (3, 6, 9)
MILESTONES = [1, 2, 3, 5, *range(10, 101, 10), 110, 120, 130]
HEADINGS = {  # a heading that bbolab knows comes first, and is taken half of the time
    "error": ["error", "Fehler", "erro", "误差", "best_so_far_y", "q"],
    "run": ["run", "Lauf", "ejecución", "运行", "k"],
    "clock": ["generation", "Stufe", "hito", "pct"],
    "seconds": ["time", "Zeit", "tempo", "wall_s", "耗时"],
    "count": ["nfev", "Aufrufe", "llamadas", "calls"],
    "index": ["index", "", "Nr", "Zeile"],
    "seed": ["seed", "semilla", "rng"],
    "mean": ["Mean", "Mittelwert", "Media", "平均"],
}
SHEETS = ["Sheet", "Tabelle", "Arkusz", "Sayfa", "シート", "Munka", "Φύλλο", "Taul"]


class Writer:
    """Draws one algorithm's runs, and the choices of the program that saves them."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.runs, self.steps = int(rng.integers(5, 26)), self.pick([5, 11, 14, 16])
        self.digits, self.mark = self.pick([6, 9, 17]), self.pick([",", "\t", ";"])
        self.word = {k: v[0] if self.chance() else self.pick(v[1:]) for k, v in HEADINGS.items()}
        self.stops = self.chance(0.3)
        self.pace, self.jitter = 10 ** rng.uniform(-1, 2), self.pick([0.03, 0.3])
        self.curves = {function: self.draw() for function in FUNCTIONS}  # checkpoints × runs

    def pick(self, choices):
        return choices[self.rng.integers(len(choices))]

    def chance(self, share=0.5):
        return self.rng.random() < share

    def draw(self):
        finals = 10 ** self.rng.uniform(-3, 8) * self.rng.lognormal(0, 0.6, self.runs)
        gains = self.rng.exponential(self.pick([0.1, 0.5]), (self.steps, self.runs))
        gains[self.rng.random(gains.shape) < self.pick([0, 0.3])] = gains[0] = 0
        curves = (finals * np.exp(gains.cumsum(axis=0)))[::-1]
        if self.chance(0.15):
            curves[-2:, :: self.pick([1, 2])] = 0
        return np.vectorize(lambda value: float(f"{value:.{self.digits}g}"))(curves)

    def other(self, kind, finals):
        """A number for each run that is not its error."""
        if kind == "count":
            early = self.rng.integers(2000, BUDGET, self.runs)
            spent = np.where((finals == 0) | self.stops, early, BUDGET + self.pick([0, 10]))
            return spent.tolist()
        if kind == "seconds":
            return (self.pace * self.rng.lognormal(0, self.jitter, self.runs)).round(3).tolist()
        if kind == "seed":
            return self.rng.choice(10**6, self.runs, replace=False).tolist()
        return list(range(1, self.runs + 1))

    def some(self, *kinds):
        return [kind for kind in kinds if self.chance(0.35)]

    def text(self, rows):
        return "".join(self.mark.join(map(str, row)) + "\n" for row in rows)


def matrices(w):
    """A file for each function, with rows and columns that have no labels."""
    below, beside = w.some("count", "seconds")[:1], w.some("clock", "index", "mean", "dim")[:1]
    turned, foot, cut = w.chance(0.3), w.chance(0.3), w.chance(0.15)
    name = w.pick(["A_{}_10"] * 5 + ["A_F{}_D10", "A_{}_10_30", "A{}_10_pop_50", "A_F{}_10_50"])
    files = {}
    for function, curves in w.curves.items():
        rows = curves.tolist() + [w.other(kind, curves[-1]) for kind in below]
        for k, row in enumerate(rows):
            first = {"clock": [1000 * (k + 1)], "index": [k + 1], "dim": [DIM]}
            rows[k] = [*first.get("".join(beside), []), *row, *[np.mean(row)] * ("mean" in beside)]
        rows = rows[: w.steps - 2] if cut and function == 6 else rows
        rows = list(zip(*rows, strict=True)) if turned else rows
        statistics = [[], [w.word["mean"], curves[-1].mean()], [w.word["seconds"], 12.5]]
        files[f"{name.format(function)}.txt"] = w.text(rows + statistics * foot)
    return files


def long_table(w):
    """A row for each run, or for each of its checkpoints."""
    kinds = ["error", *w.some("seconds", "count", "seed"), *["run"] * w.chance(0.6)]
    kinds += ["clock"] * (timed := w.chance(0.4))
    kinds = ["index"] * w.chance(0.3) + w.rng.permutation(kinds).tolist()
    named, joined, cut = w.chance(), w.chance(), timed and w.chance(0.4)
    tables = {}
    for function, curves in w.curves.items():
        columns = {kind: w.other(kind, curves[-1]) for kind in kinds}
        rows = tables.setdefault("A_D10.csv" if joined else f"A_F{function}_D10.csv", [])
        short = w.rng.integers(w.runs) if cut and function == 6 else None
        for run in range(w.runs):
            end = w.steps - w.rng.integers(1, 4) * (run == short)
            for step in range(end) if timed else [-1]:
                cells = {kind: column[run] for kind, column in columns.items()}
                cells |= {"error": curves[step, run], "clock": MILESTONES[step], "index": len(rows)}
                rows.append([*map(cells.get, kinds), *[function] * joined, *["A"] * named])
    header = [*map(w.word.get, kinds), *["function"] * joined, *["algorithm"] * named]
    return {name: w.text([header, *rows]) for name, rows in tables.items()}


def wide_rows(w):
    """A row for each function and a column for each run, or the other way round."""
    run = w.pick(["Run {}", "Run {}", "{}", w.word["run"] + " {}"])
    extra = w.some("mean", "seconds", "count")
    rows = [["Function", *map(run.format, range(1, w.runs + 1)), *map(w.word.get, extra)]]
    for function, curves in w.curves.items():
        more = {"mean": curves[-1].mean(), "seconds": w.other("seconds", curves[-1])[0]}
        rows.append([f"F{function}", *curves[-1].tolist(), *(more.get(k, BUDGET) for k in extra)])
    if w.chance():
        rows = [list(row) for row in zip(*rows, strict=True)]
        rows[0][0] = w.word["run"]
    return rows


def wide_table(w):
    return {"A_D10.csv": w.text(wide_rows(w))}


def workbook(w):
    """A sheet with a default name in some language, perhaps beside one of times."""
    word, sheets = w.pick(SHEETS), [wide_rows(w)]
    titles = [f"{word}1", f"{word}2"] if w.chance() else [w.word["error"], w.word["seconds"]]
    if w.chance(0.4):
        times = [[f"F{f}", *w.other("seconds", None)] for f in FUNCTIONS]
        sheets.append([["Function", *(f"Run {k + 1}" for k in range(w.runs))], *times])
    book = openpyxl.Workbook(write_only=True)
    for title, rows in zip(titles, sheets, strict=False):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return {"A_D10.xlsx": book}


def file_for_each_run(w):
    name = w.pick(["A_F{}_D10_run{}", "A_F{}_D10_run{}", "A_F{}_D10_{}", "A_{}_10_{}"])
    clocked, cut = w.chance(), w.chance(0.3)
    files = {}
    for function, curves in w.curves.items():
        for run, curve in enumerate(curves.T.tolist()):
            rows = [[*[1000 * (k + 1)] * clocked, error] for k, error in enumerate(curve)]
            rows = rows[:-2] if cut and (function, run) == (6, 2) else rows
            files[f"{name.format(function, run + 1)}.txt"] = w.text(rows)
    return files


def outcome(family, seed, folder):
    writer = Writer([seed, len(family.__name__)])
    folder.mkdir(parents=True)
    for name, content in family(writer).items():
        if isinstance(content, str):
            (folder / name).write_text(content, encoding="utf-8")
        else:
            content.save(folder / name)
    tasks = [Task("cec2013", function, DIM, BUDGET) for function in FUNCTIONS]
    try:
        found = read(folder, read_keys({}), ["cec2013"])
        for algorithm in found.algorithms:
            match(found, algorithm, tasks, read_keys({}))
    except ValueError:
        return "refused"
    got = {(runs.function, runs.dim): runs.values.tolist() for runs in found.runs}
    known = {(f, DIM): pytest.approx(c[-1].tolist(), rel=1e-14) for f, c in writer.curves.items()}
    return "right" if got == known and len(found.algorithms) == 1 else "wrong"


@pytest.mark.parametrize("family", [matrices, long_table, wide_table, workbook, file_for_each_run])
def test_a_reading_is_right_or_refused(family, tmp_path):
    outcomes = [
        outcome(family, seed, tmp_path / f"x{seed}x" / "results") for seed in range(LAYOUTS)
    ]
    print(f"\n{family.__name__}: {dict(Counter(outcomes))}")
    assert [seed for seed, found in enumerate(outcomes) if found == "wrong"] == []
    assert outcomes.count("right") > LAYOUTS / 6  # refusing everything is no way to pass
