"""A study is data: what is run, how it is shown, and what it is judged against."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from bbolab.studies.claims import Claim
from bbolab.studies.experiment import Cell, Label, Task
from bbolab.studies.figures import Figure
from bbolab.studies.printed import Printed
from bbolab.studies.tables import TIED_BELOW, Table


@dataclass(frozen=True, eq=False, kw_only=True)
class Study:
    """A paper, or any other set of experiments. Only `name`, `title` and `cells` are required."""

    name: str
    title: str
    cells: tuple[Cell, ...]
    citation: str = ""
    summary: str = ""  # what the paper proposes and what our tracked runs show, in plain words
    tables: tuple[Table, ...] = ()
    figures: tuple[Figure, ...] = ()
    notebook_figures: tuple[Figure, ...] = ()  # no file is made of these; see `Paper.draw`
    claims: tuple[Claim, ...] = ()
    printed: tuple[Printed, ...] = ()
    printed_origin: str = "The printed numbers are model-transcribed."
    findings: tuple[str, ...] = ()  # the tables that the report and the page show in full
    alpha: float = 0.05  # the level of the tests between its algorithms
    seed_space: str = ""  # joins the base seed: studies that differ in it share no run
    calibration: frozenset[Label] = frozenset()  # cells on which readings were chosen
    # `adoption.adopting` sets these three: the study as it was, the diagnosis that each changed
    # cell has adopted, and the cells on which those were found.
    former: "Study | None" = None
    adopted: Mapping[Label, str] = field(default_factory=dict)
    found: frozenset[Label] = frozenset()
    # Why a printed number that is scored cannot be right, or nothing.
    erratum: Callable[[Printed], str] = lambda number: ""
    # By suite and function: the true optimum less the one from which the paper took its errors.
    offsets: Mapping[tuple[str, int], float] = field(default_factory=dict)
    # The error below which a cell's printed mean shows the rounding of the authors' program.
    rounding_floor: Callable[[Label], float] = lambda label: 0.0
    not_built: Mapping[str, str] = field(default_factory=dict)  # printed algorithm: the reason
    missing: frozenset[Label] = frozenset()  # shown, but a user's files hold no runs of them
    answer_from: str = ""  # the number of the table whose pairs the plain answer is about

    def __post_init__(self) -> None:
        for kind, names in (
            ("cell", [cell.label for cell in self.cells]),
            ("table or figure", [output.name for output in self.outputs]),
        ):
            for name, count in Counter(names).items():
                if count > 1:
                    raise ValueError(f"study {self.name} declares the {kind} {name} {count} times")
        shown = [
            (t.name, c.label(row)) for t in self.tables for c, row in t.places() if not c.quote
        ]
        shown += [(figure.name, label) for figure in self.figures for label in figure.labels]
        for name, label in shown:
            if not (label in self.cell or label in self.missing or label in self.quoted):
                raise ValueError(
                    f"{name} of study {self.name} shows {label}, which is not among its cells"
                )

    @property
    def outputs(self) -> tuple[Table | Figure, ...]:
        """The tables, then the figures."""
        return (*self.tables, *self.figures)

    @property
    def before_adoption(self) -> "Study":
        """The study with its calibrated readings, whatever it has adopted since."""
        return self.former or self

    @property
    def origin(self) -> str:
        """A sentence on where the printed numbers come from, if there are any."""
        return self.printed_origin if self.printed else ""

    @property
    def headline(self) -> tuple[str, ...]:
        """The names of the tables and figures that `quick` makes."""
        return tuple(output.name for output in self.outputs if output.headline)

    @cached_property
    def cell(self) -> Mapping[Label, Cell]:
        """The cells by their labels."""
        return {cell.label: cell for cell in self.cells}

    @cached_property
    def quoted(self) -> frozenset[Label]:
        """The places of quoted means that the study has no cell for."""
        places = (c.label(row) for table in self.tables for c, row in table.places() if c.quote)
        return frozenset(label for label in places if label not in self.cell)

    @cached_property
    def imported(self) -> frozenset[str]:
        """The algorithms whose runs are imported."""
        return frozenset(cell.algorithm for cell in self.cells if cell.imported)

    @cached_property
    def task(self) -> Mapping[tuple[str, int, int], Task]:
        """The terms of each problem, by suite, function and dimension, in its first cell."""
        return {cell.label[2:]: cell.task for cell in reversed(self.cells)}

    def table_floor(self, table: Table, label: Label) -> float | None:
        """The error at or below which a table lets runs on the cell's problem tie."""
        if table.floor != "target":
            return table.floor
        return task.target if (task := self.task.get(label[2:])) else TIED_BELOW

    @cached_property
    def _targeted(self) -> frozenset[Label]:
        return frozenset(
            c for table in self.tables if table.floor == "target" for c in table.labels
        )

    def floor(self, label: Label) -> float:
        """The same for figures: the target where a table ties there, and otherwise 1e-8."""
        task = self.task.get(label[2:])
        return task.target if task and label in self._targeted else TIED_BELOW

    def cells_for(self, *names: str) -> tuple[Cell, ...]:
        """The cells that the named tables and figures read, in the study's order."""
        outputs = {output.name: output for output in self.outputs}
        for name in names:
            if name not in outputs:
                raise ValueError(f"study {self.name} has no {name!r}; it has {', '.join(outputs)}")
        wanted = {label for name in names for label in outputs[name].labels}
        return tuple(cell for cell in self.cells if cell.label in wanted)


def cells_of(
    tables: Iterable[Table], cell: Callable[[Label], Cell | None], extra: Iterable[Label] = ()
) -> tuple[Cell, ...]:
    """What `cell` makes of each label that `tables` read, and of the `extra` ones."""
    labels = dict.fromkeys((*(label for table in tables for label in table.labels), *extra))
    return tuple(filter(None, map(cell, labels)))
