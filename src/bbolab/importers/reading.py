"""Reads the runs in a file, a folder or a zip."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from bbolab.importers import (
    grid,
    labels,
    loggers,
    matlab,
    matrices,
    names,
    sheets,
    siblings,
    text,
    workbooks,
)
from bbolab.importers.contents import Contents, DoubtError, Form, NotResultsError, Runs, Trace, some
from bbolab.importers.files import READ, WORKBOOKS, File, LimitError, walk
from bbolab.importers.keys import Keys
from bbolab.importers.names import Name
from bbolab.problems.suites import SUITES
from bbolab.refusal import RefusalError

MAX_NUMBERS = 50_000_000  # that are kept of all files
INDEX = "bbolab.json"  # beside the CEC files of an export: what their names cannot say
_NOT_READ = {
    ".rar .7z .tar .gz .tgz .bz2 .xz": "only zips are opened. Unpack it",
    ".pkl .pickle .pk .p .joblib .npy .npz": "a pickle can run code, so such files are never "
    "loaded. Save the results as CSV or JSON",
    ".xls .xlsb .ods .numbers": "this kind of workbook is not read. Save it as .xlsx or CSV",
    ".info": "the old form of IOHprofiler and COCO is not read. Save the final errors as CSV",
    ".pdf .doc .docx .h5 .parquet .rds .rdata": "this form is not read. Save the runs as CSV",
}
_OTHER_NUMBERS = ("seconds", "evaluations", "count", "step", "seed")
Read = Callable[[Keys], Sequence[Runs]]
_NO_RUNS = {
    r"(?:M_\d+_D\d+|(?:shift|shuffle|bias)_.*)\.txt": "it is data of a suite's functions",
    r"IOHprofiler_.*\.dat": "it is read only through its JSON file",
    r".*_convergence\.(?:csv|json)": "mealpy's curves count generations. Use its folder best_fit",
    r".*_M\d+_D\d+_\d+\.mat": "PlatEMO saves MATLAB objects. Export the results as a table",
}


def _names(files: Sequence[File], keys: Keys, suites: Sequence[str]) -> list[Name]:
    found = [names.of_file(file.name, keys, [*SUITES, *suites]) for file in files]
    known = [SUITES[suite] for suite in suites] if set(suites) <= set(SUITES) else []
    patterns: dict[tuple[PurePosixPath, str], list[int]] = {}
    pairs: dict[tuple[PurePosixPath, str], list[int]] = {}
    for k, (file, name) in enumerate(zip(files, found, strict=True)):
        if file.suffix in READ:
            patterns.setdefault((file.name.parent, names.pattern_of(file.name.name)), []).append(k)
            if len(name.bare) == 2:
                pairs.setdefault((file.name.parent, name.algorithm), []).append(k)
    for group in patterns.values() if not keys.order else ():
        is_named = any(keys.names_algorithm(found[k].algorithm) for k in group)
        is_named = is_named and any(map(str.isdigit, found[group[0]].algorithm))
        if not is_named and (
            doubt := names.doubt_about([files[k].name.stem for k in group], known)
        ):
            whose = names.shared_start([found[k].algorithm for k in group])
            for k in group:
                found[k] = found[k]._replace(algorithm=whose or found[k].algorithm, doubt=doubt)
    for group in pairs.values():
        ordered = names.in_order([found[k] for k in group], keys.order, known)
        for k, name in zip(group, ordered, strict=True):
            found[k] = name
    return found


def _tidy(name: str) -> str:
    """On one line, and without what a terminal would act on."""
    return (
        " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f]", "", name).split()) or "unnamed"
    )


def _is_aside(file: File, files: Collection[PurePosixPath]) -> bool:
    """Whether the name is another file's, but for a word such as `FEs`."""
    stem = file.name.stem
    return any(
        labels.plain_role(word[1]) in _OTHER_NUMBERS
        and file.name.with_stem(stem[: word.start()] + stem[word.end() :] or stem) in files
        for word in re.finditer(r"[ _-]([^\W\d_]{3,})(?![^ _-])", stem)
    )


def _is_other_sheet(title: str, keys: Keys) -> bool:
    is_other = labels.role(title) in (*_OTHER_NUMBERS, "summary") and not keys.names_algorithm(
        title
    )
    return is_other or names.is_of_other_numbers(title)


def _why_not(file: File, alone: bool, files: Collection[PurePosixPath]) -> str:
    for suffixes, why in _NOT_READ.items():
        if file.suffix in suffixes.split():
            return why
    for pattern, why in _NO_RUNS.items():
        if re.fullmatch(pattern, file.name.name):
            return why
    if alone:
        return ""
    if names.is_of_other_numbers(file.name.stem) or _is_aside(file, files):
        return "its name suggests that it holds no runs. To read it, name it in `files`"
    return "" if file.suffix in READ else "it is not a result file"


@dataclass
class _Reader:
    """Collects runs and errors. Whether an error is fatal depends on the other files."""

    keys: Keys
    files: dict[PurePosixPath, File]
    runs: list[Runs] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)  # a place, and the message
    faults: dict[str, str] = field(default_factory=dict)  # the first of each algorithm, or of ""
    table_faults: list[tuple[str, str]] = field(default_factory=list)  # faults of other tables
    is_named: bool = False  # some runs came from a file or sheet that is named for its function
    read_through_json: set[PurePosixPath] = field(default_factory=set)
    indexes: dict[PurePosixPath, Any] = field(default_factory=dict)
    matrices: dict[str, tuple[Name, Read, tuple[int, ...]]] = field(default_factory=dict)
    numbers: int = 0

    def attempt(self, shown: str, name: Name, read: Read, keys: Keys | None = None) -> None:
        """Read a file or a sheet. `keys` are given for a second attempt, which is the last."""
        try:
            found = read(keys or self.keys)
        except LimitError:
            raise
        except NotResultsError as error:
            self.skipped.append((shown, str(error)))
        except ValueError as error:
            if isinstance(error, DoubtError) and name.function and not keys:
                self.matrices[shown] = name, read, error.shape
            elif name.function or not name.algorithm:
                self.faults.setdefault(name.algorithm, str(error))
            else:
                self.table_faults.append((shown, str(error)))
        else:
            note = ("the names fit the suite only with the dimension before the function",)
            self.runs += (
                replace(r, algorithm=_tidy(r.algorithm), notes=r.notes + note * name.turned)
                for r in found
            )
            if len(found) == 1 and found[0].form.shape and not keys:
                self.matrices[shown] = name, read, found[0].form.shape
            self.is_named = self.is_named or bool(found and name.function)
            self.numbers += sum(len(trace.values) for runs in found for trace in runs.traces)
            if self.numbers > MAX_NUMBERS:
                raise LimitError(f"The files hold more than the limit of {MAX_NUMBERS:,} numbers.")

    def settle_doubts(self) -> None:
        """Read a matrix again, like its siblings, if it was in doubt or was read otherwise."""
        done = {runs.origin: runs.form for runs in self.runs if runs.origin in self.matrices}
        forms: dict[str, list[Form]] = {}
        for shown, form in done.items():
            forms.setdefault(self.matrices[shown][0].algorithm, []).append(form)
        counted = [form for form in done.values() if form.last == "evaluations"]
        agreed = cache(
            lambda a, shape: siblings.agreed_keys(shape, forms.get(a, counted), self.keys)
        )
        for shown, (name, read, shape) in self.matrices.items():
            keys = agreed(name.algorithm, shape)
            if shown not in done or siblings.disagrees(done[shown], keys):
                self.runs = [runs for runs in self.runs if runs.origin != shown]
                self.attempt(shown, name, read, keys)

    def read(self, file: File, name: Name, keys: Keys) -> Sequence[Runs]:
        if file.suffix == ".json":
            content = loggers.load(file)
            self.read_through_json.update(loggers.data_files(file, content))
            if file.name.name == INDEX:
                self.indexes[file.name.parent] = content
                return []
            return loggers.runs_of(file, content, name, self.files)
        if file.suffix == ".mat":
            return matlab.runs_of(file.shown, file.read(), name, keys)
        data = file.read()
        if file.suffix in WORKBOOKS or data.startswith(b"PK\x03\x04"):
            self.read_sheets(file, workbooks.sheets(file.shown, data, keys.decimal), name)
            return []
        try:
            content = text.read_text(Path(file.shown), data)
            cells = grid.split(file.shown, content, keys.decimal)
        except ValueError as error:
            is_ours = name.function or file.suffix == ".csv" or isinstance(error, LimitError)
            raise (error if is_ours else NotResultsError(error)) from None
        if self.is_exported(file):
            return self.read_exported(file, cells)
        if file.name.stem.endswith("_best_fit"):
            keys = replace(keys, across="functions")
        return self.read_grid(cells, name, file.suffix == ".csv", keys)

    def read_grid(self, cells: grid.Grid, name: Name, tabular: bool, keys: Keys) -> Sequence[Runs]:
        """The runs of a grid. Prose with a few numbers in it is skipped, and not refused."""
        try:
            return sheets.runs_of(cells, name, keys)
        except ValueError as error:
            sample = [cell for line in cells.lines[:200] for cell in line.cells if cell]
            numbers = sum(map(grid.is_number, sample))
            if name.function or (tabular and 4 * numbers > len(sample)) or len(self.files) == 1:
                raise
            raise NotResultsError(error) from None

    def read_sheets(self, file: File, found: list[grid.Grid], name: Name) -> None:
        keys, titles = self.keys, [sheet.sheet for sheet in found]
        found = [s for s in found if not keys.sheet or text.fold(s.sheet) == text.fold(keys.sheet)]
        if not found:
            asked = f"has no sheet {keys.sheet}, only {some(titles)}" if titles else "is empty"
            raise NotResultsError(f"{file.shown}: it {asked}.")
        start, titled, unread = len(self.runs), set(), []
        others = [s.sheet for s in found if len(found) > 1 and _is_other_sheet(s.sheet, keys)]
        filled = [s for s in found if any(grid.is_number(c) for x in s.lines for c in x.cells)]
        alone = sum(sheet.sheet not in others for sheet in filled) == 1
        for sheet in found:
            whose = names.of_sheet(sheet.sheet, name, alone, keys.names_algorithm(sheet.sheet))
            if sheet.sheet in others:
                why = "its name suggests that it holds no runs. To read it, set `sheet`"
                self.skipped.append((sheet.shown, f"{sheet.shown}: {why}."))
            else:
                titled.add(whose.algorithm)
                self.attempt(sheet.shown, whose, partial(self.read_grid, sheet, whose, True))
                said = (why for at, why in self.skipped + self.table_faults if at == sheet.shown)
                unread += [whose.algorithm] * any("Set " in why for why in said)
        its = [runs for runs in self.runs[start:] if runs.algorithm in titled]
        try:
            self.check_titles(file, name, its, unread)
        except RefusalError:
            del self.runs[start:]
            raise

    def check_titles(self, file: File, name: Name, runs: list[Runs], unread: list[str]) -> None:
        """Sheets on the same problems may be algorithms, but also errors and times.

        The `unread` ones wait for a key, and may hold the errors too.
        """
        titles = list(dict.fromkeys([*unread, *(r.algorithm for r in runs)]))
        overlap = unread or len({(r.function, r.dim) for r in runs}) < len(runs)
        if not (runs and overlap) or len(titles) < 2:
            return
        named = [title for title in titles if self.keys.names_algorithm(title)]
        if named and "name" not in self.keys.roles.values():  # only this one will be taken
            return
        named += [t for t in titles if t == name.algorithm or labels.role(t) in ("error", "value")]
        unclear = [t for t in titles if t not in named and not labels.is_like_an_algorithm(t)]
        if unclear and not named:
            raise RefusalError(
                f"{file.shown}: the sheets {some(titles, 5)} may be algorithms, or errors and "
                "other numbers. Set `sheet` to the one with the errors. If each is an algorithm, "
                f"set `roles: [{', '.join(f'{title}=name' for title in titles)}]`."
            )
        for origin, title in {
            r.origin: r.algorithm for r in runs if r.algorithm in unclear
        }.items():
            why = f"nothing shows that it is an algorithm. If it is, set `roles: {title}=name`"
            self.skipped.append((origin, f"{origin}: {why}."))
            self.runs = [r for r in self.runs if r.origin != origin]
            self.matrices.pop(origin, None)

    def is_exported(self, file: File) -> bool:
        index = self.indexes.get(file.name.parent)
        return isinstance(index, dict) and file.name.name in index

    def read_exported(self, file: File, cells: grid.Grid) -> Sequence[Runs]:
        try:
            said = self.indexes[file.name.parent][file.name.name]
            name = Name(str(said["algorithm"]), str(said["suite"]), 1, int(said["dim"]))
            function, times = int(said["function"]), np.array(said["checkpoints"], float)
            numbers = np.array([line.cells for line in cells.lines], float)
            traces = tuple(Trace(times, run) for run in numbers.reshape(len(times) or 1, -1).T)
        except (KeyError, TypeError, ValueError):
            raise RefusalError(
                f"{file.shown} does not fit the {INDEX} beside it. Export again, or remove that."
            ) from None
        runs = name._replace(function=function).runs(numbers[-1], file.shown)
        return [replace(runs, traces=traces if len(times) else (), exported=True)]

    def settle_faults(self, runs: Sequence[Runs]) -> tuple[list[Runs], dict[str, str]]:
        """Drop all runs of an algorithm that has a faulty file. Other algorithms are kept."""
        unread = self.faults
        if self.is_named:  # a table beside such files only sums them up
            self.skipped += self.table_faults
        elif self.table_faults:
            unread.setdefault("", self.table_faults[0][1])
        if "" in unread:
            raise RefusalError(
                unread[""] + " To leave it out, set `files` or `sheet`." * bool(runs)
            )
        sound = [r for r in runs if r.algorithm not in unread]
        for algorithm, message in unread.items():
            if not sound or labels.squeezed(algorithm) == labels.squeezed(self.keys.algorithm):
                raise RefusalError(message)
            self.skipped.append((f"all of {algorithm}", message))
        return sound, unread


def _joined(parts: list[Runs], keys: Keys) -> Runs:
    """Join files that hold one run each."""
    parts = sorted(parts, key=lambda part: part.run or 0)
    notes: list[str] = []
    if any(part.traces for part in parts):
        traces = [p.traces[0] if p.traces else Trace(p.values[:0], p.values) for p in parts]
        called = [f"run {part.run}" for part in parts]
        kept, notes = matrices.finished(parts[0].origin, called, traces, keys)
        parts = [parts[k] for k in kept]
    spent = [count for part in parts for count in part.evaluations]
    return replace(
        parts[0],
        values=np.concatenate([part.values for part in parts]),
        traces=tuple(p.traces[0] for p in parts) if all(p.traces for p in parts) else (),
        evaluations=tuple(spent) if len(spent) == len(parts) else (),
        run=None,
        notes=(*parts[0].notes, *notes),
    )


def _merged(all_runs: Sequence[Runs], skipped: list[tuple[str, str]], keys: Keys) -> Iterator[Runs]:
    """Keep the most detailed of several copies of the same runs. Refuse copies that differ."""
    groups: dict[tuple[object, ...], list[Runs]] = {}
    for runs in all_runs:
        key = (runs.algorithm, text.fold(runs.suite), runs.function, runs.dim)
        groups.setdefault(key, []).append(runs)
    for group in groups.values():
        if len({runs.run for runs in group} - {None}) == len(group):
            yield _joined(group, keys)
            continue
        best = max(group, key=lambda r: (r.complete, sum(len(t.values) for t in r.traces)))
        for other in group:
            same = len(other.values) == len(best.values)
            if not (same and np.allclose(other.values, best.values, rtol=1e-5, atol=1e-8)):
                raise RefusalError(
                    f"{best.origin} and {other.origin} give different runs of {best.algorithm} on "
                    f"{best.problem}. Set `files` or `sheet` to choose, or name the dimension of "
                    "each."
                )
            if other is not best:
                skipped.append((other.origin, "it repeats runs that another file gives"))
        yield best


def _why_empty(runs: Runs) -> str:
    """Why these runs have no results; empty if all of them have one."""
    lost = np.isnan(runs.values) | (np.isfinite(runs.values) & (np.abs(runs.values) >= 1e300))
    if lost.all():
        held = f"only {runs.values[0]:g}" if lost.size else "no number"
        return f"{runs.algorithm} has {held} on {runs.problem}"
    if lost.any() and not runs.exported:
        run = int(lost.argmax())
        raise RefusalError(
            f"{runs.origin}: run {run + 1} of {runs.algorithm} on {runs.problem} ends at "
            f"{runs.values[run]:g}, which is no result. Give its error, or remove the run."
        )
    return ""


def _nothing(path: Path, keys: Keys, reasons: Sequence[str]) -> RefusalError:
    if not reasons:
        return RefusalError(
            f"{path} holds no results{f' in `files: {keys.files}`' * bool(keys.files)}."
        )
    ranked = sorted(reasons, key=lambda why: ("Set " not in why, "not a result file" in why))
    others = f" No other file in {path} holds runs either." * (len(ranked) > 1)
    return RefusalError(ranked[0] + others * ("Set " not in ranked[0]))


def read(path: Path, keys: Keys = Keys(), suites: Sequence[str] = ()) -> Contents:  # noqa: B008
    """Every run under the path. `suites` settle the order of the numbers in a file's name."""
    files = sorted(walk(path, keys.files), key=lambda file: file.suffix != ".json")
    reader = _Reader(keys, {file.name: file for file in files})
    for file, name in zip(files, _names(files, keys, suites), strict=True):
        if file.name in reader.read_through_json:
            continue
        alone = file.shown == str(path) or (bool(keys.files) and file.suffix in READ)
        alone = alone or file.name.match("IOHprofiler_*.json")
        if why := _why_not(file, alone or reader.is_exported(file), reader.files):
            reader.skipped.append((file.shown, f"{file.shown}: {why}."))
        else:
            whose = Name() if file.suffix == ".json" else name  # JSON names its own algorithm
            reader.attempt(file.shown, whose, partial(reader.read, file, name))
    reader.settle_doubts()
    missing = [(runs.origin, why) for runs in reader.runs if (why := _why_empty(runs))]
    filled, unread = reader.settle_faults([runs for runs in reader.runs if not _why_empty(runs)])
    if not filled:
        reasons = [f"{place}: {why}." for place, why in missing]
        raise _nothing(path, keys, reasons or [message for _, message in reader.skipped])
    skipped = [(place, why.removeprefix(place).lstrip(":, ")) for place, why in reader.skipped]
    wanted = labels.squeezed(keys.algorithm)
    filled = [r for r in filled if labels.squeezed(r.algorithm) == wanted] or filled
    runs, dropped = siblings.compared(list(_merged(filled, skipped, keys)), keys)
    return Contents(str(path), (*runs,), (*dict.fromkeys(skipped),), (*missing, *dropped), unread)
