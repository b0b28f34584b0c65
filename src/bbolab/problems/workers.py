"""Sharing a batch of points among workers. Values come back in order, so the bits stay."""

import itertools
import multiprocessing
import numbers
import os
import pickle
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from bbolab.numerics.jit import Floats
from bbolab.problems.generators import generators, states
from bbolab.problems.returned import Values, gather, join, one
from bbolab.problems.user import Evaluator
from bbolab.refusal import RefusalError

MAX_WORKERS = 1024
# Short blocks even out points of unequal cost, but each takes a while to send.
BLOCK_SECONDS = 0.02
Evaluate = Callable[[Floats], Values]
Tick = Callable[[int], object]  # is told how many more points are done

_installed: list[Evaluator] = []  # in a worker process
_generators: list[object] = []  # that it can draw from


def check_workers(workers: Any) -> int | Callable[..., Any]:
    """A number of processes, or a function like `map`."""
    if callable(workers):
        return workers
    if isinstance(workers, numbers.Integral) and not isinstance(workers, bool):
        if workers == -1:
            allowed = getattr(os, "sched_getaffinity", None)  # a cluster's share of the machine
            return len(allowed(0)) if allowed else os.cpu_count() or 1
        if 1 <= int(workers) <= MAX_WORKERS:
            return int(workers)
    raise ValueError(
        f"workers must be a number of processes from 1 to {MAX_WORKERS:,}, -1 for all cores, or a "
        f"function like map, such as a pool's, not {workers!r}"
    )


def _install(evaluator: Evaluator) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    np.random.seed()  # or else all workers would draw the same numbers
    _installed[:], _generators[:] = [evaluator], generators(evaluator)


def _warn_of_draws() -> None:
    warnings.warn(
        "The function draws from np.random, random or a generator that it holds or gets in args. "
        "Workers draw from copies of these, or in no fixed order, so this run does not repeat from "
        "its seed, and points may get the same noise. Use workers=1.",
        stacklevel=1,
    )


def _work(points: Floats) -> tuple[Values, bool]:
    """The values, and whether the function drew from a generator."""
    before = states(_generators)
    values = _installed[0](points)
    return values, before != states(_generators)


def _require_pickle(evaluator: Evaluator) -> None:
    try:
        pickle.dumps(evaluator)
    except Exception as error:
        raise RefusalError(
            f"workers need a function and args that can be pickled here: {error}. Define the "
            "function at the top level of a file"
        ) from None


@contextmanager
def _processes(evaluator: Evaluator, count: int, tick: Tick) -> Iterator[Evaluate]:
    method = multiprocessing.get_start_method(allow_none=True)
    context = multiprocessing.get_context(method or multiprocessing.get_all_start_methods()[0])
    if context.get_start_method() != "fork":
        _require_pickle(evaluator)
    pool = ProcessPoolExecutor(count, context, _install, (evaluator,))
    seconds, drew = BLOCK_SECONDS, False  # the first is the last batch's time per point

    def evaluate(points: Floats) -> Values:
        nonlocal seconds, drew
        rounds = 1 if evaluator.vectorized else max(1, int(len(points) * seconds / BLOCK_SECONDS))
        blocks = np.array_split(points, min(len(points), count * rounds))
        parts, start = [], time.perf_counter()
        for future in [pool.submit(_work, block) for block in blocks]:
            values, drawn = future.result()
            if drawn and not drew:
                drew = True
                _warn_of_draws()
            parts.append(values)
            tick(len(values))
        seconds = (time.perf_counter() - start) / len(points)
        return join(parts)

    try:
        yield evaluate
    except BrokenProcessPool as error:
        raise RuntimeError(
            "a worker died, or could not send back what the function raised. Run with workers=1 "
            "to see the cause"
        ) from error
    except BaseException:
        for process in list(pool._processes.values()):  # do not wait for slow evaluations
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


class _Answer(float):
    """A value that knows its point, so that a map that loses the order is noticed."""

    point: bytes
    drew: bool  # from a generator, outside the caller's thread


def _thread() -> tuple[int, int]:
    return os.getpid(), threading.get_ident()


def _answer(evaluator: Evaluator, watched: tuple[bytes, object], x: Floats) -> float | bool:
    """`watched` is a point at which to look for draws, which is slow, and the caller's thread."""
    points = np.array([x], float)
    point = points.tobytes()
    found = generators(evaluator) if point == watched[0] and _thread() != watched[1] else []
    before, value = states(found), evaluator(points).item()
    if isinstance(value, bool):
        return value
    answer = _Answer(value)
    answer.point, answer.drew = point, before != states(found)
    return answer


def _mapped(
    mapper: Callable[..., Any],
    evaluator: Evaluator,
    tick: Tick,
    batches: Iterator[int],
    points: Floats,
) -> Values:
    expected, answers = [x.tobytes() for x in points], []
    watched = b"" if next(batches) else expected[0], _thread()
    for answer in mapper(partial(_answer, evaluator, watched), points):
        answers.append(answer)
        tick(1)
        if isinstance(answer, _Answer) and answer.drew:
            _warn_of_draws()
    if len(answers) != len(expected) or any(
        isinstance(answer, _Answer) and answer.point != point
        for answer, point in zip(answers, expected, strict=True)
    ):
        raise RefusalError("workers must return one value per point, in their order, as map does")
    return gather([one(answer) for answer in answers])


def _counted(evaluator: Evaluator, tick: Tick, points: Floats) -> Values:
    parts = []
    for block in [points] if evaluator.vectorized else points[:, None]:
        parts.append(evaluator(block))
        tick(len(block))
    return join(parts)


@contextmanager
def shared(
    evaluator: Evaluator, workers: int | Callable[..., Any], tick: Tick | None
) -> Iterator[Evaluate]:
    """A stand-in for the evaluator, which uses the workers. No process outlives the context."""
    if callable(workers):
        yield partial(_mapped, workers, evaluator, tick or int, itertools.count())
    elif workers > 1:
        with _processes(evaluator, workers, tick or int) as evaluate:
            yield evaluate
    else:
        yield partial(_counted, evaluator, tick) if tick else evaluator
