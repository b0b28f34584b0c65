from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bbolab.analysis.statistics import (
    Sample,
    compare,
    describe,
    fisher_test,
    friedman,
    places,
    signed_ranks,
    welch_test,
)
from bbolab.analysis.ties import tied
from bbolab.analysis.weighted import Runs, compare_runs

TESTS = ("t", "paired t", "signed-rank", "rank-sum")
errors = st.sampled_from([0.0, 1e-200, 3e-200, 1e-8, 0.5, 1.0, 2.0, 7.0, 1e30])
pairs = st.lists(st.tuples(errors, errors), min_size=1, max_size=20)


@pytest.mark.parametrize(("test", "runs", "error"), [*product(TESTS, (1, 6, 50), (0.0, 20.9))])
def test_equal_runs_tie(test, runs, error):
    outcome = compare(test, [error] * runs, [error] * runs)
    assert (outcome.p, outcome.mark()) == (1, "=")


@pytest.mark.parametrize("test", TESTS)
@settings(derandomize=True, deadline=None, max_examples=40)
@given(pairs)
def test_swapping_two_algorithms_mirrors_the_result(test, runs):
    first, second = np.array(runs).T
    forth, back = compare(test, first, second), compare(test, second, first)
    np.testing.assert_allclose([forth.statistic, forth.p], [-back.statistic, back.p])
    assert {forth.mark(), back.mark()} in ({"="}, {"+", "-"})


@pytest.mark.parametrize(("zeros", "exact"), [*product(("drop", "split"), (False, True))])
@settings(derandomize=True, deadline=None, max_examples=25)
@given(pairs)
def test_swapping_exchanges_the_rank_sums(zeros, exact, means):
    first, second = np.array(means).T
    plus, minus, p = signed_ranks(first, second, zeros, exact)
    assert signed_ranks(second, first, zeros, exact) == pytest.approx((minus, plus, p))


@pytest.mark.parametrize("test", TESTS)
def test_the_scale_of_the_errors_does_not_matter(test):
    first, second = np.random.default_rng(1).random((2, 30)) + np.array([[0], [0.5]])
    plain = compare(test, first, second)
    assert plain.mark() == "+"
    for scale in (1e-250, 1e250):
        assert compare(test, first * scale, second * scale) == pytest.approx(plain, rel=1e-6)


@pytest.mark.parametrize("test", TESTS)
def test_always_zero_beats_always_one(test):
    assert compare(test, np.zeros(25), np.ones(25)).mark() == "+"


@pytest.mark.parametrize("test", TESTS)
def test_infinite_errors_do_not_stop_a_test(test):
    assert compare(test, [np.inf] * 8, [np.inf] * 8).mark() == "="
    assert compare(test, np.arange(8.0), [np.inf] * 8).mark() != "-"


def test_t_tests_equal_scipys_on_the_raw_runs():
    first, second = np.random.default_rng(2).lognormal(size=(2, 30))
    assert compare("t", first, second) == pytest.approx(stats.ttest_ind(first, second)[:2])
    assert compare("paired t", first, second) == pytest.approx(stats.ttest_rel(first, second)[:2])
    assert describe(first) == pytest.approx((first.mean(), first.std(ddof=1), 30))


def test_signed_rank_p_values_are_those_that_wang_prints():
    """Its smallest p for 25 runs, and its p for five and for seven equal differences."""
    assert compare("signed-rank", np.zeros(25), np.arange(1, 26)).p == pytest.approx(
        12e-6, abs=5e-7
    )
    for differing, p in ((5, 0.0625), (7, 0.015625)):
        assert compare("signed-rank", np.zeros(25), np.arange(25) < differing).p == pytest.approx(p)


def test_post_hoc_tests_on_a_worked_example():
    """Ranks 1, 2 and 3 on eight problems: the standard error is 0.5, so z is 2 and 4."""
    ranking = friedman(np.tile([0.1, 0.3, 0.2], (8, 1)))
    two, four = 0.04550026, 6.334248e-5
    np.testing.assert_allclose(ranking.ranks, [1, 3, 2])
    np.testing.assert_allclose(ranking.p, 6.0**-7)  # every problem has the first one's order
    np.testing.assert_allclose(ranking.bonferroni_dunn, [np.nan, 2 * four, 2 * two], rtol=1e-6)
    np.testing.assert_allclose(ranking.holm, [np.nan, 2 * four, two], rtol=1e-6)


def test_friedman_ties_zeros_and_errors_below_the_floor():
    assert friedman(np.zeros((5, 3))).p == 1
    assert friedman([[1e-20, 1e-12, 1]], floor=1e-10).ranks.tolist() == [1.5, 1.5, 3]
    assert friedman([[0, 1]] * 6).p == pytest.approx(2 / 2**6)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.floats(allow_nan=False, min_value=-1e300, max_value=1e300))
def test_rounding_is_pythons_to_ten_digits(value):
    assert tied(value) == pytest.approx(float(f"{value:.9e}"), rel=2e-9, abs=0)
    assert tied(tied(value)) == tied(value)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("error", [300.0, 1000.0, 1e-200, -7.0])
def test_the_last_bit_wins_nothing_and_the_ninth_digit_does(test, error):
    for neighbour in np.nextafter(error, [-np.inf, np.inf]):
        assert compare(test, [error] * 25, [neighbour] * 25) == (0, 1)
        assert friedman([[error, neighbour]] * 9).ranks.tolist() == [1.5, 1.5]
        assert signed_ranks([error] * 9, [neighbour] * 9).p == 1
        assert welch_test(Sample(error, 0, 25), Sample(neighbour, 0, 25)).p == 1
    assert compare(test, [error] * 25, [error + abs(error) * 1e-8] * 25).mark() == "+"


@pytest.mark.parametrize("seed", range(12))
def test_the_tests_equal_scipys(seed):
    rng = np.random.default_rng(seed)
    size = (5, 12, 30)[seed % 3]
    a, b = (rng.lognormal(size=(2, size)) + np.array([[0], [0.4]])).round(1 if seed % 2 else 6)
    assert compare("rank-sum", a, b[1:]).p == pytest.approx(stats.mannwhitneyu(a, b[1:]).pvalue)
    welch = stats.ttest_ind(a, b[1:], equal_var=False)[:2]
    assert welch_test(describe(a), describe(b[1:])) == pytest.approx(welch)
    gaps = (a - b).round(6)[a != b]
    method = stats.PermutationMethod() if len(gaps) <= 15 else "asymptotic"
    if len(gaps) < 10 or len(gaps) > 15:
        expected = stats.wilcoxon(gaps, method=method).pvalue
        assert compare("signed-rank", a, b).p == pytest.approx(expected)


def test_the_exact_p_with_split_zeros_and_ties_counts_every_change_of_signs():
    gaps = np.array([0, 0, 0, 1, -1, 2, 2, -3, 4, 4, 5, 6.0])
    ranks = stats.rankdata(np.abs(gaps[1:]))[2:]  # one of three zeros is dropped
    sums = np.array([ranks @ signs for signs in product((-1, 1), repeat=9)])
    found = signed_ranks(gaps, np.zeros(12), "split", exact=True)
    assert (found.plus, found.minus) == (3.5 + 7 + 1.5, 66 - 12)
    assert found.p == pytest.approx(np.mean(np.abs(sums) >= found.minus - found.plus))


def test_friedmans_p_is_exact_on_few_problems():
    """Friedman's table has 0.052 for χ² = 6.33 with six problems and three algorithms."""
    table = np.array([[1, 2, 3]] * 4 + [[1, 3, 2], [2, 3, 1]])
    assert stats.friedmanchisquare(*table.T).statistic == pytest.approx(19 / 3)
    assert friedman(table).p == pytest.approx(0.052, abs=5e-4)
    tied_table = np.array([[1, 1, 2], [1, 2, 3], [2, 1, 3], [1, 3, 3]])
    places = stats.rankdata(tied_table, axis=1)
    squares = [(np.sum(rows, axis=0) ** 2).sum() for rows in product(*map(permutations, places))]
    assert friedman(tied_table).p == pytest.approx(np.mean(np.array(squares) >= squares[0]))


@pytest.mark.parametrize(("problems", "count", "method"), [(20, 6, "from"), (20, 8, "χ²")])
def test_friedmans_p_on_many_problems_is_near_scipys(problems, count, method):
    means = np.random.default_rng(3).integers(6, size=(problems, count))
    ranking = friedman(means)
    assert ranking.method.startswith(method)
    assert ranking.p == pytest.approx(stats.friedmanchisquare(*means.T).pvalue, abs=0.02)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("size", [3, 12, 30])
def test_weights_give_what_the_resampled_runs_give(test, size):
    rng = np.random.default_rng(size)
    a, b = rng.choice([0, 1e-200, 1, 2, *rng.random(size)], (2, size))
    drawn = rng.integers(size, size=(40, size))
    weights = np.array([np.bincount(row, minlength=size) for row in drawn], float)
    _, p = compare_runs(test, Runs(a, weights), Runs(b, weights))
    assert p == pytest.approx([compare(test, a[row], b[row]).p for row in drawn], abs=1e-9)


@pytest.mark.parametrize(("runs", "others"), [(6, 50), (30, 30), (300, 25)])
def test_fishers_test_equals_scipys(runs, others):
    for a, b in product((0, 1, runs // 2, runs), (0, 3, others // 2, others)):
        expected = stats.fisher_exact([[a, runs - a], [b, others - b]]).pvalue
        assert fisher_test(a, runs, b, others) == pytest.approx(expected)


def test_the_ranks_of_resamples_are_scipys():
    means = np.random.default_rng(1).choice([0, 1e-9, 1, 1 + 1e-12, 2, np.inf], (40, 5, 7))
    assert np.array_equal(
        places(means, 1e-8), stats.rankdata(np.maximum(means, 1e-8).round(9), axis=2)
    )
