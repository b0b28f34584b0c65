"""Changes that were found by looking at the cells that miss."""

from dataclasses import replace

from bbolab.studies.diagnosis import Cells, Diagnosis, functions
from bbolab.studies.experiment import Cell
from bbolab.studies.protocol import on_function

_SHORT = functions("yao", 14, *range(16, 24))  # at most 200 generations
_F07 = functions("cec2005", 7)


def _uncharged(cell: Cell) -> Cell:
    if not cell.variant.method.startswith("cmm-"):  # the rivals are other people's programs
        return cell
    return replace(cell, task=replace(cell.task, budget=cell.task.budget + 100))


def _unmutated_without_bounds(cell: Cell) -> Cell:
    if (cell.task.suite, cell.task.function) not in _F07:
        return cell
    return replace(cell, variant=cell.variant.with_options(mutation_rate=0))


def _as_coded(function: int, change: str) -> Diagnosis:
    return Diagnosis(
        name=f"f{function}-as-coded",
        change=change,
        reason="So it is in the first author's released code.",
        scope=Cells(functions=functions("yao", function)),
        found_on=(),
        task={"suite": "yao-chen"},
    )


DIAGNOSES = (
    Diagnosis(
        name="perturb-random",
        change="pBBO's perturbation is centred on the random habitat: x_r + φ(x_r − x_i).",
        reason="The best of 14 forms that were tried on pBBO's means in Table 3.",
        scope=Cells(algorithms=("pBBO", "CMM-pBBO")),
        found_on=(Cells(algorithms=("pBBO",)),),
        options={"migration": "perturbing-random"},
        open_point="The paper does not give the perturbation, its released code lacks this host, "
        "and we did not have pBBO's own paper.",
        adopted=True,
    ),
    Diagnosis(
        name="confined",
        change="jDE and DMSPSO stay in the starting range where a function has no bounds.",
        reason="On F07 both print the least error that this range allows, with no deviation.",
        scope=Cells(algorithms=("jDE", "DMSPSO")),
        found_on=(Cells(algorithms=("jDE", "DMSPSO"), functions=_F07),),
        adjust=on_function("cec2005", 7, suite="cec2005-confined"),
    ),
    Diagnosis(
        name="no-mutation-unbounded",
        change="rcBBO and CMM-rcBBO do not mutate where a function has no bounds.",
        reason="Their mutation draws between the bounds, and the paper does not say what it does "
        "on F07. Ours draws from the starting range.",
        scope=Cells(algorithms=("rcBBO", "CMM-rcBBO")),
        found_on=(Cells(algorithms=("rcBBO", "CMM-rcBBO"), functions=_F07),),
        adjust=_unmutated_without_bounds,
    ),
    _as_coded(14, "The second of f14's holes lies at +16, not at −16."),
    _as_coded(17, "f17 is searched in [−5, 0] × [10, 15]."),
    Diagnosis(
        name="first-population-free",
        change="The BBO algorithms are not charged for their first population.",
        reason="So it is in the first author's released code. It can matter only where the "
        "budget is short.",
        scope=Cells(functions=_SHORT),
        found_on=(),
        adjust=_uncharged,
    ),
    Diagnosis(
        name="control",
        change="Nothing changes but the seeds.",
        reason="None: it is a control.",
        scope=Cells(functions=_SHORT),
        found_on=(),
        control=True,
    ),
)
