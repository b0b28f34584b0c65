"""A real Slurm on one machine, for the tests and for `cluster.py`. Starting it takes root.

It has three nodes, accounting, and a second cluster named `far`. All of it lives in a network
namespace that has only loopback, and its configuration in a mount namespace, so the machine's own
is neither read nor changed. Workflows run as the user `nobody`. The nodes share one CPU and one
file system.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from bbolab.locations import ROOT

USER = "nobody"
PROGRAMS = ("munged", "mariadbd", "slurmdbd", "slurmctld", "slurmd", "ip", "unshare", "setpriv")
PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
# The options of each node and partition, and other settings, by cluster.
CLUSTERS = {
    "near": """
        SlurmctldPort=7000
        MinJobAge=3600
        NodeName=n[1-3] NodeAddr=n[1-3] Port=[7001-7003] CPUs=2 RealMemory=16000
        PartitionName=main Nodes=n[1-3] MaxTime=15 PreemptMode=OFF Default=YES
        PartitionName=hidden Nodes=n[1-3] MaxTime=7 PreemptMode=OFF Hidden=YES
        PartitionName=scavenge Nodes=n[1-3] MaxTime=60 PreemptMode=CANCEL
        PartitionName=requeue Nodes=n[1-3] MaxTime=60 PreemptMode=REQUEUE
        PartitionName=owner Nodes=n[1-3] MaxTime=60 PreemptMode=OFF PriorityTier=9
    """,
    "far": """
        SlurmctldPort=7100
        MinJobAge=2
        NodeName=m1 NodeAddr=m1 Port=7101 CPUs=2 RealMemory=16000
        PartitionName=other Nodes=m1 MaxTime=9 PreemptMode=OFF Default=YES
    """,
}
NODES = {"n1": "near", "n2": "near", "n3": "near", "m1": "far"}
ACCOUNTS = {"myaccount": "", "limited": "MaxSubmitJobs=1", "walled": "MaxWall=5"}
SHARED_SETTINGS = """
    ClusterName={cluster}
    SlurmctldHost={host}(127.0.0.1)
    SlurmUser=root
    AuthInfo=socket={folder}/munge.socket,cred_expire=10
    StateSaveLocation={folder}/{cluster}/state
    SlurmctldPidFile={folder}/{cluster}/slurmctld.pid
    SlurmdSpoolDir={folder}/{cluster}/%n
    SlurmdPidFile={folder}/{cluster}/%n.pid
    SlurmdParameters=config_overrides
    ProctrackType=proctrack/linuxproc
    TaskPlugin=task/none
    TaskProlog={folder}/prolog
    SelectType=select/cons_tres
    SelectTypeParameters=CR_CPU_Memory
    SchedulerParameters=sched_interval=1,batch_sched_delay=0
    PreemptType=preempt/partition_prio
    PreemptMode=CANCEL
    JobRequeue=0
    ReturnToService=2
    KillWait=2
    SlurmdTimeout=60
    MailProg=/bin/true
    AccountingStorageType=accounting_storage/slurmdbd
    AccountingStorageHost=127.0.0.1
    AccountingStoragePass={folder}/munge.socket
    AccountingStorageEnforce=associations,limits
    JobAcctGatherType=jobacct_gather/linux
    JobAcctGatherFrequency=2
    JobAcctGatherParams=OverMemoryKill
"""
DATABASE_SETTINGS = """
    DbdHost=localhost
    SlurmUser=root
    AuthInfo=socket={folder}/munge.socket
    PidFile={folder}/slurmdbd.pid
    StorageType=accounting_storage/mysql
    StorageHost=127.0.0.1
    StorageUser=root
"""
# A job waits, without using the CPU, while there is a file `hold` where it was submitted.
PROLOG = '#!/bin/sh\nwhile [ -e "$SLURM_SUBMIT_DIR/hold" ]; do /bin/sleep 0.2; done\n'


def lacks() -> str:
    """What this machine lacks to start the cluster, if anything."""
    missing = [name for name in PROGRAMS if not shutil.which(name, path=PATH)]
    return ", ".join(["root"] * bool(os.geteuid()) + missing)


def _kill_namespace(kind: str, member: int) -> None:
    """Kill every process that shares one of the cluster's own namespaces with this one."""
    space = Path(f"/proc/{member}/ns/{kind}").readlink()
    if space == Path(f"/proc/self/ns/{kind}").readlink():
        raise RuntimeError(f"Process {member} has no {kind} namespace of its own.")
    for process in psutil.process_iter():
        with suppress(OSError, psutil.Error):
            if Path(f"/proc/{process.pid}/ns/{kind}").readlink() == space:
                process.kill()


class Cluster:
    """The running daemons."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.log = folder, folder / "daemons.log"
        self.daemons: dict[str, subprocess.Popen[bytes]] = {}
        self._enter: tuple[str, ...] = ()

    def as_user(self, folder: Path) -> tuple[str, ...]:
        """What to put before a command so that the ordinary user runs it, in this folder."""
        user = (f"--reuid={USER}", "--regid=nogroup", "--clear-groups")
        home = (f"HOME={self.folder}/home", f"USER={USER}", f"LOGNAME={USER}", f"PATH={PATH}")
        unset = ("--unset=BBOLAB_CACHE", "--unset=XDG_CACHE_HOME", "--unset=TMPDIR")
        return (*self._enter, "setpriv", *user, "env", f"--chdir={folder}", *unset, *home)

    def new_folder(self) -> Path:
        """An empty folder of the user's."""
        shutil.chown(path := Path(tempfile.mkdtemp(dir=self.folder / "home")), USER)
        return path

    def root(self, *command: str | Path, check: bool = True) -> str:
        """Run a command as the administrator."""
        done = subprocess.run([*self._enter, *command], capture_output=True, text=True)
        if check and done.returncode:
            raise RuntimeError(f"{command}: {done.stdout}{done.stderr}")
        return done.stdout

    def jobs(self, fields: str, *options: str) -> list[str]:
        """A line for each of the user's unfinished jobs, as in `squeue --format`."""
        words = ("--noheader", f"--user={USER}", f"--format={fields}", *options)
        lines = self.root("squeue", *words).splitlines()
        return [line for line in lines if not line.startswith("CLUSTER: ")]

    def preempt(self, node: str) -> None:
        """Let the node's owner take it for a moment."""
        job = ("--partition=owner", f"--nodelist={node}", "--exclusive", "--mem=10", "--wait")
        self.root("sbatch", *job, "--output=/dev/null", "--wrap=true")

    def wait_until(self, condition: Callable[[], object]) -> None:
        """Wait for at most two minutes."""
        deadline = time.monotonic() + 120
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(self.log.read_text(errors="replace")[-3000:])
            time.sleep(0.2)

    def start(self, name: str) -> None:
        """Start a node's slurmd, or a cluster's slurmctld."""
        cluster = NODES.get(name, name)
        own = f"mount --bind {self.folder}/{cluster}/etc /etc/slurm"
        daemon = f"hostname {name}; exec slurmd -D -N {name}"
        script = f"{own}; {daemon if name in NODES else 'exec slurmctld -D'}"
        self._spawn(name, "unshare", "--mount", "--uts", "sh", "-ec", script)

    def stop(self, name: str) -> None:
        """Stop a daemon."""
        daemon = self.daemons.pop(name)
        daemon.terminate()
        daemon.wait(60)

    def crash(self, node: str) -> None:
        """Kill all that runs on a node. Slurm notices after a minute."""
        _kill_namespace("uts", self.daemons[node].pid)

    def _spawn(self, name: str, *command: str) -> None:
        with self.log.open("ab") as log:
            self.daemons[name] = subprocess.Popen(
                [*self._enter, *command],
                stdout=log,
                stderr=log,
                env={"PATH": PATH},
                start_new_session=True,
            )

    def _configure(self) -> None:
        folder, host = self.folder, socket.gethostname().partition(".")[0]
        files = {
            "hosts": (f"127.0.0.1 localhost {host} {' '.join(NODES)}\n", 0o644),
            "prolog": (PROLOG, 0o755),
            "munge.key": (os.urandom(64).hex(), 0o600),
            "near/etc/slurmdbd.conf": (DATABASE_SETTINGS.format(folder=folder), 0o600),
        }
        for cluster, settings in CLUSTERS.items():
            shared = SHARED_SETTINGS.format(cluster=cluster, host=host, folder=folder)
            files[f"{cluster}/etc/slurm.conf"] = shared + settings, 0o644
        for name, (text, mode) in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
            (folder / name).chmod(mode)
        (folder / "home").mkdir()
        shutil.chown(folder / "home", USER)

    def _isolate(self) -> None:
        self._spawn("namespaces", "unshare", "--net", "--mount", "sleep", "infinity")
        holder = psutil.Process(self.daemons["namespaces"].pid)
        self.wait_until(lambda: holder.name() == "sleep")
        self._enter = ("nsenter", f"--target={holder.pid}", "--net", "--mount")
        self.root("ip", "link", "set", "lo", "up")
        self.root("ip", "address", "add", "127.0.0.2/8", "dev", "lo")  # or no name resolves
        self.root("mount", "--bind", self.folder / "hosts", "/etc/hosts")
        self.root("mount", "--bind", self.folder / "near/etc", "/etc/slurm")
        pythons = (Path(path).resolve() for path in (sys.prefix, sys.base_prefix))
        self._show([*ROOT.iterdir(), *pythons])

    def _show(self, paths: list[Path]) -> None:
        """Python or the checkout may lie in a closed folder, such as root's home.

        In the mount namespace, that folder is covered by an open one that holds only these paths.
        """
        covers: dict[Path, Path] = {}
        for path in paths:
            if closed := [p for p in path.parents if not p.stat().st_mode & 0o001]:
                cover = self.folder / "covers" / closed[-1].relative_to("/")
                inside = cover / path.relative_to(closed[-1])
                (inside if path.is_dir() else inside.parent).mkdir(parents=True, exist_ok=True)
                inside.touch()
                covers[closed[-1]] = cover
                self.root("mount", "--bind", path, inside)
        for closed_folder, cover in covers.items():
            self.root("mount", "--rbind", cover, closed_folder)

    def _answers(self, *command: str) -> bool:
        return subprocess.run([*self._enter, *command], capture_output=True).returncode == 0

    def boot(self) -> None:
        """Start everything, and wait until all nodes are idle."""
        self._configure()
        self._isolate()
        folder = self.folder
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        self._spawn("munge", "munged", "-Ff", f"--socket={folder}/munge.socket", *files)
        database = ("--no-defaults", "--user=root", f"--datadir={folder}/database")
        self.root("mariadb-install-db", *database, "--auth-root-authentication-method=normal")
        self._spawn("database", "mariadbd", *database, f"--socket={folder}/database.socket")
        self.wait_until((folder / "database.socket").exists)
        self._spawn("accounting", "slurmdbd", "-D")
        self.wait_until(lambda: self._answers("sacctmgr", "list", "cluster"))
        add = ("sacctmgr", "--immediate", "add")
        self.root(*add, "cluster", *CLUSTERS)
        for account, limit in ACCOUNTS.items():
            self.root(*add, "account", account)
            self.root(*add, "user", USER, f"account={account}", *limit.split())
        for name in (*CLUSTERS, *NODES):
            self.start(name)
        states = ("sinfo", "--clusters=all", "--noheader", "--Node", "--format=%N %T")
        idle = {f"{node} idle" for node in NODES}
        self.wait_until(lambda: idle <= set(self.root(*states, check=False).splitlines()))

    def halt(self) -> None:
        """Kill the daemons, and what is left of jobs."""
        if self._enter:
            _kill_namespace("net", self.daemons["namespaces"].pid)
        for daemon in self.daemons.values():
            daemon.kill()
            daemon.wait()


@contextmanager
def running() -> Iterator[Cluster]:
    """The cluster, for the time of a `with` block."""
    with tempfile.TemporaryDirectory(prefix="slurm", dir="/tmp") as name:
        Path(name).chmod(0o755)
        cluster = Cluster(Path(name))
        try:
            cluster.boot()
            yield cluster
        finally:
            cluster.halt()
