"""What the abstract, the discussion and the conclusion claim."""

from typing import Any

from bbolab.studies.checks import competitive, not_behind, only, wins_most
from bbolab.studies.claims import Claim, RankSums, Tally
from bbolab.studies.mechanisms import claims as mechanisms

_MORE = "More significant wins than losses"
_MOST = "Significant wins on more than half of the functions"
_MARKS = "The t test's marks: wins on more than half of the functions"
_ZEROS = "Where all errors are 0, the marks are on the evaluations."
_AREA = "in the area under each run's convergence curve"
_NEWER = ("DEahcSPX", "ODE", "DE/EDA")
_SCHEMES = ("best/1", "rand/2", "rand-to-best/1", "best/2")


def _under_each_change(measure: Any, never_shown: str = "") -> tuple[Tally, ...]:
    """DE/BBO against DE under each thing that the conclusion says was varied."""
    return tuple(
        Tally(
            name,
            table,
            f"{de}/BBO",
            de,
            measure=measure,
            by_means=True,
            never_shown=name == never_shown,
        )
        for name, table, de in (
            ("population sizes", "5", "DE"),
            ("dimensions", "6", "DE"),
            ("schemes", "7", "DE"),
            ("self-adaptive", "8", "SADE"),
        )
    )


def _on_most(name: str, table: str, **where: object) -> Tally:
    return Tally(name, table, "DE/BBO", "DE", wins_most, where=only(**where))


CLAIMS = (
    Claim(
        "DE/BBO is effective: it finds better solutions than DE and BBO.",
        f"{_MORE} on the 23 functions of Table 3.",
        tuple(Tally(rival, "3", "DE/BBO", rival) for rival in ("DE", "BBO")),
        section="5.3",
        evidence="The t test's marks in Table 3: more wins than losses.",
        asides=(
            Tally("DE on f01–f13", "3", "DE/BBO", "DE", where=lambda c: c.function <= 13),
            Tally("DE on f14–f23", "3", "DE/BBO", "DE", where=lambda c: c.function > 13),
        ),
    ),
    Claim(
        "DE/BBO is efficient: it reaches the target sooner than DE on most functions.",
        f"{_MOST} of Table 4, in the evaluations to the target.",
        (Tally("DE", "4", "DE/BBO", "DE", wins_most, measure="evaluations", by_means=True),),
        section="5.3.1",
        evidence="The mean evaluations in Table 4: fewer on more than half of the functions.",
    ),
    Claim(
        "DE/BBO is better than, or competitive with, BBO, DE, DEahcSPX, ODE and DE/EDA.",
        "No fewer significant wins than losses against each in Table 11, and none is "
        "significantly better in Table 12.",
        (
            *(Tally(rival, "11", "DE/BBO", rival, not_behind) for rival in ("BBO", "DE", *_NEWER)),
            *(RankSums(f"{r} over all", "12", r, competitive) for r in ("BBO", "DE", *_NEWER)),
        ),
        section="5.9",
        evidence="The signed-rank test's marks in Table 11: no fewer wins than losses against "
        "each. None is significantly better in Table 12.",
    ),
    Claim(
        "DE/BBO converges at least as fast as DEahcSPX, ODE and DE/EDA.",
        f"No fewer significant wins than losses against each, {_AREA}.",
        tuple(
            Tally(rival, "11", "DE/BBO", rival, not_behind, measure="speed", by_means=True)
            for rival in _NEWER
        ),
        section="5.8",
        evidence="Mean curves on f01–f13, as in Figures 4 and 5: DE/BBO's lies below each rival's "
        "at least as often as above it.",
    ),
    Claim(
        "DE/BBO converges faster than DE when population size, dimension, mutation scheme or "
        "parameter control change.",
        f"{_MORE} {_AREA}, in each of Tables 5 to 8.",
        _under_each_change("speed"),
        section="5.4 to 5.7",
        evidence="Mean curves, as in Figures 2 and 3: DE/BBO's lies below DE's more often than "
        "above it, in each of Tables 5 to 8.",
    ),
    Claim(
        "DE/BBO is more robust than DE under the same changes.",
        f"{_MORE} in the number of successful runs, in each of Tables 5 to 8.",
        _under_each_change("successes", never_shown="self-adaptive"),
        section="5.4 to 5.7",
        evidence="The counts of successful runs in each of Tables 5 to 8: DE/BBO's is higher than "
        "DE's more often than it is lower.",
    ),
    Claim(
        "DE/BBO is better than DE on most functions at every population size.",
        f"{_MOST} at each size in Table 5.",
        tuple(_on_most(f"NP = {n}", "5", setting=f"np={n}") for n in (50, 100, 150, 200)),
        section="5.4, 5.11",
        evidence=f"{_MARKS} at each size in Table 5. {_ZEROS}",
    ),
    Claim(
        "DE/BBO is better than DE on most functions in every dimension.",
        f"{_MOST} in each dimension of Table 6.",
        tuple(_on_most(f"D = {dim}", "6", dim=dim) for dim in (10, 50, 100, 200)),
        section="5.5",
        evidence=f"{_MARKS} in each dimension of Table 6. {_ZEROS}",
    ),
    Claim(
        "DE/BBO is better than DE on most functions with every mutation scheme.",
        f"{_MOST} with each scheme in Table 7.",
        tuple(_on_most(scheme, "7", setting=f"scheme={scheme}") for scheme in _SCHEMES),
        section="5.6",
        evidence=f"{_MARKS} with each scheme in Table 7. {_ZEROS}",
    ),
    Claim(
        "Migration also improves self-adaptive DE.",
        f"{_MORE} in the errors, and in the evaluations to the target, in Table 8.",
        (
            Tally("errors", "8", "SADE/BBO", "SADE"),
            Tally("evaluations", "8", "SADE/BBO", "SADE", measure="evaluations"),
        ),
        section="5.7",
        evidence="The t test's marks in Table 8: more wins than losses, in the errors and in the "
        "evaluations.",
    ),
    Claim(
        "SADE/BBO beats SADE on most CEC 2005 functions at D = 10.",
        f"{_MOST} in Table 13.",
        (Tally("SADE", "13", "SADE/BBO", "SADE", wins_most),),
        section="5.10",
        evidence="The signed-rank test's marks in Table 13: wins on more than half of the "
        "functions.",
    ),
    mechanisms.of_paper(mechanisms.BALANCE, section="5.11"),
)
