"""An algorithm of a user study whose results are imported from files."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from bbolab.importers.keys import KEYS, Keys, read_keys
from bbolab.studies.experiment import IMPORTED, Cell, ImportedRuns, Task, Variant
from bbolab.user.entries import Entry
from bbolab.user.problems import listed, title_of


def _keys(entry: Entry) -> tuple[Entry, Keys]:
    fields = entry.fields(["results"], KEYS)
    results = fields.pop("results")
    typed = {key: ", ".join(item.text for item in value.items()) for key, value in fields.items()}
    try:
        return results, read_keys(typed)
    except ValueError as error:
        raise entry.place.error(error) from None


def _notes(name: str, imported: dict[Task, ImportedRuns], absent: Sequence[Task]) -> Iterator[str]:
    source = next(iter(imported.values())).source
    yield (
        f"The runs of {name} were imported from {source}. bbolab cannot check that they were "
        "made on these problems and within this study's budget."
    )
    for task, runs in imported.items():
        unsolved = max(runs.errors) > task.target
        if unsolved and 0 < max(runs.evaluations, default=0) < 0.99 * task.budget:
            yield (
                f"By its files, {name} spent at most {max(runs.evaluations):,} evaluations on "
                f"{title_of(task)}, of a budget of {task.budget:,}. For a fair comparison, set "
                "`budget` to what it had."
            )
            break
    if absent:
        yield f"{name} has no runs on {listed(absent)}."
    if single := [task for task, runs in imported.items() if len(runs.errors) == 1]:
        yield (
            f"{name} has a single run on {listed(single)}, too few for a test. If these numbers "
            "are means, quote them from a printed table instead."
        )
    if untimed := [task for task, runs in imported.items() if not runs.traces]:
        where = f" on {listed(untimed)}" * (len(untimed) < len(imported))
        yield (
            f"{name} has no curves or running times{where}, since its checkpoints are not known."
        )


def read_results(name: str, entry: Entry, tasks: Sequence[Task]) -> tuple[list[Cell], list[str]]:
    """The cells of an entry `{results: PATH}`, and the notes to show about them."""
    from bbolab.importers.reading import read
    from bbolab.user.matching import match

    results, keys = _keys(entry)
    suites = list(dict.fromkeys(task.suite for task in tasks if not task.objective))
    contents = read(path := results.file(folders=True), keys, suites)
    matched, source = match(contents, name, tasks, keys), path.resolve().name
    imported = {
        task: replace(matched.cells[problem], source=source)
        for task in tasks
        if (problem := (task.suite, task.function, task.dim)) in matched.cells
    }
    notes = [*_notes(name, imported, matched.absent)]
    notes += [f"{name}: {note}" for note in matched.notes]
    for files, what in ((contents.missing, "hold no result"), (contents.skipped, "were skipped")):
        if files:
            some = "; ".join(f"{Path(file).name} ({why.rstrip('.')})" for file, why in files[:3])
            more = f"; and {len(files) - 3:,} more" * (len(files) > 3)
            notes.append(f"Files in {source} that {what}: {some}{more}.")
    notes = [note.replace(f"{path.parent}/", "") for note in notes]  # a page may be published
    variant = Variant(IMPORTED)
    cells = [Cell(name, "", variant, t, len(g.errors), imported=g) for t, g in imported.items()]
    return cells, notes
