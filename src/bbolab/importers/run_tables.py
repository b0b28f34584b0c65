"""Reads long and wide tables of runs, whose labels name the algorithms and the functions."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from bbolab.importers import evidence, labels, matrices, rows, text
from bbolab.importers.columns import Chosen, choose, problem_of
from bbolab.importers.contents import NotResultsError, Reading, Runs, Trace, some
from bbolab.importers.grid import Line, is_number
from bbolab.importers.keys import Keys
from bbolab.importers.layout import Layout, summaries_only
from bbolab.importers.names import Name
from bbolab.importers.rows import Number, Run
from bbolab.refusal import RefusalError

_NAMING = ("algorithm", "setting", "suite", "function", "dim")
_EXPORTED = (
    {"evaluations", "value", "function", "algorithm", "dimension", "run"},
    {"algorithm", "setting", "suite", "function", "dim", "run", "error", "decades", "digest"},
)


def _of_row(layout: Layout, line: Line, cells: dict[str, str]) -> tuple[Name, str]:
    """The row's name, and the setting that follows its algorithm's."""
    if empty := [role for role, cell in cells.items() if not cell and role != "setting"]:
        raise layout.grid.place(line).error(f"the row names no {empty[0]}")
    name = problem_of(layout, line, cells["function"]) if "function" in cells else Name()
    if dim := cells.get("dim"):
        stated = labels.dimensions(dim)
        place = layout.grid.place(line)
        name = name._replace(
            dim=min(stated) if stated else text.whole(place, "dim", dim, 1, 10**12)
        )
    if "suite" in cells and (name.function or not name.suite):
        name = name._replace(suite=labels.suite_name(cells["suite"]))
    setting = f" ({cells['setting']})" if cells.get("setting") else ""
    algorithm = cells.get("algorithm", "")
    if not layout.columns("algorithm") and labels.plain_role(algorithm) in ("error", "value"):
        algorithm = ""
    return name._replace(algorithm=algorithm), setting


def _naming_columns(layout: Layout, name: Name, keys: Keys) -> dict[str, int]:
    found = {}
    for role in _NAMING:
        columns = layout.columns(role)
        numbered = [c for c in columns if is_number(layout.body[0].at(c))]
        if len(columns) > 1 and (role != "function" or len(numbered) > 1):
            raise layout.grid.place(layout.header).error(f"two columns give the {role}")
        if columns:
            found[role] = (numbered or columns)[0]
    words = [
        c for c in layout.columns("label") if c == 0 or layout.roles[c - 1] in ("empty", "index")
    ]
    if words and not layout.columns("error", "value"):
        has_problem = "function" in found or name.function or layout.columns("one function")
        if has_problem and "algorithm" not in found:
            _check_algorithms(layout, words[0], keys)
        found.setdefault("algorithm" if has_problem else "function", words[0])
    return found


def _check_algorithms(layout: Layout, column: int, keys: Keys) -> None:
    """Labels without a known heading may name algorithms, but also measures such as a time."""
    names = list(dict.fromkeys(filter(None, layout.cells(column))))
    is_clear = len(names) == 1 or all(map(labels.is_like_an_algorithm, names))
    if not is_clear and not any(map(keys.names_algorithm, names)):
        heading = layout.heading(column)
        raise NotResultsError(
            f"{layout.grid.shown}: nothing says what {some(names, 3)} are. Set `roles: {heading}="
            f"algorithm` or `roles: {heading}=run`, or pass over rows with `roles: {names[-1]}="
            "other`."
        )


def _rows(layout: Layout, naming: dict[str, int]) -> Iterator[tuple[Line, Name, str]]:
    """The rows with their names. A merged cell has its name only in the first of its rows."""
    merged = {
        role
        for role, column in naming.items()
        if role != "setting" and _is_merged([bool(line.at(column)) for line in layout.body])
    }
    known: dict[tuple[str, ...], tuple[Name, str]] = {}
    cells: dict[str, str] = {}
    for line, dim in zip(layout.body, layout.dims, strict=True):
        cells = {
            role: line.at(column) or (cells.get(role, "") if role in merged else "")
            for role, column in naming.items()
        }
        if (key := (*cells.values(), str(dim))) not in known:
            name, setting = _of_row(layout, line, cells)
            known[key] = name.over(Name(dim=dim)), setting
        yield line, *known[key]


def _is_merged(filled: Sequence[bool]) -> bool:
    return filled[0] and not filled[-1] and 2 * sum(filled) <= len(filled)


def _final(layout: Layout, numbers: Sequence[Number], is_long: bool) -> list[Number]:
    """Empty cells at the end of a wide table are fewer runs. Any other gap is a lost result."""
    kept = list(numbers)
    while kept and not kept[-1].line.at(kept[-1].column) and not is_long:
        kept.pop()
    gaps = [number for number in kept if math.isnan(number.value)]
    if gaps and len(gaps) < len(kept):
        raise layout.grid.place(gaps[0].line).error(
            f"column {gaps[0].column + 1} has no result for this run. Leaving a run out would "
            "flatter the algorithm: give its error, or remove it"
        )
    return kept


def _runs(layout: Layout, name: Name, by_run: Sequence[Run], clock: int | None, keys: Keys) -> Runs:
    grid, exported = layout.grid, _is_exported(layout)
    column = next(iter(layout.columns("evaluations")), None) if clock is None else clock
    counted = column is not None and layout.roles[column] == "evaluations"
    traces: list[Trace] = []
    notes: list[str] = []
    for run in by_run:
        times = np.zeros(1) if column is None else np.array(rows.times(layout, run, column))
        if clock is not None and not (np.isfinite(times) & (times >= 0)).all():
            raise grid.place(run[0].line).error("a row of this run has no time")
        order = np.argsort(times)
        values = np.array([number.value for number in run])[order]
        if evidence.first_bad_end(values[None]) is not None and not exported:
            raise matrices.bad_end(grid.shown, f"the run of line {run[0].line.number}", values)
        traces.append(Trace(times[order], np.maximum(np.fmin.accumulate(values), values[-1])))
    if clock is not None and traces and not exported:
        called = [f"the run of line {run[0].line.number}" for run in by_run]
        kept, notes = matrices.finished(grid.shown, called, traces, keys)
        traces = [traces[k] for k in kept]
    spent = [trace.times[-1] if counted else math.nan for trace in traces]
    traces = [Trace(times if counted else times[:0], values) for times, values in traces]
    return replace(
        name.runs(np.array([trace.values[-1] for trace in traces]), grid.shown),
        traces=tuple(traces) if any(len(trace.values) > 1 for trace in traces) else (),
        evaluations=tuple(map(int, spent)) if all(1 < n < math.inf for n in spent) else (),
        run=name.run if len(traces) == 1 else None,
        exported=exported,
        notes=(*layout.notes, *notes),
    )


def _is_exported(layout: Layout) -> bool:
    return any(known <= set(layout.header.cells) for known in _EXPORTED)


def _groups(
    layout: Layout, name: Name, naming: dict[str, int], columns: dict[int, Name]
) -> dict[Name, list[Number]]:
    """The numbers of each algorithm on each problem."""
    grid, header = layout.grid, layout.header
    first: dict[object, int] = {}
    for k, said in columns.items():
        meaning = said if said.function else text.fold(header.at(k)) or k
        if first.setdefault(meaning, k) != k:
            raise grid.place(header).error(f"the column {header.at(k)} stands twice")
    groups: dict[Name, list[Number]] = {}
    spelled: dict[str, str] = {}
    names: dict[tuple[Name, str, Name], Name] = {}
    width = max([len(header.cells), *(k + 1 for k in layout.columns("ignored"))])
    for line, of_row, setting in _rows(layout, naming):
        beyond = line.cells[width:] if any(map(header.at, columns)) else []
        if any(map(is_number, beyond)) or (beyond and grid.delimiter == ","):
            hint = " With decimal commas, part the columns by semicolons" * (grid.delimiter == ",")
            raise grid.place(line).error(f"the row has more cells than the header.{hint}")
        for column, of_column in columns.items():
            if (whose := names.get((of_row, setting, of_column))) is None:
                whose = of_column.over(of_row).over(name)
                algorithm = whose.algorithm + setting
                algorithm = spelled.setdefault(text.fold(algorithm).rstrip("."), algorithm)
                whose = names[of_row, setting, of_column] = whose._replace(algorithm=algorithm)
            groups.setdefault(whose, []).append(Number(line, column, grid.number(line, column)))
    return groups


def _without_statistics(layout: Layout, chosen: Chosen) -> Layout:
    """Leave out last rows that have no label, and are statistics of the rows above them."""
    if chosen.are_runs or layout.columns("run", "seed", "algorithm", "function", "label", "step"):
        return layout
    with np.errstate(all="ignore"):
        count = evidence.appended_statistics(np.array([layout.numbers(k) for k in chosen.names]))
    if not count or (len(chosen.names) == 1 and count == 1):
        return layout
    passed = (*layout.passed, f"the last {count} of the rows (statistics of the others)")
    return replace(layout, body=layout.body[:-count], dims=layout.dims[:-count], passed=passed)


def _reading(layout: Layout, chosen: Chosen, clock: int | None, used: Collection[int]) -> Reading:
    taken = f"the column{'s' * (len(chosen.names) > 1)} "
    taken += f"{some(map(layout.heading, chosen.names), 3)} ({chosen.why})"
    if clock is not None:
        taken += f", in the row where {layout.heading(clock)} is highest in each run"
    known = {*used, clock, *layout.columns("run", "seed", *["evaluations"] * (clock is None))}
    unused = (k for k in range(len(layout.roles)) if k not in known)
    return Reading(taken, () if _is_exported(layout) else tuple(layout.passed_over(unused)))


def runs_of(layout: Layout, name: Name, keys: Keys) -> list[Runs]:
    """The runs of a table."""
    grid = layout.grid
    naming = _naming_columns(layout, name, keys)
    chosen = choose(layout, name, keys, "function" in naming or bool(name.function))
    if "function" in naming or any(n.function or n.suite for n in chosen.names.values()):
        name = name._replace(function=0, doubt="", dim=0 if name.doubt else name.dim)
    elif not name.function:
        raise NotResultsError(
            f"{grid.shown}: no column gives the function. Set `function`, or `roles: HEADING="
            "function` if a column numbers the functions."
        )
    if name.doubt:
        raise RefusalError(f"{grid.shown}: {name.doubt}.")
    layout = _without_statistics(layout, chosen)
    is_long = list(chosen.names.values()) == [Name()] and not chosen.are_runs
    cells = _groups(layout, name, naming, chosen.names)
    groups = {whose: _final(layout, numbers, is_long) for whose, numbers in cells.items()}
    used = {*chosen.names, *naming.values()}
    filled = [ns for ns in groups.values() if ns and not math.isnan(ns[0].value)]
    clock = rows.clock_of(layout, filled, used)
    reading = _reading(layout, chosen, clock, used)
    numbered = name.run is not None or layout.columns("run", "seed", "one run")
    blank = () if numbered or chosen.are_runs or not layout.has_blank_rows else (matrices.BLANK,)
    found = []
    for whose, numbers in groups.items():
        runs = _runs(layout, whose, rows.runs_in(layout, numbers, clock, used), clock, keys)
        fewer = ("empty cells at the end were taken for fewer runs",) * (
            len(numbers) < len(cells[whose])
        )
        found.append(replace(runs, notes=(*runs.notes, *fewer, *blank), reading=reading))
    if (
        not numbered
        and (clock is None or not is_long)
        and all(len(runs.values) <= 1 for runs in found)
    ):
        raise summaries_only(grid)
    if not (numbered or keys.runs_in) and evidence.fall(runs.values for runs in found):
        way = "columns" if chosen.are_runs else "rows"
        raise RefusalError(
            f"{grid.shown}: the numbers of {found[0].problem} fall like the curves of runs. If "
            f"they are sorted final errors, set `runs_in: {way}`. If a column gives the run or the "
            "time, set `roles: HEADING=run` or `roles: HEADING=step`."
        )
    return found
