"""A paper's shares with and without its adopted readings, so that no gain from them goes unseen."""

from collections.abc import Callable, Iterator, Sequence

from bbolab.analysis.numbers import study_numbers
from bbolab.analysis.shares import counted
from bbolab.analysis.tracked import Tracked, former_runs, overlaid
from bbolab.analysis.verdicts import verdicts
from bbolab.records.evidence import Evidence
from bbolab.verdicts.names import HEADLINE, MEASURES, MISSES, WITH_FOUND
from bbolab.verdicts.rows import BothWays, Verdict


def both_ways(evidence: Evidence, rows: Sequence[Verdict], tracked: Tracked) -> Iterator[BothWays]:
    """Nothing unless the whole paper was run, since the former readings have all their runs."""
    paper = evidence.study
    if not paper.former or evidence.obstacle(paper.cell) or evidence.shortfall(paper.cell):
        return
    if not (runs := former_runs(paper, tracked)):
        return
    then = Evidence(paper.former, overlaid(evidence.results, runs))
    former = {row.key: row.verdict for row in verdicts(then, study_numbers(then))}
    parts: dict[str, Callable[[Verdict], bool]] = {
        HEADLINE: lambda row: row.group == "main",
        WITH_FOUND: lambda row: row.group in ("main", "found"),
        "all": lambda row: True,
        "those with an adopted reading": lambda row: row.key.label in paper.adopted,
    }
    for measure in dict.fromkeys(MEASURES.values()):
        scored = [row for row in counted(rows, measure) if row.verdict != "unscored"]
        for name, belongs in parts.items():
            if part := list(filter(belongs, scored)):
                ways = [row.verdict for row in part], [former[row.key] for row in part]
                now, before = ((v.count("agrees") + v.count("same")) / len(v) for v in ways)
                missed, were = (sum(map(v.count, (*MISSES, "opposite"))) for v in ways)
                yield BothWays(measure, name, len(part), now, before, missed, were)
