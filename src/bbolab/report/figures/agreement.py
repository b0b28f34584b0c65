"""Our mean errors against the printed ones, and each paper's share beside its control."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from bbolab.report.figures.canvas import Canvas, blank, house_style
from bbolab.report.figures.scale import LogScale, power
from bbolab.report.figures.style import GREY, VERDICTS, WIDTH
from bbolab.report.lettering import families
from bbolab.studies.study import Study
from bbolab.verdicts.names import SOLVED
from bbolab.verdicts.read import Analysis, counted

_CONTROL = {"facecolor": "#C9CDD1", "edgecolor": GREY, "hatch": "//////", "linewidth": 0}
_GROUPS = {
    "main": "in the share",
    "calibration": "left out: calibration set",
    "found": "left out: reading found here",
    "quoted": "left out: quoted",
    "thin": "left out: thinly described",
}


def _floor(study: Study) -> float:
    """The error below which all means are drawn alike: lower, if a user's target is."""
    return min([SOLVED, *map(study.floor, study.cell)])


def _named(value: float) -> str:
    exponent = math.log10(value)
    return power(exponent) if exponent.is_integer() else f"{value:g}"


def caption(study: Study) -> str:
    """How to read a study's panels."""
    text = "Each point is one printed mean, and on the diagonal it equals ours."
    if not (floor := _floor(study)):
        return text
    return f"{text} Errors below {_named(floor)} count as solved, and are drawn at that value."


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %" if math.isfinite(share) else "none"


def _scatter(axes: Axes, means: pd.DataFrame, floor: float) -> None:
    errors = np.maximum(means[["printed_error", "ours_error"]].to_numpy(float), floor)
    scale = LogScale([floor, *errors.flat])
    axes.axline((scale.low, scale.low), slope=1, color=GREY, linewidth=0.5, zorder=1)
    for verdict, look in VERDICTS.items():
        points = scale(errors[means["verdict"] == verdict]).T
        axes.plot(*points, linestyle="none", mew=0, alpha=0.85, **look._asdict())
    scale.apply(axes, "x")
    scale.apply(axes, "y")


def _against_controls(axes: Axes, headlines: Mapping[str, Mapping[str, Any]]) -> None:
    blue = VERDICTS["agrees"].color
    for place, row in enumerate(headlines.values()):
        for shift, name, look in (
            (-0.28, "ceiling", {"facecolor": "white", "edgecolor": blue, "linewidth": 0.5}),
            (0, "share", {"facecolor": blue}),
            (0.28, "control", _CONTROL),
        ):
            share = np.nan_to_num(row[name])
            axes.barh(place + shift, share, 0.24, **look)
            text = _percent(row[name]) + f" {name}" * (name != "share" and place == 0)
            axes.text(share + 0.02, place + shift, text, va="center", size=6)
    axes.set_yticks(range(len(headlines)), list(headlines))
    axes.set(xlim=(0, 1.4), ylim=(len(headlines) - 0.5, -0.5), xticks=(0, 0.5, 1), ylabel="")
    axes.xaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
    axes.spines["bottom"].set_bounds(0, 1)
    axes.tick_params(axis="y", length=0)
    axes.set_xlabel("Ceiling: half of our runs\nControl: the wrong algorithm")


def _panels(studies: Sequence[tuple[Study, Analysis]]) -> Iterator[tuple[str, pd.DataFrame, float]]:
    """The title, means and floor of each scatter plot. No panel mixes two groups of cells."""
    for study, analysis in studies:
        means = counted(analysis.verdicts)
        scored = means[means["verdict"].isin(VERDICTS)]
        present = [group for group in _GROUPS if group in set(scored["group"])]
        name, groups = ("", present) if len(studies) == 1 else (f"{study.name}: ", [])
        for group in groups or ["main"]:
            shown = scored[scored["group"] == group]
            yield f"{name}{len(shown):,} {_GROUPS[group]}", shown, _floor(study)


def agreement(studies: Sequence[tuple[Study, Analysis]], notice: str = "") -> Canvas:
    """For several studies, the means in each one's headline share, and then those shares.

    A single study gets a panel for each group of its cells, including those left out of the share.
    """
    panels = list(_panels(studies))
    headlines = {study.name: analysis.headline for study, analysis in studies if analysis.headline}
    titles = [title for title, *_ in panels] + ["Share that agrees"] * (len(headlines) > 1)
    with house_style(families(titles)):
        columns = 2 if len(titles) == 4 else min(3, len(titles))
        canvas = Canvas(titles, columns, height=3.3 if columns == 1 else 2.3)
        canvas.figure.set_figwidth({1: 4.4, 2: 5.4, 3: WIDTH}[columns])
        canvas.label("Printed mean error", "Our mean error")
        for axes, (_, means, floor) in zip(canvas.axes, panels, strict=False):
            if means.empty:
                blank(axes, "no mean has a verdict")
            else:
                _scatter(axes, means, floor)
        if len(headlines) > 1:
            _against_controls(canvas.axes[-1], headlines)
        canvas.legend(VERDICTS, lines=False)
        canvas.notice(notice)
    return canvas
