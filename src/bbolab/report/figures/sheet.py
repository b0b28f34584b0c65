"""A declared figure together with the results that it is drawn from."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from pathlib import Path
from typing import TypeVar

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from bbolab.records.results import Results
from bbolab.report.figures.canvas import Canvas, blank
from bbolab.report.figures.scale import LogScale, ValueScale, own_scale
from bbolab.report.figures.style import Look, looks
from bbolab.report.lettering import algorithms, stand_ins
from bbolab.studies.experiment import Label
from bbolab.studies.figures import Figure, Panel
from bbolab.studies.study import Study
from bbolab.verdicts.read import Analysis

Series = dict[str, list[Label]]  # a name in the legend, and its cells in one panel
Summary = TypeVar("Summary")


@dataclass(frozen=True)
class Sheet:
    """What the drawing of every kind starts from."""

    study: Study
    figure: Figure
    results: Results
    folder: Path  # of the results

    @cached_property
    def analysis(self) -> Analysis:
        """The statistics that judging has computed for the figure."""
        return Analysis.load(self.folder)

    @cached_property
    def printed(self) -> dict[Label, float]:
        """The usable printed mean errors, without bias or offset; the first, if one is repeated."""
        rows = reversed(self.analysis.verdict_rows) if self.study.printed else ()
        return {row.key.label: row.printed_error for row in rows if isfinite(row.printed_error)}

    @cached_property
    def _shown(self) -> dict[str, str]:
        """The algorithms that are not called by their plain names."""
        short = stand_ins(self.study)
        quoted = (c.algorithm for c in self.figure.labels if c in self.study.quoted)
        origins = dict.fromkeys(self.study.imported, "imported") | dict.fromkeys(quoted, "quoted")
        return short | {n: f"{short.get(n, n)} ({origin})" for n, origin in origins.items()}

    @cached_property
    def names(self) -> dict[tuple[str, str], str]:
        """By algorithm and setting. The setting is named if a panel has several of an algorithm."""
        varied = set()
        for panel in self.figure.panels:
            pairs = {(label.algorithm, label.setting) for label in panel.labels}
            varied |= {
                a for a, setting in pairs for b, other in pairs if a == b and setting != other
            }
        return {
            (algorithm, setting): self._shown.get(algorithm, algorithm)
            + f" ({setting})" * bool(setting and algorithm in varied)
            for algorithm, setting, *_ in self.figure.labels
        }

    @cached_property
    def looks(self) -> dict[str, Look]:
        """The look of each series; it is the same in every figure of a user's study."""
        declared = () if self.study.citation else algorithms(self.study)
        others = [self._shown.get(name, name) for name in declared]
        return looks([*others, *self.names.values()])

    def legend(self, canvas: Canvas, drawn: Container[str]) -> None:
        """Name the series that were drawn."""
        canvas.legend({name: self.looks[name] for name in self.names.values() if name in drawn})

    def scale(self, series: Series, errors: ArrayLike) -> LogScale | ValueScale:
        """The scale for errors on the problem of one panel."""
        (label, *_), *_ = series.values()
        objective = self.study.cell[label].task.objective
        if not objective:
            return LogScale(errors)
        return own_scale(errors, objective.minimum, objective.maximize)

    def canvas(self, height: float = 1.6) -> Canvas:
        """Empty axes for the figure's panels."""
        return Canvas([panel.title for panel in self.figure.panels], self.figure.columns, height)

    def panels(self, canvas: Canvas) -> Iterator[tuple[Axes, Series]]:
        """The panels that have results; the others are marked as not run."""
        for axes, panel in zip(canvas.axes, self.figure.panels, strict=True):
            series: Series = {}
            for label in panel.labels:
                if label in self.results:
                    series.setdefault(self.names[label[:2]], []).append(label)
            if series:
                yield axes, series
            else:
                blank(axes)

    def summaries(
        self, canvas: Canvas, find: Callable[[Figure, Panel], Summary | None], lack: str
    ) -> Iterator[tuple[Axes, Summary]]:
        """The panels of which judging has left a summary; the others say what they `lack`."""
        for axes, panel in zip(canvas.axes, self.figure.panels, strict=True):
            if summary := find(self.figure, panel):
                yield axes, summary
            elif any(label in self.results for label in panel.labels):
                blank(axes, lack)
            else:
                blank(axes)
