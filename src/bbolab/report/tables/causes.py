"""What the diagnoses add up to: the misses with a cause, chance, and the adopted readings."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from bbolab.report.tables import diagnoses
from bbolab.report.tables.diagnoses import CAVEAT, CONTROL, RULE, Tried
from bbolab.report.tables.page import ABSENT, Block, Line, Page, Text, line, spell
from bbolab.studies.chance import FACTOR, ChanceTable
from bbolab.studies.diagnosis import DiagnosesTable, DiagnosisTable
from bbolab.studies.figures import function_name
from bbolab.verdicts.diagnoses import (
    CENTRAL,
    LEAST_MENDED,
    RATIO,
    Balance,
    Diagnosed,
    Draws,
    Share,
    read_diagnosed,
)

_CHANCE = (
    f"A missed mean of which the paper prints no deviation gets {FACTOR} times the paper's runs, "
    "on fresh seeds. Chance explains it if the printed mean lies within the central "
    f"{100 * CENTRAL:g} % of the means of as many of those runs as the paper made. Its verdict "
    "stays. The control does the same to misses of a former reading, whose cause is known."
)
_CONDITIONS = (
    "A diagnosis becomes the study's reading if three conditions hold. (1) It changes only the "
    "algorithm, where the text and the released code are silent, or it follows released code. Only "
    "those that do are listed. (2) It passes at least as many means and evaluations of the "
    "calibration set as the former reading. (3) Where it was not found, it mends at least "
    f"{LEAST_MENDED} numbers, and at least {RATIO} for each that it breaks."
)


def _percent(part: int, whole: int) -> str:
    return spell(100 * part / whole, ".0f") + " %" if whole else ABSENT


def _with_cause(share: Share) -> list[object]:
    return [
        *(share.with_cause, _percent(share.with_cause, share.misses), share.held_out_misses),
        *(share.held_out_with_cause, _percent(share.held_out_with_cause, share.held_out_misses)),
        share.mended,
    ]


def _papers(shares: Iterable[Share]) -> Block:
    head = line(
        *("Paper", "Numbers", "Before", "Misses", "Chance", "Diagnosis", "Erratum", "Any cause"),
        *("Share", "Held out", "Any cause", "Share", "Mended"),
    )
    body = [
        line(
            *(s.paper, s.numbers, s.former_misses, s.misses),
            *(s.chance, s.with_cause - s.chance - s.errata, s.errata, *_with_cause(s)),
        )
        for s in shares
        if not s.control and s.misses + s.former_misses
    ]
    return Block("ll" + "r" * 11, [head], body, [], "Papers")


def _controls(shares: Iterable[Share]) -> Block:
    counts = ("Misses", "Would explain", "Share", "Held out", "Would explain", "Share", "Mended")
    head = [line("Paper", "Control", "Numbers", *counts)]
    controls = (share for share in shares if share.control and share.misses)
    body = [line(s.paper, s.control, s.numbers, s.misses, *_with_cause(s)) for s in controls]
    return Block("lll" + "r" * 7, head, body, [], "Controls, each on the misses in its own scope")


def _chance_counts(tables: Iterable[ChanceTable], draws: Sequence[Draws]) -> Block:
    body = []
    for table in tables:
        for control, name in enumerate(("no printed deviation", "control: a known other cause")):
            rows = [row for row in draws if row.table == table.name]
            if within := [row.within for row in rows if bool(row.known_cause) == control]:
                counts = len(within), sum(within), _percent(sum(within), len(within))
                body.append(line(table.paper.name, name, *counts))
    head = line("Paper", "Missed means", "Tried", "Chance explains", "Share")
    return Block("llrrr", [head], body, [], "Chance")


def _explained(table: DiagnosesTable, tried: Tried, diagnosed: Diagnosed) -> Page:
    shares = diagnosed.shares
    blocks = [_papers(shares), _controls(shares), _chance_counts(table.chance, diagnosed.draws)]
    unjudged = [part.name for part, balance in tried if balance.lack]
    notes = [
        f"Not judged, and so not counted: {', '.join(unjudged)}." * bool(unjudged),
        "“Before” counts the misses before any diagnosis was adopted, when the headline still had "
        "the cells on which those were found. A miss has one cause, the first that applies from "
        "left to right. Held-out misses are in cells on which none of the paper's diagnoses was "
        "found. The last column counts the misses that a diagnosis mends, however much it breaks.",
        *(RULE, CONTROL, _CHANCE, CAVEAT),
    ]
    shown = [block for block in blocks if block.body] or blocks[:1]
    return Page(table.caption, shown, list(filter(None, notes)), [s._asdict() for s in shares])


def _qualification(balance: Balance) -> str:
    if balance.lack:
        return f"not judged: {balance.lack}"
    return (
        f"fails condition {' and '.join(map(str, balance.failed))}"
        if balance.failed
        else "qualifies"
    )


def _adoption(caption: str, tried: Tried) -> Page:
    head = [
        [
            Text(span=2),
            Text("Calibration set", span=2),
            Text("Where not found", span=2),
            Text(span=2),
        ],
        line("Paper", "Name", "passed without", "with it", "Mends", "Breaks", "Outcome", "Adopted"),
    ]
    records = [
        {
            "paper": table.paper.name,
            "diagnosis": table.diagnosis.name,
            "calibration_without": balance.calibration_without,
            "calibration_with": balance.calibration_with,
            "held_out_mends": balance.held_out.mends,
            "held_out_breaks": balance.held_out.breaks,
            "outcome": _qualification(balance),
            "adopted": "yes" if table.diagnosis.adopted else "no",
        }
        for table, balance in tried
    ]
    block = Block("llrrrrll", head, [line(*record.values()) for record in records])
    reasons = (
        f"{t.paper.name}, {t.diagnosis.name}: {t.diagnosis.change} {t.diagnosis.open_point}"
        for t, _ in tried
    )
    return Page(caption, [block], [_CONDITIONS, *reasons, CAVEAT], records)


def _draws(row: Draws) -> Line:
    key = row.key
    return line(
        key.table,
        f"{function_name(key.suite, key.function)}, D = {key.dim}",
        key.algorithm + f" ({key.setting})" * bool(key.setting),
        *map(spell, (row.printed_error, row.low, row.high)),
        "yes" if row.within else "no",
    )


def _chance(table: ChanceTable, draws: Iterable[Draws]) -> Page:
    rows = [row for row in draws if row.table == table.name]
    head = [
        [Text(span=4), Text("Our means", span=2), Text()],
        line("Table", "Function", "Algorithm", "Printed", "from", "to", "Chance explains it"),
    ]
    blocks = [
        Block("lllrrrc", head, [_draws(row) for row in rows if row.known_cause == cause], [], title)
        for cause in dict.fromkeys(redraw.known_cause for redraw in table.redraws)
        for title in [f"Control: misses that {cause} mends" if cause else "Misses"]
    ]
    records = [
        row.key._asdict() | dict(zip(Draws._fields[2:], row[2:], strict=True)) for row in rows
    ]
    return Page(table.caption, blocks, [_CHANCE, table.paper.origin], records)


def diagnosis_page(table: DiagnosisTable | DiagnosesTable | ChanceTable, folder: Path) -> Page:
    """A table of the study of diagnoses, from its analysed folder."""
    diagnosed = read_diagnosed(folder)
    balances = {balance.table: balance for balance in diagnosed.balances}
    if isinstance(table, ChanceTable):
        return _chance(table, diagnosed.draws)
    if isinstance(table, DiagnosisTable):
        return diagnoses.in_detail(table, balances[table.name])
    tried = [(part, balances[part.name]) for part in table.parts]
    if table.rows == "papers":
        return _explained(table, tried, diagnosed)
    return (_adoption if table.rows == "candidates" else diagnoses.listed)(table.caption, tried)
