"""The basic functions that several suites share. Each is a step that returns a value."""

import numpy as np

from bbolab.numerics.blocks import Block
from bbolab.numerics.bundles import bundles, plus_each, times_each
from bbolab.numerics.elementary import abs_sin_half_turns, cos, cos_turns, exp, power, sin
from bbolab.numerics.jit import Floats, inlined, kernel
from bbolab.numerics.lanes import Lanes, fma, maximum, rint, spread, sqrt
from bbolab.problems.objective import Step


def graded(base: float, dim: int) -> Floats:
    """base^(i/(D − 1)) for each variable i."""
    return np.array([power(float(base), i / max(dim - 1, 1)) for i in range(dim)])


@kernel
def _sphere(z: Block, _: Floats) -> Lanes:
    value = spread(0.0)
    for i in range(len(z)):
        value += z[i] * z[i]
    return value


@kernel
def _weighted_sphere(z: Block, weights: Floats) -> Lanes:
    value = spread(0.0)
    for i in range(len(z)):
        value += weights[i] * z[i] * z[i]
    return value


@kernel
def _schwefel12(z: Block, _: Floats) -> Lanes:
    value = partial = spread(0.0)
    for i in range(len(z)):
        partial += z[i]
        value += partial * partial
    return value


@kernel
def _largest(z: Block, _: Floats) -> Lanes:
    value = nan = spread(0.0)
    for i in range(len(z)):
        value, nan = maximum(value, abs(z[i])), nan + 0.0 * z[i]
    return value + nan


@inlined
def _valley(a: Lanes, b: Lanes) -> Lanes:
    return 100.0 * (a * a - b) * (a * a - b) + (a - 1.0) * (a - 1.0)


@kernel
def _rosenbrock(z: Block, _: Floats) -> Lanes:
    value = spread(0.0)
    for i in range(len(z) - 1):
        value += _valley(z[i], z[i + 1])
    return value


@kernel
def _rastrigin(z: Block, _: Floats) -> Lanes:
    value = spread(0.0)
    for i in bundles(len(z)):
        value = plus_each(value, z[i] * z[i] - 10.0 * cos_turns(z[i]) + 10.0, i)
    return value


@kernel
def _ackley(z: Block, _: Floats) -> Lanes:
    squares = cosines = spread(0.0)
    for i in bundles(len(z)):
        squares = plus_each(squares, z[i] * z[i], i)
        cosines = plus_each(cosines, cos_turns(z[i]), i)
    return -20.0 * exp(-0.2 * sqrt(squares / len(z))) - exp(cosines / len(z)) + 20.0 + np.e


@kernel
def _griewank(z: Block, inverse_roots: Floats) -> Lanes:
    squares, product = spread(0.0), spread(1.0)
    for i in bundles(len(z)):
        squares = plus_each(squares, z[i] * z[i], i)
        product = times_each(product, cos(z[i] * inverse_roots[i]), i)
    return squares / 4000.0 - product + 1.0


@kernel
def _weierstrass(z: Block, _: Floats) -> Lanes:
    # Term k, less its value at 0, is 2^−k·2 sin²(π 3^k z). With y = 2 sin θ, tripling θ gives
    # y(3 − y²). That magnifies rounding errors, so every seventh term starts afresh.
    low = middle = high = spread(0.0)
    for i in range(len(z)):
        t = z[i] - rint(z[i])
        a = 2.0 * abs_sin_half_turns(t)
        b = 2.0 * abs_sin_half_turns(3.0**7 * t)
        c = 2.0 * abs_sin_half_turns(3.0**14 * t)
        weight, sum_a, sum_b, sum_c = 0.5, spread(0.0), spread(0.0), spread(0.0)
        for _k in range(7):
            aa, bb, cc = a * a, b * b, c * c
            sum_a, sum_b = fma(weight, aa, sum_a), fma(weight, bb, sum_b)
            sum_c = fma(weight, cc, sum_c)
            a, b, c, weight = a * (3.0 - aa), b * (3.0 - bb), c * (3.0 - cc), 0.5 * weight
        low, middle, high = low + sum_a, middle + sum_b, high + sum_c
    return low + 2.0**-7 * middle + 2.0**-14 * high


@kernel
def _grierosen(z: Block, _: Floats) -> Lanes:
    value, z[len(z)] = spread(0.0), z[0]  # the first variable follows the last
    for i in bundles(len(z)):
        r = _valley(z[i], z[i + 1])
        value = plus_each(value, r * r * (1 / 4000) - cos(r) + 1.0, i)
    return value


@kernel
def _scaffer(z: Block, _: Floats) -> Lanes:
    value, z[len(z)] = spread(0.0), z[0]
    for i in bundles(len(z)):
        q = z[i] * z[i] + z[i + 1] * z[i + 1]
        wave, damping = sin(sqrt(q)), 1.0 + 0.001 * q
        value = plus_each(value, 0.5 + (wave * wave - 0.5) / (damping * damping), i)
    return value


SPHERE, SCHWEFEL12, LARGEST = Step(_sphere), Step(_schwefel12), Step(_largest)
ROSENBROCK, RASTRIGIN, ACKLEY = Step(_rosenbrock), Step(_rastrigin), Step(_ackley)
WEIERSTRASS, GRIEROSEN, SCAFFER = Step(_weierstrass), Step(_grierosen), Step(_scaffer)


def weighted_sphere(weights: Floats) -> Step:
    """Σ weight_i·z_i²."""
    return Step(_weighted_sphere, weights)


def elliptic(dim: int) -> Step:
    """The sphere with weights from 1 to 10⁶."""
    return weighted_sphere(graded(1e6, dim))


def griewank(dim: int) -> Step:
    """1 + Σ z_i²/4000 − Π cos(z_i/√i)."""
    return Step(_griewank, 1 / np.sqrt(np.arange(1, dim + 1)))
