"""OXDE: DE in which one target per generation gets the best of nine orthogonal children.

Wang, Cai and Zhang, "Enhancing the search ability of differential evolution through orthogonal
crossover", Information Sciences 185 (2012).
"""

from typing import NamedTuple

import numpy as np

from bbolab.algorithms.settings import (
    Count,
    Method,
    Population,
    Probability,
    require_donors,
    require_population,
)
from bbolab.numerics.chunks import chunks
from bbolab.numerics.jit import Floats, Ints, compiled, inlined, kernel
from bbolab.numerics.lanes import maximum, minimum, where
from bbolab.numerics.linalg import copy_row
from bbolab.numerics.random import Stream, below, uniform
from bbolab.operators.bounds import Repair, first_population, repair
from bbolab.operators.control import Draw, Interval, draw_parameters, new_control
from bbolab.operators.differential import Scheme, draw_donors, make_trials
from bbolab.operators.selection import Ties, best_of, select
from bbolab.problems.ledger import Run, evaluate, running

# The orthogonal array L9(3⁴): for each child, the levels of the four factors.
L9 = (
    *((1, 1, 1, 1), (1, 2, 2, 2), (1, 3, 3, 3)),
    *((2, 1, 2, 3), (2, 2, 3, 1), (2, 3, 1, 2)),
    *((3, 1, 3, 2), (3, 2, 1, 3), (3, 3, 2, 1)),
)


class Settings(NamedTuple):
    population: Population = 30
    scale: Interval = Interval(0.9, 0.9)  # F
    crossover: Probability = 0.9  # CR
    repair: Repair = Repair.REFLECT
    orthogonal: Count = 1  # the targets of a generation that get the orthogonal crossover


METHODS = {
    "oxde": Method(
        "DE with orthogonal crossover (Wang et al. 2012), reconstructed",
        {"population": lambda dim: max(30, dim)},
    )
}


def check(s: Settings, dim: int) -> None:
    require_donors(s.population, Scheme.RAND_1)
    require_population(s.population, s.orthogonal, f"{s.orthogonal} orthogonal crossovers")


@inlined
def _cuts(rng: Stream, D: int) -> tuple[int, int, int]:
    """1 < t1 < t2 < t3 < D. With at most four variables, each is a factor."""
    if D <= 4:
        return 1, 2, 3
    a = below(rng, D - 2)
    b, c = draw_donors(rng, D - 2, a, 2)[:2]
    first, last = min(a, b, c), max(a, b, c)
    return first + 2, a + b + c - first - last + 2, last + 2


@inlined
def _choose(rng: Stream, N: int, targets: Ints) -> None:
    """Fill `targets` with different rows, in rising order."""
    for m in range(len(targets)):
        k, place = below(rng, N - m), 0
        while place < m and targets[place] <= k:
            k, place = k + 1, place + 1
        for later in range(m, place, -1):
            targets[later] = targets[later - 1]
        targets[place] = k


@kernel
def orthogonal_crossover(rng: Stream, x: Floats, v: Floats, children: Floats) -> None:
    """QOX. A variable's levels are the lesser of x and v, their midpoint, and the greater."""
    t1, t2, t3 = _cuts(rng, len(x))
    for j in chunks(len(x)):
        low, middle, high = minimum(x[j], v[j]), 0.5 * (x[j] + v[j]), maximum(x[j], v[j])
        for child, (a, b, c, d) in enumerate(L9):
            level = where(j.columns < t2, where(j.columns < t1, a, b), where(j.columns < t3, c, d))
            children[child, j] = where(level == 1, low, where(level == 2, middle, high))


@compiled
def search(run: Run, s: Settings) -> None:
    X, f = first_population(run, s.population)
    N, D = X.shape
    U, fu, children, fc = np.empty((N, D)), np.empty(N), np.empty((9, D)), np.empty(9)
    control = new_control(N, Draw.INDIVIDUAL, s.scale, s.crossover)
    targets = np.empty(s.orthogonal, np.int64)
    while running(run):
        _choose(run.rng, N, targets)
        draw_parameters(run.rng, control)
        for k in targets:
            control.F[k], control.CR[k] = uniform(run.rng), 1.0  # so row k of U is a whole mutant
        make_trials(run.rng, Scheme.RAND_1, X, 0, control.F, control.CR, 0, U)
        repair(run.rng, s.repair, run.box, U, X)
        done = 0
        for k in targets:
            evaluate(run, U[done:k], fu[done:k])
            orthogonal_crossover(run.rng, X[k], U[k], children)
            evaluate(run, children, fc)
            winner = best_of(fc)
            copy_row(children, winner, U, k)
            fu[k], control.CR[k], done = fc[winner], s.crossover, int(k) + 1
        evaluate(run, U[done:], fu[done:])
        select(X, f, U, fu, Ties.CHILD)
