"""`bbolab new --results`: writes a study that ranks the results in a user's files."""

import json
import math
import os
import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import yaml

from bbolab.importers import labels, text
from bbolab.importers.contents import Contents, Runs
from bbolab.importers.keys import read_keys
from bbolab.importers.reading import read
from bbolab.problems.limits import MAX_DIMENSION
from bbolab.problems.suites import SUITES
from bbolab.refusal import RefusalError
from bbolab.studies.experiment import Task
from bbolab.user import foreign, new
from bbolab.user.matching import match
from bbolab.user.problems import EVALUATIONS_PER_DIMENSION, listed, ranges
from bbolab.user.study import RUNS

PREFERRED = list(new.RIVALS)[:3]
Problem = tuple[str, int, int]


class Offer(NamedTuple):
    """Runs that the archive has under one protocol: by method, the tasks."""

    runs: int
    tasks: Mapping[str, Sequence[Task]]


class Choice(NamedTuple):
    """The rivals, their runs, and the tasks on which the archive has them all."""

    methods: list[str]
    runs: int
    tasks: list[Task]


def _suite(typed: str) -> str:
    if not (name := foreign.suite_name(typed)) or not name[0].isalnum() or not name.isprintable():
        raise RefusalError(f"A suite's name begins with a letter or a digit, unlike {typed!r}.")
    return name


def _problem(runs: Runs, suite: str, only_ours: bool) -> Problem | None:
    """The problem that the runs are of, if the study can have it."""
    stated = foreign.suite_name(runs.suite) or suite
    if not stated:
        raise RefusalError(
            f"Nothing in {runs.origin} says which suite its functions belong to. Add --suite and "
            f"one of {', '.join(SUITES)}, or the name of another, such as cec2022."
        )
    ours = SUITES.get(stated)
    functions = ours.functions if ours else () if only_ours else range(1, foreign.MAX_FUNCTION + 1)
    if runs.function not in functions or labels.squeezed(suite) not in (
        "",
        labels.squeezed(stated),
    ):
        return None
    dims = ours.dimensions(runs.function) if ours else range(1, MAX_DIMENSION + 1)
    if not runs.dim and len(dims) > 1:
        raise RefusalError(f"Nothing in {runs.origin} gives the dimension. Add --dimension.")
    dim = runs.dim or dims[0]
    return (suite or stated, runs.function, dim) if dim in dims else None


def _spent(runs: Runs) -> int:
    """The most evaluations that the files state; 0 if they do not."""
    times = (math.ceil(t.times[-1]) for t in runs.traces if len(t.times) and t.times[-1] > 1)
    return max((*runs.evaluations, *times), default=0)


def _budget(problem: Problem, spent: int) -> int:
    """A competition's budget, unless the files exceed it; else what they state."""
    suite, _, dim = problem
    usual = foreign.BUDGETS.get((suite, dim), 0)
    return usual if spent <= 1.01 * usual and usual else spent or EVALUATIONS_PER_DIMENSION * dim


def _fits(task: Task, all_runs: Sequence[Runs], budget: int | None) -> bool:
    """Whether the runs may have had the task's budget."""
    if budget:
        return task.budget == budget
    spent = max(map(_spent, all_runs))
    solved = all(abs(runs.values).max() <= task.target for runs in all_runs)
    return spent <= 1.01 * task.budget and (solved or not 0 < spent < 0.99 * task.budget)


def _choose(
    offers: Iterable[Offer], problems: Mapping[Problem, Sequence[Runs]], budget: int | None
) -> Choice:
    """The preferred rivals, if they cover a third of the problems; else those that cover most."""
    choices = [Choice([], RUNS, [])]
    for offer in offers:
        fitting = {
            method: [t for t in tasks if _fits(t, problems[t.suite, t.function, t.dim], budget)]
            for method, tasks in offer.tasks.items()
        }
        if tasks := max(fitting.values(), key=len, default=[]):
            methods = [m for m in new.RIVALS if set(fitting.get(m, ())) >= set(tasks)]
            choices.append(Choice(methods[: len(PREFERRED)], offer.runs, tasks))
    preferred = [c for c in choices if c.methods == PREFERRED and 3 * len(c.tasks) >= len(problems)]
    return max(preferred or choices, key=lambda choice: (len(choice.tasks), len(choice.methods)))


def _scalar(value: str) -> str:
    plain = re.fullmatch(r"[\w./][\w./+=-]*", value) and yaml.safe_load(value) is not None
    return value if plain else json.dumps(value, ensure_ascii=False)


def _problem_lines(tasks: Iterable[Task]) -> Iterator[str]:
    functions: dict[tuple[str, int, int, float], list[int]] = {}
    for t in sorted(tasks, key=lambda task: (task.suite, task.dim, task.function)):
        functions.setdefault((t.suite, t.dim, t.budget, t.target), []).append(t.function)
    for (suite, dim, budget, target), numbers in functions.items():
        terms = f", budget: {budget}" + f", target: {target:g}" * (target != Task.target)
        problem = f"suite: {_scalar(suite)}, functions: [{ranges(numbers)}], dimensions: [{dim}]"
        yield f"- {{{problem}{terms}}}"


def _free_name(wanted: str, taken: Iterable[str], mark: str) -> str:
    first = name = " ".join(wanted.split()).lstrip("=+-@ ") or "Mine"
    names, count = set(map(text.fold, taken)), 0
    while text.fold(name) in names:
        count += 1
        name = f"{first} ({mark}{f' {count}' * (count > 1)})"
    return name


def _entries(
    sources: Mapping[str, Contents], keys: Mapping[str, str], folder: Path, tasks: Sequence[Task]
) -> dict[str, str]:
    """By name, the entry of each algorithm in the files. Unfair values are refused now."""
    entries: dict[str, str] = {}
    for source, contents in sources.items():
        path = source if Path(source).is_absolute() else os.path.relpath(source, folder.resolve())
        for algorithm in [keys["algorithm"]] if "algorithm" in keys else contents.algorithms:
            name = _free_name(algorithm, entries, Path(source).name)
            match(contents, algorithm, tasks, read_keys(keys))
            fields = {"results": path, **keys} | (
                {"algorithm": algorithm} if name != algorithm else {}
            )
            entries[name] = "{" + ", ".join(f"{k}: {_scalar(v)}" for k, v in fields.items()) + "}"
    return entries


def _study(imported: Mapping[str, str], choice: Choice, others: Sequence[Task]) -> str:
    """The text of study.yaml. What would need runs is commented out, unless nothing is left."""
    rivals = [] if any(map(foreign.is_foreign, others)) else choice.methods or PREFERRED
    off = "# " * (not choice.methods and len(imported) > 1)
    lines = [
        "# To run this study: bbolab reproduce --study FOLDER.",
        "# See docs/guides/imported-results.md.",
        f"title: {_scalar(next(iter(imported)) + ' and its rivals')}",
        "",
        "# The first is tested against the others."
        + " `bbolab list methods` shows more rivals." * bool(rivals),
        "algorithms:",
        *(f"  {_scalar(name)}: {entry}" for name, entry in imported.items()),
        *(f"  {off}{_free_name(new.RIVALS[m], imported, 'bbolab')}: {m}" for m in rivals),
        "",
        *[f"runs: {choice.runs}  # of the rivals", ""] * bool(rivals),
        "# Each budget is in evaluations, and must be what your runs had.",
        "problems:",
        *(f"  {line}" for line in _problem_lines(choice.tasks or others)),
    ]
    if choice.tasks and others:
        lines.append("  # The archive does not have the rivals on these, so they would be run:")
        lines += [f"  # {line}" for line in _problem_lines(others)]
    return "\n".join(lines) + "\n"


def _account(imported: int, choice: Choice, others: Sequence[Task]) -> Iterator[str]:
    if choice.tasks:
        names = ", ".join(new.RIVALS[method] for method in choice.methods)
        yield f"Rivals from the archive, {choice.runs} runs each: {names}."
        if others:
            yield f"Commented out, since the rivals would have to be run: {listed(others)}."
    elif suites := sorted({task.suite for task in others if foreign.is_foreign(task)}):
        yield from map(foreign.lacking, suites)
        if imported == 1:
            yield "To rank this algorithm, add a rival's files with another --results."
    else:
        then = "They are commented out" if imported > 1 else "They will be run here"
        yield f"The archive has no rivals on these problems and budgets. {then}."
    tasks = choice.tasks or others
    budgets = sorted({task.budget for task in tasks})
    said = f"{budgets[0]:,}" + f" to {budgets[-1]:,}" * (len(budgets) > 1)
    usual = all(task.budget == EVALUATIONS_PER_DIMENSION * task.dim for task in tasks)
    yield (
        f"Budget: {f'{EVALUATIONS_PER_DIMENSION:,} * D' if usual else said} evaluations. "
        "If your runs had another, change it in the study."
    )


def draft(
    name: str,
    results: Sequence[str],
    suite: str | None,
    budget: int | None,
    keys: Mapping[str, str],
    offers: Callable[[Sequence[Problem]], Iterable[Offer]],
) -> str:
    """Write the study, and say what was understood. `offers` looks into the archive."""
    folder, suite = new.free_folder(name), "" if suite is None else _suite(suite)
    sources = {}
    for source in map(os.path.expanduser, results):
        if not (source and Path(source).exists()):
            raise RefusalError(f"There is no file or folder {shlex.quote(source)}.")
        sources[source] = read(Path(source), read_keys(keys), [suite] if suite else [])
    said = [contents.account() for contents in sources.values()]
    problems: dict[Problem, list[Runs]] = {}
    strange: dict[str, None] = {}
    all_read = [runs for contents in sources.values() for runs in contents.runs]
    only_ours = not suite and any(runs.suite in SUITES for runs in all_read)
    for runs in all_read:
        if problem := _problem(runs, suite, only_ours):
            problems.setdefault(problem, []).append(runs)
        else:
            strange[runs.problem] = None
    if strange:
        where = f"in {suite}" if suite else f"in bbolab's suites, {', '.join(SUITES)}"
        some = ", ".join(list(strange)[:5]) + f" and {len(strange) - 5} more" * (len(strange) > 5)
        if not problems:
            raise RefusalError(f"None of the files' problems is {where}: they are {some}.")
        said.append(f"Left out, since they are not {where}: {some}. Is the suite right?")
    choice = _choose(offers(list(problems)), problems, budget)
    archived = {(task.suite, task.function, task.dim) for task in choice.tasks}
    spent: dict[int, int] = {}  # by dimension, since a run may stop when it has solved its problem
    for (_, _, dim), all_runs in problems.items():
        spent[dim] = max(spent.get(dim, 0), *map(_spent, all_runs))
    others = [
        Task(*problem, budget or _budget(problem, spent[problem[2]]))
        for problem in problems
        if problem not in archived
    ]
    imported = _entries(sources, keys, folder, choice.tasks or others)
    new.write(folder, {new.FILE: _study(imported, choice, others)})
    said += [*_account(len(imported), choice, others), f"Wrote {folder / new.FILE}."]
    return "\n".join([*said, f"Now run: {new.command(folder)}"])
