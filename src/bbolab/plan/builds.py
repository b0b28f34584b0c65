"""The studies at one scale, and the files that are made of each."""

import re
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

from bbolab import locations
from bbolab.plan.config import Config
from bbolab.plan.packing import Need
from bbolab.plan.scales import ARCHIVE, Scale
from bbolab.plan.selection import Selection
from bbolab.plan.sources import study_of
from bbolab.records import export, workbook
from bbolab.records.columns import FILES
from bbolab.records.identity import Experiment, base_seed, short_hash
from bbolab.report.tables import laid_out_files, timing_files
from bbolab.studies.experiment import Cell
from bbolab.studies.figures import Snapshot
from bbolab.studies.study import Study
from bbolab.user.running import experiment_of
from bbolab.verdicts import names as verdicts


@dataclass(frozen=True, eq=False)
class ScaledStudy:
    """A study at one scale: its selected cells, and the files that are made of them."""

    name: str
    source: str  # what `study_of` takes
    scale: Scale
    seed: str
    cells: tuple[Cell, ...]
    tables: tuple[str, ...]
    figures: tuple[str, ...]
    folder: Path
    figure_folder: Path
    archive: Path  # the tracked runs, against which diagnoses are set
    changes: dict[str, object]  # how its build differs from the standard one

    def __repr__(self) -> str:
        """It is short, because `--report` prints it beside every file."""
        return f"<{self.name} at the scale {self.scale.name}>"

    @property
    def study(self) -> Study:
        """The study's declaration."""
        return study_of(self.source)

    @property
    def is_users(self) -> bool:
        """Whether the study is a user's."""
        return self.source != self.name

    @property
    def snapshots(self) -> dict[Path, Snapshot]:
        """The populations that figures draw, by their files."""
        drawn = [f.snapshot for f in self.study.figures if f.name in self.figures and f.snapshot]
        return {self.folder / snapshot.file: snapshot for snapshot in drawn}

    def experiment(self, cell: Cell) -> Experiment:
        """The experiment behind one of its cells."""
        return experiment_of(cell, self.seed)

    def narrowed(self, name: str) -> "ScaledStudy":
        """One of its tables or figures, with the cells that it reads."""
        labels = {cell.label for cell in self.study.cells_for(name)}
        return replace(
            self,
            cells=tuple(cell for cell in self.cells if cell.label in labels),
            tables=(name,) * (name in self.tables),
            figures=(name,) * (name in self.figures),
        )

    def rule(self, step: str) -> str:
        """The name of the rule that does a step for this study."""
        return re.sub(r"\W", "_", f"{step}_{self.scale.name}_{self.name}")

    @property
    def csv_files(self) -> list[Path]:
        """The runs, the cells and their CPU times."""
        return [self.folder / name for name in FILES]

    @property
    def data_files(self) -> list[Path]:
        """The files that hold results of runs."""
        return [*self.csv_files, *self.snapshots]

    @property
    def export_files(self) -> list[Path]:
        """The runs' curves, in the forms that other programs read."""
        return [self.folder / name for name in (export.FILE, *export.FOLDERS)]

    @property
    def workbook_file(self) -> Path:
        """The tables, for a spreadsheet."""
        return self.folder / workbook.FILE

    @property
    def verdict_files(self) -> list[Path]:
        """The verdicts, controls, claims and statistics."""
        return [self.folder / name for name in verdicts.FILES]

    @cached_property
    def table_files(self) -> list[Path]:
        """The tables and their comparisons."""
        names = [*laid_out_files(self.study, self.tables), *timing_files(self.study)]
        return [self.folder / name for name in names]

    @property
    def figure_files(self) -> list[Path]:
        """The figures."""
        return [self.figure_folder / f"{n}.{kind}" for n in self.figures for kind in ("png", "pdf")]


@cache
def needs_of(scaled: ScaledStudy) -> list[Need]:
    """The experiments that bbolab runs for a study, and how many runs of each."""
    return [(scaled.experiment(cell), cell.runs) for cell in scaled.cells if not cell.imported]


@dataclass(frozen=True, eq=False)
class Build:
    """The selected studies at one scale. Any change to the standard gets folders of its own."""

    scale: Scale
    selection: Selection
    config: Config

    @cached_property
    def changes(self) -> dict[str, object]:
        """How this build differs from the standard one of its scale."""
        if self.scale is not ARCHIVE:
            return self.selection.changes
        archive = self.config.archive.resolve()
        return {} if archive == locations.ARCHIVE.resolve() else {"archive": str(archive)}

    @cached_property
    def name(self) -> str:
        """The name of the build's folders."""
        suffix = f"-{short_hash(self.changes, 6)}" if self.changes else ""
        return self.scale.name + suffix

    @property
    def results(self) -> Path:
        """The folder of the tables."""
        return self.config.output / "results" / self.name

    @property
    def figures(self) -> Path:
        """The folder of the figures."""
        return self.config.output / "figures" / self.name

    @cached_property
    def notebooks(self) -> dict[str, Path]:
        """The notebooks' sources by name. There are none unless the build has whole studies."""
        if self.scale is not ARCHIVE and (self.scale.headline or self.selection.is_partial):
            return {}
        users = (name for name, scaled in self.studies.items() if scaled.is_users)
        return locations.notebooks() | dict.fromkeys(users, locations.USER_NOTEBOOK)

    @cached_property
    def studies(self) -> dict[str, ScaledStudy]:
        """The studies that have a cell in this build."""
        studies = map(self._scaled_study, self.selection.sources)
        return {scaled.name: scaled for scaled in studies if scaled.cells}

    def _scaled_study(self, source: str) -> ScaledStudy:
        study = study_of(source)
        names = [output.name for output in study.outputs]
        cells = list(study.cells)
        if self.scale is not ARCHIVE:
            if self.selection.tables:
                names = [name for name in names if name in self.selection.tables]
            elif self.scale.headline:
                names = list(study.headline)
            shown = set(study.cells_for(*names) if self.scale.headline else cells)
            cells = [
                self._scaled_cell(cell) for cell in self.selection.cells(study) if cell in shown
            ]
            if self.selection.is_partial:
                labels = {cell.label for cell in cells}
                kept = {o.name for o in study.outputs if not labels.isdisjoint(o.labels)}
                kept |= {o.name for o in study.outputs if not o.labels} & {*self.selection.tables}
                names = [name for name in names if name in kept]
        return ScaledStudy(
            name=study.name,
            source=source,
            scale=self.scale,
            seed=base_seed(self.selection.seed, study.seed_space),
            cells=tuple(cells),
            tables=tuple(table.name for table in study.tables if table.name in names),
            figures=tuple(figure.name for figure in study.figures if figure.name in names),
            folder=self.results / study.name,
            figure_folder=self.figures / study.name,
            archive=self.config.archive,
            changes=self.changes,
        )

    def _scaled_cell(self, cell: Cell) -> Cell:
        if cell.imported:
            return cell
        cell = cell.whole if self.scale.budget else cell
        runs = self.selection.runs or min(cell.runs, self.scale.runs or cell.runs)
        budget = min(cell.task.budget, self.scale.budget or cell.task.budget)
        return replace(cell, runs=runs, task=replace(cell.task, budget=budget))
