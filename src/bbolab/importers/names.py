"""What the names of files, folders and sheets say about the runs in them."""

import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import PurePosixPath
from typing import NamedTuple

from bbolab.importers import labels
from bbolab.importers.contents import Floats, Runs, some
from bbolab.importers.keys import Keys
from bbolab.problems.suite import Suite

_USUAL_DIMENSIONS = (2, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 100, 200, 500, 1000)
_START, _END = r"(?i)(?<![^\W_])", r"(?![^\W_]|\.\d)"
_RUN = re.compile(rf"{_START}(?:run|trial|seed|rep)[ _#=-]?(\d{{1,9}}){_END}")
_FUNCTION = re.compile(
    rf"{_START}(?:f[#=]?|(?<!-)f_|(?:fun|func|function|problem|prob)[ _#=-]?)(\d{{1,3}}){_END}"
)
_DIMENSION = re.compile(
    rf"{_START}(?:(?:d ?[#=]? ?|(?-i:d|(?<!-)D)[_-]|(?:dim|dimension|problem[ _]size)[ _#=-]*)"
    rf"(\d{{1,5}})|(\d{{1,5}})(?:d|[ _-]?dim(?![ _#=-]*\d))){_END}"
)
_BARE = re.compile(r"(?<![^ _\0-])\d{1,4}(?![^ _\0-])")
_GLUED = re.compile(r"(?<=[^\W\d_])(\d{1,2})[_-]+(\d{1,4})$")
_NUMBER = re.compile(r"(?<![\d.])\d{1,4}(?![^ _\0-])")  # bare, or glued to a word
_KEPT = "\1"  # before a number that belongs to the algorithm's name
_ORDERS = ("", "function-dimension", "dimension-function", "function")
_ORDER = (
    "Say what the last numbers of the name are, as in `order: function-dimension-run`. A number "
    "may be function, dimension, run, or name if it belongs to the algorithm's"
)
_COMPETED = (10, 20, 30, 50, 100)
_SUITE = re.compile(r"(?i)(?<![^ _\0])cec[ _-]?(?:20)?[0-3]\d(?![^\W_])")
_GENERIC = re.compile(
    r"(?i)(?<![^ _-])(?:best_fit|(?:raw)?(?:results?|data)|res|errors?|final|out(?:put)?|runs|"
    r"expensive|(?:sheet|tabelle|feuil|hoja|foglio|planilha|blad|лист|工作表) ?\d*)(?![^ _-])"
)
_OTHER = re.compile(
    r"(?i)(?<![^\W_])(?:(?:run|cpu|wall)?times?|timings?|seconds|complexity|"
    r"means?|std|stats?|statistics|summary|ranks?|"
    r"positions?|solutions?|readme)(?![^\W_]|-[^\W\d])"  # Rank-DE is an algorithm
)


class Name(NamedTuple):
    """What is known of some runs before their file is opened."""

    algorithm: str = ""
    suite: str = ""
    function: int = 0
    dim: int = 0
    run: int | None = None
    bare: tuple[int, ...] = ()  # numbers that nothing marks as function or dimension
    doubt: str = ""  # why `function` and `dim` cannot be trusted
    turned: bool = False  # only with the dimension first do the problems exist

    def over(self, other: "Name") -> "Name":
        """This name, with its missing fields taken from the other."""
        run = other.run if self.run is None else self.run
        return Name._make(a or b for a, b in zip(self, other, strict=True))._replace(run=run)

    def runs(self, values: Floats, origin: str) -> Runs:
        """The runs that go by this name."""
        return Runs(self.algorithm, self.suite, self.function, self.dim, values, origin)


def is_of_other_numbers(stem: str) -> bool:
    """Whether a name suggests times, summaries or points, which could be mistaken for errors."""
    return bool(_OTHER.search(stem))


def _take(pattern: re.Pattern[str], stem: str) -> tuple[int | None, str]:
    """The number in the pattern's last match, and the stem without it."""
    if not (found := [*pattern.finditer(stem)]):
        return None, stem
    last = found[-1]
    return int(last[last.lastindex or 0]), f"{stem[: last.start()]}\0{stem[last.end() :]}"


def parse(stem: str) -> Name:
    """One name, such as `PVADE__11_10`, `jSO-F3-30D`, `result-d=30` or `AGSK_Problem#9_dim5`."""
    stem = re.sub(r"(?i)(f\d{1,3})(d\d+)", r"_\1_\2", stem)
    run, stem = _take(_RUN, _SUITE.sub("\0", stem))
    function, rest = _take(_FUNCTION, stem)
    dim, rest = _take(_DIMENSION, rest)
    bare: list[int] = []
    if not (function and dim):
        if len(_BARE.findall(stem)) > 1:  # then a lone mark is a part of the algorithm's name
            function, dim, rest = None, None, stem
        for _ in range(1 if function or dim else 2):
            number, rest = _take(_BARE, rest)
            bare = [number, *bare] if number is not None else bare
        if len(bare) == 1 and not (function or dim) and (glued := _GLUED.search(stem)):
            bare, rest = [int(glued[1]), int(glued[2])], stem[: glued.start()]
    if len(bare) == 1 and function:
        dim, bare = bare[0], []
    words = (_GENERIC.sub("", part).strip(" _-") for part in rest.split("\0"))
    algorithm = "_".join(filter(None, words))
    if len(bare) == 1 and not dim:  # it may yet be a function's number, but is kept till then
        return Name(_GENERIC.sub("", stem).strip(" _-\0").replace("\0", ""), run=run, bare=(*bare,))
    if len(bare) == 1:
        function, bare = bare[0], []
    return Name(algorithm, "", function or 0, dim or 0, run, (*bare,))


def _marked(stem: str, order: str) -> str:
    """The name, with its last unmarked numbers marked as the key `order` says."""
    blank = stem
    for pattern in (_SUITE, _RUN, _FUNCTION, _DIMENSION):
        blank = pattern.sub(lambda found: "\0" * len(found[0]), blank)
    marks = {"function": "_F{}_", "dimension": "_D{}_", "run": "_run{}_", "name": _KEPT + "{}"}
    found, roles = [*_NUMBER.finditer(blank)], order.split("-")
    for number, role in (
        zip(found[::-1], roles[::-1], strict=False) if found[len(roles) - 1 :] else ()
    ):
        stem = stem[: number.start()] + marks[role].format(number[0]) + stem[number.end() :]
    return stem


def of_file(path: PurePosixPath, keys: Keys, suites: Sequence[str]) -> Name:
    """A file's name, completed by those of its folders and by the keys."""
    name, above = (
        parse(path.stem if keys.order in _ORDERS else _marked(path.stem, keys.order)),
        Name(),
    )
    name = name._replace(algorithm=name.algorithm.replace(_KEPT, ""))
    for folder in path.parts[:-1]:
        said = Name(suite=folder) if folder in suites else parse(re.sub(r"(?i)\.zip$", "", folder))
        above = said._replace(bare=(), run=said.run).over(above)
    numbers = {name.function, name.dim, *name.bare}
    is_bare = (name.dim or len(name.bare) > 1) and not _DIMENSION.search(path.stem)
    if is_bare and _BARE.search(path.stem) and above.dim not in {0, *numbers} and not keys.order:
        name = name._replace(doubt=f"its folder says D = {above.dim}, but not its name. {_ORDER}")
    if len(name.bare) == 1 and (above.dim or keys.order == "function") and not above.function:
        algorithm = parse(f"{path.stem}_D1").algorithm
        name = name._replace(algorithm=algorithm, function=name.bare[0], bare=())
    from_keys = Name(path.stem, function=keys.function, dim=keys.dimension)
    return name.over(above).over(from_keys)


def of_sheet(title: str, file: Name, alone: bool, is_named: bool) -> Name:
    """A sheet is named for an algorithm, a function or a dimension, or has a default name."""
    is_default = re.fullmatch(r"[^\W\d_]+ ?1", title) and not labels.is_like_an_algorithm(title)
    name = parse(title)
    if alone and is_default and not (name.function or name.dim or is_named):  # in any language
        return Name().over(file)
    if len(name.bare) == 2:
        return name._replace(function=name.bare[0], dim=name.bare[1], bare=()).over(file)
    if stated := labels.problem(title).function:
        name = name._replace(algorithm="", function=stated)
    if (is_named or not alone) and not (name.algorithm or name.function or name.dim):
        name = name._replace(algorithm=title)
    return name._replace(bare=()).over(file)


def _exists(suites: Sequence[Suite], function: int, dim: int, usual: bool) -> bool:
    """With `usual`, also in the competitions' dimensions that our suites do not have."""
    sized = usual and dim in _USUAL_DIMENSIONS
    if not suites:
        return sized and 1 <= function <= 30
    return any(function in s.functions and (sized or dim in s.dimensions(function)) for s in suites)


def in_order(names: Sequence[Name], order: str, suites: Sequence[Suite]) -> list[Name]:
    """The names of one algorithm's files in one folder, with their two bare numbers assigned."""
    pairs = [(name.bare[0], name.bare[1]) for name in names]
    readings = {"function-dimension": pairs, "dimension-function": [(b, a) for a, b in pairs]}
    lacking = {
        (reading, usual): [f"F{f} at D = {d}" for f, d in found if not _exists(suites, f, d, usual)]
        for usual in (False, True)
        for reading, found in readings.items()
    }
    fitting = [reading for (reading, _), problems in lacking.items() if not problems]
    chosen, doubt = order if order in readings else next(iter(fitting), ""), ""
    if not chosen:
        chosen = "function-dimension"
        both = ". ".join(
            f"With `order: {r}` it lacks {some(lacking[r, True], 3)}" for r in readings
        )
        doubt = (
            "the numbers in the names of this folder fit the suite in neither order. "
            f"{both}. Check the suite, or set `order` to leave those problems out"
        )
    turned = chosen != "function-dimension" and not order
    return [
        name._replace(function=function, dim=dim, bare=(), doubt=name.doubt or doubt, turned=turned)
        for name, (function, dim) in zip(names, readings[chosen], strict=True)
    ]


def spare_dimensions(path: str, function: int) -> set[int]:
    """The unmarked numbers in a path that could be a dimension, other than the function's."""
    plain = _SUITE.sub("", _RUN.sub("", re.sub(r"\.\w+(?=/|,|$)|/", " ", path)))
    return {int(number) for number in _BARE.findall(plain)}.intersection(_COMPETED) - {function}


def shared_start(names: Sequence[str]) -> str:
    """What all these names begin with."""
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return "".join(letters[0] for letters in alike).strip(" _-")


def pattern_of(stem: str) -> str:
    """What the names that one program wrote have in common."""
    return re.sub(r"\d+", "0", stem)


def doubt_about(stems: Sequence[str], suites: Sequence[Suite]) -> str:
    """Why the numbers in these names, of one pattern, may mean something else; or empty."""
    plain = [_RUN.sub("\0", _SUITE.sub("\0", stem)) for stem in stems]
    found = [[*_NUMBER.finditer(stem)] for stem in plain]
    if not found[0] or len(set(map(len, found))) > 1:
        return ""
    stem, first, name = plain[0], found[0], parse(stems[0])
    columns = [[int(number[0]) for number in column] for column in zip(*found, strict=True)]
    is_bare = [bool(_BARE.match(stem, number.start())) for number in first]
    marks = [mark for pattern in (_FUNCTION, _DIMENSION) for mark in pattern.finditer(stem)]
    is_marked = [any(mark.start() <= n.start() < mark.end() for mark in marks) for n in first]
    if not is_bare[-1] or is_marked[-1] or not (name.dim or len(name.bare) == 2):
        return ""
    is_spare = name.function and (len(marks) > 1 or not _DIMENSION.search(stem))
    if is_spare and {1, 2, 3} <= set(columns[-1]) and name.run is None:
        return f"the last number of the names counts, and may be the run. {_ORDER}"
    if len(marks) > 1 or len(first) < 2:
        return ""
    between = stem[first[-2].end() : first[-1].start()].strip(" _-\0")
    is_dim = re.match(r"(?i)dim|size|var|[nd]$", between) or _DIMENSION.search(stem)
    if between and not is_dim and (is_bare[-2] or is_marked[-2]):
        return f"nothing shows that the number after {between!r} is the dimension. {_ORDER}"
    for k in range(len(first) - 2):
        varies = len(set(columns[k])) > 1
        ways = [(columns[k], columns[k + 1])] * (is_bare[k] or is_marked[k] or varies)
        ways += [(columns[k + 1], columns[k])] * (varies and len(set(columns[-1])) == 1)
        for functions, dims in ways if is_bare[k + 1] or is_marked[k + 1] else ():
            problems = zip(functions, dims, strict=True)
            if all(dim in _COMPETED and _exists(suites, f, dim, True) for f, dim in problems):
                return (
                    f"the name has a number too many, and may also mean F{functions[0]} at "
                    f"D = {dims[0]}. {_ORDER}"
                )
    return ""
