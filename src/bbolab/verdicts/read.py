"""Reading the analysis files. Nothing here computes a test or a verdict."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from bbolab.studies.claims import Finding
from bbolab.studies.experiment import Label
from bbolab.studies.figures import Figure, Panel
from bbolab.studies.printed import Key, Numbers
from bbolab.verdicts import names
from bbolab.verdicts.rows import (
    Answer,
    BothWays,
    CheckResult,
    ClaimResult,
    Ecdf,
    Effects,
    Ranks,
    Verdict,
)

_COUNTS = (
    *("function", "dim", "runs", "printed_runs", "scored", "cells", "of", "control_cells"),
    *("telling_pairs", "gaps", "solved", "budget_cells", *names.VERDICTS, *names.MARK_VERDICTS),
)
_REALS = (
    *("log10_ratio", "p", "ours_error", "printed_error", "ours_sd", "printed_sd", "gap"),
    *("stability", "replicates_stability", "share", "control", "ceiling", "unsolved_share"),
    *("telling", "gap_mean", "gap_sd", "gap_median", "gaps_within_2", "median_log10_ratio"),
    *("budget_ratio", "budget_q1", "budget_q3", "by_chance", "better_by_chance", "worse_by_chance"),
)


def read(path: Path) -> pd.DataFrame:
    """One of the CSV files. Printed numbers stay text, and so do the `runs` of shares."""
    frame = pd.read_csv(path, dtype=str, keep_default_na=False)
    for name in frame.columns:
        if name in _REALS:
            frame[name] = frame[name].replace("", "nan").astype(float)
        elif name in _COUNTS and not (name == "runs" and "share" in frame):
            frame[name] = frame[name].replace("", "0").astype(int)
        elif name in ("algorithm", "versus", "name", "where", "suite"):
            frame[name] = frame[name].str.replace(r"^'(?=[=+\-@\t\r])", "", regex=True)
    return frame


def counted(frame: pd.DataFrame, measure: str = "errors") -> pd.DataFrame:
    """The rows of `replication.csv` that count towards one of `MEASURES`: one an experiment."""
    return frame[(frame["counted"] == "yes") & (frame["metric"].map(names.MEASURES) == measure)]


def _finding(fields: list[Any] | None) -> Finding | None:
    found = Finding(*fields) if fields else None
    return found and found._replace(focus=tuple(found.focus))


def _answer(fields: list[Any]) -> Answer:
    checks = (
        CheckResult(name, kind, _finding(printed), _finding(ours), *rest)
        for name, kind, printed, ours, *rest in fields[-1]
    )
    return Answer._make((*fields[:-1], tuple(checks)))


@dataclass(frozen=True, eq=False)
class Analysis:
    """What judging wrote about one study. Each file is read when it is first needed."""

    folder: Path

    @classmethod
    def load(cls, folder: Path) -> "Analysis":
        """The analysis files in `results/<scale>/<study>/`."""
        return cls(folder)

    @cached_property
    def _details(self) -> dict[str, Any]:
        return json.loads((self.folder / names.DETAILS_FILE).read_text(encoding="utf-8"))

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        """The study's rows of `replication.csv`."""
        return read(self.folder / names.VERDICTS_FILE)

    @cached_property
    def shares(self) -> pd.DataFrame:
        """Counts of verdicts, shares and controls, by measure, group and algorithm."""
        return read(self.folder / names.SHARES_FILE)

    @cached_property
    def clusters(self) -> pd.DataFrame:
        """Sets of cells that miss, or are close but lean, in one direction."""
        return read(self.folder / names.CLUSTERS_FILE)

    @cached_property
    def headline(self) -> dict[str, Any] | None:
        """The row of `shares` on the mean errors of the main group, if any of them is scored."""
        for row in self.shares.to_dict("records"):
            if (row["measure"], row["group"], row["algorithm"]) == ("errors", "main", ""):
                return row if row["scored"] else None
        return None

    @cached_property
    def numbers(self) -> Numbers:
        """The numbers of all tables, unrounded."""
        return {
            Key._make((*place, metric)): value
            for *place, values in self._details["numbers"]
            for metric, value in values.items()
        }

    @cached_property
    def verdict_rows(self) -> list[Verdict]:
        """`verdicts`, unrounded."""
        return [Verdict(Key(*key), *rest) for key, *rest in self._details["verdicts"]]

    @cached_property
    def claims(self) -> list[ClaimResult]:
        """The claims, in the study's order."""
        return [
            ClaimResult(text, section, _answer(first) if first else None, _answer(strict))
            for text, section, first, strict in self._details["claims"]
        ]

    @cached_property
    def adoption(self) -> list[BothWays]:
        """The shares with and without the readings that the study has adopted, if any."""
        return [BothWays(*row) for row in self._details.get("adoption", ())]

    @property
    def answer(self) -> list[str]:
        """The sentences on which differences the runs of a user's study show."""
        return self._details.get("answer", [])

    def _panel(self, figure: Figure, panel: Panel) -> list[Any] | None:
        if figure.name not in self._details["figures"]:
            known = ", ".join(self._details["figures"]) or "none"
            raise ValueError(
                f"{self.folder} has no statistics of the figure {figure.name!r}, only of {known}. "
                "Add it to the study's notebook_figures, and build the tables again."
            )
        found = self._details["figures"][figure.name][figure.panels.index(panel)]
        return found and [[tuple(series) for series in found[0]], *found[1:]]

    def ranks(self, figure: Figure, panel: Panel) -> Ranks | None:
        """A panel of a `CriticalDifference`, unless it has too few results."""
        return Ranks(*found) if (found := self._panel(figure, panel)) else None

    def effects(self, figure: Figure, panel: Panel) -> Effects | None:
        """A panel of `EffectSizes`, unless it has too few results."""
        return Effects(*found) if (found := self._panel(figure, panel)) else None

    def ecdf(self, figure: Figure, panel: Panel) -> Ecdf | None:
        """A panel of an `Ecdf`, unless it has no running times."""
        return Ecdf(*found) if (found := self._panel(figure, panel)) else None

    @cached_property
    def _running_times(self) -> dict[Label, list[float]]:
        return {Label(*label): times for label, times in self._details["running_times"]}

    def ert(self, label: Label) -> list[float] | None:
        """Expected running times to `TARGETS`, if known, for a cell of a `RunningTimes`."""
        return self._running_times.get(label)

    def tallies(self, first: str, second: str, dim: int = 30, setting: str = "") -> pd.DataFrame:
        """Wins/ties/losses of `first` under each test, for two algorithms that a claim compares."""
        found = {tuple(pair): rows for pair, rows in self._details["tallies"]}
        if (first, second, dim, setting) not in found:
            known = ", ".join(dict.fromkeys(f"{a} against {b}" for a, b, *_ in found)) or "none"
            raise ValueError(
                f"{self.folder} has no tallies of {first} against {second} at D = {dim} with the "
                f"setting {setting!r}; it has {known}."
            )
        return pd.DataFrame.from_dict(found[first, second, dim, setting], orient="index")
