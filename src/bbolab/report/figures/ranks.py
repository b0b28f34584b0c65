"""Figures that compare algorithms over many problems."""

import math

import numpy as np

from bbolab.report.figures.canvas import Canvas
from bbolab.report.figures.sheet import Sheet
from bbolab.report.figures.style import SLANTED
from bbolab.report.lettering import width

TOO_FEW = "needs two algorithms on the same problems"


def difference_diagram(sheet: Sheet) -> Canvas:
    """Demšar's diagram: the best algorithms' names hang to the left, the others' to the right."""
    canvas = sheet.canvas(1.1 + 0.17 * math.ceil(len(set(sheet.names.values())) / 2))
    for axes, found in sheet.summaries(canvas, sheet.analysis.ranks, TOO_FEW):
        _, ranks, problems, difference, bars = found
        series = [sheet.names[key] for key in found.series]
        algorithms, half = len(series), math.ceil(len(series) / 2)
        top = 0.4 * len(bars) + 0.9
        for row, ends in enumerate(bars):
            axes.plot(ends, [0.5 + 0.4 * row] * 2, color="black", linewidth=2.4, zorder=3)
        for place, (rank, name) in enumerate(sorted(zip(ranks, series, strict=True))):
            left = place < half
            depth, edge = top + min(place, algorithms - 1 - place), 1 if left else algorithms
            look = sheet.looks[name]._asdict()
            axes.plot([rank, rank, edge], [0, depth, depth], markevery=[0], clip_on=False, **look)
            axes.annotate(
                f"{name}  {rank:.2f}" if left else f"{rank:.2f}  {name}",
                (edge, depth),
                (-4 if left else 4, 0),
                textcoords="offset points",
                ha="right" if left else "left",
                va="center",
            )
        axes.set(xlim=(1, algorithms), ylim=(top + half - 0.5, 0), yticks=[])
        axes.set_xticks(range(1, algorithms + 1))
        axes.xaxis.tick_top()
        axes.spines[["left", "bottom"]].set_visible(False)
        axes.spines["top"].set_visible(True)
        axes.set_title(axes.get_title("left"), pad=18, weight="bold")
        axes.set_xlabel(
            f"Mean rank on {problems} problem{'s' * (problems > 1)}; a bar joins ranks closer than "
            f"{difference:.2f} (Nemenyi, {100 * sheet.study.alpha:g} %)\n"
        )
    return canvas


def effect_sizes(sheet: Sheet) -> Canvas:
    """A matrix of Vargha and Delaney's A, with the best algorithm first."""
    shown = set(sheet.names.values())
    longest = max(map(width, shown), default=0)
    # Long names leave room for only one matrix in a row.
    columns = 1 if longest > 18 else sheet.figure.columns
    height = 1.2 + 0.24 * len(shown) + 0.035 * max(0, longest - 12)
    canvas, image = Canvas([panel.title for panel in sheet.figure.panels], columns, height), None
    for axes, found in sheet.summaries(canvas, sheet.analysis.effects, TOO_FEW):
        series, effects = [sheet.names[key] for key in found.series], np.array(found.matrix)
        order = np.argsort(-effects.mean(axis=1), kind="stable")
        effects, names = effects[np.ix_(order, order)], np.array(series)[order]
        np.fill_diagonal(effects, np.nan)
        image = axes.pcolormesh(effects, cmap="RdBu", vmin=0, vmax=1)
        for (row, column), effect in np.ndenumerate(effects):
            text = "" if row == column else f"{effect:.2f}"
            ink = "white" if abs(effect - 0.5) > 0.3 else "black"
            axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=ink, size=6)
        middles = np.arange(len(names)) + 0.5
        axes.set_xticks(middles, names, **SLANTED)
        axes.set_yticks(middles, names)
        axes.invert_yaxis()
        axes.spines[:].set_visible(False)
    if image is not None:
        label = "Chance that the row's run beats the column's"
        canvas.figure.colorbar(
            image, ax=canvas.axes, location="bottom", shrink=0.5, label=label, aspect=35
        )
    return canvas
