"""A noisy objective: noticing it, and judging a run by new measurements of its best point.

The best of many noisy measurements is mostly the luckiest, so it must not be a run's result. The
new measurements are kept beside the record, which holds what the algorithm saw.
"""

import math
from collections.abc import Callable

import numpy as np

from bbolab.numerics.jit import Floats

MEASUREMENTS = 30
# Relative gaps that rounding explains: between equal calls, and between a point alone and the same
# point in a batch, which a library may compute in another order and in single precision.
ALONE, IN_BATCH = 1e-10, 1e-6


def remeasure(
    measure: Callable[[], float], error: float, minimum: float, budget: int
) -> float | None:
    """The error by new values at a point that once gave `error`, or None if they show no noise.

    Looking for noise takes 1 % of the budget, but at least 2 calls. Only finite values count.
    """

    def finite(count: int) -> Floats:
        values = np.array([measure() for _ in range(count)], float)
        return values[np.isfinite(values)]

    probes = min(max(budget // 100, 2), MEASUREMENTS)
    values = finite(probes)
    steady = np.allclose(values, values[:1], ALONE, 0)
    slack = IN_BATCH + 2 * math.ulp(error)  # a far minimum has rounded the error
    if steady and np.allclose(values, error + minimum, IN_BATCH, slack):
        return None
    return float(np.append(values, finite(MEASUREMENTS - probes)).mean() - minimum)
