"""Feng and others' MLBBO: the experiments of its Section 4."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from bbolab.studies.adoption import adopting
from bbolab.studies.experiment import Cell, Label, Task
from bbolab.studies.feng2013.claims import CLAIMS
from bbolab.studies.feng2013.diagnoses import DIAGNOSES
from bbolab.studies.feng2013.figures import FIGURES, notebook_figures
from bbolab.studies.feng2013.variants import VARIANTS, quoted_from_gong
from bbolab.studies.gong2010 import variants as gong
from bbolab.studies.printed import read_printed
from bbolab.studies.protocol import YAO_BUDGETS, calibration_set, rows, settings
from bbolab.studies.study import Study, cells_of
from bbolab.studies.tables import CellTable, Column, Field, Panel, Quote, Row, panel

RUNS = 30
ALL = (*rows("yao", 13, 30, "f{}"), *rows("cec2005", 14, 30, "F{}"))
GONG = Column("DE/BBO", quote=Quote("Gong et al. 2010", 50))
LOHOKARE = Column("aBBOmDE", quote=Quote("Lohokare et al. 2013", 50))
NOT_BUILT = {"aBBOmDE": "the paper only quotes it, and describes it too briefly to rebuild"}
SWEEP = [
    Label("MLBBO", f"alpha={alpha:g};local_rate={rate:g}", suite, function, 30)
    for suite, functions in (("yao", (1, 3, 8, 13)), ("cec2005", (1, 3, 10, 13)))
    for function in functions
    for alpha in (0.3, 0.5, 0.8, 1.1)
    for rate in (0, 0.2, 0.4, 0.6, 0.8, 1)
]


def cell(label: Label) -> Cell | None:
    """Section 4.1's settings, with Section 4.2's sweep and Section 4.6's dimensions."""
    algorithm, setting, suite, function, dim = label
    if algorithm in NOT_BUILT:
        return None
    budget = YAO_BUDGETS[function] if (suite, dim) == ("yao", 30) else 10_000 * dim
    loose = function == 7 if suite == "yao" else function >= 6
    task = Task(suite, function, dim, budget, 1e-2 if loose else 1e-6)
    if quoted_from_gong(label):  # so it is run as its source did
        return Cell(algorithm, setting, gong.VARIANTS[algorithm], task, 50)
    variant = VARIANTS[algorithm]
    if dim == 10:
        variant = variant.with_options(population=50)
    swept = {name: float(value) for name, value in settings(label).items()}
    if swept.get("local_rate") == 0:  # without local search its strength has no effect
        variant = variant.with_options(local_rate=0.0)
    elif swept != {"alpha": 0.8, "local_rate": 0.2}:
        variant = variant.with_options(**swept)
    return Cell(algorithm, setting, variant, task, RUNS)


def _table(number: str, caption: str, panels: Iterable[Panel], *more: Field) -> CellTable:
    return CellTable(
        number=number,
        caption=caption,
        panels=tuple(panels),
        fields=("mean(sd)", *more),
        test="paired t",
        symbols=("+", "~", "−"),
        headline=number == "2",
        totals=number not in ("5", "6"),
    )


def _scaled(problems: tuple[Row, ...], rivals: tuple[str, ...], *quoted: Column) -> Panel:
    own = panel(problems, ("MLBBO", *rivals), "MLBBO", title=f"D = {problems[0].dim}")
    return replace(own, columns=(*own.columns, *quoted))


TABLES = (
    _table(
        "2",
        "MLBBO against DE and BBO, D = 30",
        [panel(ALL, ("DE", "BBO", "MLBBO"), "MLBBO")],
        "evaluations",
        "successes",
    ),
    _table(
        "3",
        "MLBBO against four improved BBO algorithms, D = 30",
        [panel(ALL, ("OBBO", "PBBO", "MOBBO", "RCBBO", "MLBBO"), "MLBBO")],
    ),
    _table(
        "4",
        "MLBBO against two hybrid algorithms, D = 30",
        [panel(ALL, ("OXDE", "DE/BBO", "MLBBO"), "MLBBO")],
        "evaluations",
        "successes",
    ),
    _table(
        "5",
        "Final errors on Yao's f1–f13 in four dimensions, after 10,000 D evaluations",
        (
            _scaled(rows("yao", 13, dim, "f{}"), ("DE", "BBO"), GONG, LOHOKARE)
            for dim in (10, 50, 100, 200)
        ),
    ),
    replace(
        _table(
            "6",
            "Final errors on CEC 2005 in three dimensions, after 10,000 D evaluations",
            (
                _scaled(rows("cec2005", last, dim, "F{}"), ("DE", "BBO", "DE/BBO"), LOHOKARE)
                for dim, last in ((10, 14), (50, 14), (100, 10))
            ),
        ),
        notes=("CEC 2005 has no rotations at D = 100: F3, F7, F8 and F10 use seeded ones there.",),
    ),
    _table(
        "7",
        "MLBBO without local search (2), without its migration (3) and without both (4), D = 30",
        [panel(ALL, ("MLBBO", "MLBBO2", "MLBBO3", "MLBBO4"), "MLBBO")],
        "successes",
    ),
)
CELLS = cells_of(TABLES, cell, SWEEP)

_CALIBRATED = Study(
    name="feng2013",
    title="MLBBO",
    citation="Q. Feng, S. Liu, Q. Wu, G. Tang, H. Zhang and H. Chen. Modified biogeography-"
    "based optimization with local search mechanism. Journal of Applied Mathematics 2013, article "
    "960524. doi:10.1155/2013/960524",
    summary="It adds a step of DE and a local search to BBO. About three quarters of its numbers "
    "replicate, and it beats its rivals in our runs too. Its baseline needs Simon's original "
    "mutation: the plain BBO that it describes does far worse on large problems than its tables "
    "say.",
    cells=CELLS,
    tables=TABLES,
    figures=FIGURES,
    notebook_figures=notebook_figures(CELLS),
    claims=CLAIMS,
    printed=read_printed(Path(__file__).with_name("printed.csv")),
    calibration=calibration_set(CELLS),
    rounding_floor=lambda label: gong.rounding_floor(label) * quoted_from_gong(label),
    not_built=NOT_BUILT,
)
STUDY = adopting(_CALIBRATED, DIAGNOSES)
