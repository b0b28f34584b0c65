"""The workflow's targets."""

from dataclasses import dataclass

from bbolab.plan.scales import ARCHIVE, FULL, QUICK, SMOKE, Scale
from bbolab.studies.catalogue import PAPERS, STUDIES

CALIBRATION, DIAGNOSES, FORMER = "calibration", "diagnoses", "former"
APART = (CALIBRATION, DIAGNOSES, FORMER)  # they enter no findings
# The paper whose Markov model is worked out beside the studies.
MARKOV_PAPER = "ma2015"


@dataclass(frozen=True)
class Target:
    """Some studies at one scale."""

    name: str
    summary: str
    scale: Scale
    studies: tuple[str, ...]
    tracks: bool = False  # puts the runs into the archive, and renders nothing
    exports: bool = False  # writes the runs' curves, and renders nothing


TARGETS = {
    target.name: target
    for target in (
        Target("all", "all papers in full (the default)", FULL, PAPERS),
        *(
            Target(name, "this study in full", FULL, (name,))
            for name in STUDIES
            if name not in APART
        ),
        Target("quick", "each paper's headline table and figure, 6 runs a cell", QUICK, PAPERS),
        Target("smoke", "every output at a tiny budget", SMOKE, STUDIES),
        Target("tables", "every output from the tracked runs; runs nothing", ARCHIVE, STUDIES),
        Target("calibrate", "the tables of readings", FULL, (CALIBRATION,)),
        Target("diagnose", "what each diagnosis of a miss mends and breaks", FULL, (DIAGNOSES,)),
        Target(
            "export",
            "the runs and tables in forms that other programs read",
            FULL,
            (),
            exports=True,
        ),
        Target("archive", "runs in full and updates the tracked runs", FULL, STUDIES, tracks=True),
    )
}
OF_USER_STUDIES = ("all", "quick", "smoke", "export")
SUMMARIES = {name: target.summary for name, target in TARGETS.items()} | {
    "verify": "reruns a sample of the tracked runs and compares them bit for bit"
}
