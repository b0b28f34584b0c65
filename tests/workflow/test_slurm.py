"""The Slurm profile, on a real cluster of one node that listens on loopback only."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        os.environ.get("BBOLAB_TEST_SLURM") != "1",
        reason="writes /etc/slurm/slurm.conf as root; set BBOLAB_TEST_SLURM=1 to allow that",
    ),
]

# Snakemake's executor drops SLURM_CONF, so the file has to be where Slurm looks by itself.
CONFIGURATION = Path("/etc/slurm/slurm.conf")
MARK = "# Written by bbolab's tests, which may overwrite and remove it.\n"
SETTINGS = """\
ClusterName=bbolab
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
MailProg=/bin/true
KillWait=1
MinJobAge=3600
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=main Nodes={host} Default=YES MaxTime=15
"""
PROFILE = ("--profile", "slurm")
OFTEN = (*PROFILE, "--slurm-init-seconds-before-status-checks", "1", "--latency-wait", "1")
TINY = ("smoke", "--config", "papers=gong2010", "tables=3", "functions=1")
SELECTION = ("--config", "papers=gong2010", "tables=3", "functions=1,5,9", "runs=40")


def free_ports():
    with (
        socket.create_server(("127.0.0.1", 0)) as first,
        socket.create_server(("127.0.0.1", 0)) as second,
    ):
        return first.getsockname()[1], second.getsockname()[1]


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.split()


def wait_until(condition, log):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, log.read_text()
        time.sleep(0.2)


@pytest.fixture(scope="module")
def cluster():
    if CONFIGURATION.exists() and not CONFIGURATION.read_text().startswith(MARK):
        pytest.fail(f"{CONFIGURATION} is not ours, and is left alone.")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        folder.chmod(0o755)
        log = folder / "daemons.log"
        output = stack.enter_context(log.open("w"))

        def daemon(*command):
            process = subprocess.Popen(command, stdout=output, stderr=output, cwd=folder)
            stack.callback(process.wait, 60)
            stack.callback(process.terminate)

        for name in ("state", "spool"):
            (folder / name).mkdir()
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        host = socket.gethostname().partition(".")[0]
        CONFIGURATION.parent.mkdir(exist_ok=True)
        settings = SETTINGS.format(host=host, folder=folder, ports=free_ports())
        CONFIGURATION.write_text(MARK + settings)
        stack.callback(CONFIGURATION.unlink)
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        daemon("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
        wait_until((folder / "munge.socket").exists, log)
        daemon("slurmctld", "-D")
        daemon("slurmd", "-D")
        wait_until(lambda: ask("sinfo", "--noheader", "--format=%T") == ["idle"], log)
        yield
        ask("scancel", "--partition=main")
        wait_until(lambda: not ask("squeue", "--noheader"), log)


@pytest.fixture
def stand_in(cluster, tmp_path):
    """Puts a script before one of Slurm's commands. `$real` in it is the command itself."""

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\nreal={shutil.which(name)}\n{script}\n")
        (tmp_path / name).chmod(0o755)
        return {"PATH": f"{tmp_path}:{os.environ['PATH']}"}

    yield write
    assert not ask("squeue", "--noheader", "--states=PENDING,RUNNING"), "jobs were left behind"


def test_the_profile_as_it_is_gives_the_local_bytes_although_a_job_is_cancelled(
    cluster, new_folder
):
    local, remote = new_folder(), new_folder()
    local.run("gong2010", *SELECTION)
    process = remote.start("gong2010", *PROFILE, *SELECTION, "runs_per_job=180")
    remote.wait_for(process, remote.records)
    victim = ask("squeue", "--noheader", "--states=RUNNING", "--format=%i")[0]
    subprocess.run(["scancel", victim], check=True)
    finished = remote.records()
    printed = process.communicate(timeout=900)[0]
    assert process.returncode == 0, printed
    assert "360 runs in 2 jobs" in printed and printed.count("Trying to restart job") == 1

    assert set(ask("squeue", "--noheader", "--states=all", "--format=%l")) == {"15:00"}
    jobs = ask("squeue", "--noheader", "--states=all", "--format=%T,%m,%k")
    packs = sorted(job.split(",")[:2] for job in jobs if "rule_pack" in job)
    assert packs == [["CANCELLED", "1001M"], ["COMPLETED", "1001M"], ["COMPLETED", "2002M"]]
    assert finished.items() <= remote.records().items()
    assert remote.differences(local) == []


def test_a_users_study_gives_the_local_bytes_on_a_cluster(cluster, new_folder):
    local, remote = new_folder(), new_folder()
    for folder, options in ((local, ()), (remote, OFTEN)):
        subprocess.run([*folder.command[:-1], "new", "mine"], cwd=folder.path, check=True)
        selection = ("--config", "functions=10", "tables=2", "runs=3")
        printed = folder.run("--study", "mine", *options, *selection)
        folder.path /= "mine"
    assert "9 runs in 2 jobs" in printed and "SLURM jobid" in printed
    assert remote.differences(local) == []


STATES = """squeue --noheader --states=all --format='%i|%T'"""


@pytest.mark.parametrize(
    "sacct",
    [
        f"{STATES} | sed 's/COMPLETED/CANCELLED by 0/'",
        f"{STATES} | sed 's/COMPLETED/PREEMPTED/'",
        "exit 1",
    ],
    ids=["cancelled", "preempted", "outage"],
)
def test_a_job_that_the_executor_loses_stops_the_workflow(stand_in, new_folder, sacct):
    folder = new_folder(environment=stand_in("sacct", sacct))
    printed = folder.run(
        *TINY, *OFTEN, "--slurm-status-command", "sacct", "--slurm-no-account", succeeds=False
    )
    assert "the executor has not noticed" in printed and "the same command goes on" in printed


def test_a_job_beyond_the_time_limit_stops_the_workflow(stand_in, new_folder):
    printed = new_folder().run(
        *TINY, *OFTEN, "--set-resources", "compile:runtime=99", succeeds=False
    )
    assert "will never start 1 of the jobs (PartitionTimeLimit)" in printed


def test_a_refused_job_is_not_tried_again_at_once(stand_in, new_folder, tmp_path):
    script = f"echo >> {tmp_path}/tries; echo QOSMaxSubmitJobPerUserLimit >&2; exit 1"
    printed = new_folder(environment=stand_in("sbatch", script)).run(*TINY, *OFTEN, succeeds=False)
    assert "Slurm refused a job: QOSMaxSubmitJobPerUserLimit" in printed and "--jobs N" in printed
    assert (tmp_path / "tries").read_text() == "\n"


def test_the_queue_fills_and_an_interrupt_during_a_query_empties_it(stand_in, new_folder, tmp_path):
    stand_in("sbatch", 'case "$*" in *rule_pack*) exec $real --hold "$@";; esac; exec $real "$@"')
    slow = f'case "$*" in *%i*) [ -e {tmp_path}/slow ] && touch {tmp_path}/asked && sleep 5;; esac'
    folder = new_folder(environment=stand_in("squeue", f'{slow}; exec $real "$@"'))
    process = folder.start(*TINY, "runs=80", "runs_per_job=1", *OFTEN)
    folder.wait_for(process, lambda: len(ask("squeue", "--noheader", "--format=%i")) == 200)
    (tmp_path / "slow").touch()
    folder.wait_for(process, (tmp_path / "asked").exists)
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=120)


def test_the_login_node_does_no_more_steps_at_once_than_it_has_local_cores(cluster, new_folder):
    folder, busiest = new_folder(), 0
    selection = ("smoke", "--config", "functions=1", "tables=3,figure1")
    folder.run(*selection, "--until", "collect")
    process = folder.start(*selection, *PROFILE)
    while process.poll() is None:
        with suppress(psutil.Error):
            children = psutil.Process(process.pid).children()
            servers = [child for child in children if "forkserver" in " ".join(child.cmdline())]
            busiest = max(busiest, sum(len(server.children()) for server in servers))
        time.sleep(0.05)
    assert process.returncode == 0 and busiest == 2, process.communicate()[0]
