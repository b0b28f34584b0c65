"""What a table must say about the runs behind it."""

from collections.abc import Iterator
from itertools import product

from bbolab.records.evidence import Evidence
from bbolab.report.tables.page import spell
from bbolab.studies.study import Study
from bbolab.studies.tables import CellTable, Column, Table


def marked_name(study: Study, column: Column) -> str:
    """A column's name, which says so if its numbers are not from our runs."""
    if column.quote:
        return f"{column.name}, quoted"
    return column.name + ", imported" * (column.algorithm in study.imported)


def floor_words(study: Study, table: Table) -> str:
    """Which errors a table with a floor lets tie."""
    floors = {study.table_floor(table, label) for label in table.labels}
    if len(floors) > 1:
        return "at or below a problem's target"
    return f"of at most {spell(floors.pop(), '.3G')}"


def warnings(evidence: Evidence, table: Table) -> Iterator[str]:
    """How the runs depart from the study's own: in budget, in number, or by being absent."""
    study, results = evidence.study, evidence.results
    cells = [study.cell[label] for label in table.labels if label in study.cell]
    present = [cell for cell in cells if cell.label in results]
    if changed := [c for c in present if results.budget(c.label) != c.task.budget]:
        most = max(results.budget(cell.label) for cell in changed)
        yield (
            f"Smoke test: runs of at most {most:,} evaluations, not the study's budget. "
            "These numbers are no results and get no verdicts."
        )
    elif cut := [cell for cell in present if cell.whole_budget]:
        shares = sorted({f"{100 * cell.task.budget / cell.whole_budget:.3g} %" for cell in cut})
        yield f"Runs are taken as they stood after {' or '.join(shares)} of their budget."
    if shortfall := evidence.shortfall(table.labels):
        yield f"Fewer runs than the study asks for: {shortfall}."
    elif counts := sorted({evidence.runs(cell.label) for cell in present}):
        whose = "The numbers" if study.imported else "Our numbers"
        yield f"{whose} are from {' or '.join(map(str, counts))} runs a cell."
    if missing := sum(cell.label not in results for cell in cells):
        yield f"{missing} of {len(cells)} cells were not run in this selection."
    lacking: dict[str, list[str]] = {}
    for panel in table.panels:
        for column, row in product(panel.members, panel.rows):
            label = column.label(row)
            typed = column.quote and not column.quote.rerun
            if label in study.missing or (typed and not evidence.printed_mean(label)):
                where = f" ({panel.title})" * (len(table.panels) > 1)
                lacking.setdefault(column.name + where, []).append(row.name)
    for name, problems in lacking.items():
        yield f"No result was given for {name} on {', '.join(problems)}."


def provenance(evidence: Evidence, table: Table) -> Iterator[str]:
    """Which columns are quoted, which are rebuilt from little, and where errors are taken from."""
    study = evidence.study
    for quote in dict.fromkeys(column.quote for column, _ in table.places() if column.quote):
        names = dict.fromkeys(column.name for column, _ in table.places() if column.quote == quote)
        source = quote.source + f" ({quote.runs} runs)" * bool(quote.runs)
        how = (
            f"by the paper from {source}, and model-transcribed"
            if quote.rerun
            else f"from {source}"
        )
        yield f"Quoted {how}: {', '.join(names)}."
    cells = [study.cell[label] for label in table.labels if label in evidence.results]
    if given := {cell.algorithm: cell.imported.source for cell in cells if cell.imported}:
        sources = ", ".join(f"{name} ({source})" for name, source in given.items())
        yield f"Imported, with a budget that bbolab cannot check: {sources}."
    untimed = dict.fromkeys(c.algorithm for c in cells if not evidence.results.has_curve(c.label))
    if untimed and "ert" in getattr(table, "fields", ()):
        yield f"Running times are unknown, for want of checkpoints: {', '.join(untimed)}."
    if thin := dict.fromkeys(cell.algorithm for cell in cells if cell.variant.thin):
        yield f"Rebuilt from a thin description: {', '.join(thin)}."
    adopted = {c.algorithm: study.adopted[c.label] for c in cells if c.label in study.adopted}
    if adopted:
        readings = ", ".join(f"{algorithm} ({name})" for algorithm, name in adopted.items())
        yield f"Run with a diagnosis that was adopted after the results were known: {readings}."
    errors = (evidence.results.errors(cell.label) for cell in cells)
    if isinstance(table, CellTable) and table.fields and any(runs.mean() < 0 for runs in errors):
        yield "A slightly negative error is rounding in the function's value at its optimum."
    if any((cell.task.suite, cell.task.function) in study.offsets for cell in cells):
        yield "Our errors and successes are from the true optima; the paper rounded some."
