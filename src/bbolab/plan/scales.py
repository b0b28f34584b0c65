"""The scales at which studies are built."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    """How far a target cuts the studies down."""

    name: str
    runs: int | None = None
    budget: int | None = None
    headline: bool = False  # only the headline tables and figures
    packed: bool = False  # runs too short to be worth a job each


FULL = Scale("full")
QUICK = Scale("quick", runs=6, headline=True)
SMOKE = Scale("smoke", runs=2, budget=1000, packed=True)
ARCHIVE = Scale("archive")
