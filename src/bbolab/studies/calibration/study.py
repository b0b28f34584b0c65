"""Every reading of every algorithm on the calibration set, with seeds of its own."""

from collections.abc import Iterator, Mapping

from bbolab.studies import papers
from bbolab.studies.experiment import Cell, Label
from bbolab.studies.figures import function_name
from bbolab.studies.printed import UNUSABLE, Key, Printed
from bbolab.studies.readings import AS_RUN, Pool, ReadingPanel, Readings
from bbolab.studies.study import Study
from bbolab.studies.tables import Column, ReadingTable, Row

RUNS = 10


def _originals(paper: Study, algorithm: str, setting: str | None) -> list[Cell]:
    """An algorithm's calibration cells, by default under the first setting that it is given."""
    cells = [c for c in paper.cells if c.algorithm == algorithm and c.label in paper.calibration]
    if cells and setting is None:
        setting = cells[0].setting
    if not (cells := [cell for cell in cells if cell.setting == setting]):
        raise ValueError(f"{paper.name} has no calibration cell of {algorithm!r} at {setting!r}")
    return cells


def _questions(paper: Study, readings: Readings) -> Iterator[tuple[str | Pool, Pool]]:
    """Each key of `readings`, and each algorithm that has none, in the paper's order."""
    pools = {key: key if isinstance(key, Pool) else Pool((key,)) for key in readings}
    covered = {name for pool in pools.values() if not pool.setting for name in pool.algorithms}
    order = list(dict.fromkeys(c.algorithm for c in paper.cells if c.label in paper.calibration))
    if strays := {name for pool in pools.values() for name in pool.algorithms} - {*order}:
        raise ValueError(f"{paper.name} has readings of {min(strays)!r}, but no calibration cell")
    pools |= {name: Pool((name,)) for name in order if name not in covered}
    yield from sorted(pools.items(), key=lambda item: order.index(item[1].algorithms[0]))


def _printed(paper: Study) -> dict[Label, dict[str, Printed]]:
    """By cell and metric, the number that the paper first prints usably, with its runs."""
    quotes = {c.label(row): c.quote for t in paper.tables for c, row in t.places()}
    found: dict[Label, dict[str, Printed]] = {label: {} for label in paper.calibration}
    for number in paper.printed:
        label, metric = number.key.label, number.key.metric
        if label in found and not number.key.versus:
            held = found[label].get(metric)
            if held is None or (held.status in UNUSABLE and number.status not in UNUSABLE):
                found[label][metric] = number._replace(
                    runs=(quotes[label] or paper.cell[label]).runs
                )
    return found


def _rows(paper: Study, pool: Pool) -> tuple[Row, ...]:
    problems = {
        tuple(cell.label[2:] for cell in _originals(paper, name, pool.setting))
        for name in pool.algorithms
    }
    if len(problems) > 1:
        raise ValueError(f"in {paper.name}, {pool.title} differ in their calibration cells")
    return tuple(Row(function_name(suite, f), suite, f, dim) for suite, f, dim in problems.pop())


def study_of(declared: Mapping[Study, tuple[Readings, Mapping[str | Pool, str]]]) -> Study:
    """The calibration of some papers, each with its `READINGS` and its `INCUMBENTS`."""
    cells: dict[Cell, None] = {}
    printed: dict[Key, Printed] = {}
    tables = []
    for paper, (readings, incumbents) in declared.items():
        for key, name in incumbents.items():
            if name not in readings.get(key, ()):
                raise ValueError(f"in {paper.name}, the incumbent {name!r} is no reading of {key}")
        numbers = _printed(paper)
        panels = []
        for key, pool in _questions(paper, readings):
            originals = {name: _originals(paper, name, pool.setting) for name in pool.algorithms}
            columns: list[Column] = []
            for reading, options in {**readings.get(key, {}), AS_RUN: {}}.items():
                terms = f"paper={paper.name}", f"reading={reading}", pool.setting
                setting = ";".join(filter(None, terms))
                columns += (Column(name, setting, reading) for name in pool.algorithms)
                for cell in (cell for found in originals.values() for cell in found):
                    variant = cell.variant.with_options(**options)
                    cells[Cell(cell.algorithm, setting, variant, cell.task, RUNS)] = None
                    for number in numbers[cell.label].values():
                        place = number.key._replace(table=paper.name, setting=setting)
                        printed[place] = number._replace(key=place)
            rows, incumbent = _rows(paper, pool), incumbents.get(key, "")
            panels.append(ReadingPanel(rows, tuple(columns), (), pool.title, incumbent))
        caption = f"Readings of the algorithms of {paper.name} on the calibration set"
        if panels:
            tables.append(ReadingTable(number=paper.name, caption=caption, panels=tuple(panels)))
    return Study(
        name="calibration",
        title="Calibration of readings",
        cells=tuple(cells),
        tables=tuple(tables),
        printed=tuple(printed.values()),
        seed_space="calibration",
        calibration=frozenset(cell.label for cell in cells),
    )


def _declared(paper: str) -> tuple[Readings, Mapping[str | Pool, str]]:
    readings, incumbents = (
        papers.declared(paper, "variants", variable, {}) for variable in ("READINGS", "INCUMBENTS")
    )
    return readings, incumbents


STUDY = study_of({papers.paper(name).before_adoption: _declared(name) for name in papers.PAPERS})
