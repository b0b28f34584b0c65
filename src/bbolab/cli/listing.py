"""`bbolab list`: what exists."""

from collections.abc import Iterable, Mapping
from textwrap import shorten

from bbolab.algorithms.registry import METHODS, describe
from bbolab.plan.targets import SUMMARIES
from bbolab.problems.suites import SUITES
from bbolab.refusal import unknown
from bbolab.studies.catalogue import STUDIES, load
from bbolab.studies.study import Study


def _section(title: str, lines: Mapping[str, str]) -> str:
    width = max(map(len, lines), default=0) + 2
    return "\n".join([title, *(f"  {name:{width}}{text}" for name, text in lines.items())])


def _joined(values: Iterable[object]) -> str:
    return ", ".join(dict.fromkeys(map(str, values)))


def _size(study: Study) -> str:
    return f"{len(study.cells):,} cells, {sum(cell.runs for cell in study.cells):,} runs"


def _study(study: Study) -> str:
    tasks = [cell.task for cell in study.cells]
    choices = {
        "algorithms": _joined(cell.algorithm for cell in study.cells),
        "dimensions": _joined(sorted(task.dim for task in tasks)),
    }
    for suite in sorted({task.suite for task in tasks}):
        choices[suite] = _joined(sorted(task.function for task in tasks if task.suite == suite))
    outputs = {output.name: shorten(output.caption, 86) for output in study.outputs}
    return _section(f"{study.title} ({_size(study)})", choices | outputs)


def listing(topic: str | None) -> str:
    """One topic, one study, or all topics."""
    if topic in STUDIES:
        return _study(load(topic))
    topics = {
        "targets": SUMMARIES,
        "studies": {name: f"{load(name).title} ({_size(load(name))})" for name in STUDIES},
        "methods": {method: describe(method) for method in METHODS},
        "problems": {
            name: f"functions {min(suite.functions)} to {max(suite.functions)}"
            for name, suite in SUITES.items()
        },
    }
    if topic is not None and topic not in topics:
        raise unknown("topic", topic, [*topics, *STUDIES])
    return "\n\n".join(_section(name, topics[name]) for name in ([topic] if topic else topics))
