"""The kinds of figure that a study can declare. `bbolab.report.figures` draws them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from bbolab.studies.experiment import Cell, Label, Variant


@dataclass(frozen=True)
class Panel:
    """One pair of axes and the cells that it shows."""

    title: str
    labels: tuple[Label, ...]


def function_name(suite: str, function: int) -> str:
    """f9 for a function of Yao's suite and F9 for any other, as in the papers."""
    return f"{'f' if suite.startswith('yao') else 'F'}{function}"


def panels(
    algorithms: Sequence[str],
    suite: str,
    functions: Iterable[int],
    dim: int = 30,
    settings: Iterable[str] = ("",),
    remark: str = "",
) -> tuple[Panel, ...]:
    """One panel per function, each with every algorithm at every setting."""
    series = [(name, setting) for setting in settings for name in algorithms]
    return tuple(
        Panel(
            f"{function_name(suite, function)}, " + (remark or f"D = {dim}"),
            tuple(Label(name, setting, suite, function, dim) for name, setting in series),
        )
        for function in functions
    )


@dataclass(frozen=True)
class Snapshot:
    """A population that a figure needs: one generation of a run on a narrow, slanted valley."""

    variant: Variant
    population: int
    generation: int  # the first population is generation 0
    seed: int = 1
    bound: float = 5.0  # the search space is [-bound, bound]²
    slope: float = 0.75  # of the valley's floor
    narrowness: float = 5.0  # the ratio of the contours' axes

    file = "population.csv"  # beside runs.csv

    def objective(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """The valley's height at points whose last axis holds the two coordinates."""
        x, y = points[..., 0], points[..., 1]
        return (x + self.slope * y) ** 2 + (self.narrowness * (y - self.slope * x)) ** 2


@dataclass(frozen=True)
class Figure:
    """What all kinds share. `name` is the stem of the files."""

    name: str
    caption: str
    panels: tuple[Panel, ...] = ()
    columns: int = 3
    headline: bool = False  # part of the `quick` target
    snapshot: Snapshot | None = None

    @property
    def title(self) -> str:
        """The name for readers: Figure 3 for figure3."""
        stem = self.name.rstrip("0123456789")
        return f"{stem.replace('-', ' ').capitalize()} {self.name[len(stem) :]}".strip()

    @property
    def labels(self) -> tuple[Label, ...]:
        """Every cell that the figure shows."""
        return tuple(dict.fromkeys(label for panel in self.panels for label in panel.labels))


class Curves(Figure):
    """Mean error against evaluations, with quartiles and the printed mean; a panel a problem."""


class Boxes(Figure):
    """Box plots of the final errors; a panel holds one problem."""


@dataclass(frozen=True, kw_only=True)
class Sweep(Figure):
    """Mean final error against one numeric key of the settings, a line per value of another."""

    along: tuple[str, str]  # the key, and its name in the figure
    lines: tuple[str, str]


class Scaling(Figure):
    """Mean evaluations to the target against the dimension, a line per function."""


class Migration(Figure):
    """Where migration can take the `snapshot`, along the axes and along its eigenvectors."""


class Ecdf(Figure):
    """The share of (problem, run, target) triples solved, against evaluations per dimension."""


class RunningTimes(Figure):
    """Expected running time against the target; a panel holds one problem."""


class CriticalDifference(Figure):
    """Mean ranks over a panel's problems, with bars that join those Nemenyi's test cannot part."""


class EffectSizes(Figure):
    """Vargha and Delaney's A for each pair of algorithms, averaged over a panel's problems."""


def pooled_panel(
    cells: Iterable[Cell],
    algorithms: Sequence[str],
    dim: int = 30,
    settings: Sequence[str] = ("",),
    title: str = "",
) -> Panel:
    """One panel with every cell of these algorithms and settings in one dimension."""
    places = {pair: place for place, pair in enumerate(product(algorithms, settings))}
    labels = (c.label for c in cells if c.task.dim == dim and c.label[:2] in places)
    return Panel(title or f"D = {dim}", tuple(sorted(labels, key=lambda label: places[label[:2]])))
