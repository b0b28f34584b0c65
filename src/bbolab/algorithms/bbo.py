"""Generational BBO on real variables. Its published forms differ in their settings alone.

Simon, "Biogeography-based optimization", IEEE Transactions on Evolutionary Computation 12 (2008).
The defaults are those of his later real-coded program.
"""

from typing import NamedTuple

import numpy as np

from bbolab.algorithms.settings import (
    Count,
    Method,
    Population,
    Probability,
    Share,
    require_matrix,
    require_population,
)
from bbolab.numerics.jit import compiled
from bbolab.numerics.random import uniform
from bbolab.operators.bounds import Repair, first_population, repair
from bbolab.operators.covariance import Rotated, new_frame, with_covariance
from bbolab.operators.habitats import Donor, Immigration, Model, Species, new_habitats, untested
from bbolab.operators.migration import Migration, Style, migrate
from bbolab.operators.mutation import (
    Clearing,
    Mutation,
    Rates,
    clear_duplicates,
    mutate,
    update_rates,
)
from bbolab.operators.opposition import Opposite, jump
from bbolab.operators.selection import Elitism, keep_elites, sort
from bbolab.problems.ledger import Run, evaluate, running


class Settings(NamedTuple):
    population: Population = 50
    model: Model = Model.LINEAR
    species: Species = Species.ONE_FEWER
    immigration: Immigration = Immigration.PLAIN
    migration: Style = Style.PLAIN
    pe: Share = 0.0  # the share of covariance-matrix migration
    rotated: Rotated = Rotated.HOST
    mutation: Mutation = Mutation.UNIFORM
    mutation_rate: Probability = 0.01  # m_max, per variable
    mutation_rates: Rates = Rates.FLAT
    repair: Repair = Repair.REDRAW
    elites: Count = 2
    elitism: Elitism = Elitism.IF_BETTER
    duplicates: Clearing = Clearing.VARIABLE
    clear_late: bool = False  # after evaluation, so that a changed habitat keeps its old cost
    jumping_rate: Probability = 0.0  # of a generation of opposite points
    opposite: Opposite = Opposite.WEIGHTED


# Simon's program of 2008, at the population of the later papers.
_2008 = {
    "population": 100,
    "immigration": "scaled",
    "mutation_rate": 0.005,
    "mutation_rates": "species",
    "elitism": "replace-worst",
    "clear_late": True,
}
_RCBBO = {**_2008, "species": "N", "elites": 1, "elitism": "random-slot"}
_PBBO = {**_2008, "model": "sinusoidal", "migration": "perturbing", "mutation": "gaussian"}
# λ and the bound rule are those of Chen's released code.
_CMM = {**_2008, "pe": 0.5, "immigration": "plain", "repair": "reflect", "duplicates": "none"}

METHODS = {
    "bbo": Method("Biogeography-based optimisation on real variables (Simon 2008, 2013)"),
    "rcbbo": Method("Real-coded BBO (Gong, Cai, Ling and Li 2010)", _RCBBO),
    "rcbbo-g": Method("rcBBO with Gaussian mutation", {**_RCBBO, "mutation": "gaussian"}),
    "pbbo": Method("Perturbing BBO (Li et al. 2011), reconstructed", _PBBO),
    "mobbo": Method(
        "Multi-operator BBO (Li and Yin 2012), reconstructed",
        {**_PBBO, "migration": "multi-parent"},
    ),
    "obbo": Method(
        "Oppositional BBO (Ergezer et al. 2009), reconstructed",
        {**_2008, "population": 50, "jumping_rate": 0.3},
    ),
    "cmm-rcbbo": Method("rcBBO with covariance-matrix migration (Chen et al. 2016)", _CMM),
    "cmm-rcbbo-g": Method("The same with Gaussian mutation", {**_CMM, "mutation": "gaussian"}),
    "cmm-pbbo": Method("pBBO with covariance-matrix migration (Chen et al. 2016)", _PBBO | _CMM),
}


def check(s: Settings, dim: int) -> None:
    require_population(s.population, s.elites + 1, f"{s.elites} elites")
    if s.migration == Style.MULTI_PARENT:
        require_population(s.population, 3, "multi-parent migration")
    if s.pe > 0:
        require_matrix(dim, "covariance-matrix migration")


@compiled
def search(run: Run, s: Settings) -> None:
    rng, box = run.rng, run.box
    X, f = first_population(run, s.population)
    N, D = X.shape
    U, fu, everyone, work = np.empty((N, D)), np.empty(N), np.arange(N), np.empty((3, N), np.int64)
    donor = Donor.ROULETTE if s.migration == Style.PLAIN else Donor.ROULETTE_TESTED
    habitats = new_habitats(N, D, s.model, s.species, s.immigration, donor)
    migration, frame = Migration(habitats, s.migration), new_frame(s.pe, N, D)
    copying = Migration(untested(habitats), Style.PLAIN)
    hosts = migration, copying if s.rotated == Rotated.COPY else migration
    P, shares = np.full(N, 1 / N), np.ones(N)
    jumps = s.jumping_rate > 0.0
    while running(run):
        if jumps:
            jump(run, s.opposite, X, f, U, fu, work)
        sort(f, habitats.rank, habitats.order)
        with_covariance(frame, migrate, rng, X, U, everyone, hosts)
        rate = update_rates(s.mutation_rates, s.species, s.mutation_rate, P, shares)
        mutate(rng, s.mutation, rate, shares, habitats.rank, box, U)
        repair(rng, s.repair, box, U, X)
        if not s.clear_late:
            clear_duplicates(rng, s.duplicates, box, U, fu)
        evaluate(run, U, fu)
        keep_elites(rng, s.elitism, habitats.order[: s.elites], X, f, U, fu)
        X, f, U, fu = U, fu, X, f
        if s.clear_late:
            clear_duplicates(rng, s.duplicates, box, X, fu)
        jumps = uniform(rng) < s.jumping_rate
