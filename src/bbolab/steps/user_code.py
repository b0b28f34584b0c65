"""A user's code in the workflow: checked before any work, and run in processes of its own."""

import ctypes
import faulthandler
import inspect
import json
import multiprocessing
import os
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from bbolab import locations
from bbolab.plan.packing import Pack, Run
from bbolab.records.files import write_atomically
from bbolab.records.record import Record
from bbolab.records.store import Store
from bbolab.refusal import RefusalError
from bbolab.steps.tally import Tally
from bbolab.studies.study import Study
from bbolab.user import dependencies, running, used
from bbolab.user.code import Code

REPEAT_SECONDS = 60  # a run that takes longer is not done twice
THREADED = "calls the problem from several threads"  # in the warning of `PythonSearch`
_PR_SET_PDEATHSIG = 1


def _describe(error: BaseException) -> str:
    """The error, after the lines of the user's code that led to it."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not Path(frame.filename).is_relative_to(locations.PACKAGE)
        and frame.filename[0] != "<"
        and not frame.filename.endswith(("contextlib.py", "importlib/__init__.py"))
    ]
    cause = f"{error}\n" if isinstance(error, RefusalError) else ""
    ending = [cause] if cause else traceback.format_exception_only(error)
    return "".join([*traceback.format_list(frames), *ending]).rstrip()


def _check_call(code: Code, function: Callable[..., object], *first: str) -> None:
    positional, keywords = code.call_arguments
    try:
        inspect.signature(function).bind(*first, *positional, **keywords)
    except TypeError as error:
        call = ", ".join([*first, *map(repr, positional), *(f"{name}=…" for name in keywords)])
        raise RefusalError(f"{code.reference} cannot be called with ({call}): {error}.") from None
    except ValueError:  # compiled functions may have no signature
        pass


def _fork() -> int:
    sys.stdout.flush()
    if not (child := os.fork()) and sys.platform == "linux":  # end with the parent, if it is killed
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    return child


def _wait(child: int) -> int:
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def _ending(status: int) -> str:
    return f"{signal.strsignal(-status)}" if status < 0 else f"exit status {status}"


def _fault(codes: Mapping[Code, Sequence[str]]) -> str:
    """What is wrong with the functions of one file, given their first arguments. Or empty."""
    try:
        with running.loaded(list(codes)) as functions:
            for (code, first), function in zip(codes.items(), functions, strict=True):
                _check_call(code, function, *first)
    except (Exception, SystemExit) as error:
        cause = _describe(error)
        if not cause.startswith(" "):  # not raised by the user's code
            return str(error) or cause
        return f"Importing {next(iter(codes)).path.name} failed:\n{cause}"
    return ""


def check(study: Study) -> None:
    """Refuse a file whose import fails, or a function that is missing or takes other arguments.

    Each file gets a process, since an import may change the logging or the environment.
    """
    calls: dict[Path, dict[Code, tuple[str, ...]]] = defaultdict(dict)
    for cell in study.cells:
        found = [] if cell.imported else running.codes(cell.variant, cell.task)
        if found and cell.variant.folder:
            calls[found[0].path][found[0]] = ("problem", "rng")
        if found and cell.task.objective:
            calls[found[-1].path][found[-1]] = ("x",)
    for path, codes in calls.items():
        with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as verdict:
            if not (child := _fork()):
                try:
                    print(_fault(codes), file=verdict, flush=True)
                    for worker in multiprocessing.active_children():
                        worker.kill()
                    sys.stdout.flush()
                finally:
                    os._exit(0)
            status = _wait(child)
            verdict.seek(0)
            fault = verdict.read() or f"Importing {path.name} ended the process: {_ending(status)}."
        if fault.strip():
            raise RefusalError(fault.strip())


def _where(run: Run) -> str:
    method, task = run.experiment.variant.method, run.experiment.task
    problem = task.suite + f" function {task.function}" * (not task.objective)
    return f"Run {run.number} of {method} on {problem}, D = {task.dim}"


def _overhear_warnings() -> set[str]:
    """The texts of all warnings from now on. They still reach the log."""
    texts, show = set(), warnings.showwarning

    def overhear(message: Warning | str, *details: Any, **more: Any) -> None:
        texts.add(str(message))
        show(message, *details, **more)

    warnings.showwarning = overhear
    warnings.filterwarnings("default", f".*{THREADED}")
    return texts


def _do(runs: Sequence[Run], codes: Sequence[Code], store: Store, tally: Tally) -> None:
    """Do runs of the same code and list what each read. One is done twice, to see if it repeats."""
    folder = Path(codes[0].folder)
    tracker, tried, warned = used.FileTracker(folder), False, _overhear_warnings()
    for run in runs:
        record, repeats, start = store.path(*run), None, time.monotonic()
        write_atomically(dependencies.path_of(record), "")
        try:
            with tracker:
                store.compute(*run)
                remeasured = getattr(run.experiment, "remeasured", {}).get(run.number)
                if run.number == 1 and not tried and time.monotonic() < start + REPEAT_SECONDS:
                    tried, again = True, Record.compute(*run)
                    repeats = again.digest == Record.read(record).digest
        except BaseException as error:
            sys.stdout.flush()
            sys.exit(f"{_describe(error)}\n{_where(run)}, failed.")
        files = used.portable(tracker.files(codes, running.imported), folder)
        threaded, probed = any(THREADED in text for text in warned), run.experiment.task.objective
        found = dependencies.DependencyList(files, repeats, threaded, bool(probed), remeasured)
        write_atomically(dependencies.path_of(record), json.dumps(found._asdict()))
        tally.add(run)


def run_manifest(manifest: Path, store: Store) -> None:
    """Do a pack, and end this process with a short account if a run fails.

    Each algorithm and objective gets the main thread of a process of its own, as a script has. So
    signals and pools work, and what one leaves in a library never reaches another.
    """
    pack, store = Pack.read(manifest), Store(store.root.absolute())
    tally = Tally.beside(manifest.absolute())
    groups: dict[tuple[Code, ...], list[Run]] = defaultdict(list)
    for run in pack.runs:
        if pack.force or not store.has(*run):
            run.experiment.configured.compile()
            run.experiment.problem.compile()
            groups[tuple(running.codes(run.experiment.variant, run.experiment.task))].append(run)
    for codes, runs in groups.items():
        if not (child := _fork()):
            faulthandler.enable(all_threads=False)
            _do(runs, codes, store, tally)
            sys.exit(0)
        status = _wait(child)
        if undone := [run for run in runs if not dependencies.read(store.path(*run))]:
            ended = f"{_where(undone[0])}, ended its process: {_ending(status)}."
            sys.exit(1 if status == 1 else ended)
