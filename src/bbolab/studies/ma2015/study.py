"""Ma, Fei, Simon and Chen's BBO under noise: its Markov example and its simulations."""

from itertools import product
from pathlib import Path

from bbolab.markov.example import probability
from bbolab.studies.experiment import Cell, Label, Task
from bbolab.studies.ma2015.claims import ALGORITHMS, CLAIMS
from bbolab.studies.ma2015.figures import notebook_figures
from bbolab.studies.ma2015.variants import VARIANTS
from bbolab.studies.printed import Printed, read_printed
from bbolab.studies.protocol import calibration_set, rows, settings
from bbolab.studies.study import Study, cells_of
from bbolab.studies.tables import CellTable, Column, FormulaTable, Pair, Panel, Row, panel

FUNCTIONS = rows("cec2005", 25, 30, "F{}")
SYMBOLS = ("X-o", "–", "o-X")
NOISE = "F* adds |N(0, 1)| to every measurement, and l measurements are averaged for each point."
TRUE_ERROR = "Under noise, the error is the noise-free one of the point that the run believes best."


def cell(label: Label) -> Cell:
    """Population 50, 100,000 evaluations including re-samples, and 25 runs."""
    algorithm, setting, suite, function, dim = label
    terms = settings(label)
    noise, resamples = float(terms["noise"]), int(terms.get("resamples", 1))
    task = Task(suite, function, dim, 100_000, added_noise=noise, resamples=resamples)
    variant = VARIANTS[algorithm].with_options(population=50)
    if "remeasure" in terms:
        variant = variant.with_options(remeasure=float(terms["remeasure"]))
    return Cell(algorithm, setting, variant, task, 25)


def _example() -> dict[str, float]:
    return {
        f"from={start};noise={noise:d};pm={mutation:g}": probability(start, noise, mutation)
        for mutation, noise, start in product((0, 0.1), (False, True), ("x1", "x2"))
    }


def _noisy(first: int, last: int) -> list[Row]:
    terms = {"": "noise=0"} | {f"*, l = {n}": f"noise=1;resamples={n}" for n in (1, 5, 20, 50)}
    return [
        row._replace(name=row.name + suffix, setting=setting)
        for row in FUNCTIONS[first - 1 : last]
        for suffix, setting in terms.items()
    ]


_KALMAN = Column("KBBO", "noise=1")
_RESAMPLED = Column("BBO", "noise=1;resamples=5", "BBO, l = 5")

TABLES = (
    FormulaTable(
        number="example",
        caption="Probability that an individual of the two-bit example becomes the optimum",
        algorithm="BBO",
        metric="probability",
        values=_example,
        headline=True,
        notes=("The probabilities follow from the paper's Eqs. 3 and 4; pm is the mutation rate.",),
    ),
    *(
        CellTable(
            number=number,
            caption=f"Final errors on CEC 2005 F{first}–F{last} without and with noise, D = 30",
            panels=(panel(_noisy(first, last), ALGORITHMS),),
            notes=(NOISE, TRUE_ERROR),
            headline=number == "2",
        )
        for number, first, last in (("2", 1, 8), ("3", 9, 16), ("4", 17, 25))
    ),
    CellTable(
        number="5",
        caption="Wilcoxon tests of BBO against four algorithms",
        panels=(Panel(tuple(_noisy(1, 25)), pairs=panel((), ALGORITHMS, "BBO").pairs),),
        fields=(),
        pair_fields=("mark",),
        test="signed-rank",
        marks="last",
        symbols=SYMBOLS,
        totals=True,
        fold=2,
        notes=(NOISE,),
    ),
    CellTable(
        number="6",
        caption="Final errors of Kalman-filter BBO and of BBO with five re-samples, under noise",
        panels=(Panel(FUNCTIONS, (_KALMAN, _RESAMPLED)),),
        timed=True,
        notes=(TRUE_ERROR,),
    ),
    CellTable(
        number="7",
        caption="Wilcoxon tests of BBO with five re-samples against Kalman-filter BBO",
        panels=(Panel(FUNCTIONS, pairs=(Pair(_RESAMPLED, _KALMAN),)),),
        fields=(),
        pair_fields=("mark",),
        test="signed-rank",
        marks="last",
        symbols=SYMBOLS,
        totals=True,
        fold=3,
    ),
)
# The paper leaves KBBO's further measurements open. With four, it takes as many as BBO at l = 5.
_REMEASURED = [Column("KBBO", "noise=1;remeasure=4").label(row) for row in FUNCTIONS]
CELLS = cells_of(TABLES, cell, _REMEASURED)


def erratum(number: Printed) -> str:
    """Means that are scored, although the rest of the paper or its noise rules them out."""
    if number.key.metric != "error_mean":
        return ""
    if number.key.function in (8, 11):
        return "29 other means of F8 and F11 exceed the largest error that these functions have."
    exact = float(number.text) == 0 and settings(number.key.label).get("noise") != "0"
    return "No run can find the exact optimum under this noise, let alone all 25." * exact


STUDY = Study(
    erratum=erratum,
    name="ma2015",
    title="BBO under noise",
    citation="H. Ma, M. Fei, D. Simon and Z. Chen. Biogeography-based optimization in noisy "
    "environments. Transactions of the Institute of Measurement and Control 37(2), 190–204, 2015. "
    "doi:10.1177/0142331214537015",
    summary="It proposes to fight noise by averaging several measurements of each point. Its "
    "worked example replicates, but its benchmark tables do not, and some of their values are "
    "impossible. At its level of noise, averaging five measurements never clearly helps in our "
    "runs.",
    cells=CELLS,
    tables=TABLES,
    notebook_figures=notebook_figures(CELLS),
    claims=CLAIMS,
    printed=read_printed(Path(__file__).with_name("printed.csv")),
    calibration=calibration_set(CELLS),
)
