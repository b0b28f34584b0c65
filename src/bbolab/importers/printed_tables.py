"""Tables as papers print them, with a column per algorithm, as one record per printed mean."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from bbolab.importers import labels, text
from bbolab.importers.grid import Grid, Line
from bbolab.importers.text import Place

Record = dict[str, str]  # with the keys algorithm, function, suite, dim, mean and sd
_MARKS = r"+\-−–—=≈~∼≃*∗†‡§#↑↓↔▲▼△▽●○•◦⁺⁻⁼<>"
_MARKED = re.compile(rf"(?:\s*(?:[{_MARKS}]|[(\[][{_MARKS} ]+[)\]]))+$")
_BOTH = re.compile(r"(.+?)(?:(?:±|\+/?-|\\pm)(.+?)(?:\(\d+\)|\[\d+\])?|\((.+)\))", re.DOTALL)
_SD = r"(?:std?|sd|standard)[ ._]?(?:d|dev(?:iation)?)?\.?"
_MEAN = r"(?:mean|average|avg|ave)\.?(?:[ _](?:error|value)s?)?"
_STATISTICS = {
    "mean": rf"{_MEAN}(?: ?(?:±|\+/?-|\(|/) ?{_SD}\)?)?",
    "sd": rf"\(?{_SD}\)?",
    "other": r"best|worst|median|med|min|max|rank|sr|time|p|p[ -]value|h|sig\.?|sign|test|var|"
    r"variance|success(?: rate|es)?|nfes?|fes|nffes|iqr",
}
_SUMMARY = re.compile(
    r"rank|\bw ?/ ?[tl]|\bb ?/ ?[sew]|total|sum|average|mean|overall|better|wors[et]|similar"
    r"|wins?\b|\bties?\b|\bloss|\blose|\bequal|friedman|wilcoxon|p.value|\bbest|score|^[^\w]+$"
)


class Cell(NamedTuple):
    """A cell that remembers its line when the table is turned."""

    text: str
    line: Line


class Heading(NamedTuple):
    """What a column holds."""

    algorithm: str
    statistic: str
    dim: str


Row = Sequence[Cell]


def unmarked(cell: str) -> str:
    """A number without bold type and without the marks of a test, such as †, + and ≈."""
    return cell if text.readings(cell) else _MARKED.sub("", cell.strip("*$ ")).strip() or cell


def mean_and_sd(cell: str) -> tuple[str, str]:
    """Of `0.5 ± 0.1†` or `0.5 (0.1) +`. The deviation may be empty."""
    if both := _BOTH.fullmatch(cell := unmarked(cell)):
        return unmarked(both[1].strip()), unmarked((both[2] or both[3]).strip())
    return cell, ""


def is_summary(label: str) -> bool:
    """Whether a row of this label sums the others up, as w/t/l or ranks do."""
    return bool(_SUMMARY.search(text.fold(label))) and not labels.problem(label).function


def _is_number(cell: str) -> bool:
    return bool(text.readings(mean_and_sd(cell)[0].strip("()")))


def _statistic(label: str) -> str:
    return next(
        (s for s, words in _STATISTICS.items() if re.fullmatch(words, text.fold(label))), ""
    )


def _parted(label: str) -> tuple[str, str]:
    """The name and the statistic in `DE`, `DE Mean`, `F1_std` or `Mean (DE)`."""
    if statistic := _statistic(label):
        return "", statistic
    for cut in re.finditer(r"[\s_:(-]+", label):
        left, right = label[: cut.start()], label[cut.end() :]
        right = right.removesuffix(")") if "(" in cut[0] else right
        if (statistic := _statistic(right)) and len(right) > 1:
            return left, statistic
        if _statistic(left) in ("mean", "sd"):
            return right, _statistic(left)
    return label, ""


def _names_problem(cell: str, objectives: Collection[str]) -> bool:
    return (
        bool(labels.problem(_parted(cell)[0]).function) or text.fold(_parted(cell)[0]) in objectives
    )


def _function_column(rows: Sequence[Row], objectives: Collection[str]) -> tuple[int, int]:
    """How well the best column names functions, and which that is."""
    found = [(0, 0)]
    for k in range(min(4, len(rows[0]))):
        cells = [row[k].text for row in rows]
        named = sum(_names_problem(cell, objectives) for cell in cells)
        heads = [n for n, cell in enumerate(cells) if labels.role(cell) == "function"]
        heads = heads or [n for n, cell in enumerate(cells) if labels.squeezed(cell) == "no"]
        below = cells[heads[0] + 1 :] if heads else []
        numbers = sum(bool(re.fullmatch(r"\d+(\.0)?", cell)) for cell in below)
        found.append((4 * named + 2 * numbers * ("0" not in below) + bool(heads), -k))
    merit, column = max(found)
    return merit, -column


def _filled(cells: Sequence[str]) -> list[str]:
    """Fill each empty cell from the one before it, as for merged cells."""
    found = [""]
    for cell in cells:
        found.append(cell or found[-1])
    return found[1:]


def _by_group(names: Sequence[str], statistics: Sequence[str]) -> list[str]:
    """A name may stand anywhere above its Mean, Std and the like."""
    first = next(filter(None, statistics))
    starts = [k for k, statistic in enumerate(statistics) if statistic == first]
    found = list(names)
    for start, end in zip(starts, [*starts[1:], len(names)], strict=True):
        group = [k for k in range(start, end) if statistics[k]]
        if len(named := {names[k] for k in group} - {""}) == 1:
            for k in group:
                found[k] = min(named)
        else:  # remarks may follow
            for k, name in zip(group, _filled([names[k] for k in group]), strict=True):
                found[k] = name
    return found


def _dim(words: str) -> str:
    stated = labels.dimensions(words)
    return str(stated.pop()) if len(stated) == 1 else ""


def _headings(
    head: Sequence[Row], columns: Sequence[int], wanted: Collection[str]
) -> list[Heading]:
    rows = [[row[k].text for k in columns] for row in head[-4:]]
    rows = [row for row in rows if any(row)]
    sizes = [row for row in rows if all(_dim(cell) and len(cell) < 16 for cell in row if cell)]
    kinds = [row for row in rows if {"mean", "sd"} & set(map(_statistic, row))]
    kinds = [row for row in kinds if 2 * sum(map(bool, map(_statistic, row))) > sum(map(bool, row))]

    def merit(row: list[str]) -> tuple[int, int]:
        names = {labels.squeezed(_parted(cell)[0]) for cell in row} - {""}
        return len(names.intersection(wanted)), len(names)

    blank = [""] * len(columns)
    named = max((row for row in rows[::-1] if row not in sizes + kinds), key=merit, default=blank)
    parts = [(c, "") if labels.squeezed(c) in wanted else _parted(c) for c in named]
    names, statistics = [name for name, _ in parts], [statistic for _, statistic in parts]
    if kinds:
        stated = [_statistic(cell) or "other" * bool(cell) for cell in kinds[-1]]
        if named in rows and rows.index(kinds[-1]) < rows.index(named):
            statistics = _filled(stated)
        else:
            statistics, names = stated, _by_group(names, stated)
    else:  # as in `DE, Std, JADE, Std`
        names = [
            n or m * bool(s) for n, m, s in zip(names, _filled(names), statistics, strict=True)
        ]
    dims = _filled([_dim(cell) for cell in sizes[-1]]) if sizes else blank
    if sizes and named in rows and rows.index(sizes[-1]) > rows.index(named):
        names = _filled(names)
    return [Heading(*heading) for heading in zip(names, statistics, dims, strict=True)]


class _Table:
    """A table with its functions down one column."""

    def __init__(self, grid: Grid, rows: Sequence[Row], objectives: Collection[str]) -> None:
        self.grid, self.objectives = grid, objectives
        self.function = _function_column(rows, objectives)[1]
        start = next((k for k, row in enumerate(rows) if self.begins(rows[:k], row)), len(rows))
        self.head, self.body = rows[:start], rows[start:]
        self.margins = {self.function: "function"}
        for k in range(len(rows[0])):
            cells = [row[k].text for row in self.body if row[k].text]
            roles = {labels.role(row[k].text) for row in self.head[-3:]} & {"dim", "suite"}
            if k != self.function and cells:
                if "mean" in map(_statistic, cells):
                    self.margins[k] = "statistic"
                elif roles or all(_dim(cell) and len(cell) < 16 for cell in cells):
                    self.margins[k] = min(roles, default="dim")
        self.columns = [k for k in range(self.function + 1, len(rows[0])) if k not in self.margins]

    def begins(self, above: Sequence[Row], row: Row) -> bool:
        """Whether the row is the first below the header."""
        label, rest = row[self.function].text, [cell.text for cell in row[self.function + 1 :]]
        if sum(map(bool, map(_statistic, rest))) > 1:
            return False
        if not above or not any(_is_number(c) or c.lower() in labels.ABSENT[1:] for c in rest):
            return bool(above) and _names_problem(label, self.objectives) and any(rest)
        headed = any(labels.role(line[self.function].text) == "function" for line in above)
        is_known = _names_problem(label, self.objectives) or bool(re.fullmatch(r"\d+(\.0)?", label))
        return is_known or headed or any(map(_statistic, rest))

    def place(self, cell: Cell) -> Place:
        """For messages."""
        return self.grid.place(cell.line)

    def margin(self, row: Row, what: str) -> str:
        """The row's cell in the column of functions, statistics, dimensions or suites."""
        return next((row[k].text for k, role in self.margins.items() if role == what), "")

    def blocks(self) -> Iterator[list[tuple[Row, str]]]:
        """The rows of each function, with the statistic that each holds."""
        block: list[tuple[Row, str]] = []
        labelled = "statistic" in self.margins.values()
        for row in self.body:
            name, statistic = _parted(self.margin(row, "function"))
            if labelled:
                said = self.margin(row, "statistic")
                name, statistic = row[self.function].text, _statistic(said) or "other" * bool(said)
                new = not statistic or not block or statistic == block[0][1] or not block[0][1]
            else:
                cells = [row[k].text for k in self.columns if _is_number(row[k].text)]
                if not name and cells and all(cell[0] in "(±" for cell in cells):
                    statistic = "sd"
                same = block and _parted(self.margin(block[0][0], "function"))[0] == name
                seen = [kind or "mean" for _, kind in block if kind != "other"]
                new = not statistic or statistic in seen or bool(name and not same)
            if new and block:
                yield block
            block = [(row, statistic)] if new else [*block, (row, statistic)]
        if block:
            yield block

    def label(self, block: Sequence[tuple[Row, str]]) -> str:
        """The function that some rows belong to; empty if they hold no function's results."""
        first = block[0][0]
        cells = [self.margin(row, "function") for row, _ in block]
        names = list(dict.fromkeys(filter(None, (_parted(cell)[0] for cell in cells))))
        known = [
            name for name in names if _names_problem(name, self.objectives) or text.readings(name)
        ]
        if len(known) > 1:
            raise self.place(first[0]).error(f"{known[0]} and {known[1]} share one row of means")
        if known:
            return known[0]
        words = [cell.text for cell in first[: self.columns[0]] if cell.text]
        numbers = [first[k].text for k in self.columns if _is_number(first[k].text)]
        if not numbers or any(map(is_summary, names or words * (not block[0][1]) or cells)):
            return ""
        if not names:
            raise self.place(first[0]).error(
                "the row names no function. If it holds deviations, call it Std"
            )
        return names[0]

    def records(self, headings: Sequence[Heading], sheet: str) -> Iterator[tuple[Place, Record]]:
        """A record for each algorithm in each block."""
        titles = (cell.text for row in self.head for cell in row if len(row) > 1)
        dim = _dim(" ; ".join(titles)) or _dim(sheet)
        sections = [row for row in self.head if sum(bool(cell.text) for cell in row) == 1]
        dim = next((d for row in sections[::-1] if (d := _dim("".join(c.text for c in row)))), dim)
        suite, header = "", [cell.text for cell in self.head[-1]]
        for block in self.blocks():
            first = block[0][0]
            words = [cell.text for cell in first if cell.text]
            if not any(map(_is_number, words)) and not _names_problem(words[0], self.objectives):
                self.check_same_header(first, headings)
                dim = _dim(" ; ".join(words)) or dim
                continue
            if [cell.text for cell in first] == header or not (label := self.label(block)):
                continue
            for row, _ in block:
                dim = _dim(self.margin(row, "dim")) or self.margin(row, "dim") or dim
                suite = self.margin(row, "suite") or suite
            found: dict[tuple[str, str], tuple[Place, Record]] = {}
            for row, of_row in block:
                for k, (algorithm, of_column, size) in zip(self.columns, headings, strict=True):
                    statistic = of_row or of_column or _statistic(sheet) or "mean"
                    if "other" in (statistic, of_column) or not row[k].text:
                        continue
                    place = self.place(row[k])
                    base = {"algorithm": algorithm, "function": label, "suite": suite}
                    new = (place, base | {"dim": size or dim})
                    record = found.setdefault((algorithm, size), new)[1]
                    if not algorithm:
                        self.check_unnamed(row, k)
                    elif statistic in record:
                        raise place.error(f"{algorithm} has two columns or rows of {statistic}")
                    else:
                        record[statistic] = row[k].text
            yield from (item for (algorithm, _), item in found.items() if algorithm)

    def check_unnamed(self, row: Row, column: int) -> None:
        """A column without a heading may hold marks or remarks, but no results."""
        if _is_number(row[column].text):
            hint = " With decimal commas, part the columns by semicolons"
            raise self.place(row[column]).error(
                f"no algorithm is named for {row[column].text!r}. If it is a deviation, put Mean "
                f"and Std in a second header row.{hint * (self.grid.delimiter == ',')}"
            )

    def check_same_header(self, row: Row, headings: Sequence[Heading]) -> None:
        """A table that goes on with other algorithms must not be read under the first header."""
        columns = [k for k in self.columns if any(_is_number(line[k].text) for line in self.body)]
        cells = [text.fold(row[k].text) for k in columns]
        known = [[text.fold(line[k].text) for k in columns] for line in self.head]
        names = [cell for cell in cells if re.search(r"[^\W\d_]", cell) and not _statistic(cell)]
        later = self.body[self.body.index(row) + 1 :]
        count = len(
            {h.algorithm for k, h in zip(self.columns, headings, strict=True) if k in columns}
        )
        goes_on = any(self.begins(self.head, line) and self.label([(line, "")]) for line in later)
        if goes_on and cells not in known and 2 * len(names) >= count:
            raise self.place(row[0]).error(
                "a second header begins here. Put all algorithms side by side, or use two sheets"
            )


def records(
    grid: Grid, wanted: Collection[str] = (), objectives: Collection[str] = ()
) -> list[tuple[Place, Record]]:
    """Empty if the grid is no such table. `wanted` are algorithms, `objectives` named problems."""
    lines = [line for line in grid.lines if not line.cells[0].startswith(("# ", "sep=", "```"))]
    width = max((len(line.cells) for line in lines), default=0)
    if not lines or width * len(lines) > 200_000 or _statistic(grid.sheet) == "other":
        return []
    rows: list[Row] = [[Cell(line.at(k), line) for k in range(width)] for line in lines]
    turned: list[Row] = [row for row in zip(*rows, strict=True) if any(cell.text for cell in row)]
    objectives = [text.fold(name) for name in objectives]
    down, across = (_function_column(way, objectives)[0] for way in (rows, turned))
    if not (down or across):
        return []
    if sum(_names_problem(line.cells[-1], objectives) for line in lines) > max(1, len(lines) / 3):
        raise grid.place(lines[0]).error("put the column of functions before the algorithms'")
    table = _Table(grid, rows if down >= across else turned, objectives)
    if not (table.body and table.columns):
        return []
    headings = _headings(table.head, table.columns, [labels.squeezed(name) for name in wanted])
    means = {h.algorithm for h in headings if h.statistic in ("mean", "")}
    if lone := [h.algorithm for h in headings if h.statistic == "sd" and h.algorithm not in means]:
        raise table.place(table.head[-1][0]).error(f"{lone[0]} has a column of Std, but no Mean")
    return list(table.records(headings, grid.sheet))
