"""What the abstract and the conclusion claim, and what Sections 4.3 and 4.4 say of HBD's design."""

from dataclasses import replace

from bbolab.studies.checks import competitive, only, wins_most
from bbolab.studies.claims import Claim, Placed, RankSums, Tally
from bbolab.studies.mechanisms import claims as mechanisms

_MORE = "More significant wins than losses"
_MOST = "Significant wins on more than half of the functions"
_LOWER = "lower on more than half of the functions"
_AREA = "in the area under each run's convergence curve"


def _on_most(rival: str, table: str) -> Tally:
    return Tally(rival, table, "HBD", rival, wins_most, by_means=True)


def _ranked(text: str, table: str, place: int) -> Claim:
    quoted = Placed("quoted rivals", table, ("HBD",), place)
    return Claim(
        f"HBD is promising beside other algorithms: {text}.",
        f"Its Friedman rank in Table {table}, against the quoted means and against our runs of "
        "the rivals that are built.",
        (quoted,),
        section="4.6",
        evidence=f"Its Friedman rank against the quoted means in Table {table}.",
        strict=(quoted, replace(quoted, name="our runs of the rivals", rerun=True, optional=True)),
    )


CLAIMS = (
    Claim(
        "HBD improves on BSA in accuracy and in speed.",
        f"{_MORE} in the errors of Table 1, and {_AREA}.",
        (
            Tally("errors", "1", "HBD", "BSA"),
            Tally("speed", "1", "HBD", "BSA", measure="speed", by_means=True),
        ),
        section="4.1",
        evidence="The signed-rank test's marks in Table 1, and mean curves as in Figure 1: more "
        "wins than losses.",
    ),
    Claim(
        "HBD is more accurate than BSA on most functions.",
        f"{_MOST} in Table 1.",
        (_on_most("BSA", "1"),),
        section="4.1, 5",
        evidence=f"The mean errors in Table 1: {_LOWER}.",
    ),
    Claim(
        "HBD converges faster than BSA on most functions.",
        f"{_MOST} of Table 1, {_AREA}.",
        (replace(_on_most("BSA", "1"), measure="speed"),),
        section="4.1, 5",
        evidence=f"Mean curves, as in Figure 1: {_LOWER} of Table 1.",
    ),
    Claim(
        "HBD scales stably: it keeps its lead over BSA in other dimensions.",
        f"{_MORE} in each dimension of Table 2.",
        tuple(Tally(f"D = {dim}", "2", "HBD", "BSA", where=only(dim=dim)) for dim in (10, 50)),
        section="4.2",
        evidence="The signed-rank test's marks in Table 2: more wins than losses at each D.",
    ),
    Claim(
        "DE/best/1 serves HBD better than two other strategies on most functions.",
        f"{_MOST} against each in Table 3.",
        (_on_most("cHBD", "3"), _on_most("bHBD", "3")),
        section="4.3",
        evidence=f"The mean errors in Table 3: {_LOWER}, against each.",
    ),
    Claim(
        "Applying DE to one individual in each iteration is better on most functions than "
        "applying it to all, or in a stage of its own.",
        f"{_MOST} against aHBD and against BSADE in Table 5.",
        (_on_most("aHBD", "5"), _on_most("BSADE", "5")),
        section="4.4",
        evidence=f"The mean errors in Table 5: {_LOWER}, against aHBD and against BSADE.",
    ),
    Claim(
        "The linear probability model is a reasonable choice.",
        "Neither other model is significantly better in Table 8.",
        tuple(RankSums(rival, "8", rival, competitive) for rival in ("qHBD", "sHBD")),
        section="4.5",
        evidence="The rank sums in Table 8: neither other model is significantly better.",
    ),
    _ranked("it ranks first of seven on CEC 2005", "11", 1),
    _ranked("it ranks second of six on CEC 2013", "13", 2),
    mechanisms.of_paper(mechanisms.EXPLOITATION, section="1"),
)
