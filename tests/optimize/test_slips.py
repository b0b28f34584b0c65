"""Arguments that are easily meant otherwise get a warning, and right ones get none."""

import multiprocessing
import random
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from scipy import stats

import bbolab

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
BOX, RNG = [(-5, 5)] * 3, np.random.default_rng(0)
minimize = partial(bbolab.minimize, method="de", budget=200, seed=1)


def bowl(x, *unused):
    return x @ x


def shaky(x, rng):
    return x @ x + rng.random()


def with_global(x):
    return shaky(x, RNG)


class Model:
    def __init__(self):
        self.parts = {"rng": random.Random(0)}

    def __call__(self, x):
        return shaky(x, self.parts["rng"])


@pytest.mark.parametrize(
    ("function", "args"),
    [
        (shaky, (np.random.default_rng(0),)),
        (partial(shaky, rng=np.random.RandomState(0)), ()),
        (with_global, ()),
        (Model(), ()),
        (lambda x, noise: noise.rvs(), (stats.norm(),)),
    ],
)
def test_a_generator_that_workers_copy(function, args):
    with pytest.warns(UserWarning, match="does not repeat"):
        minimize(function, BOX, args, workers=2)


def test_a_generator_under_a_pools_map():
    with multiprocessing.Pool(1) as processes, ThreadPoolExecutor(2) as threads:
        for pool in (processes, threads):
            with pytest.warns(UserWarning, match="does not repeat"):
                minimize(shaky, BOX, (RNG,), workers=pool.map)


def test_a_generator_that_is_unused_or_stays_here_gets_no_warning():
    assert (
        minimize(bowl, BOX, (RNG, random.SystemRandom()), workers=2).fun == minimize(bowl, BOX).fun
    )
    found = {minimize(shaky, BOX, (np.random.default_rng(0),), workers=w).fun for w in (1, map)}
    assert len(found) == 1


@pytest.mark.parametrize(("function", "optimum", "reached"), [(21, 700, True), (1, -1400, False)])
def test_a_target_that_looks_like_a_value(function, optimum, reached):
    problem = bbolab.problem("cec2013", function, 10)
    with pytest.warns(UserWarning, match="write target=1e-08"):
        result = minimize(problem, target=optimum + 1e-8, stop_at_target=True, budget=5000)
    assert result.success is reached and f"the error, which is {result.error:g}" in result.message
    assert minimize(problem, target=100).success


@pytest.mark.parametrize(
    ("integrality", "dim", "read"),
    [([1], 3, "every"), ([0], 3, "no variable"), (np.array([0, 1]), 2, r"only x\[1\]")],
)
def test_integrality_that_looks_like_indices(integrality, dim, read):
    with pytest.warns(UserWarning, match=f"not as indices, so {read}"):
        minimize(bowl, BOX[:dim], integrality=integrality)


@pytest.mark.parametrize("integrality", [True, 1, [True], [0, 1, 0], [False, True, True]])
def test_switches_get_no_warning(integrality):
    assert minimize(bowl, BOX, integrality=integrality).x[1].is_integer()


@pytest.mark.parametrize(
    ("fun", "bounds", "x0", "message"),
    [
        (bowl, [(1, 5)] * 2, [7, 1], r"x0\[0\] is 7.0, outside its bounds \[1, 5\]"),
        (bowl, zip([1, 1], [5, 5], strict=True), [1, 0], r"x0\[1\] .* \[1, 5\]"),
        (bowl, [(1.2, 5)], [1.3], r"whole number within its bounds \[1.2, 5\]"),
        (bbolab.problem("yao", 1, 2), None, [0, 101], r"\[-100, 100\]"),
    ],
)
def test_a_refused_x0_cites_the_bounds_as_given(fun, bounds, x0, message):
    with pytest.raises(ValueError, match=message):
        minimize(fun, bounds, integrality=True, x0=x0)
