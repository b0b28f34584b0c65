"""Which files the targets ask for, and which files each step after the runs reads."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bbolab.plan import files
from bbolab.plan.builds import Build, ScaledStudy
from bbolab.plan.project import Project
from bbolab.plan.request import Request
from bbolab.plan.scales import ARCHIVE
from bbolab.plan.targets import APART, DIAGNOSES, FORMER, MARKOV_PAPER, TARGETS, Target
from bbolab.refusal import RefusalError
from bbolab.studies.catalogue import PAPERS


@dataclass(frozen=True, eq=False)
class Goals:
    """The studies and files that a request is about."""

    project: Project
    request: Request

    @property
    def targets(self) -> list[Target]:
        """The targets that are asked for by name."""
        return [target for name, target in TARGETS.items() if name in self.request.targets]

    @cached_property
    def paths(self) -> list[Path]:
        """The files that are asked for by their paths."""
        return [Path(name).resolve() for name in self.request.targets if "/" in name]

    def studies(self, target: Target) -> list[ScaledStudy]:
        """The target's studies that are selected. `papers` replaces a target's list of several."""
        build, archive = self.project.builds[target.scale], self.project.archive
        if build.selection.study:
            names = list(build.studies)
        elif target.exports:
            if not (names := build.selection.papers):
                raise RefusalError("Say what to export: --config papers=NAME, or --study FOLDER.")
        elif target.scale is ARCHIVE:
            names = [*archive.studies(), *self._being_tracked]
            if not names:
                raise RefusalError(f"{archive.root} holds no tracked runs.")
        else:
            papers = build.selection.papers if len(target.studies) > 1 else []
            names = papers or list(target.studies)
        studies = [scaled for scaled in build.studies.values() if scaled.name in names]
        if not studies:
            raise build.selection.nothing(f"the target {target.name}")
        return studies

    def named(self, scaled: ScaledStudy) -> list[Path]:
        """A study's files that are asked for by their paths."""
        folders = (scaled.folder.resolve(), scaled.figure_folder.resolve())
        return [path for path in self.paths if path.parent in folders]

    def rendered(self, build: Build) -> list[ScaledStudy]:
        """The studies that are built whole. Naming a page by its path selects the default ones."""
        targets = [t for t in TARGETS.values() if t.scale is build.scale]
        targets = [t for t in targets if not (t.tracks or t.exports)]
        folder = build.results.resolve()
        is_named = any(path.parent in (folder, folder / "notebooks") for path in self.paths)
        targets = [t for t in targets if t in self.targets] or targets[:is_named]
        return list({scaled.name: scaled for t in targets for scaled in self.studies(t)}.values())

    def tracked(self, study: str) -> Path:
        """The flag that says this invocation has updated a study's archive."""
        return self.request.folder / f"{study}.tracked"

    def archived(self, study: str) -> list[Path]:
        """A study's files in the archive, once any update of them is done."""
        scaled = self.project.builds[ARCHIVE].studies[study]
        paths = (self.project.archive.root / study / path.name for path in scaled.data_files)
        update = [self.tracked(study)] if study in self._being_tracked else []
        return [*(path for path in paths if path.exists()), *update]

    def data(self, scaled: ScaledStudy) -> list[Path]:
        """The files of runs from which a study's verdicts, tables and figures are made."""
        if scaled.scale is not ARCHIVE:
            return scaled.data_files
        return self.archived(scaled.name) if self.project.is_in_place else scaled.csv_files

    def verdict_inputs(self, scaled: ScaledStudy) -> list[Path]:
        """A study's data. Papers and diagnoses also read the tracked runs of other studies."""
        others = (DIAGNOSES, FORMER, *(claim.study for claim in scaled.study.claims))
        related = {DIAGNOSES: (*PAPERS, FORMER), **{name: (name, *others) for name in PAPERS}}
        tracked = {*self.project.archive.studies(), *self._being_tracked}
        tracked &= self.project.builds[ARCHIVE].studies.keys()
        names = [name for name in related.get(scaled.name, ()) if name in tracked]
        paths = [*self.data(scaled), *(file for name in names for file in self.archived(name))]
        return list(dict.fromkeys(paths))

    def outputs(self, scaled: ScaledStudy) -> Iterator[Path]:
        """All that is made of one study."""
        build = self.project.builds[scaled.scale]
        if scaled.scale is not ARCHIVE or not self.project.is_in_place:
            yield from self.data(scaled)
        yield from (*scaled.verdict_files, *scaled.table_files, *scaled.figure_files)
        yield from notebook(build, scaled.name)
        if scaled.name == MARKOV_PAPER:
            yield from files.of_markov(build.results, build.figures)
            yield from notebook(build, "markov")

    def has_findings(self, target: Target) -> bool:
        """Whether a target ends in a page."""
        return any(scaled.name not in APART for scaled in self.studies(target))

    @cached_property
    def _being_tracked(self) -> list[str]:
        return [scaled.name for t in self.targets if t.tracks for scaled in self.studies(t)]


def notebook(build: Build, name: str) -> list[Path]:
    """A notebook's files, if the build has it."""
    if name not in build.notebooks:
        return []
    return [build.results / "notebooks" / f"{name}.{kind}" for kind in ("ipynb", "html")]
