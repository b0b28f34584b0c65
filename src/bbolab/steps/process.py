"""Calling a step with a log: in a process of its own, or in the calling thread."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar, ParamSpec

from bbolab.records.files import write_atomically

P = ParamSpec("P")
# A step is given one core, and must depend neither on a display nor on the order of a set.
ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MPLBACKEND": "agg",
    "PYTHONHASHSEED": "0",
}


class StepError(RuntimeError):
    """A step's process failed."""

    accounts: ClassVar[list[str]] = []  # of all so far, by which they are found in Snakemake's log

    def __init__(self, account: str) -> None:
        super().__init__(account)
        self.accounts.append(account)


def call(log: str | Path, function: Callable[P, object], *args: P.args, **kwargs: P.kwargs) -> None:
    """Run `function(*args)`, add what it prints to `log`, and raise the log's end if it fails."""
    call_until(threading.Event(), log, function, *args, **kwargs)


def call_until(
    stop: threading.Event,
    log: str | Path,
    function: Callable[P, object],
    *args: P.args,
    **kwargs: P.kwargs,
) -> None:
    """`call`, which ends the process as soon as `stop` is set."""
    path = Path(log)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab") as file, tempfile.TemporaryFile() as request:
        pickle.dump((function, args, kwargs), request)
        request.seek(0)
        done = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=request,
            stdout=file,
            stderr=subprocess.STDOUT,
            env=os.environ | ENVIRONMENT,
        )
        while done.poll() is None:
            if stop.wait(0.05):
                done.kill()
                done.wait()
                raise KeyboardInterrupt
    check_status(done.returncode, path)


def check_status(status: int, log: Path) -> None:
    """Raise the log's end if a step's process has failed."""
    if status:
        lines = log.read_text(errors="replace").splitlines()[-12:]
        raise StepError("\n".join([f"Exit status {status}. {log} ends:", *lines]))


def call_here(
    log: str | Path, function: Callable[P, object], *args: P.args, **kwargs: P.kwargs
) -> None:
    """Run `function(*args)`, and keep the traceback in `log` if it fails."""
    try:
        function(*args, **kwargs)
    except Exception:
        write_atomically(Path(log), traceback.format_exc())
        raise


if __name__ == "__main__":
    step, arguments, keywords = pickle.load(sys.stdin.buffer)
    step(*arguments, **keywords)
