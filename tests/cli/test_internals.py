"""Each use of Snakemake's internals, on a workflow of a few empty jobs."""

import json
import os
import subprocess
import sys
import tomllib

import pytest

from bbolab.cli import versions
from bbolab.locations import ROOT, SNAKEFILE

START = """
import atexit, gc, json, signal, threading
from dataclasses import asdict
from bbolab.cli import interrupts
from bbolab.cli.internals import NOTHING_TO_DO, SlurmPlugin, Snakemake

ours, seen = Snakemake(workflow), {"messages": []}
atexit.register(lambda: Path("seen.json").write_text(json.dumps(seen, default=str)))
ours.listen(lambda r: seen["messages"].append(str(r.msg)) or "Select" not in str(r.msg))
"""
ASKING = """
def ask(wildcards):
    names = "is_main_process is_module is_dry_run is_verbose schedules executes on_cluster"
    seen.update({name: getattr(ours, name) for name in names.split()}, **asdict(ours.request()))
    seen.update(cuts=sorted(ours.cuts), nothing=NOTHING_TO_DO, local_cores=ours.local_cores)
    if ours.executes:
        ours.set_up_scheduler(None)
    ours.force([Path("made")] * ("force" in config))
    return []

rule run:
    input: ask
    output: report(touch("made"))
    localrule: True
    run:
        scheduler = workflow.scheduler
        seen.update(limited=bool(scheduler.job_rate_limiter), subsample=scheduler.subsample)
        seen.update(shared=scheduler.global_resources.get("local_cores"))
"""


@pytest.fixture
def snakemake(tmp_path):
    def run(rules, *words, succeeds=True):
        (tmp_path / "Snakefile").write_text(START + rules)
        command = [sys.executable, "-m", "snakemake", *words, "--cores", "3", "--drop-metadata"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert (done.returncode == 0) == succeeds, done.stderr
        return json.loads((tmp_path / "seen.json").read_text()) | {"printed": done.stderr}

    return run


def test_a_local_run_a_forced_one_and_a_report(snakemake):
    seen = snakemake(ASKING, "--max-jobs-per-timespan", "1000000/1s")
    flags = {name for name, value in seen.items() if value is True}
    assert flags == {"is_main_process", "schedules", "executes"}
    assert (seen["targets"], seen["local_cores"], seen["parallel"]) == (["all"], 3, 3)
    assert (seen["limited"], seen["subsample"]) == (False, 5)  # so the job was a thread, too
    assert "Select jobs" in " ".join(seen["messages"]) and "Select jobs" not in seen["printed"]
    assert "shared filesystem" not in seen["printed"]

    seen = snakemake(ASKING, "made")
    assert seen["targets"] == ["made"] and seen["nothing"] in seen["messages"]
    assert snakemake(ASKING, "--config", "force=1", "--max-jobs-per-timespan", "9/1s")["limited"]

    seen = snakemake(ASKING, "--report", "report.html")
    assert not seen["schedules"] and "Report created" in seen["printed"]
    assert "metadata" not in seen["printed"]


def test_a_dry_run_that_forces_and_cuts(snakemake):
    seen = snakemake(ASKING, "--dry-run", "--verbose", "--forcerun", "run", "--until", "run")
    flags = {name for name, value in seen.items() if value is True}
    assert flags == {
        *("is_main_process", "schedules", "is_dry_run", "is_verbose", "force", "whole_graph")
    }
    assert seen["cuts"] == ["run"] and "run" in seen["targets"]


def test_the_cores_of_a_login_node(snakemake):
    cluster = ("--executor", "cluster-generic", "--cluster-generic-submit-cmd", "false")
    often = ("--seconds-between-status-checks", "1")
    seen = snakemake(ASKING, *cluster, *often, "--jobs", "7", "--local-cores", "2")
    assert [seen[key] for key in ("on_cluster", "parallel", "shared")] == [True, 7, 2]


def test_a_module_is_known_as_one(snakemake, tmp_path):
    (tmp_path / "guest.smk").write_text(
        START + "assert ours.is_module\nprint('guest', file=sys.stderr)"
    )
    rules = (
        "module guest:\n    snakefile: 'guest.smk'\nuse rule * from guest\nrule a:\n    input: []"
    )
    assert "guest" in snakemake(rules)["printed"]


@pytest.mark.parametrize("forgets", [True, False])
def test_jobs_that_a_checkpoint_has_dropped_are_freed(snakemake, forgets):
    rules = """
FILES = [f"{wave}-{k}.run" for wave in range(3) for k in range(10)]

def waves(wildcards):
    if not workflow.execution_settings.use_threads:
        ours.set_up_scheduler(None)
    for wave in range(3):
        checkpoints.wave.get(wave=wave)
    return []

def hear(record):
    if vars(record).get("is_checkpoint") and config["forgets"]:
        ours.forget(FILES)
    return True

ours.listen(hear)

rule last:
    input: waves
    run:
        gc.collect()
        seen["kept"] = sum(type(j).__name__ == "Job" and j.name == "run" for j in gc.get_objects())

checkpoint wave:
    input: expand("{{wave}}-{k}.run", k=range(10))
    output: touch("{wave}.wave")

rule run:
    output: touch("{name}.run")
"""
    kept = snakemake(rules, "--scheduler", "greedy", "--config", f"forgets={forgets}")["kept"]
    assert kept <= 15 if forgets else kept >= 30


def test_an_interrupt_while_resources_are_evaluated_is_no_fault_of_the_rule(snakemake):
    rules = """
def interrupted(wildcards, input):
    if input and all(map(os.path.exists, input)):
        signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests may run under nohup
        interrupts.watch(threading.Event())
        signal.raise_signal(signal.SIGHUP)
    return 1

rule second:
    input: "first"
    resources: seats=interrupted
    shell: "sleep 1"

rule first:
    output: touch("first")
"""
    printed = snakemake(rules, succeeds=False)["printed"]
    assert "on user request" in printed and "InputFunctionException" not in printed


def test_a_subclass_of_the_slurm_executor_is_used_and_shapes_the_submission(
    snakemake, tmp_path, monkeypatch
):
    """No Slurm is needed: `sbatch` only notes its arguments, and the other commands fail."""
    for name in ("sbatch", "scontrol", "sinfo", "sacct", "sacctmgr", "sshare", "squeue"):
        script = 'echo "$@" >> submitted; echo 42' if name == "sbatch" else "exit 1"
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    rules = """
class Noting(SlurmPlugin):
    def run_job(self, job):
        seen[job.name], seen["name"] = self.partition_of(job), self.job_name
        self.shorten(job, 7)
        super().run_job(job)

    async def check_active_jobs(self, active_jobs):
        for info in active_jobs:
            seen["log"] = self.log_of(info).name
            self.report_job_success(info)
        return
        yield

rule first:
    input: lambda wildcards: ours.set_up_scheduler(Noting) or []
    resources: runtime=99, slurm_partition="a,b", slurm_account="mine"
    shell: "true"

rule second:
    resources: runtime=3
    shell: "true"
"""
    cluster = ("--executor", "slurm", "--jobs", "1", "--seconds-between-status-checks", "1")
    seen = snakemake(rules, "first", "second", *cluster)
    assert [seen[key] for key in ("first", "second", "log")] == ["a,b", "", "42.log"]
    calls = (line.partition("--wrap")[0] for line in (tmp_path / "submitted").open())
    first, second = sorted(calls, key=lambda call: "rule_second" in call)
    assert f"--job-name {seen['name']}" in first and "-A mine -p a,b -t 7 " in first
    assert "rule_second -t 3 " in second


def test_pyproject_allows_only_the_tested_minor_versions():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    for name, tested in versions.TESTED.items():
        major, minor = tested.split(".")
        assert f"{name}>={tested},<{major}.{int(minor) + 1}" in needed


@pytest.mark.parametrize(
    ("name", "version", "command"),
    [
        ("snakemake", "8.30.0", ("bbolab", "reproduce")),
        ("snakemake", "9.270.0", ("bbolab", "reproduce")),
        ("snakemake-executor-plugin-slurm", "2.9.0", ("snakemake", "-c1", "-s", SNAKEFILE)),
    ],
)
def test_another_version_on_the_path_is_refused_and_located(tmp_path, name, version, command):
    (about := tmp_path / f"{name.replace('-', '_')}-{version}.dist-info").mkdir()
    (about / "METADATA").write_text(f"Name: {name}\nVersion: {version}\n")
    done = subprocess.run(
        [sys.executable, "-m", *command],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and f"finds {version} in {tmp_path}" in done.stderr
    assert "Traceback" not in done.stderr
