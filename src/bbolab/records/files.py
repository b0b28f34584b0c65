"""Writing a file so that a crash or a full disk leaves either the old one or the new one.

Every system call hands the GIL to another job and waits to get it back, so these make few.
"""

import os
import threading
import uuid
from pathlib import Path

_MACHINE = uuid.uuid4().hex[:8]  # processes on different machines can have the same number


def _write(path: Path, content: str, mode: int) -> None:
    rest = memoryview(content.encode())
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0) | mode, 0o666)
    try:
        while rest:
            rest = rest[os.write(descriptor, rest) :]
    finally:
        os.close(descriptor)


def append(path: Path, content: str) -> None:
    """Add to a file's end."""
    _write(path, content, os.O_APPEND)


def write_atomically(path: Path, content: str) -> None:
    """Write beside `path`, then rename. An error names `path`."""
    partial = path.with_name(f".{path.name}.{_MACHINE}{threading.get_native_id():x}.partial")
    try:
        try:
            try:
                _write(partial, content, os.O_TRUNC)
            except FileNotFoundError:
                path.parent.mkdir(parents=True, exist_ok=True)
                _write(partial, content, os.O_TRUNC)
            partial.replace(path)
        except BaseException:
            partial.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
