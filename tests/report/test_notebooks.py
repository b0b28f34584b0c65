"""Notebooks are executed on their own results, offline and repeatably."""

import re
from copy import deepcopy

import nbformat
import pytest
from nbclient.exceptions import CellExecutionError

from bbolab import locations
from bbolab.report.notebook_sources import assemble
from bbolab.report.notebooks import execute

SOURCES = locations.notebooks() | {p.stem: p for p in locations.NOTEBOOK_PARTS.glob("*.ipynb")}


@pytest.mark.parametrize("name", SOURCES)
def test_a_source_is_a_valid_notebook_without_outputs(name):
    notebook = nbformat.read(SOURCES[name], as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)


def test_no_two_sources_share_a_cell_of_statistics():
    cells = [c for path in SOURCES.values() for c in nbformat.read(path, as_version=4).cells]
    long = [c.source for c in cells if c.cell_type == "code" and c.source.count("\n") > 3]
    assert len(long) > 20 and len(set(long)) == len(long)


def notebook_of(folder, *sources):
    cells = [nbformat.v4.new_code_cell("RESULTS = 'wrong'", metadata={"tags": ["parameters"]})]
    cells += map(nbformat.v4.new_code_cell, sources)
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "test.ipynb")
    return assemble(folder / "test.ipynb", "test")


def test_a_notebook_reads_its_own_results_and_repeats_byte_for_byte(tmp_path):
    code = ["import os, warnings; warnings.warn(os.getcwd())", "open(f'{RESULTS}/answer').read()"]
    notebook, built = notebook_of(tmp_path, *code), []
    for folder in (tmp_path / "one", tmp_path / "and two"):
        folder.mkdir()
        (folder / "answer").write_text("<b>forty-two")
        execute(deepcopy(notebook), folder / "notebooks/test.ipynb")
        built.append([path.read_text("utf-8") for path in sorted(folder.glob("notebooks/*"))])
    assert built[0] == built[1]
    html, _ = built[0]
    assert "&lt;b&gt;forty-two" in html
    assert not re.search(r"<script|https?://", html)


def test_a_failing_notebook_writes_nothing(tmp_path):
    with pytest.raises(CellExecutionError, match="ZeroDivisionError"):
        execute(notebook_of(tmp_path, "1 / 0"), tmp_path / "notebooks/test.ipynb")
    assert not list(tmp_path.glob("notebooks/*"))
