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


def _is_cut(runs: Runs, others: Sequence[Runs], usual: int) -> bool:
    """Whether the file ends before the last of the few checkpoints that most others share."""
    whole = [other for other in others if _checkpoints(other) == usual]
    times, own = whole[0].traces[0].times, runs.traces[0].times
    if len(own) and len(times) and own[-1] >= times[-1]:
        return False
    is_open = not all(map(evidence.is_solved, runs.values))
    is_usual = 2 * len(whole) >= len(others) and usual <= evidence.FEW_CHECKPOINTS
    return is_open and is_usual and _checkpoints(runs) < usual


def _notes(runs: Runs, its: Sequence[Runs]) -> Iterator[str]:
    if (usual := _usual([len(other.values) for other in its])) != len(runs.values):
        yield (
            f"the number of runs is {len(runs.values)}, but {usual} on other problems of "
            f"{runs.algorithm}. Check that none is lost, and that all are runs"
        )
    curves = [t.values.tobytes() for t in runs.traces if len(set(t.values[:9].tolist())) > 3]
    if len(set(curves)) < len(curves):
        yield "some runs have the same errors at every checkpoint, so the tests overstate"
    forms = [
        (r.form.runs_in, r.form.last == "evaluations") for r in its if r.traces and r.form.shape
    ]
    own = (runs.form.runs_in, runs.form.last == "evaluations")
    if own in forms and 2 * forms.count(own) <= len(forms):
        yield f"it was read otherwise than other files of {runs.algorithm}: {runs.reading.taken}"


def compared(all_runs: Sequence[Runs], keys: Keys) -> Iterator[Runs]:
    """The runs, with notes on those that differ from their algorithm's others."""
    by_algorithm: dict[str, list[Runs]] = {}
    for runs in all_runs:
        by_algorithm.setdefault(runs.algorithm, []).append(runs)
    for runs in all_runs:
        if runs.exported:
            yield runs
            continue
        its = by_algorithm[runs.algorithm]
        notes = list(_notes(runs, its))
        others = [other for other in its if other.dim == runs.dim and _checkpoints(other)]
        if (own := _checkpoints(runs)) and own != (usual := _usual([*map(_checkpoints, others)])):
            said = f"its runs have {own} checkpoints, and those on other problems {usual}"
            if _is_cut(runs, others, usual):
                if not keys.unfinished:
                    raise RefusalError(
                        f"{runs.origin}: on {runs.problem}, {said}. Set `unfinished: drop` if they "
                        "were cut short, or `unfinished: keep` if they end in their final errors."
                    )
                if keys.unfinished == "drop":
                    yield replace(runs, values=runs.values[:0], notes=(said,))
                    continue
            notes.append(said)
        yield replace(runs, notes=(*runs.notes, *notes))
