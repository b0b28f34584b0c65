"""Suites that bbolab lacks. Imported results can be ranked on them, and nothing can be run."""

import re

from bbolab.importers import labels, text
from bbolab.problems.suites import SUITES
from bbolab.studies.experiment import Task

_HUNDREDS = tuple(range(100, 3001, 100))
# By the competitions' reports: each function's minimum, and the budgets that are not 10,000 D.
_MINIMA = {
    "cec2014": _HUNDREDS,
    "cec2015": _HUNDREDS[:15],
    "cec2017": _HUNDREDS,
    "cec2020": (100, 1100, 700, 1900, 1700, 1600, 2100, 2200, 2400, 2500),
    "cec2022": (300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700),
}
BUDGETS = {
    ("cec2020", 10): 1_000_000,
    ("cec2020", 15): 3_000_000,
    ("cec2020", 20): 10_000_000,
    ("cec2022", 10): 200_000,
    ("cec2022", 20): 1_000_000,
}
MAX_FUNCTION = 999


def suite_name(typed: str) -> str:
    """One spelling of our suites and the competitions', such as cec2022. Other names stay."""
    name = labels.suite_name(" ".join(typed.split()))
    return folded if (folded := re.sub(r"[ _-](?=\d)", "", text.fold(name))) in SUITES else name


def is_foreign(task: Task) -> bool:
    """Whether the problem is of a suite that bbolab lacks."""
    return not task.objective and task.suite not in SUITES


def minimum(suite: str, function: int, dim: int) -> float | None:
    """The minimum of a function of any suite, if it is known."""
    if ours := SUITES.get(suite):
        exists = function in ours.functions and dim in ours.dimensions(function)
        return ours.minimum(function, dim) if exists else None
    minima = _MINIMA.get(suite, ())
    return float(minima[function - 1]) if 1 <= function <= len(minima) else None


def lacking(suite: str) -> str:
    """The sentence that says so."""
    return (
        f"bbolab does not have the functions of {suite} (it has {', '.join(SUITES)}), so only "
        "imported results and printed means are ranked there."
    )
