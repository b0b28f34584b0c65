"""The causes of misses as the page shows them: what each means, and how many means it covers."""

from collections import Counter
from typing import NamedTuple
from urllib.parse import quote

import pandas as pd

from bbolab.report.site import TABLES_PAGE, Site
from bbolab.studies.catalogue import load
from bbolab.studies.diagnosis import DiagnosisTable
from bbolab.studies.study import Study
from bbolab.verdicts.names import CHANCE, ERRATUM, UNEXPLAINED

STUDY = "diagnoses"
_MEANINGS = {
    CHANCE: "The paper prints no deviation, and its mean lies among those that our runs can give.",
    ERRATUM: "The printed number cannot be right.",
    UNEXPLAINED: "Nothing that we tried accounts for the gap.",
}


class Explanation(NamedTuple):
    """`link` is empty where the cause has no table at this scale."""

    name: str
    meaning: str
    link: str
    misses: int


def built(site: Site) -> Study | None:
    """The study of the diagnoses, if it has tables at this scale."""
    return load(STUDY) if any((site.results / STUDY).glob("*.md")) else None


def explanations(site: Site, paper: str, means: pd.DataFrame) -> dict[str, Explanation]:
    """The causes of a paper's missed means, the most frequent first, and `unexplained` last."""
    counts = Counter(filter(None, means["cause"]))
    meanings = _MEANINGS | {
        table.diagnosis.name: table.diagnosis.change
        for table in (load(STUDY).tables if counts else ())
        if isinstance(table, DiagnosisTable) and table.paper.name == paper
    }
    found = {}
    for name in sorted(counts, key=lambda name: (name == UNEXPLAINED, -counts[name])):
        stem = f"{paper}-{name}"
        exists = (site.results / STUDY / f"{stem}.md").exists()
        link = f"{STUDY}/{TABLES_PAGE}#{quote(stem)}" * exists
        found[name] = Explanation(name, meanings[name], link, counts[name])
    return found
