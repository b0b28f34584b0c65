"""The findings in plain words, as they open `report.md` and the README."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from bbolab.locations import ARCHIVE
from bbolab.report import site
from bbolab.report.tables.formats import markdown_block, markdown_text
from bbolab.report.tables.page import ABSENT, Block, line
from bbolab.studies.study import Study
from bbolab.verdicts import names
from bbolab.verdicts.read import Analysis
from bbolab.verdicts.rows import BothWays, ClaimResult
from bbolab.verdicts.text import write_text

MARKERS = ("<!-- findings: generated -->", "<!-- end of findings -->")
_LEGEND = (
    "A printed mean *agrees* with ours if a statistical test cannot tell the two apart and they "
    "are within a factor of 10, or if both are practically zero. *Wrong algorithm* is the share "
    "that still agrees when we compare with our runs of another algorithm. *Best possible* is the "
    "share when we compare half of our own runs with the other half. It is an estimate, so a "
    "paper can exceed it by chance. A claim *replicates* if our runs give the evidence from which "
    "the paper itself argues."
)
_COUNTED = {names.HOLDS: "hold", names.IN_PART: "in part", names.FAILS: "fail"}


def grid(align: str, head: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """A Markdown table. `align` has an `l` or an `r` for each column."""
    return markdown_block(Block(align, [line(*head)], [line(*row) for row in rows]))


def percent(share: float, digits: int = 0) -> str:
    """A share, or a dash for NaN."""
    return ABSENT if math.isnan(share) else f"{100 * share:.{digits}f} %"


def count_outcomes(outcomes: Iterable[str]) -> str:
    """Such as “7 hold, 1 in part, 1 fails”."""
    counts = Counter(outcomes)
    return ", ".join(
        f"{n} {name if n == 1 and ' ' not in name else _COUNTED.get(name, name)}"
        for name in (*names.OUTCOMES, names.NEVER_SHOWN)
        if (n := counts[name])
    )


def replicating(claims: Sequence[ClaimResult]) -> str:
    """Such as “8 of 11 (2 in part, 1 fails)”, of the claims that were shown and are tested."""
    apart = (names.NOT_TESTED, names.NEVER_SHOWN)
    tested = [claim.headline for claim in claims if claim.headline not in apart]
    others = count_outcomes(outcome for outcome in tested if outcome != names.HOLDS)
    count = f"{tested.count(names.HOLDS)} of {len(tested)}"
    return (f"{count} ({others})" if others else count) if tested else ABSENT


def author_and_year(study: Study) -> str:
    """“Gong 2010” for the study gong2010."""
    return re.sub(r"(?<=\D)(?=\d{4})", " ", study.name).capitalize()


def of_tracked_runs(results: Path) -> str:
    """What stands beside the papers' summaries in any folder of results but the archive."""
    return (results.name != ARCHIVE.name) * (
        "These sentences describe the full set of runs that comes with bbolab. All other figures "
        "here are from this build."
    )


def _not_counted(claims: Sequence[ClaimResult]) -> str:
    untested = sum(claim.headline == names.NOT_TESTED for claim in claims)
    unshown = sum(bool(claim.replicates and claim.replicates.unshown) for claim in claims)
    return (
        f"Not counted are the claims that we could not test ({untested}), and whatever a paper's "
        f"own numbers never showed (this concerns {unshown} claims)."
    )


def adoption_notice(adoptions: Iterable[tuple[Study, Sequence[BothWays]]]) -> str:
    """That readings were adopted, and the shares without them."""
    parts = []
    for study, rows in adoptions:
        found = {row.cells: row for row in rows if row.measure == "errors"}
        now, wider = found[names.HEADLINE], found[names.WITH_FOUND]
        algorithms = " and ".join(dict.fromkeys(label.algorithm for label in study.adopted))
        parts.append(
            f"With our former {algorithms}, {author_and_year(study)} has "
            f"{percent(now.former_share)} on the same means, and {percent(wider.former_share)} "
            "if none is left out."
        )
    return (
        "We corrected some reconstructions after we had seen the results, and adopted them by a "
        "fixed rule. The means that led us to a correction are left out of the share. "
        + " ".join(parts)
    )


def headline(analysis: dict[Study, Analysis], results: Path) -> Iterator[str]:
    """The papers' summaries, their table and their citations, as paragraphs of Markdown."""
    papers = {study: analysis[study] for study in site.papers(list(analysis))}
    if summaries := [
        f"- **{markdown_text(s.title)}** ({author_and_year(s)}). {markdown_text(s.summary)}"
        for s in papers
        if s.summary
    ]:
        yield "\n".join(summaries)
        yield from filter(None, [of_tracked_runs(results)])
    rows = [
        (
            study.title,
            *(percent(row[c]) if row else ABSENT for c in ("control", "share", "ceiling")),
            replicating(found.claims),
        )
        for study, found in papers.items()
        for row in [found.headline]
    ]
    if rows:
        head = ("Wrong algorithm", "Means that agree", "Best possible", "Claims that replicate")
        yield grid("lrrrl", ("Paper", *head), rows)
        yield f"{_LEGEND} {_not_counted([c for found in papers.values() for c in found.claims])}"
    if adoptions := [(s, found.adoption) for s, found in papers.items() if found.adoption]:
        yield adoption_notice(adoptions)
    if cited := [f"- {markdown_text(study.citation)}" for study in papers if study.citation]:
        yield "\n".join(cited)


def with_findings(page: str, report: str) -> str:
    """`page` with the headline of `report` between its two `MARKERS`."""
    before, opened, rest = page.partition(MARKERS[0])
    _, closed, after = rest.partition(MARKERS[1])
    if not closed:
        raise ValueError(f"the page needs the lines {MARKERS[0]} and {MARKERS[1]}, in that order")
    opening = report.partition("\n")[2].partition("\n## ")[0].strip()
    return f"{before}{opened}\n\n{opening}\n\n{closed}{after}"


def update_findings(page: Path, root: Path) -> None:
    """Bring the findings in a Markdown file up to date with `report.md` in `root`."""
    texts = (path.read_text(encoding="utf-8") for path in (page, root / names.REPORT_FILE))
    write_text(page, with_findings(*texts))
