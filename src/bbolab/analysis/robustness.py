"""Whether a count of wins and losses survives the choice of test."""

from collections.abc import Iterator, Sequence
from typing import get_args

import numpy as np
from scipy.stats import false_discovery_control

from bbolab.analysis import scope
from bbolab.analysis.statistics import Outcome, compare
from bbolab.records.evidence import Evidence
from bbolab.records.results import Results
from bbolab.studies.claims import Tally
from bbolab.studies.experiment import Label
from bbolab.studies.tables import Test
from bbolab.verdicts.names import SOLVED

WAYS = ("as measured", "solved runs tie", "and false discoveries controlled")


def tallies(results: Results, pairs: Sequence[tuple[Label, Label]]) -> dict[str, dict[str, str]]:
    """Wins/ties/losses of each pair's first cell at 5 %, by test and way.

    The `WAYS` take the errors as they are, then let those of at most 1e-8 tie, then also control
    the false discovery rate over the pairs by Benjamini and Hochberg's method.
    """
    errors = [(results.errors(first), results.errors(second)) for first, second in pairs]
    rows = {}
    for test in get_args(Test):
        plain = [compare(test, a, b) for a, b in errors]
        tied = [
            compare(test, np.maximum(a, SOLVED), np.maximum(b, SOLVED))
            if min(a.min(), b.min()) < SOLVED
            else outcome
            for (a, b), outcome in zip(errors, plain, strict=True)
        ]
        adjusted = false_discovery_control(np.nan_to_num([p for _, p in tied], nan=1))
        controlled = [Outcome(o.statistic, p) for o, p in zip(tied, adjusted, strict=True)]
        marks = ([outcome.mark() for outcome in way] for way in (plain, tied, controlled))
        counts = ("/".join(str(way.count(mark)) for mark in "+=-") for way in marks)
        rows[test] = dict(zip(WAYS, counts, strict=True))
    return rows


def claimed_tallies(evidence: Evidence) -> Iterator[tuple[tuple[str, str, int, str], object]]:
    """`tallies` by two algorithms, a dimension and a setting, for a paper's pairs in its claims.

    A function of fixed dimension, such as Yao's f14, counts under that of its table's other rows.
    """
    study, results = evidence.study, evidence.results
    own = (claim for claim in study.claims if not claim.study)
    checks = (check for claim in own for check in (*claim.checks, *claim.strict))
    groups: dict[tuple[str, str, int, str], dict[tuple[Label, Label], None]] = {}
    for check in checks if study.printed else ():
        if isinstance(check, Tally) and check.measure == "errors":
            dims = {
                (first.label(row), second.label(row)): panel.rows[0].dim
                for table in scope.tables_of(study, check)
                for panel in table.panels
                for first, second in panel.pairs
                for row in panel.rows
            }
            for _, a, b in scope.pairs(study, check):
                if (a, b) in dims and a[1:] == b[1:]:
                    group = groups.setdefault((a.algorithm, b.algorithm, dims[a, b], a.setting), {})
                    group |= {(a, b): None} if a in results and b in results else {}
    return ((name, tallies(results, list(pairs))) for name, pairs in groups.items())
