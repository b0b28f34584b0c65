"""What is run: an algorithm with its settings, on a problem with its budget."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

IMPORTED = "elsewhere"  # the method of a cell whose runs are `ImportedRuns`, and their digest


@dataclass(frozen=True)
class Variant:
    """A method of `bbolab.methods()`, and the options in which a study departs from it."""

    method: str
    options: Mapping[str, object] = field(default_factory=dict)
    thin: bool = False  # rebuilt from too thin a description, so scored apart
    folder: str = ""  # if given, `method` is `file.py:function`, a Python algorithm in that folder

    def with_options(self, **options: object) -> "Variant":
        """The same variant with further options."""
        return replace(self, options={**self.options, **options})

    def __hash__(self) -> int:
        return hash((self.method, frozenset(self.options)))


@dataclass(frozen=True)
class UserObjective:
    """A Python function to minimise: `reference` is `file.py:function` in `folder`."""

    folder: str
    reference: str
    bounds: tuple[tuple[float, float], ...]
    minimum: float = 0.0  # errors are values less this
    vectorized: bool = False
    arguments: str = ""  # JSON of [args, keywords], passed after the point
    maximize: bool = False  # the function is negated, and `minimum` is that of the negated one
    integrality: tuple[bool, ...] = ()  # for each variable, whether it is a whole number

    def value(self, minimised: float) -> float:
        """The function's own value, given the one that is minimised."""
        return 0.0 - minimised if self.maximize else minimised


@dataclass(frozen=True)
class Task:
    """A benchmark function and the terms on which it is solved."""

    suite: str
    function: int
    dim: int
    budget: int
    target: float = 1e-8  # a run succeeds when its error is at most this
    added_noise: float = 0.0  # each measurement adds this times |N(0, 1)|
    resamples: int = 1  # measurements that are averaged, and charged, per point
    patience: int = 0  # stop after this many evaluations without improvement; 0 never does
    objective: UserObjective | None = None  # if given, `suite` is only its name
    symmetric_noise: bool = False  # the added noise is N(0, 1) times `added_noise`, not its size
    shared_noise: bool = False  # a function's own noise is drawn once a generation, for all points
    one_by_one: bool = False  # every measurement calls the function: the same results, later
    observed: str = ""  # a measure of `optimize.behaviour`, which the run's curve then holds


@dataclass(frozen=True)
class ImportedRuns:
    """Runs that another program made, as a user's files give them."""

    source: str  # the path, as the study spells it
    errors: tuple[float, ...]  # each run's final error
    # For each run, (evaluations, best error by then), ascending. Empty unless the times are known.
    traces: tuple[tuple[tuple[int, float], ...], ...] = ()
    complete: bool = False  # the traces hold every improvement, not only checkpoints
    evaluations: tuple[int, ...] = ()  # that each run spent, if the files say


class Label(NamedTuple):
    """A cell's name, spelled as in the printed numbers and in `runs.csv`."""

    algorithm: str
    setting: str
    suite: str
    function: int
    dim: int


@dataclass(frozen=True)
class Cell:
    """The runs behind one mean of a table or one curve of a figure."""

    algorithm: str
    setting: str
    variant: Variant
    task: Task
    runs: int
    imported: ImportedRuns | None = None  # if set, nothing is run
    whole_budget: int = 0  # if set, the runs had this budget, and are cut at the task's

    @property
    def whole(self) -> "Cell":
        """The cell with its runs uncut."""
        if not self.whole_budget:
            return self
        return replace(self, task=replace(self.task, budget=self.whole_budget), whole_budget=0)

    @property
    def label(self) -> Label:
        """The name that is unique within a study."""
        task = self.task
        return Label(self.algorithm, self.setting, task.suite, task.function, task.dim)

    def within(self, prefix: str) -> "Cell":
        """The cell for a study that gathers those of several: its setting starts with `prefix`."""
        return replace(self, setting=";".join(filter(None, (prefix, self.setting))))
