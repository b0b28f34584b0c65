"""The Slurm executor, extended so that a workflow finishes with nobody watching.

The original asks for its jobs in a way that misses some, forgets them all when Slurm does not
answer, waits for ever for a preempted job, and counts an outage as a failure of the job.
"""

import asyncio
import os
import re
import threading
from collections import Counter
from collections.abc import AsyncIterator
from typing import Any

from snakemake_interface_common.exceptions import WorkflowError
from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo

from bbolab.cli import slurm
from bbolab.cli.internals import SlurmPlugin

NO_ANSWER = "Slurm does not answer"
ASK_FOR_LESS = (
    "Ask for less, as in --set-resources pack:runtime=60 compile:runtime=20 compile:mem_mb=2000, "
    "or for another partition or account."
)


def _cluster_of(job: Any) -> str:
    named = (job.resources.get(key) for key in ("cluster", "clusters", "slurm_cluster"))
    return str(next(filter(None, named), ""))


class UnattendedSlurm(SlurmPlugin):
    """Waits for what passes by itself, and stops the workflow at once for what does not."""

    def __init__(self, workflow: Any, logger: Any) -> None:
        # Where Snakemake is itself a job, its jobs must not inherit that job's resources.
        self._own_job = os.environ.get("SLURM_JOB_ID")
        for name in [name for name in os.environ if name.startswith("SLURM_")]:
            if self._own_job and name not in ("SLURM_CONF", "SLURM_CLUSTERS"):
                del os.environ[name]
        self._deferred: list[Any] = []  # jobs to submit after the next look at the queue
        self._limits: dict[str, dict[str, int | None]] = {}  # by cluster and partition
        self._hopeless: set[str] = set()  # the jobs that seemed so at the last look
        self._refusals_while_idle = 0
        self._said: set[str] = set()
        self._lock = threading.Lock()  # jobs are submitted from several threads
        self._ended = threading.Event()
        super().__init__(workflow, logger)

    # Submitting

    def run_jobs(self, jobs: list[Any]) -> None:
        """Note the jobs' name first, so that they can be cancelled after a crash."""
        for cluster in set(map(_cluster_of, jobs)):
            slurm.remember(cluster, self.job_name)
        all(map(self._fit, jobs))  # job arrays do not pass through `run_job`
        super().run_jobs(jobs)

    def run_job(self, job: Any) -> None:
        """Submit a job, unless others are waiting for their turn."""
        if self._ended.is_set() or self._deferred or not self._fit(job):
            self._deferred.append(job)
        else:
            super().run_job(job)

    def additional_general_args(self) -> str:
        """Do the work without `srun`, which fails in an outage. Only job arrays need it."""
        is_array = self.executor_settings.array_jobs
        return super().additional_general_args() if is_array else "--executor local"

    def _fit(self, job: Any) -> bool:
        """Cut a job's time to what its partitions grant. False if that is not known yet."""
        if not self._knows(cluster := _cluster_of(job)):
            return False
        partitions = self.partition_of(job) or os.environ.get("SBATCH_PARTITION", "")
        limits = filter(None, map(self._limits[cluster].get, partitions.split(",")))
        self.shorten(job, min(limits, default=None))
        return True

    def _knows(self, cluster: str) -> bool:
        """Whether a cluster has told us its time limits, now or earlier."""
        if cluster not in self._limits:
            if (limits := slurm.time_limits(cluster)) is not None:
                self._limits[cluster] = limits
            elif complaint := slurm.complaint(cluster):
                self._stop(f"Slurm cannot be used: {complaint}")
            else:
                self._say(f"{NO_ANSWER}. The workflow waits for it.")
        return cluster in self._limits

    def report_job_error(self, job_info: SubmittedJobInfo, msg: Any = None, **more: Any) -> None:
        """A job without a number was refused. That uses up none of its retries."""
        if job_info.external_jobid:
            super().report_job_error(job_info, msg, **more)
            return
        cluster = _cluster_of(job_info.job)
        words = ". ".join(re.findall(r"sbatch: (?:error|fatal): (.*?)'?\.?$", msg, re.M)) or msg
        if slurm.OUTAGE.search(words) or slurm.time_limits(cluster) is None:
            self._say(f"{NO_ANSWER}. The workflow waits for it.")
        elif slurm.SUBMIT_LIMIT.search(words) and self._limit_will_lift(cluster):
            self._say(
                "Slurm limits how many jobs you may queue, so the others are submitted as these "
                "end. With --jobs N, no more than N are tried."
            )
        else:
            self._stop(f"Slurm refused a job: {words}.\n{self._advice(words, cluster)}".strip())
        self._deferred.append(job_info.job)

    def _limit_will_lift(self, cluster: str) -> bool:
        """It will not if, time and again, the user has no job that could end."""
        jobs = slurm.queue(cluster)
        is_idle = jobs is not None and jobs.keys() <= {self._own_job}
        self._refusals_while_idle = (self._refusals_while_idle + 1) * is_idle
        return self._refusals_while_idle < 3

    def _advice(self, words: str, cluster: str) -> str:
        if re.search("invalid account", words, re.IGNORECASE):
            return f"Your accounts are: {', '.join(slurm.accounts())}."
        if re.search("invalid partition", words, re.IGNORECASE):
            return f"The partitions are: {', '.join(filter(None, self._limits.get(cluster, ())))}."
        return ASK_FOR_LESS if slurm.TOO_MUCH.search(words) else ""

    # Watching

    async def check_active_jobs(
        self, active_jobs: list[SubmittedJobInfo]
    ) -> AsyncIterator[SubmittedJobInfo]:
        """Report the jobs that have ended, yield the others, and submit the deferred ones."""
        if self._ended.is_set():
            return
        clusters = {_cluster_of(info.job) for info in active_jobs}
        queues = {cluster: slurm.queue(cluster, self.job_name) for cluster in clusters}
        queued: dict[str, slurm.Job] = {}
        for info in active_jobs:
            number, queue = str(info.external_jobid), queues[_cluster_of(info.job)]
            if queue is None:
                yield info
            elif not self._has_ended(info, queue.get(number)):
                queued[number] = queue[number]
                yield info
        self._stop_if_hopeless(queued)
        states = Counter(job.state.lower() for job in queued.values())
        note = ", ".join(f"{count} {state}" for state, count in sorted(states.items()))
        if active_jobs:
            note = NO_ANSWER if None in queues.values() else note
            self.logger.info(f"In the queue: {note or 'no job'}", extra={"queue": note})
        for job in [self._deferred.pop(0) for _ in range(len(self._deferred))]:
            await asyncio.to_thread(self.run_job, job)

    def _has_ended(self, info: SubmittedJobInfo, job: slurm.Job | None) -> bool:
        number, log = str(info.external_jobid), self.log_of(info)
        if job is None:  # Slurm forgets a job after MinJobAge; its flag says how it ended
            is_done = all(map(os.path.exists, info.job.output))
            job = slurm.Job("COMPLETED" if is_done else "FAILED", "it left the queue unfinished")
        if job.state == "PENDING" and slurm.HELD_AFTER_FAILURE.search(job.reason):
            slurm.cancel_job(_cluster_of(info.job), number)
            job = slurm.Job("FAILED", job.reason)
        if job.state == "COMPLETED":
            self.report_job_success(info)
            if not self.executor_settings.keep_successful_logs:
                log.unlink(missing_ok=True)
        elif job.state in slurm.INTERRUPTED:
            self._say(f"Slurm's job {number} ended as {job.state}, and is submitted again.")
            self._deferred.append(info.job)
        elif job.state in slurm.FAILED:
            why = f" ({job.reason})" * (job.reason != "None")
            text = f"Slurm's job {number} ended as {job.state}{why}. "
            self.report_job_error(info, text, aux_logs=[str(log)])
        else:
            return False
        return True

    def _stop_if_hopeless(self, queued: dict[str, slurm.Job]) -> None:
        """A reason may be passing, as after a restart of Slurm, so it must be seen twice."""
        reasons = {job.reason for job in queued.values()}
        is_stuck = all(job.state == "PENDING" for job in queued.values())
        hopeless = set(queued) if is_stuck and all(map(slurm.HOPELESS.search, reasons)) else set()
        if hopeless and hopeless == self._hopeless:
            why = ", ".join(sorted(reasons))
            self._stop(f"Slurm will never start {len(queued)} of the jobs ({why}). {ASK_FOR_LESS}")
        self._hopeless = hopeless

    async def sleep(self) -> None:
        """Pause between two looks at the queue, but not beyond the workflow's end."""
        self._ended.wait(self.executor_settings.init_seconds_before_status_checks)
        await asyncio.sleep(0.1)

    # Ending. The controller cancels the jobs, by their name, when the process exits.

    def cancel_jobs(self, active_jobs: list[SubmittedJobInfo]) -> None:
        """Do nothing, as this list is empty while the queue is being asked."""

    def shutdown(self) -> None:
        """Submit no more."""
        self._ended.set()
        super().shutdown()

    def _say(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self.logger.warning(text)

    def _stop(self, cause: str) -> None:
        with self._lock:
            is_first = not self._ended.is_set()
            self._ended.set()
        if is_first:
            self.workflow.scheduler.executor_error_callback(WorkflowError(cause))
