"""Our runs as checks see them. Every array holds the runs themselves first, then the resamples."""

import zlib
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bbolab.analysis import scope
from bbolab.analysis.numbers import fitting_test
from bbolab.analysis.runtimes import run_curves
from bbolab.analysis.scope import CellPair, RankedMean
from bbolab.analysis.statistics import fisher_test
from bbolab.analysis.ties import lower
from bbolab.analysis.weighted import Array, Runs, compare_runs, means, shares_of
from bbolab.records.evidence import Evidence
from bbolab.studies.checks import SIGNIFICANT
from bbolab.studies.claims import STRICT_TEST, Check, Tally
from bbolab.studies.experiment import Label
from bbolab.studies.tables import Test
from bbolab.verdicts.names import SOLVED

RESAMPLES = 1000  # in one batch
Problem = tuple[str, int, int]
Seed = tuple[int, int]


@lru_cache(maxsize=512)
def _weights(problem: Problem, runs: int, resamples: int, *seed: int) -> Array:
    """All cells of a problem share their resamples, so that paired runs stay together."""
    rng = np.random.default_rng([zlib.crc32(repr(problem).encode()), *seed])
    drawn = rng.integers(runs, size=(resamples, runs)) + runs * np.arange(resamples)[:, None]
    counts = np.bincount(drawn.ravel(), minlength=resamples * runs).reshape(resamples, runs)
    return np.asfortranarray(np.vstack([np.ones(runs), counts]))  # sums over runs are then fast


def _marks(statistic: Array, p: Array) -> Array:
    return np.where(p < SIGNIFICANT, -np.sign(statistic), 0.0)


@lru_cache(maxsize=128)
def _shares(problem: Problem, runs: int, *seed: int) -> Array:
    return shares_of(_weights(problem, runs, RESAMPLES, *seed))


def _resampled(problem: Problem, seed: Seed, values: Array) -> Runs:
    return Runs(values, _weights(problem, len(values), RESAMPLES, *seed))


# These two are remembered by the values themselves, since tables and diagnoses share most runs.
@lru_cache(maxsize=2**13)
def _means(problem: Problem, seed: Seed, values: bytes) -> Array:
    runs = _resampled(problem, seed, np.frombuffer(values))
    return means(runs, _shares(problem, len(runs.values), *seed))


@lru_cache(maxsize=2**12)
def _test_marks(test: Test, seed: Seed, *samples: tuple[Problem, bytes]) -> Array:
    both = (_resampled(problem, seed, np.frombuffer(values)) for problem, values in samples)
    return _marks(*compare_runs(test, *both))


def _problem(label: Label) -> Problem:
    return label.suite, int(label.function), int(label.dim)


def _successful(runs: Runs) -> Runs:
    reached = ~np.isnan(runs.values)
    return Runs(runs.values[reached], runs.weights[:, reached])


def _by_successes(both: list[Runs], by_means: bool) -> Array:
    own, other = (_successful(runs).weights.sum(axis=1).astype(int) for runs in both)
    n1, n2 = (len(runs.values) for runs in both)
    if by_means:
        return lower(other / n2, own / n1)
    codes, where = np.unique(own * (n2 + 1) + other, return_inverse=True)
    p = [fisher_test(code // (n2 + 1), n1, code % (n2 + 1), n2) for code in codes.tolist()]
    return _marks(other / n2 - own / n1, np.array(p)[where])


def _by_evaluations(both: list[Runs], by_means: bool) -> Array:
    """Over the successful runs. Where a cell has too few of them, their number decides."""
    solved = [_successful(runs) for runs in both]
    counts = np.array([runs.weights.sum(axis=1) for runs in solved])
    own, other = solved
    marks = lower(means(own), means(other)) if by_means else _marks(*compare_runs("t", own, other))
    marks = np.where(counts.min(axis=0) > (not by_means), marks, _by_successes(both, by_means))
    return np.where(counts.any(axis=0), marks, np.nan)


class Resampled:
    """One batch of resamples of a study's runs."""

    def __init__(self, evidence: Evidence, batch: int = 0, seed: int = 0) -> None:
        self.evidence, self._seed = evidence, (batch, seed)
        self._known: dict[tuple[object, ...], Array] = {}

    def _runs(self, label: Label, values: Array) -> Runs:
        return _resampled(_problem(label), self._seed, values)

    def _tested(self, test: Test, labels: list[Label], values: list[Array]) -> Array:
        samples = ((_problem(c), own.tobytes()) for c, own in zip(labels, values, strict=True))
        return _test_marks(test, self._seed, *samples)

    def _mean_error(self, label: Label) -> Array:
        return _means(_problem(label), self._seed, self.evidence.results.errors(label).tobytes())

    def _area_of_mean_curve(self, label: Label) -> Array:
        """The stored mean curve gives the area, and the runs' own curves how resamples move it."""
        results = self.evidence.results
        curves = self._runs(label, 10 ** run_curves(results, label)[:, ::5])
        moved = np.log10(np.einsum("br,rc->bc", curves.weights, curves.values)).mean(axis=1)
        return np.log10(np.maximum(results.curve(label)[1], SOLVED)).mean() + moved - moved[0]

    def _by_speed(self, labels: list[Label], test: Test | None) -> Array:
        if test is None:
            own, other = map(self._area_of_mean_curve, labels)
            return lower(own, other)
        areas = [run_curves(self.evidence.results, label).mean(axis=1) for label in labels]
        if not np.ptp(np.concatenate(areas)):  # the measure sees nothing here, which is no tie
            return np.full(RESAMPLES + 1, np.nan)
        return self._tested(test, labels, areas)

    def _mean(self, check: Tally, label: Label) -> Array:
        if not check.relative_to:
            return self._mean_error(label)
        cells = (label, check.relative_to(label))
        return check.growth(*(np.maximum(self._mean_error(cell), SOLVED) for cell in cells))

    def _errors(self, check: Tally, label: Label, floor: float | None) -> Array:
        if not check.relative_to:
            return self.evidence.scores(label, floor)
        own, base = (self.evidence.scores(c, SOLVED) for c in (label, check.relative_to(label)))
        return check.growth(own[: len(base)], base[: len(own)])

    def _compared(
        self, check: Tally, labels: list[Label], test: Test, floor: float | None
    ) -> Array:
        results, measure = self.evidence.results, check.measure
        if measure == "speed":
            return self._by_speed(labels, None if check.by_means else test)
        if measure == "behaviour":
            return self._tested(test, labels, [-results.measured(c) for c in labels])
        if measure != "errors":
            both = [self._runs(c, results.evaluations_to_target(c)) for c in labels]
            compare = _by_successes if measure == "successes" else _by_evaluations
            return compare(both, check.by_means)
        if check.by_means:
            first, second = (self._mean(check, label) for label in labels)
            return lower(first, second, check.tied_within)
        return self._tested(test, labels, [self._errors(check, c, floor) for c in labels])

    def marks(self, check: Tally, pair: CellPair) -> Array:
        """1 for the first cell's win, −1 for its loss, 0 for a tie, NaN if they do not compare."""
        evidence, (table, *labels) = self.evidence, pair
        test = check.test or getattr(table, "test", None) or STRICT_TEST
        test = fitting_test(evidence, test, labels)
        floor = scope.floor(evidence.study, check, table, pair.first)
        errors = np.concatenate([evidence.results.errors(label) for label in labels])
        in_place = floor is None and getattr(table, "evaluations_when_solved", False)
        if in_place and check.measure == "errors" and not errors.any():
            check = replace(check, measure="evaluations")
        if floor is not None and errors.min() > floor:
            floor = None  # it changes nothing, so the marks without it serve
        way = (check.measure, check.by_means, check.tied_within, check.relative_to, check.growth)
        key = (table.number, *labels, *way, test, floor)
        if key not in self._known:
            self._known[key] = self._compared(check, labels, test, floor)
        return self._known[key]

    def means(self, check: Check, mean: RankedMean) -> Array:
        """The mean error, raised to the floor. A quoted one is the same in every resample."""
        label, evidence = mean.label, self.evidence
        if mean.quoted:
            found = np.full(RESAMPLES + 1, evidence.printed_error(label))
        else:
            found = self._mean_error(label)
        return evidence.score(label, found, scope.floor(evidence.study, check, mean.table, label))
