"""The report's steps run in copies of one process, and fail as a process of their own would."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from bbolab import locations
from bbolab.steps import forked
from bbolab.steps.process import StepError


def test_a_step_logs_what_it_prints_and_leaves_nothing_for_the_next(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    forked.call("log", exec, "import bbolab; bbolab.trace = 1; print('first')", {})
    forked.call("log", exec, "import bbolab; print(hasattr(bbolab, 'trace'))", {})
    forked.call("log", Path("here").touch)
    assert Path("log").read_text().split() == ["first", "False"] and Path("here").exists()


def test_steps_run_side_by_side(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(2) as pool:
        steps = [(pipe.write_text, "met"), (pipe.read_text,)]
        done = list(pool.map(lambda step: forked.call(tmp_path / "log", *step), steps))
    assert done == [None, None]


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ((int, "x"), "(?s)Exit status 1.*invalid literal"),
        ((signal.raise_signal, signal.SIGKILL), "Exit status -9"),
    ],
)
def test_a_failure_or_a_kill_is_told(tmp_path, step, words):
    with pytest.raises(StepError, match=words):
        forked.call(tmp_path / "log", *step)


def test_a_server_that_was_killed_is_replaced(tmp_path):
    server = forked._server(forked._last_edit())[1]
    server.kill()
    server.wait()
    forked.call(tmp_path / "log", print, "again")
    assert (tmp_path / "log").read_text() == "again\n"


def test_an_edit_of_the_package_gets_a_new_server(tmp_path, monkeypatch):
    monkeypatch.setattr(locations, "PACKAGE", package := tmp_path / "package")
    package.mkdir()
    (source := package / "figure.py").touch()
    first = forked.start()
    assert forked.start() is first
    os.utime(source, (0, source.stat().st_mtime + 1))
    assert forked.start() is not first
