"""Convergence plots: the mean error, the spread of the runs, and the printed final error.

Only a cell's mean curve is stored. Of a single run we know its final error and when it reached
each power of ten, so the spread is drawn at those places, and never as a band between them.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import NDArray

from bbolab.problems.ledger import DECADES
from bbolab.report.figures.canvas import Canvas, blank
from bbolab.report.figures.scale import LogScale, ValueScale
from bbolab.report.figures.sheet import Series, Sheet
from bbolab.report.figures.style import GREY
from bbolab.studies.experiment import Label

MARKER_SPACING = 20  # points of a curve
_FINAL, _TIMES, _PRINTED = (
    "Quartiles of the final errors",
    "Quartiles of the evaluations to reach an error",
    "Printed mean final error",
)
_MARKS: dict[str, dict[str, Any]] = {
    _TIMES: {"lw": 0.6, "marker": "|", "ms": 3, "mew": 0.6},
    _FINAL: {"lw": 2, "marker": "_", "ms": 3.6, "mew": 0.9, "solid_capstyle": "butt"},
    _PRINTED: {"ls": "none", "mfc": "none", "ms": 5, "mew": 0.8, "zorder": 3, "clip_on": False},
}
_BAR = np.array([(-1, -0.3), (-1, 0.3), (-1, 0), (1, 0), (1, 0.3), (1, -0.3)])
_SIGNS: dict[str, dict[str, Any]] = {  # the same marks in the key
    _TIMES: {"marker": Path(_BAR), "ms": 10, "mew": 0.6},
    _FINAL: {"marker": Path(_BAR[:, ::-1]), "ms": 7, "mew": 1.4},
    _PRINTED: {"marker": "o", "ms": 5, "mew": 0.8},
}


def _curve(sheet: Sheet, label: Label) -> NDArray[np.float64]:
    """Evaluations above mean errors, at the checkpoints that have a finite one."""
    evaluations, errors = sheet.results.curve(label)
    # The first checkpoint, one random point, would take up much of the scale.
    kept = 1 + np.flatnonzero(np.isfinite(errors[1:]))
    return np.array([evaluations[kept], errors[kept]])


def _quartiles(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """The first and the third, each a run's own value. A run without a value counts as the last."""
    ranked = np.where(np.isnan(values), np.inf, values)
    return np.quantile(ranked, (0.25, 0.75), axis=0, method="inverted_cdf")


def _mark(axes: Axes, kind: str, x: Any, y: Any, **look: Any) -> None:
    if np.isfinite([x, y]).all():
        axes.plot(x, y, label=kind, **_MARKS[kind], **look)


def _running_times(sheet: Sheet, axes: Axes, labels: Mapping[str, Label], scale: LogScale) -> None:
    """A bar at each power of ten on the axis that three quarters of the runs reached."""
    places = np.log10(DECADES).round()
    on_axis = np.isin(places, list(scale.ticks())) & (places >= scale.low)
    for name, label in labels.items():
        quartiles = _quartiles(sheet.results.decades(label)[:, on_axis])
        begins = sheet.results.curve(label)[0][1]
        shown = np.isfinite(quartiles[1]) & (quartiles[1] > begins)
        if shown.any():  # one line with gaps, which is drawn much faster than many
            x = np.vstack([quartiles[:, shown], np.full(shown.sum(), np.nan)]).T.ravel()
            y = places[on_axis][shown].repeat(3)
            axes.plot(x[:-1], y[:-1], label=_TIMES, **_MARKS[_TIMES], color=sheet.looks[name].color)


def _panel(
    sheet: Sheet, axes: Axes, series: Series, drawn: Mapping[str, NDArray[np.float64]]
) -> LogScale | ValueScale:
    labels = {name: series[name][0] for name in drawn}
    finals = {name: _quartiles(sheet.results.errors(label)) for name, label in labels.items()}
    printed = {name: sheet.printed.get(label, np.nan) for name, label in labels.items()}
    means = (errors for _, errors in drawn.values())
    scale = sheet.scale(series, np.concatenate([*means, *finals.values(), [*printed.values()]]))
    for index, (name, (evaluations, errors)) in enumerate(drawn.items()):
        # Staggered markers keep curves that coincide visible. A few checkpoints each get one.
        first = MARKER_SPACING * (2 * index + 1) // (2 * len(drawn))
        marked = (first, MARKER_SPACING) if len(errors) > MARKER_SPACING else 1
        axes.plot(evaluations, scale(errors), markevery=marked, **sheet.looks[name]._asdict())
    if isinstance(scale, LogScale):
        _running_times(sheet, axes, labels, scale)
    # The final errors stand side by side in a margin, so that none hides another.
    budget = max(map(sheet.results.budget, labels.values()))
    step = budget * min(0.07, 0.45 / len(drawn))
    for index, name in enumerate(drawn, 1):
        x, look = budget + index * step, sheet.looks[name]
        _mark(axes, _FINAL, [x, x], scale(finals[name]), color=look.color)
        _mark(axes, _PRINTED, [x], scale([printed[name]]), **look._asdict())
    axes.axvline(budget, color=GREY, linewidth=0.4, zorder=1)
    scale.apply(axes)
    intervals = 2 if sheet.figure.columns > 3 else 3
    ticks = MaxNLocator(intervals, steps=[1, 2, 5, 10], integer=True).tick_values(0, budget)
    axes.set_xticks([tick for tick in ticks if tick <= budget])
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.set_xlim(0, budget + (len(drawn) + 0.6) * step)
    axes.spines["bottom"].set_bounds(0, budget)
    return scale


def curves(sheet: Sheet) -> Canvas:
    """Mean error against evaluations, with the final errors to the right of the budget."""
    canvas = sheet.canvas(1.45 if len(sheet.figure.panels) > 12 else 1.75)
    named: set[str] = set()
    measures = {}
    for axes, series in sheet.panels(canvas):
        known = {name: _curve(sheet, label) for name, (label, *_) in series.items()}
        if drawn := {name: curve for name, curve in known.items() if curve.size}:
            measures[axes] = f"Mean {_panel(sheet, axes, series, drawn).measure}"
            named.update(drawn)
        else:
            blank(axes, "no curve is known")
    canvas.label("Evaluations", "Mean error")
    canvas.label_each(measures)
    sheet.legend(canvas, named)
    used = {line.get_label() for axes in canvas.axes for line in axes.lines}
    canvas.key({kind: _SIGNS[kind] for kind in _MARKS if kind in used})
    return canvas
