import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbolab import locations
from bbolab.analysis.calibration import choices, choose
from bbolab.analysis.numbers import study_numbers
from bbolab.analysis.verdicts import verdicts
from bbolab.records.archive import Archive
from bbolab.records.evidence import Evidence
from bbolab.records.identity import Experiment, base_seed
from bbolab.records.results import Results
from bbolab.report.tables.formats import as_markdown
from bbolab.report.tables.readings import reading_page
from bbolab.studies.calibration.study import study_of
from bbolab.studies.catalogue import PAPERS, load
from bbolab.studies.readings import AS_RUN, AUTHORS, LITERAL, Pool
from bbolab.verdicts import calibration
from bbolab.verdicts.calibration import Score


def chosen(study, results):
    evidence = Evidence(study, results)
    return choices(evidence, verdicts(evidence, study_numbers(evidence)))


@pytest.mark.parametrize(
    ("passed", "incumbent", "winner"),
    [
        ({LITERAL: 3, "a": 4}, LITERAL, LITERAL),
        ({LITERAL: 2, "a": 4}, LITERAL, "a"),
        ({LITERAL: 3, "a": 4, "b": 5}, "a", "a"),
        ({LITERAL: 3, "a": 3}, "a", LITERAL),
        ({LITERAL: 3, "a": 2, "b": 4}, "a", "b"),
        ({LITERAL: 4, "a": 2, "b": 4}, "a", LITERAL),
        ({LITERAL: 1, "a": 3, "b": 4}, LITERAL, "b"),
        ({LITERAL: 3, AUTHORS: 3}, LITERAL, AUTHORS),
        ({LITERAL: 4, AUTHORS: 3}, AUTHORS, LITERAL),
        ({LITERAL: 1, AUTHORS: 3, "a": 3}, "a", AUTHORS),
    ],
)
def test_the_criterion(passed, incumbent, winner):
    assert choose([Score(name, n, 5, 0.1) for name, n in passed.items()], incumbent)[0] == winner


def test_among_equals_the_nearest_wins():
    scores = [Score(LITERAL, 1, 5, 0.0), Score("far", 4, 5, 0.3), Score("near", 4, 5, 0.2)]
    assert choose(scores, LITERAL)[0] == "near"


@settings(derandomize=True, max_examples=200)
@given(
    st.dictionaries(
        st.sampled_from([LITERAL, AUTHORS, "a", "b", "c"]),
        st.tuples(st.integers(0, 5), st.floats(0, 3)),
        min_size=1,
    )
)
def test_a_winner_passes_no_fewer_than_the_incumbent_and_stays(found):
    scores = [Score(name, passed, 5, distance) for name, (passed, distance) in found.items()]
    for incumbent in found:
        winner, _ = choose(scores, incumbent)
        assert found[winner][0] >= found[incumbent][0]
        assert choose(scores, winner)[0] == winner


POOL = Pool(("DE/BBO", "DE"), "scheme=best/1")
READINGS = {POOL: {LITERAL: {"crossover": 0.5}, "tried": {}}}


def pooled(as_printed, missing, incumbents=None, **terms):
    """The choice for `POOL`, if "tried", which is run, misses on f9 for these algorithms."""
    study = study_of({load("gong2010"): (READINGS, incumbents or {})})
    far = {"error_mean": 1e6, "error_std": 1.0}
    changed = {
        cell.label: far
        for cell in study.cells
        if cell.task.function == 9 and missing.get(cell.algorithm, "?") in cell.setting
    }
    found = chosen(study, as_printed(study, changed=changed, **terms))
    return next(choice for choice in found if choice.algorithm == POOL.title)


def test_a_pools_counts_are_added_and_the_incumbent_counts(as_printed):
    one, both = {"DE": LITERAL}, {"DE": LITERAL, "DE/BBO": LITERAL}
    choice = pooled(as_printed, both, {POOL: LITERAL})
    literal, tried = choice.scores
    assert (tried.passed - literal.passed, choice.in_use, choice.winner) == (2, "tried", "tried")
    assert pooled(as_printed, one).winner == "tried"
    assert pooled(as_printed, one, {POOL: LITERAL}).winner == LITERAL


def test_the_table_names_the_winner_and_shows_each_algorithm_of_a_pool(as_printed, tmp_path):
    study = study_of({load("gong2010"): (READINGS, {})})
    evidence = Evidence(study, as_printed(study))
    rows = verdicts(evidence, study_numbers(evidence))
    (tmp_path / calibration.FILE).write_text(json.dumps(choices(evidence, rows)))
    text = as_markdown(reading_page(study.tables[0], rows, tmp_path))
    (winner,) = (line for line in text.splitlines() if line.startswith(f"| {POOL.title} |"))
    assert "**literal**" in winner
    assert 'But the study runs "tried"' in winner
    assert all(f"| Mean result of {name} | printed |" in text for name in POOL.algorithms)


def test_a_study_that_runs_the_loser_is_found_out(as_printed):
    choice = pooled(as_printed, {"DE": "tried"})
    assert (choice.in_use, choice.winner) == ("tried", LITERAL)


@pytest.mark.parametrize("terms", [{"runs": 3}, {"budget": 1000}], ids=str)
def test_less_than_the_declared_runs_name_no_winner(as_printed, terms):
    assert not pooled(as_printed, {}, **terms).winner


@pytest.mark.parametrize(
    ("readings", "incumbents", "message"),
    [
        ({"DEE": {}}, {}, "readings of 'DEE'"),
        ({Pool(("DE",), "np=7"): {}}, {}, "'DE' at 'np=7'"),
        (READINGS, {POOL: "other"}, "'other' is no reading"),
    ],
)
def test_a_wrong_declaration_is_refused(readings, incumbents, message):
    with pytest.raises(ValueError, match=message):
        study_of({load("gong2010"): (readings, incumbents)})


def test_every_algorithm_is_calibrated_as_its_paper_runs_it_on_seeds_of_its_own():
    study = load("calibration")
    for table, paper in zip(study.tables, map(load, PAPERS), strict=True):
        assert paper.seed_space != study.seed_space
        own = [paper.before_adoption.cell[label] for label in paper.calibration]
        run = [study.cell[c.label(row)] for c, row in table.places() if c.name == AS_RUN]
        assert {cell.algorithm for cell in run} == {cell.algorithm for cell in own}
        assert {(c.variant, c.task) for c in run} <= {(c.variant, c.task) for c in own}


def test_every_study_runs_the_reading_that_wins_on_the_tracked_runs():
    study = load("calibration")
    rows, seed = Archive(locations.ARCHIVE).read(study.name), base_seed(1, study.seed_space)
    stale = {
        (cell.algorithm, cell.setting)
        for cell in study.cells
        if cell.label not in rows or not rows[cell.label].is_of(Experiment.of(cell, seed))
    }
    assert not stale, "run `./reproduce archive --config papers=calibration reuse=true`"
    found = chosen(study, Results.load(locations.ARCHIVE / study.name))
    assert len(found) == sum(len(table.panels) for table in study.tables)
    assert [choice[:-1] for choice in found if choice.winner != choice.in_use] == []
