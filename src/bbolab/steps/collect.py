"""Collecting records into a study's `runs.csv`, and copying that to and from the archive."""

import math
import threading
from dataclasses import replace
from pathlib import Path

import yaml

from bbolab.plan.builds import ScaledStudy
from bbolab.records.archive import Archive
from bbolab.records.export import write_export
from bbolab.records.files import write_atomically
from bbolab.records.identity import Experiment
from bbolab.records.record import Record
from bbolab.records.rows import CellRows, read_rows, write_rows
from bbolab.records.snapshot import write_snapshot
from bbolab.records.store import Store
from bbolab.steps import cautions
from bbolab.steps.adjusted import cut_imported, cut_record, judged_anew
from bbolab.steps.imported import imported_rows
from bbolab.studies.experiment import Cell

# Collecting holds the GIL. If studies take turns, the first are judged while the others wait.
_TURN = threading.Lock()


def _records(cell: Cell, experiment: Experiment, store: Store) -> list[Record]:
    """A cell's whole runs. On a user's noisy objective, new measurements give their errors."""
    records = store.read(experiment, cell.runs)
    for index, record in enumerate(records if cell.task.objective else ()):
        if (error := experiment.remeasured_error(store.path(experiment, record.run))) is not None:
            records[index] = judged_anew(record, error)
    return records


def rows_of(
    cell: Cell, scaled: ScaledStudy, store: Store, reused: Archive | None = None
) -> CellRows:
    """What a study's files hold of a cell."""
    if cell.imported:
        runs = cut_imported(cell.imported, cell.task.budget) if cell.whole_budget else cell.imported
        return imported_rows(replace(cell, imported=runs))
    experiment = scaled.experiment(cell)
    if reused and (tracked := reused.reusable(experiment, cell.runs)):
        return CellRows.of(cell, experiment, tracked.runs, tracked.cell["curve"], tracked.seconds)
    records = _records(cell, experiment, store)
    if not cell.whole_budget:
        seconds = store.seconds(experiment, cell.runs)
        return CellRows.from_records(cell, experiment, records, seconds)
    rows = CellRows.from_records(cell, experiment, [cut_record(r, cell) for r in records], math.nan)
    # Under another name, so that no archive takes them for the whole runs.
    return replace(rows, cell=rows.cell | {"experiment": f"{experiment.key}-{cell.task.budget}"})


def collect(scaled: ScaledStudy, store: Store, reused: Archive | None) -> None:
    """Write a study's CSV files from the records, or from an archive that has a cell's runs."""
    rows = {cell.label: rows_of(cell, scaled, store, reused) for cell in scaled.cells}
    write_rows(scaled.folder, rows)
    _describe(scaled)


def collect_and_warn(scaled: ScaledStudy, store: Store, reused: Archive | None) -> None:
    """`collect`, and then write the warnings if the study is a user's."""
    with _TURN:
        collect(scaled, store, reused)
    if scaled.is_users:
        cautions.write_warnings(scaled, store)


def snapshots(scaled: ScaledStudy) -> None:
    """Write the populations that a study's figures draw."""
    for path, snapshot in scaled.snapshots.items():
        write_snapshot(snapshot, path)


def export(scaled: ScaledStudy, store: Store) -> None:
    """Write the runs' curves in the forms that other programs read."""
    cells = [cell.whole for cell in scaled.cells]
    write_export(scaled.export_files[0], cells, lambda c: _records(c, scaled.experiment(c), store))


def _describe(scaled: ScaledStudy) -> None:
    """Say in a build's folder how it differs from the standard one, if it does."""
    if scaled.changes:
        write_atomically(scaled.folder.parent / "config.yaml", yaml.safe_dump(scaled.changes))


def track(scaled: ScaledStudy, archive: Archive) -> None:
    """Put a study's collected cells into the archive, beside those that are there."""
    archive.update(scaled.name, read_rows(scaled.folder), set(scaled.study.cell))
    for path in scaled.snapshots:
        _copy(path, archive.root / scaled.name / path.name)


def fetch(scaled: ScaledStudy, archive: Archive) -> None:
    """Copy a study's data files from an archive that is not in the output folder."""
    _describe(scaled)
    for path in scaled.data_files:
        if (source := archive.root / scaled.name / path.name).exists():
            _copy(source, path)


def _copy(source: Path, target: Path) -> None:
    write_atomically(target, source.read_text(encoding="utf-8"))
