"""Figures 1 and 3 of Chen et al. (2016). Its Figure 2 is a flow chart."""

from collections.abc import Sequence

from bbolab.studies.chen2016.variants import VARIANTS
from bbolab.studies.experiment import Cell
from bbolab.studies.figures import (
    CriticalDifference,
    Curves,
    Ecdf,
    Figure,
    Migration,
    Snapshot,
    panels,
    pooled_panel,
)

HOSTS = ("rcBBO", "rcBBOg", "pBBO", "DE/BBO")
EIGHT = [name for host in HOSTS for name in (host, f"CMM-{host}")]

FIGURES: tuple[Figure, ...] = (
    Migration(
        "figure1",
        "Where migration can take a population by exchanging coordinates along the dashed axes: "
        "the original ones, and the eigenvectors of its covariance matrix. The population is what "
        "CMM-DE/BBO evaluated in generation 8 of a real run on the valley shown.",
        columns=2,
        snapshot=Snapshot(VARIANTS["CMM-DE/BBO"], population=20, generation=8),
    ),
    Curves(
        "figure3",
        "Mean error of four variants of BBO, with and without covariance matrix based migration.",
        panels(EIGHT, "yao", (1, 3, 10, 12)) + panels(EIGHT, "cec2005", (2, 7, 11, 14)),
        headline=True,
    ),
)


def notebook_figures(cells: Sequence[Cell]) -> tuple[Figure, ...]:
    """Further figures that `Paper.draw` knows by name. Judging computes their statistics."""
    hosts = ("rcBBO", "rcBBOg", "pBBO", "DE/BBO")
    rivals = ("CMM-DE/BBO", "CMAES", "jDE", "SaDE", "JADE", "CLPSO", "DMSPSO")
    shares = [f"pe={tenths / 10:g}" for tenths in range(11)]
    eight = pooled_panel(cells, [name for host in hosts for name in (host, f"CMM-{host}")])
    others = pooled_panel(cells, rivals, title="Other algorithms, D = 30")
    by_pe = pooled_panel(cells, rivals[:1], settings=shares, title="Pe, D = 30")
    return (
        Ecdf("runtimes", "", (eight,)),
        CriticalDifference("ranks", "", (others,), columns=1),
        CriticalDifference("ranks-of-pe", "", (by_pe,), columns=1),
    )
