"""The record of one run: a JSON file that carries its own checksum."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bbolab.records.files import write_atomically
from bbolab.records.identity import Experiment, canonical, short_hash

FORMAT = 1


class DamagedRecordError(ValueError):
    """A record is cut short, altered, or in another format."""


@dataclass(frozen=True)
class Record:
    """Everything that is kept of a run. It holds no time, host or name from a table."""

    identity: dict[str, Any]
    run: int
    settings: dict[str, Any]
    error: float
    measured: float | None  # what the algorithm saw under added noise, or `Task.observed`
    x: list[float]
    evaluations: int
    target: float
    evaluations_to_target: int | None
    decades: list[int]
    curve: list[float]

    @classmethod
    def compute(cls, experiment: Experiment, run: int) -> "Record":
        """Do the run."""
        outcome = experiment.solve(run)
        reached = outcome.evaluations_to_target
        return cls(
            identity=experiment.identity,
            run=run,
            settings=dict(experiment.configured.settings),
            error=float(outcome.error),
            measured=outcome.measured,
            x=outcome.x.tolist(),
            evaluations=int(outcome.evaluations),
            target=experiment.task.target,
            evaluations_to_target=None if reached is None else int(reached),
            decades=outcome.decades.tolist(),
            curve=outcome.curve.tolist(),
        )

    @classmethod
    def read(cls, path: Path) -> "Record":
        """Load a record, or raise `DamagedRecordError`."""
        if (body := _body(path.read_bytes())) is None:
            raise DamagedRecordError(f"The record {path} is damaged.")
        return cls(**json.loads(body))

    def write(self, path: Path) -> None:
        """Store the record; no reader ever sees half of it."""
        body = canonical(vars(self))
        write_atomically(path, f"{_header(body.encode()).decode()}\n{body}}}\n")

    @property
    def digest(self) -> str:
        """A short hash of all but `settings`, to which later versions may add defaults."""
        return short_hash({k: v for k, v in vars(self).items() if k != "settings"}, 10)


def is_intact(path: Path) -> bool:
    """Whether the file holds a whole record of this format."""
    return _body(path.read_bytes()) is not None


def _header(body: bytes) -> bytes:
    checksum = hashlib.sha256(body).hexdigest()
    return f'{{"format":{FORMAT},"sha256":"{checksum}","record":'.encode()


def _body(content: bytes) -> bytes | None:
    header, _, rest = content.partition(b"\n")
    body = rest[:-2]
    return body if rest.endswith(b"}\n") and header == _header(body) else None
