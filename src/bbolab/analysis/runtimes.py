"""Fixed-target measures, from the evaluations that runs took to each decade of error."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bbolab.problems.ledger import DECADES, checkpoints
from bbolab.records.results import Results
from bbolab.studies.experiment import Label
from bbolab.verdicts.names import SOLVED, TARGETS

_PLACES = [DECADES.index(target) for target in TARGETS]


def runtimes(results: Results, label: Label) -> NDArray[np.float64]:
    """Evaluations by run and target of `TARGETS`; infinite where a run never got there."""
    reached = results.decades(label)[:, _PLACES]
    return np.where(np.isnan(reached), np.inf, reached)


@lru_cache(maxsize=1024)
def run_curves(results: Results, label: Label) -> NDArray[np.float64]:
    """log₁₀ of each run's error at the checkpoints, down to 1e-8.

    A run's own curve is not kept. Straight lines join what is: the evaluations at which it reached
    each power of ten, and its final error.
    """
    budget, levels = results.budget(label), np.log10(DECADES)
    ends = np.log10(np.maximum(results.errors(label), DECADES[-1]))
    grid = checkpoints(budget).astype(float)
    curves = [
        np.interp(grid, [*times[known].tolist(), budget], [*levels[known].tolist(), end])
        for times, end in zip(results.decades(label), ends, strict=True)
        for known in [~np.isnan(times)]
    ]
    return np.maximum(curves, np.log10(SOLVED))


def expected_running_times(
    results: Results, label: Label, times: NDArray[np.float64] | None = None
) -> NDArray[np.float64]:
    """Per target, the evaluations of all runs until success or their end, per success.

    This is the expected cost of restarting until a run succeeds; infinite where none did.
    `times` stands in for `runtimes`, for other targets.
    """
    times = runtimes(results, label) if times is None else times
    spent = np.fmin(times, results.evaluations(label)[:, None]).sum(axis=0)
    with np.errstate(divide="ignore"):
        return spent / np.isfinite(times).sum(axis=0)


def ecdf(results: Results, labels: Iterable[Label], grid: NDArray) -> NDArray[np.float64]:
    """The share of runs and targets solved within each number of evaluations per dimension.

    Every cell weighs the same, however many runs it has.
    """
    shares = []
    for label in labels:
        times = np.sort(runtimes(results, label), axis=None) / label.dim
        shares.append(np.searchsorted(times, grid, side="right") / times.size)
    return np.mean(shares, axis=0)
