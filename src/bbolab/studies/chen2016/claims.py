"""What the abstract and the conclusion claim, and what the appendix says of Pe."""

from typing import Any

from bbolab.studies.checks import among, competitive, only, significantly_ahead, wins_most
from bbolab.studies.claims import Claim, Placed, RankSums, Tally, growing
from bbolab.studies.experiment import Label
from bbolab.studies.mechanisms import claims as mechanisms

HOSTS = ("rcBBO", "rcBBOg", "pBBO", "DE/BBO")
RIVALS = ("CMAES", "jDE", "SaDE", "JADE", "CLPSO", "DMSPSO")
# As the paper's Table 1 classes them.
SEPARABLE = {*(("yao", f) for f in (1, *range(6, 12))), ("cec2005", 1), ("cec2005", 9)}
_NON_SEPARABLE = {(s, f) for s in ("yao", "cec2005") for f in range(1, 24)} - SEPARABLE
_MORE = "More significant wins than losses against each host"
_MARKS = "The rank-sum test's marks in Table 3"
# F09 and F10, Rastrigin's function, are the only two of the 37 that differ by a rotation alone.
_PLAIN, _ROTATED = (among({("cec2005", function)}) for function in (9, 10))


def _other_form(label: Label) -> Label:
    return label._replace(function=19 - label.function)


def _against_hosts(table: str, **terms: Any) -> tuple[Tally, ...]:
    return tuple(Tally(host, table, f"CMM-{host}", host, **terms) for host in HOSTS)


CLAIMS = (
    Claim(
        "BBO's migration depends on the axes, so a rotation harms it.",
        "Each host is significantly better on F09 than on F10, its rotated form.",
        tuple(Tally(host, "3", host, _other_form, where=_PLAIN, by_means=True) for host in HOSTS),
        section="1, 4",
        evidence="The paper argues from the operator. In its Table 3, each host has a lower mean "
        "on F09 than on F10, its rotated form.",
    ),
    Claim(
        "Covariance-matrix migration makes BBO significantly more invariant to rotation.",
        "From F09 to its rotated form F10, the error of each CMM algorithm grows significantly "
        "less than its host's. The study “comparison” has 13 more such pairs.",
        tuple(
            c
            for plain in _against_hosts("3", where=_ROTATED, by_means=True)
            for c in growing(plain, _other_form)
        ),
        section="4",
        evidence="The paper defines no measure. In its Table 3, the mean error of each CMM "
        "algorithm grows less than its host's from F09 to the rotated F10.",
    ),
    Claim(
        "It significantly improves each of four BBO algorithms on most functions.",
        "Significant wins on more than half of the functions in Table 3.",
        _against_hosts("3", rule=wins_most),
        section="3.1",
        evidence=f"{_MARKS}: wins on more than half of the functions, for each host.",
    ),
    Claim(
        "It lowers the error over the 37 functions.",
        "R+ exceeds R− with p < 0.05 for each host in Table 5.",
        tuple(RankSums(host, "5", host, significantly_ahead) for host in HOSTS),
        section="3.1",
        evidence="The rank sums in Table 5: R+ exceeds R− with p < 0.05 for each host.",
    ),
    Claim(
        "It helps on non-separable functions.",
        f"{_MORE} on the 28 non-separable functions of Table 3.",
        _against_hosts("3", where=among(_NON_SEPARABLE)),
        section="3.1",
        evidence=f"{_MARKS}: more wins than losses on the non-separable functions.",
    ),
    Claim(
        "It helps on separable functions too.",
        f"{_MORE} on the 9 separable functions of Table 3.",
        _against_hosts("3", where=among(SEPARABLE)),
        section="3.1",
        evidence=f"{_MARKS}: more wins than losses on the separable functions.",
    ),
    Claim(
        "It raises the number of successful runs.",
        f"{_MORE} in the counts of Table 4.",
        _against_hosts("4", measure="successes", by_means=True),
        section="3.1",
        evidence="The counts in Table 4: higher on more functions than lower, for each host.",
    ),
    Claim(
        "It speeds up convergence on most functions.",
        "Significant wins on more than half of the functions of Table 3, in the area under each "
        "run's convergence curve.",
        _against_hosts("3", rule=wins_most, measure="speed", by_means=True),
        section="3.1",
        evidence="Mean curves, as in Figure 3: CMM's is lower on most functions.",
    ),
    Claim(
        "CMM-DE/BBO ranks first of the eight BBO algorithms.",
        "Friedman rank in Table 6.",
        (Placed("CMM-DE/BBO", "6", ("CMM-DE/BBO",)),),
        section="3.1",
        evidence="Its Friedman rank in Table 6.",
    ),
    Claim(
        "CMM-DE/BBO is highly competitive with six other evolutionary algorithms.",
        "None of them is significantly better in Table 9.",
        tuple(
            RankSums(rival, "9", rival, competitive, never_shown=rival == "JADE")
            for rival in RIVALS
        ),
        section="3.2",
        evidence="The rank sums in Table 9: none is significantly better. For JADE they give "
        "p = 0.025, although the table prints at least 0.2.",
    ),
    Claim(
        "Among those seven, JADE ranks first and CMM-DE/BBO second.",
        "Friedman ranks in Table 10: JADE is first, and CMM-DE/BBO is ahead of the other five.",
        (
            Placed("JADE", "10", ("JADE",)),
            Placed(
                "CMM-DE/BBO", "10", ("CMM-DE/BBO",), rivals=tuple(r for r in RIVALS if r != "JADE")
            ),
        ),
        section="3.2",
        evidence="The Friedman ranks in Table 10.",
    ),
    Claim(
        "Pe = 0.5 suits all four algorithms: it is best for three, and second for CMM-rcBBO.",
        "Its Friedman rank among eleven values, for each algorithm in Table A5.",
        tuple(
            Placed(h, "A5", ("Pe = 0.5",), 1 + (h == "rcBBO"), where=only(algorithm=f"CMM-{h}"))
            for h in HOSTS
        ),
        section="Appendix A",
        evidence="The Friedman ranks in Table A5.",
    ),
    Claim(
        "The operator fits into any BBO algorithm without change.",
        "It is a statement about design. Only four hosts are built, here and in the paper.",
        section="4",
    ),
    mechanisms.of_paper(mechanisms.EIGENVECTORS, section="4"),
)
