"""What the abstract and the conclusion claim, and what Section 4.2 says of the local search."""

from typing import Any

from bbolab.studies.checks import not_behind, only, ties_most, wins_most
from bbolab.studies.claims import Claim, Tally
from bbolab.studies.mechanisms import claims as mechanisms
from bbolab.studies.tables import Column

_MORE = "More significant wins than losses"
_NO_FEWER = "No fewer significant wins than losses"
_MOST = "Significant wins on more than half of the functions"
_MARKS = "The paired t test's marks"


def _swept(alpha: float, rate: float) -> Column:
    return Column("MLBBO", f"alpha={alpha:g};local_rate={rate:g}")


def _against_none(name: str, rate: float, **terms: Any) -> Tally:
    return Tally(name, "", _swept(0.8, rate), _swept(0.8, 0), by_means=True, **terms)


CLAIMS = (
    Claim(
        "MLBBO is effective: it finds better solutions than DE and BBO.",
        f"{_MORE} in Table 2.",
        tuple(Tally(rival, "2", "MLBBO", rival) for rival in ("DE", "BBO")),
        section="4.3",
        evidence=f"{_MARKS} in Table 2: more wins than losses.",
    ),
    Claim(
        "MLBBO is better than, or competitive with, four improved BBO algorithms.",
        f"{_NO_FEWER} against each in Table 3.",
        tuple(Tally(r, "3", "MLBBO", r, not_behind) for r in ("OBBO", "PBBO", "MOBBO", "RCBBO")),
        section="4.4",
        evidence=f"{_MARKS} in Table 3: no fewer wins than losses against each.",
    ),
    Claim(
        "MLBBO is better than, or competitive with, OXDE and DE/BBO.",
        f"{_NO_FEWER} against each in Table 4.",
        tuple(Tally(rival, "4", "MLBBO", rival, not_behind) for rival in ("OXDE", "DE/BBO")),
        section="4.5",
        evidence=f"{_MARKS} in Table 4: no fewer wins than losses against each.",
    ),
    Claim(
        "MLBBO reaches the target sooner than DE and DE/BBO on most functions.",
        f"{_MOST} of Tables 2 and 4 that either solves, in the evaluations to the target.",
        tuple(
            Tally(rival, table, "MLBBO", rival, wins_most, measure="evaluations", by_means=True)
            for table, rival in (("2", "DE"), ("4", "DE/BBO"))
        ),
        section="4.3, 4.5",
        evidence="The mean evaluations in Tables 2 and 4: fewer on more than half of the "
        "functions that either solves.",
    ),
    Claim(
        "MLBBO keeps its lead in other dimensions.",
        f"{_MORE} against each rival in each dimension of Tables 5 and 6, but for those that the "
        "paper only quotes.",
        tuple(
            Tally(f"{rival} at D = {dim}", tables, "MLBBO", rival, where=only(dim=dim))
            for rival, tables in (("DE", "5 6"), ("BBO", "5 6"), ("DE/BBO", "6"))
            for dim in (10, 50, 100, 200)
            if "5" in tables or dim < 200
        ),
        section="4.6",
        evidence=f"{_MARKS} in Tables 5 and 6: more wins than losses against each rival in each "
        "dimension.",
    ),
    Claim(
        "MLBBO beats DE and BBO on most of Yao's functions in every dimension.",
        f"{_MOST} in each dimension of Table 5.",
        tuple(
            Tally(
                f"{rival} at D = {dim}",
                "5",
                "MLBBO",
                rival,
                wins_most,
                where=only(dim=dim),
                never_shown=(rival, dim) == ("DE", 10),
            )
            for rival in ("DE", "BBO")
            for dim in (10, 50, 100, 200)
        ),
        section="4.6",
        evidence=f"{_MARKS} in Table 5: wins on more than half of the functions in each dimension.",
    ),
    Claim(
        "The modified migration improves the search.",
        f"{_MORE} against MLBBO3, which lacks it, in Table 7.",
        (Tally("MLBBO3", "7", "MLBBO", "MLBBO3"),),
        section="4.7",
        evidence=f"{_MARKS} against MLBBO3 in Table 7: more wins than losses.",
    ),
    Claim(
        "The local search adds to the modified migration.",
        f"{_MORE} against MLBBO2, which lacks it, in Table 7.",
        (Tally("MLBBO2", "7", "MLBBO", "MLBBO2"),),
        section="4.7",
        evidence=f"{_MARKS} against MLBBO2 in Table 7: more wins than losses.",
    ),
    Claim(
        "MLBBO does worse without local search than at any other rate of it.",
        f"{_MORE} for each rate against a rate of 0, on Figure 1's eight functions at α = 0.8.",
        tuple(_against_none(f"rate {rate:g}", rate) for rate in (0.2, 0.4, 0.6, 0.8, 1)),
        section="4.2",
        evidence="The mean errors in Figure 1, at α = 0.8: each rate is below a rate of 0 on more "
        "of the eight functions than above it.",
        asides=(_against_none("rate 0.2 on F1", 0.2, where=only(suite="cec2005", function=1)),),
    ),
    Claim(
        "The strength α of the local search has little effect, unless its rate is high.",
        "No significant difference between α = 0.3 and 1.1 on more than half of the eight "
        "functions of Figure 1, at each rate from 0.2 to 0.6.",
        tuple(
            Tally(
                f"rate {rate:g}",
                "",
                _swept(0.3, rate),
                _swept(1.1, rate),
                ties_most,
                by_means=True,
                tied_within=10,
            )
            for rate in (0.2, 0.4, 0.6)
        ),
        section="4.2",
        evidence="The mean errors in Figure 1: those at α = 0.3 and 1.1 are within a factor of 10 "
        "on more than half of the functions, at each rate from 0.2 to 0.6.",
    ),
    mechanisms.of_paper(mechanisms.EXPLORATION, section="5"),
)
