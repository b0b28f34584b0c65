"""Slurm's commands, and what its states and messages mean."""

import os
import re
import subprocess
from typing import NamedTuple

from bbolab.plan.project import WORK
from bbolab.records.files import write_atomically

# The name and cluster of the jobs that were submitted from this folder and may still be queued.
SUBMITTED = WORK / "slurm-jobs.txt"

INTERRUPTED = {"PREEMPTED", "NODE_FAIL", "BOOT_FAIL"}  # no fault of the job
FAILED = {"FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "DEADLINE"}
# Reasons for which a pending job will never start.
HOPELESS = re.compile(
    r"PartitionTimeLimit|PartitionNodeLimit|PartitionConfig|BadConstraints|MaxMemPerLimit"
    r"|PerJob(Limit)?$|Invalid(Account|QOS)|AccountNotAllowed|QOSNotAllowed"
)
HELD_AFTER_FAILURE = re.compile(r"requeued.held|JobHoldMaxRequeue")
# Why sbatch may refuse a job now and take it later.
OUTAGE = re.compile(
    r"Unable to contact|timed out|Connection (refused|reset)|Zero Bytes|Transport endpoint"
    r"|temporarily|standby mode|talking to the database"
)
SUBMIT_LIMIT = re.compile(r"(Max|Grp)SubmitJob")
# Why it refuses a job that asks for too much.
TOO_MUCH = re.compile(r"PerJob|time limit is invalid|Memory specification|node configuration")


class Job(NamedTuple):
    """A job as the queue shows it."""

    state: str
    reason: str


def _run(cluster: str, *command: str) -> tuple[str | None, str]:
    """What a command prints, or None if it fails, and its errors. A user's filters hide jobs."""
    filters = ("SQUEUE_", "SINFO_", "SCANCEL_")
    environment = {name: text for name, text in os.environ.items() if not name.startswith(filters)}
    words = [*command, *[f"--clusters={cluster}"] * bool(cluster)]
    try:
        done = subprocess.run(words, env=environment, capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired) as error:
        return None, str(error)
    # With --clusters, a command may report an outage and still exit with 0.
    return None if done.returncode or OUTAGE.search(done.stderr) else done.stdout, done.stderr


def _ask(cluster: str, *command: str) -> str | None:
    return _run(cluster, *command)[0]


def complaint(cluster: str) -> str:
    """Why a cluster cannot be used, such as a wrong name. An outage is no such reason."""
    answer, errors = _run(cluster, "sinfo")
    return "" if answer is not None or OUTAGE.search(errors) else errors.strip()


def queue(cluster: str, name: str = "") -> dict[str, Job] | None:
    """The user's unfinished jobs by their numbers, or all of one name that Slurm still knows."""
    which = (f"--name={name}", "--states=all") if name else ()
    layout = ("--noheader", "--array", "--format=%i|%T|%r")
    answer = _ask(cluster, "squeue", "--all", f"--user={os.getuid()}", *layout, *which)
    if answer is None:
        return None
    rows = re.findall(r"^(\w+)\|([A-Z_]+)\|(.*)$", answer, re.MULTILINE)
    return {number: Job(state, reason) for number, state, reason in rows}


def time_limits(cluster: str) -> dict[str, int | None] | None:
    """The most minutes that each partition grants. The default one also has the empty name."""
    answer = _ask(cluster, "sinfo", "--all", "--noheader", "--format=%P|%l")
    if answer is None:
        return None
    limits: dict[str, int | None] = {}
    pattern = r"^(.+?)(\*?)\|(?:(?:(\d+)-)?(?:(\d+):)?(\d+):\d+)?"
    for name, is_default, *parts in re.findall(pattern, answer, re.MULTILINE):
        days, hours, minutes = (int(part or 0) for part in parts)
        limit = max(1, (24 * days + hours) * 60 + minutes) if any(parts) else None
        limits |= dict.fromkeys([name, ""] if is_default else [name], limit)
    return limits


def accounts() -> list[str]:
    """The accounts that the user may charge."""
    answer = _ask("", "sshare", "--Users", "--noheader", "--parsable2", "--format=Account")
    return sorted(set((answer or "").split()))


def cancel_job(cluster: str, number: str) -> None:
    """Cancel one job."""
    _ask(cluster, "scancel", number)


def _listed() -> set[str]:
    return set(SUBMITTED.read_text(encoding="utf-8").splitlines()) if SUBMITTED.exists() else set()


def remember(cluster: str, name: str) -> None:
    """Note the name of jobs before they are submitted, for `cancel_remembered`."""
    if (line := f"{name} {cluster}") not in (lines := _listed()):
        write_atomically(SUBMITTED, "\n".join([*lines, line]))


def cancel_remembered() -> None:
    """Cancel all jobs from this folder. If Slurm does not answer, they stay on the list."""
    jobs = (line.partition(" ") for line in _listed())
    answers = [_ask(cluster, "scancel", f"--name={name}") for name, _, cluster in jobs]
    if None not in answers:
        SUBMITTED.unlink(missing_ok=True)
