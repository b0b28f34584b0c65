"""The rows of the analysis files."""

import math
from typing import NamedTuple

from bbolab.studies.claims import Finding
from bbolab.studies.printed import Key
from bbolab.verdicts.names import NEVER_SHOWN, WHOLE_CLAIM

Series = tuple[str, str]  # an algorithm and its setting


class Verdict(NamedTuple):
    """A row of `replication.csv`. The two errors are without any bias or offset."""

    key: Key
    printed: str
    status: str
    ours: float | str = ""
    runs: int = 0
    log10_ratio: float = math.nan
    p: float = math.nan
    verdict: str = ""
    group: str = "main"
    counted: bool = False
    reason: str = ""
    ours_error: float = math.nan
    printed_error: float = math.nan
    why: str = ""
    ours_sd: float = math.nan
    printed_sd: float = math.nan
    printed_runs: int = 0
    gap: float = math.nan
    diagnosis: str = ""
    both_solved: bool = False
    budget_ratio: float = math.nan
    cause: str = ""  # of a paper's miss


VERDICT_COLUMNS = ("paper", *Key._fields, *Verdict._fields[1:])


def verdict_record(paper: str, row: Verdict) -> dict[str, object]:
    """A line of `replication.csv`."""
    record = dict(zip(VERDICT_COLUMNS, (paper, *row.key, *row[1:]), strict=True))
    if row.key.metric == "fitness_mean" and row.ours != "":  # the error is in its last digits
        record["ours"] = repr(row.ours)
    counts = ("function", "dim", "runs", "printed_runs")
    return record | {name: record[name] or "" for name in counts}


class BothWays(NamedTuple):
    """The share of some printed numbers that agree, with the adopted readings and without."""

    measure: str
    cells: str  # which of them, in words
    scored: int
    share: float
    former_share: float
    misses: int
    former_misses: int


class CheckResult(NamedTuple):
    """One part of a claim, on the printed numbers and on ours."""

    name: str
    kind: str  # tally, ranks or amounts
    printed: Finding | None
    ours: Finding | None
    stability: float | None
    side: str  # if given, the other side of a choice that the paper leaves open


class Answer(NamedTuple):
    """What one test finds of a claim, and the checks behind that."""

    test: str
    printed: str
    measured: str
    outcome: str
    note: str
    stability: float | None
    stability_note: str
    unshown: str  # the parts that the printed numbers fail, or `WHOLE_CLAIM`
    checks: tuple[CheckResult, ...]


class ClaimResult(NamedTuple):
    """A claim with its two answers. Only a paper's claim has the first."""

    claim: str
    section: str
    replicates: Answer | None  # by the evidence from which the paper argues
    strict: Answer

    @property
    def headline(self) -> str:
        """The first answer, `NEVER_SHOWN`, or the strict answer for a study of our own."""
        if self.replicates and self.replicates.unshown == WHOLE_CLAIM:
            return NEVER_SHOWN
        return (self.replicates or self.strict).outcome


# By column of `claims.csv`, the field of each answer that it holds.
_OF_STRICT = {name: name for name in Answer._fields[:-2]} | {"beyond_data": "unshown"}
_OF_REPLICATES = {
    "replicates": "outcome",
    "never_shown": "unshown",
    **{f"replicates_{name}": name for name in ("test", "printed", "measured", "note", "stability")},
}
CLAIM_COLUMNS = ("paper", "claim", *_OF_STRICT, "section", *_OF_REPLICATES)


def claim_record(paper: str, result: ClaimResult) -> dict[str, object]:
    """A line of `claims.csv`."""
    record: dict[str, object] = {"paper": paper, "claim": result.claim, "section": result.section}
    for answer, columns in ((result.strict, _OF_STRICT), (result.replicates, _OF_REPLICATES)):
        record |= {column: getattr(answer, field, "") for column, field in columns.items()}
    return record


class Ranks(NamedTuple):
    """Mean ranks, Nemenyi's critical difference, and the ends of the groups that it cannot part."""

    series: list[Series]
    ranks: list[float]
    problems: int
    difference: float
    cliques: list[tuple[float, float]]


class Effects(NamedTuple):
    """Vargha and Delaney's A of each row's series over each column's."""

    series: list[Series]
    matrix: list[list[float]]


class Ecdf(NamedTuple):
    """For each series, the share of runs and targets reached within `grid` evaluations per D."""

    series: list[Series]
    grid: list[float]
    shares: list[list[float]]
