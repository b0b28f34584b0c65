"""Writing a file so that a crash or a full disk leaves either the old one or the new one."""

import uuid
from pathlib import Path


def write_atomically(path: Path, content: str) -> None:
    """Write beside `path`, then rename. An error names `path`."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:12]}.partial")
    try:
        if not path.parent.is_dir():
            path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content.encode())
            partial.replace(path)
        except BaseException:
            partial.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
