"""Text files and sheets as rows of cells, and the numbers that the cells mean."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from bbolab.importers import labels, text
from bbolab.importers.files import LimitError
from bbolab.importers.text import Place
from bbolab.refusal import RefusalError

MAX_CELLS = 5_000_000
MARKS = {"point": ".", "comma": ",", "": ""}
_PLAIN = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|(?i:inf(?:inity)?))", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")
_WITH_COMMA = re.compile(r"[+-]?\d[\d.]*,\d+(?:[eE][+-]?\d+)?")
_SPACED = re.compile(r"\d\.\d\S* +[+-]?\d+\.\d|\S {2,}[+-]?\d")
_WORD = re.compile(  # between spaces, a label may hold a space of its own
    r'(?i)"[^"]*"|(?:run|trial|function|func|problem) +#?\d+:?(?!\S)|\d\S* +\*? ?max_?fes?\b'
    r"|[a-z][a-z ]*= *\S+|\S+"
)


class Typed(str):
    """A number that a workbook stores as such, so its decimal mark is known."""


class SheetPlace(Place):
    """A row of a sheet."""

    def error(self, cause: object) -> ValueError:
        """An error that names this place."""
        return RefusalError(f"{self.path}, row {self.line}: {str(cause).rstrip('.')}.")


class Line(NamedTuple):
    """A row that is not empty, without the empty cells at its end."""

    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        """A cell."""
        return self.cells[column] if column < len(self.cells) else ""


def is_number(cell: str) -> bool:
    """Whether the cell is a number, with whichever decimal mark."""
    return bool(_PLAIN.fullmatch(cell) or text.readings(_from_fortran(cell)))


def _from_fortran(cell: str) -> str:
    return re.sub(r"(?<=\d)[dD](?=[+-]\d)", "e", cell)


@dataclass(frozen=True)
class Grid:
    """A text file or a sheet. `delimiter` is empty for a sheet."""

    shown: str
    lines: Sequence[Line]
    delimiter: str = ""
    decimal: str = ""  # the user's key
    sheet: str = ""

    def place(self, line: Line) -> Place:
        """For messages."""
        return (Place if self.delimiter else SheetPlace)(Path(self.shown), line.number)

    @cached_property
    def point(self) -> str:
        """The decimal mark that the key gives, or that the clear numbers agree on; or empty."""
        if self.decimal:
            return MARKS[self.decimal]
        cells = [c for line in self.lines for c in line.cells if not isinstance(c, Typed)]
        marks = set()
        for mark in ".,":
            if any(list(text.readings(cell)) == [mark] for cell in cells if mark in cell):
                marks.add(mark)
        commas = any("," in cell and text.readings(cell) for cell in cells)
        if not marks and not commas and self.delimiter != ";":
            return "."
        return marks.pop() if len(marks) == 1 else ""

    def number(self, line: Line, column: int) -> float:
        """A cell's number; NaN if it is empty or says that there is none."""
        cell = line.at(column)
        if isinstance(cell, Typed) or (_PLAIN.fullmatch(cell) and not _GROUPED.fullmatch(cell)):
            return float(cell)
        if text.fold(cell) in labels.ABSENT:
            return math.nan
        found = {mark: float(n) for mark, n in text.readings(_from_fortran(cell)).items()}
        if not found:
            raise self.place(line).error(f"{cell[:40]!r} in column {column + 1} is not a number")
        if len(set(found.values())) == 1:
            return found.popitem()[1]
        if not self.point:
            raise self.place(line).error(
                f"{cell!r} means {found['.']:g} with `decimal: point`, and {found[',']:g} with "
                "`decimal: comma`. Set one"
            )
        return found[self.point]


def _delimiter(shown: str, lines: Sequence[str], decimal: str) -> str:
    """The delimiter of most lines with digits. A space stands for any white space."""
    filled = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in lines if re.search(r"\d", line)]
    numeric = [line for line in filled if not re.search(r"[^\W\d_]{2}", line)]

    def most(pattern: str | re.Pattern[str]) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in filled) > len(filled)

    if most(";"):
        return ";"
    if most(r"\|"):
        return "|"
    if most(r"\S *\t+ *\S"):
        return " " if most(_SPACED) and not most(r"[±(]") else "\t"
    if not most(",") and not any("," in line for line in numeric):
        return (
            "," if any(labels.role(c) for line in lines[:5] for c in line.split(",")[1:]) else " "
        )
    words = [word for line in numeric or filled[1:] for word in line.split() if "," in word]
    if not words or not all(map(_WITH_COMMA.fullmatch, words)) or decimal == "point":
        return ","
    if decimal == "comma" or most(r"\d,\d\S* +[+-]?\d|^\S+ +[+-]?\d+,\d"):
        return " "
    if any("," in line and not re.search(r"\d", line) for line in lines):  # a header of two
        return ","
    raise RefusalError(
        f"{shown}: {words[0]!r} is one number with `decimal: comma`, and two with "
        "`decimal: point`. Set one."
    )


def _words(line: str) -> list[str]:
    words = line.split()
    if not re.search(r'[a-df-zA-DF-Z"]', line):
        return words
    if len(words) > 3 and words[1:] == [str(k) for k in range(1, len(words))]:  # Run 1 2 3
        return words
    return [word.strip('"') for word in _WORD.findall(line)]


def _fields(shown: str, content: str, mark: str) -> Iterator[tuple[int, list[str]]]:
    if mark == " ":
        yield from enumerate(map(_words, content.split("\n")), 1)
        return
    reader = csv.reader(io.StringIO(content), delimiter=mark, skipinitialspace=True)
    number = 1
    try:
        for fields in reader:
            if fields and mark in fields[-1].partition("\n")[2]:
                raise csv.Error("a quotation mark is never closed")
            yield number, fields
            number = reader.line_num + 1
    except csv.Error as error:
        raise Place(Path(shown), number).error(error) from None


def line_of(number: int, cells: list[str]) -> Line | None:
    """The row, unless it is empty or only a rule of dashes."""
    while cells and not cells[-1]:
        cells.pop()
    is_rule = all(re.fullmatch(r":?[-=_]{3,}:?|", cell) for cell in cells)
    return None if is_rule else Line(number, cells)


def split(shown: str, content: str, decimal: str = "", mark: str = "") -> Grid:
    """The cells of a text, split at `mark` or at the inferred delimiter."""
    if len(content) > MAX_CELLS and any(
        islice(re.finditer(r"[,;|\t\n]| +", content), 2 * MAX_CELLS, None)
    ):
        raise LimitError(f"{shown} has more than {MAX_CELLS:,} cells, which is the limit.")
    if "\0" in content:
        raise Place(Path(shown), content.count("\n", 0, content.index("\0")) + 1).error(
            "the line holds a zero byte, so this is not plain text"
        )
    head = [line[:2000].rpartition(" ")[0] or line[:2000] if len(line) > 2000 else line
            for line in content[:500_000].split("\n")[:200]]  # fmt: skip
    mark = mark or _delimiter(shown, [line for line in head if line[:1] != "#"], decimal)
    lines, count = [], 0
    for number, fields in _fields(shown, content, mark):
        if (count := count + len(fields)) > MAX_CELLS:
            raise LimitError(f"{shown} has more than {MAX_CELLS:,} cells, which is the limit.")
        is_lost = (
            content.startswith('""\n') if number == 1 else fields == [""] and '\n""\n' in content
        )
        if line := line_of(number, ["NaN"] if is_lost else [field.strip() for field in fields]):
            lines.append(line)
    return Grid(shown, lines, mark, decimal)
