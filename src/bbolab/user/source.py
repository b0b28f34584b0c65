"""What can be read from a user's Python files without running them."""

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from bbolab.importers.text import Place, decode


def parse_now(path: Path) -> ast.Module:
    """The file as it is on disk. Beside what Python reads, UTF-16 and UTF-32 will do."""
    with suppress(OSError, SyntaxError, ValueError):
        return ast.parse(path.read_bytes(), str(path))
    try:
        return ast.parse(decode(path), str(path))
    except SyntaxError as error:
        raise Place(path, error.lineno or 1).error(error.msg) from None


# Read once, so that the code that runs is the code that was fingerprinted.
parse = cache(parse_now)


def imports(path: Path) -> Iterator[tuple[int, list[str]]]:
    """For all that a file imports: the number of leading dots, and the parts of the name."""
    for node in ast.walk(parse(path)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, package = getattr(node, "level", 0), getattr(node, "module", None) or ""
            for alias in node.names:
                yield level, [part for part in f"{package}.{alias.name}".split(".") if part]


def packages(files: Iterable[Path]) -> set[str]:
    """The top-level names that the files import."""
    return {parts[0] for file in files for level, parts in imports(file) if not level}


def files_of(place: Path) -> list[Path]:
    """The module or package that a path without a suffix stands for."""
    return list(filter(Path.is_file, (place.with_suffix(".py"), place / "__init__.py")))


def closure(path: Path, *roots: Path) -> list[Path]:
    """A file, and those under `roots` that its import statements reach."""
    files = [path]
    for file in files:
        for level, parts in imports(file):
            for place in [file.parents[level - 1]] if level else roots:
                for part in parts:
                    place /= part
                    files += [found for found in files_of(place) if found not in files]
    return files


def _names_no_input(node: ast.AST) -> bool:
    """Whether it is a docstring, a call that writes, or for the file's use as a program."""
    if isinstance(node, ast.Call):
        name = getattr(node.func, "id", None) or getattr(node.func, "attr", "")
        modes = [getattr(argument, "value", None) for argument in node.args[1:2]]
        writes = name == "open" and any(mode in ("w", "a", "wb", "ab") for mode in modes)
        return writes or name.startswith(("save", "to_csv", "print"))
    if isinstance(node, ast.If):
        return ast.unparse(node.test) == "__name__ == '__main__'" and not node.orelse
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def texts(files: Iterable[Path]) -> set[str]:
    """The strings that the files work with, and the fixed parts of their f-strings."""
    nodes: list[ast.AST] = [parse(file) for file in files]
    for node in nodes:
        nodes += [child for child in ast.iter_child_nodes(node) if not _names_no_input(child)]
    return {n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)}


def words(files: Iterable[Path]) -> set[str]:
    """The names of the variables and attributes that the files use."""
    nodes = (node for file in files for node in ast.walk(parse(file)))
    return {getattr(node, "id", None) or getattr(node, "attr", "") for node in nodes}


def default(path: Path, function: str, parameter: str) -> object:
    """The default of a function's parameter, if that is written as a constant; else None."""
    for node in parse(path).body:
        if isinstance(node, ast.FunctionDef) and node.name == function:
            signature = node.args
            pairs = [
                *zip(reversed(signature.args), reversed(signature.defaults), strict=False),
                *zip(signature.kwonlyargs, signature.kw_defaults, strict=True),
            ]
            if value := next((value for name, value in pairs if name.arg == parameter), None):
                with suppress(ValueError, TypeError):
                    return ast.literal_eval(value)
    return None
