"""Where the workflow's own files are: in the checkout, or inside an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
INSTALLED = (PACKAGE / "bundle" / "Snakefile").exists()
ROOT = PACKAGE / "bundle" if INSTALLED else PACKAGE.parents[1]

SNAKEFILE = ROOT / "Snakefile"
WORKFLOW = ROOT / "workflow"
README = ROOT / "README.md"
ARCHIVE = ROOT / "results" / "archive"
NOTEBOOK_PARTS = PACKAGE / "report" / "notebook_parts"  # the cells that notebooks share
USER_NOTEBOOK = NOTEBOOK_PARTS / "user.ipynb"


def notebooks() -> dict[str, Path]:
    """The notebooks' sources by name. A paper's lies in its folder, and may have a link here."""
    of_papers = {path.parent.name: path for path in PACKAGE.glob("studies/*/notebook.ipynb")}
    return {path.stem: path for path in (ROOT / "notebooks").glob("*.ipynb")} | of_papers
