"""The diagnoses' altered functions against their formulas, and against Chen's printed floor."""

import numpy as np
import pytest

from bbolab.problems import altered
from bbolab.problems.suites import SUITES, problem


@pytest.mark.parametrize(("suite", "inner", "last"), [("yao-gong", 10, 1), ("yao-chen", 1, 0)])
def test_f13(suite, inner, last):
    X = np.random.default_rng(1).uniform(-7, 7, (20, 30))
    waves, gaps = np.sin(3 * np.pi * X) ** 2, (X - 1) ** 2
    value = waves[:, 0] + (gaps[:, :-1] * (1 + inner * waves[:, 1:])).sum(1)
    value += gaps[:, -1] * (1 + last * np.sin(2 * np.pi * X[:, -1]) ** 2)
    expected = value / 10 + 100 * (np.maximum(abs(X) - 5, 0) ** 4).sum(1)
    np.testing.assert_allclose(problem(suite, 13)(X), expected, rtol=1e-13)


def test_the_misplaced_hole_gives_the_floor_that_chen_prints_on_f14():
    gap = problem("yao-chen", 14).optimum_value - problem("yao", 14).optimum_value
    assert gap == pytest.approx(5.97e-8, abs=5e-11)


@pytest.mark.parametrize("suite", altered.SUITES, ids=lambda suite: suite.name)
def test_optima_have_no_error_and_lie_in_the_box_but_for_the_confined_f7(suite):
    assert suite.name not in SUITES
    for function in suite.functions:
        p = problem(suite.name, function)
        assert p.error(p.optimum) == pytest.approx(0, abs=1e-14)
        inside = np.all((p.lower <= p.optimum) & (p.optimum <= p.upper))
        assert inside == (suite.name != "cec2005-confined")


@pytest.mark.parametrize("function", [2, 3])
def test_another_range_changes_no_value(function):
    altered, X = problem("yao-32", function), np.random.default_rng(1).uniform(-32, 32, (5, 30))
    assert {*altered.lower, *altered.upper} == {-32, 32}
    np.testing.assert_array_equal(altered(X), problem("yao", function)(X))
