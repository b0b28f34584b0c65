"""The steps that only CEC 2005 uses."""

from bbolab.numerics.blocks import Block, behind
from bbolab.numerics.bundles import bundles
from bbolab.numerics.elementary import cos, exp, sin
from bbolab.numerics.jit import Floats, inlined, kernel
from bbolab.numerics.lanes import Lanes, copysign, floor, fma, maximum, spread, where
from bbolab.problems.objective import KEPT, POINT, SCRATCH, VALUES
from bbolab.problems.transforms import squared_distance

COMPONENTS = 10


@inlined
def _nearest_half(t: Lanes) -> Lanes:
    """Ties go away from zero."""
    twice = abs(2.0 * t)
    whole = floor(twice)
    return copysign(0.5 * where(twice - whole >= 0.5, whole + 1.0, whole), t)


@kernel
def round_far_from(z: Block, origin: Floats) -> None:
    """Round to halves the variables that are at least ½ from the origin."""
    for i in range(len(z)):
        z[i] = where(abs(z[i] - origin[i]) < 0.5, z[i], _nearest_half(z[i]))


@kernel
def sines(z: Block, _: Floats) -> None:
    """F12: z = sin x."""
    for i in bundles(len(z)):
        z[i] = sin(z[i])


@kernel
def keep_and_take_cosines(z: Block, _: Floats) -> None:
    """F12: keep z, then z = cos x for the remembered x."""
    kept, x = behind(z, KEPT), behind(z, POINT)
    for i in bundles(len(z)):
        kept[i], z[i] = z[i], cos(x[i])


@kernel
def add_kept(z: Block, _: Floats) -> None:
    """F12: add the kept vector."""
    kept = behind(z, KEPT)
    for i in range(len(z)):
        z[i] += kept[i]


@kernel
def variable(z: Block, index: Floats) -> Lanes:
    """One entry of z."""
    return z[int(index[0])]


@kernel
def blend(z: Block, rows: Floats) -> Lanes:
    """A hybrid, from its components' values. A row holds σ, the divisor and the origin."""
    values, weights, dim = behind(z, VALUES), behind(z, SCRATCH), len(z)
    largest = sum_of_weights = value = share = spread(0.0)
    for k in range(COMPONENTS):
        row = rows[k * (dim + 2) :]
        weights[k] = exp(squared_distance(z, row[2:]) * (-0.5 / (dim * row[0] * row[0])))
        largest = maximum(largest, weights[k])
    fifth = largest * (largest * largest) * (largest * largest)
    for k in range(COMPONENTS):
        weights[k] *= where(weights[k] == largest, 1.0, 1.0 - fifth * fifth)
        sum_of_weights += weights[k]
    for k in range(COMPONENTS):
        weight = where(sum_of_weights == 0.0, 1 / COMPONENTS, weights[k] / sum_of_weights)
        share = weight * values[k] * (2000.0 / rows[k * (dim + 2) + 1])
        value += fma(weight, 100.0 * k, share)
    values[0] = share  # the last component's, on which the noise of F24 and F25 acts
    return value
