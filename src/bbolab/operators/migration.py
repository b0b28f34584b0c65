"""BBO's migration, and its two published refinements."""

from typing import NamedTuple

from bbolab.numerics.chunks import Chunk, chunks
from bbolab.numerics.jit import Floats, Ints, inlined, kernel
from bbolab.numerics.lanes import Lanes, where
from bbolab.numerics.random import Stream, below, belows, chances, normal, uniforms
from bbolab.operators.choice import Choice
from bbolab.operators.differential import draw_donors
from bbolab.operators.habitats import Habitats, emigrate, mark


class Style(Choice):
    """What an immigrating variable becomes when its donor fails a test against its own μ."""

    PLAIN = "plain"  # there is no test
    PERTURBING = "perturbing"  # x_i + φ(x_i − x_r), with φ uniform on ±1 (pBBO)
    MULTI_PARENT = "multi-parent"  # a + β(b − c), in turn for three ranked parents (MOBBO)
    PERTURBING_RANDOM = "perturbing-random"  # x_r + φ(x_r − x_i), centred on the random habitat


class Migration(NamedTuple):
    """What `migrate` needs besides the population."""

    habitats: Habitats
    style: Style


@inlined
def entries(X: Floats, rows: Lanes, j: Chunk) -> Lanes:
    """Variables j, each from a row of its own."""
    return X[where(j.inside, rows * X.shape[1] + j.columns, 0)]


@inlined
def _ranked_parents(rng: Stream, order: Ints) -> tuple[int, int, int]:
    r = below(rng, len(order))
    s, t = draw_donors(rng, len(order), r, 2)[:2]
    first, last = min(r, s, t), max(r, s, t)
    return order[first], order[r + s + t - first - last], order[last]


@kernel
def migrate(rng: Stream, X: Floats, U: Floats, rows: Ints, migration: Migration) -> None:
    """The listed rows of U become the habitats of X after migration."""
    habitats, style = migration
    count, a, b, c, beta = 0, 0, 0, 0, 0.0
    for position, i in enumerate(rows):
        lam = habitats.immigration[habitats.rank[i]]
        if style == Style.MULTI_PARENT:
            a, b, c = b, c, a
            if position % 3 == 0:
                (a, b, c), beta = _ranked_parents(rng, habitats.order), 0.7 + 0.1 * normal(rng)
        for j in chunks(X.shape[1]):
            u, immigrates = X[i, j], chances(rng, lam)
            if style != Style.PLAIN:
                if style == Style.MULTI_PARENT:
                    v = X[a, j] + beta * (X[b, j] - X[c, j])
                else:
                    phi, x_r = 2.0 * uniforms(rng) - 1.0, entries(X, belows(rng, len(X)), j)
                    v = u + phi * (u - x_r) if style == Style.PERTURBING else x_r + phi * (x_r - u)
                u = where(immigrates, v, u)
                immigrates &= chances(rng, habitats.acceptance)
            U[i, j] = u
            count = mark(habitats.marks, count, i, j, immigrates)
    emigrate(rng, habitats, count, X, U)
