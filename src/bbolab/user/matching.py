"""Matches imported runs to a study's problems, and checks that their values can be errors."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bbolab.importers import labels, text
from bbolab.importers.contents import (
    TIED_BELOW,
    Contents,
    Floats,
    Runs,
    Shown,
    gathered_notes,
    samples,
    some,
)
from bbolab.importers.keys import CONVENTIONS, Keys
from bbolab.importers.names import spare_dimensions
from bbolab.problems.suites import SUITES
from bbolab.refusal import RefusalError
from bbolab.studies.experiment import ImportedRuns, Task
from bbolab.user.bias import check_values, minimum_of


@dataclass(frozen=True)
class Matched:
    """`cells` are by suite, function and dimension."""

    algorithm: str  # as the files call it
    cells: Mapping[tuple[str, int, int], ImportedRuns]
    absent: tuple[Task, ...]  # problems of the study without runs
    unused: tuple[Runs, ...]  # runs on problems that the study does not have
    notes: tuple[str, ...]
    readings: tuple[Shown, ...]


def _algorithm(contents: Contents, name: str, keys: Keys) -> str:
    wanted = keys.algorithm or name
    for spell in (str, text.fold, labels.squeezed):
        fitting = [a for a in (*contents.algorithms, *contents.unread) if spell(a) == spell(wanted)]
        if fitting and fitting[0] not in contents.algorithms:
            raise RefusalError(contents.unread[fitting[0]])
        if len(set(fitting)) == 1:
            return fitting[0]
    if len(contents.algorithms) == 1 and not contents.unread and not keys.algorithm:
        return contents.algorithms[0]
    faulty = f" The files of {some(contents.unread)} cannot be read." * bool(contents.unread)
    raise RefusalError(
        f"{contents.source} holds no algorithm {wanted}. Set `algorithm` to one of "
        f"{some(contents.algorithms, 30)}.{faulty}"
    )


def _is_of(runs: Runs, task: Task) -> bool:
    """Whether the runs may be of the task's function, whatever the dimension."""
    suite = labels.squeezed(task.suite)
    if task.objective:
        called = (runs.suite, runs.title, f"F{runs.function}" * (not runs.suite))
        return suite in map(labels.squeezed, filter(None, called))
    return runs.function == task.function and labels.squeezed(runs.suite) in ("", suite)


def _task(runs: Runs, tasks: Sequence[Task]) -> Task | None:
    fitting = [task for task in tasks if _is_of(runs, task) and runs.dim in (0, task.dim)]
    fitting = [task for task in fitting if task.objective] or fitting
    if len(fitting) < 2:
        return fitting[0] if fitting else None
    if len(suites := {task.suite for task in fitting}) > 1:
        raise RefusalError(
            f"{runs.origin}: {runs.problem} may be of {' or '.join(sorted(suites))}. Put the "
            "files in a folder with the suite's name, or give a table a column `suite`."
        )
    sizes = " or ".join(f"`dimension: {task.dim}`" for task in fitting)
    raise RefusalError(
        f"{runs.origin}: nothing gives the dimension of {runs.problem}. Set {sizes}."
    )


def _check_no_counts(runs: Runs, task: Task) -> None:
    """Refuse errors that equal the budget: most of them, or one that is far from all others."""
    values = runs.values
    counts = (values == np.round(values)) & (values >= task.budget) & (values <= 1.01 * task.budget)
    others = values[~counts]
    is_far = (others < task.budget / 10).all() or (others > 10 * task.budget).all()
    if counts.any() and (is_far or len(others) < counts.sum()):
        raise RefusalError(
            f"{runs.origin}: run {counts.argmax() + 1} on {runs.problem} ends at "
            f"{values[counts][0]:.0f}, which is the budget, so it may count evaluations. Taken "
            f"was {runs.reading.taken or 'its last number'}. Say where the errors are, with "
            "`last`, `variable` or `roles`. If this is an error, set `last: error`."
        )


def _convention(task: Task) -> tuple[float, ...]:
    """The shares of the budget after which the task's competition wants the errors, if known."""
    if task.suite in ("cec2020", "cec2021", "cec2022"):
        return tuple(task.dim ** (k / 5 - 3) for k in range(16))
    return CONVENTIONS.get(task.suite.replace("2017", "2014"), ())


def _times(runs: Runs, task: Task, keys: Keys, notes: list[str]) -> list[Floats]:
    """Each run's checkpoints in evaluations, or none if they are unknown."""
    times, counts = [t.times for t in runs.traces], {len(t.values) for t in runs.traces}
    if not runs.traces or keys.checkpoints == ():
        return []
    if not all(map(len, times)):
        stated = keys.checkpoints
        if stated is None and counts == {len(usual := _convention(task))}:
            stated = usual
            shares = ", ".join(f"{100 * share:.3g} %" for share in usual[:3])
            notes.append(
                f"The {len(usual)} checkpoints are taken to be those of CEC {task.suite[3:]}: "
                f"{shares} … 100 % of the budget. If they are not, set `checkpoints`."
            )
        if stated is None:
            notes.append("The files do not say when their checkpoints were; `checkpoints` can.")
            return []
        if counts != {len(stated)}:
            raise RefusalError(
                f"{runs.origin} has {max(counts)} checkpoints; `checkpoints` has {len(stated)}."
            )
        times = [np.array(stated)] * len(times)
    if max(t[-1] for t in times) <= 1 and not runs.complete and max(counts) > 1:
        times = [np.ceil(np.round(t * task.budget, 6)) for t in times]
    return [np.maximum(t, 1) for t in times]


def _imported(runs: Runs, task: Task, keys: Keys, notes: list[str]) -> ImportedRuns:
    bias = minimum_of(task) if keys.values == "raw" and not runs.exported else 0.0

    def errors(values: Floats) -> list[float]:
        less = values - bias
        return np.where(less < -TIED_BELOW, 0.0, less).tolist() if bias else values.tolist()

    times = _times(runs, task, keys, notes)
    spent = max((*runs.evaluations, *(t[-1] for t in times)), default=0)
    if spent > 1.01 * task.budget:
        raise RefusalError(
            f"{runs.origin}: a run on {runs.problem} spent {spent:,.0f} evaluations, but the study "
            f"gives its algorithms {task.budget:,}. Set the study's `budget` to what the runs had."
        )
    if times and not runs.evaluations and spent < 0.99 * task.budget:
        notes.append("The last checkpoint lies before the end of the study's budget.")
    if np.isinf(runs.values).any():
        notes.append(f"{runs.origin}: some runs on {runs.problem} end at an infinite error.")
    traces = tuple(
        tuple(
            {
                min(int(time), task.budget): error
                for time, error in zip(t, errors(trace.values), strict=True)
                if not math.isnan(error)
            }.items()
        )
        for t, trace in zip(times, runs.traces, strict=False)
    )
    finals = tuple(errors(runs.values))
    return ImportedRuns(
        runs.origin, finals, traces, runs.complete and bool(traces), runs.evaluations
    )


def _check_dimension(runs: Runs, task: Task, source: str) -> None:
    """Where no dimension is stated, a number in the names may be one."""
    spare = spare_dimensions(runs.origin.removeprefix(source.rpartition("/")[0]), runs.function)
    is_free = task.suite not in SUITES or len(SUITES[task.suite].dimensions(task.function)) > 1
    if spare and is_free and task.dim not in spare:
        raise RefusalError(
            f"{runs.origin}: the {min(spare)} in its name may be the dimension, but the study has "
            f"D = {task.dim}. Set `dimension` to that of the runs."
        )


def notes_on_suite(path: str, task: Task) -> list[str]:
    """A note if a file's name, or else its folder's, speaks of another competition."""
    years = re.findall(r"(?i)cec[ _-]?(?:20)?[0-3]\d(?!\d)", path)
    if years and labels.suite_name(years[-1]) != task.suite:
        return [f"The files' names speak of {years[-1]}, but the study ranks {task.suite}."]
    return []


def match(contents: Contents, name: str, tasks: Sequence[Task], keys: Keys) -> Matched:
    """The runs of the algorithm that the study calls `name`."""
    algorithm = _algorithm(contents, name, keys)
    its_runs = [runs for runs in contents.runs if runs.algorithm == algorithm]
    pairs: dict[Task, Runs] = {}
    unused = []
    for runs in its_runs:
        if (task := _task(runs, tasks)) is None:
            unused.append(runs)
        elif (other := pairs.setdefault(task, runs)) is not runs:
            raise RefusalError(
                f"{other.origin} and {runs.origin} both give runs of {algorithm} on "
                f"{runs.problem}. Set `files` or `sheet` to choose."
            )
    if not pairs:
        raise RefusalError(
            f"{contents.source} has no runs of {algorithm} on the study's problems, only on "
            f"{some((runs.problem for runs in its_runs), 5)}."
        )
    for task, runs in pairs.items():
        if not runs.exported and keys.last != "error":
            _check_no_counts(runs, task)
    check_values(pairs, unused, keys.values)
    notes = list(gathered_notes(pairs.values()))
    if named := [runs.suite for runs in unused if not runs.function]:
        notes.append(
            f"The numbers under {some(named, 3)} were left out: the study has no such problem."
        )
    for task, runs in pairs.items():
        notes += notes_on_suite(runs.origin.removeprefix(contents.source.rpartition("/")[0]), task)
        if not runs.dim:
            _check_dimension(runs, task, contents.source)
            notes.append(f"The files give no dimension, so the study's {task.dim} is assumed.")
    cells = {(t.suite, t.function, t.dim): _imported(r, t, keys, notes) for t, r in pairs.items()}
    absent = tuple(task for task in tasks if task not in pairs)
    return Matched(
        algorithm,
        cells,
        absent,
        tuple(unused),
        tuple(dict.fromkeys(notes)),
        tuple(samples(pairs.values())),
    )
