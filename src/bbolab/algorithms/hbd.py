"""HBD: each generation of BSA is followed by a DE step on one of the worse individuals.

Wang, Zhong, Yin, Zhao, Wang and Xu, "A hybrid backtracking search optimization algorithm with
differential evolution", Mathematical Problems in Engineering (2015), Algorithm 3.
"""

from typing import NamedTuple

import numpy as np

from bbolab.algorithms.bsa import POPULATION
from bbolab.algorithms.settings import Method, Population, Probability, require_donors
from bbolab.numerics.elementary import cos_few_turns
from bbolab.numerics.jit import Floats, compiled, kernel
from bbolab.numerics.random import Stream, below, uniform
from bbolab.operators.backtracking import backtrack, new_history
from bbolab.operators.bounds import Repair, first_population
from bbolab.operators.choice import Choice
from bbolab.operators.control import Draw, Interval, draw_parameters, new_control
from bbolab.operators.differential import Scheme
from bbolab.operators.evolution import evolve
from bbolab.operators.selection import Ties
from bbolab.problems.ledger import Run, progress, running


class Schema(Choice):
    """When DE runs, and on whom."""

    ONE = "one"  # on one individual after each generation of BSA
    ALL = "all"  # on all of them
    ALL_SOMETIMES = "all-sometimes"  # on all, with the probability of Eq. 12
    LAST_THIRD = "last-third"  # on all, instead of BSA, in the last third of the budget


class Model(Choice):
    """p as a function of x = rank/N, counted from the worst."""

    LINEAR = "linear"  # x: Eq. 10
    QUADRATIC = "quadratic"  # x²
    SINUSOIDAL = "sinusoidal"  # (1 − cos πx)/2


class Pick(Choice):
    """In which order individuals take the test of Eq. 11, until one passes."""

    RANDOM = "random"
    IN_ORDER = "in-order"


class Settings(NamedTuple):
    population: Population = 30
    scheme: Scheme = Scheme.BEST_1
    scale: Interval = Interval(0.8, 0.8)  # F
    crossover: Probability = 0.9  # CR
    schema: Schema = Schema.ONE
    model: Model = Model.LINEAR
    pick: Pick = Pick.RANDOM
    repair: Repair = Repair.REDRAW


METHODS = {
    "hbd": Method("BSA with a DE/best/1 step on one individual (Wang et al. 2015)", POPULATION),
    "chbd": Method("HBD with DE/current-to-best/1", {**POPULATION, "scheme": "current-to-best/1"}),
    "bhbd": Method("HBD with DE/best/2", {**POPULATION, "scheme": "best/2"}),
    "ahbd": Method("HBD with DE on all individuals", {**POPULATION, "schema": "all"}),
    "pahbd": Method(
        "HBD with DE on all, ever more often", {**POPULATION, "schema": "all-sometimes"}
    ),
    "qhbd": Method("HBD with quadratic probabilities", {**POPULATION, "model": "quadratic"}),
    "shbd": Method("HBD with sinusoidal probabilities", {**POPULATION, "model": "sinusoidal"}),
    "bsade": Method(
        "BSA, then DE for the last third (Zhao et al. 2014), reconstructed",
        {**POPULATION, "schema": "last-third"},
    ),
}


def check(s: Settings, dim: int) -> None:
    require_donors(s.population, s.scheme)


@kernel
def pick_target(rng: Stream, model: Model, pick: Pick, f: Floats) -> int:
    """Eqs. 10 and 11. The best individual has p = 1, and is never picked."""
    N, i = len(f), -1
    while True:
        i = below(rng, N) if pick == Pick.RANDOM else (i + 1) % N
        rank = 0
        for k in range(N):
            rank += (f[k] > f[i]) | ((f[k] == f[i]) & (k >= i))
        p = rank / N
        if model == Model.QUADRATIC:
            p = p * p
        elif model == Model.SINUSOIDAL:
            p = 0.5 * (1.0 - cos_few_turns(0.5 * p))
        if uniform(rng) > p:
            return i


@compiled
def search(run: Run, s: Settings) -> None:
    P, f = first_population(run, s.population)
    history, T, ft = new_history(run, s.population), np.empty_like(P), np.empty_like(f)
    control = new_control(s.population, Draw.INDIVIDUAL, s.scale, s.crossover)
    while running(run):
        if s.schema != Schema.LAST_THIRD or progress(run) < 2 / 3:
            backtrack(run, s.repair, history, P, f, T, ft)
            if s.schema == Schema.LAST_THIRD:
                continue
        if s.schema == Schema.ALL_SOMETIMES and not uniform(run.rng) < progress(run):  # Eq. 12
            continue
        first, count = 0, s.population
        if s.schema == Schema.ONE:
            first, count = pick_target(run.rng, s.model, s.pick, f), 1
        draw_parameters(run.rng, control)
        evolve(run, s.scheme, control, s.repair, Ties.CHILD, first, P, f, T[:count], ft[:count])
