"""The runs that some files contain, and the summary of them that a user is shown."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbolab.refusal import RefusalError

Floats = NDArray[np.float64]
TIED_BELOW = 1e-8  # the competitions count smaller errors as zero


class NotResultsError(RefusalError):
    """The file does not seem to hold runs. It is skipped if other files do."""


class Form(NamedTuple):
    """How a matrix was read. Files of one shape that lie side by side must agree on it."""

    shape: tuple[int, ...] = ()
    runs_in: str = ""
    last: str = ""  # as the key; empty if nothing proves that the last numbers are errors


class DoubtError(RefusalError):
    """The matrix can be read in two ways. The files beside it may show which is right."""

    def __init__(self, message: str, shape: tuple[int, ...] = ()) -> None:
        super().__init__(message)
        self.shape = shape


class Reading(NamedTuple):
    """Which numbers of a file were taken, and which were passed over, in words."""

    taken: str = ""
    passed: tuple[str, ...] = ()


class Shown(NamedTuple):
    """The reading of one file, which stands for all of its form."""

    file: str
    taken: str
    passed: str

    def lines(self) -> Iterator[str]:
        """For the terminal."""
        yield f"How {self.file} was read:"
        yield f"  Taken: {self.taken}."
        yield f"  Passed over: {self.passed}."


class Trace(NamedTuple):
    """A run's best value by each time: evaluations, or shares of the budget if none exceeds 1."""

    times: Floats  # empty if the files do not say
    values: Floats


@dataclass(frozen=True, eq=False)
class Runs:
    """One algorithm's runs on one problem. A field that the files do not give is empty or 0."""

    algorithm: str
    suite: str  # or the name of a problem that has no number
    function: int
    dim: int
    values: Floats  # each run's final one; empty if the problem is named but has no results
    origin: str
    traces: tuple[Trace, ...] = ()
    complete: bool = False  # the traces hold every improvement
    evaluations: tuple[int, ...] = ()  # that each run spent
    run: int | None = None  # its number, if a file holds a single run
    title: str = ""  # a numbered function's name
    exported: bool = False  # by bbolab, so the values are errors
    notes: tuple[str, ...] = ()
    reading: Reading = field(default_factory=Reading)
    form: Form = field(default_factory=Form)

    @property
    def problem(self) -> str:
        """Such as `cec2013 F5 at D = 10`."""
        name = f"{self.suite} {f'F{self.function}' if self.function else ''}".strip()
        return name + f" at D = {self.dim}" * bool(self.dim)


@dataclass(frozen=True)
class Contents:
    """All the runs of a file, folder or zip."""

    source: str
    runs: tuple[Runs, ...]
    skipped: tuple[tuple[str, str], ...] = ()  # a file, and why
    missing: tuple[tuple[str, str], ...] = ()  # a file or place without results, and why
    unread: Mapping[str, str] = field(default_factory=dict)  # why an algorithm has no runs

    @property
    def algorithms(self) -> tuple[str, ...]:
        """The names that the files give."""
        return tuple(dict.fromkeys(runs.algorithm for runs in self.runs))

    @property
    def suites(self) -> tuple[str, ...]:
        """The suites that the files themselves state."""
        return tuple(dict.fromkeys(r.suite for r in self.runs if r.suite and r.function))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out or assumed in reading the files."""
        return gathered_notes(self.runs)

    def account(self) -> str:
        """A summary for the user: what was read, and what was skipped."""
        lines = [f"Read from {self.source}:", *(f"  {line}" for line in self._understood())]
        for shown in samples(self.runs):
            lines += shown._replace(file=self._short(shown.file)).lines()
        for heading, places in (("No results in", self.missing), ("Skipped", self.skipped)):
            by_reason: dict[str, list[str]] = {}
            for place, why in places:
                by_reason.setdefault(why.rstrip("."), []).append(self._short(place))
            lines += [f"{heading} {some(names, 5)}: {why}." for why, names in by_reason.items()]
        return "\n".join([*lines, *self.notes])

    def _short(self, place: str) -> str:
        return place.removeprefix(f"{self.source}/")

    def _understood(self) -> Iterator[str]:
        groups: dict[tuple[str, str, int], list[Runs]] = {}
        for runs in sorted(self.runs, key=lambda runs: runs.dim):
            suite = runs.suite if runs.function else ""
            groups.setdefault((runs.algorithm, suite, runs.dim), []).append(runs)
        for (algorithm, suite, dim), group in sorted(groups.items(), key=lambda item: item[0]):
            numbers = _ranges(runs.function for runs in group if runs.function)
            names = [runs.suite for runs in group if not runs.function]
            functions = ", ".join(filter(None, (numbers, *names)))
            low, high = (end(len(runs.values) for runs in group) for end in (min, max))
            count = f"{low} to " * (low < high) + f"{high} run" + "s" * (high > 1)
            size = f"D = {dim}" if dim else "dimension not stated"
            what = f"{suite} function{'s' * (len(group) > 1)}".strip()
            yield f"{algorithm}: {what} {functions}; {size}; {count}"


def _ranges(numbers: Iterable[int]) -> str:
    stretches = groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])
    ends = [[number for _, number in stretch] for _, stretch in stretches]
    return ", ".join(f"{end[0]}" + f"-{end[-1]}" * (len(end) > 1) for end in ends)


def some(names: Iterable[str], count: int = 10, distinct: bool = True) -> str:
    """The first few names."""
    listed = list(dict.fromkeys(names) if distinct else names)
    return ", ".join(listed[:count]) + f" and {len(listed) - count:,} more" * (len(listed) > count)


def samples(all_runs: Iterable[Runs]) -> list[Shown]:
    """The reading of the first file of each form. Forms differ in more than their numbers."""
    forms: dict[str, list[Runs]] = {}
    for runs in all_runs:
        forms.setdefault(re.sub(r"\d[\d,]*", "", repr(runs.reading)), []).append(runs)
    found = []
    for first, *others in forms.values():
        more = len({runs.origin for runs in others} - {first.origin})
        errors = some((f"{value:.6g}" for value in first.values), 3, distinct=False)
        found.append(
            Shown(
                first.origin + f" (and {more:,} more of its form)" * bool(more),
                f"{first.reading.taken or 'the best value of each run'}. For {first.algorithm} on "
                f"{first.problem} these are {errors}",
                "; ".join(first.reading.passed) or "nothing",
            )
        )
    return found


def gathered_notes(all_runs: Iterable[Runs]) -> tuple[str, ...]:
    """Each note once, with the files that it is about."""
    places: dict[str, list[str]] = {}
    for runs in all_runs:
        for note in runs.notes:
            places.setdefault(note, []).append(runs.origin)
    return tuple(f"{some(origins, 1)}: {note}." for note, origins in places.items())
