"""A calm line every few seconds, in place of Snakemake's dozen per job.

It reads the events and fields that Snakemake documents for logger plugins, and never the wording.
"""

import logging
import re
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from snakemake_interface_logger_plugins.common import LogEvent

from bbolab.cli.internals import NOTHING_TO_DO
from bbolab.plan.jobs import Jobs
from bbolab.plan.packing import Run
from bbolab.steps.process import StepError
from bbolab.steps.tally import Tally

PAUSE = 10  # seconds of silence after which a line is due
OURS = {"is_ours": True}  # the `extra` of a message that is to be shown


def duration(seconds: float) -> str:
    """A time span, as coarse as an estimate deserves."""
    if seconds < 90:
        return f"{max(1, round(seconds))} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def stamped(text: str) -> str:
    """A line with the time of day."""
    return f"{time.strftime('%H:%M:%S')}  {text}"


class _Job(NamedTuple):
    """A job of runs that is under way."""

    runs: list[Run]
    since: float
    tally: Tally | None  # of a pack

    @property
    def is_users(self) -> bool:
        """A pack holds either runs of a user's code or none."""
        return self.runs[0].experiment.runs_user_code


@dataclass
class _Work:
    """The runs of a user's code, or all others. Their guessed costs are not in the same unit."""

    cost_left: float = 0.0
    cost_done: float = 0.0
    runs_done: int = 0
    seconds: float = 0.0  # that their jobs have taken

    def add(self, runs: Iterable[Run], seconds: float) -> None:
        """Count finished runs, and the time of their job."""
        self.seconds += seconds
        for run in runs:
            self.runs_done += 1
            self.cost_done += run.cost
            self.cost_left -= run.cost


class Progress:
    """Follows Snakemake's messages, and thins them out."""

    def __init__(
        self,
        up_to_date: Callable[[], str],
        dry_run: bool,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """`up_to_date` gives the words for an invocation that has nothing to do."""
        self._up_to_date, self._dry_run, self._clock = up_to_date, dry_run, clock
        self._jobs = Jobs({}, {}, [], [])
        self._running: dict[int, _Job] = {}
        self._steps: dict[int, str] = {}
        self._work: dict[bool, _Work] = {}  # by whether it is a user's code
        self._lock = threading.Lock()  # `due` is called from another thread
        self._failures: set[str] = set()
        self._told = 0  # failures whose "Error in rule" is still to come
        self._has_counted = False
        self._queue = ""  # how the jobs on a cluster stand
        self._started: float | None = None
        self._spoke, self._phase = clock(), "Planning the jobs"

    def follow(self, jobs: Jobs) -> None:
        """Take stock of the plan."""
        self._jobs = jobs
        for run in jobs.runs:
            self._work.setdefault(run.experiment.runs_user_code, _Work()).cost_left += run.cost

    @property
    def _runs_done(self) -> int:
        """In the jobs that have ended."""
        return sum(work.runs_done for work in self._work.values())

    def _so_far(self, now: float) -> list[_Work]:
        """The work, with that of the jobs under way."""
        with self._lock:
            work = {kind: replace(done) for kind, done in self._work.items()}
            running = list(self._running.values())
        for job in running:
            finished = job.tally.finished(job.runs) if job.tally else []
            work[job.is_users].add(finished, now - job.since)
        return list(work.values())

    def to_do(self) -> str:
        """How much there is to do."""
        runs, jobs = len(self._jobs.runs), len(self._jobs.singles) + len(self._jobs.packs)
        return f"To do: {runs:,} runs in {jobs:,} jobs" if runs else "No run is missing"

    def due(self) -> str | None:
        """Where the work stands, if nothing has been said for a while."""
        now = self._clock()
        if now - self._spoke < PAUSE:
            return None
        self._spoke = now
        return self._state(now) + f" ({self._queue})" * bool(self._queue)

    def _state(self, now: float) -> str:
        runs = len(self._jobs.runs)
        if self._dry_run or self._started is None or self._runs_done == runs:
            steps = list(self._steps.values())
            return f"At work: {'; '.join(steps)}" if steps else self._phase
        work = self._so_far(now)
        count = f"{sum(kind.runs_done for kind in work):,} of {runs:,} runs done"
        if not all(kind.cost_done and kind.seconds for kind in work):
            return count
        to_come = sum(kind.seconds * kind.cost_left / kind.cost_done for kind in work)
        left = (now - self._started) * to_come / sum(kind.seconds for kind in work)
        return f"{count}, about {duration(left)} left"

    def filter(self, record: logging.LogRecord) -> bool:
        """Drop, keep or reword one message."""
        if record.levelno > logging.INFO:
            kept = self._keeps_error(record)
        else:
            kept = record.levelno == logging.INFO and self._keeps(record)
        if kept:
            self._spoke = self._clock()
        return kept

    def _keeps_error(self, record: logging.LogRecord) -> bool:
        """Show a step's error without Snakemake's traceback, and a repeated error only once."""
        accounts = [account for account in StepError.accounts if account in str(record.msg)]
        if not accounts:
            is_told = self._told > 0 and vars(record).get("event") == LogEvent.JOB_ERROR
            self._told -= is_told
            return not is_told
        record.msg, self._told = max(accounts, key=len), self._told + 1
        kind = re.sub(r"\d+", "", record.msg)
        is_new = kind not in self._failures
        self._failures.add(kind)
        return is_new

    def _keeps(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        event, self._queue = fields.get("event"), fields.get("queue", self._queue)
        if event == LogEvent.JOB_INFO:
            return _reword(record, self._on_start(record))
        if event == LogEvent.JOB_FINISHED:
            return _reword(record, self._on_finish(fields["job_id"]))
        if event == LogEvent.RUN_INFO and self._dry_run:  # the jobs by rule, first and last
            is_first, self._has_counted = not self._has_counted, True
            return is_first or _reword(record, f"{self.to_do()}. This was a dry run.")
        if record.msg == NOTHING_TO_DO:
            return _reword(record, f"Nothing to be done.\n{self._up_to_date()}".strip())
        return fields.items() >= OURS.items()

    def _on_start(self, record: logging.LogRecord) -> str | None:
        if self._dry_run:
            return None
        fields, self._phase = vars(record), "Snakemake is tidying up"
        file = str(fields["output"][0]) if fields["output"] else ""
        if not (runs := self._jobs.runs_of(file)):
            if fields["rule_msg"]:
                self._steps[fields["jobid"]] = fields["rule_msg"]
            return fields["rule_msg"]
        tally = Tally.beside(Path(file)) if file in self._jobs.packs else None
        self._running[fields["jobid"]] = _Job(runs, self._clock(), tally)
        if self._started is None:
            self._started = self._clock()
        return None

    def _on_finish(self, job: int) -> str | None:
        self._steps.pop(job, None)
        if job not in self._running or self._started is None:
            return None
        with self._lock:
            ended = self._running.pop(job)
            self._work[ended.is_users].add(ended.runs, self._clock() - ended.since)
        if self._runs_done < len(self._jobs.runs):
            return None
        elapsed = duration(self._clock() - self._started)
        return f"{self._runs_done:,} of {self._runs_done:,} runs done in {elapsed}"


def _reword(record: logging.LogRecord, text: str | None) -> bool:
    if text:
        record.msg, record.args = stamped(text), None
        vars(record)["event"] = None
    return bool(text)
