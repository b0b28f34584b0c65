"""What the configuration alone decides: the builds, and where their files lie."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bbolab.plan.builds import Build, ScaledStudy
from bbolab.plan.config import Config
from bbolab.plan.scales import ARCHIVE, FULL, QUICK, SMOKE, Scale
from bbolab.plan.selection import Selection
from bbolab.plan.sources import study_of
from bbolab.records.archive import Archive
from bbolab.records.store import Store
from bbolab.refusal import RefusalError

WORK = Path(".snakemake/bbolab")
LOGS, JOBS = WORK / "logs", WORK / "jobs"


@dataclass(frozen=True, eq=False)
class Project:
    """What is known while the Snakefile is read, which is before the targets are known."""

    config: Config
    selection: Selection
    builds: dict[Scale, Build]
    store: Store
    archive: Archive

    @classmethod
    def of(cls, given: Mapping[str, object]) -> "Project":
        """Check the configuration, and fill in its defaults."""
        config = Config.parse(given)
        selection = Selection.of(config)
        builds = {s: Build(s, selection, config) for s in (FULL, QUICK, SMOKE, ARCHIVE)}
        store = Store(config.output / "results" / "records")
        return cls(config, selection, builds, store, Archive(config.archive))

    @property
    def studies(self) -> list[ScaledStudy]:
        """Every study at every scale."""
        return [scaled for build in self.builds.values() for scaled in build.studies.values()]

    @cached_property
    def reused(self) -> Archive | None:
        """The archive, if its cells are taken in place of running them. It has no single curves."""
        cells = study_of(self.config.study).cells if self.config.study else ()
        is_cut = any(cell.whole_budget for cell in cells)
        return self.archive if self.config.reuse and not is_cut else None

    @property
    def is_in_place(self) -> bool:
        """Whether `tables` writes into the archive's own folder, as it does in a checkout."""
        return self.builds[ARCHIVE].results.resolve() == self.archive.root.resolve()

    def build(self, name: str) -> Build:
        """The build whose folders have this name."""
        for build in self.builds.values():
            if build.name == name:
                return build
        raise RefusalError(f"results/{name} belongs to another selection than --config gives.")

    def scaled_study(self, build: str, study: str) -> ScaledStudy:
        """A study in the build of this name."""
        return self.build(build).studies[study]
