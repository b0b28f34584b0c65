"""Calling a step in a copy of one process that has imported what all steps need.

Importing takes longer than most steps. Each copy ends with its step, so none leaves a trace.
"""

import gc
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NoReturn, ParamSpec

from bbolab import locations
from bbolab.steps.process import ENVIRONMENT, check_status

P = ParamSpec("P")
_starting = threading.Lock()


def _last_edit() -> int:
    return max(path.lstat().st_mtime_ns for path in locations.sources())


@lru_cache(maxsize=1)
def _server(last_edit: int) -> tuple[socket.socket, subprocess.Popen[bytes]]:
    """It ends once its socket is closed. An edit gets a new one, so no output is of older code."""
    ours, theirs = socket.socketpair()
    with theirs:
        return ours, subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=theirs.fileno(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | ENVIRONMENT,
        )


def start() -> socket.socket:
    """Have the imports begin, unless they have. Steps are asked for through the socket."""
    with _starting:
        last_edit = _last_edit()
        if _server(last_edit)[1].poll() is not None:
            _server.cache_clear()
        return _server(last_edit)[0]


def call(log: str | Path, function: Callable[P, object], *args: P.args, **kwargs: P.kwargs) -> None:
    """Run `function(*args)`, add what it prints to `log`, and raise the log's end if it fails."""
    path, status = Path(log), b""
    path.parent.mkdir(parents=True, exist_ok=True)
    ours, theirs = socket.socketpair()
    with ours, path.open("ab") as file, suppress(ConnectionError):
        with theirs:
            socket.send_fds(start(), [b"."], [theirs.fileno(), file.fileno()])
        ours.sendall(pickle.dumps((Path.cwd(), function, args, kwargs)))
        status = ours.recv(16)
    check_status(int(status or -signal.SIGKILL), path)


def _do(request: int, log: int) -> NoReturn:
    status = 1
    try:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(log, 1)
        os.dup2(log, 2)
        with os.fdopen(request, "rb") as file:
            folder, step, arguments, keywords = pickle.load(file)
        os.chdir(folder)
        step(*arguments, **keywords)
        status = 0
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)


def _supervise(request: int, log: int) -> NoReturn:
    """Answer with the step's exit status, which tells of a kill too."""
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        step = os.fork() or _do(request, log)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        status = os.waitpid(step, 0)[1]
        os.write(request, b"%d" % os.waitstatus_to_exitcode(status))
    finally:
        os._exit(0)


def _serve() -> None:
    gc.disable()
    with suppress(Exception):  # a step then meets the same error, and logs it
        from bbolab.steps.render import prepare

        prepare()
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    requests = socket.socket(fileno=0)
    while descriptors := socket.recv_fds(requests, 1, 2)[1]:
        if not os.fork():
            _supervise(*descriptors)
        for descriptor in descriptors:
            os.close(descriptor)


if __name__ == "__main__":
    _serve()
