"""Single operators against NumPy, SciPy and closed forms."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bbolab.algorithms.kbbo import kalman
from bbolab.numerics.random import stream
from bbolab.operators import mutation
from bbolab.operators.bounds import Repair, repair
from bbolab.operators.covariance import new_frame, with_covariance
from bbolab.operators.habitats import Donor, Immigration, Model, Species, new_habitats
from bbolab.operators.migration import Migration, Style, migrate
from bbolab.operators.roulette import new_wheel
from bbolab.operators.selection import Elitism, keep_best, keep_elites, sort

quick = settings(max_examples=80, deadline=None, derandomize=True)
costs = st.lists(
    st.sampled_from([0.0, 1, 2, 3, np.inf]) | st.floats(-9, 9), min_size=3, max_size=40
)


def box(dim):
    return np.array([[0.0], [1], [0], [1]]).repeat(dim, axis=1)


@quick
@given(costs)
def test_sort_is_numpys_stable_sort(f):
    rank, order = np.empty((2, len(f)), np.int64)
    sort(np.array(f), rank, order)
    assert order.tolist() == np.argsort(f, kind="stable").tolist()
    assert rank[order].tolist() == list(range(len(f)))


@quick
@given(costs, st.randoms(use_true_random=False))
def test_survivors(parents, random):
    f, fu = np.array(parents, float), np.array([random.choice(parents) + 0.5 * k for k in parents])
    n, elites = len(f), np.argsort(f)[:2]
    for rule, expected in [
        (Elitism.REPLACE_WORST, [*np.sort(fu)[:-2], *f[elites]]),
        (Elitism.IF_BETTER, np.sort([*fu, *f[elites]])[:n]),
    ]:
        U, kept = fu[:, None].copy(), fu.copy()
        keep_elites(stream(1), rule, elites, f[:, None].copy(), f, U, kept)
        assert sorted(kept) == sorted(expected) == sorted(U[:, 0])
    X, kept = f[:, None].copy(), f.copy()
    keep_best(X, kept, fu[:, None].copy(), fu, np.empty((3, n), np.int64))
    assert sorted(kept) == sorted([*f, *fu])[:n] == sorted(X[:, 0])


@quick
@given(st.lists(st.integers(0, 9), min_size=1, max_size=60).filter(any))
def test_the_wheel_holds_the_weights(weights):
    wheel, n = new_wheel(np.array(weights, float)), len(weights)
    keep = (wheel >> 31) / 2**31
    shares = keep + np.bincount(wheel % 2**31, 1 - keep, n)
    np.testing.assert_allclose(shares / n, np.divide(weights, sum(weights)), atol=1e-9)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (Repair.CLAMP, [0, 0.3, 1, 1]),
        (Repair.REFLECT, [0.25, 0.3, 0.5, 0]),
        (Repair.MIDPOINT, [0.25, 0.3, 0.75, 0.75]),
    ],
)
def test_repair(rule, expected):
    U = np.array([[-0.25, 0.3, 1.5, 9, np.nan]])
    repair(stream(1), rule, box(5), U, np.full((1, 5), 0.5))
    assert U[0, :4].tolist() == expected
    assert 0 <= U[0, 4] <= 1


def test_species_probabilities_approach_the_binomial():
    P, shares = np.full(50, 1 / 50), np.ones(50)
    for _ in range(300):
        mutation.update_rates(mutation.Rates.SPECIES, Species.ONE_FEWER, 0.001, P, shares)
    steady = stats.binom.pmf(np.arange(49, -1, -1), 50, 0.5)
    np.testing.assert_allclose(shares, 1 - steady / steady.max(), atol=1e-3)
    printed = mutation.Rates.SPECIES_AS_PRINTED
    rate = mutation.update_rates(printed, Species.ONE_FEWER, 0.001, P, shares)
    np.testing.assert_allclose(rate * shares, 0.001 * (1 - steady) / steady.max(), rtol=1e-3)


@pytest.mark.parametrize("rate", [0.05, 1.0])
@pytest.mark.parametrize("kind", mutation.Mutation)
def test_mutation_rates_and_steps(kind, rate):
    U, shares, rank = np.zeros((3, 20_000)), np.array([0, 0.5, 1]), np.array([2, 0, 1])
    mutation.mutate(stream(1), kind, rate, shares, rank, box(20_000), U)
    np.testing.assert_allclose(np.mean(U != 0, axis=1), rate * shares[rank], rtol=0.15)
    law = {"uniform": "uniform", "gaussian": "norm", "cauchy": "cauchy"}[kind.label]
    assert stats.kstest(U[U != 0], law).pvalue > 1e-3


def test_only_later_duplicates_change_and_in_one_variable():
    rows = np.random.default_rng(1).random((4, 11))
    rows[3] = rows[0][::-1]  # a permutation is no duplicate
    before = rows[[0, 1, 0, 2, 3, 1, 0, 0, 2, 2, 3]]
    X = before.copy()
    mutation.clear_duplicates(stream(1), mutation.Clearing.VARIABLE, box(11), X, np.empty(11))
    assert np.sum(before != X, axis=1).tolist() == [0, 0, 1, 0, 0, 1, 1, 1, 1, 1, 1]


def test_the_kalman_filter_without_drift_is_the_running_mean():
    measurements = np.random.default_rng(1).normal(size=9)
    estimate, variance = measurements[0], 1.0
    for y in measurements[1:]:
        estimate, variance = kalman(estimate, variance, y)
    assert (estimate, variance) == pytest.approx((measurements.mean(), 1 / 9))


@numba.njit
def children(rng, frame, migration, X, repeats):
    U = np.empty((repeats, *X.shape))
    for k in range(repeats):
        with_covariance(frame, migrate, rng, X, U[k], np.arange(len(X)), (migration, migration))
    return U


@pytest.mark.parametrize(("pe", "invariant"), [(1.0, True), (None, False)])
def test_covariance_migration_commutes_with_rotation(pe, invariant):
    # The eigenvectors come in no fixed order, so the sets of possible children are compared.
    X = np.random.default_rng(1).normal(size=(3, 2)) * [1, 4]
    R = stats.special_ortho_group.rvs(2, random_state=1)
    habitats = new_habitats(3, 2, Model.LINEAR, Species.FULL, Immigration.ALWAYS, Donor.ROULETTE)
    habitats.rank[:] = habitats.order[:] = range(3)
    terms = new_frame(pe, 3, 2), Migration(habitats, Style.PLAIN)
    plain = children(stream(1), *terms, X, 200).reshape(-1, 2)
    turned = (children(stream(2), *terms, X @ R, 200) @ R.T).reshape(-1, 2)
    distances = np.linalg.norm(plain[:, None] - turned, axis=2)
    assert (max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-12) == invariant
