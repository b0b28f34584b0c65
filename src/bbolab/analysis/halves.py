"""The verdicts that a perfect replication would get: half of our runs play the paper."""

import math
import zlib
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from bbolab.analysis import rules
from bbolab.analysis.statistics import describe
from bbolab.analysis.verdicts import printed_mean, solved_below
from bbolab.records.evidence import Evidence
from bbolab.studies.printed import Key
from bbolab.verdicts.names import ERRORS
from bbolab.verdicts.rows import Verdict

SPLITS = 10
Splits = dict[Key, list[str]]  # by printed mean, the verdict in each split


def _printed_like(text: str, value: float) -> str:
    """`value` with the digits of a printed number."""
    _, digits, exponent = Decimal(text).as_tuple()
    if "e" in text.lower():
        return f"{value:.{max(len(digits), 3) - 1}E}"
    return f"{value:.{max(0, -int(exponent))}f}"


def _verdicts(evidence: Evidence, row: Verdict) -> list[str]:
    study, key = evidence.study, row.key
    errors, solved = evidence.results.errors(key.label), solved_below(study, key.label)
    shift = -printed_mean(study, key, "0")  # the bias and the offset, where the paper has them
    rng, found = np.random.default_rng(zlib.crc32(repr(key.label).encode())), []
    splits = SPLITS if errors.min() < errors.max() else 1  # equal runs split in one way only
    for _ in range(splits):
        runs = rng.permutation(errors)
        own, (ours, paper) = runs[::2], (describe(runs[::2]), describe(runs[1::2]))
        text = _printed_like(row.printed, paper.mean + shift)
        sd = ours.sd if math.isnan(row.printed_sd) else paper.sd
        printed = paper._replace(mean=printed_mean(study, key, text), sd=sd)
        found.append(rules.judge_error(ours, printed, rules.half_unit(text), own, solved).verdict)
    return found * (SPLITS // splits)


def split_verdicts(evidence: Evidence, rows: Sequence[Verdict]) -> Splits:
    """For each counted mean error with a verdict, unless its runs are too few to halve."""
    return {
        row.key: _verdicts(evidence, row)
        for row in rows
        if row.counted and row.key.metric in ERRORS and row.runs >= 4
        if math.isfinite(row.ours_error)
    }
