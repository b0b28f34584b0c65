"""The formulas that only Yao, Liu and Lin's suite uses."""

from math import pi

from bbolab.numerics.blocks import Block
from bbolab.numerics.bundles import bundles, plus_each
from bbolab.numerics.elementary import cos, exp, sin
from bbolab.numerics.jit import Floats, inlined, kernel
from bbolab.numerics.lanes import Lanes, floor, maximum, spread, sqrt


@inlined
def _square(x: Lanes) -> Lanes:
    return x * x


@kernel
def schwefel222(x: Block, _: Floats) -> Lanes:
    """f2."""
    sizes, product = spread(0.0), spread(1.0)
    for i in range(len(x)):
        sizes, product = sizes + abs(x[i]), product * abs(x[i])
    return sizes + product


@kernel
def step(x: Block, _: Floats) -> Lanes:
    """f6."""
    value = spread(0.0)
    for i in range(len(x)):
        value += _square(floor(x[i] + 0.5))
    return value


@kernel
def quartic(x: Block, _: Floats) -> Lanes:
    """f7 without its noise."""
    value = spread(0.0)
    for i in range(len(x)):
        value += (i + 1) * _square(_square(x[i]))
    return value


@kernel
def schwefel226(x: Block, _: Floats) -> Lanes:
    """f8."""
    value = spread(0.0)
    for i in bundles(len(x)):
        value = plus_each(value, -x[i] * sin(sqrt(abs(x[i]))), i)
    return value


@inlined
def penalty(x: Block, limit: float) -> Lanes:
    """The sum of u(x_i, limit, 100, 4)."""
    value = spread(0.0)
    for i in range(len(x)):
        value += 100.0 * _square(_square(maximum(abs(x[i]) - limit, 0.0)))
    return value


@inlined
def _y(x: Lanes) -> Lanes:
    return 1.0 + 0.25 * (x + 1.0)


@kernel
def penalised1(x: Block, _: Floats) -> Lanes:
    """f12."""
    value = 10.0 * _square(sin(pi * _y(x[0])))
    for i in bundles(len(x) - 1):
        term = _square(_y(x[i]) - 1.0) * (1.0 + 10.0 * _square(sin(pi * _y(x[i + 1]))))
        value = plus_each(value, term, i)
    return pi / len(x) * (value + _square(_y(x[len(x) - 1]) - 1.0)) + penalty(x, 10.0)


@kernel
def penalised2(x: Block, _: Floats) -> Lanes:
    """f13."""
    value, last = _square(sin(3 * pi * x[0])), x[len(x) - 1]
    for i in bundles(len(x) - 1):
        value = plus_each(value, _square(x[i] - 1.0) * (1.0 + _square(sin(3 * pi * x[i + 1]))), i)
    value += _square(last - 1.0) * (1.0 + _square(sin(2 * pi * last)))
    return 0.1 * value + penalty(x, 5.0)


@kernel
def foxholes(x: Block, holes: Floats) -> Lanes:
    """f14."""
    value = spread(1 / 500)
    for k in range(25):
        a, b = _square(x[0] - holes[2 * k]), _square(x[1] - holes[2 * k + 1])
        value += 1.0 / (k + 1 + a * a * a + b * b * b)
    return 1.0 / value


@kernel
def kowalik(x: Block, rows: Floats) -> Lanes:
    """f15. A row holds a and b."""
    value = spread(0.0)
    for k in range(0, len(rows), 2):
        a, b = rows[k], rows[k + 1]
        value += _square(a - x[0] * (b * b + b * x[1]) / (b * b + b * x[2] + x[3]))
    return value


@kernel
def camel(x: Block, _: Floats) -> Lanes:
    """f16."""
    a, b = _square(x[0]), _square(x[1])
    return 4.0 * a - 2.1 * a * a + a * a * a / 3.0 + x[0] * x[1] - 4.0 * b + 4.0 * b * b


@kernel
def branin(x: Block, _: Floats) -> Lanes:
    """f17."""
    valley = x[1] - 5.1 / (4 * pi * pi) * _square(x[0]) + 5 / pi * x[0] - 6.0
    return _square(valley) + 10 * (1 - 1 / (8 * pi)) * cos(x[0]) + 10.0


@kernel
def goldstein_price(x: Block, _: Floats) -> Lanes:
    """f18."""
    a, b = x[0], x[1]
    first = 19 - 14 * a + 3 * a * a - 14 * b + 6 * a * b + 3 * b * b
    second = 18 - 32 * a + 12 * a * a + 48 * b - 36 * a * b + 27 * b * b
    return (1 + _square(a + b + 1) * first) * (30 + _square(2 * a - 3 * b) * second)


@kernel
def hartman(x: Block, rows: Floats) -> Lanes:
    """f19 and f20. A row holds c, a and p."""
    value, dim = spread(0.0), len(x)
    for k in range(0, len(rows), 1 + 2 * dim):
        distance = spread(0.0)
        for i in range(dim):
            distance += rows[k + 1 + i] * _square(x[i] - rows[k + 1 + dim + i])
        value -= rows[k] * exp(-distance)
    return value


@kernel
def shekel(x: Block, rows: Floats) -> Lanes:
    """f21 to f23. A row holds c and a."""
    value = spread(0.0)
    for k in range(0, len(rows), 5):
        distance = spread(0.0)
        for i in range(4):
            distance += _square(x[i] - rows[k + 1 + i])
        value -= 1.0 / (distance + rows[k])
    return value
