"""How widely the algorithms search, and how often they improve, over a run."""

import numpy as np
from matplotlib.ticker import EngFormatter, PercentFormatter

from bbolab.report.figures.canvas import Canvas
from bbolab.report.figures.sheet import Sheet

SMOOTHED = 5  # checkpoints to a point. Improvements are rare, and so their single rates are noisy


def behaviour(sheet: Sheet) -> Canvas:
    """The spread on a logarithmic scale, or the share of the points that improve."""
    canvas, results = sheet.canvas(1.5), sheet.results
    names, drawn = {}, set()
    for axes, series in sheet.panels(canvas):
        for name, labels in series.items():
            curves = np.mean([results.curve(label) for label in labels], axis=0)[:, 1:]
            points = curves.reshape(2, -1, SMOOTHED).mean(axis=2)
            axes.plot(*points, markevery=3, **sheet.looks[name]._asdict())
            drawn.add(name)
        task = sheet.study.cell[labels[0]].task
        if task.observed == "spread":
            axes.set(yscale="log", ylim=(None, 1.3))
            axes.minorticks_off()
            names[axes] = "Spread"
        else:
            axes.set_ylim(bottom=0)
            axes.yaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
            names[axes] = "Points that improve"
        axes.set_xlim(0, results.budget(labels[0]))
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    canvas.label("Evaluations", "")
    canvas.label_each(names)
    sheet.legend(canvas, drawn)
    return canvas
