"""Small dense linear algebra with a fixed order of operations, and so the same bits everywhere."""

import numpy as np

from bbolab.numerics.blocks import SPARE, Block, behind, first_block, load_points
from bbolab.numerics.chunks import chunks, copy_vector
from bbolab.numerics.jit import Floats, compiled, inlined, kernel
from bbolab.numerics.lanes import (
    Lanes,
    copysign,
    fma,
    lane,
    many_registers,
    maximum,
    spread,
    sqrt,
    total,
    where,
)
from bbolab.numerics.primitives import WIDTH

EPSILON = 2.0**-53
NEGLIGIBLE = 2.0**-200  # beside the largest entry; its square does not underflow


@inlined
def copy_row(source: Floats, i: int, target: Floats, k: int) -> None:
    """target[k] = source[i]."""
    copy_vector(source[i], target[k])


@kernel
def copy_rows(source: Floats, target: Floats) -> None:
    """Copy a matrix into the first rows of another."""
    for i in range(len(source)):
        copy_row(source, i, target, i)


@inlined
def dot(a: Floats, b: Floats) -> float:
    """The inner product."""
    sums = spread(0.0)
    for j in chunks(len(a)):
        sums = fma(a[j], b[j], sums)
    return total(sums)


@kernel
def transpose(A: Floats, out: Floats) -> None:
    """out = Aᵀ."""
    for i in range(A.shape[0]):
        for k in range(A.shape[1]):
            out[k, i] = A[i, k]


@inlined
def _product(A: Floats, B: Floats, out: Floats, lower_half: bool) -> None:
    """Eight rows at a time keep the multipliers busy, or four where no more fit the registers."""
    last = len(A) - 1
    for i in range(0, len(A), 8 if many_registers() else 4):
        i1, i2, i3, i4 = min(i + 1, last), min(i + 2, last), min(i + 3, last), min(i + 4, last)
        i5, i6, i7 = min(i + 5, last), min(i + 6, last), min(i + 7, last)
        for j in chunks(min(i - i % 8 + 8, B.shape[1]) if lower_half else B.shape[1]):
            s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = spread(0.0)
            for k in range(len(B)):
                b = B[k, j]
                s0, s1 = fma(A[i, k], b, s0), fma(A[i1, k], b, s1)
                s2, s3 = fma(A[i2, k], b, s2), fma(A[i3, k], b, s3)
                s4, s5 = fma(A[i4, k], b, s4), fma(A[i5, k], b, s5)
                s6, s7 = fma(A[i6, k], b, s6), fma(A[i7, k], b, s7)
            out[i, j], out[i1, j], out[i2, j], out[i3, j] = s0, s1, s2, s3
            if many_registers():
                out[i4, j], out[i5, j], out[i6, j], out[i7, j] = s4, s5, s6, s7


@kernel
def multiply(A: Floats, B: Floats, out: Floats) -> None:
    """out = AB. A may be a transposed view."""
    _product(A, B, out, False)


@kernel
def column_means(X: Floats, mean: Floats) -> None:
    """The mean of the rows."""
    for j in chunks(X.shape[1]):
        sums = spread(0.0)
        for i in range(len(X)):
            sums += X[i, j]
        mean[j] = sums / len(X)


@kernel
def scatter(X: Floats, mean: Floats, centred: Floats, out: Floats) -> None:
    """out = the covariance of the rows of X, times their number less one."""
    column_means(X, mean)
    for i in range(len(X)):
        for j in chunks(X.shape[1]):
            centred[i, j] = X[i, j] - mean[j]
    _product(centred.T, centred, out, True)
    for i in range(len(out)):
        for k in range(i - i % 8):
            out[k, i] = out[i, k]


@kernel
def _normalise(A: Floats) -> float:
    """Divide by the size of the largest entry, and return it."""
    sizes = spread(0.0)
    for i in range(len(A)):
        for j in chunks(len(A)):
            sizes = maximum(sizes, abs(A[i, j]))
    largest = 2.0**-1000
    for k in range(WIDTH):
        largest = max(largest, lane(sizes, k))
    factor = 1.0 / largest
    for i in range(len(A)):
        for j in chunks(len(A)):
            A[i, j] *= factor
    return largest


@inlined
def _combine_rows(A: Floats, weights: Floats, m: int, out: Floats) -> None:
    """out = the first m rows and columns of A, summed with these weights."""
    for j in chunks(m):
        s0 = s1 = s2 = s3 = spread(0.0)
        for quarter in range(m // 4):
            i = 4 * quarter
            s0, s1 = fma(weights[i], A[i, j], s0), fma(weights[i + 1], A[i + 1, j], s1)
            s2, s3 = fma(weights[i + 2], A[i + 2, j], s2), fma(weights[i + 3], A[i + 3, j], s3)
        for i in range(m - m % 4, m):
            s0 = fma(weights[i], A[i, j], s0)
        out[j] = (s0 + s1) + (s2 + s3)


@kernel
def _tridiagonalise(A: Floats, d: Floats, e: Floats, w: Floats) -> None:
    """Householder's reduction. Row m of A is left holding v, of the reflection I − vvᵀ."""
    for m in range(len(A) - 1, 0, -1):
        v = A[m, :m]
        d[m] = A[m, m]
        last = v[m - 1]
        rest = dot(v[: m - 1], v[: m - 1])
        if not rest > NEGLIGIBLE * NEGLIGIBLE:
            e[m - 1] = last
            for j in chunks(m):
                v[j] = 0.0
            continue
        norm = copysign(sqrt(fma(last, last, rest)), last)
        e[m - 1] = -norm
        factor = 1.0 / sqrt(norm * (norm + last))
        for j in chunks(m):
            v[j] = where(j.columns == m - 1, last + norm, v[j]) * factor
        _combine_rows(A, v, m, w)
        half = 0.5 * dot(v, w)
        for j in chunks(m):
            w[j] = fma(-half, v[j], w[j])
        for j in chunks(m):
            vj, wj = v[j], w[j]
            for i in range(m):
                A[i, j] = fma(-v[i], wj, fma(-w[i], vj, A[i, j]))
    d[0] = A[0, 0]


@kernel
def _accumulate(A: Floats, Q: Floats, w: Floats) -> None:
    """Q = the product of the reflections that `_tridiagonalise` left in A."""
    for i in range(len(Q)):
        for j in chunks(len(Q)):
            Q[i, j] = where(j.columns == i, 1.0, 0.0)
    for m in range(2, len(A)):
        v = A[m, :m]
        _combine_rows(Q, v, m, w)
        for j in chunks(m):
            wj = w[j]
            for i in range(m):
                Q[i, j] = fma(-v[i], wj, Q[i, j])


@inlined
def _decoupled(d: Floats, e: Floats, k: int) -> bool:
    return not abs(e[k]) > fma(EPSILON, abs(d[k]) + abs(d[k + 1]), NEGLIGIBLE)


@inlined
def _qr_step(d: Floats, e: Floats, low: int, high: int, cosines: Floats, sines: Floats) -> None:
    """One step with Wilkinson's shift, and its rotations."""
    gap, square = 0.5 * (d[high - 1] - d[high]), e[high - 1] * e[high - 1]
    shift = d[high] - square / (gap + copysign(sqrt(fma(gap, gap, square)), gap))
    # The pivot is u/w and the last cosine v/w, where w² = ww. Leaving them undivided takes the
    # root and the division out of the chain from one rotation to the next.
    u = gamma = pivot = d[low] - shift
    v = w = ww = inverse = 1.0
    s = 0.0
    for step in range(low, high):
        k, after = np.uint64(step), np.uint64(step + 1)  # unsigned: no test for wrapping
        square, before, last = e[k] * e[k], e[k] * w, s * inverse
        u, v, ww = fma(u, d[after] - shift, -v * square), u, fma(square, ww, u * u)
        w = sqrt(ww)
        if step > low:
            e[k - np.uint64(1)] = last * w
        inverse = 1.0 / w
        c, s, pivot = v * inverse, before * inverse, u * inverse
        d[k] = gamma + (d[after] - c * pivot)
        gamma = c * pivot
        if not NEGLIGIBLE < w < 1 / NEGLIGIBLE:
            u, v, w, ww, inverse = pivot, c, 1.0, 1.0, 1.0
        cosines[k], sines[k] = c, s
    e[high - 1], d[high] = s * pivot, gamma + shift


@inlined
def _turn(V: Block, k: int, c: float, s: float, upper: Lanes) -> Lanes:
    """Rotate entries k and k + 1. The caller holds the first, and is handed the second."""
    lower = V[k + 1]
    V[k] = fma(c, upper, s * lower)
    return fma(-s, upper, c * lower)


@inlined
def _rotate(V: Block, low: int, high: int, cosines: Floats, sines: Floats) -> None:
    """Apply a step's rotations to the strips of eight columns that begin at V, four at a time."""
    for strip in range(0, -(-len(V) // WIDTH), 4):
        V0, V1, V2, V3 = (
            behind(V, strip),
            behind(V, strip + 1),
            behind(V, strip + 2),
            behind(V, strip + 3),
        )
        v0, v1, v2, v3 = V0[low], V1[low], V2[low], V3[low]
        for k in range(low, high):
            c, s = cosines[np.uint64(k)], sines[np.uint64(k)]
            v0, v1 = _turn(V0, k, c, s, v0), _turn(V1, k, c, s, v1)
            v2, v3 = _turn(V2, k, c, s, v2), _turn(V3, k, c, s, v3)
        V0[high], V1[high], V2[high], V3[high] = v0, v1, v2, v3


@kernel
def _diagonalise(d: Floats, e: Floats, cosines: Floats, sines: Floats, V: Block) -> None:
    high = len(d) - 1
    for _ in range(60 * len(d)):
        while high > 0 and _decoupled(d, e, high - 1):
            high -= 1
        if high == 0:
            return
        low = high - 1
        while low > 0 and not _decoupled(d, e, low - 1):
            low -= 1
        _qr_step(d, e, low, high, cosines, sines)
        _rotate(V, low, high, cosines, sines)


@compiled
def eigen_workspace(n: int) -> Floats:
    """The room that `eigen` needs."""
    return np.zeros(3 * n + WIDTH * ((n // WIDTH + 4) * (n + SPARE) + 1))


@kernel
def eigen(A: Floats, values: Floats, vectors: Floats, work: Floats) -> None:
    """The eigenvalues of a symmetric matrix, unsorted, and its eigenvectors as rows.

    A is overwritten. `work` comes from `eigen_workspace`.
    """
    n, size = len(A), _normalise(A)
    e, w, V = work[:n], work[n : 2 * n], first_block(work[3 * n :], n)
    _tridiagonalise(A, values, e, w)
    _accumulate(A, vectors, w)
    for j in chunks(n):
        load_points(vectors, j.start, behind(V, j.start // WIDTH))
    _diagonalise(values, e, w, work[2 * n : 3 * n], V)
    for j in chunks(n):
        values[j] *= size
        for k in range(n):
            vectors[k, j] = behind(V, j.start // WIDTH)[k]
