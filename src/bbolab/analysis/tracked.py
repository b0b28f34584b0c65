"""The tracked runs of other studies, and a paper's results with some of those in their place."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path

import pandas as pd

from bbolab.records.columns import LABEL
from bbolab.records.results import Results
from bbolab.studies.adoption import former_cells
from bbolab.studies.experiment import Label
from bbolab.studies.study import Study

Tracked = Callable[[str], Results | None]  # by a study's name


def archived(archive: Path | None) -> Tracked:
    """A study's runs in an archive, if it has them."""

    @cache
    def tracked(study: str) -> Results | None:
        if archive and (archive / study / "cells.csv").exists():
            return Results.load(archive / study)
        return None

    return tracked


def _renamed(frame: pd.DataFrame, names: Mapping[Label, Label]) -> pd.DataFrame:
    own = [f"own {column}" for column in LABEL]
    pairs = pd.DataFrame([(*new, *old) for new, old in names.items()], columns=[*LABEL, *own])
    rows = frame.rename(columns=dict(zip(LABEL, own, strict=True)))
    return rows.merge(pairs, on=own)[frame.columns]


def renamed(results: Results, names: Mapping[Label, Label]) -> Results:
    """For each label of `names`, the runs of the label that it maps to."""
    runs, cells = results.rows_of(names.values())
    return Results(_renamed(runs, names), _renamed(cells, names))


def overlaid(results: Results, new: Results) -> Results:
    """`results`, with the cells of `new` in place of its own."""
    names = pd.MultiIndex.from_frame(new.cells[LABEL])
    runs, cells = (
        pd.concat([kept[~pd.MultiIndex.from_frame(kept[LABEL]).isin(names)], added])
        for kept, added in ((results.runs, new.runs), (results.cells, new.cells))
    )
    return Results(runs, cells)


def former_runs(paper: Study, tracked: Tracked) -> Results | None:
    """The runs that a paper's adopted readings replaced, under the paper's labels."""
    if not (paper.adopted and (results := tracked("former"))):
        return None
    return renamed(results, {label: cell.label for label, cell in former_cells(paper).items()})
