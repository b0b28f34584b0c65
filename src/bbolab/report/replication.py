"""`report.md`: what the studies of one build add up to, and then each study in detail."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bbolab.report.headline import count_outcomes, grid, headline, percent
from bbolab.report.tables.formats import markdown_text
from bbolab.report.tables.page import ABSENT, spell, spell_ratio
from bbolab.studies.study import Study
from bbolab.verdicts.names import (
    ALL,
    ERRORS,
    MARK_VERDICTS,
    MISSES,
    REPORT_FILE,
    VERDICTS,
)
from bbolab.verdicts.read import Analysis
from bbolab.verdicts.rows import Answer, BothWays, ClaimResult
from bbolab.verdicts.text import write_text

_GROUPS = {
    "main": "outside the calibration set",
    "calibration": "calibration set",
    "found": "where an adopted reading was found",
    "quoted": "quoted by the paper",
    "thin": "thinly described",
}
_MEASURES = {"errors": "Mean errors", "evaluations": "Evaluations", "successes": "Successes"}
_LARGEST = 12  # clusters of each kind that a study's section lists
_CLAIMS_LEGEND = (
    "Each claim of a paper answers two questions. It replicates if our runs give the evidence from "
    "which the paper itself argues. The strict test is the same for all papers: a win must be "
    "significant by the rank-sum test, and errors of at most 1e-8 tie. Where the printed numbers "
    "fail the first test, the claim or a part of it was never shown. Where they fail the strict "
    "one, its wording goes beyond the paper's data. Counts such as 8/13/2 are wins, ties and "
    "losses. Stability is the share of resamples of our runs that pass a test."
)
_SCALE_LEGEND = (
    "Control is the share that agrees with our runs of the wrong algorithm, and ceiling the share "
    "when half of our runs play the paper. Those halves also give the misses by chance. The share "
    "of the unsolved leaves out means that agree only because both are at most 1e-8. Telling pairs "
    "are at 50 % by chance. In a true replication the budget ratio is 1, and the gaps have a "
    "median of 0, with 95 % within ±2. docs/reference/verdicts.md defines each measure."
)
_SCALE = (
    *("Control", "Agree", "Ceiling", "Of the unsolved", "Better; by chance", "Worse; by chance"),
    *("Telling pairs", "Gaps: median; within ±2", "Budget ratio (quartiles; cells)"),
)


def _scale(row: dict[str, Any]) -> Iterator[str]:
    """The columns `_SCALE`, from a row of `shares.csv` on mean errors."""
    yield from (percent(row[name]) for name in ("control", "share", "ceiling", "unsolved_share"))
    yield from (f"{row[miss]}; {spell(row[f'{miss}_by_chance'], '.1f')}" for miss in MISSES)
    yield percent(row["telling"])
    gaps = f"{spell_ratio(row['gap_median'])}; {percent(row['gaps_within_2'])}"
    yield gaps if row["gaps"] else ABSENT
    ratio = "{budget_ratio:.2f} ({budget_q1:.2f} to {budget_q3:.2f}; {budget_cells})"
    yield ratio.format(**row) if row["budget_cells"] else ABSENT


def _scale_table(title: str, rows: Iterable[tuple[str, dict[str, Any]]]) -> Iterator[str]:
    if lines := [(name, row["scored"], *_scale(row)) for name, row in rows if row["scored"]]:
        yield grid("l" + "r" * (1 + len(_SCALE)), (title, "Means", *_SCALE), lines)


def _all_studies(analysis: dict[Study, Analysis]) -> Iterator[str]:
    lines = []
    for study, found in analysis.items():
        if claims := found.claims:
            first = [claim.replicates for claim in claims if claim.replicates]
            strict = [claim.strict for claim in claims]
            lines.append(
                (
                    study.name,
                    count_outcomes([claim.headline for claim in claims if first]) or ABSENT,
                    sum(bool(answer.unshown) for answer in first) if first else ABSENT,
                    count_outcomes([answer.outcome for answer in strict]),
                    sum(bool(answer.unshown) for answer in strict) if first else ABSENT,
                )
            )
    if lines:
        head = ("Replicates", "With a part never shown", "Strict test", "Beyond the paper's data")
        yield from ("## All claims", _CLAIMS_LEGEND, grid("llrlr", ("Study", *head), lines))
    headlines = [(study.name, row) for study, found in analysis.items() if (row := found.headline)]
    if headlines:
        yield "## All mean errors"
        yield (
            "Each experiment's mean error counts once. The calibration set, quoted cells and "
            f"thinly described algorithms are left out. {markdown_text(origins(analysis))}"
        )
        yield from (*_scale_table("Study", headlines), _SCALE_LEGEND)


def _agreement(shares: pd.DataFrame) -> Iterator[str]:
    rows = shares.to_dict("records")
    groups = [row for row in rows if row["group"] != ALL]
    if lines := [
        (
            f"{_MEASURES[row['measure']]}, {_GROUPS[row['group']]}",
            *(row[verdict] for verdict in VERDICTS),
            percent(row["share"], 1),
        )
        for row in groups
        if row["measure"] in _MEASURES
    ]:
        yield grid("lrrrrrrr", ("Numbers", *VERDICTS, "Agree"), lines)
    names = [*MARK_VERDICTS, "unscored"]
    if lines := [
        (_GROUPS[row["group"]], *(row[name] for name in names), percent(row["share"], 1))
        for row in groups
        if row["measure"] == "marks"
    ]:
        yield grid("lrrrrrr", ("Marks", *names, "Same"), lines)
    errors = [row for row in rows if row["measure"] == "errors"]
    yield from _scale_table("Group", ((_GROUPS[r["group"]], r) for r in errors if r in groups))
    yield from _scale_table("Algorithm", ((r["algorithm"], r) for r in errors if r["algorithm"]))


def _both_ways(rows: Sequence[BothWays]) -> Iterator[str]:
    yield "### With and without the adopted readings"
    yield (
        "This study runs diagnoses that were adopted after the results were known. The cells on "
        "which they were found have left the headline. Each row sets the same printed numbers "
        "against our runs with those readings, and with the former ones. A missed mark is an "
        "opposite one."
    )
    head = ("Numbers", "Cells", "Scored", "Agree", "Formerly", "Misses", "Formerly")
    lines = (
        (
            *(_MEASURES.get(row.measure, "Marks"), row.cells, row.scored),
            *(percent(row.share, 1), percent(row.former_share, 1), row.misses, row.former_misses),
        )
        for row in rows
    )
    yield grid("llrrrrr", head, lines)


def _cluster(row: dict[str, Any]) -> tuple[str, ...]:
    kind = f"close, but {row['direction']}" if row["verdict"] == "close" else row["verdict"]
    size, ratio = f"{row['cells']} of {row['of']}", spell(10 ** row["median_log10_ratio"], ".3g")
    return row["name"], kind, size, spell(row["by_chance"], ".1f"), ratio, row["where"]


def _disagreements(clusters: pd.DataFrame) -> Iterator[str]:
    for (measure, by), found in clusters.groupby(["measure", "by"]):
        title = f"{_MEASURES.get(measure, 'Budget ratios')} by {by}"
        other = "Functions" if by == "algorithm" else "Algorithms"
        head = (title, "Ours is", "Cells", "By chance", "Median ratio", other)
        yield grid("llrrrl", head, map(_cluster, found.head(_LARGEST).to_dict("records")))
        if len(found) > _LARGEST:
            yield f"Smaller clusters by {by}, not listed: {len(found) - _LARGEST}."


def origins(studies: Iterable[Study]) -> str:
    """Where the studies' printed numbers come from."""
    return " ".join(dict.fromkeys(study.origin for study in studies if study.origin))


def finding_tables(study: Study, root: Path) -> Iterator[str]:
    """The Markdown of the tables that answer the study's question, under third-level headings."""
    for path in (root / study.name / f"{name}.md" for name in study.findings):
        if path.exists():
            yield "##" + path.read_text(encoding="utf-8").strip()


def _answer(number: int, claim: ClaimResult, answer: Answer) -> tuple[object, ...]:
    first = answer is claim.replicates
    stability = ABSENT if answer.stability is None else percent(answer.stability, 1)
    text = f"{claim.claim} ({claim.section})" if first else claim.claim
    outcome = claim.headline if first else answer.outcome
    figures = (answer.printed or ABSENT, answer.measured or ABSENT)
    return (number, text, outcome, stability, answer.test, *figures, answer.note)


def _claims(claims: Sequence[ClaimResult]) -> Iterator[str]:
    numbered = list(enumerate(claims, 1))
    head = ("Outcome", "Stability", "Test", "Printed", "Ours", "Note")
    if lines := [_answer(k, claim, claim.replicates) for k, claim in numbered if claim.replicates]:
        yield "### Do the claims replicate?"
        yield grid("rllrllll", ("No.", "Claim (section)", *head), lines)
    if lines := [_answer(k, claim, claim.strict) for k, claim in numbered]:
        yield "### Do the claims stand the strict test?"
        yield grid("rllrllll", ("No.", "Claim", *head), lines)


def _section(study: Study, root: Path, analysis: Analysis) -> Iterator[str]:
    yield f"## {markdown_text(study.name)}: {markdown_text(study.title)}"
    yield from finding_tables(study, root)
    yield from _claims(analysis.claims)
    if agreement := list(_agreement(analysis.shares)):
        yield "### Agreement"
        yield from agreement
    if analysis.adoption:
        yield from _both_ways(analysis.adoption)
    if disagreements := list(_disagreements(analysis.clusters)):
        yield "### Where the means disagree"
        yield (
            "A cluster is a set of cells of one algorithm or function that miss the same way, that "
            "are close but lean one way, or that converge at another rate than printed. Those that "
            "chance alone would give are not listed. The ratio is ours over the printed."
        )
        yield from disagreements
    rows = analysis.verdicts
    means = rows[rows["metric"].isin(ERRORS) & (rows["verdict"] == "")]
    if len(means):
        yield "### Printed means without a verdict"
        yield grid("lr", ("Reason", "Means"), means["reason"].value_counts(sort=False).items())


def write_report(studies: Sequence[Study], root: Path) -> None:
    """Write `report.md` from the analysis files of each study in `root`."""
    analysis = {study: Analysis.load(root / study.name) for study in studies}
    parts = ["# Findings", *headline(analysis, root)]
    parts += _all_studies(analysis)
    for study, found in analysis.items():
        parts += _section(study, root, found)
    write_text(root / REPORT_FILE, "\n\n".join(parts) + "\n")
