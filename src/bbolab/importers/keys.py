"""The keys with which a user says how to read ambiguous files."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from bbolab.importers import labels, text
from bbolab.problems.limits import MAX_DIMENSION
from bbolab.refusal import RefusalError, unknown

_TENTHS = tuple(k / 10 for k in range(1, 11))
# The shares of the budget after which a competition's files give the errors.
CONVENTIONS = {
    "cec2013": (0.01, *_TENTHS),
    "cec2014": (0.01, 0.02, 0.03, 0.05, *_TENTHS),
    "cec2015": (0.0001, 0.001, 0.01, 0.02, 0.03, 0.04, 0.05, *_TENTHS),
}
_CHOICES = {
    "runs_in": ("rows", "columns"),
    "across": ("checkpoints", "functions"),
    "values": ("errors", "raw"),
    "decimal": ("point", "comma"),
    "last": ("error", "evaluations", "other"),
    "unfinished": ("keep", "drop"),
}
_IN_NAMES = ("function", "dimension", "run", "name")
_ROLES = (*_IN_NAMES, "algorithm", "setting", "evaluations", "step", "error", "other")
KEYS = {
    "algorithm": "which algorithm to take, where the files hold several",
    "files": "a pattern such as '*/final/*.txt': only these files of a folder or zip",
    "sheet": "only this sheet of a workbook",
    "variable": "the variable of a .mat file, or the column of a long table, with the results",
    "function": "the function's number, where the files do not say",
    "dimension": "the dimension, where the files do not say",
    "roles": "what columns or rows hold, such as 'Lauf=run, column 3=other, row 12=other': "
    + ", ".join(_ROLES),
    "order": "what the last numbers in a file's name are, such as function-dimension-run: "
    + ", ".join(_IN_NAMES),
    "runs_in": "rows if each row is a run, columns if each column is",
    "across": "what a run's numbers are: checkpoints of one function, or functions",
    "last": "what a run's last number is: its error, the evaluations that it spent, or other",
    "unfinished": "keep or drop the runs that end before the others' last checkpoint",
    "values": "errors, or raw for function values, from which the minimum is then subtracted",
    "decimal": "the decimal mark: point or comma",
    "checkpoints": "when the errors were taken: evaluations, shares of the budget, "
    f"{', '.join(CONVENTIONS)}, or unknown",
}


@dataclass(frozen=True)
class Keys:
    """See `KEYS`. An empty, zero or None value is inferred from the files."""

    algorithm: str = ""
    files: str = ""
    sheet: str = ""
    variable: str = ""
    function: int = 0
    dimension: int = 0
    order: str = ""
    runs_in: str = ""
    across: str = ""
    last: str = ""
    values: str = ""
    decimal: str = ""
    checkpoints: tuple[float, ...] | None = None  # empty if the user calls them unknown
    unfinished: str = ""
    roles: Mapping[str, str] = field(default_factory=dict)  # by folded label
    entry: str = ""  # no key: the algorithm's name in the study

    def names_algorithm(self, label: str) -> bool:
        """Whether the user calls this label the name of an algorithm."""
        given = {labels.squeezed(name) for name in (self.algorithm, self.entry)} - {""}
        return self.roles.get(text.fold(label)) == "name" or labels.squeezed(label) in given


def _checkpoints(value: str) -> tuple[float, ...]:
    named = {**CONVENTIONS, "cec2017": CONVENTIONS["cec2014"], "unknown": ()}
    if (name := value.lower().replace(" ", "")) in named:
        return named[name]
    try:
        parts = re.split(r"[,;\s]+", value.replace(" %", "%").strip("[] "))
        times = tuple(float(p[:-1]) / 100 if p.endswith("%") else float(p) for p in parts)
    except ValueError:
        times = ()
    if not times or not all(a < b for a, b in pairwise((0, *times, float("inf")))):
        raise RefusalError(
            "checkpoints must be rising evaluations, rising shares of the budget such as "
            f"0.1, 0.5, 1, or one of {', '.join(named)}; not {value!r}."
        )
    return times


def _roles(value: str) -> dict[str, str]:
    found = {}
    for part in text.fold(value).strip("[]").split(","):
        label, _, role = map(str.strip, part.rpartition("="))
        if not label:
            raise RefusalError(f"roles must be pairs such as Lauf=run, not {part.strip()!r}.")
        if role not in _ROLES:
            raise unknown("value of roles", role, _ROLES)
        found[label] = {"dimension": "dim", "other": "ignored"}.get(role, role)
    return found


def _order(value: str) -> str:
    parts = text.fold(value).split("-")
    if strange := [part for part in parts if part not in _IN_NAMES]:
        raise unknown("part of order", strange[0], _IN_NAMES)
    if twice := [part for part in parts if part != "name" and parts.count(part) > 1]:
        raise RefusalError(f"order has {twice[0]} twice.")
    return "-".join(parts)


def _value(key: str, value: str) -> object:
    if key in _CHOICES:
        if text.fold(value) not in _CHOICES[key]:
            raise unknown(f"value of {key}", value, _CHOICES[key])
        return text.fold(value)
    if key in ("function", "dimension"):
        number = re.fullmatch(r"[fd]?(\d{1,5})", text.fold(value), re.ASCII)
        if not number or not 1 <= int(number[1]) <= MAX_DIMENSION:
            raise RefusalError(
                f"{key} must be a whole number from 1 to {MAX_DIMENSION:,}, not {value!r}."
            )
        return int(number[1])
    readers = {"checkpoints": _checkpoints, "roles": _roles, "order": _order}
    return readers[key](value) if key in readers else value


def read_keys(typed: Mapping[str, str]) -> Keys:
    """The keys, from their values as a user typed them."""
    if strange := [key for key in typed if key not in KEYS]:
        raise unknown("key", strange[0], KEYS)
    values: dict[str, Any] = {key: _value(key, str(value)) for key, value in typed.items()}
    return Keys(**values)
