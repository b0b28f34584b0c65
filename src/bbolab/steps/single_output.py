"""One table or figure from its own runs alone, when the rest of its study has not been run."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from bbolab.plan.builds import ScaledStudy
from bbolab.records.archive import Archive
from bbolab.records.store import Store
from bbolab.steps import collect, render


def write_single_output(
    scaled: ScaledStudy, path: Path, store: Store, reused: Archive | None
) -> None:
    """Work in a scratch folder, so that no partial `runs.csv` lies where the whole one belongs."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, scaled.name)
        scaled = replace(scaled, folder=folder, figure_folder=folder)
        collect.collect_and_warn(scaled, store, reused)
        collect.snapshots(scaled)
        render.judge(scaled)
        (render.tables if scaled.tables else render.figures)(scaled)
        shutil.copyfile(folder / path.name, path)
