"""Every printed number beside ours, with its verdict or the reason why it has none."""

import math
from collections.abc import Hashable, Iterator

from bbolab.analysis import rules
from bbolab.analysis.budget_ratio import budget_ratio
from bbolab.analysis.statistics import Sample, sign
from bbolab.records.evidence import Evidence, as_error
from bbolab.studies.experiment import Label
from bbolab.studies.printed import UNUSABLE, Key, Numbers, Printed
from bbolab.studies.study import Study
from bbolab.studies.tables import FormulaTable, Table
from bbolab.verdicts.keys import deviation_key
from bbolab.verdicts.names import DERIVED, ERRORS, SOLVED
from bbolab.verdicts.rows import Verdict

_OFFSET = "allows for the paper's rounded optimum"


def printed_mean(study: Study, key: Key, text: str) -> float:
    """A printed mean as an error from the true optimum."""
    return as_error(Printed(key, text)) - study.offsets.get((key.suite, key.function), 0.0)


def solved_below(study: Study, label: Label) -> float:
    """The error at which two means agree whatever their ratio: 1e-8, or a study's finer target."""
    return min(SOLVED, study.floor(label))


class _Judge:
    """Judges the printed numbers of one table."""

    def __init__(self, evidence: Evidence, table: Table, numbers: Numbers) -> None:
        self.evidence, self.study = evidence, evidence.study
        self.table, self.numbers = table, numbers
        self.quotes = {c.label(row): c.quote for c, row in table.places() if c.quote}
        self.own = [label for label in table.labels if label not in self.quotes]
        self.rivals = {
            (first.label(row), second.name): second.label(row)
            for panel in table.panels
            for first, second in panel.pairs
            for row in panel.rows
        }

    def cells(self, key: Key) -> list[Label]:
        """The cells whose runs a number rests on."""
        if not key.function:
            both = (key.algorithm, key.versus)
            return [cell for cell in self.own if not key.versus or cell.algorithm in both]
        rival = key.label._replace(algorithm=key.versus)
        return [key.label, self.rivals.get((key.label, key.versus), rival)][: 1 + bool(key.versus)]

    def group(self, number: Printed, cells: list[Label]) -> str:
        summary = not number.key.function
        if number.status == "quoted" or (self.quotes if summary else self.quotes.keys() & cells):
            return "quoted"
        if any(self.study.cell[cell].variant.thin for cell in cells if cell in self.study.cell):
            return "thin"
        if not summary and number.key.label in self.study.calibration:
            return "calibration"
        return "found" if not summary and number.key.label in self.study.found else "main"

    def identity(self, key: Key) -> Hashable:
        """What a number is a measurement of, whichever table prints it."""
        if not key.function:
            return key
        cells = [self.study.cell[label] for label in self.cells(key)]
        test = getattr(self.table, "test", None) if key.versus else None
        return tuple((cell.variant, cell.task) for cell in cells), key.metric, test

    def _usable(self, key: Key) -> float | None:
        number = self.evidence.printed.get(key)
        return None if number is None or number.status in UNUSABLE else float(number.text)

    def _printed_runs(self, number: Printed) -> int:
        label = number.key.label
        return number.runs or (self.quotes.get(label) or self.study.cell[label]).runs

    def _samples(self, number: Printed, mean: float, sizes: tuple[int, int]) -> list[Sample]:
        """Ours and the printed. Without a usable printed deviation, ours stands in for it."""
        key = number.key._replace(metric=number.key.metric.replace("fitness", "error"))
        ours, sd = (float(self.numbers.get(k, math.nan)) for k in (key, deviation_key(key)))
        printed_sd = self._usable(deviation_key(number.key))
        return [
            Sample(ours, sd, sizes[0]),
            Sample(mean, sd if printed_sd is None else printed_sd, sizes[1]),
        ]

    def _with_spread(self, row: Verdict, ours: Sample, printed: Sample) -> Verdict:
        sd = math.nan if self._usable(deviation_key(row.key)) is None else printed.sd
        return row._replace(ours_sd=ours.sd, printed_sd=sd, printed_runs=printed.size)

    def _offset(self, key: Key) -> float:
        return self.study.offsets.get((key.suite, key.function), 0.0)

    def _successes(self, key: Key, label: Label) -> int:
        """Our successful runs, counted from the optimum that the paper took."""
        if offset := self._offset(key):
            errors = self.evidence.results.errors(label)
            return int(sum(errors + offset <= self.study.cell[label].task.target))
        return int(self.numbers[Key.at(key.table, label, "successes")])

    def _printed_successes(self, number: Printed) -> int:
        """The runs behind printed evaluations, from whichever table counts them."""
        keys = (Key.at(table.number, number.key.label, "successes") for table in self.study.tables)
        counts = (count for count in map(self._usable, keys) if count is not None)
        return int(next(counts, self._printed_runs(number)))

    def _rule(self, number: Printed, row: Verdict) -> Verdict:
        key, text, offset = number.key, number.text, self._offset(number.key)
        if isinstance(self.table, FormulaTable):
            ruling = rules.judge_formula(float(row.ours), text)
        elif key.metric in ERRORS:
            sizes = row.runs, self._printed_runs(number)
            ours, printed = self._samples(number, printed_mean(self.study, key, text), sizes)
            slack, solved = rules.half_unit(text), solved_below(self.study, key.label)
            errors = self.evidence.results.errors(key.label)
            ruling = rules.judge_error(ours, printed, slack, errors, solved)
            shown = printed.mean if abs(printed.mean) > slack else 0.0
            row = self._with_spread(row, ours, printed)
            both_solved = max(ours.mean, printed.mean) <= solved
            row = row._replace(ours_error=ours.mean, printed_error=shown, both_solved=both_solved)
            at_floor = row.printed_sd == 0 or shown < self.study.rounding_floor(key.label)
            if not at_floor and self.evidence.results.has_curve(key.label):
                curve = self.evidence.results.curve(key.label)[1]
                row = row._replace(budget_ratio=budget_ratio(curve, shown))
            if not math.isnan(row.printed_sd):
                row = row._replace(gap=rules.standardised_gap(ours, printed, slack, solved))
        elif key.metric == "nfe_mean" and self.evidence.results.has_curve(key.label):
            sizes = self._successes(key, key.label), self._printed_successes(number)
            ours, printed = self._samples(number, float(text), sizes)
            ruling = rules.judge_evaluations(ours, printed, rules.half_unit(text))
            row = self._with_spread(row, ours, printed)
            row = row._replace(reason="" if ours.size else "no run of ours reaches the target")
        elif key.metric == "successes":
            count = self._successes(key, key.label)
            ruling = rules.judge_successes(count, row.runs, int(text), self._printed_runs(number))
            row = row._replace(ours=count, printed_runs=self._printed_runs(number))
        elif key.metric == "successes_mark":
            first, second = (self._successes(key, label) for label in self.cells(key))
            row = row._replace(ours=sign(second - first))
            ruling = rules.judge_mark(str(row.ours), text)
        elif key.metric.endswith("mark") and row.ours:
            ruling = rules.judge_mark(str(row.ours), text)
        elif row.ours == "":
            return row._replace(reason="our runs do not define it")
        elif key.metric.endswith("_std"):
            return row._replace(reason="enters the verdict on its mean")
        else:
            return row._replace(reason="; ".join(filter(None, (DERIVED, number.note))))
        if offset and key.metric != "mark":
            row = row._replace(reason=_OFFSET)
        verdict, p, ratio, why = ruling
        return row._replace(verdict=verdict, p=p, log10_ratio=ratio, why=why)

    def __call__(self, number: Printed) -> Verdict:
        key, cells = number.key, self.cells(number.key)
        runs = min(map(self.evidence.runs, cells), default=0)
        ours, group = self.numbers.get(key, ""), self.group(number, cells)
        row = Verdict(key, number.text, number.status, ours, runs, group=group)
        if key.metric == "cpu_minutes":
            return row._replace(reason="times differ between builds; see timings.md")
        if obstacle := self.evidence.obstacle(cells):
            quoted = key.label in self.quotes and key.label not in self.study.cell
            rival = quoted and key.algorithm not in self.study.not_built
            return row._replace(reason="a quoted rival, which is not run" if rival else obstacle)
        if number.status in UNUSABLE:
            reason, why = (
                f"{number.status}: {number.note}",
                f"The printed value is {number.status}.",
            )
            return row._replace(verdict="unscored", reason=reason, why=why)
        return self._rule(number, row)


def _rows(evidence: Evidence, numbers: Numbers) -> Iterator[tuple[Verdict, Hashable]]:
    judges = {table.number: _Judge(evidence, table, numbers) for table in evidence.study.tables}
    for number in evidence.study.printed:
        if judge := judges.get(number.key.table):
            row = judge(number)
            yield row, judge.identity(row.key) if row.verdict else None
        else:
            yield Verdict(number.key, number.text, number.status, reason="no such table"), None


def verdicts(evidence: Evidence, numbers: Numbers) -> list[Verdict]:
    """One row a printed number. Each measurement is counted where it is first printed usably."""
    rows, identities = [], {}
    first: dict[Hashable, int] = {}
    for index, (row, identity) in enumerate(_rows(evidence, numbers)):
        rows.append(row)
        if row.verdict:
            identities[index] = identity
            held = rows[first.setdefault(identity, index)]
            if held.verdict == "unscored" and row.verdict != "unscored":
                first[identity] = index
    for index, identity in identities.items():
        row, counted = rows[index], first[identity]
        repeat = f"counted in Table {rows[counted].key.table}" if counted != index else ""
        reason = "; ".join(filter(None, (row.reason, repeat)))
        rows[index] = row._replace(counted=not repeat, reason=reason)
    return rows
