"""The two answers to each claim: whether it replicates, and whether it stands the strict test."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from bbolab.analysis import scope
from bbolab.analysis.checking import apply, kind
from bbolab.analysis.printed_numbers import PrintedNumbers
from bbolab.analysis.stability import ByCheck, Resampler, decided, stability
from bbolab.analysis.tracked import Tracked
from bbolab.records.evidence import Evidence
from bbolab.studies.catalogue import load
from bbolab.studies.claims import Calculation, Check, Claim, Finding, Tally
from bbolab.studies.experiment import Label
from bbolab.studies.printed import Numbers
from bbolab.verdicts.names import FAILS, HOLDS, NOT_TESTED, UNDECIDED, WHOLE_CLAIM
from bbolab.verdicts.rows import Answer, CheckResult, ClaimResult

_UNTESTED = "it is not tested"
_UNMEASURED = "The paper argues this, and does not measure it."


class DiagnosedRuns(NamedTuple):
    """A paper's runs, with those of a diagnosis in place of its own in the `changed` cells."""

    evidence: Evidence
    changed: frozenset[Label]


def _figures(findings: Mapping[Check, Finding], named: bool = True) -> str:
    return "; ".join(f"{check.name}: " * named + found.figures for check, found in findings.items())


def _findings(results: ByCheck) -> dict[Check, Finding]:
    return {check: found.finding for check, found in results.items()}


def _listed(checks: Iterable[Check]) -> str:
    return ", ".join(f"“{check.name}”" if "," in check.name else check.name for check in checks)


def _parts(results: ByCheck) -> Iterator[str]:
    for outcome in (FAILS, UNDECIDED):
        checks = [check for check, found in results.items() if decided([found]) == outcome]
        if 0 < len(checks) < len(results):
            yield f"{outcome} for {_listed(checks)}"
        elif checks and outcome != decided(results.values()):
            yield f"each part is {outcome} by itself, but they seldom all pass together"


def _turned(before: ByCheck, after: ByCheck) -> dict[Check, Finding]:
    """The new findings of the checks that pass in one case and fail in the other."""
    pairs = zip(before.values(), _findings(after).items(), strict=True)
    return {check: new for old, (check, new) in pairs if old.finding.passed != new.passed}


class _Judge:
    """Answers the claims of one study."""

    def __init__(
        self,
        evidence: Evidence,
        numbers: Numbers,
        diagnoses: Mapping[str, DiagnosedRuns],
        seed: int,
    ) -> None:
        self.evidence, self.printed = evidence, PrintedNumbers(evidence)
        self.ours = Resampler(evidence, numbers, seed)
        self.diagnoses = {
            name: (Resampler(runs, numbers, seed), changed)
            for name, (runs, changed) in diagnoses.items()
        }

    def _cells(self, checks: Iterable[Check]) -> list[Label]:
        return [label for check in checks for label in scope.cells(self.evidence.study, check)]

    def _obstacle(self, *checks: Check) -> str:
        return self.evidence.obstacle(self._cells(checks))

    def _in_print(self, check: Check) -> Finding | None:
        if not self.printed.numbers:
            return None
        if isinstance(check, Calculation):
            return check.decide(self.printed.numbers) if check.tables else None
        return found.finding if (found := apply(check, self.printed)) else None

    def _sensitivity(
        self, claim: Claim, outcome: str, results: ByCheck, strict: bool
    ) -> Iterator[str]:
        """Where the outcome turns on the choice of test, on solved errors, or on a diagnosis."""
        checks, named = list(results), len(results) > 1
        other_ways = {}
        if strict and self.printed.numbers:
            own = [replace(c, test=None) if isinstance(c, Tally) else c for c in checks]
            untied = [replace(check, floor=-math.inf) for check in checks]
            other_ways["by the paper's own significance test"] = self.ours, own
            other_ways["if errors below 1e-8 do not tie"] = self.ours, untied
        cells = set(self._cells(checks))
        for name, (runs, changed) in self.diagnoses.items():
            if outcome == HOLDS or not cells & changed or self.evidence.shortfall(cells):
                continue
            words = f"on the runs of the diagnosis {name}"
            if 2 * len(cells & changed) < len(cells):
                other_ways[words] = runs, checks
            else:  # it replaces one side of the comparison, so its figures always matter
                other, after = runs.settle(checks, claim.divisible)
                yield f"{words} it is “{other}” ({_figures(_findings(after), named)})"
        for words, (runs, others) in other_ways.items():
            if turned := _turned(results, runs.apply(others)):
                other, _ = runs.settle(others, claim.divisible)
                yield f"{words} it is “{other}” ({_figures(turned, named)})" * (other != outcome)

    def _decide(
        self, claim: Claim, checks: Sequence[Check], strict: bool
    ) -> tuple[str, list[str], ByCheck]:
        """The outcome on our runs, notes on it, and the results of the checks that decide it."""
        main = [check for check in checks if not (check.side or check.never_shown)]
        if obstacle := self._obstacle(*main):
            return NOT_TESTED, [obstacle], {}
        outcome, results = self.ours.settle(main, claim.divisible)
        if not main or len(results) < len(main):
            return NOT_TESTED, ["the tables do not hold the numbers for this test"] * bool(main), {}
        notes = [*_parts(results), *self._sensitivity(claim, outcome, results, strict)]
        as_read = outcome
        for side in dict.fromkeys(check.side for check in checks if check.side):
            other = [check for check in checks if check.side == side]
            if self._obstacle(*other):
                outcome = UNDECIDED
                notes.append(f"the paper leaves a choice open, and {side} was not run")
            elif (turned := self.ours.settle(other, claim.divisible)[0]) != as_read:
                outcome = UNDECIDED
                notes.append(
                    f"it turns on a choice that is left open: “{as_read}” as we read it, and "
                    f"“{turned}” with {side}"
                )
        return outcome, notes, results

    def answer(self, claim: Claim, strict: bool) -> Answer:
        """The answer by the strict test, or else by the paper's own evidence."""
        if claim.study and not strict:
            return Answer(_UNMEASURED, "", "", NOT_TESTED, "", None, _UNTESTED, WHOLE_CLAIM, ())
        declared = claim.strict_checks if strict else claim.checks
        checks = [check for check in declared if not (check.optional and self._obstacle(check))]
        outcome, notes, deciding = self._decide(claim, checks, strict)
        printed = {check: found for check in checks if (found := self._in_print(check))}
        ours = self.ours.apply(check for check in checks if not self._obstacle(check)) | deciding
        main = [check for check in checks if not check.side]
        failed = (c for c in main if c in printed and not printed[c].passed)
        unshown = list(failed) if strict else [check for check in main if check.never_shown]
        parts = WHOLE_CLAIM if unshown and unshown == main else _listed(unshown)
        if parts:
            why = "the wording goes beyond the paper's data" if strict else "never shown"
            which = "" if parts == WHOLE_CLAIM else f" for {parts}"
            notes.append(f"{why}{which}, as the printed numbers fail this test")
        asides = (check.strictly() if strict else check for check in claim.asides)
        notes.append(_figures(_findings(self.ours.apply(c for c in asides if deciding))))
        notes += (f"not run: {check.name}" for check in declared if check not in checks)
        notes.append(self.evidence.shortfall(self._cells(deciding)))
        share, named = stability(deciding.values()), len(declared) > 1
        no_share = "it rests on exact calculation, not on runs" if deciding else _UNTESTED
        return Answer(
            test=claim.test if strict or not claim.checks else claim.evidence,
            printed=_figures(printed, named),
            measured=_figures(_findings(ours), named),
            outcome=outcome,
            note="; ".join(filter(None, notes)),
            stability=share,
            stability_note=no_share * (share is None),
            unshown=parts,
            checks=tuple(
                CheckResult(
                    check.name,
                    kind(check),
                    printed.get(check),
                    ours[check].finding if check in ours else None,
                    stability([ours[check]]) if check in ours else None,
                    check.side,
                )
                for check in checks
            ),
        )


def outcomes(
    evidence: Evidence,
    numbers: Numbers,
    diagnoses: Mapping[str, DiagnosedRuns] | None = None,
    seed: int = 0,
    tracked: Tracked = lambda study: None,
) -> list[ClaimResult]:
    """A claim is tested only if all its cells were run at the study's budget.

    Only the claim of a paper can replicate. Those of our own studies get the strict test alone.
    """
    judge = _Judge(evidence, numbers, diagnoses or {}, seed)

    def strictly(claim: Claim) -> Answer:
        if claim.study and (results := tracked(claim.study)):
            return _Judge(Evidence(load(claim.study), results), {}, {}, seed).answer(claim, True)
        if claim.study:
            lack = f"It needs the tracked runs of the study {claim.study}."
            claim = Claim(claim.text, lack)
        return judge.answer(claim, strict=True)

    return [
        ClaimResult(
            claim.text,
            claim.section,
            judge.answer(claim, strict=False) if evidence.study.printed else None,
            strictly(claim),
        )
        for claim in evidence.study.claims
    ]
