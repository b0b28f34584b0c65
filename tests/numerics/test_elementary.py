"""Our elementary functions against mpmath, in lanes and as scalars."""

from functools import cache

import mpmath
import numba
import numpy as np
import pytest

from bbolab.numerics import elementary
from bbolab.numerics.chunks import chunks

rng = np.random.default_rng(1)
N = 1500


def signed_sizes(low, high):
    return rng.choice([-1, 1], N) * 10 ** rng.uniform(low, high, N)


@cache
def _in_lanes(function):
    @numba.njit
    def apply(x):
        out = np.empty_like(x)
        for j in chunks(len(x)):
            out[j] = function(x[j])
        return out

    return apply


def in_lanes(function, x):
    return _in_lanes(function)(x)


@numba.njit
def powers(x, y):
    out = np.empty_like(x)
    for j in chunks(len(x)):
        out[j] = elementary.power(x[j], y[j])
    return out


def worst_ulps(values, exact_function, *arguments):
    with mpmath.workprec(1200):
        exact = [exact_function(*map(mpmath.mpf, a)) for a in zip(*arguments, strict=True)]
        pairs = zip(values, exact, strict=True)
        return max(float(abs(mpmath.mpf(v) - e) / np.spacing(abs(float(e)))) for v, e in pairs)


ANGLES = np.concatenate(
    [signed_sizes(-3, 3), signed_sizes(-20, 308), np.arange(1, 500) * np.pi / 2]
)


@pytest.mark.parametrize(
    ("name", "x", "ulps"),
    [
        ("sin", ANGLES, 3),
        ("cos", ANGLES, 3),
        ("exp", np.concatenate([rng.uniform(-745, 709, N), signed_sizes(-20, 1)]), 2),
        ("log", np.concatenate([10 ** rng.uniform(-323, 308, N), rng.uniform(0.5, 2, N)]), 1),
    ],
)
def test_agrees_with_mpmath(name, x, ulps):
    function = getattr(elementary, name)
    values = in_lanes(function, x)
    assert worst_ulps(values, getattr(mpmath, name), x) <= ulps
    assert values.tolist() == [function(v) for v in x]


def test_the_float_nearest_to_a_zero_of_the_cosine():
    # Large arguments are reduced to an absolute 1e-30, which here is more than a few ulps.
    x = 6381956970095103 * 2.0**797
    assert abs(elementary.cos(x) - float(mpmath.cos(x))) < 1e-30


def test_power_agrees_with_mpmath():
    x, y = 10 ** rng.uniform(-12, 4, N), rng.uniform(0, 20, N)
    assert worst_ulps(powers(x, y), mpmath.power, x, y) <= 2


def test_turns_agree_with_mpmath():
    z = signed_sizes(-10, 6)
    with mpmath.workprec(200):
        cosines = np.array([float(mpmath.cospi(2 * mpmath.mpf(v))) for v in z])
    assert np.abs(in_lanes(elementary.cos_turns, z) - cosines).max() <= 4e-16
    sines = in_lanes(elementary.abs_sin_half_turns, z)
    assert worst_ulps(sines, lambda v: abs(mpmath.sinpi(v)), z) <= 3


def test_large_turns_are_not_flattened():
    z = signed_sizes(7, 40)
    assert worst_ulps(in_lanes(elementary.cos_turns, z), mpmath.cos, 2 * np.pi * z) <= 3


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_limits_and_nan_are_those_of_numpy():
    x = np.array([np.nan, np.inf, -np.inf, 0.0])
    for name in ("sin", "cos", "exp", "log"):
        np.testing.assert_equal(in_lanes(getattr(elementary, name), x), getattr(np, name)(x))
    np.testing.assert_equal(in_lanes(elementary.cos_turns, x), np.cos(x))
    np.testing.assert_equal(in_lanes(elementary.exp, np.array([-800.0, 800])), [0, np.inf])
    assert np.isnan(elementary.log(-1.0))
    bases = np.array([np.nan, np.inf, 0.0, 1.0, 1e300, -2.0])
    np.testing.assert_equal(powers(bases, np.full(6, 2.5)), bases**2.5)
