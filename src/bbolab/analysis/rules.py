"""The rules by which one of our numbers is judged against the printed one."""

import math
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbolab.analysis.statistics import Sample, fisher_test, welch_test
from bbolab.analysis.ties import same
from bbolab.verdicts.names import SOLVED

LEVEL = 0.01
AGREES_WITHIN, CLOSE_WITHIN = 10, 2  # factors between two mean errors
CLOSE_EVALUATIONS = 0.2
_DRAWS, _LUCKY = 10_000, 0.01  # resamples of our runs, and the share that makes a gap explicable


class Ruling(NamedTuple):
    """A verdict, its p and log₁₀ of ours over the printed (NaN where none), and its grounds."""

    verdict: str
    p: float = math.nan
    log10_ratio: float = math.nan
    why: str = ""


@lru_cache(maxsize=2**14)
def half_unit(text: str) -> float:
    """Half a unit of the last printed digit. Scientific notation prints 0 only for exactly 0."""
    number = Decimal(text)
    if number == 0 and "e" in text.lower():
        return 0.0
    return float(Decimal("0.5").scaleb(int(number.as_tuple().exponent)))


def log10_ratio(ours: float, printed: float, floor: float = 0.0) -> float:
    """Of two numbers raised to `floor`. Infinite where just one of them is then 0."""
    ours, printed = max(ours, floor), max(printed, floor)
    if ours <= 0 or printed <= 0:
        return 0.0 if max(ours, printed) <= 0 else math.copysign(math.inf, ours - printed)
    return math.log10(ours) - math.log10(printed)


def _direction(ours: float, printed: float) -> str:
    return "better" if ours < printed else "worse"


def _within(factor: float, ours: float, printed: float, floor: float) -> bool:
    return max(ours, printed, floor) <= factor * max(min(ours, printed), floor)


def _test(name: str, p: float) -> str:
    return f"{name} gives p = {p:.2g}" if p >= 0 else f"{name} needs two finite values a side"


@lru_cache(maxsize=8)
def _resamples(runs: int, size: int) -> NDArray[np.int64]:
    return np.random.default_rng(0).choice(runs, (_DRAWS, size))


def resampled_means(errors: ArrayLike, size: int) -> NDArray[np.float64]:
    """The means of seeded resamples of `size` of our runs."""
    return np.sort(errors).take(_resamples(np.size(errors), size)).mean(axis=1)


def judge_error(
    ours: Sample, printed: Sample, slack: float, errors: ArrayLike = (), solved: float = SOLVED
) -> Ruling:
    """The verdict on a mean error. `slack` is the `half_unit` of the printed mean.

    Our runs' `errors` serve only to tell `inconclusive` from `worse`.
    """
    shown = printed.mean if abs(printed.mean) > slack else 0.0
    if max(ours.mean, printed.mean) <= solved:
        why = f"Both means are at most {solved:g}."
        return Ruling("agrees", math.nan, log10_ratio(ours.mean, shown), why)
    ratio = log10_ratio(ours.mean, shown, solved)
    if abs(ours.mean - printed.mean) <= slack or same(ours.mean, printed.mean):
        return Ruling("agrees", 1.0, ratio, "Ours rounds to the printed mean, or ties with it.")
    p = welch_test(ours, printed, slack).p
    test = _test("Welch's test", p)
    if p >= LEVEL and _within(AGREES_WITHIN, ours.mean, printed.mean, solved):
        return Ruling("agrees", p, ratio, f"{test}, and the means are within a factor of 10.")
    if _within(CLOSE_WITHIN, ours.mean, printed.mean, solved):
        return Ruling("close", p, ratio, f"{test}, but the means are within a factor of 2.")
    direction = _direction(ours.mean, printed.mean)
    if not p >= LEVEL:
        return Ruling(direction, p, ratio, f"{test}, and the means are over twofold apart.")
    apart = f"{test}, but the means are over tenfold apart"
    if direction == "better":
        return Ruling("inconclusive", p, ratio, f"{apart}. Stray runs may have raised the paper's.")
    limit = AGREES_WITHIN * max(printed.mean, solved)
    possible = np.less_equal(errors, limit).any()
    lucky = np.mean(resampled_means(errors, printed.size) <= limit) if possible else 0.0
    why = f"{apart}, and {100 * lucky:.1f} % of resamples of our runs come within that."
    return Ruling("inconclusive" if lucky >= _LUCKY else direction, p, ratio, why)


def standardised_gap(ours: Sample, printed: Sample, slack: float, solved: float = SOLVED) -> float:
    """Ours less the printed, in standard errors. NaN if both are solved or neither varies.

    The printed mean's rounding, uniform within `slack`, is part of the error.
    """
    if max(ours.mean, printed.mean) <= solved or min(ours.size, printed.size) < 2:
        return math.nan
    error = math.hypot(*(sample.sd / math.sqrt(sample.size) for sample in (ours, printed)))
    if not 0 < error < math.inf:
        return math.nan
    gap = 0.0 if same(ours.mean, printed.mean) else ours.mean - printed.mean
    return gap / math.hypot(error, slack / math.sqrt(3))


def judge_evaluations(ours: Sample, printed: Sample, slack: float) -> Ruling:
    """The verdict on the mean evaluations to the target, over the successful runs."""
    if not ours.size:
        return Ruling("worse", why="No run of ours reaches the target.")
    p = welch_test(ours, printed, slack).p
    close = abs(ours.mean - printed.mean) <= CLOSE_EVALUATIONS * printed.mean
    agrees = p >= LEVEL and _within(AGREES_WITHIN, ours.mean, printed.mean, 1)
    verdict = "agrees" if agrees else "close" if close else _direction(ours.mean, printed.mean)
    apart = 100 * abs(ours.mean / max(printed.mean, 1) - 1)
    test = _test("Welch's test", p)
    why = f"{test}, and ours is {apart:.0f} % off."
    return Ruling(verdict, p, log10_ratio(ours.mean, printed.mean), why)


def judge_successes(ours: int, our_runs: int, printed: int, printed_runs: int) -> Ruling:
    """The verdict on a count of successful runs."""
    p = fisher_test(ours, our_runs, printed, printed_runs)
    verdict = "agrees" if p >= LEVEL else _direction(-ours / our_runs, -printed / printed_runs)
    return Ruling(verdict, p, why=_test("Fisher's test", p) + ".")


def judge_mark(ours: str, printed: str) -> Ruling:
    """The verdict on a significance mark."""
    if ours == printed:
        return Ruling("same")
    return Ruling("weaker" if ours == "=" else "stronger" if printed == "=" else "opposite")


def judge_formula(ours: float, text: str) -> Ruling:
    """A calculated number agrees if it rounds to the printed digits."""
    printed = float(text)
    verdict = "agrees" if abs(ours - printed) <= half_unit(text) else "differs"
    return Ruling(verdict, math.nan, log10_ratio(ours, printed))
