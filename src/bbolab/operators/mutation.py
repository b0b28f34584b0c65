"""BBO's mutation, its rates, and the clearing of duplicates."""

import numpy as np

from bbolab.numerics.chunks import chunks
from bbolab.numerics.elementary import log
from bbolab.numerics.jit import Floats, Ints, inlined, kernel
from bbolab.numerics.lanes import any_of, ramp, spread, to_bits, to_real, total
from bbolab.numerics.random import GAMMA, Stream, below, cauchy, normal, uniform
from bbolab.operators.bounds import random_value, random_values
from bbolab.operators.choice import Choice
from bbolab.operators.habitats import Species, species_count


class Mutation(Choice):
    """What becomes of a mutated variable. Steps are not scaled to its range."""

    UNIFORM = "uniform"  # redrawn
    GAUSSIAN = "gaussian"
    CAUCHY = "cauchy"


class Rates(Choice):
    """How the mutation rate depends on rank."""

    FLAT = "flat"  # m_max
    SPECIES = "species"  # m_max (1 − P/P_max), with P the probability of the species count
    WORSE_HALF = "worse-half"  # the same, and zero in the better half
    SPECIES_AS_PRINTED = "feng-eq-2"  # m_max (1 − P)/P_max, about 12 m_max for 100 habitats


class Clearing(Choice):
    """What becomes of the later of two equal habitats."""

    NONE = "none"
    VARIABLE = "variable"  # one variable is redrawn
    HABITAT = "habitat"  # all are


@kernel
def update_rates(
    rule: Rates, species: Species, m_max: float | None, P: Floats, shares: Floats
) -> float:
    """Advance P, by rank, one generation. Returns the highest rate, and sets each rank's share."""
    if m_max is None:
        return 0.0
    if rule == Rates.FLAT:
        return m_max
    n, richer, sum_of_P, highest = len(P), 0.0, 0.0, 0.0
    for r in range(n):  # λ + μ = 1, so all of P[r] moves to its neighbours
        S, poorer = species_count(species, n, r), P[r + 1] if r + 1 < n else 0.0
        richer, P[r] = P[r], (n - S + 1) * poorer + (S + 1) * richer
        sum_of_P, highest = sum_of_P + P[r], max(highest, P[r])
    for k in chunks(n):
        shares[k] = 1.0 - P[k] / (sum_of_P if rule == Rates.SPECIES_AS_PRINTED else highest)
        P[k] /= sum_of_P
    if rule == Rates.WORSE_HALF:
        for r in range((n + 1) // 2 - 1):
            shares[r] = 0.0
    return min(m_max * sum_of_P / highest, 1.0) if rule == Rates.SPECIES_AS_PRINTED else m_max


@kernel
def mutate(
    rng: Stream,
    kind: Mutation,
    rate: float | None,
    shares: Floats,
    rank: Ints,
    box: Floats,
    U: Floats,
) -> None:
    """Mutate each variable of habitat i with probability rate·shares[rank[i]].

    The gap between two variables that pass a test against `rate` is geometric, so it is skipped.
    """
    if rate is None:
        return
    if 1.0 - rate == 1.0:
        return
    mean_gap, site = -1.0 / log(1.0 - rate), -1
    while True:
        site += 1 + int(min(-log(1.0 - uniform(rng)) * mean_gap, U.size))
        if site >= U.size:
            return
        i, d = divmod(site, U.shape[1])
        if uniform(rng) < shares[rank[i]]:
            if kind == Mutation.UNIFORM:
                U[i, d] = random_value(rng, box, d)
            else:
                U[i, d] += normal(rng) if kind == Mutation.GAUSSIAN else cauchy(rng)


@inlined
def equal_rows(X: Floats, a: int, Y: Floats, b: int) -> bool:
    """Whether X[a] = Y[b]."""
    differs = spread(False)
    for j in chunks(X.shape[1]):
        differs |= X[a, j] != Y[b, j]
    return not any_of(differs)


@inlined
def _hash(X: Floats, i: int) -> float:
    mixed = spread(0)
    for j in chunks(X.shape[1]):
        mixed = (mixed + to_bits(X[i, j] + 0.0)) * GAMMA
    return total(to_real(mixed * (2 * ramp() + 1) >> 14))


@kernel
def clear_duplicates(rng: Stream, rule: Clearing, box: Floats, X: Floats, keys: Floats) -> None:
    """Change every row that equals an earlier one. `keys` is room for a number per row."""
    if rule == Clearing.NONE:
        return
    for b in range(len(X)):
        keys[b] = _hash(X, b)
    for b in range(1, len(X)):
        suspect = spread(False)
        for earlier in chunks(b):
            suspect |= earlier.inside & (keys[earlier] == keys[b])
        for a in range(b if any_of(suspect) else 0):
            if keys[a] == keys[b] and equal_rows(X, a, X, b):
                if rule == Clearing.VARIABLE:
                    d = below(rng, X.shape[1])
                    X[b, d] = random_value(rng, box, d)
                else:
                    for j in chunks(X.shape[1]):
                        X[b, j] = random_values(rng, box, j)
                keys[b] = np.nan
                break
