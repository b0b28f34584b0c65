"""Reads a text file or a sheet: as a table if labels identify the runs, or else as a matrix."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bbolab.importers import labels, matrices, run_tables
from bbolab.importers.contents import NotResultsError, Runs
from bbolab.importers.grid import Grid
from bbolab.importers.keys import Keys
from bbolab.importers.layout import Layout, counts, lay_out, summaries_only
from bbolab.importers.names import Name
from bbolab.refusal import RefusalError

_NUMBERS = ("", "numbered", "one run", "one checkpoint", "one step")


def _is_table(layout: Layout) -> bool:
    header, body = layout.header, layout.body
    if layout.columns("algorithm", "function", "one function", "error", "value", "dim"):
        return True
    if layout.columns("run") and "best" in map(labels.squeezed, header.cells):
        return not layout.columns("one run", "one checkpoint", "numbered")
    for column in layout.columns("label"):  # names, unless they differ only in a number
        if len({re.sub(r"[\d.]+", "", line.at(column)) for line in body}) > 1:
            return True
    numbers = [header.at(k) for k in layout.columns("numbered")]
    if layout.columns("run") and all(map(str.isdigit, numbers)) and not counts(numbers):
        return max(map(int, numbers)) < 100  # functions, not evaluations
    named = [k for k in layout.columns("") if header.at(k)]
    series = layout.columns("one run", "one checkpoint", "checkpoint")
    return bool(named or layout.columns("one step")) and not series


def _times(layout: Layout, columns: list[int]) -> tuple[str, list[float]]:
    """From the labels: whether runs are rows or columns, and the checkpoints."""
    grid, body = layout.grid, layout.body
    if layout.columns("one checkpoint"):
        return "rows", [labels.time(layout.header.at(k)) for k in columns]
    if clock := layout.columns("checkpoint"):
        return "columns", [labels.time(line.at(clock[0])) for line in body]
    if clock := layout.columns("evaluations"):
        return "columns", [grid.number(line, clock[0]) for line in body]
    if layout.columns("one run", "step"):
        return "columns", []
    marks = layout.columns("run", "seed")
    numbered = [layout.header.at(k) for k in layout.columns("numbered")]
    if marks and not (counts(numbered) and numbered and body[0].at(marks[0]).isdigit()):
        return "rows", [float(heading) for heading in numbered if heading.isdigit()]
    return "", []  # `Run` in the corner may name the numbers beside it, or those below


def _numbers(layout: Layout) -> list[int]:
    """The columns of the matrix. Where headings name runs or checkpoints, only those that do."""
    columns = layout.columns(*_NUMBERS)
    if not (labelled := layout.columns("one run", "one checkpoint")):
        return columns
    for k in layout.columns("", "numbered"):
        is_inside = k < labelled[-1] or not layout.header.at(k)
        may_be_final = layout.columns("one checkpoint") and not np.array_equal(
            layout.numbers(k), layout.numbers(labelled[-1])
        )
        if k > labelled[0] and (is_inside or may_be_final):
            raise layout.grid.place(layout.header).error(
                f"{layout.heading(k)!r} holds numbers, but is not headed like the others. Head it "
                f"like them, or set `roles: {layout.heading(k)}=other`"
            )
    return labelled


def _matrix(layout: Layout, name: Name) -> matrices.Matrix:
    grid, body, columns = layout.grid, layout.body, _numbers(layout)
    if not columns:
        raise summaries_only(grid)
    fault = RefusalError if name.function else NotResultsError
    if any(labels.role(line.at(k)) == "summary" for k in layout.columns("label") for line in body):
        raise summaries_only(grid)
    try:
        numbers = np.array([[grid.number(line, k) for k in columns] for line in body])
        for line, row in zip(body, np.isnan(numbers), strict=True):
            gaps = [k for k, gap in zip(columns, row, strict=True) if gap]
            if gaps and not (row.all() and not name.function) and not np.isnan(numbers).all():
                raise grid.place(line).error(
                    f"column {gaps[0] + 1} has no number, and every run needs one in each place"
                )
    except ValueError as error:
        raise (RefusalError if len(body) > 2 and len(columns) > 2 else fault)(error) from None
    runs_in, times = _times(layout, columns)
    rising = all(a < b for a, b in pairwise((0, *times))) and not counts([f"{t:g}" for t in times])
    blanks = ("rows",) * layout.has_blank_rows
    blanks += ("columns",) * (len(set(np.diff(columns))) > 1)
    known = {
        *columns,
        *layout.columns("run", "seed", *["evaluations", "step"] * (runs_in != "rows")),
    }
    return matrices.Matrix(
        grid.shown,
        numbers,
        runs_in,
        (*times,) if rising else (),
        layout.notes,
        tuple(layout.passed_over(k for k in range(len(layout.roles)) if k not in known)),
        blanks,
        {"rows": [line.number for line in body], "columns": [k + 1 for k in columns]},
    )


def runs_of(grid: Grid, name: Name, keys: Keys) -> list[Runs]:
    """The runs in a grid."""
    layout = lay_out(grid, keys)
    if _is_table(layout):
        return run_tables.runs_of(layout, name, keys)
    if len(set(layout.dims)) > 1:
        raise RefusalError(
            f"{grid.shown}: give each dimension's matrix a file or sheet of its own."
        )
    matrix, stated = _matrix(layout, name), layout.dims[0]
    if stated and name.dim not in (0, stated):
        note = f"its title says D = {stated}, but it was read as D = {name.dim}"
        matrix = replace(matrix, notes=(*matrix.notes, note))
    return matrices.runs_of(matrix, name._replace(dim=name.dim or stated), keys)
