"""Whole invocations of the workflow, each in a folder of its own."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def as_in_a_terminal():
    """In the background or under nohup, the tests inherit these signals as ignored."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@dataclass
class Folder:
    """A folder in which a user types commands."""

    path: Path
    environment: dict = field(default_factory=dict)
    command: tuple = (sys.executable, "-m", "bbolab", "reproduce")
    started: list = field(default_factory=list)

    def start(self, *words):
        process = subprocess.Popen(
            [*self.command, *words],
            cwd=self.path,
            env=os.environ | self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            preexec_fn=as_in_a_terminal,
        )
        self.started.append(process)
        return process

    def run(self, *words, succeeds=True):
        process = self.start(*words)
        printed = process.communicate(timeout=1500)[0]
        assert (process.returncode == 0) == succeeds, printed
        return printed

    def wait_for(self, process, condition, pause=0.02):
        deadline = time.monotonic() + 600
        while not condition():
            assert process.poll() is None, process.communicate()[0]
            assert time.monotonic() < deadline
            time.sleep(pause)

    def records(self):
        """Each record's inode and time, which change when it is written again."""
        paths = self.path.glob("results/records/*/*/*.json")
        return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in paths}

    def outputs(self):
        """All results and figures but the measured times."""
        paths = [*self.path.glob("results/**/[!.]*.*"), *self.path.glob("figures/**/*.*")]
        kept = (path for path in paths if not path.name.startswith("timings."))
        return {str(path.relative_to(self.path)): path.read_bytes() for path in kept}

    def differences(self, other):
        ours, theirs = self.outputs(), other.outputs()
        assert ours
        return sorted(n for n in ours.keys() | theirs.keys() if ours.get(n) != theirs.get(n))


@pytest.fixture(scope="module")
def new_folder(tmp_path_factory):
    folders = []

    def make(name="folder", **settings):
        path = tmp_path_factory.mktemp("workflow") / name
        path.mkdir()
        folders.append(Folder(path, **settings))
        return folders[-1]

    yield make
    for process in (process for folder in folders for process in folder.started):
        if process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.communicate()


@pytest.fixture(scope="session")
def copy_checkout():
    """Copies the files that git tracks, as they are now, into a folder."""

    def copy(target):
        listed = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT)
        packing = ["tar", "--create", "--null", "--ignore-failed-read", "--files-from=-"]
        packed = subprocess.check_output(packing, cwd=ROOT, input=listed)
        subprocess.run(["tar", "--extract"], cwd=target, input=packed, check=True)

    return copy


@pytest.fixture(scope="module")
def new_checkout(new_folder, copy_checkout):
    """A copy of the checkout that may be edited, in which the command is plain `snakemake`."""

    def make():
        folder = new_folder(command=(sys.executable, "-m", "snakemake"))
        copy_checkout(folder.path)
        folder.environment["PYTHONPATH"] = str(folder.path / "src")
        for tracked in ("results", "figures"):
            subprocess.run(["rm", "-rf", folder.path / tracked], check=True)
        return folder

    return make
