"""A diagnosis: a change that was found by looking at a paper's misses, and where it is tried."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal, NamedTuple

from bbolab.studies.chance import ChanceTable
from bbolab.studies.experiment import Cell, Label, Task, Variant
from bbolab.studies.study import Study
from bbolab.studies.tables import Table

# The printed numbers that a diagnosis can mend or break. Marks and ranks derive from these.
METRICS = ("error_mean", "fitness_mean", "nfe_mean", "successes")

Experiment = tuple[Variant, Task]


def functions(suite: str, *numbers: int) -> tuple[tuple[str, int], ...]:
    """Some functions of a suite, as `Cells` names them."""
    return tuple((suite, number) for number in numbers)


@dataclass(frozen=True, kw_only=True)
class Cells:
    """The cells of a paper that meet every term given. Names are spelled as in `runs.csv`."""

    algorithms: Collection[str] = ()
    functions: Collection[tuple[str, int]] = ()
    tables: Collection[str] = ()
    dims: Collection[int] = ()
    settings: Collection[str] = ()

    def of(self, paper: Study) -> list[Cell]:
        """The cells, in the paper's order. A name that none of them has is refused."""
        tables = {table.number: table for table in paper.tables}
        shown = {label for name in self.tables if name in tables for label in tables[name].labels}
        cells = [
            cell
            for cell in paper.cells
            if (not self.algorithms or cell.algorithm in self.algorithms)
            and (not self.functions or (cell.task.suite, cell.task.function) in self.functions)
            and (not self.tables or cell.label in shown)
            and (not self.dims or cell.task.dim in self.dims)
            and (not self.settings or cell.setting in self.settings)
        ]
        present: dict[str, Collection[object]] = {
            "tables": tables,
            "algorithms": {cell.algorithm for cell in cells},
            "functions": {(cell.task.suite, cell.task.function) for cell in cells},
            "dims": {cell.task.dim for cell in cells},
            "settings": {cell.setting for cell in cells},
        }
        for term, names in present.items():
            if isinstance(given := getattr(self, term), str):
                raise ValueError(f"{term} takes several names: write ({given!r},)")
            if strays := [name for name in given if name not in names]:
                raise ValueError(
                    f"no cell of {paper.name} has {strays[0]!r} and the rest of {self}"
                )
        return cells


@dataclass(frozen=True, kw_only=True)
class Diagnosis:
    """One entry of `DIAGNOSES` in `studies/<paper>/diagnoses.py`.

    The change is `options`, then `task`, then `adjust`. A control may change nothing: it is then
    the same experiment on other seeds.
    """

    name: str  # lower-case words joined by hyphens
    change: str  # a sentence
    reason: str  # its source, or why it was tried
    scope: Cells  # whole algorithms, whole functions, or whole tables (for some algorithms)
    found_on: tuple[Cells, ...]  # every cell whose result had a part in choosing the change
    options: Mapping[str, object] = field(default_factory=dict)  # on top of each variant's
    task: Mapping[str, Any] = field(default_factory=dict)  # fields of `Task`, such as the suite
    adjust: Callable[[Cell], Cell] | None = None  # for a change that depends on the cell
    control: bool = False  # has no reason behind it, and shows what chance alone "explains"
    # Why the change is allowed as a reading: the sources are silent on it, or it follows code.
    open_point: str = ""
    adopted: bool = False  # the paper's study runs it; a test checks that it qualifies
    rival: bool = False  # an alternative to an adopted one, and so tried on the former reading

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", self.name):
            raise ValueError(f"the diagnosis {self.name!r} needs a name such as 'wide-range'")
        scope = self.scope
        if scope.dims or scope.settings or (scope.functions and (scope.algorithms or scope.tables)):
            raise ValueError(
                f"the scope of {self.name} picks cells; it may name functions alone, "
                "or algorithms, tables or both"
            )
        if not (self.control or self.options or self.task or self.adjust):
            raise ValueError(f"{self.name} changes nothing: give it options, task or adjust")
        if self.open_point and (self.task or self.adjust or scope.tables or not scope.algorithms):
            raise ValueError(
                f"{self.name} has an open_point, so it may only set options of whole algorithms"
            )
        if self.adopted and not self.open_point:
            raise ValueError(f"{self.name} is adopted, so it needs an open_point")

    def seen(self, paper: Study) -> set[Experiment]:
        """The experiments on which it was found."""
        return {(cell.variant, cell.task) for cells in self.found_on for cell in cells.of(paper)}

    def apply(self, cell: Cell) -> Cell:
        """The cell with the change. It keeps the paper's number of runs."""
        variant, task = cell.variant.with_options(**self.options), replace(cell.task, **self.task)
        changed = replace(cell, variant=variant, task=task)
        changed = self.adjust(changed) if self.adjust else changed
        return replace(cell, variant=changed.variant, task=changed.task)


class Trial(NamedTuple):
    """One experiment of a paper, run again with a diagnosis."""

    originals: tuple[Label, ...]  # every label under which the paper has the experiment
    cell: Cell
    found: bool  # whether the diagnosis was found on it


@dataclass(frozen=True, kw_only=True)
class DiagnosisTable(Table):
    """The printed numbers that one diagnosis mends and breaks."""

    study: Study  # the paper as it is run
    paper: Study  # the same with the readings that the diagnosis is set against
    diagnosis: Diagnosis
    trials: tuple[Trial, ...]
    found_on: frozenset[Label]  # within its scope or not
    untouched: tuple[Label, ...]  # the printed experiments of its scope that it leaves as they are

    @property
    def labels(self) -> tuple[Label, ...]:
        """The cells that are run with the change."""
        return tuple(trial.cell.label for trial in self.trials)

    @property
    def can_explain(self) -> bool:
        """Whether it is no control, and is set against the paper as that is run."""
        return self.paper is self.study and not self.diagnosis.control


@dataclass(frozen=True, kw_only=True)
class DiagnosesTable(Table):
    """What the diagnoses add up to: a row for each, for each paper, or for each candidate."""

    parts: tuple[DiagnosisTable, ...]
    chance: tuple[ChanceTable, ...] = ()
    rows: Literal["diagnoses", "papers", "candidates"] = "diagnoses"

    @property
    def labels(self) -> tuple[Label, ...]:
        """The cells of all the diagnoses."""
        return tuple(label for part in (*self.parts, *self.chance) for label in part.labels)


def _printed_experiments(paper: Study) -> dict[Experiment, tuple[Label, ...]]:
    """The labels of each experiment of which the paper prints a number."""
    printed = {number.key.label for number in paper.printed if number.key.metric in METRICS}
    labels: dict[Experiment, tuple[Label, ...]] = {}
    for cell in paper.cells:
        experiment = cell.variant, cell.task
        labels[experiment] = (*labels.get(experiment, ()), cell.label)
    return {key: names for key, names in labels.items() if not printed.isdisjoint(names)}


def _distinct(cells: list[Cell]) -> dict[Experiment, Cell]:
    """Each experiment's first cell, with the most runs that any of its cells has."""
    distinct: dict[Experiment, Cell] = {}
    for cell in cells:
        first = distinct.setdefault((cell.variant, cell.task), cell)
        if cell.runs > first.runs:
            distinct[cell.variant, cell.task] = replace(first, runs=cell.runs)
    return distinct


def diagnosis_tables(study: Study, diagnoses: Collection[Diagnosis]) -> list[DiagnosisTable]:
    """Each diagnosis on its whole scope, less the cells that it leaves as they are."""
    printed_experiments, tables = cache(_printed_experiments), []
    for diagnosis in diagnoses:
        paper = study.before_adoption if diagnosis.adopted or diagnosis.rival else study
        name, seen = f"{paper.name}-{diagnosis.name}", diagnosis.seen(paper)
        labels = printed_experiments(paper)
        trials, untouched = [], []
        for experiment, cell in _distinct(diagnosis.scope.of(paper)).items():
            changed = diagnosis.apply(cell)
            if experiment in labels and (diagnosis.control or changed != cell):
                changed = changed.within(f"diagnosis={name}")
                trials.append(Trial(labels[experiment], changed, experiment in seen))
            elif experiment in labels:
                untouched.append(cell.label)
        if not trials:
            raise ValueError(f"the diagnosis {name} changes no printed cell of its scope")
        tables.append(
            DiagnosisTable(
                number=name,
                caption=f"{paper.name}, {diagnosis.name}: {diagnosis.change}",
                study=study,
                paper=paper,
                diagnosis=diagnosis,
                trials=tuple(trials),
                found_on=frozenset(label for e in seen for label in labels.get(e, ())),
                untouched=tuple(untouched),
            )
        )
    return tables
