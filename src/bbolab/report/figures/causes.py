"""For each paper, the shares of its missed means by their cause."""

from collections.abc import Sequence

from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from bbolab.report.figures.canvas import Canvas, blank, house_style
from bbolab.report.figures.style import COLORS, PALE
from bbolab.studies.study import Study
from bbolab.verdicts.names import CHANCE, ERRATUM, MISSES, UNEXPLAINED
from bbolab.verdicts.read import Analysis, counted

_DIAGNOSIS = "a diagnosis"
_FILLS = {  # and the ink on each
    CHANCE: (COLORS["cyan"], "black"),
    _DIAGNOSIS: (COLORS["indigo"], "white"),
    ERRATUM: (COLORS["rose"], "black"),
    UNEXPLAINED: (PALE, "black"),
}
CAPTION = (
    "Each bar holds all of a paper's printed mean errors whose verdict is better or worse, also "
    "those outside its headline share. The numbers are counts."
)


def causes(papers: Sequence[tuple[Study, Analysis]], notice: str = "") -> Canvas:
    """A bar for each paper that has a miss."""
    with house_style():
        canvas = Canvas([""], 1, 0.3 * len(papers) + 0.3)
        axes = canvas.axes[0]
        names: list[str] = []
        for study, analysis in papers:
            means = counted(analysis.verdicts)
            found = means.loc[means["verdict"].isin(MISSES), "cause"]
            if found.empty:
                continue
            counts, left = found.where(found.isin(_FILLS), _DIAGNOSIS).value_counts(), 0.0
            for cause, (fill, ink) in _FILLS.items():
                width = counts.get(cause, 0) / len(found)
                bar = axes.barh(len(names), width, 0.7, left, color=fill)
                if width > 0.02:
                    axes.bar_label(bar, [counts[cause]], label_type="center", color=ink)
                left += width
            names.append(f"{study.name}, {len(found)} missed")
        if names:
            axes.set_yticks(range(len(names)), names)
            axes.set(xlim=(0, 1), ylim=(len(names) - 0.5, -0.5))
            axes.xaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
            axes.tick_params(axis="y", length=0)
        else:
            blank(axes, "no mean is missed")
        handles = [Patch(color=fill, label=cause) for cause, (fill, _) in _FILLS.items()]
        canvas.figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
        canvas.notice(notice)
    return canvas
