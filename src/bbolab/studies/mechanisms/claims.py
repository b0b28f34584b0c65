"""Why the papers say that their algorithms work. The measures and tests were fixed before the runs.

Each paper lists its claim among its own, with the outcome that this study's tracked runs give.
"""

from dataclasses import replace

from bbolab.studies.claims import Claim, Measure, Tally, growing
from bbolab.studies.experiment import Label
from bbolab.studies.tables import Column

NAME = "mechanisms"
SPREAD, IMPROVEMENT = "spread", "improvement"
# By paper, the algorithms that its claim is about, under its names.
OBSERVED = {
    "gong2010": ("DE", "BBO", "DE/BBO"),
    "feng2013": ("BBO", "MLBBO4", "MLBBO2", "MLBBO"),
    "wang2015": ("BSA", "HBD"),
}
HOSTS = {"CMM-rcBBO": "rcBBO", "DE/eig": "DE"}  # each in the rotated frame, and without it

_MORE = "More significant wins than losses on six functions"


def column(paper: str, algorithm: str, measure: str) -> Column:
    """A paper's algorithm, with the measure that is recorded of it."""
    return Column(algorithm, f"paper={paper};measure={measure}")


def _ahead(
    paper: str, first: str, verb: str, second: str, observed: str, by: Measure = "behaviour"
) -> Tally:
    own, other = (column(paper, name, observed) for name in (first, second))
    return Tally(f"{first} {verb} {second}", "", own, other, measure=by)


def _wider(paper: str, first: str, second: str) -> Tally:
    return _ahead(paper, first, "spreads wider than", second, SPREAD)


def _more_often(paper: str, first: str, second: str) -> Tally:
    return _ahead(paper, first, "improves more often than", second, IMPROVEMENT)


def _host(label: Label) -> Label:
    return label._replace(algorithm=HOSTS[label.algorithm])


BALANCE = Claim(
    "The hybrid migration balances DE's exploration with BBO's exploitation.",
    f"{_MORE}: DE and DE/BBO spread their points wider than BBO, and BBO and DE/BBO improve on "
    "the best point more often than DE.",
    (
        *(_wider("gong2010", name, "BBO") for name in ("DE", "DE/BBO")),
        *(_more_often("gong2010", name, "DE") for name in ("BBO", "DE/BBO")),
    ),
)
EXPLORATION = Claim(
    "BBO explores too little, and the modified migration makes it explore more.",
    f"{_MORE}: MLBBO spreads its points wider than BBO, and MLBBO2 wider than MLBBO4, which has "
    "BBO's migration.",
    (_wider("feng2013", "MLBBO", "BBO"), _wider("feng2013", "MLBBO2", "MLBBO4")),
)
EXPLOITATION = Claim(
    "BSA alone converges slowly and exploits poorly.",
    f"{_MORE}: HBD, with which the paper compares it, improves on the best point more often, and "
    "has the lower error after 30,000 evaluations.",
    (
        _more_often("wang2015", "HBD", "BSA"),
        _ahead("wang2015", "HBD", "ends lower than", "BSA", IMPROVEMENT, "errors"),
    ),
)
EIGENVECTORS = Claim(
    "Covariance-matrix migration matters more to BBO than eigenvector crossover does to DE.",
    "More significant wins than losses on six rotated functions, in how much a run's error falls "
    "from rcBBO to CMM-rcBBO, against how much it falls from DE to DE/eig.",
    growing(Tally("the fall of the error", "1", "CMM-rcBBO", "DE/eig"), _host),
)
CLAIMS = (BALANCE, EXPLORATION, EXPLOITATION, EIGENVECTORS)


def of_paper(claim: Claim, section: str) -> Claim:
    """One of `CLAIMS` as a paper makes it. No paper measures it, so none has shown it."""
    return replace(claim, checks=(), strict=claim.checks, section=section, study=NAME)
