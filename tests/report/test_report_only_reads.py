"""Tables, figures and pages compute no test, and notebooks do not borrow the workflow's."""

import ast
import subprocess
import sys

import pytest

from bbolab import locations, provenance

FORBIDDEN = ("bbolab.analysis", "scipy", "statistics", "statsmodels")


def forbidden(source):
    """What `source` imports of those, at any depth of its code."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return [name for name in names if f"{name}.".startswith(tuple(f"{f}." for f in FORBIDDEN))]


@pytest.mark.parametrize(
    "source", ["from bbolab import analysis", "def f():\n import scipy.stats", "import statistics"]
)
def test_such_an_import_would_be_seen(source):
    assert forbidden(source)


def test_no_file_imports_statistics():
    folders = (locations.PACKAGE / name for name in ("report", "verdicts"))
    sources = {p: p.read_text(encoding="utf-8") for f in folders for p in f.rglob("*.py")}
    assert len(sources) > 30
    assert {path.name: found for path, text in sources.items() if (found := forbidden(text))} == {}


def test_no_notebook_reaches_the_workflows_statistics():
    paths = [*locations.notebooks().values(), *locations.NOTEBOOK_PARTS.glob("*.ipynb")]
    reached = provenance.closure(*(m for path in paths for m in provenance.of_notebook(path)))
    assert "bbolab.report.notebook_display" in reached
    assert not [name for name in reached if name.startswith("bbolab.analysis")]


def loaded_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return done.stdout.split()


def test_none_comes_in_through_another_module():
    modules = loaded_by(
        "import importlib, pkgutil, bbolab.report as report\n"
        "for found in pkgutil.walk_packages(report.__path__, 'bbolab.report.'):\n"
        "    importlib.import_module(found.name)"
    )
    assert "bbolab.report.tables.cells" in modules
    assert not [name for name in modules if name.startswith(("bbolab.analysis", "scipy.stats"))]


def test_listing_the_files_of_tables_needs_no_heavy_library():
    modules = loaded_by(
        "from bbolab.report.tables import laid_out_files\n"
        "from bbolab.studies.catalogue import load\n"
        "laid_out_files(load('ma2015'))"
    )
    assert not {"pandas", "scipy.stats", "matplotlib"} & set(modules)
