"""How the statistics notebooks show sentences, tables and figures. Nothing here computes a test."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display
from matplotlib.axes import Axes

from bbolab.records.results import Results
from bbolab.report.figures import style
from bbolab.report.figures.canvas import Canvas, house_style
from bbolab.report.figures.declared import shortfall
from bbolab.report.lettering import families
from bbolab.studies.catalogue import load
from bbolab.verdicts.read import Analysis

_NO_FORMULAS = "tex2jax_ignore mathjax_ignore"  # a $ in a name is a $


def _display(html: str, plain: str) -> None:
    html = f'<div class="{_NO_FORMULAS}">{html}</div>'
    display({"text/html": html, "text/plain": plain}, raw=True)


def say(*sentences: str) -> None:
    """Show the sentences that are not empty as one paragraph, in bold."""
    if text := " ".join(filter(None, sentences)):
        _display(f"<p><strong>{escape(text, quote=False)}</strong></p>", text)


def listed(names: Iterable[str]) -> str:
    """Such as "A, B and C"."""
    *others, last = [*names] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def number(count: int, noun: str) -> str:
    """Such as "1 run" or "1,200 runs"."""
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def show(table: pd.DataFrame, needs: str = "It needs two algorithms on one function.") -> None:
    """Show a whole table with three digits, or say what it `needs` if it is empty."""
    if table.empty:
        say("The selected runs do not allow this comparison.", needs)
        return
    if flat := table.index.nlevels > 1:  # either way, there is one line of headings
        table = table.reset_index()
    else:
        table = table.rename_axis(index=None, columns=table.index.name)
    way = {"float_format": "{:.3g}".format, "index": not flat}
    _display(table.to_html(**way, classes="numbers"), table.to_string(**way))


def looks(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Each algorithm's colour and marker, as arguments of `plot`."""
    return {name: look._asdict() for name, look in style.looks(names).items()}


@contextmanager
def figure(title: str, height: float, names: Iterable[str] = ()) -> Iterator[Axes]:
    """Axes to draw on, `height` inches high, in fonts that can spell the `names`."""
    with house_style(families([title, *names])):
        canvas = Canvas([title], 1, height)
        yield canvas.axes[0]
    display(canvas)


def notice(paper: str, runs: pd.DataFrame, cells: pd.DataFrame) -> None:
    """Say so if there are fewer or shorter runs than the paper has."""
    say(shortfall(load(paper).cells, Results(runs, cells.reset_index())))


def stored_tests(folder: Path, table: str) -> dict[tuple[str, str], pd.DataFrame]:
    """By pair of algorithms, the marks and p values that the workflow found for a table."""
    numbers, rows = Analysis.load(folder).numbers, defaultdict(list)
    for key, mark in numbers.items():
        if (key.table, key.metric) == (table, "mark"):
            p = numbers[key._replace(metric="p")]
            rows[key.algorithm, key.versus].append((*key.label[1:], mark, p))
    place = ["setting", "suite", "function", "dim"]
    return {
        pair: pd.DataFrame(found, columns=[*place, "mark stored", "p stored"]).set_index(place)
        for pair, found in rows.items()
    }
