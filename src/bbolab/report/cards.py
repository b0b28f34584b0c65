"""All that the page says about one cell of a map: its runs, its verdict, and how to rerun it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bbolab.records.results import Results
from bbolab.report.diagnosed import Explanation
from bbolab.report.html import sentence
from bbolab.report.rerun import command
from bbolab.report.site import TABLES_PAGE
from bbolab.studies.experiment import Label
from bbolab.studies.figures import function_name
from bbolab.studies.printed import Key, Printed
from bbolab.studies.study import Study
from bbolab.verdicts.names import ERRATUM, UNEXPLAINED
from bbolab.verdicts.read import counted

_LEFT_OUT = {
    "calibration": "a reading of the method was chosen on this function",
    "found": "the reading that the study adopted was found on this cell",
    "quoted": "the paper quotes it from another",
    "thin": "the algorithm was rebuilt from too thin a description",
}
_OTHERS = {"evaluations": "Evaluations to the target", "successes": "Successful runs"}


class Card(NamedTuple):
    """Texts, which `cell.js` and `cells.html` set into the page."""

    title: str
    verdict: str
    why: str
    printed: str
    ours: str
    ratio: str
    table: str
    table_link: str
    diagnosis: str  # the cause of a miss
    explained: str
    diagnosis_link: str
    notes: str
    command: str
    means: str  # the printed mean and deviation, then ours
    runs: str


def _digits(values: NDArray[np.float64]) -> int:
    """Enough significant digits to show how the values differ, up to those at which they tie."""
    finite = values[np.isfinite(values)]
    if not finite.size or not (spread := np.ptp(finite) / (np.abs(finite).max() or 1)):
        return 4
    return min(10, max(4, 3 - math.floor(math.log10(spread)))) if spread > 1e-10 else 4


def _spread(errors: NDArray[np.float64]) -> tuple[float, float]:
    with np.errstate(all="ignore"):
        return float(errors.mean()), float(errors.std(ddof=1)) if len(errors) > 1 else math.nan


def _number(value: float, digits: int) -> str:
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def _like(printed: str, value: float, digits: int) -> str:
    """In the notation of the printed mean, so that the two are easy to compare."""
    return f"{value:.{digits - 1}E}" if "E" in printed.upper() else _number(value, digits)


def _summary(printed: str, mean: str, sd: float, runs: int) -> str:
    return mean + f" ± {_like(printed, sd, 3)}" * math.isfinite(sd) + f", {runs} runs" * (runs > 1)


def _label(row: Any) -> Label:
    return Label(row.algorithm, row.setting, row.suite, row.function, row.dim)


def _other_numbers(verdicts: pd.DataFrame) -> dict[Label, list[str]]:
    found: dict[Label, list[str]] = {}
    for measure, name in _OTHERS.items():
        for row in counted(verdicts, measure).itertuples():
            if row.verdict != "unscored":
                ours = f"{float(row.ours):,.0f}" if row.ours else "none"
                text = f"{name}: printed {row.printed}, ours {ours} ({row.verdict})"
                found.setdefault(_label(row), []).append(text)
    return found


def _notes(study: Study, row: Any) -> Iterator[str]:
    error = row.printed_error
    if math.isfinite(error) and not math.isclose(error, float(row.printed), rel_tol=1e-3):
        yield f"As an error, the printed mean is {_number(error, 7)}"
    if given := study.cell[_label(row)].imported:
        yield f"These results were imported from {given.source}"
    if row.cause == ERRATUM:
        yield study.erratum(Printed(Key.at(row.table, _label(row), row.metric), row.printed))
    if _label(row) in study.adopted:
        yield f"We run the diagnosis {study.adopted[_label(row)]}, adopted after seeing the results"
    if row.group in _LEFT_OUT:
        yield f"Not in the headline share: {_LEFT_OUT[row.group]}"
    if row.why and row.reason != row.why:
        yield row.reason


def cards(
    study: Study, results: Results, verdicts: pd.DataFrame, explanations: Mapping[str, Explanation]
) -> list[Card]:
    """One card for each counted mean of `verdicts`, in their order."""
    others, made = _other_numbers(verdicts), []
    seed = max(results.cells["seed"].fillna(""), default="")  # empty for imported results
    stems = {table.number: table.name for table in study.tables}
    for row in counted(verdicts).itertuples():
        label = _label(row)
        errors, cell = results.errors(label), study.cell[label]
        digits = _digits(np.append(errors, row.printed_error))
        mean, sd = _spread(errors)
        problem = f"{label.suite} {function_name(label.suite, label.function)}"
        cause = explanations.get(row.cause)
        notes = filter(None, (*_notes(study, row), *others.get(label, ())))
        printed = row.printed or "nothing legible"
        ours = _like(printed, mean, max(3, digits - 1))
        card = Card(
            title=f"{label.algorithm}{f' ({label.setting})' * bool(label.setting)} on "
            f"{label.suite if cell.task.objective else problem}, D = {label.dim}",
            verdict=row.verdict,
            why=sentence(row.why or row.reason),
            printed=_summary(printed, printed, row.printed_sd, row.printed_runs),
            ours=_summary(printed, ours, sd, len(errors)),
            ratio=f"{row.log10_ratio:+z.2f}".replace("-", "−") * math.isfinite(row.log10_ratio),
            table=f"Table {row.table}",
            table_link=f"{quote(study.name)}/{TABLES_PAGE}#{quote(stems[row.table])}-comparison",
            diagnosis=f"Cause: {cause.name}. {cause.meaning}" if cause else "",
            explained="yes" * (row.cause not in ("", UNEXPLAINED)),
            diagnosis_link=cause.link if cause else "",
            notes=" ".join(map(sentence, notes)),
            command="" if cell.imported else command(study, cell, len(errors), seed),
            means=" ".join(
                _number(value, digits) for value in (row.printed_error, row.printed_sd, mean, sd)
            ),
            runs=" ".join(_number(error, digits) for error in errors),
        )
        made.append(card)
    return made


def packed(made: Sequence[Card]) -> dict[str, Any]:
    """The cards for `cell.js`, with each text stored once."""
    texts: dict[str, int] = {}
    cells = [[texts.setdefault(text, len(texts)) for text in card] for card in made]
    return {"fields": Card._fields, "texts": list(texts), "cells": cells}
