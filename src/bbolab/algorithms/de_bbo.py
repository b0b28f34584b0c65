"""DE/BBO: BBO whose immigrating variables mostly come from a DE mutant.

Gong, Cai and Ling, "DE/BBO: a hybrid differential evolution with biogeography-based optimization
for global numerical optimization", Soft Computing 15 (2010), Algorithms 3 and 4.
"""

from typing import NamedTuple

import numpy as np

from bbolab.algorithms.settings import (
    Count,
    Method,
    Population,
    Probability,
    Share,
    require_donors,
    require_matrix,
    require_population,
)
from bbolab.numerics.chunks import chunks
from bbolab.numerics.jit import Floats, Ints, compiled, kernel
from bbolab.numerics.lanes import spread, where
from bbolab.numerics.random import Stream, below, chances, uniforms, word
from bbolab.operators.bounds import Repair, first_population, repair
from bbolab.operators.choice import Choice
from bbolab.operators.control import (
    Control,
    Draw,
    Interval,
    Update,
    draw_parameters,
    new_control,
    within,
)
from bbolab.operators.covariance import Rotated, new_frame, with_covariance
from bbolab.operators.differential import (
    Scheme,
    crosses,
    donors_needed,
    draw_donors,
    mutant,
    with_first,
)
from bbolab.operators.evolution import compete
from bbolab.operators.habitats import (
    Donor,
    Habitats,
    Immigration,
    Model,
    Species,
    emigrate,
    mark,
    new_habitats,
    untested,
)
from bbolab.operators.mutation import Mutation, Rates, mutate, update_rates
from bbolab.operators.roulette import spin
from bbolab.operators.selection import Elitism, Ties, keep_elites, sort
from bbolab.problems.ledger import Run, evaluate, running


class Base(Choice):
    """How r1, the base vector of the rand schemes, is drawn."""

    UNIFORM = "uniform"
    EMIGRATION = "emigration"  # in proportion to μ


class Settings(NamedTuple):
    population: Population = 100
    scheme: Scheme = Scheme.RAND_1
    base: Base = Base.UNIFORM
    scale: Interval = Interval(0.1, 1.0)  # F
    scale_draw: Draw = Draw.INDIVIDUAL
    crossover: Probability = 0.9  # CR
    species: Species = Species.FULL
    immigration: Immigration = Immigration.PLAIN
    donor: Donor = Donor.ROULETTE  # if a tested donor fails, the parent's value stays
    repair: Repair = Repair.REDRAW
    ties: Ties = Ties.CHILD
    update: Update = Update.DEFERRED
    pe: Share = 0.0  # the share of covariance-matrix migration
    rotated: Rotated = Rotated.HOST
    mutation_rate: Share = 0.0  # m_max of BBO's uniform mutation
    elites: Count = 0  # if there are any, children replace their parents whatever they cost


METHODS = {
    "de-bbo": Method("DE/BBO (Gong et al. 2010)"),
    "sade-bbo": Method(
        "DE/BBO with jDE's self-adapting F and CR (Gong et al. 2010)",
        {"scale_draw": "self-adaptive", "donor": "uniform-tested"},
    ),
    "cmm-de-bbo": Method(
        "DE/BBO with covariance-matrix migration (Chen et al. 2016)",
        {  # the first author's released code
            "pe": 0.5,
            "scale": (0, 1),
            "scale_draw": "variable",
            "species": "N-1",
            "repair": "reflect",
            "ties": "parent",
        },
    ),
}


def check(s: Settings, dim: int) -> None:
    require_donors(s.population, s.scheme)
    if s.pe > 0:
        require_matrix(dim, "covariance-matrix migration")
    if s.elites > 0:
        require_population(s.population, s.elites + 1, f"{s.elites} elites")
        if s.update == Update.IMMEDIATE or s.scale_draw == Draw.SELF_ADAPTIVE:
            raise ValueError(
                "with elites no child competes with its parent, so update cannot be 'immediate' "
                "nor scale_draw 'self-adaptive'"
            )


class Hybrid(NamedTuple):
    """What `hybrid_migration` needs besides the population."""

    habitats: Habitats
    control: Control
    scheme: Scheme
    base: Base
    wheel: Ints  # on μ, for r1
    uses_de: bool


@kernel
def _emigrant(rng: Stream, wheel: Ints, order: Ints, i: int) -> int:
    while True:
        k = order[spin(wheel, word(rng))]
        if k != i:
            return k


@kernel
def hybrid_migration(rng: Stream, X: Floats, U: Floats, rows: Ints, host: Hybrid) -> None:
    """Algorithm 3."""
    habitats, control, scheme, base, wheel, uses_de = host
    (N, D), best, count = X.shape, habitats.order[0], 0
    for i in rows:
        r, j_rand = draw_donors(rng, N, i, donors_needed(scheme)), below(rng, D)
        if base == Base.EMIGRATION:
            r = with_first(r, _emigrant(rng, wheel, habitats.order, i))
        lam, F = habitats.immigration[habitats.rank[i]], spread(control.F[i])
        CR, j_rand = (control.CR[i], j_rand) if uses_de else (0.0, -1)
        for j in chunks(D):
            if control.draw == Draw.VARIABLE:
                F = within(control.scale, uniforms(rng))
            immigrates, by_de = chances(rng, lam), crosses(rng, CR, j_rand, j)
            U[i, j] = where(immigrates & by_de, mutant(scheme, X, i, best, r, F, j), X[i, j])
            if habitats.acceptance < 1.0:
                immigrates &= chances(rng, habitats.acceptance)
            count = mark(habitats.marks, count, i, j, immigrates & ~by_de)
    emigrate(rng, habitats, count, X, U)


@compiled
def search(run: Run, s: Settings) -> None:
    """Algorithm 4. Mutation and elites are those of Algorithm 3 of Chen et al. (2016)."""
    rng, box = run.rng, run.box
    X, f = first_population(run, s.population)
    N, D = X.shape
    U, fu, everyone = np.empty((N, D)), np.empty(N), np.arange(N)
    habitats = new_habitats(N, D, Model.LINEAR, s.species, s.immigration, s.donor)
    control, frame = new_control(N, s.scale_draw, s.scale, s.crossover), new_frame(s.pe, N, D)
    plain = untested(habitats)
    hybrid = Hybrid(habitats, control, s.scheme, s.base, plain.wheel, True)
    copying = Hybrid(plain, control, s.scheme, s.base, plain.wheel, False)
    hosts = hybrid, copying if s.rotated == Rotated.COPY else hybrid
    P, shares = np.full(N, 1 / N), np.full(N, 1.0)
    batch = N if s.update == Update.DEFERRED else 1
    while running(run):
        sort(f, habitats.rank, habitats.order)
        draw_parameters(rng, control)
        update_rates(Rates.SPECIES, s.species, s.mutation_rate, P, shares)
        for first in range(0, N, batch):
            end = first + batch
            trials, ranks = U[first:end], habitats.rank[first:end]
            with_covariance(frame, hybrid_migration, rng, X, U, everyone[first:end], hosts)
            mutate(rng, Mutation.UNIFORM, s.mutation_rate, shares, ranks, box, trials)
            if s.elites == 0:
                compete(run, control, s.repair, s.ties, first, X, f, trials, fu[first:end])
        if s.elites > 0:
            repair(rng, s.repair, box, U, X)
            evaluate(run, U, fu)
            keep_elites(rng, Elitism.REPLACE_WORST, habitats.order[: s.elites], X, f, U, fu)
            X, f, U, fu = U, fu, X, f
