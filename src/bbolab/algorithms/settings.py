"""How an algorithm declares its settings and its named methods, and how options are checked."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, NamedTuple, get_args, get_origin

import numpy as np

from bbolab.operators.choice import Choice
from bbolab.operators.control import Draw, Interval
from bbolab.operators.differential import Scheme, donors_needed
from bbolab.problems.limits import MAX_BUDGET, MAX_POPULATION, is_number, whole_number

MAX_MATRIX_DIMENSION = 1000

# A number's annotation holds its lowest and highest value.
Population = Annotated[int, 2, MAX_POPULATION]
Count = Annotated[int, 0, MAX_BUDGET]
Period = Annotated[int, 1, 100_000]
Probability = Annotated[float, 0, 1]
Factor = Annotated[float, 0, 10]
# The probability of a costly part. `search` is given None for 0, and so does not compile that part.
Share = Annotated[float, 0, 1, "optional"]


class Method(NamedTuple):
    """A name's line in `bbolab list`, and its options. An option may be a function of D."""

    summary: str
    options: Mapping[str, Any] = {}


def unknown(kind: str, name: object, allowed: Iterable[str]) -> ValueError:
    """The error for a name that is not among those allowed."""
    names = list(allowed)
    nearest = difflib.get_close_matches(str(name).lower(), names, 1)
    hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
    return ValueError(f"unknown {kind} {name!r}{hint}; allowed: {', '.join(names)}")


def _real(name: str, value: Any, low: float, high: float) -> float:
    if is_number(value) and low <= value <= high:
        return float(value) + 0.0
    raise ValueError(f"{name} must be a number from {low} to {high}, not {value!r}")


def parse(name: str, kind: Any, value: Any) -> Any:
    """An option's value as the type that its setting is annotated with."""
    if get_origin(kind) is Annotated:
        number, low, high, *_ = get_args(kind)
        return (whole_number if number is int else _real)(name, value, low, high)
    if kind is Interval:
        ends = list(value) if isinstance(value, list | tuple | np.ndarray) else [value, value]
        ends = [_real(name, end, 0, 2) for end in ends]
        if len(ends) != 2 or ends[0] > ends[1]:
            raise ValueError(f"{name} must be a number or a pair (low, high), not {value!r}")
        return Interval(*ends)
    if kind is bool:
        if not isinstance(value, bool | np.bool_):
            raise ValueError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    for member in kind:
        if isinstance(value, str) and member.label == value:
            return member
    raise unknown(name, value, (member.label for member in kind))


def plain(value: Any) -> Any:
    """A setting as a user would type it, and as JSON holds it."""
    if isinstance(value, Interval):
        return value.low if value.low == value.high else list(value)
    return value.label if isinstance(value, Choice) else value


def require_population(population: int, least: int, reason: str) -> None:
    """Refuse a population that is too small."""
    if population < least:
        raise ValueError(f"population must be at least {least} for {reason}, not {population}")


def require_donors(population: int, scheme: Scheme) -> None:
    """Refuse a population in which the scheme cannot find its different donors."""
    require_population(population, donors_needed.py_func(scheme) + 1, f"the scheme {scheme.label}")


def require_one_scale(draw: Draw) -> None:
    """Refuse an F per variable, where a trial has one F."""
    if draw == Draw.VARIABLE:
        raise unknown("scale_draw", draw.label, (d.label for d in Draw if d != draw))


def require_matrix(dim: int, reason: str) -> None:
    """Refuse a dimension at which decomposing a matrix would take too long."""
    if dim > MAX_MATRIX_DIMENSION:
        raise ValueError(f"{reason} allows at most {MAX_MATRIX_DIMENSION} variables, not {dim}")
