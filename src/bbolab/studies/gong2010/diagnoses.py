"""Changes that were found by looking at the cells that miss."""

from dataclasses import replace

from bbolab.studies.diagnosis import Cells, Diagnosis, functions
from bbolab.studies.experiment import Cell
from bbolab.studies.protocol import on_function

_AT_30 = ("3", "4", "5", "7", "8", "9", "10")  # Table 6 alone costs three times as much as these


def _base_by_mu(name: str, scope: Cells) -> Diagnosis:
    return Diagnosis(
        name=name,
        change="The base vector r1 is drawn in proportion to μ.",
        reason="The best of 15 changes tried. Neither the paper nor the released jDE-BBO has it, "
        "but the author's page says that the experiments used another program.",
        scope=scope,
        found_on=(
            Cells(algorithms=("SADE/BBO",), tables=("13",)),
            Cells(algorithms=("SADE/BBO",), functions=functions("yao", 1, 3, 4, 9)),
            Cells(algorithms=("DE/BBO",), tables=("4",)),
            Cells(
                algorithms=("DE/BBO",),
                functions=functions("yao", 3, 4, 6, 9, 10),
                settings=("np=50", "np=200", "scheme=rand/2", "scheme=best/2"),
            ),
        ),
        options={"base": "emigration"},
    )


def _at_other_sizes(cell: Cell) -> Cell:
    if cell.variant.options.get("population", 100) == 100:
        return cell
    return replace(cell, variant=cell.variant.with_options(base="emigration"))


_SIZES = Cells(algorithms=("DE/BBO",), tables=("5",))

DIAGNOSES = (
    _base_by_mu("base-by-mu", Cells(algorithms=("DE/BBO",), tables=("3", "4"))),
    _base_by_mu("base-by-mu-sizes", _SIZES),
    Diagnosis(
        name="another-program",
        change="The base vector r1 is drawn in proportion to μ, but only where NP is not 100.",
        reason="DE/BBO's budget ratio is 1.00 at NP = 100, and 1.3 at 150 and 200, as if the "
        "columns that Table 5 adds came from another program. This was declared after "
        "base-by-mu-sizes, and has its runs, so it is weak evidence.",
        scope=_SIZES,
        found_on=(_SIZES,),
        adjust=_at_other_sizes,
    ),
    _base_by_mu("base-by-mu-adaptive", Cells(algorithms=("SADE/BBO",))),
    replace(
        _base_by_mu("base-by-mu-released-donor", Cells(algorithms=("SADE/BBO",))),
        change="The base vector r1 is drawn in proportion to μ, and a migrant comes from a uniform "
        "donor that passes a test against its μ.",
        reason="The change of r1 was found with that donor, which is the released jDE-BBO's.",
        options={"base": "emigration", "donor": "uniform-tested"},
    ),
    Diagnosis(
        name="f13-as-coded",
        change="In f13, the squared sines of the sum have a factor of 10.",
        reason="So it is in the author's released RCBBO, in ProblemDef.cpp.",
        scope=Cells(tables=_AT_30),
        found_on=(Cells(algorithms=("DE/BBO",), functions=functions("yao", 13), tables=("4",)),),
        adjust=on_function("yao", 13, suite="yao-gong"),
    ),
    Diagnosis(
        name="control",
        change="Nothing changes but the seeds.",
        reason="None: it is a control.",
        scope=Cells(algorithms=("DE/BBO", "DE"), tables=("3", "4", "5")),
        found_on=(),
        control=True,
    ),
)
