"""A user's printed numbers: a row per algorithm and problem, or a table as papers print it."""

import difflib
import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from bbolab.importers import labels, printed_tables, text, workbooks
from bbolab.importers.contents import some
from bbolab.importers.files import MAX_FILE, MB, WORKBOOKS, LimitError
from bbolab.importers.grid import MARKS, Grid, Line, Typed, split
from bbolab.importers.keys import Keys
from bbolab.importers.printed_tables import Record
from bbolab.importers.text import Place
from bbolab.problems.limits import MAX_DIMENSION
from bbolab.problems.suites import SUITES
from bbolab.studies.experiment import Label
from bbolab.studies.printed import Key, Printed
from bbolab.studies.tables import Column, Row

MAX_RUNS = 10_000
REQUIRED = ("algorithm", "function", "mean")
COLUMNS = (*REQUIRED, "suite", "dim", "sd", "runs", "note")
_OF_ERRORS = {"error", "errors", "err", "fitness", "value", "values", "best", "final", "of"}
_STATISTICS = {
    "mean": {"mean", "average", "avg"},
    "sd": {"sd", "std", "stdev", "stddev", "dev", "deviation", "standard"},
}
_UNUSED = ("summary", "seconds", "evaluations", "count", "ignored", "numbered")
Records = list[tuple[Place, Record]]


class Table(NamedTuple):
    """What a file gives of the algorithms that were asked for."""

    numbers: tuple[Printed, ...]
    places: Mapping[Label, Place]  # of each mean
    undimensioned: frozenset[Label]  # the means whose dimension nothing states
    passed: tuple[str, ...]  # the columns and the problems that were not used


def _heading(field: str) -> str:
    """The column of the long form that a heading stands for, `unused`, or else the heading."""
    words, role = set(labels.words(field)), labels.role(field)
    for name, spellings in _STATISTICS.items():
        if words & spellings and words <= spellings | _OF_ERRORS:
            return name
    if role in ("algorithm", "function", "suite", "dim") or text.fold(field) in COLUMNS:
        return text.fold(field) if text.fold(field) in COLUMNS else role
    if words & {"runs", "trials"} and words <= {"runs", "trials", "n", "num", "number", "no", "of"}:
        return "runs"
    is_unused = role in _UNUSED or words & {"best", "min", "max", "success", "sem"}
    return "unused" if is_unused else text.fold(field)


def _columns(place: Place, header: Line, keys: Keys) -> list[str]:
    """What each column of the long form holds. A plain word goes before a synonym."""
    told = {"error": "mean", "ignored": "unused", "run": "runs"}
    names = [keys.roles.get(text.fold(field)) or _heading(field) for field in header.cells]
    names = [
        told.get(name, name) if text.fold(f) in keys.roles else name
        for name, f in zip(names, header.cells, strict=True)
    ]
    for name in COLUMNS:
        rivals = [k for k, other in enumerate(names) if other == name]
        first = [k for k in rivals if text.fold(header.cells[k]) in keys.roles]
        first = first or [
            k for k in rivals if text.fold(header.cells[k]) in (name, "std dev", "std_dev")
        ]
        if len(first or rivals) > 1:
            one, other = (header.cells[k] for k in (first or rivals)[:2])
            cure = f". Set `roles: {other}=other`" * (text.fold(one) != text.fold(other))
            raise place.error(f"the column {name} stands twice{cure}")
        names = [
            "unused" if k in rivals and first and k not in first else n for k, n in enumerate(names)
        ]
    if not set(names).issuperset(REQUIRED):
        raise _no_header(place)
    for name, field in zip(names, header.cells, strict=True):
        try:
            if name not in ("", "unused"):
                place.choose("column", name, COLUMNS)
        except ValueError as error:
            raise ValueError(f"{error} To pass over it, set `roles: {field}=other`.") from None
    return names


def _is_long(fields: Sequence[str]) -> bool:
    """Whether this heads a table with one mean a row. `Algorithm` alone may be a corner label."""
    names = set(map(_heading, fields))
    return "algorithm" in names and len(names.intersection(COLUMNS)) > 2


def _grids(path: Path, decimal: str) -> list[Grid]:
    if path.is_file() and path.stat().st_size > MAX_FILE:
        raise LimitError(f"{path} is larger than the limit of {MAX_FILE // MB} MB.")
    if path.suffix.lower() in WORKBOOKS and path.is_file():
        return workbooks.sheets(str(path), path.read_bytes(), decimal)
    content = text.read_text(path)
    for line in content.split("\n", 200)[:200]:
        for mark in ",;\t|":
            if _is_long([field.strip(' "') for field in line.split(mark)]):
                return [split(str(path), content, decimal, mark)]
    return [split(str(path), content, decimal)]


def _long_records(grid: Grid, header: Line, keys: Keys) -> Records:
    """The records of a table with one mean a row. Lines above the header are skipped."""
    lines = [line for line in grid.lines if line.number > header.number]
    lines = [line for line in lines if line.cells != header.cells]
    names = _columns(grid.place(header), header, keys)
    if not names[0] and all(line.cells[0].isdigit() for line in lines):
        names[0] = "unused"  # pandas' index
    merged = [n for k, n in enumerate(names) if 2 * sum(bool(x.at(k)) for x in lines) <= len(lines)]
    merged = [name for name in merged if name in ("algorithm", "function") and len(lines) > 3]
    records: Records = []
    for line in lines:
        place, fields = grid.place(line), line.cells
        if any(field for k, field in enumerate(fields) if k >= len(names) or not names[k]):
            hint = " With decimal commas, part the columns by semicolons" * (grid.delimiter == ",")
            raise place.error(f"the row has a value that no column is named for.{hint}")
        record = dict.fromkeys(COLUMNS, "") | dict(zip(names, fields, strict=False))
        for name in merged if records else ():
            record[name] = record[name] or records[-1][1][name]
        records.append((place, record))
    return records


def _no_header(place: Place) -> ValueError:
    return place.error(
        f"a header must name {', '.join(REQUIRED)}, or else a column of functions and a column "
        "for each algorithm, parted by commas, semicolons or tabs"
    )


def _records(
    grid: Grid, wanted: Collection[str], objectives: Collection[str], keys: Keys
) -> tuple[Records, Line | None]:
    """The records, and the header if the table has a row for each."""
    if header := next((line for line in grid.lines[:200] if _is_long(line.cells)), None):
        return _long_records(grid, header, keys), header
    return printed_tables.records(grid, wanted, objectives), None


def _split_deviations(records: Records) -> None:
    """Move each deviation that stands with its mean to `sd`. Brackets may also hold ranks."""
    means = [record.setdefault("mean", "") for _, record in records]
    count = len({record["algorithm"] for _, record in records})
    bracketed = [re.search(r"\( *([^()]*\d) *\)", mean) for mean in means if "(" in mean]
    ranks = {str(rank) for rank in range(1, count + 1)}
    ranked = len(bracketed) > 1 and all(found and found[1] in ranks for found in bracketed)
    for place, record in records:
        mean = re.sub(r"\( *\d+ *\)", "", record["mean"]).strip() if ranked else record["mean"]
        record["mean"], sd = printed_tables.mean_and_sd(mean)
        if sd and record.get("sd"):
            raise place.error("the row gives a deviation both with the mean and under sd")
        cell = printed_tables.unmarked(record.get("sd", ""))
        record["sd"] = sd or (cell if text.readings(cell) else cell.strip("()± "))


def _decimal_mark(records: Records, grid: Grid) -> str:
    """The mark that the unambiguous numbers agree on, or else the one that is not the delimiter."""
    cells = [record[name] for _, record in records for name in ("mean", "sd")]
    found = [text.readings(cell) for cell in cells if not isinstance(cell, Typed)]
    marks = {mark for readings in found if len(readings) == 1 for mark in readings}
    if not marks and grid.delimiter in (",", "") and not any("," in cell for cell in cells):
        return "."
    return marks.pop() if len(marks) == 1 else ""


def _stated_dim(path: Path, grid: Grid, records: Records, keys: Keys) -> int:
    """What a title, a comment, the sheet's name, the file's name or else the key says."""
    first = min((place.line for place, _ in records), default=0)
    titles = " ; ".join(" ".join(line.cells) for line in grid.lines if line.number < first)
    for stated in (
        labels.dimensions(titles),
        labels.dimensions(grid.sheet),
        labels.dimensions(path.stem),
    ):
        if len(stated) == 1:
            return stated.pop()
    return keys.dimension


def _is_fixed(row: Row) -> bool:
    return row.suite in SUITES and len(SUITES[row.suite].dimensions(row.function)) == 1


def _fitting(place: Place, record: Record, rows: Sequence[Row]) -> list[Row]:
    name, said = text.fold(record["function"]), labels.problem(record["function"])
    numbers = {float(number) for number in text.readings(name.removeprefix("f").strip()).values()}
    numbers = {said.function} if said.function else numbers
    found = [row for row in rows if text.fold(row.suite) == name] or [
        row for row in rows if row.function in numbers and row.name != row.suite
    ]
    if suite := record["suite"] or said.suite:
        suite = labels.squeezed(labels.suite_name(suite))
        found = [row for row in found if labels.squeezed(row.suite) == suite]
    if size := record["dim"] or str(said.dim or ""):
        dim = text.whole(place, "dim", size, 1, MAX_DIMENSION)
        found = [row for row in found if row.dim == dim]
    elif size := record.get("stated", ""):
        found = [row for row in found if row.dim == int(size) or _is_fixed(row)]
    return found


def _problem(place: Place, record: Record, rows: Sequence[Row]) -> Row:
    found = _fitting(place, record, rows)
    given = {"suite": record["suite"], "dim": record["dim"] or record.get("stated")}
    asked = ", ".join(f"{column} {value!r}" for column, value in given.items() if value)
    asked = f"function {record['function']!r}" + f" with {asked}" * bool(asked)
    if not found:
        raise place.error(f"the study has no {asked}. Add it there, or remove the row")
    if len(found) > 1:
        column = "suite" if len({row.suite for row in found}) > 1 else "dim"
        raise place.error(f"{asked} fits {len(found)} problems of the study. Give its {column}")
    return found[0]


def _spellings(records: Records, wanted: Collection[str], long: bool) -> dict[str, str]:
    """The study's name for each of the table's that it has. A likely typo is refused."""
    places = {record["algorithm"]: place for place, record in reversed(records)}
    found: dict[str, str] = {}
    for spell in (text.fold, labels.squeezed):
        free = {spell(name): name for name in wanted if name not in found.values()}
        found = {name: free[spell(name)] for name in places if spell(name) in free} | found
    problems: dict[str, set[tuple[str, str]]] = {name: set() for name in wanted}
    for _, record in records:
        name = found.get(record["algorithm"], record["algorithm"])
        problems.setdefault(name, set()).add((record["function"], record["dim"]))
    for name in (name for name in places if name not in found):
        lacking = (other for other in wanted if not problems[other] & problems[name])
        if not name or any(
            _is_misspelt(name, other, long, bool(problems[other])) for other in lacking
        ):
            places[name].choose("algorithm", name, wanted)
    return found


def _is_misspelt(name: str, meant: str, long: bool, is_there: bool) -> bool:
    """Whether `name`, which has just the rows that `meant` lacks, is a misspelling of it.

    SHADE is not a misspelling of L-SHADE.
    """
    name, meant = labels.squeezed(name), labels.squeezed(meant)
    near = difflib.SequenceMatcher(None, name, meant).ratio() >= 0.8
    return (near and (long or len(name) == len(meant))) or (long and is_there and meant in name)


def _may_be_skipped(record: Record, long: bool, numbered: bool) -> bool:
    """Whether a row that the study lacks is another problem or a total, and not a typo."""
    label = record["function"]
    if long:
        return printed_tables.is_summary(label)
    return bool(labels.problem(label).function or text.readings(label)) or not numbered


def _numbers(place: Place, record: Record, point: str) -> dict[str, str]:
    found = {}
    for name, metric in (("mean", "error_mean"), ("sd", "error_std")):
        if text.fold(cell := record[name]) not in labels.ABSENT:
            found[metric] = text.number(
                place, name, cell, "." if isinstance(cell, Typed) else point
            )
            if name == "sd" and float(found[metric]) < 0:
                raise place.error(f"sd {cell!r} is negative")
    return found


def printed_algorithms(path: Path, keys: Keys = Keys()) -> list[str]:  # noqa: B008
    """The names of the algorithms in a file; none if it cannot be read."""
    try:
        records = [
            record for grid in _grids(path, "") for _, record in _records(grid, (), (), keys)[0]
        ]
    except ValueError:
        return []
    filled = (r for r in records if text.readings(printed_tables.mean_and_sd(r.get("mean", ""))[0]))
    return list(dict.fromkeys(record["algorithm"] for record in filled))


def read_numbers(
    path: Path,
    table: str,
    algorithms: Collection[str],
    rows: Sequence[Row],
    quoted: Collection[str] = (),
    keys: Keys = Keys(),  # noqa: B008
) -> Table:
    """The means and deviations of `algorithms` and `quoted`, as printed numbers of `table`."""
    wanted, objectives = (
        [*algorithms, *quoted],
        {row.suite for row in rows if row.name == row.suite},
    )
    printed: dict[tuple[Label, str], tuple[Place, Printed]] = {}
    grids, seen = _grids(path, keys.decimal), []
    undimensioned, columns, problems = set(), [], []
    for grid in grids:
        records, header = _records(grid, wanted, objectives, keys)
        long, stated = header is not None, _stated_dim(path, grid, records, keys)
        records = [(place, record | {"stated": str(stated or "")}) for place, record in records]
        seen += records
        if header:
            roles = zip(header.cells, _columns(grid.place(header), header, keys), strict=True)
            columns += [field for field, role in roles if role == "unused"]
        names = _spellings(records, wanted, long)
        records = [(place, record) for place, record in records if record["algorithm"] in names]
        _split_deviations(records)
        point = MARKS[keys.decimal] or _decimal_mark(records, grid)
        numbered = any(labels.problem(record["function"]).function for _, record in records)
        for place, record in records:
            if _may_be_skipped(record, long, numbered and not objectives) and not _fitting(
                place, record, rows
            ):
                problems.append(_named(record))
                continue
            name = names[record["algorithm"]]
            label = Column(name).label(row := _problem(place, record, rows))
            if not (_dim(record) or _is_fixed(row)):
                undimensioned.add(label)
            has_runs = text.fold(record.get("runs", "")) not in labels.ABSENT
            runs = text.whole(place, "runs", record["runs"], 2, MAX_RUNS) if has_runs else 0
            for metric, value in _numbers(place, record, point).items():
                status = "quoted" if name in quoted else "ok"
                number = Printed(Key.at(table, label, metric), value, status, runs=runs)
                earlier, first = printed.setdefault((label, metric), (place, number))
                if first is not number:
                    where = f"{earlier.path}, " * (earlier.path != place.path)
                    raise place.error(
                        f"{where}line {earlier.line} has the same algorithm and problem"
                    )
    found = tuple(n for (label, _), (_, n) in printed.items() if (label, "error_mean") in printed)
    if not found:
        raise _nothing(path, grids, seen, wanted)
    places = {label: place for (label, m), (place, _) in printed.items() if m == "error_mean"}
    passed = [f"the columns {some(columns)}"] * bool(columns)
    passed += [f"{some(problems, 3)} (not in the study)"] * bool(problems)
    return Table(found, places, frozenset(undimensioned), tuple(passed))


def _dim(record: Record) -> str:
    return record["dim"] or str(labels.problem(record["function"]).dim or "") or record["stated"]


def _named(record: Record) -> str:
    return record["function"] + f" at D = {_dim(record)}" * bool(_dim(record))


def _nothing(
    path: Path, grids: Sequence[Grid], seen: Records, wanted: Collection[str]
) -> ValueError:
    lines = [(grid, line) for grid in grids[:1] for line in grid.lines[:200]]
    if lines and not seen and not any(_is_long(line.cells) for _, line in lines):
        grid, line = max(lines, key=lambda at: len({*map(_heading, at[1].cells)} & {*COLUMNS}))
        return _no_header(grid.place(line))
    names = ", ".join(dict.fromkeys(record["algorithm"] for _, record in seen))
    detail = f" of {', '.join(wanted)} on the study's problems. It has {names}" * bool(seen)
    detail += f", on {some((_named(record) for _, record in seen), 3)}" * bool(seen)
    return ValueError(f"{path} holds no mean{detail}.")
