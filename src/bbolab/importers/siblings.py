"""What the files of one algorithm show of each other: they are written by one program."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bbolab.importers import evidence
from bbolab.importers.contents import Form, Runs
from bbolab.importers.keys import Keys
from bbolab.refusal import RefusalError


def _is_as_long(form: Form, shape: tuple[int, ...]) -> bool:
    axis = int(form.runs_in == "rows")
    return bool(form.shape and shape) and form.shape[axis] == shape[axis] > 1


def agreed_keys(shape: tuple[int, ...], forms: Sequence[Form], keys: Keys) -> Keys:
    """The keys with which most of the matrices whose runs are as long were read."""
    alike = [form for form in forms if _is_as_long(form, shape)]
    ways = Counter(form.runs_in for form in alike)
    if not ways or 2 * max(ways.values()) <= len(alike):
        return keys
    way = ways.most_common(1)[0][0]
    proven = {form.last for form in alike if form.runs_in == way}
    last = next((last for last in ("evaluations", "error") if last in proven), "")
    return replace(keys, runs_in=keys.runs_in or way, last=keys.last or last)


def disagrees(form: Form, keys: Keys) -> bool:
    """Whether a matrix was read otherwise than these keys say."""
    is_counted = keys.last == "evaluations" and form.last != "evaluations"
    return bool(form.shape) and (is_counted or keys.runs_in not in ("", form.runs_in))


def _usual(numbers: Sequence[int]) -> int:
    """The most frequent, and of several the largest."""
    return max(Counter(numbers).items(), key=lambda item: item[::-1])[0]


def _checkpoints(runs: Runs) -> int:
    """How many each run has; 0 if that varies."""
    lengths = {len(trace.values) for trace in runs.traces}
    return lengths.pop() if len(lengths) == 1 and not runs.complete else 0


def _is_cut(runs: Runs, whole: Sequence[Runs], count: int) -> bool:
    """Whether the runs end before the last of the few checkpoints that most of `count` share."""
    usual, own = whole[0].traces[0], runs.traces[0]
    if len(own.times) and len(usual.times) and own.times[-1] >= usual.times[-1]:
        return False
    is_shorter = len(own.values) < len(usual.values) <= evidence.FEW_CHECKPOINTS
    return is_shorter and 2 * len(whole) >= count and not all(map(evidence.is_solved, runs.values))


def _of_length(its: Sequence[Runs], keys: Keys) -> Iterator[tuple[Runs, str, bool]]:
    """The runs of one dimension that have unusually many checkpoints, and whether they were cut."""
    usual = _usual([_checkpoints(runs) for runs in its])
    whole = [runs for runs in its if _checkpoints(runs) == usual]
    for runs in (runs for runs in its if _checkpoints(runs) != usual):
        said = (
            f"its runs have {_checkpoints(runs)} checkpoints, and those on other problems {usual}"
        )
        if (is_cut := _is_cut(runs, whole, len(its))) and not keys.unfinished:
            raise RefusalError(
                f"{runs.origin}: on {runs.problem}, {said}. Set `unfinished: drop` if they were "
                "cut short, or `unfinished: keep` if they end in their final errors."
            )
        yield runs, said, is_cut


def _oddities(its: Sequence[Runs]) -> Iterator[tuple[Runs, str]]:
    """Notes on those of one algorithm's runs that differ from the others."""
    usual = _usual([len(runs.values) for runs in its])
    forms = {
        r: (r.form.runs_in, r.form.last == "evaluations") for r in its if r.traces and r.form.shape
    }
    often = Counter(forms.values())
    for runs in its:
        if len(runs.values) != usual:
            said = f"the number of runs is {len(runs.values)}, but {usual} on other problems"
            yield runs, f"{said}. Check that none is lost, and that all are runs"
        if runs in forms and 2 * often[forms[runs]] <= len(forms):
            yield runs, f"it was read otherwise than other files: {runs.reading.taken}"
        curves = [t.values.tobytes() for t in runs.traces if len(set(t.values[:9].tolist())) > 3]
        if len(set(curves)) < len(curves):
            yield runs, "some runs have the same errors at every checkpoint, so the tests overstate"


def compared(all_runs: Sequence[Runs], keys: Keys) -> tuple[list[Runs], list[tuple[str, str]]]:
    """The runs, with notes on those that differ from their siblings; and the files left out."""
    by_algorithm: dict[str, list[Runs]] = {}
    with_curves: dict[tuple[str, int], list[Runs]] = {}
    for runs in (runs for runs in all_runs if not runs.exported):
        by_algorithm.setdefault(runs.algorithm, []).append(runs)
        if _checkpoints(runs):
            with_curves.setdefault((runs.algorithm, runs.dim), []).append(runs)
    notes = {runs: list(runs.notes) for runs in all_runs}
    dropped = []
    for runs, note in (found for its in by_algorithm.values() for found in _oddities(its)):
        notes[runs].append(note)
    for runs, note, is_cut in (x for its in with_curves.values() for x in _of_length(its, keys)):
        notes[runs].append(note)
        if is_cut and keys.unfinished == "drop":
            dropped.append((runs.origin, f"{runs.problem} was cut short: {note}"))
            del notes[runs]
    return [replace(runs, notes=tuple(said)) for runs, said in notes.items()], dropped
