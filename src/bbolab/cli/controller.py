"""The one place that touches Snakemake's API: it reads the command line and sets the scheduler."""

import atexit
import gc
import logging
import re
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

from bbolab.cli import interrupts, lock, memory, slurm
from bbolab.cli.progress import Progress, stamped
from bbolab.cli.summary import summary
from bbolab.plan.builds import ScaledStudy
from bbolab.plan.packing import Pack
from bbolab.plan.plan import Plan
from bbolab.plan.project import WORK, Project
from bbolab.plan.request import Request
from bbolab.plan.sources import study_of
from bbolab.steps import forked, user_code
from bbolab.steps.verify import Verification

UNLIMITED = 1_000_000  # jobs per timespan, as in the default profile. A lower limit is the user's.
RUNNING_RULES = {"run", "pack"}
REFUSAL = re.compile(r"sbatch failed. The error message was '(.*?)'\.\n", re.DOTALL)
GO_ON = "Every finished run is kept: the same command goes on from here."


@contextmanager
def refusing() -> Iterator[None]:
    """Show a refusal as its one message, not as a traceback through Snakemake."""
    try:
        yield
    except (ValueError, OSError) as error:
        sys.exit(f"bbolab: {error}")


class Controller:
    """One invocation. `workflow` is Snakemake's object of that name."""

    def __init__(self, workflow: Any, config: Mapping[str, object]) -> None:
        gc.set_threshold(100_000)  # the graph is millions of objects, few of them garbage
        self._workflow, output = workflow, workflow.output_settings
        self.stop = threading.Event()  # set by Ctrl-C; long jobs look at it between runs
        self._is_terse = not (output.verbose or output.log_handler_settings)
        self._progress = Progress(self._summary, output.dryrun)
        self._monitor, self._slurm_run = slurm.QueueMonitor(), ""
        self._has_started = self._was_refused = False
        self._ended = threading.Event()
        with refusing():
            self.project = project = Project.of(config)
            if workflow.is_main_process and project.config.study:
                user_code.check(study_of(project.config.study))
        self.verification = Verification(project.config, project.selection, logger.info, self.stop)
        if workflow.is_main_process:
            logger.addFilter(self._overhear)

    # For the rules

    @property
    def studies(self) -> list[ScaledStudy]:
        """The studies for which rules are made. A job on a cluster needs none of those."""
        return self.project.studies if self._workflow.is_main_process else []

    @cached_property
    def plan(self) -> Plan:
        """The jobs. Only input functions may ask: the targets are not known before."""
        workflow = self._workflow
        with refusing():
            if self._executes:
                lock.hold(WORK / "claims")  # where version 0.1 looks for lock files too
                self._set_scheduler()
            if workflow.scheduling_settings is not None and self._is_terse:
                self._repeat(self._say_progress, lambda: 1)
            request = self._request()
            if self._executes and request.targets == ("tables",):
                forked.start()  # it has no runs, so the steps' imports need not wait for the plan
            plan = Plan.of(self.project, request)
        if self._executes and plan.stale and not plan.jobs.runs:  # the steps come at once
            forked.start()
        workflow.dag.forcefiles.update(map(str, plan.stale))  # as --forcerun does
        self._progress.follow(plan.jobs)
        if damaged := plan.jobs.damaged:
            logger.warning(f"Damaged records are run again: {len(damaged)}, such as {damaged[0]}")
        if self._executes:
            atexit.register(shutil.rmtree, plan.request.folder, ignore_errors=True)
        return plan

    def sample(self) -> list[str]:
        """Draw the sample of `verify`, so that it is refused before any job starts."""
        if self.plan and not self.verification.sample:
            with refusing():
                self.verification.prepare()
        return []

    def pack(self, flag: Path) -> Pack:
        """The runs of a packed job. A cluster job reads them from its manifest, a JSON file."""
        if self._workflow.is_main_process:
            return self.plan.jobs.packs[str(flag)]
        return Pack.read(flag.with_suffix(".json"))

    def granted(self, rule: str, minutes: int) -> int:
        """At most the partition's time limit, since Slurm would keep a longer job queued."""
        return min(minutes, self._time_limits.get(rule) or minutes)

    @property
    def local_cores(self) -> int:
        """The cores that may be used where Snakemake runs."""
        settings = self._workflow.resource_settings
        return (settings.local_cores if self._on_cluster else settings.cores) or 1

    def finish(self, success: bool) -> None:
        """Say where to look, or how to go on."""
        if success:
            logger.info(f"Done.\n{self._summary()}".strip())
        elif self.plan.jobs.runs:
            logger.warning(GO_ON)
        self._ended.set()

    # Reading the command line

    @property
    def _executes(self) -> bool:
        """Whether jobs will run. They do not under --dry-run, --touch, --dag or --summary."""
        workflow = self._workflow
        return workflow.scheduling_settings is not None and not (workflow.dryrun or workflow.touch)

    @property
    def _on_cluster(self) -> bool:
        workflow = self._workflow
        return workflow.executor_plugin is not None and workflow.non_local_exec

    def _request(self) -> Request:
        asked, resources = self._workflow.dag_settings, self._workflow.resource_settings
        named = map(str, [*asked.forcerun, *asked.until])  # Snakemake makes these targets too
        # These cut the graph at a rule, and so must see all that rule's jobs.
        is_cut = not {*RUNNING_RULES, "wave"}.isdisjoint([*asked.until, *asked.omit_from])
        return Request(
            targets=tuple(map(str, [*(asked.targets or ["all"]), *named])),
            force=asked.forceall or not RUNNING_RULES.isdisjoint(asked.forcerun),
            on_cluster=self._on_cluster,
            parallel=(resources.nodes if self._on_cluster else resources.cores) or 1,
            whole_graph=is_cut or not self._executes,
        )

    @cached_property
    def _time_limits(self) -> dict[str, int | None]:
        workflow = self._workflow
        if not (workflow.is_main_process and self._on_cluster):
            return {}
        settings, limits = workflow.resource_settings, {}
        for rule in ("compile", "pack"):
            sources = (settings.overwrite_resources.get(rule), settings.default_resources)
            named = (s["slurm_partition"] for s in sources if s and "slurm_partition" in s)
            partition = next((str(getattr(p, "raw", p)).strip("'\"") for p in named), None)
            limits[rule] = slurm.time_limit(partition)
        return limits

    # Setting the scheduler, which is built after the first input function has run

    def _set_scheduler(self) -> None:
        workflow, settings = self._workflow, self._workflow.scheduling_settings
        workflow.execution_settings.use_threads = True  # with any profile: runs share this plan
        # A run that ends waits this long for the scheduler. With many runs, switching costs more.
        sys.setswitchinterval(min(0.00025 * self.local_cores, 0.005))
        limit = settings.max_jobs_per_timespan
        if limit and limit.max_jobs >= UNLIMITED:
            # Under any limit each round sets a timer for another, so the scheduler never rests.
            settings.max_jobs_per_timespan = None
        if self._on_cluster:  # Snakemake itself lifts the limit on cores, for local jobs too
            workflow.register_resource("local_cores", self.local_cores)
        elif settings.subsample is None:  # any run is as good as another, so look at few
            settings.subsample = self.local_cores + 2

    # While the jobs run

    def _overhear(self, record: logging.LogRecord) -> bool:
        """A filter on Snakemake's logger, which unlike its hooks no option switches off."""
        text, fields = str(record.msg), vars(record)
        if fields.get("event") == LogEvent.JOB_INFO and fields["is_checkpoint"] and self._executes:
            memory.forget_dropped_runs(self._workflow.dag, self._workflow.scheduler)
        elif fields.get("event") == LogEvent.JOB_STARTED and not self._has_started:
            self._has_started = True
            interrupts.watch(self.stop)
            if self.plan.jobs.runs:
                logger.info(stamped(self._progress.to_do()))
        elif text.startswith("SLURM run ID: "):
            self._slurm_run = text.rpartition(" ")[2]
            atexit.register(slurm.cancel, self._slurm_run)
            self._repeat(self._look_at_queue, lambda: min(self._status_pause, 30))
        elif refusal := REFUSAL.search(str(fields.get("rule_msg"))):
            self._on_refusal(refusal[1])
            return not self._is_terse
        return self._progress.filter(record) if self._is_terse else True

    def _repeat(self, action: Callable[[], None], pause: Callable[[], float]) -> None:
        def repeat() -> None:
            while not self._ended.wait(pause()):
                action()

        threading.Thread(target=repeat, daemon=True).start()

    def _say_progress(self) -> None:
        if line := self._progress.due():
            logger.info(stamped(f"{line} ({self._monitor.note})" if self._monitor.note else line))

    def _on_refusal(self, reason: str) -> None:
        """Trying again at once, with twice the resources, would only be refused again."""
        if not self._was_refused:
            self._was_refused = True
            logger.warning(
                f"Slurm refused a job: {reason}\nNo more are submitted, and those in the queue "
                "finish. If you may queue only N jobs at a time, add --jobs N."
            )
            self._workflow.scheduler.exit_gracefully()

    @property
    def _status_pause(self) -> float:
        """The seconds between the executor's status queries, which it lengthens as it goes."""
        scheduler = self._workflow.scheduler
        remote = [job for job in tuple(scheduler.running) if not job.is_local] if scheduler else []
        return scheduler.get_executor(remote[0]).next_seconds_between_status_checks if remote else 1

    def _look_at_queue(self) -> None:
        if not (scheduler := self._workflow.scheduler):
            return
        waiting = sum(not job.is_local for job in tuple(scheduler.running))
        jobs = slurm.queue(self._slurm_run) if waiting else []
        patience = 20 + 2 * self._status_pause + self._workflow.execution_settings.latency_wait
        cause = self._monitor.look(
            jobs, waiting, scheduler.finished_jobs, time.monotonic(), patience
        )
        if cause:
            self._ended.set()
            scheduler.executor_error_callback(WorkflowError(cause))

    def _summary(self) -> str:
        asked = self._workflow.dag_settings
        return "" if asked.until or asked.omit_from else "\n".join(summary(self.plan.goals))
