import logging
import threading
from itertools import pairwise
from pathlib import Path

import pytest
from snakemake_interface_logger_plugins.common import LogEvent

from bbolab.cli.progress import Progress
from bbolab.plan.jobs import plan_jobs
from bbolab.plan.packing import Pack
from bbolab.plan.request import Request
from bbolab.records.identity import Experiment
from bbolab.records.store import Store
from bbolab.steps.compute import run_job
from bbolab.steps.process import StepError
from bbolab.steps.tally import Tally
from bbolab.studies.experiment import Task, Variant
from bbolab.user.running import UserExperiment


def test_progress_estimates_the_time_left_and_is_never_silent_for_long(tmp_path):
    experiment = Experiment(Variant("de"), Task("yao", 1, 5, 500), "1")
    jobs = plan_jobs(Store(tmp_path), [(None, [(experiment, 1000)])], Request())
    now, lines = [0], []
    progress = Progress(str, dry_run=False, clock=lambda: now[0])

    def log(level=logging.INFO, **fields):
        record = logging.makeLogRecord({"levelno": level, "msg": "text"} | fields)
        if progress.filter(record):
            lines.append((now[0], record.getMessage()))

    def wait(seconds):
        for _ in range(seconds):
            now[0] += 1
            if line := progress.due():
                lines.append((now[0], line))

    wait(10)
    progress.follow(jobs)
    assert progress.to_do() == "To do: 1,000 runs in 1,000 jobs"
    for job, file in enumerate(jobs.singles):
        log(event=LogEvent.JOB_INFO, jobid=job, output=[file])
        wait(1)
        log(event=LogEvent.JOB_FINISHED, job_id=job)
        log(event=LogEvent.PROGRESS)
    log(event=LogEvent.JOB_INFO, jobid=1000, output=["runs.csv"], rule_msg="collecting")
    wait(25)
    log(logging.ERROR, event=LogEvent.JOB_ERROR)
    times, texts = zip(*lines, strict=True)
    assert max(b - a for a, b in pairwise(times)) <= 10 and len(lines) < 110
    assert texts[0] == "Planning the jobs"
    assert texts[50] == "499 of 1,000 runs done, about 8 min left"
    assert texts[-5].endswith("1,000 of 1,000 runs done in 17 min")
    assert texts[-3:] == ("At work: collecting", "At work: collecting", "text")


def test_steps_that_fail_alike_give_one_account_and_other_errors_pass():
    progress, shown = Progress(str, dry_run=False), []
    frames = '  File "runs.smk", line 64, in __rule_pack\n  File "process.py", line 62, in call'
    for text in ("Run 1 failed.", "Run 2 failed.", "Disk full.", None):
        account = f"Some words of Snakemake's:\n{text and StepError(text)}\n{frames}"
        for fields in [{"msg": account}] * bool(text) + [
            {"msg": "job", "event": LogEvent.JOB_ERROR}
        ]:
            record = logging.makeLogRecord({"levelno": logging.ERROR} | fields)
            if progress.filter(record):
                shown.append(record.getMessage())
    assert shown == ["Run 1 failed.", "Disk full.", "job"]


def test_a_packs_runs_count_as_they_finish_and_fast_ones_do_not_set_the_pace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.py").write_text("def search(problem, rng): pass")
    task, store = Task("yao", 1, 5, 500), Store(tmp_path)
    ours = Experiment(Variant("de"), task, "1")
    users = UserExperiment(Variant("a.py:search", folder=str(tmp_path)), task, "1")
    jobs = plan_jobs(store, [(5, [(ours, 5)]), (50, [(users, 50)])], Request())
    (fast, fast_pack), (slow, slow_pack) = jobs.packs.items()
    Path(fast).parent.mkdir(parents=True)
    now = [0]
    progress = Progress(str, dry_run=False, clock=lambda: now[0])
    progress.follow(jobs)

    def log(**fields):
        progress.filter(logging.makeLogRecord({"levelno": logging.INFO, "msg": ""} | fields))

    def after(seconds):
        now[0] += seconds
        return progress.due()

    log(event=LogEvent.JOB_INFO, jobid=1, output=[fast])
    run_job(Pack(fast_pack.runs[:3]), Path(fast), store, threading.Event())
    assert after(10) == "3 of 55 runs done"
    log(event=LogEvent.JOB_FINISHED, job_id=1)
    log(event=LogEvent.JOB_INFO, jobid=2, output=[slow])
    for done, run in enumerate(slow_pack.runs[:20], 1):
        for _ in range(2):  # as when a job is tried again
            Tally.beside(Path(slow)).add(run)
        assert after(60) == f"{5 + done} of 55 runs done, about {50 - done} min left"


def test_a_pack_whose_invocation_has_ended_does_no_more_runs(tmp_path):
    experiment, store = Experiment(Variant("de"), Task("yao", 1, 5, 500), "1"), Store(tmp_path)
    (pack,) = plan_jobs(store, [(5, [(experiment, 5)])], Request()).packs.values()
    with pytest.raises(RuntimeError, match="has ended"):
        run_job(pack, tmp_path / "deleted/pack1.done", store, threading.Event())
    assert not store.has(experiment, 1)
