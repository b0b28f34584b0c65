"""The rivals of the DE family against plain NumPy transcriptions, and their parts against NumPy.

A transcription yields the points that it wants evaluated, and is sent their costs. It shares no
random numbers with the compiled algorithm, so the two are compared by their final errors.
"""

import itertools

import numpy as np
import pytest
from scipy import stats

import bbolab
from bbolab.algorithms import deahcspx, lshade, oxde, sade
from bbolab.numerics.random import stream
from bbolab.operators import donors, pbest
from bbolab.operators.median import median_near

N, D, BOUND, BUDGET = 20, 10, 100.0, 1500
EVERYONE = np.arange(N)


def ridge(X):
    """Yao's f3."""
    return (np.cumsum(X, axis=-1) ** 2).sum(axis=-1)


def points(rng, n=N):
    return rng.uniform(-BOUND, BOUND, (n, D))


def redraw(rng, U):
    return np.where(abs(U) > BOUND, points(rng, len(U)), U)


def distinct(rng, count):
    return (rng.random((N, N)) + np.eye(N)).argsort(axis=1)[:, :count].T


def shuffled(rng, count):
    lists = [rng.permutation(N)]
    for shift in rng.permutation(count - 1) + 1:
        lists.append(np.roll(lists[-1], -shift))
    return np.array(lists)


def binomial(rng, X, V, CR):
    taken = rng.random(X.shape) < np.reshape(CR, (-1, 1))
    taken[np.arange(len(X)), rng.integers(D, size=len(X))] = True
    return np.where(taken, V, X)


def rand_1(rng, X, F):
    a, b, c = X[distinct(rng, 3)]
    return a + F * (b - c)


def greedy(X, f, U, fu):
    return np.where((fu <= f)[:, None], U, X), np.minimum(f, fu)


def fittest(X, f, size):
    kept = np.argsort(f)[:size]
    return X[kept], f[kept]


def plain_sade(rng, X, f, learning_period, best="updated"):
    p, CRm, rates, history = np.full(4, 0.25), np.full(4, 0.5), [[], [], [], []], []
    leader = X[f.argmin()]
    for t in itertools.count(1):
        leader = X[f.argmin()] if best == "updated" else leader
        for k in range(4) if t >= learning_period else ():
            CRm[k] = np.median(np.concatenate(rates[k])) if rates[k] else rng.random()
            rates[k] = rates[k][1:]
        kind = rng.permutation(np.searchsorted(p.cumsum(), (EVERYONE + rng.random()) / N))
        F, CR = rng.normal(0.5, 0.3, (N, 1)), rng.normal(CRm[kind], 0.1)
        while (bad := (CR < 0) | (CR > 1)).any():
            CR[bad] = rng.normal(CRm[kind[bad]], 0.1)
        a1, a2, a3, a4, a5 = X[shuffled(rng, 5)]
        trials = [
            binomial(rng, X, a3 + F * (a1 - a2), CR),
            binomial(rng, X, X + F * (leader - X) + F * (a1 - a2 + a3 - a4), CR),
            binomial(rng, X, a5 + F * (a1 - a2 + a3 - a4), CR),
            X + rng.random() * (a5 - X) + F * (a1 - a2),
        ]
        U = redraw(rng, np.array(trials)[kind, EVERYONE])
        won = (fu := (yield U)) <= f
        for k in set(kind[won]):
            rates[k].append(CR[won & (kind == k)])
        history.append([np.bincount(kind[won], minlength=4), np.bincount(kind, minlength=4)])
        X, f = greedy(X, f, U, fu)
        if t >= learning_period:
            successes, uses = np.sum(history[-learning_period:], axis=0)
            S = successes / np.maximum(uses, 1) + 0.01
            p = S / S.sum()


def pbest_trials(rng, X, f, A, p, mF, mCR):
    n, own = len(X), np.arange(len(X))
    CR, F = np.clip(mCR + 0.1 * rng.standard_normal(n), 0, 1), np.zeros(n)
    while (bad := F <= 0).any():
        F[bad] = np.minimum(mF + 0.1 * rng.standard_cauchy(n), 1)[bad]
    top = rng.choice(np.argsort(f)[: max(2, round(p * n))], n)
    r1, r2 = (own + rng.integers(1, n, n)) % n, own.copy()
    while (bad := (r2 == own) | (r2 == r1)).any():
        r2[bad] = rng.integers(n + len(A), size=bad.sum())
    V = X + F[:, None] * (X[top] - X + X[r1] - np.vstack([X, A])[r2])
    return binomial(rng, X, np.where(abs(V) > BOUND, (np.sign(V) * BOUND + X) / 2, V), CR), F, CR


def plain_jade(rng, X, f, archive=1):
    A, mF, mCR = X[:0], 0.5, 0.5
    while True:
        U, F, CR = pbest_trials(rng, X, f, A, 0.05, mF, mCR)
        won = (fu := (yield U)) < f
        A = rng.permutation(np.vstack([A, X[won]]))[: archive * N]
        if won.any():
            mF = 0.9 * mF + 0.1 * (F[won] ** 2).sum() / F[won].sum()
            mCR = 0.9 * mCR + 0.1 * CR[won].mean()
        X, f = greedy(X, f, U, fu)


def plain_lshade(rng, X, f):
    A, MF, MCR, k, spent = X[:0], np.full(6, 0.5), np.full(6, 0.5), 0, N
    while True:
        r = rng.integers(6, size=len(X))
        U, F, CR = pbest_trials(rng, X, f, A, 0.11, MF[r], MCR[r])
        w = np.maximum(f - (fu := (yield U)), 0)
        if w.any():
            MF[k] = w @ F**2 / (w @ F)
            MCR[k] = w @ CR**2 / (w @ CR) if w @ CR > 0 and MCR[k] >= 0 else -np.inf
            k = (k + 1) % 6
        spent += len(X)
        size = round(N + (4 - N) * spent / BUDGET)
        A = rng.permutation(np.vstack([A, X[w > 0]]))[: round(2.6 * size)]
        X, f = fittest(*greedy(X, f, U, fu), size)


def plain_ode(rng, X, f):
    X, f = fittest(np.vstack([X, -X]), np.append(f, (yield -X)), N)
    while True:
        U = redraw(rng, binomial(rng, X, rand_1(rng, X, 0.5), 0.9))
        X, f = greedy(X, f, U, (yield U))
        if rng.random() < 0.3:
            U = X.min(axis=0) + X.max(axis=0) - X
            X, f = fittest(np.vstack([X, U]), np.append(f, (yield U)), N)


def plain_spx(rng, Y, expansion):
    Z, C = Y.mean(axis=0) + expansion * (Y - Y.mean(axis=0)), 0.0
    for k in range(1, len(Y)):
        C = rng.random() ** (1 / (k + 1)) * (Z[k - 1] - Z[k] + C)
    return Z[-1] + C


def plain_deahcspx(rng, X, f):
    while True:
        best = f.argmin()
        parents = [best, *distinct(rng, 2)[:, best]]
        while (cost := (yield (child := plain_spx(rng, X[parents], 1)[None]))[0]) < f[best]:
            X[best], f[best] = child[0], cost
        U = redraw(rng, binomial(rng, X, rand_1(rng, X, 0.9), 0.9))
        X, f = greedy(X, f, U, (yield U))


def plain_de_eda(rng, X, f, guide="random", delta=0.9):
    while True:
        half, (d, b, c) = fittest(X, f, N // 2)[0], X[distinct(rng, 3)]
        if guide == "better":
            d = X[(rng.random((N, N)) * (f <= f[:, None])).argmax(axis=1)]
        V = (X + d) / 2 + rng.uniform(0.1, 1, (N, 1)) * (d - X + b - c)
        model = rng.normal(half.mean(axis=0), half.std(axis=0), (N, D))
        U = redraw(rng, np.where(rng.random((N, D)) < delta, V, model))
        X, f = greedy(X, f, U, (yield U))


def plain_oxde(rng, X, f, orthogonal=1):
    table = np.array([[a, b, (a + b) % 3, (2 * a + b) % 3] for a in range(3) for b in range(3)])
    while True:
        targets, F = rng.choice(N, orthogonal, replace=False), np.full((N, 1), 0.9)
        F[targets] = rng.random((orthogonal, 1))
        V = rand_1(rng, X, F)
        V = np.clip(2 * np.clip(V, -BOUND, BOUND) - V, -BOUND, BOUND)
        U, fu, others = binomial(rng, X, V, 0.9), np.empty(N), np.delete(EVERYONE, targets)
        for k in targets:
            cuts = np.sort(rng.choice(np.arange(2, D), 3, replace=False))
            levels = table[:, np.searchsorted(cuts, np.arange(1, D + 1))]
            children = np.minimum(X[k], V[k]) + levels / 2 * abs(X[k] - V[k])
            costs = yield children
            U[k], fu[k] = children[costs.argmin()], costs.min()
        fu[others] = yield U[others]
        X, f = greedy(X, f, U, fu)


def plain_eigenvector_de(rng, X, f, pe, crossover):
    while True:
        Q, V = np.linalg.eigh(np.cov(X.T))[1], rand_1(rng, X, rng.uniform(0.1, 1, (N, 1)))
        rotated = binomial(rng, X @ Q, V @ Q, crossover) @ Q.T
        U = redraw(rng, np.where(rng.random((N, 1)) < pe, rotated, binomial(rng, X, V, crossover)))
        X, f = greedy(X, f, U, (yield U))


def plain_simon_de(rng, X, f):
    while True:
        trios, masks = rng.random((N, N)).argsort(axis=1)[:, :3], rng.random((N, D)) < 0.5
        for (a, b, c), mask, i in zip(trios, masks, rng.integers(N, size=N), strict=True):
            u = np.where(mask, X[a] + 0.5 * (X[b] - X[c]), X[i]).clip(-BOUND, BOUND)
            if (cost := (yield u[None])[0]) < f[i]:
                X[i], f[i] = u, cost


def plain_pvade(rng, X, f, stall):
    peak, idle = np.zeros(D), 0
    for t in itertools.count(1):
        variance = X.var(axis=0, ddof=1)
        peak = np.maximum(peak, variance)
        d = D / 20 * variance / (variance.max() if t == 1 else peak)
        F = np.where(rng.random((N, D)) < 0.8, np.clip(1 - d, 0.3, 0.6), 0.2 + 0.7 * t * N / BUDGET)
        CR = (1 - d).max() * (0.1 if idle > stall else 1)
        a1, a2, a3 = X[shuffled(rng, 3)]
        V = (X + F * (X[f.argmin()] - X) if rng.random() < 0.5 else a3) + F * (a1 - a2)
        places = (np.arange(D) + rng.integers(D, size=(N, 1))) % D
        U = np.where(places < rng.binomial(D, CR, (N, 1)), V, X)
        for i, j in np.argwhere(rng.random((N, D)) < D * d * (1 / 60 if idle > stall else 0.03)):
            U[i, j] += rng.random() * ((U[:, j].min() + U[:, j].max()) / 2 - U[i, j])
        U = U.clip(-BOUND, BOUND)
        fu = yield U
        idle = 0 if fu.min() < f.min() else idle + 1
        X, f = greedy(X, f, U, fu)


def plain_error(transcription, options, seed):
    rng = np.random.default_rng(seed)
    X = points(rng)
    costs, search = list(ridge(X)), transcription(rng, X, ridge(X), **options)
    wanted = next(search)
    while len(costs) < BUDGET:
        costs.extend(latest := ridge(wanted))
        wanted = search.send(latest)
    return min(costs[:BUDGET])


def our_errors(method, options):
    problem, options = bbolab.problem("yao", 3, D), {"population": N, **options}
    return [
        bbolab.minimize(problem, method=method, budget=BUDGET, seed=seed, options=options).error
        for seed in range(100)
    ]


@pytest.mark.parametrize(
    ("method", "transcription", "options", "another"),
    [
        ("sade", plain_sade, {"learning_period": 8}, {"population": 60}),
        ("sade", plain_sade, {"learning_period": 8, "best": "frozen"}, {"population": 60}),
        ("jade", plain_jade, {}, {"greediness": 1}),
        ("l-shade", plain_lshade, {}, {"population": 100}),
        ("ode", plain_ode, {}, {"crossover": 0.2}),
        ("deahcspx", plain_deahcspx, {}, {"expansion": 10}),
        ("de-eda", plain_de_eda, {"delta": 0.7}, {"delta": 1}),
        ("de-eda", plain_de_eda, {"guide": "better"}, {"guide": "random"}),
        ("oxde", plain_oxde, {}, {"scale": 0.5}),
        ("oxde", plain_oxde, {"orthogonal": 5}, {"orthogonal": 0}),
        ("de", plain_eigenvector_de, {"pe": 0.9, "crossover": 0.3}, {"pe": 0}),
        ("simon-de", plain_simon_de, {}, {"reevaluate": True}),
        ("pvade", plain_pvade, {"stall": 3}, {"stall": 0}),
    ],
)
def test_errors_are_those_of_the_transcription(method, transcription, options, another):
    """`another` setting must be told apart, which shows that the comparison can fail."""
    expected = [plain_error(transcription, options, seed) for seed in range(25)]
    assert stats.mannwhitneyu(our_errors(method, options), expected).pvalue > 1e-3
    assert stats.mannwhitneyu(our_errors(method, options | another), expected).pvalue < 1e-2


@pytest.mark.parametrize("orthogonal", [0, 2, N])
def test_each_orthogonal_target_costs_eight_more_evaluations(orthogonal):
    options, budget = {"population": N, "orthogonal": orthogonal}, N + 7 * (N + 8 * orthogonal)
    problem = bbolab.problem("yao", 3, D)
    assert bbolab.minimize(problem, method="oxde", budget=budget, options=options).nit == 7


def test_median_from_any_guess():
    rng = np.random.default_rng(0)
    for size, digits in itertools.product(range(1, 40), (1, 9)):
        values = rng.random(size).round(digits)
        for guess in (-1.0, values[0], 0.5, 2.0):
            assert median_near(values, guess) == np.median(values)


@pytest.mark.parametrize("forgetting", list(sade.Forgetting))
def test_sade_learns_from_its_recent_successes(forgetting):
    rng, LP, history, kept = np.random.default_rng(1), 5, [], [[], [], [], []]
    memory = sade.new_memory(N, LP)
    for t in range(1, 60):
        if t >= LP:
            sade.learn_rates(stream(t), forgetting, memory, t - LP)
            for k in (k for k in range(4) if kept[k]):
                assert memory.CRm[k] == np.median([rate for _, rate in kept[k]])
                last = kept[k][0][0] if forgetting.label == "oldest" else t - LP
                kept[k] = [(date, rate) for date, rate in kept[k] if date > last]
        kind, CR, won = rng.integers(4, size=N), rng.random(N), rng.random(N) < 0.4
        sade.remember(memory, t, kind, CR, np.zeros(N), np.where(won, 0.0, 1.0))
        for k, rate in zip(kind[won], CR[won], strict=True):
            kept[k].append((t, rate))
        history.append([np.bincount(kind[won], minlength=4), np.bincount(kind, minlength=4)])
        sade.learn_strategies(memory)
        successes, uses = np.sum(history[-LP:], axis=0)
        S = successes / np.maximum(uses, 1) + 0.01
        np.testing.assert_allclose(memory.p, S / S.sum())


def test_universal_sampling_is_within_one_of_each_share():
    rng, strategy = np.random.default_rng(2), np.empty(50, np.int64)
    for seed in range(50):
        sade.allot(stream(seed), p := rng.dirichlet(np.ones(4)), strategy)
        assert abs(np.bincount(strategy, minlength=4) - 50 * p).max() < 1


@pytest.mark.parametrize("sampling", list(donors.Sampling))
def test_a_targets_donors_differ(sampling):
    rng, deck, own = stream(3), donors.new_deck(11, 5), 0
    for _ in range(50):
        donors.deal(rng, sampling, deck)
        assert all(len(set(column) & set(range(11))) == 5 for column in deck.donors.T)
        own += (deck.donors == np.arange(11)).sum()
    assert (own > 0) == (sampling.label == "shuffled")


def test_leaders_are_the_start_of_a_stable_sort():
    f = np.append(np.random.default_rng(4).integers(9, size=30), [np.inf, np.inf])
    for count in range(1, len(f) + 1):
        pbest.find_leaders(f, leaders := np.empty(count, np.int64))
        assert list(leaders) == list(np.argsort(f, kind="stable")[:count])


def test_a_full_archive_keeps_old_and_new_alike():
    rng, kept = stream(5), []
    for _ in range(2000):
        A, X = np.arange(4.0)[:, None].copy(), np.arange(4.0, 10.0)[:, None].copy()
        assert pbest.archive_losers(rng, X, np.ones(6), np.array([0.0] * 5 + [1.0]), A, 4) == 4
        kept.extend(A[:, 0].astype(int))
    np.testing.assert_allclose(np.bincount(kept, minlength=10) / 2000, [4 / 9] * 9 + [0], atol=0.04)


@pytest.mark.parametrize(
    ("f", "CR", "before", "rule", "after"),
    [
        ((1, 3, 0), (0.5, 1, 0.1), 0.5, "PERMANENT", (1.96 / 2.6, 3.25 / 3.5)),
        ((5e-324, 15e-324, 0), (0.5, 1, 0.1), 0.5, "PERMANENT", (1.96 / 2.6, 3.25 / 3.5)),
        ((np.inf, 3, 0), (0.5, 1, 0.1), 0.5, "PERMANENT", (0.2, 0.5)),
        ((1, 0, 0), (0, 1, 1), 0.5, "PERMANENT", (0.2, lshade.TERMINAL)),
        ((1, 0, 0), (0.3, 1, 1), lshade.TERMINAL, "PERMANENT", (0.2, lshade.TERMINAL)),
        ((1, 0, 0), (0.3, 1, 1), lshade.TERMINAL, "UNTIL_UPDATED", (0.2, 0.3)),
    ],
)
def test_lshade_memory_on_worked_examples(f, CR, before, rule, after):
    trials, M = pbest.new_trials(3, 1), np.array([[0.5, 0.5], [0.5, before]])
    trials.fu[:], trials.F[:], trials.CR[:] = 0, (0.2, 0.8, 0.4), CR
    following = lshade.update_memory(
        lshade.Terminal[rule], M, 1, np.array(f, float), trials, np.empty(3)
    )
    assert following == 0
    np.testing.assert_allclose(M.T, [(0.5, 0.5), after])


def test_lshade_shrinks_linearly_to_four():
    sizes = []

    def watched(X):
        sizes.append(len(X))
        return ridge(X)

    bbolab.minimize(watched, [(-1, 2)] * 5, method="l-shade", budget=5000, seed=1, vectorized=True)
    planned = np.floor(90 - 86 * np.cumsum(sizes) / 5000 + 0.5)
    assert sizes[:2] == [90, 90] and sizes[-2] == 4
    assert sizes[2:-1] == list(planned[1:-2])


def test_simplex_crossover():
    rng, plain, Y, children = stream(6), np.random.default_rng(6), np.eye(3), np.empty((2, 3000, 3))
    for skewed, uniform in zip(*children, strict=True):
        deahcspx.simplex_crossover(rng, 2.0, 1, Y, skewed)
        deahcspx.simplex_crossover(rng, 1.0, 0, Y, uniform)
    expected = np.array([plain_spx(plain, Y, 2.0) for _ in range(3000)])
    assert stats.ks_2samp(children[0], expected).pvalue.min() > 1e-3
    assert stats.ks_1samp(children[1], stats.beta(1, 2).cdf).pvalue.min() > 1e-3


@pytest.mark.parametrize("dim", [2, 4, 5, 19])
def test_orthogonal_children_hold_every_pair_of_levels_once(dim):
    x, children = 2.0 * (np.arange(dim) % 2), np.empty((9, dim))
    for seed in range(20):
        oxde.orthogonal_crossover(stream(seed), x, 2 - x, children)
        factors = [column for column, _ in itertools.groupby(map(tuple, children.T))]
        assert len(factors) == min(dim, 4)
        for a, b in itertools.combinations(factors, 2):
            assert set(zip(a, b, strict=True)) == set(itertools.product(range(3), repeat=2))
