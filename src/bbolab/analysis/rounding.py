"""A mean that a user quotes from a table ties with any mean that rounds to it."""

from collections.abc import Sequence

import numpy as np

from bbolab.analysis.rules import half_unit
from bbolab.records.evidence import Evidence
from bbolab.studies.experiment import Label


def as_printed(evidence: Evidence, quoted: Sequence[Label], means: Sequence[float]) -> list[float]:
    """The mean errors on one problem, with those that round to a `quoted` one set to it.

    The mean with the fewest digits prevails. A bare 0 is exact: it marks a solved problem.
    """
    found = np.array(means, float)
    printed = [number.text for label in quoted if (number := evidence.printed_mean(label))]
    for text in sorted((text for text in printed if text != "0"), key=half_unit):
        reach = half_unit(text) * (1 + 1e-9)  # a half may have been rounded either way
        found[np.abs(found - float(text)) <= reach] = float(text)
    return found.tolist()
