"""A logarithmic axis with a place for zero, and a linear one for a user's own values."""

import math
from collections.abc import Iterable
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from bbolab.report.figures.style import PALE

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power(exponent: float) -> str:
    """10 to a whole power, as text."""
    return f"10{str(round(exponent)).translate(_RAISED)}"


def _named(values: Iterable[float], low: float, high: float) -> dict[float, str]:
    """Ticks at those values that lie between two logarithms, all in one notation."""
    shown = {math.log10(v): v for v in values if v > 0 and low <= math.log10(v) <= high}
    if all(1e-3 <= value < 1e6 for value in shown.values()):
        return {place: f"{value:,.7g}" for place, value in shown.items()}
    parts = {place: f"{value:e}".split("e") for place, value in shown.items()}
    return {
        place: f"{float(mantissa):g}×{power(int(exponent))}".removeprefix("1×")
        for place, (mantissa, exponent) in parts.items()
    }


class LogScale:
    """Positions for values that span many decades.

    Zero has no logarithm, and drawing it at some small number would claim a precision that was
    never measured. So values of at most 0 lie in a shaded strip of their own, below the scale.
    """

    measure = "error"

    def __init__(self, values: ArrayLike) -> None:
        finite = np.asarray(values, dtype=float)
        finite = finite[np.isfinite(finite)]
        logs = np.log10(finite[finite > 0])
        self._empty = logs.size == 0
        low, high = (0.0, 1.0) if self._empty else (logs.min(), logs.max())
        zeros = np.any(finite <= 0)
        # Beside a zero, a narrow scale would make a large value look like nearly none.
        margin = max(0.05 * (high - low), 0.5 if zeros or high == low else 1e-4)
        self.low, self.high = low - margin, high + margin
        self._strip = 0.14 * (self.high - self.low) if zeros else 0.0
        self._zero_label = "≤ 0" if np.any(finite < 0) else "0"

    def __call__(self, values: ArrayLike) -> NDArray[np.float64]:
        """Where the values go; NaN, which is not drawn, for any that is not finite."""
        values = np.asarray(values, dtype=float)
        logs = np.log10(np.where(values > 0, values, 1))
        places = np.where(values > 0, logs, self.low - self._strip / 2)
        return np.where(np.isfinite(values), places, np.nan)

    def ticks(self) -> dict[float, str]:
        """Whole decades on a long scale, and round numbers on a short one."""
        low, high = self.low, self.high
        if self._empty:
            ticks = {}
        elif high - low >= 2:
            decades = MaxNLocator(6, steps=[1, 2, 4, 5, 10], integer=True).tick_values(low, high)
            ticks = {e: power(e) for e in decades}
        elif high - low > 0.7:
            decade = math.floor(low)
            values = [m * 10.0**e for e in range(decade, decade + 3) for m in (1, 2, 5)]
            ticks = _named(values, low, high)
        else:
            unit = 10.0 ** max(math.floor(low), -300)
            values = [v * unit for v in MaxNLocator(4).tick_values(10**low / unit, 10**high / unit)]
            ticks = _named(values, low, high)
        clear = low + 0.6 * self._strip  # a line of text above the zero's label, in any panel
        ticks = {place: text for place, text in ticks.items() if clear <= place <= high}
        return {low - self._strip / 2: self._zero_label, **ticks} if self._strip else ticks

    def apply(self, axes: Axes, direction: Literal["x", "y"] = "y") -> None:
        """Give one direction of the axes these limits, ticks and strip."""
        ticks, bottom = self.ticks(), self.low - self._strip
        axis = axes.yaxis if direction == "y" else axes.xaxis
        axis.set_ticks(list(ticks), list(ticks.values()))
        axis.grid(True)
        axes.set(**{f"{direction}lim": (bottom, self.high)})
        if self._strip:
            span = axes.axhspan if direction == "y" else axes.axvspan
            span(bottom, self.low, color=PALE, linewidth=0, zorder=0)


class ValueScale:
    """Positions for errors as the function's values, on a linear axis."""

    measure = "value"

    def __init__(self, errors: ArrayLike, minimum: float, negated: bool = False) -> None:
        self._minimum, self._sign = minimum, -1 if negated else 1
        values = self(errors)
        low, high = np.nanmin(values), np.nanmax(values)
        margin = max(0.05 * (high - low), 1e-10 * abs(high)) if high > low else abs(high) / 100 or 1
        self._limits = low - margin, high + margin

    def __call__(self, errors: ArrayLike) -> NDArray[np.float64]:
        """Where the errors go; NaN for any that is not finite."""
        errors = np.asarray(errors, dtype=float)
        return np.where(np.isfinite(errors), self._sign * (errors + self._minimum), np.nan)

    def apply(self, axes: Axes) -> None:
        """Give the vertical axis these limits, and ticks that show whole values."""
        axes.set_ylim(self._limits)
        axes.locator_params(axis="y", nbins=5)
        axes.ticklabel_format(axis="y", useOffset=False, scilimits=(-4, 10))
        axes.yaxis.grid(True)


def own_scale(errors: ArrayLike, minimum: float, negated: bool = False) -> LogScale | ValueScale:
    """The scale for a user's function, whose stated minimum may be only a distant bound.

    Logarithms would hide how errors differ if they are all of one size, or are well below zero.
    """
    finite = np.asarray(errors, dtype=float)
    finite = finite[np.isfinite(finite)]
    if not finite.size:
        return LogScale(finite)
    low, high = finite.min(), finite.max()
    alike, below = high / 3 < low, low < -1e-8 * max(1, abs(minimum))
    return ValueScale(finite, minimum, negated) if alike or below else LogScale(finite)
