"""Functions as a paper's authors coded or bounded them. Only the diagnoses run these."""

from dataclasses import replace
from math import pi

import numpy as np

from bbolab.numerics.blocks import Block
from bbolab.numerics.elementary import sin
from bbolab.numerics.jit import Floats, kernel
from bbolab.numerics.lanes import Lanes
from bbolab.problems import cec2005, yao
from bbolab.problems.objective import Step
from bbolab.problems.problem import Definition
from bbolab.problems.suite import Suite
from bbolab.problems.yao_formulas import foxholes, penalty


@kernel
def penalised2(x: Block, weights: Floats) -> Lanes:
    """f13, with a weight on the squared sines of its sum and one on that of its last term."""
    wave = sin(3 * pi * x[0])
    value = wave * wave
    for i in range(1, len(x)):
        gap, wave = x[i - 1] - 1.0, sin(3 * pi * x[i])
        value += gap * gap * (1.0 + weights[0] * wave * wave)
    gap, wave = x[len(x) - 1] - 1.0, sin(2 * pi * x[len(x) - 1])
    return 0.1 * (value + gap * gap * (1.0 + weights[1] * wave * wave)) + penalty(x, 5.0)


def _gong(function: int, dim: int) -> Definition:
    """From `ProblemDef.cpp` of Gong's RCBBO."""
    return replace(yao.SUITE.define(function, dim), steps=[Step(penalised2, [10.0, 1.0])])


def _chen(function: int, dim: int) -> Definition:
    """From `benchmark_YaoXin.m` and `problem_range.m` of Chen's CMM_DEBBO."""
    original = yao.SUITE.define(function, dim)
    if function == 13:
        return replace(original, steps=[Step(penalised2, [1.0, 0.0])])
    if function == 14:  # the second hole lies at +16, on top of the fourth
        holes = [yao.FOXHOLES[0], yao.FOXHOLES[3], *yao.FOXHOLES[2:]]
        level, optimum = 0.9980038975123536, (-31.9841078722, -31.9783367009)
        return replace(original, steps=[Step(foxholes, holes)], level=level, optimum=optimum)
    if function == 17:  # the matrix of bounds is transposed
        return replace(original, limits=((-5, 10), (0, 15)), optimum=(-np.pi, 12.275))
    return original


def _within_32(function: int, dim: int) -> Definition:
    return replace(yao.SUITE.define(function, dim), limits=(-32, 32))


def _griewank(name: str, low: float) -> Suite:
    """CEC 2005's F7, started and searched between `low` and 600."""

    def define(function: int, dim: int) -> Definition:
        return replace(cec2005.SUITE.define(function, dim), limits=(low, 600), bounded=True)

    return Suite(name, range(7, 8), cec2005.SUITE.dimensions, define, cec2005.SUITE.bias)


SUITES = (
    Suite("yao-gong", range(13, 14), yao.SUITE.dimensions, _gong),
    Suite("yao-chen", range(13, 18), yao.SUITE.dimensions, _chen),
    Suite("yao-32", range(2, 4), yao.SUITE.dimensions, _within_32),
    _griewank("cec2005-wide", -600),
    _griewank("cec2005-confined", 0),
)
