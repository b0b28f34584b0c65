"""The steps that only CEC 2013 uses."""

from bbolab.numerics.blocks import Block, behind, copy_block
from bbolab.numerics.bundles import bundles, plus_each
from bbolab.numerics.elementary import cos_turns, exp, log, power, sin
from bbolab.numerics.jit import Floats, kernel
from bbolab.numerics.lanes import Lanes, copysign, floor, fma, minimum, rint, spread, sqrt, where
from bbolab.problems.objective import KEPT, SCRATCH, VALUES
from bbolab.problems.transforms import squared_distance


@kernel
def keep(z: Block, _: Floats) -> None:
    """Keep z for `asymmetry` or `lunacek`."""
    copy_block(z, behind(z, KEPT))


@kernel
def oscillate(z: Block, _: Floats) -> None:
    """T_osz, which the official code applies to the first and last variable alone."""
    for i in (0, len(z) - 1):
        t, positive = log(abs(z[i])), z[i] > 0.0
        waves = sin(where(positive, 10.0, 5.5) * t) + sin(where(positive, 7.9, 3.1) * t)
        z[i] = where(z[i] == 0.0, 0.0, copysign(exp(t + 0.049 * waves), z[i]))


@kernel
def asymmetry(z: Block, slopes: Floats) -> None:
    """T_asy. Where z ≤ 0 the official code leaves an earlier vector's entry, the kept one."""
    kept = behind(z, KEPT)
    for i in bundles(len(z)):
        z[i] = where(z[i] > 0.0, power(abs(z[i]), 1.0 + slopes[i] * sqrt(abs(z[i]))), kept[i])


@kernel
def round_to_halves(z: Block, _: Floats) -> None:
    """The steps of F13."""
    for i in range(len(z)):
        z[i] = where(abs(z[i]) > 0.5, 0.5 * floor(2.0 * z[i] + 0.5), z[i])


@kernel
def different_powers(z: Block, exponents: Floats) -> Lanes:
    """√Σ |z_i|^e_i, for whole exponents."""
    value = spread(0.0)
    for i in range(len(z)):
        term = abs(z[i])
        for _ in range(int(exponents[i]) - 1):
            term *= abs(z[i])
        value += term
    return sqrt(value)


@kernel
def schaffer7(z: Block, _: Floats) -> Lanes:
    """Schaffer's F7."""
    value = spread(0.0)
    for i in bundles(len(z) - 1):
        t = sqrt(z[i] * z[i] + z[i + 1] * z[i + 1])
        wave = sin(50.0 * power(t, 0.2))
        value = plus_each(value, sqrt(t) * (1.0 + wave * wave), i)
    return value * value / ((len(z) - 1) * (len(z) - 1))


@kernel
def schwefel(z: Block, _: Floats) -> Lanes:
    """Schwefel's function, folded back and penalised beyond ±500."""
    value = spread(0.0)
    for i in bundles(len(z)):
        y = z[i] + 420.9687462275036
        excess = where(abs(y) > 500.0, abs(y) - 500.0, 0.0)
        m = where(excess > 0.0, 500.0 - fma(floor(abs(y) / 500.0), -500.0, abs(y)), abs(y))
        term = copysign(m, y) * sin(sqrt(m)) - excess * excess * (1e-4 / len(z))
        value = plus_each(value, term, i)
    return 418.9828872724338 * len(z) - value


@kernel
def katsuura(z: Block, exponent: Floats) -> Lanes:
    """Katsuura's function."""
    product = spread(1.0)
    for i in range(len(z)):
        teeth, scaled, weight = spread(0.0), z[i], 1.0
        for _ in range(32):
            scaled, weight = scaled + scaled, 0.5 * weight
            teeth = fma(abs(scaled - rint(scaled)), weight, teeth)
        product *= 1.0 + (i + 1) * teeth
    return 10.0 / (len(z) * len(z)) * (power(product, exponent[0]) - 1.0)


@kernel
def lunacek(z: Block, _: Floats) -> Lanes:
    """Lunacek's two funnels over the kept vector, with Rastrigin's waves over z."""
    t, dim = behind(z, KEPT), len(z)
    s = 1.0 - 1.0 / (2.0 * sqrt(dim + 20.0) - 8.2)
    offset = 2.5 + sqrt(5.25 / s)
    near = far = cosines = spread(0.0)
    for i in bundles(dim):
        near = plus_each(near, t[i] * t[i], i)
        far = plus_each(far, (t[i] + offset) * (t[i] + offset), i)
        cosines = plus_each(cosines, cos_turns(z[i]), i)
    return minimum(near, dim + s * far) + 10.0 * (dim - cosines)


@kernel
def blend(z: Block, rows: Floats) -> Lanes:
    """A composition, from its components' values. A row holds σ, λ and the origin."""
    values, weights, dim = behind(z, VALUES), behind(z, SCRATCH), len(z)
    count = len(rows) // (dim + 2)
    sum_of_weights = value = spread(0.0)
    for k in range(count):
        row = rows[k * (dim + 2) :]
        S = squared_distance(z, row[2:])
        weights[k] = where(S == 0.0, 1e99, exp(S * (-0.5 / (dim * row[0] * row[0]))) / sqrt(S))
        sum_of_weights += weights[k]
    for k in range(count):
        weight = where(sum_of_weights == 0.0, 1 / count, weights[k] / sum_of_weights)
        value += weight * (rows[k * (dim + 2) + 1] * values[k] + 100.0 * k)
    return value
