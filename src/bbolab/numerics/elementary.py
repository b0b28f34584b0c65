"""Elementary functions for scalars and lanes, with the same bits on every CPU."""

import math
from fractions import Fraction

import numpy as np

from bbolab.numerics import chunks, series  # noqa: F401  (chunks defines table lookups)
from bbolab.numerics.jit import inlined, kernel
from bbolab.numerics.lanes import (
    Lanes,
    any_of,
    fma,
    from_bits,
    horner,
    maximum,
    minimum,
    rint,
    to_bits,
    to_real,
    where,
)
from bbolab.numerics.series import SHORT_PI, cosine_term, economise, sine_term

ROUNDER = 1.5 * 2.0**52  # added to a real, it leaves the nearest whole number in the low bits
ONE, BIAS = np.uint64(1), np.uint64(1023)
FRACTION = np.uint64(2**52 - 1)
ROOT_HALF = np.float64(math.sqrt(0.5)).view(np.uint64)
TWO_TO_52 = np.float64(2.0**52).view(np.uint64)

LN2 = series.split(series.LN2, 2)
LN2_SHORT = float(round(series.LN2 * 2**40) / Fraction(2**40))  # k times this is exact
LN2_REST = float(series.LN2 - Fraction(LN2_SHORT))
HALF_PI = series.split(series.PI / 2, 3)

EXP = (1.0, 1.0, *economise(lambda k: Fraction(1, math.factorial(k + 2)), -0.35, 0.35, 10))
LOG = economise(lambda k: Fraction(2, 2 * k + 3), 0, 0.0295, 8)
SINE = economise(lambda k: sine_term(k + 1), 0, 0.62, 6)
COSINE = (1.0, -0.5, *economise(lambda k: cosine_term(k + 2), 0, 0.62, 6))
COS_TURNS = (1.0, *economise(lambda k: cosine_term(k + 1, 2 * SHORT_PI), 0, 1 / 16, 8))
SIN_HALF_TURNS = economise(lambda k: sine_term(k, SHORT_PI), 0, 1 / 4, 9)

LARGE = 2.0**40
FIRST_EXPONENT = np.uint64(1023 + 40)
QUARTER_TURNS = np.array(series.quarter_turns(range(40 - 52, 1025 - 52)))


@inlined
def _exp(high: Lanes, low: Lanes) -> Lanes:
    """exp(high + low), for a small `low`."""
    x = minimum(maximum(high, -746.0), 710.0)
    k = rint(x * (1 / LN2[0]))
    r = fma(k, -LN2[1], fma(k, -LN2[0], x)) + low
    half = rint(0.5 * k)  # 2^k comes in two factors, so that each is a normal number
    first = from_bits(to_bits(half + (ROUNDER + 1023)) << 52)
    second = from_bits(to_bits(k - half + (ROUNDER + 1023)) << 52)
    return horner(r, EXP) * first * second


@inlined
def exp(x: Lanes) -> Lanes:
    """e to the power x."""
    return _exp(x, -0.0)


@inlined
def _log(x: Lanes) -> tuple[Lanes, Lanes]:
    """ln x as a sum of two reals, for finite x > 0."""
    tiny = x < 2.0**-1022
    shifted = to_bits(where(tiny, x * 2.0**54, x)) + ((BIAS << 52) - ROOT_HALF)
    k = to_real(shifted >> 52) - where(tiny, 1023.0 + 54, 1023.0)
    f = from_bits((shifted & FRACTION) + ROOT_HALF) - 1.0  # x = 2^k (1 + f)
    inverse = 1.0 / (2.0 + f)
    s = f * inverse  # ln(1 + f) = 2 artanh s
    s_low = fma(-s, f, fma(s, -2.0, f)) * inverse
    square = s * s
    tail = fma(s * square, horner(square, LOG), fma(k, LN2_REST, 2.0 * fma(s_low, square, s_low)))
    head = fma(k, LN2_SHORT, 2.0 * s)
    low = (fma(k, LN2_SHORT, -head) + 2.0 * s) + tail
    high = head + low
    return high, (head - high) + low


@inlined
def _log_or_limit(x: Lanes, value: Lanes) -> Lanes:
    return where(x > 0.0, where(x < np.inf, value, x), where(x == 0.0, -np.inf, np.nan))


@inlined
def log(x: Lanes) -> Lanes:
    """The natural logarithm."""
    return _log_or_limit(x, _log(x)[0])


@inlined
def power(x: Lanes, y: Lanes) -> Lanes:
    """x to the power y, for x ≥ 0. It is NaN for 0 or ∞ to the power 0."""
    high, low = _log(x)
    high = _log_or_limit(x, high)
    product = y * high
    return _exp(product, where(abs(product) < 800.0, fma(y, low, fma(y, high, -product)), 0.0))


@kernel
def _reduce_large(x: Lanes) -> tuple[Lanes, Lanes]:
    """Quadrant and remainder of |x| ≥ LARGE, by Payne and Hanek's method."""
    bits = to_bits(maximum(abs(x), LARGE))
    row = ((bits >> 52) - FIRST_EXPONENT) * np.uint64(3)
    m = from_bits((bits & FRACTION) | TWO_TO_52)
    m = where(x < 0.0, -m, m)
    t0, t1, t2 = QUARTER_TURNS[row], QUARTER_TURNS[row + ONE], QUARTER_TURNS[row + ONE + ONE]
    p0, p1 = m * t0, m * t1
    head = fma(rint(0.25 * p0), -4.0, p0) + fma(m, t0, -p0)  # exact
    k = rint(head + p1)
    turns = ((head - k) + p1) + fma(m, t2, fma(m, t1, -p1))
    return k + ROUNDER, fma(turns, HALF_PI[0], turns * HALF_PI[1]) + (x - x)


@inlined
def _sine(x: Lanes, quarters: int) -> Lanes:
    """sin(x + quarters·π/2)."""
    rounded = fma(x, 1 / HALF_PI[0], ROUNDER)
    k = rounded - ROUNDER
    r = fma(k, -HALF_PI[2], fma(k, -HALF_PI[1], fma(k, -HALF_PI[0], x)))
    large = abs(x) >= LARGE
    if any_of(large):
        quadrant, remainder = _reduce_large(x)
        rounded, r = where(large, quadrant, rounded), where(large, remainder, r)
    n = to_bits(rounded) + np.uint64(quarters)
    s = r * r
    value = where((n & ONE) == ONE, horner(s, COSINE), fma(r * s, horner(s, SINE), r))
    return from_bits(to_bits(value) ^ ((n >> 1) << 63))


@inlined
def sin(x: Lanes) -> Lanes:
    """The sine."""
    return _sine(x, 0)


@inlined
def cos(x: Lanes) -> Lanes:
    """The cosine."""
    return _sine(x, 1)


@kernel
def _cos_of_product(z: Lanes) -> Lanes:
    return cos(2 * np.pi * z)


@inlined
def cos_few_turns(z: Lanes) -> Lanes:
    """cos 2πz, for |z| below 2^20."""
    rounded = fma(z, 2.0, ROUNDER)
    r = fma(rounded - ROUNDER, -0.5, z)
    return from_bits(to_bits(horner(r * r, COS_TURNS)) ^ (to_bits(rounded) << 63))


@inlined
def cos_turns(z: Lanes) -> Lanes:
    """cos 2πz.

    Every large z is a whole number, which would give 1 and flatten a function. Such a z gets the
    cosine of the rounded product, as in the suites' own code.
    """
    value, large = cos_few_turns(z), abs(z) >= 2.0**20
    if any_of(large):
        return where(large, _cos_of_product(z), value)
    return value


@inlined
def abs_sin_half_turns(z: Lanes) -> Lanes:
    """|sin πz|, for |z| far below 2^52."""
    r = abs(z - rint(z))
    return r * horner(r * r, SIN_HALF_TURNS)
