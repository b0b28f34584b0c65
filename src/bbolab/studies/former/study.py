"""The runs that the papers' studies made before they adopted a diagnosis, on the same seeds."""

from bbolab.studies import papers
from bbolab.studies.adoption import former_cells
from bbolab.studies.study import Study

_CELLS = (cell for name in papers.PAPERS for cell in former_cells(papers.paper(name)).values())

STUDY = Study(name="former", title="The former readings", cells=tuple(dict.fromkeys(_CELLS)))
