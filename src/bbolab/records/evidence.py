"""A study together with its results: what was run, and what the paper prints of it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbolab.problems.suites import RUNNABLE
from bbolab.records.results import Results
from bbolab.studies.experiment import Label
from bbolab.studies.printed import Key, Printed
from bbolab.studies.study import Study

NEAR = 0.01  # an error of at most this share of a minimum's size bears the minimum out


@cache
def optimum(label: Label) -> float:
    """The bias that turns the errors of a cell into function values."""
    return RUNNABLE[label.suite].minimum(label.function, label.dim)


def as_error(number: Printed) -> float:
    """A printed mean without the bias, if it has one. No digit is lost before subtracting."""
    if number.key.metric != "fitness_mean":
        return float(number.text)
    return float(Decimal(number.text) - Decimal(optimum(number.key.label)))


@dataclass(frozen=True, eq=False)
class Evidence:
    """Any of the study's cells may be absent from the results."""

    study: Study
    results: Results

    @cached_property
    def printed(self) -> dict[Key, Printed]:
        """The printed numbers by their keys."""
        return {number.key: number for number in self.study.printed}

    @cached_property
    def _means(self) -> dict[Label, Printed]:
        return {
            number.key.label: number
            for number in reversed(self.study.printed)
            if number.key.metric in ("error_mean", "fitness_mean") and number.status != "illegible"
        }

    def printed_mean(self, label: Label) -> Printed | None:
        """A cell's mean error or value, where it is first printed legibly."""
        return self._means.get(label)

    def printed_error(self, label: Label) -> float:
        """That mean without any bias, or NaN."""
        return as_error(self._means[label]) if label in self._means else math.nan

    @cached_property
    def _best_errors(self) -> dict[tuple[str, int, int], float]:
        """On each of a user's own functions, the lowest error of any run."""
        best: dict[tuple[str, int, int], float] = {}
        for label, cell in self.study.cell.items():
            if cell.task.objective and label in self.results:
                least = float(self.results.errors(label).min())
                best[label[2:]] = min(least, best.get(label[2:], least))
        return best

    def far_bound(self, label: Label) -> float:
        """The minimum that a user gave for the cell's problem, if no run is near it, and else 0.

        Errors from so far a bound hide the function's values, which are shown and compared instead.
        """
        best = self._best_errors.get(label[2:])
        if best is None or not (objective := self.study.task[label[2:]].objective):
            return 0.0
        return objective.minimum if best > NEAR * abs(objective.minimum) else 0.0

    def value(self, label: Label, error: float) -> float:
        """The value of a user's function at this error."""
        objective = self.study.task[label[2:]].objective
        return objective.value(error + objective.minimum) if objective else error

    def score(self, label: Label, errors: ArrayLike, floor: float | None) -> NDArray[np.float64]:
        """What tests compare: errors raised to `floor`, or the values beyond a `far_bound`."""
        return np.maximum(errors, -math.inf if floor is None else floor) + self.far_bound(label)

    def scores(self, label: Label, floor: float | None = None) -> NDArray[np.float64]:
        """The `score` of each run."""
        return self.score(label, self.results.errors(label), floor)

    @cached_property
    def _sizes(self) -> dict[Label, tuple[int, int]]:
        results = self.results
        present = (label for label in self.study.cell if label in results)
        return {label: (len(results.errors(label)), results.budget(label)) for label in present}

    def runs(self, label: Label) -> int:
        """How many runs a cell has."""
        return self._sizes.get(label, (0, 0))[0]

    def obstacle(self, labels: Iterable[Label]) -> str:
        """Why these cells cannot be judged against the paper; empty if they can."""
        for label in labels:
            if label in self.study.missing:
                return "no runs were given"
            if label not in self.study.cell:
                reason = self.study.not_built.get(label.algorithm)
                return f"not built: {reason}" if reason else "no experiment"
            cell = self.study.cell[label]
            if label not in self.results:
                return "not run in this selection"
            if self._sizes[label][1] != cell.task.budget:
                return "not run at the paper's budget"
        return ""

    def shortfall(self, labels: Iterable[Label]) -> str:
        """How the runs of these cells fall short of the study's own; empty if they do not."""
        cells = [self.study.cell[label] for label in labels if label in self.results]
        short = {(self.runs(c.label), c.runs) for c in cells if self.runs(c.label) < c.runs}
        if not short:
            return ""
        ours, asked = (
            "–".join(map(str, sorted({min(n), max(n)}))) for n in zip(*short, strict=True)
        )
        return f"{ours} runs a cell instead of {asked}"
