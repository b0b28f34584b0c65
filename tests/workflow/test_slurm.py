"""The cluster profiles, as an ordinary user of a real Slurm. See `benchmarks/slurm_cluster.py`."""

import os
import re
import shlex
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial

import psutil
import pytest
import slurm_cluster

from bbolab.locations import ROOT

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(bool(slurm_cluster.lacks()), reason=f"needs {slurm_cluster.lacks()}"),
]

PROFILE = ("--profile", "slurm")
OFTEN = (*PROFILE, "--slurm-init-seconds-before-status-checks", "1", "--latency-wait", "1")
SELECTION = ("--config", "papers=gong2010", "tables=3", "functions=1", "runs=4")
# Twelve runs in two jobs, after the one that compiles.
SMALL = ("smoke", "--until", "collect", *SELECTION, "runs_per_job=6")
GUIDE = (ROOT / "docs/guides/cluster.md").read_text()


@pytest.fixture(scope="module")
def running():
    with slurm_cluster.running() as cluster:
        yield cluster


@pytest.fixture(scope="module")
def user_folder(running, new_folder):
    def make(**settings):
        folder = new_folder(**settings)
        folder.path = running.new_folder()
        folder.command = (*running.as_user(folder.path), *folder.command)
        return folder

    return make


@pytest.fixture(scope="module")
def local(user_folder):
    """The same runs without a cluster. They also fill the user's compile cache."""
    folder = user_folder()
    folder.run(*SMALL)
    return folder


@pytest.fixture
def cluster(running, local):
    yield running
    try:
        left = running.jobs("%i %T", "--clusters=all", "--states=PENDING,RUNNING")
        assert not left, "jobs were left behind"
    finally:
        running.root("scancel", "--clusters=all", f"--user={slurm_cluster.USER}")
        running.root("scontrol", "update", "partition=main", "state=up", "maxtime=15")
        running.wait_until(lambda: not running.jobs("%i", "--clusters=all"))


def resources(*pairs):
    return ("--default-resources", *pairs)


def history(cluster, folder, fields):
    """Of the jobs that were submitted from a folder, the first one first."""
    lines = cluster.jobs(f"%Z {fields}", "--states=all", "--sort=i")
    return [line.partition(" ")[2] for line in lines if line.startswith(f"{folder.path} ")]


def held(cluster, folder, process, count=1):
    """The numbers and nodes of the running jobs, which wait until the file `hold` is removed."""
    folder.wait_for(process, lambda: len(cluster.jobs("%i", "--states=RUNNING")) >= count, 0.3)
    return [line.split() for line in cluster.jobs("%i %N", "--states=RUNNING")]


def start_held(folder, *words):
    (folder.path / "hold").touch()
    return folder.start(*words)


def finish(folder, process):
    (folder.path / "hold").unlink(missing_ok=True)
    printed = process.communicate(timeout=900)[0]
    assert process.returncode == 0, printed
    return printed


def has_logged(folder, text):
    return any(text in log.read_text() for log in folder.path.glob(".snakemake/log/*.log"))


def test_the_profile_as_it_is_gives_the_local_bytes_of_a_users_study(cluster, user_folder):
    here, there = user_folder(), user_folder()
    for folder, options in ((here, ()), (there, PROFILE)):
        subprocess.run([*folder.command[:-1], "new", "mine"], check=True)
        selection = ("--config", "functions=10", "tables=2", "runs=3")
        printed = folder.run("--study", "mine", *options, *selection)
    assert "9 runs in 2 jobs" in printed and history(cluster, there, "%T") == ["COMPLETED"] * 3
    here.path, there.path = here.path / "mine", there.path / "mine"
    assert there.differences(here) == []


def test_a_cancelled_job_is_tried_again_with_more_also_under_sacct(cluster, user_folder, local):
    folder = user_folder()
    process = start_held(folder, *SMALL, *OFTEN, "--slurm-status-command", "sacct")
    cluster.root("scancel", held(cluster, folder, process)[0][0])
    assert "ended as CANCELLED" in finish(folder, process)
    assert history(cluster, folder, "%T %C %m %l") == [
        "CANCELLED 2 3000M 15:00",
        "COMPLETED 2 6000M 15:00",
        *["COMPLETED 1 1001M 11:00"] * 2,
    ]
    assert folder.differences(local) == []


def test_preemptions_and_a_lost_node_use_up_no_retries(cluster, user_folder, local):
    folder = user_folder()
    options = ("--retries", "0", *resources("slurm_partition=scavenge"))
    process = start_held(folder, *SMALL, *OFTEN, *options)
    for _ in range(2):
        cluster.preempt(held(cluster, folder, process)[0][1])
    node = f"nodename={held(cluster, folder, process)[0][1]}"
    cluster.root("scontrol", "update", node, "state=down", "reason=test")
    finish(folder, process)
    cluster.root("scontrol", "update", node, "state=resume", check=False)  # unless it is back
    ends = ["PREEMPTED", "PREEMPTED", "NODE_FAIL", "COMPLETED"]
    assert history(cluster, folder, "%T %m")[:4] == [f"{end} 3000M" for end in ends]
    assert folder.differences(local) == []


def test_a_requeued_job_is_left_to_slurm_and_one_out_of_time_gets_more(cluster, user_folder, local):
    folder = user_folder()
    options = ("--slurm-requeue", *resources("slurm_partition=requeue"))
    process = start_held(folder, *SMALL, *OFTEN, *options)
    ((number, node),) = held(cluster, folder, process)
    cluster.preempt(node)
    assert [job for job, _ in held(cluster, folder, process)] == [number]
    assert "Restarts=1" in cluster.root("scontrol", "show", "job", number)
    cluster.root("scontrol", "update", f"job={number}", "endtime=now+2")
    folder.wait_for(process, partial(has_logged, folder, "ended as TIMEOUT"), 0.3)
    finish(folder, process)
    assert history(cluster, folder, "%T") == ["TIMEOUT", *["COMPLETED"] * 3]
    assert history(cluster, folder, "%l")[1] == "1:00:00"
    assert folder.differences(local) == []


def test_an_outage_at_the_start_is_waited_for(cluster, user_folder, local):
    folder = user_folder()
    cluster.stop("near")
    try:
        process = folder.start(*SMALL, *OFTEN, "--retries", "0")
        folder.wait_for(process, partial(has_logged, folder, "The workflow waits"), 0.3)
    finally:
        cluster.start("near")
    finish(folder, process)
    assert history(cluster, folder, "%T %l") == ["COMPLETED 15:00", *["COMPLETED 11:00"] * 2]
    assert folder.differences(local) == []


def test_packs_may_be_a_job_array(cluster, user_folder, local):
    folder = user_folder()
    folder.run(*SMALL, *OFTEN, "--slurm-array-jobs", "pack")
    assert sorted(history(cluster, folder, "%T %K")) == [f"COMPLETED {k}" for k in (1, 2, "N/A")]
    assert folder.differences(local) == []


def test_a_lost_terminal_empties_the_queue_of_the_generic_executor(cluster, user_folder):
    folder = user_folder(environment={"SBATCH_PARTITION": "scavenge"})
    process = start_held(folder, *SMALL, "--profile", "generic")
    held(cluster, folder, process)
    process.stdout.close()
    os.killpg(process.pid, signal.SIGHUP)
    assert process.wait(120)
    cluster.wait_until(lambda: history(cluster, folder, "%T") == ["CANCELLED"])


@pytest.mark.parametrize("partition", ["hidden", "main,hidden"])
def test_a_hidden_partition_and_its_time_limit(cluster, user_folder, local, partition):
    folder = user_folder(environment={"SQUEUE_PARTITION": "owner", "SINFO_PARTITION": "owner"})
    folder.run(*SMALL, *OFTEN, *resources(f"slurm_partition={partition}"))
    assert history(cluster, folder, "%T %l") == ["COMPLETED 7:00"] * 3
    assert folder.differences(local) == []


def test_a_second_cluster_that_forgets_its_jobs_at_once(cluster, user_folder, local):
    folder = user_folder()
    process = start_held(folder, *SMALL, *OFTEN, *resources("clusters=far"))

    def on_far(*options):
        return cluster.jobs("%l", "--clusters=far", *options)

    folder.wait_for(process, on_far, 0.3)
    assert on_far() == ["9:00"]
    process.send_signal(signal.SIGSTOP)
    (folder.path / "hold").unlink()
    cluster.wait_until(lambda: not on_far("--states=all"))
    process.send_signal(signal.SIGCONT)
    assert "ended as" not in finish(folder, process)
    assert folder.differences(local) == [] and not history(cluster, folder, "%i")


def test_a_limit_on_submissions_and_an_outage_are_waited_for(cluster, user_folder, local):
    """One pack waits for the limit, so the outage meets a submission, a query and a job's start."""
    folder = user_folder()
    options = ("--retries", "0", *resources("slurm_account=limited"))
    process = folder.start(*SMALL, *OFTEN, *options)
    folder.wait_for(process, lambda: has_logged(folder, "--jobs N"))
    held(cluster, folder, process)
    cluster.stop("near")
    try:
        for text in ("The workflow waits", "(Slurm does not answer)"):
            folder.wait_for(process, partial(has_logged, folder, text), 0.3)
    finally:
        cluster.start("near")
    assert finish(folder, process).count("--jobs N") == 1
    assert history(cluster, folder, "%T") == ["COMPLETED"] * 3
    assert folder.differences(local) == []


@pytest.mark.parametrize(
    ("resource", "causes"),
    [
        ("slurm_account=myacount", ["Invalid account", "are: limited, myaccount, walled."]),
        ("slurm_partition=mian", ["invalid partition specified: mian", "are: main, hidden"]),
        ("clusters=fra", ["Slurm cannot be used", "fra"]),
        ("slurm_account=walled", ["MaxWallDurationPerJob", "--set-resources"]),
    ],
)
def test_what_will_not_pass_stops_the_workflow_at_once(cluster, user_folder, resource, causes):
    printed = user_folder().run(*SMALL, *OFTEN, *resources(resource), succeeds=False)
    assert [printed.count(cause) > 0 for cause in causes] == [True, True], printed
    assert printed.count(causes[0]) == 1 and "--jobs" not in printed and "Traceback" not in printed


def test_a_job_that_can_never_start_stops_the_workflow(cluster, user_folder):
    folder = user_folder()
    cluster.root("scontrol", "update", "partition=main", "state=down")
    process = folder.start(*SMALL, *OFTEN)
    folder.wait_for(process, partial(cluster.jobs, "%i"), 0.3)
    cluster.root("scontrol", "update", "partition=main", "maxtime=1", "state=up")
    printed = process.communicate(timeout=300)[0]
    assert process.returncode and "never start 1 of the jobs (PartitionTimeLimit)" in printed


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGINT], ids=["lost terminal", "Ctrl-C"])
def test_the_queue_fills_and_a_signal_empties_it(cluster, user_folder, number):
    folder = user_folder()
    words = ("smoke", *SELECTION[:-1], "runs=80", "runs_per_job=1", *OFTEN)
    process = start_held(folder, *words)
    held(cluster, folder, process)
    cluster.root("scontrol", "update", "partition=main", "state=down")
    (folder.path / "hold").unlink()
    folder.wait_for(process, lambda: len(cluster.jobs("%i", "--states=PENDING")) == 200, 0.3)
    if number == signal.SIGHUP:
        process.stdout.close()
    os.killpg(process.pid, number)
    assert process.wait(120)
    assert history(cluster, folder, "%T") == ["COMPLETED", *["CANCELLED"] * 200]


def test_the_jobs_of_a_killed_invocation_are_cancelled_by_the_next(cluster, user_folder, local):
    folder = user_folder()
    process = start_held(folder, *SMALL, *OFTEN)
    held(cluster, folder, process)
    process.kill()
    process.communicate()
    folder.run(*SMALL)
    assert history(cluster, folder, "%T") == ["CANCELLED"] and folder.differences(local) == []


def test_the_generic_executor_gives_the_local_bytes_although_jobs_are_killed(
    cluster, user_folder, local
):
    folder = user_folder(environment={"SBATCH_PARTITION": "scavenge"})
    often = ("--seconds-between-status-checks", "1", "--latency-wait", "1")
    process = folder.start(*SMALL, "--profile", "generic", *often)

    def with_cores(cores):
        return [job.split()[0] for job in cluster.jobs("%i %C") if job.endswith(f" {cores}")]

    for cores in (2, 1):  # the job that compiles, and then a pack
        folder.wait_for(process, partial(with_cores, cores), 0.1)
        cluster.root("scancel", with_cores(cores)[0])
    finish(folder, process)
    jobs = sorted(history(cluster, folder, "%T %C"))
    assert jobs == ["CANCELLED 1", "CANCELLED 2", "COMPLETED 1", "COMPLETED 1", "COMPLETED 2"]
    assert folder.differences(local) == []


@pytest.mark.parametrize(("place", "jobs"), [(0, 1), (1, 4)], ids=["one node", "controller"])
def test_the_guides_batch_jobs(cluster, user_folder, local, place, jobs):
    """With the guide's commands, but for less than it asks, since these nodes are small."""
    folder = user_folder()
    command = re.findall(r"^sbatch (?:.*\\\n)*.*", GUIDE, re.MULTILINE)[place]
    command = re.sub(r"--time \S+", "--time 10", re.sub(r"--mem \S+", "--mem 4G", command))
    command = re.sub(r"--cpus-per-task \d+", "--cpus-per-task 2 --wait", command)
    words = shlex.join([sys.executable, "-m", "bbolab", "reproduce", *SMALL, *OFTEN[2:]])
    (folder.path / "reproduce").write_text(f'#!/bin/sh\nexec {words} "$@"\n')
    (folder.path / "reproduce").chmod(0o755)
    done = subprocess.run([*cluster.as_user(folder.path), "sh", "-c", command], timeout=900)
    assert done.returncode == 0, next(folder.path.glob("slurm-*.out")).read_text()
    assert history(cluster, folder, "%T") == ["COMPLETED"] * jobs
    assert folder.differences(local) == []


def test_the_login_node_does_no_more_steps_at_once_than_it_has_local_cores(cluster, user_folder):
    folder, busiest = user_folder(), 0
    selection = ("smoke", "--config", "papers=gong2010", "functions=1", "tables=3,figure1")
    folder.run(*selection, "--until", "collect")
    process = folder.start(*selection, *PROFILE, "--local-cores", "1")
    while process.poll() is None:
        with suppress(psutil.Error):
            children = psutil.Process(process.pid).children()
            servers = [child for child in children if "forkserver" in " ".join(child.cmdline())]
            busiest = max(busiest, sum(len(server.children()) for server in servers))
        time.sleep(0.05)
    assert process.returncode == 0 and busiest == 1, process.communicate()[0]
