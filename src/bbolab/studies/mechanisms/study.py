"""The papers' explanations of their algorithms, which none of them measures."""

from collections.abc import Iterator
from dataclasses import replace

from bbolab.studies import papers
from bbolab.studies.experiment import Cell, Label, Task, Variant
from bbolab.studies.figures import Panel
from bbolab.studies.mechanisms.claims import (
    CLAIMS,
    HOSTS,
    IMPROVEMENT,
    NAME,
    OBSERVED,
    SPREAD,
    column,
)
from bbolab.studies.mechanisms.figures import Behaviour
from bbolab.studies.protocol import rows
from bbolab.studies.study import Study, cells_of
from bbolab.studies.tables import TIED_BELOW, CellTable, Column, Pair
from bbolab.studies.tables import Panel as TablePanel

RUNS, DIM = 30, 30
BUDGET = 30_000  # short, because a run that has converged neither explores nor exploits
FUNCTIONS = {"unimodal": (1, 2, 3), "multimodal": (8, 9, 10)}  # the first three of each in Yao
ROTATED = (3, 7, 8, 10, 11, 14)  # all that Chen takes from CEC 2005


def _variant(paper: str, algorithm: str) -> Variant:
    """The algorithm as the paper's study runs it at D = 30."""
    cells = papers.paper(paper).cells
    return next(c.variant for c in cells if c.label[:2] == (algorithm, "") and c.task.dim == DIM)


def _observed(paper: str, measure: str, functions: tuple[int, ...]) -> Iterator[Cell]:
    for algorithm in OBSERVED[paper]:
        setting, variant = column(paper, algorithm, measure).setting, _variant(paper, algorithm)
        for function in functions:
            task = Task("yao", function, DIM, BUDGET, observed=measure)
            yield Cell(algorithm, setting, variant, task, RUNS)


def _rotated(label: Label) -> Cell:
    """Under Chen's protocol, so that the two BBO algorithms have that paper's runs."""
    variants = {"DE": Variant("de"), "DE/eig": Variant("de", {"pe": 0.5})}
    if label.algorithm not in variants:
        return papers.paper("chen2016").cell[label]
    cell = _rotated(label._replace(algorithm="rcBBO"))
    return replace(cell, algorithm=label.algorithm, variant=variants[label.algorithm])


_PANELS = [
    (f"{paper}, {kind}", tuple(_observed(paper, measure, functions)))
    for measure in (SPREAD, IMPROVEMENT)
    for kind, functions in FUNCTIONS.items()
    for paper in OBSERVED
]
FIGURE = Behaviour(
    "figure1",
    "Exploration and exploitation in the first 30,000 evaluations, at D = 30. The spread is the "
    "mean distance of the evaluated points from their centre, where random search has 1. An "
    "improvement is a point that is better than all before it. Each line is the mean of 30 runs on "
    "each of three functions: Yao's f1 to f3 are unimodal, and f8 to f10 multimodal.",
    tuple(Panel(title, tuple(cell.label for cell in cells)) for title, cells in _PANELS),
)
_PAIRS = tuple(Pair(Column(name), Column(host)) for name, host in HOSTS.items())
TABLE = CellTable(
    number="1",
    caption="Final errors of BBO and DE without and with the eigenvector frame, D = 30",
    panels=(
        TablePanel(
            tuple(row for row in rows("cec2005", 14, DIM, "F{}") if row.function in ROTATED),
            tuple(member for pair in _PAIRS for member in reversed(pair)),
            _PAIRS,
        ),
    ),
    fields=("mean", "sd"),
    pair_fields=("mark",),
    test="rank-sum",
    marks="beside",
    totals=True,
    floor=TIED_BELOW,
    notes=("DE/eig makes half of its trials by a crossover along the population's eigenvectors.",),
)

STUDY = Study(
    name=NAME,
    title="Why the algorithms are said to work",
    cells=(*(cell for _, cells in _PANELS for cell in cells), *cells_of([TABLE], _rotated)),
    tables=(TABLE,),
    figures=(FIGURE,),
    claims=CLAIMS,
)
