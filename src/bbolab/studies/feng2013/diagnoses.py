"""Changes that were found by looking at the cells that miss."""

from dataclasses import replace

from bbolab.studies.diagnosis import Cells, Diagnosis, functions
from bbolab.studies.experiment import Cell
from bbolab.studies.feng2013.variants import quoted_from_gong
from bbolab.studies.protocol import on_function

_AT_30 = ("2", "3", "4", "7")
_share_noise = on_function("yao", 7, shared_noise=True)
_widen = on_function("cec2005", 7, suite="cec2005-wide")
_WORSE_HALF = {"mutation_rates": "worse-half"}
_WORSE_HALF_SEEN = (
    Cells(algorithms=("BBO",), tables=("2", "5"), functions=functions("yao", *range(1, 14))),
    Cells(algorithms=("BBO",), tables=("2",), functions=functions("cec2005", 7)),
)
_OBBO, _OXDE = Cells(algorithms=("OBBO",)), Cells(algorithms=("OXDE",))
# Only f6, f10 and f12 are known to have had no part in the choice.
_OXDE_SEEN = tuple(
    replace(_OXDE, functions=seen)
    for seen in (
        functions("yao", *range(1, 6), 7, 8, 9, 11, 13),
        functions("cec2005", *range(1, 15)),
    )
)


def _within_32(function: int) -> Diagnosis:
    narrowed = on_function("yao", function, suite="yao-32")

    def unless_quoted(cell: Cell) -> Cell:
        return cell if quoted_from_gong(cell.label) else narrowed(cell)

    cells = Cells(functions=functions("yao", function))
    return Diagnosis(
        name=f"f{function}-range",
        change=f"f{function} is searched in ±32.",
        reason="The printed errors differ from ours by one factor for several algorithms, as "
        "another range would make them. ±32 is the range of f10.",
        scope=cells,
        found_on=(cells,),
        adjust=unless_quoted,
    )


def _hundred_for_fifty(cell: Cell) -> Cell:
    if cell.variant.options.get("population") != 50:
        return cell
    return replace(cell, variant=cell.variant.with_options(population=100))


def _both(cell: Cell) -> Cell:
    return _widen(_share_noise(cell))


def _all_three(name: str, table: str) -> Diagnosis:
    return Diagnosis(
        name=name,
        change="Only the worse half mutates, by Simon's formula; f7 has one draw of noise for "
        "each generation; and F7 is searched in ±600.",
        reason="The three changes that were tried apart at D = 30, together. The study has since "
        "adopted the first.",
        scope=Cells(algorithms=("BBO",), tables=(table,)),
        found_on=_WORSE_HALF_SEEN,
        options=_WORSE_HALF,
        adjust=_both,
    )


DIAGNOSES = (
    Diagnosis(
        name="worse-half",
        change="BBO mutates only the worse half, by Simon's formula.",
        reason="So does Simon's program of 2008. With Eq. 2 as printed, the error grows with D "
        "much faster than in the paper.",
        scope=Cells(algorithms=("BBO",)),
        found_on=_WORSE_HALF_SEEN,
        options=_WORSE_HALF,
        open_point="It follows Simon's released program of 2008.",
        adopted=True,
    ),
    Diagnosis(
        name="oxde-two-targets",
        change="OXDE gives the orthogonal crossover to two targets a generation, and redraws at "
        "the bounds.",
        reason="The best of about 20 forms that were tried.",
        scope=_OXDE,
        found_on=_OXDE_SEEN,
        options={"orthogonal": 2, "repair": "redraw"},
        open_point="The paper gives no settings for OXDE, and we had neither its paper nor code.",
        adopted=True,
    ),
    Diagnosis(
        name="oxde-population",
        change="OXDE has a population of 80, and redraws at the bounds.",
        reason="It fitted almost as well as two targets. But the paper states a population of 100.",
        scope=_OXDE,
        found_on=_OXDE_SEEN,
        options={"population": 80, "repair": "redraw"},
        rival=True,
    ),
    Diagnosis(
        name="perturb-random",
        change="PBBO's perturbation is centred on the random habitat: x_r + φ(x_r − x_i).",
        reason="That form fits Chen's pBBO, which is the same algorithm.",
        scope=Cells(algorithms=("PBBO",)),
        found_on=(),
        options={"migration": "perturbing-random"},
        open_point="The paper does not give the perturbation, and we had neither PBBO's paper nor "
        "code.",
    ),
    Diagnosis(
        name="obbo-uncharged",
        change="OBBO mutates by Gaussian steps, and has 30 % more evaluations.",
        reason="It makes opposite points in 30 % of its generations, and the paper may not have "
        "counted them.",
        scope=_OBBO,
        found_on=(_OBBO,),
        options={"mutation": "gaussian"},
        adjust=lambda c: replace(c, task=replace(c.task, budget=c.task.budget * 13 // 10)),
    ),
    *map(_within_32, (2, 3)),
    Diagnosis(
        name="shared-noise",
        change="f7 has one draw of noise for each generation, which the whole population shares.",
        reason="BBO's printed errors on f7 fall as D, and with it the number of generations, "
        "grows. The least of one draw for each generation does that.",
        scope=Cells(tables=_AT_30),
        found_on=(Cells(algorithms=("BBO", "RCBBO"), functions=functions("yao", 7), dims=(30,)),),
        adjust=_share_noise,
    ),
    Diagnosis(
        name="wide-range",
        change="F7 is started and searched in ±600.",
        reason="Its optimum lies outside the starting range of [0, 600], from which our uniform "
        "mutation draws. ±600 is the usual range of Griewank's function.",
        scope=Cells(tables=_AT_30),
        found_on=(Cells(algorithms=("BBO",), functions=functions("cec2005", 7), dims=(30,)),),
        adjust=_widen,
    ),
    _all_three("all-three-cec2005", "6"),
    _all_three("all-three-yao", "5"),
    Diagnosis(
        name="simons-rate",
        change="MLBBO and its ablations mutate by Simon's formula, with m_max = 0.01.",
        reason="Eq. 2 as printed acts like a rate of about 0.012. If it is a misprint, then so "
        "may m_max = 0.001 be; 0.01 is the rate of Simon's later program. The best of five "
        "changes tried.",
        scope=Cells(tables=("7",)),
        found_on=(
            Cells(algorithms=("MLBBO4",), functions=functions("yao", 1, 3, 4, 11)),
            Cells(algorithms=("MLBBO3",), functions=functions("yao", 1, 4, 11)),
        ),
        options={"mutation_rates": "species", "mutation_rate": 0.01},
    ),
    Diagnosis(
        name="population-100",
        change="The population is 100 at D = 10 too, where the paper states 50.",
        reason="There DE and MLBBO need about half of the budget to reach the printed errors on "
        "f1 to f4, and twice the population would converge half as fast.",
        scope=Cells(tables=("5", "6")),
        found_on=tuple(
            Cells(algorithms=("DE", "BBO", "MLBBO"), functions=seen, dims=(10,))
            for seen in (functions("yao", *range(1, 10)), functions("cec2005", 2, 3, 5, 10))
        ),
        adjust=_hundred_for_fifty,
    ),
    Diagnosis(
        name="immigration-per-habitat",
        change="MLBBO and MLBBO2 test λ once for each habitat, not for each variable.",
        reason="Both converge faster than printed. Of nine changes tried, this slows them most.",
        scope=Cells(algorithms=("MLBBO", "MLBBO2"), tables=("7",)),
        found_on=(
            Cells(algorithms=("MLBBO",), functions=functions("yao", 1, 2, 4, 8), dims=(30,)),
            Cells(algorithms=("MLBBO",), functions=functions("cec2005", 2), dims=(30,)),
        ),
        options={"immigration_per": "habitat"},
    ),
    Diagnosis(
        name="control",
        change="The population is 104.",
        reason="None: it is a control.",
        scope=Cells(algorithms=("BBO",), tables=("2",)),
        found_on=(),
        options={"population": 104},
        control=True,
    ),
)
