"""Which rows of a table belong to one run: each row alone, or several that a clock orders."""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bbolab.importers import evidence
from bbolab.importers.grid import Line, is_number
from bbolab.importers.layout import Layout, counts

_LEAST_STEPS = 4  # of a clock whose heading is unknown. Fewer may as well be settings


class Number(NamedTuple):
    """A number of the table, and its place."""

    line: Line
    column: int
    value: float


Run = list[Number]


def _values(numbers: Sequence[Number]) -> np.ndarray:
    return np.array([number.value for number in numbers])


def _by_marks(layout: Layout, numbers: Sequence[Number]) -> list[Run]:
    marks = layout.columns("run", "seed")
    found: dict[tuple[object, ...], Run] = {}
    for number in numbers:
        found.setdefault((number.column, *map(number.line.at, marks)), []).append(number)
    return list(found.values())


def times(layout: Layout, run: Sequence[Number], clock: int) -> list[float]:
    """A run's numbers in a column; NaN where there is none."""
    grid = layout.grid
    return [grid.number(n.line, clock) if is_number(n.line.at(clock)) else math.nan for n in run]


def _cycles(layout: Layout, numbers: Sequence[Number], clock: int) -> list[Run]:
    """The rows, parted wherever the clock starts again."""
    starts = np.flatnonzero(~(np.diff(times(layout, numbers, clock)) > 0)) + 1
    return [list(numbers[a:b]) for a, b in pairwise([0, *starts, len(numbers)])]


def _is_clock(layout: Layout, groups: Sequence[Sequence[Number]], column: int) -> bool:
    """Whether the column rises in stretches that begin alike, while the errors in them never do."""
    is_known = layout.roles[column] in ("evaluations", "step")
    is_marked = bool(layout.columns("run", "seed"))
    runs = []
    for numbers in groups:
        parts = _by_marks(layout, numbers)
        cycles = [cycle for part in parts for cycle in _cycles(layout, part, column)]
        starts = {cycle[0].line.at(column) for cycle in cycles}
        if len(cycles) > len(parts) and (is_marked or (len(starts) > 1 and not is_known)):
            return False
        runs += [(_values(cycle), len(starts) == 1, len(cycles) > 1) for cycle in cycles]
    longest = max(len(values) for values, _, _ in runs)
    if any(evidence.rises(values[None]).any() for values, _, _ in runs):
        return False
    repeats = all(alike for _, alike, _ in runs) and any(again for _, _, again in runs)
    falls = evidence.fall(values for values, _, _ in runs)
    counting = not is_marked and counts([number.line.at(column) for number in groups[0]])
    if is_known:
        is_one_run = longest > _LEAST_STEPS and len(runs) == len(groups) and not counting
        return falls or is_one_run or (repeats and longest > 2)
    if longest < _LEAST_STEPS or counting:  # these may be sorted runs
        return False
    return falls or (repeats and longest >= 8)


def clock_of(
    layout: Layout, groups: Sequence[Sequence[Number]], used: Collection[int]
) -> int | None:
    """The column that orders each run's rows, if a run has several."""
    known = layout.columns("evaluations", "step")
    parts = [part for numbers in groups for part in _by_marks(layout, numbers)]
    if all(len(part) == 1 for part in parts):
        return None
    if known and (layout.columns("run", "seed") or len(parts) > len(groups)):
        return max(known, key=lambda column: len(set(layout.cells(column))) > 1)
    candidates = [k for k in (*known, *layout.columns("count", "", "seconds")) if k not in used]
    return next((column for column in candidates if _is_clock(layout, groups, column)), None)


def _check_unmixed(layout: Layout, numbers: Sequence[Number], used: Collection[int]) -> None:
    """Refuse runs that an unexplained column, such as `population`, may part into variants."""
    is_marked = bool(layout.columns("run", "seed"))
    for column in layout.columns("", "label", "count", "evaluations", "step"):
        cells, heading = [number.line.at(column) for number in numbers], layout.heading(column)
        if column in used or not numbers:
            continue
        seen = np.array(times(layout, numbers, column))
        if layout.roles[column] not in ("", "label") and (is_marked or seen.max() < 2 * seen.min()):
            continue
        values = _values(numbers)
        is_open = not (evidence.rises(values[None]).any() or evidence.is_solved(values[0]))
        stalls = is_open and len(seen) > 4 and bool((np.diff(seen) > 0).all())  # as one run might
        stalls = stalls and not (is_marked or counts(cells))
        is_parted = evidence.form_groups(cells, not is_marked)
        if is_parted and is_marked:  # the runs are numbered through, so it may name a machine
            is_flag = {cell.lower() for cell in cells} <= {"0", "1", "true", "false", "yes", "no"}
            is_parted = not is_flag and (
                evidence.differ_by(cells, values) or evidence.fall([values])
            )
        if stalls or is_parted:
            raise layout.grid.place(layout.header).error(
                f"the column {heading!r} parts the runs into groups, or orders them. Set `roles: "
                f"{heading}=setting` if these are variants, `roles: {heading}=other` if it means "
                "nothing, or give it the role function, dimension, run or step"
            )


def runs_in(
    layout: Layout, numbers: Sequence[Number], clock: int | None, used: Collection[int]
) -> list[Run]:
    """The runs of one algorithm on one problem. `used` are the columns that have a role."""
    parts, marks = _by_marks(layout, numbers), layout.columns("run", "seed")
    if not marks and len(parts) == 1:
        runs = [[n] for n in numbers] if clock is None else _cycles(layout, numbers, clock)
    else:
        runs = parts
    for column in layout.columns("run"):
        blank = [number.line for number in numbers if not number.line.at(column)]
        if blank and len(blank) < len(numbers):
            raise layout.grid.place(blank[0]).error(
                f"the row names no run. Number it, or set `roles: row {blank[0].number}=other`"
            )
    for run in runs:
        seen: dict[str, Number] = {}
        for number in run:
            earlier = seen.setdefault("" if clock is None else number.line.at(clock), number)
            if earlier is not number:
                unknown = [k for k in layout.columns("", "label", "count") if k not in used]
                apart = [k for k in unknown if number.line.at(k) != earlier.line.at(k)]
                cure = (
                    "Add the column that tells them apart: algorithm, setting, dim or evaluations"
                )
                if apart:
                    cure = (
                        f"If {layout.heading(apart[0])!r} tells them apart, set `roles: "
                        f"{layout.heading(apart[0])}=ROLE`, with algorithm, setting, function, "
                        "dimension, run, evaluations or step for ROLE"
                    )
                raise layout.grid.place(number.line).error(
                    f"the same algorithm, problem and run stand in line {earlier.line.number}. "
                    + cure
                )
    if len({number.column for number in numbers}) == 1 and clock is None:
        _check_unmixed(layout, numbers, used)
    return runs
