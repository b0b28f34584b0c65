"""Migration rates, and the copying of variables from emigrating habitats.

Rates depend on rank alone, so they and the roulette wheel are built once. An operator marks the
variables that immigrate, and `emigrate` then serves them all without a branch.
"""

from typing import NamedTuple

import numpy as np

from bbolab.numerics.chunks import Chunk, append_where, chunks
from bbolab.numerics.elementary import cos_few_turns
from bbolab.numerics.jit import Floats, Ints, compiled, inlined, kernel
from bbolab.numerics.lanes import Mask
from bbolab.numerics.primitives import WIDTH
from bbolab.numerics.random import Stream, words
from bbolab.operators.choice import Choice
from bbolab.operators.roulette import new_wheel, spin


class Model(Choice):
    """μ as a function of the species count S. Always λ = 1 − μ."""

    LINEAR = "linear"  # S/N
    SINUSOIDAL = "sinusoidal"  # (1 − cos(πS/N))/2


class Species(Choice):
    """The species count S of the best habitat. Each next one has one fewer."""

    FULL = "N"
    ONE_FEWER = "N-1"


class Immigration(Choice):
    """The probability that a variable immigrates."""

    PLAIN = "plain"  # λ
    SCALED = "scaled"  # λ, stretched to run from 0 to 1
    ALWAYS = "always"


class Donor(Choice):
    """How the emigrating habitat is found. A tested donor is used with its own probability μ."""

    ROULETTE = "roulette"
    ROULETTE_TESTED = "roulette-tested"
    UNIFORM_TESTED = "uniform-tested"


class Habitats(NamedTuple):
    """The rates are listed by rank, best first."""

    immigration: Floats
    emigration: Floats
    acceptance: float  # the chance that a donor passes its test
    wheel: Ints
    rank: Ints
    order: Ints
    marks: Ints
    draws: Ints


@inlined
def species_count(species: Species, size: int, rank: int) -> int:
    """S."""
    return size - rank - (species == Species.ONE_FEWER)


@compiled
def new_habitats(
    size: int, dim: int, model: Model, species: Species, immigration: Immigration, donor: Donor
) -> Habitats:
    """The rates and the wheel.

    Drawing a donor with weight w and testing it against μ is the same as one test against
    Σwμ/Σw, followed by a wheel on wμ.
    """
    lam, mu, weights = np.full(size, 1.0), np.empty(size), np.empty(size)
    offered = accepted = 0.0
    for r in range(size):
        share = species_count(species, size, r) / size
        mu[r] = share if model == Model.LINEAR else 0.5 * (1.0 - cos_few_turns(0.5 * share))
        w = 1.0 if donor == Donor.UNIFORM_TESTED else mu[r]
        weights[r] = w if donor == Donor.ROULETTE else w * mu[r]
        offered, accepted = offered + w, accepted + weights[r]
    for r in range(size):
        if immigration == Immigration.PLAIN:
            lam[r] = 1.0 - mu[r]
        elif immigration == Immigration.SCALED:
            lam[r] = (mu[0] - mu[r]) / (mu[0] - mu[size - 1])
    rank, order = np.empty(size, np.int64), np.empty(size, np.int64)
    marks, draws = np.empty(size * dim + WIDTH, np.int64), np.empty(size * dim, np.int64)
    return Habitats(lam, mu, accepted / offered, new_wheel(weights), rank, order, marks, draws)


@compiled
def untested(h: Habitats) -> Habitats:
    """The same habitats, with donors drawn by roulette on μ and always used."""
    wheel = new_wheel(h.emigration)
    return Habitats(h.immigration, h.emigration, 1.0, wheel, h.rank, h.order, h.marks, h.draws)


@inlined
def mark(marks: Ints, count: int, i: int, j: Chunk, immigrates: Mask) -> int:
    """Add habitat i's immigrating variables to the `count` marked so far; the new count."""
    return append_where(marks, count, j.columns + (i << 32), immigrates & j.inside)


@kernel
def emigrate(rng: Stream, habitats: Habitats, count: int, X: Floats, U: Floats) -> None:
    """Each marked variable of U takes the value of a donor in X, drawn anew by roulette."""
    wheel, order, marks, draws = habitats.wheel, habitats.order, habitats.marks, habitats.draws
    for j in chunks(count):
        draws[j] = words(rng)
    for k in range(count):
        site = np.uint64(marks[k])  # unsigned indices need no test for wrapping
        i, d = site >> 32, (site << 32) >> 32
        U[i, d] = X[np.uint64(order[np.uint64(spin(wheel, draws[k]))]), d]
