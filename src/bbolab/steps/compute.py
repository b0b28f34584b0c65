"""The steps up to the records: handing out the work, compiling and running."""

import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bbolab.plan.jobs import Jobs
from bbolab.plan.packing import Pack, representatives
from bbolab.plan.project import LOGS
from bbolab.records.store import Store
from bbolab.steps import process, user_code
from bbolab.steps.tally import Tally

ABANDONED = "The invocation that submitted this job has ended, so the job ends too."


def write_manifests(jobs: Jobs, manifest: Path) -> None:
    """Write the lists of runs for the packs and the compiler, and delete earlier ones."""
    for folder in set(manifest.parent.parent.iterdir()) - {manifest.parent}:
        shutil.rmtree(folder, ignore_errors=True)
    for flag, pack in jobs.packs.items():
        pack.write(Path(flag).with_suffix(".json"))
    representatives(jobs.runs).write(manifest)


def compile_kernels(manifest: Path, processes: int, log: str) -> None:
    """Fill the cache of compiled code. numba compiles one function at a time per process."""
    processes = min(processes, os.cpu_count() or 1)
    with ThreadPoolExecutor(processes) as pool:
        shares = [
            pool.submit(process.call, log, _compile_share, manifest, index, processes)
            for index in range(min(processes, len(Pack.read(manifest).runs)))
        ]
    for share in shares:
        share.result()


def _compile_share(manifest: Path, index: int, processes: int) -> None:
    experiments = [run.experiment for run in Pack.read(manifest).runs]
    processes = min(processes, len(experiments))
    suites = sorted({e.task.suite for e in experiments})
    modules = sorted({e.configured.module for e in experiments})
    share = [*suites, *modules][index::processes]
    for experiment in experiments:
        if experiment.task.suite in share:
            experiment.problem.compile()
        if experiment.configured.module in share:
            experiment.configured.compile()


def run_pack(pack: Pack, store: Store, stop: threading.Event, tally: Tally | None = None) -> None:
    """Do the runs that have no record yet. Each is stored at once, so a stop loses one at most."""
    for run in pack.runs:
        if stop.is_set():
            raise KeyboardInterrupt
        if tally and not tally.path.parent.exists():
            raise RuntimeError(ABANDONED)
        if pack.force or not store.has(*run):
            store.compute(*run)
        if tally:
            tally.add(run)


def run_job(pack: Pack, flag: Path, store: Store, stop: threading.Event) -> None:
    """Do a packed job. A user's code holds the GIL and may keep state, so it gets a process."""
    if any(run.experiment.runs_user_code for run in pack.runs):
        log = LOGS / f"own_code_{flag.stem}.log"  # a released path
        log.unlink(missing_ok=True)
        process.call_until(stop, log, user_code.run_manifest, flag.with_suffix(".json"), store)
    else:
        run_pack(pack, store, stop, Tally.beside(flag))
    flag.touch()
