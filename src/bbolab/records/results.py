"""A study's results as everything after the records reads them: `runs.csv` and `cells.csv`."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bbolab.problems.ledger import DECADES, checkpoints
from bbolab.records.columns import LABEL, check_format
from bbolab.studies.experiment import Label

_TEXT = ["algorithm", "setting", "suite", "decades", "digest", "seed", "experiment", "curve"]
_OPTIONAL = ["evaluations", "evaluations_to_target", "measured", "seconds"]


def _read(path: Path) -> pd.DataFrame:
    return pd.read_csv(
        path,
        dtype=dict.fromkeys(_TEXT, str),
        keep_default_na=False,
        na_values={name: [""] for name in _OPTIONAL},
    )


@dataclass(frozen=True, eq=False)
class Results:
    """The runs of one study at one scale. A cell that was not run is absent."""

    runs: pd.DataFrame
    cells: pd.DataFrame
    timings: dict[Label, float] = field(default_factory=dict)

    @classmethod
    def load(cls, folder: Path) -> "Results":
        """Read `results/<scale>/<study>/`."""
        cells = _read(folder / "cells.csv")
        check_format(folder, cells["format"])
        timings = {}
        if (folder / "timings.csv").exists():
            rows = _read(folder / "timings.csv").itertuples(index=False)
            timings = {Label(*label): float(seconds) for *label, seconds in rows}
        return cls(_read(folder / "runs.csv"), cells, timings)

    @cached_property
    def _run_rows(self) -> dict[Label, NDArray[np.intp]]:
        return {Label(*key): rows for key, rows in self.runs.groupby(LABEL).indices.items()}

    @cached_property
    def _cell_rows(self) -> dict[Label, int]:
        labels = self.cells[LABEL].itertuples(index=False)
        return {Label(*label): row for row, label in enumerate(labels)}

    def __contains__(self, label: Label) -> bool:
        return label in self._cell_rows

    def rows_of(self, labels: Iterable[Label]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The rows of `runs` and of `cells` that belong to any of these cells."""
        present = {label for label in labels if label in self}
        runs = sorted(row for label in present for row in self._run_rows[label].tolist())
        return self.runs.iloc[runs], self.cells.iloc[sorted(self._cell_rows[c] for c in present)]

    @cached_property
    def _columns(self) -> dict[str, NDArray]:
        names = ("error", "evaluations", "evaluations_to_target", "measured", "decades")
        return {name: self.runs[name].to_numpy() for name in names if name in self.runs}

    @cached_property
    def _terms(self) -> dict[str, NDArray]:
        return {name: self.cells[name].to_numpy() for name in self.cells}

    def _of_runs(self, name: str, label: Label) -> NDArray[np.float64]:
        return self._columns[name][self._run_rows[label]].astype(float)

    def errors(self, label: Label) -> NDArray[np.float64]:
        """The final errors, in the order of the runs."""
        return self._of_runs("error", label)

    def evaluations(self, label: Label) -> NDArray[np.float64]:
        """The evaluations that each run spent: the budget, if an imported run does not say."""
        spent = self._of_runs("evaluations", label)
        return np.nan_to_num(spent, nan=self.budget(label)) if np.isnan(spent).any() else spent

    def evaluations_to_target(self, label: Label) -> NDArray[np.float64]:
        """The evaluations to the target, in the order of the runs; NaN where a run failed."""
        return self._of_runs("evaluations_to_target", label)

    def measured(self, label: Label) -> NDArray[np.float64]:
        """The column `measured`, in the order of the runs."""
        return self._of_runs("measured", label)

    def decades(self, label: Label) -> NDArray[np.float64]:
        """The evaluations to each of `DECADES`, one row per run; NaN where it was not reached."""
        texts = self._columns["decades"][self._run_rows[label]]
        table = np.full((len(texts), len(DECADES)), np.nan)
        for row, text in zip(table, texts, strict=True):
            steps = text.split()
            row[: len(steps)] = steps
        return table.cumsum(axis=1)

    def seconds(self, label: Label) -> float:
        """The mean CPU time of a run, or NaN. Only a file named `*timings.*` may show it."""
        return self.timings.get(label, float("nan"))

    def budget(self, label: Label) -> int:
        """The budget that the cell was run with."""
        return int(self._terms["budget"][self._cell_rows[label]])

    def has_curve(self, label: Label) -> bool:
        """Whether the cell was run, and it is known when its runs reached which error."""
        return label in self and bool(self._terms["curve"][self._cell_rows[label]])

    def curve(self, label: Label) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Evaluations, and the mean error after each."""
        text = self._terms["curve"][self._cell_rows[label]]
        return checkpoints(self.budget(label)), np.array(text.split(), dtype=float)
