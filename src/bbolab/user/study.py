"""A user's `study.yaml`, read into the same kind of data as a paper."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from bbolab.importers import text
from bbolab.problems.suites import SUITES
from bbolab.studies.catalogue import STUDIES
from bbolab.studies.contest import ERRORS, RANKS, Groups, contest_figures, contest_tables
from bbolab.studies.experiment import Cell, Label, Task
from bbolab.studies.figures import Curves, Ecdf, Figure, RunningTimes, function_name
from bbolab.studies.printed import Printed
from bbolab.studies.study import Study
from bbolab.studies.tables import Column, Row
from bbolab.user.algorithms import name_of, read_variant
from bbolab.user.earlier import cut_cell
from bbolab.user.entries import Entry
from bbolab.user.imported import read_results
from bbolab.user.printed import MAX_RUNS
from bbolab.user.problems import TERMS, read_problems, warnings_on_bounds
from bbolab.user.quoted import is_quoted, read_tables

RUNS = 25
MIN_ALPHA, MAX_ALPHA = 1e-6, 0.5
_OVER_TIME = (Curves, Ecdf, RunningTimes)
_TAKEN = (*STUDIES, "markov", "overview", "notebooks")  # by other folders and files of a build


@dataclass(frozen=True, eq=False, kw_only=True)
class UserStudy(Study):
    """A study with notes about its files, which are shown on the terminal and the page."""

    notes: tuple[str, ...] = ()


def state(study: Study) -> object:
    """What a user's files put into the results beside our runs, as a value for JSON."""
    imported = [
        [cell.label, vars(cell.imported), cell.task.budget] for cell in study.cells if cell.imported
    ]
    terms = [study.alpha, [cell.task.budget for cell in study.cells]]
    shown = [repr(table.panels) for table in study.tables]
    notes = getattr(study, "notes", ())
    return [study.title, study.printed, study.origin, notes, imported, shown, terms]


def _name(folder: Path) -> str:
    """The folder's name, as far as it is safe in a path, a rule and an address."""
    name = re.sub(r"[^A-Za-z0-9_]+", "-", folder.resolve().name).strip("-")[:60] or "study"
    return f"my-{name}" if name.lower() in _TAKEN else name


def _groups(tasks: Sequence[Task]) -> dict[str, list[Row]]:
    """The problems by dimension. Functions fixed at some other dimension stand together."""
    groups: dict[int, list[Row]] = {}
    several = len({task.suite for task in tasks if not task.objective}) > 1
    free = {t.dim for t in tasks if t.objective or len(SUITES[t.suite].dimensions(t.function)) > 1}
    for task in tasks:
        suite, function, dim = task.suite, task.function, task.dim
        name = suite if task.objective else f"{suite} " * several + function_name(suite, function)
        groups.setdefault(dim if dim in free else 0, []).append(Row(name, suite, function, dim))
    return {f"D = {dim}" if dim else "fixed dimensions": rows for dim, rows in groups.items()}


def _figures(
    names: Sequence[str], quoted: Sequence[str], groups: Groups, cells: Sequence[Cell]
) -> Iterator[Figure]:
    """The usual figures, without those that need curves if no algorithm has any."""
    timed = {cell.label for cell in cells if not cell.imported or cell.imported.traces}
    for figure in contest_figures(names, groups, quoted=quoted):
        if timed.intersection(figure.labels) or not isinstance(figure, _OVER_TIME):
            yield figure


def _alpha(entry: Entry) -> float:
    if not MIN_ALPHA <= (alpha := entry.real()) <= MAX_ALPHA:
        raise entry.place.error(f"alpha must be from {MIN_ALPHA:f} to {MAX_ALPHA}, such as 0.05")
    return alpha


def _check_maximised(entry: Entry, problems: Iterable[Label], tasks: Sequence[Task]) -> None:
    """Numbers in files are read as errors, which would rank a maximised function upside down."""
    maximised = {task.suite for task in tasks if task.objective and task.objective.maximize}
    stated = entry.is_mapping and {text.fold(key.text): value for key, value in entry.pairs()}
    if stated and "values" in stated and text.fold(stated["values"].text) == "errors":
        return
    if name := next((label.suite for label in problems if label.suite in maximised), None):
        raise entry.place.error(
            f"{name} is maximised, and such values cannot be read from files. Give their "
            "distances from its maximum, under an algorithm with `values: errors`"
        )


def _cut(cells: list[Cell], entry: Entry, printed: Sequence[Printed]) -> list[Cell]:
    cells = [cut_cell(cell, entry) for cell in cells]
    if printed and any(cell.whole_budget for cell in cells):
        raise entry.place.error(
            "printed means have no curves, so they cannot be compared at a smaller budget. "
            "Remove them or compare_at"
        )
    return cells


def _notes_on_cut(cells: Sequence[Cell], fields: Mapping[str, Entry]) -> Iterator[str]:
    if any(cell.whole_budget for cell in cells):
        at = fields["compare_at"].text
        yield (
            f"The runs are compared as they stood after {at}"
            f"{' of their budget' if at.endswith('%') else ' evaluations'}. A method that plans "
            "for its whole budget, as L-SHADE does, may do better with a smaller `budget`."
        )


def read_study(path: Path) -> UserStudy:
    """The study in a file. Any fault is refused with its line; no code of the user's is run."""
    optional = ["title", "runs", *TERMS, "compare_at", "alpha", "printed", "decimal"]
    fields = Entry.read(path).fields(["algorithms", "problems"], optional)
    runs = fields["runs"].whole(2, MAX_RUNS) if "runs" in fields else RUNS
    tasks = read_problems(fields["problems"], fields)
    entries = {name_of(key): value for key, value in fields["algorithms"].pairs()}
    quoted = {name: entry for name, entry in entries.items() if is_quoted(entry)}
    names = [name for name in entries if name not in quoted]
    if not names:
        cause = "only quotes. Add an algorithm that has runs" if entries else "nothing"
        raise fields["algorithms"].place.error(f"algorithms holds {cause}")
    cells: list[Cell] = []
    notes = list(warnings_on_bounds(tasks))
    for name in names:
        if entries[name].has("results"):
            made, said = read_results(name, entries[name], tasks)
            _check_maximised(entries[name], (cell.label for cell in made), tasks)
            cells, notes = cells + made, notes + said
        else:
            variant = read_variant(entries[name], {task.dim for task in tasks})
            cells += [Cell(name, "", variant, task, runs) for task in tasks]
    groups = _groups(tasks)
    rows = [row for group in groups.values() for row in group]
    tables = read_tables(fields, names, quoted, rows, tasks)
    for number in tables.printed:
        source = quoted.get(number.key.algorithm) or fields["printed"]
        _check_maximised(source, [number.key.label], tasks)
    if "compare_at" in fields:
        cells = _cut(cells, fields["compare_at"], tables.printed)
    labels = {cell.label for cell in cells}
    return UserStudy(
        name=_name(path.parent),
        title=fields["title"].text if "title" in fields else path.parent.resolve().name,
        cells=tuple(cells),
        missing=frozenset({Column(name).label(row) for name in names for row in rows} - labels),
        tables=contest_tables(list(entries), groups, tables.quotes),
        figures=tuple(_figures(names, list(quoted), groups, cells)),
        printed=tables.printed,
        printed_origin=f"The printed numbers are those of {' and '.join(tables.files)}.",
        findings=(f"table{RANKS}",) if len(entries) > 1 else (),
        answer_from=ERRORS if len(entries) > 1 else "",
        alpha=_alpha(fields["alpha"]) if "alpha" in fields else Study.alpha,
        notes=(*_notes_on_cut(cells, fields), *notes, *tables.notes),
    )
