"""The cause of each of a paper's misses: chance, a diagnosis, an erratum, or none that is known."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from bbolab.analysis.chance import draws
from bbolab.analysis.diagnoses import Baseline, balance, baseline_of, baselines, runs_of
from bbolab.analysis.outcomes import DiagnosedRuns
from bbolab.analysis.tracked import Tracked, overlaid
from bbolab.records.evidence import Evidence
from bbolab.studies.catalogue import PAPERS, load
from bbolab.studies.chance import ChanceTable
from bbolab.studies.diagnosis import DiagnosisTable
from bbolab.studies.experiment import Cell
from bbolab.studies.printed import Key, Printed
from bbolab.studies.study import Study
from bbolab.studies.tables import Table
from bbolab.verdicts.diagnoses import MENDS, Balance, Diagnosed, Draws, Share
from bbolab.verdicts.names import CHANCE, ERRATUM, ERRORS, MISSES, UNEXPLAINED
from bbolab.verdicts.rows import Verdict

# The printed numbers for which a share is given.
NUMBERS = {
    "mean errors": lambda row: row.key.metric in ERRORS,
    "mean errors in the headline": lambda row: row.key.metric in ERRORS and row.group == "main",
    "evaluations": lambda row: row.key.metric == "nfe_mean",
    "successes": lambda row: row.key.metric == "successes",
    "all three": lambda row: True,
}
Tried = Sequence[tuple[DiagnosisTable, Balance]]


class Trials(NamedTuple):
    """All that was tried on one paper, and the verdicts that it is set against."""

    tried: Tried
    draws: Sequence[Draws]
    now: Baseline
    former: Baseline

    @property
    def explaining(self) -> Tried:
        """The diagnoses that explain misses of the study as it is run."""
        return [(table, found) for table, found in self.tried if table.can_explain and found.passes]


def _mended(balances: Iterable[Balance]) -> set[Key]:
    return {row.key for found in balances for row in found.effects if row.effect == MENDS}


def labelled(paper: Study, trials: Trials, rows: Iterable[Verdict]) -> Iterator[Verdict]:
    """The verdicts, in which a miss has its `cause`, and names every diagnosis that explains it.

    Chance comes first, since a change that mends a chance miss may owe that to its new seeds.
    """

    def measurement(key: Key) -> tuple[Cell, str]:
        return replace(paper.cell[key.label], algorithm="", setting=""), key.metric

    names: dict[tuple[Cell, str], list[str]] = {}
    for table, found in trials.explaining:
        for key in _mended([found]):
            names.setdefault(measurement(key), []).append(table.diagnosis.name)
    lucky = {measurement(row.key) for row in trials.draws if row.within and not row.known_cause}
    for row in rows:
        if row.verdict in MISSES:
            explained = names.get(measurement(row.key), [])
            causes = [CHANCE] * (measurement(row.key) in lucky) + explained
            causes += [ERRATUM] * bool(paper.erratum(Printed(row.key, row.printed)))
            row = row._replace(diagnosis="; ".join(explained), cause=[*causes, UNEXPLAINED][0])
        yield row


def _shares(paper: Study, trials: Trials) -> Iterator[Share]:
    real = [(table, found) for table, found in trials.tried if not table.diagnosis.control]
    seen = {label for table, _ in real for label in table.found_on}
    former = [row for row in trials.former.verdicts.values() if row.verdict in MISSES]

    def shares(control: str, rows: Iterable[Verdict], mended: set[Key]) -> Iterator[Share]:
        missed = [row for row in rows if row.verdict in MISSES]
        for numbers, counts in NUMBERS.items():
            misses = list(filter(counts, missed))
            held_out = [row for row in misses if row.key.label not in seen]
            yield Share(
                paper.name,
                control,
                numbers,
                misses=len(misses),
                explained=sum(bool(row.diagnosis) for row in misses),
                held_out_misses=len(held_out),
                held_out_explained=sum(bool(row.diagnosis) for row in held_out),
                mended=sum(row.key in mended for row in misses),
                chance=sum(row.cause == CHANCE for row in misses),
                errata=sum(row.cause == ERRATUM for row in misses),
                with_cause=sum(row.cause != UNEXPLAINED for row in misses),
                held_out_with_cause=sum(row.cause != UNEXPLAINED for row in held_out),
                former_misses=0 if control else sum(map(counts, former)),
            )

    now = trials.now.verdicts
    mended = _mended(found for table, found in real if table.paper is paper)
    yield from shares("", labelled(paper, trials, now.values()), mended)
    for table, found in trials.tried:
        if table.diagnosis.control and not found.lack:
            name, mended = table.diagnosis.name, _mended([found])
            causes = dict.fromkeys(mended if found.passes else (), name)
            rows = (
                now[key]._replace(diagnosis=causes.get(key, ""), cause=causes.get(key, UNEXPLAINED))
                for key, *_ in found.effects
            )
            yield from shares(name, rows, mended)


def _papers(study: Study) -> Mapping[Study, list[DiagnosisTable | ChanceTable]]:
    tables: dict[Study, list[DiagnosisTable | ChanceTable]] = {}
    for table in study.tables:
        if isinstance(table, DiagnosisTable):
            tables.setdefault(table.study, []).append(table)
        elif isinstance(table, ChanceTable):
            tables.setdefault(table.paper, []).append(table)
    return tables


def _trials(evidence: Evidence, tables: Sequence[Table], now: Baseline, former: Baseline) -> Trials:
    tried = [
        (table, balance(evidence, table, now if table.paper is table.study else former))
        for table in tables
        if isinstance(table, DiagnosisTable)
    ]
    drawn = [row for t in tables if isinstance(t, ChanceTable) for row in draws(evidence, t)]
    return Trials(tried, drawn, now, former)


def trials_of(paper: Study, evidence: Evidence, tracked: Tracked) -> Trials:
    """Judge one paper's part of the study of diagnoses, whose runs `evidence` has."""
    return _trials(evidence, _papers(evidence.study).get(paper, []), *baselines(paper, tracked))


def diagnose(evidence: Evidence, tracked: Tracked) -> Diagnosed:
    """Judge the study of diagnoses against the papers' tracked runs."""
    found = {paper: trials_of(paper, evidence, tracked) for paper in _papers(evidence.study)}
    return Diagnosed(
        tuple(balance for trials in found.values() for _, balance in trials.tried),
        tuple(row for p, trials in found.items() if tracked(p.name) for row in _shares(p, trials)),
        tuple(row for trials in found.values() for row in trials.draws),
    )


def with_causes(
    evidence: Evidence, rows: list[Verdict], tracked: Tracked
) -> tuple[list[Verdict], dict[str, DiagnosedRuns]]:
    """A paper's verdicts, in which each miss has the cause that the tracked runs show.

    Also, by the name of each diagnosis that explains misses, the paper's runs as they are with it.
    """
    paper = evidence.study
    if paper.name not in PAPERS or not any(row.verdict in MISSES for row in rows):
        return rows, {}
    if not (results := tracked("diagnoses")):
        return list(labelled(paper, Trials((), (), Baseline(), Baseline()), rows)), {}
    tables = _papers(study := load("diagnoses")).get(paper, [])
    tables = [table for table in tables if isinstance(table, ChanceTable) or table.can_explain]
    is_diagnosed = any(isinstance(table, DiagnosisTable) for table in tables)
    now = baseline_of(paper, tracked(paper.name) if is_diagnosed else None)
    trials = _trials(Evidence(study, results), tables, now, Baseline())
    diagnosed = {
        table.diagnosis.name: DiagnosedRuns(
            Evidence(paper, overlaid(evidence.results, runs_of(table, results))),
            frozenset(label for trial in table.trials for label in trial.originals),
        )
        for table, _ in trials.explaining
    }
    return list(labelled(paper, trials, rows)), diagnosed
