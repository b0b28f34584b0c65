"""Imports run one way: between the packages, and between the modules."""

import ast
from graphlib import TopologicalSorter

from bbolab.locations import PACKAGE
from bbolab.provenance import closure

# As in docs/development/architecture.md. Each may import only those before it.
ORDER = [
    *("cache", "provenance", "locations", "refusal", "numerics", "problems", "operators"),
    *("algorithms", "optimize", "reference", "markov", "importers", "studies", "records", "user"),
    *("revalidation", "verdicts", "analysis", "report", "plan", "steps", "cli", "__main__"),
    *("judged", "own"),  # former names
]
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "__init__.py"
}


def imported(path):
    """Also inside functions, where a circle would hide."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("bbolab"):
            for alias in node.names:
                name = f"{node.module}.{alias.name}".removeprefix("bbolab.")
                yield name if name in MODULES else name.rpartition(".")[0]


GRAPH = {name: set(filter(None, imported(path))) - {name} for name, path in MODULES.items()}


def test_a_package_imports_only_those_below_it():
    def level(name):
        return ORDER.index(name.partition(".")[0])

    assert "plan.goals" in GRAPH["plan.plan"]
    assert [(a, b) for a, below in GRAPH.items() for b in below if level(b) > level(a)] == []


def test_records_know_nothing_of_users_code():
    reached = closure(*(f"bbolab.{name}" for name in MODULES if name.startswith("records")))
    assert "bbolab.optimize.solve" in reached
    assert not [name for name in reached if name.startswith(("bbolab.user", "bbolab.importers"))]


def test_no_modules_import_each_other():
    assert set(TopologicalSorter(GRAPH).static_order()) == set(MODULES)


def test_only_the_commands_know_snakemake():
    knowing = {name for name, path in MODULES.items() if "from snakemake" in path.read_text()}
    assert knowing == {
        f"cli.{n}" for n in ("captions", "controller", "executor", "internals", "progress")
    }
