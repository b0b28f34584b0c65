"""The tests, with one convention: errors are minimised, and those equal to ten digits tie."""

import math
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special, stats

from bbolab.analysis.exact import friedman_p
from bbolab.analysis.ties import same, tied
from bbolab.analysis.weighted import Array, Runs, compare_runs, differences, signed_rank_sums
from bbolab.studies.checks import SIGNIFICANT
from bbolab.studies.tables import Test

_MANY_RUNS = 200  # beyond these, counting in whole numbers is slower than SciPy


class Sample(NamedTuple):
    """A mean, its sample standard deviation, and the number of values behind them."""

    mean: float
    sd: float
    size: int


class Outcome(NamedTuple):
    """A two-sided test. The statistic is negative where the first sample is the lower one."""

    statistic: float
    p: float

    def mark(self, level: float = SIGNIFICANT) -> str:
        """`+` if the first sample is significantly better, `-` if it is worse, and else `=`."""
        return sign(self.statistic) if self.p < level else "="


class RankSums(NamedTuple):
    """The ranks of the differences where the first sample is better, and where it is worse."""

    plus: float
    minus: float
    p: float

    @property
    def outcome(self) -> Outcome:
        """The same test as an `Outcome`."""
        return Outcome(self.minus - self.plus, self.p)


class Ranking(NamedTuple):
    """Friedman's test. The post-hoc p values are against the best, which itself has NaN."""

    ranks: NDArray[np.float64]
    p: float
    bonferroni_dunn: NDArray[np.float64]
    holm: NDArray[np.float64]
    method: str  # how p was found


def sign(difference: float) -> str:
    """The mark of a first value that lies `difference` above a second, where lower is better."""
    return "+" if difference < 0 else "-" if difference > 0 else "="


def describe(values: ArrayLike) -> Sample:
    """Summarise without the underflow of squaring errors such as 1e-200."""
    numbers = np.asarray(values, dtype=float).tolist()
    size = len(numbers)
    if not all(map(math.isfinite, numbers)):
        return Sample(sum(numbers), math.nan, size)
    if min(numbers) == max(numbers):
        return Sample(numbers[0], 0.0, size)
    mean = math.fsum([number / size for number in numbers])
    spread = math.hypot(*[number - mean for number in numbers])
    return Sample(mean, spread / math.sqrt(size - 1), size)


def welch_test(first: Sample, second: Sample, slack: float = 0.0) -> Outcome:
    """Welch's test, after shrinking the gap between the means by `slack`.

    Where a sample has one value, or one that is not finite, there is no test and p is NaN.
    """
    gap = first.mean - second.mean
    if abs(gap) <= slack or same(first.mean, second.mean):
        return Outcome(0.0, 1.0)
    gap -= math.copysign(slack, gap)
    if min(first.size, second.size) < 2 or not math.isfinite(gap + first.sd + second.sd):
        return Outcome(math.nan, math.nan)
    own, other = (sample.sd / math.sqrt(sample.size) for sample in (first, second))
    if (error := math.hypot(own, other)) == 0:
        return Outcome(math.copysign(math.inf, gap), 0.0)
    freedom = 1 / ((own / error) ** 4 / (first.size - 1) + (other / error) ** 4 / (second.size - 1))
    return Outcome(gap / error, 2 * float(special.stdtr(freedom, -abs(gap / error))))


def compare(test: Test, first: ArrayLike, second: ArrayLike) -> Outcome:
    """The named test between two algorithms' runs on one problem."""
    (statistic,), (p,) = compare_runs(test, Runs.whole(first), Runs.whole(second))
    return Outcome(float(statistic), float(p))


def signed_rank_rows(
    first: Array, second: Array, zeros: Literal["drop", "split"], exact: bool | None
) -> tuple[Array, Array, Array]:
    """`signed_ranks` between each row of `first` and that of `second`."""
    gaps = differences(tied(first), tied(second))
    equal = (gaps == 0).sum(axis=1, keepdims=True)
    kept = equal // 2 * 2 * (zeros == "split") * gaps.any(axis=1, keepdims=True)
    ranks = stats.rankdata(np.abs(gaps), axis=1) - (equal - kept)
    plus, minus, p = signed_rank_sums(gaps, ranks, (gaps != 0).astype(float), exact)
    shared = (kept * (kept + 1) / 4)[:, 0]
    return plus + shared, minus + shared, p


def signed_ranks(
    first: ArrayLike,
    second: ArrayLike,
    zeros: Literal["drop", "split"] = "drop",
    exact: bool | None = None,
) -> RankSums:
    """Wilcoxon's signed-rank test; by default exact for few differences, and else normal.

    With `split`, zero differences share their ranks evenly, after one is dropped from an odd count.
    An exact p takes the ranks as they are, ties included, and lets only the others change sign.
    """
    rows = signed_rank_rows(np.array([first], float), np.array([second], float), zeros, exact)
    return RankSums(*(float(found[0]) for found in rows))


@cache
def fisher_test(successes: int, runs: int, other_successes: int, other_runs: int) -> float:
    """The two-sided p of Fisher's exact test between two counts of successful runs."""
    if max(runs, other_runs) > _MANY_RUNS:
        table = [[successes, runs - successes], [other_successes, other_runs - other_successes]]
        return float(stats.fisher_exact(table).pvalue)
    total = successes + other_successes
    ways = [math.comb(runs, k) * math.comb(other_runs, total - k) for k in range(total + 1)]
    return sum(way for way in ways if way <= ways[successes]) / sum(ways)


def places(means: ArrayLike, floor: float | None = None) -> Array:
    """The ranks along the last axis, with average ranks for ties."""
    values = np.asarray(means, dtype=float)
    if values.ndim < 3:
        return stats.rankdata(tied(values, floor), axis=-1)
    # By resample, problem and column. Comparing all columns is faster than sorting each resample.
    ranks = np.empty(values.shape[1:] + values.shape[:1])
    for problem, found in enumerate(ranks):
        columns = tied(values[:, problem].T, floor)
        signs = (columns[:, None] > columns).view(np.int8) - (columns[:, None] < columns)
        found[:] = (len(columns) + 1 + signs.sum(axis=1, dtype=np.int16)) / 2
    return ranks.transpose(2, 0, 1)


def friedman(means: ArrayLike, floor: float | None = None) -> Ranking:
    """Rank the columns of `means` within each row, and test whether the columns differ."""
    table = places(means, floor)
    problems, count = table.shape
    ranks = table.mean(axis=0)
    p, method = friedman_p(table)
    best, *others = np.argsort(ranks, kind="stable")
    z = (ranks - ranks[best]) / math.sqrt(count * (count + 1) / (6 * problems))
    plain = 2 * special.ndtr(-z)
    plain[best] = np.nan
    holm, rising = plain.copy(), others[::-1]
    holm[rising] = np.maximum.accumulate(plain[rising] * np.arange(count - 1, 0, -1))
    return Ranking(ranks, p, np.minimum(plain * (count - 1), 1), np.minimum(holm, 1), method)
