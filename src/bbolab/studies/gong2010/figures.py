"""Figures 1-5 of Gong, Cai and Ling (2010)."""

from collections.abc import Sequence

from bbolab.studies.experiment import Cell
from bbolab.studies.figures import (
    CriticalDifference,
    Curves,
    Ecdf,
    Figure,
    panels,
    pooled_panel,
)

THREE = ("DE/BBO", "DE", "BBO")
PAIR = ("DE/BBO", "DE")

FIGURES: tuple[Figure, ...] = (
    Curves(
        "figure1",
        "Mean error of DE/BBO, DE and BBO.",
        panels(THREE, "yao", (1, 3, 4, 8, 9, 11, 12)) + panels(THREE, "yao", (15, 22), dim=4),
        headline=True,
    ),
    Curves(
        "figure2",
        "Mean error of DE/BBO and DE at other population sizes, D = 30.",
        panels(PAIR, "yao", (5, 8), settings=["np=50"], remark="NP = 50")
        + panels(PAIR, "yao", (2, 10), settings=["np=150"], remark="NP = 150")
        + panels(PAIR, "yao", (9, 13), settings=["np=200"], remark="NP = 200"),
    ),
    Curves(
        "figure3",
        "Mean error of DE/BBO and DE in other dimensions.",
        panels(PAIR, "yao", [13], dim=10)
        + panels(PAIR, "yao", [9], dim=50)
        + panels(PAIR, "yao", (5, 12), dim=100)
        + panels(PAIR, "yao", (1, 11), dim=200),
    ),
    Curves(
        "figure4",
        "Mean error of DE/BBO, DE, DEahcSPX and ODE.",
        panels((*PAIR, "DEahcSPX", "ODE"), "yao", (2, 3, 7, 10, 11, 13)),
    ),
    Curves(
        "figure5",
        "Mean error of DE/BBO, DE and DE/EDA, all with the mutation scheme of the paper's Eq. 6.",
        panels((*PAIR, "DE/EDA"), "yao", (3, 5, 6, 8, 10, 12), settings=["scheme=eda"]),
    ),
)


def notebook_figures(cells: Sequence[Cell]) -> tuple[Figure, ...]:
    """Further figures that `Paper.draw` knows by name. Judging computes their statistics."""
    three = ("DE/BBO", "DE", "BBO")
    rivals = (*three, "DEahcSPX", "ODE", "SADE", "SADE/BBO")
    return (
        Ecdf("runtimes", "", (pooled_panel(cells, three), pooled_panel(cells, three[:2], 100))),
        CriticalDifference("ranks", "", (pooled_panel(cells, rivals),), columns=1),
    )
