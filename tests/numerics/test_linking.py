"""Compiled functions share their callees with other numba code, and keep them apart."""

import ast
import gc

import numba
import numpy as np
import pytest

from bbolab.locations import PACKAGE
from bbolab.numerics import random
from bbolab.numerics.blocks import first_block, load_points, workspace_size
from bbolab.numerics.bundles import bundles, plus_each
from bbolab.numerics.jit import compiled
from bbolab.numerics.lanes import lane, spread


def test_foreign_code_that_is_compiled_later_gets_callees_of_its_own():
    def draws(rng, count):
        values = np.full(count, 0.0)
        for k in range(count):
            values[k] = random.normal(rng)
        return values

    ours = compiled(draws)(random.stream(3), 300)
    assert numba.njit(draws)(random.stream(3), 300).tolist() == ours.tolist()
    assert gc.isenabled()


def test_no_function_can_reach_its_stream_through_a_run_too():
    """The compiler is told that nothing else leads to `rng`."""
    paths = [
        p for name in ("problems", "operators", "algorithms") for p in PACKAGE.glob(f"{name}/*.py")
    ]
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_bytes())))
    takers = [
        (node.name, {argument.arg for argument in node.args.args})
        for node in nodes
        if isinstance(node, ast.FunctionDef) and node.decorator_list
    ]
    assert any("rng" in names for _, names in takers)
    assert not [name for name, names in takers if {"rng", "run"} <= names]


@compiled
def weighted_products(points, weights, work):
    z, value = first_block(work, len(weights)), spread(0.0)
    load_points(points, 0, z)
    for i in bundles(len(z) - 1):
        value = plus_each(value, weights[i] * z[i] * z[i + 1], i)
    return lane(value, 2)


@pytest.mark.parametrize("dim", range(1, 10))
def test_bundles_add_up_as_a_plain_loop_does(dim):
    *points, weights = np.random.default_rng(dim).normal(size=(4, dim))
    expected, x = 0.0, points[2]
    for i in range(dim - 1):
        expected += weights[i] * x[i] * x[i + 1]
    work = np.full(workspace_size(1, dim), np.nan)
    assert weighted_products(np.array(points), weights, work) == expected
