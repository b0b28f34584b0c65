"""Laying out each table of a study from its analysis files."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from bbolab.records.evidence import Evidence
from bbolab.records.results import Results
from bbolab.report.tables import SUFFIXES, chosen, compared
from bbolab.report.tables.causes import diagnosis_page
from bbolab.report.tables.cells import cell_page
from bbolab.report.tables.comparison import comparison_page
from bbolab.report.tables.formats import write_page
from bbolab.report.tables.notes import provenance, warnings
from bbolab.report.tables.page import Page
from bbolab.report.tables.readings import reading_page
from bbolab.report.tables.summaries import formula_page, rank_page, signed_rank_page
from bbolab.studies.chance import ChanceTable
from bbolab.studies.diagnosis import DiagnosesTable, DiagnosisTable
from bbolab.studies.study import Study
from bbolab.studies.tables import (
    CellTable,
    FormulaTable,
    RankTable,
    ReadingTable,
    SignedRankTable,
    Table,
)
from bbolab.verdicts.read import Analysis
from bbolab.verdicts.rows import Verdict


def _layout(evidence: Evidence, table: Table, analysis: Analysis, rows: Sequence[Verdict]) -> Page:
    match table:
        case CellTable():
            return cell_page(evidence, table, analysis.numbers)
        case SignedRankTable():
            return signed_rank_page(table, analysis.numbers)
        case RankTable():
            return rank_page(evidence.study, table, analysis.numbers)
        case ReadingTable():
            return reading_page(table, rows, analysis.folder)
        case DiagnosisTable() | DiagnosesTable() | ChanceTable():
            return diagnosis_page(table, analysis.folder)
        case FormulaTable():
            return formula_page(table, analysis.numbers)
    raise TypeError(f"{table.name} is a {type(table).__name__}, which has no layout")


def write_tables(study: Study, folder: Path, names: Iterable[str] | None = None) -> None:
    """Write the study's tables, or those named, beside its `runs.csv` and its analysis files."""
    evidence, analysis = Evidence(study, Results.load(folder)), Analysis.load(folder)
    for table in chosen(study, names):
        rows = [row for row in analysis.verdict_rows if row.key.table == table.number]
        pages = {table.name: _layout(evidence, table, analysis, rows)}
        if compared(study, table):
            pages[f"{table.name}-comparison"] = comparison_page(study, table, rows)
        else:  # a user may have taken the printed numbers away since the last build
            for suffix in SUFFIXES:
                (folder / f"{table.name}-comparison.{suffix}").unlink(missing_ok=True)
        runs = " ".join(warnings(evidence, table))
        sources = " ".join((*table.notes, *provenance(evidence, table)))
        for stem, page in pages.items():
            page.caption = f"Table {table.number}. " * table.numbered + page.caption
            page.notes = list(filter(None, (runs, *page.notes, sources)))
            if getattr(table, "timed", False):
                page.notes.append("CPU times differ between builds, and are in timings.md.")
            write_page(page, folder / stem)
