"""What the words in a table's headings and margins mean."""

import re
from functools import lru_cache
from typing import NamedTuple

from bbolab.importers import text

_ROLES = {
    "algorithm": "algorithm algorithms alg algo method optimizer optimiser solver algorithmname "
    "algname algid",
    "suite": "suite benchmarksuite testsuite",
    "function": "function functions f fn fun func fid funcid functionid funcnum funcno functionno "
    "functionnumber functionname problem problems prob problemid problemname testfunction "
    "benchmark benchmarkfunction",
    "dim": "d dim dims dimension dimensions dimensionality ndim problemsize",
    "setting": "setting",
    "run": "run runs runid runno runnumber trial trials rep repeat repetition replicate",
    "seed": "seed instance iid",
    "evaluations": "evaluations evaluation evals eval fes fe nfe nfes nfev fevals ffe "
    "functionevaluations",
    "step": "iteration iterations iter generation generations gen epoch step checkpoint milestone",
    "error": "error errors err finalerror besterror errorvalue functionerror finalerrors",
    "value": "value values fitness result results y rawy besty fbest bestf bestfit bestfitness "
    "bestvalue finalvalue finalfitness final fval fx objective cost score bestsofar",
    "summary": "mean average avg ave median med std sd stdev stddev stdv standarddeviation var "
    "variance best worst min max minimum maximum total sum rank meanerror meanstd meansd sr",
    "seconds": "time times runtime runtimes cputime walltime seconds sec secs elapsed duration cpu",
    "ignored": "note notes remark remarks comment comments date index id no budget maxfes optimum "
    "bias",
}
_ROLE = {word: role for role, words in _ROLES.items() for word in words.split()}
_STATISTICS = {"mean", "average", "avg", "median", "std", "stdev", "sd", "worst", "iqr"}
_ALGORITHMS = re.compile(
    r"(?:l?shade|jade|jso|j?de|sade|pso|ga|es|cma(?:es)?|abc|gwo|woa|bbo|sa|random|ours|mine|"
    r"proposed|baseline|alg(?:o|orithm)?|method)(?![^\W\d_])"
)
ABSENT = ("", "-", "--", "---", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none")
_DIM = r"(?:dim(?:ension)?s?|d) ?[=:_]? ?(\d{1,5})|(\d{1,5}) ?-?(?:d|dim(?:ension(?:s|al)?)?)"
_DIMENSION = re.compile(rf"(?<![^\W_])(?:{_DIM})(?![^\W_]|\.\d)")
_FUNCTION = re.compile(
    r"(?:(cec[ _-]?\d{2,4}|yao(?:-shifted|-rotated)?)[ _:-]*)?"
    r"(?:f|fn|fun|func|function|problem)[ _#.{-]*(\d{1,3}?)(20[0-3]\d)?\}?"
    r"(?:\(x\))?(?:[ :_(-]+[^\W\d].*|[*†‡)]*)"
)
_RUN = re.compile(r"(?:run|r|trial|rep|seed)[ _#.-]*\d+:?|\d+(?:st|nd|rd|th)? run")
_STEP = re.compile(r"(?:it|iter|iteration|gen|generation|epoch|step|checkpoint)[ _#.-]*\d+")
_NUMBERED = re.compile(r"(?:v|var|x|c|col|column|unnamed:)[ _]?\d+")
_NUMBER = r"(\d[\d.]*(?:e[+-]?\d+)?)"
_SHARE = re.compile(rf"{_NUMBER} ?[*x×·]? ?max_? ?fes?\b")
_EVALUATIONS = re.compile(rf"(?:fes?|evals?|evaluations) ?[=:_]? ?{_NUMBER}:?$|^{_NUMBER} ?fes$")


class Problem(NamedTuple):
    """What a label says of a problem."""

    suite: str = ""
    function: int = 0
    dim: int = 0


@lru_cache(maxsize=4096)
def squeezed(name: str) -> str:
    """A name's letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", text.fold(name))


def words(label: str) -> list[str]:
    """The words of `ExecutionTime`, `mean_error` or `Time (s)`, in lower case."""
    return re.findall(r"[^\W\d_]+", text.fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label)))


@lru_cache(maxsize=4096)
def plain_role(label: str) -> str:
    """The role of a label that is one known word, perhaps with a unit."""
    return _ROLE.get(squeezed(re.sub(r"(?<=\S) ?[(\[][^\d]*[)\]]$", "", label)), "")


def _role_of_words(label: str) -> str:
    """One word of several can show that a label is not that of errors, but never that it is."""
    parts = words(label)
    acronyms = [word for word in re.findall(r"[A-Z]{2,}", label) if not plain_role(word)]
    if _ALGORITHMS.match(text.fold(label)) or (acronyms and not label.isupper()):
        parts = [word for word in parts[-1:] if len(word) > 2 and word != "worst"]  # as in DE_time
    roles = {_ROLE.get(word, "") for word in parts}
    if _STATISTICS.intersection(parts):
        return "summary"
    if roles & {"error", "value"}:
        return ""
    return "seconds" if "seconds" in roles else "count" if roles & {"evaluations", "step"} else ""


@lru_cache(maxsize=4096)
def role(label: str) -> str:
    """What a column of this heading holds, or a row of this label; empty if that is unknown."""
    for pattern, found in ((_RUN, "one run"), (_NUMBERED, "numbered"), (_STEP, "one step")):
        if pattern.fullmatch(text.fold(label)):
            return found
    if time(label):
        return "one checkpoint"
    if problem(label).function:
        return "one function"
    return plain_role(label) or _role_of_words(label)


def is_like_an_algorithm(label: str) -> bool:
    """Whether a label is an acronym, as in `jSO` and `DE/best/1`, or begins with a usual name."""
    if re.fullmatch(r"[A-Z]T|[A-Z]\d*", label):  # T, RT and N are times and counts
        return not label.rstrip("0123456789").endswith(("T", "N"))
    is_acronym = re.search(r"(?<![A-Z])[A-Z]{2,5}(?![A-Z])", label)
    return role(label) in ("", "algorithm") and bool(
        is_acronym or _ALGORITHMS.match(text.fold(label))
    )


def only_dimension(label: str) -> int:
    """The dimension of a label that says nothing else, such as `D = 30`; or 0."""
    return min(dimensions(label)) if _DIMENSION.fullmatch(text.fold(label)) else 0


def dimensions(words: str) -> set[int]:
    """The dimensions that a text states, as in `D = 30` or `30D`."""
    return {int(a or b) for a, b in _DIMENSION.findall(text.fold(words))}


@lru_cache(maxsize=4096)
def problem(label: str) -> Problem:
    """Of labels such as `F5`, `f05 (Rastrigin)`, `cec2013 F5`, `F5_D30` and opfunu's `F52013`."""
    stated = dimensions(label)
    rest = _DIMENSION.sub("", text.fold(label)).replace("()", "").strip(" _,-$")
    if len(stated) > 1 or not (found := _FUNCTION.fullmatch(rest)):
        return Problem()
    suite = suite_name(found[1] or (f"cec{found[3]}" if found[3] else ""))
    return Problem(suite, int(found[2]), min(stated, default=0))


def suite_name(label: str) -> str:
    """`cec2013` for `CEC 2013` and `CEC'13`. Other names stay."""
    year = re.fullmatch(r"cec(?:20)?(\d\d)", squeezed(label))
    return f"cec20{year[1]}" if year else label.lower() if label[:3].lower() == "yao" else label


def time(label: str) -> float:
    """The evaluations or the share of the budget in `FEs = 1000`, `0.1 MaxFEs` or `10 %`; or 0."""
    label = text.fold(label)
    try:
        if found := re.fullmatch(rf"{_NUMBER} ?%", label):
            return float(found[1]) / 100
        if found := _SHARE.search(label) or _EVALUATIONS.search(label):
            return float(found[1] or found[2])
    except ValueError:
        pass
    return 0.0
