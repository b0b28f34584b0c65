"""One invocation's plan: its jobs, what is out of date, and the inputs of the rules."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from bbolab import locations, provenance
from bbolab.plan import files, hashes, refusals
from bbolab.plan.builds import Build, ScaledStudy, needs_of
from bbolab.plan.goals import Goals, notebook
from bbolab.plan.hashes import InputHash
from bbolab.plan.jobs import Jobs, plan_jobs
from bbolab.plan.packing import Need
from bbolab.plan.project import Project
from bbolab.plan.request import Request
from bbolab.plan.scales import ARCHIVE, FULL
from bbolab.plan.targets import APART, Target
from bbolab.records.store import Store
from bbolab.studies.catalogue import load
from bbolab.user.study import read_study
from bbolab.user.study import state as state_of_user_study
from bbolab.verdicts.files import trial_files

PACKED_RUNS_PER_JOB = 500
USER_RUNS_PER_JOB = 50  # of a user's Python code, which is slow


@dataclass(frozen=True, eq=False)
class Plan:
    """Planning writes nothing to the output folder, so a dry run leaves no trace there."""

    project: Project
    request: Request
    goals: Goals
    # Remembered, so that the page shows the studies from which its inputs were chosen.
    _reported: dict[Build, list[ScaledStudy]] = field(default_factory=dict)

    @classmethod
    def of(cls, project: Project, request: Request) -> "Plan":
        """Work out the whole plan now, so that bad input is refused before any job starts."""
        plan = cls(project, request, Goals(project, request))
        refusals.check(plan.goals)
        provenance.closure(*hashes.STEPS.values())  # reads the source before any step imports it
        _ = plan.jobs, plan.stale
        return plan

    # The runs

    def _not_reused(self, needs: list[Need]) -> list[Need]:
        reused = self.project.reused
        return [need for need in needs if not (reused and reused.reusable(*need))]

    def _lacks_runs(self, scaled: ScaledStudy) -> bool:
        survey = self.project.store.survey
        needs = self._not_reused(needs_of(scaled))
        return self.request.force or any(any(survey(e, range(1, n + 1))) for e, n in needs)

    @cached_property
    def _asked(self) -> tuple[list[ScaledStudy], dict[Path, ScaledStudy]]:
        """The studies to build, and the tables and figures that are made without their study."""
        goals = self.goals
        whole = {s.folder for t in goals.targets for s in goals.studies(t)}
        whole |= {s.folder for b in self.project.builds.values() for s in goals.rendered(b)}
        studies: list[ScaledStudy] = []
        singles: dict[Path, ScaledStudy] = {}
        for scaled in self.project.studies:
            exports = [path.name for path in scaled.export_files]
            named = [path for path in goals.named(scaled) if path.name not in exports]
            alone = {path: name for path in named if (name := files.output_of(scaled, path))}
            has_rule = any(scaled.rule(step) in self.request.targets for step in files.STEPS)
            if scaled.folder in whole or has_rule or len(alone) < len(named):
                studies.append(scaled)
            elif alone and scaled.scale is not ARCHIVE and self._lacks_runs(scaled):
                singles |= {path: scaled.narrowed(name) for path, name in alone.items()}
            elif alone:
                studies.append(scaled)
        return studies, singles

    @cached_property
    def _exported(self) -> list[ScaledStudy]:
        goals, studies = self.goals, self.project.builds[FULL].studies.values()
        named = [s for s in studies if any(f.resolve() in goals.paths for f in s.export_files)]
        return [*named, *(s for t in goals.targets if t.exports for s in goals.studies(t))]

    @cached_property
    def jobs(self) -> Jobs:
        """A job for every missing run, or for every pack of them."""
        studies, singles = self._asked
        studies = [scaled for scaled in studies if scaled.scale is not ARCHIVE]
        wanted = [
            (scaled, self._not_reused(needs_of(scaled))) for scaled in (*studies, *singles.values())
        ]
        # The archive has no single curves, so an export reuses nothing.
        wanted += [(scaled, needs_of(scaled)) for scaled in self._exported]
        by_size: dict[tuple[int | None, bool], list[Need]] = defaultdict(list)
        for scaled, needs in wanted:
            user_runs = sum(runs for experiment, runs in needs if experiment.runs_user_code)
            for need in needs:
                size = self._user_size(user_runs) if need[0].runs_user_code else self._size(scaled)
                by_size[size, need[0].runs_user_code].append(need)
        groups = [(size, needs) for (size, _), needs in by_size.items()]
        return plan_jobs(self.project.store, groups, self.request)

    def _size(self, scaled: ScaledStudy) -> int | None:
        on_cluster = self.request.on_cluster
        usual = PACKED_RUNS_PER_JOB if on_cluster or scaled.scale.packed else 1
        size = self.project.config.runs_per_job or usual
        return size if size > 1 or on_cluster else None

    def _user_size(self, runs: int) -> int:
        """The runs in a job of a user's code. Each job starts a process, so there are few."""
        if (chosen := self.project.config.runs_per_job) or self.request.on_cluster:
            return chosen or USER_RUNS_PER_JOB
        return min(math.ceil(runs / (2 * self.request.parallel)), USER_RUNS_PER_JOB)

    @cached_property
    def compiled(self) -> Path:
        """The flag file that is made when the runs' code is compiled."""
        return self.request.folder / "compiled"

    @property
    def runs_done(self) -> list[Path]:
        """The flag files that are made when no run is missing."""
        return [self.request.folder / f"track{k}.done" for k in range(len(self.jobs.tracks))]

    def waits(self, scaled: ScaledStudy, reusing: bool = True) -> bool:
        """Whether a job makes a run that this study needs."""
        needs = self._not_reused(needs_of(scaled)) if reusing else needs_of(scaled)
        return any(experiment.key in self.jobs.experiments for experiment, _ in needs)

    @property
    def studies(self) -> list[ScaledStudy]:
        """The studies that are built or exported."""
        return [*self._asked[0], *self._exported]

    def single_output(self, path: Path) -> ScaledStudy | None:
        """A study cut down to a table or figure that is named by its path, if it lacks runs."""
        return self._asked[1].get(path.resolve())

    def has_single_outputs(self, scaled: ScaledStudy) -> bool:
        """Whether some of the study's tables or figures are made one by one."""
        return any(single.folder == scaled.folder for single in self._asked[1].values())

    # What is out of date, although its files are there

    def input_hash(self, step: str, scaled: ScaledStudy) -> InputHash:
        """The code and the settings behind the outputs of one of a study's steps."""
        if step in ("runs", "export"):
            handed = [Store.__module__, *[hashes.WARNINGS] * (step == "runs" and scaled.is_users)]
            return InputHash.of(step, scaled.folder, *handed, state=self._state_of_runs(scaled))
        if step == "workbook":
            return InputHash.of(step, scaled.folder)
        declaration = (read_study if scaled.is_users else load).__module__
        return InputHash.of(step, scaled.folder, declaration)

    def _state_of_runs(self, scaled: ScaledStudy) -> list[object]:
        reused = self.project.reused
        state = [scaled.is_users and state_of_user_study(scaled.study)]
        state += [[c.label, c.variant.method, c.runs, c.task.target] for c in scaled.cells]
        for experiment, runs in needs_of(scaled):
            tracked = reused and reused.reusable(experiment, runs)
            state.append([experiment.key, experiment.code, tracked and tracked.runs])
        return state

    def shared_hash(self, step: str, build: Build) -> InputHash:
        """The same for the Markov model, or for the findings or the page, which join studies."""
        names = [scaled.name for scaled in self.reported(build)] if step != "markov" else []
        return InputHash.of(step, build.results, state=names)

    def notebook_hash(self, name: str, build: Build) -> InputHash:
        """The same for a notebook."""
        sources = files.of_notebook(locations.notebooks().get(name, locations.USER_NOTEBOOK))
        modules = sorted({module for path in sources for module in provenance.of_notebook(path)})
        return InputHash.of("notebook", build.results / "notebooks", *modules, name=name)

    def _hashes_after_runs(self, scaled: ScaledStudy) -> list[InputHash]:
        made = {"verdicts": True, "tables": scaled.table_files, "figures": scaled.figure_files}
        made["population"] = scaled.snapshots and scaled.scale is not ARCHIVE
        return [self.input_hash(step, scaled) for step, outputs in made.items() if outputs]

    @cached_property
    def stale(self) -> list[Path]:
        """An output of each job that must run, whatever the times of its files say."""
        (studies, singles), goals = self._asked, self.goals
        collected = [scaled for scaled in studies if scaled.scale is not ARCHIVE]
        paths = [s.folder / hashes.file("runs") for s in collected if self.waits(s)]
        paths += [s.folder / hashes.file("export") for s in self._exported if self.waits(s, False)]
        checks = [self.input_hash("runs", scaled) for scaled in collected]
        checks += [self.input_hash("export", scaled) for scaled in self._exported]
        for scaled in studies:
            checks += self._hashes_after_runs(scaled)
            checks += [self.input_hash("workbook", scaled)] * scaled.workbook_file.exists()
            # `judge` is one rule for all studies, and cannot declare these.
            if not all((scaled.folder / name).exists() for name in trial_files(scaled.study)):
                paths += scaled.verdict_files
        for build in self.project.builds.values():
            checks += [self.shared_hash("markov", build)] * (build.results / "markov").exists()
            if goals.rendered(build):
                made = {path.stem for path in build.results.glob("notebooks/*")}
                checks += [self.notebook_hash(n, build) for n in build.notebooks if n in made]
                checks += [self.shared_hash(step, build) for step in ("findings", "page")]
                if not all(map(Path.exists, files.of_page(self.reported(build), build))):
                    paths.append(build.results / hashes.file("page"))
        for path, scaled in singles.items():
            paths += [folder / path.name for folder in (scaled.folder, scaled.figure_folder)]
        return paths + [check.path for check in checks if not check.is_met()]

    # The findings

    def reported(self, build: Build) -> list[ScaledStudy]:
        """The studies on the page: those asked for, and any that are there and up to date."""
        if build not in self._reported:
            asked = {scaled.name for scaled in self.goals.rendered(build)}
            studies = (scaled for scaled in build.studies.values() if scaled.name not in APART)
            self._reported[build] = [s for s in studies if s.name in asked or self._is_built(s)]
        return self._reported[build]

    def _is_built(self, scaled: ScaledStudy) -> bool:
        made = [*scaled.verdict_files, *scaled.table_files]
        collected = scaled.folder / hashes.file("runs")
        if scaled.scale is not FULL or not all(map(Path.exists, [collected, *made])):
            return False
        is_fresh = all(path.stat().st_mtime >= collected.stat().st_mtime for path in made)
        checks = [self.input_hash("runs", scaled), *self._hashes_after_runs(scaled)]
        return is_fresh and all(check.is_met() for check in checks)

    def findings_inputs(self, build: Build) -> list[Path]:
        """What `replication.csv` and the report join."""
        studies = self.goals.rendered(build)
        return [file for scaled in studies for file in (*scaled.verdict_files, *scaled.table_files)]

    def page_inputs(self, build: Build) -> list[Path]:
        """What the page links to."""
        outputs = [
            file for scaled in self.goals.rendered(build) for file in self.goals.outputs(scaled)
        ]
        overview = notebook(build, "overview") if len(self.reported(build)) > 1 else []
        return [*(build.results / name for name in files.FINDINGS), *outputs, *overview]

    def target_inputs(self, target: Target) -> list[Path]:
        """All that a target makes."""
        goals, build = self.goals, self.project.builds[target.scale]
        if target.tracks:
            return [goals.tracked(scaled.name) for scaled in goals.studies(target)]
        if target.exports:
            return [f for s in goals.studies(target) for f in (*s.export_files, s.workbook_file)]
        if goals.has_findings(target):
            return [build.results / "index.html", *self.page_inputs(build)]
        return [file for scaled in goals.studies(target) for file in goals.outputs(scaled)]
