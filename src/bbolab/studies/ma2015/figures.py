"""The paper has no figure of results, so these are only for use in a notebook."""

from collections.abc import Sequence

from bbolab.studies.experiment import Cell
from bbolab.studies.figures import CriticalDifference, EffectSizes, Figure, pooled_panel


def notebook_figures(cells: Sequence[Cell]) -> tuple[Figure, ...]:
    """Further figures that `Paper.draw` knows by name. Judging computes their statistics."""
    five = ("BBO", "DE", "SaDE", "PSO", "CPSO")
    noisy = {count: f"noise=1;resamples={count}" for count in (1, 5, 20, 50)}
    titles = {"noise=0": "Without noise"} | {noisy[n]: f"With noise, l = {n}" for n in (1, 5)}
    ranked = tuple(pooled_panel(cells, five, settings=[s], title=t) for s, t in titles.items())
    resampled = pooled_panel(cells, ["BBO"], settings=["noise=0", *noisy.values()], title="BBO")
    return (
        CriticalDifference("ranks", "", ranked, columns=1),
        EffectSizes("effects", "", (resampled,)),
    )
