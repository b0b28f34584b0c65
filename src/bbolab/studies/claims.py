"""A claim, and the checks that decide it. `analysis` tries them on printed numbers and ours.

A paper's claim declares its checks as the paper itself argues. The strict test is derived from
them by `Check.strictly`, so that the same wording gets the same test in every paper.
"""

import operator
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal, NamedTuple, Self

from bbolab.studies.checks import Rule, Where, anywhere, wins_more
from bbolab.studies.experiment import Label
from bbolab.studies.printed import Numbers
from bbolab.studies.tables import TIED_BELOW, Column, Test

# What two cells are compared by: the final errors, the area under the convergence curve, the
# evaluations to the target, the number of successful runs, or what `Task.observed` names, of which
# more wins.
Measure = Literal["errors", "speed", "evaluations", "successes", "behaviour"]
STRICT_TEST: Test = "rank-sum"


class Finding(NamedTuple):
    """Whether a check passed, and the figures that show it, as text and as numbers to draw."""

    passed: bool
    figures: str
    values: Mapping[str, float] = {}
    focus: tuple[str, ...] = ()  # those of `values` that the claim is about
    unit: str = ""


@dataclass(frozen=True)
class Check:
    """One part of a claim. `tables` are the numbers, parted by spaces, of those that it reads."""

    name: str
    tables: str
    _: KW_ONLY
    where: Where = anywhere  # the cells of those tables that it covers
    never_shown: bool = False  # the paper's own numbers fail it
    optional: bool = False  # left out of the claim while its cells have not been run
    side: str = ""  # if given, the check tries this other reading of a choice that is left open
    floor: float | None = None  # errors at or below it tie, even where the table has no floor

    def strictly(self) -> Self:
        """The same check under the strict test."""
        return replace(self, never_shown=False, floor=TIED_BELOW)


@dataclass(frozen=True)
class Tally(Check):
    """`rule` applied to the wins, ties and losses of `first`, problem by problem.

    A column's setting, if it has one, picks the cells. `second` may instead give each cell's rival.
    With no `tables`, the cells are any of the study's, such as those that only a figure shows.
    """

    first: str | Column
    second: str | Column | Callable[[Label], Label]
    rule: Rule = wins_more
    _: KW_ONLY
    measure: Measure = "errors"
    by_means: bool = False  # the paper compares means, mean curves or counts, and makes no test
    tied_within: float = 1.0  # with `by_means`: mean errors that are within this factor tie
    test: Test | None = None  # for errors and speed; by default the table's
    # Compare the `growth` of each run's error over that of the same run in this other cell.
    relative_to: Callable[[Label], Label] | None = None
    growth: Callable[[Any, Any], Any] = operator.sub

    def strictly(self) -> Self:
        """The same tally of significant wins. A test that the check names is kept."""
        return replace(super().strictly(), by_means=False, test=self.test or STRICT_TEST)


@dataclass(frozen=True)
class RankSums(Check):
    """`rule` applied to a table's multi-problem Wilcoxon test: to R+ less R−, and to its p."""

    versus: str
    rule: Callable[[Any, Any], Any]
    _: KW_ONLY
    rerun: bool = False  # take our runs of a quoted rival


@dataclass(frozen=True)
class Placed(Check):
    """One of `team` has `place` or a better one by Friedman rank. A tie counts against it.

    Columns go by their names. All are ranked, and the place is among `rivals`, by default all.
    """

    team: tuple[str, ...]
    place: int = 1
    _: KW_ONLY
    rivals: tuple[str, ...] = ()
    rerun: bool = False  # take our runs of those quoted rivals that the study runs
    by_firsts: bool = False  # the paper counts the problems on which each has the lowest mean

    def strictly(self) -> Self:
        """The same place by Friedman rank."""
        return replace(super().strictly(), by_firsts=False)


@dataclass(frozen=True)
class Calculation(Check):
    """A check on exact numbers. One that names no table has no printed side."""

    decide: Callable[[Numbers], Finding | None]


@dataclass(frozen=True)
class Claim:
    """A statement and its tests. With no checks it is not tested, and `test` says why."""

    text: str
    test: str  # the strict test, in words
    checks: tuple[Check, ...] = ()
    _: KW_ONLY
    section: str = ""  # where the paper makes the claim
    evidence: str = ""  # what the paper argues from, in words
    strict: tuple[Check, ...] = ()  # replace `checks` in the strict test, if it reads other cells
    asides: tuple[Check, ...] = ()  # their figures go into the notes, and decide nothing
    divisible: bool = True  # whether it can hold in part, as “the best” cannot
    study: str = ""  # the paper never measured it, and the checks read this study's tracked runs

    @property
    def strict_checks(self) -> tuple[Check, ...]:
        """The checks of the strict test."""
        return tuple(check.strictly() for check in self.strict or self.checks)


def growing(tally: Tally, baseline: Callable[[Label], Label]) -> tuple[Tally, Tally]:
    """`tally` on the growth of the error from `baseline`: as a difference, and as a factor."""
    added = replace(tally, relative_to=baseline)
    name, side = f"{tally.name} as a factor", "the growth taken as a factor"
    return added, replace(added, name=name, side=side, growth=operator.truediv)
