"""Chen, Tianfield, Du and Liu's covariance-matrix migration: its Section 3 and its appendix."""

from pathlib import Path

from bbolab.studies.adoption import adopting
from bbolab.studies.chen2016.claims import CLAIMS, HOSTS, RIVALS, SEPARABLE
from bbolab.studies.chen2016.diagnoses import DIAGNOSES
from bbolab.studies.chen2016.figures import FIGURES, notebook_figures
from bbolab.studies.chen2016.variants import VARIANTS
from bbolab.studies.experiment import Cell, Label, Task
from bbolab.studies.printed import read_printed
from bbolab.studies.protocol import YAO_BUDGETS, calibration_set, rows, settings
from bbolab.studies.study import Study, cells_of
from bbolab.studies.tables import (
    CellTable,
    Column,
    Pair,
    Panel,
    RankTable,
    SignedRankTable,
    panel,
)

ALL = (*rows("yao", 23, 30, "f{:02}"), *rows("cec2005", 14, 30, "F{:02}"))
BUDGETS = YAO_BUDGETS | {15: 400_000}
# The true optimum less the paper's. Its Table 1 gives the rounded optima, except for f14 and f19,
# whose offsets are the floors that all converged runs print.
OFFSETS = {
    ("yao", 8): -12569.48661817301 + 12569.5,
    ("yao", 14): 5.97e-8,
    ("yao", 15): 0.00030748598780560606 - 0.0003075,
    ("yao", 19): 2.54e-7,
    ("yao", 21): -10.153199679058227 + 10.153199679,
    ("yao", 22): -10.40294056681866 + 10.4029405667869,
    ("yao", 23): -10.536409816692043 + 10.5364,
}


def cell(label: Label) -> Cell:
    """Table 1's budgets. At Pe = 0 an algorithm is its host, and at Pe = 0.5 itself."""
    algorithm, setting, suite, function, dim = label
    pe = float(settings(label).get("pe", 0.5))
    variant = VARIANTS[algorithm if pe else algorithm.removeprefix("CMM-")]
    if pe not in (0, 0.5):
        variant = variant.with_options(pe=pe)
    budget = BUDGETS[function] if suite == "yao" else 300_000
    target = 1e-2 if (suite, function) == ("yao", 7) else 1e-8
    return Cell(algorithm, setting, variant, Task(suite, function, dim, budget, target), 30)


def _hosted(*hosts: str) -> Panel:
    pairs = tuple(Pair(Column(f"CMM-{host}"), Column(host)) for host in hosts)
    typed = tuple(
        row._replace(remark="yes" if (row.suite, row.function) in SEPARABLE else "no")
        for row in ALL
    )
    return Panel(typed, tuple(column for pair in pairs for column in reversed(pair)), pairs)


def _swept(host: str) -> Panel:
    name = f"CMM-{host}"
    columns = tuple(Column(name, f"pe={k / 10:g}", f"Pe = {k / 10:.1f}") for k in range(11))
    return Panel(ALL, columns, title=name)


_EIGHT = _hosted(*HOSTS)
_SEVEN = panel(ALL, ("CMM-DE/BBO", *RIVALS), "CMM-DE/BBO")

TABLES = (
    CellTable(
        number="3",
        headline=True,
        caption="Final errors of four BBO algorithms without and with covariance-matrix migration",
        panels=(_hosted(*HOSTS[:2]), _hosted(*HOSTS[2:])),
        fields=("mean", "sd"),
        pair_fields=("mark",),
        test="rank-sum",
        marks="beside",
        totals=True,
        remark_heading="Separable",
    ),
    CellTable(
        number="4",
        caption="Successful runs without and with covariance-matrix migration",
        panels=(_EIGHT,),
        fields=("successes",),
        pair_fields=("successes_mark",),
        marks="beside",
        totals=True,
        remark_heading="Separable",
    ),
    SignedRankTable(
        number="5",
        caption="Multi-problem Wilcoxon tests of each CMM algorithm against its host",
        panels=(_EIGHT,),
        zeros="split",
    ),
    RankTable(number="6", caption="Friedman ranks of the eight BBO algorithms", panels=(_EIGHT,)),
    CellTable(
        number="8",
        caption="Final errors of CMM-DE/BBO and six other evolutionary algorithms",
        panels=(
            panel(ALL, ("CMM-DE/BBO", *RIVALS[:3]), "CMM-DE/BBO"),
            panel(ALL, RIVALS[3:], "CMM-DE/BBO"),
        ),
        fields=("mean", "sd"),
        pair_fields=("mark",),
        test="rank-sum",
        marks="beside",
        totals=True,
    ),
    SignedRankTable(
        number="9",
        caption="Multi-problem Wilcoxon tests of CMM-DE/BBO against six other algorithms",
        panels=(_SEVEN,),
        zeros="split",
    ),
    RankTable(
        number="10",
        caption="Friedman ranks of CMM-DE/BBO and six other algorithms",
        panels=(_SEVEN,),
    ),
    *(
        CellTable(
            number=f"A{k}",
            caption=f"Mean errors of CMM-{host} by the share Pe of covariance-matrix migration",
            panels=(Panel(ALL, _swept(host).columns),),
            fields=("mean",),
        )
        for k, host in enumerate(HOSTS, 1)
    ),
    RankTable(
        number="A5",
        caption="Friedman ranks of the eleven values of Pe, for each CMM algorithm",
        panels=tuple(map(_swept, HOSTS)),
        floor=1e-10,
        summed=True,
    ),
)
CELLS = cells_of(TABLES, cell)

_CALIBRATED = Study(
    name="chen2016",
    title="CMM-BBO",
    citation="X. Chen, H. Tianfield, W. Du and G. Liu. Biogeography-based optimization with "
    "covariance matrix based migration. Applied Soft Computing 45, 71–85, 2016. "
    "doi:10.1016/j.asoc.2016.04.022",
    summary="It lets BBO move along the directions in which its population is spread, "
    "instead of along the axes. Its numbers replicate as well as chance allows. That takes the "
    "settings of the author's code: those in the paper's text give other results.",
    cells=CELLS,
    tables=TABLES,
    figures=FIGURES,
    notebook_figures=notebook_figures(CELLS),
    claims=CLAIMS,
    printed=read_printed(Path(__file__).with_name("printed.csv")),
    calibration=calibration_set(CELLS),
    offsets=OFFSETS,
)
STUDY = adopting(_CALIBRATED, DIAGNOSES)
