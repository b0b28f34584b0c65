"""The tests between two samples of runs, on many resamples at once.

A resample is a row of weights: how often it holds each run. The runs themselves are a row of ones.
So the values are sorted once, however many resamples there are. A statistic is negative where the
first sample is the lower one, and every p is two-sided.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from bbolab.analysis.exact import rank_sum_p, signed_rank_p
from bbolab.analysis.ties import tied
from bbolab.studies.tables import Test

Array = NDArray[np.float64]
_EXACT_UP_TO = 15  # non-zero differences; as in MATLAB's signrank, which Wang's p values match
_EXACT_RUNS = 8  # in the smaller of two samples without ties, as in SciPy


class Runs(NamedTuple):
    """One value a run, and one row of weights a resample."""

    values: Array
    weights: Array

    @classmethod
    def whole(cls, values: ArrayLike) -> "Runs":
        """The runs as they are."""
        numbers = np.asarray(values, dtype=float)
        return cls(numbers, np.ones((1, len(numbers))))


def shares_of(weights: Array) -> Array:
    """Each run's share of each resample."""
    with np.errstate(invalid="ignore"):
        return weights / weights.sum(axis=1, keepdims=True)


def means(runs: Runs, shares: Array | None = None) -> Array:
    """Each resample's mean. It is exact for equal values. A caller may know `shares_of`."""
    values, weights = runs
    finite = np.isfinite(values)
    least = values[np.abs(values).argmin()] if finite.any() else 0.0
    least *= (np.sign(values) == np.sign(least)).all()  # so negating the values negates the mean
    shares = shares_of(weights) if shares is None else shares
    found = least + (shares * np.where(finite, values - least, 0)).sum(axis=1)
    for value in () if finite.all() else np.unique(values[~finite]):
        found = np.where(weights[:, values == value].any(axis=1), value, found)
    return found


def _moments(runs: Runs) -> tuple[Array, Array, Array]:
    """Means, deviations and sizes, without the underflow of squaring errors such as 1e-200."""
    mean, size = means(runs), runs.weights.sum(axis=1)
    gaps = np.where(runs.weights > 0, runs.values - mean[:, None], 0)
    unit = np.abs(gaps).max(axis=1, initial=0)
    squares = (runs.weights * (gaps / np.where(unit > 0, unit, 1)[:, None]) ** 2).sum(axis=1)
    return mean, unit * np.sqrt(squares / (size - 1)), size


def _student(t: Array, freedom: Array, equal: NDArray[np.bool_]) -> tuple[Array, Array]:
    p = np.where(np.isinf(t), 0.0, 2 * special.stdtr(freedom, -np.abs(t)))
    return np.where(equal, 0.0, t), np.where(equal, 1.0, p)


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def _t(first: Runs, second: Runs) -> tuple[Array, Array]:
    (m1, s1, n1), (m2, s2, n2) = _moments(first), _moments(second)
    freedom = n1 + n2 - 2
    pooled = np.hypot(s1 * np.sqrt((n1 - 1) / freedom), s2 * np.sqrt((n2 - 1) / freedom))
    return _student((m1 - m2) / pooled / np.sqrt(1 / n1 + 1 / n2), freedom, tied(m1) == tied(m2))


def differences(first: Array, second: Array) -> Array:
    """`first` less `second`, both `tied`. Two infinite errors are equal."""
    return tied(np.subtract(first, second, where=first != second, out=np.zeros(first.shape)))


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def _paired_t(gaps: Runs) -> tuple[Array, Array]:
    mean, sd, size = _moments(gaps)
    return _student(mean / sd * np.sqrt(size), size - 1, (mean == 0) | ~gaps.weights.any(axis=1))


def _weight_below(values: Array, runs: Runs) -> tuple[Array, Array]:
    """By value and resample: the weight of the runs below it, and of those up to it."""
    order = np.argsort(runs.values)
    sums = np.zeros((len(order) + 1, len(runs.weights)))
    if len(runs.weights) == 1:
        np.cumsum(runs.weights[0, order], out=sums[1:, 0])
    else:  # several times as fast as cumsum along the first axis
        for before, after, run in zip(sums, sums[1:], order.tolist(), strict=False):
            np.add(before, runs.weights[:, run], out=after)
    ascending = runs.values[order]
    return sums[ascending.searchsorted(values)], sums[ascending.searchsorted(values, "right")]


def _sum_of_products(*factors: Array) -> Array:
    """By resample. Weights and ranks are multiples of a half, so the sum is exact in any order."""
    return np.einsum(",".join(["ij"] * len(factors)) + "->i", *factors)


def signed_rank_sums(
    gaps: Array, ranks: Array, weights: Array, exact: bool | None = None
) -> tuple[Array, Array, Array]:
    """The rank sums of the negative and of the positive gaps, and p. Zero gaps have no weight."""
    sides = (np.broadcast_to(1.0 * side, ranks.shape) for side in (gaps < 0, gaps > 0))
    plus, minus = (_sum_of_products(weights, ranks, side) for side in sides)
    sd = np.sqrt(_sum_of_products(weights, ranks, ranks))
    p = 2 * special.ndtr(-np.abs(plus - minus) / np.where(sd > 0, sd, 1))
    size = weights.sum(axis=1)
    rows = np.flatnonzero((size > 0) & (size <= _EXACT_UP_TO if exact is None else exact))
    if rows.size:
        order = rows[:, None], np.argsort(ranks[rows], axis=1)
        counts = weights[order].astype(int)
        doubled = np.repeat((2 * ranks[order]).astype(int).ravel(), counts.ravel()).tolist()
        ends = counts.sum(axis=1).cumsum().tolist()
        least = (2 * np.minimum(plus, minus)[rows]).astype(int).tolist()
        p[rows] = [
            signed_rank_p(tuple(doubled[start:end]), bound)
            for start, end, bound in zip([0, *ends], ends, least, strict=False)
        ]
    return plus, minus, p


def _signed_rank(gaps: Runs) -> tuple[Array, Array]:
    values, weights = gaps.values[gaps.values != 0], gaps.weights[:, gaps.values != 0]
    below, up_to = _weight_below(np.abs(values), Runs(np.abs(values), weights))
    plus, minus, p = signed_rank_sums(values, (below + up_to + 1).T / 2, weights)
    return minus - plus, p


def _cubes_of_ties(first: Runs, second: Runs) -> Array:
    """By resample: the sum over all values of the cube of the weight that each has."""
    values, counts = np.unique(np.append(first.values, second.values), return_counts=True)
    cubes = sum(_sum_of_products(w, w, w) for _, w in (first, second))
    for value in values[counts > 1]:
        equal = np.hstack([weights[:, own == value] for own, weights in (first, second)])
        joint = equal.sum(axis=1)
        cubes += joint * joint * joint - _sum_of_products(equal, equal, equal)
    return np.asarray(cubes)


def _rank_sum(first: Runs, second: Runs) -> tuple[Array, Array]:
    n1, n2 = first.weights.sum(axis=1), second.weights.sum(axis=1)
    beaten = sum(_sum_of_products(first.weights, w.T) for w in _weight_below(first.values, second))
    statistic, n = (beaten - n1 * n2) / 2, n1 + n2
    ties = _cubes_of_ties(first, second) - n
    variance = n1 * n2 / 12 * (n + 1 - ties / np.maximum(n * (n - 1), 1))
    z = np.maximum(np.abs(statistic) - 0.5, 0) / np.sqrt(np.where(variance > 0, variance, 1))
    p = 2 * special.ndtr(-z)
    for row in np.flatnonzero((ties == 0) & (np.minimum(n1, n2) <= _EXACT_RUNS) & (n1 * n2 > 0)):
        own, other = (values[weights[row] > 0] for values, weights in (first, second))
        p[row] = rank_sum_p(tuple((np.argsort(np.append(own, other)) < len(own)).tolist()))
    return statistic, p


def compare_runs(test: Test, first: Runs, second: Runs) -> tuple[Array, Array]:
    """Each resample's statistic and p. Paired tests take the runs that both samples have."""
    first, second = (Runs(tied(values), weights) for values, weights in (first, second))
    if test in ("t", "rank-sum"):
        return (_t if test == "t" else _rank_sum)(first, second)
    shorter = min(first, second, key=lambda runs: len(runs.values))
    size = len(shorter.values)
    gaps = Runs(differences(first.values[:size], second.values[:size]), shorter.weights)
    return (_paired_t if test == "paired t" else _signed_rank)(gaps)
