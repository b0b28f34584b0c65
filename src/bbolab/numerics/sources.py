"""Fingerprints of the package's code, which key compiled code and working records."""

import ast
import hashlib
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGE = "bbolab"
DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef)


def _path(module: str) -> Path:
    return ROOT.joinpath(*module.split(".")).with_suffix(".py")


@cache
def _source(module: str) -> bytes:
    """Empty for a package, which has no file of its name."""
    path = _path(module)
    return path.read_bytes() if path.is_file() else b""


@cache
def hold_loaded(importer: str) -> None:
    """Read the modules that are loaded when `importer` is, so that no later edit of them counts."""
    for name in list(sys.modules):
        if name.startswith(f"{PACKAGE}."):
            _source(name)


def spelling(node: object) -> str:
    """A syntax tree as text that, unlike that of `ast.unparse`, no Python version changes."""
    if isinstance(node, list):
        return f"[{','.join(map(spelling, node))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, ast.JoinedStr):  # some versions add empty strings to a format
        fields["values"] = [part for part in node.values if getattr(part, "value", None) != ""]
    given = (f"{k}={spelling(v)}" for k, v in fields.items() if v is not None and v != [])
    return f"{type(node).__name__}({','.join(given)})"


@cache
def _read(module: str) -> tuple[str, frozenset[str]]:
    """A module's code without its prose, and the package's modules that it imports."""
    tree = ast.parse(_source(module))
    imported: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported.add(node.module)
            imported.update(f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, DOCUMENTED) and ast.get_docstring(node, clean=False) is not None:
            node.body = node.body[1:] or [ast.Pass()]
    own = {name for name in imported if name.startswith(f"{PACKAGE}.") and _path(name).is_file()}
    return spelling(tree), frozenset(own)


@cache
def fingerprint(*modules: str) -> str:
    """A hash of the modules and all that they import from the package.

    Comments, docstrings, layout and the version of Python do not count.
    """
    reached, waiting = set(), list(modules)
    while waiting:
        module = waiting.pop()
        if module not in reached:
            reached.add(module)
            waiting.extend(_read(module)[1])
    code = "\0".join(f"{module}\0{_read(module)[0]}" for module in sorted(reached))
    return hashlib.sha256(code.encode()).hexdigest()[:16]
