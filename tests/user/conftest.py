"""A user's study from its files to runs.csv, by the workflow's own steps but without Snakemake."""

import os
import shutil
import sys
import traceback
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import pytest

from bbolab import locations
from bbolab.plan.packing import Pack, Run
from bbolab.records.archive import Archive
from bbolab.records.rows import CellRows, write_rows
from bbolab.records.store import Store
from bbolab.steps import cautions, collect, user_code
from bbolab.user import source
from bbolab.user.running import experiment_of
from bbolab.user.study import read_study

CASES = Path(__file__).parent / "cases"
ARCHIVE = Archive(locations.ARCHIVE)


def tracked(cell):
    return (
        cell.runs == 25
        and not cell.whole_budget
        and ARCHIVE.find(experiment_of(cell, "1"), cell.runs)
    )


class FailedError(Exception):
    """The process of a pack failed; the message is all that it printed."""


def apart(log, function, *arguments):
    """Call in a process of its own, as the workflow does, but without starting Python again."""
    if not (child := os.fork()):
        status = 1
        try:
            sys.stdout = sys.stderr = log.open("a", buffering=1)
            # From `__main__`, as in the workflow. A worker of xdist would look like an import.
            exec("call()", {"__name__": "__main__", "call": lambda: function(*arguments)})
            status = 0
        except SystemExit as end:
            status = end.code if isinstance(end.code, int) else print(end.code) or 1
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(status)
    if os.waitpid(child, 0)[1]:
        raise FailedError(log.read_text())


@dataclass
class Folder:
    path: Path

    def write(self, files):
        for name, content in files.items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_text(content, encoding="utf-8")
        return self

    @property
    def store(self):
        return Store(self.path / "results/records")

    def study(self):
        source.parse.cache_clear()  # as a new invocation would
        return read_study(self.path / "study.yaml")

    def to_do(self):
        """The runs without a record that is up to date, and the name of each one's algorithm."""
        cells = [cell for cell in self.study().cells if not (cell.imported or tracked(cell))]
        runs = [
            (Run(experiment_of(cell, "1"), run), cell)
            for cell in cells
            for run in range(1, cell.runs + 1)
        ]
        return [(run, cell.algorithm) for run, cell in runs if not self.store.has(*run)]

    def stale(self):
        return sorted({name for _, name in self.to_do()})

    def build(self):
        """The study, each algorithm's errors, the warnings, and the folder of runs.csv."""
        study, store, work = self.study(), self.store, self.path / ".snakemake"
        work.mkdir(exist_ok=True)
        apart(work / "log", user_code.check, study)
        runs = [run for run, _ in self.to_do()]
        for run in runs:
            run.experiment.configured.compile()  # once for all tests
            run.experiment.problem.compile()
            if not run.experiment.runs_user_code:
                store.compute(*run)
        Pack([run for run in runs if run.experiment.runs_user_code], True).write(work / "pack.json")
        apart(work / "log", user_code.run_manifest, work / "pack.json", store)
        rows, errors = {}, {}
        scaled = SimpleNamespace(experiment=lambda cell: experiment_of(cell, "1"))
        for cell in study.cells:
            if not cell.imported and (found := tracked(cell)):
                rows[cell.label] = CellRows.of(
                    cell, experiment_of(cell, "1"), found.runs, found.cell["curve"], ""
                )
            else:
                rows[cell.label] = collect.rows_of(cell, scaled, store)
            found = [float(run["error"]) for run in rows[cell.label].runs]
            errors.setdefault(cell.algorithm, []).extend(found)
        folder = self.path / "results/full" / study.name
        write_rows(folder, rows)
        part = SimpleNamespace(study=study, cells=study.cells, seed="1", folder=folder)
        cautions.write_warnings(part, store)
        warnings = "\n".join(cautions.report(part))
        return SimpleNamespace(study=study, errors=errors, warnings=warnings, folder=folder)

    def failure(self):
        with pytest.raises(FailedError) as caught:
            self.build()
        return str(caught.value)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty study's folder, in the folder from which the user types commands."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine").mkdir()
    return Folder(tmp_path / "mine")


@pytest.fixture
def case(folder):
    def case(name):
        shutil.copytree(CASES / name, folder.path, dirs_exist_ok=True)
        return folder

    return case
