"""The entry point for users of the algorithms."""

import math
import numbers
import secrets
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeResult
from tqdm import tqdm

from bbolab.algorithms.registry import METHODS, Configured, configure
from bbolab.numerics.jit import Floats
from bbolab.numerics.seeds import Seeds
from bbolab.optimize.compile_notice import noticing_compilation
from bbolab.optimize.monitor import Monitor, adapt
from bbolab.optimize.python_search import PythonSearch
from bbolab.optimize.slips import guess_within, integrality_warning, target_warning
from bbolab.optimize.solve import Outcome, solve
from bbolab.problems.box import ambiguity_warning, check_bounds, check_integrality
from bbolab.problems.limits import check_budget
from bbolab.problems.problem import Problem
from bbolab.problems.user import UserProblem
from bbolab.problems.workers import check_workers, shared

TARGET = 1e-8


def methods() -> list[str]:
    """The names that `minimize` takes as its method."""
    return list(METHODS)


def _switch(name: str, value: Any) -> bool:
    """Accept only truth values, because a string such as "false" would count as true."""
    if value is None or (isinstance(value, numbers.Integral | np.bool_) and value in (0, 1)):
        return bool(value)
    raise ValueError(f"{name} must be True or False, not {value!r}")


def _seed(seed: Any) -> str:
    if seed is None:
        seed = secrets.randbits(64)
    if not isinstance(seed, numbers.Integral) or isinstance(seed, bool):
        raise ValueError(f"seed must be an integer or None, not {seed!r}")
    return f"seed {int(seed)}"


def _target(target: Any, needed: bool) -> float:
    if target is None and needed:
        raise ValueError(
            "stop_at_target needs a target, the value at which to stop, since the function's "
            "minimum is not known"
        )
    if target is not None and (not isinstance(target, numbers.Real) or math.isnan(target)):
        raise ValueError(f"target must be a number, not {target!r}")
    return TARGET if target is None else float(target)


def _bounds(fun: Any, bounds: Any, integrality: Any) -> Any:
    """The bounds in a form that can be read twice. None leaves a benchmark problem as it is."""
    if bounds is None and isinstance(fun, Problem):
        is_plain = check_integrality(integrality, fun.dim) is None
        return None if is_plain else Bounds(fun.lower, fun.upper)
    return np.array(check_bounds(bounds)).T if isinstance(bounds, Iterator) else bounds


def _problem(
    fun: Any, bounds: Any, args: Any, vectorized: bool, integrality: Any, noise_seed: int
) -> Problem | UserProblem:
    if not isinstance(args, tuple | list):
        args = () if args is None else (args,)
    if not isinstance(fun, Problem):
        return UserProblem(fun, bounds, vectorized, 0.0, args, integrality)
    if args:
        raise ValueError(f"args are for a function of your own; {fun!r} takes none")
    if bounds is None:
        return fun
    problem = UserProblem(fun._seeded(noise_seed), bounds, True, fun.optimum_value, (), integrality)
    if problem.dim != fun.dim:
        raise ValueError(f"bounds must have the problem's {fun.dim} pairs, not {problem.dim}")
    return problem


def _searcher(method: Any, options: Any, dim: int) -> PythonSearch | Configured:
    if not callable(method):
        return configure(method, options, dim)
    if not isinstance(options, Mapping | None):
        raise ValueError(f"options must be a dict of settings, not {options!r}")
    return PythonSearch(method, getattr(method, "__name__", "method"), options or {})


def _describe(problem: Problem | UserProblem, x: Floats, error: float) -> OptimizeResult:
    x = problem.rounded(x) if isinstance(problem, UserProblem) else x.copy()
    return OptimizeResult(x=x, fun=error + problem.optimum_value, error=error)


def _status(
    outcome: Outcome, budget: int, stop_at_target: bool, called_off: bool
) -> tuple[bool, str]:
    """Whether the run did what was asked, and why it ended."""
    after = f"after {outcome.evaluations:,} of {budget:,} evaluations"
    if outcome.error == -math.inf:
        return False, "The function gave -inf at x: it is unbounded below, or faulty there."
    if stop_at_target and outcome.evaluations_to_target:
        return True, f"The target was reached {after}."
    finite = math.isfinite(outcome.error)
    if called_off:
        cause = f"The callback function requested a stop {after}"
    elif outcome.evaluations < budget:
        cause = f"The method returned {after}"
    elif finite:
        cause = "The budget is spent"
    else:
        cause = ""
    if not finite:
        values = "NaN" if math.isnan(outcome.error) else "inf or NaN"
        return False, f"The function gave {values} at every point.{f' {cause}.' if cause else ''}"
    if stop_at_target:
        return False, f"{cause}, and the target was not reached."
    return not called_off, f"{cause}."


def minimize(
    fun: Problem | Callable[..., Any],
    bounds: Any = None,
    args: Any = (),
    *,
    method: str | Callable[..., object] = "de-bbo",
    budget: int | None = None,
    seed: int | None = None,
    target: float | None = None,
    options: Mapping[str, Any] | None = None,
    vectorized: bool = False,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
    callback: Callable[..., Any] | None = None,
    workers: int | Callable[..., Any] = 1,
    stop_at_target: bool = False,
    progress: bool = False,
) -> OptimizeResult:
    """Minimise a benchmark problem, or a Python function within bounds.

    Args:
        fun: A `bbolab.problem`, or a function of a point of shape (D,). NaN never counts as best.
        bounds: A finite (lower, upper) pair per variable, or SciPy's `Bounds`. Equal ends fix a
            variable. A problem has its own.
        args: Further arguments: the function is called as `fun(x, *args)`.
        method: One of `bbolab.methods()`, or a Python function of (problem, rng, **options).
        budget: The evaluations to spend, all of them. The default is 10,000·D.
        seed: The same seed gives the same bits, and every method the same first population.
        target: The error for which `evaluations_to_target` is counted. The default is 1e-8.
        options: Settings of the method, by name.
        vectorized: The function takes points of shape (n, D) and returns n values. SciPy's
            layout is the transpose.
        x0: A guess within the bounds. It replaces the first point of the first population.
        integrality: For each variable, or once for all, whether it is a whole number.
        callback: Called after each generation, as `callback(intermediate_result)` if its
            parameter has that name, or else as `callback(x, convergence)` or `callback(x)`.
            It stops the run by returning True or raising StopIteration.
        workers: The processes that share a generation's points, -1 for all cores, or a function
            like `map`. The result is the same as with one. A benchmark problem ignores it.
        stop_at_target: End the run after the batch of points in which the target is reached.
        progress: Show a progress bar on stderr.

    Returns:
        `x`, the best point evaluated; `fun`, its value; `nfev`; `nit`, the generations; `error`,
        the value less the optimum's (for a Python function, the value); `evaluations_to_target`,
        or None; `message`, which says why the run ended; and `success`, which is False if `fun`
        is not finite, the callback stopped the run, or it was to stop at a target that it missed.
    """
    name, compiled = _seed(seed), isinstance(fun, Problem)
    vectorized, progress = _switch("vectorized", vectorized), _switch("progress", progress)
    stop_at_target = _switch("stop_at_target", stop_at_target)
    bounds = _bounds(fun, bounds, integrality)
    problem = _problem(fun, bounds, args, vectorized, integrality, Seeds.derive(name, "").noise)
    searcher = _searcher(method, options, problem.dim)
    budget = check_budget(10_000 * problem.dim if budget is None else budget)
    target, workers = _target(target, stop_at_target and not compiled), check_workers(workers)
    for warning in (
        ambiguity_warning(bounds),
        integrality_warning(integrality, problem.dim),
        target_warning(target, problem.optimum_value),
    ):
        if warning:
            warnings.warn(warning, stacklevel=2)
    guess = None if x0 is None else guess_within(x0, problem, bounds)
    callback, describe = None if callback is None else adapt(callback), partial(_describe, problem)
    with ExitStack() as stack:
        stack.enter_context(noticing_compilation())
        bar = stack.enter_context(tqdm(total=budget, unit=" evaluations")) if progress else None
        if isinstance(problem, UserProblem) and not compiled:
            tick = None if bar is None else bar.update
            problem.evaluate = stack.enter_context(shared(problem.evaluator, workers, tick))
        monitor = Monitor(callback, bar, describe, problem.optimum_value)
        outcome = solve(
            searcher,
            problem,
            budget,
            Seeds.derive(name, searcher.module),
            target,
            guess=guess,
            stop_at_target=stop_at_target,
            watch=monitor if callback or progress else None,
        )
        monitor.show(outcome.evaluations, outcome.error)
    success, message = _status(outcome, budget, stop_at_target, monitor.stopped)
    if stop_at_target and problem.optimum_value and math.isfinite(outcome.error):
        message += (
            f" The target, {target:g}, is for the error, which is {outcome.error:g}: the value "
            f"less the optimum's, {problem.optimum_value:g}."
        )
    return OptimizeResult(
        **describe(outcome.x, outcome.error),
        nfev=outcome.evaluations,
        nit=outcome.generations,
        evaluations_to_target=outcome.evaluations_to_target,
        success=success,
        message=message,
    )
