"""Figures 1-8 of Feng et al. (2013)."""

from collections.abc import Sequence

from bbolab.studies.experiment import Cell, Label
from bbolab.studies.figures import (
    Boxes,
    CriticalDifference,
    Curves,
    Ecdf,
    EffectSizes,
    Figure,
    Panel,
    Scaling,
    Sweep,
    panels,
    pooled_panel,
)

SWEEP = [
    f"alpha={alpha:g};local_rate={rate:g}"
    for alpha in (0.3, 0.5, 0.8, 1.1)
    for rate in (0, 0.2, 0.4, 0.6, 0.8, 1)
]
PARENTS = ("MLBBO", "BBO", "DE")
BBOS = ("MLBBO", "OBBO", "PBBO", "MOBBO", "RCBBO")
HYBRIDS = ("MLBBO", "OXDE", "DE/BBO")
SCALED = ("MLBBO", "DE", "BBO", "DE/BBO")
ABLATIONS = ("MLBBO", "MLBBO2", "MLBBO3", "MLBBO4")

AGAINST_PARENTS = (
    *panels(PARENTS, "yao", (1, 2, 3, 5, 6, 7, 8, 13)),
    *panels(PARENTS, "cec2005", (1, 3, 4, 5, 7, 8, 9, 11, 13, 14)),
)
YAO_BY_DIMENSION = tuple(
    Label("MLBBO", "", "yao", f, dim) for f in range(1, 14) for dim in (10, 30, 50, 100, 200)
)
CEC_BY_DIMENSION = tuple(
    Label("MLBBO", "", "cec2005", f, dim) for f in (1, 2, 4, 6, 7, 9) for dim in (10, 30, 50, 100)
)

FIGURES: tuple[Figure, ...] = (
    Sweep(
        "figure1",
        "Mean final error of MLBBO by the rate and the strength α of its local search.",
        panels(["MLBBO"], "yao", (1, 3, 8, 13), settings=SWEEP)
        + panels(["MLBBO"], "cec2005", (1, 3, 10, 13), settings=SWEEP),
        columns=4,
        along=("local_rate", "Local search rate"),
        lines=("alpha", "α"),
    ),
    Curves("figure2", "Mean error of MLBBO, BBO and DE.", AGAINST_PARENTS, headline=True),
    Boxes(
        "figure3",
        "Final errors of MLBBO, BBO and DE. Boxes span the quartiles, and whiskers reach the last "
        "run within 1.5 times that span.",
        AGAINST_PARENTS,
    ),
    Curves(
        "figure4",
        "Mean error of MLBBO and four variants of BBO. The paper's caption names f8 and f9 twice; "
        "each is drawn once.",
        panels(BBOS, "yao", (1, 4, 6, 7, 8, 9, 10)) + panels(BBOS, "cec2005", (1, 7, 11)),
        columns=4,
    ),
    Curves(
        "figure5",
        "Mean error of MLBBO, OXDE and DE/BBO.",
        panels(HYBRIDS, "yao", (3, 5, 6, 12)) + panels(HYBRIDS, "cec2005", (3, 5, 9, 10, 14)),
    ),
    Curves(
        "figure6",
        "Mean error of MLBBO, DE, BBO and DE/BBO in other dimensions.",
        panels(SCALED, "yao", (2, 8, 12), dim=100)
        + panels(SCALED, "yao", (3, 10, 13), dim=200)
        + panels(SCALED, "cec2005", (1, 5, 8, 13), dim=10)
        + panels(SCALED, "cec2005", (3, 10, 11, 12), dim=50)
        + panels(SCALED, "cec2005", (2, 3, 4, 9), dim=100),
    ),
    Scaling(
        "figure7",
        "Mean evaluations that the successful runs of MLBBO need to reach the target. A point is "
        "open where some runs failed, and absent where all did.",
        (Panel("Yao's functions", YAO_BY_DIMENSION), Panel("CEC 2005", CEC_BY_DIMENSION)),
        columns=2,
    ),
    Curves(
        "figure8",
        "Mean error of MLBBO, and of MLBBO without its local search (2), its migration (3) or "
        "both (4).",
        panels(ABLATIONS, "yao", (1, 6, 9)) + panels(ABLATIONS, "cec2005", (1, 3, 11)),
    ),
)


def notebook_figures(cells: Sequence[Cell]) -> tuple[Figure, ...]:
    """Further figures that `Paper.draw` knows by name. Judging computes their statistics."""
    ablations = (pooled_panel(cells, ABLATIONS),)
    rivals = ("MLBBO", "DE/BBO", "DE", "BBO", "OBBO", "MOBBO", "RCBBO", "PBBO", "OXDE")
    return (
        EffectSizes("effects", "", ablations),
        Ecdf("runtimes", "", ablations),
        CriticalDifference("ranks", "", (pooled_panel(cells, rivals),), columns=1),
    )
