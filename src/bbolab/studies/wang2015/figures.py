"""Figure 1 of Wang et al. (2015)."""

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

FIGURES: tuple[Figure, ...] = (
    Curves(
        "figure1",
        "Mean error of HBD and BSA on CEC 2013. The paper's text does not name the first panel's "
        "function; only F1 fits its description.",
        panels(("HBD", "BSA"), "cec2013", (1, 5, 6, 20, 23, 27)),
        headline=True,
    ),
)


def notebook_figures(cells: Sequence[Cell]) -> tuple[Figure, ...]:
    """Further figures that `Paper.draw` knows by name. Judging computes their statistics."""
    variants = ("HBD", "BSA", "cHBD", "bHBD", "aHBD", "paHBD", "BSADE", "qHBD", "sHBD")
    return (
        Ecdf("runtimes", "", tuple(pooled_panel(cells, variants[:2], d) for d in (10, 30, 50))),
        CriticalDifference("ranks", "", (pooled_panel(cells, variants),), columns=1),
    )
