"""Differential evolution.

Storn and Price, Journal of Global Optimization 11 (1997). The defaults are those of Gong, Cai
and Ling (2010). Self-adaptation is from Brest, Greiner, Bošković, Mernik and Žumer, IEEE
Transactions on Evolutionary Computation 10 (2006), and eigenvector crossover from Guo and Yang,
volume 19 (2015) of the same.
"""

from typing import NamedTuple

import numpy as np

from bbolab.algorithms.settings import (
    Method,
    Population,
    Probability,
    Share,
    require_donors,
    require_matrix,
    require_one_scale,
)
from bbolab.numerics.jit import Floats, Ints, compiled, kernel
from bbolab.numerics.random import Stream
from bbolab.operators.bounds import Repair, first_population
from bbolab.operators.control import Control, Draw, Interval, Update, draw_parameters, new_control
from bbolab.operators.covariance import new_frame, with_covariance
from bbolab.operators.differential import Scheme, make_trials
from bbolab.operators.evolution import compete, evolve
from bbolab.operators.selection import Ties, best_of
from bbolab.problems.ledger import Run, running


class Settings(NamedTuple):
    population: Population = 100
    scheme: Scheme = Scheme.RAND_1
    scale: Interval = Interval(0.1, 1.0)  # F
    scale_draw: Draw = Draw.INDIVIDUAL
    crossover: Probability = 0.9  # CR
    repair: Repair = Repair.REDRAW
    ties: Ties = Ties.CHILD
    update: Update = Update.DEFERRED
    pe: Share = 0.0  # the share of trials that cross along the population's eigenvectors


METHODS = {
    "de": Method("Differential evolution, DE/rand/1/bin (Storn and Price 1997)"),
    "jde": Method(
        "DE with self-adapting F and CR (Brest et al. 2006)",
        {"scale_draw": "self-adaptive", "repair": "reflect", "ties": "parent"},
    ),
}


def check(s: Settings, dim: int) -> None:
    require_donors(s.population, s.scheme)
    require_one_scale(s.scale_draw)
    if s.pe > 0:
        require_matrix(dim, "eigenvector crossover")
        if s.update == Update.IMMEDIATE:
            raise ValueError("with eigenvector crossover (pe), update must be 'deferred'")


@kernel
def _trials_of(
    rng: Stream, X: Floats, U: Floats, rows: Ints, terms: tuple[Scheme, int, Control]
) -> None:
    scheme, best, control = terms
    for i in rows:
        make_trials(rng, scheme, X, best, control.F, control.CR, i, U[i : i + 1])


@compiled
def search(run: Run, s: Settings) -> None:
    X, f = first_population(run, s.population)
    N, D = X.shape
    batch = N if s.update == Update.DEFERRED else 1
    U, fu = np.empty((batch, D)), np.empty(batch)
    control, frame = new_control(N, s.scale_draw, s.scale, s.crossover), new_frame(s.pe, N, D)
    while running(run):
        draw_parameters(run.rng, control)
        if frame is None:
            for first in range(0, N, batch):
                evolve(run, s.scheme, control, s.repair, s.ties, first, X, f, U, fu)
        else:
            terms = s.scheme, best_of(f), control
            with_covariance(frame, _trials_of, run.rng, X, U, np.arange(N), (terms, terms))
            compete(run, control, s.repair, s.ties, 0, X, f, U, fu)
