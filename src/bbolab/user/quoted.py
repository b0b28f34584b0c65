"""A study's printed tables: means to compare with its runs, and means to rank as rivals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bbolab.importers import text
from bbolab.importers.contents import Runs, Shown, some
from bbolab.importers.keys import Keys
from bbolab.importers.labels import squeezed
from bbolab.studies.contest import ERRORS
from bbolab.studies.experiment import Task
from bbolab.studies.printed import Printed
from bbolab.studies.tables import Quote, Row
from bbolab.user.bias import check_values, minimum_of
from bbolab.user.entries import Entry
from bbolab.user.imported import keys_of
from bbolab.user.matching import notes_on_suite
from bbolab.user.printed import MAX_RUNS, Table, printed_algorithms, read_numbers
from bbolab.user.problems import listed, title_of

QUOTED = "quoted"
_KEYS = ("values", "dimension", "roles")
_FUNCTIONS = range(1, 31)  # of any suite whose minima are known


class Tables(NamedTuple):
    """What the printed tables give."""

    files: list[str]
    printed: tuple[Printed, ...]
    quotes: dict[str, Quote]
    notes: list[str]
    readings: list[tuple[str, Shown]]


class Source(NamedTuple):
    """A printed table, how to read it, and the runs behind its means, or 0."""

    file: Path
    keys: Keys
    runs: int = 0


def is_quoted(entry: Entry) -> bool:
    """Whether an algorithm's entry is `quoted`, or `{quoted: FILE}`."""
    return entry.has(QUOTED) if entry.is_mapping else text.fold(entry.text) == QUOTED


def _printed(entry: Entry) -> Source:
    """Of `printed: FILE`, or of `printed: {file: FILE, values: raw}`."""
    fields = entry.fields(["file"], _KEYS) if entry.is_mapping else {"file": entry}
    return Source(fields["file"].file(), keys_of(entry, fields))


def _source(entry: Entry, printed: Source | None) -> Source:
    """The table of a quoted algorithm. The study's own table lends it its keys."""
    if not entry.is_mapping:
        if not printed:
            raise entry.place.error(
                "name the table: {quoted: FILE}, or `printed: FILE` for the study"
            )
        return printed
    fields = entry.fields([QUOTED], ["runs", *_KEYS])
    file, keys = fields[QUOTED].file(), keys_of(entry, fields)
    keys = printed.keys if printed and printed.file == file and keys == Keys() else keys
    return Source(file, keys, fields["runs"].whole(2, MAX_RUNS) if "runs" in fields else 0)


def _less(printed: str, minimum: float) -> str:
    """A printed value as an error, to the same last digit. One that the minimum rounds to is 0."""
    value = Decimal(printed)
    unit = Decimal(1).scaleb(int(value.as_tuple().exponent))
    error = value - Decimal(repr(minimum)).normalize()
    if -unit / 2 <= error <= 0:
        return format(0 * unit, "f") if unit < 1 else "0."  # a bare 0 would be exact
    return str(error if error % unit else error.quantize(unit))


def _as_runs(table: Table, name: str) -> Iterator[Runs]:
    for number in table.numbers:
        if (key := number.key).algorithm == name and key.metric == "error_mean":
            path, line = table.places[key.label]
            mean = np.array([float(number.text)])
            yield Runs(name, key.suite, key.function, key.dim, mean, f"{path}, line {line}")


def _elsewhere(source: Source, name: str, tasks: Sequence[Task]) -> list[Runs]:
    """An algorithm's means on all functions of the study's suites, which may rule out a bias."""
    sizes = {(task.suite, task.dim) for task in tasks if task.suite.startswith("cec")}
    rows = [Row(f"F{f}", suite, f, dim) for suite, dim in sizes for f in _FUNCTIONS]
    try:
        return list(
            _as_runs(read_numbers(source.file, ERRORS, [name], rows, (), source.keys), name)
        )
    except ValueError:
        return []


def _errors(source: Source, table: Table, name: str, tasks: Sequence[Task]) -> list[Printed]:
    """One algorithm's numbers, which pass the checks of result files and lose any bias."""
    task_of = {(task.suite, task.function, task.dim): task for task in tasks}
    pairs = {task_of[r.suite, r.function, r.dim]: r for r in _as_runs(table, name)}
    numbers = [
        n._replace(runs=source.runs or n.runs) for n in table.numbers if n.key.algorithm == name
    ]
    for k, number in enumerate(numbers) if source.keys.values == "raw" else ():
        if number.key.metric == "error_mean":
            task = task_of[number.key.label[2:]]
            numbers[k] = number._replace(text=_less(number.text, minimum_of(task)))
            if not float(numbers[k].text):
                pairs[task] = replace(pairs[task], values=np.array([minimum_of(task)]))
    others = [] if source.keys.values or not pairs else _elsewhere(source, name, tasks)
    check_values(pairs, others, source.keys.values, are_means=True)
    return numbers


def _assumed(source: Source, table: Table, name: str, tasks: Sequence[Task]) -> Iterator[str]:
    for task in tasks:
        if (label := (name, "", task.suite, task.function, task.dim)) in table.places:
            yield from notes_on_suite(source.file.name, task)
        if label in table.undimensioned:
            yield f"{source.file.name} gives no dimension, so the study's {task.dim} is assumed."


def _shown(
    source: Source, table: Table, numbers: Sequence[Printed], tasks: Sequence[Task]
) -> Shown:
    means = [number for number in numbers if number.key.metric == "error_mean"]
    first = means[0].key.label
    title = next(title_of(t) for t in tasks if (t.suite, t.function, t.dim) == first[2:])
    taken = "its means" + " and deviations" * (len(means) < len(numbers))
    taken += ", less each function's minimum" * (source.keys.values == "raw")
    taken += (
        f". The mean errors are {some((number.text for number in means), 3, distinct=False)}, the "
        f"first from line {table.places[first].line}, for {title}"
    )
    others = [
        name
        for name in printed_algorithms(source.file, source.keys)
        if squeezed(name) != squeezed(first.algorithm)
    ]
    passed = [*[f"the numbers of {some(others)}"] * bool(others), *table.passed]
    return Shown(source.file.name, taken, "; ".join(passed) or "any other statistics")


def _notes(name: str, file: str, numbers: list[Printed], tasks: Sequence[Task]) -> Iterator[str]:
    testable = any(number.key.metric == "error_std" and number.runs for number in numbers)
    yield (
        f"{name} is quoted from {file}: it is ranked by its printed means, each of which ties "
        "with any mean that rounds to it. bbolab cannot check that they are for these problems "
        "and this budget."
        + " It gets no test on a single problem, which needs deviations and the number of `runs`."
        * (not testable)
    )
    have = {number.key.label[2:] for number in numbers}
    if absent := [task for task in tasks if (task.suite, task.function, task.dim) not in have]:
        yield f"{name} has no mean on {listed(absent)}."


def read_tables(
    fields: Mapping[str, Entry],
    names: Sequence[str],
    quoted: Mapping[str, Entry],
    rows: Sequence[Row],
    tasks: Sequence[Task],
) -> Tables:
    """The numbers of the key `printed`, and those of the quoted algorithms. `names` have runs."""
    printed, mark = (
        _printed(fields["printed"]) if "printed" in fields else None,
        fields.get("decimal"),
    )
    decimal = mark.place.choose("decimal mark", mark.text, ("point", "comma")) if mark else ""
    sources = dict.fromkeys(names, printed) if printed else {}
    sources |= {name: _source(entry, printed) for name, entry in quoted.items()}
    files = {source.file: source.keys for source in sources.values()}
    found = Tables([file.name for file in files], (), {}, [], [])
    numbers: list[Printed] = []
    tables: dict[str, Table] = {}
    for name, source in sources.items():
        source = source._replace(keys=replace(source.keys, decimal=decimal))
        if (key := repr(source[:2])) not in tables:
            wanted = [other for other in quoted if sources[other].file == source.file]
            tables[key] = read_numbers(source.file, ERRORS, names, rows, wanted, source.keys)
        if means := _errors(source, tables[key], name, tasks):
            numbers += means
            found.readings.append((name, _shown(source, tables[key], means, tasks)))
            found.notes.extend(_assumed(source, tables[key], name, tasks))
        if name in quoted:
            if not means:
                raise quoted[name].place.error(
                    f"{source.file.name} has no mean of {name} on the study's problems. Its "
                    f"algorithms are {', '.join(printed_algorithms(source.file, source.keys))}"
                )
            found.quotes[name] = Quote(source.file.name, min(number.runs for number in means))
            found.notes.extend(_notes(name, source.file.name, means, tasks))
    known = {squeezed(name) for name in (*names, *quoted)}
    for file, keys in files.items():
        if unused := [n for n in printed_algorithms(file, keys) if squeezed(n) not in known]:
            entry = QUOTED if printed and file == printed.file else f"{{{QUOTED}: {file.name}}}"
            found.notes.append(
                f"{file.name} also has {', '.join(unused)}, which the study leaves out. To rank "
                f"one, add `{unused[0]}: {entry}` under `algorithms`."
            )
    return found._replace(printed=tuple(numbers), notes=list(dict.fromkeys(found.notes)))
