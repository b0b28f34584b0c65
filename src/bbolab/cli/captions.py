"""The tables and figures that `snakemake --report` shows, and their captions.

Snakemake takes each caption from a file of its own, so those are written from the studies.
"""

import html
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from snakemake.io import report

from bbolab.markov import outputs as markov
from bbolab.plan.builds import ScaledStudy
from bbolab.plan.project import WORK
from bbolab.plan.targets import MARKOV_PAPER
from bbolab.studies.study import Study

FOLDER = WORK / "captions"
COMPARED = "Our numbers beside the printed ones, with their verdicts."


class Item(NamedTuple):
    """A table in Markdown, or a figure as a PNG file."""

    study: str
    group: str
    file: str
    paragraphs: tuple[str, ...]

    @property
    def caption_file(self) -> Path:
        """Where Snakemake reads the caption."""
        return (FOLDER / f"{self.study}-{self.group}-{self.file}.rst").absolute()


def of_study(scaled: ScaledStudy) -> Iterator[Item]:
    """The tables and figures that are made of a study."""
    made = {path.name for path in (*scaled.table_files, *scaled.figure_files)}
    return (item for item in _declared(scaled.study) if item.file in made)


def _declared(study: Study) -> Iterator[Item]:
    name = study.name
    source = study.citation or study.title
    for table in study.tables:
        yield Item(name, "Tables", f"{table.name}.md", (table.caption, source))
        compared = (table.caption, COMPARED, source)
        yield Item(name, "Comparisons", f"{table.name}-comparison.md", compared)
    yield Item(name, "Tables", "timings.md", ("Mean CPU time of a run", source))
    for figure in study.figures:
        yield Item(name, "Figures", f"{figure.name}.png", (figure.caption, source))


def of_markov() -> Iterator[Item]:
    """The Markov model's tables and figure."""
    captions = {f"{name}.md": caption for name, caption in markov.TABLES.items()}
    for file, caption in (captions | {f"{markov.FIGURE}.png": markov.CAPTION}).items():
        yield Item(MARKOV_PAPER, "Markov model", file, (caption,))


def marked(files: Sequence[Path], items: Iterable[Item]) -> list[object]:
    """A rule's outputs, with those marked for the report that are among the items."""
    by_file = {item.file: item for item in items}
    return [_mark(path, by_file[path.name]) if path.name in by_file else path for path in files]


def _mark(path: Path, item: Item) -> object:
    return report(str(path), str(item.caption_file), item.study, item.group, {"File": item.file})


def write(studies: Iterable[ScaledStudy]) -> None:
    """Write the captions as HTML, in which neither Jinja nor reStructuredText finds markup."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    for item in (*of_markov(), *(item for scaled in studies for item in of_study(scaled))):
        text = "".join(f"<p>{html.escape(' '.join(p.split()))}</p>" for p in item.paragraphs)
        plain = text.replace("{", "&#123;").encode("ascii", "xmlcharrefreplace").decode()
        item.caption_file.write_text(f".. raw:: html\n\n   {plain}\n", encoding="ascii")
