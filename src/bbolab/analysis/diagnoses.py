"""What each diagnosis mends and breaks, and whether it qualifies as a reading.

A diagnosis's runs take the place of the paper's own, and get the paper's verdicts. They are set
against the verdicts on the paper's tracked runs.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from bbolab.analysis import calibration
from bbolab.analysis.numbers import study_numbers
from bbolab.analysis.tracked import Tracked, former_runs, renamed
from bbolab.analysis.verdicts import verdicts
from bbolab.records.evidence import Evidence
from bbolab.records.results import Results
from bbolab.studies.diagnosis import METRICS, DiagnosisTable
from bbolab.studies.experiment import Label
from bbolab.studies.printed import Key
from bbolab.studies.study import Study
from bbolab.studies.tables import Panel
from bbolab.verdicts.diagnoses import BREAKS, LEAST_MENDED, MENDS, RATIO, Balance, Effect, Tally
from bbolab.verdicts.names import MATCHING, MISSES
from bbolab.verdicts.rows import Verdict


class Baseline(NamedTuple):
    """The counted verdicts that diagnoses are set against, and the cells that have runs."""

    verdicts: Mapping[Key, Verdict] = {}
    present: frozenset[Label] = frozenset()


def effect(before: str, after: str) -> str:
    """What a change of verdict is. A step to or from `inconclusive` can break, but never mend."""
    if before in MISSES:
        return MENDS if after in MATCHING else ""
    lost = after not in MATCHING if before in MATCHING else after in MISSES
    return BREAKS if lost else ""


def tally(effects: Iterable[Effect]) -> Tally:
    """The counts of some effects."""
    rows = list(effects)
    kinds = [row.effect for row in rows]
    misses = sum(row.missed for row in rows)
    return Tally(len(rows), misses, kinds.count(MENDS), kinds.count(BREAKS))


def _scored(paper: Study, results: Results) -> dict[Key, Verdict]:
    """The verdicts on those printed numbers that rest on one cell of `results`."""
    printed = tuple(n for n in paper.printed if n.key.label in results and not n.key.versus)
    tables = tuple(  # without pairs, whose tests are the slow part
        replace(table, panels=tuple(Panel(p.rows, p.members) for p in table.panels))
        for table in paper.tables
        if any(number.key.table == table.number for number in printed)
    )
    evidence = Evidence(replace(paper, printed=printed, tables=tables, claims=()), results)
    return {
        row.key: row
        for row in verdicts(evidence, study_numbers(evidence))
        if row.key.metric in METRICS and row.verdict not in ("", "unscored")
    }


def baseline_of(paper: Study, results: Results | None) -> Baseline:
    """A paper's verdicts on these runs, if there are any."""
    if not results:
        return Baseline()
    counted = {key: row for key, row in _scored(paper, results).items() if row.counted}
    return Baseline(counted, frozenset(label for label in paper.cell if label in results))


def baselines(paper: Study, tracked: Tracked) -> tuple[Baseline, Baseline]:
    """A paper's tracked verdicts with its adopted readings, and with the former ones."""
    now = baseline_of(paper, tracked(paper.name))
    changed = baseline_of(paper.before_adoption, former_runs(paper, tracked))
    kept = {key: row for key, row in now.verdicts.items() if key.label not in paper.adopted}
    present = now.present.difference(paper.adopted) | changed.present
    return now, Baseline({**kept, **changed.verdicts}, present)


def runs_of(table: DiagnosisTable, results: Results) -> Results:
    """A diagnosis's runs under the labels of the paper."""
    return renamed(results, {label: t.cell.label for t in table.trials for label in t.originals})


def _after(table: DiagnosisTable, results: Results) -> dict[Key, Verdict]:
    """The paper's verdicts on the diagnosis's runs."""
    trials = {label: t.cell for t in table.trials for label in t.originals}
    cells = tuple(
        # The cell keeps its name and so its printed numbers, even if the function is another.
        replace(cell, task=replace(cell.task, budget=run.task.budget, target=run.task.target))
        if (run := trials.get(cell.label))
        else cell
        for cell in table.paper.cells
    )
    return _scored(replace(table.paper, cells=cells), runs_of(table, results))


def _calibration_passes(paper: Study, effects: Sequence[Effect]) -> tuple[int, int]:
    """The numbers of the calibration set that pass without the diagnosis, and with it."""
    counted = (row for row in effects if row.key.metric in calibration.METRICS)
    rows = [row for row in counted if row.key.label in paper.calibration]
    return (
        sum(row.verdict_before in MATCHING for row in rows),
        sum(row.verdict_after in MATCHING for row in rows),
    )


def balance(evidence: Evidence, table: DiagnosisTable, baseline: Baseline) -> Balance:
    """What one diagnosis does. `evidence` has the runs of the study of diagnoses."""
    lack = evidence.obstacle(table.labels) or evidence.shortfall(table.labels)
    if not all(label in baseline.present for trial in table.trials for label in trial.originals):
        lack = lack or "the paper's own runs are not tracked"
    effects = tuple(
        Effect(
            key,
            old.printed,
            old.group,
            key.label in table.found_on,
            *(old.ours, old.verdict, old.log10_ratio),
            *(new.ours, new.verdict, new.log10_ratio),
            effect(old.verdict, new.verdict),
        )
        for key, new in _after(table, evidence.results).items()
        if (old := baseline.verdicts.get(key))
    )
    whole, held_out = tally(effects), tally(row for row in effects if not row.found)
    passes = not lack and whole.mends >= max(1, RATIO * whole.breaks)
    without, with_it = _calibration_passes(table.paper, effects)
    conditions = (
        bool(table.diagnosis.open_point),
        with_it >= without,
        held_out.mends >= max(LEAST_MENDED, RATIO * held_out.breaks),
    )
    failed = tuple(number for number, holds in enumerate(conditions, 1) if not holds)
    return Balance(table.name, lack, passes, whole, held_out, effects, without, with_it, failed)
