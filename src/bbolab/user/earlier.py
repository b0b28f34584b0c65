"""`compare_at`: the part of the budget after which runs are compared, if their curves allow it."""

import re
from dataclasses import replace

from bbolab.importers import text
from bbolab.problems.ledger import checkpoints
from bbolab.studies.experiment import Cell
from bbolab.user.entries import Entry
from bbolab.user.problems import evaluations_of, title_of


def _evaluations(entry: Entry, cell: Cell) -> int:
    share = re.fullmatch(r"(.*?) ?%", entry.text)
    if not share:
        return evaluations_of(entry, cell.task.dim)
    percent = text.whole(entry.place, f"the percentage of {entry.name}", share[1], 1, 100)
    return int(checkpoints(cell.task.budget)[percent])


def _known(cell: Cell, wanted: int) -> set[int]:
    """The evaluations after which the error of every run is known."""
    if not (runs := cell.imported):
        return set(checkpoints(cell.task.budget).tolist())
    logged = [{time for time, _ in trace} for trace in runs.traces]
    for times, trace in zip(logged, runs.traces, strict=True):
        # A log of every improvement holds between its lines, and a run may stop at its target.
        solved = trace and trace[-1][0] <= wanted and trace[-1][1] <= cell.task.target
        if solved or (runs.complete and trace and trace[0][0] <= wanted):
            times.add(wanted)
    return {*(set.intersection(*logged) if logged else ()), cell.task.budget}


def cut_cell(cell: Cell, entry: Entry) -> Cell:
    """The cell at the budget that the entry gives. Its runs stay those of the whole budget."""
    task, wanted = cell.task, _evaluations(entry, cell)
    if wanted > task.budget:
        raise entry.place.error(
            f"{entry.name} must not exceed the budget, which is {task.budget:,} on {title_of(task)}"
        )
    if wanted not in (known := _known(cell, wanted)):
        nearest = sorted(sorted(known, key=lambda time: abs(time - wanted))[:2])
        raise entry.place.error(
            f"the errors of {cell.algorithm} on {title_of(task)} are not known after {wanted:,} "
            f"evaluations. The nearest that {entry.name} may be is {' or '.join(map(str, nearest))}"
        )
    if wanted == task.budget:
        return cell
    return replace(cell, task=replace(task, budget=wanted), whole_budget=task.budget)
