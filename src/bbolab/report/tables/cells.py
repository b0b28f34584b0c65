"""The layout of a `CellTable`: one row a problem, and a group of columns an algorithm."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count, groupby
from typing import NamedTuple

from bbolab.records.evidence import Evidence
from bbolab.report.tables.notes import floor_words, marked_name
from bbolab.report.tables.page import ABSENT, Block, Page, Text, side_by_side, spell, spell_p
from bbolab.studies.printed import Key, Numbers, as_numbers
from bbolab.studies.tables import CellTable, Column, Pair, Panel, Row
from bbolab.verdicts.keys import COUNTS, summary_key


class _Form(NamedTuple):
    """How a field is shown. The first metric decides which entry of a row is the best."""

    heading: str
    metrics: tuple[str, ...]
    template: str = "{}"
    number: str = ".2E"
    lead: str = ""  # the format of the first metric, if it has its own

    def spell(self, metric: str, value: float | str | None) -> str:
        if self.lead and metric == self.metrics[0]:
            return spell(value, self.lead)
        huge = metric == "fitness_mean" and isinstance(value, float) and abs(value) >= 1e7
        return spell(value, "g" if metric == "successes" else ".4E" if huge else self.number)


_ERROR, _EVALUATIONS = ("error_mean", "error_std"), ("nfe_mean", "nfe_std")
_FIELDS = {
    "mean": _Form("Mean", _ERROR[:1]),
    "sd": _Form("SD", _ERROR[1:]),
    "mean±sd": _Form("Mean ± SD", _ERROR, "{} ± {}"),
    "mean(sd)": _Form("Mean (SD)", _ERROR, "{} ({})"),
    "mean±sd(successes)": _Form("Mean ± SD (SR)", (*_ERROR, "successes"), "{} ± {} ({})"),
    "fitness": _Form("Mean", ("fitness_mean",), number=".4f"),
    "fitness sd": _Form("SD", ("fitness_std",)),
    "successes": _Form("SR", ("successes",)),
    "evaluations": _Form("Evaluations", _EVALUATIONS[:1], number=",.0f"),
    "evaluations sd": _Form("SD", _EVALUATIONS[1:], number=",.1f"),
    "evaluations±sd": _Form("Evaluations ± SD", _EVALUATIONS, "{} ± {}"),
    "ert": _Form("ERT", ("ert",), number=",.0f"),
}
_WHEN_SOLVED = _Form("", (*_EVALUATIONS, "successes"), "[{} ± {}] ({})")
_PAIR_HEADINGS = {"t": "t", "p": "p", "acceleration_rate": "AR", "a12": "A₁₂"}
_MARK_OF = {"error_mean": "mark", "nfe_mean": "nfe_mark"}
_TESTS = {
    "t": "an unpaired two-sided t test",
    "paired t": "a paired two-sided t test",
    "signed-rank": "Wilcoxon's signed-rank test",
    "rank-sum": "Wilcoxon's rank-sum test",
}
# In how many equally likely ways so many runs a side can fall. The least exact p is 2 over that.
_WAYS = {"rank-sum": lambda runs: math.comb(2 * runs, runs), "signed-rank": lambda runs: 2**runs}
_LEGEND = {
    "successes": "SR counts the runs that reach the target.",
    "nfe_mean": "Evaluations to the target are averaged over those runs that reach it.",
    "ert": "ERT is the expected running time: the evaluations of all runs per success.",
    "acceleration_rate": "AR is the second algorithm's mean evaluations over the first's.",
    "a12": "A₁₂ is the chance that a run of the first algorithm beats one of the second.",
    "successes_mark": "The proposed algorithm succeeds more (+), as (=) or less (−) often.",
}


class _Strip(NamedTuple):
    """One column of the layout: its two headings, and what it holds."""

    group: str
    heading: str
    align: str
    entry: Callable[[Row], Text]
    total: str = ""


class _Layout:
    def __init__(self, evidence: Evidence, table: CellTable, numbers: Numbers) -> None:
        self.evidence, self.table, self.numbers = evidence, table, numbers
        printed = evidence.study.printed
        self.printed = as_numbers(n for n in printed if n.key.table == table.number)
        self.suspect = {n.key for n in printed if n.status == "suspect"}
        self.pairs = [pair for panel in table.panels for pair in panel.pairs]

    def shown(self, panel: Panel) -> Iterator[tuple[Column, str]]:
        """The columns and their headings. Our own runs, if any, stand beside a quoted column."""
        for column in panel.columns:
            yield column, marked_name(self.evidence.study, column)
            if column.quote and any(column.label(r) in self.evidence.results for r in panel.rows):
                yield column._replace(quote=None), f"{column.name}, our runs"

    def value(self, column: Column, row: Row, metric: str, versus: str = "") -> float | str | None:
        label = column.label(row)
        if not column.quote or versus:
            return self.numbers.get(Key.at(self.table.number, label, metric, versus))
        if metric == "value_mean" and self.evidence.far_bound(label):
            error = self.value(column, row, "error_mean")
            return None if error is None else self.evidence.value(label, float(error))
        return self.printed.get(Key.at(self.table.number, label, metric))

    def _form(self, panel: Panel, row: Row, field: str) -> _Form:
        """On a user's own function: values beyond a far bound, and digits that part the means."""
        form, label = _FIELDS[field], panel.columns[0].label(row)
        if self._solved(panel, row):
            return _WHEN_SOLVED
        task = self.evidence.study.task.get(label[2:])
        if form.metrics[0] != "error_mean" or not (task and task.objective):
            return form
        kind, floor = "E", self.evidence.study.table_floor(self.table, label)
        if self.evidence.far_bound(label):
            form, kind, floor = form._replace(metrics=("value_mean", *form.metrics[1:])), "G", None
        values = (self.value(column, row, form.metrics[0]) for column, _ in self.shown(panel))
        means = [
            float(v) if floor is None else max(float(v), floor) for v in values if v is not None
        ]
        forms = (
            [f".{n}E" for n in range(2, 10)] if kind == "E" else [f"#.{n}G" for n in range(6, 11)]
        )
        kinds = [len({format(mean, number) for mean in means}) for number in forms]
        return form._replace(lead=forms[kinds.index(max(kinds))])

    def _doubted(self, column: Column, row: Row, metrics: Sequence[str]) -> bool:
        keys = (Key.at(self.table.number, column.label(row), metric) for metric in metrics)
        return bool(column.quote) and not self.suspect.isdisjoint(keys)

    def _peers(self, panel: Panel, column: Column) -> list[Column]:
        """The columns among which the best is bold: those compared with one another, or all."""
        hubs = {pair.first for pair in panel.pairs if column in pair}
        paired = all(any(other in pair for pair in panel.pairs) for other in panel.columns)
        if not paired or len({pair.second for pair in panel.pairs}) < len(panel.pairs):
            return [peer for peer, _ in self.shown(panel)]
        return [peer for pair in self.pairs if pair.first in hubs for peer in pair]

    def _is_best(self, peers: Sequence[Column], column: Column, row: Row, form: _Form) -> bool:
        """Judged on the digits that are shown, and only where they differ."""
        metric = form.metrics[0]
        if metric.endswith("_std") or (metric == "successes" and len(self.table.fields) > 1):
            return False
        trusted = (peer for peer in peers if not self._doubted(peer, row, [metric]))
        values = {peer: self.value(peer, row, metric) for peer in trusted}
        shown = {
            peer: float(format(value, (form.lead or form.number).lstrip(",")))
            for peer, value in values.items()
            if value is not None
        }
        floor = self.evidence.study.table_floor(self.table, column.label(row))
        if metric == "error_mean" and floor is not None:
            shown = {peer: max(value, floor) for peer, value in shown.items()}
        rises = metric == "successes" or (metric == "value_mean" and self._maximises(column, row))
        best = max if rises else min
        return len(set(shown.values())) > 1 and shown.get(column) == best(shown.values())

    def _maximises(self, column: Column, row: Row) -> bool:
        task = self.evidence.study.task.get(column.label(row)[2:])
        return bool(task and task.objective and task.objective.maximize)

    def _symbol(self, mark: float | str | None) -> str:
        return dict(zip("+=-", self.table.symbols, strict=True)).get(str(mark), "")

    def _solved(self, panel: Panel, row: Row) -> bool:
        """Whether the table shows evaluations, since every run of the row ended at exactly 0."""
        labels, results = (column.label(row) for column in panel.columns), self.evidence.results
        zeros = (label in results and not results.errors(label).any() for label in labels)
        return self.table.evaluations_when_solved and all(zeros)

    def _total(self, panel: Panel, pair: Pair) -> str:
        keys = (
            summary_key(self.table, panel.rows, pair.first, c, pair.second.name) for c in COUNTS
        )
        counts = [self.numbers.get(key) for key in keys]
        return "" if None in counts else "/".join(map(str, counts))

    def _field(self, panel: Panel, column: Column, name: str, field: str) -> _Strip:
        peers = self._peers(panel, column)
        raised = self.table.marks == "raised"
        pair = next((p for p in panel.pairs if raised and p.second == column), None)
        leading = _FIELDS[field].metrics[0]
        marked = pair and (field == self.table.fields[0] or field == "evaluations±sd")

        def entry(row: Row) -> Text:
            form = self._form(panel, row, field)
            values = [self.value(column, row, metric) for metric in form.metrics]
            if values[0] is None:
                return Text(ABSENT)
            texts = map(form.spell, form.metrics, values)
            mark = None
            if pair and marked:
                metric = _MARK_OF.get(form.metrics[0], "mark")
                mark = self.value(pair.first, row, metric, pair.second.name)
            best = self._is_best(peers, column, row, form)
            doubt = "?" * self._doubted(column, row, form.metrics)
            return Text(form.template.format(*texts), self._symbol(mark) + doubt, best)

        total = self._total(panel, pair) if pair and marked and leading != "nfe_mean" else ""
        headings = (name, _FIELDS[field].heading)
        group, heading = headings[::-1] if self.table.by_field else headings
        return _Strip(group, heading, "l" if len(_FIELDS[field].metrics) > 1 else "r", entry, total)

    def _pair_field(self, panel: Panel, pair: Pair, group: str, field: str) -> _Strip:
        def entry(row: Row) -> Text:
            value = self.value(pair.first, row, field, pair.second.name)
            if field.endswith("mark"):
                return Text(ABSENT if value is None else self._symbol(value))
            if field == "t":
                mark = self.value(pair.first, row, "mark", pair.second.name)
                large = isinstance(value, float) and abs(value) >= 1e4
                return Text(spell(value, ".1E" if large else ".2f"), self._symbol(mark))
            return Text(spell_p(value) if field == "p" else spell(value, ".2f"))

        if field.endswith("mark"):
            return _Strip(group, "Mark", "c", entry, self._total(panel, pair))
        return _Strip(group, _PAIR_HEADINGS[field], "r", entry)

    def _strips(self, panel: Panel) -> list[_Strip]:
        table, shown = self.table, list(self.shown(panel))
        beside = table.marks == "beside"
        strips = []
        for fields in [(f,) for f in table.fields] if table.by_field else [table.fields]:
            for column, name in shown:
                strips += [self._field(panel, column, name, field) for field in fields]
                strips += [
                    self._pair_field(panel, pair, name, field)
                    for pair in panel.pairs
                    for field in table.pair_fields
                    if beside and pair.second == column
                ]
        return strips + [
            self._pair_field(panel, pair, f"{pair.first.name} vs. {pair.second.name}", field)
            for pair in panel.pairs
            for field in table.pair_fields
            if not beside
        ]

    def block(self, panel: Panel, rows: Sequence[Row], named: bool, footed: bool) -> Block:
        """The grid of some rows of a panel, with or without their names and the totals."""
        strips = self._strips(panel)
        if len({strip.heading for strip in strips}) == 1:  # the notes say what all of them hold
            strips = [strip._replace(group="", heading=strip.group) for strip in strips]
        elif self.table.pair_fields == ("successes_mark",):
            strips = [
                s._replace(group="", heading=s.group * (s.align != "c"), align="c") for s in strips
            ]
        totalled = footed and any(strip.total for strip in strips)
        labels = [_Strip("", "Function", "l", lambda row: Text(row.name), "Wins/ties/losses")]
        if self.table.remark_heading:
            labels.append(_Strip("", self.table.remark_heading, "r", lambda row: Text(row.remark)))
        lead = len(labels) * named
        strips = labels[:lead] + strips
        groups = [Text(name, span=len(list(run))) for name, run in groupby(s.group for s in strips)]
        head = [groups, [Text(strip.heading) for strip in strips]][
            not any(g.text for g in groups) :
        ]
        if panel.title and self.table.across > 1:
            head.insert(0, [*[Text()] * lead, Text(panel.title, span=len(strips) - lead)])
        return Block(
            "".join(strip.align for strip in strips),
            head,
            [[strip.entry(row) for strip in strips] for row in rows],
            [[Text(strip.total) for strip in strips]] * totalled,
            panel.title if self.table.across == 1 else "",
        )

    def blocks(self) -> Iterator[Block]:
        panels, across, fold = self.table.panels, self.table.across, self.table.fold
        for start in range(0, len(panels), across):
            parts = []
            for k, panel in enumerate(panels[start : start + across]):
                names = [[row.name for row in p.rows] for p in (panel, panels[start])]
                named = k == 0 or fold > 1 or names[0] != names[1]
                size = -(-len(panel.rows) // fold)
                parts += [
                    self.block(
                        panel, panel.rows[at : at + size], named, at + size >= len(panel.rows)
                    )
                    for at in range(0, len(panel.rows), size)
                ]
            yield parts[0] if len(parts) == 1 else side_by_side(parts)

    def _far_rows(self) -> list[str]:
        far = (row.name for c, row in self.table.places() if self.evidence.far_bound(c.label(row)))
        return list(dict.fromkeys(far))

    def _metrics(self) -> tuple[list[str], list[str]]:
        table = self.table
        own = [metric for field in table.fields for metric in _FIELDS[field].metrics]
        own += _EVALUATIONS * table.evaluations_when_solved
        own += ["value_mean"] * bool(self._far_rows() and "error_mean" in own)
        marks = ["mark"] + ["nfe_mark"] * ("nfe_std" in own) if table.test else []
        return list(dict.fromkeys(own)), list(dict.fromkeys((*table.pair_fields, *marks)))

    def records(self) -> Iterator[dict[str, object]]:
        """One a problem and panel. Panels that only continue each other's columns are joined."""
        own, paired = self._metrics()
        found: dict[tuple[str, Row], dict[str, object]] = {}
        for panel in self.table.panels:
            places = [(name, c, m, "") for c, name in self.shown(panel) for m in own]
            places += [
                (f"{a.name} vs. {b.name}", a, m, b.name) for a, b in panel.pairs for m in paired
            ]
            for row in panel.rows:
                record = found.setdefault((panel.title, row), {})
                record |= {"panel": panel.title} if panel.title else {}
                record |= {
                    "row": row.name,
                    "suite": row.suite,
                    "function": row.function,
                    "dim": row.dim,
                }
                for name, column, metric, versus in places:
                    value = self.value(column, row, metric, versus)
                    exact = metric in ("fitness_mean", "value_mean") and value is not None
                    record[f"{name}: {metric}"] = repr(value) if exact else value
        return iter(found.values())

    def notes(self) -> Iterator[str]:
        table, (own, paired) = self.table, self._metrics()
        if len(table.fields) == 1 and set(table.pair_fields) <= {"successes_mark"}:
            yield f"Entries: {_FIELDS[table.fields[0]].heading}."
        yield from (text for metric, text in _LEGEND.items() if metric in own + paired)
        if table.evaluations_when_solved:
            yield "Where every run of a row ends at 0, brackets give the evaluations instead."
        if table.fields:
            yield "Bold marks the best of those compared."
        if table.floor is not None and self.pairs:
            yield f"Errors {floor_words(self.evidence.study, table)} count as equal."
        if "value_mean" in own:
            yield (
                f"For {', '.join(self._far_rows())} the entries are the function's values, not "
                "errors: no run comes near the optimum that the study gives."
            )
        if maximised := {r.name: None for c, r in table.places() if self._maximises(c, r)}:
            yield f"Maximised, with errors counted down from the maximum: {', '.join(maximised)}."
        if any(self._doubted(column, row, own) for column, row in table.places()):
            yield "A quoted number with ? is impossible or contradicts its source."
        if table.test and self.pairs:
            firsts = {pair.first.name for pair in self.pairs}
            subject = firsts.pop() if len(firsts) == 1 else "the proposed algorithm of a pair"
            (win, tie, loss), alpha = table.symbols, self.evidence.study.alpha
            yield (
                f"By {_TESTS[table.test]} at {100 * alpha:g} %, {subject} is better ({win})"
                f"{f', no different ({tie})' if tie else ''} or worse ({loss})."
            )
            most = max(map(self.evidence.runs, table.labels))
            ways = _WAYS.get(table.test)
            fewest = next(runs for runs in count(2) if not ways or 2 / ways(runs) < alpha)
            if 0 < most < fewest:
                yield f"It needs at least {fewest} runs to show a difference."
            if any(column.quote for pair in self.pairs for column in pair):
                yield (
                    "With a quoted mean the test is Welch's, and there is none unless its "
                    "deviation and its number of runs are known."
                )


def cell_page(evidence: Evidence, table: CellTable, numbers: Numbers) -> Page:
    """The table in the paper's layout."""
    layout = _Layout(evidence, table, numbers)
    notes = [" ".join(layout.notes())]
    return Page(table.caption, list(layout.blocks()), notes, list(layout.records()))
