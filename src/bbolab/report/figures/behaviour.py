"""How widely the algorithms search, and how often they improve, over a run."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter

from bbolab.report.figures.canvas import Canvas
from bbolab.report.figures.sheet import Sheet

SMOOTHED = 5  # checkpoints to a point. Improvements are rare, and so their single rates are noisy
_AXES = {"spread": ("Spread", "{x:g}"), "improvement": ("Points that improve", "{x:.1%}")}


def behaviour(sheet: Sheet) -> Canvas:
    """The spread, or the share of the points that improve. Panels of one measure share a scale."""
    canvas, results = sheet.canvas(1.4), sheet.results
    drawn: set[str] = set()
    by_measure: dict[str, list[Axes]] = {}
    for axes, series in sheet.panels(canvas):
        for name, labels in series.items():
            curves = np.mean([results.curve(label) for label in labels], axis=0)[:, 1:]
            points = curves.reshape(2, -1, SMOOTHED).mean(axis=2)
            axes.plot(*points, markevery=3, **sheet.looks[name]._asdict())
        drawn.update(series)
        by_measure.setdefault(sheet.study.cell[labels[0]].task.observed, []).append(axes)
        axes.set_xlim(0, results.budget(labels[0]))
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    canvas.label("Evaluations", "")
    for measure, panels in by_measure.items():
        name, unit = _AXES[measure]
        top = max(axes.get_ylim()[1] for axes in panels)
        for axes in panels:
            axes.set(ylim=(0, top), ylabel=name * (axes in canvas.axes[:: sheet.figure.columns]))
            axes.yaxis.set_major_formatter(unit)
    sheet.legend(canvas, drawn)
    return canvas
