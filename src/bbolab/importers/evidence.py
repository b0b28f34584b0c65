"""What numbers show of themselves: whether they are errors, counts, times or statistics."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from bbolab.importers.contents import TIED_BELOW, Floats

_BEYOND_CHANCE = 4.5  # standard deviations
FEW_CHECKPOINTS = 20  # no competition asks for more


def _floor(curves: Floats) -> float:
    """The level below which errors tie. Negative numbers are function values, and have none."""
    return TIED_BELOW if not (curves < -TIED_BELOW).any() else -np.inf


def rises(curves: Floats) -> np.ndarray:
    """For each run in a row and each step, whether the value rises."""
    return curves[:, 1:] > np.maximum(curves[:, :-1], _floor(curves))


def first_bad_end(curves: Floats) -> int | None:
    """The first run that ends above a value that it had before."""
    bad = curves[:, -1] > np.maximum(np.fmin.reduce(curves, axis=1), _floor(curves))
    return int(bad.argmax()) if bad.any() else None


def fall(series: Iterable[Floats]) -> bool:
    """Whether the numbers fall too steadily to be the final errors of independent runs.

    In a random order, half of m steps go down, with a variance of (m + 2) / 12.
    """
    excess = variance = 0.0
    for values in series:
        up = int(rises(values[None]).sum())
        down = int(rises(values[None, ::-1]).sum())
        if len(values) >= 8 and down >= 3 and not up:
            return True
        excess += (down - up) / 2
        variance += (down + up + 2) / 12 * bool(down + up)
    return excess > _BEYOND_CHANCE * math.sqrt(variance)


def are_whole(values: Floats) -> bool:
    """Whether they could count something."""
    return bool((np.isfinite(values) & (values >= 1) & (values == np.round(values))).all())


def is_solved(value: float) -> bool:
    """Whether a run may have stopped because it reached 0, or a bias such as 300."""
    return math.isfinite(value) and abs(value - round(value, -1)) <= TIED_BELOW and value < 1e4


def count_among(values: Floats, others: Floats) -> bool:
    """Whether the values are whole, though the digits of the others would show fractions."""
    if not are_whole(values):
        return False
    sample = others[np.isfinite(others) & (others != 0)][:200].tolist()
    digits = [len(f"{abs(v):.15g}".partition("e")[0].replace(".", "").strip("0")) for v in sample]
    fractions = sum(not value.is_integer() for value in sample)
    if not digits or (values.max() >= 10.0 ** (max(digits) - 1) and np.ptp(values)):
        return False
    return 2 * fractions > len(sample) and (max(digits) > 3 or values.min() >= 1000)


def last_are_counts(curves: Floats) -> bool:
    """From CEC 2022 on, a run's last number is its evaluations: the budget, unless it succeeded."""
    last, before = curves[:, -1], curves[:, -2]
    if not are_whole(last) or last.max() < 1000:
        return False
    return bool((last > before).any() and (last[before > TIED_BELOW] >= 0.98 * last.max()).all())


def last_are_errors(curves: Floats) -> bool:
    """Whether some run ends at 0, or where it stood before, as no count or time would."""
    last, before = curves[:, -1], curves[:, -2]
    return bool(((last <= 1e-4) | (np.abs(before - last) <= 1e-3 * last)).any())


def last_may_be_counts(curves: Floats) -> bool:
    """Whether the last numbers are whole, and more alike or rounder than those before them."""
    last, before = curves[:, -1], curves[:, -2]
    if not are_whole(last) or last_are_errors(curves):
        return False
    alike = last.min() >= 1000 and np.ptp(last) <= 0.02 * last.max() < np.ptp(before)
    lone = len(last) == 1 and 1000 <= last[0] <= 1e8 and not last[0] % 1000
    return bool(alike or lone or (last.max() >= 20 and count_among(last, before)))


def last_break_off(curves: Floats) -> bool:
    """Whether the last numbers do not continue the curves, and may be seconds or marks of success.

    Seconds lie close together, below all before them, and say nothing of which run was ahead.
    """
    last, before = curves[:, -1], curves[:, -2]
    if set(last) == {0, 1} and before.min() > 1 and not are_whole(before):
        return True
    curves = curves[:, -5:]
    counts = [k for k, column in enumerate(curves.T[:-2]) if count_among(column, curves[:, -2:])]
    curves = curves[:, max(counts, default=-1) + 1 :]
    if last_are_errors(curves) or not (curves > 0).all() or not np.isfinite(curves).all():
        return False
    if last.max() >= before.min() or last.max() > 100 * last.min():
        return False
    logs = np.log(curves[:, -4:])
    if len(last) > 2 and np.ptp(last) and np.ptp(before):
        needed = min(math.tanh(3.5 / math.sqrt(max(len(last) - 3, 1))), 0.995)
        if np.corrcoef(logs[:, -1], logs[:, -2])[0, 1] > needed:
            return False
    if curves.shape[1] <= 4:
        return len(last) > 1 or curves.shape[1] < 4
    *earlier, drop = np.median(-np.diff(logs), axis=0)
    tighter = 4 * logs[:, -1].std() < logs[:, -2].std()
    return len(last) > 2 and bool(drop > max((1 if tighter else 2) * max(earlier), math.log(1.5)))


def unfinished(times: Sequence[Sequence[float]], finals: Sequence[float]) -> list[int]:
    """The unsolved runs that lack the last of the checkpoints that all runs share."""
    longest = list(times[int(np.argmax([len(run) for run in times]))])
    if any(list(run) != longest[: len(run)] for run in times):
        return []
    if sum(len(run) == len(longest) for run in times) < 2 and len(longest) > FEW_CHECKPOINTS:
        return []
    return [
        k for k, run in enumerate(times) if len(run) < len(longest) and not is_solved(finals[k])
    ]


def form_groups(cells: Sequence[str], in_any_order: bool) -> bool:
    """Whether a column takes a few values in blocks or by turns, as a setting would."""
    sizes = Counter(cells)
    if not 1 < len(sizes) <= len(cells) - 3:
        return False
    if in_any_order and len(set(sizes.values())) == 1 and min(sizes.values()) > 2:
        return True
    blocks = [len(list(block)) for _, block in groupby(cells)]
    if len(blocks) == len(sizes):
        return min(blocks) >= (2 if len(cells) > 6 else 3)
    return len(cells) > 5 and all(a == b for a, b in zip(cells, cells[len(sizes) :], strict=False))


def differ_by(cells: Sequence[str], values: Floats) -> bool:
    """Whether the values of one group of equal cells all lie below those of another."""
    groups = [values[np.array(cells) == cell] for cell in set(cells)]
    return bool(min(map(np.max, groups)) < max(map(np.min, groups)))


def _statistics(runs: Floats) -> dict[str, Floats]:
    return {
        "mean": runs.mean(axis=1),
        "sum": runs.sum(axis=1),
        "sd": runs.std(axis=1, ddof=1),
        "population sd": runs.std(axis=1),
        "median": np.median(runs, axis=1),
        "best": runs.min(axis=1),
        "worst": runs.max(axis=1),
    }


@np.errstate(all="ignore")
def is_statistic(values: Floats, table: Floats) -> bool:
    """Whether the values are the mean, deviation or the like of each row, to three digits."""
    return table.shape[1] > 1 and any(
        np.allclose(values, known, rtol=1e-9 if kind in ("best", "worst") else 6e-3, atol=0)
        for kind, known in _statistics(table).items()
    )


def appended_statistics(table: Floats) -> int:
    """How many last columns are the mean, deviation and so on of those before them."""
    table = table[np.isfinite(table).all(axis=1) & (np.abs(table) < 1e150).all(axis=1)]
    for count in range(min(5, table.shape[1] - 3), 0, -1):
        spread = table[:, :-count].std(axis=1)
        varied = table[spread > 1e-3 * np.abs(table[:, 0])]
        is_new = len(table) == 1 and table[0, -1] not in table[0, :-1]
        if len(varied) * count < (1 if is_new else 2):
            continue
        known = _statistics(varied[:, :-count])
        near = known["sd"] * (1e-2 if len(np.unique(varied[:, -1])) > 2 else 1e-4)
        kinds = [
            {kind for kind, value in known.items() if (np.abs(column - value) <= near).all()}
            for column in varied[:, -count:].T
        ]
        if not all(kinds):
            continue
        is_exact = len(varied) > 4 and all(
            any(np.allclose(column, value, rtol=1e-5, atol=0) for value in known.values())
            and not np.isclose(varied[:, :-count].T, column, rtol=1e-3, atol=0).all(axis=1).any()
            for column in varied[:, -count:].T
        )  # and no repetition, as where runs have stalled
        if is_exact or {"mean", "sum"} & set.union(*kinds):
            return count
    return 0


def are_statistics(table: Floats) -> bool:
    """Whether each row is the competitions' best, worst, median, mean and deviation."""
    if table.shape[1] != 5 or not np.isfinite(table).all():
        return False
    best, worst, median, mean, sd = table.T
    slack = 1e-2 * np.abs(worst)
    inside = (best <= np.minimum(median, mean) + slack) & (
        np.maximum(median, mean) <= worst + slack
    )
    spread = (np.abs(mean - median) <= sd + slack) & (sd <= 0.71 * (worst - best) + slack)
    return bool((inside & spread).all() and (worst > best).any())
