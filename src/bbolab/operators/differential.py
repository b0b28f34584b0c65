"""The mutation schemes and the binomial crossover of differential evolution."""

from bbolab.numerics.chunks import Chunk, chunks
from bbolab.numerics.jit import Floats, inlined, kernel
from bbolab.numerics.lanes import Lanes, Mask, likely, where
from bbolab.numerics.random import Stream, below, chances, other
from bbolab.operators.choice import Choice

Donors = tuple[int, int, int, int, int]


class Scheme(Choice):
    """The formula of the mutant."""

    RAND_1 = "rand/1"
    BEST_1 = "best/1"
    RAND_2 = "rand/2"
    BEST_2 = "best/2"
    RAND_TO_BEST_1 = "rand-to-best/1"
    CURRENT_TO_BEST_1 = "current-to-best/1"
    EDA = "eda"  # the DE half of DE/EDA: Eq. 6 of Gong et al. (2010)


@inlined
def donors_needed(scheme: Scheme) -> int:
    """How many different individuals, besides the target, the scheme draws."""
    if scheme == Scheme.BEST_1 or scheme == Scheme.CURRENT_TO_BEST_1:
        return 2
    return 5 if scheme == Scheme.RAND_2 else 4 if scheme == Scheme.BEST_2 else 3


@inlined
def _fresh(rng: Stream, n: int, i: int, a: int, b: int, c: int, d: int) -> int:
    while True:
        r = other(rng, n, i)
        if (r != a) & (r != b) & (r != c) & (r != d):
            return r


@inlined
def draw_donors(rng: Stream, n: int, i: int, count: int) -> Donors:
    """`count` different indices below n, from 2 to 5, none of them i. The rest repeat i."""
    r1 = other(rng, n, i)
    r2 = _fresh(rng, n, i, r1, r1, r1, r1)
    r3 = _fresh(rng, n, i, r1, r2, r2, r2) if count > 2 else i
    r4 = _fresh(rng, n, i, r1, r2, r3, r3) if count > 3 else i
    r5 = _fresh(rng, n, i, r1, r2, r3, r4) if count > 4 else i
    return r1, r2, r3, r4, r5


@inlined
def with_first(r: Donors, first: int) -> Donors:
    """The donors with `first` as r1. If it was among the others, the old r1 takes its place."""
    r1, r2, r3, r4, r5 = r
    r2, r3 = r1 if r2 == first else r2, r1 if r3 == first else r3
    return first, r2, r3, r1 if r4 == first else r4, r1 if r5 == first else r5


@inlined
def mutant(scheme: Scheme, X: Floats, i: int, best: int, r: Donors, F: Lanes, j: Chunk) -> Lanes:
    """Variables j of the mutant for target i."""
    x1, x2 = X[r[0], j], X[r[1], j]
    if likely(scheme == Scheme.RAND_1):
        return x1 + F * (x2 - X[r[2], j])
    if scheme == Scheme.BEST_1:
        return X[best, j] + F * (x1 - x2)
    if scheme == Scheme.RAND_2:
        return x1 + F * (x2 - X[r[2], j]) + F * (X[r[3], j] - X[r[4], j])
    if scheme == Scheme.BEST_2:
        return X[best, j] + F * (x1 - x2) + F * (X[r[2], j] - X[r[3], j])
    if scheme == Scheme.RAND_TO_BEST_1:
        return x1 + F * (X[best, j] - x1) + F * (x2 - X[r[2], j])
    if scheme == Scheme.CURRENT_TO_BEST_1:
        return X[i, j] + F * (X[best, j] - X[i, j]) + F * (x1 - x2)
    return 0.5 * (x1 + X[i, j]) + F * ((x1 - X[i, j]) + (x2 - X[r[2], j]))


@inlined
def crosses(rng: Stream, CR: float, j_rand: int, j: Chunk) -> Mask:
    """Binomial crossover: the variables that come from the mutant."""
    return chances(rng, CR) | (j.columns == j_rand)


@inlined
def _trials(
    rng: Stream, scheme: Scheme, X: Floats, best: int, F: Floats, CR: Floats, first: int, U: Floats
) -> None:
    N, D = X.shape
    for k in range(len(U)):
        i = first + k
        scale, rate = F[i], CR[i]
        r, j_rand = draw_donors(rng, N, i, donors_needed(scheme)), below(rng, D)
        for j in chunks(D):
            v = mutant(scheme, X, i, best, r, scale, j)
            U[k, j] = where(crosses(rng, rate, j_rand, j), v, X[i, j])


@kernel
def make_trials(
    rng: Stream, scheme: Scheme, X: Floats, best: int, F: Floats, CR: Floats, first: int, U: Floats
) -> None:
    """DE/scheme/bin. Row k of U becomes the trial of target i = first + k, with F[i] and CR[i]."""
    if scheme == Scheme.RAND_1:  # the usual scheme gets code that asks for no other
        _trials(rng, Scheme.RAND_1, X, best, F, CR, first, U)
    else:
        _trials(rng, scheme, X, best, F, CR, first, U)
