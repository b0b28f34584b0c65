"""The parts of a grid: its titles, its header, its body, and what each column holds."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bbolab.importers import evidence, labels, text
from bbolab.importers.contents import Floats, NotResultsError, some
from bbolab.importers.grid import Grid, Line, is_number
from bbolab.importers.keys import Keys

_TOP = 40  # lines in which a header may stand
_ERROR = r"#(?:N/A|[A-Z/0]+[!?])"  # a spreadsheet's
_NAMING = ("algorithm", "suite", "function", "dim", "run", "evaluations", "step")
_OF_CELLS = {"one function": "function", "one run": "run", "one checkpoint": "checkpoint"}
_NO_RUNS = {
    "summary": "a statistic",
    "seconds": "a time",
    "evaluations": "a count",
    "count": "a count",
    "step": "a count",
    "seed": "a seed",
    "ignored": "no result",
}
_MEANINGS = _NO_RUNS | {
    "index": "it numbers the rows",
    "one step": "earlier checkpoints",
    "value": "not the errors",
    "error": "not the errors",
}


@dataclass(frozen=True)
class Layout:
    """`roles` has those of `labels.role`, and these for columns that no heading explains.

    `label` holds words, `checkpoint` times in words, `index` counts rows, and `empty` has no cells.
    """

    grid: Grid
    header: Line
    body: Sequence[Line]
    dims: Sequence[int]  # for each line of the body, what a title says; or 0
    roles: Sequence[str]
    notes: tuple[str, ...]
    passed: tuple[str, ...]  # the lines that hold no results, and why
    told: Mapping[str, str]  # the key `roles`

    def columns(self, *roles: str) -> list[int]:
        """The columns with one of these roles."""
        return [column for column, role in enumerate(self.roles) if role in roles]

    @property
    def has_blank_rows(self) -> bool:
        """Whether an empty line stands where a row would: between them, or first of all."""
        filled = {line.number for line in self.grid.lines}
        numbers = [line.number for line in self.body]
        start = self.header.number + 1 if self.header.cells or numbers[0] == min(filled) else 0
        spaced = len(numbers) > 2 and set(np.diff(numbers)) == {2}  # after every line
        return not spaced and not filled.issuperset(range(start or numbers[0], numbers[-1]))

    def heading(self, column: int) -> str:
        """What messages and the key `roles` call a column."""
        return self.header.at(column) or f"column {column + 1}"

    def is_told(self, column: int) -> bool:
        """Whether the user gave the column its role."""
        return bool(_told(self.told, self.header, column))

    def cells(self, column: int) -> list[str]:
        """The cells of a column."""
        return [line.at(column) for line in self.body]

    def numbers(self, column: int) -> Floats:
        """The numbers of a column; NaN where there is none."""
        return _numbers(self.grid, self.body, column)

    def passed_over(self, columns: Iterable[int]) -> Iterator[str]:
        """In words, the lines without results, and those of these columns that hold numbers."""
        by_meaning: dict[str, list[str]] = {}
        for k in columns:
            if any(map(is_number, self.cells(k)[:200])):
                meaning = _MEANINGS.get(self.roles[k], "unexplained")
                by_meaning.setdefault(meaning, []).append(self.heading(k))
        yield from (f"{some(names, 3)} ({meaning})" for meaning, names in by_meaning.items())
        yield from self.passed


def _numbers(grid: Grid, lines: Sequence[Line], column: int) -> Floats:
    return np.array([grid.number(x, column) if is_number(x.at(column)) else np.nan for x in lines])


def _told(told: Mapping[str, str], header: Line, column: int) -> str:
    return told.get(f"column {column + 1}") or told.get(text.fold(header.at(column)), "")


def counts(cells: Sequence[str]) -> bool:
    """Whether the cells count from 0 or 1."""
    numbers = [re.sub(r"\.0$", "", cell) for cell in cells]
    return any(numbers == [str(k + first) for k in range(len(cells))] for first in (0, 1))


def _is_value(cell: str) -> bool:
    return is_number(cell) or text.fold(cell) == "nan"


def _score(line: Line, below: Sequence[Line]) -> int:
    """How much the line looks like a header; 0 if it is none."""
    numbers = [cell for cell in line.cells if _is_value(cell)]
    roles = [labels.role(cell) for cell in line.cells]
    if not numbers:
        filled = sum(map(bool, line.cells))
        width = max((len(other.cells) for other in below), default=0)
        known = sum(labels.plain_role(c) not in ("", "ignored", "seconds") for c in line.cells)
        known += sum(role.startswith("one ") or role == "numbered" for role in roles)
        if not known and (_is_comment(line) or (filled == 1 and _holds_places(line))):
            return 0
        return 2 * known + (width - 1 <= filled) + (filled > 1 and len(line.cells) == width)
    if roles[0] in _NAMING and len(numbers) > 2 and counts(numbers):
        return len(line.cells)
    if line.cells[-len(numbers) :] != numbers or len(numbers) < 2:
        return 0
    if roles[0] in _NAMING and all(cell.isdigit() for cell in numbers):
        return len(line.cells)
    fractions = any(
        not cell.isdigit() for other in below for cell in other.cells if is_number(cell)
    )
    cornered = len(numbers) < len(line.cells) and roles[0] not in _OF_CELLS
    is_index = counts(numbers) and roles[0] not in _OF_CELLS and (cornered or len(numbers) > 2)
    return len(numbers) if is_index and (fractions or not line.cells[0]) else 0


def _is_comment(line: Line) -> bool:
    first = line.cells[0]
    return first.startswith(("#", "%", "//", "sep=", "```")) and not re.fullmatch(_ERROR, first)


def _header(lines: Sequence[Line]) -> int | None:
    """The best of the lines above the first that is full of numbers."""
    width = Counter(len(line.cells) for line in lines[: 5 * _TOP]).most_common(1)[0][0]
    scores = {}
    for k, line in enumerate(lines[:_TOP]):
        score = _score(line, lines[k + 1 : k + 6])
        if (
            not score
            and _is_row(line)
            and len(line.cells) >= width
            and not _is_setting(line, lines)
        ):
            break
        if score and not (_is_comment(line) and len(line.cells) != width):
            scores[k] = score
    return max(scores, key=lambda k: (scores[k], k), default=None)


def _is_row(line: Line) -> bool:
    return any(map(_is_value, line.cells)) and not _is_comment(line)


def _is_setting(line: Line, lines: Sequence[Line]) -> bool:
    """Such as `Dimension,30` or `Saved on 3 May`, above the table."""
    first, numbers = line.cells[0], sum(map(_is_value, line.cells))
    if not first or _is_value(first) or labels.role(first) in _OF_CELLS or first == lines[-1].at(0):
        return False
    if len(line.cells) == 1 and _holds_places(line):
        return False
    widest = max(sum(map(_is_value, other.cells)) for other in lines[:_TOP])
    return numbers < widest / 2 or (numbers == 1 and (first[-1] == ":" or bool(labels.role(first))))


def _stated_dim(lines: Sequence[Line]) -> int:
    stated = labels.dimensions(" ; ".join(" ".join(filter(None, line.cells)) for line in lines))
    return stated.pop() if len(stated) == 1 else 0


def _body(
    grid: Grid, header: Line, lines: Sequence[Line], dim: int
) -> tuple[list[Line], list[int]]:
    """The rows of data. Text above and below the numbers is skipped, but not text between them."""
    body: list[Line] = []
    dims: list[int] = []
    pending: list[Line] = []
    for line in lines:
        if line.cells == header.cells or _is_comment(line):
            dim = _stated_dim([line]) or dim if line.cells != header.cells else dim
        elif _is_row(line) or _holds_places(line):
            if pending and body:
                raise grid.place(pending[0]).error(
                    f"{' '.join(pending[0].cells)[:40]!r} stands among the numbers. Keep one "
                    "table to a file or sheet, and begin a comment with #"
                )
            body.append(line)
            dims.append(dim)
            pending = []
        elif sum(map(bool, line.cells)) <= 3 and _stated_dim([line]):
            dim = _stated_dim([line])
        else:
            pending.append(line)
    return body, dims


def _holds_places(line: Line) -> bool:
    """Whether a row without numbers is data: it names a run or a function, or has a bad value."""
    if labels.role(line.cells[0]) in _OF_CELLS and len(line.cells[0]) < 12:
        return True
    filled = [cell for cell in line.cells if cell]
    spoilt = re.compile(r"[<>~≈(]? ?[-+−]?[\d.,]+([eE][-+]?\d+)?\D{0,12}|" + _ERROR)
    said = text.fold(filled[-1]) in ("na", "n/a", "null", "none")
    return said or (bool(spoilt.fullmatch(filled[-1])) and not _stated_dim([line]))


def _role(heading: str, cells: Sequence[str], leading: bool) -> str:
    """What a column holds. Its cells take precedence over a heading in the corner."""
    filled = [cell for cell in cells if cell]
    role = labels.role(heading)
    if not filled:
        return role if role.startswith("one ") else "empty"
    words = [
        cell for cell in filled if not is_number(cell) and text.fold(cell) not in labels.ABSENT
    ]
    if 2 * len(words) <= len(filled):
        return "numbered" if is_number(heading) else role
    kind = Counter(map(labels.role, words)).most_common(1)[0][0]
    if role in ("algorithm", "suite", "setting", "dim", "ignored", "seconds"):
        return role
    if leading and kind in _OF_CELLS:
        return _OF_CELLS[kind]
    if role in ("error", "value", "function", "run", "seed") or role.startswith("one "):
        return role
    spoilt = 2 * sum(bool(re.match(r"[-+−(<]?\d+[.,]\d", word)) for word in words) > len(words)
    return role if spoilt else "label"


def _labels(header: Line, body: Sequence[Line]) -> dict[int, tuple[int, str]]:
    """By line number, the column and the text that name a row: under `run`, or else its first."""
    under = [k for k, cell in enumerate(header.cells) if labels.plain_role(cell) == "run"]
    found = {}
    for line in body:
        column = next(k for k in (*under, *range(len(line.cells))) if line.at(k))
        found[line.number] = column, line.cells[column]
    return found


def _by_labels(header: Line, body: Sequence[Line], told: Mapping[str, str]) -> dict[int, str]:
    """By line number, what the rows hold whose labels show that they are no runs."""
    found = {}
    named = _labels(header, body).values()
    often = Counter(word for _, word in named)
    for line, (column, word) in zip(body, named, strict=True):
        first = next(filter(None, line.cells))
        if "summary" in (labels.plain_role(word), labels.plain_role(first)):
            found[line.number] = _NO_RUNS["summary"]
        elif told.get(text.fold(word).rstrip(":")) == "ignored":
            found[line.number] = _NO_RUNS["ignored"]
        elif not is_number(word) and len(word) > 1 and 2 * often[word] <= len(body):
            is_name = labels.role(header.at(column)) in ("algorithm", "setting", "suite")
            if not is_name and labels.role(word) in _NO_RUNS:
                found[line.number] = _NO_RUNS[labels.role(word)]
    return found


def _odd_rows(
    grid: Grid, header: Line, body: Sequence[Line], has_statistics: bool
) -> dict[int, str]:
    """What the rows hold that begin with a word, where most begin with a number or a run's name."""

    named = _labels(header, body)
    stems = Counter(re.sub(r"\d+", "", word) for word in {word for _, word in named.values()})

    def is_plain(line: Line) -> bool:
        column, word = named[line.number]
        if labels.role(header.at(column)) in ("algorithm", "setting", "suite", "function", "seed"):
            return True
        is_word = word[0].isalpha() and text.fold(word) not in (*labels.ABSENT, "inf", "infinity")
        if not is_word or labels.role(word) in ("one run", "one checkpoint", "one step"):
            return True
        is_unknown = not (labels.role(word) or labels.is_like_an_algorithm(word))
        return is_unknown and stems[re.sub(r"\d+", "", word)] > 2  # as in Lauf 1, Lauf 2

    plain = [line for line in body if is_plain(line)]
    odd = [line for line in body if not is_plain(line) and any(map(is_number, line.cells))]
    if not odd or len(plain) < 3 or (len(plain) < len(odd) and odd[0].number < plain[-1].number):
        return {}
    filled = [k for k, cell in enumerate(plain[0].cells) if is_number(cell)]
    found = {}
    for line in odd:
        values = [grid.number(line, k) for k, cell in enumerate(line.cells) if is_number(cell)]
        table = np.array([_numbers(grid, plain, k) for k in filled[-len(values) :]])
        is_foot = line.number > plain[-1].number and len(values) == 1
        if is_foot and (len(filled) > 2 or has_statistics):
            found[line.number] = "a figure below the table"
        elif len(table) == len(values) and evidence.is_statistic(np.array(values), table):
            found[line.number] = _NO_RUNS["summary"]
        else:
            raise grid.place(line).error(
                f"the row {named[line.number][1][:40]!r} is labelled unlike the others, and is "
                f"no statistic of them. Label it like them, or set `roles: row {line.number}=other`"
            )
    return found


def _without_other_rows(
    grid: Grid, header: Line, body: Sequence[Line], told: Mapping[str, str]
) -> tuple[list[int], list[str]]:
    """Which rows of the body may hold errors, and what the others hold."""
    other = _by_labels(header, body, told)
    rest = [line for line in body if line.number not in other]
    other |= _odd_rows(grid, header, rest, _NO_RUNS["summary"] in other.values())
    by_meaning: dict[str, list[str]] = {}
    for line in (line for line in body if line.number in other):
        label = " ".join(cell for cell in line.cells if cell and not is_number(cell))
        by_meaning.setdefault(other[line.number], []).append(label[:30])
    return (
        [k for k, line in enumerate(body) if line.number not in other],
        [f"the rows {some(names, 5)} ({meaning})" for meaning, names in by_meaning.items()],
    )


def lay_out(grid: Grid, keys: Keys) -> Layout:
    """The layout of a grid that holds numbers."""
    lines = [line for line in grid.lines if keys.roles.get(f"row {line.number}") != "ignored"]
    if not any(map(_is_row, lines)):
        raise NotResultsError(f"{grid.shown}: it holds no table of numbers.")
    top = _header(lines)
    header = Line(0, []) if top is None else lines[top]
    start = top + 1 if top is not None else 0
    while top is None and start < len(lines) - 1 and _is_setting(lines[start], lines):
        start += 1
    body, dims = _body(grid, header, lines[start:], _stated_dim(lines[: top or start]))
    if not body:
        raise NotResultsError(f"{grid.shown}: it holds no numbers below its header.")
    inside = {line.number for line in body}
    outside = [x for x in grid.lines if x.number not in inside and x.cells != header.cells]
    outside = [line for line in outside if any(map(is_number, line.cells))]
    kept, passed = _without_other_rows(grid, header, body, keys.roles)
    if not kept:
        raise summaries_only(grid)
    if outside:
        passed.append(f"line {some((str(x.number) for x in outside), 3)} (outside the table)")
    body, dims = [body[k] for k in kept], [dims[k] for k in kept]
    width = max(len(line.cells) for line in body)
    notes = []
    if width == 1 and header.cells and not labels.role(header.cells[0]):
        notes.append(f"line {header.number} was taken for a title")
        header = Line(0, [])
    sample = body[:: 1 + len(body) // 200]
    if _lacks_corner(header, body):
        header = Line(header.number, ["", *header.cells])
    roles: list[str] = []
    for column in range(max(width, len(header.cells))):
        leading = not {"", "numbered", "one run", "one function", "one checkpoint"} & {*roles}
        cells = [line.at(column) for line in sample]
        role = _role(
            header.at(column), cells if any(cells) else [b.at(column) for b in body], leading
        )
        if not role and leading and column < width - 1 and _is_index(header, body, column):
            role = "index"
        told = _told(keys.roles, header, column)
        is_word = labels.plain_role(header.at(column)) and not told
        if keys.names_algorithm(header.at(column)) and role in _NO_RUNS and not is_word:
            role = ""
        roles.append(role if told in ("", "name") else told)
    return Layout(grid, header, body, dims, roles, tuple(notes), tuple(passed), keys.roles)


def _lacks_corner(header: Line, body: Sequence[Line]) -> bool:
    """R writes no heading above the names of the rows, nor does aligned text."""
    if not header.cells or any(len(line.cells) != len(header.cells) + 1 for line in body):
        return False
    first = [line.cells[0] for line in body]
    series = labels.role(header.cells[0]) in ("numbered", *_OF_CELLS) or counts(header.cells)
    return series and (counts(first) or not any(map(is_number, first)))


def _is_index(header: Line, body: Sequence[Line], column: int) -> bool:
    cells = [line.at(column) for line in body]
    if header.cells and not header.at(column) and all(cell.isdigit() for cell in cells):
        return True
    others = (cell for line in body for cell in line.cells[column + 1 :] if is_number(cell))
    return len(body) > 2 and counts(cells) and any(not cell.isdigit() for cell in others)


def summaries_only(grid: Grid) -> NotResultsError:
    """The error for a table that has only means and deviations."""
    return NotResultsError(
        f"{grid.shown}: it holds summaries, not runs. A table of means can be ranked as a "
        "printed table, with `quoted`."
    )
