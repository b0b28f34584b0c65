"""Reads a matrix of numbers: whether runs are rows or columns, and which numbers are errors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bbolab.importers import evidence
from bbolab.importers.contents import (
    TIED_BELOW,
    DoubtError,
    Floats,
    Form,
    NotResultsError,
    Reading,
    Runs,
    Trace,
    some,
)
from bbolab.importers.evidence import first_bad_end, rises
from bbolab.importers.keys import Keys
from bbolab.importers.names import Name
from bbolab.refusal import RefusalError

USUAL_CHECKPOINTS = (10, 11, 14, 16, 17)
BLANK = "an empty line stands where a run could. If a run failed there, give its error"
_EITHER = "Set `runs_in: rows` or `runs_in: columns`"
_ACROSS = {"rows": "columns", "columns": "rows"}


@dataclass(frozen=True)
class Matrix:
    """Numbers, and what their labels say. NaN stands where there is none."""

    shown: str
    numbers: Floats
    runs_in: str = ""
    times: tuple[float, ...] = ()  # of a run's numbers
    notes: tuple[str, ...] = ()
    passed: tuple[str, ...] = ()  # what else the file holds
    gaps: tuple[str, ...] = ()  # rows or columns, if empty ones stood among them
    places: Mapping[str, Sequence[int]] = field(default_factory=dict)  # of them, in the file

    def by_run(self, runs_in: str) -> Floats:
        """One row a run."""
        return self.numbers if runs_in == "rows" else self.numbers.T

    def place(self, way: str, index: int) -> str:
        """Such as `row 17`, as the file counts."""
        return f"{way[:-1]} {self.places.get(way, range(1, len(self.by_run(way)) + 1))[index]}"

    def without(self, way: str, part: slice, meaning: str) -> "Matrix":
        """The matrix without some rows or columns, which are recorded as passed over."""
        indices = range(len(self.by_run(way)))
        places = self.places.get(way, [k + 1 for k in indices])
        said = f"{some(self.place(way, k) for k in indices[part])} ({meaning})"
        return replace(
            self,
            numbers=np.delete(self.numbers, part, axis=0 if way == "rows" else 1),
            places={**self.places, way: np.delete(places, part).tolist()},
            passed=(*self.passed, said),
        )


def bad_end(shown: str, run: str, curve: Floats) -> RefusalError:
    """The error message for a run that ends above an earlier value."""
    return RefusalError(
        f"{shown}: {run} ends at {curve[-1]:g}, though it had reached {np.nanmin(curve):g}, so "
        "these are not a run's best errors so far."
    )


def finished(
    shown: str, called: Sequence[str], traces: Sequence[Trace], keys: Keys
) -> tuple[list[int], list[str]]:
    """The runs to keep where some may have been cut short, and the note on those."""
    times = [t.times.tolist() or list(range(len(t.values))) for t in traces]
    cut = evidence.unfinished(times, [trace.values[-1] for trace in traces])
    if not cut:
        return list(range(len(traces))), []
    said = f"{some(called[k] for k in cut)} ends before the last checkpoint of the others"
    if not keys.unfinished:
        raise RefusalError(
            f"{shown}: {said}, with {len(times[cut[0]])} of {max(map(len, times))}. Set "
            "`unfinished: drop` if it was cut short, or `unfinished: keep` if it stopped by itself."
        )
    keep = keys.unfinished == "keep"
    note = f"{said}, and was {'kept' if keep else 'left out'}"
    return [k for k in range(len(traces)) if keep or k not in cut], [note]


def _without_clock(curves: Floats) -> tuple[Floats, tuple[float, ...]]:
    """Split off the first run as evaluation counts, if it only rises and the others never do."""
    clock, rest = curves[0], curves[1:]
    if len(clock) < 3 or not rest.size or not (np.diff(clock) > 0).all() or clock[0] < 0:
        return curves, ()
    if rises(rest).any() or not (clock[-1] == 1 or (clock == np.round(clock)).all()):
        return curves, ()
    is_count = clock[-1] >= 1000 and clock[1] - clock[0] > 1  # and not of generations
    return rest, tuple(np.maximum(clock, 1) if is_count else clock if clock[-1] == 1 else ())


def _direction(matrix: Matrix, keys: Keys) -> str:
    """Whether runs are rows or columns: along a run, the error never rises."""
    rows, columns = matrix.numbers.shape
    both = f"{rows} runs of {columns} checkpoints, or {columns} runs of {rows}"
    curves = {}
    for way in ("columns", "rows"):
        plain = _without_clock(matrix.by_run(way))[0]
        counted = plain.shape[1] > 2 and (keys.last == "other" or evidence.last_are_counts(plain))
        counted = counted or (keys.last == "evaluations" and plain.shape[1] > 2)
        curves[way] = plain[:, :-1] if counted else plain
    fitting = [way for way in curves if not rises(curves[way]).any()]
    fitting = fitting or [way for way in curves if first_bad_end(curves[way]) is None]
    usual = [way for way in fitting if matrix.by_run(way).shape[1] in USUAL_CHECKPOINTS]
    if rows == 2 or (columns == 2 and fitting == ["rows"]):
        raise RefusalError(
            f"{matrix.shown}: two rows or columns without labels are often a mean and a median, "
            f"or an error and a time. Label them, unless they are {both}. {_EITHER}."
        )
    if len(fitting) == 1:
        return fitting[0]
    if not fitting:
        return min(curves, key=lambda way: rises(curves[way]).mean())  # to name a faulty run
    if len(usual) == 1 or np.ptp(np.minimum(matrix.numbers, 1e300)) <= TIED_BELOW:
        return (usual or fitting)[0]
    message = f"{matrix.shown}: the errors fall both ways, as {both}. {_EITHER}."
    raise DoubtError(message, matrix.numbers.shape)


def _direction_of_vector(matrix: Matrix, name: Name) -> str:
    values = matrix.numbers.reshape(1, -1)
    finals, curve = ("rows", "columns") if matrix.numbers.shape[1] == 1 else ("columns", "rows")
    if name.run is not None:
        return curve
    if evidence.fall(values):
        raise RefusalError(
            f"{matrix.shown}: the {values.size} numbers keep falling. Set `runs_in: {finals}` if "
            f"they are sorted final errors, or `runs_in: {curve}` if they are one run's curve."
        )
    if evidence.are_statistics(values):
        raise RefusalError(
            f"{matrix.shown}: the five numbers look like best, worst, median, mean and deviation, "
            f"which are not runs. If they are, set `runs_in: {finals}`."
        )
    return finals


def _trimmed(matrix: Matrix, ways: tuple[str, ...]) -> Matrix:
    """Without first or last runs that are statistics of the others."""
    for way in ways:
        table = matrix.by_run(way).T
        if count := evidence.appended_statistics(table):
            return matrix.without(way, slice(-count, None), "statistics of the others")
        is_first = len(table) > 2 and way == ways[0]
        if is_first and (count := evidence.appended_statistics(table[:, ::-1])):
            return matrix.without(way, slice(count), "statistics of the others")
    return matrix


def _check_edges(matrix: Matrix, way: str) -> None:
    """Refuse a first or last run that holds only whole numbers, where the others have fractions."""
    runs = matrix.by_run(way)
    for k in (0, -1) if len(runs) > 2 and runs.shape[1] > 2 and not matrix.runs_in else ():
        others = np.delete(runs, k, axis=0)
        is_stuck = len(set(runs[k])) < 3 and min(map(len, map(set, others))) < 3  # like another
        if evidence.count_among(runs[k], others) and not is_stuck:
            place = matrix.place(way, k)
            raise RefusalError(
                f"{matrix.shown}: {place} holds whole numbers, unlike the runs beside it. Set "
                f"`roles: {place}=other` if it is no run, or label the runs Run 1, Run 2 and so on."
            )


def _without_last(matrix: Matrix, way: str, keys: Keys) -> tuple[Matrix, str, Floats]:
    """Split off evaluations and other numbers that follow the errors, and say which came last."""
    last, spent = "", np.zeros(0)
    while (curves := matrix.by_run(way)).shape[1] > 1:
        is_told = keys.last == "evaluations" and not last
        if is_told and not evidence.are_whole(curves[:, -1]):
            break
        proven = curves.shape[1] > 2 and keys.last != "error" and evidence.last_are_counts(curves)
        if not spent.size and (is_told or proven):
            found, spent = "evaluations", curves[:, -1]
        elif keys.last == "other" and last != "other":
            found = "other"
        else:
            break
        meaning = "as `last` says" if found == "other" else "the evaluations that each run spent"
        matrix = matrix.without(_ACROSS[way], slice(-1, None), meaning)
        last = "other" if last == "other" else found
    if keys.last == "evaluations" and not last:
        raise RefusalError(f"{matrix.shown}: `last` is evaluations, but runs end in no counts.")
    return matrix, last, spent


def _check_last(matrix: Matrix, way: str, shape: tuple[int, ...], last: str, keys: Keys) -> None:
    """Refuse last numbers that have no label and may be something else than errors."""
    curves = matrix.by_run(way)
    if curves.shape[1] < 2 or keys.last or len(matrix.times) == curves.shape[1]:
        return
    if not last and evidence.last_may_be_counts(curves):
        other = "`last: evaluations` if they count evaluations, as from CEC 2022 on,"
    elif last and curves.shape[1] == 16:  # the form of CEC 2022
        return
    elif (curves.shape[1] > 2 or not keys.runs_in) and evidence.last_break_off(curves):
        other = "`last: other` if they are times or the like,"
    else:
        return
    values = some((f"{value:g}" for value in curves[:, -1]), 3)
    raise DoubtError(
        f"{matrix.shown}: the numbers in {matrix.place(_ACROSS[way], -1)} ({values}) do not "
        f"continue the errors before them. Set {other} or `last: {last or 'error'}` if they are "
        "final errors. If another column holds those, set `roles: column N=error`.",
        shape,
    )


def _of_one_function(matrix: Matrix, name: Name, keys: Keys) -> Runs:
    if np.isnan(matrix.numbers).all() or (np.abs(matrix.numbers) == 1e300).all():
        return name.runs(matrix.numbers.ravel(), matrix.shown)
    way, shape = matrix.runs_in or keys.runs_in, matrix.numbers.shape
    if name.run is None:
        matrix = _trimmed(matrix, (way,) if way else ("columns", "rows"))
    if not way and 1 in matrix.numbers.shape:
        way = _direction_of_vector(matrix, name)
    way = way or _direction(matrix, keys)
    rest, times = _without_clock(matrix.by_run(way))
    if len(rest) < len(matrix.by_run(way)):
        matrix = matrix.without(way, slice(1), "it only rises: the time")
    matrix, last, spent = _without_last(matrix, way, keys)
    curves, notes = matrix.by_run(way), list(matrix.notes)
    if (run := first_bad_end(curves)) is not None:
        error = bad_end(matrix.shown, f"run {run + 1} (of the {way})", curves[run])
        raise RefusalError(
            f"{error} If they are final errors of several functions, set `across: functions`; if "
            "the last number is no error, `last: evaluations` or `last: other`; if this is no "
            f"run, `roles: {matrix.place(way, run)}=other`; if one column holds the final errors, "
            "`roles: column N=error`."
        )
    _check_edges(matrix, way)
    _check_last(matrix, way, shape, last, keys)
    if not last and curves.shape[1] > 1 and evidence.last_are_errors(curves):
        last = "error"
    notes += [BLANK.replace("line", "line" if way == "rows" else "column")] * (way in matrix.gaps)
    if rises(curves).any():
        notes.append("errors rise within runs, but each run ends at its lowest")
    known = np.array((matrix.times or times)[: curves.shape[1]], float)
    lowest = np.fmin.accumulate(curves, axis=1)
    lowest[:, -1] = curves[:, -1]
    taken = f"{matrix.place(_ACROSS[way], -1)}, with a run in each {way[:-1]}"
    taken += f", as the last of {curves.shape[1]:,} checkpoints" * (curves.shape[1] > 1)
    return replace(
        name.runs(curves[:, -1].copy(), matrix.shown),
        traces=tuple(Trace(known, curve) for curve in lowest if len(curve) > 1),
        evaluations=tuple(map(int, spent)),
        run=name.run if len(curves) == 1 else None,
        notes=tuple(notes),
        reading=Reading(taken, matrix.passed),
        form=Form(shape, way, last),
    )


def _of_many_functions(matrix: Matrix, name: Name, keys: Keys) -> list[Runs]:
    rows, columns = matrix.numbers.shape
    way = matrix.runs_in or keys.runs_in
    falling = [w for w in ("rows", "columns") if way in ("", w) and matrix.by_run(w).shape[1] > 4]
    if not keys.across and (
        matrix.times or any(not rises(matrix.by_run(w)).any() for w in falling)
    ):
        raise NotResultsError(
            f"{matrix.shown}: the errors fall like one function's checkpoints, but the name gives "
            "no function. Name it like Name_function_dimension.txt, or set `function` (or `order: "
            "function`, if the name's number is that). For final errors, set `across: functions`."
        )
    if rows > 2 and evidence.are_statistics(matrix.numbers):
        raise NotResultsError(
            f"{matrix.shown}: the columns are best, worst, median, mean and deviation, not runs."
        )
    if not way:
        single = " If they are the runs of one function, set `function`." * (1 in (rows, columns))
        raise NotResultsError(
            f"{matrix.shown}: nothing says which way the runs lie. With `runs_in: columns` these "
            f"are {rows} functions of {columns} runs, and with `runs_in: rows` {columns} functions "
            f"of {rows} runs. Set one.{single}"
        )
    if len(set(np.diff(matrix.places.get(_ACROSS[way], ())))) > 1 and _ACROSS[way] in matrix.gaps:
        raise RefusalError(
            f"{matrix.shown}: one of the {_ACROSS[way]} is empty, and may be a gap or a function "
            "without runs. Remove it, or label the functions F1, F2 and so on."
        )
    matrix = _trimmed(matrix, (way,))
    _check_edges(matrix, way)
    notes = (*matrix.notes, "the functions have no labels, and were numbered from 1")
    notes += (BLANK,) * bool(matrix.gaps)
    taken = f"all numbers, with a run in each {way[:-1]} and a function in each {_ACROSS[way][:-1]}"
    return [
        replace(
            name._replace(function=function).runs(values.copy(), matrix.shown),
            notes=notes,
            reading=Reading(taken, matrix.passed),
        )
        for function, values in enumerate(matrix.by_run(way).T, 1)
    ]


def runs_of(matrix: Matrix, name: Name, keys: Keys) -> list[Runs]:
    """One function's checkpoints if the name or the keys give a function, else final errors."""
    with np.errstate(all="ignore"):
        if not name.function or keys.across == "functions":
            return _of_many_functions(matrix, name, keys)
        if name.doubt:
            raise RefusalError(f"{matrix.shown}: {name.doubt}.")
        return [_of_one_function(matrix, name, keys)]
