"""Whether chance can explain a missed mean of which the paper prints no deviation."""

import numpy as np
from numpy.typing import ArrayLike

from bbolab.analysis import rules
from bbolab.analysis.verdicts import printed_mean, solved_below
from bbolab.records.evidence import Evidence
from bbolab.studies.chance import ChanceTable
from bbolab.studies.printed import UNUSABLE
from bbolab.verdicts.diagnoses import CENTRAL, Draws
from bbolab.verdicts.names import ERRORS


def central_means(errors: ArrayLike, size: int) -> tuple[float, float]:
    """The range that holds the `CENTRAL` share of the means of `size` of these runs."""
    tail = (1 - CENTRAL) / 2
    low, high = np.quantile(rules.resampled_means(errors, size), (tail, 1 - tail))
    return float(low), float(high)


def is_within(mean: float, slack: float, low: float, high: float, solved: float) -> bool:
    """Whether a printed mean can lie in a range, given its rounding. Solved means are all equal."""
    return low <= max(mean + slack, solved) and mean - slack <= max(high, solved)


def draws(evidence: Evidence, table: ChanceTable) -> list[Draws]:
    """A row for each of the table's cells that was run in full."""
    paper, rows = table.paper, []
    usable = (n for n in reversed(paper.printed) if n.status not in UNUSABLE)
    means = {number.key.label: number for number in usable if number.key.metric in ERRORS}
    for label, cell, known_cause in table.redraws:
        if not (evidence.obstacle([cell.label]) or evidence.shortfall([cell.label])):
            key, text = means[label].key, means[label].text
            mean, slack = printed_mean(paper, key, text), rules.half_unit(text)
            low, high = central_means(evidence.results.errors(cell.label), paper.cell[label].runs)
            within = is_within(mean, slack, low, high, solved_below(paper, label))
            rows.append(Draws(table.name, key, mean, low, high, within, known_cause))
    return rows
