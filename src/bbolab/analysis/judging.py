"""Runs and printed numbers in, analysis files out. Tables, figures and pages only read those."""

import json
from pathlib import Path

from bbolab.analysis.adoption import both_ways
from bbolab.analysis.answer import answer
from bbolab.analysis.calibration import choices
from bbolab.analysis.causes import diagnose, with_causes
from bbolab.analysis.clusters import Cluster, clusters
from bbolab.analysis.halves import split_verdicts
from bbolab.analysis.numbers import study_numbers
from bbolab.analysis.outcomes import outcomes
from bbolab.analysis.panels import panel_statistics, running_times
from bbolab.analysis.robustness import claimed_tallies
from bbolab.analysis.shares import COLUMNS as SHARE_COLUMNS
from bbolab.analysis.shares import shares
from bbolab.analysis.tracked import archived
from bbolab.analysis.verdicts import verdicts
from bbolab.records.evidence import Evidence
from bbolab.records.results import Results
from bbolab.studies.printed import Numbers
from bbolab.studies.study import Study
from bbolab.verdicts import calibration, diagnoses, names
from bbolab.verdicts.files import trial_files
from bbolab.verdicts.rows import CLAIM_COLUMNS, VERDICT_COLUMNS, claim_record, verdict_record
from bbolab.verdicts.text import as_csv, write_text


def _by_place(numbers: Numbers) -> list[tuple[object, ...]]:
    places: dict[tuple[object, ...], dict[str, float | str]] = {}
    for key, value in numbers.items():
        places.setdefault(key[:-1], {})[key.metric] = value
    return [(*place, values) for place, values in places.items()]


def write_analysis(study: Study, folder: Path, archive: Path | None = None) -> None:
    """Write `names.FILES` beside the study's `runs.csv`. Other studies are read from `archive`."""
    evidence, tracked = Evidence(study, Results.load(folder)), archived(archive)
    numbers = study_numbers(evidence)
    rows, diagnosed = with_causes(evidence, verdicts(evidence, numbers), tracked)
    claims = outcomes(evidence, numbers, diagnosed, tracked=tracked)
    splits = split_verdicts(evidence, rows)
    figures = (*study.figures, *study.notebook_figures)
    files = {
        names.VERDICTS_FILE: as_csv([verdict_record(study.name, r) for r in rows], VERDICT_COLUMNS),
        names.CLAIMS_FILE: as_csv([claim_record(study.name, c) for c in claims], CLAIM_COLUMNS),
        names.SHARES_FILE: as_csv(list(shares(evidence, rows, splits)), SHARE_COLUMNS),
        names.CLUSTERS_FILE: as_csv(
            [cluster._asdict() for cluster in clusters(study.name, rows, splits)], Cluster._fields
        ),
        names.DETAILS_FILE: json.dumps(
            {
                "numbers": _by_place(numbers),
                "verdicts": rows,
                "claims": claims,
                "adoption": list(both_ways(evidence, rows, tracked)),
                "figures": panel_statistics(evidence, figures),
                "running_times": list(running_times(evidence, figures).items()),
                "tallies": list(claimed_tallies(evidence)),
                "answer": answer(evidence, numbers),
            },
            separators=(",", ":"),
        ),
    }
    if calibration.FILE in trial_files(study):
        files[calibration.FILE] = json.dumps(choices(evidence, rows))
    if diagnoses.FILE in trial_files(study):
        files[diagnoses.FILE] = json.dumps(diagnose(evidence, tracked))
    for name, text in files.items():
        write_text(folder / name, text)
