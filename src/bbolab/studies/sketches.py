"""The figures that only the notebooks show. They are declared so that they are judged first."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

from bbolab.studies.figures import CriticalDifference, Ecdf, EffectSizes, Figure, Panel
from bbolab.studies.study import Study

MakePanel = Callable[..., Panel]


def _panel(
    study: Study,
    algorithms: Sequence[str],
    dim: int = 30,
    settings: Sequence[str] = ("",),
    title: str = "",
) -> Panel:
    """Every declared cell of these algorithms and settings in one dimension."""
    places = {pair: place for place, pair in enumerate(product(algorithms, settings))}
    labels = (label for label in study.cell if label.dim == dim and label[:2] in places)
    return Panel(title or f"D = {dim}", tuple(sorted(labels, key=lambda label: places[label[:2]])))


def _ranks(*panels: Panel, name: str = "ranks") -> Figure:
    return CriticalDifference(name, "", panels, columns=1)


def _gong2010(panel: MakePanel) -> tuple[Figure, ...]:
    three = ("DE/BBO", "DE", "BBO")
    return (
        Ecdf("runtimes", "", (panel(three), panel(three[:2], 100))),
        _ranks(panel((*three, "DEahcSPX", "ODE", "SADE", "SADE/BBO"))),
    )


def _feng2013(panel: MakePanel) -> tuple[Figure, ...]:
    ablations = (panel(("MLBBO", "MLBBO2", "MLBBO3", "MLBBO4")),)
    rivals = ("MLBBO", "DE/BBO", "DE", "BBO", "OBBO", "MOBBO", "RCBBO", "PBBO", "OXDE")
    return (
        EffectSizes("effects", "", ablations),
        Ecdf("runtimes", "", ablations),
        _ranks(panel(rivals)),
    )


def _wang2015(panel: MakePanel) -> tuple[Figure, ...]:
    variants = ("HBD", "BSA", "cHBD", "bHBD", "aHBD", "paHBD", "BSADE", "qHBD", "sHBD")
    return (
        Ecdf("runtimes", "", tuple(panel(variants[:2], dim) for dim in (10, 30, 50))),
        _ranks(panel(variants)),
    )


def _ma2015(panel: MakePanel) -> tuple[Figure, ...]:
    five = ("BBO", "DE", "SaDE", "PSO", "CPSO")
    noisy = {count: f"noise=1;resamples={count}" for count in (1, 5, 20, 50)}
    return (
        _ranks(
            panel(five, settings=["noise=0"], title="Without noise"),
            *(panel(five, settings=[noisy[n]], title=f"With noise, l = {n}") for n in (1, 5)),
        ),
        EffectSizes(
            "effects", "", (panel(["BBO"], settings=["noise=0", *noisy.values()], title="BBO"),)
        ),
    )


def _chen2016(panel: MakePanel) -> tuple[Figure, ...]:
    hosts = ("rcBBO", "rcBBOg", "pBBO", "DE/BBO")
    rivals = ("CMM-DE/BBO", "CMAES", "jDE", "SaDE", "JADE", "CLPSO", "DMSPSO")
    shares = [f"pe={tenths / 10:g}" for tenths in range(11)]
    return (
        Ecdf("runtimes", "", (panel([n for host in hosts for n in (host, f"CMM-{host}")]),)),
        _ranks(panel(rivals, title="Other algorithms, D = 30")),
        _ranks(panel(rivals[:1], settings=shares, title="Pe, D = 30"), name="ranks-of-pe"),
    )


_SKETCHES = {
    "gong2010": _gong2010,
    "feng2013": _feng2013,
    "wang2015": _wang2015,
    "ma2015": _ma2015,
    "chen2016": _chen2016,
}


def sketches(study: Study) -> tuple[Figure, ...]:
    """The figures of a paper's notebook, and none for any other study."""
    return _SKETCHES[study.name](partial(_panel, study)) if study.name in _SKETCHES else ()
