"""How a pack tells the progress line, which may be on another machine, of its finished runs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from bbolab.plan.packing import Run
from bbolab.records.files import append


def _name(run: Run) -> str:
    return f"{run.experiment.key}-{run.experiment.code}-{run.number}"


@dataclass(frozen=True)
class Tally:
    """A file with a line for each finished run. Records cannot tell: old ones may lie there."""

    path: Path

    @classmethod
    def beside(cls, file: Path) -> "Tally":
        """That of the pack with this manifest or flag."""
        return cls(file.with_suffix(".tally"))

    def add(self, run: Run) -> None:
        """Enter a run. A failure to do so never costs one."""
        with suppress(OSError):
            append(self.path, f"{_name(run)}\n")

    def finished(self, runs: Sequence[Run]) -> list[Run]:
        """Those of the runs that were entered."""
        try:
            names = set(self.path.read_text(errors="replace").split("\n")[:-1])
        except OSError:
            return []
        return [run for run in runs if _name(run) in names]
