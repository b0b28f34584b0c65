"""Draw the figures that a study declares."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path

import numpy as np

from bbolab.records.results import Results
from bbolab.report.figures import (
    behaviour,
    convergence,
    errors,
    migration,
    ranks,
    resampling,
    runtimes,
)
from bbolab.report.figures.canvas import Canvas, house_style
from bbolab.report.figures.sheet import Sheet
from bbolab.report.lettering import families
from bbolab.studies import figures as kinds
from bbolab.studies.experiment import Cell
from bbolab.studies.mechanisms.figures import Behaviour
from bbolab.studies.resampling.figures import GainMap
from bbolab.studies.study import Study

SMOKE = "Smoke test at a tiny budget: not a result."
PARTIAL = "These results rest on less than the declared experiments."

DRAW: dict[type[kinds.Figure], Callable[[Sheet], Canvas]] = {
    kinds.Curves: convergence.curves,
    kinds.Boxes: errors.boxes,
    kinds.Sweep: errors.sweep,
    kinds.Scaling: runtimes.scaling,
    kinds.Ecdf: runtimes.distribution,
    kinds.RunningTimes: runtimes.running_times,
    kinds.CriticalDifference: ranks.difference_diagram,
    kinds.EffectSizes: ranks.effect_sizes,
    kinds.Migration: migration.migration,
    Behaviour: behaviour.behaviour,
    GainMap: resampling.gain_map,
}


def shortfall(cells: Iterable[Cell], results: Results) -> str:
    """How the results fall short of the declared cells, or nothing if they do not."""
    wanted = list(cells)
    present = [cell for cell in wanted if cell.label in results]
    runs = [(len(results.errors(cell.label)), cell.runs) for cell in present]
    notes = []
    if any(results.budget(cell.label) < cell.task.budget for cell in present):
        notes.append(SMOKE)
    if short := [(made, declared) for made, declared in runs if made < declared]:
        notes.append("Only {} of {} runs a cell.".format(*min(short)))
    if len(present) < len(wanted):
        notes.append(f"{len(wanted) - len(present):,} of {len(wanted):,} cells were not run.")
    return " ".join(notes)


def overall(notices: Collection[str]) -> str:
    """One notice for several studies, from the `shortfall` of each."""
    return SMOKE if any(SMOKE in notice for notice in notices) else PARTIAL * any(notices)


def _gaps(sheet: Sheet) -> str:
    """What a user's results lack, so that nothing is left out of a figure in silence."""
    labels, notes = sheet.figure.labels, []
    if lacking := [sheet.names[c[:2]] for c in labels if c in sheet.study.missing]:
        pooled = isinstance(sheet.figure, kinds.Ecdf | kinds.CriticalDifference | kinds.EffectSizes)
        fate = ", and are left out for all" * pooled
        notes.append(f"Some problems have no results of {', '.join(dict.fromkeys(lacking))}{fate}.")
    errors = (sheet.results.errors(label) for label in labels if label in sheet.results)
    if lost := sum(int(np.sum(~np.isfinite(values))) for values in errors):
        notes.append(f"{lost:,} run{'s' * (lost > 1)} ended without a finite value.")
    return " ".join(notes)


def draw(study: Study, figure: kinds.Figure, results: Results, folder: Path) -> Canvas:
    """One figure, with a notice if the results in `folder` are less than the study declares."""
    sheet = Sheet(study, figure, results, folder)
    with house_style(families([*sheet.names.values(), *(p.title for p in figure.panels)])):
        canvas = DRAW[type(figure)](sheet)
        cells = (study.cell[label] for label in figure.labels if label in study.cell)
        canvas.notice(" ".join(filter(None, (shortfall(cells, results), _gaps(sheet)))))
    return canvas


def write_figures(
    study: Study, folder: Path, out: Path, names: Iterable[str] | None = None
) -> None:
    """Draw the study's figures, or those named, from the results in `folder` into `out`."""
    figures = {figure.name: figure for figure in study.figures}
    names = list(figures if names is None else names)
    for name in names:
        if name not in figures:
            known = ", ".join(figures) or "none"
            raise ValueError(f"study {study.name} has no figure {name!r}; it has {known}")
    results = Results.load(folder)
    for name in names:
        draw(study, figures[name], results, folder).save(out, name)
