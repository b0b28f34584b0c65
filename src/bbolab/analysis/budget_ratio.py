"""How much of its budget our mean curve needs to reach a printed mean.

Two errors of 1e-160 and 1e-90 agree, as both are solved. Yet the first algorithm is almost twice
as fast, and this ratio shows it.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

_LAST_SHARE, _LEAST_FALL = 0.2, 0.5  # of the budget; and the decades that the curve falls in it


@cache
def _even_steps(count: int) -> NDArray[np.float64]:
    return np.linspace(0, 1, count)


def budget_ratio(curve: NDArray[np.float64], printed: float) -> float:
    """The share of the budget at which `curve` reaches `printed`, along its last slope if need be.

    The curve holds mean errors at even steps from the start to the end of the budget. The ratio is
    NaN unless the curve is still converging at the end, and the printed mean is above 0.
    """
    if not (printed > 0 and np.isfinite(curve).all() and curve.min() > 0):
        return math.nan
    levels, goal = np.minimum.accumulate(np.log10(curve)), math.log10(printed)
    shares = _even_steps(len(levels))
    fall = float(np.interp(1 - _LAST_SHARE, shares, levels) - levels[-1])
    if fall < _LEAST_FALL:
        return math.nan
    if goal < levels[-1]:
        return 1 + _LAST_SHARE * float(levels[-1] - goal) / fall
    return float(np.interp(-goal, -levels, shares))
