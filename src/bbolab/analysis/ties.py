"""When two errors are the same: at ten significant digits, or both at a floor."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

DIGITS = 10
_SHIFTS = range(-310, 340)  # of the decimal point. The largest need two factors, so all get two.
_FIRST = np.array([float(f"1e{shift // 2}") for shift in _SHIFTS])
_SECOND = np.array([float(f"1e{(shift + 1) // 2}") for shift in _SHIFTS])


@np.errstate(over="ignore")
def _rounded(raised: NDArray[np.float64]) -> NDArray[np.float64]:
    plain = np.isfinite(raised) & (raised != 0)
    numbers = raised if plain.all() else np.where(plain, raised, 1.0)
    shift = DIGITS - 1 - _SHIFTS.start - np.floor(np.log10(np.abs(numbers))).astype(int)
    first, second = _FIRST.take(shift), _SECOND.take(shift)
    digits = np.rint(numbers * first * second)
    if (carried := np.abs(digits) >= 10**DIGITS).any():  # 9.99999999999 becomes what 10 does
        digits, shift = np.where(carried, digits / 10, digits), shift - carried
        first, second = _FIRST.take(shift), _SECOND.take(shift)
    rounded = digits / first / second
    return np.where(plain & np.isfinite(rounded), rounded, raised)


@lru_cache(maxsize=2**12)
def _rounded_runs(values: bytes) -> NDArray[np.float64]:
    """The same runs enter many tests."""
    return _rounded(np.frombuffer(values))


def tied(values: ArrayLike, floor: float | None = None) -> NDArray[np.float64]:
    """`values` raised to `floor` and rounded to ten digits, so that those which tie are equal."""
    raised = np.asarray(values, dtype=float)
    raised = raised if floor is None else np.maximum(raised, floor)
    if raised.ndim > 1:
        return _rounded(raised)
    return _rounded_runs(raised.tobytes()).reshape(raised.shape).copy()


def same(first: float, second: float) -> bool:
    """Whether two numbers are equal to ten digits."""
    if first == second or abs(first - second) > 1e-8 * abs(first):  # spelling them is slow
        return bool(first == second)
    return f"{first:.{DIGITS - 1}e}" == f"{second:.{DIGITS - 1}e}"


def lower(first: ArrayLike, second: ArrayLike, factor: float = 1) -> NDArray[np.float64]:
    """1 where `first` is the lower, −1 where `second` is, and NaN where either is NaN.

    They tie, at 0, if they are equal to ten digits, or positive and within `factor`.
    """
    own, other = tied(first), tied(second)
    apart = np.maximum(own, other) > factor * np.minimum(own, other)
    signs = (1.0 * (own < other) - (own > other)) * apart
    return np.where(np.isnan(own) | np.isnan(other), np.nan, signs)
