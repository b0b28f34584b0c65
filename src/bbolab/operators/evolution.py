"""One step of differential evolution, for the algorithms that are built on it."""

from bbolab.numerics.jit import Floats, kernel
from bbolab.operators.bounds import Repair, repair
from bbolab.operators.control import Control, inherit_parameters
from bbolab.operators.differential import Scheme, make_trials
from bbolab.operators.selection import Ties, best_of, select
from bbolab.problems.ledger import Run, evaluate


@kernel
def compete(
    run: Run,
    control: Control,
    rule: Repair,
    ties: Ties,
    first: int,
    X: Floats,
    f: Floats,
    U: Floats,
    fu: Floats,
) -> None:
    """Repair and evaluate the trials U, which compete with the rows of X from `first` on."""
    parents, costs = X[first : first + len(U)], f[first : first + len(U)]
    repair(run.rng, rule, run.box, U, parents)
    evaluate(run, U, fu)
    inherit_parameters(control, first, costs, fu, ties)
    select(parents, costs, U, fu, ties)


@kernel
def evolve(
    run: Run,
    scheme: Scheme,
    control: Control,
    rule: Repair,
    ties: Ties,
    first: int,
    X: Floats,
    f: Floats,
    U: Floats,
    fu: Floats,
) -> None:
    """DE/scheme/bin for as many targets, from `first` on, as U and fu have room for."""
    best = 0 if scheme == Scheme.RAND_1 else best_of(f)
    make_trials(run.rng, scheme, X, best, control.F, control.CR, first, U)
    compete(run, control, rule, ties, first, X, f, U, fu)
