"""The files of one scale's report, and their addresses. It loads neither pandas nor Matplotlib."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from bbolab.studies.study import Study

INDEX, TABLES_PAGE, CELLS_PAGE = "index.html", "tables.html", "cells.html"
AGREEMENT, CAUSES = "agreement", "causes"
IMAGES = ("png", "pdf")


def _has_content(path: Path) -> bool:
    """Whether the file is there and holds something. A CSV file needs more than its header."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        if path.suffix == ".csv":
            file.readline()
        return bool(file.read(1))


@dataclass(frozen=True)
class Site:
    """The folders of the results and of the figures."""

    results: Path
    figures: Path

    def links(self, paths: Mapping[str, Path]) -> dict[str, str]:
        """The addresses, from the folder of the results, of those files that hold something."""
        found = {n: os.path.relpath(p, self.results) for n, p in paths.items() if _has_content(p)}
        return {name: quote(Path(path).as_posix()) for name, path in found.items()}

    def notebook(self, name: str) -> dict[str, str]:
        """An executed notebook, for reading and for Jupyter."""
        folder = self.results / "notebooks"
        paths = {"Notebook": f"{name}.html", "Notebook for Jupyter": f"{name}.ipynb"}
        return self.links({text: folder / file for text, file in paths.items()})

    def images(self, folder: str, name: str) -> dict[str, str]:
        """A figure's files, by their suffixes."""
        return self.links({s: self.figures / folder / f"{name}.{s}" for s in IMAGES})


def papers(studies: Sequence[Study]) -> list[Study]:
    """The studies that replicate a paper."""
    return [study for study in studies if study.printed and study.claims]


def _plots(folder: Path, *names: str) -> Iterator[Path]:
    return (folder / f"{name}.{suffix}" for name in names for suffix in IMAGES)


def page_files(studies: Sequence[Study], results: Path, figures: Path) -> list[Path]:
    """The files that `page.write_page` always writes, the scale's `INDEX` first."""
    printing = [study.name for study in studies if study.printed]
    return [
        results / INDEX,
        *(results / study.name / page for study in studies for page in (INDEX, TABLES_PAGE)),
        *(results / name / CELLS_PAGE for name in printing),
        *(path for name in printing for path in _plots(figures / name, AGREEMENT)),
        *(_plots(figures, AGREEMENT, CAUSES) if papers(studies) else ()),
    ]
