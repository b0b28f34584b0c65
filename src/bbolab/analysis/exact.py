"""Null distributions of rank tests that stay right with ties and with few problems."""

import math
from functools import lru_cache
from itertools import permutations

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

_STATES = 400_000  # the most partial rank sums that one step of the exact Friedman test may hold
_SHUFFLES, _ENOUGH = 20_000, 20  # in its place; and the fewest hits that give a usable p


@lru_cache(maxsize=2**10)
def _subset_sums(doubled: tuple[int, ...], width: int) -> int:
    """The digits of this integer, in base 2^width, count the subsets with each sum."""
    counts = 1
    for rank in doubled:
        counts += counts << (width * rank)
    return counts


@lru_cache(maxsize=2**16)
def signed_rank_p(doubled: tuple[int, ...], least: int) -> float:
    """Twice the chance that a random subset of the doubled ranks sums to at most `least`."""
    counts = _subset_sums(doubled, width := len(doubled) + 2)
    lowest = counts & ((1 << width * (least + 1)) - 1)
    return min(1.0, 2 * (lowest % ((1 << width) - 1)) / 2 ** len(doubled))


@lru_cache(maxsize=2**12)
def rank_sum_p(order: tuple[bool, ...]) -> float:
    """Mann and Whitney's exact p, from which places in the joint order the first sample has."""
    first = np.array(order)
    samples = np.flatnonzero(first), np.flatnonzero(~first)
    return float(stats.mannwhitneyu(*samples, method="exact").pvalue)


def _enumerated(doubled: NDArray[np.int64], observed: int) -> float | None:
    problems, count = doubled.shape
    base = 2 * count * problems + 1
    if math.factorial(count) ** 2 > 2 * _STATES or base**count >= 2**63:
        return None
    orders = np.array(list(permutations(range(count))))
    sums, chances = np.sort(doubled[:1]), np.ones(1)
    for row in doubled[1:]:
        if len(sums) * len(orders) > _STATES:
            return None
        grown = np.sort((sums[:, None] + row[orders]).reshape(-1, count))
        codes = grown @ base ** np.arange(count)
        _, firsts, where = np.unique(codes, return_index=True, return_inverse=True)
        sums = grown[firsts]
        chances = np.bincount(where, np.repeat(chances, len(orders))) / len(orders)
    return min(1.0, float(chances[(sums**2).sum(axis=1) >= observed].sum()))


def friedman_p(places: NDArray[np.float64]) -> tuple[float, str]:
    """Friedman's p for the ranks of algorithms (columns) on problems (rows), and how it was found.

    χ² serves beyond ten problems and six algorithms, and where shuffles show p to be below 0.001.
    """
    problems, count = places.shape
    spread = float(((places - (count + 1) / 2) ** 2).sum())
    if not spread:
        return 1.0, "exact"
    between = float(((places.sum(axis=0) - problems * (count + 1) / 2) ** 2).sum())
    approximate = float(special.chdtrc(count - 1, (count - 1) * between / spread))
    if problems > 10 and count > 6:
        return approximate, "χ²"
    doubled = np.rint(2 * places).astype(np.int64)
    observed = int((doubled.sum(axis=0) ** 2).sum())
    if (exact := _enumerated(doubled, observed)) is not None:
        return exact, "exact"
    rng, sums = np.random.default_rng(0), np.zeros((_SHUFFLES, count), np.int64)
    for row in doubled:
        sums += rng.permuted(np.broadcast_to(row, sums.shape), axis=1)
    hits = int(((sums**2).sum(axis=1) >= observed).sum())
    if hits < _ENOUGH:
        return min(approximate, _ENOUGH / _SHUFFLES), "χ²"
    return (hits + 1) / (_SHUFFLES + 1), f"from {_SHUFFLES:,} shuffles"
