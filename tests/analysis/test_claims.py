"""Claims follow our runs, are as strong as their words, and say how firm they are."""

from dataclasses import replace

import numpy as np
import pytest

from bbolab.analysis import scope, stability
from bbolab.analysis.numbers import study_numbers
from bbolab.analysis.outcomes import outcomes
from bbolab.records.evidence import Evidence
from bbolab.studies.catalogue import STUDIES, load
from bbolab.studies.checks import level, only, significantly_ahead, wins_most
from bbolab.studies.claims import Calculation, Claim, Placed, RankSums, Tally
from bbolab.studies.experiment import Cell, Label, Task, Variant
from bbolab.studies.printed import Key, Printed
from bbolab.studies.study import Study
from bbolab.studies.tables import CellTable, Column, Row, panel
from bbolab.verdicts.rows import claim_record

ROWS = [Row(f"f{f}", "yao", f, 10) for f in range(1, 11)]
RUNS = 30


@pytest.fixture
def answers(with_errors):
    def run(checks, shifts, scale=1.0, printed=None, seed=0, **terms):
        """One claim on A, B and C. By name and function, `shifts` moves errors, in deviations."""
        cells = [Cell(n, "", Variant("de"), Task(*r[1:4], 99), RUNS) for n in "ABC" for r in ROWS]
        table = CellTable(number="1", caption="", panels=(panel(ROWS, "ABC", "A"),), test="t")
        claim = Claim("", "", tuple(checks), **terms)
        study = Study(name="", title="", cells=tuple(cells), tables=(table,), claims=(claim,))
        rng, errors = np.random.default_rng(0), {}
        for cell in cells:
            draws = rng.normal(size=RUNS)
            shift = np.broadcast_to(shifts.get(cell.algorithm, 0), 10)[cell.task.function - 1]
            errors[cell.label] = scale * (10 + shift + (draws - draws.mean()) / draws.std())
        study = replace(study, printed=marks(B="+") if printed is None else printed)
        return outcomes(Evidence(study, with_errors(study, errors)), {}, seed=seed)[0]

    return run


@pytest.fixture
def decide(answers):
    return lambda *arguments, **terms: answers(*arguments, **terms).replicates


def marks(**by_rival):
    """The same printed mark of A against a rival on every function."""
    return tuple(
        Printed(Key.at("1", Label("A", "", "yao", row.function, 10), "mark", rival), mark)
        for rival, mark in by_rival.items()
        for row in ROWS
    )


@pytest.mark.parametrize(
    "check",
    [
        Tally("B", "1", "A", "B"),
        RankSums("B", "1", "B", significantly_ahead),
        Placed("A", "1", ("A",)),
    ],
)
def test_each_kind_of_check_holds_and_fails_firmly(decide, check):
    found = [decide([check], {"A": shift}) for shift in (-3, 3)]
    assert [(claim.outcome, claim.stability) for claim in found] == [("holds", 1), ("fails", 0)]


def test_a_lead_that_resamples_overturn_is_undecided(decide):
    claim = decide([Tally("B", "1", "A", "B", wins_most)], {"A": [-3] * 5 + [-0.55] + [3] * 4})
    assert (claim.measured, claim.outcome) == ("6/0/4", "undecided")
    assert 0.4 < claim.stability < 0.7  # t = 2.1 on the sixth function, so it is a toss-up


def test_most_needs_more_than_half_and_significance(decide):
    most = [Tally("B", "1", "A", "B", wins_most)]
    assert decide(most, {"A": [-3] * 5 + [3] * 5}).outcome == "fails"
    assert decide(most, {"A": -0.01})[2:4] == ("0/10/0", "fails")


def test_a_claim_holds_in_part_unless_it_is_indivisible(decide):
    checks, shifts = [Tally(r, "1", "A", r) for r in "BC"], {"B": 3, "C": -3}
    assert decide(checks, shifts)[3:6] == ("holds in part", "fails for C", 0)
    assert decide(checks, shifts, divisible=False).outcome == "fails"


def test_an_open_choice_shows_both_sides(decide):
    checks = [Tally("B", "1", "A", "B"), Tally("C", "1", "A", "C", side="the other reading")]
    assert decide(checks, {"A": -3}).outcome == "holds"
    claim = decide(checks, {"A": -3, "C": -6})
    assert (claim.outcome, claim.measured) == ("undecided", "B: 10/0/0; C: 0/0/10")
    assert "“fails” with the other reading" in claim.note
    unrun = Tally("D", "1", "A", Column("B", "other"), level, side="the other reading")
    assert decide([checks[0], unrun], {"A": -3}).outcome == "undecided"


def test_solved_errors_tie_in_the_strict_test_alone(answers):
    claim = answers([Tally("B", "1", "A", "B")], {"A": -3}, scale=1e-20)
    assert (claim.replicates.outcome, claim.strict.outcome) == ("holds", "fails")
    assert claim.strict.note == "if errors below 1e-8 do not tie it is “holds” (10/0/0)"


def test_lower_means_replicate_but_do_not_stand_the_strict_test(answers):
    claim = answers([Tally("B", "1", "A", "B", wins_most, by_means=True)], {"A": -0.3})
    assert claim.replicates[2:4] == ("10/0/0", "holds")
    assert claim.strict[2:4] == ("0/10/0", "fails")


def test_a_study_with_no_printed_numbers_gets_the_strict_answer_alone(answers):
    claim = answers([Tally("B", "1", "A", "B")], {"A": -3}, printed=())
    assert (claim.replicates, claim.headline) == (None, "holds")
    assert claim_record("", claim)["replicates"] == ""


def test_printed_numbers_are_tested_too_and_never_decide(answers):
    claim = answers([Tally("B", "1", "A", "B")], {"A": -3}, printed=marks(B="-"))
    assert claim.strict[1:4] == claim.replicates[1:4] == ("0/0/10", "10/0/0", "holds")
    assert claim.strict.unshown == "all" and "beyond the paper's data" in claim.strict.note


def test_what_was_never_shown_is_no_failure_to_replicate(answers):
    shown, unshown = Tally("B", "1", "A", "B"), Tally("C", "1", "A", "C", never_shown=True)
    terms = {"shifts": {"B": 3, "C": -3}, "printed": marks(B="+", C="-")}
    partly, wholly = (claim_record("", answers(c, **terms)) for c in ([shown, unshown], [unshown]))
    columns = ("replicates", "never_shown", "outcome", "beyond_data")
    assert [partly[name] for name in columns] == ["holds", "C", "holds in part", "C"]
    assert [wholly[name] for name in columns] == ["not tested", "all", "fails", "all"]
    assert wholly["replicates_measured"] == "0/0/10"
    assert answers([unshown], **terms).headline == "never shown"


def test_a_stability_near_the_line_gets_resamples_until_the_seed_decides_nothing(
    answers, monkeypatch
):
    check = Tally("B", "1", "A", "B", by_means=True, where=only(function=1))

    def over_seeds():
        return {answers([check], {"A": -0.34}, seed=s).replicates.outcome for s in range(8)}

    assert len(over_seeds()) == 1
    monkeypatch.setattr(stability, "_MARGIN", 0)
    assert over_seeds() == {"holds", "undecided"}


def test_speed_sees_progress_within_a_decade(answers):
    """No run is known to have reached any power of ten."""
    check = Tally("B", "1", "A", "B", wins_most, measure="speed")
    assert answers([check], {"A": -3}).strict[2:4] == ("10/0/0", "holds")


def test_a_function_on_which_every_run_scores_the_same_is_no_tie(answers):
    checks = [Tally(m, "1", "A", "B", measure=m) for m in ("speed", "evaluations")]
    found = answers(checks, {"A": -3}, scale=1e-20).strict.measured
    assert found == "speed: 0/0/0 (10 left out); evaluations: 0/0/0 (10 left out)"


def test_runs_like_the_printed_give_the_counts_in_gongs_text(as_printed):
    study = load("gong2010")
    evidence = Evidence(study, as_printed(study, study.cells_for("table3")))
    effective, efficient = (claim.replicates for claim in outcomes(evidence, {})[:2])
    assert effective.printed == effective.measured == "DE: 8/13/2; BBO: 23/0/0"
    assert efficient.printed == efficient.measured == "18/0/5"


def test_our_runs_of_quoted_rivals_are_a_check_of_their_own(as_printed):
    study = load("wang2015")
    cells = study.cells_for("table13")
    rivals = {c.label: {"error_mean": 0.0, "error_std": 0.0} for c in cells if c.algorithm != "HBD"}
    evidence = Evidence(study, as_printed(study, cells, runs=3, changed=rivals))
    claim = next(c for c in outcomes(evidence, study_numbers(evidence)) if "second of" in c.claim)
    assert claim.replicates.outcome == "holds"
    as_in_print, claim = claim.replicates.checks[0].ours.values, claim.strict
    quoted, ours = claim.checks
    assert quoted.printed.values["HBD"] == pytest.approx(as_in_print["HBD"], abs=0.005)
    assert quoted.ours.passed and not ours.ours.passed
    assert "3 runs a cell instead of" in claim.note


@pytest.mark.parametrize("name", STUDIES)
def test_every_check_finds_its_cells(name):
    for claim in load(name).claims:
        study = load(claim.study or name)
        for check in (*claim.checks, *claim.strict, *claim.asides):
            labels = scope.cells(study, check)
            assert labels or isinstance(check, Calculation)
            assert set(labels) <= study.cell.keys()


def test_strict_tests_about_noise_read_only_noisy_cells():
    """The claim that noise does harm is the exception: it needs its baseline."""
    study = load("ma2015")
    settings = {
        claim.text: {c.setting for check in claim.strict_checks for c in scope.cells(study, check)}
        for claim in study.claims
    }
    exact = {text: found for text, found in settings.items() if "noise=0" in found}
    assert exact == {
        "BBO is a powerful algorithm where measurements are exact.": {"noise=0"},
        "Noise is a problem for BBO on the benchmarks.": {"noise=0", "noise=1;resamples=1"},
    }
    assert sum("under noise" in text.lower() for text in settings) == 4
