"""What the diagnoses do, as `analysis.causes` finds it and their tables show it."""

import json
from pathlib import Path
from typing import NamedTuple

from bbolab.studies.printed import Key
from bbolab.verdicts.names import MISSES

FILE = "effects.json"
MENDS, BREAKS = "mends", "breaks"
RATIO = 2  # a diagnosis explains only if it mends this many times as many numbers as it breaks
LEAST_MENDED = 5  # the fewest numbers that an adopted one must mend where it was not found
CENTRAL = 0.99  # the share of the resampled means among which a printed one is due to chance


class Effect(NamedTuple):
    """A printed number, and ours without and with a diagnosis."""

    key: Key
    printed: str
    group: str
    found: bool  # whether the diagnosis was found on its cell
    before: float | str
    verdict_before: str
    log10_ratio_before: float
    after: float | str
    verdict_after: str
    log10_ratio_after: float
    effect: str  # MENDS, BREAKS or empty

    @property
    def missed(self) -> bool:
        """Whether it is a miss without the diagnosis."""
        return self.verdict_before in MISSES


class Tally(NamedTuple):
    """Counts of printed numbers."""

    scored: int
    misses: int
    mends: int
    breaks: int


class Balance(NamedTuple):
    """What one diagnosis does. `lack` says why it cannot be judged, if it cannot."""

    table: str
    lack: str
    passes: bool  # the rule of `RATIO`; a control that does still explains nothing
    whole: Tally
    held_out: Tally  # on the cells where it was not found
    effects: tuple[Effect, ...]
    calibration_without: int  # the numbers of the calibration set that pass without it
    calibration_with: int
    failed: tuple[int, ...]  # those of the three conditions of adoption that it does not meet

    @property
    def qualifies(self) -> bool:
        """Whether it becomes the study's reading."""
        return not (self.lack or self.failed)


class Draws(NamedTuple):
    """A missed mean, and the range of the means that the paper's number of our runs can give."""

    table: str
    key: Key
    printed_error: float
    low: float
    high: float
    within: bool
    known_cause: str  # if given, the row is a control


class Share(NamedTuple):
    """Misses of a paper, and how many have a cause.

    With `control`, they are the misses in that control's scope, and what it would explain.
    """

    paper: str
    control: str
    numbers: str  # which of the printed numbers count
    misses: int
    explained: int  # by a diagnosis
    held_out_misses: int  # on the cells where none of the paper's diagnoses was found
    held_out_explained: int
    mended: int  # of `misses`, whatever was broken
    chance: int
    errata: int
    with_cause: int  # a diagnosis, chance or an erratum
    held_out_with_cause: int
    former_misses: int  # before any diagnosis was adopted


class Diagnosed(NamedTuple):
    """All that is judged of the diagnoses."""

    balances: tuple[Balance, ...]
    shares: tuple[Share, ...]
    draws: tuple[Draws, ...]


def _balance(stored: Balance) -> Balance:
    return stored._replace(
        whole=Tally(*stored.whole),
        held_out=Tally(*stored.held_out),
        failed=tuple(stored.failed),
        effects=tuple(Effect(Key(*key), *rest) for key, *rest in stored.effects),  # type: ignore
    )


def read_diagnosed(folder: Path) -> Diagnosed:
    """The contents of an analysed folder of the diagnoses."""
    balances, shares, draws = json.loads((folder / FILE).read_text(encoding="utf-8"))
    return Diagnosed(
        tuple(_balance(Balance(*fields)) for fields in balances),
        tuple(Share(*fields) for fields in shares),
        tuple(Draws(table, Key(*key), *rest) for table, key, *rest in draws),
    )
