"""A study's printed tables: means to compare with its runs, and means to rank as rivals."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from bbolab.importers import text
from bbolab.importers.labels import squeezed
from bbolab.studies.contest import ERRORS
from bbolab.studies.experiment import Task
from bbolab.studies.printed import Printed
from bbolab.studies.tables import Quote, Row
from bbolab.user.entries import Entry
from bbolab.user.printed import MAX_RUNS, printed_algorithms, read_numbers
from bbolab.user.problems import listed

QUOTED = "quoted"


class Tables(NamedTuple):
    """What the printed tables give."""

    files: list[str]
    printed: tuple[Printed, ...]
    quotes: dict[str, Quote]
    notes: list[str]


def is_quoted(entry: Entry) -> bool:
    """Whether an algorithm's entry is `quoted`, or `{quoted: FILE}`."""
    return entry.has(QUOTED) if entry.is_mapping else text.fold(entry.text) == QUOTED


def _source(entry: Entry, printed: Entry | None) -> tuple[Path, int]:
    """The table of a quoted algorithm, and the runs behind its means, or 0."""
    fields = entry.fields([QUOTED], ["runs"]) if entry.is_mapping else {}
    if not (file := fields.get(QUOTED, printed)):
        raise entry.place.error("name the table: {quoted: FILE}, or `printed: FILE` for the study")
    return file.file(), fields["runs"].whole(2, MAX_RUNS) if "runs" in fields else 0


def _notes(name: str, file: str, numbers: list[Printed], tasks: Sequence[Task]) -> Iterator[str]:
    testable = any(number.key.metric == "error_std" and number.runs for number in numbers)
    yield (
        f"{name} is quoted from {file}: it is ranked by its printed means. bbolab cannot check "
        "that they are for these problems and this budget."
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
    printed, mark = fields.get("printed"), fields.get("decimal")
    decimal = mark.place.choose("decimal mark", mark.text, ("point", "comma")) if mark else ""
    sources = {name: _source(entry, printed) for name, entry in quoted.items()}
    to_judge = [printed.file()] if printed else []
    files = list(dict.fromkeys([*to_judge, *(file for file, _ in sources.values())]))
    found: list[Printed] = []
    quotes: dict[str, Quote] = {}
    notes: list[str] = []
    for file in files:
        wanted = [name for name, source in sources.items() if source[0] == file]
        numbers = read_numbers(file, ERRORS, names, rows, wanted, decimal)
        found += [number for number in numbers if number.status != QUOTED and file in to_judge]
        for name in wanted:
            runs = sources[name][1]
            means = [n._replace(runs=runs or n.runs) for n in numbers if n.key.algorithm == name]
            if not means:
                raise quoted[name].place.error(
                    f"{file.name} has no mean of {name} on the study's problems. Its algorithms "
                    f"are {', '.join(printed_algorithms(file))}"
                )
            found += means
            quotes[name] = Quote(file.name, min(number.runs for number in means))
            notes += _notes(name, file.name, means, tasks)
        known = {squeezed(name) for name in (*names, *quoted)}
        if unused := [name for name in printed_algorithms(file) if squeezed(name) not in known]:
            entry = QUOTED if file in to_judge else f"{{{QUOTED}: {file.name}}}"
            notes.append(
                f"{file.name} also has {', '.join(unused)}, which the study leaves out. To rank "
                f"one, add `{unused[0]}: {entry}` under `algorithms`."
            )
    return Tables([file.name for file in files], tuple(found), quotes, notes)
