"""The generator against its definition, and its distributions against SciPy's."""

import numba
import numpy as np
import pytest
from scipy import stats

from bbolab.numerics import random
from bbolab.numerics.chunks import chunks
from bbolab.numerics.seeds import Seeds


def draw_lanes(draw, rng, n):
    @numba.njit
    def drawn(rng, n):
        out = np.empty(n)
        for j in chunks(n):
            out[j] = draw(rng)
        return out

    return drawn(rng, n)


def test_first_words_are_those_of_splitmix64():
    rng = random.stream(0)
    assert [random.word(rng) for _ in range(2)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_any_mix_of_words_and_lanes_follows_the_formula_across_batches():
    def splitmix(n):
        z = (7 + n * 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        return z ^ z >> 31

    @numba.njit
    def mixed(rng, out):
        for start in range(0, len(out), 11):
            for k in range(3):
                out[start + k] = random.uniform(rng)
            for j in chunks(start + 3, start + 11):
                out[j] = random.uniforms(rng)

    mixed(random.stream(7), values := np.empty(11 * random.BATCH))
    assert values.tolist() == [(splitmix(n + 1) >> 12) / 2**52 for n in range(len(values))]


def test_lanes_continue_the_scalar_sequence():
    rng = random.stream(5)
    scalars = [random.uniform(rng) for _ in range(24)]
    assert draw_lanes(random.uniforms, random.stream(5), 24).tolist() == scalars


@pytest.mark.parametrize(
    ("name", "law"), [("uniform", "uniform"), ("normal", "norm"), ("cauchy", "cauchy")]
)
def test_distributions(name, law):
    rng = random.stream(7)
    assert stats.kstest(draw_lanes(getattr(random, f"{name}s"), rng, 100_000), law).pvalue > 1e-3
    assert stats.kstest([getattr(random, name)(rng) for _ in range(3000)], law).pvalue > 1e-3


def test_other_is_uniform_over_the_rest():
    rng = random.stream(2)
    counts = np.bincount([random.other(rng, 5, 2) for _ in range(4000)])
    assert counts[2] == 0
    assert stats.chisquare(counts[[0, 1, 3, 4]]).pvalue > 1e-3


def test_only_the_search_stream_depends_on_the_algorithm():
    a, b = Seeds.derive("f1 run 1", "de"), Seeds.derive("f1 run 1", "bsa")
    assert (a.start, a.noise) == (b.start, b.noise)
    assert len({*a, b.search, *Seeds.derive("f1 run 2", "de")}) == 7
