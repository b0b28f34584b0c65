"""Chen's released code, and the options of readings and diagnoses, against transcriptions."""

import numpy as np
import pytest

from bbolab.algorithms.registry import configure

from .test_transcriptions import (
    LIMIT,
    D,
    N,
    assert_same_law,
    cost,
    engine,
    migration,
    places,
    roulette,
)


def reflect(U):
    return np.clip(2 * np.clip(U, -LIMIT, LIMIT) - U, -LIMIT, LIMIT)


def rates(X):
    """λ and μ."""
    mu = (N - 1 - places(X)) / N
    return 1 - mu, mu


def hybrid(rng, X, i, lam, mu, by_mu=False):
    weights = np.where(np.arange(N) == i, 0, mu if by_mu else 1.0)
    r1, j_rand, child = roulette(rng, weights), rng.integers(D), X[i].copy()
    r2, r3 = rng.permutation([k for k in range(N) if k not in (i, r1)])[:2]
    for j in range(D):
        if rng.random() < lam[i]:
            if rng.random() < 0.9 or j == j_rand:
                child[j] = X[r1, j] + rng.random() * (X[r2, j] - X[r3, j])
            else:
                child[j] = X[roulette(rng, mu), j]
    return child


def half_rotated(rng, X, original, rotated):
    Q, terms = np.linalg.eigh(np.cov(X.T))[1], rates(X)
    return reflect(
        np.array(
            [
                rotated(rng, X @ Q, i, *terms) @ Q.T
                if rng.random() < 0.5
                else original(rng, X, i, *terms)
                for i in range(N)
            ]
        )
    )


@pytest.mark.parametrize(("rotated", "operator"), [("host", hybrid), ("copy", migration)])
def test_cmm_de_bbo_in_the_rotated_frame(rotated, operator):
    options = {"rotated": rotated}
    assert_same_law("cmm-de-bbo", options, lambda rng, X: half_rotated(rng, X, hybrid, operator))


def test_cmm_pbbo_can_copy_in_the_rotated_frame():
    def perturbing(*terms):
        return migration(*terms, perturbing=True)

    options = {"rotated": "copy", "model": "linear", "mutation_rate": 0}
    assert_same_law("cmm-pbbo", options, lambda rng, X: half_rotated(rng, X, perturbing, migration))


def test_the_perturbation_can_be_centred_on_the_random_habitat():
    def generation(rng, X):
        (lam, mu), U = rates(X), X.copy()
        for i, j in np.argwhere(rng.random((N, D)) < lam[:, None]):
            k, x_r = roulette(rng, mu), X[rng.integers(N), j]
            copies = rng.random() < mu[k]
            U[i, j] = X[k, j] if copies else x_r + rng.uniform(-1, 1) * (x_r - X[i, j])
        return reflect(U)

    options = {"pe": 0, "model": "linear", "mutation_rate": 0}
    assert_same_law("cmm-pbbo", options | {"migration": "perturbing-random"}, generation)
    with pytest.raises(AssertionError):
        assert_same_law("cmm-pbbo", options, generation)


def test_the_base_vector_can_be_drawn_by_emigration_rate():
    def generation(rng, X):
        lam, mu = rates(X)
        return reflect(np.array([hybrid(rng, X, i, lam, mu, by_mu=True) for i in range(N)]))

    assert_same_law("cmm-de-bbo", {"pe": 0, "base": "emigration"}, generation)
    with pytest.raises(AssertionError):
        assert_same_law("cmm-de-bbo", {"pe": 0}, generation)


def test_with_elites_de_bbo_keeps_its_children_whatever_they_cost():
    def generation(rng, X):
        lam, mu = rates(X)
        return reflect(np.array([hybrid(rng, X, i, lam, mu) for i in range(N)]))

    def two_generations(rng, X):
        U = generation(rng, X)
        kept = U.copy()
        kept[np.sort(cost(U).argsort()[-2:])] = X[cost(X).argsort()[:2]]
        return np.vstack([U, generation(rng, kept)])

    assert_same_law("cmm-de-bbo", {"pe": 0, "elites": 2}, two_generations, 2 * N)


def test_de_bbo_mutates_as_bbo_does():
    """Without immigration only mutation changes a habitat, and the best never immigrates."""
    terms = {"mutation_rate": 1, "species": "N", "immigration": "plain"}
    shares = []
    for method, more in (("de-bbo", {}), ("rcbbo", {"duplicates": "none"})):
        X, children = engine(method, terms | more, N)
        best = cost(X).argmin()
        shares.append(np.mean(children[:, best] != X[best]))
    assert 0.2 < shares[0] == pytest.approx(shares[1], abs=0.04)


@pytest.mark.parametrize("options", [{"update": "immediate"}, {"scale_draw": "self-adaptive"}])
def test_elites_are_refused_where_children_must_compete(options):
    with pytest.raises(ValueError, match="with elites no child competes"):
        configure("de-bbo", {"elites": 2, **options}, D)
