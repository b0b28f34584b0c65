"""The studies that come with bbolab. Each is the `STUDY` of `studies/<name>/study.py`."""

from importlib import import_module

from bbolab.studies.papers import PAPERS, paper
from bbolab.studies.study import Study

STUDIES = (*PAPERS, "comparison", "resampling", "mechanisms", "calibration", "diagnoses", "former")


def load(name: str) -> Study:
    """The study called `name`."""
    if name not in STUDIES:
        raise ValueError(f"there is no study {name!r}; there are {', '.join(STUDIES)}")
    return paper(name) if name in PAPERS else import_module(f"bbolab.studies.{name}.study").STUDY
