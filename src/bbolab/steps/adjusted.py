"""Runs as a user's study compares them: cut at a smaller budget, or judged by new measurements."""

import math
from bisect import bisect_left
from dataclasses import replace

import numpy as np

from bbolab.problems.ledger import DECADES, checkpoints
from bbolab.records.record import Record
from bbolab.refusal import RefusalError
from bbolab.studies.experiment import Cell, ImportedRuns


def cut_imported(runs: ImportedRuns, budget: int) -> ImportedRuns:
    """Imported runs as they stood after so many evaluations."""
    traces = tuple(tuple(point for point in trace if point[0] <= budget) for trace in runs.traces)
    return replace(
        runs,
        errors=tuple(trace[-1][1] for trace in traces),
        traces=traces,
        evaluations=tuple(min(spent, budget) for spent in runs.evaluations),
    )


def cut_record(record: Record, cell: Cell) -> Record:
    """A run as it stood at the cell's budget. Its curve is NaN where nothing was stored."""
    if record.measured is not None:
        raise RefusalError(
            f"{cell.task.suite} is noisy, and only the last best point of a run is measured anew, "
            "so luck would decide at `compare_at`. Remove that key, and lower `budget` instead."
        )
    budget, reached = cell.task.budget, record.evaluations_to_target
    stored = dict(zip(checkpoints(cell.whole_budget).tolist(), record.curve, strict=True))
    grid = checkpoints(budget).tolist()  # each stored error goes to the next of these
    known = {grid[bisect_left(grid, time)]: e for time, e in stored.items() if time <= budget}
    return replace(
        record,
        error=stored[budget],
        evaluations=min(record.evaluations, budget),
        evaluations_to_target=reached if reached and reached <= budget else None,
        decades=[time for time in record.decades if time <= budget],
        curve=[known.get(time, math.nan) for time in grid],
    )


def judged_anew(record: Record, error: float) -> Record:
    """The run with this final error. At no time is it credited with a lower one."""
    reached = sum(error <= decade for decade in DECADES)
    return replace(
        record,
        error=error,
        measured=record.error,
        evaluations_to_target=record.evaluations_to_target if error <= record.target else None,
        decades=record.decades[:reached],
        curve=[*np.maximum(record.curve[:-1], error).tolist(), error],
    )
