"""The papers run the readings that qualify, and chance is tried on the misses that need it."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from bbolab.analysis.causes import trials_of
from bbolab.analysis.outcomes import outcomes
from bbolab.analysis.tracked import archived
from bbolab.locations import ARCHIVE
from bbolab.records.archive import Archive
from bbolab.records.evidence import Evidence
from bbolab.records.identity import Experiment, base_seed
from bbolab.studies.catalogue import PAPERS, load
from bbolab.studies.chance import FILE
from bbolab.studies.experiment import Label
from bbolab.verdicts.names import ERRORS, MISSES

TRACKED = archived(ARCHIVE)
NAMES = [name for name in PAPERS if (ARCHIVE / name).exists()]
pytestmark = pytest.mark.xdist_group("tracked diagnoses")


@cache
def trials(name):
    return trials_of(load(name), Evidence(load("diagnoses"), TRACKED("diagnoses")), TRACKED)


@pytest.mark.parametrize("name", ["diagnoses", "former", "mechanisms"])
def test_every_cell_is_tracked_as_declared(name):
    study = load(name)
    rows, seed = Archive(ARCHIVE).read(name), base_seed(1, study.seed_space)
    stale = {
        cell.setting.split(";")[0]
        for cell in study.cells
        if cell.label not in rows or not rows[cell.label].is_of(Experiment.of(cell, seed))
    }
    assert not stale, f"run `./reproduce archive --config papers={name} reuse=true`"


@pytest.mark.parametrize("name", NAMES)
def test_a_paper_runs_exactly_the_diagnoses_that_qualify(name):
    tried = trials(name).tried
    assert all(balance.whole.scored and not balance.lack for _, balance in tried)
    qualifying = {table.diagnosis.name for table, balance in tried if balance.qualifies}
    assert qualifying == set(load(name).adopted.values())


@pytest.mark.parametrize("name", NAMES)
def test_chance_is_tried_on_every_missed_mean_without_a_deviation_and_on_its_control(name):
    """The controls are the means of the headline table that an adopted diagnosis mends."""
    found, paper = trials(name), load(name)
    wanted = {
        (key.label, "")
        for key, row in found.now.verdicts.items()
        if key.metric in ERRORS and row.verdict in MISSES and math.isnan(row.printed_sd)
    }
    headline = {table.number for table in paper.tables if table.headline}
    wanted |= {
        (row.key.label, table.diagnosis.name)
        for table, balance in found.tried
        for row in balance.effects
        if table.diagnosis.adopted and row.effect == "mends"
        if row.key.metric in ERRORS and row.key.table in headline
    }
    lines = sorted(",".join(map(str, (*label, cause))) for label, cause in wanted)
    tried = {(row.key.label, row.known_cause) for row in found.draws}
    assert tried == wanted, "\n".join((f"{name}/{FILE} should have the lines", *lines))


@pytest.mark.parametrize(
    ("suite", "function", "printed"),
    [("yao", 3, 0.215), ("cec2005", 2, 4.18), ("cec2005", 7, 0.0146)],
)
def test_chens_pbbo_is_within_a_factor_of_2_on_fresh_seeds(suite, function, printed):
    cell = load("chen2016").cell[Label("pBBO", "", suite, function, 30)]
    experiment = Experiment.of(cell, "fresh")
    mean = np.mean([experiment.solve(run).error for run in range(1, 31)])
    assert printed / 2 < mean < 2 * printed


@pytest.mark.parametrize(("swapped", "outcome"), [(False, "holds"), (True, "fails")])
def test_a_claim_that_its_paper_never_measured_is_tested_on_the_runs_of_another_study(
    swapped, outcome
):
    paper, watched = load("gong2010"), TRACKED("mechanisms")
    paper = replace(paper, claims=tuple(claim for claim in paper.claims if claim.study))
    if swapped:
        watched = replace(watched, runs=watched.runs.assign(measured=-watched.runs["measured"]))
    evidence = Evidence(paper, TRACKED("gong2010"))
    (claim,) = outcomes(evidence, {}, tracked=lambda _: watched)
    assert (claim.headline, claim.strict.outcome) == ("never shown", outcome)
    assert outcomes(evidence, {})[0].strict.outcome == "not tested"
