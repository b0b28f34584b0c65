"""What holds for every function of every suite."""

import pickle

import numpy as np
import pytest

import bbolab
from bbolab.problems.suites import RUNNABLE, SUITES

EVERY = [(name, f) for name in ("yao", "cec2005", "cec2013") for f in SUITES[name].functions]


@pytest.mark.parametrize(("suite", "function"), EVERY)
def test_the_optimum_has_the_optimum_value(suite, function):
    allowed = SUITES[suite].dimensions(function)
    for dim in allowed if len(allowed) < 5 else (1, 10, 30, 50, 100, 200):
        problem = bbolab.problem(suite, function, dim, noise=False)
        assert problem(problem.optimum) == pytest.approx(problem.optimum_value, abs=1e-9, rel=0)


@pytest.mark.parametrize(("suite", "function"), EVERY)
def test_a_value_depends_on_its_own_point_alone(suite, function):
    problem = bbolab.problem(suite, function, noise=False)
    X = np.random.default_rng(1).uniform(
        problem.start_lower, problem.start_upper, (11, problem.dim)
    )
    X[3], X[9] = np.nan, 1e30
    values = problem(X)
    np.testing.assert_equal(values, [problem(x) for x in X])
    assert np.isnan(values[3])


def test_tiny_errors_survive_the_bias():
    problem = bbolab.problem("cec2013", 1, 10)
    x = problem.optimum.copy()
    x[0] = np.nextafter(x[0], np.inf)
    assert 0 < problem.error(x) < 1e-27
    assert problem(x) == -1400


@pytest.mark.parametrize(("function", "start"), [(7, (0, 600)), (25, (2, 5))])
def test_unbounded_functions(function, start):
    problem = bbolab.problem("cec2005", function, 10)
    assert (problem.lower[0], problem.upper[0]) == (-np.inf, np.inf)
    assert (problem.start_lower[0], problem.start_upper[0]) == start


def test_a_run_leaves_the_start_range_of_an_unbounded_function():
    result = bbolab.minimize(bbolab.problem("cec2005", 7, 10), method="de", budget=50_000, seed=1)
    assert result.error < 2
    assert result.x.min() < 0


def test_a_problem_can_be_sent_to_another_process():
    problem = bbolab.problem("cec2005", 4, 10, noise=False)
    assert pickle.loads(pickle.dumps(problem))(np.ones(10)) == problem(np.ones(10))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("cec2017", 1), "yao, yao-shifted, yao-rotated, cec2005, cec2013"),
        (("yao", 24), "1 to 23"),
        (("yao", "1"), "1 to 23"),
        (("yao", True), "1 to 23"),
        (("yao", 1, 0), "1 to 10,000"),
        (("yao", 1, 2.5), "1 to 10,000"),
        (("yao", 14, 30), "it has 2"),
        (("cec2005", 15, 100), "10, 30, 50"),
        (("cec2013", 1, 20), "10, 30, 50"),
    ],
)
def test_errors_list_what_is_allowed(arguments, message):
    with pytest.raises(ValueError, match=message):
        bbolab.problem(*arguments)


@pytest.mark.parametrize("shape", [(), (9,), (10, 1), (2, 2, 10)])
def test_points_of_the_wrong_shape(shape):
    with pytest.raises(ValueError, match=r"\(10,\) or \(n, 10\)"):
        bbolab.problem("yao", 1, 10)(np.zeros(shape))


@pytest.mark.parametrize("suite", RUNNABLE.values(), ids=RUNNABLE)
def test_a_suite_knows_each_minimum_without_building_the_function(suite):
    for function in suite.functions:
        built = bbolab.problem(suite.name, function)
        assert suite.minimum(function, built.dim) == built.optimum_value
