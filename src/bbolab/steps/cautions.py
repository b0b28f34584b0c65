"""The warnings on a user's study, which the terminal and the page show beside its ranks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from bbolab.plan.builds import ScaledStudy
from bbolab.records.files import write_atomically
from bbolab.records.rows import CellRows, read_rows
from bbolab.records.store import Store
from bbolab.studies.experiment import Cell, Label
from bbolab.user import dependencies, running, source
from bbolab.user.noise import MEASUREMENTS
from bbolab.user.problems import listed, title_of
from bbolab.user.study import UserStudy

FILE = "warnings.txt"  # beside runs.csv: one sentence or a few to a line
_DRAWING = {"random", "default_rng", "rng", "rvs"}  # names in code that may be noisy
_FAR = {False: ("minimum", "below", "lower"), True: ("maximum", "above", "upper")}
Rows = Mapping[Label, CellRows]


def _ended_early(name: str, cells: Sequence[Cell], rows: Rows) -> Iterator[str]:
    runs = [(cell.task, run) for cell in cells for run in rows[cell.label].runs]
    if early := [(task, run) for task, run in runs if int(run["evaluations"]) < task.budget]:
        task, run = min(early, key=lambda pair: int(pair[1]["evaluations"]) / pair[0].budget)
        solved = sum(bool(run["evaluations_to_target"]) for _, run in early)
        yield (
            f"{name} ended {len(early):,} of {len(runs):,} runs early"
            + f", {solved:,} of them at the target" * bool(solved)
            + f": one on {title_of(task)} spent {int(run['evaluations']):,} of {task.budget:,} "
            "evaluations. They are ranked with what they had found."
        )


def _of_code(name: str, cells: Sequence[Cell], seed: str, store: Store) -> Iterator[str]:
    unrepeated: dict[str, None] = {}
    alike, edited, threaded = [], False, False
    for cell in cells:
        experiment = running.experiment_of(cell, seed)
        if not experiment.runs_user_code:
            continue
        paths = [store.path(experiment, run) for run in range(1, cell.runs + 1)]
        if (found := dependencies.read(paths[0])) and found.repeats is False:
            codes = running.codes(cell.variant, cell.task)
            unrepeated[" or ".join(code.reference for code in codes)] = None
        threaded |= bool(found and found.threaded)
        edited |= not all(map(experiment.is_current, paths))
        if cell.variant.folder and cell.runs > 1:
            first, *others = store.read(experiment, cell.runs)
            if all((record.x, record.curve) == (first.x, first.curve) for record in others):
                alike.append(cell.task)
    if threaded:
        yield (
            f"{name} calls the problem from several threads. Every evaluation is counted, but they "
            "take turns in no fixed order, so two builds may differ. Pass all points at once."
        )
    elif unrepeated:
        yield (
            f"{name} does not repeat: the same run, done twice, gave two results, so two builds "
            f"will differ. Seed every generator that {'; '.join(unrepeated)} uses. An algorithm "
            "takes its seeds from `rng`, as in docs/guides/recipes.md."
        )
    if alike:
        yield (
            f"{name} gave the same result in every run on {listed(alike)}, so its runs there count "
            "as one and the tests overstate. If it draws at random, seed it from `rng`."
        )
    if edited:
        yield f"A file that {name} reads changed during the runs. The same command does them again."


def _of_scale(cells: Sequence[Cell], rows: Rows) -> Iterator[str]:
    """`cells` are all those of one objective of the user's."""
    task, objective = cells[0].task, cells[0].task.objective
    assert objective is not None
    errors = [float(run["error"]) for cell in cells for run in rows[cell.label].runs]
    minimum = objective.minimum
    grain, size = math.ulp(min(errors)), max(abs(error + minimum) for error in errors)
    if grain > max(task.target, 1e-6 * size):
        key, side, bound = _FAR[objective.maximize]
        yield (
            f"The {key} of {task.suite}, {objective.value(minimum):g}, lies so far {side} its "
            f"values that they are rounded to steps of {grain:.0e}. Give a nearer {bound} bound."
        )
    if min(errors) < -max(task.target, 1000 * math.ulp(minimum)):
        words = running.beyond_optimum(objective, min(errors))
        yield f"{task.suite} gave {words} Until then, all such values tie."
    if len(cells) > 1 and 0 < max(errors) <= task.target:
        yield (
            f"Every run on {title_of(task)} reached the target of {task.target:g}, so all "
            "algorithms tie there. If smaller errors matter, lower `target`."
        )


def _of_noise(cells: Sequence[Cell], seed: str, store: Store) -> Iterator[str]:
    """`cells` are those that were run on one objective of the user's."""
    task, found = cells[0].task, []
    for cell in cells:
        experiment = running.experiment_of(cell, seed)
        found += [dependencies.read(store.path(experiment, k + 1)) for k in range(cell.runs)]
    noisy = any(run and run.remeasured is not None for run in found)
    if noisy:
        yield (
            f"{title_of(task)} is noisy: the same point gave different values. So a run's result "
            f"is the mean of {MEASUREMENTS} new measurements of its best point, outside the "
            "budget. Curves and running times stop at that result, but are flattered by luck."
        )
    words = source.words(running.codes(cells[0].variant, task)[-1].files)
    if (noisy or words & _DRAWING) and not all(run and run.probed for run in found):
        yield (
            f"Some runs on {title_of(task)} are from an earlier release, which did not look for "
            "noise. If it is noisy, their luckiest measurements are ranked: add --forceall."
        )


def write_warnings(scaled: ScaledStudy, store: Store) -> None:
    """Write the warnings on a user's study, from its files and its collected runs."""
    study, rows = scaled.study, read_rows(scaled.folder)
    lines = list(study.notes) if isinstance(study, UserStudy) else []
    by_algorithm, by_objective = defaultdict(list), defaultdict(list)
    for cell in scaled.cells:
        if not cell.imported:
            by_algorithm[cell.algorithm].append(cell)
        if cell.task.objective:
            by_objective[cell.task].append(cell)
    for name, cells in by_algorithm.items():
        lines += [*_ended_early(name, cells, rows), *_of_code(name, cells, scaled.seed, store)]
    for cells in by_objective.values():
        run = [cell for cell in cells if not cell.imported]
        lines += [*(_of_noise(run, scaled.seed, store) if run else ()), *_of_scale(cells, rows)]
    write_atomically(scaled.folder / FILE, "".join(f"{' '.join(line.split())}\n" for line in lines))


def report(scaled: ScaledStudy) -> Iterator[str]:
    """The lines for the terminal: those of the page, and those on names that cannot be shown."""
    from bbolab.report import lettering
    from bbolab.report.tables.formats import illegible_names

    path = scaled.folder / FILE
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    for line in [*lines, *lettering.warnings(scaled.study), *illegible_names(scaled.study)]:
        yield f"  Warning: {line}"
