"""What makes two runs the same run, and the seeds that follow from it."""

import hashlib
import json
from dataclasses import asdict, dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Self

from bbolab.algorithms import registry
from bbolab.numerics.seeds import Seeds
from bbolab.optimize import behaviour, solve
from bbolab.problems import suites, user
from bbolab.problems.ledger import DECADES
from bbolab.records import versions
from bbolab.studies.experiment import Cell, Task, Variant

_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"))
_benchmark = lru_cache(maxsize=1024)(suites.problem)  # a run changes nothing in its problem


def canonical(value: object) -> str:
    """JSON that is the same text for the same value."""
    return _ENCODER.encode(value)


def short_hash(value: object, length: int) -> str:
    """The first hexadecimal digits of the SHA-256 of a value's canonical JSON."""
    return hashlib.sha256(canonical(value).encode()).hexdigest()[:length]


def base_seed(seed: int, space: str = "") -> str:
    """The name of a base seed. Different spaces, such as calibration's, share no run."""
    return f"{space}-{seed}" if space else str(seed)


@dataclass(frozen=True)
class Experiment:
    """An algorithm on a task under a base seed, whatever a table calls it. Runs count from 1.

    This class runs bbolab's own algorithms and functions. A subclass may supply others.
    """

    variant: Variant
    task: Task
    seed: str
    runs_user_code = False

    @classmethod
    def of(cls, cell: Cell, seed: str) -> Self:
        """The experiment behind a cell. A target that is a decade is read from the decades."""
        task = cell.whole.task
        target = Task.target if task.target in DECADES else float(task.target)
        task = replace(task, target=target, added_noise=float(task.added_noise))
        return cls(cell.variant, task, seed)

    @cached_property
    def configured(self) -> Any:
        """The algorithm with all its settings."""
        return registry.configure(self.variant.method, self.variant.options, self.task.dim)

    @property
    def problem(self) -> Any:
        """The function to minimise."""
        return _benchmark(self.task.suite, self.task.function, self.task.dim)

    @cached_property
    def identity(self) -> dict[str, Any]:
        """Only departures from defaults count, so a new setting keeps old identities."""
        task = asdict(self.task)
        if task["objective"]:
            del task["objective"]["folder"]  # a study may move
            for later in ("arguments", "maximize", "integrality"):
                if not task["objective"][later]:
                    del task["objective"][later]
        return {
            "algorithm": self.configured.module,
            "departures": self.configured.departures,
            "task": {k: v for k, v in task.items() if v != getattr(Task, k, None)},
            "seed": self.seed,
        }

    @cached_property
    def key(self) -> str:
        """The identity as a name."""
        return short_hash(self.identity, 14)

    @property
    def components(self) -> tuple[str, ...]:
        """The modules that do the runs beside `versions.RUNNER`: algorithm, problem, any others."""
        others = [user.__name__] * bool(self.task.observed)
        return self.configured.module, suites.RUNNABLE[self.task.suite].module, *others

    @property
    def is_revalidated(self) -> bool:
        """Whether the code is known to give the bits of its results versions."""
        return all(map(versions.version, (*self.components, versions.RUNNER)))

    @cached_property
    def codes(self) -> list[str]:
        """The names of code that gives these runs' bits. New records go under the first."""
        return [name[:10] for name in versions.names(*self.components)]

    @property
    def code(self) -> str:
        """The name of the code that the runs execute."""
        return self.codes[0]

    def seeds(self, run: int) -> Seeds:
        """Start points and noise are shared by all algorithms; the other draws are their own."""
        task, identity = self.task, self.identity
        return Seeds.derive(
            shared=canonical([self.seed, task.suite, task.function, task.dim, run]),
            own=canonical([identity["algorithm"], identity["departures"]]),
        )

    def is_current(self, record: Path) -> bool:
        """Whether all that a run read, beyond the code that names its folder, is unchanged."""
        return True

    def remeasured_error(self, record: Path) -> float | None:
        """A stored run's error by new measurements, which only a user's noisy objective gets."""
        return None

    def solve(self, run: int) -> solve.Outcome:
        """Do one run."""
        task = self.task
        terms = self.configured, self.problem, task.budget, self.seeds(run), task.target
        if task.observed:
            return behaviour.observe(task.observed, *terms)
        return solve.solve(
            *terms,
            added_noise=task.added_noise,
            resamples=task.resamples,
            patience=task.patience,
            symmetric_noise=task.symmetric_noise,
            shared_noise=task.shared_noise,
            one_by_one=task.one_by_one,
        )
