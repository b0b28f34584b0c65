"""The paper's algorithms, under its names, and the readings that calibration compares."""

from bbolab.studies.experiment import Label, Variant
from bbolab.studies.readings import Readings

STATED: dict[str, object] = {
    "population": 100,
    "mutation_rate": 0.001,
    "mutation_rates": "feng-eq-2",
}
SIMON = {**STATED, "immigration": "scaled", "elitism": "replace-worst"}  # his program of 2008
UNCLEARED = {**STATED, "duplicates": "none"}
_BY_DONOR: dict[str, object] = {"donor": "roulette-tested", "own_rate": False}
_BY_UNIFORM_DONOR: dict[str, object] = {"donor": "uniform-tested", "own_rate": False}
_SIMONS_RATES: dict[str, object] = {"mutation_rates": "species"}
_LATE: dict[str, object] = {"clear_late": True}
_CLEARING: dict[str, dict[str, object]] = {
    "literal": {"duplicates": "variable"},
    "duplicates kept": {"duplicates": "none"},
    "its own paper's mutation rate": {
        **_SIMONS_RATES,
        "mutation_rate": 0.005,
        "duplicates": "variable",
    },
}

VARIANTS = {
    "MLBBO": Variant("mlbbo"),
    "MLBBO2": Variant("mlbbo2"),
    "MLBBO3": Variant("mlbbo3"),
    "MLBBO4": Variant("mlbbo4", {"duplicates": "habitat"}),
    "DE": Variant("de", {"scheme": "best/2", "scale": 0.5}),
    "BBO": Variant("bbo", SIMON),
    "OBBO": Variant(
        "obbo", {**STATED, "mutation": "cauchy", "opposite": "quasi-reflected"}, thin=True
    ),
    "PBBO": Variant("pbbo", STATED, thin=True),
    "MOBBO": Variant("mobbo", UNCLEARED, thin=True),
    "RCBBO": Variant("rcbbo-g"),
    "OXDE": Variant("oxde", {"population": 100}, thin=True),
    "DE/BBO": Variant("de-bbo"),
}

# Algorithm, then reading, then its options on top of the variant's. The literal one is first.
READINGS: Readings = {
    "OXDE": {
        "literal": {},
        "its authors' population": {"population": 30},
        "F = 0.5": {"scale": 0.5},
        "redrawn at the bounds": {"repair": "redraw"},
    },
    "MLBBO": {
        "literal": {
            **_BY_DONOR,
            "immigration_per": "habitat",
            "donors_per": "variable",
            "duplicates": "habitat",
        },
        "λ per habitat, donor's μ": {**_BY_DONOR, "immigration_per": "habitat"},
        "λ per habitat, uniform donor's μ": {**_BY_UNIFORM_DONOR, "immigration_per": "habitat"},
        "λ per habitat, own μ": {"immigration_per": "habitat"},
        "λ per variable, donor's μ": _BY_DONOR,
        "λ per variable, uniform donor's μ": _BY_UNIFORM_DONOR,
        "λ per variable, own μ": {},
        "the same, r1 to r4 per variable": {"donors_per": "variable"},
        "the same, local search per variable": {"local_per": "variable"},
        "the same, duplicates redrawn whole": {"duplicates": "habitat"},
        "the same, clamped": {"repair": "clamp"},
        "the same, Simon's formula for Eq. 2": _SIMONS_RATES,
    },
    "MLBBO4": {
        "literal": {"duplicates": "habitat"},
        "one variable of a duplicate redrawn": {"duplicates": "variable"},
        "the same, Simon's formula for Eq. 2": {**_SIMONS_RATES, "duplicates": "variable"},
    },
    "DE": {"literal": {}, "clamped": {"repair": "clamp"}},
    "DE/BBO": {"literal": {"scale": 0.5}, "its own paper's F": {}},
    "BBO": {
        "literal": _LATE,
        "Simon's formula for Eq. 2": {**_LATE, **_SIMONS_RATES},
        "Simon's formula, in the worse half": {**_LATE, "mutation_rates": "worse-half"},
        "duplicates cleared before evaluation": {},
    },
    "OBBO": {
        "literal": {"mutation": "uniform", "opposite": "weighted"},
        "Feng's Cauchy mutation": {"opposite": "weighted"},
        "the same, unweighted": {},
    },
    "PBBO": _CLEARING,
    "MOBBO": _CLEARING,
    "RCBBO": {"literal": STATED, "its own paper's mutation rate": {}},
}
INCUMBENTS = {
    "BBO": "literal",
    "PBBO": "duplicates kept",
    "MLBBO4": "one variable of a duplicate redrawn",  # the default of `mlbbo4`
}


def quoted_from_gong(label: Label) -> bool:
    """Whether the paper takes this cell's numbers from Gong's paper."""
    return (label.algorithm, label.suite) == ("DE/BBO", "yao") and label.dim != 30
