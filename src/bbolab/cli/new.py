"""`bbolab new`: a study from the template, a reference implementation or imported results."""

import argparse
import re
import shlex
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from bbolab import locations
from bbolab.importers.keys import KEYS
from bbolab.refusal import RefusalError
from bbolab.user import new

if TYPE_CHECKING:
    from bbolab.user.draft import Offer, Problem


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def _as_flag(key: re.Match[str]) -> str:
    """A message's `key: value`, as it is typed in a shell."""
    return f"`{_flag(key[1])}{f' {shlex.quote(key[2])}' if key[2] else ''}`"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument("name", help="the study's folder")
    start = parser.add_mutually_exclusive_group()
    start.add_argument(
        "--from",
        dest="reference",
        metavar="METHOD",
        help="start from a paper's algorithm, such as de-bbo",
    )
    start.add_argument(
        "--results",
        action="append",
        metavar="PATH",
        help="rank the results in a file, a folder or a zip; may be given several times",
    )
    group = parser.add_argument_group("with --results")
    group.add_argument(
        "--suite",
        help="the suite of the functions, such as cec2013 or cec2022",
    )
    group.add_argument(
        "--budget", help="the evaluations that a run had; default: the suite's usual"
    )
    for key, meaning in KEYS.items():
        group.add_argument(_flag(key), metavar="X", help=meaning.replace("%", "%%"))


def _offers(problems: Sequence["Problem"]) -> Iterator["Offer"]:
    """What each tracked study has of the rivals on these problems, with their default settings."""
    from bbolab.plan.config import defaults
    from bbolab.records.archive import Archive
    from bbolab.records.identity import Experiment, base_seed
    from bbolab.studies.experiment import Cell, Task, Variant
    from bbolab.user.draft import Offer

    archive, wanted, seed = Archive(locations.ARCHIVE), set(problems), base_seed(defaults()["seed"])
    for study in sorted(archive.studies(), key=lambda name: name != "comparison"):
        found: dict[int, dict[str, dict[Problem, Task]]] = {}
        for label, rows in archive.read(study).items():
            problem, method = (label.suite, label.function, label.dim), rows.cell["method"]
            if problem in wanted and method in new.RIVALS:
                task = Task(*problem, int(rows.cell["budget"]), float(rows.cell["target"]))
                cell = Cell(method, "", Variant(method), task, len(rows.runs))
                if rows.is_of(Experiment.of(cell, seed)):
                    found.setdefault(cell.runs, {}).setdefault(method, {}).setdefault(problem, task)
        for runs, methods in found.items():
            yield Offer(runs, {method: list(tasks.values()) for method, tasks in methods.items()})


def _budget(given: str | None) -> int | None:
    from bbolab.plan.config import number
    from bbolab.problems.limits import MAX_BUDGET

    budget = number(given)
    if budget is None or (isinstance(budget, int) and 1 <= budget <= MAX_BUDGET):
        return budget
    raise RefusalError(f"--budget must be a whole number from 1 to {MAX_BUDGET:,}, not {given!r}.")


def run(parsed: argparse.Namespace) -> str:
    """Write the study, and return what to tell the user."""
    flags = {key: getattr(parsed, key) for key in ("suite", "budget", *KEYS)}
    flags = {key: value for key, value in flags.items() if value is not None}
    if not parsed.results:
        if flags:
            raise RefusalError(f"{_flag(next(iter(flags)))} goes with --results.")
        return new.new(parsed.name, parsed.reference)
    from bbolab.user.draft import draft

    suite, budget = flags.pop("suite", None), _budget(flags.pop("budget", None))
    try:
        return draft(parsed.name, parsed.results, suite, budget, flags, _offers)
    except ValueError as error:  # there is no study.yaml yet in which to set a key
        keys = "|".join((*KEYS, "suite", "budget"))
        message = re.sub(rf"`({keys})(?:: ([^`]+))?`", _as_flag, str(error))
        raise RefusalError(message) from None
