"""The layout of the diagnoses: one in detail, and all in a list."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from bbolab.report.tables.comparison import spell_metric
from bbolab.report.tables.page import ABSENT, Block, Line, Page, Text, line, spell_ratio
from bbolab.studies.diagnosis import DiagnosisTable
from bbolab.studies.figures import function_name
from bbolab.verdicts.diagnoses import (
    BREAKS,
    MENDS,
    RATIO,
    Balance,
    Effect,
    Tally,
)
from bbolab.verdicts.names import MEASURES

RULE = (
    "A miss is a printed mean error, count of evaluations or count of successes whose verdict is "
    "better or worse. A diagnosis mends a miss that it turns to agrees or close. It breaks a "
    "number that it takes out of those two, or turns into a miss. It explains what it mends if, "
    f"on its whole scope, it mends at least {RATIO} numbers for each that it breaks."
)
CAVEAT = (
    "Diagnoses are post hoc: each shows a setting that moves our result, not what the authors did, "
    "and only an adopted one enters a headline. They have seeds of their own, and are set against "
    "the paper's tracked runs. The printed numbers are model-transcribed."
)
CONTROL = (
    "A control is a change with no reason behind it, judged by the same rule. It shows what chance "
    "alone would explain, and is never counted."
)
Tried = Sequence[tuple[DiagnosisTable, Balance]]


def _functions(functions: Iterable[tuple[str, int]]) -> str:
    return ", ".join(function_name(*function) for function in dict.fromkeys(functions))


def _scope(table: DiagnosisTable) -> str:
    """The declared scope, and the part of it that the change touches if that is less."""
    cells = table.diagnosis.scope
    tables = f"Table{'s' * (len(cells.tables) > 1)} {', '.join(cells.tables)}" * bool(cells.tables)
    terms = ", ".join(cells.algorithms), _functions(cells.functions), tables
    declared = " in ".join(filter(None, terms)) or "the whole paper"
    touched = [trial.originals[0] for trial in table.trials]
    algorithms = dict.fromkeys(label.algorithm for label in touched)
    functions = [(label.suite, label.function) for label in touched]
    narrower = (
        ", ".join(algorithms) * any(c.algorithm not in algorithms for c in table.untouched),
        _functions(functions) * any(c[2:4] not in functions for c in table.untouched),
    )
    part = " on ".join(filter(None, narrower)) or f"{len(touched)} experiments"
    return declared + f"; it changes only {part}" * bool(table.untouched)


def _outcome(table: DiagnosisTable, balance: Balance) -> str:
    if balance.lack:
        return f"not judged: {balance.lack}"
    if not balance.passes:
        return f"explains nothing: {'breaks too much' if balance.whole.mends else 'mends nothing'}"
    verb = "would explain" if table.diagnosis.control else "explains"
    former = " of the former reading's misses" * (table.paper is not table.study)
    return f"{verb} {balance.whole.mends}{former}" + ", and is adopted" * table.diagnosis.adopted


def _counts(tally: Tally) -> Line:
    return line(*tally) if tally.scored else line(*[ABSENT] * len(tally))


def _effect(row: Effect) -> Line:
    key = row.key
    rulings = (
        (row.before, row.verdict_before, row.log10_ratio_before),
        (row.after, row.verdict_after, row.log10_ratio_after),
    )
    return line(
        key.table,
        f"{function_name(key.suite, key.function)}, D = {key.dim}",
        key.algorithm + f" ({key.setting})" * bool(key.setting),
        MEASURES[key.metric],
        spell_metric(float(row.printed), key.metric),
        *(
            text
            for ours, verdict, ratio in rulings
            for text in (
                spell_metric(ours, key.metric),
                f"{verdict} {spell_ratio(ratio).replace(ABSENT, '')}",
            )
        ),
        "yes" * row.found,
    )


def _effects(effects: Sequence[Effect]) -> Iterator[Block]:
    groups = {
        "Mended": [row for row in effects if row.effect == MENDS],
        "Broken": [row for row in effects if row.effect == BREAKS],
        "Still missed": [row for row in effects if row.missed and row.effect != MENDS],
    }
    head = [
        *line("Table", "Function", "Algorithm", "Number", "Printed"),
        *(Text(name, span=2) for name in ("Without", "With")),
        Text("Found here"),
    ]
    for title, rows in groups.items():
        if rows:
            yield Block("llllrrlrlc", [head], list(map(_effect, rows)), [], title)


def in_detail(table: DiagnosisTable, balance: Balance) -> Page:
    """The numbers that one diagnosis mends, breaks and still misses."""
    diagnosis = table.diagnosis
    body = [
        [Text("All"), *_counts(balance.whole)],
        [Text("Where it was not found"), *_counts(balance.held_out)],
    ]
    head = line("Cells", "Numbers", "Misses", "Mends", "Breaks")
    title = f"This {'control' if diagnosis.control else 'diagnosis'} "
    title += ("is " if balance.lack else "") + _outcome(table, balance)
    runs = " or ".join(map(str, sorted({trial.cell.runs for trial in table.trials})))
    notes = [
        f"Reason: {diagnosis.reason}",
        f"Scope: {_scope(table)}. Experiments: {len(table.trials)}, of {runs} runs each. "
        "Beside each verdict is log₁₀ of ours over the printed. The CSV has every number.",
        RULE,
        CONTROL * diagnosis.control,
        CAVEAT,
    ]
    records = [
        {"paper": table.paper.name, "diagnosis": diagnosis.name}
        | row.key._asdict()
        | {name: value for name, value in row._asdict().items() if name != "key"}
        for row in balance.effects
    ]
    blocks = [Block("lrrrr", [head], body, [], title), *_effects(balance.effects)]
    return Page(table.caption, blocks, list(filter(None, notes)), records)


def _record(table: DiagnosisTable, balance: Balance) -> dict[str, object]:
    diagnosis = table.diagnosis
    return {
        "paper": table.paper.name,
        "diagnosis": diagnosis.name,
        "control": diagnosis.control,
        "change": diagnosis.change,
        "reason": diagnosis.reason,
        "scope": _scope(table),
        **balance.whole._asdict(),
        **{f"held_out_{name}": count for name, count in balance.held_out._asdict().items()},
        "explains": balance.passes and not diagnosis.control,
        "not_judged": balance.lack,
    }


def _changes(tried: Tried) -> Iterator[str]:
    """Each change in words. One that is tried on several scopes is also counted as a whole."""
    same: dict[tuple[str, str], list[tuple[DiagnosisTable, Balance]]] = {}
    for table, balance in tried:
        same.setdefault((table.paper.name, table.diagnosis.change), []).append((table, balance))
    for (paper, change), parts in same.items():
        found = {(row.key, row.effect) for _, balance in parts for row in balance.effects}
        counts = Counter(effect for _, effect in found)
        whole = f" On these scopes together it mends {counts[MENDS]} and breaks {counts[BREAKS]}."
        names = ", ".join(table.diagnosis.name for table, _ in parts)
        yield f"{paper}, {names}: {change}" + whole * (len(parts) > 1 and bool(found))


def listed(caption: str, tried: Tried) -> Page:
    """A row for each diagnosis and each control."""
    head = [
        [Text(span=3), Text("Whole scope", span=4), Text("Where not found", span=4), Text()],
        line("Paper", "Name", "Scope", *("Numbers", "Misses", "Mends", "Breaks") * 2, "Outcome"),
    ]
    blocks = []
    for title, control in (("Diagnoses", False), ("Controls", True)):
        body = [
            [
                *line(table.paper.name, table.diagnosis.name, _scope(table)),
                *_counts(balance.whole),
                *_counts(balance.held_out),
                Text(_outcome(table, balance), bold=balance.passes and not control),
            ]
            for table, balance in tried
            if table.diagnosis.control == control
        ]
        blocks += [Block("lll" + "r" * 8 + "l", head, body, [], title)] * bool(body)
    records = [_record(table, balance) for table, balance in tried]
    return Page(caption, blocks, [*_changes(tried), RULE, CONTROL, CAVEAT], records)
