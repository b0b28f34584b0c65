"""Our numbers for each kind of table, under the keys of the printed ones."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from bbolab.analysis.effects import vargha_delaney
from bbolab.analysis.rules import half_unit
from bbolab.analysis.runtimes import expected_running_times
from bbolab.analysis.statistics import (
    Sample,
    compare,
    describe,
    friedman,
    sign,
    signed_ranks,
    welch_test,
)
from bbolab.records.evidence import Evidence, optimum
from bbolab.studies.experiment import Label
from bbolab.studies.printed import FINAL, SUM, UNUSABLE, Key, Numbers
from bbolab.studies.tables import (
    CellTable,
    Column,
    FormulaTable,
    Pair,
    RankTable,
    Row,
    SignedRankTable,
    Table,
    Test,
)
from bbolab.verdicts.keys import COUNTS, bases, deviation_key, level_tag, summary_key

Entries = Iterator[tuple[Key, float | str]]
_UNPAIRED: dict[Test, Test] = {"paired t": "t", "signed-rank": "rank-sum"}


def cell_numbers(evidence: Evidence, label: Label) -> dict[str, float]:
    """What any table can show of one cell."""
    results = evidence.results
    errors, reached = results.errors(label), results.evaluations_to_target(label)
    mean, sd, _ = describe(errors)
    solved, timed = ~np.isnan(reached), results.has_curve(label)
    successes = solved if timed else errors <= evidence.study.cell[label].task.target
    numbers = {"error_mean": mean, "error_std": sd, "successes": int(successes.sum())}
    if timed and solved.any():
        numbers["nfe_mean"], numbers["nfe_std"], _ = describe(reached[solved])
        numbers["ert"] = float(expected_running_times(results, label, reached[:, None])[0])
    if evidence.far_bound(label):
        numbers["value_mean"] = evidence.value(label, mean)
    return numbers


def fitting_test(evidence: Evidence, test: Test, labels: Sequence[Label]) -> Test:
    """`test`, or its unpaired form if a cell's runs are imported, and so began at other points."""
    imported = any(evidence.study.cell[label].imported for label in labels)
    return _UNPAIRED.get(test, test) if imported else test


def _pair_numbers(
    evidence: Evidence, table: CellTable, labels: Sequence[Label], cells: Sequence[dict[str, float]]
) -> dict[str, float | str]:
    (first, second), floor = cells, evidence.study.table_floor(table, labels[0])
    scores = [evidence.scores(label, floor) for label in labels]
    numbers: dict[str, float | str] = {
        "successes_mark": sign(second["successes"] - first["successes"])
    }
    if "a12" in table.pair_fields:
        numbers["a12"] = vargha_delaney(*scores)
    if table.test:
        outcome = compare(fitting_test(evidence, table.test, labels), *scores)
        numbers |= {"mark": outcome.mark(evidence.study.alpha), "p": outcome.p}
        if table.test in ("t", "paired t"):
            numbers["t"] = outcome.statistic
    if "nfe_mean" in first and "nfe_mean" in second:
        numbers["acceleration_rate"] = second["nfe_mean"] / first["nfe_mean"]
        if table.test and (table.evaluations_when_solved or "evaluations±sd" in table.fields):
            times = [evidence.results.evaluations_to_target(label) for label in labels]
            numbers["nfe_mark"] = compare("t", *(t[~np.isnan(t)] for t in times)).mark()
    return numbers


def _sample(evidence: Evidence, column: Column, label: Label) -> tuple[Sample, float] | None:
    """Our runs or a quoted mean, and its half unit. A quote needs its deviation and its runs."""
    if not column.quote:
        return (describe(evidence.results.errors(label)), 0) if label in evidence.results else None
    mean = evidence.printed_mean(label)
    sd = evidence.printed.get(deviation_key(mean.key)) if mean else None
    if not (mean and sd) or {mean.status, sd.status} & {*UNUSABLE}:
        return None
    runs = mean.runs or column.quote.runs
    sample = Sample(evidence.printed_error(label), float(sd.text), runs)
    return (sample, half_unit(mean.text)) if runs else None


def _quoted_pair(evidence: Evidence, table: Table, pair: Pair, row: Row) -> dict[str, float | str]:
    """Welch's test, which is all that a mean and a deviation allow."""
    first, second = (_sample(evidence, column, column.label(row)) for column in pair)
    if not (first and second):
        return {}
    floor = evidence.study.table_floor(table, pair.first.label(row))
    if floor is not None and max(first[0].mean, second[0].mean) <= floor:
        return {"mark": "=", "p": 1.0}
    outcome = welch_test(first[0], second[0], first[1] + second[1])
    mark = outcome.mark(evidence.study.alpha)
    return {} if math.isnan(outcome.p) else {"mark": mark, "p": outcome.p}


def _cell_table(evidence: Evidence, table: Table) -> Entries:
    results = evidence.results
    cells = {label: cell_numbers(evidence, label) for label in table.labels if label in results}
    biased = any(
        n.key.metric == "fitness_mean"
        for n in evidence.study.printed
        if n.key.table == table.number
    )
    for label, numbers in cells.items():
        if biased or (isinstance(table, CellTable) and "fitness" in table.fields):
            numbers["fitness_mean"] = numbers["error_mean"] + optimum(label)
            numbers["fitness_std"] = numbers["error_std"]
        for metric, number in numbers.items():
            yield Key.at(table.number, label, metric), number
    if not isinstance(table, CellTable):
        return
    for panel in table.panels:
        for pair in panel.pairs:
            first, second = pair
            marks: Counter[float | str] = Counter()
            for row in panel.rows:
                labels = first.label(row), second.label(row)
                if first.quote or second.quote:
                    found = _quoted_pair(evidence, table, pair, row)
                elif all(label in cells for label in labels):
                    found = _pair_numbers(evidence, table, labels, [cells[c] for c in labels])
                else:
                    continue
                if found:
                    marks[found.get("mark") or found["successes_mark"]] += 1
                for metric, value in found.items():
                    yield Key.at(table.number, labels[0], metric, second.name), value
            for count, mark in COUNTS.items() if marks and table.totals else ():
                yield summary_key(table, panel.rows, first, count, second.name), marks[mark]


def _mean(evidence: Evidence, table: Table, column: Column, row: Row) -> float:
    label, results = column.label(row), evidence.results
    if column.quote:
        mean = evidence.printed_error(label)
    else:
        mean = describe(results.errors(label)).mean if label in results else math.nan
    return float(evidence.score(label, mean, evidence.study.table_floor(table, label)))


def mean_errors(
    evidence: Evidence, table: Table, rows: Sequence[Row], columns: Sequence[Column]
) -> np.ndarray:
    """The means as tests and ranks compare them, one row a problem; NaN where there is none."""
    return np.array([[_mean(evidence, table, c, row) for c in columns] for row in rows])


def _signed_rank_table(evidence: Evidence, table: SignedRankTable) -> Entries:
    for tag, panel in bases(table):
        for first, second in panel.pairs:
            means = mean_errors(evidence, table, panel.rows, (first, second))
            means = means[~np.isnan(means).any(axis=1)]
            if not len(means):
                continue
            sums = signed_ranks(means[:, 0], means[:, 1], table.zeros, table.exact)
            found = {
                "r_plus": sums.plus,
                "r_minus": sums.minus,
                "p": sums.p,
                "problems": len(means),
            }
            for metric, value in found.items():
                yield summary_key(table, panel.rows, first, metric, second.name, tag), value
            for level in table.levels:
                tags = tag, level_tag(table, level)
                key = summary_key(table, panel.rows, first, "mark", second.name, *tags)
                yield key, sums.outcome.mark(level)


def _ranks(
    table: RankTable, rows: Sequence[Row], columns: Sequence[Column], ranks: np.ndarray, tag: str
) -> Entries:
    # Rounded, so that sums of equal ranks tie whatever their order.
    finals = 1 + (ranks.round(9)[:, None] > ranks.round(9)).sum(axis=1)
    for column, rank, final in zip(columns, ranks, finals, strict=True):
        yield summary_key(table, rows, column, "rank", "", tag), float(rank)
        yield summary_key(table, rows, column, "rank", "", tag, FINAL), int(final)


def _rank_table(evidence: Evidence, table: RankTable) -> Entries:
    whole_rankings = []
    for tag, panel in bases(table):
        means = mean_errors(evidence, table, panel.rows, panel.columns)
        present = ~np.isnan(means).all(axis=0)
        columns = [column for column, there in zip(panel.columns, present, strict=True) if there]
        means = means[:, present]
        whole = ~np.isnan(means).any(axis=1)
        lacking = [row.name for row, kept in zip(panel.rows, whole, strict=True) if not kept]
        means = means[whole]
        unrun = all(c.quote and c.quote.rerun for c in columns)  # a paper's table, without our runs
        if len(columns) < 2 or not len(means) or unrun:
            continue
        ranking = friedman(means)
        yield from _ranks(table, panel.rows, columns, ranking.ranks, tag)
        for k, column in enumerate(columns):
            found: dict[str, float | str] = {
                "friedman_p": ranking.p,
                "friedman_method": ranking.method,
                "left_out": ", ".join(lacking),
                "problems": len(means),
                "bonferroni_dunn_p": float(ranking.bonferroni_dunn[k]),
                "holm_p": float(ranking.holm[k]),
            }
            for metric, value in found.items():
                yield summary_key(table, panel.rows, column, metric, "", tag), value
        if present.all() and not tag:
            whole_rankings.append(ranking.ranks)
    if table.summed and len(whole_rankings) == len(table.panels):
        columns = [column._replace(algorithm=SUM) for column in table.panels[0].columns]
        yield from _ranks(table, table.panels[0].rows, columns, np.sum(whole_rankings, axis=0), "")


def table_numbers(evidence: Evidence, table: Table) -> Numbers:
    """Every number of `table` that the results allow."""
    if isinstance(table, FormulaTable):
        return {
            Key(table.number, table.algorithm, setting, "", 0, 0, "", table.metric): value
            for setting, value in table.values().items()
        }
    if isinstance(table, SignedRankTable):
        return dict(_signed_rank_table(evidence, table))
    if isinstance(table, RankTable):
        return dict(_rank_table(evidence, table))
    return dict(_cell_table(evidence, table))


def study_numbers(evidence: Evidence) -> Numbers:
    """The numbers of all the study's tables."""
    tables = evidence.study.tables
    return {key: value for t in tables for key, value in table_numbers(evidence, t).items()}
