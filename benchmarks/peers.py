"""Whole runs of DE/rand/1/bin beside pygmo's and SciPy's, with the same settings.

    python benchmarks/peers.py [classic] [cec2013] [hybrids] [methods]

Each figure is the best of several runs, in CPU time per evaluation, all on one core.
Keep the machine idle.
"""

import os
import sys
import time
from collections.abc import Callable
from statistics import geometric_mean
from typing import Any

import numpy as np
import pygmo
from scipy import optimize

import bbolab

DIM, POPULATION, F, CR = 30, 100, 0.5, 0.9
OPTIONS = {"population": POPULATION, "scale": F, "crossover": CR}
ROOTS = np.sqrt(np.arange(1, DIM + 1))[:, None]

# Yao's number, pygmo's problem, and the formula for SciPy, which passes points in columns.
CLASSIC: dict[str, tuple[int, Any, Callable[[Any], Any]]] = {
    "Rosenbrock": (5, pygmo.rosenbrock, optimize.rosen),
    "Rastrigin": (9, pygmo.rastrigin, lambda x: (x * x - 10 * np.cos(2 * np.pi * x) + 10).sum(0)),
    "Ackley": (
        10,
        pygmo.ackley,
        lambda x: (
            -20 * np.exp(-0.2 * np.sqrt((x * x).mean(0))) - np.exp(np.cos(2 * np.pi * x).mean(0))
        ),
    ),
    "Griewank": (11, pygmo.griewank, lambda x: (x * x).sum(0) / 4000 - np.cos(x / ROOTS).prod(0)),
}


Solver = Callable[[int], int]  # takes a seed, and returns the evaluations that it spent


def nanoseconds(*solvers: Solver, repeats: int) -> list[float]:
    """Each solver's best time per evaluation. They take turns, so a slow spell falls on all."""

    def once(solver: Solver, seed: int) -> float:
        start = time.process_time_ns()
        evaluations = solver(seed)
        return (time.process_time_ns() - start) / evaluations

    rounds = [[once(solver, seed) for solver in solvers] for seed in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def ours(problem: Any, budget: int, method: str = "de", options: Any = OPTIONS) -> Solver:
    """bbolab, after a first run that compiles it."""

    def run(seed: int, budget: int = budget) -> int:
        return bbolab.minimize(
            problem, method=method, budget=budget, seed=seed, options=options
        ).nfev

    run(0, 1)
    return run


def pagmo(problem: Any, budget: int) -> Solver:
    """pygmo's `de`, whose variant 7 is rand/1/bin."""

    def run(seed: int) -> int:
        de = pygmo.de(budget // POPULATION - 1, F, CR, variant=7, ftol=0, xtol=0, seed=seed)
        first = pygmo.population(problem, POPULATION, seed=seed)
        return pygmo.algorithm(de).evolve(first).problem.get_fevals()

    return run


def scipy(formula: Callable[[Any], Any], problem: Any, budget: int) -> Solver:
    """SciPy's `differential_evolution`, vectorised."""

    def run(seed: int) -> int:
        first = np.random.default_rng(seed).uniform(problem.lower, problem.upper, (POPULATION, DIM))
        result = optimize.differential_evolution(
            formula, optimize.Bounds(problem.lower, problem.upper), strategy="rand1bin",
            maxiter=budget // POPULATION - 1, mutation=F, recombination=CR, init=first, tol=0,
            polish=False, updating="deferred", vectorized=True, rng=seed,
        )  # fmt: skip
        return (result.nit + 1) * POPULATION

    return run


def classic(budget: int = 150_000) -> None:
    """Four cheap functions, where the algorithm's own cost shows."""
    print("function    bbolab ns  pygmo ns  ratio  SciPy ns  ratio")
    for name, (number, peer, formula) in CLASSIC.items():
        problem = bbolab.problem("yao", number, DIM)
        a, b = nanoseconds(ours(problem, budget), pagmo(peer(DIM), budget), repeats=9)
        (c,) = nanoseconds(scipy(formula, problem, budget), repeats=1)
        print(f"{name:11} {a:9.0f} {b:9.0f} {b / a:6.1f} {c:9.0f} {c / a:6.0f}")


def cec2013(budget: int = 30_000) -> None:
    """The whole suite."""
    print("CEC 2013  bbolab ns  pygmo ns  ratio")
    ratios = []
    for number in range(1, 29):
        own, peer = bbolab.problem("cec2013", number, DIM), pygmo.cec2013(number, DIM)
        a, b = nanoseconds(ours(own, budget), pagmo(peer, budget), repeats=3)
        ratios.append(b / a)
        print(f"F{number:<8} {a:9.0f} {b:9.0f} {b / a:6.1f}")
    print(f"geometric mean {geometric_mean(ratios):.1f}, lowest {min(ratios):.1f}")


def hybrids(budget: int = 30_000) -> None:
    """CEC 2005's hybrid functions, which pygmo lacks."""
    print("CEC 2005  bbolab ns")
    for number in range(15, 26):
        (cost,) = nanoseconds(ours(bbolab.problem("cec2005", number, DIM), budget), repeats=3)
        print(f"F{number:<8} {cost:9.0f}")


def methods(budget: int = 150_000) -> None:
    """Every method with its defaults on the sphere, beside our DE."""
    print("method          ns  times DE")
    sphere = bbolab.problem("yao", 1, DIM)
    solvers = {method: ours(sphere, budget, method, None) for method in bbolab.methods()}
    costs = dict(zip(solvers, nanoseconds(*solvers.values(), repeats=3), strict=True))
    for method, cost in costs.items():
        print(f"{method:12} {cost:5.0f} {cost / costs['de']:9.1f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (classic, cec2013, hybrids, methods)}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"unknown part {unknown.pop()!r}; allowed: {', '.join(parts)}")
    if hasattr(os, "sched_setaffinity"):  # a virtual machine's cores need not be equally fast
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
        print()
