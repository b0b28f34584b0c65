"""Stopping between two runs. A compiled run cannot be interrupted, but a pack of them can."""

import signal
import threading
from types import FrameType

from bbolab.cli.internals import evaluates_a_rule


def watch(stop: threading.Event) -> None:
    """Set `stop` on Ctrl-C. Treat SIGTERM and a lost terminal alike, so that jobs are cancelled."""

    def interrupt(number: int, frame: FrameType | None) -> None:
        stop.set()
        if not evaluates_a_rule(frame):  # else it waits, so that no rule gets the blame
            raise KeyboardInterrupt
        threading.Timer(0.01, signal.pthread_kill, (threading.get_ident(), number)).start()

    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) is not signal.SIG_IGN:
                signal.signal(number, interrupt)
