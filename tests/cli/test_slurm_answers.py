"""Reading what Slurm prints. `tests/workflow/test_slurm.py` meets the real one."""

import pytest

from bbolab.cli import slurm

NO_CONTROLLER = "slurm_load_jobs error: Unable to contact slurm controller (connect failure)"


def answering(monkeypatch, text):
    monkeypatch.setattr(slurm, "_ask", lambda *command: text)


def test_the_partitions_time_limits(monkeypatch):
    lines = "CLUSTER: far\ndebug|30:00\nshort*|4:00:00\nlong|2-12:00:00\nfree|infinite\n"
    answering(monkeypatch, lines)
    limits = {"debug": 30, "short": 240, "": 240, "long": 3600, "free": None}
    assert slurm.time_limits("far") == limits


def test_the_queue_has_array_tasks_and_reasons_with_spaces(monkeypatch):
    answering(monkeypatch, "CLUSTER: far\n7|RUNNING|None\n8_2|PENDING|launch failed requeued held")
    queue = slurm.queue("far", "name")
    assert queue == {"7": ("RUNNING", "None"), "8_2": ("PENDING", "launch failed requeued held")}
    assert slurm.HELD_AFTER_FAILURE.search(queue["8_2"].reason)


def test_an_outage_is_not_an_empty_queue_whatever_the_exit_status(monkeypatch, tmp_path):
    for name in ("squeue", "sinfo"):
        (tmp_path / name).write_text(f"#!/bin/sh\necho '{NO_CONTROLLER}' >&2\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert slurm.queue("far") is None and slurm.complaint("far") == ""
    (tmp_path / "sinfo").unlink()
    assert "sinfo" in slurm.complaint("")


def test_jobs_stay_on_the_list_until_slurm_has_cancelled_them(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for cluster in ("", "far", "far"):
        slurm.remember(cluster, "name")
    answering(monkeypatch, None)
    slurm.cancel_remembered()
    asked = []
    monkeypatch.setattr(slurm, "_ask", lambda *command: asked.append(command) or "")
    for _ in range(2):
        slurm.cancel_remembered()
    assert sorted(asked) == [("", "scancel", "--name=name"), ("far", "scancel", "--name=name")]


@pytest.mark.parametrize(
    ("reason", "is_hopeless"),
    [
        ("PartitionTimeLimit", True),
        ("QOSMaxWallDurationPerJobLimit", True),
        ("QOSMaxJobsPerUserLimit", False),
        ("Priority", False),
        ("ReqNodeNotAvail, Reserved for maintenance", False),
    ],
)
def test_which_pending_jobs_will_never_start(reason, is_hopeless):
    assert bool(slurm.HOPELESS.search(reason)) == is_hopeless
