"""One invocation of the workflow: it makes the plan, answers the rules, and reports progress."""

import atexit
import gc
import logging
import shutil
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

from snakemake_interface_logger_plugins.common import LogEvent

from bbolab.cli import captions, interrupts, lock, slurm
from bbolab.cli.executor import UnattendedSlurm
from bbolab.cli.internals import Snakemake, logger
from bbolab.cli.progress import OURS, Progress, stamped
from bbolab.cli.summary import summary
from bbolab.plan.builds import ScaledStudy
from bbolab.plan.packing import Pack
from bbolab.plan.plan import Plan
from bbolab.plan.project import WORK, Project
from bbolab.plan.sources import study_of
from bbolab.plan.targets import TARGETS
from bbolab.refusal import RefusalError
from bbolab.steps import forked, user_code
from bbolab.steps.compute import ABANDONED
from bbolab.steps.verify import Verification

GO_ON = "Every finished run is kept: the same command goes on from here."


@contextmanager
def refusing() -> Iterator[None]:
    """Show a refusal as its one message, not as a traceback through Snakemake."""
    try:
        yield
    except (ValueError, OSError) as error:
        sys.exit(f"bbolab: {error}")


def _say(text: str) -> None:
    logger.info(text, extra=OURS)


class Controller:
    """`workflow` is Snakemake's object of that name.

    As a module of another workflow, it leaves that workflow's messages and executor as they are.
    """

    def __init__(self, workflow: Any, config: Mapping[str, object]) -> None:
        gc.set_threshold(100_000)  # the graph is millions of objects, few of them garbage
        self._snakemake = snakemake = Snakemake(workflow)
        self.stop = threading.Event()  # set by Ctrl-C; long jobs look at it between runs
        self._progress = Progress(self._summary, snakemake.is_dry_run)
        self._has_started, self._ended = False, threading.Event()
        with refusing():
            self.project = project = Project.of(config)
            if snakemake.is_module and not project.config.targets:
                raise RefusalError(
                    'A module needs the config key targets, as in config: {"targets": "quick"}. '
                    f"The targets are: {', '.join(TARGETS)}."
                )
            if snakemake.is_main_process and project.config.study:
                user_code.check(study_of(project.config.study))
        self.verification = Verification(project.config, project.selection, _say, self.stop)
        if snakemake.is_main_process:
            snakemake.listen(self._hear)

    # For the rules

    @property
    def studies(self) -> list[ScaledStudy]:
        """The studies for which rules are made. A job on a cluster needs none of those."""
        return self.project.studies if self._snakemake.is_main_process else []

    @cached_property
    def plan(self) -> Plan:
        """The jobs. Only input functions may ask: the targets are not known before."""
        snakemake = self._snakemake
        if not snakemake.is_main_process:  # it asks only because its manifest is gone
            raise RuntimeError(ABANDONED)
        request = snakemake.request()
        request = replace(request, targets=tuple(self.project.config.targets) or request.targets)
        with refusing():
            if snakemake.executes:
                self._take_over()
            if self._is_terse:
                threading.Thread(target=self._say_progress, daemon=True).start()
            if snakemake.executes and request.targets == ("tables",):
                forked.start()  # it has no runs, so the steps' imports need not wait for the plan
            plan = Plan.of(self.project, request)
            if not snakemake.is_dry_run:
                captions.write(plan.studies)
        if snakemake.executes and plan.stale and not plan.jobs.runs:  # the steps come at once
            forked.start()
        snakemake.force(plan.stale)
        self._progress.follow(plan.jobs)
        if damaged := plan.jobs.damaged:
            logger.warning(f"Damaged records are run again: {len(damaged)}, such as {damaged[0]}")
        if snakemake.executes:
            atexit.register(shutil.rmtree, plan.request.folder, ignore_errors=True)
        return plan

    def files_of(self, target: str) -> list[Path]:
        """All that a target makes."""
        if (named := self.project.config.targets) and target not in named:
            self._refuse_unplanned(f"The target {target}")
        return self.plan.target_inputs(TARGETS[target])

    def runs_of(self, scaled: ScaledStudy, reusing: bool = True) -> list[Path]:
        """The flags for which a study must wait, if it lacks runs."""
        if self.project.config.targets and scaled not in self.plan.studies:
            self._refuse_unplanned(str(scaled.folder))
        return self.plan.runs_done if self.plan.waits(scaled, reusing) else []

    def sample(self) -> list[str]:
        """Draw the sample of `verify`, so that it is refused before any job starts."""
        if self.plan and not self.verification.sample:
            with refusing():
                self.verification.prepare()
        return []

    def pack(self, flag: Path) -> Pack:
        """The runs of a packed job. A cluster job reads them from its manifest, a JSON file."""
        if self._snakemake.is_main_process:
            return self.plan.jobs.packs[str(flag)]
        return Pack.read(flag.with_suffix(".json"))

    @property
    def local_cores(self) -> int:
        """The cores that may be used where Snakemake runs."""
        return self._snakemake.local_cores

    @property
    def compile_threads(self) -> int:
        """On a cluster, two fit any node and start soon."""
        return 16 if self._snakemake.is_main_process and not self._snakemake.on_cluster else 2

    def finish(self, success: bool) -> None:
        """Say where to look, or how to go on."""
        if success:
            _say(f"Done.\n{self._summary()}".strip())
        elif self.plan.jobs.runs:
            logger.warning(GO_ON)
        self._ended.set()

    # Before the jobs run

    def _refuse_unplanned(self, what: str) -> NoReturn:
        sys.exit(
            f"bbolab: {what} is asked for, but the config key targets names only "
            f"{', '.join(self.project.config.targets)}. Add its target there."
        )

    def _take_over(self) -> None:
        """Lock the folder, and see to it that no job of an earlier invocation or this one stays."""
        lock.hold(WORK / "claims")  # where version 0.1 looks for lock files too
        slurm.cancel_remembered()
        atexit.register(slurm.cancel_remembered)
        self._snakemake.set_up_scheduler(None if self._snakemake.is_module else UnattendedSlurm)
        # A run that ends waits this long for the scheduler. With many runs, switching costs more.
        sys.setswitchinterval(min(0.00025 * self.local_cores, 0.005))

    # While they run

    @property
    def _is_terse(self) -> bool:
        snakemake = self._snakemake
        return snakemake.schedules and not (snakemake.is_verbose or snakemake.is_module)

    def _hear(self, record: logging.LogRecord) -> bool:
        """Follow Snakemake's events, which unlike its hooks no option switches off."""
        fields = vars(record)
        event, has_plan = fields.get("event"), "plan" in vars(self)
        if event == LogEvent.JOB_INFO and fields["is_checkpoint"] and self._has_started:
            self._snakemake.forget(self.plan.jobs.singles)
        elif event == LogEvent.JOB_STARTED and has_plan and not self._has_started:
            self._has_started = True
            interrupts.watch(self.stop)
            if self.plan.jobs.runs:
                _say(stamped(self._progress.to_do()))
        return self._progress.filter(record) if self._is_terse else True

    def _say_progress(self) -> None:
        while not (self._ended.is_set() or self.stop.wait(1)):
            if line := self._progress.due():
                _say(stamped(line))
        if not self._ended.is_set():
            _say(stamped("Stopping, when the work under way has ended"))

    def _summary(self) -> str:
        return "" if self._snakemake.cuts else "\n".join(summary(self.plan.goals))
