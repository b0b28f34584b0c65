"""The statistics that figures draw, panel by panel."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from bbolab.analysis.effects import cliques, critical_difference, vargha_delaney
from bbolab.analysis.runtimes import ecdf, expected_running_times
from bbolab.analysis.statistics import describe, places
from bbolab.records.evidence import Evidence
from bbolab.studies import figures
from bbolab.studies.experiment import Label
from bbolab.verdicts.rows import Ecdf, Effects, Ranks, Series

Cells = Mapping[Series, list[Label]]
Statistics = Ranks | Effects | Ecdf | None


def _common(labels: Iterable[Label]) -> Cells:
    """Each series' cells on the problems that all of them have, in the same order."""
    series: dict[Series, list[Label]] = {}
    for label in labels:
        series.setdefault((label.algorithm, label.setting), []).append(label)
    problems = [{label[2:] for label in cells} for cells in series.values()]
    common = sorted(set.intersection(*problems)) if problems else []
    return {name: [Label._make(name + problem) for problem in common] for name in series if common}


def _ranks(evidence: Evidence, panel: figures.Panel) -> Ranks | None:
    study, results = evidence.study, evidence.results
    known = {c: describe(results.errors(c)).mean for c in panel.labels if c in results}
    known |= {c: evidence.printed_error(c) for c in study.quoted if evidence.printed_mean(c)}
    if len(cells := _common(filter(known.__contains__, panel.labels))) < 2:
        return None
    means = [[evidence.score(c, known[c], study.floor(c)) for c in row] for row in cells.values()]
    ranks, problems = places(np.transpose(means)).mean(axis=0), len(means[0])
    difference = critical_difference(len(cells), problems, study.alpha)
    return Ranks(list(cells), ranks.tolist(), problems, difference, cliques(ranks, difference))


def _effects(evidence: Evidence, panel: figures.Panel) -> Effects | None:
    if len(cells := _common(filter(evidence.results.__contains__, panel.labels))) < 2:
        return None
    scores = [[evidence.scores(c, evidence.study.floor(c)) for c in row] for row in cells.values()]
    matrix = np.full((len(scores), len(scores)), 0.5)
    for row, column in zip(*np.triu_indices(len(scores), 1), strict=True):
        matrix[row, column] = np.mean([*map(vargha_delaney, scores[row], scores[column])])
        matrix[column, row] = 1 - matrix[row, column]
    return Effects(list(cells), matrix.tolist())


def _ecdf(evidence: Evidence, panel: figures.Panel) -> Ecdf | None:
    results = evidence.results
    if not (cells := _common(filter(results.has_curve, panel.labels))):
        return None
    longest = max(results.budget(c) / c.dim for labels in cells.values() for c in labels)
    grid = np.geomspace(min(1, longest / 10), longest, 201)
    shares = [ecdf(results, labels, grid).tolist() for labels in cells.values()]
    return Ecdf(list(cells), grid.tolist(), shares)


_KINDS: dict[type[figures.Figure], Callable[[Evidence, figures.Panel], Statistics]] = {
    figures.CriticalDifference: _ranks,
    figures.EffectSizes: _effects,
    figures.Ecdf: _ecdf,
}


def panel_statistics(
    evidence: Evidence, declared: Iterable[figures.Figure]
) -> dict[str, list[Statistics]]:
    """By the name of each figure that summarises over problems, its panels' statistics."""
    return {
        figure.name: [_KINDS[type(figure)](evidence, panel) for panel in figure.panels]
        for figure in declared
        if type(figure) in _KINDS
    }


def running_times(
    evidence: Evidence, declared: Iterable[figures.Figure]
) -> dict[Label, list[float]]:
    """The expected running times of the cells that figures show them for, where they are known."""
    shown = (f.labels for f in declared if isinstance(f, figures.RunningTimes))
    known = (label for labels in shown for label in labels if evidence.results.has_curve(label))
    return {label: expected_running_times(evidence.results, label).tolist() for label in known}
