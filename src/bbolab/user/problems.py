"""The `problems` of a user's study."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from bbolab.importers import text
from bbolab.problems.box import ambiguity_warning
from bbolab.problems.limits import MAX_BOUND, MAX_BUDGET, MAX_DIMENSION
from bbolab.problems.suites import SUITES
from bbolab.studies.experiment import Task, UserObjective
from bbolab.studies.figures import function_name
from bbolab.user.algorithms import keywords_of, name_of, reference_of
from bbolab.user.entries import Entry

TERMS = ("budget", "target")  # of the whole study, unless a problem has its own
EVALUATIONS_PER_DIMENSION = 10_000
Fields = Mapping[str, Entry]


def _numbers(entry: Entry, high: int) -> list[int]:
    """Whole numbers, such as `[1, 5-8]` or `F1, F2`."""
    found: list[int] = []
    for item in entry.items():
        for part in re.split("[,;]", text.fold(item.text)):
            ends = [end.strip().removeprefix("f") for end in part.split("-", 1)]
            first, last = (text.whole(item.place, entry.name, ends[k], 1, high) for k in (0, -1))
            if first > last:
                raise item.place.error(f"the range {part.strip()} is empty")
            found += range(first, last + 1)
    return list(dict.fromkeys(found))


def evaluations_of(entry: Entry, dim: int) -> int:
    """A number of evaluations, such as `1e5` or `1000 * D`."""
    count, scaled = re.subn(r" ?[*×x·]? ?d$", "", entry.text, flags=re.IGNORECASE)
    factor = dim if scaled else 1
    return factor * text.whole(entry.place, entry.name, count, 1, MAX_BUDGET // factor)


def _task(
    suite: str, function: int, dim: int, terms: Fields, objective: UserObjective | None
) -> Task:
    target = terms["target"].real() if "target" in terms else Task.target
    if target < 0:
        raise terms["target"].place.error("target is an error, so it must be 0 or more")
    given = terms.get("budget")
    budget = evaluations_of(given, dim) if given else EVALUATIONS_PER_DIMENSION * dim
    return Task(suite, function, dim, budget, target, objective=objective)


def _of_suite(entry: Entry, terms: Fields) -> Iterator[Task]:
    fields = entry.fields(["suite"], ["functions", "dimensions", *TERMS])
    name = fields["suite"].text
    suite = SUITES[fields["suite"].place.choose("suite", re.sub(r" (?=\d)", "", name), SUITES)]
    chosen, sizes = fields.get("functions"), fields.get("dimensions")
    dims: list[int | None] = [*_numbers(sizes, MAX_DIMENSION)] if sizes else [None]
    for function in _numbers(chosen, suite.functions[-1]) if chosen else suite.functions:
        for dim in [None] if len(suite.dimensions(function)) == 1 else dims:
            try:
                checked = suite.dimension(function, dim)
            except ValueError as error:
                raise (sizes or entry).place.error(error) from None
            yield _task(suite.name, function, checked, {**terms, **fields}, None)


def _bounds(entry: Entry) -> list[tuple[float, float]]:
    pairs = []
    for pair in entry.items() if entry.items()[0].is_list else [entry]:
        ends = [end.real() for end in pair.items()] if pair.is_list else []
        if len(ends) != 2 or not -MAX_BOUND <= ends[0] <= ends[1] <= MAX_BOUND:
            raise pair.place.error(
                "bounds must be [lower, upper] with decimal points, or one such pair per variable"
            )
        pairs.append((ends[0], ends[1]))
    return pairs


def _arguments(fields: Fields, reference: str) -> str:
    """What an objective is given after the point. As in SciPy, one value is a list of one."""
    positional: object = []
    keywords = keywords_of(fields["options"], reference) if "options" in fields else {}
    if (args := fields.get("args")) and args.is_mapping:
        if "options" in fields:
            raise args.place.error("give names and values under args or options, not both")
        keywords = keywords_of(args, reference)
    elif args and args.node.value:
        positional = args.setting(quotes=True) if args.is_list else [args.setting(quotes=True)]
    return json.dumps([positional, keywords]) if positional or keywords else ""


def _optimum(fields: Fields) -> tuple[float, bool]:
    """The minimum of what is minimised, and whether that is the negated function."""
    if not ("maximize" in fields and fields["maximize"].switch()):
        if "maximum" in fields:
            raise fields["maximum"].place.error("maximum needs `maximize: true`")
        return fields["minimum"].real() if "minimum" in fields else 0.0, False
    if "minimum" in fields or "maximum" not in fields:
        raise fields.get("minimum", fields["maximize"]).place.error(
            "maximize needs `maximum` in place of `minimum`: the function's highest value, or an "
            "upper bound"
        )
    return 0.0 - fields["maximum"].real(), True


def _integrality(entry: Entry, bounds: Sequence[tuple[float, float]]) -> tuple[bool, ...]:
    """No numbers are taken, since `[0, 1]` could be indices as well as switches."""
    items = entry.items() if entry.is_list else [entry] * len(bounds)
    if len(items) != len(bounds) or any(item.text.isdecimal() for item in items):
        raise entry.place.error(
            f"integrality must be true or false, once for all or for each of the {len(bounds)} "
            "variables"
        )
    whole = tuple(item.switch() for item in items)
    for is_whole, (lower, upper) in zip(whole, bounds, strict=True):
        if is_whole and math.ceil(lower) > upper:
            raise entry.place.error(f"the bounds [{lower}, {upper}] hold no whole number")
    return whole if any(whole) else ()


def _of_objective(entry: Entry, terms: Fields) -> Iterator[Task]:
    optional = ["dimensions", "minimum", "maximize", "maximum", "integrality", "vectorized"]
    optional += ["args", "options", *TERMS]
    fields = entry.fields(["name", "objective", "bounds"], optional)
    name, pairs = name_of(fields["name"]), _bounds(fields["bounds"])
    if text.fold(name) in SUITES:
        raise fields["name"].place.error(f"{name} is the name of a suite. Choose another")
    if "dimensions" not in fields and not fields["bounds"].items()[0].is_list:
        raise entry.place.error(f"{name} needs dimensions, or a pair of bounds per variable")
    sizes, reference = fields.get("dimensions"), reference_of(fields["objective"])
    for dim in _numbers(sizes, MAX_DIMENSION) if sizes else [len(pairs)]:
        if len(pairs) not in (1, dim):
            raise fields["bounds"].place.error(f"{len(pairs)} pairs do not fit {dim} variables")
        bounds, (minimum, maximize) = tuple(pairs * (dim // len(pairs))), _optimum(fields)
        objective = UserObjective(
            str(entry.path.parent.resolve()),
            reference,
            bounds,
            minimum,
            "vectorized" in fields and fields["vectorized"].switch(),
            _arguments(fields, reference),
            maximize,
            _integrality(fields["integrality"], bounds) if "integrality" in fields else (),
        )
        yield _task(name, 1, dim, {**terms, **fields}, objective)


def read_problems(entry: Entry, terms: Fields) -> list[Task]:
    """The tasks. `terms` holds the study's budget and target, if it gives them."""
    tasks: dict[tuple[str, int, int], Task] = {}
    for item in entry.items():
        item = Entry(item.node, item.path, "a problem")
        is_objective = {"name", "objective"} & {text.fold(key.text) for key, _ in item.pairs()}
        for task in (_of_objective if is_objective else _of_suite)(item, terms):
            if tasks.setdefault((text.fold(task.suite), task.function, task.dim), task) is not task:
                function = "" if is_objective else f" function {task.function}"
                raise item.place.error(f"{task.suite}{function} at D = {task.dim} is listed twice")
    return list(tasks.values())


def ranges(numbers: Iterable[int]) -> str:
    """Whole numbers as a study spells them: 1, 5-8."""
    found = set(numbers)
    firsts, lasts = (sorted(n for n in found if n + step not in found) for step in (-1, 1))
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))


def title_of(task: Task) -> str:
    """A problem, for a sentence."""
    function = "" if task.objective else f" {function_name(task.suite, task.function)}"
    return f"{task.suite}{function} at D = {task.dim}"


def listed(tasks: Iterable[Task]) -> str:
    """Problems, for a sentence: cec2013 functions 1, 5-8 at D = 10."""
    groups: dict[tuple[str, int], list[Task]] = {}
    for task in tasks:
        groups.setdefault((task.suite, task.dim), []).append(task)
    return "; ".join(
        f"{suite} functions {ranges(task.function for task in group)} at D = {dim}"
        if len(group) > 1
        else title_of(group[0])
        for (suite, dim), group in groups.items()
    )


def warnings_on_bounds(tasks: Iterable[Task]) -> Iterator[str]:
    """With two variables, `[lowers, uppers]` cannot be told from a pair for each."""
    for task in tasks:
        pairs = task.objective.bounds if task.objective else ()
        if len(pairs) == 2 and ambiguity_warning(pairs):
            yield (
                f"The bounds of {task.suite} are read as [lower, upper] for each variable, which "
                f"fixes a variable. If you meant [lowers, uppers], write "
                f"{[list(ends) for ends in zip(*pairs, strict=True)]}."
            )
