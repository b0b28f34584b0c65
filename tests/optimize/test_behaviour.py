"""The measures of exploration and exploitation, on searches whose behaviour is known."""

import numpy as np
import pytest

import bbolab
from bbolab.algorithms.registry import configure
from bbolab.numerics.seeds import Seeds
from bbolab.optimize.behaviour import observe
from bbolab.optimize.python_search import PythonSearch
from bbolab.optimize.solve import solve

BUDGET, DIM = 3000, 30


def random_search(problem, rng):
    problem(rng.uniform(problem.lower, problem.upper, (BUDGET, DIM)))


def hill_climber(problem, rng):
    """The (1+1) strategy with the one-fifth rule."""
    x, step = rng.uniform(problem.lower, problem.upper), 0.01 * (problem.upper - problem.lower)
    cost = problem(x)
    for _ in range(BUDGET - 1):
        y = np.clip(x + step * rng.normal(size=DIM), problem.lower, problem.upper)
        better = (new := problem(y)) < cost
        x, cost, step = (y, new, step * 1.04) if better else (x, cost, step * 0.99)


def measured(measure, search, function):
    searcher, problem = PythonSearch(search, search.__name__, {}), bbolab.problem("yao", function)
    runs = (Seeds.derive(str(k), measure) for k in range(3))
    return np.mean([observe(measure, searcher, problem, BUDGET, s, 0).measured for s in runs])


@pytest.mark.parametrize("function", [1, 9])
def test_the_measures_tell_random_search_from_a_hill_climber(function):
    records = np.sum(1 / np.arange(1, BUDGET + 1))  # expected in a sequence in random order
    assert measured("spread", random_search, function) == pytest.approx(1, abs=0.03)
    assert measured("improvement", random_search, function) == pytest.approx(records / BUDGET, 0.5)
    assert measured("spread", hill_climber, function) < 0.05
    assert 0.1 < measured("improvement", hill_climber, function) < 0.3


@pytest.mark.parametrize("method", ["de", "hbd"])
def test_observing_a_run_does_not_change_it(method):
    terms = configure(method, {}, DIM), bbolab.problem("yao", 9), BUDGET, Seeds(1, 2, 3), 1e-8
    plain, observed = solve(*terms), observe("spread", *terms)
    assert (observed.error, observed.x.tolist()) == (plain.error, plain.x.tolist())
    assert observed.curve.shape == plain.curve.shape
    assert observed.measured == pytest.approx(observed.curve[1:].mean())
