"""Which columns of a table hold errors. Each needs evidence; two candidates stop the reading."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbolab.importers import evidence, labels, text
from bbolab.importers.contents import NotResultsError, some
from bbolab.importers.grid import Line, is_number
from bbolab.importers.keys import Keys
from bbolab.importers.layout import Layout, counts, summaries_only
from bbolab.importers.names import Name
from bbolab.refusal import RefusalError

_VAGUE = ("cost", "score")  # may also be the effort spent, or points won
_LOWEST = ("min", "minimum", "optimum")  # may also be a run's result


class Chosen(NamedTuple):
    """The columns of errors, with what each heading adds to the name of its runs."""

    names: dict[int, Name]
    why: str
    are_runs: bool = False  # each column is one run


def problem_of(layout: Layout, line: Line, cell: str) -> Name:
    """The problem that a cell names."""
    if is_number(cell):
        return Name(function=text.whole(layout.grid.place(line), "the function", cell, 1, 10**12))
    if text.fold(cell) in labels.ABSENT or cell.startswith("#"):
        raise layout.grid.place(line).error(f"{cell!r} names no function")
    found = labels.problem(cell)
    return Name("", *found) if found.function else Name(suite=cell)


def _undecided(layout: Layout, columns: Sequence[int], or_algorithms: bool = False) -> ValueError:
    naming = layout.columns("algorithm", "setting", "function", "dim", "label")
    rows = {
        (dim, *map(line.at, naming)) for line, dim in zip(layout.body, layout.dims, strict=True)
    }
    if len(rows) == len(layout.body) and not layout.columns("run", "seed", "error", "value"):
        return summaries_only(layout.grid)
    headings = [layout.header.at(k) for k in columns]
    choices = " or ".join(f"`variable: {heading}`" for heading in headings[:5])
    names = ", ".join(f"{heading}=name" for heading in headings)
    return layout.grid.place(layout.header).error(
        f"several columns may hold the results. Set {choices}"
        + f". If each is an algorithm, set `roles: [{names}]`" * or_algorithms
    )


def _is_no_error(layout: Layout, column: int, name: Name) -> bool:
    """Whether a column numbers the rows, rises in cycles like a clock, or repeats a known count."""
    cells = [line.at(column) for line in layout.body]
    if not all(map(str.isdecimal, cells)):
        return False
    values = np.array(cells, float)
    if not np.ptp(values):
        return values[0] >= 1000 or values[0] in {name.function, name.dim} - {0}
    cycles = np.split(values, np.flatnonzero(np.diff(values) <= 0) + 1)
    longest = max(cycles, key=len)
    return len(longest) > 2 and all((cycle == longest[: len(cycle)]).all() for cycle in cycles)


def _unexplained(layout: Layout, name: Name) -> list[int]:
    return [k for k in layout.columns("") if not _is_no_error(layout, k, name)]


def _headed(layout: Layout, name: Name, keys: Keys) -> Chosen | None:
    """The one column that a key or a heading calls the errors."""
    header = layout.header
    headings = {text.fold(cell): k for k, cell in enumerate(header.cells)}
    if keys.variable and text.fold(keys.variable) in headings:
        return Chosen({headings[text.fold(keys.variable)]: Name()}, "as `variable` says")
    if told := [k for k in layout.columns("error") if layout.is_told(k)]:
        return Chosen({told[0]: Name()}, "as `roles` says")
    numbered = [k for k in layout.columns("numbered") if header.at(k)[0] not in "xX"]  # no point
    if layout.columns("one run", "one function") or (numbered and not layout.columns("run")):
        return None
    summaries = layout.columns("summary")
    best = [k for k in summaries if labels.squeezed(header.at(k)) == "best"]
    if len(summaries) > len(best) and not layout.columns(
        "run", "seed", "error", "value", "numbered"
    ):
        raise summaries_only(layout.grid)
    if not (columns := layout.columns("error") or layout.columns("value") or best):
        return None
    values = layout.numbers(columns[0])
    if set(values) <= {0, 1}:  # perhaps a status
        columns += [
            k
            for k in layout.columns("", "value")
            if {"error", "value"} & {*map(labels.plain_role, labels.words(header.at(k)))}
            and np.ptp(layout.numbers(k) % 1) > 1e-3 < np.ptp((layout.numbers(k) + 0.5) % 1)
        ]
    vague = labels.squeezed(header.at(columns[0])) in _VAGUE
    columns += [
        k
        for k in _unexplained(layout, name)
        if header.at(k) and (vague or _only_counts(values, layout.numbers(k)))
    ]
    if len(columns) > 1:
        raise _undecided(layout, columns)
    return Chosen({columns[0]: Name()}, "by its heading")


def _only_counts(values: np.ndarray, others: np.ndarray) -> bool:
    return bool((values >= 1000).all()) and evidence.count_among(values, others)


def _last_step(layout: Layout, name: Name, steps: Sequence[int]) -> Chosen | None:
    """The last of some columns, if each row falls along them as one run's errors do."""
    curves = np.transpose([layout.numbers(k) for k in steps])
    if len(steps) < 2 or evidence.first_bad_end(curves) is not None:
        return None
    has_rival = any(k not in steps for k in _unexplained(layout, name))
    if layout.roles[steps[0]] != "one step" and (has_rival or not evidence.fall(curves)):
        return None
    return Chosen({steps[-1]: Name()}, "the last of the columns along which each run's error falls")


def _series(layout: Layout) -> list[int]:
    """Three or more unknown headings that differ only in a number that counts."""
    stems: dict[str, dict[int, str]] = {}
    for k in layout.columns(""):
        if found := re.fullmatch(r"(\D+)(\d+)(\D*)", layout.header.at(k)):
            stems.setdefault(f"{found[1]} {found[3]}", {})[k] = str(int(found[2]))
    longest = max(stems.values(), key=len, default={})
    numbers = list(longest.values())
    return list(longest) if len(numbers) > 2 and counts(numbers) else []


def _of_runs(layout: Layout, runs: Sequence[int]) -> Chosen:
    """A heading outside the series of runs is no run. One within it may be a misspelt one."""
    header = layout.header
    for k in layout.columns(""):
        if k not in runs and k > runs[0] and (k < runs[-1] or not header.at(k)):
            said = header.at(k) or f"column {k + 1}"
            raise layout.grid.place(header).error(
                f"{said!r} holds numbers among the runs, but is not headed as one. Head it like "
                f"the others, or set `roles: {said}=other`"
            )
    return Chosen(dict.fromkeys(runs, Name()), "each of which is a run", are_runs=True)


def _unlabelled(layout: Layout, columns: list[int], keys: Keys) -> Chosen:
    first = {line.at(columns[0]) for line in layout.body}
    sizes = len(columns) > 1 and first <= {"2", "5", "10", "20", "30", "50", "100"}
    if keys.runs_in != "columns" and (sizes or 1 < len(columns) < 10):
        raise NotResultsError(
            f"{layout.grid.shown}: the {len(columns)} columns of numbers have no headings. Add "
            "some, or set `runs_in: columns` if each column is a run."
        )
    table = np.transpose([layout.numbers(k) for k in columns])
    if count := evidence.appended_statistics(table):
        raise RefusalError(
            f"{layout.grid.shown}: the last {count} of the columns are statistics of the others. "
            "Give the columns headings, such as Run 1 and Mean."
        )
    for k in {0, len(columns) - 1} if table.size > 8 and len(table) > 1 else ():
        if evidence.count_among(table[:, k], np.delete(table, k, axis=1)):
            raise RefusalError(
                f"{layout.grid.shown}: column {columns[k] + 1} holds whole numbers, unlike the "
                f"runs beside it. Give the columns headings, or set `roles: column "
                f"{columns[k] + 1}=other`."
            )
    return Chosen(dict.fromkeys(columns, Name()), "each of which is a run", are_runs=True)


def _may_be_algorithm(heading: str, keys: Keys) -> bool:
    return keys.names_algorithm(heading) or labels.is_like_an_algorithm(heading)


def _of_unknown(layout: Layout, name: Name, keys: Keys) -> Chosen:
    """Columns of one problem whose headings are unknown: algorithms, dimensions, or the errors."""
    header, unknown = layout.header, layout.columns("")
    sizes = {k: labels.only_dimension(header.at(k)) for k in unknown}
    if all(sizes.values()):
        return Chosen({k: Name(dim=dim) for k, dim in sizes.items()}, "one for each dimension")
    named = [k for k in unknown if keys.names_algorithm(header.at(k))]
    left = [k for k in _unexplained(layout, name) if k not in named]
    if len(unknown) == 1 and not named:
        left = unknown
    is_free = not layout.columns("algorithm")
    if is_free and (named or left):
        like = [k for k in left if labels.is_like_an_algorithm(header.at(k))]
        table = {k: layout.numbers(k) for k in like}
        like = [k for k in like if not any(_only_counts(table[k], v) for v in table.values())]
        if named or like == left:
            found = {k: Name(header.at(k)) for k in sorted(named + like)}
            return Chosen(found, "each of which is an algorithm")
    left += [
        k
        for k in layout.columns("summary", "ignored")
        if labels.squeezed(header.at(k)) in _LOWEST and len(set(layout.cells(k))) > 1
    ]
    if len(left := sorted(left + named) or unknown) > 1:
        raise _undecided(layout, left, is_free)
    return Chosen({left[0]: Name()}, "the only column that can hold errors")


def choose(layout: Layout, name: Name, keys: Keys, has_problem: bool) -> Chosen:
    """The columns of errors. `has_problem` if the rows or the file's name give the function."""
    if found := _headed(layout, name, keys):
        return found
    header, place = layout.header, layout.grid.place(layout.header)
    if functions := layout.columns("one function"):
        if keys.across == "functions":
            functions += [k for k in layout.columns("") if header.at(k)]
        elif between := [k for k in layout.columns("") if functions[0] < k < functions[-1]]:
            raise place.error(
                f"the heading of column {between[0] + 1} names no function. If it holds no "
                f"errors, set `roles: column {between[0] + 1}=other`"
            )
        problems = {k: problem_of(layout, header, header.at(k)) for k in functions}
        return Chosen(problems, "each of which is a function")
    runs, rows_are_runs = layout.columns("one run", "numbered"), layout.columns("run")
    if runs and rows_are_runs and not has_problem:
        problems = {k: problem_of(layout, header, header.at(k)) for k in runs}
        return Chosen(problems, "each of which is a function")
    if runs and not rows_are_runs:
        return _of_runs(layout, runs)
    series = _series(layout)
    if steps := layout.columns("one step") or runs or (series if rows_are_runs else []):
        if found := _last_step(layout, name, steps):
            return found
        if steps != series:
            raise place.error(
                f"the columns {some(map(header.at, steps), 3)} may not be each run's best errors "
                "so far. Set `variable` to the one with the final errors"
            )
    elif series and keys.runs_in == "columns":
        return _of_runs(layout, series)
    elif series and not any(_may_be_algorithm(header.at(k), keys) for k in series):
        raise NotResultsError(
            f"{layout.grid.shown}: the columns {some(map(header.at, series), 3)} may be runs or "
            f"checkpoints. Set `runs_in: columns` for runs, or `variable: {header.at(series[-1])}`."
        )
    columns = layout.columns("")
    if layout.columns("one checkpoint"):
        raise place.error("checkpoints are read from a column of evaluations, not from headings")
    if not columns:
        raise summaries_only(layout.grid)
    if not any(header.at(k) for k in columns):
        return _unlabelled(layout, columns, keys)
    if unnamed := [k for k in columns if not header.at(k)]:
        raise place.error(f"column {unnamed[0] + 1} holds numbers, but has no heading")
    if has_problem:
        return _of_unknown(layout, name, keys)
    if layout.columns("algorithm") or keys.across == "functions":
        return Chosen({k: Name(suite=header.at(k)) for k in columns}, "each of which is a problem")
    raise NotResultsError(
        f"{layout.grid.shown}: the columns {some((header.at(k) for k in columns), 3)} may be "
        "algorithms or problems. Set `function` to the number of the one that they were run on, "
        "or `across: functions`. If a column numbers the functions, set `roles: HEADING=function`."
    )
