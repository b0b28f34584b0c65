"""A paper's study with the diagnoses that have become its readings, and the cells they replace."""

from collections.abc import Iterable
from dataclasses import replace

from bbolab.studies.diagnosis import Diagnosis, Experiment
from bbolab.studies.experiment import Cell, Label
from bbolab.studies.study import Study


def adopting(paper: Study, diagnoses: Iterable[Diagnosis]) -> Study:
    """The study with every diagnosis that is declared as `adopted` applied to its whole scope."""
    cells, names, seen = dict(paper.cell), {}, set()
    for diagnosis in diagnoses:
        if diagnosis.adopted:
            seen |= diagnosis.seen(paper)
            for cell in diagnosis.scope.of(paper):
                cells[cell.label] = diagnosis.apply(cells[cell.label])
                names[cell.label] = diagnosis.name
    if not names:
        return paper
    found = frozenset(cell.label for cell in paper.cells if (cell.variant, cell.task) in seen)
    return replace(paper, cells=tuple(cells.values()), former=paper, adopted=names, found=found)


def former_cells(paper: Study) -> dict[Label, Cell]:
    """For each cell with an adopted reading, its cell in the study `former`."""
    distinct: dict[Experiment, Cell] = {}
    cells = {}
    for cell in paper.before_adoption.cells:
        if cell.label in paper.adopted:
            named = cell.within(f"paper={paper.name}")
            cells[cell.label] = distinct.setdefault((cell.variant, cell.task), named)
    return cells
