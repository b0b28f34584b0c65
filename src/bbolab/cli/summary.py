"""The summary at the end of a build: what it found, and where its files are."""

import csv
import json
from collections.abc import Iterator
from itertools import groupby

from bbolab.plan.builds import ScaledStudy, needs_of
from bbolab.plan.goals import Goals
from bbolab.plan.scales import FULL, QUICK, SMOKE
from bbolab.plan.targets import APART
from bbolab.records.archive import Archive
from bbolab.records.rows import read_rows
from bbolab.steps import cautions
from bbolab.verdicts.names import DETAILS_FILE


def _against_archive(scaled: ScaledStudy, archive: Archive) -> str:
    cells = read_rows(scaled.folder)
    total = sum(len(rows.runs) for rows in cells.values())
    equal, different = archive.compare(scaled.name, cells)
    text = f"{equal:,} of {total:,} runs equal the tracked ones"
    text += f"; {different:,} DIFFER" if different else ""
    untracked = total - equal - different
    return text + (f"; {untracked:,} are not tracked" if untracked else "")


def _tracked(scaled: ScaledStudy, archive: Archive) -> str:
    cells = archive.read(scaled.name)
    declared = scaled.study.cell
    return (
        f"{sum(label in cells for label in declared):,} of {len(declared):,} cells tracked, "
        f"{archive.core_hours(scaled.name):.2f} core-hours"
    )


def _of_user_study(scaled: ScaledStudy, reused: Archive | None) -> Iterator[str]:
    taken = sum(
        runs
        for experiment, runs in needs_of(scaled)
        if reused and reused.reusable(experiment, runs)
    )
    total = sum(cell.runs for cell in scaled.cells)
    imported = total - sum(runs for _, runs in needs_of(scaled))
    note = f", {imported:,} imported" * bool(imported)
    yield f"  {scaled.name}: {total:,} runs, {taken:,} of them from the archive{note}"
    yield from cautions.report(scaled)
    for name in (name for name in scaled.study.findings if name in scaled.tables):
        with (scaled.folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            ranked = [row for row in csv.DictReader(file) if row["rank"]]
        for title, rows in groupby(ranked, lambda row: row["ranking"]):
            order = sorted(rows, key=lambda row: float(row["rank"]))
            between = "; " if any("," in row["algorithm"] for row in order) else ", "
            ranks = between.join(f"{row['algorithm']} {float(row['rank']):.2f}" for row in order)
            yield f"  Mean ranks, {title}: {ranks}"
    path = scaled.folder / DETAILS_FILE  # read without `Analysis`, which would import pandas
    details = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    for place, sentence in enumerate(details.get("answer", ())):
        yield f"  {'' if place else 'Answer':9}{sentence}"


def summary(goals: Goals) -> Iterator[str]:
    """One line per study, then the folders."""
    places: dict[str, str] = {}
    archive = goals.project.archive
    for target in goals.targets:
        build, studies = goals.project.builds[target.scale], goals.studies(target)
        for scaled in studies:
            if target.tracks:
                yield f"  {scaled.name}: {_tracked(scaled, archive)}"
            elif target.exports:
                places |= dict.fromkeys(
                    map(str, [*scaled.export_files, scaled.workbook_file]), "Export"
                )
            elif build.selection.study:
                yield from _of_user_study(scaled, goals.project.reused)
            elif target.scale in (FULL, QUICK) and not build.selection.reuse:
                yield f"  {scaled.name}: {_against_archive(scaled, archive)}"
        if target.tracks:
            places[f"{archive.root}/"] = "Archive"
        if target.tracks or target.exports:
            continue
        if target.scale is SMOKE:
            yield "  These runs have a tiny budget: they test the workflow and say nothing else."
        if any(scaled.name not in APART for scaled in studies):
            places[str(build.results / "index.html")] = "Start at"
        only = studies[0].name if len(studies) == 1 else ""
        places[f"{build.results / only}/"] = "Tables"
        if any(scaled.figures for scaled in studies):
            places[f"{build.figures / only}/"] = "Figures"
    yield from (f"  {title:9}{place}" for place, title in places.items())
