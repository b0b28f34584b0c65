"""The search box: drawing points in it, and bringing points back into it."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from bbolab.numerics.chunks import Chunk, chunks, flat
from bbolab.numerics.jit import Floats, compiled, inlined, kernel
from bbolab.numerics.lanes import Lanes, Mask, any_of, maximum, minimum, spread, where
from bbolab.numerics.random import Stream, uniform, uniforms
from bbolab.operators.choice import Choice
from bbolab.problems.ledger import Run, evaluate

# The rows of a box. The range of random draws differs from the bounds where those are infinite.
LOWER, UPPER, FROM, TO = range(4)


class Repair(Choice):
    """What becomes of a variable outside its bounds."""

    REDRAW = "redraw"
    CLAMP = "clamp"
    REFLECT = "reflect"  # and clamp, if it is still outside
    MIDPOINT = "midpoint"  # between the bound and the parent
    CLAMP_OR_REDRAW = "clamp-or-redraw"  # by a fair coin


@inlined
def random_value(rng: Stream, box: Floats, d: int) -> float:
    """Uniform in variable d's range."""
    return minimum(box[FROM, d] + uniform(rng) * (box[TO, d] - box[FROM, d]), box[TO, d])


@inlined
def random_values(rng: Stream, box: Floats, j: Chunk) -> Lanes:
    """Uniform in the range of each variable of a chunk."""
    return minimum(box[FROM, j] + uniforms(rng) * (box[TO, j] - box[FROM, j]), box[TO, j])


@kernel
def scatter_points(rng: Stream, box: Floats, X: Floats) -> None:
    """Fill the rows of X with uniform points."""
    for i in range(len(X)):
        for j in chunks(X.shape[1]):
            X[i, j] = random_values(rng, box, j)


@kernel
def first_points(run: Run, X: Floats) -> None:
    """Fill X with the next points from which every algorithm starts. A guess replaces the first."""
    scatter_points(run.start_rng, run.box, X)
    if run.book.guess_waits and len(X) > 0:
        run.book.guess_waits = False
        for j in chunks(X.shape[1]):
            X[0, j] = run.guess[j]


@inlined
def first_centre(run: Run, X: Floats, f: Floats) -> None:
    """Put in X's first row a point to search around. Only a guess is evaluated, into f[0]."""
    guessed = run.book.guess_waits
    first_points(run, X[:1])
    if guessed:
        evaluate(run, X[:1], f[:1])


@compiled
def first_population(run: Run, size: int) -> tuple[Floats, Floats]:
    """Uniform points and their costs. Row i is the same for every algorithm and size."""
    X, f = np.empty((size, run.box.shape[1])), np.empty(size)
    first_points(run, X)
    evaluate(run, X, f)
    return X, f


@inlined
def _well_inside(box: Floats, U: Floats) -> bool:
    """Whether all of U lies where the ranges of all variables overlap, which is quick to see."""
    lower, upper, values = box[LOWER, 0], box[UPPER, 0], flat(U)
    for d in range(U.shape[1]):
        lower, upper = maximum(lower, box[LOWER, d]), minimum(upper, box[UPPER, d])
    for start in range(0, len(values), 256):
        inside = spread(True)
        for j in chunks(start, min(start + 256, len(values))):
            inside &= (lower <= values[j]) & (values[j] <= upper)
        if any_of(~inside):
            return False
    return True


@inlined
def _outside(u: Lanes, lower: Lanes, upper: Lanes) -> Mask:
    return ~((lower <= u) & (u <= upper))


@inlined
def _rows_outside(box: Floats, U: Floats, first: int, j: Chunk) -> int:
    """A bit for each of 63 rows from the first on, since a branch for each would mispredict."""
    rows, lower, upper = 0, box[LOWER, j], box[UPPER, j]
    for k in range(min(63, len(U) - first)):
        rows |= any_of(_outside(U[first + k, j], lower, upper)) << k
    return rows


@inlined
def _repaired(rng: Stream, rule: Repair, box: Floats, u: Lanes, parent: Floats, j: Chunk) -> Lanes:
    lower, upper = box[LOWER, j], box[UPPER, j]
    value = bound = minimum(maximum(u, lower), upper)
    outside, redraw = _outside(u, lower, upper), u != u
    if rule == Repair.REDRAW:
        return where(outside, random_values(rng, box, j), u)
    if rule == Repair.REFLECT:
        value = minimum(maximum(2.0 * bound - u, lower), upper)
    elif rule == Repair.MIDPOINT:
        value = 0.5 * (bound + parent[j])
    elif rule == Repair.CLAMP_OR_REDRAW:
        redraw |= uniforms(rng) < 0.5
    return where(outside, where(redraw, random_values(rng, box, j), value), u)


@kernel
def repair(rng: Stream, rule: Repair, box: Floats, U: Floats, parents: Floats) -> None:
    """Bring the rows of U into the box. A variable that is NaN is redrawn under every rule."""
    if len(U) > 1 and _well_inside(box, U):
        return
    for j in chunks(U.shape[1]):
        for first in range(0, len(U), 63):
            rows = _rows_outside(box, U, first, j)
            while rows:
                i, rows = first + trailing_zeros(rows), rows & (rows - 1)
                U[i, j] = _repaired(rng, rule, box, U[i, j], parents[i], j)
