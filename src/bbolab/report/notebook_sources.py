"""Putting a notebook together from its source, the parts that all share, and a user's study."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from pprint import pformat

import nbformat
from nbformat import NotebookNode

from bbolab.locations import NOTEBOOK_PARTS
from bbolab.records.evidence import Evidence
from bbolab.records.results import Results
from bbolab.studies.study import Study

# It is relative, so that a reader can rerun the notebook wherever the results are moved.
_RESULTS = 'RESULTS = ".."  # the folder that holds replication.csv'
_PART = re.compile(r'%run "\{locations\.NOTEBOOK_PARTS\}/(\w+\.ipynb)"')


def _cells(path: Path) -> Iterator[NotebookNode]:
    for cell in nbformat.read(path, as_version=4).cells:
        part = _PART.fullmatch(cell.source.strip())
        yield from _cells(NOTEBOOK_PARTS / part[1]) if part else [cell]


def tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    """The cells that have a tag."""
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def assign(cell: NotebookNode, values: Mapping[str, object]) -> None:
    """Give new values to names that the cell assigns in one line each, and keep the comments."""
    lines = cell.source.split("\n")
    for index, line in enumerate(lines):
        if (name := line.partition(" = ")[0]) in values:
            comment = "".join(line.partition("  # ")[1:])
            value = pformat(values[name], width=90, compact=True, sort_dicts=False)
            lines[index] = f"{name} = {value}{comment}"
    cell.source = "\n".join(lines)


def assemble(source: Path, name: str) -> NotebookNode:
    """The notebook `name`, with the cells of each shared part in place of the cell that runs it."""
    notebook = nbformat.read(source, as_version=4)
    notebook.cells = list(_cells(source))
    for cell in tagged(notebook, "parameters"):
        cell.source = _RESULTS + f'\nSTUDY = "{name}"' * ("STUDY = " in cell.source)
    return notebook


def describe(notebook: NotebookNode, study: Study, folder: Path) -> None:
    """Fill the notebook of a user's study with all its algorithms and problems."""
    evidence = Evidence(study, Results.load(folder))
    labels = [label for label in study.cell if label in evidence.results]
    functions = defaultdict(set)
    for label in labels:
        functions[label.suite].add(label.function)
    (choices,), (bounds,) = tagged(notebook, "choices"), tagged(notebook, "bounds")
    chosen = {
        "ALGORITHMS": list(dict.fromkeys(label.algorithm for label in labels)),
        "FUNCTIONS": {suite: sorted(numbers) for suite, numbers in functions.items()},
        "DIMENSIONS": sorted({label.dim for label in labels}),
        "ALPHA": study.alpha,
    }
    assign(choices, chosen)
    if minima := {c.suite: bound for c in labels if (bound := evidence.far_bound(c))}:
        assign(bounds, {"MINIMA": minima})
    else:
        notebook.cells.remove(bounds)


def shorten_if_partial(notebook: NotebookNode, paper: Study, folder: Path) -> None:
    """Keep only the introduction while an archive holds a part of the paper's cells."""
    present = len((folder / "cells.csv").read_bytes().splitlines()) - 1
    if present < len(paper.cells):
        words = (
            f"**Only {present:,} of the paper's {len(paper.cells):,} cells have runs here.** The "
            "statistics need all of them, and are left out."
        )
        notebook.cells[1:] = [nbformat.v4.new_markdown_cell(words, id="partial")]
