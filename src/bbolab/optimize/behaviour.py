"""How a search behaves: how widely its evaluated points are spread, and how often they improve.

Both measures look only at the points and their values, so they serve any algorithm.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bbolab.numerics.jit import Floats
from bbolab.numerics.seeds import Seeds
from bbolab.optimize.solve import Outcome, Searcher, solve
from bbolab.problems.ledger import checkpoints
from bbolab.problems.problem import Problem
from bbolab.problems.user import UserProblem


def _by_percent(rows: Floats) -> list[Floats]:
    return np.split(rows, checkpoints(len(rows))[1:-1])


def spread(points: Floats, errors: Floats) -> list[float]:
    """The mean distance of the points from their centre, in each 1 % of a run.

    The box is the unit cube, and the unit of distance is that of uniform points, √(D/12).
    """
    squares = (((part - part.mean(axis=0)) ** 2).sum(axis=1) for part in _by_percent(points))
    return [float(np.sqrt(12 * part / points.shape[1]).mean()) for part in squares]


def improvement(points: Floats, errors: Floats) -> list[float]:
    """The share of the points that are better than all before them, in each 1 % of a run."""
    best_before = np.minimum.accumulate(np.concatenate([[np.inf], errors[:-1]]))
    return [float(part.mean()) for part in _by_percent(np.where(errors < best_before, 1.0, 0.0))]


MEASURES: dict[str, Callable[[Floats, Floats], list[float]]] = {
    "spread": spread,
    "improvement": improvement,
}


def observe(
    measure: str, searcher: Searcher, problem: Problem, budget: int, seeds: Seeds, target: float
) -> Outcome:
    """An ordinary run on a bounded function without noise, in which every point is seen.

    The outcome's `curve` is that of the measure, and `measured` is its mean over the run.
    """
    seen: list[tuple[Floats, Floats]] = []

    def function(points: Floats) -> Floats:
        seen.append((points, np.asarray(problem.error(points))))
        return seen[-1][1]

    watched = UserProblem(function, np.column_stack([problem.lower, problem.upper]), True)
    outcome = solve(searcher, watched, budget, seeds, target)
    points, errors = map(np.concatenate, zip(*seen, strict=True))
    values = MEASURES[measure]((points - problem.lower) / (problem.upper - problem.lower), errors)
    return replace(outcome, measured=float(np.mean(values)), curve=np.array([values[0], *values]))
