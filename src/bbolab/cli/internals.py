"""Every use of Snakemake, and of its Slurm executor, that their documentation does not promise.

`versions.py` holds both to the tested minor version. Each use has a test in
`tests/cli/test_internals.py`, which fails when the use stops working.
"""

import logging
import shlex
import traceback
from collections.abc import Callable, Container, Iterable, Iterator
from pathlib import Path
from types import FrameType
from typing import Any

import snakemake_executor_plugin_slurm as slurm_plugin
from snakemake.common import NOTHING_TO_BE_DONE_MSG as NOTHING_TO_DO
from snakemake.logging import logger

from bbolab.plan.request import Request

__all__ = ["NOTHING_TO_DO", "SlurmPlugin", "Snakemake", "evaluates_a_rule", "logger"]

UNLIMITED = 1_000_000  # jobs per timespan, as in the default profile. A lower limit is the user's.
RUNNING_RULES = {"run", "pack"}
# By function and level: a remark on shared file systems, which comes before `schedules` is known,
# and a warning of --report for each file without metadata, which the default profile drops.
MUTED = {("execute_workflow", logging.INFO), ("auto_report", logging.WARNING)}


class Snakemake:
    """Snakemake's `workflow` object. Its properties are known only once the Snakefile is read."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, output = workflow, workflow.output_settings
        self.is_main_process: bool = workflow.is_main_process  # and not a job on a cluster
        self.is_module = not workflow.modifier.is_main_snakefile()
        self.is_dry_run: bool = output.dryrun
        self.is_verbose = bool(output.verbose or output.log_handler_settings)

    @property
    def schedules(self) -> bool:
        """Whether jobs are scheduled, if only in a dry run. Under --dag or --report none is."""
        return self._workflow.scheduling_settings is not None

    @property
    def executes(self) -> bool:
        """Whether jobs will run."""
        return self.schedules and not (self._workflow.dryrun or self._workflow.touch)

    @property
    def on_cluster(self) -> bool:
        """Whether jobs are submitted, and do not run here."""
        return self._workflow.executor_plugin is not None and self._workflow.non_local_exec

    @property
    def local_cores(self) -> int:
        """The cores that may be used where Snakemake runs."""
        settings = self._workflow.resource_settings
        return (settings.local_cores if self.on_cluster else settings.cores) or 1

    @property
    def cuts(self) -> set[str]:
        """The rules at which --until and --omit-from cut the graph."""
        return {*self._workflow.dag_settings.until, *self._workflow.dag_settings.omit_from}

    def request(self) -> Request:
        """What the command line asks for."""
        asked, resources = self._workflow.dag_settings, self._workflow.resource_settings
        named = [*asked.forcerun, *asked.until]  # Snakemake makes these targets too
        return Request(
            targets=tuple(map(str, [*(asked.targets or ["all"]), *named])),
            force=asked.forceall or not RUNNING_RULES.isdisjoint(asked.forcerun),
            on_cluster=self.on_cluster,
            parallel=(resources.nodes if self.on_cluster else resources.cores) or 1,
            # A cut at a rule must see all that rule's jobs.
            whole_graph=bool(self.cuts & {*RUNNING_RULES, "wave"}) or not self.executes,
        )

    def force(self, files: Iterable[Path]) -> None:
        """Make these files again, as --forcerun does."""
        self._workflow.dag.forcefiles.update(map(str, files))

    def set_up_scheduler(self, slurm_executor: type["SlurmPlugin"] | None) -> None:
        """Call it from the first input function, which runs before the scheduler is built."""
        workflow, settings = self._workflow, self._workflow.scheduling_settings
        workflow.execution_settings.use_threads = True  # with any profile: runs share the plan
        limit = settings.max_jobs_per_timespan
        if limit and limit.max_jobs >= UNLIMITED:
            # Under any limit each round sets a timer for another, so the scheduler never rests.
            settings.max_jobs_per_timespan = None
        if self.on_cluster:  # Snakemake itself lifts the limit on cores, for local jobs too
            workflow.register_resource("local_cores", self.local_cores)
        elif settings.subsample is None:  # any run is as good as another, so look at few
            settings.subsample = self.local_cores + 2
        # A plugin under another name would not get the --slurm-* options, or users' profiles.
        if slurm_executor and workflow.executor_plugin.name == "slurm":
            workflow.executor_plugin.executor = slurm_executor

    def listen(self, keeps: Callable[[logging.LogRecord], bool]) -> None:
        """Pass every message through `keeps`, in the thread that sends it."""
        logger.addFilter(lambda record: (record.funcName, record.levelno) not in MUTED)
        logger.addFilter(keeps)

    def forget(self, files: Container[str]) -> None:
        """Free the finished jobs of these files that have left the graph, which take 10 kB each.

        Call it from the scheduler's thread, between two updates of the graph.
        """
        dag, numbers = self._workflow.dag, self._workflow.dag._jobid
        left = (job for job in dag._finished if job not in dag.jobs)
        dropped = [job for job in left if any(file in files for file in job.output)]
        for job in filter(numbers.__contains__, dropped):
            numbers[object()] = numbers.pop(job)  # the next job's number is this table's length
        gone = set(map(id, dropped))
        keepers = (dag, self._workflow.scheduler, dag.job_factory, *dag.dag_processors)
        for table in (table for keeper in keepers for table in vars(keeper).values()):
            if isinstance(table, set):
                table.difference_update([job for job in dropped if job in table])
            elif isinstance(table, list) and not gone.isdisjoint(map(id, table)):
                table[:] = [item for item in table if id(item) not in gone]
            elif isinstance(table, dict) and table is not numbers:
                for key in [k for k, v in list(table.items()) if id(k) in gone or id(v) in gone]:
                    del table[key]


def evaluates_a_rule(frame: FrameType | None) -> bool:
    """Whether Snakemake would report an exception in this frame as a fault of a rule."""
    modules = (caller.f_globals.get("__name__") for caller, _ in traceback.walk_stack(frame))
    return "snakemake.rules" in modules


class SlurmPlugin(slurm_plugin.Executor):
    """The Slurm executor, with what a subclass needs beyond the interface of all executors."""

    def __post_init__(self, test_mode: bool = False) -> None:
        self.executor_settings.status_command = None  # the subclass asks Slurm in its own way
        super().__post_init__()
        self.job_name: str = self.run_uuid  # that of all this invocation's jobs
        self._fallback_partition = ""  # it would guess, and on the wrong cluster

    def get_account_arg(self, job: Any) -> Iterator[str]:
        """Leave it to Slurm to choose the default account, and to refuse a wrong one."""
        accounts = str(job.resources.get("slurm_account") or "").replace(",", " ").split()
        yield f" -A {shlex.quote(accounts[0])}" if accounts else ""

    def partition_of(self, job: Any) -> str:
        """The partition to which a job goes, or nothing for the default one."""
        return "".join(shlex.split(self.get_partition_arg(job))[1:])

    def shorten(self, job: Any, minutes: int | None) -> None:
        """Let a job ask for no more than this time."""
        if minutes and job.resources.get("runtime", 0) > minutes:
            job.resources.runtime = minutes

    def log_of(self, submitted: Any) -> Path:
        """The file that holds what a submitted job prints."""
        return Path(submitted.aux["slurm_logfile"])
