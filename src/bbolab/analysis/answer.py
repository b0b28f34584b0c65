"""The plain answer of a user's study: which differences its runs show, and which they cannot.

The first algorithm is tested against each rival on each problem, as in the table of errors, and by
a sign test over the problems. Holm's correction takes all these tests together, so the chance that
an answer names any difference that is not there is at most the study's `alpha`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from bbolab.analysis.numbers import mean_errors
from bbolab.analysis.statistics import compare
from bbolab.analysis.ties import lower
from bbolab.records.evidence import Evidence
from bbolab.studies.printed import Key, Numbers
from bbolab.studies.tables import Pair, RankTable, Table
from bbolab.verdicts.keys import summary_key

MOST_NAMED = 6  # problems in a sentence


@dataclass(frozen=True)
class _Test:
    """Of one pair on one problem."""

    problem: str
    mark: str  # the table's, before the correction
    p: float
    least_p: float  # that so many runs give if they do not overlap


@dataclass(frozen=True)
class _Contest:
    """The first algorithm against one rival."""

    rival: str
    tests: list[_Test]
    problems: int  # on which both have a mean
    ahead: int  # those of them on which the first has the better mean
    behind: int

    @property
    def sign_p(self) -> float:
        """The sign test over the problems, without those on which the means tie."""
        untied = self.ahead + self.behind
        return float(stats.binomtest(self.ahead, untied).pvalue) if untied else 1.0

    @property
    def all_p(self) -> list[float]:
        """The p values of its tests. One problem needs no test over problems."""
        return [*(test.p for test in self.tests), *[self.sign_p] * (self.problems > 1)]


def holm_level(p: Sequence[float], alpha: float) -> float:
    """The level below which a p value stays significant under Holm's step-down correction."""
    levels = (alpha / left for left in range(len(p), 0, -1))
    return next((level for p, level in zip(sorted(p), levels, strict=True) if p >= level), alpha)


def _listed(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else words[0]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _contest(evidence: Evidence, table: Table, numbers: Numbers, pair: Pair) -> _Contest:
    places = [(panel.title, row) for panel in table.panels for row in panel.rows]
    rows, names = [row for _, row in places], Counter(row.name for _, row in places)
    tests = []
    for title, row in places:
        labels = [column.label(row) for column in pair]
        mark, p = (
            numbers.get(Key.at(table.number, labels[0], metric, pair.second.name))
            for metric in ("mark", "p")
        )
        own, other = map(evidence.runs, labels)
        if p is not None and 1 not in (own, other):
            is_quoted = pair.first.quote or pair.second.quote
            least = 0.0 if is_quoted else compare("rank-sum", range(own), range(-other, 0)).p
            name = row.name + f" at {title}" * (names[row.name] > 1)
            tests.append(_Test(name, str(mark), float(p), least))
    signs = lower(*mean_errors(evidence, table, rows, pair).T)
    counts = (int(np.sum(found)) for found in (~np.isnan(signs), signs > 0, signs < 0))
    return _Contest(pair.second.name, tests, *counts)


def _on_each_problem(first: str, rivals: Sequence[str], marks: Sequence[tuple[str, str]]) -> str:
    """`marks` are the problems' names and their corrected marks, the same for all these rivals."""
    wins, losses = ([name for name, mark in marks if mark == side] for side in "+-")
    count, them = len(marks), _listed(rivals)
    every = {1: marks[0][0], 2: "both problems"}.get(count, f"all {count:,} problems")
    if not (wins or losses):
        where = {1: marks[0][0], 2: "either problem"}.get(count, f"any of the {count:,} problems")
        return f"No difference between {first} and {_listed(rivals, 'or')} can be shown on {where}."
    verb, most, others = ("beats", wins, losses) if wins else ("loses to", losses, [])
    if len(most) == count:
        return f"{first} {verb} {them} on {every}."

    def named(problems: Sequence[str]) -> str:
        return f" ({', '.join(problems)})" * (len(problems) <= MOST_NAMED)

    rest = count - len(wins) - len(losses)
    return (
        f"{first} {verb} {them} on {len(most):,} of {count:,} problems{named(most)}"
        + f" and loses on {len(others):,}{named(others)}" * bool(others)
        + f"; on the other {rest if rest > 1 else 'one'} no difference can be shown" * bool(rest)
        + "."
    )


def _over_problems(first: str, contest: _Contest, level: float) -> str:
    """What the means say, where the tests on each problem are missing or do not say as much."""
    rival, untested = contest.rival, contest.problems - len(contest.tests)
    if not contest.problems:
        return f"No problem has results of both {first} and {rival}."
    shown = contest.sign_p < level
    if not (untested or (shown and all(test.p >= level for test in contest.tests))):
        return ""
    where = f" on {_counted(untested, 'problem')}" * bool(contest.tests)
    limit = f"Against {rival}, only means can be compared{where}. " * bool(untested)
    verb = "beats" if contest.ahead > contest.behind else "loses to"
    outcome = f"{first} {verb} {rival}" if shown else f"no difference from {rival} can be shown"
    return (
        f"{limit}Over the problems together, {outcome}: {first} has the better mean on "
        f"{contest.ahead:,} of {contest.problems:,} and the worse on {contest.behind:,}."
    )


def _of_pairs(evidence: Evidence, table: Table, numbers: Numbers) -> Iterator[str]:
    alpha, pairs = evidence.study.alpha, table.panels[0].pairs
    first, contests = pairs[0].first.name, [_contest(evidence, table, numbers, p) for p in pairs]
    all_p = [p for contest in contests for p in contest.all_p]
    level, alike = holm_level(all_p, alpha), defaultdict(list)
    for contest in contests:
        if marks := tuple((t.problem, t.mark if t.p < level else "=") for t in contest.tests):
            alike[marks].append(contest.rival)
    yield from (_on_each_problem(first, rivals, marks) for marks, rivals in alike.items())
    yield from filter(None, (_over_problems(first, contest, level) for contest in contests))
    too_few = [c.rival for c in contests if c.tests and all(_is_weak(t, level) for t in c.tests)]
    if too_few:
        yield (
            f"The runs are too few to tell {first} from {_listed(too_few, 'or')} on one problem, "
            "even if every run of one beats every run of the other."
        )
    if all_p:
        corrected = (
            f", with Holm's correction for all {len(all_p):,} of them. The tables lack that "
            "correction, and may mark more"
        )
        yield (
            f"Tests are at {100 * alpha:g} %{corrected * (len(all_p) > 1)}."
            + " A difference that is not shown may still exist." * (max(all_p) >= level)
        )


def _is_weak(test: _Test, level: float) -> bool:
    return min(test.p, test.least_p) >= level


def _of_ranks(table: RankTable, numbers: Numbers) -> Iterator[str]:
    """Who is not ranked. It is read from the ranks themselves, so it cannot contradict them."""
    for panel in table.panels:
        keys = {c.name: summary_key(table, panel.rows, c, "rank") for c in panel.columns}
        unranked = [name for name, key in keys.items() if key not in numbers]
        if len(unranked) == len(keys):
            yield f"There are no ranks for {panel.title}: no problem has results of all algorithms."
        elif unranked:
            yield f"The ranks for {panel.title} leave out {_listed(unranked)}, for want of results."


def answer(evidence: Evidence, numbers: Numbers) -> list[str]:
    """The sentences, given the numbers of the study's tables. A smoke test has no answer."""
    study, results = evidence.study, evidence.results
    cells = (cell for cell in study.cells if cell.label in results)
    if not study.answer_from or any(results.budget(c.label) != c.task.budget for c in cells):
        return []
    (table,) = (table for table in study.tables if table.number == study.answer_from)
    rankings = (table for table in study.tables if isinstance(table, RankTable))
    gaps = (line for ranking in rankings for line in _of_ranks(ranking, numbers))
    return [*_of_pairs(evidence, table, numbers), *gaps]
