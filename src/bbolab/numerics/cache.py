"""The disk cache of compiled code.

numba's own cache misses edits in other files, and its index can race on a shared file system.
Here an entry is one file, named by all that it depends on, checksummed and renamed into place.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import uuid
from pathlib import Path
from typing import Any

import numba
from numba.core import compiler, serialize
from numba.core.caching import NullCache

from bbolab.numerics.sources import fingerprint, hold_loaded

CHECKSUM = hashlib.sha256().digest_size


def folder() -> Path:
    """`$BBOLAB_CACHE`, or else `bbolab` in the user's cache folder."""
    if chosen := os.environ.get("BBOLAB_CACHE"):
        return Path(chosen)
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(home) / "bbolab"


class Cache(NullCache):
    """The entries of one function. An entry that cannot be read or written is compiled anew."""

    def __init__(self, module: str, name: str) -> None:
        self._name = f"{module}.{name}"
        self._module = module
        hold_loaded(module)

    def _path(self, arguments: Any, codegen: Any) -> Path:
        versions = fingerprint(self._module), numba.__version__, sys.version
        key = (arguments, codegen.magic_tuple(), versions)
        return folder() / f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        try:
            entry = self._path(sig, target_context.codegen()).read_bytes()
        except OSError:
            return None
        if hashlib.sha256(entry[CHECKSUM:]).digest() != entry[:CHECKSUM]:
            return None
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(entry[CHECKSUM:]))

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:
            return
        payload = serialize.dumps(cres._reduce())
        path = self._path(sig, cres.codegen)
        draft = path.with_name(f".{uuid.uuid4().hex}")
        with contextlib.suppress(OSError):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(hashlib.sha256(payload).digest() + payload)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
