"""A paper's shares with and without its adopted readings, so that no gain from them goes unseen."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from bbolab.analysis.numbers import study_numbers
from bbolab.analysis.shares import counted
from bbolab.analysis.tracked import Tracked, former_runs, overlaid
from bbolab.analysis.verdicts import verdicts
from bbolab.records.evidence import Evidence
from bbolab.records.results import Results
from bbolab.verdicts.names import HEADLINE, MEASURES, MISSES, WITH_FOUND
from bbolab.verdicts.rows import BothWays, Verdict


def _with_former(evidence: Evidence, runs: Results) -> list[Verdict]:
    """The verdicts that rest on an algorithm with an adopted reading, as they are without it."""
    paper, changed = evidence.study, {label.algorithm for label in evidence.study.adopted}
    printed = [n for n in paper.printed if n.key.function]
    printed = [n for n in printed if changed & {n.key.algorithm, n.key.versus}]
    tables = [t for t in paper.tables if any(n.key.table == t.number for n in printed)]
    study = replace(paper.before_adoption, tables=tuple(tables), printed=tuple(printed))
    then = Evidence(study, overlaid(evidence.results, runs))
    return verdicts(then, study_numbers(then))


def both_ways(evidence: Evidence, rows: Sequence[Verdict], tracked: Tracked) -> Iterator[BothWays]:
    """Nothing unless the whole paper was run, since the former readings have all their runs."""
    paper = evidence.study
    if not paper.former or evidence.obstacle(paper.cell) or evidence.shortfall(paper.cell):
        return
    if not (runs := former_runs(paper, tracked)):
        return
    former = {row.key: row.verdict for row in (*rows, *_with_former(evidence, runs))}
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
