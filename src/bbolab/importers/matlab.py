"""MATLAB's .mat files of plain arrays."""

import io
import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from bbolab.importers import evidence, matrices
from bbolab.importers.contents import Floats, NotResultsError, Reading, Runs, some
from bbolab.importers.files import LimitError
from bbolab.importers.grid import MAX_CELLS
from bbolab.importers.keys import Keys
from bbolab.importers.names import Name, is_of_other_numbers
from bbolab.refusal import RefusalError

_AGAIN = "Save the errors as a plain array, with save(file, 'errors', '-v7') or writematrix"


def _scipy(shown: str, function: str, content: bytes, **options: Any) -> Any:
    from scipy.io import matlab

    try:
        with warnings.catch_warnings(action="ignore"):
            return getattr(matlab, function)(io.BytesIO(content), **options)
    except NotImplementedError:
        raise NotResultsError(f"{shown}: MATLAB's format 7.3 is not read. {_AGAIN}.") from None
    except Exception:  # SciPy lets through whatever a damaged file causes
        raise NotResultsError(
            f"{shown}: it is damaged, or holds MATLAB objects. {_AGAIN}."
        ) from None


def _array(shown: str, content: bytes, name: Name, keys: Keys) -> tuple[Floats, str, list[str]]:
    """The array of results, its name, and the names of the other arrays."""
    listed = _scipy(shown, "whosmat", content)
    sizes = {
        variable: math.prod(shape)
        for variable, shape, kind in listed
        if kind.startswith(("double", "single", "int", "uint")) and not variable.startswith("__")
    }
    least = 2 if name.run is None else 1
    arrays = [v for v, size in sizes.items() if size >= least and not is_of_other_numbers(v)]
    if keys.variable and sizes and keys.variable not in sizes:
        raise RefusalError(f"{shown} has no array {keys.variable}; it has {some(sizes)}.")
    if not sizes or not (arrays or keys.variable):
        raise NotResultsError(f"{shown}: it holds no plain array of runs. {_AGAIN}.")
    if not keys.variable and len(arrays) > 1:
        raise (RefusalError if name.function else NotResultsError)(
            f"{shown}: the arrays {some(arrays)} may each hold the results. Set `variable` to one."
        )
    variable = keys.variable or arrays[0]
    if sizes[variable] > MAX_CELLS:
        raise LimitError(f"{shown}: {variable} has more than the limit of {MAX_CELLS:,} numbers.")
    array = _scipy(shown, "loadmat", content, variable_names=[variable])[variable]
    if np.iscomplexobj(array) or not array.size or array.squeeze().ndim > 3:
        raise RefusalError(f"{shown}: {variable} is no real array of 1 to 3 dimensions.")
    array = np.array(array if array.ndim == 2 else np.atleast_2d(array.squeeze()), float)
    return array, variable, [other for other in sizes if other != variable]


def _spread(finals: Floats) -> float:
    """How much the magnitudes differ within the columns."""
    return float(np.log10(np.clip(np.abs(finals), 1e-8, 1e100)).std(axis=0).mean())


def _of_cube(shown: str, cube: Floats, name: Name, keys: Keys) -> list[Runs]:
    """Checkpoints × runs × functions, unless the numbers fit another order better."""
    shape = " × ".join(map(str, cube.shape))
    turned = (np.moveaxis(cube, axis, 0) for axis in range(3))
    falling = [c for c in turned if evidence.first_bad_end(c.reshape(len(c), -1).T) is None]
    if not falling or name.function:
        raise RefusalError(
            f"{shown}: the array of {shape} is not checkpoints × runs × functions. {_AGAIN}."
        )
    array, finals = falling[0], falling[0][-1]
    usual = np.shares_memory(array[0], cube[0]) and array.strides == cube.strides
    if not keys.runs_in and not (usual and _spread(finals) < _spread(finals.T)):
        rows, columns = finals.shape
        raise RefusalError(
            f"{shown}: beside its checkpoints, the array of {shape} has {rows} runs of {columns} "
            f"functions with `runs_in: rows`, or {columns} runs of {rows} functions with "
            "`runs_in: columns`. Set one."
        )
    note = ("the functions have no labels, and were numbered from 1",)
    planes = np.moveaxis(array, 1 if keys.runs_in == "columns" else 2, 0)
    found = []
    for function, plane in enumerate(planes, 1):
        matrix = matrices.Matrix(shown, plane, "columns", notes=note)
        found += matrices.runs_of(matrix, name._replace(function=function), Keys(last=keys.last))
    return found


def runs_of(shown: str, content: bytes, name: Name, keys: Keys) -> list[Runs]:
    """The runs in the file's one array, or in the one that the key names."""
    array, variable, others = _array(shown, content, name, keys)
    if array.ndim == 3:
        found = _of_cube(shown, array, name, keys)
    else:
        found = matrices.runs_of(matrices.Matrix(shown, array), name, keys)
    passed = (f"the variables {some(others)}",) * bool(others)
    return [
        replace(r, reading=Reading(f"of {variable}, {r.reading.taken}", r.reading.passed + passed))
        for r in found
    ]
