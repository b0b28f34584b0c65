"""Short runs and function values that reach the code of every component of a run.

The cases are generated from the methods, their settings and the suites, so a new one needs no
entry here. `benchmarks/reach.py` lists the code that they do not reach.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np
from scipy.optimize import Bounds

import bbolab
from bbolab.algorithms import registry
from bbolab.operators.control import Interval
from bbolab.optimize import behaviour
from bbolab.problems.suites import RUNNABLE
from bbolab.records import versions
from bbolab.records.record import Record
from bbolab.revalidation import sample
from bbolab.studies.experiment import Cell, Task, UserObjective, Variant
from bbolab.user.running import experiment_of

FOLDER = str(Path(__file__).parent)
BOWL = UserObjective(FOLDER, "sample.py:bowl", ((-1.0, 2.0), (-3.0, 0.5)))
# For each option: a rugged function, plateaus on which points tie, and a search without bounds.
SHORT = (Task("yao", 9, 11, 3003), Task("yao", 6, 3, 4000), Task("cec2005", 7, 10, 1500))
# For each method: convergence, stagnation and restarts, many variables, a tiny budget, a badly
# scaled function, noise, and values that are missing.
LONG = (
    *(Task("yao", 1, 1, 30_000), Task("yao", 18, 2, 60_000), Task("yao", 9, 5, 100_000)),
    *(Task("yao", 5, 30, 30_000), Task("yao", 3, 101, 3000), Task("yao", 8, 10, 7)),
    *(Task("cec2013", 3, 10, 20_000), Task("yao", 10, 10, 8000, added_noise=1.0, resamples=3)),
    Task("sample", 1, 2, 900, objective=replace(BOWL, reference="sample.py:steps")),
)
TERMS: dict[str, dict[str, Any]] = {
    "plain": {},
    "target": {"target": 30.5},
    "decade": {"target": 100},
    "patience": {"patience": 20},
    "added noise": {"added_noise": 2, "resamples": 7},
    "symmetric noise": {"added_noise": 2, "symmetric_noise": True},
    "shared noise": {"shared_noise": True},
    "one by one": {"one_by_one": True, "resamples": 2},
}


class Case(NamedTuple):
    """`compute` gives the bits that `component` answers for. It also runs the code of `others`."""

    component: str
    name: str
    others: set[str]
    compute: Callable[[], object]


def _runs(component: str, name: str, variant: Variant, *tasks: Task, seed: str = "1") -> Case:
    experiments = [experiment_of(Cell("", "", variant, task, 1), seed) for task in tasks]
    others = {versions.RUNNER, *(used for e in experiments for used in e.components)}
    numbered = list(enumerate(experiments, 1))
    return Case(component, name, others, lambda: [Record.compute(e, k).digest for k, e in numbered])


def _minimized(function: Any, **keywords: Any) -> object:
    result = bbolab.minimize(function, budget=400, seed=1, **{"method": "de"} | keywords)
    return result.x.tolist(), result.fun, result.nfev, result.nit, result.evaluations_to_target


def _values_of(kind: Any) -> list[Any]:
    """Every choice of a setting, or numbers at its ends and between them."""
    if get_origin(kind) is Annotated:
        number, low, high, *_ = get_args(kind)
        return [v for v in ((0, 1, 4, 21) if number is int else (low, 0.4, 1)) if low <= v <= high]
    if kind is Interval:
        return [0.7, [0.2, 0.9]]
    return [False, True] if kind is bool else [member.label for member in kind]


def _of_methods() -> Iterator[Case]:
    for method in registry.METHODS:
        usual = registry.configure(method, {}, 10)
        yield _runs(usual.module, method, Variant(method), *SHORT, *LONG)
        guessed = partial(_minimized, bbolab.problem("yao", 1, 3), method=method, x0=[1, 2, 3])
        yield Case(usual.module, f"{method} x0", {"bbolab", "bbolab.problems.yao"}, guessed)
        for name, kind in get_type_hints(usual.algorithm.Settings, include_extras=True).items():
            for value in _values_of(kind):
                with suppress(ValueError):  # the method refuses this combination
                    variant = Variant(method, {name: value})
                    yield _runs(usual.module, f"{method} {name}={value}", variant, *SHORT)


def _function_values(suite: str, function: int) -> Iterator[object]:
    """The box and the values, from the optimum to far outside the box, in several dimensions."""
    allowed = RUNNABLE[suite].dimensions(function)
    for dim in allowed if len(allowed) < 20 else (allowed[0], 2, 10, 30, 101):
        problem = bbolab.problem(suite, function, dim)._seeded(1)
        low, high = problem.start_lower, problem.start_upper
        points = low + (high - low) * np.random.default_rng(dim).random((11, dim))
        shrunk = [problem.optimum + s * (points - problem.optimum) for s in (0, 1e-9, 0.01, 9, 1e6)]
        errors = problem.error(np.concatenate([points, *shrunk]))
        yield np.concatenate([low, high, problem.lower, problem.upper, errors]).tolist()
        yield problem.optimum_value


def _of_suites() -> Iterator[Case]:
    for suite in RUNNABLE.values():
        for function in suite.functions:
            values = partial(lambda *where: list(_function_values(*where)), suite.name, function)
            yield Case(suite.module, f"{suite.name} {function}", set(), values)


def _of_python() -> Iterator[Case]:
    """The runner is tried with a Python algorithm, so that no operator's bits count against it."""
    mine = Variant("sample.py:search", folder=FOLDER)
    noisy = [Task("yao", 7, 5, 200), Task("cec2005", 4, 10, 200), Task("cec2005", 24, 10, 200)]
    for name, terms in TERMS.items():
        tasks = [replace(task, **terms) for task in (Task("yao", 1, 2, 200), *noisy)]
        yield _runs(versions.RUNNER, name, mine, *tasks, seed=name)
    objectives = [
        *(replace(BOWL, reference=f"sample.py:{name}") for name in ("bowl", "steps", "boxed")),
        replace(BOWL, minimum=3.0, vectorized=True, arguments='[[3], {"slope": 2}]'),
        replace(BOWL, reference="../revalidation/sample.py:listed", vectorized=True),
    ]
    tasks = [Task("sample", 1, 2, 450, objective=objective) for objective in objectives]
    yield _runs("bbolab.problems.user", "compiled algorithm", Variant("de"), *tasks)
    yield _runs("bbolab.problems.user", "Python algorithm", mine, *tasks)
    observed = (Task("yao", 9, 3, 1000, observed=measure) for measure in behaviour.MEASURES)
    yield _runs("bbolab.problems.user", "behaviour", mine, *observed)
    variants = {name: replace(mine, method=f"sample.py:{name}") for name in ("pooled", "stubborn")}
    variants |= {"whole": mine, "early": mine.with_options(step=0.1, rounds=50)}
    for name, variant in variants.items():
        yield _runs("bbolab.optimize.python_search", name, variant, *noisy)
        yield _runs("bbolab.user.running", name, variant, *tasks)


def _of_minimize() -> Iterator[Case]:
    """What a user's code gets if it calls bbolab itself."""
    noisy, box = bbolab.problem("yao", 7, 2), [(-9, 9)] * 2
    calls: dict[str, tuple[Any, dict[str, Any]]] = {
        "target": (noisy, {"options": {"population": 10}, "target": 0.1, "stop_at_target": True}),
        "callback": (noisy, {"callback": lambda intermediate_result: intermediate_result.nit > 1}),
        "bounds": (noisy, {"bounds": Bounds([0, 0], [1, 1])}),
        "integrality": (sample.boxed, {"bounds": box, "integrality": [False, True]}),
        "workers": (sample.steps, {"bounds": box, "workers": map}),
        "args": (np.dot, {"bounds": box, "args": ([0, 2],)}),
        "x0": (noisy, {"method": lambda p, rng: p(p.first_points(9)[::-1]), "x0": [0.1, 0.1]}),
    }
    others = {"bbolab.algorithms.de", "bbolab.problems.yao", "bbolab.problems.user"}
    for name, (function, keywords) in calls.items():
        yield Case("bbolab", name, others, partial(_minimized, function, **keywords))


def cases() -> list[Case]:
    """All cases."""
    return [*_of_methods(), *_of_suites(), *_of_python(), *_of_minimize()]
