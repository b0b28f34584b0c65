"""Runs that execute a user's code."""

import gc
import json
import math
import multiprocessing
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from bbolab.optimize.python_search import PythonSearch
from bbolab.optimize.solve import Outcome
from bbolab.problems.suites import RUNNABLE
from bbolab.problems.user import UserProblem
from bbolab.provenance import PACKAGE
from bbolab.records import versions
from bbolab.records.identity import Experiment, short_hash
from bbolab.studies.experiment import Cell, Task, UserObjective, Variant
from bbolab.user import dependencies, noise, source
from bbolab.user.code import Code
from bbolab.user.script import Script

ROUNDING = 1e-8  # how far, relative to a minimum, values may fall below it
_BELOW = ("below", "minimum", "lowest", "a lower")
_ABOVE = ("above", "maximum", "highest", "an upper")

_functions: dict[Code, Callable[..., Any]] = {}  # of the run that is under way
imported: set[Path] = set()  # the user's modules that this process has run


def _algorithm(variant: Variant) -> Code:
    return Code(variant.folder, variant.method, json.dumps([[], dict(variant.options)]))


def _objective(objective: UserObjective) -> Code:
    return Code(objective.folder, objective.reference, objective.arguments)


def codes(variant: Variant, task: Task) -> list[Code]:
    """The user's functions in an experiment: its algorithm, its objective, both or neither."""
    found = [_algorithm(variant)] if variant.folder else []
    return [*found, _objective(task.objective)] if task.objective else found


@dataclass(frozen=True)
class _Loaded:
    """Stands for a function that is imported anew for each run."""

    code: Code

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return _functions[self.code](*arguments, **options)


def _seed(seed: int) -> None:
    random.seed(seed)
    np.random.seed(divmod(seed, 2**32))


def _visiting(home: Script, other: Script, function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any, **options: Any) -> Any:
        home.__exit__()
        try:
            with other:
                return function(*arguments, **options)
        finally:
            home.__enter__()

    return call


@contextmanager
def loaded(found: Sequence[Code]) -> Iterator[list[Callable[..., Any]]]:
    """The functions of an algorithm, an objective or both, imported anew and in their folders."""
    if multiprocessing.active_children():
        gc.collect()  # ends a pool that the last import made
    together = len({code.path.parent for code in found}) == 1
    scripts = [Script(found)] * len(found) if together else [Script([code]) for code in found]
    start_method = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(None, force=True)  # as at a script's start
    try:
        functions = []
        for script, code in zip(scripts, found, strict=True):
            _seed(0)  # what a file draws when it is imported is the same in every run
            with script:
                functions.append(script.load(code))
        if not together:
            functions[1] = _visiting(scripts[0], scripts[1], functions[1])
        with scripts[0]:
            yield functions
    finally:
        imported.update(file for script in scripts for file in script.files)
        multiprocessing.set_start_method(start_method, force=True)  # it can be set only once


def _with_arguments(function: Callable[..., Any], code: Code) -> Callable[..., Any]:
    positional, keywords = code.call_arguments
    return (lambda x: function(x, *positional, **keywords)) if code.arguments else function


def beyond_optimum(objective: UserObjective, error: float, form: str = "") -> str:
    """The words for a negative error, and for its cure."""
    value, optimum = objective.value(error + objective.minimum), objective.value(objective.minimum)
    side, key, best, bound = _ABOVE if objective.maximize else _BELOW
    return (
        f"{value:{form}}, {side} its {key} of {optimum:g}. Set `{key}` in the study to the "
        f"function's {best} value, or to {bound} bound."
    )


def _remeasure(problem: UserProblem, outcome: Outcome, budget: int) -> float | None:
    """The error of a run's best point by new measurements, if the objective is noisy."""

    def measure() -> float:
        try:
            return float(problem.evaluate(problem.rounded(outcome.x[None]))[0])
        except Exception:  # it may keep a budget of its own, which must not cost the finished run
            return math.nan

    return noise.remeasure(measure, outcome.error, problem.optimum_value, budget)


def _check_error(objective: UserObjective, error: float) -> None:
    """Errors below zero would all tie in the ranks, and so hide which algorithm is better."""
    if error < -ROUNDING * max(1, abs(objective.minimum)):
        raise ValueError(f"{objective.reference} gave {beyond_optimum(objective, error, 'g')}")


class UserExperiment(Experiment):
    """An experiment whose algorithm, objective or both are a user's Python functions."""

    runs_user_code = True

    @cached_property
    def configured(self) -> Any:
        """A user's algorithm is named by its file's stem and its function."""
        if not (variant := self.variant).folder:
            return super().configured
        name = variant.method.replace(".py:", ":")
        return PythonSearch(_Loaded(_algorithm(variant)), name, dict(variant.options))

    @property
    def problem(self) -> Any:
        if not (objective := self.task.objective):
            return super().problem
        problem = UserProblem(
            _Loaded(_objective(objective)),
            objective.bounds,
            objective.vectorized,
            objective.minimum,
            integrality=objective.integrality or None,
        )
        if objective.maximize:
            problem.evaluate = lambda points: np.negative(problem.evaluator(points), dtype=float)
        return problem

    @cached_property
    def remeasured(self) -> dict[int, float | None]:
        """For each run that `solve` has done on a noisy objective, the error of its best point."""
        return {}

    @property
    def components(self) -> tuple[str, ...]:
        """Code that imports bbolab may call any of its algorithms and functions."""
        variant, task = self.variant, self.task
        algorithm = PythonSearch.__module__ if variant.folder else self.configured.module
        problem = UserProblem.__module__ if task.objective else RUNNABLE[task.suite].module
        calls = any(PACKAGE in source.packages(code.files) for code in codes(variant, task))
        return algorithm, problem, __name__, *[PACKAGE, *sorted(versions.alternatives())] * calls

    @cached_property
    def codes(self) -> list[str]:
        spellings = zip(
            *(code.fingerprints for code in codes(self.variant, self.task)), strict=True
        )
        names = versions.names(*self.components)
        return [short_hash([name, files], 10) for files in spellings for name in names]

    def is_current(self, record: Path) -> bool:
        return dependencies.is_current(record, codes(self.variant, self.task), self.task.budget)

    def remeasured_error(self, record: Path) -> float | None:
        found = dependencies.read(record)
        return found.remeasured if found else None

    def solve(self, run: int) -> Outcome:
        """Do one run as a script would. The global `random` and `np.random` are seeded too."""
        found, objective = codes(self.variant, self.task), self.task.objective
        with np.errstate(**np.geterr()), loaded(found) as functions:
            if objective:
                functions[-1] = _with_arguments(functions[-1], found[-1])
            _functions.update(zip(found, functions, strict=True))
            _seed(self.seeds(run).noise)
            try:
                outcome = super().solve(run)
                return self._checked(objective, run, outcome) if objective else outcome
            finally:
                _functions.clear()

    def _checked(self, objective: UserObjective, run: int, outcome: Outcome) -> Outcome:
        if not outcome.error < math.inf:
            raise ValueError(f"{objective.reference} gave no finite value in a whole run")
        problem = self.problem
        self.remeasured[run] = _remeasure(problem, outcome, self.task.budget)
        if self.remeasured[run] is None:  # noise may well pass the optimum
            _check_error(objective, outcome.error)
        return replace(outcome, x=problem.rounded(outcome.x))


def _kind(variant: Variant, task: Task) -> type[Experiment]:
    return UserExperiment if codes(variant, task) else Experiment


def experiment_of(cell: Cell, seed: str) -> Experiment:
    """The experiment behind any cell that bbolab runs."""
    return _kind(cell.variant, cell.task).of(cell, seed)


def experiment_from_json(data: dict[str, Any]) -> Experiment:
    """The inverse of `dataclasses.asdict`, for an experiment that another process sent."""
    fields = dict(data["task"])
    if objective := fields["objective"]:
        bounds = tuple(map(tuple, objective["bounds"]))
        whole = tuple(objective["integrality"])
        fields["objective"] = UserObjective(**objective | {"bounds": bounds, "integrality": whole})
    variant, task = Variant(**data["variant"]), Task(**fields)
    return _kind(variant, task)(variant, task, data["seed"])
