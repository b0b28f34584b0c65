"""The misses that may be due to chance, each with ten times the paper's runs."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from bbolab.studies.experiment import Cell, Label
from bbolab.studies.study import Study
from bbolab.studies.tables import Table

FILE = "chance.csv"  # in a paper's folder
FACTOR = 10


class Redraw(NamedTuple):
    """A missed mean, and the further runs of its experiment."""

    original: Label
    cell: Cell
    # Makes it a control: this adopted diagnosis is the known cause of the former reading's miss.
    known_cause: str


@dataclass(frozen=True, kw_only=True)
class ChanceTable(Table):
    """Which of a paper's missed means lie among those that its number of runs can give."""

    paper: Study
    redraws: tuple[Redraw, ...]

    @property
    def labels(self) -> tuple[Label, ...]:
        """The cells of the further runs."""
        return tuple(redraw.cell.label for redraw in self.redraws)


def redraw(paper: Study, label: Label, known_cause: str = "") -> Redraw:
    """The further runs of one of a paper's cells."""
    cell = (paper.before_adoption if known_cause else paper).cell[label]
    cell = cell.within(f"chance{'-control' * bool(known_cause)}={paper.name}")
    return Redraw(label, replace(cell, runs=FACTOR * cell.runs), known_cause)


def chance_table(paper: Study, redraws: tuple[Redraw, ...]) -> ChanceTable:
    """The table of some of a paper's misses."""
    caption = f"{paper.name}: the missed means that chance can explain"
    return ChanceTable(number=f"{paper.name}-chance", caption=caption, paper=paper, redraws=redraws)


def read_redraws(paper: Study, path: Path) -> tuple[Redraw, ...]:
    """The cells that a file lists, in the columns of a `Label` and `known_cause`."""
    with path.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return tuple(
        redraw(paper, Label(algorithm, setting, suite, int(function), int(dim)), cause)
        for algorithm, setting, suite, function, dim, cause in rows
    )
