"""The dependency list beside the record of a user's run: what it read, and whether it repeats."""

import json
import math
from collections.abc import Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from bbolab.user import source, used
from bbolab.user.code import Code
from bbolab.user.script import shadows

# With these, a run could escape the ledger or hide an error in the first release.
_ONCE_UNSAFE = {"multiprocessing", "concurrent", "threading", "joblib", "pathos", "niapy", "pygmo"}
_SELF_CONTAINED = {"numpy", "scipy", "numba", "math", "random", "copy", "time", "bbolab"}
_SELF_CONTAINED |= {"itertools", "functools", "collections", "dataclasses", "typing", "__future__"}
_SELF_CONTAINED |= {"operator", "statistics", "heapq", "bisect", "enum", "abc", "warnings"}
_READERS = {"open", "load", "loadtxt", "genfromtxt", "fromfile", "memmap", "loadmat", "__import__"}


class DependencyList(NamedTuple):
    """`files` are rows of `used.portable`. `repeats` is None unless the run was done twice."""

    files: list[list[str]]
    repeats: bool | None = None
    threaded: bool = False  # several threads called the problem
    probed: bool = False  # the objective was tried for noise, which earlier releases did not do
    remeasured: float | None = None  # if it is noisy, the error by new measurements


def path_of(record: Path) -> Path:
    """Where a record's dependency list is."""
    return record.with_suffix(".used")


def read(record: Path) -> DependencyList | None:
    """A record's list, unless it is absent, damaged, or empty because the run is under way."""
    try:
        return DependencyList(**json.loads(path_of(record).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def _module(file: Path) -> str:
    return file.parent.name if file.stem == "__init__" else file.stem


def _libraries(code: Code) -> set[str]:
    return {n for n in source.packages(code.files) if not source.files_of(code.path.parent / n)}


@cache
def _is_plain(code: Code) -> bool:
    return _libraries(code) <= _SELF_CONTAINED - {"copy", "scipy"}


@cache
def _trusted_from(code: Code) -> float:
    """A record without a dependency list counts only if it was made after this time."""
    named = source.closure(code.path, code.path.parent)  # by the fingerprint
    files = islice(used.inputs(Path(code.folder)), used.MAX_FILES)
    others = [path for path in files if path not in named]
    namesakes = {_module(path) for path in others if path.suffix == ".py"}
    if _libraries(code) & _ONCE_UNSAFE or shadows(code) or namesakes & {*map(_module, named[1:])}:
        return math.inf
    if _libraries(code) <= _SELF_CONTAINED and not source.words(named) & _READERS:
        return 0
    return max((path.stat().st_mtime for path in others), default=0)


def is_current(record: Path, codes: Sequence[Code], budget: int) -> bool:
    """Whether all that the run read is unchanged.

    The first release wrote no dependency lists. Its records count where the code's fingerprint
    covers all that they can have read, or where no other file of the study is newer. One that ended
    early counts only if no copy of the problem, and no library, can have hidden the cause.
    """
    if found := read(record):
        return used.unchanged(found.files, Path(codes[0].folder))
    try:
        body, made = json.loads(record.read_bytes())["record"], record.stat().st_mtime
    except (OSError, ValueError, KeyError):
        return False
    if path_of(record).exists() or math.isnan(body["error"]):
        return False
    if body["evaluations"] < budget and not all(map(_is_plain, codes)):
        return False
    return all(_trusted_from(code) <= made for code in codes)
