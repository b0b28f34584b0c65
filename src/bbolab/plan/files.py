"""The files of the steps that belong to no single study."""

from pathlib import Path

from bbolab.locations import NOTEBOOK_PARTS
from bbolab.markov.outputs import FIGURE, TABLES
from bbolab.plan.builds import Build, ScaledStudy
from bbolab.report.site import page_files
from bbolab.verdicts.names import JOINED, REPORT_FILE

FINDINGS = (*JOINED.values(), REPORT_FILE)
STEPS = ("tables", "figures")  # each study has a rule for these, since its outputs are its own


def of_markov(results: Path, figures: Path) -> list[Path]:
    """The Markov model's tables and figure."""
    names = [f"{name}.{kind}" for name in TABLES for kind in ("csv", "md", "tex")]
    pictures = [figures / "markov" / f"{FIGURE}.{kind}" for kind in ("png", "pdf")]
    return [*(results / "markov" / name for name in names), *pictures]


def of_notebook(source: Path) -> list[Path]:
    """A notebook's source, and the shared parts that it names."""
    text = source.read_text(encoding="utf-8")
    return [source, *(p for p in sorted(NOTEBOOK_PARTS.glob("*.ipynb")) if f"/{p.name}" in text)]


def of_page(studies: list[ScaledStudy], build: Build) -> list[Path]:
    """The page, and all that is written with it."""
    return page_files([scaled.study for scaled in studies], build.results, build.figures)


def output_of(scaled: ScaledStudy, path: Path) -> str | None:
    """The name of the table or figure that a file of a study shows, if it shows one."""
    name = path.stem.removesuffix("-comparison")
    return name if name in (*scaled.tables, *scaled.figures) else None
