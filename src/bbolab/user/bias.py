"""Checks that imported runs and printed means are errors, and have not kept a function's bias."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from bbolab.importers.contents import TIED_BELOW, Floats, Runs
from bbolab.refusal import RefusalError
from bbolab.studies.experiment import Task
from bbolab.user import foreign

_RAW = "Set `values: raw` to have the minimum subtracted"


def _known(task: Task) -> float | None:
    if task.objective:
        return task.objective.minimum
    return foreign.minimum(task.suite, task.function, task.dim)


def minimum_of(task: Task) -> float:
    """What `values: raw` subtracts."""
    if (minimum := _known(task)) is None:
        raise RefusalError(
            f"bbolab does not know the minimum of {task.suite} F{task.function}, so it cannot "
            "subtract it as `values: raw` asks. Give errors: values less the minimum."
        )
    return minimum


def _slack(minimum: float) -> float:
    """A minimum such as −1.0316285 is printed as −1.03163, which lies below it."""
    return TIED_BELOW + 5e-5 * abs(minimum) * (not float(minimum).is_integer())


def _shows_errors(values: Floats, minimum: float) -> bool:
    """Whether the values must be errors, or very likely are, and not function values."""
    if minimum > 0:
        return bool(values.min() < minimum - _slack(minimum))
    return bool(values.min() >= -TIED_BELOW and np.median(values) < -0.05 * minimum)


def _evidence(pairs: Mapping[Task, Runs], unused: Sequence[Runs]) -> Iterator[bool]:
    """For each problem, whether its values are clearly errors. Unused problems count too."""
    known = [(runs, _known(task)) for task, runs in pairs.items()]
    if len(suites := {task.suite for task in pairs if not task.objective}) == 1:
        others = (runs for runs in unused if runs.suite in ("", *suites))
        known += [(runs, foreign.minimum(min(suites), runs.function, runs.dim)) for runs in others]
    return (_shows_errors(runs.values, minimum) for runs, minimum in known if minimum is not None)


def _check_not_below(runs: Runs, task: Task, raw: bool, are_means: bool) -> None:
    minimum, lowest = minimum_of(task) if raw else _known(task) or 0.0, runs.values.min()
    if lowest >= (minimum - _slack(minimum) if raw else -TIED_BELOW):
        return
    what = f"the mean of {runs.algorithm}" if are_means else f"run {runs.values.argmin() + 1}"
    said = (
        f"{runs.origin}: {what} on {runs.problem} {'is' if are_means else 'ends at'} {lowest:.10g}"
    )
    if _known(task) is None:
        raise RefusalError(f"{said}. Give errors: values less the function's minimum.")
    if not raw and lowest >= minimum - _slack(minimum):
        raise RefusalError(
            f"{said}. An error cannot be negative, but the function's values can, as its minimum "
            f"is {minimum:g}: they seem to have kept the bias. {_RAW}."
        )
    cure = "Lower the problem's `minimum`" if task.objective else "Check the problem's `suite`"
    if raw and lowest >= -TIED_BELOW:
        cure = "If these are errors already, set `values: errors`"
    raise RefusalError(
        f"{said}, which is below the minimum of {task.suite}'s function: {minimum:g} with "
        f"`values: raw`, and 0 with `values: errors`. {cure}."
    )


def _check_no_bias(pairs: Mapping[Task, Runs], unused: Sequence[Runs], are_means: bool) -> None:
    """Refuse values that may still hold a positive bias, unless other functions rule that out."""
    settled = any(_evidence(pairs, unused))
    for task, runs in pairs.items():
        minimum, values = _known(task) or 0.0, runs.values
        if minimum <= TIED_BELOW or _shows_errors(values, minimum):
            continue
        # On the later suites, whose minima are small, errors often end just at one too.
        at_minimum = values.max() <= 1.02 * minimum and not foreign.is_foreign(task)
        if not at_minimum and (settled or np.median(values) > 100 * minimum):
            continue
        what = f"no run on {runs.problem} ends"
        what = f"the mean of {runs.algorithm} on {runs.problem} is not" if are_means else what
        raise RefusalError(
            f"{runs.origin}: {what} below {minimum:g}, the function's minimum, so the values may "
            f"have kept the bias. Their mean error is {values.mean():.4g} with `values: errors`, "
            f"and {values.mean() - minimum:.4g} with `values: raw`. Set one."
        )


def check_values(
    pairs: Mapping[Task, Runs], unused: Sequence[Runs], values: str, are_means: bool = False
) -> None:
    """Refuse one algorithm's numbers unless they fit the key `values`, or need none."""
    pairs = {task: runs for task, runs in pairs.items() if not runs.exported}
    for task, runs in pairs.items():
        _check_not_below(runs, task, values == "raw", are_means)
    if not values:
        _check_no_bias(pairs, unused, are_means)


def notes_on(tasks: Sequence[Task]) -> Iterator[str]:
    """What cannot be run or checked on suites that bbolab lacks."""
    for suite in dict.fromkeys(task.suite for task in tasks if foreign.is_foreign(task)):
        unknown = any(_known(task) is None for task in tasks if task.suite == suite)
        yield foreign.lacking(suite) + (
            " It does not know their minima, and takes all values for errors." * unknown
        )
