"""The search box: drawing points in it, and bringing points back into it."""

import numpy as np

from bbolab.numerics.chunks import Chunk, chunks, flat
from bbolab.numerics.jit import Floats, compiled, inlined, kernel
from bbolab.numerics.lanes import Lanes, any_of, maximum, minimum, spread, where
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


@kernel
def repair(rng: Stream, rule: Repair, box: Floats, U: Floats, parents: Floats) -> None:
    """Bring the rows of U into the box. A variable that is NaN is redrawn under every rule."""
    if len(U) > 1 and _well_inside(box, U):
        return
    for j in chunks(U.shape[1]):
        lower, upper = box[LOWER, j], box[UPPER, j]
        for i in range(len(U)):
            u = U[i, j]
            outside = ~((lower <= u) & (u <= upper))
            if not any_of(outside):
                continue
            value = bound = minimum(maximum(u, lower), upper)
            redraw = u != u
            if rule == Repair.REDRAW:
                redraw = outside
            elif rule == Repair.REFLECT:
                value = minimum(maximum(2.0 * bound - u, lower), upper)
            elif rule == Repair.MIDPOINT:
                value = 0.5 * (bound + parents[i, j])
            elif rule == Repair.CLAMP_OR_REDRAW:
                redraw |= uniforms(rng) < 0.5
            U[i, j] = where(outside, where(redraw, random_values(rng, box, j), value), u)
