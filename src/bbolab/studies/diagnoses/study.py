"""Every paper's diagnoses and its trials of chance, on seeds of their own."""

from collections.abc import Iterable, Iterator

from bbolab.studies import papers
from bbolab.studies.chance import FILE, ChanceTable, chance_table, read_redraws
from bbolab.studies.diagnosis import DiagnosesTable, DiagnosisTable, diagnosis_tables
from bbolab.studies.study import Study


def study_of(tables: Iterable[DiagnosisTable | ChanceTable]) -> Study:
    """The study that runs these diagnoses and these further runs of misses."""
    tables = tuple(tables)
    parts = tuple(table for table in tables if isinstance(table, DiagnosisTable))
    chance = tuple(table for table in tables if isinstance(table, ChanceTable))
    return Study(
        name="diagnoses",
        title="Diagnoses of the disagreements",
        cells=(
            *(trial.cell for part in parts for trial in part.trials),
            *(redraw.cell for part in chance for redraw in part.redraws),
        ),
        tables=(
            DiagnosesTable(
                number="explained",
                caption="The misses of each paper, and the share that has a known cause",
                parts=parts,
                chance=chance,
                rows="papers",
            ),
            DiagnosesTable(
                number="adoption",
                caption="Which diagnoses qualify as a study's reading",
                parts=tuple(part for part in parts if part.diagnosis.open_point),
                rows="candidates",
            ),
            DiagnosesTable(
                number="diagnoses", caption="What each diagnosis mends and breaks", parts=parts
            ),
            *tables,
        ),
        findings=("explained", "adoption"),
        seed_space="diagnoses",
    )


def _tables(name: str) -> Iterator[DiagnosisTable | ChanceTable]:
    paper = papers.paper(name)
    yield from diagnosis_tables(paper, papers.declared(name, "diagnoses", "DIAGNOSES", ()))
    if (path := papers.FOLDER / name / FILE).exists():
        yield chance_table(paper, read_redraws(paper, path))


STUDY = study_of(table for name in papers.PAPERS for table in _tables(name))
