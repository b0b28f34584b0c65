"""Arguments of `minimize` that are easily meant otherwise than they are read."""

from typing import Any

import numpy as np

from bbolab.numerics.jit import Floats
from bbolab.problems.box import check_bounds, check_guess
from bbolab.problems.problem import Problem
from bbolab.problems.user import UserProblem

NEAR = 0.01  # a target within this share of the optimum's value looks like a value


def integrality_warning(integrality: Any, dim: int) -> str | None:
    """A warning if valid switches, such as `[1]`, could be a list of the variables' indices."""
    flags = np.asarray(integrality)
    if flags.dtype.kind not in "iu" or flags.ndim != 1:
        return None
    if (indices := flags.tolist()) not in ([0], [1], [0, 1]) or max(indices) >= dim:
        return None
    read = {(0,): "no variable is", (1,): "every variable is", (0, 1): "only x[1] is"}
    return (
        f"integrality={indices} is read as switches, not as indices, so {read[tuple(indices)]} a "
        f"whole number. Write True or False for each of the {dim} variables, or once for all."
    )


def target_warning(target: float, optimum: float) -> str | None:
    """A warning if the target on a benchmark problem looks like a value of the function."""
    if not optimum or not (target < 0 or abs(target - optimum) <= NEAR * abs(optimum)):
        return None
    return (
        f"target is an error: the value less the optimum's, which is {optimum:g}. If you meant "
        f"the value {target:.12g}, write target={target - optimum:.3g}."
    )


def guess_within(x0: Any, problem: Problem | UserProblem, given: Any) -> Floats:
    """x0, checked. A refusal cites the `given` bounds, not those widened for whole numbers."""
    lower, upper = (problem.lower, problem.upper) if given is None else check_bounds(given)
    try:
        return check_guess(x0, problem.lower, problem.upper)
    except ValueError:
        if (lower == problem.lower).all() and (upper == problem.upper).all():
            raise
    point = check_guess(x0, lower, upper)
    k = np.argmax((point < problem.lower) | (point > problem.upper))
    raise ValueError(
        f"x0[{k}] is {point[k]}, but it must be a whole number within its bounds "
        f"[{lower[k]:g}, {upper[k]:g}]"
    )
